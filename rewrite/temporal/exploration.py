"""All that a timed system can reach."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rewrite.core.closure import closure
from rewrite.core.outcome import Outcome, Precision
from rewrite.core.terms.term import Term
from rewrite.limits import Stop, Stopped, explained, spend, with_room
from rewrite.polyhedra.formulas import FALSE
from rewrite.polyhedra.region import Region
from rewrite.symbolic.ground import NotGround
from rewrite.symbolic.states import SymbolicState, SymbolicStep
from rewrite.temporal.ltl.formulas import FALSE as NO_RUN
from rewrite.temporal.product import Objective, Product
from rewrite.temporal.runs import ProductState, Successor
from rewrite.temporal.search import Reductions, RunSearch
from rewrite.temporal.system import TimedSystem
from rewrite.temporal.valuations import Valuations


class Visit(NamedTuple):
    state: SymbolicState
    steps: list[SymbolicStep]


class _Stuck(NamedTuple):
    """The one successor of a term that has none, so that a search reports it."""

    term: Term


class _Unwatched(Product):
    """The automaton never begins to watch, so every state is visited."""

    def __init__(self, system: TimedSystem) -> None:
        super().__init__(Objective(system, NO_RUN, trigger=lambda _: FALSE))
        self.steps: dict[ProductState, list[SymbolicStep]] = {}

    def successors(self, source: ProductState) -> Iterator[Successor]:
        successors = list(super().successors(source))
        self.steps[source] = list({id(x.steps[0]): x.steps[0] for x in successors}.values())
        return iter(successors)


class StateSpace:
    """Iterates over states that hold all the reachable instances, and then has an `outcome`.

    If it `extrapolates`, they hold others too, whose skeletons and steps are those of real ones.
    """

    def __init__(
        self, system: TimedSystem, starts: Sequence[SymbolicState], *, extrapolates: bool = False
    ) -> None:
        self._runs, self._system = _Unwatched(system), system.symbolic
        valuations, reductions = [Valuations(Region.everything())], Reductions(extrapolates)
        self._search = RunSearch(system.symbolic, self._runs, starts, valuations, reductions)
        self._timed, self._starts = system, starts
        self._stopped, self._ground_states = Stop.SOLUTIONS, 0

    @property
    def outcome(self) -> Outcome:
        is_exact = self._stopped is Stop.EXHAUSTED and self._system.is_complete
        precision = Precision.EXACT if is_exact else Precision.UNDER
        return Outcome(self._stopped, precision, self._ground_states or self._search.states)

    def __iter__(self) -> Iterator[Visit]:
        search, steps = self._search, self._runs.steps
        try:
            while not search.is_finished:
                spend(search.states, search.depth)
                if node := search.advance():
                    yield Visit(node.state, steps[node.position])
                    steps.clear()
            self._stopped = Stop.EXHAUSTED
        except (Stopped, RecursionError, MemoryError) as error:
            self._stopped = explained(error).reason

    def skeletons(self) -> Iterator[tuple[Term, bool]]:
        """In place of the states: each skeleton that is met, and whether it is found to be stuck.

        One may come several times. Those that are still waiting when the search is cut off count.
        """
        try:
            yield from with_room(self._ground_skeletons())
        except NotGround:
            self._ground_states = 0
            for (term, _), steps in self:
                yield term, not steps
                yield from ((step.target.term, False) for step in steps)
        except (Stopped, RecursionError, MemoryError) as error:
            self._stopped = explained(error).reason

    def _ground_skeletons(self) -> Iterator[tuple[Term, bool]]:
        """Without time and unknowns, a set of terms is all that the search needs."""
        if self._timed.is_timed or len(self._starts) != 1:
            raise NotGround
        from rewrite.temporal.ground_runs import results_in

        (start,), require_ground = self._starts, self._system.ground.require_ground
        results = results_in(self._timed, start)
        expanded, end_of_level, depth = 0, 1, 0

        def successors(term: Term | _Stuck) -> list[Term] | list[_Stuck]:
            nonlocal expanded, end_of_level, depth
            if isinstance(term, _Stuck):
                return []
            if expanded == end_of_level:
                depth, end_of_level = depth + 1, self._ground_states
            expanded += 1
            spend(self._ground_states, depth)
            return [result for _, result in results(term)] or [_Stuck(term)]

        firsts: list[Term | _Stuck] = [start.term]
        for found in closure(firsts, successors):
            if isinstance(found, _Stuck):
                yield found.term, True
            else:
                require_ground(found)
                self._ground_states += 1
                yield found, False
        self._stopped = Stop.EXHAUSTED
