"""The image of a constraint under an assignment to its slots.

Equalities between old and new slots would double the unknowns of every step. They are solved once
instead, for the old slots. A step then only substitutes, and eliminates the few that are left.
"""

from collections.abc import Sequence
from math import lcm
from typing import TypeAlias

from rewrite.polyhedra.cones import TooManyGenerators
from rewrite.polyhedra.constraint import Constraint
from rewrite.polyhedra.faces import LinearMap
from rewrite.polyhedra.linear import Application, Linear, form_of, substituted, unknowns_in
from rewrite.polyhedra.projection import projected
from rewrite.polyhedra.rows import Row, RowMemo
from rewrite.polyhedra.unknowns import INTEGER, LOCAL, SLOT, Unknown, is_plain_real

# Each new slot, with its value in terms of old slots, parameters and local unknowns.
Assignment: TypeAlias = tuple[tuple[Unknown, Linear], ...]


class Image:
    """A step on constraints. Without an assignment, all slots stay as they are.

    With an assignment, the slots that it does not assign are dropped, unless `keeps_others`.
    """

    def __init__(self, assignment: Assignment | None, *, keeps_others: bool = False) -> None:
        self.assignment = assignment
        self._assigned = {slot for slot, _ in assignment or ()}
        self._keeps_others = keeps_others or assignment is None
        self._old_values: dict[Unknown, Linear] = {}
        self._hidden: set[Unknown] = set()
        self._equalities: list[Row] = []
        self._rows = RowMemo(self._translate)
        differences = [self._renamed(value) - Linear.of(slot) for slot, value in assignment or ()]
        while differences:
            # The shortest first, so that a delay is found from a clock that starts with it.
            differences.sort(key=lambda each: len(each.terms))
            difference = differences.pop(0)
            if unknown := _solvable(difference):
                solved = {unknown: difference.solved_for(unknown)}
                differences = [each.substituted(solved) for each in differences]
                self._equalities = [substituted(row, solved) for row in self._equalities]
                self._old_values = {x: v.substituted(solved) for x, v in self._old_values.items()}
            else:
                self._equalities += [difference.row(), (-difference).row()]
        self._change = self._linear_map()

    def _linear_map(self) -> LinearMap | None:
        """None if it is not a linear map on reals."""
        values = dict(self.assignment or ())
        terms = [term for value in values.values() for term in value.terms]
        if not all(map(is_plain_real, [*values, *[unknown for unknown, _ in terms]])):
            return None
        numbers = [*[weight for _, weight in terms], *[value.constant for value in values.values()]]
        scale = lcm(*[number.denominator for number in numbers])
        scaled = {slot: value * scale if scale > 1 else value for slot, value in values.items()}
        rows = {slot: Row(value.terms, value.constant) for slot, value in scaled.items()}  # type: ignore[arg-type]
        return LinearMap(rows, scale, self._rows.__getitem__, self._equalities[::2], self._hidden)

    def of(self, constraint: Constraint, guard: Sequence[Row]) -> Constraint | None:
        """The image of the part that satisfies the guard. None if that is proven empty."""
        if self.assignment is None and not guard:
            return constraint
        if self._change and constraint.has_generators_for(guard):
            try:
                return constraint.image(guard, self._change)
            except TooManyGenerators:
                pass
        rows = [self._rows[row] for row in (*constraint.rows, *guard)]
        return projected(rows + self._equalities, self._hidden)

    def _translate(self, row: Row) -> Row:
        return self._renamed(form_of(row)).row(strict=row.strict)

    def _renamed(self, form: Linear) -> Linear:
        for unknown in unknowns_in(form).difference(self._old_values):
            is_dropped = unknown[1] == SLOT and not self._keeps_others
            if is_dropped or unknown[1] == LOCAL or unknown in self._assigned:
                hidden = unknown[0] + LOCAL + unknown[1:]
                self._hidden.add(hidden)
                self._old_values[unknown] = Linear.of(hidden)
        return form.substituted(self._old_values)


def _solvable(difference: Linear) -> Unknown | None:
    """An unknown to hide that the equality gives a value of its own type."""
    inside = [each.unknowns for each, _ in difference.terms if isinstance(each, Application)]
    for unknown, _ in difference.terms:
        is_free = unknown[1] == LOCAL and not any(unknown in each for each in inside)
        if is_free and (unknown[0] != INTEGER or difference.solved_for(unknown).is_integral):
            return unknown
    return None
