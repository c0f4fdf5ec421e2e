"""Which parts of a multiset a pattern can match: one element, or several."""

from rewrite.core.terms.operators import Operator
from rewrite.core.terms.term import Term, Variable


def is_rest(pattern: Term, op: Operator) -> bool:
    """Whether it is a variable that can take several elements."""
    is_variable = isinstance(pattern, Variable)
    is_wide = pattern.sort.is_kind or any(each.range <= pattern.sort for each in op.profiles)
    return is_variable and op.assoc and is_wide


def takes_all(rest: Variable, op: Operator) -> bool:
    return all(each.range <= rest.sort for each in op.profiles)


def may_collapse(op: Operator) -> bool:
    """Whether a term with this operator on top can be equal to one of its arguments."""
    return op.identity is not None or op.attributes.idem


def is_element(pattern: Term, op: Operator) -> bool:
    """Whether it matches at most one element, if no membership gives a sort to several."""
    if isinstance(pattern, Variable):
        return not is_rest(pattern, op)
    inner = pattern.args if may_collapse(pattern.op) else ()
    return pattern.op is not op and all(is_element(each, op) for each in inner)


def has_its_parts(variable: Term, op: Operator) -> bool:
    """Whether its sort, with a multiset, also has each part of that which is not empty.

    A sort such as "two or more elements" has not. Splitting by it ends at arbitrary pieces.
    """
    sort, identity = variable.sort, op.identity
    if sort.is_kind:
        return True
    parts = {x for each in op.profiles if each.range <= sort for x in each.domain}
    below = {x for each in parts for x in each.below}
    return all(x <= sort or (identity is not None and identity.sort <= x) for x in below)
