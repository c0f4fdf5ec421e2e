"""Compiling a match modulo associativity.

Subpatterns that take one element are peeled off both ends, at known indices. Of those that take a
segment, each but the last needs a loop over where it ends.
"""

from collections.abc import Iterable, Sequence
from itertools import chain, compress, count, islice, repeat
from operator import attrgetter, is_
from typing import NamedTuple

from rewrite.compiler import code
from rewrite.compiler.code import Expr
from rewrite.compiler.goals import Extension, Goal, Parts, Price
from rewrite.compiler.scope import Scope
from rewrite.compiler.steps import Choice
from rewrite.core.matching.associative import segment_bounds
from rewrite.core.matching.shapes import may_collapse, may_have_on_top, may_vanish
from rewrite.core.terms.chunks import Elements
from rewrite.core.terms.leaves import NumberConstructor
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.term import Term, Variable

_WORTH_SKIPPING = 32
_top_of = attrgetter("op")


class _Slot(NamedTuple):
    pattern: Term
    least: int
    most: int | None

    @property
    def takes_one(self) -> bool:
        return self.least == self.most


class ListGoal(NamedTuple):
    """The slots still to be matched, against the elements from `start` up to `stop`."""

    whole: Parts
    slots: tuple[_Slot, ...]
    start: Expr
    stop: Expr
    extends_right: "_RightExtension | None" = None

    @staticmethod
    def open(
        scope: Scope, whole: Parts, patterns: Sequence[Term], extension: Extension | None
    ) -> list[Goal]:
        bounds = segment_bounds(whole.op, patterns, scope.sorting)
        slots = tuple(_Slot(each, *bound) for each, bound in zip(patterns, bounds, strict=True))
        size = scope.let(scope.unit.call(len, whole.elements), "size")
        least = sum(slot.least for slot in slots)
        is_exact = not extension and all(slot.takes_one for slot in slots)
        scope.test(code.compare(size, "==" if is_exact else ">=", code.value(least)))
        if not extension:
            return ListGoal(whole, slots, code.value(0), size)._peeled(scope)

        def is_absorbed(slot: _Slot) -> Expr | None:
            can_absorb = slot.pattern in extension.absorbs and slot.most is None
            return whole.all_parts_fit(scope, slot.pattern) if can_absorb else None

        start, limit = scope.unit.fresh("start"), code.plus(size, 1 - max(least, 2))
        if absorbed := is_absorbed(slots[0]):
            limit = code.choice(absorbed, code.value(1), limit)
        scope.steps.append(Choice(start, _places_for(scope, slots[0], whole, code.value(0), limit)))
        right = _RightExtension(extension, start, is_absorbed(slots[-1]))
        return ListGoal(whole, slots, start, size, right)._peeled(scope)

    @staticmethod
    def of_tail(scope: Scope, whole: Parts, pattern: Term, start: Expr, stop: Expr) -> list[Goal]:
        """Any pattern against the elements from `start` on. Only its last part may take several."""
        op, slots = whole.op, []
        for part in op.elements(pattern):
            most = None if may_have_on_top(part, op, scope.sorting) else 1
            slots.append(_Slot(part, 0 if may_vanish(part, op, scope.sorting) else 1, most))
        least = code.plus(start, sum(slot.least for slot in slots))
        scope.test(code.compare(stop, "==" if all(x.takes_one for x in slots) else ">=", least))
        return ListGoal(whole, tuple(slots), start, stop)._peeled(scope)

    def price(self, scope: Scope) -> Price:
        return Price.LOOK_UP if self._next_is_bound(scope) else Price.SEARCH

    def _next_is_bound(self, scope: Scope) -> bool:
        if len(self.slots) < 2 or self.whole.op.left_identity is not self.whole.op.right_identity:
            return False
        pattern = self.slots[0].pattern
        return isinstance(pattern, Variable) and pattern in scope.values

    def advance(self, scope: Scope) -> list[Goal]:
        if self.extends_right and len(self.slots) < 2:
            return self._choose_stop(scope, self.extends_right)
        unit, whole, slot, later = scope.unit, self.whole, self.slots[0], self.slots[1:]
        end = unit.fresh("end")
        limit = code.plus(self.stop, 1 - sum(each.least for each in later))
        if self._next_is_bound(scope):
            scope.need(slot.pattern)
            known = unit.call(whole.op.elements, scope.values[slot.pattern].expression)
            scope.assign(end, code.added(self.start, unit.call(len, known)))
            scope.test(code.compare(end, "<", limit))
        else:
            if slot.most:
                limit = unit.call(min, limit, code.plus(self.start, slot.most + 1))
            is_shared = later and not later[0].takes_one and not slot.least
            first = code.plus(self.start, slot.least)
            if is_shared and scope.takes_identity_last(slot.pattern):
                ends = unit.call(_empty_last, first, limit)
            else:
                ends = _places_for(scope, later[0], whole, first, limit)
            scope.steps.append(Choice(end, ends))
        taken = whole.part_goal(scope, slot.pattern, code.segment(whole.elements, self.start, end))
        return [taken, *self._replace(slots=later, start=end)._peeled(scope)]

    def _choose_stop(self, scope: Scope, right: "_RightExtension") -> list[Goal]:
        unit, elements, size = scope.unit, self.whole.elements, self.stop
        if self.slots:
            stop, lowest = unit.fresh("stop"), code.plus(self.start, self.slots[0].least - 1)
            if right.is_absorbed:
                lowest = code.choice(right.is_absorbed, code.plus(size, -1), lowest)
            scope.steps.append(Choice(stop, unit.call(range, size, lowest, code.value(-1))))
        # A single element is matched where it stands, as a subterm.
        end = stop if self.slots else self.start
        scope.test(code.compare(end, ">=", code.plus(right.match_start, 2)))
        right.extension.untouched[:] = [
            code.segment(elements, code.value(0), right.match_start),
            code.segment(elements, end, size),
        ]
        return self._replace(stop=end, extends_right=None)._peeled(scope)

    def _peeled(self, scope: Scope) -> list[Goal]:
        """Goals for the slots whose places are known, and this goal for the others."""
        whole, slots, start, stop = self.whole, list(self.slots), self.start, self.stop
        goals = []
        while slots and slots[0].takes_one:
            goals.append(whole.element_goal(slots.pop(0).pattern, code.item(whole.elements, start)))
            start = code.plus(start, 1)
        while slots and slots[-1].takes_one and not self.extends_right:
            stop = code.plus(stop, -1)
            goals.append(whole.element_goal(slots.pop().pattern, code.item(whole.elements, stop)))
        if len(slots) > 1 or self.extends_right:
            goals.append(self._replace(slots=tuple(slots), start=start, stop=stop))
        elif slots:
            rest = code.segment(whole.elements, start, stop)
            goals.append(whole.part_goal(scope, slots[0].pattern, rest))
        return goals


def _places_for(scope: Scope, slot: _Slot, whole: Parts, start: Expr, limit: Expr) -> Expr:
    """The indices from `start` up to `limit` at which a slot may begin."""
    pattern, unit = slot.pattern, scope.unit
    varies = isinstance(pattern, Variable) or isinstance(pattern.op, NumberConstructor)
    if varies or not slot.takes_one or scope.is_watchful or may_collapse(pattern, scope.sorting):
        return unit.call(range, start, limit)
    return unit.call(_indices_of, scope.operator(pattern.op), whole.elements, start, limit)


def _indices_of(op: Operator, elements: Elements, start: int, limit: int) -> Iterable[int]:
    """In a long list, skips at C speed the elements that have another operator on top."""
    if limit - start < _WORTH_SKIPPING:
        return range(start, limit)
    tops = map(_top_of, islice(elements, start, limit))
    return compress(count(start), map(is_, tops, repeat(op)))


def _empty_last(start: int, limit: int) -> Iterable[int]:
    """The places before the limit where a segment can end, the empty one last."""
    return chain(range(start + 1, limit), range(start, min(start + 1, limit)))


class _RightExtension(NamedTuple):
    extension: Extension
    match_start: Expr
    is_absorbed: Expr | None
