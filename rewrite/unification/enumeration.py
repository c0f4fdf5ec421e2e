"""Lazy answers that know how far they have come."""

from collections.abc import Callable, Iterator
from typing import Generic, Self, TypeVar

from rewrite.core.outcome import Outcome, Precision
from rewrite.limits import Stop, Stopped, checkpoint, explained, room

Item = TypeVar("Item")


class Doubt(str):
    """A note that also casts doubt on the items that were found."""


class Enumeration(Generic[Item]):
    """An iterator with an outcome. Out of budget it raises `Stopped`, and can then go on.

    `produce` lists the items, the same ones each time that it is called. It yields None wherever
    it can pause, and a pause there loses no work. Each note is a reason why items may be missing.
    """

    def __init__(
        self, produce: Callable[[], Iterator[Item | None]], notes: tuple[str, ...] = ()
    ) -> None:
        self._produce, self.notes = produce, notes
        self._items: Iterator[Item | None] | None = None
        self._produced = self._delivered = 0
        self._stopped = Stop.SOLUTIONS

    @property
    def outcome(self) -> Outcome:
        is_exact = self._stopped is Stop.EXHAUSTED and not self.notes
        precision = Precision.EXACT if is_exact else Precision.UNDER
        if any(isinstance(note, Doubt) for note in self.notes):
            precision = Precision.UNKNOWN
        return Outcome(self._stopped, precision, self._states(), self.notes)

    def add_doubts(self, notes: tuple[str, ...]) -> None:
        """Take over the first of these notes that is a `Doubt`, unless there is one already."""
        if not any(isinstance(note, Doubt) for note in self.notes):
            self.notes = (*[note for note in notes if isinstance(note, Doubt)][:1], *self.notes)

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Item:
        self._stopped = Stop.SOLUTIONS
        try:
            with room():
                while (item := self._advance()) is None:
                    pass
        except StopIteration:
            self._stopped = self._ending()
            raise
        except (Stopped, RecursionError, MemoryError) as error:
            self._stopped = (stop := explained(error)).reason
            raise stop from None
        return item

    def _advance(self) -> Item | None:
        checkpoint()
        if self._items is None:
            self._items, self._produced = self._produce(), 0
        # A generator that was interrupted looks exhausted, so it is kept only if it gets through.
        items, self._items = self._items, None
        try:
            item = next(items)
        except StopIteration:
            self._items = items
            raise
        self._produced += item is not None
        self._items = items
        if self._produced <= self._delivered:
            return None
        self._delivered = self._produced
        return item

    def _states(self) -> int:
        return self._delivered

    def _ending(self) -> Stop:
        return Stop.EXHAUSTED
