"""Reduction one step at a time, for people to watch.

The core's reduction runs, and each of its steps is reported. The step itself is taken with the fast
engine's built-ins and matchers, so that a trace ends in the same normal form as a reduction does.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from rewrite.compiler.observing import result_of
from rewrite.core.equations import Equations
from rewrite.core.statements import Equation
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.term import Substitution, Term
from rewrite.engine.module import Module
from rewrite.engine.rewriter import Position
from rewrite.sketch import stand_in


class TraceStep(NamedTuple):
    """One rewrite. Conditions are evaluated without a trace."""

    equation: Equation | None  # None for a built-in
    substitution: Substitution | None  # None if it is not known
    redex: Term
    replacement: Term
    position: Position

    @property
    def whole(self) -> Term:
        """The whole term before the step."""
        return self.position.whole(self.redex)


def trace_reduce(module: Module, term: Term, on_step: Callable[[TraceStep], None]) -> Term:
    return _TracedEquations(module, on_step).reduce(term)


class _TracedEquations(Equations):
    def __init__(self, module: Module, on_step: Callable[[TraceStep], None]) -> None:
        super().__init__(module)
        self._engine, self._on_step = module, on_step
        self._place: tuple[Position | None, int] = None, 0  # of the subterm in hand

    def reduce(self, term: Term) -> Term:
        if (result := super().reduce(term)) is not term:
            del self._normal_forms[term]  # its steps are shown each time that it occurs
        return result

    def reduce_arguments(
        self, op: Operator, args: Sequence[Term], due: Sequence[int]
    ) -> list[Term]:
        reduced, place = list(args), self._place
        for at in due:
            self._place = Position(stand_in(op, reduced), *place), at
            reduced[at] = self.reduce(reduced[at])
        self._place = place
        return reduced

    def step(self, term: Term, *, is_last: bool = True) -> Term | None:
        for equation, substitution, result in self._steps(term, is_last):
            self._on_step(
                TraceStep(equation, substitution, term, result, Position(term, *self._place))
            )
            return result
        return None

    def _steps(
        self, redex: Term, is_last: bool
    ) -> Iterator[tuple[Equation | None, Substitution | None, Term]]:
        reducer = self._engine.reducer
        for evaluate in reducer.evaluators(redex.op):
            if (result := evaluate(*redex.args)) and result is not redex:
                yield None, None, result
        for equation in (x for x in reducer.equations_for(redex.op) if is_last or not x.owise):
            found = self._engine.matches_in_part(equation.lhs, redex, equation.condition)
            for substitution, *around in found:
                yield equation, substitution, result_of(equation, substitution, redex, *around)
