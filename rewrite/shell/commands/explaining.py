"""The `why not` command: where a match fails, or which condition is false."""

from collections.abc import Iterator
from itertools import islice

from attrs import evolve

from rewrite.core.statements import (
    Condition,
    Equal,
    Equation,
    Fragment,
    HasSort,
    Match,
    Rule,
    unbound_variables,
)
from rewrite.core.terms.term import Substitution, Term
from rewrite.core.terms.traversal import subterms, variables
from rewrite.diagnosis.mismatches import bindings_text, mismatch
from rewrite.engine.module import Module
from rewrite.errors import RewriteError, suggestion
from rewrite.shell.answers import Answer
from rewrite.shell.constrained import conflict_lines, state_text, symbolic_system, valuations
from rewrite.shell.request import Request
from rewrite.symbolic.system import SymbolicSystem
from rewrite.syntax.printer import print_condition, print_statement

_APPLIES = "So it does apply."
_MAX_SHOWN = 5  # places, and matches at each


def why_not(request: Request) -> Answer:
    request.word("not")
    module = request.module()
    location, label = request.next_location, request.word()
    request.word("on")
    term = request.term(module)
    everything: list[Equation | Rule] = [*module.rules, *module.equations]
    statements = [each for each in everything if each.label == label]
    if not statements:
        hint = suggestion(label, {each.label for each in everything if each.label})
        raise RewriteError(f"{module.name} has no rule or equation {label}", location, hint)
    lines, system = [], symbolic_system(module, term)
    for statement in statements:
        if system and isinstance(statement, Rule):
            reasons = _symbolic_explanation(system, statement, term)
        else:
            reasons = _explanation(module, statement, term)
        lines += [print_statement(statement), *[f"  {line}" for line in reasons]]
    return Answer(conclusion="\n".join(lines))


def _symbolic_explanation(system: SymbolicSystem, rule: Rule, term: Term) -> Iterator[str]:
    states = system.start(term)
    if not states:
        yield "The constraint cannot be satisfied, so the term has no instance."
    for state in states:
        if states[1:] or set(variables(state.term)) - set(variables(term)):
            yield f"In the state {state_text(system, state)}:"
        if steps := system.apply(state, rule, {}):
            region = valuations(system, steps)
            is_always = region.includes(system.parameters(state))
            yield "It does apply" + ("." if is_always else f", if {system.formula(region)}.")
        else:
            conflicts = list(conflict_lines(system, state, rule))
            yield from conflicts or _without_conflict(system, rule, state.term)


def _without_conflict(system: SymbolicSystem, rule: Rule, term: Term) -> Iterator[str]:
    """No constraint is to blame, so the tests on unknowns are left out of the explanation."""
    module, dialect = system.module, system.dialect
    places = [place for place in subterms(term) if place.sort.kind is rule.lhs.sort.kind]
    matches = (each for place in places for each, *_ in module.matches_in_part(rule.lhs, place))
    match = next(matches, {})

    def is_open(fragment: Fragment) -> bool:
        if not isinstance(fragment, Equal):
            return False
        value = module.instantiate(fragment.left, match)
        return dialect.is_truth_value(value) and bool(dialect.unknowns(value))

    condition = tuple(each for each in rule.condition if not is_open(each))
    plain = evolve(rule, rhs=rule.lhs, condition=condition, nonexec=False)
    reasons = list(_explanation(module, plain, term))
    if reasons[-1] == _APPLIES:
        reasons = ["The left side matches, but no instance satisfies the condition."]
    yield from reasons


def _explanation(module: Module, statement: Equation | Rule, written: Term) -> Iterator[str]:
    lhs, term = statement.lhs, module.reduce(written)
    places = list(subterms(term))
    if isinstance(statement, Equation):
        # An equation is tried on the way to the normal form, once the arguments are reduced.
        calls = [each for each in subterms(written) if each.op is lhs.op and each.args]
        tried = [each.op.make([module.reduce(arg) for arg in each.args]) for each in calls]
        places = list(dict.fromkeys([*tried, *places] if lhs.args else [*subterms(written)]))
    elif term is not written:
        yield f"Rules see the normal form, which is {term}."
    places = [each for each in places if each.sort.kind is lhs.sort.kind]
    matching = [each for each in places if any(module.matches_in_part(lhs, each))]
    if matching:
        yield from _on_matches(module, statement, term, matching)
    elif places:
        for place in ([each for each in places if each.op is lhs.op] or places[:1])[:_MAX_SHOWN]:
            yield f"The left side does not match {place}:"
            yield from (f"  {reason}" for reason in mismatch(module, lhs, place, {}))
    else:
        yield f"No part of {term} is in the kind of the left side, {lhs.sort.kind}."


def _on_matches(
    module: Module, statement: Equation | Rule, term: Term, places: list[Term]
) -> Iterator[str]:
    lhs, condition = statement.lhs, statement.condition
    if unbound := unbound_variables(statement):
        yield f"It matches {places[0]}, but nothing gives {unbound[0].name} a value."
        yield "A strategy can give it one, and smt-search can leave it symbolic."
        return
    for place in places:
        for substitution, *_ in module.matches_in_part(lhs, place, condition):
            yield f"It matches {place}{bindings_text(substitution, lhs)}" + (
                ", and the condition holds." if condition else "."
            )
            yield _obstacle(module, statement, term, place) or _APPLIES
            return
    for place in places[:_MAX_SHOWN]:
        matches = list(islice(module.matches_in_part(lhs, place), _MAX_SHOWN + 1))
        for substitution, *_ in matches[:_MAX_SHOWN]:
            yield f"It matches {place}{bindings_text(substitution, lhs)}, but"
            yield from (f"  {line}" for line in _failure(module, condition, substitution))
        if len(matches) > _MAX_SHOWN:
            yield "The condition fails on the other matches too."


def _obstacle(module: Module, statement: Equation | Rule, term: Term, place: Term) -> str | None:
    """What keeps a statement from applying although it matches and its condition holds."""
    if statement.nonexec:
        return "But it is marked nonexec."
    if isinstance(statement, Rule):
        is_open = any(each is place for each, _ in module.positions(term))
        return None if is_open else "But that is inside a frozen argument."
    for other in module.reducer.equations_for(place.op):
        if other is statement:
            break
        if any(module.matches_in_part(other.lhs, place, other.condition)):
            return f"But this one applies first: {print_statement(other)}"
    return None


def _failure(module: Module, condition: Condition, bound: Substitution) -> list[str]:
    """The fragment after the longest prefix that holds, and what it comes to."""
    reached, length = bound, 0
    while (further := next(module.solutions(condition[: length + 1], bound), None)) is not None:
        reached, length = further, length + 1
    fragment = condition[length]
    return [f"{print_condition((fragment,))} fails:", *_values(module, fragment, reached)]


def _values(module: Module, fragment: Fragment, bound: Substitution) -> list[str]:
    if isinstance(fragment, Equal):
        left, right = (module.instantiate(side, bound) for side in (fragment.left, fragment.right))
        where = bindings_text(bound, fragment.left, fragment.right)
        if fragment.right is module.signature.true:
            return [f"it reduces to {left}{where}"]
        return [f"the sides reduce to {left} and to {right}{where}"]
    if isinstance(fragment, HasSort):
        value = module.instantiate(fragment.term, bound)
        return [f"{value} has sort {module.least_sort(value)}"]
    subject = module.instantiate(fragment.subject, bound)
    if isinstance(fragment, Match):
        return mismatch(module, fragment.pattern, subject, bound)
    return [f"nothing that {subject} rewrites to matches {fragment.pattern}"]
