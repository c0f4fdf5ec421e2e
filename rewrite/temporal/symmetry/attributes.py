"""Whether an operator is on top of at most one element of each multiset, as an attribute is.

A pattern such as `owner : I, REST` then has one match, so it chooses nothing.

Hypotheses: no statement rewrites a term of the multiset's kind. Each multiset that a start has or a
statement builds lists the element at most once, and has at most one variable. If it has both, the
statement has matched that variable beside such an element.
"""

from collections.abc import Iterator, Sequence

from rewrite.core.statements import Match, Statement, built_terms
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.term import Term, Variable
from rewrite.core.terms.traversal import subterms


def is_attribute(
    element: Operator, multiset: Operator, statements: Sequence[Statement], given: Sequence[Term]
) -> bool:
    """`given` are the starts, and the other terms that are reduced."""
    if any(each.lhs.sort.kind is multiset.range for each in statements):
        return False

    def multisets(*terms: Term) -> Iterator[Term]:
        return (each for term in terms for each in subterms(term) if each.op is multiset)

    def copies(term: Term) -> int:
        return sum(each.op is element for each in term.args)

    def is_allowed(term: Term, without_it: set[Term]) -> bool:
        rests = [each for each in term.args if isinstance(each, Variable)]
        if rests[1:] or any(each.op.builtins or each.op.identity for each in term.args):
            return False
        return copies(term) + len(set(rests) - without_it) <= 1

    for statement in statements:
        patterns = [each.pattern for each in statement.condition if isinstance(each, Match)]
        beside = {x for y in multisets(statement.lhs, *patterns) if copies(y) for x in y.args}
        if not all(is_allowed(each, beside) for each in multisets(*built_terms(statement))):
            return False
    return all(is_allowed(each, set()) for each in multisets(*given))
