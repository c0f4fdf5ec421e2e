"""A graph of symbolic states, as a search has found it, and the paths in a list of edges."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, Protocol, TypeAlias, TypeVar

from rewrite.core.closure import shortest_path
from rewrite.core.terms.term import Term
from rewrite.polyhedra.constraint import Constraint
from rewrite.polyhedra.unknowns import SLOT, Unknown
from rewrite.symbolic.states import SymbolicState, SymbolicStep
from rewrite.symbolic.system import SymbolicSystem

Vertex: TypeAlias = Hashable


class SymbolicEdge(NamedTuple):
    """Its steps end in the skeleton of the target. Each state on the way restricts the run.

    An accepted run takes accepting edges again and again. An edge without steps passes to another
    state that has the same instance. That is no progress, so it must not be accepting.
    """

    source: Vertex
    steps: tuple[SymbolicStep, ...]
    target: Vertex
    accepting: bool


class _HasEnds(Protocol):
    @property
    def source(self) -> Vertex: ...

    @property
    def target(self) -> Vertex: ...


Edge = TypeVar("Edge", bound=_HasEnds)


def by_source(edges: Iterable[Edge]) -> dict[Vertex, list[Edge]]:
    """Each vertex, with the edges that leave it."""
    leaving: dict[Vertex, list[Edge]] = {}
    for edge in edges:
        leaving.setdefault(edge.source, []).append(edge)
        leaving.setdefault(edge.target, [])
    return leaving


def slots_of(system: SymbolicSystem, skeleton: Term) -> list[Unknown]:
    return sorted({each for each in system.dialect.unknowns(skeleton) if each[1] == SLOT})


class SymbolicGraph(NamedTuple):
    system: SymbolicSystem
    states: Mapping[Any, SymbolicState]
    hidden: Sequence[Unknown] = ()  # slots that every state has, but that no skeleton shows

    def slots(self, vertex: Vertex) -> list[Unknown]:
        return [*slots_of(self.system, self.states[vertex].term), *self.hidden]

    def image(
        self, constraint: Constraint | None, edges: Iterable[SymbolicEdge]
    ) -> Constraint | None:
        """Where some edges lead from the instances of a constraint. None if nowhere."""
        for edge in edges:
            for step in edge.steps:
                guard = (*step.source.constraint.rows, *step.guard)
                constraint = constraint and step.leaf.image.of(constraint, guard)
            constraint = constraint and constraint.conjoin(self.states[edge.target].constraint.rows)
        return constraint

    def is_onto(self, edge: SymbolicEdge) -> bool:
        """Whether every instance of the target comes from one of the source."""
        reached = self.states[edge.source].constraint
        for step in edge.steps:
            if not reached.includes(step.source.constraint):
                return False
            reached = step.target.constraint
        return reached.includes(self.states[edge.target].constraint)


def path_to(
    edges: Iterable[SymbolicEdge], start: Vertex, is_last: Callable[[SymbolicEdge], bool]
) -> list[SymbolicEdge]:
    """A shortest path from a vertex that ends with an edge of some kind. Empty if there is none."""
    leaving = by_source(edges)
    vertices = shortest_path(
        [start],
        lambda vertex: [edge.target for edge in leaving[vertex]],
        lambda vertex: any(map(is_last, leaving[vertex])),
    )
    if not vertices:
        return []
    path = [next(x for x in leaving[one] if x.target == other) for one, other in pairwise(vertices)]
    return [*path, next(filter(is_last, leaving[vertices[-1]]))]


def closed(path: list[SymbolicEdge], edges: Iterable[SymbolicEdge]) -> list[SymbolicEdge]:
    """The cycle that a shortest way back makes of a path. Empty if there is no way back."""
    start, end = path[0].source, path[-1].target
    if start == end:
        return path
    back = path_to(edges, end, lambda edge: edge.target == start)
    return path + back if back else []
