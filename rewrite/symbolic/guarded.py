"""The guarded module: a module after abstraction, whose statements are right for symbolic terms.

It has the signature of the original. Its equations and rules test values with guards, which the
case splitter answers. A rule that leaves a variable of a finite sort open is there once for each
value. `notes` and `precision` say where its steps are not those of the original.
"""

from collections.abc import Callable, Iterable, Mapping
from functools import cache, lru_cache, partial
from typing import TypeVar

from attrs import evolve, frozen

from rewrite.core.closure import closure
from rewrite.core.outcome import Precision
from rewrite.core.statements import (
    Condition,
    Equal,
    Equation,
    Membership,
    Rewrites,
    Rule,
    Statement,
    patterns_of,
    unbound_variables,
)
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Substitution, Term, Variable
from rewrite.core.terms.traversal import variables
from rewrite.engine.module import Module
from rewrite.errors import RewriteError
from rewrite.limits import room
from rewrite.symbolic.abstraction import Abstraction
from rewrite.symbolic.admissibility import check_operators, check_rule, obstacle_to_unknowns
from rewrite.symbolic.case_splitting import CaseSplitter
from rewrite.symbolic.dialect import Dialect, has_delayed_data
from rewrite.symbolic.enumeration import MAX_INSTANCES, Enumerator
from rewrite.symbolic.openness import Openness
from rewrite.symbolic.shapes import Decomposer
from rewrite.symbolic.syntactic import SyntacticEquations
from rewrite.symbolic.wrappers import Wrappers

Result = TypeVar("Result")

_MAX_TERMS = 1 << 17
_MAX_PREPARED = 256  # besides one for each rule


@frozen(eq=False)
class Prepared:
    """A rule or a goal after abstraction."""

    origin: Rule | None  # None for a goal
    written: Rule  # the origin, or the goal as a rule that changes nothing
    rule: Rule
    values: Mapping[Variable, Term]  # for each variable of the origin, over those of `rule`
    matched: tuple[Variable, ...]  # the variables of `rule` that get a value
    bound: frozenset[Variable] = frozenset()  # of a goal: those that are not in `values`


class GuardedModule:
    def __init__(self, original: Module, dialect: Dialect, decomposer: Decomposer) -> None:
        self._dialect, self.openness = dialect, Openness(original, dialect)
        check_operators(dialect, self.openness, decomposer)
        self.notes: dict[str, None] = {}
        self.precision = Precision.EXACT
        self.splitter = CaseSplitter(original, dialect, decomposer, self.doubt)
        wrappers = Wrappers(dialect, self.openness, decomposer, self.splitter)
        self.abstraction = partial(Abstraction, dialect, self.openness, self.splitter, wrappers)
        self.prepared = lru_cache(_MAX_PREPARED + len(original.rules))(self._prepared)
        self.goal = lru_cache(_MAX_PREPARED)(self._goal)
        self.syntactic = SyntacticEquations(dialect, self.splitter)
        self.splitter.encoder.obstacle = self._obstacle_to_unknowns(original)
        self._enumerator = Enumerator(original, dialect, self.openness)
        self._unevaluated_kinds = original.reducer.unevaluated_kinds
        self._opened: set[Sort] = set()  # by the calls with a symbolic argument that were stuck
        # Axioms compare as written, and so do rules, which can meet such a call in a condition.
        self._has_premises = any(type(x) is Rewrites for r in original.rules for x in r.condition)
        self._compared = {op.range for op in original.signature.operators if _compares(op)}
        self._rules: dict[Rule, Prepared] = {}
        for rule in original.rules:
            try:
                self._rules |= {each.rule: each for each in self._instances(rule)}
            except RewriteError as error:
                if not rule.nonexec:
                    raise
                self.doubt(f"{_name(rule)} cannot be applied: {error.message}", Precision.UNDER)
        written = [each for each in original.equations if not each.nonexec]
        equations = [form for each in written for form in self._equations(each)]
        is_watched = self._compared or len(equations) > len(written)
        watched = self.openness.opening_functions() if is_watched else []
        equations += map(self._noticing, self.openness.overloaded.union(watched))
        memberships = [self._membership(each) for each in original.memberships if not each.nonexec]
        statements: list[Statement] = [*equations, *memberships, *self._rules]
        self.module = original.with_statements(statements, self.splitter.builtins)
        self._asking: dict[Term, Term] = {}  # terms with their tests sent to the case splitter
        self._for_terms = self.abstraction()
        if any(map(has_delayed_data, original.signature.operators)):
            self.module.reducer.force = self._force
        self.as_written = self.splitter.as_written = partial(self.syntactic.allowed, self.module)

    def _obstacle_to_unknowns(self, original: Module) -> RewriteError | None:
        for equation in original.equations:
            obstacle = obstacle_to_unknowns(equation, self._dialect, self.openness)
            if obstacle and not self.syntactic.is_law(equation):
                return obstacle
        return None

    def reduce(self, term: Term) -> Term:
        """The normal form of a term that has not been through abstraction."""
        with room():
            return self._force(term)

    def _force(self, term: Term) -> Term:
        is_normal = self.module.reducer.is_marked
        if is_normal(term):
            return term
        if len(self._asking) > _MAX_TERMS:
            self._asking, self._for_terms = {}, self.abstraction()
        asking = self._asking
        parts = closure([term], lambda x: () if x in asking or is_normal(x) else x.args)
        asking |= {x: x for x in parts if is_normal(x)}  # one may be a long list, and has no tests
        return self.module.reducer.reduce(self._for_terms.term(term, asking))

    def doubt(self, note: str, precision: Precision) -> None:
        self.notes[note] = None
        self.precision &= precision

    def _equations(self, equation: Equation) -> list[Equation]:
        """The equation after abstraction, and perhaps a second form for stuck calls.

        That form tries every pair of elements for `E E`, so it waits until a call has been stuck.
        """
        if not self._dialect.sorts:
            return [evolve(equation, prints=None)]
        first = self._equation(equation, abstraction := self.abstraction())
        if not (sorts := abstraction.repeated):
            return [first]
        second = self._equation(equation, self.abstraction(meets_calls=True))
        is_needed = self.splitter.predicate(0, lambda: not sorts.isdisjoint(self._opened))
        condition = (Equal(is_needed(), self._dialect.yes), *second.condition)
        return [first, evolve(second, condition=condition)]

    def _equation(self, equation: Equation, abstraction: Abstraction) -> Equation:
        lhs = equation.lhs
        is_smt = self._dialect.is_syntax(lhs)
        # Equations on `_==_`, `PHI || t` or smtCheck are about terms, and not about values.
        is_on_terms = any(name.startswith("smt.") for name in lhs.op.builtins)
        if is_smt or is_on_terms or (lhs.op.builtins and lhs.op.attributes.poly):
            lhs = abstraction.as_written(lhs)
            is_open = any(each.sort in self.openness.sorts for each in variables(lhs))
            abstraction.expressions += [lhs] * (is_open and is_smt)
        else:
            lhs = abstraction.pattern(lhs, is_redex=True)
        abstraction.add_condition(equation.condition)
        rhs = abstraction.term(equation.rhs)
        guards = [
            self.syntactic.guard(equation, each, abstraction.values)
            for each in abstraction.expressions
        ]
        condition = (*abstraction.condition, *guards)
        return evolve(equation, lhs=lhs, rhs=rhs, condition=condition, prints=None)

    def _noticing(self, op: Operator) -> Equation:
        """A last equation, which never applies. It only sees the calls that no other reduces."""
        opened = cache(self.openness.sorts_with_call)

        def notice(*args: Term) -> bool:
            if any(map(self._dialect.is_symbolic, args)):
                self._opened |= opened(op)
                if op in self.openness.overloaded or self._compared & opened(op):
                    note = f"a call of {op.name} is stuck on a symbolic value"
                    self.doubt(f"{note}, so a step may be wrong", Precision.UNKNOWN)
            return False

        call = op.make([op.signature.variable(f"X{n}", kind) for n, kind in enumerate(op.domain)])
        test = self.splitter.predicate(op.arity, notice, is_lazy=True).make(call.args)
        return Equation(call, call, (Equal(test, self._dialect.yes),), owise=True)

    def _membership(self, membership: Membership) -> Membership:
        abstraction = self.abstraction(ask=self.splitter.insist, meets_calls=True)
        lhs = abstraction.pattern(membership.lhs)
        abstraction.add_condition(membership.condition)
        return evolve(membership, lhs=lhs, condition=tuple(abstraction.condition), prints=None)

    def _instances(self, rule: Rule) -> list[Prepared]:
        """The rule, once for each value of its free variables that have no SMT sort."""
        prepared, free = self._abstracted(rule, frozenset(), {})
        # A fresh truth value could not go into an argument of sort Bool.
        flags = [each for each in unbound_variables(rule) if each.sort is self._dialect.yes.sort]
        if not self._dialect.is_stock and 2 ** len(flags) <= MAX_INSTANCES:
            free = list(dict.fromkeys([*free, *flags]))
        if not free:
            return [prepared]
        if (choices := self._enumerator.substitutions(free)) is None:
            names = ", ".join(map(str, free))
            raise RewriteError(f"it leaves {names} open, and its values cannot be listed")
        return [self._abstracted(rule, frozenset(), each)[0] for each in choices]

    def _prepared(self, rule: Rule, bound: frozenset[Variable]) -> Prepared:
        prepared, free = self._abstracted(rule, bound, {})
        if free:
            cause = f"its variable {free[0]} has no value and no SMT sort"
            raise RewriteError(f"{_name(rule)} cannot be applied: {cause}", rule.location)
        return prepared

    def _abstracted(
        self, rule: Rule, bound: frozenset[Variable], chosen: Substitution
    ) -> tuple[Prepared, list[Variable]]:
        check_rule(rule, self._dialect, self.openness)
        abstraction = self.abstraction(bound, solves=True)
        is_below_lazy = rule.lhs.op.range in self._unevaluated_kinds
        lhs = abstraction.left_side(rule.lhs, is_below_lazy=is_below_lazy)
        if self._has_premises:
            self._compared |= abstraction.repeated
        abstraction.values |= {each: abstraction.term(value) for each, value in chosen.items()}
        abstraction.add_condition(rule.condition)
        rhs = abstraction.term(rule.rhs)
        for each in abstraction.expressions:
            note = f"{each} in {_name(rule)} matches how a symbolic value is written"
            self.doubt(f"{note}, so its steps are not those of the instances", Precision.UNKNOWN)
        own = Rule(lhs, rhs, tuple(abstraction.condition), label=rule.label, location=rule.location)
        inner = variables(*chosen.values())
        values = {each: value for each, value in abstraction.values.items() if each not in inner}
        prepared = Prepared(rule, rule, own, values, _matched(own, bound))
        return prepared, list(dict.fromkeys(abstraction.stranded))

    def _goal(self, pattern: Term, condition: Condition, bound: frozenset[Variable]) -> Prepared:
        abstraction = self.abstraction(bound, solves=True)
        lhs = abstraction.whole_pattern(pattern)
        abstraction.add_condition(condition)
        if abstraction.stranded:
            raise RewriteError(f"the pattern gives the variable {abstraction.stranded[0]} no value")
        own = Rule(lhs, self._dialect.yes, tuple(abstraction.condition))  # its result is not used
        values = {each: value for each, value in abstraction.values.items() if each not in bound}
        written = Rule(pattern, pattern, condition)
        return Prepared(None, written, own, values, _matched(own, bound), bound)

    def rules_at(self, op: Operator, among: frozenset[Rule] | None) -> list[Prepared]:
        rules = [self._rules[rule] for rule in self.module.rewriter.rules[op]]
        return [each for each in rules if among is None or each.origin in among]

    def assuming(self, assumptions: Mapping[Term, bool], run: Callable[[], Result]) -> Result:
        splitter = self.splitter
        splitter.assumptions = assumptions
        try:
            return run()
        finally:
            splitter.assumptions = {}
            if splitter.was_consulted:
                self.module.forget()
                splitter.was_consulted = False


def _compares(op: Operator) -> bool:
    return op.attributes.idem or bool(op.identity and op.identity.args)


def _name(rule: Rule) -> str:
    if rule.label:
        return f"the rule {rule.label}"
    return f"the rule at {rule.location}" if rule.location else "a rule"


def _matched(rule: Rule, bound: Iterable[Variable]) -> tuple[Variable, ...]:
    return tuple(dict.fromkeys([*variables(rule.lhs, *patterns_of(rule.condition)), *bound]))
