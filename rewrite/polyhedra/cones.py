"""The double description method: from the rows of a polyhedron to its vertices, rays and lines.

A point is a vector of whole numbers, whose first entry is the denominator of the others. A ray has
the denominator 0. The polyhedron's closure is then a cone, and a row cuts it with a half-space. The
generators on the wrong side go, and a new one comes where an edge crosses over.

Sets are the bits of an `int`. Each generator has the set of the rows that are tight at it. Two
generators span an edge if no third one is tight at all the rows that they have in common.
"""

from collections.abc import Sequence
from math import gcd
from typing import TypeAlias

from attrs import define

from rewrite.limits import checkpoint
from rewrite.polyhedra.rows import Row
from rewrite.polyhedra.unknowns import Unknown

Vector: TypeAlias = tuple[int, ...]

MAX_GENERATORS = 300  # a box has two to the power of its dimension
_MANY_PAIRS = 50  # of generators, before a cut looks at the budget


class TooManyGenerators(Exception):
    pass


@define(eq=False)
class Cone:
    """Bit 0 of a set in `tight` says that the generator is a ray, and bit `n + 1` is `rows[n]`.

    The generators are minimal, and the lines independent. `equalities` counts the independent
    equalities that have been taken out of the rows. An unknown without a column can have any value.
    """

    columns: dict[Unknown, int]
    rows: list[Row]
    equalities: int
    generators: list[Vector]
    tight: list[int]
    lines: list[Vector]

    def copy(self) -> "Cone":
        """Methods replace the lists and never change them, so the two can share those."""
        return Cone(
            self.columns, self.rows, self.equalities, self.generators, self.tight, self.lines
        )

    def add_column(self, unknown: Unknown) -> None:
        width = len(self.columns) + 1
        self.columns = {**self.columns, unknown: width}
        self.generators = [(*each, 0) for each in self.generators]
        self.lines = [*[(*each, 0) for each in self.lines], (0,) * width + (1,)]

    def values(self, row: Row, vectors: Sequence[Vector]) -> list[int]:
        """The row's value at each vector, times a positive number. This is the hottest code."""
        terms, c, _ = row
        if type(c) is not int:
            terms, c = tuple([(x, a * c.denominator) for x, a in terms]), c.numerator
        columns = self.columns
        if len(terms) == 1:
            i, a = columns[terms[0][0]], terms[0][1]
            return [a * v[i] + c * v[0] for v in vectors]
        if len(terms) == 2:
            (x, a), (y, b) = terms
            i, j = columns[x], columns[y]
            return [a * v[i] + b * v[j] + c * v[0] for v in vectors]
        if len(terms) == 3:
            (x, a), (y, b), (z, d) = terms
            i, j, k = columns[x], columns[y], columns[z]
            return [a * v[i] + b * v[j] + d * v[k] + c * v[0] for v in vectors]
        totals = [c * v[0] for v in vectors]
        for x, a in terms:
            i = columns[x]
            totals = [total + a * v[i] for total, v in zip(totals, vectors, strict=False)]
        return totals

    def cut(self, row: Row) -> None:
        """Add a row. Whether it is strict makes no difference to the generators."""
        for unknown, _ in row.terms:
            if unknown not in self.columns:
                self.add_column(unknown)
        bit, values = 2 << len(self.rows), self.values(row, self.generators)
        if self.lines and any(slopes := self.values(row, self.lines)):
            self._halve_line(bit, values, slopes)
        elif row.strict or min(values, default=0) < 0:
            self._cut_edges(bit, values)
        else:
            return
        self.rows = [*self.rows, row]

    def _halve_line(self, bit: int, values: list[int], slopes: list[int]) -> None:
        """One line becomes a ray. All else slides along it, onto the row's boundary."""
        lines = list(self.lines)
        at = next(number for number, slope in enumerate(slopes) if slope)
        ray, slope = lines.pop(at), slopes.pop(at)
        if slope < 0:
            ray, slope = tuple([-entry for entry in ray]), -slope
        self.lines, self.generators = (
            [_mix(v, slope, ray, -value) if value else v for v, value in zip(*pair, strict=True)]
            for pair in ((lines, slopes), (self.generators, values))
        )
        self.generators.append(ray)
        self.tight = [*[each | bit for each in self.tight], bit - 1]

    def _cut_edges(self, bit: int, values: list[int]) -> None:
        generators, tight, inside, outside = [], [], [], []
        for entry in zip(self.generators, self.tight, values, strict=False):
            if entry[2] < 0:
                outside.append(entry)
            else:
                generators.append(entry[0])
                if entry[2]:
                    inside.append(entry)
                    tight.append(entry[1])
                else:
                    tight.append(entry[1] | bit)
        # An edge lies on this many rows at least. At a generator with one more, that is enough.
        needed = len(self.columns) - len(self.lines) - self.equalities - 1
        if len(inside) * len(outside) > _MANY_PAIRS:
            checkpoint()
        for far, far_rows, below in outside:
            is_simple = far_rows.bit_count() == needed + 1
            for near, near_rows, above in inside:
                common = far_rows & near_rows
                if common.bit_count() >= needed and (
                    is_simple or near_rows.bit_count() == needed + 1 or self._is_edge(common)
                ):
                    generators.append(_mix(far, above, near, -below))
                    tight.append(common | bit)
            if len(generators) > MAX_GENERATORS:
                raise TooManyGenerators
        self.generators, self.tight = generators, tight

    def _is_edge(self, rows: int) -> bool:
        """Whether no more than two generators are tight at all of these rows."""
        count = 0
        for each in self.tight:
            if each & rows == rows:
                count += 1
                if count > 2:
                    return False
        return True


def whole_space() -> Cone:
    return Cone({}, [], 0, [(1,)], [0], [])


def _mix(first: Vector, a: int, second: Vector, b: int) -> Vector:
    entries = [a * x + b * y for x, y in zip(first, second, strict=False)]
    factor = gcd(*entries)
    return tuple([entry // factor for entry in entries] if factor > 1 else entries)


def independent(vectors: Sequence[Vector]) -> list[Vector]:
    """A basis of the space that they span."""
    basis: list[tuple[int, Vector]] = []
    for vector in vectors:
        for at, earlier in basis:
            if vector[at]:
                vector = _mix(vector, earlier[at], earlier, -vector[at])
        if any(vector):
            basis.append((next(at for at, entry in enumerate(vector) if entry), vector))
    return [vector for _, vector in basis]


def transposed(sets: Sequence[int], size: int) -> list[int]:
    """For each number below `size`, the set of the positions of the sets that have it."""
    top = 1 << size
    digits = "".join([bin(each | top) for each in reversed(sets)])  # each begins with 0b1
    step = size + 3
    return [int(digits[at::step], 2) for at in range(step - 1, 2, -1)]
