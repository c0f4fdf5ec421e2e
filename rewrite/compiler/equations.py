"""Compiling an operator to the function that takes normal forms and returns one.

The function tries the built-ins, then the equations, those with `owise` last, and else builds the
term as it is. That of an associative operator takes one tuple of any length. Where `loops`
finds that it can, a recursive call is a jump back to the start.
"""

import ast
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import takewhile
from typing import Any

from rewrite.compiler import code, statements
from rewrite.compiler.carried import Accumulator, Carried, Cursor
from rewrite.compiler.code import Block, Expr, Unit
from rewrite.compiler.goals import Goal
from rewrite.compiler.lists import ListGoal
from rewrite.compiler.loops import Loops, Round
from rewrite.compiler.memo import Memo
from rewrite.compiler.nesting import nest
from rewrite.compiler.patterns import Subgoal, Whole, match, solve
from rewrite.compiler.runtime import Runtime
from rewrite.compiler.scope import Scope, Value
from rewrite.compiler.steps import AGAIN, MAX_LOOPS, Assembler, Branch, count_loops
from rewrite.compiler.terms import Builder
from rewrite.core.evaluation import evaluation_order, is_lazy
from rewrite.core.statements import Equal, Equation, Fragment
from rewrite.core.terms.associative import ListOperator
from rewrite.core.terms.leaves import LiteralFamily
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.term import Term
from rewrite.sketch import sketch, stand_in

_SUBJECT, _RESULT, _PARTS = code.name("subject"), code.name("result"), code.name("parts")
_WAITING = code.name("waiting")


class OperatorCompiler:
    def __init__(self, reducer: Runtime, op: Operator, *, with_context: bool = False) -> None:
        self._reducer, self._op = reducer, op
        self._equations = reducer.equations_for(op)
        if isinstance(op, LiteralFamily):
            self._parameters = [_SUBJECT]
        elif op.assoc:
            self._parameters = [_PARTS]
        else:
            self._parameters = [code.name(f"arg{number}") for number in range(op.arity)]
        # Only then can the equations be matched on the arguments, without building the term.
        self._is_plain = type(op) is Operator and all(each.lhs.op is op for each in self._equations)
        self._restarts = False
        self.loops = Loops(reducer, op, self._equations)
        is_watched = reducer.observation or reducer.stuck.on_parameter
        if self._is_plain and not (op.builtins or is_lazy(op) or is_watched):
            self.loops.plan(self._parameters, with_context=with_context)
        names = [each.id for each in self._parameters]
        self.unit = Unit(
            f"the equations of {op.name}", partial(_call_in, op, names, self.loops.carried)
        )

    def function(self) -> ast.Name:
        op, body = self._op, []
        pending = set(range(1 if op.assoc else op.arity) if is_lazy(op) else ())
        stages = evaluation_order(op)
        for number, stage in enumerate(stages, 1):
            if is_lazy(op):
                body += [self._evaluate(position) for position in stage]
                pending -= set(stage)
            body += self._attempt(frozenset(pending), is_last=number == len(stages))
        if self._is_plain:
            build = Builder(Scope(self.unit, self._reducer))
            args: list[Expr] = list(self._parameters)
            for position, carried in self.loops.carried.items():
                args[position] = carried.term(self.unit)
            body += self._finish(build.construct(op, code.tuple_of(*args)))
        else:
            body.append(code.give(_SUBJECT))
        if self._restarts:
            body = [code.forever([code.assign(AGAIN, code.value(False)), *body])]
        opening = [x for each in self.loops.carried.values() for x in each.reset(self.unit)]
        if self.loops.context:
            opening.append(code.assign(_WAITING, self.unit.call(list)))
        return self.unit.define(op.name, self._parameters, opening + body)

    def remembering(self, function: ast.Name, memo: Memo) -> ast.Name:
        """A function that looks into the table first."""
        unit, key = self.unit, code.name("key")
        table = unit.constant(memo.table, "memo")
        looked_up = code.keep(_RESULT, unit.call(memo.table.get, key))
        hits = code.item(unit.constant(memo.hits, "hits"), code.value(0))
        work = [code.assign(_RESULT, code.call(function, *self._parameters))]
        if (observation := self._reducer.observation) and not self._op.attributes.memo:
            count, before = code.attribute(unit.constant(observation), "count"), code.name("before")
            was_observed = code.negated(code.compare(count, "==", before))
            work = [
                code.assign(before, count),
                *work,
                code.when(was_observed, [code.give(_RESULT)]),
            ]
        body = [
            code.assign(key, code.tuple_of(*self._parameters)),
            code.when(looked_up, [code.assign(hits, code.plus(hits, 1)), code.give(_RESULT)]),
            *work,
            code.assign(code.item(table, key), _RESULT),
            code.when(
                code.negated(code.masked(unit.call(len, table), memo.REVIEW_EVERY - 1)),
                [code.do(unit.call(memo.review))],
            ),
            code.give(_RESULT),
        ]
        return unit.define(f"remembered {self._op.name}", self._parameters, body)

    def _evaluate(self, position: int) -> ast.stmt:
        force = self._reducer.force_all if self._op.assoc else self._reducer.force
        parameter = self._parameters[position]
        return code.assign(parameter, self.unit.call(force, parameter))

    def _attempt(self, unevaluated: frozenset[int], *, is_last: bool) -> Block:
        op, unit = self._op, self.unit
        block = self._builtins()
        if not self._is_plain and not isinstance(op, LiteralFamily):
            args = _PARTS if op.assoc else code.tuple_of(*self._parameters)
            block.append(code.assign(_SUBJECT, unit.call(op.make, args)))
        if not self._is_plain and type(op) is not Operator and not isinstance(op, LiteralFamily):
            is_collapsed = code.compare(
                code.attribute(_SUBJECT, "op"), "is not", unit.constant(op, "op")
            )
            is_normal = not is_lazy(op) and not self._reducer.has_equations_on_literals
            result = _SUBJECT if is_normal else unit.call(self._reducer.force, _SUBJECT)
            block.append(code.when(is_collapsed, [code.give(result)]))
        usable = [equation for equation in self._equations if is_last or not equation.owise]
        branches = [self._branch(equation, unevaluated) for equation in usable]
        self._restarts |= any(branch.restarts for branch in branches)
        return block + Assembler(unit, is_generator=False).block(branches)

    def _builtins(self) -> Block:
        op, unit, block = self._op, self.unit, []
        args: Sequence[Expr] = self._parameters
        evaluators = self._reducer.evaluators(op)
        if evaluators and isinstance(op, ListOperator):
            block.append(self._flattening(op))
            args = [code.starred(_PARTS)]
        for evaluate in evaluators:
            found = code.keep(_RESULT, code.call(unit.constant(evaluate, "builtin"), *args))
            if op.assoc:
                found = code.all_of(
                    code.compare(unit.call(len, _PARTS), ">=", code.value(2)), found
                )
            needs_reducing = self._reducer.has_equations_on_literals
            result = unit.call(self._reducer.reduce, _RESULT) if needs_reducing else _RESULT
            block.append(code.when(found, [code.give(result)]))
        return block

    def _flattening(self, op: ListOperator) -> ast.stmt:
        part = code.name("part")
        is_nested = code.compare(code.attribute(part, "op"), "is", self.unit.constant(op, "op"))
        flatten = code.assign(_PARTS, self.unit.call(op.flatten, _PARTS))
        return code.for_each(part, _PARTS, [code.when(is_nested, [flatten, code.BREAK])])

    def _branch(self, equation: Equation, unevaluated: frozenset[int]) -> Branch:
        op, lhs, scope = self._op, equation.lhs, Scope(self.unit, self._reducer, equation)
        scope.prefer_proper_parts(equation)
        extension = statements.extension_for(equation, op)
        switches = tuple(takewhile(_is_switch, equation.condition))
        statements.require(scope, switches)
        if self._is_plain:
            solve(scope, self._goals(scope, lhs, unevaluated))
        else:
            subject = Value(_SUBJECT, bool(unevaluated))
            match(scope, lhs, subject, is_redex=True, extension=extension)
        statements.require(scope, equation.condition[len(switches) :])
        redex = (
            self.unit.call(op.make, code.tuple_of(*self._parameters))
            if self._is_plain
            else _SUBJECT
        )
        statements.observe(scope, equation, redex, extension)

        may_restart = count_loops(scope.steps) < MAX_LOOPS
        if may_restart and extension:
            parts = statements.result_parts(scope, equation, extension)
            return Branch(scope.steps, [code.assign(_PARTS, parts)], restarts=True)
        if may_restart and self._goes_round(equation.rhs, scope):
            action = self._restart(Builder(scope, equation.rhs), lhs, equation.rhs, scope)
            return Branch(scope.steps, action, restarts=True)
        return Branch(scope.steps, self._finish(statements.result(scope, equation, extension)))

    def _goals(self, scope: Scope, lhs: Term, unevaluated: frozenset[int]) -> list[Goal]:
        goals: list[Goal] = []
        for position, (pattern, arg) in enumerate(zip(lhs.args, self._parameters, strict=True)):
            carried = self.loops.carried.get(position)
            if isinstance(carried, Cursor):
                scope.deferred.update(filter(None, [self.loops.rest_of(lhs, carried)]))
                whole = Whole(carried.op, arg, carried.elements, False, False)
                goals += ListGoal.of_tail(scope, whole, pattern, carried.start, carried.size)
            elif carried:
                scope.test(scope.has_sort(arg, pattern.sort))
                scope.deferred.add(pattern)
                scope.values[pattern] = Value(carried.term(self.unit))
            else:
                goals.append(Subgoal(pattern, Value(arg, position in unevaluated)))
        return goals

    def _goes_round(self, rhs: Term, scope: Scope) -> bool:
        return rhs not in scope.values and self.loops.goes_round(rhs)

    def _restart(self, build: Builder, lhs: Term, rhs: Term, scope: Scope) -> Block:
        """Code that returns the result, or sets the arguments for another round."""
        if not self._goes_round(rhs, scope):
            return self._finish(build.normal(rhs))
        if found := self.loops.round(rhs):
            return self._next_round(build, lhs, found)
        is_true, is_false, undecided = build.decision(rhs)
        then, otherwise = (self._restart(build.branch(), lhs, arg, scope) for arg in rhs.args[1:])
        return [code.when(is_true, then, [code.when(is_false, otherwise, self._finish(undecided))])]

    def _next_round(self, build: Builder, lhs: Term, found: Round) -> Block:
        call, loops = found.call, self.loops
        if not (loops.carried or loops.context):
            args = code.tuple_of(*build.arguments(call))
            return [code.assign(code.tuple_of(*self._parameters), args)]

        def built(terms: Sequence[Term]) -> Expr:
            return code.tuple_of(*map(build.normal, terms))

        before = [] if found.around is None else [_append(_WAITING, built(found.around))]
        after: Block = []
        changes: dict[Expr, Expr] = {}  # all at once, since each may use the old arguments
        for position, arg in enumerate(call.args):
            carried = loops.carried.get(position)
            if isinstance(carried, Cursor) and (skipped := carried.advance(lhs, call)) is not None:
                changes[carried.start] = code.plus(carried.start, skipped)
            elif isinstance(carried, Accumulator) and (ends := carried.additions(lhs, call)):
                if any(ends):
                    changes[pair := self.unit.fresh("pair")] = code.tuple_of(*map(built, ends))
                    after.append(_append(carried.added, pair))
            else:
                changes[self._parameters[position]] = build.normal(arg)
                after += carried.reset(self.unit) if carried else []
        assignment = code.assign(code.tuple_of(*changes), code.tuple_of(*changes.values()))
        return [*before, assignment, *after]

    def _finish(self, result: Expr) -> Block:
        """Code that returns a result, inside the terms that wait for it."""
        if not (context := self.loops.context):
            return [code.give(result)]
        op, position = context
        unit = self.unit
        fixed = [unit.constant(self._reducer, "reducer"), unit.constant(op, "op")]
        nested = unit.call(nest, *fixed, code.value(position), _WAITING, _RESULT)
        return [code.assign(_RESULT, result), code.give(code.choice(_WAITING, nested, _RESULT))]


def _append(target: Expr, item: Expr) -> ast.stmt:
    return code.do(code.call(code.attribute(target, "append"), item))


def _call_in(
    op: Operator, parameters: list[str], carried: dict[int, Carried], values: Mapping[str, Any]
) -> str | None:
    """The call that a running function is working on, from its locals."""
    if isinstance(op, LiteralFamily) or not all(name in values for name in parameters):
        return None
    args = [values[name] for name in parameters]
    for position, each in carried.items():
        if elements := each.elements_now(args[position], values):
            args[position] = stand_in(each.op, elements) if elements[1:] else elements[0]
        else:
            args[position] = each.op.identity
    return sketch(op, args[0] if op.assoc else args)


def _is_switch(fragment: Fragment) -> bool:
    """Whether a test compares two built-in constants. It can be made before the match."""
    sides = (fragment.left, fragment.right) if isinstance(fragment, Equal) else ()
    return bool(sides) and all(each.op.builtins and not each.args for each in sides)
