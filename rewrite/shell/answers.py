"""What commands return. An answer reads as Maude's output, and converts to JSON."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from attrs import evolve, field, frozen

from rewrite.core.outcome import Outcome, Precision
from rewrite.core.terms.term import Substitution, Term
from rewrite.errors import RewriteError
from rewrite.limits import Stop

if TYPE_CHECKING:
    from rewrite.polyhedra.region import Region

CUT_OFF = {
    Stop.SOLUTIONS: "Stopped at the bound on solutions",
    Stop.DEPTH: "Stopped at the depth bound",
    Stop.STATES: "Stopped at the limit on states",
    Stop.TIME: "Stopped at the time limit",
    Stop.INTERRUPT: "Interrupted",
    Stop.MEMORY: "Stopped before memory ran out",
    Stop.NESTING: "Stopped at a limit on nesting",
}
DOUBTS = {
    Precision.UNDER: "the true answer may be larger",
    Precision.OVER: "the true answer may be smaller",
    Precision.UNKNOWN: "the true answer is not known",
}


def named(substitution: Substitution) -> dict[str, Term]:
    """Each value under its variable's name, with the sort only where two share a name."""
    names = Counter(variable.name for variable in substitution)
    return {
        each.name if names[each.name] == 1 else f"{each.name}:{each.sort}": value
        for each, value in substitution.items()
    }


def binding_lines(substitution: Mapping[Any, Term]) -> list[str]:
    lines = [f"{variable} --> {value}" for variable, value in substitution.items()]
    return lines or ["empty substitution"]


@frozen(kw_only=True, repr=False)
class Solution:
    """A match, a state that a search has found, or a result of a strategy."""

    bindings: Mapping[str, Term] = field(factory=dict)
    term: Term | None = None
    state: int | None = None
    constraint: str | None = None  # on the parameters, in SMT-LIB
    _text: str = ""
    _details: Mapping[str, Any] = field(factory=dict)

    def json(self) -> dict[str, Any]:
        fields = {
            "state": self.state,
            "bindings": {name: str(value) for name, value in self.bindings.items()},
            "constraint": self.constraint,
        }
        known = {key: value for key, value in fields.items() if value is not None}
        return {**known, **self._details}

    def __repr__(self) -> str:
        return self._text


@frozen(kw_only=True, repr=False)
class Answer:
    """What one command has to say."""

    term: Term | None = None
    solutions: tuple[Solution, ...] | None = None
    outcome: Outcome | None = None
    warnings: tuple[str, ...] = ()
    picture: Any = None
    region: "Region | None" = None  # the values of the parameters, if it has a `constraint`
    conclusion: str = ""  # the text that follows the solutions
    _details: Mapping[str, Any] = field(factory=dict)
    _echo: str = ""
    _trace: tuple[str, ...] = ()

    def json(self) -> dict[str, Any]:
        fields: dict[str, Any] = {"command": self._echo} if self._echo else {}
        if self.term is not None:
            fields["result"] = str(self.term)
        if self.solutions is not None:
            fields["solutions"] = [solution.json() for solution in self.solutions]
        if outcome := self.outcome:
            fields["stopped"], fields["precision"] = outcome.stopped.value, outcome.precision.value
            fields["states"] = outcome.states
            if outcome.notes:
                fields["notes"] = list(outcome.notes)
        fields.update(self._details)
        if self.conclusion and fields.keys() <= {"command"}:
            fields["text"] = self.conclusion
        if self._trace:
            fields["trace"] = list(self._trace)
        if self.warnings:
            fields["warnings"] = list(self.warnings)
        return fields

    def __repr__(self) -> str:
        opening = "\n".join([self._echo, *self._trace]).strip("\n")
        if self.solutions is None:
            return "\n".join(filter(None, [opening, self.conclusion]))
        return "\n\n".join(filter(None, [opening, *map(str, self.solutions), self.conclusion]))


def answer_with_region(answer: Answer, last_found: "Region") -> Answer:
    """An answer that has a constraint also gets it as a region: the last one that was found."""
    return evolve(answer, region=last_found) if "constraint" in answer._details else answer


def answer_with_details(answer: Answer, **details: Any) -> Answer:
    return evolve(answer, details={**answer._details, **details})


def answer_with_time(answer: Answer, seconds: float) -> Answer:
    text = {"text": answer.conclusion} if answer.json().get("text") else {}
    answer = answer_with_details(answer, seconds=round(seconds, 6), **text)
    return evolve(answer, conclusion=f"{answer.conclusion}\ntime: {seconds:.3f} s".lstrip("\n"))


def note_lines(notes: Iterable[str]) -> list[str]:
    return [f"Note: {note}" for note in notes]


class Listener:
    """Is told what happens while commands run, so that a long one can be watched."""

    wants_commands = True

    def started(self, echo: str) -> None: ...

    def traced(self, text: str) -> None: ...

    def found(self, solution: Solution) -> None: ...

    def answered(self, answer: Answer) -> None: ...

    def commented(self, text: str) -> None: ...

    def progressed(self, states: int, depth: int) -> None: ...

    def working(self, activity: str) -> None:
        """What a long reduction is at. It is called from another thread."""

    def failed(self, error: RewriteError) -> None:
        """Return to go on with the next command."""
        raise error


class Collector(Listener):
    """Keeps the answers, each with all its text."""

    def __init__(self, *, wants_commands: bool = True) -> None:
        self.wants_commands = wants_commands
        self.answers: list[Answer] = []
        self._trace: list[str] = []

    def traced(self, text: str) -> None:
        self._trace.append(text)

    def answered(self, answer: Answer) -> None:
        trace, self._trace = tuple(self._trace), []
        if answer != Answer():  # `load` and `set` have nothing to say
            self.answers.append(evolve(answer, trace=trace))
