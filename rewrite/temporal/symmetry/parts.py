"""Which parts of a multiset a pattern can match: one element, or several."""

from rewrite.cache import is_in_library
from rewrite.core.evaluation import is_conditional
from rewrite.core.statements import all_terms
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Term, Variable
from rewrite.core.terms.traversal import subterms
from rewrite.temporal.symmetry.flow import HALVES, Flow
from rewrite.temporal.symmetry.totality import is_decided


def is_rest(pattern: Term, op: Operator) -> bool:
    """Whether it is a variable that can take several elements."""
    is_variable = isinstance(pattern, Variable)
    is_wide = pattern.sort.is_kind or any(each.range <= pattern.sort for each in op.profiles)
    return is_variable and op.assoc and is_wide


def takes_all(pattern: Term, op: Operator) -> bool:
    """Whether it is a variable that can take each multiset that has a sort, and each part of it."""
    sorts = (sort for each in op.profiles for sort in (*each.domain, each.range))
    return isinstance(pattern, Variable) and all(sort <= pattern.sort for sort in sorts)


def is_element(pattern: Term, op: Operator) -> bool:
    """Whether it matches at most one element. A list with an identity may collapse to several."""
    return not (is_rest(pattern, op) or pattern.op is op or pattern.op.identity)


def element_sorts(flow: Flow, op: Operator) -> set[Sort]:
    """The sorts that one element may have. It may be a call or a conditional that is stuck."""
    own = [each for each in flow.statements if not is_in_library(each.location)]
    of_library = {each.lhs.op for each in flow.equations} - {each.lhs.op for each in own}
    tops = flow.operators - flow.total - of_library - {op, op.identity and op.identity.op}
    tops = {each for each in tops if not (is_conditional(each) or each.builtin in HALVES)}
    sorts = {x.range for each in (*tops, *op.signature.literals.values()) for x in each.profiles}
    for term in [*flow.reduced, *[x for each in own for x in all_terms(each)]]:
        for each in subterms(term):
            if is_conditional(each.op) and not is_decided(each.args[0]):
                sorts |= each.sort.below
    return sorts
