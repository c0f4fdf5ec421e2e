"""Rewriting with equations one step at a time, in any order.

The core always evaluates arguments first. Here every redex is a choice, except that `owise`, `==`
and the library wait for their arguments, and `if` and `strat` hold theirs back. On a term with
variables, a step is taken only if it can be taken in every instance.

Normal forms, conditions and matching are the core's. This file adds fuel, and lists all steps.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from rewrite.core.equations import Equations
from rewrite.core.evaluation import evaluation_order, is_conditional, is_lazy
from rewrite.core.matching.plain import match, match_with_extension
from rewrite.core.matching.sorting import Sorting
from rewrite.core.statements import Equation, evaluated_terms
from rewrite.core.terms.positions import between
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Literal, Substitution, Term, Variable
from rewrite.core.terms.traversal import fold, operators_in, substitute
from rewrite.errors import RewriteError
from rewrite.limits import Stopped, checkpoint
from rewrite.proofs.clashes import Clashes
from rewrite.proofs.system import EquationalSystem

_MAX_SIZE = 400  # of a term
_MAX_UNDERWAY = 300
_MAX_NUMBER = 10**30
_DECLARED = Sorting()


class OutOfFuel(Exception):
    """An evaluation took more steps, or grew larger, than a proof should wait for."""


class EquationStep(NamedTuple):
    equation: Equation | None  # None if the library takes the step
    result: Term


class AnyOrder(Equations):
    def __init__(self, system: EquationalSystem, *, keeps_sorts: bool = False) -> None:
        """With `keeps_sorts`, what a variable stands for is known to stay in its sort."""
        super().__init__(system.module)
        self.system = system
        self._clashes = Clashes(system, keeps_sorts=keeps_sorts)
        self._fuel = 0
        self._underway: set[Term] = set()  # whose normal forms are being looked for
        self._sizes: dict[Term, int] = {}
        self._steps: dict[Term, list[EquationStep]] = {}

    def size(self, term: Term) -> int:
        return fold(term, lambda _, sizes: 1 + sum(sizes), self._sizes)

    def normal_form(self, term: Term, fuel: int = 500) -> Term:
        """The one that is reached with the arguments first, and the first equation that applies."""
        self._fuel, self._underway = fuel, set()
        return self.reduce(term)

    def simplified(self, term: Term) -> Term:
        """The normal form if a few steps reach it, and else the term itself."""
        with suppress(OutOfFuel):
            return self.normal_form(term, fuel=50)
        return term

    def steps(self, term: Term, fuel: int = 500) -> list[EquationStep]:
        """Every step in any place. Conditions use the fuel."""
        self._fuel, self._underway = fuel, set()
        return self._all_steps(term)

    def tested_terms(self, term: Term, fuel: int = 500) -> Iterator[EquationStep]:
        """What the conditions reduce when equations are tried at the top."""
        for equation in self.system.equations_for(term.op):
            if equation.owise or not self.system.is_users(equation):
                continue
            for length, fragment in enumerate(equation.condition):
                self._fuel, self._underway = fuel, set()
                for matched, _, _ in self.matches_with_extension(equation.lhs, term):
                    for found in self.solutions(equation.condition[:length], matched):
                        for tested in evaluated_terms(fragment):
                            yield EquationStep(equation, substitute(tested, found))

    def is_matched(self, term: Term) -> bool:
        """Whether some left side matches at the top, whatever its condition says."""
        equations = self.system.equations_for(term.op)
        return any(any(self.matches_with_extension(each.lhs, term)) for each in equations)

    def _spend(self, term: Term) -> None:
        checkpoint()
        self._fuel -= 1
        is_huge = isinstance(term, Literal) and _is_huge(term.value)
        if (
            self._fuel < 0
            or len(self._underway) > _MAX_UNDERWAY
            or self.size(term) > _MAX_SIZE
            or is_huge
        ):
            raise OutOfFuel

    def reduce(self, term: Term) -> Term:
        if term not in self._normal_forms:
            if term in self._underway:
                raise OutOfFuel
            self._underway.add(term)
            self._normal_forms[term] = super().reduce(term)
            self._underway.discard(term)
        return self._normal_forms[term]

    def _attempt(self, term: Term) -> tuple[Term, Term | None]:
        """A test with variables is not stuck for good, so the branches of its `if` wait."""
        if is_conditional(term.op) and not self.system.is_concrete(self.reduce(term.args[0])):
            term = term.op(self.reduce(term.args[0]), *term.args[1:])
            return term, self.step(term)
        return super()._attempt(term)

    def step(self, term: Term, *, is_last: bool = True) -> Term | None:
        for step in self._top_steps(term, are_arguments_normal=True):
            self._spend(step.result)
            return step.result
        return None

    def _later_steps(self, term: Term) -> list[EquationStep]:
        """The steps in the arguments that are next, if nothing applies at the top."""
        op = term.op
        stages: list[Sequence[int]] = [*evaluation_order(op)[1:]] if is_lazy(op) else []
        if is_conditional(op) and self.system.is_concrete(term.args[0]):
            stages = [(1, 2)]
        for places in filter(None, stages):
            if steps := self._steps_inside(term, range(len(term.args)) if op.assoc else places):
                return steps
        return []

    def _all_steps(self, term: Term) -> list[EquationStep]:
        if term not in self._steps:
            inner = self._steps_inside(term, first_places(term))
            top = list(self._top_steps(term, are_arguments_normal=not inner))
            found = [*top, *inner] or self._later_steps(term)
            self._steps[term] = list(dict.fromkeys(found))
        return self._steps[term]

    def _steps_inside(self, term: Term, places: Sequence[int]) -> list[EquationStep]:
        args = tuple(term.args)
        return [
            EquationStep(equation, term.op.make([*args[:place], result, *args[place + 1 :]]))
            for place in places
            for equation, result in self._all_steps(args[place])
        ]

    def _top_steps(self, term: Term, *, are_arguments_normal: bool) -> Iterator[EquationStep]:
        system, op = self.system, term.op
        if isinstance(term, Variable) and not system.equations_for(op):
            return
        if are_arguments_normal and (result := self._library_step(term)) is not term:
            yield EquationStep(None, result)
            if not system.is_defined(op):
                return
        has_applied = False
        for equation in system.equations_for(op):
            if not (
                system.is_users(equation) or self._serves(equation, term, are_arguments_normal)
            ):
                continue
            if equation.owise and (
                has_applied
                or not are_arguments_normal
                or self._may_wait(term)
                or self._later_steps(term)  # it waits for the last 0 of a `strat`
            ):
                return
            for matched, before, after in self.matches_with_extension(equation.lhs, term):
                for found in self.solutions(equation.condition, matched):
                    has_applied |= not equation.owise
                    result = between(op, before, after, substitute(equation.rhs, found))
                    yield EquationStep(equation, result)

    def _may_wait(self, term: Term) -> bool:
        """Whether `owise` cannot be sure that no other equation applies to an instance."""
        if self.system.is_concrete(term):
            return False
        return any(
            not all(isinstance(arg, Variable) for arg in each.lhs.args)
            if each.owise
            else self._clashes.may_apply(each, term)
            for each in self.system.equations_for(term.op)
        )

    def _serves(self, equation: Equation, term: Term, are_arguments_normal: bool) -> bool:
        """Whether to use an equation of the library, where the engine cannot take the step."""
        system, op = self.system, term.op
        if system.is_concrete(term) or not are_arguments_normal:
            return are_arguments_normal and (is_lazy(op) or not system.is_trusted(op))
        # An instance must match too, once its arguments are evaluated, and get no other equation.
        return not (
            any(map(system.is_computed, operators_in(equation.lhs, equation.rhs)))
            or any(map(system.is_defined, operators_in(*equation.lhs.args)))
            or any(each.owise for each in system.equations_for(op))
        )

    def _library_step(self, term: Term) -> Term:
        system, op, args = self.system, term.op, term.args
        if is_conditional(op):
            test = self.decided(args[0])
            return {op.signature.true: args[1], op.signature.false: args[2]}.get(test, term)
        if op in system.unpredictable:
            raise OutOfFuel
        try:
            if system.is_concrete(term) and system.is_trusted(op) and not is_lazy(op):
                return system.module.apply(op, args)
            if not system.is_computed(op):
                return term
            if op.builtin in ("equal", "unequal"):
                is_known = args[0] is args[1] or self._clashes.differ(*args)
            else:
                is_algebraic = (op.builtin or "").startswith(("number.", "bool."))
                is_known = is_algebraic or system.is_concrete(term)
            evaluators = system.module.reducer.evaluators(op) if is_known else ()
            return next((result for each in evaluators if (result := each(*args))), term)
        except Stopped:
            raise
        except RewriteError:  # such as a power that is too large
            raise OutOfFuel from None

    def matches_with_extension(
        self, pattern: Term, term: Term
    ) -> Iterator[tuple[Substitution, Sequence[Term], Sequence[Term]]]:
        matches = match_with_extension(pattern, term, None, self._sorting_for(term))
        for number, found in enumerate(matches):
            if number:
                self._spend(term)
            yield found

    def matches(self, pattern: Term, term: Term, bound: Substitution) -> Iterator[Substitution]:
        return match(pattern, term, bound, self._sorting_for(term))

    def belongs(self, term: Term, sort: Sort) -> bool:
        return self._sorting_for(term).has_sort(term, sort)

    def instance(self, term: Term, substitution: Substitution) -> Term:
        self._spend(tested := substitute(term, substitution))
        return self.reduce(tested)

    def _sorting_for(self, term: Term) -> Sorting:
        # The condition of a membership may hold of a variable and fail of its values.
        return self.system.sorting if self.system.is_concrete(term) else _DECLARED


def _is_huge(value: object) -> bool:
    if isinstance(value, str):
        return len(value) > _MAX_SIZE
    return any(abs(getattr(value, part, 0)) > _MAX_NUMBER for part in ("numerator", "denominator"))


def first_places(term: Term) -> Sequence[int]:
    """The arguments that may be evaluated before anything is tried at the top."""
    if is_conditional(term.op):
        return (0,)
    if is_lazy(term.op):
        return evaluation_order(term.op)[0]
    return range(len(term.args))
