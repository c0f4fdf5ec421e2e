"""Critical pairs: the most general terms to which two equations apply in overlapping places.

Two left sides that can be parts of one list or multiset get variables for its other elements.
Such an equation is left out if others take its left side to its right side, and neither it nor
they have a condition or `owise`. The same terms can then be reached without it.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, product
from typing import NamedTuple

from rewrite.core.closure import closure
from rewrite.core.matching.shapes import faces
from rewrite.core.statements import Condition, Equation, Match, all_terms
from rewrite.core.terms.positions import Context, positions
from rewrite.core.terms.term import Substitution, Term, Variable
from rewrite.core.terms.traversal import operators_in, substitute
from rewrite.errors import Unsupported
from rewrite.proofs.rewriting import AnyOrder, OutOfFuel
from rewrite.proofs.system import EquationalSystem, has_axioms
from rewrite.unification import UnsupportedAxioms, unifiers
from rewrite.unification.substitutions import composed, instantiated
from rewrite.unification.subsumption import most_general

_MAX_UNIFIERS = 300  # of one overlap
_MAX_DERIVED = 10  # terms, in the search for the steps that do the work of an equation


class CriticalPair(NamedTuple):
    outer: Equation
    inner: Equation
    peak: Term
    left: Term  # what the outer equation makes of the peak
    right: Term
    condition: Condition

    def instance(self, values: Substitution) -> "CriticalPair":
        peak, left, right = (substitute(x, values) for x in (self.peak, self.left, self.right))
        condition = instantiated(self.condition, values)
        return CriticalPair(self.outer, self.inner, peak, left, right, condition)


class Overlaps:
    def __init__(self, system: EquationalSystem) -> None:
        self._system = system
        self.pairs: list[CriticalPair] = []
        self.unsolved: dict[tuple[Equation, Equation], str] = {}  # with the reason
        self.derivable: list[Equation] = []
        rewriting = AnyOrder(system)
        for equation in system.equations:
            with suppress(OutOfFuel):
                if equation.lhs.op.assoc and self._is_derivable(equation, rewriting):
                    self.derivable.append(equation)
        order = {each: number for number, each in enumerate(system.module.equations)}
        for outer in (each for each in system.equations if each not in self.derivable):
            for part, context in positions(outer.lhs, frozen_too=True):
                for inner in (x for x in self._candidates(part) if x not in self.derivable):
                    is_due = order[inner] >= order[outer] or not system.is_users(inner)
                    is_top = part is outer.lhs
                    # `owise` waits for its arguments, and for the equations without it.
                    if (is_due and inner.owise == outer.owise) if is_top else not outer.owise:
                        self._add(outer, inner, part, context)

    def _is_derivable(self, equation: Equation, rewriting: AnyOrder) -> bool:
        plain = {x for x in self._system.equations if not (x.condition or x.owise)}
        others = plain - {equation, *self.derivable}

        def results(term: Term) -> list[Term]:
            return [x.result for x in rewriting.steps(term) if x.equation in others]

        reached = islice(closure([equation.lhs], results), _MAX_DERIVED)
        return equation in plain and any(equation.rhs in results(each) for each in reached)

    def _candidates(self, part: Term) -> list[Equation]:
        shapes = [x for x in faces(part, self._system.sorting) if not isinstance(x, Variable)]
        return list(
            dict.fromkeys(x for face in shapes for x in self._system.equations_for(face.op))
        )

    def _add(self, outer: Equation, inner: Equation, part: Term, context: Context) -> None:
        system, is_top = self._system, part is outer.lhs
        if outer is inner and is_top and not any(map(has_axioms, operators_in(*all_terms(outer)))):
            return
        renaming = system.renaming(*all_terms(inner))
        sides = substitute(inner.lhs, renaming), substitute(inner.rhs, renaming)
        condition = (*outer.condition, *instantiated(inner.condition, renaming))
        overlaps = [((outer.lhs, outer.rhs), sides)]
        for op in (x for x in system.list_operators(part) if x in system.list_operators(inner.lhs)):
            outers = system.extensions(op, outer.lhs, outer.rhs) if is_top else [overlaps[0][0]]
            overlaps += product(outers, system.extensions(op, *sides))
        # An extension of both sides includes the two as they are.
        is_extended = part.op is inner.lhs.op and part.op.assoc
        try:
            for (peak, left), (redex, result) in dict.fromkeys(overlaps[is_extended:]):
                pair = CriticalPair(outer, inner, peak, left, context(result), condition)
                for unified in self._unified(pair, peak if is_top else part, redex):
                    self.pairs += self._with_equal_patterns(unified)
        except UnsupportedAxioms as error:  # its message has the names of fresh variables
            reason = f"two lists built with {error.op.name} may have infinitely many unifiers"
            self.unsolved[outer, inner] = reason
        except Unsupported as error:
            self.unsolved[outer, inner] = error.message

    def _unified(self, pair: CriticalPair, first: Term, second: Term) -> list[CriticalPair]:
        if first.sort.kind is not second.sort.kind:
            return []
        found = unifiers(self._system.module, [(first, second)], lists=True)
        solutions = list(islice(found, _MAX_UNIFIERS + 1))
        if len(solutions) > _MAX_UNIFIERS:
            raise Unsupported(f"there are more than {_MAX_UNIFIERS} unifiers")
        return [pair.instance(self._with_own_names(each)) for each in most_general(solutions)]

    def _with_own_names(self, unifier: Substitution) -> Substitution:
        """Where a variable of the equations is only renamed, the reader gets its name back."""
        names = self._system.renaming(*unifier.values())
        for old, value in reversed(unifier.items()):
            if isinstance(value, Variable) and value.sort is old.sort and old.name[0] != "%":
                names[value] = old
        return composed(unifier, names)

    def _with_equal_patterns(self, pair: CriticalPair) -> Iterator[CriticalPair]:
        """`P := t` and `Q := t` hold together only where `P` and `Q` are the same."""
        patterns: dict[Term, Term] = {}
        for fragment in (each for each in pair.condition if isinstance(each, Match)):
            earlier = patterns.setdefault(fragment.subject, fragment.pattern)
            if earlier is not fragment.pattern:
                for each in self._unified(pair, earlier, fragment.pattern):
                    yield from self._with_equal_patterns(each)
                return
        yield pair
