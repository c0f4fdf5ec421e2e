"""Compiling the parts of a statement: its left side, its condition and its result."""

from collections import Counter

from rewrite.compiler import code, patterns
from rewrite.compiler.code import Expr
from rewrite.compiler.goals import Extension
from rewrite.compiler.scope import Scope, Value
from rewrite.compiler.steps import Choice
from rewrite.compiler.terms import Builder
from rewrite.core.statements import (
    Condition,
    Equal,
    Equation,
    HasSort,
    Match,
    Rewrites,
    Rule,
    Statement,
    evaluated_terms,
    variables_in,
)
from rewrite.core.terms.associative import ListOperator
from rewrite.core.terms.chunks import Elements
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.term import Term, Variable
from rewrite.core.terms.traversal import subterms, variables


def match(scope: Scope, pattern: Term, subject: Expr, extension: Extension | None = None) -> None:
    is_unevaluated = pattern.op.range in scope.reducer.unevaluated_kinds
    patterns.match(scope, pattern, Value(subject, is_unevaluated), extension=extension)


def require(scope: Scope, condition: Condition) -> None:
    for fragment in condition:
        build = Builder(scope, *evaluated_terms(fragment), is_condition=True)
        if isinstance(fragment, Equal):
            left, right = fragment.left, fragment.right
            is_test = right.op.builtin == "true"
            scope.test(build.holds(left) if is_test else build.same(left, right))
        elif isinstance(fragment, HasSort):
            term = scope.unit.fresh("term")
            scope.assign(term, build.normal(fragment.term))
            scope.test(scope.has_sort(term, fragment.sort))
        else:
            subject, start = scope.unit.fresh("term"), build.normal(fragment.subject)
            if isinstance(fragment, Rewrites):
                scope.steps.append(Choice(subject, scope.unit.call(scope.reducer.reachable, start)))
            else:
                scope.assign(subject, start)
                _look_for_stuck_call(scope, fragment, subject)
            match(scope, fragment.pattern, subject)


def _look_for_stuck_call(scope: Scope, fragment: Match, subject: Expr) -> None:
    pattern, stuck = fragment.pattern, scope.reducer.stuck
    always_matches = isinstance(pattern, Variable) and fragment.subject.sort <= pattern.sort
    if not always_matches and stuck.functions[fragment.subject.op]:
        sorting = scope.unit.constant(scope.sorting, "sorting")
        report = scope.report(stuck.subject, scope.term(pattern), subject, sorting)
        scope.test(code.negated(code.all_of(scope.is_call(subject), report)))


def observe(
    scope: Scope, statement: Statement, redex: Expr, extension: Extension | None = None
) -> None:
    """Tell the module's observer, if it has one for the statement, that the statement applies."""
    observation, unit = scope.reducer.observation, scope.unit
    if observation and statement in observation.subjects:
        known = [each for each in scope.values if isinstance(each, Variable)]
        values = [scope.values[each].expression for each in known]
        substitution = code.dict_of([scope.term(each) for each in known], values)
        around = extension.untouched if extension else []
        itself = unit.constant(statement, "statement")
        told = unit.call(observation.applied, itself, substitution, redex, *around)
        scope.test(code.negated(told))


def extension_for(statement: Equation | Rule, op: Operator) -> Extension | None:
    """The extension with which a statement matches the terms of an operator, if it needs one."""
    lhs, rhs = statement.lhs, statement.rhs
    if not isinstance(op, ListOperator):
        return None
    free = _used_once(lhs) - set(variables_in(statement.condition))
    if lhs.op is not op and (
        isinstance(statement, Rule) or any(each.op.attributes.idem for each in subterms(lhs))
    ):
        return Extension(op, frozenset(), [])
    if isinstance(statement, Equation):  # one match is enough, and any will do
        return Extension(op, frozenset(free), [])
    # For a rule, the variable must carry what it absorbs to the same place in the result.
    before, after = lhs.args, rhs.args if rhs.op is lhs.op else (rhs,)
    if lhs.op.comm:
        carried = set(after)
    else:
        carried = {before[end] for end in (0, -1) if before[end] is after[end]}
    once = _used_once(rhs) if rhs.args else {rhs}
    return Extension(op, frozenset(each for each in free if each in carried and each in once), [])


def _used_once(term: Term) -> set[Variable]:
    uses = Counter(arg for each in subterms(term) for arg in each.args)
    return {each for each in variables(term) if uses[each] == 1}


def result(scope: Scope, statement: Equation | Rule, extension: Extension | None) -> Expr:
    """The normal form of the redex after the step."""
    if not extension:
        return Builder(scope, statement.rhs).normal(statement.rhs)
    parts = result_parts(scope, statement, extension)
    return code.call(scope.reducer.link(scope.unit, extension.op), parts)


def result_parts(scope: Scope, statement: Equation | Rule, extension: Extension) -> Expr:
    """The right side amid the untouched elements, as the argument of the operator's function."""
    op, rhs = extension.op, statement.rhs
    build = Builder(scope, rhs)
    middle = build.arguments(rhs)[0] if rhs.op is op else code.tuple_of(build.normal(rhs))
    before, after = extension.untouched
    return scope.unit.call(surrounded, scope.operator(op), before, middle, after)


def surrounded(
    op: ListOperator, before: Elements, middle: tuple[Term, ...], after: Elements
) -> tuple[Term, ...]:
    if before:
        middle = (op.of_elements(before), *middle)
    return (*middle, op.of_elements(after)) if after else middle
