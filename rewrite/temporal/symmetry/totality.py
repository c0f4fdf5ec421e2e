"""Which calls are sure to reduce, and so are in no normal form that has a sort.

Problem: a call that does not reduce is data. With only `eq job(0) = none`, the term `job(1)` stays,
and it holds an identifier. A conditional stays if its test does.

Hypotheses: a *total* function has no axioms, and an equation without a condition takes all its
arguments of the declared sorts. A call with other arguments has no sort. An argument that is
declared on a kind could hide such a call in a term that has a sort. In a theory with such an
argument, no function counts as total.
"""

from rewrite.core.evaluation import is_identity_test
from rewrite.core.statements import Equation
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.term import Term, Variable
from rewrite.temporal.plainness import PlainPart


def total_functions(part: PlainPart) -> set[Operator]:
    profiles = [each for op in part.operators if not op.builtins for each in op.profiles]
    if any(sort.is_kind for each in profiles for sort in each.domain):
        return set()
    total = {each.lhs.op for each in part.equations if _takes_everything(each)}
    return total | set(filter(is_identity_test, part.operators))


def is_decided(test: Term) -> bool:
    """Whether it reduces to true or false on any arguments, as a test of equality does."""
    if test.op.builtin in ("bool.not", "bool.and", "bool.or"):
        return all(map(is_decided, test.args))
    return is_identity_test(test.op)


def _takes_everything(equation: Equation) -> bool:
    op, args = equation.lhs.op, equation.lhs.args
    if equation.condition or op.assoc or op.comm or op.builtins:
        return False
    is_general = len({each for each in args if isinstance(each, Variable)}) == len(args)
    return is_general and all(
        each.domain[n] <= arg.sort for each in op.profiles for n, arg in enumerate(args)
    )
