"""Replay: checking one step of a witness on the rules as the user wrote them.

It uses plain matching and reduction, and none of the abstraction, case splitting or projection that
found the step. So a fault in those, or a module that they cannot follow, gives no false witness.
"""

from collections.abc import Callable, Mapping
from functools import partial
from itertools import count

from attrs import evolve

from rewrite.core.dialect import MARK
from rewrite.core.statements import (
    Condition,
    Equal,
    Equation,
    Fragment,
    Match,
    Membership,
    Rewrites,
    Rule,
)
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.term import Literal, Substitution, Term
from rewrite.core.terms.traversal import fold, substitute
from rewrite.engine.builtin import Builtin, Evaluator
from rewrite.engine.module import Module
from rewrite.polyhedra.functions import Interpretation
from rewrite.polyhedra.rows import Number
from rewrite.polyhedra.unknowns import Unknown
from rewrite.symbolic.dialect import Dialect, unlisted
from rewrite.symbolic.encoding import SmtEncoder
from rewrite.symbolic.reification import Reifier


class Replayer:
    """The module at one valuation: parameters reduce to their values, and SMT operators compute."""

    def __init__(
        self, module: Module, dialect: Dialect, encoder: SmtEncoder, check: Callable[[Term], Term]
    ) -> None:
        self._dialect, self._encoder, self._reifier = dialect, encoder, Reifier(dialect)
        self._valuation: Mapping[Unknown, Number] = {}
        self._table: Interpretation = {}
        computing = Builtin(lambda module, op: self._evaluator(op))
        builtins = {
            name: computing
            for op, role in dialect.roles.items()
            if op.arity and (dialect.is_stock or role == "parameter")
            for name in op.builtins
        }
        builtins["smt.check"] = Builtin(lambda module, op: check)  # it binds the parameters itself
        functions = [op for op in dialect.functions if op in dialect.roles]
        lookups = [self._looking_up(op, builtins) for op in functions]
        own = [x if isinstance(x, Rule) else self._comparing(x) for x in module.statements]
        self.module = module.with_statements([*own, *lookups], builtins)

    def use(self, valuation: Mapping[Unknown, Number], table: Interpretation) -> None:
        """A value that is left out counts as 0, or as false."""
        self._valuation, self._table = valuation, table
        self.module.forget()

    def is_step(self, before: Term, rule: Rule, match: Substitution, after: Term) -> bool:
        """Whether a rule, with a value for each of its variables, rewrites one term to another."""
        module, lhs = self.module, self._solved(rule.lhs, match)
        if not module.holds(self._condition(rule.condition, match), match):
            return False
        result = module.instantiate(rule.rhs, match)
        return any(
            around(within(result)) is after
            for place, around in module.positions(before)
            if place.sort.kind is lhs.sort.kind
            for _, within in module.matches_within(lhs, place, (), match)
        )

    def completed(self, before: Term, rule: Rule, part: Substitution, after: Term) -> Substitution:
        """A match with which a rule rewrites one term to another, if a part can be made one."""
        module = self.module
        matches = (
            match
            for place, _ in module.positions(before)
            if place.sort.kind is rule.lhs.sort.kind
            for match, _ in module.matches_within(rule.lhs, place, rule.condition, part)
        )
        return next((each for each in matches if self.is_step(before, rule, each, after)), part)

    def is_match(self, subject: Term, goal: Rule, match: Substitution) -> bool:
        """Whether a term matches the left side of a goal, and its condition holds."""
        pattern, condition = self._solved(goal.lhs, match), self._condition(goal.condition, match)
        return next(self.module.matches(pattern, subject, condition, match), None) is not None

    def _condition(self, condition: Condition, match: Substitution) -> Condition:
        return tuple(
            evolve(each, pattern=self._solved(each.pattern, match))
            if isinstance(each, Match | Rewrites)
            else each
            for each in condition
        )

    def _solved(self, pattern: Term, match: Substitution) -> Term:
        """The pattern with its expressions computed, since a symbolic step solves `X + 1` for X."""

        def computed(old: Term, args: list[Term]) -> Term:
            if self._dialect.is_smt(old.op):
                return self.module.reduce(substitute(old, match))
            return old.op.make(args) if args else old

        return fold(pattern, computed)

    def _comparing(self, statement: Equation | Membership) -> Equation | Membership:
        """A pattern `f(rr("b") + 1)` becomes `f(V)`, with the condition `V = rr("b") + 1`."""
        dialect, numbers = self._dialect, count()
        condition: list[Fragment] = []

        def general(pattern: Term) -> Term:
            if not dialect.is_smt(pattern.op):
                return (
                    pattern.op.make([general(x) for x in pattern.args]) if pattern.args else pattern
                )
            if not (pattern.ground and dialect.unknowns(pattern)):
                return pattern
            variable = dialect.signature.variable(f"{MARK}({next(numbers)})", pattern.sort.kind)
            condition.append(Equal(variable, pattern))
            return variable

        lhs = statement.lhs if dialect.is_smt(statement.lhs.op) else general(statement.lhs)
        for each in statement.condition:
            place = len(condition)
            if isinstance(each, Match | Rewrites):
                each = evolve(each, pattern=general(each.pattern))
            condition.insert(place, each)
        return evolve(statement, lhs=lhs, condition=tuple(condition))

    def _evaluator(self, op: Operator) -> Evaluator:
        if self._dialect.roles.get(op) == "parameter":
            return partial(self._parameter, op)
        return lambda *args: self._encoder.computed(op.make(args))

    def _parameter(self, op: Operator, name: Term) -> Term | None:
        unknown = self._dialect.unknown(op(name))
        if unknown is None:
            return None
        return self._reifier.constant(self._valuation.get(unknown, 0), unknown[0])

    def _looking_up(self, op: Operator, builtins: dict[str, Builtin]) -> Equation:
        """An equation that gives a function its values, where those of the user give none."""
        dialect, function = self._dialect, self._dialect.functions[op]

        def value(*args: Term) -> Term | None:
            if not all(map(dialect.is_constant, args)):
                return None
            point = tuple([x.value if isinstance(x, Literal) else x is dialect.true for x in args])
            return self._reifier.constant(self._table.get((function, point), 0), function.range)

        key = f"replay.{len(builtins)}"
        builtins[key] = Builtin(lambda module, op: value)
        table = unlisted(op.signature, op.name, op.arity, op.range, key)
        args = [op.signature.variable(f"X{n}", kind) for n, kind in enumerate(op.domain)]
        return Equation(op.make(args), table.make(args), owise=True)
