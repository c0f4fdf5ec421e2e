"""Constrained terms, and the symbolic step: rewriting modulo SMT (Rocha, Meseguer and Muñoz).

A constrained term `PHI || t` stands for the instances of `t` whose unknowns satisfy `PHI`. To apply
a rule `l => r if C` to it:

1. match `l` against a part of `t`, which gives a test if only some instances match;
2. bind each variable that is still unbound to a fresh unknown;
3. conjoin the test and that instance of `C` to `PHI`, and ask the solver whether that can hold;
4. if it can, put the instance of `r` in the place of the part, and reduce. This gives one result
   for each case that the equations tell apart.

A term is an instance of a result exactly if the rule leads to it from an instance of `PHI || t`.
"""

from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import NamedTuple

from rewrite.core.cases import Cases
from rewrite.core.dialect import Dialect
from rewrite.core.equations import Theory, candidates, not_covered
from rewrite.core.formulas import Constraint, Formula, unknowns
from rewrite.core.fresh import Fresh
from rewrite.core.rules import inside
from rewrite.core.solver import Solver
from rewrite.core.statements import Condition, Equal, HasSort, Match, Rule, unbound_in
from rewrite.core.terms.positions import Context, Parts, positions
from rewrite.core.terms.term import Substitution, Term, Variable
from rewrite.core.terms.traversal import subterms, variables
from rewrite.core.values import Values


class ConstrainedTerm(NamedTuple):
    constraint: Constraint
    term: Term


Solutions = Iterator[tuple[Constraint, Substitution]]


class SymbolicRules:
    """A constraint is called `phi` or `psi`, and `bound` is the substitution found so far."""

    def __init__(self, module: Theory, solver: Solver) -> None:
        self.module, self.solver = module, solver
        self.dialect = Dialect(module.name, module.signature)
        self.values, self.fresh = Values(self.dialect), Fresh(module, self.dialect)
        self._cases = Cases(module, self.values, self.fresh, solver)
        self._abstraction = self._cases.abstraction
        self._rewritten_kinds = {  # the kinds in which a rule could rewrite a value, as `3 => 4`
            rule.lhs.op.range
            for rule in module.rules
            if rule.lhs.op in self.dialect.roles or isinstance(rule.lhs, Variable)
        }

    def steps(self, state: ConstrainedTerm) -> Iterator[tuple[Rule, ConstrainedTerm]]:
        """Every symbolic step from a state, with its rule."""
        for subterm, outer in positions(state.term, self._parts):
            if subterm.op.range in self._rewritten_kinds and self.values.is_value(subterm):
                raise not_covered("a symbolic step that rewrites a number or a truth value")
            for rule in candidates(self.module.rules, subterm.op):
                matches = self._abstraction.matches(rule.lhs, subterm, {}, is_lhs=True, solves=True)
                for bound, test, before, after in matches:  # 1
                    # If the rule has matched a part of a list, `before` and `after` are the rest.
                    context = inside(outer, subterm, before, after)
                    for result in self._apply(rule, state.constraint, test, bound, context):
                        yield rule, result

    def _apply(
        self, rule: Rule, phi: Constraint, test: Formula, bound: Substitution, context: Context
    ) -> Iterator[ConstrainedTerm]:
        def result(solution: Substitution) -> Term:
            return self._cases.reduce(context(self._cases.instance(rule.rhs, solution)))

        free = unbound_in(rule.condition, list(bound), rule.rhs)
        for fresh, tests in self._fresh_values(free):  # 2
            for matched in self.conjoin(phi, test, *tests):
                for psi, solution in self._solve(rule.condition, matched, bound | fresh):  # 3
                    for case, term in self._cases.split(psi, partial(result, solution)):  # 4
                        yield self._state(case, term)

    def _fresh_values(self, free: list[Variable]) -> Iterator[tuple[Substitution, list[Formula]]]:
        """Each way to give the variables a value, with the tests that it has the right sort."""
        for choice in product(*map(self.fresh.choices, free)):
            fresh = dict(zip(free, choice, strict=True))
            yield fresh, [self._abstraction.sort_test(value, x.sort) for x, value in fresh.items()]

    def _solve(self, condition: Condition, phi: Constraint, bound: Substitution) -> Solutions:
        """The ways to satisfy a condition, each with the constraint under which it holds."""
        if not condition:
            yield phi, bound
            return
        fragment, rest = condition[0], condition[1:]

        def instances(*terms: Term) -> list[tuple[Constraint, list[Term]]]:
            return self._cases.split(phi, lambda: [self._cases.instance(x, bound) for x in terms])

        if isinstance(fragment, Equal):
            for case, sides in instances(fragment.left, fragment.right):
                for psi in self.conjoin(case, self.values.equality(*sides)):
                    yield from self._solve(rest, psi, bound)
        elif isinstance(fragment, HasSort):
            for case, (term,) in instances(fragment.term):
                for psi in self.conjoin(case, self._abstraction.sort_test(term, fragment.sort)):
                    yield from self._solve(rest, psi, bound)
        elif isinstance(fragment, Match):
            for case, (term,) in instances(fragment.subject):
                yield from self.matches(ConstrainedTerm(case, term), fragment.pattern, rest, bound)
        else:
            raise not_covered("`=>` in the condition of a symbolic step")

    def conjoin(self, phi: Constraint, *formulas: Formula) -> list[Constraint]:
        """`phi` and the formulas, as a list to loop over. It is empty if they cannot hold."""
        added = tuple(each for each in formulas if each is not True)
        if any(each is False for each in added):
            return []
        return [phi + added] if not added or self.solver.satisfiable(phi + added) else []

    def matches(
        self, state: ConstrainedTerm, pattern: Term, condition: Condition, bound: Substitution
    ) -> Solutions:
        """The instances of a state that match a pattern and satisfy a condition."""
        found = self._abstraction.matches(pattern, state.term, bound, is_lhs=False, solves=True)
        for own, test, _, _ in found:
            for fresh, tests in self._fresh_values(unbound_in(condition, list(own))):
                for phi in self.conjoin(state.constraint, test, *tests):
                    yield from self._solve(condition, phi, own | fresh)

    def starts(self, term: Term, *formulas: Formula) -> Iterator[ConstrainedTerm]:
        """The first states for `t` or `PHI || t`, under the formulas: one for each case."""
        self.fresh.used.update(variables(term), [each.term for each in unknowns(*formulas)])
        for each in variables(term):
            if self.dialect.type_of(each.sort) and each.sort not in self.dialect.sorts.values():
                raise not_covered(f"the parameter {each}, whose sort is narrower than an SMT sort")
        for phi in self.conjoin((), *formulas):
            for case, reduced in self._cases.split(phi, partial(self._cases.reduce, term)):
                if reduced.op.builtin != "smt.constrained":
                    yield self._state(case, reduced)
                    continue
                for psi in self.constraints(reduced.args[0], *case):
                    yield from self.starts(reduced.args[1], *psi)

    def constraints(self, test: Term, *formulas: Formula) -> Iterator[Constraint]:
        """The cases in which some formulas hold, and a term is true."""
        for phi, reduced in self.starts(test, *formulas):
            yield from self.conjoin(phi, self.values.meaning(reduced))

    def _state(self, constraint: Constraint, term: Term) -> ConstrainedTerm:
        if any(each.op.builtin == "smt.constrained" for each in subterms(term)):
            raise not_covered("`||` inside a state")
        return ConstrainedTerm(constraint, term)

    def _parts(self, term: Term) -> Parts:
        """A value such as `#X + 1` has no positions inside: each instance of it is a constant."""
        return term.op, () if self.values.is_value(term) else term.args
