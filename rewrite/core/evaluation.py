"""Which arguments of an operator are evaluated when: the `strat` attribute."""

from rewrite.core.terms.operators import Operator


def is_conditional(op: Operator) -> bool:
    return op.builtin == "if"


def is_identity_test(op: Operator) -> bool:
    """Whether the operator is `_==_` or `_=/=_`, and has no further built-in."""
    return op.builtins in (("equal",), ("unequal",))


def evaluation_order(op: Operator) -> list[list[int]]:
    """For each attempt at the top, the arguments (from 0) that are evaluated just before it.

    All the arguments of an associative operator count as its argument 0.
    """
    strategy = op.attributes.strat or (*range(1, op.arity + 1), 0)
    stages: list[list[int]] = [[]]
    for step in strategy if strategy[-1] else strategy[:-1]:
        if not step:
            stages.append([])
        else:
            stages[-1] += [0] if op.assoc else [0, 1] if op.comm else [step - 1]
    return stages


def is_delayed(op: Operator, position: int) -> bool:
    """Whether the equations are tried before this argument is evaluated."""
    if not op.attributes.strat or is_conditional(op):
        return False
    return (0 if op.assoc else position) not in evaluation_order(op)[0]


def is_lazy(op: Operator) -> bool:
    return bool(op.attributes.strat) and any(is_delayed(op, at) for at in range(op.arity))


def unevaluated_positions(op: Operator) -> frozenset[int]:
    """The arguments that are not in normal form even when the whole term is."""
    if not is_lazy(op):
        return frozenset()
    return frozenset(range(1 if op.assoc else op.arity)).difference(*evaluation_order(op))
