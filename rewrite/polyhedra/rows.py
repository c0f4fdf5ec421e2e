"""Rows: linear inequalities in a normal form, so that parallel ones have the same terms."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import lru_cache
from math import ceil, floor, gcd
from typing import NamedTuple, TypeAlias

from rewrite.polyhedra.unknowns import INTEGER, Unknown

Number: TypeAlias = int | Fraction
Terms: TypeAlias = tuple[tuple[Unknown, int], ...]

_MAX_REMEMBERED = 1 << 11


class Row(NamedTuple):
    """`terms + constant >= 0`, or `> 0` if strict. Coefficients are whole, and share no factor."""

    terms: Terms
    constant: Number
    strict: bool = False

    def negated(self) -> "Row":
        return Row(opposite(self.terms), -self.constant, not self.strict)

    def mirrored(self) -> "Row":
        """The row that makes an equality together with this one."""
        return Row(opposite(self.terms), -self.constant)

    def coefficient(self, unknown: Unknown) -> int:
        for each, coefficient in self.terms:
            if each == unknown:
                return coefficient
        return 0


class RowMemo(dict[Row, Row]):
    """A function on rows as a table that fills itself, and is emptied when it has grown large."""

    __slots__ = ("_function",)

    def __init__(self, function: Callable[[Row], Row]) -> None:
        self._function = function

    def __missing__(self, row: Row) -> Row:
        if len(self) > _MAX_REMEMBERED:
            self.clear()
        result = self[row] = self._function(row)
        return result


@lru_cache(1 << 12)
def opposite(terms: Terms) -> Terms:
    return tuple([(unknown, -coefficient) for unknown, coefficient in terms])


def simplest(number: Number) -> Number:
    """An `int` where possible, since those are many times faster."""
    return number.numerator if number.denominator == 1 else number


def make_row(coefficients: dict[Unknown, int], constant: Number, strict: bool) -> Row:
    terms = sorted([term for term in coefficients.items() if term[1]])
    factor = gcd(*coefficients.values())
    if factor > 1:
        terms = [(unknown, coefficient // factor) for unknown, coefficient in terms]
        constant = Fraction(constant, factor) if constant % factor else constant // factor
    return Row(tuple(terms), constant if type(constant) is int else simplest(constant), strict)


@lru_cache(1 << 15)
def cancelled(row: Row, other: Row, unknown: Unknown) -> Row:
    """The row without an unknown, by adding an equality or a row with it on the other side."""
    mine, its = row.coefficient(unknown), other.coefficient(unknown)
    if not mine:
        return row
    factor, other_factor = abs(its), -mine if its > 0 else mine
    sums = {each: factor * coefficient for each, coefficient in row.terms}
    for each, coefficient in other.terms:
        sums[each] = sums.get(each, 0) + other_factor * coefficient
    constant = factor * row.constant + other_factor * other.constant
    return make_row(sums, constant, row.strict or other.strict)


def strongest(rows: Iterable[Row]) -> dict[Terms, Row] | None:
    """The strongest row in each direction, rounded if it is on integers. None if one is false."""
    best: dict[Terms, Row] = {}
    for row in rows:
        terms, constant, strict = row
        if not terms:
            if constant < 0 or (strict and not constant):
                return None
            continue
        if (strict or type(constant) is not int) and terms[-1][0][0] == INTEGER:
            constant, strict = ceil(constant) - 1 if strict else floor(constant), False
            row = Row(terms, constant)
        other = best.setdefault(terms, row)
        if constant < other[1] or (strict and constant == other[1]):
            best[terms] = row
    return best
