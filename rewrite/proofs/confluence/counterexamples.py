"""Terms with two normal forms. Critical pairs suggest them, and plain rewriting confirms them."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import combinations, islice, product, takewhile
from typing import NamedTuple

from rewrite.core.closure import closure
from rewrite.core.terms.term import Term
from rewrite.core.terms.traversal import substitute, subterms, variables
from rewrite.proofs.confluence.critical_pairs import CriticalPair
from rewrite.proofs.constructors import Constructors
from rewrite.proofs.facts import Facts
from rewrite.proofs.rewriting import AnyOrder, EquationStep, OutOfFuel
from rewrite.proofs.system import EquationalSystem

_PAIRS = 60
_INSTANCES = 40  # of each
_FAILURES = 8  # evaluations that do not end, before a search gives up
_REACHED = 40  # terms, in the search for normal forms that the usual order misses
_MAX_SIZE = 30  # of those terms


class Divergence(NamedTuple):
    peak: Term
    steps: tuple[EquationStep, EquationStep]
    normal_forms: tuple[Term, Term]


class DivergenceSearch:
    def __init__(self, system: EquationalSystem) -> None:
        self._system, self._rewriting = system, AnyOrder(system)
        self._constructors, self._failures = Constructors(system), 0

    def among(self, pairs: Iterable[CriticalPair]) -> Divergence | None:
        """One without variables if there is one, since that can be tried with `red`."""
        smallest = sorted(pairs, key=lambda pair: self._rewriting.size(pair.peak))[:_PAIRS]
        instances = (each for pair in smallest for each in self._instances(pair))
        return self._first(instances) or self._first((x.peak for x in smallest), is_thorough=True)

    def elsewhere(self) -> Divergence | None:
        """Left sides with others inside, for what critical pairs do not cover."""
        sides = [each.lhs for each in self._system.equations[:_PAIRS]]
        nested = [
            substitute(outer, {variable: substitute(inner, self._system.renaming(inner))})
            for outer, inner in product(sides, sides)
            for variable in variables(outer)
            if inner.sort.kind is variable.sort.kind
        ][: 2 * _PAIRS]
        instances = (
            substitute(term, values)
            for term in [*sides, *nested]
            for values in islice(self._constructors.instances(term), _INSTANCES // 4)
        )
        return self._first(instances) or self._first(nested)

    def _instances(self, pair: CriticalPair) -> Iterator[Term]:
        for values in islice(self._constructors.instances(pair.peak), _INSTANCES):
            yield substitute(pair.peak, values)
        if pair.condition:
            facts = Facts(self._system, are_values=True).given(pair.condition)
            preferred = facts.example(variables(pair.peak))
            for values in islice(self._constructors.instances(pair.peak, preferred=preferred), 5):
                yield substitute(pair.peak, values)

    def _first(self, peaks: Iterable[Term], *, is_thorough: bool = False) -> Divergence | None:
        self._failures = 0
        for peak in takewhile(lambda _: self._failures < _FAILURES, peaks):
            with suppress(OutOfFuel):
                steps = self._rewriting.steps(peak)[:_REACHED]
                ends = [(x, end) for x in steps for end in self._ends(x.result, is_thorough)]
                for (first, one), (second, other) in combinations(ends, 2):
                    is_fork = first is not second and one is not other
                    if is_fork and self._is_final(one) and self._is_final(other):
                        return Divergence(peak, (first, second), (one, other))
        return None

    def _ends(self, term: Term, is_thorough: bool) -> list[Term]:
        ends = []
        with suppress(OutOfFuel):
            if self._failures < _FAILURES:
                ends.append(self._rewriting.normal_form(term, fuel=200))
        self._failures += not ends
        for each in islice(closure([term], self._small_results), _REACHED if is_thorough else 0):
            with suppress(OutOfFuel):
                if each not in ends and not self._rewriting.steps(each):
                    ends.append(each)
        return ends

    def _small_results(self, term: Term) -> list[Term]:
        with suppress(OutOfFuel):
            results = [step.result for step in self._rewriting.steps(term)]
            return [each for each in results if self._rewriting.size(each) <= _MAX_SIZE]
        return []

    def _is_final(self, term: Term) -> bool:
        """Whether it is a normal form, and no condition or built-in just waits for a value."""
        system = self._system
        for part in subterms(term):
            if self._rewriting.steps(part):
                return False
            if system.is_concrete(part):
                continue
            is_library_call = system.is_trusted(part.op) and not self._constructors.builds(part)
            if is_library_call or system.is_computed(part.op) or self._rewriting.is_matched(part):
                return False
            if not system.sorting.is_declared(part.sort.kind):
                return False
        return system.module.reduce(term) is term
