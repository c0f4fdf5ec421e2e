"""Optimization: the least value of a linear form in a region.

Method: over the reals, the other unknowns are eliminated, which leaves the bounds of the form. With
integers that is only a relaxation. Then the integers get the values of some solution, the reals are
optimized, and the solver is asked for a better solution until there is none. Every other question
halves the gap to the relaxation. A problem that has a solution is unbounded if its relaxation is
(Meyer, 1974).

Hypotheses: that method needs linear rows, in which `floor`, `div` and `mod` have constant divisors.
Of any other piece only a solution and the relaxation are known, and the two may differ.
"""

from fractions import Fraction
from itertools import count
from math import inf
from typing import NamedTuple

from rewrite.limits import checkpoint
from rewrite.polyhedra.constraint import Constraint
from rewrite.polyhedra.functions import opened
from rewrite.polyhedra.linear import Application, Linear, form_of, mapped, substituted, unknowns_in
from rewrite.polyhedra.projection import linearized, projected
from rewrite.polyhedra.region import Region
from rewrite.polyhedra.rows import Number, Row
from rewrite.polyhedra.unknowns import INTEGER, LOCAL, REAL, Unknown

NEAR = Fraction(1, 100)  # how far a point may be from an infimum that is not attained
_VALUE = f"{REAL}{LOCAL}value"


class Infimum(NamedTuple):
    """A greatest lower bound. Of two, the smaller is the better."""

    value: Number | float  # the only floats are `inf` and `-inf`
    is_open: bool = False  # no point has the value

    @property
    def is_finite(self) -> bool:
        return not isinstance(self.value, float)

    def beaten_by(self, form: Linear) -> Row:
        """The row that says that the form has a better value than this."""
        if isinstance(self.value, float):
            return Row((), 1 if self.value > 0 else -1)
        return (self.value - form).row(strict=not self.is_open)


UNBOUNDED = Infimum(-inf, True)
OF_NOTHING = Infimum(inf, True)


class Least(NamedTuple):
    """The infimum lies between these two. It is known where they are equal."""

    found: Infimum  # some points come as close to it as one likes
    bound: Infimum  # no point is better


def least(region: Region, form: Linear) -> Least:
    results = [Least(OF_NOTHING, OF_NOTHING), *[least_in(x, form) for x in region.pieces]]
    return Least(min(x.found for x in results), min(x.bound for x in results))


def least_in(piece: Constraint, form: Linear) -> Least:
    rows = linearized(opened(piece.rows), _is_division)
    bound = _relaxed_infimum(rows, form)
    if not piece.satisfiable:
        return Least(OF_NOTHING, bound)
    if any(isinstance(unknown, Application) for row in rows for unknown, _ in row.terms):
        values = _near(piece, form, bound) or piece.sample()
        found = OF_NOTHING if values is None else Infimum(value_at(form, values))
        return Least(found, bound)
    if bound.is_finite and any(each[0] == INTEGER for each in unknowns_in(form, *rows)):
        return _with_integers(rows, form, bound)
    return Least(bound, bound)


def best_point(region: Region, form: Linear) -> dict[Unknown, Number] | None:
    """A point at the least value that is found. If that is not attained, a point near it."""
    if region.is_empty:
        return None
    found, piece = min([(least_in(x, form).found, x) for x in region.pieces], key=lambda x: x[0])
    values = _near(piece, form, found) or piece.sample()
    return None if values is None else dict.fromkeys(unknowns_in(form), 0) | values


def value_at(form: Linear, values: dict[Unknown, Number]) -> Number:
    return form.constant + sum(weight * values.get(unknown, 0) for unknown, weight in form.terms)


def _near(piece: Constraint, form: Linear, target: Infimum) -> dict[Unknown, Number] | None:
    if isinstance(target.value, float):
        return None
    within = (target.value + NEAR * target.is_open - form).row()
    for rows in ([within, (-form_of(within)).row()], [within]):  # the first is the rounder
        if part := Constraint.of([*piece.rows, *rows]):
            return part.sample()
    return None


def _is_division(each: Application) -> bool:
    """Whether it is a `floor`, or a `div` or `mod` by a constant."""
    by_constant = each.operator in ("div", "mod") and not each.operands[1].terms
    return by_constant or each.operator == "floor"


def _relaxed_infimum(rows: list[Row], form: Linear) -> Infimum:
    """Each integer and each application is read as a real that is free to take any value."""
    reals: dict[Unknown, Linear] = {}

    def real(unknown: Unknown) -> Linear:
        return reals.setdefault(unknown, Linear.of(f"{REAL}{LOCAL}{len(reals)}"))

    relaxed = [mapped(row, real).row(strict=row.strict) for row in rows]
    relaxed.append((Linear.of(_VALUE) - mapped(form, real)).row())
    if (left := projected(relaxed, unknowns_in(*reals.values()))) is None:
        return OF_NOTHING
    return max([Infimum(-row.constant, row.strict) for row in left.rows], default=UNBOUNDED)


def _with_integers(rows: list[Row], form: Linear, bound: Infimum) -> Least:
    found = OF_NOTHING
    for turn in count():
        checkpoint()
        halves = turn % 2 and bound.value < found.value < inf
        target = Infimum(Fraction(found.value + bound.value) / 2) if halves else found
        if (better := Constraint.of([*rows, target.beaten_by(form)])) is None:
            if not halves:
                return Least(found, found)
            bound = target
        elif (values := better.sample()) is None:
            break
        else:
            whole = {x: Linear.of(values.get(x, 0)) for x in unknowns_in(form, *rows)}
            whole = {x: value for x, value in whole.items() if x[0] == INTEGER}
            fixed = [substituted(row, whole) for row in rows]
            found = min(found, _relaxed_infimum(fixed, form.substituted(whole)))
    return Least(found, bound)
