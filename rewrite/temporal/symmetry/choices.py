"""Whether the result of an equation can depend on the order of identifiers.

Problem: `eq first(I S) = I` only passes an identifier on. But it has several matches, and the
engine takes the first in its order of terms. So it prefers some identifiers to others.

Hypotheses: the sort of a multiset with identifiers does not depend on the order of its elements. An
equation that matches inside such a multiset has one of these forms.

- A *test*, such as `eq I in (I S) = true`. The result uses no variable that a match has to choose.
- A *look-up*, such as `eq get(I, (I |-> N) M) = N`. Each element is given but for parts that can
  hold no identifier, and has no such multiset inside. So the order among the candidates is the same
  under any names. An attribute of an object has only one candidate (`attributes.py`).
- The removal of a duplicate, `eq S S = S`. It ends when no element is there twice.
- A *fold*, such as `eq sum(E S) = weight(E) + sum(S)` or `eq sum(S T) = sum(S) + sum(T)`. It ends
  with one result for each element, and one associative and commutative operator joins those. No
  other equation of the function or of that operator can tell in which order they were taken. A
  conditional around the recursive call tests only equality: any other test may get stuck, and stuck
  conditionals nest in the order of the elements.

In the last two forms, a variable takes either single elements or all parts that are not empty. With
a sort such as "two or more elements", the equation would stop at arbitrary pieces.

An element, or the value that a look-up reads, may be a call that did not reduce, with identifiers
in its arguments. Only the functions of `totality.py` are known to leave none. Two facts about the
library are taken as given. Its equations on built-ins, such as those of BOOL, give one result in
any order. Its functions on sets reduce if each element has the sort of elements.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import combinations
from typing import NamedTuple

from rewrite.cache import is_in_library
from rewrite.core.evaluation import is_conditional
from rewrite.core.statements import Equal, Equation, Fragment, Match, Rule, all_terms, variables_in
from rewrite.core.terms.associative import ListOperator
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.positions import positions
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Term, Variable
from rewrite.core.terms.traversal import substitute, subterms, variables
from rewrite.temporal.symmetry.attributes import is_attribute
from rewrite.temporal.symmetry.flow import FAILS, HALVES, Flow, Position
from rewrite.temporal.symmetry.parts import element_sorts, is_element, is_rest, takes_all
from rewrite.temporal.symmetry.totality import is_decided


class _Fold(NamedTuple):
    multiset: Term  # its pattern
    whole: Term  # the left side, with a hole in place of that pattern
    joins: frozenset[Operator]
    splits: bool  # it calls itself on both parts, and does not just take one element


def ignores_order(flow: Flow, classes: set[Position]) -> bool:
    """Whether all equations that can be called are allowed, with identifiers in these classes."""
    checker, functions = _Checker(flow, classes), dict[Operator, list[Equation]]()
    for equation in flow.equations:
        functions.setdefault(equation.lhs.op, []).append(equation)
    others = [x for each in flow.statements if isinstance(each, Rule) for x in all_terms(each)]
    if checker.halves(*others, *flow.reduced) or any(map(checker.sorts_by_order, flow.operators)):
        return False
    return all(map(checker.allows, functions.values()))


class _Checker:
    def __init__(self, flow: Flow, classes: set[Position]) -> None:
        self._flow, self._holding = flow, flow.holding(classes)
        self._holding_with_sorts = flow.holding(classes, with_sorts=True)
        self._is_attribute = cache(
            partial(is_attribute, statements=flow.statements, given=flow.reduced)
        )

    def allows(self, equations: Sequence[Equation]) -> bool:
        """Whether the equations of one operator stand alone, or make one fold together."""
        folds = {each: self._fold(each) for each in equations if not self._stands_alone(each)}
        if not (found := [fold for fold in folds.values() if fold]) or len(found) < len(folds):
            return not folds
        joins = {op for fold in found for op in fold.joins}
        kinds = {(_path(x.whole), x.multiset.op, x.splits) for x in found}
        if len(joins) > 1 or len(kinds) > 1 or not all(map(self._only_collects, joins)):
            return False
        ((path, op, splits),) = kinds
        last = max(map(equations.index, folds))
        return all(
            each in folds
            or (each.owise and not any(x.owise for x in folds))
            or _is_blind(each, path, op, splits=splits)
            or (n > last and not (splits or any(x.owise for x in folds)))
            for n, each in enumerate(equations)
        )

    def halves(self, *terms: Term) -> list[Operator]:
        """The operators in some terms that cut a collection with identifiers in two."""
        ops = dict.fromkeys(each.op for term in terms for each in subterms(term))
        return [op for op in ops if op.builtin in HALVES and self._flow.at(op, 0) in self._holding]

    def sorts_by_order(self, op: Operator) -> bool:
        """Whether the sort of its terms can depend on the order of the identifiers inside."""
        if not (op.comm and self._flow.at(op, 0) in self._holding):
            return False
        sort_of, pairs = op.result_sort, combinations(op.domain[0].below, 2)
        commute = all(sort_of([x, y]) is sort_of([y, x]) for x, y in pairs)
        return not commute or (isinstance(op, ListOperator) and not op.sorts_associate)

    def _only_collects(self, op: Operator) -> bool:
        return all(
            self._removes_duplicate(x) or _is_built_in(x) for x in self._flow.equations_of(op)
        )

    def _removes_duplicate(self, equation: Equation) -> bool:
        lhs, rhs = equation.lhs, equation.rhs
        is_pair = lhs.op.comm and tuple(lhs.args) == (rhs, rhs) and isinstance(rhs, Variable)
        if not is_pair or equation.condition:
            return False
        return is_element(rhs, lhs.op) or self._takes_each_part(rhs, lhs.op)

    def _takes_each_part(self, pattern: Term, op: Operator) -> bool:
        """Whether it is a variable that can take each part of a multiset that is not empty."""
        sort = pattern.sort
        is_closed = isinstance(pattern, Variable) and op.result_sort([sort, sort]) <= sort
        return takes_all(pattern, op) or (is_closed and self._has_only(op, sort))

    def _has_only(self, op: Operator, sort: Sort) -> bool:
        """Whether all elements have this sort, in each multiset that has a sort."""
        possible = {x for each in op.profiles for domain in each.domain for x in domain.below}
        return possible & element_sorts(self._flow, op) <= sort.below

    def _stands_alone(self, equation: Equation) -> bool:
        """Whether it has one of the forms that need no look at other equations: all but a fold."""
        if self.halves(*all_terms(equation)):
            return False
        choices = list(self._choices(equation.lhs))
        known = set(self._given(equation.lhs))
        if equation.rhs.op.builtin == FAILS or _is_test(equation, known) or _is_built_in(equation):
            return True
        if not (self._removes_duplicate(equation) or self._are_look_ups(equation, choices, known)):
            return False
        return self._matches_look_up(equation, set(variables(equation.lhs)))

    def _matches_look_up(self, equation: Equation, known: set[Variable]) -> bool:
        """Whether each pattern in the condition of an equation is a look-up."""
        for pattern in (each.pattern for each in equation.condition if isinstance(each, Match)):
            known = known | set(self._given(pattern))
            if not self._are_look_ups(equation, list(self._choices(pattern)), known):
                return False
            known.update(variables(pattern))
        return True

    def _may_hold(self, owner: Equation, variable: Variable) -> bool:
        holding = self._holding if variable.sort.is_kind else self._holding_with_sorts
        return self._flow.of_variable(owner, variable) in holding

    def _choices(self, pattern: Term) -> Iterator[Term]:
        return (each for each in self._multisets(pattern) if not each.ground)

    def _multisets(self, pattern: Term) -> Iterator[Term]:
        """Its commutative parts that can hold identifiers."""
        holding, at = self._holding, self._flow.at
        return (each for each in subterms(pattern) if each.op.comm and at(each.op, 0) in holding)

    def _given(self, pattern: Term) -> Iterator[Variable]:
        """The variables that have the same value in every match."""
        if isinstance(pattern, Variable):
            yield pattern
        elif not (pattern.op.comm or pattern.op.assoc):
            yield from (each for arg in pattern.args for each in self._given(arg))
        elif pattern.op.comm and pattern.op.assoc:
            others = [x for x in pattern.args if not isinstance(x, Variable)]
            rigid = [x for x in others if not x.op.identity]
            fixed = [x for x in rigid if self._is_attribute(x.op, pattern.op)]
            is_rest_given = len(fixed) == len(others) >= len(pattern.args) - 1
            for arg in pattern.args if is_rest_given else fixed:
                yield from self._given(arg)

    def _are_look_ups(self, owner: Equation, choices: list[Term], known: set[Variable]) -> bool:
        for multiset in choices:
            # At the top of a left side, the rest of the multiset has no variable.
            rests = [x for x in multiset.args if is_rest(x, multiset.op) and x not in known]
            taken = [each for each in multiset.args if each not in rests]
            if len(rests) + (multiset is owner.lhs and multiset.op.assoc) > 1:
                return False
            chosen = set(variables(*taken)) - known
            is_picked = not chosen.isdisjoint(taken)  # a whole element, whatever it is
            is_nested = any(any(self._multisets(each)) for each in taken)
            if is_picked or is_nested or any(self._may_hold(owner, x) for x in chosen):
                return False
        return True

    def _fold(self, equation: Equation) -> _Fold | None:
        lhs = equation.lhs
        multiset = next(self._choices(lhs), None)
        if multiset is None or multiset is lhs or not multiset.op.assoc:
            return None
        hole = lhs.op.signature.variable("the hole", multiset.sort.kind)
        whole, op = substitute(lhs, {multiset: hole}), multiset.op
        around = [each for each in variables(whole) if each is not hole]
        is_rigid = list(self._given(whole)).count(hole) == 1 and not any(self._choices(whole))
        is_read = any(self._flow.equations_of(above) for above, _ in _path(whole)[1:])
        if not is_rigid or is_read or set(around) & set(variables(multiset)):
            return None
        if halves := self.halves(*all_terms(equation)):
            is_both = sorted([each.builtin or "" for each in halves]) == [*HALVES]
            on_halves = [substitute(whole, {hole: each(multiset)}) for each in halves]
            is_split = is_both and not equation.condition and _is_join(equation.rhs, on_halves)
            if not (is_split and self._is_any(multiset)):
                return None
            return _Fold(multiset, whole, frozenset([equation.rhs.op]), splits=True)
        if len(multiset.args) != 2:
            return None
        calls = {each: substitute(whole, {hole: each}) for each in multiset.args}
        wide = [each for each in multiset.args if self._takes_each_part(each, op)]
        if wide and _is_split(equation, multiset, wide, list(calls.values())):
            return _Fold(multiset, whole, frozenset([equation.rhs.op]), splits=True)
        element, rest = sorted(multiset.args, key=lambda each: is_rest(each, op))
        if not (is_element(element, op) and takes_all(rest, op) and op.identity):
            return None
        assert isinstance(rest, Variable)
        others = [*variables(element), *variables_in(equation.condition)]
        if rest in others or not op.identity.sort <= rest.sort:
            return None
        known = set(self._given(whole)) | set(self._given(element))
        if not (
            self._are_look_ups(equation, list(self._choices(element)), known)
            and self._matches_look_up(equation, set(variables(lhs)))
        ):
            return None
        joins = _joins(equation.rhs, calls[rest], rest)
        return None if joins is None else _Fold(multiset, whole, joins, splits=False)

    def _is_any(self, multiset: Term) -> bool:
        """Whether it is `A, B, S`, and matches all multisets of two or more elements."""
        op, parts = multiset.op, variables(multiset)
        elements = [each for each in parts if not takes_all(each, op)]
        if tuple(parts) != tuple(multiset.args) or len(parts) != 3 or len(elements) != 2:
            return False
        return all(self._has_only(op, each.sort) for each in elements)


def _is_built_in(equation: Equation) -> bool:
    return bool(equation.lhs.op.builtins) and is_in_library(equation.location)


def _is_test(equation: Equation, known: set[Variable]) -> bool:
    return not equation.lhs.op.assoc and known.issuperset(variables(equation.rhs))


def _is_split(equation: Equation, multiset: Term, wide: list[Term], calls: list[Term]) -> bool:
    """`f(S T) = f(S) + f(T)`, perhaps with the condition that neither part is empty."""
    op, parts = multiset.op, multiset.args

    def says_not_empty(fragment: Fragment) -> bool:
        if not (isinstance(fragment, Equal) and fragment.right.op.builtin == "true"):
            return False
        tests = fragment.left.args if fragment.left.op.builtin == "bool.and" else [fragment.left]
        sides = [{part, op.identity} for part in parts]
        return all(each.op.builtin == "unequal" and set(each.args) in sides for each in tests)

    return (
        len(calls) == 2
        and all(x in wide or (isinstance(x, Variable) and is_element(x, op)) for x in parts)
        and _is_join(equation.rhs, calls)
        and all(map(says_not_empty, equation.condition))
    )


def _is_join(result: Term, calls: list[Term]) -> bool:
    return result.op.assoc and result.op.comm and Counter(result.args) == Counter(calls)


def _joins(result: Term, call: Term, rest: Variable) -> frozenset[Operator] | None:
    """The operators that join a recursive call to the result. None if the rest has other uses."""
    op = result.op
    using = [each for each in result.args if rest in variables(each)]
    if result is call:
        return frozenset()
    if is_conditional(op) and using == list(result.args[1:]) and is_decided(result.args[0]):
        first, second = (_joins(each, call, rest) for each in using)
        return None if first is None or second is None else first | second
    if len(using) == 1 and ((op.assoc and op.comm) or op.builtin == "successor"):
        inner = _joins(using[0], call, rest)
        return None if inner is None else inner | {op}
    return None


def _path(term: Term) -> tuple[tuple[Operator, int], ...]:
    """The operators above the hole, from the top down, each with the argument that has it."""
    for number, arg in enumerate(term.args):
        if any(each.name == "the hole" for each in variables(arg)):
            return (term.op, number), *_path(arg)
    return ()


def _is_blind(
    equation: Equation, path: Sequence[tuple[Operator, int]], op: Operator, *, splits: bool
) -> bool:
    """Whether an equation cannot tell apart the multisets that a fold passes through."""
    pattern = equation.lhs
    for above, number in path:
        if pattern.op is not above:
            return not (isinstance(pattern, Variable) or pattern.op.identity)
        pattern = pattern.args[number]
    if pattern is op.identity:
        return True
    if splits:
        return is_element(pattern, op)
    # If it matches a multiset, it matches each larger one. So it applies at once, or never.
    parts = pattern.args if pattern.op is op else [pattern]
    rests = [each for each in parts if takes_all(each, op)]
    tested = variables_in(equation.condition)
    occurrences = Counter(each for each, _ in positions(equation.lhs, frozen_too=True))
    return any(each not in tested and occurrences[each] == 1 for each in rests)
