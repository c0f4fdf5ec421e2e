"""Code that builds an instance of a term, in normal form."""

import ast
from collections import Counter
from itertools import compress

from rewrite.compiler import code
from rewrite.compiler.code import Expr
from rewrite.compiler.runtime import Arithmetic
from rewrite.compiler.scope import Scope
from rewrite.core.evaluation import is_conditional, is_delayed, is_identity_test, is_lazy
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.term import Literal, Term, Variable
from rewrite.core.terms.traversal import fold, substitute, subterms, variables

# Past these, code would be slower to compile than the term is to interpret.
_MAX_DEPTH = 50
_MAX_GROUND_SIZE = 40
_VALUE = code.name("value")


class Builder:
    """Builds the terms of one right side or one fragment of a condition."""

    def __init__(self, scope: Scope, *terms: Term, is_condition: bool = False) -> None:
        self._is_condition = is_condition
        self._scope, self._unit, self._reducer = scope, scope.unit, scope.reducer
        self._uses = Counter(arg for term in terms for each in subterms(term) for arg in each.args)
        self._kept: dict[Term, Expr] = {}  # repeated subterms that are computed already
        self._ground_sizes: dict[Term, int] = {}
        self._depth = 0
        for term in terms:
            self._need(term)

    def _need(self, term: Term) -> None:
        # The variables inside a subterm that the left side has matched whole are not needed.
        pending = [term]
        while pending:
            top = pending.pop()
            if isinstance(top, Variable):
                self._scope.need(top)
            elif not top.ground and top not in self._scope.values:
                pending += top.args

    def normal(self, term: Term) -> Expr:
        if term in self._kept:
            return self._kept[term]
        self._depth += 1
        expression = self._normal(term)
        self._depth -= 1
        if self._uses[term] > 1 and term.args and term not in self._scope.values:
            self._kept[term] = self._unit.fresh(term.op.name)
            return code.keep(self._kept[term], expression)
        return expression

    def arguments(self, term: Term) -> list[Expr]:
        """What the function of the term's operator expects."""
        op = term.op
        if is_lazy(op):
            args = [
                self.unevaluated(arg)
                if is_delayed(op, position)
                else self._unit.call(self._reducer.mark, self.normal(arg))
                for position, arg in enumerate(term.args)
            ]
        else:
            args = [self._part(op, arg) for arg in term.args]
        return [code.tuple_of(*args)] if op.assoc else args

    def _part(self, op: Operator, arg: Term) -> Expr:
        known = self._scope.values.get(arg)
        if known and known.part_of is op and not known.is_unevaluated:
            return known.expression  # it is reduced with the whole that it goes into
        return self.normal(arg)

    def _normal(self, term: Term) -> Expr:
        scope, unit, reducer, op = self._scope, self._unit, self._reducer, term.op
        if known := scope.values.get(term):
            if known.is_unevaluated:
                return unit.call(reducer.force, known.expression)
            if known.part_of:
                return code.call(reducer.link(unit, known.part_of), code.tuple_of(known.expression))
            return known.expression
        if term.ground:
            size = fold(term, self._weigh, self._ground_sizes)
            if size == 0:
                return scope.term(term)
            if size > _MAX_GROUND_SIZE or isinstance(term, Literal):
                return unit.call(reducer.reduce, scope.term(term))
        if isinstance(term, Variable):
            return scope.term(term)
        if self._depth > _MAX_DEPTH:
            return unit.call(reducer.reduce, self._substituted(term))
        if is_conditional(op):
            return self._conditional(term)
        if is_identity_test(op):
            signature = op.signature
            return code.choice(
                self.holds(term), *map(scope.term, (signature.true, signature.false))
            )
        if len(term.args) == 2 and (builtin := reducer.arithmetic(op)):
            return self._arithmetic(term, builtin)
        args = self.arguments(term)
        if not reducer.is_constructor(op):
            return code.call(reducer.link(unit, op), *args)
        return self.construct(op, args[0] if op.assoc else code.tuple_of(*args))

    def _arithmetic(self, term: Term, builtin: Arithmetic) -> Expr:
        """Two numbers go straight to Python, and anything else to the operator's function."""
        scope, unit, op = self._scope, self._unit, term.op
        signature, numbers = op.signature, op.signature.literals["number"]
        names, values, families = list[Expr](), list[Expr](), list[Expr]()
        for arg, hint in zip(term.args, ("left", "right"), strict=True):
            if isinstance(arg, Literal) and arg.op is numbers:
                names.append(scope.term(arg))
                values.append(unit.constant(arg.value, "value"))
                continue
            name = operand = self._part(op, arg)
            if not isinstance(name, ast.Name):
                operand = code.keep(name := unit.name_for((term, hint), hint), operand)
            names.append(name)
            values.append(code.attribute(name, "value"))
            families.append(code.attribute(operand, "op"))
        family = unit.constant(numbers, "numbers")
        are_numbers = code.all_same(*families, family) if families else code.value(True)
        if builtin.compare:
            truths = map(scope.term, (signature.true, signature.false))
            result = code.choice(unit.computed(builtin.compare, *values), *truths)
        else:
            assert builtin.calculate
            value = code.keep(_VALUE, unit.computed(builtin.calculate, *values))
            are_numbers = code.all_of(are_numbers, code.compare(value, "is not", code.value(None)))
            known = code.call(unit.constant(numbers.table.get, "find number"), _VALUE)
            result = code.any_of(known, unit.call(numbers.create_literal, _VALUE))
        args = [code.tuple_of(*names)] if op.assoc else names
        return code.choice(are_numbers, result, code.call(self._reducer.link(unit, op), *args))

    def _weigh(self, term: Term, weights: list[int]) -> int:
        """0 for a term of constructors alone, and otherwise about its size."""
        if self._reducer.is_constructor(term.op) and not any(weights):
            return 0
        return min(1 + len(weights) + sum(weights), _MAX_GROUND_SIZE + 1)

    def holds(self, term: Term) -> Expr:
        """Whether a Boolean term reduces to true."""
        scope, signature = self._scope, term.op.signature
        if is_identity_test(term.op):
            same = self.same(*term.args)
            return same if term.op.builtin == "equal" else code.negated(same)
        value = self._unit.fresh("truth")
        is_true = code.compare(
            code.keep(value, self.normal(term)), "is", scope.term(signature.true)
        )
        is_stuck = code.compare(value, "is not", scope.term(signature.false))
        report = scope.report(self._reducer.stuck.test, value)
        return code.any_of(is_true, code.all_of(is_stuck, report))

    def same(self, *sides: Term) -> Expr:
        """Whether two terms have one normal form."""
        scope, stuck = self._scope, self._reducer.stuck
        calls = [self._is_condition and stuck.functions[side.op] for side in sides]
        left, right = map(self.normal, sides)
        if not (any(calls) or scope.is_watchful):
            return code.compare(left, "is", right)
        names = [self._unit.fresh("side") for _ in sides]
        tests = [code.compare(code.keep(names[0], left), "is", code.keep(names[1], right))]
        for name in compress(names, calls):
            tests.append(code.all_of(scope.is_call(name), scope.report(stuck.operand, name)))
        return code.any_of(*tests, *[scope.same(*names)] * scope.is_watchful)

    def _conditional(self, term: Term) -> Expr:
        is_true, is_false, undecided = self.decision(term)
        then, otherwise = (self.branch().normal(arg) for arg in term.args[1:])
        return code.choice(is_true, then, code.choice(is_false, otherwise, undecided))

    def decision(self, term: Term) -> tuple[Expr, Expr, Expr]:
        """For a conditional: the tests for its two branches, and its value if both tests fail."""
        scope, signature, answer = self._scope, term.op.signature, self._unit.fresh("answer")
        first = code.keep(answer, self.normal(term.args[0]))
        branches = [self._substituted(arg) for arg in term.args[1:]]
        return (
            code.compare(first, "is", scope.term(signature.true)),
            code.compare(answer, "is", scope.term(signature.false)),
            self._unit.call(self._reducer.undecided, scope.operator(term.op), answer, *branches),
        )

    def branch(self) -> "Builder":
        """A builder for code that may not run, so that nothing outside relies on what it keeps."""
        inner = Builder(self._scope, is_condition=self._is_condition)
        inner._uses, inner._kept, inner._depth = self._uses, dict(self._kept), self._depth
        return inner

    def construct(self, op: Operator, args: Expr) -> Expr:
        """The term itself, with no equation applied."""
        unit = self._unit
        if type(op) is not Operator:
            return code.call(unit.constant(op.make, f"make {op.name}"), args)
        key = code.name("key")
        find = unit.constant(op.table.get, f"find {op.name}")
        create = unit.constant(op.create, f"create {op.name}")
        return code.any_of(code.call(find, code.keep(key, args)), code.call(create, key))

    def unevaluated(self, term: Term) -> Expr:
        """The instance as it stands, with the normal forms in it marked as such."""
        if known := self._scope.values.get(term):
            if known.is_unevaluated or known.part_of:
                return known.expression
            return self._unit.call(self._reducer.mark, known.expression)
        if term.ground or isinstance(term, Variable):
            return self._scope.term(term)
        if self._depth > _MAX_DEPTH:
            return self._substituted(term)
        self._depth += 1
        args = [self.unevaluated(arg) for arg in term.args]
        self._depth -= 1
        return self.construct(term.op, code.tuple_of(*args))

    def _substituted(self, term: Term) -> Expr:
        """The same as `unevaluated`, in little code that runs slowly."""
        scope = self._scope
        bound = [each for each in variables(term) if each in scope.values]
        if not bound:
            return scope.term(term)
        keys = [scope.term(each) for each in bound]
        mapping = code.dict_of(keys, [self.unevaluated(each) for each in bound])
        return self._unit.call(substitute, scope.term(term), mapping)
