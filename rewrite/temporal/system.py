"""A timed system: rules that take steps, a rule that lets time pass, and a timer.

`TimedSystem` is told all this by a `Model` in Python. `rules.py` finds it in a module by itself.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, lru_cache
from typing import Protocol

from rewrite.core.statements import Rule
from rewrite.core.terms.term import Term
from rewrite.errors import RewriteError
from rewrite.polyhedra.cases import cases
from rewrite.polyhedra.formulas import FALSE, TRUE, Formula, negation
from rewrite.polyhedra.linear import Linear, unknowns_in
from rewrite.polyhedra.rows import Row
from rewrite.polyhedra.unknowns import LOCAL, REAL
from rewrite.symbolic.clocks import is_linear
from rewrite.symbolic.states import SymbolicState, SymbolicStep
from rewrite.symbolic.system import SymbolicSystem
from rewrite.temporal.atoms import Atom, Predicate, Property, half_space
from rewrite.temporal.ltl import formulas
from rewrite.temporal.relations import Trail, restriction
from rewrite.temporal.runs import Reachability

_negation = lru_cache(1 << 12)(negation)


class Model(Protocol):
    """What a search has to know about the terms of a module."""

    def steps(self, term: Term, /) -> Iterable[frozenset[Rule]]:
        """The rules that take steps, in batches. One that cannot apply here may be left out."""

    def halted(self, term: Term, /) -> Formula:
        """That no step will ever be possible. In every other state one is, now or after a delay."""

    def timer(self, term: Term, /) -> Linear:
        """A clock that no rule reads, and that only delays change."""

    def with_timer(self, term: Term, time: Term | None, /) -> Term:
        """With None the timer is not needed, and may be set to any one constant."""


class TimedSystem:
    """One application of `delay` takes every delay that is allowed, 0 included."""

    def __init__(self, symbolic: SymbolicSystem, model: Model, delay: Rule | None) -> None:
        self.symbolic, self.model = symbolic, model
        self._delays = frozenset([delay] if delay else [])
        self._trusts = False  # see `RuleSystem`

    @property
    def is_timed(self) -> bool:
        return bool(self._delays)

    def state(self, term: Term) -> Term:
        """The module's own term in one of the system."""
        return term

    def after(self, bound: Linear, *, strictly: bool = False) -> Property:
        """That the timer has reached a bound, or passed it."""
        return self._reading(bound, strictly, may_be_far=bool(bound.terms))

    def before(self, deadline: Linear, *, strictly: bool = False) -> Property:
        return formulas.negation(self._reading(deadline, not strictly, may_be_far=True))

    def _reading(self, bound: Linear, strictly: bool, may_be_far: bool) -> Property:
        if strictly:
            return formulas.negation(formulas.atom(self.up_to(bound, may_be_far)))
        if bound == Linear.of(0):
            return formulas.TRUE
        reached = half_space(lambda term: self.model.timer(term) - bound, ">=", True, may_be_far)
        return formulas.atom(reached)

    def up_to(self, bound: Linear, may_be_far: bool = False) -> Atom:
        return half_space(lambda term: self.model.timer(term) - bound, "<=", False, may_be_far)

    def reachability(self, predicate: Predicate) -> Reachability:
        """The runs to a state in which a predicate holds, with a delay as a step like any other."""

        def steps(state: SymbolicState) -> list[SymbolicStep]:
            firings = [each.steps[-1] for each in self.stepped(Trail((), state))]
            return firings + self.symbolic.steps(state, self._delays)

        def goal(state: SymbolicState) -> list[SymbolicStep]:
            whole = Trail((restriction(state, state.constraint, ()),), state)
            return [each.steps[-1] for each in restricted(whole, predicate)]

        return Reachability(steps, goal, self.state)

    def stepped(self, trail: Trail) -> list[Trail]:
        batches = self.model.steps(trail.state.term)
        return trail.then(x for each in batches for x in self.symbolic.steps(trail.state, each))

    def delayed(self, trail: Trail, *, timing: bool) -> list[Trail]:
        if not self._delays:
            return [trail]
        trails = trail.then(self.symbolic.steps(trail.state, self._delays))
        return trails if timing else [self.without_timer(each) for each in trails]

    def learn_clocks(self, delay: SymbolicStep) -> None:
        """Where a delay has made a slot of a constant, later steps do so at once (`clocks.py`)."""
        term, name = delay.target.term, self.symbolic.dialect.term
        if term is delay.source.term or not self._is_linear:
            return
        started = [
            name(slot)
            for slot, value in delay.leaf.image.assignment or ()
            if slot[0] == REAL and {each[1] for each in unknowns_in(value)} == {LOCAL}
        ]
        for rules in self.model.steps(term) if started else ():
            self.symbolic.add_clocks(term, started, rules, everywhere=self._trusts)

    @cached_property
    def _is_linear(self) -> bool:
        return is_linear(self.symbolic.module, self.symbolic.dialect)

    def any_delays(self, trail: Trail) -> list[Trail]:
        """The delays of instances that no run need reach, so that the rules are not checked."""
        return trail.then(self.symbolic.steps(trail.state, self._delays)) if self._delays else []

    def halted(
        self, here: Trail, stepped: list[Trail], changing: Callable[[], list[Trail]], timing: bool
    ) -> list[Trail]:
        """The parts of a state in which a run stays as it is.

        It is given the steps from there, and the delays that change an atom. While the timer
        runs, only the parts in which the delay rule would stop it are needed.
        """
        return [] if timing else restricted(here, self.model.halted)

    def idled(self, trail: Trail) -> list[Trail]:
        """Time passes in a halted state, for the timer alone."""
        return self.delayed(trail, timing=True)

    def with_clocks(self, trail: Trail, atoms: list[Atom]) -> Trail:
        """The same instances, with a slot for each number that a delay changes.

        The atoms then make the same comparisons before and after the delay. Where no delay is
        possible, a clock that the last step has reset is a constant again.
        """
        return trail

    def with_timer(self, trail: Trail, relation: str) -> Trail:
        """The timer starts at 0 (`=`), at all times up to 0 (`<=`), or at all from 0 on (`>=`)."""
        dialect, zero = self.symbolic.dialect, self.symbolic.reifier.constant(0, REAL)
        if relation == "=":
            return self._moved(trail, self.model.with_timer(trail.state.term, zero))
        time = dialect.term(f"{REAL}{LOCAL}start")
        guard = dialect.operator(relation, REAL)(time, zero)
        return self._moved(trail, self.model.with_timer(trail.state.term, time), guard)

    def without_timer(self, trail: Trail) -> Trail:
        return self._moved(trail, self.model.with_timer(trail.state.term, None))

    def _moved(self, trail: Trail, term: Term, guard: Term | None = None) -> Trail:
        if term is trail.state.term:
            return trail
        (moved,) = trail.then(self.symbolic.move(trail.state, term, guard))
        return moved


def require_time(system: TimedSystem, need: str) -> None:
    if not system.is_timed:
        hint = 'give such a rule the attribute metadata "delay T"'
        raise RewriteError(f"{need}, but no rule lets time pass", hint=hint)


def restricted(trail: Trail, predicate: Predicate, truth: bool = True) -> list[Trail]:
    """The convex parts of a state in which a predicate has this truth."""
    term, constraint = trail.state
    formula = predicate(term)
    if formula is TRUE or formula is FALSE:
        return [trail] if (formula is TRUE) == truth else []
    wanted = formula if truth else _negation(formula)
    return [trail.narrowed(part, rows, wanted) for part, rows in cases(wanted, constraint)]


def with_guard(step: SymbolicStep, rows: Sequence[Row]) -> SymbolicStep | None:
    """The step where some more rows hold, which may speak of its fresh unknowns."""
    guard, conditions = (*step.guard, *rows), (*step.conditions, *rows)
    if (constraint := step.leaf.image.of(step.source.constraint, guard)) is None:
        return None
    target = step.target._replace(constraint=constraint)
    return step._replace(target=target, guard=guard, conditions=conditions)
