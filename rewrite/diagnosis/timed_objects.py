"""Slips in a model on REAL-TIME that stop time or a timer, and so make a safety proof empty."""

from collections.abc import Iterator

from rewrite.core.closure import closure
from rewrite.core.statements import Equation, Rule
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.term import Term, Variable
from rewrite.core.terms.traversal import subterms
from rewrite.diagnosis.goal_shapes import is_object
from rewrite.engine.module import Module


def timed_object_warnings(module: Module, start: Term, target: Term) -> list[str]:
    """`target` is the goal or the formula. A message that a goal asks for needs no rule."""
    if not module.signature.named("dly"):
        return []  # the module has TIME-DOMAIN alone
    return [*_hidden_equations(module), *_unread_messages(module, start, target)]


def _hidden_equations(module: Module) -> Iterator[str]:
    """An equation for a class also applies to its subclasses, and the first one that fits wins."""
    earlier: list[Equation] = []
    for equation in filter(_is_about_class, module.equations):
        op, own = equation.lhs.op, _class_of(equation)
        for other in earlier:
            above = _class_of(other)
            is_inherited = isinstance(above, Variable) and own.sort <= above.sort
            if other.lhs.op is op and is_inherited and own.sort is not above.sort:
                yield (
                    f"{equation.location}: this equation of {op.name} for {own.sort} never applies,"
                    f" since that for {above.sort} comes first; mark the one at {other.location}"
                    " with [owise]"
                )
                break
        name, _, attributes = equation.lhs.args[0].args
        parts = attributes.args if attributes.op.assoc else [attributes]
        values = [name, *[value for each in parts for value in each.args]]
        if not equation.condition and all(isinstance(each, Variable) for each in values):
            earlier.append(equation)


def _is_about_class(equation: Equation) -> bool:
    lhs = equation.lhs
    is_timed = lhs.op.name in ("delta", "mte") and bool(lhs.args) and not equation.owise
    return is_timed and is_object(lhs.args[0].op)


def _class_of(equation: Equation) -> Term:
    return equation.lhs.args[0].args[1]


def _unread_messages(module: Module, start: Term, target: Term) -> Iterator[str]:
    statements: list[Equation | Rule] = [*module.rules, *module.equations]
    patterns = [target, *[each.lhs for each in statements if _may_take_message(each)]]
    # What is inside a `dly` is still on its way.
    parts = closure(patterns, lambda part: () if part.op.name == "dly" else part.args)
    read = [part for part in parts if part.op.name != "dly"]
    sent = [part for each in (start, *[x.rhs for x in statements]) for part in subterms(each)]
    variables = {x.sort for x in read if isinstance(x, Variable) and _is_message(x)}
    named: set[Operator] = {x.op for x in read}
    for message in sent:
        is_read = message.op in named or any(message.sort <= each for each in variables)
        is_data = not (isinstance(message, Variable) or message.op.builtins)
        if _is_message(message) and is_data and not is_read:
            named.add(message.op)
            yield (
                f"no rule takes the message {message.op.name}, so time stops when it arrives;"
                " add a rule that drops it, or an equation that makes its mte INF"
            )


def _may_take_message(statement: Equation | Rule) -> bool:
    """An equation of `mte` counts too, since it says how long the message may wait."""
    if isinstance(statement, Rule):
        return True
    name = statement.lhs.op.name
    return name not in ("delta", "_|=_") and not (name == "mte" and statement.owise)


def _is_message(term: Term) -> bool:
    return any(sort.name == "Msg" and term.sort <= sort for sort in term.sort.kind.below)
