"""The accepting cycles of a folded graph, and the valuations for which a run can stay in one.

A link from a state to a larger one that covers it can close a cycle that no run follows. So a cycle
of the graph counts for nothing by itself: `cycles/` decides it for each valuation.

Hypotheses: each edge is the exact relation of its steps, and a link joins states whose slots are
the same. The valuations for which a cycle stays undecided are `doubtful`, and are never refuted.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import TYPE_CHECKING

from rewrite.polyhedra.region import Region
from rewrite.symbolic.system import SymbolicSystem
from rewrite.temporal.components import cyclic_components
from rewrite.temporal.graph import FoldedGraph, SearchNode
from rewrite.temporal.paths import lasso
from rewrite.temporal.valuations import Valuations

if TYPE_CHECKING:
    from rewrite.temporal.cycles import EndlessRuns

_FIRST_EFFORT, _LAST_EFFORT = 200, 20_000


def _covers(node: SearchNode) -> Iterable[SearchNode]:
    return [node.cover] if node.cover else ()


def _smaller(node: SearchNode) -> Iterable[SearchNode]:
    return node.smaller


class Lassos:
    def __init__(self, system: SymbolicSystem, graph: FoldedGraph, valuations: Valuations) -> None:
        self._system, self._graph, self._valuations = system, graph, valuations
        self._effort = _FIRST_EFFORT
        self.doubtful = Region()  # those for which a cycle could not be decided

    def check(self, *, is_last: bool) -> bool:
        """Accept the valuations with an endless run. True if more work may decide the others."""
        # A link to a smaller state invents no run, so those cycles get a cheap look first. A link
        # to a cover loses no run, so only those cycles can show that there is none.
        for component in list(self._components(_smaller)):
            self._decide(component, _smaller, 0)
        doubtful, has_unfolded = Region(), False
        for component in list(self._components(_covers)):
            needs_proof = any(x.unfolded for x in component) or not any(x.cover for x in component)
            left = self._decide(component, _covers, self._effort * needs_proof)
            if not left.is_empty:
                doubtful |= left
                has_unfolded |= self._graph.unfold(component)
        self.doubtful = doubtful
        if doubtful.is_empty or not (is_last or self._effort < self._graph.kept):
            return has_unfolded
        self._effort, may_try_harder = 3 * self._effort // 2, self._effort < _LAST_EFFORT
        if not has_unfolded:
            self._effort *= 3
        return has_unfolded or may_try_harder

    def cyclic_nodes(self) -> Iterator[SearchNode]:
        """The states of the components that have an accepting cycle, where links count as edges."""
        return (node for component in self._components(_covers) for node in component)

    def _components(
        self, links: Callable[[SearchNode], Iterable[SearchNode]]
    ) -> Iterator[list[SearchNode]]:
        def successors(node: SearchNode) -> list[SearchNode]:
            targets = [*[target for _, target in node.edges], *links(node)]
            return [each for each in targets if not each.settled]

        roots = [x for x in self._graph.linked.values() if x.accepting and not x.settled]
        for component in cyclic_components(roots, successors):
            if any(node.accepting for node in component):
                yield component

    def _decide(
        self,
        component: list[SearchNode],
        links: Callable[[SearchNode], Iterable[SearchNode]],
        effort: int,
    ) -> Region:
        """The valuations for which it is still not known whether a run stays in the component."""
        from rewrite.temporal.cycles import SymbolicEdge, endless_runs

        valuations, states = self._valuations, {node: node.state for node in component}
        wanted = valuations.undecided & Region(map(self._graph.valuations_of, component))
        if wanted.is_empty:
            return wanted
        edges = [
            SymbolicEdge(node, steps, target, node.accepting and bool(steps))
            for node in sorted(component, key=lambda each: each.depth)  # for a short witness
            for steps, target in [*node.edges, *[((), each) for each in links(node)]]
            if target in states
        ]
        runs: EndlessRuns
        if (mode := component[0].mode) and mode.assumptions:
            from rewrite.temporal.cycles.edges import SymbolicGraph
            from rewrite.temporal.cycles.fairness import fair_runs

            graph = SymbolicGraph(self._system, states)
            enabled = {node: node.mode.enabled for node in component if node.mode}
            runs = fair_runs(graph, edges, wanted, effort, mode.assumptions, enabled)
        else:
            runs = endless_runs(self._system, states, edges, wanted, effort)
        path = partial(lasso, self._system, runs.loops()) if runs.some.pieces else None
        for piece in runs.some.pieces:
            valuations.accept(piece, path)
        return wanted - runs.some - runs.none
