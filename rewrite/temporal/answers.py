"""The answer to a question: a region of valuations, how far it can be trusted, and the evidence."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import reduce
from operator import and_
from typing import TYPE_CHECKING, Any, NamedTuple

from attrs import evolve, frozen

from rewrite.core.outcome import Outcome, Precision
from rewrite.core.statements import Goal
from rewrite.core.terms.term import Term
from rewrite.limits import Stop, showing
from rewrite.polyhedra.formulas import Formula
from rewrite.polyhedra.functions import bounds_for_some_functions
from rewrite.polyhedra.linear import functions_in
from rewrite.polyhedra.region import Region
from rewrite.released import alias_synthesis
from rewrite.temporal.witnesses import Witness

if TYPE_CHECKING:
    from rewrite.temporal.optimum import Optimum

_STOPS = {
    Stop.SOLUTIONS: "at the first witness",
    Stop.DEPTH: "at the limit on depth",
    Stop.STATES: "at the limit on states",
    Stop.TIME: "at the time limit",
    Stop.INTERRUPT: "by an interruption",
    Stop.MEMORY: "before memory ran out",
    Stop.NESTING: "at a limit on nesting",
}
_PRECISIONS = {
    Precision.EXACT: "exact",
    Precision.UNDER: "under-approximation",
    Precision.OVER: "over-approximation",
    Precision.UNKNOWN: "approximation",
}


def summary(outcome: Outcome) -> str:
    """In one line, such as `exact, 12 states`."""
    text = (
        f"{_PRECISIONS[outcome.precision]}, {outcome.states:,} state{'s' * (outcome.states != 1)}"
    )
    return f"{text}, stopped {_STOPS[outcome.stopped]}" if outcome.stopped in _STOPS else text


class Findings(NamedTuple):
    """What a search has found out about the allowed valuations.

    A valuation without a run stays undecided unless that is proved, with no rule skipped.
    """

    accepted: Region  # each has a run of the kind that was looked for
    others: Region  # all the rest
    undecided: Region  # those of the rest that may have such a run

    def giving_up(self, valuations: Region) -> "Findings":
        """With some more valuations, which were not searched to the end."""
        if valuations.is_empty:
            return self
        left = valuations - self.accepted
        return Findings(self.accepted, self.others | left, (self.undecided | left).merged())

    def without_functions(self, allowed: Region) -> "Findings":
        """A valuation has a run if it has one for some meaning of the uninterpreted functions."""
        if not any(functions_in(*piece.rows) for region in self for piece in region.pieces):
            return self
        surely, perhaps = bounds_for_some_functions(self.accepted)
        _, unsearched = bounds_for_some_functions(self.undecided)
        undecided = ((perhaps | unsearched) & allowed) - surely
        return Findings(surely, allowed - surely, undecided.merged())


def summed_up(
    findings: Findings, is_universal: bool, runs_are_real: bool
) -> tuple[Region, Region, Precision]:
    """The `region`, `undecided` and `precision` of the answer of a search.

    The answer is exact if no valuation is undecided, and each accepted one has a real run. The runs
    are real unless some symbolic steps may stand for no concrete ones. A run makes the answer to a
    universal question no, and to any other yes.
    """
    accepted, others, undecided = findings
    may_miss_runs = not undecided.is_empty
    may_invent_runs = not (runs_are_real or accepted.is_empty)
    precision = Precision.UNDER if may_miss_runs else Precision.EXACT
    if may_invent_runs:
        undecided, precision = undecided | accepted, precision & Precision.OVER
    if is_universal:
        return others, undecided, precision.negated()
    return accepted, undecided, precision


class Claim(NamedTuple):
    """A question of reachability, put in the core's terms so that it can check the answer."""

    solver: str
    start: Term | None = None
    goal: Goal | Callable[[Term], Formula] | None = None  # or the instances that meet it
    given: Term | Region | None = None  # the allowed valuations, unless the start tells them
    obstacle: str = ""  # if there is no goal: why this question cannot be checked


class Certificate(NamedTuple):
    holds: bool | None  # None if there was no check. One that fails is an error
    text: str  # what was checked, or why nothing was
    obligations: tuple[str, ...] = ()  # in SMT-LIB

    def __str__(self) -> str:
        return f"{'' if self.holds else 'not '}certified: {self.text}"


def certificate_script(answers: Iterable["Synthesis"]) -> str:
    """The obligations of the certificates of some answers, as one script in SMT-LIB 2."""
    from rewrite.core.solver import LOGIC

    parts = [f"; Every check-sat below must answer unsat.\n{LOGIC}"]
    for number, each in enumerate(filter(None, [x.certificate for x in answers]), 1):
        parts += [f"; Answer {number} is {' '.join(str(each).split())}", *each.obligations]
    return "\n\n".join(parts) + "\n"


@frozen
class Synthesis:
    """The truth differs from `region` only within `undecided`, and as `precision` says."""

    region: Region  # the valuations for which the answer is yes
    allowed: Region  # those that the question is about
    undecided: Region
    outcome: Outcome
    witness: Witness | None = None
    loop: int | None = None  # the `steps` of the witness from here on can be repeated for ever
    invariants: tuple[Any, ...] = ()  # each proves that some valuations have no run
    certificate: Certificate | None = None  # if one was asked for
    optimum: "Optimum | None" = None  # likewise

    @property
    def rest(self) -> Region:
        return self.allowed - self.region

    @property
    def precision(self) -> Precision:
        return self.outcome.precision

    @property
    def stopped(self) -> Stop:
        return self.outcome.stopped

    @property
    def states(self) -> int:
        return self.outcome.states

    @property
    def notes(self) -> tuple[str, ...]:
        return self.outcome.notes

    @property
    def parameters(self) -> list[str]:
        regions = self.allowed, self.region, self.undecided
        return sorted({name for region in regions for name in region.parameters})

    @property
    def verdict(self) -> bool | None:
        """Whether the answer is yes for some allowed valuation. None if that is not known."""
        if (self.region - self.undecided).satisfiable:
            return True
        return False if self.region.is_empty and self.undecided.is_empty else None

    @staticmethod
    def unknown(
        allowed: Region, stopped: Stop, notes: tuple[str, ...] = (), *, is_universal: bool
    ) -> "Synthesis":
        """What is known before any search."""
        region, precision = (
            (allowed, Precision.OVER) if is_universal else (Region(), Precision.UNDER)
        )
        return Synthesis(region, allowed, allowed, Outcome(stopped, precision, 0, notes))

    @staticmethod
    def joined(answers: Sequence["Synthesis"]) -> "Synthesis":
        """The answer to one question, from those for disjoint sets of valuations."""

        def union(regions: list[Region]) -> Region:
            return Region([piece for region in regions for piece in region.pieces]).merged()

        stops = [each.stopped for each in answers if each.stopped is not Stop.EXHAUSTED]
        outcome = Outcome(
            min(stops, key=lambda stop: stop is Stop.SOLUTIONS, default=Stop.EXHAUSTED),
            reduce(and_, [each.precision for each in answers], Precision.EXACT),
            sum(each.states for each in answers),
            tuple(dict.fromkeys(note for each in answers for note in each.notes)),
        )
        certificates = [each.certificate for each in answers]
        optima = [each.optimum for each in answers if each.optimum]
        optimum = optima[0].joined(optima) if optima else None
        best = [x for x in answers if x.optimum and optimum and x.optimum.found == optimum.found]
        return evolve(
            next((each for each in (*best, *answers) if each.witness), answers[0]),
            optimum=optimum,
            region=union([each.region for each in answers]),
            allowed=union([each.allowed for each in answers]),
            undecided=union([each.undecided for each in answers]),
            outcome=outcome,
            invariants=tuple([x for each in answers for x in each.invariants]),
            certificate=_joined(certificates) if any(certificates) else None,
        )

    @showing()
    def json(self) -> dict[str, Any]:
        proof = self.certificate
        return {
            "constraint": self.region.smtlib(),
            "verdict": self.verdict,
            "precision": str(self.precision),
            "stopped": str(self.stopped),
            "states": self.states,
            "undecided": self.undecided.smtlib(),
            "notes": list(self.notes),
            **(self.optimum.json() if self.optimum else {}),
            **({"witness": self.witness.json()} if self.witness else {}),
            **({"invariant": [x.json() for x in self.invariants]} if self.invariants else {}),
            **({"certified": proof.holds, "certificate": proof.text} if proof else {}),
        }

    @showing()
    def __str__(self) -> str:
        notes = [f"note: {note}" for note in self.notes]
        evidence = [str(each) for each in (self.certificate, self.witness) if each]
        optimum = [str(self.optimum)] if self.optimum else []
        return "\n".join([*optimum, *self._truth(), summary(self.outcome), *notes, *evidence])

    def _truth(self) -> Iterator[str]:
        certain = self.region - self.undecided
        if not self.parameters:
            yield {True: "true", False: "false", None: "unknown"}[self.verdict]
        elif self.undecided.is_empty and certain.is_empty:
            yield f"false for all allowed values: {self.allowed}"
        elif self.allowed <= certain:
            yield f"true for all allowed values: {self.allowed}"
        else:
            if not certain.is_empty:
                yield f"true for: {certain}"
            if not self.undecided.is_empty:
                yield f"unknown for: {self.undecided}"
                if not (refuted := self.rest - self.undecided).is_empty:
                    yield f"false for: {refuted}"


def _joined(certificates: Sequence[Certificate | None]) -> Certificate:
    """That of an answer, from those of its cells."""
    for each in certificates:
        if not (each and each.holds):
            return each or Certificate(None, "a cell was not answered")
    checked = [each for each in certificates if each]
    text = "; ".join(dict.fromkeys(each.text for each in checked))
    return Certificate(True, text, tuple(x for each in checked for x in each.obligations))


alias_synthesis(Synthesis)
