"""Finding the subterms where some pattern may match, without walking all the others."""

from collections.abc import Callable, Iterable, Sequence

from rewrite.core.terms.operators import Operator
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Term
from rewrite.core.terms.traversal import fold

_MAX_REMEMBERED = 1 << 16


def kinds_holding(kinds: Iterable[Sort], operators: Sequence[Operator]) -> set[Sort]:
    """These kinds, and those in which the operators build a term with a subterm of one."""
    found = set(kinds)
    while above := {op.range for op in operators if not found.isdisjoint(op.domain)} - found:
        found |= above
    return found


class Occurrences:
    """Tells which terms hold a wanted operator, so that a walk can leave the others out."""

    def __init__(
        self,
        operators: Sequence[Operator],
        kinds: Iterable[Sort],
        is_wanted: Callable[[Operator], bool],
    ) -> None:
        """The wanted operators are of these kinds."""
        self.kinds = kinds_holding(kinds, operators)
        self.is_wanted = is_wanted
        self._known: dict[Term, bool] = {}

    def are_in(self, term: Term) -> bool:
        if term.op.range not in self.kinds:
            return False
        if (known := self._known.get(term)) is not None:
            return known
        if len(self._known) > _MAX_REMEMBERED:
            self._known.clear()
        return self.is_wanted(term.op) or fold(term, self._combine, self._known)

    def _combine(self, term: Term, below: list[bool]) -> bool:
        return any(below) or self.is_wanted(term.op)
