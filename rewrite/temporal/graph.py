"""The graph of symbolic states in which accepted runs are looked for.

A state that a stored one covers is folded into it. That is what makes a search end. Two more
reductions keep the graph small:

- ordering: a state that covers an expanded one goes first, so that its successors cover the waiting
  ones before those are expanded in vain;
- merging: two states with one skeleton become their union, where that is convex.

Where cycles matter, folding makes spurious ones: the way back may start from instances that the
smaller state does not have. So there a covered state is put aside with a link to its cover. States
on a cycle that cannot be decided are unfolded: they no longer cover anything but their equals.

Hypotheses: a state is folded only where the inclusion is proved, and two are merged only where
their union is proved convex. No state on which a cycle has to be decided is merged.
"""

from collections import deque
from collections.abc import Iterator
from itertools import islice
from typing import TypeAlias

from attrs import Factory, define

from rewrite.polyhedra.constraint import Constraint
from rewrite.polyhedra.operations import convex_union
from rewrite.symbolic.folding import StateStore
from rewrite.symbolic.states import SymbolicState, SymbolicStep
from rewrite.symbolic.system import SymbolicSystem
from rewrite.temporal.runs import Mode, ProductState

Steps: TypeAlias = tuple[SymbolicStep, ...]

_URGENT_SHARE = 4  # ever larger states must not keep the others waiting for ever
_MERGE_PARTNERS = 8
_TRIES_FOR_EACH_MERGE = 50


@define(eq=False)
class SearchNode:
    state: SymbolicState  # it may be extrapolated, and so larger than where its steps lead
    mode: Mode | None
    parent: "SearchNode | None"
    steps: Steps  # from the parent, or from a start
    depth: int
    parts: "tuple[SearchNode, ...]" = ()  # if it is their union, and has no parent
    valuations: Constraint | None = None  # remembered by `valuations_of`
    cover: "SearchNode | None" = None
    expanded: bool = False
    settled: bool = False  # the answer is known for all its valuations
    # Only where cycles matter:
    accepting: bool = False
    edges: "list[tuple[Steps, SearchNode]]" = Factory(list)
    smaller: "tuple[SearchNode, ...]" = ()
    unfolded: bool = False

    @property
    def position(self) -> ProductState:
        return ProductState(self.state, self.mode)

    def ancestry(self) -> Iterator["SearchNode"]:
        """This node, its parent, and so on. One of its parts stands in for a merged state."""
        node: SearchNode | None = self
        while node:
            if not node.parts:
                yield node
            node = node.parts[-1] if node.parts else node.parent


class FoldedGraph:
    def __init__(self, system: SymbolicSystem, *, orders: bool, merges: bool) -> None:
        self._system, self._orders = system, orders
        self.kept = 0  # how many were not put aside on arrival
        self.linked: dict[ProductState, SearchNode] = {}
        self._stores: dict[Mode | None, StateStore[SearchNode]] = {}
        self._waiting: deque[SearchNode] = deque()
        self._urgent: deque[SearchNode] = deque()
        self._unfinished: SearchNode | None = None
        self._turns = 0
        self._merge_credit = 4 * _TRIES_FOR_EACH_MERGE * merges

    def valuations_of(self, node: SearchNode) -> Constraint:
        node.valuations = node.valuations or self._system.parameters(node.state)
        return node.valuations

    def covers(self, position: ProductState) -> bool:
        store = self._stores.get(position.mode)
        return store is not None and next(store.covering(position.state), None) is not None

    def add(self, node: SearchNode) -> None:
        """A state that is not covered, and through which no cycle matters."""
        store, is_urgent = self._store(node.mode), False
        dropped: list[SearchNode] = []
        while True:
            for each in store.covered(node.state):
                store.remove(each)
                dropped.append(each)
                is_urgent |= each.expanded
            if not (union := self._merged(node, store)):
                break
            node = union
        store.add(node.state, node)
        (self._urgent if is_urgent and self._orders else self._waiting).append(node)
        self.kept += 1
        for each in dropped:
            each.cover = None if each.expanded else node

    def _merged(self, node: SearchNode, store: StateStore[SearchNode]) -> SearchNode | None:
        """The test can cost more than it gains, so it goes on only while it succeeds at times."""
        for other in islice(store.beside(node.state), _MERGE_PARTNERS * (self._merge_credit > 0)):
            self._merge_credit -= 1
            if union := convex_union(node.state.constraint, other.state.constraint):
                self._merge_credit += _TRIES_FOR_EACH_MERGE
                state, depth = node.state._replace(constraint=union), min(node.depth, other.depth)
                return SearchNode(state, node.mode, None, (), depth, parts=(other, node))
        return None

    def link(self, node: SearchNode) -> None:
        """A state through which cycles matter, so that the edge to it is kept in any case."""
        if (known := self.linked.setdefault(node.position, node)) is node:
            self._place(node)
        if node.parent:
            node.parent.edges.append((node.steps, known))

    def unfold(self, nodes: list[SearchNode]) -> bool:
        """Whether some of them had been put aside, and may now be explored after all."""
        for node in nodes:
            if not (node.unfolded or node.cover):
                self._store(node.mode, literal=True).add(node.state, node)
            node.unfolded = True
        aside = [node for node in nodes if node.cover]
        for node in aside:
            node.cover = None
            self._place(node)
        return bool(aside)

    def _place(self, node: SearchNode) -> None:
        store = self._store(node.mode, literal=True)
        for other in store.covering(node.state):
            if not other.unfolded:
                node.cover = other
                return
            if node.state.constraint.includes(other.state.constraint):  # only written differently
                node.edges, node.expanded = [((), other)], True
                return
            node.unfolded = True
        node.smaller = tuple(store.covered(node.state))
        store.add(node.state, node)
        self._waiting.append(node)
        self.kept += 1
        for each in node.smaller:
            if not (each.unfolded or node.unfolded):
                store.remove(each)
                each.cover = None if each.expanded else node

    def next_to_expand(self) -> SearchNode | None:
        """Asking again says that the successors of the last one have all been added."""
        self._unfinished = None
        while self._urgent or self._waiting:
            self._turns += 1
            is_urgent = self._urgent and (self._turns % _URGENT_SHARE or not self._waiting)
            queue = self._urgent if is_urgent else self._waiting
            node = queue[0]
            while node.cover:  # it takes the turn, or ever larger states could wait for ever
                node = node.cover
            self._unfinished = None if node.expanded else node
            queue.popleft()
            if not node.expanded:
                node.expanded = True
                return node
        return None

    def stored(self) -> Iterator[SymbolicState]:
        """The states that no other covers. With the frontier, they hold all that was reached."""
        return (state for store in self._stores.values() for state in store.states())

    def frontier(self) -> Iterator[SearchNode]:
        """The states whose successors are not all known."""
        yield from filter(None, [self._unfinished])
        yield from (x for x in (*self._urgent, *self._waiting) if not (x.expanded or x.cover))

    def _store(self, mode: Mode | None, *, literal: bool = False) -> StateStore[SearchNode]:
        """A path may pass from a state to its cover only if their slots are the same."""
        if mode not in self._stores:
            self._stores[mode] = StateStore(self._system, literal=literal)
        return self._stores[mode]
