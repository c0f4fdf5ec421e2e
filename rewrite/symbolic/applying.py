"""Applying rules to a skeleton, with Python code that is compiled from them.

The code is that of a concrete step, but for the tests that depend on unknowns. Usually such a test
is handed back with the result, and becomes the guard of a branch of the execution tree. Where
equations split cases, the tests that open the condition are decided first instead, because they
may be what ends a recursion in the rest of the rule.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import TypeAlias

from attrs import evolve

from rewrite.compiler import code, statements
from rewrite.compiler.code import Expr, Unit
from rewrite.compiler.goals import Extension
from rewrite.compiler.queries import compile_generator
from rewrite.compiler.scope import Scope, Value
from rewrite.compiler.steps import Branch
from rewrite.compiler.terms import Builder
from rewrite.core.statements import Rule, variables_in
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.term import Term, Variable
from rewrite.core.terms.traversal import substitute
from rewrite.symbolic.guarded import GuardedModule, Prepared

# A rule, the values of its variables, the tests that are left open, and the result.
Application: TypeAlias = tuple[Prepared, tuple[Term, ...], tuple[Term, ...], Term]
Compiled: TypeAlias = Callable[..., Iterator[Application]]

_SUBJECT = code.name("subject")
_MAX_COMPILED = 256  # besides one for each rule and operator


class RuleApplier:
    def __init__(self, guarded: GuardedModule) -> None:
        self._guarded, self._module, self._splitter = guarded, guarded.module, guarded.splitter
        count = len(self._module.rules) + len(self._module.signature.operators)
        self.for_operator = lru_cache(_MAX_COMPILED + count)(self._for_operator)
        self.for_match = lru_cache(_MAX_COMPILED + count)(self._for_match)

    def _for_operator(
        self, op: Operator, among: frozenset[Rule] | None, is_sorted: bool
    ) -> Compiled | None:
        """Applies all the rules to a term with this operator. If `is_sorted`, it has a sort."""
        unit, branches = Unit(f"the rules for {op.name}"), []
        for prepared in self._guarded.rules_at(op, among):
            rule, scope = prepared.rule, Scope(unit, self._module.reducer)
            wide = self._widened(rule) if is_sorted and not self._module.memberships else {}
            extension = statements.extension_for(rule, op)
            statements.match(scope, substitute(rule.lhs, wide), _SUBJECT, extension=extension)
            tests = self._open_tests(scope, rule, wide)
            branches.append(_result(scope, prepared, tests, wide, extension))
        return compile_generator(unit, branches) if branches else None

    def _for_match(self, prepared: Prepared, matched: tuple[Variable, ...]) -> Compiled:
        """Applies one rule to the values of a match, under the case splitter's assumptions."""
        unit, reducer = Unit("a rule after its match"), self._module.reducer
        scope, condition = Scope(unit, reducer), prepared.rule.condition
        for variable in matched:
            value = code.call(code.attribute(_SUBJECT, "get"), scope.term(variable))
            scope.values[variable] = Value(value, is_unevaluated=reducer.has_lazy_constructors)
        while condition and (test := self._splitter.test_of(condition[0])):
            scope.test(unit.call(self._splitter.require, Builder(scope, test).normal(test)))
            condition = condition[1:]
        statements.require(scope, condition)
        return compile_generator(unit, [_result(scope, prepared, [], {}, None)])

    def _open_tests(self, scope: Scope, rule: Rule, wide: dict[Variable, Variable]) -> list[Expr]:
        """Compiles a condition, which lets pass each symbolic test that may hold."""
        (yes, no), tests = map(scope.term, self._splitter.truths), []
        for fragment in rule.condition:
            if test := self._splitter.test_of(fragment):
                test = substitute(test, wide)
                tests.append(value := scope.let(Builder(scope, test).normal(test), "test"))
                scope.test(code.compare(value, "is not", no))
                may_hold = scope.unit.call(self._splitter.may_hold, value)
                scope.test(code.any_of(code.compare(value, "is", yes), may_hold))
            else:
                statements.require(scope, (fragment,))
        return tests

    def _widened(self, rule: Rule) -> dict[Variable, Variable]:
        """Variables of a kind, to replace those whose sort test a well-sorted term must pass."""
        others = tuple([each for each in rule.condition if not self._splitter.test_of(each)])
        found, pending = {}, [rule.lhs]
        while pending:
            op, args = (term := pending.pop()).op, term.args
            if type(op) is Operator and len(op.profiles) == 1:
                for arg, sort in zip(args, op.profiles[0].domain, strict=False):
                    if isinstance(arg, Variable) and arg.sort is sort:
                        found[arg] = op.signature.variable(f"{arg.name} of {sort}", sort.kind)
                    elif not sort.is_kind:
                        pending.append(arg)
        return {each: found[each] for each in found.keys() - variables_in(others)}


def _result(
    scope: Scope,
    prepared: Prepared,
    tests: list[Expr],
    wide: dict[Variable, Variable],
    extension: Extension | None,
) -> Branch:
    rule, unit, reported = prepared.rule, scope.unit, [wide.get(x, x) for x in prepared.matched]
    scope.need(*reported)
    result = statements.result(scope, evolve(rule, rhs=substitute(rule.rhs, wide)), extension)
    bindings = code.tuple_of(*[scope.values[each].expression for each in reported])
    found = code.tuple_of(unit.constant(prepared, "rule"), bindings, code.tuple_of(*tests), result)
    return Branch(scope.steps, [code.emit(found)])
