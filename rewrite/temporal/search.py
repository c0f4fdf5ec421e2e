"""The search for accepted runs: breadth first, one symbolic state at a time."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING, NamedTuple

from rewrite.errors import RewriteError
from rewrite.limits import Stopped, checkpoint
from rewrite.polyhedra.constraint import Constraint
from rewrite.polyhedra.region import Region
from rewrite.symbolic.renaming import Symmetry
from rewrite.symbolic.states import SymbolicState
from rewrite.symbolic.system import SymbolicSystem
from rewrite.temporal.graph import FoldedGraph, SearchNode, Steps
from rewrite.temporal.lassos import Lassos
from rewrite.temporal.paths import finite_path
from rewrite.temporal.runs import ProductState, RunGraph, Successor, first_successors
from rewrite.temporal.undecided import UndecidedParts
from rewrite.temporal.valuations import Valuations

if TYPE_CHECKING:
    from rewrite.temporal.acceleration import Acceleration
    from rewrite.temporal.extrapolation import Extrapolation

_STATES_BEFORE_EXTRAPOLATING = 8
_STATES_BEFORE_SYMMETRY = 60  # a small search is quicker than looking for a symmetry


class Reductions(NamedTuple):
    """Which reductions a search uses. None changes an answer, and tests check that."""

    extrapolation: bool = True
    ordering: bool = True
    merging: bool = True
    symmetry: bool = True
    undecided: bool = True  # see undecided.py
    probing: bool = True
    explicit: bool = True


class SymmetryOnDemand:
    """The symmetry of one question. It is looked for when a search first grows large."""

    def __init__(self, find: Callable[[], Symmetry | None]) -> None:
        self._find, self.is_used = find, False

    @cached_property
    def _found(self) -> Symmetry | None:
        return self._find()

    @property
    def notes(self) -> list[str]:
        if not (self.is_used and self._found):
            return []
        return [f"symmetry: {self._found.description}, so one state of each orbit was searched"]

    def quotient(self, system: SymbolicSystem, runs: RunGraph) -> RunGraph:
        if self._found is None:
            return runs
        from rewrite.temporal.symmetry.quotient import Quotient

        return Quotient(system, runs, self._found, self._use)

    def _use(self) -> None:
        self.is_used = True


class RunSearch:
    """Finds the valuations for which a graph has an accepted run.

    It records them in the first of its `Valuations`. It skips a state if any of its `Valuations`
    has decided all the valuations of that state.
    """

    def __init__(
        self,
        system: SymbolicSystem,
        runs: RunGraph,
        starts: Sequence[SymbolicState],
        valuations: Sequence[Valuations],
        reductions: Reductions,
        acceleration: "Acceleration | None" = None,
        symmetry: SymmetryOnDemand | None = None,
    ) -> None:
        self._system, self._runs, self._starts = system, runs, starts
        self._own, self._all = valuations[0], valuations
        self._reductions, self._acceleration = reductions, acceleration
        self._extrapolation: Extrapolation | None = None
        self._may_extrapolate = reductions.extrapolation
        self._symmetry = symmetry if reductions.symmetry else None  # until it is put to use
        self.unsure = Region()  # Z3 could not tell whether their accepted states have an instance
        self._dropped = 0
        self.depth = 0
        self.is_finished = False
        self._begin()

    @property
    def states(self) -> int:
        return self._dropped + self._graph.kept

    @property
    def doubtful(self) -> Region:
        """Once it has finished, every valuation with a run is accepted, or is one of these."""
        return self.unsure | self._lassos.doubtful

    def kept(self) -> Iterator[SymbolicState]:
        return self._graph.stored()

    def _begin(self) -> None:
        self._has_begun, self._next_check = False, 4  # at this many states
        orders, merges = self._reductions.ordering, self._reductions.merging
        merges &= not self._acceleration  # which follows a state's ancestors
        self._graph = FoldedGraph(self._system, orders=orders, merges=merges)
        self._lassos = Lassos(self._system, self._graph, self._own)
        self._parts = UndecidedParts(self._graph, self._own, is_on=self._reductions.undecided)

    def _begin_again(self) -> None:
        self._dropped = self.states
        self._begin()

    def advance(self) -> SearchNode | None:
        """Do a small piece of work. If that was to expand a state, it is returned."""
        if not self._has_begun:
            self._receive(None, first_successors(self._runs.starts, self._starts))
            self._has_begun = True
            return None
        if (node := self._graph.next_to_expand()) is None:
            self.is_finished = not self._check_cycles(is_last=True)
            return None
        if self._is_settled(node) or not self._expand(node):
            return None
        if self._graph.kept >= self._next_check:
            self._next_check = self._graph.kept * 3 // 2
            self._check_cycles(is_last=False)
        return node

    def open_valuations(self) -> Iterator[Constraint]:
        """Together they hold each valuation that may still be accepted."""
        if not self._has_begun:
            yield from map(self._system.parameters, self._starts)
        elif self.is_finished:
            yield from self.doubtful.pieces
        else:
            yield from self.unsure.pieces
            yield from map(self._graph.valuations_of, self._graph.frontier())
            yield from map(self._graph.valuations_of, self._lassos.cyclic_nodes())

    def _expand(self, node: SearchNode) -> bool:
        """False if the search has to start again instead."""
        if self._symmetry and self.states >= _STATES_BEFORE_SYMMETRY:
            self._runs, self._symmetry = self._symmetry.quotient(self._system, self._runs), None
            if self._extrapolation:
                self._extrapolation.runs = self._runs
        self.depth, extrapolation = node.depth, self._extrapolation_for(node)
        try:
            successors = list(self._runs.successors(node.position))
        except RewriteError as error:
            if isinstance(error, Stopped) or not (extrapolation and extrapolation.is_in_use):
                raise
            # It may be the fault of an instance that no run reaches.
            self._extrapolation, self._may_extrapolate = None, False
            self._begin_again()
            return False
        if extrapolation and not extrapolation.learn(node.position, successors):
            self._begin_again()
            return False
        self._receive(node, successors)
        return True

    def _extrapolation_for(self, node: SearchNode) -> "Extrapolation | None":
        is_due = self._may_extrapolate and self.states > _STATES_BEFORE_EXTRAPOLATING
        if is_due and not (self._extrapolation or node.state.term.ground):
            from rewrite.temporal.extrapolation import Extrapolation

            self._extrapolation = Extrapolation(self._system, self._runs)
        return self._extrapolation

    def _receive(self, parent: SearchNode | None, successors: Iterable[Successor]) -> None:
        graph, depth = self._graph, parent.depth + 1 if parent else 0
        for successor in successors:
            steps, target, accepted = successor
            if accepted:
                self._accept(parent, successor)
            elif self._runs.needs_cycles(target.mode):
                for part in self._parts.for_cycles(steps, target):
                    for node in self._nodes(parent, part.steps, part.target, depth):
                        node.accepting = self._runs.accepting(target)
                        graph.link(node)
            elif not graph.covers(target) and self._parts.covered(steps, target) is None:
                for node in self._nodes(parent, steps, target, depth):
                    self._add(node, is_whole=node.steps is steps)

    def _add(self, node: SearchNode, *, is_whole: bool) -> None:
        graph = self._graph
        if not is_whole and graph.covers(node.position):
            return
        graph.add(node)
        if self._acceleration and self._own.first:  # what it leads to has no path to show
            for state in self._acceleration.repeated(node):
                if not graph.covers(ProductState(state, node.mode)):
                    graph.add(SearchNode(state, node.mode, node.parent, (), node.depth))

    def _nodes(
        self, parent: SearchNode | None, steps: Steps, target: ProductState, depth: int
    ) -> Iterator[SearchNode]:
        state, mode = target
        if not self._extrapolation:
            yield SearchNode(state, mode, parent, steps, depth)
            return
        for split, wide in self._extrapolation.parts(state):
            path = (*steps, *split) if split else steps
            yield SearchNode(SymbolicState(state.term, wide), mode, parent, path, depth)

    def _accept(self, parent: SearchNode | None, last: Successor) -> None:
        valuations = self._system.parameters(end := last.target.state)
        if end.constraint.satisfiable:
            self._own.accept(valuations, partial(finite_path, parent, last))
        else:
            self.unsure |= Region([valuations])

    def _check_cycles(self, *, is_last: bool) -> bool:
        """Whether there is more to do."""
        for node in self._graph.linked.values():
            checkpoint()
            self._is_settled(node)
        return bool(self._graph.linked) and self._lassos.check(is_last=is_last)

    def _is_settled(self, node: SearchNode) -> bool:
        node.settled |= node.parent is not None and node.parent.settled
        for valuations in self._all:
            if not (node.settled or valuations.is_blank):
                node.settled = not valuations.wants(self._graph.valuations_of(node))
        return node.settled
