"""Whether some equation applies to each call on constructor terms.

A call is split into cases until equations cover each. Conditions and numbers go to the solver.
A case counts as missing only with an instance to which, when it is tried, no equation applies.

Hypotheses, which `obstacles` checks: those of `hypotheses.outside_semantics`; a `strat` lets
constructors and patterns see values; and no membership gives a sort to a call. Where the user adds
a constructor to Bool or the numbers, no variable is taken to stand for a truth value or a number.
Nor is any term of a condition that can come to a partial built-in, such as `_-_` on floats.
Conditions that call the user's operators are listed in `relies_on`, for the prover to justify.
"""

from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from operator import le
from typing import NamedTuple

from rewrite.core.evaluation import unevaluated_positions
from rewrite.core.matching.plain import match
from rewrite.core.statements import Equation, tested_terms
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Term, Variable
from rewrite.core.terms.traversal import operators_in, substitute, subterms, variables
from rewrite.limits import Stopped
from rewrite.polyhedra.formulas import any_of, negation
from rewrite.proofs.applicability import Applicability
from rewrite.proofs.clashes import Clashes
from rewrite.proofs.completeness.splitting import Splitting
from rewrite.proofs.constructors import Constructors
from rewrite.proofs.facts import Facts
from rewrite.proofs.hypotheses import outside_semantics
from rewrite.proofs.judgement import indented
from rewrite.proofs.rewriting import AnyOrder, OutOfFuel
from rewrite.proofs.system import EquationalSystem, declared_profiles
from rewrite.unification.subsumption import unsubsumed

_MAX_CASES = 1500  # of one operator
_MAX_GUESSES = 4  # splits, one inside the other, that no pattern asks for
_MAX_MISSING = 12  # of one operator
_MAX_UNDECIDED = 4  # cases, after which no more splits are guessed
_INSTANCES = 60


class Missing(NamedTuple):
    case: Term  # no equation applies to any instance
    is_example: bool  # of a larger case, of which some instances are covered


class Coverage:
    def __init__(self, system: EquationalSystem) -> None:
        self._system, self.constructors = system, Constructors(system)
        self._rewriting, self._clashes = AnyOrder(system), Clashes(system, keeps_sorts=True)
        self._splitting = Splitting(system, self.constructors)
        self._plainly = Applicability(system)
        self._unfolding = Applicability(system, unfolds=True)
        self.relies_on: list[Equation] = []  # their conditions call the user's operators
        self.has_unfolded = False  # whether such a call had to be rewritten
        self.covered: dict[Operator, list[Term]] = {}
        self.missing: list[Missing] = []
        self.undecided: list[Term] = []
        self._budget = 0
        try:
            for op in system.signature.operators:
                self._budget = _MAX_CASES
                for domain in self._required(op):
                    self._examine(op, op.make([*map(system.fresh, domain)]), _MAX_GUESSES)
        except Stopped:
            if not self.missing:  # one missing case is an answer
                raise

    def _required(self, op: Operator) -> list[tuple[Sort, ...]]:
        """The user's declarations of a total function, without those that another includes."""
        system = self._system
        if op in system.parameters or op in self.constructors.guessed:
            return []
        domains = [
            profile.domain
            for declaration, profile in declared_profiles(op)
            if not (system.is_library(declaration.location) or declaration.attributes.ctor)
            if not (profile.range.is_kind or (op.declarations[0] is declaration and op.builtins))
        ]
        return unsubsumed(domains, lambda narrow, wide: all(map(le, narrow, wide)))

    def _given(self, op: Operator) -> list[Term]:
        """The calls that need no equation: the library's, and those that are constructor terms."""
        system = self._system
        profiles = [x for each, x in declared_profiles(op) if system.is_library(each.location)]
        profiles += self.constructors.declared.get(op, [])
        return [op.make([system.fresh(each) for each in profile.domain]) for profile in profiles]

    def _examine(self, op: Operator, case: Term, guesses: int) -> None:
        system, given = self._system, self._given(op)
        if case.op is not op or any(next(match(x, case), None) is not None for x in given):
            return
        if any(map(self._is_reducible, case.args)):
            return
        if sum(each.case.op is op for each in self.missing) >= _MAX_MISSING:
            return
        equations = [x for x in system.equations_for(op) if self._clashes.may_apply(x, case)]
        uncovered = self._uncovered(case, equations)
        if uncovered is None:
            self.covered.setdefault(op, []).append(case)
            return
        self._budget -= 1
        patterns = [x.lhs for x in equations]
        patterns += [x for x in given if self._clashes.may_match(case, x)]
        wanted = [x for lhs in patterns for x in self._splitting.wanted(lhs, case)]
        cases = self._split(case, wanted)
        if cases is None and (witness := self._witness(case, uncovered)):
            shown = witness if patterns else case
            self.missing.append(Missing(shown, is_example=shown is not case))
            return
        if cases is None and guesses and len(self.undecided) < _MAX_UNDECIDED:
            cases = self._split(case, self._splitting.looked_at(equations, case))
            guesses -= 1
        if cases is None:
            self.undecided.append(case)
        for each in cases or ():
            self._examine(op, each, guesses)

    def _uncovered(self, case: Term, equations: Sequence[Equation]) -> Facts | None:
        """That none of the equations applies, or None if that is impossible."""
        system = self._system
        users = system.dependent | set(filter(system.equations_for, system.redeclared))
        calling = [x for x in equations if users & operators_in(*tested_terms(x.condition))]
        # Each attempt rests on more than the one before.
        attempts = [(self._plainly, [each for each in equations if each not in calling])]
        attempts += [(self._plainly, [*equations]), (self._unfolding, [*equations])] * bool(calling)
        for number, (applicability, tried) in enumerate(attempts):
            tested = operators_in(*[x for each in tried for x in tested_terms(each.condition)])
            are_values = not (system.intruder or tested & system.may_get_stuck)
            facts = Facts(system, are_values=are_values).with_laws(case)
            applicability.enumerations.clear()
            applies = any_of(applicability.of(each, case, facts) for each in tried)
            facts = facts.assuming(*applicability.enumerations)
            if tried and facts.proves(applies):
                self.relies_on += calling if number else []
                self.has_unfolded |= applicability is self._unfolding
                return None
        return facts.assuming(negation(applies))

    def _is_reducible(self, argument: Term) -> bool:
        """Where constructors have equations, not every constructor term is a value."""
        with suppress(OutOfFuel):
            return bool(self._rewriting.steps(argument))
        return False

    def _split(self, case: Term, candidates: Sequence[Variable]) -> list[Term] | None:
        for variable in candidates if self._budget > 0 else ():
            if (patterns := self.constructors.cases(variable)) is not None:
                return list(dict.fromkeys(substitute(case, {variable: x}) for x in patterns))
        return None

    def _witness(self, case: Term, facts: Facts) -> Term | None:
        """An instance on values to which no equation applies."""
        choices = [self.constructors.instances(case)]
        if preferred := facts.example(variables(case)):
            choices.append(self.constructors.instances(case, preferred=preferred))
        for values in (each for choice in choices for each in islice(choice, _INSTANCES)):
            call = substitute(case, values)
            with suppress(OutOfFuel):
                if call.op is case.op and self._is_stuck(call):
                    return call
        return None

    def _is_stuck(self, call: Term) -> bool:
        system, constructors = self._system, self.constructors
        if constructors.builds(call) or not all(map(constructors.is_constructor_term, call.args)):
            return False
        if system.module.least_sort(call).is_kind or self._rewriting.steps(call):
            return False
        # A condition on a parameter's elements is false here only because they are not known.
        is_abstract = not call.ground or any(isinstance(x, Operator) for x in system.parameters)
        if is_abstract and any(map(self._rewriting.is_matched, subterms(call))):
            return False
        return system.module.reduce(call) is call

    def obstacles(self) -> list[str]:
        """Why covered cases do not show that every call is evaluated."""
        system = self._system
        if lines := outside_semantics(system):
            return lines
        for op in system.lazy_operators():
            sides = [each.lhs for each in system.equations_for(op) if each.lhs.op is op]
            patterns = [lhs.args[place] for lhs in sides for place in unevaluated_positions(op)]
            if op in self.constructors.declared or operators_in(*patterns):
                return [f"The `strat` of {op.name} keeps an argument from becoming a value."]
        for membership in filter(system.is_users, system.memberships):
            op = membership.lhs.op
            is_partial = any(each.range.is_kind for each in op.profiles) or system.is_defined(op)
            if is_partial and op not in self.constructors.declared:
                opening = "This gives a sort to calls that the declarations do not cover:"
                return [opening, f"  {system.spell(membership)}"]
        return []

    def selection(self) -> list[Missing]:
        """The missing cases worth showing: of each operator the first few, and two examples."""
        shown: list[Missing] = []
        for each in dict.fromkeys(self.missing):
            earlier = [x for x in shown if x.case.op is each.case.op]
            has_examples = each.is_example and sum(x.is_example for x in earlier) >= 2
            shown += [] if has_examples or len(earlier) >= _MAX_MISSING - 1 else [each]
        return shown

    def texts(self, cases: Sequence[Term]) -> list[str]:
        return [str(self._system.readable(each)(each)) for each in cases]

    def gaps(self) -> list[str]:
        """Why a term without variables may have a normal form that is no constructor term."""
        if intruder := self._system.intruder:
            return [f"The library does not know the constructor {intruder}."]
        for op in self._system.partial:
            return [f"The built-in {op.name} may have no value, though its result has a sort."]
        if cases := [each.case for each in self.missing] or self.undecided:
            opening = f"These calls {'get' if self.missing else 'may get'} stuck:"
            return [opening, *indented(self.texts(cases[:3]))]
        return self.obstacles()
