"""Lifting a function on Python values to a built-in operator on literals."""

from collections.abc import Callable
from typing import Any, TypeAlias

from rewrite.core.terms.operators import Operator
from rewrite.core.terms.term import Term
from rewrite.engine.builtin import Builtin, Evaluator
from rewrite.engine.module import Module

TRUTH = "truth"  # as a result, in place of a family of literals
# For any other result: it gives the function that turns a Python value into a term.
Builder: TypeAlias = Callable[[Module, Operator], Callable[[Any], Term]]


def lifted(function: Callable[..., Any], domain: str, result: str | Builder) -> Builtin:
    """`domain` names the family of literals of each argument, as in "string number".

    The operator stays unreduced where the function returns None. A number that is not a natural
    one does not reach a function that asks for a "natural".
    """
    names = domain.split()

    def factory(module: Module, op: Operator) -> Evaluator:
        signature = module.signature
        families = [
            signature.family("number" if name == "natural" else name, kind)
            for name, kind in zip(names, op.domain, strict=True)
        ]
        naturals = [position for position, name in enumerate(names) if name == "natural"]
        if callable(result):
            make = result(module, op)
        elif result == TRUTH:
            make = signature.boolean
        else:
            make = signature.family(result, op.range).literal

        def evaluate(*args: Any) -> Term | None:
            if [arg.op for arg in args] != families:
                return None
            for position in naturals:
                if not is_natural(args[position].value):
                    return None
            value = function(*[arg.value for arg in args])
            return None if value is None else make(value)

        first, second = families[0], families[-1]

        def evaluate_pair(left: Any, right: Any) -> Term | None:
            if left.op is first and right.op is second:
                value = function(left.value, right.value)
                if value is not None:
                    return make(value)
            return None

        # Most arithmetic takes the second, which is three times as fast.
        return evaluate_pair if len(names) == 2 and not naturals else evaluate

    is_arithmetic = (domain, result) == ("number number", "number")
    calculate = function if is_arithmetic else None
    return Builtin(evaluate=factory, calculate=calculate, is_leaf=not callable(result))


def is_natural(number: object) -> bool:
    return type(number) is int and number >= 0
