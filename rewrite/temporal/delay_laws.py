"""Proofs that the delays from a state obey the laws that `delays.py` lists.

Method: most delays have a form that implies the laws (`is_uniform`). For any others, the relation
"one delay of length L" is compared with the relation "two delays of total length L". Both keep the
values that the slots had before, so the comparison is for each instance by itself.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import permutations

from rewrite.polyhedra.constraint import Constraint
from rewrite.polyhedra.formulas import Formula, conjuncts, rows_of
from rewrite.polyhedra.image import Image
from rewrite.polyhedra.linear import Application, Linear, form_of, substituted, unknowns_in
from rewrite.polyhedra.projection import projected
from rewrite.polyhedra.region import Region
from rewrite.polyhedra.rows import Row
from rewrite.polyhedra.unknowns import BOOLEAN, LOCAL, REAL, SLOT, Unknown
from rewrite.symbolic.states import SymbolicState, SymbolicStep
from rewrite.symbolic.system import SymbolicSystem
from rewrite.temporal.delay_steps import LENGTH, has_fresh, length_of
from rewrite.temporal.relations import BEFORE, before, equal, non_strict, unchanged

_FIRST = Linear.of(f"{REAL}{BEFORE}first length")  # of two delays in a row


def is_uniform(system: SymbolicSystem, step: SymbolicStep, after: Sequence[SymbolicStep]) -> bool:
    """Whether a delay has bounded rates and a convex invariant, and only the same delay follows.

    Then it obeys all the laws, provided that every shorter delay is allowed as well.
    """
    return (
        step.source.term is step.target.term
        and all((x.conditions, x.leaf.image) == (step.conditions, step.leaf.image) for x in after)
        and _has_uniform_form(step.conditions, step.leaf.image, length_of(system, step))
    )


@lru_cache(1 << 12)
def _has_uniform_form(conditions: tuple[Formula, ...], image: Image, length: Linear) -> bool:
    """Each row bounds the rates, as `D <= 2 * T`, or the state after the delay, as `X + D <= 5`."""
    values = dict(image.assignment or ())
    changes = {x: value - Linear.of(x) for x, value in values.items() if value != Linear.of(x)}
    if not all(_scales(each, changes) for each in (length, *changes.values())):
        return False
    rates: list[Row] = []
    for part in (part for each in conditions for part in conjuncts(each)):
        if isinstance(part, Row) and _scales(part, changes):
            rates.append(part)
            continue
        for row in rows_of(part):
            fresh = Linear(tuple([x for x in row.terms if has_fresh(Linear((x,)))]))
            is_convex = not fresh.terms or (part is row and _scales(fresh, changes))
            at_start = (form_of(row) - fresh).row(strict=row.strict)
            if not is_convex or substituted(at_start, values) != row:
                return False
    no_time = Constraint.of([*non_strict(rates), *equal(length, Linear.of(0))])
    no_change = [row for each in changes.values() for row in equal(each, Linear.of(0))]
    return no_time is not None and no_time.entails_all(no_change)


def _scales(form: Linear | Row, changing: Collection[Unknown]) -> bool:
    """Whether it is a sum of fresh real unknowns, each times a factor that the delay keeps."""

    def is_kept(factor: Linear) -> bool:
        return not has_fresh(factor) and unknowns_in(factor).isdisjoint(changing)

    def scales(unknown: Unknown) -> bool:
        if isinstance(unknown, Application) and unknown.operator == "*":
            pairs = permutations(unknown.operands)
            return any(_scales(one, changing) and is_kept(other) for one, other in pairs)
        return unknown[:2] == REAL + LOCAL

    return not form.constant and all(scales(unknown) for unknown, _ in form.terms)


def limit_at_zero(system: SymbolicSystem, step: SymbolicStep) -> SymbolicStep | None:
    """The limit of ever shorter delays, as a step without a rule."""
    bounds = list(filter(has_fresh, step.guard))
    others = [row for row in step.guard if row not in bounds]
    guard = (*others, *non_strict(bounds), *equal(length_of(system, step), Linear.of(0)))
    if (image := step.leaf.image.of(step.source.constraint, guard)) is None:
        return None
    leaf = step.leaf._replace(matched=None)
    return SymbolicStep(step.source, SymbolicState(step.target.term, image), guard, leaf, guard)


class DelayLaws:
    """Each method returns a delay for which it cannot prove one law, or None.

    It is given each delay from one state, with the delays that can follow it.
    """

    def __init__(
        self, system: SymbolicSystem, delays: Sequence[tuple[SymbolicStep, Sequence[SymbolicStep]]]
    ) -> None:
        self._system, self._delays = system, delays
        term, constraint = delays[0][0].source
        slots = [x for x in system.dialect.unknowns(term) if x[1] == SLOT and x[0] != BOOLEAN]
        self._start = SymbolicState(term, constraint.conjoin(unchanged(slots)) or constraint)
        self._once = [(x, y) for x, _ in delays for y in self._after(self._start, x, LENGTH)]

    def changing_at_once(self) -> SymbolicStep | None:
        for step, _ in self._delays:
            at_zero = limit_at_zero(self._system, step._replace(source=self._start))
            if at_zero and not self._is_among(at_zero.target, [self._start]):
                return step
        return None

    def not_additive(self) -> SymbolicStep | None:
        once = [end for _, end in self._once]
        return next((step for step, end in self._twice() if not self._is_among(end, once)), None)

    def not_interruptible(self) -> SymbolicStep | None:
        return self._not_split([_FIRST.row(strict=True), (LENGTH - _FIRST).row(strict=True)], False)

    def not_straight(self) -> SymbolicStep | None:
        """Whether each delay can pass its midpoint. By halving, it can then pass its whole line."""
        return self._not_split([_FIRST.row(strict=True), *equal(_FIRST * 2, LENGTH)], True)

    def _not_split(self, times: list[Row], at_midpoint: bool) -> SymbolicStep | None:
        twice = [end for _, end in self._twice(at_midpoint)]
        for step, (term, constraint) in self._once:
            part = constraint.conjoin(times)
            if part and not self._is_among(SymbolicState(term, part), twice):
                return step
        return None

    def _twice(self, at_midpoint: bool = False) -> Iterator[tuple[SymbolicStep, SymbolicState]]:
        for step, next_steps in self._delays:
            for middle in self._after(self._start, step, _FIRST):
                for second in next_steps:
                    rows = _halfway(second) if at_midpoint else []
                    for end in self._after(middle, second, LENGTH - _FIRST, rows):
                        yield step, end

    def _after(
        self, state: SymbolicState, delay: SymbolicStep, length: Linear, rows: Iterable[Row] = ()
    ) -> list[SymbolicState]:
        guard = [*delay.guard, *rows, *equal(length_of(self._system, delay), length)]
        constraint = delay.leaf.image.of(state.constraint, guard)
        return [SymbolicState(delay.target.term, constraint)] if constraint else []

    def _is_among(self, state: SymbolicState, others: Sequence[SymbolicState]) -> bool:
        if Region(x.constraint for x in others if x.term is state.term).includes(state.constraint):
            return True
        if any(self._system.covers(each, state) for each in others):
            return True
        # One skeleton may have a constant where another has a slot.
        shape, numbers = self._by_position(state)
        alike = [each for its, each in map(self._by_position, others) if each and its == shape]
        return numbers is None or Region(alike).includes(numbers)

    def _by_position(self, state: SymbolicState) -> tuple[object, Constraint | None]:
        """All of a state but its numbers, and a constraint with one unknown for each number."""
        system, rows = self._system, list(state.constraint.rows)
        decomposed, is_truth = system.decomposer.of(state.term), system.dialect.is_truth_value
        for position, value in enumerate(decomposed.values):
            if not is_truth(value):
                number = Linear.of(f"{REAL}{BEFORE}position {position}")
                rows += equal(number, system.encoder.cases(value)[0][1])
        truths = [each for each in decomposed.values if is_truth(each)]
        hidden = [x for x in unknowns_in(*rows) if x[1] == SLOT and x[0] != BOOLEAN]
        return (decomposed.shape, truths), projected(rows, hidden)


def _halfway(second: SymbolicStep) -> list[Row]:
    """That the second of two delays changes each slot by as much as the first has."""
    values = [(x, value) for x, value in second.leaf.image.assignment or () if x[0] != BOOLEAN]
    return [row for x, end in values for row in equal(Linear.of(x) * 2, Linear.of(before(x)) + end)]
