"""Optima: the least or greatest value of an expression for which the answer is yes.

Method: an expression in the parameters is optimized over the region of the answer. A cost or the
time gets one more parameter, `BOUND`, and the question becomes whether the goal can be reached
within that bound. The optimum is then a side of the region, and the bound is projected away.

`costs.py` puts the bound on a goal, and `deadlines.py` on a formula. If every run must satisfy the
formula, the time of a valuation is that of its slowest runs. `pruning.py` ends the search early.
"""

from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from attrs import evolve, frozen

from rewrite.core.outcome import Outcome, Precision
from rewrite.limits import Stop, Stopped, room, showing
from rewrite.polyhedra.constraint import Constraint
from rewrite.polyhedra.formulas import all_of, compare
from rewrite.polyhedra.linear import Linear
from rewrite.polyhedra.optimization import (
    NEAR,
    OF_NOTHING,
    UNBOUNDED,
    Infimum,
    best_point,
    least,
    value_at,
)
from rewrite.polyhedra.region import Region
from rewrite.polyhedra.rows import Number
from rewrite.polyhedra.unknowns import BOOLEAN, Unknown, is_parameter, name_of
from rewrite.temporal.answers import Certificate, Synthesis
from rewrite.temporal.deadlines import BOUND, require_waiting, with_time_bound
from rewrite.temporal.optimum import Optimum
from rewrite.temporal.synthesis import Question
from rewrite.temporal.valuations import HIDDEN

_NO_CERTIFICATE = Certificate(None, "the optimum of a cost or of the time has no certificate")
_GIVEN_UP = "the unknown values cannot beat the optimum, so they were not searched to the end"
_NOT_LINEAR = "the region is not linear, so its optimum is not known"


class Aim(NamedTuple):
    """What is to be optimized."""

    text: str
    is_maximum: bool
    form: Linear | None = None  # in the parameters, or `BOUND` for a cost. None is the time

    @property
    def minimized(self) -> Linear:
        return (self.form or BOUND) * (-1 if self.is_maximum else 1)

    def unknown(self) -> Optimum:
        return Optimum(self.text, self.is_maximum)


@frozen
class Optimization:
    """A question with an aim. It is answered as a `Question` is."""

    question: Question
    aim: Aim
    hint: str = ""  # a note, for a search that is cut off

    def __attrs_post_init__(self) -> None:
        if self.aim.form is None:
            require_waiting(self.question)

    @property
    def allowed(self) -> Region:
        return self.question.allowed

    @property
    def is_universal(self) -> bool:
        return self.question.is_universal

    def answer(self, *, first: bool = False) -> Synthesis:
        question, aim = self.question, self.aim
        if aim.form not in (None, BOUND):
            return _explained(_optimized(question, aim, first), self.hint, self.is_universal)
        unchecked = evolve(question, claim=None)
        if aim.form is None and question.is_universal:
            answer = _slowest(unchecked, aim, first)
        else:
            bounded = unchecked if aim.form else with_time_bound(unchecked, aim.is_maximum)
            allowed = self.allowed  # now, since the search may use up the budget
            answer = _without_bound(_optimized(bounded, aim, first), allowed)
        answer = evolve(answer, certificate=question.claim and _NO_CERTIFICATE)
        return _explained(answer, self.hint, self.is_universal)


def _optimized(question: Question, aim: Aim, first: bool) -> Synthesis:
    """The answer with its optimum, and with a witness near that if there is time to find one."""
    form, question = aim.minimized, evolve(question, minimized=aim.minimized)
    answer, optimum = question.answer(first=first), aim.unknown()
    with room(), suppress(Stopped):
        with showing():
            optimum = _optimum(answer, aim)
        if not first and optimum.found and optimum.found.is_finite:
            answer = _with_near_witness(question, answer, optimum.found)
    witness = answer.witness
    if witness and not question.is_universal and _is_near(witness.parameters, form, optimum.found):
        numbers = {x: n for x, n in witness.parameters.items() if x not in witness.flags}
        optimum = evolve(optimum, parameters=numbers)
    if witness and witness.path:
        path = evolve(witness.path, parameters=_visible(witness.parameters))
        witness = evolve(witness, parameters=path.parameters, path=path)
    optimum = evolve(optimum, parameters=_visible(optimum.parameters))
    notes = tuple([each for each in answer.notes if name_of(HIDDEN) not in each])
    outcome = evolve(answer.outcome, notes=notes)
    return evolve(answer, witness=witness, optimum=optimum, outcome=outcome)


def _visible(parameters: dict[str, Fraction]) -> dict[str, Fraction]:
    return {name: value for name, value in parameters.items() if name != name_of(HIDDEN)}


def _optimum(answer: Synthesis, aim: Aim) -> Optimum:
    certain, form = answer.region - answer.undecided, aim.minimized
    undecided = answer.undecided
    if aim.form is None:
        certain, undecided = (x & Region.of(compare(BOUND, ">=", 0)) for x in (certain, undecided))
    found, bound = least(certain, form)
    bound = min(bound, least(undecided, form).bound)
    values = _parameters(best_point(certain, form) if found.is_finite else None)
    return Optimum(
        aim.text,
        aim.is_maximum,
        None if found == OF_NOTHING else found,
        None if bound == OF_NOTHING else bound,
        {name_of(x): Fraction(values[x]) for x in sorted(values, key=name_of)},
    )


def _parameters(point: dict[Unknown, Number] | None) -> dict[Unknown, Number]:
    return {x: value for x, value in (point or {}).items() if is_parameter(x) and x[0] != BOOLEAN}


def _is_near(parameters: dict[str, Fraction], form: Linear, found: Infimum | None) -> bool:
    if found is None or any(name_of(x) not in parameters for x, _ in form.terms):
        return False
    value = value_at(form, {x: parameters[name_of(x)] for x, _ in form.terms})
    return found.value <= value <= found.value + NEAR * found.is_open


def _with_near_witness(question: Question, answer: Synthesis, found: Infimum) -> Synthesis:
    """If every run is asked about, it is a counterexample for values just beyond the optimum."""
    form = question.minimized
    assert form
    if question.is_universal:
        better = Region(filter(None, [Constraint.of([found.beaten_by(form)])]))
        point = best_point((answer.rest - answer.undecided) & better, -form)
    elif answer.witness and _is_near(answer.witness.parameters, form, found):
        return answer
    else:
        point = best_point(answer.region - answer.undecided, form)
    if point is None:
        return answer
    near, _ = question.within(_region_at(_parameters(point))).searched(first=True)
    return evolve(answer, witness=near.witness, loop=near.loop) if near.witness else answer


def _region_at(values: dict[Unknown, Number]) -> Region:
    return Region.of(all_of(compare(Linear.of(x), "=", value) for x, value in values.items()))


def _without_bound(answer: Synthesis, allowed: Region) -> Synthesis:
    """The answer to the question as it was asked: it is yes if it is for some bound."""

    def projection(region: Region) -> Region:
        return region.projected({*region.parameters} - {name_of(HIDDEN)})

    try:
        with room(), showing():
            region = projection(answer.region).merged()
            certain = projection(answer.region - answer.undecided)
            undecided = (projection(answer.undecided) - certain).merged()
    except Stopped as stop:
        unknown = Synthesis.unknown(allowed, stop.reason, answer.notes, is_universal=False)
        return evolve(unknown, optimum=answer.optimum, witness=answer.witness, loop=answer.loop)
    # A valuation that is sure for one bound is decided, whatever is open for its other bounds.
    precision = Precision.EXACT if undecided.is_empty else answer.precision
    outcome = evolve(answer.outcome, precision=precision)
    return evolve(
        answer, region=region, allowed=allowed, undecided=undecided, outcome=outcome, invariants=()
    )


def _explained(answer: Synthesis, hint: str, is_universal: bool) -> Synthesis:
    """An answer whose optimum is not known is not called exact, even if its region is known."""
    assert answer.optimum
    stopped, precision, notes = answer.stopped, answer.precision, []
    if not answer.optimum.is_exact:
        if precision is Precision.EXACT:
            precision = Precision.OVER if is_universal else Precision.UNDER
        if stopped is Stop.EXHAUSTED:
            notes = [_NOT_LINEAR] * answer.region.is_nonlinear
        elif hint and stopped is not Stop.SOLUTIONS:
            notes = [hint]
    elif answer.undecided.is_empty:
        stopped = Stop.EXHAUSTED
    else:
        notes = [_GIVEN_UP]
    return evolve(
        answer, outcome=Outcome(stopped, precision, answer.states, (*answer.notes, *notes))
    )


def _slowest(question: Question, aim: Aim, first: bool) -> Synthesis:
    """The optimum, over the valuations for which the answer is yes, of the time of the slowest run.

    The region needs a search of its own: every run may get there, and yet no deadline hold for all.
    """
    answer = evolve(question.answer(first=first), optimum=aim.unknown())
    limit = None if answer.undecided.is_empty else UNBOUNDED if aim.is_maximum else Infimum(0)
    with room(), suppress(Stopped):
        if (certain := answer.region - answer.undecided).is_empty:
            return evolve(answer, optimum=evolve(aim.unknown(), limit=limit))
        question = evolve(question.within(certain), simplifier=None)
        timed = _optimized(with_time_bound(question, aim.is_maximum), aim, first)
        assert timed.optimum
        # Where no deadline holds, the time is infinite. Where there is no run to wait for, it is 0.
        found, own_limit = timed.optimum.found, timed.optimum.limit
        if own_limit is None:
            own_limit = Infimum(0) if aim.is_maximum else OF_NOTHING
            found = found or own_limit
        optimum = evolve(timed.optimum, found=found, limit=min(own_limit, limit or own_limit))
        outcome = evolve(
            answer.outcome,
            stopped=timed.stopped if answer.stopped is Stop.EXHAUSTED else answer.stopped,
            states=answer.states + timed.states,
            notes=tuple(dict.fromkeys([*answer.notes, *timed.notes * (not optimum.is_exact)])),
        )
        answer = evolve(answer, optimum=optimum, outcome=outcome)
        if not aim.is_maximum:
            # The witness is a slowest run of the best valuation.
            if first or found is None or not found.is_finite:
                return answer
            named, unknowns = optimum.parameters, certain.unknowns | timed.region.unknowns
            best = _region_at({x: named[name_of(x)] for x in unknowns if name_of(x) in named})
            slow = with_time_bound(question.within(best), is_late=True)
            timed = _optimized(slow, aim._replace(is_maximum=True), first)
        if timed.witness:
            return evolve(answer, witness=timed.witness, loop=timed.loop)
    return answer
