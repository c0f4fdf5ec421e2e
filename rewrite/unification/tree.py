"""The states of a search by narrowing, and the store that folds them."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeAlias

from rewrite.core.graph import StateGraph
from rewrite.core.terms.term import Substitution, Term
from rewrite.unification.narrowing import NarrowingStep


class NarrowingState(NamedTuple):
    term: Term
    substitution: Substitution  # accumulated, for the variables of the start
    start: Term
    depth: int
    parent: int  # the number of the state before it, or -1 for a root
    branch: int  # which step of the parent led to it, or which root it is


Subsumption: TypeAlias = Callable[[NarrowingState, NarrowingState], bool]


class Folding:
    """The store of a narrowing tree. Without `is_subsumed`, it keeps each state that comes.

    A state is dropped if a live one subsumes it. Otherwise it supersedes those that it subsumes,
    which are then no longer live.
    """

    def __init__(
        self, is_subsumed: Subsumption | None, *, folds_into_roots: bool, is_bounded: bool
    ) -> None:
        self._is_subsumed = is_subsumed
        self._folds_into_roots, self._is_bounded = folds_into_roots, is_bounded
        self.live: dict[int, NarrowingState] = {}
        self._numbers: dict[tuple[int, int], int] = {}  # by parent and branch

    def number(self, state: NarrowingState) -> int:
        return self._numbers[state.parent, state.branch]

    def find(self, new: NarrowingState, /) -> int | None:
        # After an interruption, the steps of the last state come a second time.
        known = self._numbers.get((new.parent, new.branch))
        if known is not None or not self._is_subsumed:
            return known
        for number, old in self.live.items():
            if (old.depth or self._folds_into_roots) and self._is_subsumed(new, old):
                return number
        return None

    def add(self, new: NarrowingState, number: int, /) -> None:
        self.live[number], self._numbers[new.parent, new.branch] = new, number
        if not self._is_subsumed:
            return
        for earlier, old in list(self.live.items())[:-1]:
            # Under a depth bound, a state that is nearer to the start still sees further.
            if (old.depth == new.depth or not self._is_bounded) and self._is_subsumed(old, new):
                del self.live[earlier]


class NarrowingTree(StateGraph[NarrowingState, NarrowingStep]):
    """It may have several roots. A folded step leads to the state that subsumes its result."""

    def __init__(
        self,
        roots: Sequence[NarrowingState],
        successors: Callable[[NarrowingState], Iterable[tuple[NarrowingStep, NarrowingState]]],
        store: Folding,
    ) -> None:
        super().__init__(roots[0], successors, store)
        for number, root in enumerate(roots[1:], 1):
            self.states.append(root)
            self.depths.append(0)
            self.parents.append(None)
            store.add(root, number)

    def path(self, number: int) -> list[tuple[NarrowingStep | None, int]]:
        _, *steps = super().path(number)
        return [(None, self.states[steps[0][1]].parent if steps else number), *steps]
