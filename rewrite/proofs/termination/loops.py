"""Loops: a term that is rewritten to one that contains an instance of it.

The search goes forward from left sides and from small instances of them. It rewrites, and it
narrows: it makes the start more specific so that one more equation applies. A loop is replayed
before it is believed, so nothing rests on the search. The replay allows only steps that every
instance can take, and obeys `if` and `strat`. It needs no hypothesis on the module.

The search is not the core's, which is breadth first. It takes the smallest terms first, since
narrowing makes far too many chains of each length.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from heapq import heappop, heappush
from itertools import count, islice
from typing import NamedTuple, TypeAlias

from rewrite.core.matching.plain import match, match_with_extension
from rewrite.core.statements import Equation
from rewrite.core.terms.positions import Context, positions
from rewrite.core.terms.term import Substitution, Term, Variable
from rewrite.core.terms.traversal import substitute
from rewrite.limits import checkpoint
from rewrite.proofs.clashes import Clashes
from rewrite.proofs.constructors import Constructors
from rewrite.proofs.rewriting import AnyOrder, EquationStep, OutOfFuel, first_places
from rewrite.proofs.system import EquationalSystem, has_axioms
from rewrite.unification import UnsupportedAxioms, unifiers
from rewrite.unification.substitutions import FreshNames, composed

_INSTANCES = 25  # of each left side
_UNIFIERS = 4  # of each problem
_MAX_SIZE = 60
_MAX_LENGTH = 40


class Link(NamedTuple):
    """One step of a loop. The next starts from the result, or from a part of it."""

    term: Term
    equation: Equation | None
    result: Term
    is_condition: bool = False  # the result is what the condition of the equation has to reduce


Chain: TypeAlias = tuple[Link, ...]


class RewriteLoop(NamedTuple):
    links: Chain
    instance: Term  # of the first term, within the last result
    substitution: Substitution


class LoopSearch:
    def __init__(
        self, system: EquationalSystem, starts: Iterable[Term], *, keeps_sorts: bool
    ) -> None:
        self._keeps_sorts = keeps_sorts and not system.memberships
        self._system, self._rewriting = system, AnyOrder(system)
        self._clashes = Clashes(system, keeps_sorts=False)
        self._pending: list[tuple[int, int, Chain, Term]] = []
        self._work = 0
        self._order, self._seen = count(), set[tuple[Term, Term]]()
        # Narrowing finds no values that get past conditions, built-ins and axioms.
        used = system.mentioned
        needs_values = any(op.builtins or has_axioms(op) or system.is_trusted(op) for op in used)
        needs_values |= any(each.condition or each.owise for each in system.equations)
        constructors = Constructors(system)
        for start in dict.fromkeys(starts):
            self._add((), start)
            for values in islice(constructors.instances(start), _INSTANCES if needs_values else 0):
                self._add((), substitute(start, values))

    def run(self, effort: int) -> RewriteLoop | None:
        """It gives up after that many steps and unifications."""
        while self._pending and self._work < effort:
            checkpoint()
            self._work += 1
            _, _, chain, term = heappop(self._pending)
            with suppress(OutOfFuel):
                for longer in self._continued(chain, term):
                    self._work += 1
                    if loop := self._closed(longer):
                        return loop
                    for call in self._calls_after(longer[-1]):
                        self._add(longer, call)
        return None

    def _add(self, chain: Chain, term: Term) -> None:
        first = chain[0].term if chain else term
        size = self._rewriting.size(first) + self._rewriting.size(term)
        if size > _MAX_SIZE or len(chain) > _MAX_LENGTH:
            return
        names = FreshNames("%").renaming([first, term])
        key = substitute(first, names), substitute(term, names)
        if key not in self._seen:
            self._seen.add(key)
            heappush(self._pending, (size + 2 * len(chain), next(self._order), chain, term))

    def _calls_after(self, link: Link) -> list[Term]:
        dependent = self._system.dependent
        parts = dict.fromkeys(_evaluated_parts(link.result))
        return [x for x in parts if x.op in dependent or (x is link.result and x.args)]

    def _continued(self, chain: Chain, term: Term) -> list[Chain]:
        longer: list[Chain] = []
        with suppress(OutOfFuel):  # a condition that does not end may be the loop itself
            for each in self._rewriting.tested_terms(term):
                longer.append((*chain, Link(term, *each, is_condition=True)))
            longer += [(*chain, Link(term, *each)) for each in self._rewriting.steps(term, 100)]
        if not chain:
            return longer
        system, evaluated = self._system, _evaluated_parts(term)
        places = [each for each in positions(term, frozen_too=True) if each[0] in evaluated]
        for part, context in (each for each in places if each[0].args and not each[0].ground):
            for equation in system.equations_for(part.op):
                if self._clashes.may_apply(equation, part):
                    longer += self._narrowed_at(chain, term, part, context, equation)
        # As a last resort, a variable becomes a redex whose copies are rewritten in different ways.
        is_stuck = not any(self._calls_after(each[-1]) for each in longer)
        for part, context in places if is_stuck else ():
            if isinstance(part, Variable) and evaluated.count(part) > 1:
                for equation in (x for x in system.equations if x.lhs.sort <= part.sort):
                    longer += self._narrowed_at(chain, term, part, context, equation)
        return longer

    def _narrowed_at(
        self, chain: Chain, term: Term, part: Term, context: Context, equation: Equation
    ) -> Iterator[Chain]:
        is_plain = self._system.is_users(equation) and not equation.owise
        if not is_plain or next(match(equation.lhs, part), None) is not None:
            return
        renaming = self._system.renaming(equation.lhs, equation.rhs)
        lhs, rhs = substitute(equation.lhs, renaming), substitute(equation.rhs, renaming)
        for unifier in self._unifiers(part, lhs):
            if equation.condition:  # it is rewritten later, if the condition is found to hold
                self._add(_instance(chain, unifier), substitute(term, unifier))
            else:
                yield _instance((*chain, Link(term, equation, context(rhs))), unifier)

    def _unifiers(self, first: Term, second: Term) -> list[Substitution]:
        found: list[Substitution] = []
        self._work += 1
        with suppress(UnsupportedAxioms):
            every = unifiers(self._system.module, [(first, second)], lists=True)
            for unifier in islice(every, _UNIFIERS):
                found.append(composed(unifier, self._system.renaming(*unifier.values())))
        return found

    def _closed(self, chain: Chain) -> RewriteLoop | None:
        calls = dict.fromkeys(_evaluated_parts(chain[-1].result))
        for start in range(len(chain) - 1, -1, -1):
            if self._recurrence(chain[start].term, calls) and (
                loop := self._replayed(chain[start:])
            ):
                return loop
        first = chain[0].term
        for call in calls if not first.ground else ():
            if call.op is first.op and self._clashes.may_match(call, first):
                for unifier in self._unifiers(first, call):
                    if loop := self._replayed(_instance(chain, unifier)):
                        return loop
        return None

    def _recurrence(self, first: Term, calls: Iterable[Term]) -> tuple[Term, Substitution] | None:
        """A call that is an instance of the first term, or a list that holds one."""
        for call in (each for each in calls if each.op is first.op):
            for found, _, _ in match_with_extension(first, call):
                return substitute(first, found), found
        return None

    def _replayed(self, chain: Chain) -> RewriteLoop | None:
        """Take each step again by matching alone, and once more from the instance."""
        recurrence = self._recurrence(chain[0].term, _evaluated_parts(chain[-1].result))
        if not recurrence:
            return None
        # In an instance, a step that waits has more to evaluate first, and that must keep its sort.
        is_repeat = recurrence[0] is chain[0].term
        if any(map(_waits, chain)) and not (is_repeat or self._keeps_sorts):
            return None
        for links in (chain, _instance(chain, recurrence[1])):
            for link, following in zip(links, [*links[1:], None], strict=True):
                if link.is_condition:
                    possible = self._rewriting.tested_terms(link.term)
                else:
                    possible = iter(self._rewriting.steps(link.term))
                is_due = links is chain or not _waits(link)
                if is_due and EquationStep(link.equation, link.result) not in possible:
                    return None
                if following and following.term not in _evaluated_parts(link.result):
                    return None
        return RewriteLoop(chain, *recurrence)


def _waits(link: Link) -> bool:
    return link.equation is None or link.equation.owise or bool(link.equation.condition)


def _instance(chain: Chain, values: Substitution) -> Chain:
    return tuple(
        link._replace(term=substitute(link.term, values), result=substitute(link.result, values))
        for link in chain
    )


def _evaluated_parts(term: Term) -> list[Term]:
    """The subterms that no `if` or `strat` holds back."""
    return [term, *[x for place in first_places(term) for x in _evaluated_parts(term.args[place])]]
