"""Sorts, their order, and the kinds that close it from above."""

from collections.abc import Iterable

from rewrite.core.closure import closure
from rewrite.errors import SortError


class Sort:
    """A sort of one signature. A kind is the sort above all others of a connected component."""

    __slots__ = ("below", "kind", "maximal", "name", "sorts")

    below: frozenset["Sort"]  # itself included
    kind: "Sort"
    sorts: tuple["Sort", ...]  # of a kind: its proper sorts, in the order of declaration
    maximal: tuple["Sort", ...]  # of a kind: those with no proper sort above them

    def __init__(self, name: str) -> None:
        self.name = name
        self.sorts = self.maximal = ()

    @property
    def is_kind(self) -> bool:
        return self.kind is self

    def __le__(self, other: "Sort") -> bool:
        return self in other.below

    def __lt__(self, other: "Sort") -> bool:
        return self is not other and self in other.below

    def __repr__(self) -> str:
        return self.name


def order_sorts(names: Iterable[str], subsorts: Iterable[tuple[str, str]]) -> dict[str, Sort]:
    """The named sorts, each knowing the sorts below it and its kind."""
    sorts = {name: Sort(name) for name in names}
    lower: dict[Sort, list[Sort]] = {sort: [] for sort in sorts.values()}
    higher: dict[Sort, list[Sort]] = {sort: [] for sort in sorts.values()}
    for low, high in subsorts:
        for name in (low, high):
            if name not in sorts:
                raise SortError(f"the sort {name} is not declared")
        lower[sorts[high]].append(sorts[low])
        higher[sorts[low]].append(sorts[high])

    for sort in sorts.values():
        strictly_below = set(closure(lower[sort], lower.__getitem__))
        if sort in strictly_below:
            raise SortError(f"the subsorts form a cycle through {sort.name}")
        sort.below = frozenset([sort, *strictly_below])

    position = {sort: at for at, sort in enumerate(sorts.values())}
    for sort in sorts.values():
        if not hasattr(sort, "kind"):
            component = _component(sort, lower, higher)
            members = tuple(sorted(component, key=position.__getitem__))
            _add_kind(members, tuple(member for member in component if not higher[member]))
    return sorts


def _component(
    first: Sort, lower: dict[Sort, list[Sort]], higher: dict[Sort, list[Sort]]
) -> dict[Sort, None]:
    """The sorts connected to one, in Maude's order, which shows in the name of their kind.

    The walk is depth first. A sort comes after those below it, and before those above.
    """
    found: dict[Sort, None] = {}
    seen, pending = set(), [(first, False)]
    while pending:
        sort, is_due = pending.pop()
        if is_due:
            found[sort] = None
        elif sort not in seen:
            seen.add(sort)
            pending += [(each, False) for each in reversed(higher[sort])]
            pending += [(sort, True), *[(each, False) for each in reversed(lower[sort])]]
    return found


def _add_kind(members: tuple[Sort, ...], maximal: tuple[Sort, ...]) -> None:
    kind = Sort(f"[{','.join(sort.name for sort in maximal)}]")
    kind.sorts, kind.maximal = members, maximal
    kind.below = frozenset([kind, *members])
    for sort in kind.below:
        sort.kind = kind
