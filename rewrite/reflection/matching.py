"""The descent functions that match a pattern or apply a rule, at the top or at some depth."""

from collections.abc import Iterator

from rewrite.core.statements import Condition, Rule, unbound_in, unbound_variables, variables_of
from rewrite.core.terms.term import Substitution, Term
from rewrite.core.terms.traversal import variables
from rewrite.engine.module import Module
from rewrite.engine.rewriter import Position
from rewrite.reflection.level import Level
from rewrite.reflection.notation import Malformed, excerpt
from rewrite.reflection.redexes import Redex, positions, redexes, warn_of_order
from rewrite.reflection.terms import Representation
from rewrite.syntax.written import canonical


def meta_match(level: Level, module: Term, *problem: Term) -> Term:
    if not (found := level.solution(_matches_on_top, module, *problem)):
        return level.notation("no substitution")
    return level.down(module).up_substitution(found.substitution)


def _matches_on_top(inner: Representation, *goal: Term) -> Iterator[Redex]:
    pattern, subject, condition = down_goal(inner, *goal)
    return _matches(inner.module, pattern, condition, Position(subject), False, {})


def meta_xmatch(level: Level, module: Term, *problem: Term) -> Term:
    inner, notation = level.down(module), level.notation
    if not (found := level.solution(_matches_inside, module, *problem)):
        return notation("no match-pair")
    return notation("match-pair", inner.up_substitution(found.substitution), _hole(inner, found))


def _matches_inside(
    inner: Representation, meta_pattern: Term, subject: Term, meta_condition: Term, *depths: Term
) -> Iterator[Redex]:
    pattern, _, condition = down_goal(inner, meta_pattern, meta_pattern, meta_condition)
    bounds = inner.notation.natural(depths[0]), inner.notation.bound(depths[1])
    for position in positions(inner.down(subject), [pattern], *bounds, frozen=True):
        yield from _matches(inner.module, pattern, condition, position, True, {})


def meta_apply(level: Level, module: Term, *problem: Term) -> Term:
    result = _application(level, module, *problem)
    return level.notation("triple", *result[:3]) if result else level.notation("no triple")


def meta_xapply(level: Level, module: Term, *problem: Term) -> Term:
    result = _application(level, module, *problem)
    return level.notation("quadruple", *result) if result else level.notation("no quadruple")


def _application(level: Level, module: Term, *problem: Term) -> tuple[Term, ...] | None:
    if not (applied := level.solution(_rule_matches, module, *problem)):
        return None
    inner, (rule, found) = level.down(module), applied
    replacement = inner.module.instantiate(rule.rhs, _values(inner.module, found))
    result = inner.up_typed(inner.module.reduce(canonical(found.context(replacement))))
    return *result, inner.up_substitution(found.substitution), _hole(inner, found)


def _rule_matches(
    inner: Representation, term: Term, label: Term, substitution: Term, *depths: Term
) -> Iterator[tuple[Rule, Redex]]:
    """Without depths, a rule must match the whole term."""
    module, notation = inner.module, inner.notation
    subject, given = module.reduce(inner.down(term)), initial_substitution(inner, substitution)
    rules = list(_applicable(module, notation.text(label), given))
    places = iter([Position(subject)])
    if depths:
        bounds = notation.natural(depths[0]), notation.bound(depths[1])
        places = positions(subject, [rule.lhs for rule, _ in rules], *bounds, frozen=False)
    for place in places:
        for rule, bound in rules:
            for found in _matches(module, rule.lhs, rule.condition, place, bool(depths), bound):
                yield rule, found


def _applicable(
    module: Module, label: str, given: Substitution
) -> Iterator[tuple[Rule, Substitution]]:
    """The rules of the label, `nonexec` or not, in which each variable will get a value."""
    for rule in module.rules:
        if rule.label == label and given.keys() >= set(unbound_variables(rule)):
            warn_of_order(rule.lhs, rule.condition)
            yield rule, {each: given[each] for each in variables_of(rule) if each in given}


def initial_substitution(inner: Representation, meta: Term) -> Substitution:
    module, values = inner.module, inner.down_substitution(meta)
    for variable, value in values.items():
        if not module.least_sort(value) <= variable.sort:
            raise Malformed(f"{excerpt(value)} is not of the sort of {variable}")
    return values


def down_goal(
    inner: Representation,
    meta_pattern: Term,
    meta_subject: Term,
    meta_condition: Term,
    *,
    bound: bool = True,
) -> tuple[Term, Term, Condition]:
    """Without `bound`, the condition may have variables that the pattern lacks."""
    pattern, subject = inner.down_pair(meta_pattern, meta_subject)
    condition = inner.down_condition(meta_condition)
    for variable in unbound_in(condition, variables(pattern)) if bound else ():
        raise Malformed(f"the condition uses {variable} before it has a value")
    warn_of_order(pattern, condition)
    return pattern, subject, condition


def _matches(
    module: Module,
    pattern: Term,
    condition: Condition,
    position: Position,
    extends: bool,
    bound: Substitution,
) -> Iterator[Redex]:
    """As in the command `match`, terms are matched as they are. Only the condition is reduced."""
    for found in redexes(module, pattern, position, bound, extends=extends):
        for more in module.solutions(condition, _values(module, found)) if condition else [{}]:
            yield found._replace(substitution=more | found.substitution)


def _values(module: Module, found: Redex) -> Substitution:
    return {variable: module.reduce(value) for variable, value in found.substitution.items()}


def _hole(inner: Representation, found: Redex) -> Term:
    return inner.up(found.context(inner.hole(found.position.term.op.range)))
