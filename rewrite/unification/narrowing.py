"""Narrowing: rewriting with unification in place of matching, so a term's variables get values."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rewrite.core.closure import closure
from rewrite.core.statements import Rule
from rewrite.core.terms.term import Substitution, Term, Variable
from rewrite.core.terms.traversal import variables
from rewrite.engine.building import as_term
from rewrite.engine.module import Module
from rewrite.engine.rewriter import Position
from rewrite.unification.enumeration import Enumeration
from rewrite.unification.equational import variant_unifiers
from rewrite.unification.substitutions import FreshNames, instance
from rewrite.unification.theory import conditional_note, theory_of

_OF_RULE = FreshNames("rule ")  # no token has a blank


class NarrowingStep(NamedTuple):
    rule: Rule
    term: Term  # the result, in normal form
    substitution: Substitution  # for the variables of the source
    rule_substitution: Substitution
    source: Term
    position: tuple[int, ...]  # of the subterm that was unified; arguments count from 0

    def plug(self, replacement: Term) -> Term:
        """The source with something else at the position."""
        at = Position(self.source)
        for index in self.position:
            at = Position(at.term.args[index], at, index)
        return at.whole(replacement)


def narrowing_steps(
    module: Module,
    term: Term,
    *,
    irreducible: Sequence[Term] = (),
    filtered: bool = False,
    over: Sequence[Variable] = (),
    family: str = "#",
    first: int = 1,
) -> Enumeration[NarrowingStep]:
    """The steps by the rules with the attribute `narrowing`, modulo the variant equations."""
    own = variables(as_term(module.signature, term), *over)

    def steps(rule: Rule, position: Position) -> Iterator[NarrowingStep]:
        renaming = _OF_RULE.renaming([rule.lhs, rule.rhs])
        lhs, rhs = instance(rule.lhs, renaming), instance(rule.rhs, renaming)
        result = position.whole(rhs)
        for unifier in variant_unifiers(
            module,
            [(position.term, lhs)],
            irreducible=irreducible,
            filtered=filtered,
            over=variables(*own, rhs),
            lists=True,
            family=family,
            first=first,
        ):
            reached = instance(result, unifier)
            found.add_doubts(theory_of(module).doubts([reached]))
            yield NarrowingStep(
                rule,
                module.reduce(reached),
                {each: unifier[each] for each in own},
                {old: instance(new, unifier) for old, new in renaming.items()},
                term,
                _path(position),
            )

    def produce() -> Iterator[NarrowingStep | None]:
        rules = narrowing_rules(module)
        for position in closure([Position(term)], Position.children):
            for rule in [] if isinstance(position.term, Variable) else rules:
                if rule.lhs.sort.kind is position.term.sort.kind:
                    yield from steps(rule, position)
                    yield None

    found = Enumeration(produce, narrowing_notes(module, [term]))
    return found


def narrowing_rules(module: Module) -> list[Rule]:
    return [rule for rule in module.rules if rule.narrowing and not rule.condition]


def narrowing_notes(module: Module, terms: Sequence[Term]) -> tuple[str, ...]:
    left_out = tuple(conditional_note(x) for x in module.rules if x.narrowing and x.condition)
    rules = narrowing_rules(module)
    sides = [*terms, *[each.lhs for each in rules]], [each.rhs for each in rules]
    return theory_of(module).notes(*sides) + left_out


def _path(position: Position) -> tuple[int, ...]:
    return (*_path(position.parent), position.argument) if position.parent else ()
