"""Which rows the reals cannot decide: those on integers or applications, and their neighbours."""

from collections.abc import Sequence
from functools import lru_cache

from rewrite.polyhedra.dbm import ends
from rewrite.polyhedra.linear import unknowns_in
from rewrite.polyhedra.rows import Row, Terms
from rewrite.polyhedra.unknowns import APPLICATION, INTEGER, Unknown, is_plain_real


def hard_rows(rows: Sequence[Row]) -> frozenset[Row]:
    """The rows with integers or applications, and all that share unknowns with those."""
    hard = [row for row in rows if not is_real_row(row)]
    hard += _connected(rows, unknowns_in(*hard))
    # Whole differences of integers have whole vertices, so there the reals tell the truth.
    return frozenset() if all(map(_is_whole_difference, hard)) else frozenset(hard)


@lru_cache(1 << 12)
def _are_plain_reals(terms: Terms) -> bool:
    return all(is_plain_real(unknown) for unknown, _ in terms)


def is_real_row(row: Row) -> bool:
    return _are_plain_reals(row.terms)


def has_application(row: Row) -> bool:
    return not _are_plain_reals(row.terms) and any(x[1] == APPLICATION for x, _ in row.terms)


def _is_whole_difference(row: Row) -> bool:
    is_whole = all(x[0] == INTEGER and x[1] != APPLICATION for x, _ in row.terms)
    return is_whole and not row.strict and ends(row) is not None


def _connected(rows: Sequence[Row], unknowns: set[Unknown]) -> list[Row]:
    """The rows that these unknowns occur in, and so on for the other unknowns of those."""
    found: list[Row] = []
    while touched := [row for row in rows if not unknowns.isdisjoint(unknowns_in(row))]:
        found += touched
        rows, unknowns = list(set(rows).difference(touched)), unknowns_in(*touched)
    return found
