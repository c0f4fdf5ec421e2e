"""For which valuations a graph of symbolic states has an endless accepted run, and for which none.

Problem: the question is undecidable, yet it is asked of every cycle, and most are those of clocks.

Method: the cheap tests come first, on one shortest cycle. Then the graph is contracted, and its
short cycles are searched for recurrent sets. For each convex piece of the valuations that are left,
ranking functions take transitions away until no accepting cycle remains. Where none is found, the
valuations are split by the transitions that they allow, or else the greatest fixpoint is tried on
the whole component, or else its vertices are split. The rest is undecided.

Hypotheses: each edge is an exact relation, and an accepting edge is progress of a run. A valuation
is decided only by the region argument, a recurrent set or a ranking function.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice
from math import isqrt
from typing import Any

from rewrite.polyhedra.constraint import Constraint
from rewrite.polyhedra.region import Region
from rewrite.symbolic.states import SymbolicState
from rewrite.symbolic.system import SymbolicSystem
from rewrite.temporal.cycles.clocks import repeats_a_region
from rewrite.temporal.cycles.edges import SymbolicEdge, SymbolicGraph, closed
from rewrite.temporal.cycles.effort import Effort, OutOfEffort
from rewrite.temporal.cycles.loops import Loop, loops_of_cycle, loops_of_recurrence
from rewrite.temporal.cycles.ranking import ranking
from rewrite.temporal.cycles.recurrence import Recurrence, cycle_recurrences, recurrences
from rewrite.temporal.cycles.transitions import (
    TransitionRelation,
    accepting_components,
    accepting_cycles,
    contracted,
    refined,
    restricted,
    transition_of,
    transitions_of,
    valuations_in,
)

_LEAST_ROUNDS = 3
_EFFORT_FOR_ONE_CYCLE = 40
_MAX_FIRST_EDGES = 8  # from which a way back is looked for
_MAX_REFINEMENTS = 2


class EndlessRuns:
    """`some` are valuations with an endless accepted run in the graph, `none` those without one."""

    def __init__(self) -> None:
        self.some, self.none = Region(), Region()
        self._loops: list[Callable[[], Iterator[Loop]]] = []

    def add(self, valuations: Region, loops: Callable[[], Iterator[Loop]]) -> None:
        if not valuations.is_empty:
            self.some |= valuations
            self._loops.append(loops)

    def loops(self) -> Iterator[Loop]:
        """Some ways to go on for ever, worked out on demand. Smaller recurrent sets come first."""
        return (loop for each in self._loops for loop in each())


def endless_runs(
    system: SymbolicSystem,
    states: Mapping[Any, SymbolicState],
    edges: Sequence[SymbolicEdge],
    valuations: Region,
    effort: int = 0,
) -> EndlessRuns:
    """A run may begin at any instance of any state. With no effort, only one cycle is looked at."""
    decision = _Decision(SymbolicGraph(system, states), effort)
    decision.try_one_cycle(edges, valuations)
    runs = decision.runs
    if effort > len(edges) and not valuations <= runs.some:
        decision.effort.spend(len(edges))
        transitions = transitions_of(decision.graph, edges)
        undecided = decision.undecided(transitions, valuations, _MAX_REFINEMENTS)
        runs.none = valuations - runs.some - undecided
    return runs


def ending(
    graph: SymbolicGraph,
    transitions: Sequence[TransitionRelation],
    valuations: Region,
    effort: int,
    *,
    only_ranks: bool = False,
) -> Region:
    """Some of the valuations, for which these transitions have no endless accepted run."""
    decision = _Decision(graph, effort, only_ranks)
    undecided = decision.undecided(transitions, valuations, refinements=int(only_ranks))
    return valuations - undecided - decision.runs.some


def _short_cycle(edges: Sequence[SymbolicEdge]) -> list[SymbolicEdge] | None:
    firsts = islice((edge for edge in edges if edge.accepting), _MAX_FIRST_EDGES)
    return next(filter(None, (closed([edge], edges) for edge in firsts)), None)


class _Decision:
    def __init__(self, graph: SymbolicGraph, effort: int, only_ranks: bool = False) -> None:
        self.graph, self.effort, self.runs = graph, Effort(effort), EndlessRuns()
        self._rounds = 0 if only_ranks else _LEAST_ROUNDS + isqrt(effort) // 4

    def try_one_cycle(self, edges: Sequence[SymbolicEdge], valuations: Region) -> None:
        graph = self.graph
        onto = _short_cycle(list(filter(graph.is_onto, edges)))
        if not (cycle := onto or _short_cycle(edges)):
            return
        valuations &= Region([graph.system.parameters(graph.states[cycle[0].source])])
        if onto and repeats_a_region(graph, cycle):
            self.runs.add(valuations, partial(loops_of_cycle, graph, cycle, valuations))
        elif transition := transition_of(graph, cycle):
            with suppress(OutOfEffort):
                self._try_cycle(transition, valuations, Effort(_EFFORT_FOR_ONE_CYCLE))

    def undecided(
        self, transitions: Sequence[TransitionRelation], valuations: Region, refinements: int
    ) -> Region:
        """The valuations that stay open. Each other one is in `runs.some`, or has no run here."""
        left = Region()
        for component in accepting_components(transitions):
            possible = valuations & valuations_in(x.relation for x in component if x.accepting)
            if possible <= self.runs.some:
                continue
            try:
                component = contracted(component, self.effort)
            except OutOfEffort:
                left |= possible
                continue
            for part in accepting_components(component):
                if self._rounds:
                    self._try_short_cycles(part, possible)
                for piece in (possible - self.runs.some).merged().pieces:
                    left |= self._undecided_in(part, piece, refinements)
        return left

    def _try_short_cycles(self, component: list[TransitionRelation], valuations: Region) -> None:
        effort = self.effort.part(4)
        with suppress(OutOfEffort):
            for cycle in islice(accepting_cycles(component, effort), len(component)):
                self._try_cycle(cycle, valuations, effort)
                if valuations <= self.runs.some:
                    return

    def _try_cycle(self, cycle: TransitionRelation, wanted: Region, effort: Effort) -> None:
        slots = self.graph.slots(cycle.edges[0].source)
        wanted &= valuations_in([cycle.relation])
        for found in cycle_recurrences(cycle, slots, _LEAST_ROUNDS, effort):
            self._record(found, wanted)
            if wanted <= self.runs.some:
                return

    def _record(self, found: Recurrence, wanted: Region) -> None:
        some = found.some & wanted
        self.runs.add(some, partial(loops_of_recurrence, self.graph, found, some))

    def _undecided_in(
        self, component: list[TransitionRelation], piece: Constraint, refinements: int
    ) -> Region:
        left = Region([piece])
        with suppress(OutOfEffort):
            self.effort.spend(len(component))
            allowed: Sequence[TransitionRelation] = restricted(component, piece.rows)
            if len(allowed) == len(component):
                allowed = ranking(allowed, self.effort).rest
            if len(allowed) < len(component):
                return self.undecided(allowed, left, refinements)
            for each in allowed:
                enabled = valuations_in([each.relation])
                if not left <= enabled:
                    inside = self.undecided(allowed, enabled, refinements)
                    return inside | self.undecided(allowed, left - enabled, refinements)
            with suppress(OutOfEffort):
                for found in recurrences(allowed, self._rounds, self.effort.part(2)):
                    self._record(found, Region([piece]))
                    left = left - found.some - found.none
            if refinements and not left.is_empty:
                return self.undecided(refined(allowed, self.effort), left, refinements - 1)
        return left
