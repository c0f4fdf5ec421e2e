"""Laziness: when a symbolic expression that `strat` delays may be taken for its value.

An instance of a delayed `#1 + 1` is `2 + 1`, but a symbolic step takes it for 3. Evaluation cannot
tell the two apart. A pattern or a comparison can. So the steps are in doubt once there has been
both such an expression and a test that looks into a delayed argument.
"""

from collections.abc import Callable, Iterable
from functools import lru_cache

from rewrite.core.outcome import Precision
from rewrite.core.terms.term import Term
from rewrite.core.terms.traversal import operators_in, subterms
from rewrite.symbolic.dialect import Dialect, holds_unevaluated

_MAX_REMEMBERED = 1 << 16
_TAKEN_FOR_ITS_VALUE = "`strat` leaves an expression unevaluated, but it is taken for its value"
_DIVISIONS = {"/", "div", "mod", "quo", "rem", "divisible"}


class Laziness:
    def __init__(self, dialect: Dialect) -> None:
        self._dialect = dialect
        self.on_doubt: Callable[[str, Precision], None] = lambda note, precision: None
        self._has_expression = self._has_test = False
        lazy = {
            op
            for op in dialect.signature.operators
            if op.attributes.strat and any(holds_unevaluated(op, at) for at in range(op.arity))
        }
        self.operators = frozenset(lazy)  # those that keep an argument unevaluated
        self._holds_any = lru_cache(_MAX_REMEMBERED)(lambda term: lazy & operators_in(term))

    def note_values(self, values: Iterable[Term]) -> None:
        """Values in a delayed argument. A division may have none, yet its instances exist."""
        dialect = self._dialect
        for value in values:
            if value.args and not dialect.unknown(value) and dialect.is_symbolic(value):
                self._has_expression = True
                if self._has_test or any(map(self._may_divide_by_zero, subterms(value))):
                    self.doubt()

    def note_test(self) -> None:
        self._has_test = True
        if self._has_expression:
            self.doubt()

    def note_comparison(self, left: Term, right: Term) -> None:
        if self.operators and (self._holds_any(left) or self._holds_any(right)):
            self.note_test()

    def doubt(self, note: str = _TAKEN_FOR_ITS_VALUE) -> None:
        self.on_doubt(f"{note}, so a step may be wrong", Precision.UNKNOWN)

    def _may_divide_by_zero(self, term: Term) -> bool:
        is_division = self._dialect.roles.get(term.op) in _DIVISIONS
        return is_division and not getattr(term.args[1], "value", 0)
