"""One convex constraint that includes many, and stops growing after a while.

Problem: the convex hull of a growing set changes for ever, and is costly to compute.

Method: keep a list of rows that have held so far, and drop those that a new constraint breaks. For
the first few times the list also gains rows: those of the new constraint, signs, orders between
unknowns, and whatever the caller suggests. The equalities are always all those that hold, as in
Karr's analysis. They can only get fewer, so the constraint changes finitely often.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import product

from rewrite.polyhedra.constraint import Constraint, everything
from rewrite.polyhedra.linear import Application, Linear, unknowns_in
from rewrite.polyhedra.projection import projected
from rewrite.polyhedra.rows import Row
from rewrite.polyhedra.unknowns import BOOLEAN, LOCAL, REAL, SLOT, Unknown


class Widening:
    """`patience` is how often the list may gain rows.

    With none, it begins with only the equalities, the signs and the suggestions.
    """

    def __init__(self, first: Constraint, suggestions: Iterable[Row], patience: int) -> None:
        self.constraint, self._patience = first, patience
        self._rows = list(first.rows)
        if not all(map(_is_cheap, first.rows)):
            self._keep(filter(_is_cheap, first.rows))
        if not patience:
            signs = _orders(first.unknowns, [""])
            rows = [*_equalities(first), *signs, *filter(_is_cheap, suggestions)]
            self._keep(filter(first.entails, rows))

    def include(self, new: Constraint, suggestions: Iterable[Row]) -> bool:
        """Whether it had to grow."""
        old = self.constraint
        if old.includes(new):
            return False
        candidates = _hull(_equalities(old), _equalities(new))
        if self._patience:
            self._patience -= 1
            unknowns = sorted(old.unknowns | new.unknowns)
            candidates += [*new.rows, *suggestions, *_orders(unknowns, ["", *unknowns])]
        rows = dict.fromkeys([*self._rows, *filter(old.entails, filter(_is_cheap, candidates))])
        rows |= dict.fromkeys([row._replace(strict=False) for row in rows])
        self._keep(filter(new.entails, rows))
        return True

    def _keep(self, rows: Iterable[Row]) -> None:
        self._rows = list(rows)
        plain = Constraint.relaxed(filter(_is_plain, self._rows)) or everything()
        # A remainder makes every later question one for Z3, so it stays only if it says more.
        others = [row for row in self._rows if not _is_plain(row)]
        self.constraint = plain if plain.entails_all(others) else plain.conjoin(others) or plain


def _orders(unknowns: Iterable[Unknown], others: Sequence[Unknown]) -> Iterator[Row]:
    """How a slot may compare with another unknown of its type, or with zero, which is ""."""
    for slot, other in product(sorted(unknowns), others):
        if slot[1] == SLOT and other != slot and other[:1] in ("", slot[0]):
            difference = Linear.of(slot) - Linear.of(other or 0)
            for form, strict in product((difference, -difference), (False, True)):
                yield form.row(strict=strict)


def _is_cheap(row: Row) -> bool:
    """Of what is not linear in the slots, only the remainder of one is worth Z3's time."""
    curved = [x for x, _ in row.terms if isinstance(x, Application) and _has_slot(x)]
    if not curved:
        return True
    first = curved[0]
    if row.terms[1:] or type(first) is not Application or first.operator != "mod":
        return False
    dividend, modulus = first.operands
    return not modulus.terms and [x[1] for x, _ in dividend.terms] == [SLOT]


def _has_slot(application: Application) -> bool:
    return any(each[1] == SLOT for each in application.unknowns)


def _is_plain(row: Row) -> bool:
    return not any(isinstance(x, Application) or x[0] == BOOLEAN for x, _ in row.terms)


def _equalities(constraint: Constraint) -> list[Row]:
    rows = set(constraint.rows)
    return [row for row in constraint.rows if row.mirrored() in rows and _is_plain(row)]


def _hull(first: list[Row], second: list[Row]) -> list[Row]:
    """The convex hull: the weighted means of a point of the first and a point of the second."""
    if not (first and second):
        return []
    weight = Linear.of(f"{REAL}{LOCAL}")
    part = {x: Linear.of(f"{REAL}{LOCAL}{x}") for x in unknowns_in(*first, *second)}
    rest = {x: Linear.of(x) - each for x, each in part.items()}
    rows = [weight.row(), (1 - weight).row()]
    for some, values, share in ((first, part, weight), (second, rest, 1 - weight)):
        for row in some:
            rows.append((Linear(row.terms).substituted(values) + share * row.constant).row())
    hull = projected(rows, unknowns_in(weight, *part.values()))
    return list(hull.rows) if hull else []
