"""The runs through states without unknowns, which are plain terms.

What is sought becomes an automaton that reads terms. A path that it accepts is taken again in the
real graph of runs, which has the last word, and gives the steps of the witness.

Hypotheses: there is one start. A goal is sought, or else a formula without a release, a trigger, a
horizon, assumptions, events or a timer, in a system without delays. No state, test, atom or goal
depends on an unknown. That is checked on each, and otherwise `NotGround` is raised.
"""

from collections.abc import Callable, Sequence, Set
from functools import cache, partial
from typing import NamedTuple, TypeAlias, cast

from rewrite.core.statements import Rule
from rewrite.core.terms.term import Term
from rewrite.polyhedra.formulas import FALSE, TRUE
from rewrite.symbolic.ground import NotGround, Rewrites
from rewrite.symbolic.states import SymbolicState, SymbolicStep
from rewrite.temporal.atoms import atoms_in, has
from rewrite.temporal.ltl.formulas import Connective
from rewrite.temporal.observer import Letter, Observer, Prospect
from rewrite.temporal.paths import finite_path, shortest_run
from rewrite.temporal.problem import Problem, graph_of
from rewrite.temporal.product import Objective
from rewrite.temporal.relations import Trail
from rewrite.temporal.runs import (
    Mode,
    ProductState,
    Reachability,
    Steps,
    Successor,
    first_successors,
)
from rewrite.temporal.system import TimedSystem

Results: TypeAlias = Callable[[Term], Rewrites]


def results_in(system: TimedSystem, start: SymbolicState) -> Results:
    """The results of the steps of a system without delays."""
    symbolic, batches = system.symbolic, system.model.steps
    if symbolic.on_step:
        return _results_of(lambda x: [y.steps[-1] for y in system.stepped(Trail((), x))], start)
    with_rules = cache(symbolic.ground.results)

    def results(term: Term) -> Rewrites:
        found = []
        for rules in batches(term):
            found += with_rules(rules)(term)
        return found

    return results


def _results_of(steps: Steps, start: SymbolicState) -> Results:
    """The slower way, for when someone wants to see each step."""

    def results(term: Term) -> Rewrites:
        found = list(steps(SymbolicState(term, start.constraint)))
        if any(each.target.constraint != start.constraint for each in found):
            raise NotGround
        return [(each.rule, each.target.term) for each in found]

    return results


def _is_plain(objective: Objective) -> bool:
    system, formula, trigger, horizon, needs_progress, assumptions = objective
    if system.is_timed or trigger or horizon or needs_progress or assumptions:
        return False
    are_plain = all(not x.event and x.in_the_end is None for x in atoms_in(formula))
    return are_plain and not has(formula, Connective.RELEASE)


class _Fired(NamedTuple):
    """All that a probe reads of a step."""

    rule: Rule | None


class GroundRuns:
    """The states of its automaton are numbers, the *watchers*."""

    def __init__(self, problem: Problem) -> None:
        system, starts, sought, valuations = problem
        if len(starts) != 1 or not (isinstance(sought, Reachability) or _is_plain(sought)):
            raise NotGround
        self.system, self.start, self.valuations = system, starts[0], valuations
        self._runs = graph_of(sought)
        self._require_ground, self._goal = system.ground.require_ground, None
        if isinstance(sought, Objective):
            self.results = results_in(sought.system, self.start)
            self._atoms = atoms_in(sought.formula)
            self._observer = Observer(sought.formula, self._atoms)
            self.initial = self._observer.initial
        else:
            self.results, self.initial = _results_of(sought.steps, self.start), 0
            if sought.steps == system.steps and not system.on_step:
                self.results = system.ground.results(None)
            self._goal = _results_of(sought.goal, self.start)
        self._after = cache(self._watchers_after)
        self._mode = cache(lambda watcher: Mode(watcher, (), timing=False))
        self._step = cache(lambda rule: (cast(SymbolicStep, _Fired(rule)),))

    def read(self, watcher: int, term: Term) -> Sequence[int] | None:
        """The watchers after a term. None if the run is accepted, whatever follows."""
        self._require_ground(term)
        return (watcher,) if self._goal else self._after(watcher, self._letter(term))

    def accepts_at(self, watcher: int, term: Term, is_last: bool) -> bool:
        """Whether a term that has been read meets the goal, or is the end of an accepted run."""
        if self._goal:
            return bool(self._goal(term))
        return is_last and self._observer.accepts_forever(watcher, self._letter(term))

    def _letter(self, term: Term) -> Letter:
        truths = []
        for atom in self._atoms:
            if (formula := atom.holds(term)) is not TRUE and formula is not FALSE:
                raise NotGround
            truths.append(formula is TRUE)
        return tuple(truths)

    def _watchers_after(self, watcher: int, letter: Letter) -> list[int] | None:
        targets, unfixed = self._observer.read(watcher, letter), (None,) * len(letter)
        prospects = [self._observer.prospect(each, unfixed) for each in targets]
        return None if Prospect.ALL in prospects else targets

    def accept(self, terms: Set[Term]) -> None:
        """Accept the run through some terms, if the real graph of runs has one too."""
        if self.valuations.undecided.is_empty:
            return

        def is_on_path(successor: Successor) -> bool:
            term, constraint = successor.target.state
            return constraint == self.start.constraint if successor.accepted else term in terms

        firsts = first_successors(self._runs.starts, [self.start])
        if not (run := shortest_run(firsts, self._runs.successors, is_on_path)):
            raise NotGround
        self.valuations.accept(self.system.parameters(self.start), partial(finite_path, None, *run))

    # For probes it is a graph of its own. A term is read only when a probe goes on from it.

    def starts(self, state: SymbolicState) -> list[Successor]:
        return [Successor((), ProductState(state, self._mode(self.initial)))]

    def successors(self, source: ProductState) -> list[Successor]:
        (term, constraint), mode = source
        assert mode
        watchers = self.read(mode.watcher, term)
        rewrites = self.results(term) if watchers else []
        if watchers is None or any(self.accepts_at(x, term, not rewrites) for x in watchers):
            return [Successor((), source, accepted=True)]
        return [
            Successor(self._step(rule), ProductState(SymbolicState(result, constraint), after))
            for after in map(self._mode, watchers)
            for rule, result in rewrites
        ]
