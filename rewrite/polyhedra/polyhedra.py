"""Polyhedra over the reals, described twice: by their rows, and by the generators of their closure.

Problem: a search asks thousands of times whether a row follows from a state's constraint, and which
rows are redundant. Each such question is a linear program.

Method: a row holds in the closure if it holds at each generator. `cones.py` finds the generators,
and `faces.py` the rows that are needed. A step carries both descriptions along, so neither is ever
worked out from the other.

Trade-off: there can be exponentially many generators. Then the simplex method takes over.
"""

from collections.abc import Iterable, Sequence
from math import gcd, inf

from rewrite.polyhedra.cones import Cone, Vector, independent, transposed
from rewrite.polyhedra.faces import LinearMap, Outline, outline
from rewrite.polyhedra.rows import Row, Terms
from rewrite.polyhedra.unknowns import Unknown

_MAX_REMEMBERED = 1 << 8


class Polyhedron:
    __slots__ = ("_strict", "_violators", "cone", "equalities", "faces")

    def __init__(self, outlined: Outline) -> None:
        rows, self.equalities, faces, vertices, source, change, is_flattened = outlined
        unknowns = sorted({unknown for row in rows for unknown, _ in row.terms})
        columns = {unknown: column for column, unknown in enumerate(unknowns, 1)}
        generators, lines = source.generators, source.lines
        if change or columns != source.columns:
            generators = _mapped(generators, source, unknowns, change)
            lines = _mapped(lines, source, unknowns, change) if lines else lines
        count = len(generators)
        tight = transposed([(1 << count) - 1 ^ vertices, *[face for _, face in faces]], count)
        self.faces: list[int] | None = [face for _, face in faces]
        if is_flattened:
            everywhere = (2 << len(faces)) - 1
            lines = [
                *lines,
                *[v for v, on in zip(generators, tight, strict=False) if on == everywhere],
            ]
            extreme = _extreme(dict(zip(tight, generators, strict=False)), everywhere)
            tight, generators, self.faces = list(extreme), list(extreme.values()), None
        bounds, count = [row for row, _ in faces], len(self.equalities.pivots)
        self.cone = Cone(columns, bounds, count, generators, tight, lines and independent(lines))
        self._strict = sum([2 << number for number, row in enumerate(bounds) if row.strict])
        self._violators: dict[Row, int] = {}

    def meet(self, rows: Iterable[Row], change: LinearMap | None = None) -> Outline | None:
        """The part that satisfies some rows, or the image of that."""
        cone = self.cone.copy()
        for row in rows:
            cone.cut(row)
        return outline(cone, self.equalities, change)

    def _values(self, row: Row) -> list[int] | None:
        """The row's value at each generator. None if it has no bound, either above or below."""
        cone = self.cone
        try:
            values = cone.values(row, cone.generators)
        except KeyError:  # an unknown without a column
            return None
        return None if cone.lines and any(cone.values(row, cone.lines)) else values

    def entails(self, row: Row) -> bool:
        if (values := self._values(row)) is None or (least := min(values)) < 0:
            return False
        return bool(least) or not row.strict or self._lacks_face(values)

    def not_entailed(self, rows: Iterable[Row]) -> tuple[Row, ...] | None:
        """The rows that do not follow, or None if one alone leaves nothing."""
        added = []
        for row in rows:
            if (values := self._values(row)) is None:
                added.append(row)
                continue
            least, greatest = min(values), max(values)
            if greatest < 0 or (not greatest and (row.strict or self._lacks_face(values))):
                return None
            if least < 0 or (not least and row.strict and not self._lacks_face(values)):
                added.append(row)
        return tuple(added)

    def _lacks_face(self, values: list[int]) -> bool:
        """Whether the generators with the value 0 are all rays, or a strict row takes them away."""
        common = self._strict | 1
        for value, tight in zip(values, self.cone.tight, strict=False):
            if not value:
                common &= tight
        return bool(common)

    def extent(self, direction: Terms) -> tuple[float, float]:
        """The least and greatest values of a sum. Rounding never puts two in the wrong order."""
        if (values := self._values(Row(direction, 0))) is None:
            return -inf, inf
        pairs = zip(values, self.cone.generators, strict=False)
        ends = [x / v[0] if v[0] else inf if x > 0 else -inf for x, v in pairs if x or v[0]]
        return min(ends), max(ends)

    def violators(self, row: Row) -> int:
        """The set of the generators at which a row is negative. A line counts as all."""
        found = self._violators.get(row)
        if found is None:
            if (values := self._values(row)) is None:
                found = -1
            else:
                found = sum([1 << number for number, value in enumerate(values) if value < 0])
            if len(self._violators) > _MAX_REMEMBERED:
                self._violators.clear()
            self._violators[row] = found
        return found

    def leaves_gap(self, other: "Polyhedron") -> bool:
        """Whether the union of the two closures is not convex (Bagnara, Hill and Zaffanella).

        It is so if a generator outside the other lies on a row that the other goes beyond: the way
        from that generator to a point beyond the row begins outside both.
        """
        if self.faces is None:
            self.faces = transposed(self.cone.tight, len(self.cone.rows) + 1)[1:]
        crossed = -1 if any(map(other.violators, self.equalities.rows)) else 0
        if not crossed:
            for row, face in zip(self.cone.rows, self.faces, strict=False):
                if other.violators(row):
                    crossed |= face
        rows = (*other.equalities.rows, *other.cone.rows)
        return any(self.violators(row) & crossed for row in rows)


def _extreme(generators: dict[int, Vector], everywhere: int) -> dict[int, Vector]:
    """The generators that are no lines and no sums of others. The keys are their tight rows."""
    generators.pop(everywhere, None)
    kept: dict[int, Vector] = {}
    for tight in sorted(generators, key=int.bit_count, reverse=True):
        for other in kept:
            if tight & other == tight:
                break
        else:
            kept[tight] = generators[tight]
    return kept


def _mapped(
    vectors: list[Vector], source: Cone, unknowns: list[Unknown], change: LinearMap | None
) -> list[Vector]:
    old, values = list(zip(*vectors, strict=False)), change.values if change else {}
    new: list[Sequence[int]] = [old[0]]
    scale = change.scale if change else 1
    for unknown in unknowns:
        value = values.get(unknown)
        if value is None:
            new.append(old[source.columns[unknown]])
        elif len(value.terms) == 1 and not value.constant and value.terms[0][1] == 1:
            new.append(old[source.columns[value.terms[0][0]]])
        else:
            new.append(source.values(value, vectors))
    if scale == 1:
        return list(zip(*new, strict=False))
    factors = [scale, *[1 if unknown in values else scale for unknown in unknowns]]
    scaled = [[factor * x for x in column] for factor, column in zip(factors, new, strict=True)]
    return [tuple([x // (gcd(*v) or 1) for x in v]) for v in zip(*scaled, strict=True)]
