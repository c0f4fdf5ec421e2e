"""Symbolic steps seen as relations between instances: narrowing them, and following them back."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from rewrite.polyhedra.constraint import Constraint
from rewrite.polyhedra.formulas import Formula
from rewrite.polyhedra.image import Image
from rewrite.polyhedra.linear import Linear, substituted, unknowns_in
from rewrite.polyhedra.projection import without_role
from rewrite.polyhedra.rows import Number, Row
from rewrite.polyhedra.unknowns import BOOLEAN, LOCAL, Unknown
from rewrite.symbolic.execution import ExecutionLeaf
from rewrite.symbolic.states import SymbolicState, SymbolicStep

BEFORE = "^"  # the role of an unknown that holds an earlier value. Steps leave it alone

_IDENTITY = Image(None)


class Trail(NamedTuple):
    """A state, and the steps that led to it."""

    steps: tuple[SymbolicStep, ...]
    state: SymbolicState

    def then(self, steps: Iterable[SymbolicStep]) -> list["Trail"]:
        return [Trail((*self.steps, step), step.target) for step in steps]

    def narrowed(self, part: Constraint, rows: Iterable[Row], condition: Formula) -> "Trail":
        """The trail to a part of its state: what these rows leave, which meet the condition."""
        step = restriction(self.state, part, self.state.constraint.not_entailed(rows) or ())
        step = step._replace(conditions=(condition,))
        return Trail((*self.steps, step), step.target)


def before(slot: Unknown) -> Unknown:
    return slot[0] + BEFORE + slot[2:]


def renamed(rows: Sequence[Row], old_role: str, new_role: str) -> list[Row]:
    """The rows, with each unknown of one role replaced by its namesake of another."""
    names = {x: Linear.of(x[0] + new_role + x[2:]) for x in unknowns_in(*rows) if x[1] == old_role}
    return [substituted(row, names) for row in rows]


def equal(left: Linear, right: Linear) -> list[Row]:
    return [(left - right).row(), (right - left).row()]


def pinned(values: Mapping[Unknown, Number]) -> list[Row]:
    """That some unknowns have these values."""
    rows = []
    for unknown, value in values.items():
        if unknown[0] == BOOLEAN:
            is_true = Linear.of(unknown).row(strict=True)
            rows.append(is_true if value > 0 else is_true.negated())
        else:
            rows += equal(Linear.of(unknown), Linear.of(value))
    return rows


def unchanged(slots: Iterable[Unknown]) -> list[Row]:
    """That each slot has its earlier value. After some steps, these rows have become a relation."""
    return [row for slot in slots for row in equal(Linear.of(slot), Linear.of(before(slot)))]


def non_strict(rows: Iterable[Row]) -> list[Row]:
    """The rows with `>=` in place of `>`."""
    return [row._replace(strict=False) for row in rows]


def restriction(state: SymbolicState, part: Constraint, guard: tuple[Row, ...]) -> SymbolicStep:
    """The step without a rule that keeps some instances as they are, and drops the others."""
    leaf = ExecutionLeaf(None, state.term, _IDENTITY)
    return SymbolicStep(state, SymbolicState(state.term, part), guard, leaf)


def taken_from(source: SymbolicState, step: SymbolicStep) -> SymbolicStep | None:
    """The same step from those instances of another state that its own source has too."""
    guard = source.constraint.not_entailed([*step.source.constraint.rows, *step.guard])
    if guard is None or (image := step.leaf.image.of(source.constraint, guard)) is None:
        return None
    return step._replace(source=source, target=SymbolicState(step.target.term, image), guard=guard)


def preimage(steps: Sequence[SymbolicStep], end: Constraint) -> Constraint | None:
    """The instances of the first source that the steps can take into a constraint."""
    before: Constraint | None = end
    for step in reversed(steps):
        if before is None:
            break
        values = dict(step.leaf.image.assignment or ())
        rows = [substituted(row, values) for row in before.rows]
        rows += [*step.source.constraint.rows, *step.guard]
        before = without_role(rows, LOCAL)
    return before
