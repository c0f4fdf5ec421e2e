"""Compiling a match modulo associativity and commutativity, in the stages of `sharing`."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from rewrite.compiler import code, sharing
from rewrite.compiler.code import Expr
from rewrite.compiler.goals import Extension, Goal, Parts, Price
from rewrite.compiler.scope import Scope
from rewrite.compiler.steps import Choice
from rewrite.core.matching.shapes import may_collapse
from rewrite.core.terms.leaves import NumberConstructor
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.order import argument_key, order_key
from rewrite.core.terms.term import Term, Variable


class MultisetGoal(NamedTuple):
    whole: Parts
    singles: tuple[Term, ...]  # the subpatterns that have yet to pick their one element
    demands: dict[Term, sharing.Demand]  # those that share the rest
    extension: Extension | None
    picked: tuple[Expr, ...] = ()  # indices

    @staticmethod
    def open(
        scope: Scope, whole: Parts, patterns: Sequence[Term], extension: Extension | None
    ) -> list[Goal]:
        demands = {
            pattern: sharing.demand_of(whole.op, pattern, copies, scope.sorting)
            for pattern, copies in Counter(patterns).items()
        }
        singles = tuple(pattern for pattern in patterns if demands[pattern].takes_one)
        least = sum(demand.copies for demand in demands.values() if not demand.may_be_empty)
        demands = {pattern: demand for pattern, demand in demands.items() if not demand.takes_one}
        size = scope.unit.call(len, whole.elements)
        if least > 1 or not demands:
            scope.test(
                code.compare(size, ">=" if demands or extension else "==", code.value(least))
            )
        elif least and whole.op.identity:
            scope.test(whole.elements)
        if any(demand.copies > 1 and not demand.may_be_empty for demand in demands.values()):
            scope.test(scope.unit.call(sharing.has_repeats, whole.elements))
        return [MultisetGoal(whole, singles, demands, extension)]

    def price(self, scope: Scope) -> Price:
        if self.singles:
            return min(_price_of_pick(scope, pattern) for pattern in self.singles)
        unknown = sum(not scope.knows(pattern) for pattern in self.demands)
        return Price.SEARCH if unknown + bool(self.extension) > 1 else Price.BUILD

    def advance(self, scope: Scope) -> list[Goal]:
        return self._pick(scope) if self.singles else self._share(scope)

    def _pick(self, scope: Scope) -> list[Goal]:
        unit, elements, singles = scope.unit, self.whole.elements, list(self.singles)
        pattern = min(singles, key=lambda each: _price_of_pick(scope, each))
        singles.remove(pattern)
        if scope.is_watchful:  # a look-up would pass over an element that differs by a parameter
            candidates = unit.call(range, unit.call(len, elements))
        elif _price_of_pick(scope, pattern) is not Price.LOOK_UP and pattern in singles:
            candidates = unit.call(sharing.repeated, elements)
        elif key_start := _key_start(scope, pattern):
            candidates = unit.call(sharing.span, elements, key_start)
        else:
            candidates = unit.call(range, unit.call(len, elements))
        index, element = unit.fresh("index"), unit.fresh("element")
        scope.steps.append(Choice(index, candidates))
        scope.assign(element, code.item(elements, index))

        # Of equal elements take only the first that is free, or each match would be found again.
        previous = code.plus(index, -1)
        is_first = [
            code.negated(index),
            code.compare(code.item(elements, previous), "is not", element),
        ]
        if self.picked:
            scope.test(code.compare(index, "not in", code.tuple_of(*self.picked)))
            is_first.append(code.compare(previous, "in", code.tuple_of(*self.picked)))
        scope.test(code.any_of(*is_first))
        remaining = self._replace(singles=tuple(singles), picked=(*self.picked, index))
        return [self.whole.element_goal(pattern, element), remaining]

    def _share(self, scope: Scope) -> list[Goal]:
        unit, whole, extension, demands = scope.unit, self.whole, self.extension, dict(self.demands)
        rest = (
            unit.call(sharing.without, whole.elements, *self.picked)
            if self.picked
            else whole.elements
        )
        bound = [each for each in demands if isinstance(each, Variable) and each in scope.values]
        for variable in bound:
            scope.need(variable)
            taken = unit.call(whole.op.elements, scope.values[variable].expression)
            for _ in range(demands.pop(variable).copies):
                before, rest = rest, unit.fresh("rest")
                scope.assign(rest, unit.call(sharing.without_elements, before, taken))
                scope.test(code.compare(rest, "is not", code.value(None)))

        if demands and (extension or sum(each.copies for each in demands.values()) > 1):
            return self._partition(scope, demands, rest)
        if extension:
            self._leave(scope, extension, rest)
        elif bound and not any(demand.may_be_empty for demand in demands.values()):
            scope.test(rest if demands else code.negated(rest))
        return [whole.part_goal(scope, pattern, rest) for pattern in demands]

    def _partition(
        self, scope: Scope, demands: dict[Term, sharing.Demand], rest: Expr
    ) -> list[Goal]:
        unit, whole, extension = scope.unit, self.whole, self.extension
        own, parts = list(demands.values()), [unit.fresh("part") for _ in demands]
        if extension:
            parts.append(unit.fresh("untouched"))
            wanted: Expr = unit.constant((*own, sharing.extension_demand(whole.op)), "demands")
            for pattern, demand in demands.items():
                can_absorb = pattern in extension.absorbs and demand.may_be_many
                if can_absorb and (fits := whole.all_parts_fit(scope, pattern)):
                    alone = unit.constant((*own, sharing.NO_EXTENSION), "demands")
                    wanted = code.choice(fits, alone, wanted)
        else:
            wanted = unit.constant(tuple(own), "demands")
        partitions = unit.call(sharing.shares, rest, wanted)
        if own[1:] and any(x.may_be_empty for x in own) and scope.takes_identity_last(*demands):
            partitions = unit.call(
                sharing.proper_shares_first, rest, wanted, code.value(len(demands))
            )
        scope.steps.append(Choice(code.tuple_of(*parts), partitions))
        if extension:
            self._leave(scope, extension, parts.pop())
        return [whole.part_goal(scope, *pair) for pair in zip(demands, parts, strict=True)]

    def _leave(self, scope: Scope, extension: Extension, untouched: Expr) -> None:
        if len(self.picked) < 2:  # a single element is matched where it stands, as a subterm
            untouched = scope.let(untouched, "untouched")
            left, size = (scope.unit.call(len, each) for each in (untouched, self.whole.elements))
            scope.test(code.compare(size, ">=", code.plus(left, 2)))
        extension.untouched[:] = [code.tuple_of(), untouched]


def _is_known(scope: Scope, pattern: Term) -> bool:
    return pattern.ground or pattern in scope.values


def _price_of_pick(scope: Scope, pattern: Term) -> Price:
    is_keyed = type(pattern.op) is Operator and pattern.args and _is_known(scope, pattern.args[0])
    if is_keyed or _is_known(scope, pattern):
        return Price.LOOK_UP
    return Price.VARIABLE_SCAN if isinstance(pattern, Variable) else Price.SCAN


def _key_start(scope: Scope, pattern: Term) -> Expr | None:
    """What the keys of all the elements that the pattern can match start with."""
    unit, op = scope.unit, pattern.op
    if pattern.ground:
        return unit.constant(order_key(pattern), "key")
    if pattern in scope.values:
        scope.need(pattern)
        return unit.call(order_key, scope.values[pattern].expression)
    if isinstance(pattern, Variable) or isinstance(op, NumberConstructor):
        return None
    if may_collapse(pattern, scope.sorting):
        return None
    start = [code.value(op.rank)]
    for arg in pattern.args if type(op) is Operator else ():
        if arg.ground:
            start.append(unit.constant(argument_key(arg), "key"))
            scope.term(arg)  # the key of a tall term holds only while the term lives
        elif arg in scope.values:
            scope.need(arg)
            start.append(unit.call(argument_key, scope.values[arg].expression))
        else:
            break
    return code.tuple_of(*start)
