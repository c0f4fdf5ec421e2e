"""Strategies and their definitions as data, and back."""

from collections.abc import Sequence
from functools import reduce
from typing import Any

from attrs import astuple, evolve

from rewrite.core import expressions as forms
from rewrite.core.expressions import Definition, Reach, Strategies, Strategy
from rewrite.core.statements import Condition, Match, unbound_in, variables_of
from rewrite.core.terms.term import Term, Variable
from rewrite.core.terms.traversal import variables
from rewrite.reflection.notation import Malformed, expected
from rewrite.reflection.terms import Representation

# Those whose parts are all strategies, by their marks.
_COMBINATORS: dict[str, Any] = {
    "idle": forms.Idle,
    "fail": forms.Fail,
    "star": forms.Star,
    "plus": forms.Plus,
    "normalize": forms.Normalize,
    "not": forms.Negation,
    "try": forms.Try,
    "test": forms.Test,
    "one": forms.One,
    "conditional": forms.Conditional,
    "or-else": forms.OrElse,
    "sequence": forms.Sequence,
    "union": forms.Union,
}
_MARKS = {form: mark for mark, form in _COMBINATORS.items()}
_REACHES = {each.value + word: each for each in Reach for word in ("matches", "matchrew")}


def up_definition(inner: Representation, definition: Definition) -> Term:
    sides = forms.Call(definition.name, definition.arguments), definition.body
    args = [up_strategy(inner, each) for each in sides]
    args += [inner.up_condition(definition.condition)] if definition.condition else []
    mark = "csd" if definition.condition else "sd"
    return inner.notation(mark, *args, inner.notation.joined("attributes", ()))


def up_strategy(inner: Representation, strategy: Strategy) -> Term:
    notation = inner.notation
    match strategy:
        case forms.Apply():
            step = _up_application(inner, strategy)
            return notation("top", step) if strategy.top else step
        case forms.Call(name, arguments):
            listed = notation.joined("arguments", map(inner.up, arguments))
            return notation("call", notation.qid(name), listed)
        case forms.Matches(pattern, condition, reach):
            test = inner.up(pattern), inner.up_condition(condition)
            return notation(f"{reach.value}matches", *test)
        case forms.MatchRewrite(pattern, parts, condition, reach):
            test = inner.up(pattern), inner.up_condition(condition)
            pairs = [notation("using", inner.up(x), up_strategy(inner, part)) for x, part in parts]
            return notation(f"{reach.value}matchrew", *test, notation.joined("parts", pairs))
    members = getattr(strategy, "members", None) or astuple(strategy, recurse=False)
    return notation(_MARKS[type(strategy)], *[up_strategy(inner, each) for each in members])


def _up_application(inner: Representation, step: forms.Apply) -> Term:
    notation = inner.notation
    if step.label is None:
        return notation("all")
    rules = (rule for rule in inner.module.rules if rule.label == step.label)
    named = {(each.name, each.sort.kind): each for rule in rules for each in variables_of(rule)}
    values = {named[name, value.sort.kind]: value for name, value in step.assignments}
    premises = notation.joined("strategies", [up_strategy(inner, each) for each in step.premises])
    return notation("apply", notation.qid(step.label), inner.up_substitution(values), premises)


def with_definitions(inner: Representation, metas: Sequence[Term]) -> Strategies:
    """The strategies of the module, with these definitions before those that it imports."""
    notation, own = inner.notation, []
    for meta in metas:
        if notation.mark(meta) not in ("sd", "csd"):
            raise expected("the definition of a strategy", meta)
        head, body, *conditions, attributes = meta.args
        if notation("nonexec") not in notation.items(attributes, "attributes"):
            call = _down_call(inner, head)
            condition = inner.down_condition(conditions[0]) if conditions else ()
            bound = _bound_after(condition, variables(*call.arguments))
            own += [
                Definition(call.name, call.arguments, down_strategy(inner, body, bound), condition)
            ]
    known = inner.module.strategies or Strategies()
    return evolve(known, definitions=(*own, *known.definitions))


def down_strategy(inner: Representation, meta: Term, bound: list[Variable]) -> Strategy:
    notation = inner.notation
    mark = notation.mark(meta)
    if mark in _COMBINATORS:
        form, members = _COMBINATORS[mark], [down_strategy(inner, x, bound) for x in meta.args]
        if mark == "or-else":
            return reduce(lambda rest, first: first.or_else(rest), reversed(members))
        made: Strategy = form(tuple(members)) if meta.op.assoc else form(*members)
        return made
    if mark in _REACHES:
        return _down_match(inner, meta, bound)
    if mark == "call":
        call = _down_call(inner, meta)
        _bound_after((), bound, *call.arguments)
        return call
    return _down_application(inner, meta.args[0] if mark == "top" else meta, mark == "top", bound)


def _down_application(
    inner: Representation, meta: Term, top: bool, bound: list[Variable]
) -> Strategy:
    notation = inner.notation
    if notation.mark(meta) == "all":
        return forms.Apply(top=top)
    meta_label, substitution, listed = notation.parts(meta, "apply", "a strategy")
    label, values = notation.text(meta_label), inner.down_substitution(substitution)
    _bound_after((), bound, *values.values())
    premises = [down_strategy(inner, x, bound) for x in notation.items(listed, "strategies")]
    if not (rules := [rule for rule in inner.module.rules if rule.label == label]):
        return forms.Fail()
    own = {each for rule in rules for each in variables_of(rule)}
    assignments = tuple((each.name, value) for each, value in values.items() if each in own)
    return forms.Apply(label, assignments, tuple(premises), top)


def _down_match(inner: Representation, meta: Term, bound: list[Variable]) -> Strategy:
    notation = inner.notation
    pattern, condition = inner.down(meta.args[0]), inner.down_condition(meta.args[1])
    reach, bound = (
        _REACHES[notation.mark(meta)],
        _bound_after(condition, bound + variables(pattern)),
    )
    if not meta.args[2:]:
        return forms.Matches(pattern, condition, reach)
    parts: dict[Variable, Strategy] = {}
    for each in notation.items(meta.args[2], "parts"):
        name, strategy = notation.parts(each, "using", "a variable with its strategy")
        if (variable := inner.down_variable(name)) in parts or variable not in variables(pattern):
            raise Malformed(f"{variable} must be a variable of the pattern, and have one strategy")
        parts[variable] = down_strategy(inner, strategy, bound)
    return forms.MatchRewrite(pattern, tuple(parts.items()), condition, reach)


def _down_call(inner: Representation, meta: Term) -> forms.Call:
    name, listed = inner.notation.parts(meta, "call", "the call of a strategy")
    call = forms.Call(inner.notation.text(name), tuple(inner.down_list(listed)))
    kinds = [each.sort.kind for each in call.arguments]
    for each in (inner.module.strategies or Strategies()).declarations:
        if each.name == call.name and [sort.kind for sort in each.domain] == kinds:
            return call
    wanted = f"{call.name} on ({', '.join(map(str, kinds))})"
    raise Malformed(f"{inner.module.name} has no strategy {wanted}")


def _bound_after(condition: Condition, bound: list[Variable], *used: Term) -> list[Variable]:
    for variable in unbound_in(condition, bound, *used):
        raise Malformed(f"a strategy uses {variable} before it has a value")
    return bound + variables(*[each.pattern for each in condition if isinstance(each, Match)])
