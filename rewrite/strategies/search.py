"""The results of a strategy, one by one: `srew` and `dsrew`.

A job is the lazy list of processes that one action has given. The fair search takes turns among
all jobs, so an endless branch cannot hide a result. The depth-first search stays with the newest.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, Self

from rewrite.core.expressions import Strategies, Strategy
from rewrite.core.outcome import Outcome, Precision
from rewrite.core.terms.term import Term
from rewrite.diagnosis.parameters import ParameterWatch
from rewrite.engine.builtin import is_constrained
from rewrite.engine.module import Module
from rewrite.engine.rewriting import Traced, untraced
from rewrite.limits import Stop, Stopped, explained, room, spend
from rewrite.strategies.interpreter import StrategyInterpreter
from rewrite.strategies.subjects import PlainTerms, Subjects
from rewrite.strategies.tasks import Process, Stack, StrategyTask

_FAIR_SHARE = 64  # processes taken from a job in one turn


class StrategySearch:
    """When the budget runs out the iteration ends, and `outcome` says so. Iterating again resumes.

    A term `PHI || t` is rewritten symbolically. If then the condition of an `or-else`, or of a
    strategy like it, has a result for only some instances, the others are dropped; with `exact`
    they take the else branch.
    """

    def __init__(
        self,
        module: Module,
        term: Term,
        strategy: Strategy,
        *,
        depth_first: bool = False,
        exact: bool = False,
        traced: Traced = untraced,
    ) -> None:
        written = (module.strategies or Strategies()).terms(strategy)
        self._watch = ParameterWatch(module, term, *written)
        tracer = traced(self._watch.module)
        self._term = (tracer or self._watch.module).reduce(term)
        if not is_constrained(self._term):
            module = tracer.module if tracer else self._watch.module
        self._module, self._strategy = module, strategy
        self._depth_first, self._exact = depth_first, exact
        self._subjects: Subjects[Any] = PlainTerms(module, tracer)
        if is_constrained(self._term):
            from rewrite.strategies.constrained import SymbolicStates

            self._subjects = SymbolicStates(module, tracer)
        self._stopped = Stop.SOLUTIONS
        self._culprit: tuple[str, ...] = ()
        self._delivered = self._subjects.store()
        self._restart()

    def _restart(self) -> None:
        self._interpreter = StrategyInterpreter(self._module, self._subjects, exact=self._exact)
        self._states: set[object] = set()
        self._results: deque[Any] = deque()
        self._jobs: deque[tuple[StrategyTask, Iterator[Process]]] = deque()
        self._is_intact = True
        root = StrategyTask()
        bottom = Stack.bottom(self._collect, None, root, level=0)
        stack = self._interpreter.push(self._strategy, (), bottom)
        self._add_job(root, self._first_processes(stack))

    def _first_processes(self, stack: Stack) -> Iterator[Process]:
        for state in self._subjects.starts(self._term):
            yield Process(state, stack)

    @property
    def outcome(self) -> Outcome:
        interpreter = self._interpreter
        precision = Precision.EXACT if self._stopped is Stop.EXHAUSTED else Precision.UNDER
        losses = self._subjects.describe_loss(interpreter.dropped)
        notes = (*self._culprit, *interpreter.rules.notes, *losses)
        precision &= interpreter.precision
        outcome = Outcome(self._stopped, precision, len(self._states), notes)
        return self._watch.qualified(outcome, self._term)

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Term:
        if not self._is_intact:  # stopped inside a job, which cannot go on; results do not repeat
            self._restart()
        self._stopped, self._culprit = Stop.SOLUTIONS, ()
        try:
            while self._jobs and not self._results:
                spend(len(self._states), 0)
                self._is_intact = False
                with room():
                    self._take_turn()
                self._is_intact = True
        except (Stopped, RecursionError, MemoryError) as error:
            self._stopped = (stop := explained(error)).reason
            self._culprit = stop.notes
            raise StopIteration from None
        if not self._results:
            self._stopped = Stop.EXHAUSTED
            raise StopIteration
        result = self._results.popleft()
        self._delivered.add(result, 0)
        return self._subjects.shown(result)

    def _collect(self, state: Any, stack: Stack) -> Iterable[Process]:
        if self._delivered.find(state) is None:
            self._results.append(state)
        return ()

    def _take_turn(self) -> None:
        task, job = self._jobs.pop() if self._depth_first else self._jobs.popleft()
        share = 1 if self._depth_first else _FAIR_SHARE
        processes = [] if task.is_over else list(islice(job, share))
        if len(processes) == share:
            self._jobs.append((task, job))
        else:
            task.running -= 1
        for process in processes:
            self._begin(*process)
        if task.is_exhausted and task.parent:
            self._add_job(task.parent, task.on_exhaustion())
            task.end()

    def _begin(self, state: Any, stack: Stack) -> None:
        task = stack.task
        if stack.visited is None:
            stack.visited = self._subjects.store()
        if task.is_over or stack.visited.find(state) is not None:
            return
        stack.visited.add(state, 0)
        self._states.add(state)
        # What follows a condition's result belongs to the task that asked.
        owner = task.parent if task.parent and not hasattr(stack, "rest") else task
        self._add_job(owner, stack.action(state, stack))

    def _add_job(self, task: StrategyTask, processes: Iterable[Process]) -> None:
        task.running += 1
        self._jobs.append((task, iter(processes)))
