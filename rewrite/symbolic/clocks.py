"""Clock positions: the places in a state at which a delay has turned a constant into a slot.

Problem: a rule that resets a clock leaves a constant, and the next delay makes it a slot again. So
`c(0, #1)` and `c(#1, 0)` are two more skeletons beside `c(#1, #2)`, and each needs its own delay.

Method: a constant at a clock position gets a slot at once, and the constraint holds its value. The
steps that lead to the same instances then lead to the same state, whose delay is remembered. The
positions are learned from the delays that a search takes (`TimedSystem.learn_clocks`).

Hypotheses: a state has the same instances whether a number is in its term or in a slot. But `V * T`
is linear only while `V` is a constant, so the module's statements must be linear in themselves. And
where the number is no clock, a rule may need a constant, as `gcd` does. So the slots are given only
if that makes a skeleton which a delay has made before, unless the system vouches for all others.
A state that allows no delay gets its constants back (`RuleSystem.with_clocks`).
"""

from collections.abc import Collection, Hashable

from rewrite.core.statements import Equation, Rule, terms_of
from rewrite.core.terms.term import Term
from rewrite.core.terms.traversal import subterms
from rewrite.engine.module import Module
from rewrite.symbolic.dialect import Dialect
from rewrite.symbolic.shapes import Decomposition

_LINEAR = {
    *("literal", "parameter", "successor", "+", "-", "negate", "abs", "min", "max", "?"),
    *("=", "!=", "<", "<=", ">", ">=", "true", "false", "not", "and", "or", "xor", "implies"),
}


def is_linear(module: Module, dialect: Dialect) -> bool:
    """Whether its statements multiply and divide only by constants, and apply no SMT function."""

    def is_allowed(term: Term) -> bool:
        role = dialect.roles.get(term.op)
        if role == "*":
            return sum(not dialect.is_constant(each) for each in term.args) < 2
        if role == "/":
            return dialect.is_constant(term.args[-1])
        return role is None or role in _LINEAR

    statements: list[Rule | Equation] = [*module.rules, *module.equations]
    terms = [x for each in statements for x in (each.rhs, *terms_of(each.condition))]
    terms += [x for each in module.memberships for x in terms_of(each.condition)]
    return all(is_allowed(each) for term in terms for each in subterms(term))


class ClockPositions:
    """A tree of positions, with a subtree for each argument that has a clock in it."""

    __slots__ = ("_inside",)

    def __init__(self) -> None:
        self._inside: dict[Hashable, ClockPositions] = {}

    def inside(self, whole: Decomposition) -> "list[ClockPositions | None]":
        """The subtree for each part of a term, or None for a part without a clock."""
        return list(map(self._inside.get, _edges(whole)))

    def add(self, whole: Decomposition, slots: Collection[Term]) -> bool:
        """Add the positions that these slots have in a term. True if one of them is new."""
        is_new = False
        for part, edge in zip(whole.parts, _edges(whole), strict=True):
            if part.is_open and any(value in slots for value in part.values):
                if edge not in self._inside:
                    self._inside[edge], is_new = ClockPositions(), True
                is_new |= self._inside[edge].add(part, slots)
        return is_new


def _edges(whole: Decomposition) -> list[Hashable]:
    """What leads to each part: the operator, the data beside the part, and its place.

    The data tell `clock(running, 0)` from `clock(stopped, 0)`, where the number stays a constant.
    """
    op, parts = whole.term.op, whole.parts
    data = tuple([part.term for part in parts if not part.shape.width])
    return [
        (op, data, 0 if op.comm or op.assoc else index) if part.parts else (whole.shape, index)
        for index, part in enumerate(parts)
    ]
