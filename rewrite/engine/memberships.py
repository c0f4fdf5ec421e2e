"""Sorts in a module with memberships.

Terms are interned with the sort that the declarations give. The lower one that memberships give
depends on equations, so it is computed when a pattern asks, and remembered here. Kinds that no
membership can affect pay nothing.
"""

from collections.abc import Callable, Iterable
from functools import cached_property

from rewrite.compiler.queries import compile_membership
from rewrite.compiler.runtime import Runtime
from rewrite.core.matching.shapes import face_fits
from rewrite.core.matching.sorting import Sorting
from rewrite.core.statements import Membership
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.signature import Signature
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Term, Variable
from rewrite.engine.indexing import Index
from rewrite.engine.occurrences import kinds_holding

_MAX_REMEMBERED = 1 << 18


class MembershipSorting(Sorting):
    def __init__(
        self, reducer: Runtime, signature: Signature, memberships: Iterable[Membership]
    ) -> None:
        self._reducer = reducer
        self._memberships = [each for each in memberships if not each.nonexec]
        self._tests: dict[Membership, Callable[[Term], bool | None]] = {}
        self._known: dict[Term, Sort] = {}
        self._room = _MAX_REMEMBERED
        self._so_far: dict[Term, Sort] = {}  # a condition may ask about the term being sorted
        operators = [op for op in signature.operators if not op.attributes.poly]
        self._affected = kinds_holding([each.sort.kind for each in self._memberships], operators)

    @cached_property
    def _index(self) -> Index[Membership]:
        return Index(self._memberships, self)

    def is_declared(self, kind: Sort) -> bool:
        return kind not in self._affected

    def has_sort(self, term: Term, sort: Sort) -> bool:
        return term.sort in sort.below or self.sort_of(term) in sort.below

    def may_have(self, op: Operator, sort: Sort) -> bool:
        return super().may_have(op, sort) or any(
            membership.sort <= sort and self._may_apply(membership.lhs, op)
            for membership in self._memberships
        )

    def _may_apply(self, lhs: Term, op: Operator) -> bool:
        if isinstance(lhs, Variable):  # it needs its own sort first
            above = any(each.sort <= lhs.sort and each.lhs is not lhs for each in self._memberships)
            return op.range is lhs.sort.kind and (above or super().may_have(op, lhs.sort))
        may_collapse = lhs.op.identity is not None or lhs.op.attributes.idem
        return face_fits(lhs, op, self) or (may_collapse and op.range is lhs.op.range)

    def sort_of(self, term: Term) -> Sort:
        if term.sort.kind not in self._affected:
            return term.sort
        if sort := self._known.get(term) or self._so_far.get(term):
            return sort
        if self._so_far:
            return self._computed(term)
        # Forgetting waits until no term is half sorted, and leaves room for the largest so far.
        if len(self._known) > self._room:
            self._known.clear()
        before, sort = len(self._known), self._computed(term)
        self._room = max(self._room, 2 * (len(self._known) - before))
        return sort

    def _computed(self, term: Term) -> Sort:
        self._so_far[term] = term.sort
        try:
            sorts = []
            for arg in term.args:
                sorts.append(self.sort_of(arg))
            self._so_far[term] = term.op.result_sort(sorts) if sorts else term.sort
            self._lower(term)
        finally:
            sort = self._so_far.pop(term)
        self._known[term] = sort
        return sort

    def _lower(self, term: Term) -> None:
        before = None
        while before is not self._so_far[term]:
            before = self._so_far[term]
            for membership in self._index[term.op]:
                if membership.sort < self._so_far[term] and self._test(membership)(term):
                    self._so_far[term] = membership.sort

    def _test(self, membership: Membership) -> Callable[[Term], bool | None]:
        if membership not in self._tests:
            self._tests[membership] = compile_membership(self._reducer, membership)
        return self._tests[membership]
