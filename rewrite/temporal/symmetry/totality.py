"""The functions whose calls are sure to reduce, and so are in no normal form that has a sort.

Problem: a call that does not reduce is data. With only `eq job(0) = none`, the term `job(1)` stays,
and it holds an identifier.

Hypotheses: the operator has no axioms, and an equation without a condition takes all its arguments
of the declared sorts. A call with other arguments has no sort. Three things could still hide such a
call in a term that has one: a membership, an argument declared on a kind, and a lazy argument. In a
theory with any of them, no function counts as total.
"""

from collections.abc import Collection, Sequence

from rewrite.core.statements import Equation, Membership, Statement
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.term import Term, Variable


def total_functions(
    operators: Collection[Operator], statements: Sequence[Statement]
) -> set[Operator]:
    has_membership = any(isinstance(each, Membership) for each in statements)
    if has_membership or any(map(_can_hide_a_call, operators)):
        return set()
    equations = (each for each in statements if isinstance(each, Equation))
    total = {each.lhs.op for each in equations if _takes_everything(each)}
    return total | {op for op in operators if op.builtin in ("equal", "unequal")}


def is_decided(test: Term) -> bool:
    """Whether it reduces to true or false on any arguments, as a test of equality does."""
    if test.op.builtin in ("bool.not", "bool.and", "bool.or"):
        return all(map(is_decided, test.args))
    return test.op.builtin in ("equal", "unequal")


def _can_hide_a_call(op: Operator) -> bool:
    has_kind = any(sort.is_kind for each in op.profiles for sort in each.domain)
    return not op.builtins and (has_kind or op.attributes.strat is not None)


def _takes_everything(equation: Equation) -> bool:
    op, args = equation.lhs.op, equation.lhs.args
    if equation.condition or op.assoc or op.comm or op.identity or op.builtins:
        return False
    is_general = len({each for each in args if isinstance(each, Variable)}) == len(args)
    return is_general and all(
        each.domain[n] <= arg.sort for each in op.profiles for n, arg in enumerate(args)
    )
