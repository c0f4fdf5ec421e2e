"""Taking solutions from a search, some now and more on `continue`, and saying how it ended."""

from collections.abc import Callable
from typing import Generic, Protocol, TypeVar

from attrs import evolve

from rewrite.core.outcome import Outcome, Precision
from rewrite.limits import Stop, Stopped, current_budget
from rewrite.shell.answers import CUT_OFF, DOUBTS, Answer, Listener, Solution, note_lines

Found = TypeVar("Found")
Yielded = TypeVar("Yielded", covariant=True)

_RESUMABLE = (Stop.TIME, Stop.INTERRUPT)
_INEXACT_INSIDE = "the answer rests on an analysis, such as modelCheck, that was not exact"


class Resumable(Protocol[Yielded]):
    @property
    def outcome(self) -> Outcome: ...

    def __next__(self) -> Yielded: ...


class Solutions(Generic[Found]):
    """`describe` is given each find and its number.

    A command may have its own `endings` for a source that is exhausted: after no find, and some.
    """

    def __init__(
        self,
        source: Resumable[Found],
        describe: Callable[[Found, int], Solution],
        noun: str = "solution",
        endings: tuple[str, str] | None = None,
        *,
        shows_states: bool = False,
    ) -> None:
        self._source, self._describe = source, describe
        self._noun, self._endings, self._shows_states = noun, endings, shows_states
        self._count = 0
        self._undelivered: list[Found] = []  # an interruption must not lose it
        self._doubts: dict[str, None] = {}  # from analyses that its equations and conditions ran

    def take(self, listener: Listener, limit: int | None) -> Answer:
        solutions: list[Solution] = []
        try:
            while len(solutions) != limit:
                self._undelivered = self._undelivered or [next(self._source)]
                solutions.append(self._describe(self._undelivered[0], self._count + 1))
                self._count, self._undelivered = self._count + 1, []
                listener.found(solutions[-1])
            outcome = self._cut_off(Stop.SOLUTIONS)
        except StopIteration:
            outcome = self._source.outcome
        except Stopped as stop:
            outcome = self._cut_off(stop.reason)
        outcome = self._with_doubts(outcome)
        return Answer(
            solutions=tuple(solutions),
            outcome=outcome,
            conclusion="\n".join(filter(None, self._conclusion(outcome))),
            details={"verdict": self._verdict(outcome)},
        )

    def _cut_off(self, reason: Stop) -> Outcome:
        outcome = self._source.outcome
        return evolve(outcome, stopped=reason, precision=outcome.precision & Precision.UNDER)

    def _with_doubts(self, outcome: Outcome) -> Outcome:
        for inner in (report.outcome for report in current_budget().reports):
            if inner.precision is not Precision.EXACT:
                self._doubts |= dict.fromkeys([_INEXACT_INSIDE, *inner.notes])
        if not self._doubts:
            return outcome
        return evolve(outcome, precision=Precision.UNKNOWN, notes=(*outcome.notes, *self._doubts))

    def _verdict(self, outcome: Outcome) -> bool | None:
        sure = Precision.UNDER if self._count else Precision.OVER
        return bool(self._count) if outcome.precision in (Precision.EXACT, sure) else None

    def _conclusion(self, outcome: Outcome) -> list[str]:
        notes = note_lines(outcome.notes)
        if outcome.stopped is Stop.SOLUTIONS:
            return notes
        if outcome.stopped is not Stop.EXHAUSTED:
            more = "more" if self._count else f"a {self._noun}"
            ending = f"{CUT_OFF[outcome.stopped]}: there may be {more}."
            if outcome.stopped in _RESUMABLE:
                ending += " `continue .` goes on."
        elif self._endings:
            ending = self._endings[bool(self._count)]
        elif outcome.precision is Precision.EXACT:
            ending = "No more solutions." if self._count else "No solution."
        else:
            ending = f"The search has ended, but {DOUBTS[outcome.precision]}."
        return [ending, *notes, *([f"states: {outcome.states}"] if self._shows_states else [])]
