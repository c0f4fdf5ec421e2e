"""Handing the evidence for an answer to the core, which checks it (core/certificate.py).

For the valuations without a run, the evidence is the states that the search has kept, or the
invariants that the prover has found. For the others it is witnesses: one in each convex piece, and
one at each side of it, since that is where a wrong bound would show.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from attrs import evolve

from rewrite.core import formulas as plain
from rewrite.core.certificate import CertificateError, Checker
from rewrite.core.constrained import ConstrainedTerm
from rewrite.core.solver import Solver, UndecidedError
from rewrite.core.statements import Goal
from rewrite.core.terms.term import Literal
from rewrite.errors import Unsupported
from rewrite.limits import Stop, Stopped, current_budget
from rewrite.polyhedra.constraint import Constraint
from rewrite.polyhedra.linear import form_of
from rewrite.polyhedra.region import Region
from rewrite.polyhedra.unknowns import BOOLEAN
from rewrite.symbolic.bridge import Bridge
from rewrite.symbolic.paths import ConcretePath
from rewrite.temporal.answers import Certificate, Claim, Synthesis
from rewrite.temporal.portfolio import Portfolio

_NEAR = Fraction(1, 100)  # how far inside an open side its witness may be
_MORE_STATES = 500  # than the answer took, for such a witness: runs near a side can be very long
_FAULT = "the answer is withheld. This is a fault of rewrite: please report it with your input"


def certificate(question: Any, claim: Claim, answer: Synthesis, search: Portfolio) -> Certificate:
    """For the answer to a `Question`. It is an error if the evidence does not prove it."""
    if claim.goal is None:
        return Certificate(None, claim.obstacle)
    try:
        check = _Check(question, claim, answer)
        if not (parts := [*check.safety(search), *check.witnesses()]):
            return Certificate(None, "no value was decided")
    except CertificateError as error:
        message = f"the core does not confirm the answer: {error.message}"
        raise CertificateError(message, hint=_FAULT) from None
    except Stopped:
        return Certificate(None, "a limit stopped the check before it ended")
    except (Unsupported, UndecidedError) as error:
        return Certificate(None, error.message)
    text = f"the core and {claim.solver} have checked {' and '.join(parts)}"
    return Certificate(True, text, tuple(check.checker.obligations))


class _Check:
    def __init__(self, question: Any, claim: Claim, answer: Synthesis) -> None:
        self._question, self._answer = question, answer
        self._unwrapped = question.sought.state
        self._bridge = bridge = Bridge(question.system.module, Solver(claim.solver))
        rules, (_, start, goal, given, _) = bridge.rules, claim
        assert start and goal
        assumed: plain.Formula = True
        if isinstance(given, Region):
            assumed = self._formula(given)
        elif given:
            assumed = plain.any_of(*[plain.all_of(*each) for each in rules.constraints(given)])

        def meeting_goal(state: ConstrainedTerm) -> list[plain.Constraint]:
            if isinstance(goal, Goal):
                return [phi for phi, _ in rules.matches(state, *goal)]
            return rules.conjoin(state.constraint, bridge.to_core(goal(state.term)))

        self.checker = Checker(rules, start, assumed, meeting_goal)
        yes, no = ((each - answer.undecided).merged() for each in (answer.region, answer.rest))
        self._safe, self._unsafe = (yes, no) if question.is_universal else (no, yes)
        self.checker.check_cover(plain.any_of(*map(self._formula, (yes, no, answer.undecided))))

    def _formula(self, region: Region) -> plain.Formula:
        return self._bridge.to_core(region.formula())

    def safety(self, portfolio: Portfolio) -> Iterator[str]:
        """The regions only choose the evidence. What is proved is read off the answer itself."""
        to_core, left, size = self._bridge.to_core, self._safe, 0
        yes, undecided = self._formula(self._answer.region), self._formula(self._answer.undecided)
        safe = yes if self._question.is_universal else plain.negation(yes)
        rest = plain.all_of(safe, plain.negation(undecided))
        for valuations, cases in portfolio.turns.evidence:
            states = [ConstrainedTerm((to_core(x),), self._unwrapped(term)) for term, x in cases]
            self.checker.check_invariant(plain.all_of(rest, self._formula(valuations)), states)
            rest = plain.all_of(rest, plain.negation(self._formula(valuations)))
            left, size = left - valuations, size + len(states)
        states = [
            ConstrainedTerm(tuple(map(to_core, constraint.rows)), self._unwrapped(term))
            for term, constraint in portfolio.search.kept()
            if any(constraint.conjoin(piece.rows) for piece in left.pieces)
        ]
        self.checker.check_invariant(rest, states)
        if not self._safe.is_empty:
            size += len(states)
            yield f"an inductive invariant of {size:,} state{'s' * (size != 1)}"

    def witnesses(self) -> Iterator[str]:
        values, true, count = self._bridge.rules.values, self._bridge.dialect.true, 0
        for part, path in (x for piece in self._unsafe.pieces for x in self._samples(piece)):
            terms = [path.start, *[step.term for step in path.steps if step.rule]]
            valuation = {
                unknown: Fraction(value.value) if isinstance(value, Literal) else value is true
                for parameter, value in path.valuation.items()
                if (unknown := values.unknown(parameter))
            }
            run, count = list(map(self._unwrapped, terms)), count + 1
            self.checker.check_run(self._formula(Region([part])), valuation, run)
        if count:
            yield f"{count} witness{'es' * (count != 1)}"

    def _samples(self, piece: Constraint) -> Iterator[tuple[Constraint, ConcretePath]]:
        """Witnesses in a piece, and at each side that it does not share with all allowed values."""
        yield piece, self._witness(piece)
        for row in piece.rows:
            if row.terms[0][0][0] == BOOLEAN:  # a truth value has no side
                continue
            side = piece.conjoin([(_NEAR * row.strict - form_of(row)).row()])
            is_outer = all(each.entails(row) for each in self._answer.allowed.pieces)
            if is_outer or not (side and side != piece and side.satisfiable):
                continue
            most = self._answer.states + _MORE_STATES if row.strict else None
            try:
                with current_budget().at_most(most):
                    path = self._witness(side)
            except Stopped as stop:
                if stop.reason is Stop.STATES and row.strict:
                    continue
                raise
            yield side, path

    def _witness(self, part: Constraint) -> ConcretePath:
        """The question is asked again, for these valuations alone."""
        question = evolve(self._question.within(Region([part])), interpret=None, minimized=None)
        found, _ = question.searched(first=True, needs_witness=True)
        if found.witness:
            path: ConcretePath = found.witness.path
            return path
        if found.stopped not in (Stop.EXHAUSTED, Stop.SOLUTIONS):
            raise Stopped(found.stopped)
        if not found.undecided.is_empty and self._question.system.precision == "exact":
            raise Unsupported(f"no witness was found for {Region([part])}")
        raise CertificateError(f"no run was found for {Region([part])}")
