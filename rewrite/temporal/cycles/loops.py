"""The part of a witness that repeats: the steps of one cycle, and where they can go on for ever."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from rewrite.polyhedra.constraint import Constraint
from rewrite.polyhedra.region import Region
from rewrite.polyhedra.rows import Row
from rewrite.symbolic.states import SymbolicStep
from rewrite.temporal.cycles.edges import SymbolicEdge, SymbolicGraph, Vertex
from rewrite.temporal.cycles.effort import Effort, OutOfEffort
from rewrite.temporal.cycles.recurrence import Recurrence, cycle_recurrences
from rewrite.temporal.cycles.transitions import (
    TransitionRelation,
    accepting_cycles,
    restricted,
    transition_of,
)
from rewrite.temporal.relations import pinned

_EFFORT = 5000
_ROUNDS = 30


class Loop(NamedTuple):
    """From each instance of `recurrent`, a part of the node, the steps can lead back into it."""

    node: Vertex
    steps: list[SymbolicStep]
    recurrent: Constraint


def loops_of_cycle(
    graph: SymbolicGraph, cycle: Sequence[SymbolicEdge], valuations: Region
) -> Iterator[Loop]:
    for rows in _samples(valuations):
        cycles = filter(None, [transition_of(graph, cycle, rows)])
        yield from _loops(graph, cycles, Effort(_EFFORT))


def loops_of_recurrence(
    graph: SymbolicGraph, found: Recurrence, valuations: Region
) -> Iterator[Loop]:
    """Loops within a recurrent set. There are none if its runs repeat no short list of steps."""
    if len(found.transitions) == 1:
        yield from _known_loops(found._replace(some=valuations))
        yield from loops_of_cycle(graph, found.transitions[0].edges, valuations)
        return
    for rows in _samples(valuations):
        effort = Effort(_EFFORT)
        cycles = accepting_cycles(restricted(found.transitions, rows), effort)
        yield from _loops(graph, cycles, effort)


def _samples(region: Region) -> Iterator[list[Row]]:
    return (pinned(values) for x in region.pieces if (values := x.sample()) is not None)


def _loops(
    graph: SymbolicGraph, cycles: Iterable[TransitionRelation], effort: Effort
) -> Iterator[Loop]:
    with suppress(OutOfEffort):
        for cycle in cycles:
            slots = graph.slots(cycle.edges[0].source)
            for found in cycle_recurrences(cycle, slots, _ROUNDS, effort):
                yield from _known_loops(found)


def _known_loops(found: Recurrence) -> Iterator[Loop]:
    (cycle,) = found.transitions
    steps = [step for edge in cycle.edges for step in edge.steps]
    for piece in (found.instances[cycle.source] & found.some).pieces:
        yield Loop(cycle.edges[0].source, steps, piece)
