"""When an equation applies to a call on values, as a formula on the call's variables.

The formula may ask for too much, but never for too little. A condition `P := t` counts only if `P`
is a variable of the sort of `t`, or nothing rewrites `t`, or the sort of `t` has one case only.
"""

from collections.abc import Iterator
from itertools import islice

from rewrite.core.matching.plain import match
from rewrite.core.statements import Condition, Equal, Equation, HasSort, Match, evaluated_terms
from rewrite.core.terms.term import Literal, Substitution, Term, Variable
from rewrite.core.terms.traversal import operators_in, substitute
from rewrite.polyhedra.formulas import FALSE, TRUE, Formula, all_of, any_of, negation
from rewrite.proofs.constructors import Constructors
from rewrite.proofs.facts import Facts
from rewrite.proofs.rewriting import AnyOrder
from rewrite.proofs.system import EquationalSystem

_MAX_MATCHES = 40


class Applicability:
    def __init__(self, system: EquationalSystem, *, unfolds: bool = False) -> None:
        """With `unfolds`, the user's equations are applied in conditions."""
        self._system, self._constructors, self._unfolds = system, Constructors(system), unfolds
        self._rewriting = AnyOrder(system, keeps_sorts=True)
        self.enumerations: list[Formula] = []  # that a call has one of a few constants as value

    def of(self, equation: Equation, call: Term, facts: Facts) -> Formula:
        """For an equation with `owise`, that it or another one applies."""
        replaced: list[tuple[Variable, Term]] = []
        pattern = equation.lhs
        if pattern.args:
            seen: set[Term] = set()
            pattern = pattern.op.make([self._general(x, seen, replaced) for x in pattern.args])
        cases = []
        for extended, _ in self._system.extensions(call.op, pattern, pattern):
            for found in islice(match(extended, call), _MAX_MATCHES):
                fits = all_of([self._fits(found[x], part, found, facts) for x, part in replaced])
                if fits is not FALSE:
                    rest = self._holds(equation.condition, found, facts.assuming(fits))
                    cases.append(all_of([fits, rest]))
        return any_of(cases)

    def given_applied(self, equation: Equation, facts: Facts) -> Facts:
        """The facts, and that the equation has been applied to its left side."""
        if equation.owise and facts.are_values and not equation.lhs.op.assoc:
            others = [x for x in self._system.equations_for(equation.lhs.op) if not x.owise]
            facts = facts.assuming(*[negation(self.of(x, equation.lhs, facts)) for x in others])
        return facts

    def _general(self, part: Term, seen: set[Term], replaced: list[tuple[Variable, Term]]) -> Term:
        """A variable takes the place of each number and each repeat: the solver sees to those."""
        numbers = self._system.number_sorts
        widest = max(numbers, key=lambda sort: len(sort.below), default=part.sort)
        base, _ = _peeled(part)
        if part.sort in numbers and isinstance(base, Literal | Variable):
            variable = self._system.fresh(widest)
        elif isinstance(part, Literal) or part in seen:
            variable = self._system.fresh(part.sort)
        else:
            seen.update([part] if isinstance(part, Variable) else [])
            args = [self._general(each, seen, replaced) for each in part.args]
            return part.op.make(args) if args else part
        replaced.append((variable, part))
        return variable

    def _fits(self, value: Term, part: Term, bound: Substitution, facts: Facts) -> Formula:
        """That a value matches what `_general` took out. Its variable gets bound."""
        base, successors = _peeled(part)
        if not isinstance(base, Variable) or base in bound:
            return facts.equal(value, substitute(part, bound))
        if not facts.is_value(value):
            bound[base] = value
            return TRUE if not successors and value.sort <= base.sort else FALSE
        rest = facts.number(value) - successors
        bound[base] = self._system.fresh(base.sort) if successors else value
        facts.define(bound[base], rest)
        return facts.within(rest, base.sort)

    def _holds(self, condition: Condition, bound: Substitution, facts: Facts) -> Formula:
        if not condition:
            return TRUE
        fragment = condition[0]
        terms = [self._evaluated(substitute(x, bound)) for x in evaluated_terms(fragment)]
        if isinstance(fragment, Match):
            matches = islice(self._matches(fragment.pattern, terms[0], bound, facts), _MAX_MATCHES)
            return any_of(self._holds(condition[1:], x, facts) for x in matches)
        if isinstance(fragment, HasSort):
            first: Formula = TRUE if facts.fits(terms[0], fragment.sort) else FALSE
            if facts.is_number_sort(terms[0].sort) and facts.is_number_sort(fragment.sort):
                within = facts.within(facts.number(terms[0]), fragment.sort)
                first = within if facts.is_value(terms[0]) else first
        else:
            first, facts = facts.equal(*terms), facts.given([Equal(*terms)])
            self._enumerate(terms[0], facts)
        return all_of([first, self._holds(condition[1:], bound, facts)])

    def _evaluated(self, term: Term) -> Term:
        if self._unfolds or self._system.dependent.isdisjoint(operators_in(term)):
            return self._rewriting.simplified(term)
        return term

    def _matches(
        self, pattern: Term, subject: Term, bound: Substitution, facts: Facts
    ) -> Iterator[Substitution]:
        is_inert = self._system.is_inert(subject)
        if isinstance(pattern, Variable) and pattern not in bound:
            if facts.fits(subject, pattern.sort):
                yield {**bound, pattern: subject}
        elif self._constructors.is_constructor_term(subject) and subject.args and is_inert:
            yield from match(pattern, subject, bound)
        elif len(cases := self._cases(subject, facts)) == 1:  # whatever its value is, it is this
            yield from match(pattern, cases[0], bound)
        elif is_inert and not subject.args:
            yield from match(pattern, subject, bound)

    def _cases(self, term: Term, facts: Facts) -> list[Term]:
        if term.sort.is_kind or not facts.are_values:
            return []
        return self._constructors.cases(self._system.fresh(term.sort)) or []

    def _enumerate(self, term: Term, facts: Facts) -> None:
        cases = self._cases(term, facts)
        if cases and all(each.ground for each in cases):
            self.enumerations.append(any_of(facts.equal(term, each) for each in cases))


def _peeled(term: Term) -> tuple[Term, int]:
    """A term without the successors on its top, and their number."""
    successors = 0
    while term.op.builtin == "successor":
        term, successors = term.args[0], successors + 1
    return term, successors
