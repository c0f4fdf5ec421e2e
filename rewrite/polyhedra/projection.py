"""Projection: the constraint that is left on some unknowns when the others may take any value.

Problem: Fourier-Motzkin elimination pairs each lower bound with each upper one. That can square the
number of rows, it is wrong for integers, and it cannot reach into a product.

Method: equalities go first, since they add no rows. Then goes the unknown with the fewest pairs,
and redundant rows are dropped whenever their number has grown. Between two bounds there is an
integer if the lower one, rounded up, is at most the upper one. So where neither bound is whole, the
result has a `floor`. An unknown that stays inside an application is hidden under a quantifier.

Trade-off: the result is always exact, but a `floor` or a quantifier leaves later questions to Z3.
"""

from collections.abc import Callable, Collection, Iterable
from math import lcm
from typing import NamedTuple

from rewrite.limits import checkpoint
from rewrite.polyhedra.constraint import Constraint
from rewrite.polyhedra.linear import (
    Application,
    Exists,
    Linear,
    applications_in,
    applied,
    form_of,
    mapped,
    substituted,
    unknowns_in,
)
from rewrite.polyhedra.rows import Row, Terms, cancelled, opposite, strongest
from rewrite.polyhedra.unknowns import INTEGER, LOCAL, Unknown

_TOLERATED_GROWTH = 12  # rows, before it pays to look for redundant ones


class _Bounds(NamedTuple):
    """The rows that one unknown occurs in."""

    unknown: Unknown
    lower: list[Row]
    upper: list[Row]

    def equality(self, best: dict[Terms, Row]) -> Row | None:
        """The simplest equality that can be solved for it."""
        found = [
            (row.coefficient(self.unknown), len(row.terms), row)
            for row in self.lower
            if not row.strict
            and best.get(opposite(row.terms)) == row.mirrored()
            and not any(self.unknown in each.unknowns for each in applications_in(row))
        ]
        return min(found)[-1] if found else None


def projected(rows: Iterable[Row], hidden: Collection[Unknown]) -> Constraint | None:
    """The rows with these unknowns eliminated. None if they are proven contradictory."""
    left, limit = set(hidden), None
    while left:
        checkpoint()
        if (best := strongest(rows)) is None:
            return None
        if limit is not None and len(best) > limit:
            if (constraint := Constraint.relaxed(best.values())) is None:
                return None
            rows, limit = constraint.rows, None
            continue
        limit = limit or len(best) + _TOLERATED_GROWTH
        rows = _eliminate_one(best, left)
    return Constraint.of(rows)


def without_role(rows: Collection[Row], role: str) -> Constraint | None:
    """The projection that hides every unknown with this role."""
    return projected(rows, {each for each in unknowns_in(*rows) if each[1] == role})


def _eliminate_one(best: dict[Terms, Row], left: set[Unknown]) -> list[Row]:
    """The rows without the cheapest of the unknowns, which is taken off the set."""
    occurring: dict[Unknown, _Bounds] = {}
    tangled: set[Unknown] = set()
    for terms, row in best.items():
        for unknown, coefficient in terms:
            if unknown in left:
                if unknown not in occurring:
                    occurring[unknown] = _Bounds(unknown, [], [])
                bounds = occurring[unknown]
                (bounds.lower if coefficient > 0 else bounds.upper).append(row)
            elif isinstance(unknown, Application):
                tangled |= unknown.unknowns & left
    left &= tangled.union(occurring)
    # Integers come last: their bounds are more often whole once the reals are gone.
    candidates = sorted(
        occurring.values(),
        key=lambda each: (each.unknown[0] == INTEGER, len(each.lower) * len(each.upper)),
    )
    for bounds in candidates:
        unknown = bounds.unknown
        if bounds.upper and (equality := bounds.equality(best)):
            left.remove(unknown)
            if unknown in tangled or unknown[0] == INTEGER:
                return _by_substitution(best.values(), unknown, equality)
            solved = [cancelled(row, equality, unknown) for row in bounds.lower + bounds.upper]
            return _others(best, bounds) + solved
    for bounds in candidates:
        if bounds.unknown not in tangled:
            left.remove(bounds.unknown)
            return _others(best, bounds) + _by_pairing(bounds)
    return _without_floors(best.values(), left) or _by_quantifier(best.values(), left)


def _others(best: dict[Terms, Row], bounds: _Bounds) -> list[Row]:
    for row in bounds.lower + bounds.upper:
        del best[row.terms]
    return list(best.values())


def _by_substitution(rows: Iterable[Row], unknown: Unknown, equality: Row) -> list[Row]:
    value = form_of(equality).solved_for(unknown)
    results = [substituted(row, {unknown: value}) for row in rows]
    if unknown[0] == INTEGER and not value.is_integral:
        scale = lcm(value.constant.denominator, *[each.denominator for _, each in value.terms])
        if (value * scale).is_integral:
            excess = applied("mod", value * scale, Linear.of(scale))
        else:
            excess = value - applied("floor", value)
        results += [excess.row(), (-excess).row()]
    return results


def _by_pairing(bounds: _Bounds) -> list[Row]:
    unknown, rows = bounds.unknown, []
    for lower in bounds.lower:
        checkpoint()
        for upper in bounds.upper:
            if unknown[0] != INTEGER or _is_whole(lower, unknown) or _is_whole(upper, unknown):
                rows.append(cancelled(lower, upper, unknown))
            else:
                limit = form_of(lower).solved_for(unknown)
                least = applied("floor", limit) + 1 if lower.strict else -applied("floor", -limit)
                rows.append(substituted(upper, {unknown: least}))
    return rows


def _is_whole(row: Row, unknown: Unknown) -> bool:
    return not row.strict and form_of(row).solved_for(unknown).is_integral


def _without_floors(rows: Collection[Row], left: set[Unknown]) -> list[Row] | None:
    """If only floors hold the unknowns left, and those are real: each floor as a hidden integer.

    The reals then go first, so the floors that the integers leave hold none of them.
    """
    floors = [x for x in applications_in(*rows) if not left.isdisjoint(x.unknowns)]
    if not floors or any(x[0] == INTEGER for x in left):
        return None
    if any(x.operator != "floor" or applications_in(*x.operands) for x in floors):
        return None
    results = linearized(rows, floors.__contains__)
    left |= unknowns_in(*results) - unknowns_in(*rows)
    return results


def linearized(rows: Iterable[Row], is_chosen: Callable[[Application], bool]) -> list[Row]:
    """The rows with a new integer for the quotient in each chosen `floor`, `div` or `mod`.

    A divisor must be a constant. Two more rows say that the remainder is from 0 up to its size.
    """
    remainders: dict[Row, None] = {}

    def value(unknown: Unknown) -> Linear:
        if not (isinstance(unknown, Application) and is_chosen(unknown)):
            return Linear.of(unknown)
        divisor = 1 if unknown.operator == "floor" else unknown.operands[1].constant
        quotient = Linear.of(f"{INTEGER}{LOCAL}value of {unknown}")
        remainder = mapped(unknown.operands[0], value) - quotient * divisor
        limits = remainder.row(), (max(divisor, -divisor) - remainder).row(strict=True)
        remainders.update(dict.fromkeys(limits))
        return remainder if unknown.operator == "mod" else quotient

    return [*[mapped(row, value).row(strict=row.strict) for row in rows], *remainders]


def _by_quantifier(rows: Iterable[Row], left: set[Unknown]) -> list[Row]:
    inside: list[Row] = []
    outside: list[Row] = []
    for row in rows:
        (outside if left.isdisjoint(unknowns_in(row)) else inside).append(row)
    if inside:
        outside.append(Linear.of(Exists(left, inside)).row(strict=True))
    left.clear()
    return outside
