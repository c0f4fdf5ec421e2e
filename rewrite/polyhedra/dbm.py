"""The fast path for rows that bound one unknown, or the difference of two, by a whole number.

Such rows are the edges of a graph, and its shortest paths are all the bounds that follow from them.
A strict bound is a little shorter than a weak one: by less than one, even summed along a path.
"""

from collections.abc import Sequence
from typing import Self

from rewrite.limits import checkpoint
from rewrite.polyhedra.rows import Row
from rewrite.polyhedra.unknowns import Unknown

_ZERO = ""  # the unknown that a lone one is compared with
_LARGE_GRAPH = 30  # nodes


def ends(row: Row) -> tuple[Unknown, Unknown] | None:
    """For a row that says `y - x <= constant`, its `x` and `y`."""
    terms = row.terms
    if len(terms) > 2 or type(row.constant) is not int:
        return None
    first, sign = terms[0]
    second, other_sign = terms[1] if terms[1:] else (_ZERO, -sign)
    if sign + other_sign:
        return None
    return (first, second) if sign > 0 else (second, first)


class DifferenceBoundMatrix:
    """It answers the questions of `Tableau`, in the same way."""

    @classmethod
    def of(cls, rows: Sequence[Row]) -> Self | None:
        nodes, edges = {_ZERO: 0}, []
        for row in rows:
            if not (pair := ends(row)):
                return None
            source = nodes.setdefault(pair[0], len(nodes))
            edges.append((source, nodes.setdefault(pair[1], len(nodes)), row))
        return cls(nodes, edges)

    def __init__(self, nodes: dict[Unknown, int], edges: list[tuple[int, int, Row]]) -> None:
        self._nodes, self._edges = nodes, edges
        self._unit = 2 * len(nodes)
        lengths = [self._length(row) for _, _, row in edges]
        self._far = far = 2 * sum(map(abs, lengths)) + 1  # longer than any two paths
        self._distances = distances = [[2 * far] * len(nodes) for _ in nodes]
        for (source, target, _), length in zip(edges, lengths, strict=True):
            distances[source][target] = length
        self.tight: list[Row] | None = None
        if self._close():
            self.tight = [
                row
                for (source, target, row), length in zip(edges, lengths, strict=True)
                if not length + distances[target][source]
            ]

    def _length(self, row: Row) -> int:
        return row.constant.numerator * self._unit - row.strict

    def _close(self) -> bool:
        """Floyd and Warshall's algorithm. False if there is a negative cycle."""
        distances, far = self._distances, self._far
        for middle, onwards in enumerate(distances):
            if onwards[middle] < 0:
                return False
            if len(distances) > _LARGE_GRAPH:
                checkpoint()
            exits = [exit for exit in enumerate(onwards) if exit[1] < far]
            for line in distances:
                if (there := line[middle]) < far:
                    for target, rest in exits:
                        if there + rest < line[target]:
                            line[target] = there + rest
        return True

    def entails(self, row: Row) -> bool | None:
        """Whether a row follows. None if it is no bound on a difference."""
        if not (pair := ends(row)):
            return None
        source, target = self._nodes.get(pair[0]), self._nodes.get(pair[1])
        if source is None or target is None:
            return False
        distance = self._distances[source][target]
        return distance < self._far and distance <= self._length(row)

    def needed(self) -> list[Row]:
        distances, kept = self._distances, []
        arrivals = list(zip(*distances, strict=True))
        for source, target, row in self._edges:
            length = self._length(row)
            # A detour through either end holds a cycle, which makes it longer than the edge.
            for there, rest in zip(distances[source], arrivals[target], strict=False):
                if there + rest <= length:
                    break
            else:
                kept.append(row)
        return kept
