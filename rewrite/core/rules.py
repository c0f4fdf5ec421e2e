"""Rules: the steps that a term without unknowns can take.

A rule `l => r if C` applies as an equation does, but at any position that is not frozen, and each
way to apply it is a step of its own. The result of a step is reduced to its normal form.
"""

from collections.abc import Iterable, Iterator
from itertools import islice

from rewrite.core.equations import Equations, Theory, candidates, executable
from rewrite.core.graph import StateGraph
from rewrite.core.matching.plain import match, match_with_extension
from rewrite.core.search import Search
from rewrite.core.statements import Rule
from rewrite.core.terms.positions import Context, between, positions
from rewrite.core.terms.term import Substitution, Term


class Rules(Equations):
    def __init__(self, module: Theory) -> None:
        super().__init__(module)
        self.rules = executable(module.rules)
        self.skipped: dict[Rule, None] = {}  # the nonexec rules that matched a term

    def rewrites(self, term: Term, rules: list[Rule] | None = None) -> Iterator[tuple[Rule, Term]]:
        """Every step from a normal form, with its rule. By default, all the rules are tried."""
        tried = self.module.rules if rules is None else rules
        for rule, found, context in self.redexes(tried, term, {}):
            if rule.nonexec:
                self.skipped[rule] = None
                continue
            for solution in self.solutions(rule.condition, found):
                yield rule, self.reduce(context(self.instance(rule.rhs, solution)))

    def redexes(
        self,
        rules: Iterable[Rule],
        term: Term,
        bound: Substitution,
        top: bool = False,
        anywhere: bool = True,
    ) -> Iterator[tuple[Rule, Substitution, Context]]:
        """Each match of a left side, from the top down, with the context of what it matched.

        With `top` it must match the whole term. Unless it may match `anywhere`, it matches the term
        or a part of its list or multiset.
        """
        rules = list(rules)
        if top:
            for rule in rules:
                for found in match(rule.lhs, term, bound, self):
                    yield rule, found, lambda whole: whole
            return
        places = positions(term, self.parts_for(rules))
        for subterm, context in islice(places, None if anywhere else 1):
            for rule in candidates(rules, subterm.op):
                for found, before, after in match_with_extension(rule.lhs, subterm, bound, self):
                    yield rule, found, inside(context, subterm, before, after)

    def reachable(self, term: Term) -> Iterator[Term]:
        """The terms that any number of steps lead to, the nearest first."""
        search = Search(StateGraph(term, self.rewrites), lambda state: [state])
        return search.answers("rewrite conditions")


def inside(outer: Context, whole: Term, before: Iterable[Term], after: Iterable[Term]) -> Context:
    """The context of what a match with extension has taken of a subterm."""
    return lambda part: outer(between(whole.op, tuple(before), tuple(after), part))
