"""Skeletons in which the numbers that keep changing are slots.

Problem: constants stay in a skeleton, so a counter that starts at 0 gives a new one at each step.

Method: each position of a shape remembers the values that it has held. Once those are too many, or
one is a slot, the position is a slot from then on. Like elements of a multiset are put in the order
of their values at some instance. Any order is right, but with this one a queue has a convex
invariant, where it would otherwise need one case for each permutation.

Trade-off: a position whose sort is no SMT sort, such as Nat, is part of the shape, and stays so.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from math import gcd

from rewrite.core.terms.term import Term
from rewrite.polyhedra.image import Image
from rewrite.polyhedra.linear import Linear, applied
from rewrite.polyhedra.rows import Number, Row
from rewrite.polyhedra.unknowns import INTEGER, REAL, SLOT, Unknown
from rewrite.symbolic.execution import ExecutionLeaf
from rewrite.symbolic.shapes import Decomposition, Shape
from rewrite.symbolic.states import SymbolicState, SymbolicStep
from rewrite.symbolic.system import SymbolicSystem
from rewrite.temporal.relations import equal

_MAX_REMEMBERED = 1 << 12


class _History:
    """What has stood at one position of a shape, or at those that it can change places with."""

    def __init__(self) -> None:
        self.contents: set[frozenset[Term]] = set()
        self.slot_type: str | None = None
        self.is_whole = True


class Generalizer:
    """A position may hold as many different values as its `patience`."""

    def __init__(self, system: SymbolicSystem, patience: int) -> None:
        self._system, self._dialect, self._patience = system, system.dialect, patience
        self._positions: dict[Shape, list[_History]] = {}
        self._image = lru_cache(_MAX_REMEMBERED)(Image)
        self._leaf = lru_cache(_MAX_REMEMBERED)(self._leaf_for)

    def step(self, state: SymbolicState) -> SymbolicStep | None:
        """To the same instances, written with the general skeleton. None if there are none."""
        decomposed = self._system.decomposer.of(state.term)
        values = tuple(self._ordered(state, decomposed.shape, decomposed.values))
        types = tuple([each.slot_type for each in self._observe(decomposed.shape, values)])
        leaf = self._leaf(state.term, values, types)
        if (constraint := leaf.image.of(state.constraint, ())) is None:
            return None
        return SymbolicStep(state, SymbolicState(leaf.skeleton, constraint), (), leaf)

    def _leaf_for(
        self, term: Term, values: tuple[Term, ...], types: tuple[str | None, ...]
    ) -> ExecutionLeaf:
        contents: list[Term] = []
        assignment: list[tuple[Unknown, Linear]] = []
        for value, slot_type in zip(values, types, strict=True):
            if slot_type and not self._dialect.is_truth_value(value):
                slot = f"{slot_type}{SLOT}{len(assignment) + 1}"
                assignment.append((slot, self._form(value)))
                value = self._dialect.term(slot)
            contents.append(value)
        is_same = all(form == Linear.of(slot) for slot, form in assignment)
        image = self._image(None if is_same else tuple(assignment))
        decomposed = self._system.decomposer.of(term)
        return ExecutionLeaf(None, _filled(decomposed, iter(contents)), image)

    def is_outdated(self, skeleton: Term) -> bool:
        """Whether one of its positions has since become a slot, or a slot of a wider type."""
        decomposed, dialect = self._system.decomposer.of(skeleton), self._dialect
        return any(
            position.slot_type
            and not dialect.is_truth_value(value)
            and (dialect.unknown(value) or "")[:2] != position.slot_type + SLOT
            for value, position in zip(
                decomposed.values, self._positions[decomposed.shape], strict=True
            )
        )

    def congruences(self, skeleton: Term) -> Iterator[Row]:
        """That each whole slot has the remainder that the constants at its position had."""
        decomposed = self._system.decomposer.of(skeleton)
        for value, history in zip(
            decomposed.values, self._positions[decomposed.shape], strict=True
        ):
            if history.slot_type == INTEGER and not self._dialect.is_truth_value(value):
                forms = [self._form(each) for terms in history.contents for each in terms]
                numbers = [int(form.constant) for form in forms if not form.terms]
                if (modulus := gcd(*[each - numbers[0] for each in numbers])) > 1:
                    remainder = applied("mod", self._form(value), Linear.of(modulus))
                    yield from equal(remainder, Linear.of(numbers[0] % modulus))

    def _form(self, value: Term) -> Linear:
        return self._system.encoder.cases(value)[0][1]

    def _observe(self, shape: Shape, values: Sequence[Term]) -> list[_History]:
        dialect = self._dialect
        if shape not in self._positions:
            classes = shape.classes()
            made = {each: _History() for each in classes}
            self._positions[shape] = [made[each] for each in classes]
        held: dict[_History, list[Term]] = {}
        for position, value in zip(self._positions[shape], values, strict=True):
            if not dialect.is_truth_value(value):
                held.setdefault(position, []).append(value)
        for position, terms in held.items():
            if position.slot_type == REAL or frozenset(terms) in position.contents:
                continue
            position.is_whole &= all(dialect.type_of(each.sort) == INTEGER for each in terms)
            position.contents.add(frozenset(terms))
            has_slot = any((x := dialect.unknown(each)) and x[1] == SLOT for each in terms)
            if has_slot or position.slot_type or len(position.contents) > self._patience:
                position.slot_type = INTEGER if position.is_whole else REAL
        return self._positions[shape]

    def _ordered(self, state: SymbolicState, shape: Shape, values: Sequence[Term]) -> list[Term]:
        ordered = list(values)
        sample = (state.constraint.sample() if shape.alike else None) or {}
        instance = {unknown: Linear.of(value) for unknown, value in sample.items()}

        def size(value: Term) -> Number:
            if self._dialect.is_truth_value(value):
                return value is self._dialect.true
            return self._form(value).substituted(instance).constant

        for start, width, members in shape.alike:  # inner groups come first
            end = start + width * members
            blocks = [ordered[at : at + width] for at in range(start, end, width)]
            blocks.sort(key=lambda block: list(map(size, block)))
            ordered[start:end] = [value for block in blocks for value in block]
        return ordered


def _filled(decomposed: Decomposition, contents: Iterator[Term]) -> Term:
    """Its term, with the next content in place of each of its values."""
    if not decomposed.values:
        return decomposed.term
    if not decomposed.parts:
        return next(contents)
    return decomposed.term.op.make([_filled(part, contents) for part in decomposed.parts])
