"""The course of one delay: the state at each of its moments, and when the atoms hold.

A delay rule with a rate within bounds has more fresh variables than its length. The delay then goes
along the straight line to the end that was drawn, as `synthesize` assumes.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction

from rewrite.core.terms.term import Term
from rewrite.errors import Unsupported
from rewrite.polyhedra.constraint import Constraint
from rewrite.polyhedra.formulas import Formula, all_of, rows_of
from rewrite.polyhedra.linear import Linear, unknowns_in
from rewrite.polyhedra.rows import Number
from rewrite.polyhedra.unknowns import is_parameter
from rewrite.simulation.choices import assigned, formula_with, is_linear
from rewrite.simulation.futures import OF_DELAY, TIME, Futures, Piece, Values
from rewrite.simulation.instances import without_value
from rewrite.simulation.sets import (
    EVERYTHING,
    NumberSet,
    complement,
    contains,
    intersection,
    solutions,
    union,
)
from rewrite.temporal.relations import equal, non_strict


class Course:
    def __init__(self, futures: Futures, pieces: list[Piece], last: Piece, drawn: Values) -> None:
        """The delay ends in the `last` piece, with these values of its fresh variables."""
        self._futures, self._rule = futures, last.rule
        others = [each for each in pieces if each is not last and each.rule in (last.rule, None)]
        self._line = _line([last, *others], drawn)
        self._spans: list[tuple[Piece, NumberSet]] = []
        free = EVERYTHING
        for piece in (last, *others):
            span = intersection(free, self.times(all_of(piece.rows)))
            free = intersection(free, complement(span))
            self._spans += [(piece, span)] * bool(span)
        self.lengths = complement(free)  # how far the delay could go on this line

    def times(self, formula: Formula) -> NumberSet:
        """When a formula on the unknowns of the delay holds."""
        formula = formula_with(formula, self._line) if self._line else formula
        for row in rows_of(formula):
            for parameter in filter(is_parameter, sorted(unknowns_in(row))):
                raise without_value(parameter)
            if not is_linear(row):
                cause = "a proposition or a bound is not linear in the length of this delay"
                raise Unsupported(cause, self._rule.location if self._rule else None)
            if any(unknown != TIME for unknown, _ in row.terms):  # it is off the line
                return ()
        return solutions(formula)

    def truth(self, holds: Callable[[Piece], Formula]) -> NumberSet:
        return union(intersection(span, self.times(holds(x))) for x, span in self._spans)

    def state_at(self, time: Number) -> Term:
        piece = next(piece for piece, span in self._spans if contains(span, (time, False)))
        then = {TIME: Linear.of(time)}
        drawn = {unknown: value.substituted(then) for unknown, value in self._line.items()}
        return self._futures.state(piece.state.term, piece.values, drawn | then)


def _line(pieces: Sequence[Piece], drawn: Values) -> dict[str, Linear]:
    """The other fresh variables of a delay as functions of its length."""
    ends = {x: value for x, value in drawn.items() if x[1:3] == OF_DELAY and x != TIME}
    if not (ends and drawn[TIME].constant):
        return ends
    # A delay of 0 changes nothing, which leaves one value for each variable that matters.
    kept = {x: value for x, value in ends.items() if x[0] != TIME[0]}
    limits = (assigned(non_strict(x.rows), {TIME: Linear.of(0), **kept}) for x in pieces if x.rule)
    origin = next(filter(None, (Constraint.of(x) for x in limits if x is not None)), None)
    starts, share = (origin and origin.sample()) or {}, Fraction(1, drawn[TIME].constant)
    line = {}
    for unknown, end in ends.items():
        is_fixed = origin and origin.conjoin(equal(Linear.of(unknown), end))
        start = end.constant if is_fixed else starts.get(unknown, 0)
        line[unknown] = Linear.of(TIME) * ((end.constant - start) * share) + start
    return line
