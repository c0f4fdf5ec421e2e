"""Breadth-first search, as a lazy iterator that knows why it stopped and can go on."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import Generic, NamedTuple, Self, TypeVar

from rewrite.core.graph import Label, State, StateGraph
from rewrite.core.outcome import Outcome, Precision
from rewrite.errors import RewriteError
from rewrite.limits import Stop, Stopped, explained, nested_items, room

Answer = TypeVar("Answer")

ARROWS = ("=>1", "=>+", "=>*", "=>!")


class SearchResult(NamedTuple, Generic[Answer]):
    state: int
    answer: Answer


class Search(Generic[State, Label, Answer]):
    """Yields the answers that `goal` gives for the states that the arrow reaches.

    The arrow says how many steps lead to a state: one (`=>1`), one or more (`=>+`), any number
    (`=>*`), or any number after which no step is left (`=>!`).

    When the budget runs out the iteration ends, and `outcome` says so. Iterating again resumes.
    A state for which `skip` is true when its turn comes is not expanded.
    """

    def __init__(
        self,
        graph: StateGraph[State, Label],
        goal: Callable[[State], Iterable[Answer]],
        arrow: str = "=>*",
        max_depth: int | None = None,
        skip: Callable[[int], bool] | None = None,
    ) -> None:
        if arrow not in ARROWS:
            raise RewriteError(f"there is no arrow {arrow}", hint=f"use one of {' '.join(ARROWS)}")
        self.graph = graph
        self.arrow = arrow
        self._goal, self._max_depth, self._skip = goal, max_depth, skip
        self._stopped = Stop.SOLUTIONS
        self._notes: tuple[str, ...] = ()
        self._cut_by_depth = False
        # The progress is kept here, not in the generator, which an interruption destroys.
        self._expanded = 0  # states are numbered as they are found, so the later ones are the queue
        self._tested: set[int] = set()
        self._delivered: dict[int, int] = {}  # answers so far, of the state being tested
        self._solutions: Iterator[SearchResult[Answer]] | None = None

    @property
    def outcome(self) -> Outcome:
        exact = self._stopped is Stop.EXHAUSTED
        precision = Precision.EXACT if exact else Precision.UNDER
        return Outcome(self._stopped, precision, len(self.graph), self._notes)

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> SearchResult[Answer]:
        solutions, self._solutions = self._solutions or self._run(), None
        self._stopped, self._notes = Stop.SOLUTIONS, ()
        try:
            with room():
                solution = next(solutions)
        except StopIteration:
            self._stopped = Stop.DEPTH if self._cut_by_depth else Stop.EXHAUSTED
            raise
        except (Stopped, RecursionError, MemoryError) as error:
            self._stopped = (stop := explained(error)).reason
            self._notes = stop.notes
            raise StopIteration from None
        self._solutions = solutions
        return solution

    def answers(self, what: str) -> Iterator[Answer]:
        """For a search inside another computation, which must stop if this one is cut off.

        `what` names such searches in the message for too deep a nesting.
        """
        yield from (each.answer for each in nested_items(what, iter, self))
        if self._stopped is not Stop.EXHAUSTED:
            raise Stopped(self._stopped)

    def _run(self) -> Iterator[SearchResult[Answer]]:
        """Test each candidate once. After an interruption, leave out the answers already given."""
        for number in self._candidates():
            if number not in self._tested:
                delivered = self._delivered.get(number, 0)
                for answer in islice(self._goal(self.graph.states[number]), delivered, None):
                    delivered = self._delivered[number] = delivered + 1
                    yield SearchResult(number, answer)
                self._tested.add(number)

    def _candidates(self) -> Iterator[int]:
        """The search itself: expand each state in turn, and yield those that the arrow reaches."""
        graph, wants_final = self.graph, self.arrow == "=>!"
        if self.arrow == "=>*":
            yield 0
        while self._expanded < (1 if self.arrow == "=>1" else len(graph)):
            number = self._expanded
            if self._skip and self._skip(number):
                is_final = False
            elif self._max_depth is not None and graph.depths[number] >= self._max_depth:
                is_final = self._is_final_at_bound(number)
            else:
                is_final = True
                for target in graph.explore(number):
                    is_final = False
                    if not wants_final:
                        yield target
            if is_final and wants_final:
                yield number
            self._expanded += 1

    def _is_final_at_bound(self, number: int) -> bool:
        """Whether a state at the depth bound is final. If it has a new successor, we note that."""
        is_final = True
        if self._cut_by_depth and self.arrow != "=>!":
            return False
        for _, state in self.graph.successors(self.graph.states[number]):
            is_final = False
            known = self.graph.store.find(state)
            hides_start = known == 0 and self.arrow != "=>!" and 0 not in self._tested
            if self._cut_by_depth or known is None or hides_start:
                self._cut_by_depth = True
                break
        return is_final
