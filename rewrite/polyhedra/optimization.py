"""Optimization: the least value of a linear form in a region.

Method: over the reals, the other unknowns are eliminated, which leaves the bounds of the form. With
integers that is only a relaxation. Then the integers get the values of some solution, the reals are
optimized, and the solver is asked for a better solution until there is none. Every other question
halves the gap to the relaxation. A problem that has a solution is unbounded if its relaxation is
(Meyer, 1974).

Hypotheses: that method needs linear rows, in which `floor`, `div` and `mod` have constant divisors.
Of any other piece, only the relaxation and the best point of one linear slice are known. The two
may differ.
"""

from fractions import Fraction
from itertools import count
from math import inf
from typing import NamedTuple

from rewrite.limits import checkpoint
from rewrite.polyhedra.constraint import Constraint
from rewrite.polyhedra.functions import opened
from rewrite.polyhedra.linear import (
    Application,
    Linear,
    applications_in,
    form_of,
    mapped,
    substituted,
    unknowns_in,
)
from rewrite.polyhedra.projection import linearized, projected
from rewrite.polyhedra.region import Region
from rewrite.polyhedra.rows import Number, Row
from rewrite.polyhedra.unknowns import INTEGER, LOCAL, REAL, Unknown

NEAR = Fraction(1, 100)  # how far a point may be from an infimum that is not attained
_Point = dict[Unknown, Number]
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
    if _has_application(rows):
        return Least(_found_in_slice(piece, form, bound)[0], bound)
    if bound.is_finite and any(each[0] == INTEGER for each in unknowns_in(form, *rows)):
        return _with_integers(rows, form, bound)
    return Least(bound, bound)


def best_point(region: Region, form: Linear) -> _Point | None:
    """A point at the least value that is found. If that is not attained, a point near it."""
    if region.is_empty:
        return None
    _, values = min([_found_in(each, form) for each in region.pieces], key=lambda each: each[0])
    return None if values is None else dict.fromkeys(unknowns_in(form), 0) | values


def _found_in(piece: Constraint, form: Linear) -> tuple[Infimum, _Point | None]:
    rows = linearized(opened(piece.rows), _is_division)
    if _has_application(rows):
        return _found_in_slice(piece, form, _relaxed_infimum(rows, form))
    found = least_in(piece, form).found
    return found, _near(piece, form, found) or piece.sample()


def _found_in_slice(
    piece: Constraint, form: Linear, bound: Infimum
) -> tuple[Infimum, _Point | None]:
    """The best of the points that agree with some solution on the unknowns inside applications."""
    if (values := _near(piece, form, bound) or piece.sample()) is None:
        return OF_NOTHING, None
    inner = unknowns_in(*[x for each in applications_in(*piece.rows) for x in each.operands])
    fixed = {x: values[x] for x in inner if x in values}
    if fixed and (rest := Constraint.of(piece.rows_at(fixed))):
        found, others = _found_in(rest, form.substituted({x: Linear.of(fixed[x]) for x in fixed}))
        if others is not None:
            return found, values | others
    return Infimum(value_at(form, values)), values


def _has_application(rows: list[Row]) -> bool:
    return any(isinstance(unknown, Application) for row in rows for unknown, _ in row.terms)


def value_at(form: Linear, values: _Point) -> Number:
    return form.constant + sum(weight * values.get(unknown, 0) for unknown, weight in form.terms)


def _near(piece: Constraint, form: Linear, target: Infimum) -> _Point | None:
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
