"""From an unsorted unifier to order-sorted ones: its variables get the largest sorts that fit.

Each value must have the sort of its variable. That demand goes down the value, through every
declaration that could meet it, and ends as a bound on each variable. A value can also get a lower
sort by collapsing, so each collapse that could help is tried as a further equation.
"""

from collections.abc import Iterable, Iterator
from itertools import product
from operator import le
from typing import TypeAlias

from rewrite.core.terms.operators import Operator
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Substitution, Term, Variable
from rewrite.unification.collapse import can_collapse, shrinkings
from rewrite.unification.solver import Solver
from rewrite.unification.substitutions import FreshNames, composed, with_sort
from rewrite.unification.subsumption import most_general, unsubsumed

Bounds: TypeAlias = dict[Variable, frozenset[Sort]]  # the sorts that each variable may have


def sorted_unifiers(
    unsorted: Substitution, solver: Solver, names: FreshNames
) -> list[Substitution]:
    """The most general well-sorted instances, with their variables renamed."""
    found: list[Substitution] = []
    candidates = [names.renamed(unsorted)]
    for values in candidates:
        demands = _Demands()
        ways = demands.all_of((value, variable.sort) for variable, value in values.items())
        found += [composed(values, lowering) for lowering in _lowerings(ways)]
        for way in (way for term in demands.collapsible for way in shrinkings(term)):
            for shrunk in solver.solutions(values, way.equations):
                if shrunk is not None and (shrunk := names.renamed(shrunk)) not in candidates:
                    candidates.append(shrunk)
    return most_general(found) if len(candidates) > 1 else found


class _Demands:
    def __init__(self) -> None:
        self.collapsible: dict[Term, None] = {}  # those that a collapse could help
        self._known: dict[tuple[Term, Sort], list[Bounds]] = {}

    def all_of(self, demands: Iterable[tuple[Term, Sort]]) -> list[Bounds]:
        """The widest bounds under which each term has its sort."""
        ways: list[Bounds] = [{}]
        for term, sort in demands:
            if ways and not term.sort <= sort:
                if (term, sort) not in self._known:
                    self._known[term, sort] = self._lowered(term, sort)
                both = [_meet(old, new) for old in ways for new in self._known[term, sort]]
                ways = _widest([each for each in both if all(each.values())])
        return ways

    def _lowered(self, term: Term, sort: Sort) -> list[Bounds]:
        if isinstance(term, Variable):
            return [{term: term.sort.below & sort.below}]
        if term.ground:
            return []
        op, args = term.op, tuple(term.args)
        if can_collapse(term) and _collapse_can_lower(op, sort):
            self.collapsible[term] = None
        if len(args) > op.arity:
            args = (args[0], op.make(args[1:]))
        domains = [each.domain for each in op.profiles if each.range <= sort]
        ways = []
        for domain in dict.fromkeys(domains + [each[::-1] for each in domains if op.comm]):
            ways += self.all_of(list(zip(args, domain, strict=True)))
        return _widest(ways)


def _collapse_can_lower(op: Operator, sort: Sort) -> bool:
    """Whether a term can have the sort although the declarations do not give it to f(term, id)."""
    for low in sort.below:
        uncollapsed = [(low, low)] * op.attributes.idem
        uncollapsed += [(op.left_identity.sort, low)] if op.left_identity else []
        uncollapsed += [(low, op.right_identity.sort)] if op.right_identity else []
        if not all(op.result_sort(sorts) <= sort for sorts in uncollapsed):
            return True
    return False


def _meet(first: Bounds, second: Bounds) -> Bounds:
    return first | {x: sorts & first.get(x, sorts) for x, sorts in second.items()}


def _widest(ways: list[Bounds]) -> list[Bounds]:
    def is_narrower(narrow: Bounds, wide: Bounds) -> bool:
        return all(narrow.get(x, x.sort.below) <= sorts for x, sorts in wide.items())

    return unsubsumed(ways, is_narrower)


def _lowerings(ways: list[Bounds]) -> Iterator[Substitution]:
    """A set of sorts can have several maximal ones, and a variable has only one."""
    choices: list[Bounds] = []
    for way in ways:
        for sorts in product(*map(_maximal, way.values())):
            choices.append({x: sort.below for x, sort in zip(way, sorts, strict=True)})
    for choice in _widest(choices):
        yield {x: with_sort(x, _maximal(sorts)[0]) for x, sorts in choice.items()}


def _maximal(sorts: frozenset[Sort]) -> list[Sort]:
    return sorted(unsubsumed(sorts, le), key=lambda sort: sort.name)
