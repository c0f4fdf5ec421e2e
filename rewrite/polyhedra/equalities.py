"""Linear equalities in reduced echelon form, so that equal sets of solutions look equal."""

from functools import lru_cache, partial

from rewrite.polyhedra.rows import Row, RowMemo, cancelled
from rewrite.polyhedra.unknowns import Unknown

_mirrored = RowMemo(Row.mirrored).__getitem__


class Equalities:
    """Each is solved for its last unknown, which no other one has. Build them with `solved`."""

    __slots__ = ("pivots", "reduced", "rows")

    def __init__(self, pivots: dict[Unknown, Row]) -> None:
        self.pivots = pivots
        self.rows = (*pivots.values(), *map(_mirrored, pivots.values()))
        # From a row to the same without the unknowns that they are solved for.
        self.reduced = RowMemo(partial(_reduced, pivots=pivots)).__getitem__


@lru_cache(1 << 11)
def solved(rows: tuple[Row, ...]) -> Equalities | None:
    """The equalities `row = 0`, solved by Gaussian elimination. None if they conflict."""
    pivots: dict[Unknown, Row] = {}
    others: set[Unknown] = set()  # that may occur in an equality which is not solved for them
    for each in sorted(rows, key=lambda row: row.terms[-1:]):
        row = _reduced(each, pivots)
        if not row.terms:
            if row.constant:
                return None
            continue
        unknown, coefficient = row.terms[-1]
        row = row if coefficient > 0 else row.mirrored()
        if unknown in others:
            pivots = {x: cancelled(earlier, row, unknown) for x, earlier in pivots.items()}
        pivots[unknown] = row
        others.update(dict(row.terms))
    return Equalities(pivots)


def _reduced(row: Row, pivots: dict[Unknown, Row]) -> Row:
    for unknown, _ in row.terms:
        if unknown in pivots:
            row = cancelled(row, pivots[unknown], unknown)
    return row


NO_EQUALITIES = Equalities({})
