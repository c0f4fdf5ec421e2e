"""Associative operators. Their terms are flat, and sorted if they are also commutative."""

from bisect import bisect_left
from collections.abc import Sequence
from functools import cached_property
from itertools import product
from operator import attrgetter
from typing import Any

from rewrite.core.terms.chunks import LONG, Chunks, Elements, packed, spliced
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.order import known_key, order_key
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Term

_FEW = 8
_sort_of = attrgetter("sort")


class ListOperator(Operator):
    """An associative operator. No argument of its terms has the same operator on top."""

    def elements(self, term: Term) -> Elements:
        """Any term of the kind, seen as a list."""
        if term.op is self:
            return term.args
        return () if term is self.left_identity is self.right_identity else (term,)

    def of_elements(self, elements: Elements) -> Term:
        """The inverse of `elements`, for any part of what it returned."""
        if type(elements) is Chunks or len(elements) > 1:
            return self.table.get(elements) or self.create(elements)
        if elements:
            return elements[0]
        assert self.identity is not None
        return self.identity

    def flatten(self, args: Sequence[Term]) -> tuple[Term, ...]:
        flat: list[Term] = []
        for arg in args:
            if arg.op is self:
                flat += arg.args
            elif arg is not self.identity:
                flat.append(arg)
        return tuple(flat)

    def make(self, args: Sequence[Term]) -> Term:
        if self.left_identity is not self.right_identity:
            return self._make_with_one_sided_identity(args)
        for position, arg in enumerate(args):
            if type(arg.args) is Chunks and arg.op is self:
                before, after = args[:position], args[position + 1 :]
                return self.of_elements(self._extend(arg.args, before, after))
        elements = self._arrange(self.flatten(args))
        if len(elements) <= _FEW + len(args) or not self.sorts_associate:
            return self.of_elements(elements)
        if not (term := self.table.get(elements)):
            # A few long parts: their sorts tell that of the whole, without a look at each element.
            sort = self.result_sort([arg.sort for arg in args if arg is not self.identity])
            term = Term()
            term.key = None
            self.enter(term, elements, sort, elements)
        return term

    @cached_property
    def sorts_associate(self) -> bool:
        """Whether the sort of a list does not depend on how it is bracketed."""
        domains = {sort for profile in self.profiles for sort in profile.domain}
        alike = {frozenset(x for x in domains if sort <= x): sort for sort in self.range.below}
        both = self.diagram
        return all(
            both[both[a][b]][c] is both[a][both[b][c]]
            for a, b, c in product(alike.values(), repeat=3)
        )

    def _arrange(self, flat: tuple[Term, ...]) -> Elements:
        return flat if len(flat) <= LONG else packed(flat)

    def _extend(self, long: Elements, before: Sequence[Term], after: Sequence[Term]) -> Elements:
        if after:
            long = spliced(long, size := len(long), size, self.flatten(after))
        return spliced(long, 0, 0, self.flatten(before)) if before else long

    def _make_with_one_sided_identity(self, args: Sequence[Term]) -> Term:
        # A left identity stays only at the right end, where nothing follows it, and conversely.
        flat = [element for arg in args for element in self.elements(arg)]
        end = len(flat) - 1 if self.left_identity else 0
        kept = (each for i, each in enumerate(flat) if each is not self.identity or i == end)
        return self.of_elements(packed(tuple(kept)))

    def create(self, args: Elements) -> Term:
        sort = None
        if type(args) is Chunks or len(args) > _FEW:
            sorts = frozenset(args.sorts if type(args) is Chunks else map(_sort_of, args))
            if sorts not in self._uniform_sorts:
                self._uniform_sorts[sorts] = self._uniform_sort(sorts)
            sort = self._uniform_sorts[sorts]
        if sort is None:
            # From the right, as in Maude: it matters if the declaration is `Elt List -> List`.
            diagram, rest = self.diagram, reversed(tuple(args))
            sort = next(rest).sort
            for arg in rest:
                sort = diagram[arg.sort][sort]
        term = Term()
        term.key = None
        self.enter(term, args, sort, args)
        return term

    def result_sort(self, sorts: Sequence[Sort]) -> Sort:
        result = sorts[-1]
        for sort in sorts[-2::-1]:
            result = self.diagram[sort][result]
        return result

    @cached_property
    def _uniform_sorts(self) -> dict[frozenset[Sort], Sort | None]:
        return {}

    def _uniform_sort(self, sorts: frozenset[Sort]) -> Sort | None:
        """The sort of all long lists with exactly these sorts of elements, if they share one."""
        # Follow every order of elements at once: a state is the sort so far and the sorts seen.
        if len(sorts) > _FEW:
            return None
        states = {(sort, frozenset([sort])) for sort in sorts}
        results: set[Sort] = set()
        visited: set[tuple[Sort, frozenset[Sort]]] = set()
        while states:
            states = {
                (self.diagram[sort][so_far], seen | {sort})
                for so_far, seen in states
                for sort in sorts
            } - visited
            visited |= states
            results |= {so_far for so_far, seen in states if seen == sorts}
        return results.pop() if len(results) == 1 else None


class MultisetOperator(ListOperator):
    """An associative and commutative operator. Equal arguments of its terms are neighbours."""

    def elements(self, term: Term) -> Elements:
        if term.op is self:
            return term.args
        if term.key is None:
            order_key(term)  # bisection expects it, also of a lone element
        return super().elements(term)

    def _arrange(self, flat: tuple[Term, ...]) -> Elements:
        for element in flat:
            if element.key is None:
                order_key(element)
        return packed(tuple(sorted(flat, key=known_key)))

    def _extend(self, long: Elements, before: Sequence[Term], after: Sequence[Term]) -> Elements:
        added = self.flatten([*before, *after])
        if len(added) > len(long) // 32:
            return self._arrange((*long, *added))
        for element in added:
            index = position_of(long, order_key(element))
            long = spliced(long, index, index, (element,))
        return long


def position_of(elements: Elements, key: Any) -> int:
    """Where a key belongs among sorted elements."""
    if type(elements) is Chunks:
        return elements.bisect(key)
    return bisect_left(elements, key, key=known_key)
