"""Explicit search: breadth first through states without unknowns.

Problem: such a state covers only itself, yet the symbolic search gives it a shape, a constraint,
an index and a node with its steps.

Method: a state is just a term and a watcher, and the search is the core's plain `closure`.

Hypotheses: those of `ground_runs.py`.
"""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TypeAlias

from rewrite.core.closure import closure
from rewrite.core.terms.term import Term
from rewrite.limits import checkpoint, current_budget
from rewrite.polyhedra.constraint import Constraint
from rewrite.polyhedra.region import Region
from rewrite.symbolic.ground import Rewrites
from rewrite.symbolic.states import SymbolicState
from rewrite.temporal.graph import SearchNode
from rewrite.temporal.ground_runs import GroundRuns

_State: TypeAlias = tuple[Term, int]  # a term, and the watcher after it has been read

_BATCH = 128  # states are expanded about this many at a time
_ANCESTORS_SHOWN = 200


class ExplicitSearch:
    """It stands in for a `RunSearch`, until it raises `NotGround`."""

    unsure = doubtful = Region()

    def __init__(self, runs: GroundRuns) -> None:
        self._runs, self._start = runs, runs.start
        self._parents: dict[_State, _State | None] = {}
        self._read: dict[int, set[Term]] = {}  # the terms that each watcher has read
        self._latest: _State | None = None  # the last state whose expansion has begun
        self.expanded = self.depth = 0
        self.is_finished = False
        self._found = closure(self._entered(runs.initial, [(None, runs.start.term)]), self._expand)
        self._end_of_level = self.states

    @property
    def states(self) -> int:
        return len(self._parents)

    def kept(self) -> Iterator[SymbolicState]:
        return (self._start._replace(term=term) for term, _ in self._parents)

    def open_valuations(self) -> Iterable[Constraint]:
        return [] if self.is_finished else [self._runs.system.parameters(self._start)]

    def advance(self) -> SearchNode | None:
        """Expand some states. The last of them is returned, with its ancestors but no steps."""
        enough, limit = self.expanded + _BATCH, current_budget().max_states
        for _ in self._found:
            if self.expanded >= enough or (limit is not None and self.states > limit):
                break
        self.is_finished = self.expanded == self.states
        node = None
        for term in reversed(list(islice(self._way_back(), _ANCESTORS_SHOWN))):
            node = SearchNode(self._start._replace(term=term), None, node, (), 0)
        return node

    def _expand(self, state: _State) -> list[_State]:
        if self._runs.valuations.undecided.is_empty:
            return []
        checkpoint()
        if self.expanded == self._end_of_level:
            self.depth, self._end_of_level = self.depth + 1, self.states
        term, watcher = self._latest = state
        results = self._runs.results(term)
        if self._runs.accepts_at(watcher, term, not results):
            self._runs.accept(set(self._way_back()))
        successors = self._entered(watcher, results)
        self.expanded += 1
        return successors

    def _entered(self, watcher: int, results: Rewrites) -> list[_State]:
        """The states that a watcher enters by reading the results that it has not read yet."""
        read, states = self._read.setdefault(watcher, set()), []
        for _, term in results:
            if term in read:
                continue
            if (targets := self._runs.read(watcher, term)) is None:
                self._runs.accept({*self._way_back(), term})
            for target in targets or ():
                states.append(state := (term, target))
                self._parents.setdefault(state, self._latest)
            read.add(term)
        return states

    def _way_back(self) -> Iterator[Term]:
        """The terms from the latest state to the start."""
        state = self._latest
        while state:
            yield state[0]
            state = self._parents[state]
