"""Terms as they are written: nested and ordered as given, and not in any operator's table."""

from collections.abc import Sequence

from rewrite.core.terms.operators import Operator
from rewrite.core.terms.term import Term
from rewrite.core.terms.traversal import fold


class Written(Term):
    """A term for printing or for the meta-level. The engine takes only its `canonical` form."""

    __slots__ = ()

    def __init__(self, op: Operator, args: Sequence[Term]) -> None:
        self.op, self.args = op, tuple(args)
        self.sort = op.result_sort([arg.sort for arg in args])
        self.key = self.normal = None


def canonical(term: Term) -> Term:
    return fold(term, lambda old, args: old.op.make(args) if args else old)
