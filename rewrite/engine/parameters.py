"""Parameters, as a concrete search sees them: constants that stand for values.

Matching and `==` take `rr("a")` to differ from 3, which is wrong for one of its values. The
symbolic commands split such a test into cases. The concrete ones can only notice it, and say so.
"""

from collections.abc import Iterable

from rewrite.core.closure import closure
from rewrite.core.dialect import PARAMETERS
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.signature import Signature
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Term, Variable
from rewrite.core.terms.traversal import fold
from rewrite.engine.builtin import is_constrained

_MAX_REMEMBERED = 1 << 16


class Parameters:
    def __init__(self, signature: Signature) -> None:
        self._constructors = {op for name in PARAMETERS for op in signature.builtin(name)}
        # With the sorts of `load smt`, a parameter is a variable.
        numbers = [op for name, op in signature.literals.items() if name in ("integer", "real")]
        stock = [*numbers, *signature.builtin("smt.stock true")]
        self.kinds = {op.range for op in (*self._constructors, *stock)}
        self._first: dict[Term, Term | None] = {}

    def first_in(self, term: Term) -> Term | None:
        """The leftmost parameter. A variable of an SMT sort is one, and none below `||` is."""
        if not self.kinds:
            return None
        if len(self._first) > _MAX_REMEMBERED:
            self._first.clear()
        return fold(term, self._combine, self._first)

    def _combine(self, term: Term, below: list[Term | None]) -> Term | None:
        if term.op in self._constructors:
            return term
        if isinstance(term, Variable):
            return term if term.sort.kind in self.kinds else None
        return None if is_constrained(term) else next(filter(None, below), None)

    def are_named_in(self, terms: Iterable[Term]) -> bool:
        """Whether a parameter is written in patterns or statements, whose variables are none."""
        parts = closure(terms, lambda term: () if is_constrained(term) else term.args)
        return bool(self._constructors) and any(each.op in self._constructors for each in parts)

    def is_their_own(self, sort: Sort) -> bool:
        """Whether only parameters have the sort, so that it tells how a value is written."""
        return any(op.profiles[0].range is sort for op in self._constructors)

    def can_have(self, sort: Sort) -> bool:
        if not self._constructors:
            return sort.kind in self.kinds
        return any(op.profiles[0].range <= sort for op in self._constructors)

    def is_open(self, term: Term) -> bool:
        """Whether a term is a number or truth value that depends on a parameter."""
        return term.op.range in self.kinds and self.first_in(term) is not None

    def may_coincide(self, left: Term, right: Term) -> bool:
        """Whether some values of the parameters could make two terms equal. It errs towards yes."""
        pending = [(left, right)]
        while pending:
            left, right = pending.pop()
            if left is right or self.is_open(left) or self.is_open(right):
                continue
            if left.op is not right.op or not (self.first_in(left) or self.first_in(right)):
                return False
            if type(left.op) is Operator:  # no axiom moves its arguments
                pending += zip(left.args, right.args, strict=True)
        return True
