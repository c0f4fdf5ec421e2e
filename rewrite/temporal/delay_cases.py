"""Joining the cases of a delay that differ only in how their result is written.

`if R > T then R - T else 0 fi` splits a delay with `T <= R` into two cases. The second holds only
at `T = R`, where `R - T` is 0 too. So both are one delay at a steady rate.

Hypotheses: cases are joined only if they have the same rule and the same length, if the result of
one is proved to be that of each other wherever that other applies, and if the union of their guards
is convex. The joined step then relates exactly the same instances as its cases did.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import islice

from rewrite.polyhedra.constraint import Constraint
from rewrite.polyhedra.formulas import Formula, conjuncts, rows_of
from rewrite.polyhedra.linear import Linear
from rewrite.polyhedra.region import Region
from rewrite.polyhedra.rows import Row
from rewrite.symbolic.states import SymbolicStep
from rewrite.symbolic.system import SymbolicSystem
from rewrite.temporal.delay_steps import has_fresh, length_of
from rewrite.temporal.relations import equal, non_strict

_MAX_ORDERS = 120  # of the like elements of a multiset


def has_boundary_case(step: SymbolicStep) -> bool:
    """Whether a delay is tested against one bound from both sides, as in `T <= R` and `R <= T`."""
    return _has_opposite_rows(step.conditions)


@lru_cache(1 << 12)
def _has_opposite_rows(conditions: tuple[Formula, ...]) -> bool:
    if len(conditions) == 1 and all(isinstance(each, Row) for each in conjuncts(conditions[0])):
        return False  # nothing has split it into cases, though it may be held to `T <= 0`
    rows = set(non_strict(row for each in conditions for row in rows_of(each) if has_fresh(row)))
    return any(row.mirrored() in rows for row in rows)


def joined_cases(system: SymbolicSystem, steps: Sequence[SymbolicStep]) -> list[SymbolicStep]:
    """The steps are all the delays from one skeleton without a constraint."""
    guards = [(step, guard) for step in steps if (guard := Constraint.of(step.guard))]
    pending = sorted(guards, key=lambda each: -len(each[0].leaf.image.assignment or ()))
    joined = []
    while pending:
        general = pending[0][0]  # it has the most slots
        cases = [x for x in pending if x[0] is general or _has_same_result(system, general, *x)]
        union = _convex_union([guard for _, guard in cases]) if cases[1:] else None
        if union and (end := general.leaf.image.of(general.source.constraint, union.rows)):
            target, rows = general.target._replace(constraint=end), tuple(union.rows)
            joined.append(general._replace(target=target, guard=rows, conditions=rows))
        else:
            joined.append(general)
            cases = cases[:1]
        pending = [each for each in pending if not any(each is case for case in cases)]
    return joined


def _has_same_result(
    system: SymbolicSystem, general: SymbolicStep, case: SymbolicStep, guard: Constraint
) -> bool:
    """Whether the result of the general step is that of a case, under the guard of the case."""
    if general.rule is not case.rule or length_of(system, general) != length_of(system, case):
        return False
    shape, other = (system.decomposer.of(each.target.term).shape for each in (general, case))
    if shape is not other:
        return False
    mine, its = _values(system, general), _values(system, case)

    def is_equal(left: object, right: object) -> bool:
        if isinstance(left, Linear) and isinstance(right, Linear) and left != right:
            return guard.entails_all(equal(left, right))
        return left == right

    orders = islice(shape.orders(), _MAX_ORDERS)
    return any(all(map(is_equal, [mine[at] for at in order], its)) for order in orders)


def _values(system: SymbolicSystem, step: SymbolicStep) -> list[object]:
    """The values in the result of a step. Each number is a form over the slots before the step."""
    assignment, values = dict(step.leaf.image.assignment or ()), list[object]()
    for value in system.decomposer.of(step.target.term).values:
        cases = [] if system.dialect.is_truth_value(value) else system.encoder.cases(value)
        values.append(cases[0][1].substituted(assignment) if len(cases) == 1 else value)
    return values


def _convex_union(guards: Sequence[Constraint]) -> Constraint | None:
    rows = [row for guard in guards for row in guard.rows]
    shared = [
        x for x in dict.fromkeys(rows + non_strict(rows)) if all(g.entails(x) for g in guards)
    ]
    hull = Constraint.of(shared)
    return hull if hull and Region(guards).includes(hull) else None
