"""Compiling a pattern to steps.

A match is a set of goals, each a subpattern against a value. The cheapest is always compiled first,
across the whole pattern, so that a variable bound in one multiset makes a look-up of another.
"""

from collections.abc import Sequence
from typing import NamedTuple

from rewrite.compiler import code
from rewrite.compiler.code import Expr
from rewrite.compiler.goals import Extension, Goal, Price
from rewrite.compiler.lists import ListGoal
from rewrite.compiler.multisets import MultisetGoal
from rewrite.compiler.scope import Scope, Value
from rewrite.compiler.sharing import without_elements
from rewrite.compiler.steps import Case, Choice
from rewrite.core.evaluation import unevaluated_positions
from rewrite.core.matching.commutative import pairs
from rewrite.core.matching.shapes import collapses, may_collapse, may_have_on_top
from rewrite.core.terms.associative import ListOperator
from rewrite.core.terms.chunks import Elements
from rewrite.core.terms.leaves import NumberConstructor
from rewrite.core.terms.operators import BinaryOperator, Operator
from rewrite.core.terms.term import Literal, Term, Variable


def match(
    scope: Scope,
    pattern: Term,
    subject: Value,
    *,
    is_redex: bool = False,
    extension: Extension | None = None,
) -> None:
    """Add the steps that match a pattern.

    With extension, a pattern that has another operator on top matches a part only by collapsing.
    The subpattern that it collapses to chooses the part, and the whole pattern then matches that.
    """
    if extension:
        op = extension.op
        any_part = op.signature.variable("the part", op.range)
        chooser = _collapsed(scope, pattern, op) or any_part
        solve(scope, [Subgoal(chooser, subject, is_redex=is_redex, extension=extension)])
        scope.values.pop(any_part, None)
        if chooser is pattern:
            return
        part = scope.unit.call(_matched_part, subject.expression, *extension.untouched)
        subject = subject._replace(expression=scope.let(part, "part"))
    solve(scope, [Subgoal(pattern, subject, is_redex=is_redex)])


def _collapsed(scope: Scope, pattern: Term, op: ListOperator) -> Term | None:
    """A subpattern that equals the pattern in each instance with `op` on top, if there is one."""
    while pattern.op is not op and not isinstance(pattern, Variable):
        args = collapses(pattern, scope.sorting)
        fitting = [arg for arg in args if may_have_on_top(arg, op, scope.sorting)]
        if not fitting or (pattern.op.identity and len(fitting) > 1):
            return None
        pattern = fitting[0]  # without an identity the operator is idempotent: any argument will do
    return pattern


def _matched_part(whole: Term, before: Elements, after: Elements) -> Term:
    op, elements = whole.op, whole.args
    assert isinstance(op, ListOperator)
    if op.comm:
        return op.of_elements(without_elements(elements, after) or ())
    return op.of_elements(elements[len(before) : len(elements) - len(after)])


def solve(scope: Scope, goals: Sequence[Goal]) -> None:
    pending = list(goals)
    while pending:
        prices = []
        for goal in pending:
            prices.append(goal.price(scope))
            if prices[-1] is Price.OPERATOR_TEST:
                break
        cheapest = min(prices)
        if cheapest is Price.VARIABLE_TEST:  # these leave no goals, so all go in one pass
            for goal, price in zip(pending, prices, strict=True):
                if price is cheapest:
                    goal.advance(scope)
            pending = [
                goal for goal, price in zip(pending, prices, strict=True) if price > cheapest
            ]
        else:
            position = prices.index(cheapest)
            pending[position : position + 1] = pending[position].advance(scope)


class Subgoal(NamedTuple):
    """A pattern against one value."""

    pattern: Term
    subject: Value
    must_be_built: bool = False  # the subject is a part of a list, and no term yet
    well_sorted_if: Expr | None = None  # a cheap test that spares building it for its sort
    is_redex: bool = False  # the subject is being reduced, so it is no normal form
    extension: Extension | None = None

    def price(self, scope: Scope) -> Price:
        if self.must_be_built or (scope.is_watchful and self._may_meet_parameter(scope)):
            return Price.BUILD
        if isinstance(self.pattern, Variable) and not self.extension:
            return Price.VARIABLE_TEST
        is_binary = isinstance(self.pattern.op, BinaryOperator) and not self.pattern.ground
        return Price.TWO_WAYS if is_binary else Price.OPERATOR_TEST

    def _may_meet_parameter(self, scope: Scope) -> bool:
        """Such tests come last, so that a match which fails anyway raises no doubt."""
        return self.pattern.op.range in scope.reducer.stuck.parameters.kinds

    def advance(self, scope: Scope) -> list[Goal]:
        pattern, op = self.pattern, self.pattern.op
        if self.extension:
            subject = scope.let(self.subject.expression, "term")
            return self._associative(scope, self.extension.op, subject)
        if isinstance(pattern, Variable):
            self._variable(scope, pattern)
            return []
        if pattern.ground:
            if scope.is_watchful:
                scope.test(scope.same(self.subject.expression, scope.term(pattern)))
            elif pattern.args or isinstance(pattern, Literal):
                scope.steps.append(Case(self.subject.expression, scope.term(pattern)))
            else:
                _test_operator(scope, self.subject.expression, op)
            return []

        subject = scope.let(self.subject.expression, "term")
        if not self.is_redex:
            scope.values.setdefault(pattern, self.subject._replace(expression=subject))
        if isinstance(op, ListOperator):
            return self._associative(scope, op, subject)
        args = [scope.unit.name_for((subject, op, i), "arg") for i in range(op.arity)]
        if isinstance(op, BinaryOperator):
            args = [scope.unit.fresh("arg"), scope.unit.fresh("arg")]
            readings = scope.unit.call(pairs, scope.operator(op), subject)
            scope.steps.append(Choice(code.tuple_of(*args), readings))
        elif isinstance(op, NumberConstructor):
            if scope.is_watchful:
                report = scope.report(
                    scope.reducer.stuck.value_pattern, scope.term(pattern), subject
                )
                scope.test(code.negated(report))
            parts = scope.let(scope.unit.call(op.arguments, subject), "parts")
            scope.test(parts)
            scope.assign(code.tuple_of(*args), parts)
        else:
            _test_operator(scope, subject, op)
            scope.assign(code.tuple_of(*args), code.attribute(subject, "args"))
        lazy = unevaluated_positions(op)
        # A collapse hands the subject itself to an argument.
        inherits = self.subject.is_unevaluated or (
            self.is_redex and may_collapse(pattern, scope.sorting)
        )
        return [
            Subgoal(pattern.args[i], Value(arg, inherits or i in lazy or bool(op.comm and lazy)))
            for i, arg in enumerate(args)
        ]

    def _variable(self, scope: Scope, variable: Variable) -> None:
        subject = self.subject.expression
        if variable in scope.values:
            scope.need(variable)
            scope.test(scope.same(subject, scope.values[variable].expression))
            return
        if self.well_sorted_if and not variable.sort.is_kind:
            scope.test(code.any_of(self.well_sorted_if, scope.has_sort(subject, variable.sort)))
        elif not variable.sort.is_kind:
            subject = scope.let(subject, variable.name)
            scope.test(scope.has_sort(subject, variable.sort))
        is_unevaluated = self.subject.is_unevaluated or self.is_redex
        scope.values[variable] = Value(subject, is_unevaluated, self.subject.part_of)

    def _associative(self, scope: Scope, op: ListOperator, subject: Expr) -> list[Goal]:
        if may_collapse(self.pattern, scope.sorting) and not self.extension:
            elements = scope.unit.call(op.elements, subject)
        else:
            _test_operator(scope, subject, op)
            elements = code.attribute(subject, "args")
        is_lazy = self.subject.is_unevaluated or bool(unevaluated_positions(op))
        # Without extension a redex is matched by collapse, so even its one element is not normal.
        is_lazy = is_lazy or (self.is_redex and not self.extension)
        whole = Whole(op, subject, scope.let(elements, "elements"), is_lazy, self.is_redex)
        goal_class = MultisetGoal if op.comm else ListGoal
        patterns = self.pattern.args if self.pattern.op is op else (self.pattern,)
        return goal_class.open(scope, whole, patterns, self.extension)


def _test_operator(scope: Scope, subject: Expr, op: Operator) -> None:
    scope.steps.append(Case(code.attribute(subject, "op"), scope.operator(op)))


class Whole(NamedTuple):
    """A list or multiset at run time. It makes the goals for its elements and its parts."""

    op: ListOperator
    term: Expr
    elements: Expr
    is_unevaluated: bool
    is_redex: bool

    def element_goal(self, pattern: Term, element: Expr) -> Goal:
        return Subgoal(pattern, Value(element, self.is_unevaluated))

    def part_goal(self, scope: Scope, pattern: Term, elements: Expr) -> Goal:
        part = scope.unit.call(self.op.of_elements, elements)
        is_variable = isinstance(pattern, Variable)
        is_unevaluated = self.is_unevaluated or (self.is_redex and not is_variable)
        value = Value(part, is_unevaluated, self.op if self.is_redex else None)
        return Subgoal(pattern, value, True, self.all_parts_fit(scope, pattern))

    def all_parts_fit(self, scope: Scope, pattern: Term) -> Expr | None:
        """A test on the whole which shows that a variable can take any part of it."""
        if isinstance(pattern, Variable) and scope.sorting.holds_every_part(self.op, pattern.sort):
            return scope.has_sort(self.term, pattern.sort)
        return None
