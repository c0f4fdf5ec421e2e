"""Compiling rules, and the patterns and terms that commands ask about."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from rewrite.compiler import code, statements
from rewrite.compiler.code import Expr, Unit
from rewrite.compiler.goals import Extension
from rewrite.compiler.runtime import Runtime
from rewrite.compiler.scope import Scope, Value
from rewrite.compiler.steps import Assembler, Branch
from rewrite.compiler.terms import Builder
from rewrite.core.statements import Condition, Membership, Rule, unbound_variable
from rewrite.core.terms.associative import ListOperator
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.term import Term, Variable
from rewrite.core.terms.traversal import variables
from rewrite.errors import RewriteError

_SUBJECT, _BOUND = code.name("subject"), code.name("bound")


def compile_rules(
    reducer: Runtime, op: Operator, rules: Sequence[Rule], *, for_one_step: bool = False
) -> Callable[[Term], Iterator[tuple[Rule, Term]]]:
    """A generator of what the rules make of a term with this operator, at its top."""
    unit = Unit(f"the rules for {op.name}")
    branches = []
    for rule in rules:
        scope = Scope(unit, reducer, rule)
        if for_one_step:
            scope.prefer_proper_parts(rule)
        branches.append(_rule(scope, op, rule))
    return compile_generator(unit, branches)


def compile_generator(unit: Unit, branches: Sequence[Branch]) -> Callable[..., Iterator[Any]]:
    """A generator that tries the branches on its `subject`, and may well yield nothing."""
    body = Assembler(unit, is_generator=True).block(branches)
    return unit.compile(unit.define("rules", [_SUBJECT], [*body, code.emit_all(code.tuple_of())]))


def _rule(scope: Scope, op: Operator, rule: Rule) -> Branch:
    unit = scope.unit
    extension = statements.extension_for(rule, op)
    statements.match(scope, rule.lhs, _SUBJECT, extension=extension)
    if unbound_variable(rule):
        return Branch(scope.steps, [code.do(unit.call(_refuse, unit.constant(rule, "rule")))])
    statements.require(scope, rule.condition)
    statements.observe(scope, rule, _SUBJECT, extension)
    result = statements.result(scope, rule, extension)
    return Branch(scope.steps, [code.emit(code.tuple_of(unit.constant(rule, "rule"), result))])


def _refuse(rule: Rule) -> None:
    raise RewriteError(
        f"this rule leaves {unbound_variable(rule)} open, so it applies only symbolically",
        rule.location,
        "use smt-search, or give the variable a value with a strategy; "
        "only a strategy can use the rule for a `=>` in a condition",
    )


def compile_matcher(
    reducer: Runtime,
    pattern: Term | None,
    condition: Condition,
    bound: Sequence[Variable],
    within: ListOperator | None,
) -> Callable[..., Iterator[Any]]:
    """A generator of substitutions, from a subject and the values of the bound variables.

    If the subject is a term of the operator `within`, the pattern may match a part of it. Each
    substitution then comes with the elements before and after that part.
    """
    unit = Unit(f"a match of {pattern.op.name}" if pattern else "a condition")
    scope = _scope_with(unit, reducer, bound)
    extension = Extension(within, frozenset(), []) if within else None
    if pattern:
        statements.match(scope, pattern, _SUBJECT, extension=extension)
    statements.require(scope, condition)
    found = {term: known for term, known in scope.values.items() if isinstance(term, Variable)}
    values = [known.expression for known in found.values()]
    answer: Expr = code.dict_of([scope.term(variable) for variable in found], values)
    if extension:
        answer = code.tuple_of(answer, *extension.untouched)
    body = Assembler(unit, is_generator=True).block([Branch(scope.steps, [code.emit(answer)])])
    return unit.compile(unit.define("matches", [_SUBJECT, _BOUND], body))


def compile_membership(reducer: Runtime, membership: Membership) -> Callable[[Term], bool | None]:
    """Whether a membership applies to a term. It is no generator, so that it can recurse deeply."""
    unit = Unit(f"a membership of {membership.sort}")
    scope = Scope(unit, reducer, membership)
    statements.match(scope, membership.lhs, _SUBJECT)
    # `match`, the meta-level and lazy operators ask for the sorts of terms that are not reduced.
    for term, known in scope.values.items():
        scope.values[term] = known._replace(is_unevaluated=True)
    statements.require(scope, membership.condition)
    statements.observe(scope, membership, _SUBJECT)
    branch = Branch(scope.steps, [code.give(code.value(True))])
    body = Assembler(unit, is_generator=False).block([branch])
    return unit.compile(unit.define("applies", [_SUBJECT], body))


def compile_instance(reducer: Runtime, term: Term) -> Callable[..., Term]:
    """A function from a substitution to the normal form of the term's instance."""
    unit = Unit(f"an instance of {term.op.name}")
    scope = _scope_with(unit, reducer, variables(term))
    result = Builder(scope, term).normal(term)
    body = Assembler(unit, is_generator=False).block([Branch(scope.steps, [code.give(result)])])
    return unit.compile(unit.define("instance", [_BOUND], body))


def _scope_with(unit: Unit, reducer: Runtime, bound: Sequence[Variable]) -> Scope:
    scope = Scope(unit, reducer)
    for variable in bound:
        itself = scope.term(variable)
        value = code.call(code.attribute(_BOUND, "get"), itself, itself)
        # The value may have been matched below a lazy operator.
        scope.values[variable] = Value(value, is_unevaluated=reducer.has_lazy_constructors)
    return scope
