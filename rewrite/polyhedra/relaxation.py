"""Rows read over the reals, without generators: by shortest paths or the simplex method."""

from fractions import Fraction
from functools import cached_property

from rewrite.polyhedra.dbm import DifferenceBoundMatrix
from rewrite.polyhedra.equalities import Equalities
from rewrite.polyhedra.linear import Linear, form_of
from rewrite.polyhedra.rows import Number, Row, simplest
from rewrite.polyhedra.simplex import Tableau
from rewrite.polyhedra.unknowns import Unknown


class RealRelaxation:
    """The bounds have no unknown that an equality is solved for."""

    def __init__(self, equalities: Equalities, bounds: list[Row]) -> None:
        self._equalities, self._bounds = equalities, bounds
        self.solver = DifferenceBoundMatrix.of(bounds) or Tableau(bounds)

    def entails(self, row: Row) -> bool:
        answer = self.quickly_entails(row)
        return self._tableau.entails(self._equalities.reduced(row)) if answer is None else answer

    def quickly_entails(self, row: Row) -> bool | None:
        """The answer if it needs no pivot. Most rows that do not follow fail at an inner point."""
        terms, constant, strict = reduced = self._equalities.reduced(row)
        if not terms:
            return constant > 0 or not (constant or strict)
        is_matrix = isinstance(self.solver, DifferenceBoundMatrix)
        if is_matrix and (answer := self.solver.entails(reduced)) is not None:
            return answer
        numerators, denominator = self._inner_point
        slack = constant.numerator * denominator
        for unknown, coefficient in terms:
            if unknown not in numerators:
                return False
            slack += coefficient * numerators[unknown] * constant.denominator
        return None if slack > 0 else False

    def inner_value(self, unknown: Unknown) -> Number:
        numerators, denominator = self._inner_point
        form = Linear.of(unknown)
        if equality := self._equalities.pivots.get(unknown):
            form = form_of(equality).solved_for(unknown)
        total = sum(weight * numerators.get(each, 0) for each, weight in form.terms)
        return simplest(Fraction(total, denominator) + form.constant)

    @cached_property
    def _tableau(self) -> Tableau:
        return self.solver if isinstance(self.solver, Tableau) else Tableau(self._bounds)

    @cached_property
    def _inner_point(self) -> tuple[dict[Unknown, int], int]:
        return self._tableau.point()
