"""A limit on work that is counted, not timed, so that answers do not depend on the machine."""

from rewrite.limits import checkpoint
from rewrite.polyhedra.constraint import Constraint
from rewrite.polyhedra.region import Region
from rewrite.polyhedra.unknowns import APPLICATION


class OutOfEffort(Exception):
    """A method has had its share. What it has proved so far still holds."""


class Effort:
    """A number of operations on constraints."""

    def __init__(self, units: int, whole: "Effort | None" = None) -> None:
        self._left, self._whole = units, whole

    def spend(self, units: int = 1) -> None:
        checkpoint()
        if self._left < units:
            raise OutOfEffort
        self._left -= units
        if self._whole:
            self._whole.spend(units)

    def spend_on(self, *regions: Region) -> None:
        """Pay for comparing all pairs of their pieces. Integers cost more: they may need Z3."""
        pieces = [piece for region in regions for piece in region.pieces]
        self.spend(len(pieces) * sum(map(_weight, pieces)) // 2)

    def part(self, divisor: int) -> "Effort":
        """A share of what is left, for a method that must leave some for the next."""
        return Effort(self._left // divisor, self)


def _weight(piece: Constraint) -> int:
    if piece.is_linear_real:
        return 1
    return 8 if any(x[1] == APPLICATION for row in piece.rows for x, _ in row.terms) else 2
