"""Where narrowing can miss a rewrite.

It unifies a rule with a whole subterm that is no variable. So it is complete for a topmost theory,
whose rules apply to whole states only. Otherwise it is complete as long as no rule could apply
inside the value of a variable, inside a number, or to a part of an associative term.
"""

from collections.abc import Iterator
from functools import cache

from attrs import evolve

from rewrite.core.closure import closure
from rewrite.core.matching.shapes import faces
from rewrite.core.statements import Rule
from rewrite.core.terms.positions import parts_with_numbers, positions
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Literal, Term, Variable
from rewrite.engine.indexing import Index
from rewrite.engine.module import Module
from rewrite.unification.narrowing import narrowing_rules
from rewrite.unification.problem import DECLARED
from rewrite.unification.subsumption import is_instance
from rewrite.unification.theory import described, extensions, theory_of


class Gaps:
    def __init__(self, module: Module) -> None:
        self._theory, self._rules = theory_of(module), narrowing_rules(module)
        self._operators = [op for op in module.signature.operators if not op.attributes.poly]
        self._partial = {
            rule.lhs.op: rule
            for rule in self._rules
            if not all(is_instance([wider], [rule.lhs]) for wider in extensions(rule.lhs))
        }
        self._index = Index([evolve(rule, nonexec=False) for rule in self._rules], DECLARED)
        self._rule_inside = cache(self._first_rule_inside)

    def notes(self, state: Term) -> Iterator[str]:
        yield from self._theory.unsolved_notes([state])
        for part, _ in positions(state):
            if isinstance(part, Variable) and (rule := self._rule_inside(part.sort)):
                yield (
                    f"{described(rule)} could also apply inside the value of a variable of sort"
                    f" {part.sort}, where narrowing does not look: the theory is not topmost"
                )
            elif isinstance(part, Literal) and parts_with_numbers(part)[1] and self._index[part.op]:
                yield (
                    f"{described(self._index[part.op][0])} could also apply inside the number"
                    f" {part}, where narrowing does not look: the theory is not topmost"
                )
            elif rule := self._partial.get(part.op):
                yield (
                    f"narrowing does not apply {described(rule)} to a part of the arguments of"
                    f" {part.op.name}: give it a variable for the rest"
                )

    def _first_rule_inside(self, sort: Sort) -> Rule | None:
        inside = list(closure([sort], self._argument_sorts))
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
