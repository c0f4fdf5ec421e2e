"""Convex constraints: conjunctions of rows that are not known to be contradictory.

Problem: a search compares each new state with many others, so constraints must be small, equal
sets should look equal, and entailment must be quick.

Method: equalities are found and solved, each for its last unknown. What is left has an inner point,
so its needed rows are unique. A constraint on a few reals has a `Polyhedron`, which answers all
questions about it. Any other has a difference-bound matrix or a simplex tableau. Those reason over
the reals, which proves nothing false about integers or products. Where it proves too little, only
the rows tied to those go to Z3.

Trade-off: a constraint keeps its solver and its answers, at the price of memory.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cache, cached_property, lru_cache
from itertools import filterfalse
from math import ceil
from typing import Any
from weakref import WeakValueDictionary

from rewrite.polyhedra.cones import TooManyGenerators, whole_space
from rewrite.polyhedra.equalities import NO_EQUALITIES, Equalities, solved
from rewrite.polyhedra.faces import LinearMap, Outline, outline
from rewrite.polyhedra.formulas import all_of
from rewrite.polyhedra.hardness import hard_rows, has_application, is_real_row
from rewrite.polyhedra.linear import Linear, substituted, unknowns_in
from rewrite.polyhedra.polyhedra import Polyhedron
from rewrite.polyhedra.relaxation import RealRelaxation
from rewrite.polyhedra.rows import Number, Row, Terms, opposite, strongest
from rewrite.polyhedra.solver import solve
from rewrite.polyhedra.unknowns import INTEGER, Unknown

# Limits for finding generators from rows alone. A step carries far more of them along.
MAX_DIMENSION = 8
_MAX_RANGES = 5  # each unknown between two constants doubles the vertices
_MAX_FROM_ROWS = 200
_MAX_ANSWERS = 1 << 10

_interned: WeakValueDictionary[tuple[Row, ...], "Constraint"] = WeakValueDictionary()


class Constraint:
    """A convex set of valuations. Build one with `of`."""

    polyhedron: Polyhedron | None = None

    def __init__(self, equalities: Equalities, bounds: list[Row]) -> None:
        self._equalities = equalities  # no other row has the unknown that one is solved for
        self._bounds = bounds
        self._entailed: dict[Row, bool] = {}

    @staticmethod
    def of(rows: Iterable[Row]) -> "Constraint | None":
        """The conjunction of the rows. None if they are proven contradictory."""
        constraint = Constraint.relaxed(rows)
        return constraint if constraint and constraint.satisfiable is not False else None

    @staticmethod
    def relaxed(rows: Iterable[Row]) -> "Constraint | None":
        """Like `of`, but it finds only the contradictions that hold over the reals."""
        equalities: Equalities | None = NO_EQUALITIES
        while equalities and (best := strongest(rows)) is not None:
            rows = list(best.values())
            tight = _opposed(best)
            if tight == []:
                if all(map(is_real_row, (*rows, *equalities.pivots.values()))):
                    with suppress(TooManyGenerators):
                        return outlined(_outline_of_rows(equalities, rows))
                constraint = Constraint(equalities, rows)
                if (tight := constraint._relaxation.solver.tight) == []:
                    return constraint
            if tight is None:
                return None
            if equalities := solved((*equalities.pivots.values(), *tight)):
                rows = list(map(equalities.reduced, rows))
        return None

    def image(self, guard: Sequence[Row], change: LinearMap | None = None) -> "Constraint | None":
        """The part that satisfies a guard, after a map on reals. May raise `TooManyGenerators`."""
        assert self.polyhedron
        return outlined(self.polyhedron.meet(guard, change))

    def has_generators_for(self, rows: Iterable[Row]) -> bool:
        return self.polyhedron is not None and all(map(is_real_row, rows))

    @cached_property
    def real_polyhedron(self) -> Polyhedron | None:
        """Its rows read over the reals, unless they have too many generators."""
        if self.is_linear_real:
            return self.polyhedron
        with suppress(TooManyGenerators):
            found = _outline_of_rows(self._equalities, self._bounds)
            return found and Polyhedron(found)
        return None

    @cached_property
    def _relaxation(self) -> RealRelaxation:
        return RealRelaxation(self._equalities, self._bounds)

    @cached_property
    def rows(self) -> tuple[Row, ...]:
        """The fewest rows that say it, in a fixed order. An equality is two of them."""
        self._bounds = self._relaxation.solver.needed()
        return tuple(sorted(self._known_rows()))

    @cached_property
    def _own_rows(self) -> frozenset[Row]:
        return frozenset(self.rows)

    def _known_rows(self) -> list[Row]:
        return [*self._bounds, *self._equalities.rows]

    @cached_property
    def unknowns(self) -> set[Unknown]:
        return unknowns_in(*self._bounds, *self._equalities.pivots.values())

    @cached_property
    def _hash(self) -> int:
        return hash(self.rows)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Constraint) and self.rows == other.rows)

    def __reduce__(self) -> tuple[Any, ...]:
        return Constraint.relaxed, (self.rows,)

    def __repr__(self) -> str:
        return f"Constraint({list(self.rows)})"

    @cached_property
    def is_linear_real(self) -> bool:
        return all(map(is_real_row, self._known_rows()))

    @cached_property
    def _hard_rows(self) -> frozenset[Row]:
        return frozenset() if self.is_linear_real else hard_rows(self._known_rows())

    @cached_property
    def _has_applications(self) -> bool:
        return any(map(has_application, self._hard_rows))

    @cached_property
    def _hard_unknowns(self) -> set[Unknown]:
        return unknowns_in(*self._hard_rows)

    @cached_property
    def satisfiable(self) -> bool | None:
        """None if Z3 cannot tell."""
        return not self._hard_rows or _has_solution(self._hard_rows)

    def conjoin(self, rows: Iterable[Row]) -> "Constraint | None":
        added = self.not_entailed(rows)
        if added is None:
            return None
        if added and self.has_generators_for(added):
            with suppress(TooManyGenerators):
                return self.image(added)
        return Constraint.of([*self._known_rows(), *added]) if added else self

    def not_entailed(self, rows: Iterable[Row]) -> tuple[Row, ...] | None:
        """The rows that do not plainly follow from it, or None if one alone contradicts it."""
        if self.polyhedron:
            return self.polyhedron.not_entailed(rows)
        follows = self.plainly_entails
        added = tuple([row for row in rows if not follows(row)])
        for row in added:
            if follows(row.negated()):
                return None
        return added

    def plainly_entails(self, row: Row) -> bool:
        """Like `entails`, but it reads each application as a free unknown, and so spares Z3."""
        if not (self._has_applications or has_application(row)):
            return self.entails(row)
        answer = self._entailed.get(row)
        return (self.polyhedron or self._relaxation).entails(row) if answer is None else answer

    def includes(self, other: "Constraint") -> bool:
        """Whether it is proven to hold wherever the other does."""
        return other is self or other.entails_all(self.rows)

    def entails_all(self, rows: Iterable[Row]) -> bool:
        """Whether all the rows follow. Each gets the cheap tests before any costs a pivot."""
        if self.polyhedron:
            return all(map(self.entails, filterfalse(self._own_rows.__contains__, rows)))
        known, unanswered = self._entailed, []
        for row in rows:
            answer = known.get(row)
            if answer is None:
                answer = self._relaxation.quickly_entails(row)
                if answer is None or (not answer and self._is_hard(row)):
                    unanswered.append(row)
                    continue
                self._remember(row, answer)
            if not answer:
                return False
        return all(map(self.entails, unanswered))

    def entails(self, row: Row) -> bool:
        """Whether the row is proven to follow."""
        answer = self._entailed.get(row)
        if answer is None:
            answer = (self.polyhedron or self._relaxation).entails(row)
            if not answer and self._is_hard(row):
                answer = Constraint.of([*self._known_rows(), row.negated()]) is None
            self._remember(row, answer)
        return answer

    def _remember(self, row: Row, answer: bool) -> None:
        if len(self._entailed) > _MAX_ANSWERS:
            self._entailed.clear()
        self._entailed[row] = answer

    def _is_hard(self, row: Row) -> bool:
        if self._hard_rows and not self._hard_unknowns.isdisjoint(dict(row.terms)):
            return True
        return has_application(row)

    def sample(self) -> dict[Unknown, Number] | None:
        """Simple values for its unknowns. None if Z3 finds none, or only irrational ones."""
        if (values := self._rounded_sample()) is not None:
            return values
        values = solve(all_of(sorted(self._hard_rows))).model
        rest = Constraint.relaxed([x for x in self._known_rows() if x not in self._hard_rows])
        if values is None or rest is None:
            return None
        return values | (rest._rounded_sample() or {})

    def _rounded_sample(self) -> dict[Unknown, Number] | None:
        """Give one unknown after the other a value near an inner point. It can miss integers."""
        if self._has_applications:
            return None
        values: dict[Unknown, Number] = {}
        rest = self
        for unknown in sorted(self.unknowns):
            inner = rest._relaxation.inner_value(unknown)
            whole = [0, ceil(inner) - 1, ceil(inner)]
            for value in dict.fromkeys(whole if unknown[0] == INTEGER else [*whole, inner]):
                if narrower := Constraint.relaxed(rest.rows_at({unknown: value})):
                    values[unknown], rest = value, narrower
                    break
            else:
                return None
        return values

    def rows_at(self, values: dict[Unknown, Number]) -> list[Row]:
        """Its rows, with values put in for some unknowns."""
        forms = {unknown: Linear.of(value) for unknown, value in values.items()}
        return [substituted(row, forms) for row in self._known_rows()]


@cache
def everything() -> Constraint:
    constraint = Constraint.relaxed(())
    assert constraint
    return constraint


def _outline_of_rows(equalities: Equalities, bounds: list[Row]) -> Outline | None:
    if len({unknown for row in bounds for unknown, _ in row.terms}) > MAX_DIMENSION:
        raise TooManyGenerators
    ranges = Counter(row.terms[0][0] for row in bounds if len(row.terms) == 1)
    if list(ranges.values()).count(2) > _MAX_RANGES:
        raise TooManyGenerators
    cone = whole_space()
    for row in equalities.pivots.values():
        cone.cut(row)
        cone.cut(row.mirrored())
    for row in bounds:
        cone.cut(row)
        if len(cone.generators) > _MAX_FROM_ROWS:
            raise TooManyGenerators
    return outline(cone, NO_EQUALITIES)


def outlined(found: Outline | None) -> Constraint | None:
    """The constraint of an outline. Equal ones are one object, and so share their answers."""
    if found is None:
        return None
    constraint = _interned.get(found.rows)
    if constraint is None:
        polyhedron = Polyhedron(found)
        constraint = Constraint(found.equalities, polyhedron.cone.rows)
        constraint.polyhedron, constraint.rows = polyhedron, found.rows
        constraint.is_linear_real = constraint.satisfiable = True
        constraint._hard_rows, constraint._has_applications = frozenset(), False
        constraint._hash = hash(found.rows)
        _interned[found.rows] = constraint
    return constraint


@lru_cache(1 << 12)
def _has_solution(rows: frozenset[Row]) -> bool | None:
    ordered = sorted(rows)
    if not any(map(has_application, rows)):
        if (constraint := Constraint.relaxed(ordered)) is None:
            return False
        if constraint._rounded_sample() is not None:
            return True
    return solve(all_of(ordered), wants_model=False).satisfiable


def _opposed(best: dict[Terms, Row]) -> list[Row] | None:
    """The rows that make an equality with an opposite one. None if two leave no room at all."""
    tight = []
    for terms, row in best.items():
        if terms[-1][1] < 0 and (other := best.get(opposite(terms))):
            room = row.constant + other.constant
            if room <= 0:
                if room or row.strict or other.strict:
                    return None
                tight.append(other)
    return tight
