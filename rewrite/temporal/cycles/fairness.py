"""Endless accepted runs that are fair, and in which time diverges if that is assumed.

Problem: strong fairness is a Streett condition, and `decision.py` knows only accepting edges.

Method: the graph is first cut down as in the usual test of Streett automata. A component goes if it
has no edge that weak fairness asks for. It loses the states that enable a label of strong fairness
which none of its edges has. In what is left, it is enough for a run to meet some *marks* again and
again: an accepting edge, and one edge for each assumption. One short tour of the marks is tried
first. Then a counter that waits for each mark in turn makes them one Büchi condition.

A fair run may also stop taking a label of strong fairness, if it stops enabling it. So for the
valuations that have no run with all the marks, the same is asked without the states of each label.

Hypotheses: those of `decision.py`. A label is enabled in all the instances of a state, or in none.

Trade-off: the last part can look at a component for each set of labels. It gets there only where
the graph has a fair cycle that no run follows.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, partial
from itertools import islice
from typing import Any, TypeAlias

from rewrite.core.closure import closure
from rewrite.limits import checkpoint
from rewrite.polyhedra.region import Region
from rewrite.temporal.assumptions import Assumptions, Fairness, is_delay
from rewrite.temporal.components import cyclic_components
from rewrite.temporal.cycles.decision import EndlessRuns, endless_runs
from rewrite.temporal.cycles.divergence import converging, lasting_runs, long_variants, unblocked
from rewrite.temporal.cycles.edges import (
    SymbolicEdge,
    SymbolicGraph,
    Vertex,
    by_source,
    closed,
    path_to,
)
from rewrite.temporal.cycles.loops import Loop

Edges: TypeAlias = Sequence[SymbolicEdge]
Mark: TypeAlias = Callable[[SymbolicEdge], bool]

_MAX_TOURS = 8  # each with another delay that has to last


def fair_runs(
    graph: SymbolicGraph,
    edges: Edges,
    valuations: Region,
    effort: int,
    assumptions: Assumptions,
    enabled: Mapping[Any, frozenset[str]],
) -> EndlessRuns:
    """Like `endless_runs`, for the runs that meet some assumptions."""
    return _FairDecision(graph, edges, assumptions, enabled).runs_in(edges, valuations, effort)


class _FairDecision:
    def __init__(
        self,
        graph: SymbolicGraph,
        edges: Edges,
        assumptions: Assumptions,
        enabled: Mapping[Any, frozenset[str]],
    ) -> None:
        self._graph, self._assumptions, self._enabled = graph, assumptions, enabled
        self._strong = [each.label for each in assumptions.fair if each.is_strong]
        self._labels = {
            id(step): assumptions.label_of(step)
            for edge in (edges if assumptions.fair else ())
            for step in edge.steps
            if step.rule and not is_delay(step)
        }
        self._long = {
            id(edge): long_variants(graph.system, edge)
            for edge in (edges if assumptions.time_diverges else ())
        }
        self._runs = EndlessRuns()

    def runs_in(self, edges: Edges, valuations: Region, effort: int) -> EndlessRuns:
        runs, left, pending = self._runs, Region(), [edges]
        seen: set[frozenset[int]] = set()
        while pending and not (wanted := valuations - runs.some).is_empty:
            for part in self._components(self._possible(pending.pop(), wanted)):
                if (key := frozenset(map(id, part))) in seen:
                    continue
                if self._try_tours(part, valuations - runs.some):
                    pending.append(part)  # the other valuations may allow fewer edges
                    continue
                seen.add(key)
                left |= self._undecided(part, valuations - runs.some, effort)
                if effort > len(part):
                    pending += [self._without(part, {x}) for x in self._contested(part)]
        runs.none = valuations - runs.some - left
        return runs

    def _possible(self, edges: Edges, wanted: Region) -> Edges:
        """The edges that some of the wanted valuations may take."""
        if not wanted.unknowns:
            return edges
        system, states, _ = self._graph
        ends = [x.steps[-1].target if x.steps else states[x.source] for x in edges]
        own = list(map(system.parameters, ends))
        is_wanted = {x: not (wanted & Region([x])).is_empty for x in dict.fromkeys(own)}
        return [edge for edge, each in zip(edges, own, strict=True) if is_wanted[each]]

    def _components(self, edges: Edges) -> Iterator[Edges]:
        """The strongly connected parts that have an edge for each of their marks."""
        leaving = by_source(edges)
        for vertices in cyclic_components(leaving, lambda x: [e.target for e in leaving[x]]):
            members = set(vertices)
            part = [edge for edge in edges if edge.source in members and edge.target in members]
            if starved := {x for x in self._contested(part) if not any(self._taking(x, part))}:
                yield from self._components(self._without(part, starved))
                continue
            rest = unblocked(self._graph, part) if self._assumptions.time_diverges else part
            if len(rest) < len(part):
                yield from self._components(rest)
            elif self._takes_time(part) and all(any(map(x, part)) for x in self._marks(part)):
                yield part

    def _takes_time(self, part: Edges) -> bool:
        return not self._assumptions.time_diverges or any(self._long[id(x)] for x in part)

    def _contested(self, part: Edges) -> list[str]:
        """The labels of strong fairness that some state enables."""
        return [x for x in self._strong if any(x in self._enabled[edge.source] for edge in part)]

    def _without(self, part: Edges, labels: set[str]) -> Edges:
        return [edge for edge in part if labels.isdisjoint(self._enabled[edge.source])]

    def _taking(self, label: str, edges: Edges) -> Iterator[bool]:
        return (self._labels.get(id(step)) == label for edge in edges for step in edge.steps)

    def _marks(self, part: Edges) -> list[Mark]:
        def serves(fairness: Fairness, edge: SymbolicEdge) -> bool:
            label, is_strong = fairness
            is_excused = not is_strong and label not in self._enabled[edge.source]
            return bool(is_excused and edge.steps) or any(self._taking(label, [edge]))

        enabled = frozenset[str]().union(*[self._enabled[edge.source] for edge in part])
        needed = [partial(serves, x) for x in self._assumptions.fair if x.label in enabled]
        return [lambda edge: edge.accepting, *needed]

    def _try_tours(self, part: Edges, wanted: Region) -> bool:
        """Whether a short cycle through all the marks gives some of the valuations a run."""
        if not self._assumptions.time_diverges:
            onto = list(islice(self._components(list(filter(self._graph.is_onto, part))), 1))
            tours = (_tour(each, self._marks(each)) for each in [*onto, part])
            return any(self._record(self._endless_runs(each, wanted, 0), wanted) for each in tours)
        marks = self._marks(part)
        variants = [(edge, each) for edge in part for each in self._long[id(edge)]]
        for edge, variant in variants[:: max(1, len(variants) // _MAX_TOURS)]:
            tour = _tour(part, marks, edge)
            tour[0] = tour[0]._replace(steps=variant.steps)
            if self._record(lasting_runs(self._paired(tour), tour, wanted, 0), wanted):
                return True
        return False

    def _undecided(self, part: Edges, wanted: Region, effort: int) -> Region:
        """The valuations for which it stays unknown whether a run meets all the marks."""
        if effort <= len(part) or wanted.is_empty:
            return wanted
        marks = self._marks(part)
        effort *= len(marks)
        takes_time: list[Mark] = [lambda edge: self._takes_time([edge])]
        needed = marks + takes_time * self._assumptions.time_diverges
        counted = _counted(part, needed)
        if not self._assumptions.time_diverges:
            found = self._endless_runs(counted, wanted, effort)
            self._record(found, wanted)
            return wanted - found.some - found.none
        wanted -= converging(self._paired(counted), counted, wanted, effort)
        if not wanted.is_empty:
            with_long = [each for edge in part for each in (edge, *self._long[id(edge)])]
            long = _counted(with_long, [*marks, lambda edge: id(edge) not in self._long])
            self._record(lasting_runs(self._paired(long), long, wanted, 2 * effort), wanted)
        if not (wanted := wanted - self._runs.some).is_empty:  # there may be no endless run at all
            wanted -= self._endless_runs(counted, wanted, effort).none
        return wanted

    def _paired(self, edges: Edges) -> SymbolicGraph:
        """The graph for edges whose vertices are pairs of an original vertex and a number."""
        states = {x.source: self._graph.states[_original(x.source)] for x in edges}
        return self._graph._replace(states=states)

    def _endless_runs(self, edges: Edges, wanted: Region, effort: int) -> EndlessRuns:
        return endless_runs(self._graph.system, self._paired(edges).states, edges, wanted, effort)

    def _record(self, found: EndlessRuns, wanted: Region) -> bool:
        """Keep the runs of a paired graph, and say whether some wanted valuation has one."""

        def loops() -> Iterator[Loop]:
            return (loop._replace(node=_original(loop.node)) for loop in found.loops())

        self._runs.add(some := found.some & wanted, loops)
        return not some.is_empty


def _tour(part: Edges, marks: list[Mark], first: SymbolicEdge | None = None) -> list[SymbolicEdge]:
    """A short cycle through all the marks. Each vertex is paired with its place in the cycle."""
    path = [first or next(filter(marks[0], part))]
    for mark in marks:
        if not any(map(mark, path)):
            path += path_to(part, path[-1].target, mark)
    cycle = closed(path, part)
    return [
        SymbolicEdge((x.source, n), x.steps, (x.target, (n + 1) % len(cycle)), not n)
        for n, x in enumerate(cycle)
    ]


def _counted(edges: Edges, marks: list[Mark]) -> list[SymbolicEdge]:
    """The product with a counter of the marks met. An edge that completes it is accepting."""
    leaving = by_source(edges)
    has = {id(edge): [mark(edge) for mark in marks] for edge in edges}

    @cache
    def edges_from(pair: Any) -> list[SymbolicEdge]:
        checkpoint()
        (vertex, count), found = pair, []
        for edge in leaving[vertex]:
            waiting = next((n for n in range(count, len(marks)) if not has[id(edge)][n]), None)
            target = edge.target, waiting or 0
            found.append(SymbolicEdge(pair, edge.steps, target, waiting is None))
        return found

    starts: list[Vertex] = [(edge.target, 0) for edge in edges if has[id(edge)][-1]]
    pairs = closure(starts, lambda pair: [edge.target for edge in edges_from(pair)])
    return [edge for pair in pairs for edge in edges_from(pair)]


def _original(vertex: Vertex) -> Vertex:
    assert isinstance(vertex, tuple)
    original: Vertex = vertex[0]
    return original
