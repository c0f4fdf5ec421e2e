"""The graph with one relation on each edge, and with as few vertices as come cheaply.

A relation is a constraint on the slots before some steps, those after them, and the parameters.
A vertex with few ways through it is replaced by their compositions, as in large-block encoding.
That loses nothing, and often leaves one vertex with a few loops.
"""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from rewrite.polyhedra.constraint import Constraint
from rewrite.polyhedra.projection import projected, without_role
from rewrite.polyhedra.region import Region
from rewrite.polyhedra.rows import Row
from rewrite.polyhedra.unknowns import LOCAL, SLOT, is_parameter
from rewrite.temporal.components import cyclic_components
from rewrite.temporal.cycles.edges import SymbolicEdge, SymbolicGraph, Vertex, by_source
from rewrite.temporal.cycles.effort import Effort
from rewrite.temporal.relations import BEFORE, renamed, unchanged


class TransitionRelation(NamedTuple):
    source: Vertex
    target: Vertex
    relation: Constraint
    accepting: bool
    edges: tuple[SymbolicEdge, ...]  # those that it stands for

    def then(self, other: "TransitionRelation") -> "TransitionRelation | None":
        """The composition. None if no instance can take one after the other."""
        first, second = self.relation.rows, other.relation.rows
        rows = renamed(first, SLOT, LOCAL) + renamed(second, BEFORE, LOCAL)
        if not (relation := without_role(rows, LOCAL)):
            return None
        accepting, edges = self.accepting or other.accepting, self.edges + other.edges
        return TransitionRelation(self.source, other.target, relation, accepting, edges)

    def preimage(self, targets: Iterable[Row] = ()) -> Constraint | None:
        """The instances that have a successor which satisfies some rows."""
        sources = without_role([*self.relation.rows, *targets], SLOT)
        return sources and Constraint.of(renamed(sources.rows, BEFORE, SLOT))

    def where(self, rows: Iterable[Row]) -> "TransitionRelation | None":
        relation = self.relation.conjoin(rows)
        return self._replace(relation=relation) if relation else None

    def includes(self, other: "TransitionRelation") -> bool:
        is_parallel = self[:2] == other[:2] and self.accepting >= other.accepting
        return is_parallel and self.relation.includes(other.relation)


def transition_of(
    graph: SymbolicGraph, path: Sequence[SymbolicEdge], valuations: Iterable[Row] = ()
) -> TransitionRelation | None:
    source, target = path[0].source, path[-1].target
    start = graph.states[source].constraint.conjoin([*valuations, *unchanged(graph.slots(source))])
    if not (relation := graph.image(start, path)):
        return None
    return TransitionRelation(source, target, relation, any(x.accepting for x in path), tuple(path))


def transitions_of(graph: SymbolicGraph, edges: Iterable[SymbolicEdge]) -> list[TransitionRelation]:
    return list(filter(None, [transition_of(graph, [edge]) for edge in edges]))


def valuations_in(constraints: Iterable[Constraint]) -> Region:
    """The valuations for which one of the constraints has a solution."""
    pieces = []
    for each in constraints:
        hidden = {x for x in each.unknowns if not is_parameter(x)}
        pieces.append(projected(each.rows, hidden) if hidden else each)
    return Region(filter(None, pieces))


def restricted(
    transitions: Iterable[TransitionRelation], rows: Sequence[Row]
) -> list[TransitionRelation]:
    return list(filter(None, [each.where(rows) for each in transitions]))


def accepting_components(
    transitions: Sequence[TransitionRelation],
) -> Iterator[list[TransitionRelation]]:
    """The strongly connected components that have an accepting transition."""
    leaving = by_source(transitions)
    for vertices in cyclic_components(leaving, lambda each: [x.target for x in leaving[each]]):
        members = set(vertices)
        inner = [x for each in vertices for x in leaving[each] if x.target in members]
        if any(each.accepting for each in inner):
            yield inner


def contracted(
    transitions: Sequence[TransitionRelation], effort: Effort
) -> list[TransitionRelation]:
    """The same endless runs, without the vertices whose removal adds no transitions."""
    kept, vertices = list(transitions), list(by_source(transitions))
    while True:
        staying = []
        for vertex in vertices:
            entering = [each for each in kept if each.target == vertex]
            leaving = [each for each in kept if each.source == vertex]
            ways = len(entering) * len(leaving)
            if ways > len(entering) + len(leaving) or any(x.target == vertex for x in leaving):
                staying.append(vertex)
                continue
            effort.spend(ways)
            kept = [each for each in kept if vertex not in each[:2]]
            for new in filter(None, [one.then(other) for one in entering for other in leaving]):
                if not any(each.includes(new) for each in kept):
                    kept = [*[each for each in kept if not new.includes(each)], new]
        if staying == vertices:
            return kept
        vertices = staying


def refined(transitions: Sequence[TransitionRelation], effort: Effort) -> list[TransitionRelation]:
    """The line graph: each vertex is split by the transition that is taken next."""
    effort.spend(len(transitions))
    domains = [each.preimage() for each in transitions]
    lines = []
    for number, first in enumerate(transitions):
        for later, (second, domain) in enumerate(zip(transitions, domains, strict=True)):
            if domain and first.target == second.source:
                effort.spend()
                if part := first.where(domain.rows):
                    lines.append(part._replace(source=number, target=later))
    return lines


def accepting_cycles(
    transitions: Sequence[TransitionRelation], effort: Effort
) -> Iterator[TransitionRelation]:
    """The cycles that some instance can go round, the shortest first. There may be no last one."""
    leaving = by_source(transitions)
    paths = deque([each for each in transitions if each.accepting])
    while paths:
        path = paths.popleft()
        if path.source == path.target:
            yield path
        effort.spend(len(leaving[path.target]))
        paths.extend(filter(None, map(path.then, leaving[path.target])))
