"""Monotone costs: a proof that no run makes a cost smaller, so that a dear state can be skipped.

Method: a *site* is an argument of an operator, such as the last of `job(N, COST)`. Each variable of
the cost stands at a site of the goal. Suppose that wherever a statement puts a number at a site,
that number is at least one that its left side has at a site. Then the least number at any site of a
state never falls, and it is a lower bound on that variable in every later state. The sites from
which a statement takes such a number are added, until there are no more.

Hypotheses, which are checked:
- the theory is plain (`plainness.py`);
- the cost is linear in the parameters and in variables that stand at sites of the goal's pattern;
- the operator of a site has no axioms, no equations and no built-in;
- no rule rewrites a term of the kind of a site, which would change a number where it stands;
- the comparison follows from the linear tests of the statement, and from the signs of sorts. A term
  of the sort `Nat` is not negative, provided that no equation gives a larger sort to such a term;
- a statement that a run can use has only numbers as fresh variables, and only built-ins that are
  listed below, since any other could make a term with a site out of nothing.

For a variable that the cost subtracts, and for a maximum, "least" and "greatest" change places.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import TypeAlias

from rewrite.core.closure import closure
from rewrite.core.dialect import ROLES
from rewrite.core.statements import (
    Equal,
    Equation,
    Goal,
    Rule,
    built_terms,
    terms_of,
    unbound_variables,
)
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Literal, Term, Variable
from rewrite.core.terms.traversal import subterms
from rewrite.engine.module import Module
from rewrite.polyhedra.formulas import Formula, all_of, compare
from rewrite.polyhedra.linear import Linear
from rewrite.polyhedra.region import Region
from rewrite.polyhedra.unknowns import LOCAL, REAL, Unknown, is_parameter
from rewrite.symbolic.system import SymbolicSystem
from rewrite.temporal.plainness import NotAllowedError, PlainPart, plain_part

Site: TypeAlias = tuple[Operator, int]

_PLAIN_BUILTINS = frozenset(
    "bool collection conversion divide equal false float if literal ltl machine negate number"  # noqa: SIM905
    " random real-time smt string successor synthesis true unequal".split()
)


class CostSoFar:
    """`sign` is 1 if a smaller cost is better, and -1 if a larger one is."""

    def __init__(
        self, system: SymbolicSystem, starts: Sequence[Term], goal: Goal, cost: Term, sign: int
    ) -> None:
        part = plain_part(system.module, [*starts, goal.pattern, *terms_of(goal.condition), cost])
        self._system, self._arithmetic = system, _Arithmetic(system, part)
        statements = _usable_statements(system, part)
        form = self._arithmetic.form(cost)
        self._rest = Linear.of(form.constant)
        self._parts: list[tuple[set[Site], int | Fraction, int]] = []
        for unknown, weight in form.terms:
            term, direction = self._arithmetic.terms[unknown], sign if weight > 0 else -sign
            site = next((site for site, value in _sites(goal.pattern) if value is term), None)
            if site and isinstance(term, Variable):
                self._parts.append((self._closure(site, statements, direction), weight, direction))
            elif (own := system.dialect.unknown(term)) and is_parameter(own) and term.ground:
                self._rest += Linear.of(own) * weight
            else:
                raise NotAllowedError(f"{term} is no argument in the pattern of the goal")

    def is_hopeless(self, skeleton: Term) -> bool:
        """Whether it lacks the sites that the goal needs. Only a site gives rise to another."""
        present = {site for site, _ in _sites(skeleton)}
        return any(present.isdisjoint(sites) for sites, _, _ in self._parts)

    def at(self, skeleton: Term) -> Linear | None:
        """No goal that is reached from this state has a better cost. None if that is not known."""
        total = self._rest
        for sites, weight, direction in self._parts:
            forms = {self._value(value) for site, value in _sites(skeleton) if site in sites}
            known = [each for each in forms if each is not None]
            if not known or None in forms or len({each.terms for each in known}) > 1:
                return None
            total += min(known, key=lambda each: each.constant * direction) * weight
        return total

    def _value(self, term: Term) -> Linear | None:
        if isinstance(term, Literal) and isinstance(term.value, int | Fraction):
            return Linear.of(term.value)
        if not self._system.dialect.is_symbolic(term):
            return None
        values = self._system.encoder.cases(term)
        return values[0][1] if len(values) == 1 else None

    def _closure(self, first: Site, statements: list[Equation | Rule], direction: int) -> set[Site]:
        """A site, and all those from which a number can come to it."""
        known = {first}

        def sources(site: Site) -> Iterator[Site]:
            _require_free(self._system.module, site)
            for statement in statements:
                for value in [x for own, x in _sites(*built_terms(statement)) if own == site]:
                    known.add(source := self._source(statement, value, known, direction))
                    yield source

        return set(closure([first], sources))

    def _source(
        self, statement: Equation | Rule, value: Term, known: set[Site], direction: int
    ) -> Site:
        """A site of the left side whose number is no worse than the value."""
        arithmetic = self._arithmetic
        tests = [x for each in statement.condition for x in arithmetic.tests(each)]
        for site, old in sorted(_sites(statement.lhs), key=lambda each: each[0] not in known):
            if old.sort.kind is value.sort.kind and (site in known or old in subterms(value)):
                gain = (arithmetic.form(old) - arithmetic.form(value)) * direction
                improves = [*tests, *arithmetic.signs, compare(gain, ">", 0)]
                if Region.of(all_of(improves)).is_empty:
                    return site
        raise NotAllowedError(f"{_name(statement)} may make it better")


def _require_free(module: Module, site: Site) -> None:
    """Only a statement that builds a term may put a number at the site."""
    op, position = site
    if op.assoc or op.comm or op.builtins or module.reducer.equations_for(op):
        raise NotAllowedError(f"{op.name} has axioms, equations or a built-in")
    if rule := next((x for x in module.rules if x.lhs.sort.kind is op.domain[position]), None):
        raise NotAllowedError(f"{_name(rule)} rewrites numbers")


def _sites(*terms: Term) -> Iterator[tuple[Site, Term]]:
    for term in (each for whole in terms for each in subterms(whole)):
        yield from (((term.op, at), arg) for at, arg in enumerate(term.args))


def _name(statement: Equation | Rule) -> str:
    if isinstance(statement, Equation):
        return f"an equation of {statement.lhs.op.name}"
    return f"the rule {statement.label}" if statement.label else "a rule"


def _usable_statements(system: SymbolicSystem, part: PlainPart) -> list[Equation | Rule]:
    for op in part.operators:
        if any(x.split()[0].split(".")[0] not in _PLAIN_BUILTINS for x in op.builtins):
            raise NotAllowedError(f"the built-in {op.name} may make it better")
    statements: list[Equation | Rule] = [*part.rules, *part.equations]
    for statement in statements:
        if not all(system.dialect.type_of(x.sort) for x in unbound_variables(statement)):
            raise NotAllowedError(f"{_name(statement)} has a fresh variable that is no number")
    return statements


class _Arithmetic:
    """Reads terms as linear forms. Any other subterm is a real unknown, with its sort's sign."""

    def __init__(self, system: SymbolicSystem, part: PlainPart) -> None:
        self._dialect, signature = system.dialect, system.module.signature
        self.terms: dict[Unknown, Term] = {}
        self.signs: list[Formula] = []
        self._forms: dict[Term, Linear] = {}
        self._infinities = [op() for op in signature.builtin("real-time.INF")]
        self._naturals = _naturals(system.module, part)

    def _role(self, op: Operator) -> str | None:
        own = (ROLES.get(each, each) for each in op.builtins)
        return self._dialect.roles.get(op) or next(own, None)

    def form(self, term: Term) -> Linear:
        if isinstance(term, Literal) and isinstance(term.value, int | Fraction):
            return Linear.of(term.value)
        role = self._role(term.op)
        is_linear = role in ("+", "-", "*", "negate", "successor")
        forms = list(map(self.form, term.args)) if is_linear else []
        if role in ("-", "negate"):
            forms[-1] = -forms[-1]
        if role in ("+", "-", "negate", "successor") and not _cancel(forms):
            return Linear.sum(forms) + int(role == "successor")
        if role == "*" and sum(bool(each.terms) for each in forms) <= 1:
            product, *factors = sorted(forms, key=lambda each: not each.terms)
            for each in factors:
                product *= each.constant
            return product
        if term not in self._forms:
            self.terms[unknown := f"{REAL}{LOCAL}{len(self.terms)}"] = term
            self._forms[term] = Linear.of(unknown)
            if self._naturals and term.sort <= self._naturals:
                self.signs.append(self._forms[term].row())
        return self._forms[term]

    def tests(self, fragment: object) -> Iterator[Formula]:
        """Some comparisons that hold wherever a fragment of a condition does."""
        dialect = self._dialect
        is_test = isinstance(fragment, Equal) and fragment.right in (dialect.true, dialect.yes)
        pending = [fragment.left] if isinstance(fragment, Equal) and is_test else []
        while pending:
            if (role := self._role((test := pending.pop()).op)) == "and":
                pending += test.args
            elif role in ("<", "<=", ">", ">=", "=") and all(map(self._is_number, test.args)):
                yield compare(self.form(test.args[0]), role, self.form(test.args[1]))

    def _is_number(self, term: Term) -> bool:
        """INF is none: `X + 1 <= X` holds of it, and would prove anything."""
        may_be_infinite = any(each.sort <= term.sort for each in self._infinities)
        return not (may_be_infinite or self._dialect.is_truth_value(term))


def _cancel(forms: list[Linear]) -> bool:
    """`X - X` need not be 0: if X is a stuck call, a rule may rewrite inside one of the copies."""
    signs = {(unknown, weight > 0) for each in forms for unknown, weight in each.terms}
    return len(dict(signs)) < len(signs)


def _naturals(module: Module, part: PlainPart) -> Sort | None:
    """The sort `Nat`, if no term of it comes to a negative number, as with `eq f(N) = N - 2`."""
    if not (successors := module.signature.builtin("successor")):
        return None
    naturals, sorts = successors[0].profiles[0].domain[0], module.signature.literals["number"].sorts
    if any(sort <= naturals for name, sort in sorts.items() if name.startswith("negative")):
        return None
    # `floor` takes a positive fraction to a natural, so that sort has to be kept too.
    for sort in filter(None, [naturals, sorts.get("positive-fraction")]):
        for equation in part.equations:
            promises = any(each.range <= sort for each in equation.lhs.op.profiles)
            if promises and not (equation.rhs.sort <= sort or equation.rhs.sort <= naturals):
                return None
    return naturals
