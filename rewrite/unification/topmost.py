"""Where narrowing can miss a rewrite.

It unifies a rule with a whole subterm that is no variable. So it is complete for a topmost theory,
whose rules apply to whole states only. Otherwise it is complete as long as no rule could apply
inside the value of a variable or of a call, inside a number, or to a part of an associative term.
"""

from collections.abc import Iterator
from functools import cache

from attrs import evolve

from rewrite.core.closure import closure
from rewrite.core.matching.shapes import faces
from rewrite.core.statements import Rule
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.positions import parts_with_numbers, positions
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Literal, Term, Variable
from rewrite.core.terms.traversal import substitute, variables
from rewrite.engine.indexing import Index
from rewrite.engine.module import Module
from rewrite.limits import checkpoint
from rewrite.unification.narrowing import narrowing_rules
from rewrite.unification.problem import DECLARED
from rewrite.unification.subsumption import is_instance
from rewrite.unification.theory import described, extensions, theory_of


class Gaps:
    def __init__(self, module: Module) -> None:
        self._theory, self._rules = theory_of(module), narrowing_rules(module)
        self._operators = [op for op in module.signature.operators if not op.attributes.poly]
        self._index = Index([evolve(rule, nonexec=False) for rule in self._rules], DECLARED)
        self._is_constructor = module.reducer.is_constructor
        self._rule_inside, self._partial = cache(self._first_rule_in), cache(self._first_partial)

    def notes(self, state: Term) -> Iterator[str]:
        yield from self._theory.unsolved_notes([state])
        for part, _ in positions(state):
            if rule := self._partial(part.op):
                yield (
                    f"narrowing does not apply {described(rule)} to a part of the arguments of"
                    f" {part.op.name}: give it a variable for the rest, on both sides"
                )
            rule, place = self._hidden_in(part)
            if rule:
                yield (
                    f"{described(rule)} could also apply inside {place}, where narrowing does not"
                    " look: the theory is not topmost"
                )

    def is_covered(self, term: Term, patterns: list[Term]) -> bool:
        """Whether each ground instance of the term is one of some pattern. It errs towards no."""
        checkpoint()
        if any(is_instance([term], [each]) for each in patterns):
            return True
        for variable in variables(term):
            makers = [
                x for x in self._operators if any(y.range <= variable.sort for y in x.profiles)
            ]
            if makers and not any(op.arity or op.builtin for op in makers):  # only constants
                cases = (substitute(term, {variable: op()}) for op in makers)
                return all(self.is_covered(each, patterns) for each in cases)
        return False

    def _hidden_in(self, part: Term) -> tuple[Rule | None, str]:
        """A rule that could apply at a position which only an instance shows, and that place."""
        if isinstance(part, Variable):
            return self._rule_inside(part.sort), f"the value of a variable of sort {part.sort}"
        if isinstance(part, Literal) and parts_with_numbers(part)[1]:
            return next(iter(self._index[part.op]), None), f"the number {part}"
        if part.ground or self._is_constructor(part.op):
            return None, ""
        # Variant unification covers the top of the value of a call.
        return self._rule_inside(*self._argument_sorts(part.sort)), f"a value of {part.op.name}"

    def _first_partial(self, op: Operator) -> Rule | None:
        """A rule whose step on a part of the arguments is none of its steps on all of them."""
        for rule in self._index[op]:
            wider = zip(extensions(op, rule.lhs), extensions(op, rule.rhs), strict=True)
            if not all(is_instance(sides, [rule.lhs, rule.rhs]) for sides in wider):
                return rule
        return None

    def _first_rule_in(self, *sorts: Sort) -> Rule | None:
        inside = list(closure(sorts, self._argument_sorts))
        for rule in self._rules:
            for face in faces(rule.lhs, DECLARED):
                if any(DECLARED.may_have(face.op, each) for each in inside):
                    return rule
        return None

    def _argument_sorts(self, outer: Sort) -> Iterator[Sort]:
        """The sorts of the arguments that are not frozen, in the terms of a sort."""
        for op in self._operators:
            for domain in (each.domain for each in op.profiles if each.range <= outer):
                yield from (x for i, x in enumerate(domain, 1) if i not in op.attributes.frozen)
