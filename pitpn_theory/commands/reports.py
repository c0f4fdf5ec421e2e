"""A command's result as a term, and as the report that the shell prints and turns into JSON."""

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from attrs import evolve

from pitpn_theory.commands.analysis import Analysis
from pitpn_theory.term_parts import build, joined, name_of, read_marking
from rewrite import Literal, Outcome, Precision, Report, Term, current_budget, translate
from rewrite.symbolic import Region

if TYPE_CHECKING:
    from rewrite.temporal import Synthesis, Witness


class Found(NamedTuple):
    marking: Term
    region: Region

    def json(self) -> dict[str, Any]:
        counts = read_marking(self.marking).items()
        marking = {place: n.value if isinstance(n, Literal) else str(n) for place, n in counts}
        return {"marking": marking, "constraint": self.region.smtlib()}


def listed(analysis: Analysis, found: Sequence[Found], outcome: Outcome, **details: Any) -> Term:
    """A list of `MARKING when CONSTRAINT`."""
    union = Region([piece for each in found for piece in each.region.pieces])
    verdict = union.satisfiable
    if outcome.precision not in (Precision.EXACT, Precision.UNDER if verdict else Precision.OVER):
        verdict = None
    details = {"solutions": [each.json() for each in found], **details}
    details |= {"constraint": union.smtlib(), "verdict": verdict}
    report(analysis.problem.notes, outcome, details, union)
    caller = analysis.problem.call.caller
    pairs = [(translate(x.marking, caller.signature), _formula(analysis, x.region)) for x in found]
    results = [build(caller, "_when_", *pair, sort="Result") for pair in pairs]
    return joined(caller, "__", results, "LResult")


def synthesized(analysis: Analysis, answer: "Synthesis") -> Term:
    details = {key: value for key, value in answer.json().items() if key != "notes"}
    report(analysis.problem.notes, answer.outcome, details, answer.region, answer)
    return _formula(analysis, answer.region)


def report(notes: tuple[str, ...], outcome: Outcome, *rest: Any) -> None:
    current_budget().reports.append(Report(evolve(outcome, notes=notes + outcome.notes), *rest))


def _formula(analysis: Analysis, region: Region) -> Term:
    caller = analysis.problem.call.caller
    return caller.reduce(translate(analysis.system.formula(region), caller.signature))


def by_transitions(witness: "Witness") -> "Witness":
    """The same run with the labels of transitions, and without the steps of other rules."""
    run, delay = [], Fraction(0)
    for firing, step in zip(witness.run, witness.firings(), strict=True):
        labels = [name_of(value) for each, value in step.substitution.items() if each.name == "L"]
        delay += firing.delay
        if firing.transition == "applyTransition" and labels:
            run.append(firing._replace(delay=delay, transition=labels[0]))
            delay = Fraction(0)
    return evolve(witness, run=tuple(run), wait=delay + witness.wait)
