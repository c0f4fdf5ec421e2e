"""The quotient of a graph of runs: each successor is renamed to the representative of its orbit.

Hypotheses: those of `Symmetry`, which whoever builds one has checked. A state and its renaming then
have accepted runs for the same valuations. So any choice of representatives is sound, and a poor
one only leaves more states.

That holds for endless runs too: undoing the renamings of a path gives a real path with the same
modes and delays, and each real path is such a one. It would not hold under fairness, since a
renaming changes which rule a step counts for.

The renaming is a step of its own, with an assignment to the slots. So extrapolation learns from it,
and a witness follows it, as with any other step.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import permutations

from rewrite.core.terms.term import Term
from rewrite.polyhedra.constraint import Constraint
from rewrite.polyhedra.linear import Linear
from rewrite.polyhedra.rows import Row
from rewrite.polyhedra.unknowns import Unknown
from rewrite.symbolic.renaming import Renaming, Symmetry
from rewrite.symbolic.states import SymbolicState
from rewrite.symbolic.system import SymbolicSystem
from rewrite.temporal.relations import Trail
from rewrite.temporal.runs import ProductState, RunGraph, Successor

_Ranks = tuple[tuple[Unknown, int], ...]

_MAX_REMEMBERED = 1 << 15


class Quotient:
    """The `RunGraph` `runs` with renamings. It calls `on_use` when it has renamed a state."""

    def __init__(
        self, system: SymbolicSystem, runs: RunGraph, symmetry: Symmetry, on_use: Callable[[], None]
    ) -> None:
        self._system, self._runs, self._symmetry, self._on_use = system, runs, symmetry, on_use
        self.recast, self.timers = runs.recast, runs.timers
        self.needs_cycles, self.accepting = runs.needs_cycles, runs.accepting
        self._like_slots = lru_cache(_MAX_REMEMBERED)(self._like_slots_in)
        self._representative = lru_cache(_MAX_REMEMBERED)(self._representative_of)
        self._ranks = lru_cache(_MAX_REMEMBERED)(_ranks)

    def starts(self, state: SymbolicState) -> Iterator[Successor]:
        return self._renamed(self._runs.starts(state))

    def successors(self, source: ProductState) -> Iterator[Successor]:
        return self._renamed(self._runs.successors(source))

    def _renamed(self, successors: Iterable[Successor]) -> Iterator[Successor]:
        for successor in successors:
            steps, (state, mode), accepted = successor
            if accepted:
                yield successor
                continue
            classes = () if state.term.ground else self._like_slots(state.term)
            ranks = self._ranks(classes, state.constraint) if classes else ()
            term, renaming = self._representative(state.term, ranks)
            if term is state.term:
                yield successor
                continue
            self._on_use()
            for trail in Trail(steps, state).then(self._system.renamed(state, term, renaming)):
                yield from self.recast(trail, mode)  # a mode may speak of slots by their order

    def _like_slots_in(self, skeleton: Term) -> tuple[tuple[Unknown, ...], ...]:
        return tuple([tuple(each) for each in self._symmetry.like_slots(skeleton) if each[1:]])

    def _representative_of(self, skeleton: Term, ranks: _Ranks) -> tuple[Term, Renaming]:
        symmetry = self._symmetry
        permutation = symmetry.canonical(skeleton, dict(ranks))
        return symmetry.permuted(permutation, skeleton), Renaming(symmetry, permutation)


def _ranks(classes: Sequence[Sequence[Unknown]], constraint: Constraint) -> _Ranks:
    """For each slot: how many of its class are proved at most as large, minus at least as large."""
    ranks = {slot: 0 for slots in classes for slot in slots}
    for slots in classes:
        for low, high in permutations([x for x in slots if x in constraint.unknowns], 2):
            if constraint.plainly_entails(_at_most(low, high)):
                ranks[high] += 1
                ranks[low] -= 1
    return tuple(ranks.items())


@lru_cache(_MAX_REMEMBERED)
def _at_most(low: Unknown, high: Unknown) -> Row:
    return (Linear.of(high) - Linear.of(low)).row()
