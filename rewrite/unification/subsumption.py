"""Subsumption: whether some terms are, all at once, an instance of others.

That is matching, but of many small patterns that share their variables. This file only chooses the
order, and takes multisets apart: whatever involves no choice goes first, and variables under one
associative and commutative operator are solved together. The core's matcher does the rest. By
itself it takes one pattern at a time, which can be ten times slower on multisets.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import product
from typing import TypeVar

from rewrite.core.matching.plain import match
from rewrite.core.terms.associative import MultisetOperator
from rewrite.core.terms.operators import BinaryOperator
from rewrite.core.terms.term import Substitution, Term, Variable
from rewrite.limits import room
from rewrite.unification.collapse import arguments_as, can_collapse, degenerations
from rewrite.unification.diophantine import Vector
from rewrite.unification.problem import DECLARED
from rewrite.unification.substitutions import Pair

Item = TypeVar("Item")


def is_instance(specific: Sequence[Term], general: Sequence[Term]) -> bool:
    """Whether one substitution turns each general term into its specific one, modulo axioms."""
    with room():
        return next(matchers(list(zip(general, specific, strict=True)), {}), None) is not None


def is_less_general(specific: Substitution, general: Substitution) -> bool:
    return is_instance([specific[variable] for variable in general], list(general.values()))


def most_general(substitutions: Iterable[Substitution]) -> list[Substitution]:
    return unsubsumed(substitutions, is_less_general)


def unsubsumed(items: Iterable[Item], is_subsumed: Callable[[Item, Item], bool]) -> list[Item]:
    """The items that no other subsumes. Of two that subsume each other, the first stays."""
    kept: list[Item] = []
    for new in items:
        if not any(is_subsumed(new, old) for old in kept):
            kept = [*[old for old in kept if not is_subsumed(old, new)], new]
    return kept


def matchers(pairs: list[Pair], bound: Substitution) -> Iterator[Substitution]:
    """The extensions of `bound` under which each pattern equals its subject."""
    bound = dict(bound)
    choices = _without_choice(list(pairs), bound)
    if choices is None:
        return
    if not choices:
        yield bound
        return
    choices.sort(key=lambda pair: (not _is_elementary(pair[0]), -len(pair[1].args)))
    pattern, subject = choices[-1]
    op = pattern.op
    if not isinstance(op, MultisetOperator):
        for more in match(pattern, subject, bound):
            yield from matchers(choices[:-1], more)
    elif _is_elementary(pattern):
        others = [pair for pair in choices if pair[0].op is not op]
        for more in _distributions(op, [pair for pair in choices if pair[0].op is op]):
            yield from matchers(others, bound | more)
    else:
        alien = next(arg for arg in pattern.args if not isinstance(arg, Variable))
        rest = _without(op, pattern, [alien])
        assert rest is not None
        for share in _shares(op, alien, subject):
            if (left := _without(op, subject, op.elements(share))) is not None:
                yield from matchers([*choices[:-1], (rest, left), (alien, share)], bound)


def _without_choice(pending: list[Pair], bound: Substitution) -> list[Pair] | None:
    """Add the bindings that are forced. Return the pairs that need a choice, or None on a clash."""
    choices: list[Pair] = []
    while pending:
        pattern, subject = pending.pop()
        op = pattern.op
        if pattern.ground or pattern in bound:
            if _value(pattern, bound) is not subject:
                return None
        elif isinstance(pattern, Variable):
            if not subject.sort <= pattern.sort:
                return None
            bound[pattern] = subject
            pending[:0], choices = choices, []
        elif not (op.assoc or isinstance(op, BinaryOperator)):
            if (args := arguments_as(op, subject)) is None:
                return None
            pending += zip(pattern.args, args, strict=True)
        elif not can_collapse(pattern) and (
            subject.op is not op or len(subject.args) < len(pattern.args)
        ):
            return None
        elif isinstance(op, MultisetOperator) and (
            known := [arg for arg in pattern.args if arg.ground or arg in bound]
        ):
            whole = op.make([_value(arg, bound) for arg in known])
            if len(known) == len(pattern.args):
                if whole is not subject:
                    return None
                continue
            rest, left = _without(op, pattern, known), _without(op, subject, op.elements(whole))
            if rest is None or left is None:
                return None
            pending.append((rest, left))
        else:
            choices.append((pattern, subject))
    return choices


def _value(known: Term, bound: Substitution) -> Term:
    return bound[known] if isinstance(known, Variable) else known


def _is_elementary(pattern: Term) -> bool:
    is_multiset = isinstance(pattern.op, MultisetOperator)
    return is_multiset and all(isinstance(arg, Variable) for arg in pattern.args)


def _without(op: MultisetOperator, term: Term, taken: Iterable[Term]) -> Term | None:
    counts = Counter(op.elements(term))
    counts.subtract(taken)
    left = list(counts.elements())
    is_term = min(counts.values(), default=0) >= 0 and (left or op.identity is not None)
    return op.make(left) if is_term else None


def _shares(op: MultisetOperator, alien: Term, subject: Term) -> Iterable[Term]:
    """What an argument that is no variable could match: one element, unless it can collapse."""
    counts = Counter(op.elements(subject))
    if not any(degenerations(alien, op)):
        return counts
    choices = product(*[[[each] * n for n in range(count + 1)] for each, count in counts.items()])
    parts = ([each for copies in choice for each in copies] for choice in choices)
    return (op.make(part) for part in parts if part or op.identity is not None)


def _distributions(op: MultisetOperator, pairs: list[Pair]) -> Iterator[Substitution]:
    """The matches of patterns that have only variables. Each element is distributed on its own."""
    patterns = [Counter(pattern.args) for pattern, _ in pairs]
    subjects = [Counter(op.elements(subject)) for _, subject in pairs]
    unbound = list(dict.fromkeys(x for row in patterns for x in row if isinstance(x, Variable)))
    columns = [tuple([row[variable] for row in patterns]) for variable in unbound]
    sorts = [DECLARED.element_sorts(op, variable.sort) for variable in unbound]
    elements = list(dict.fromkeys(element for row in subjects for element in row))
    ways: list[list[Vector]] = []  # for each element: how many copies each variable can get
    for element in elements:
        fitting = [x if element.sort in s else None for x, s in zip(columns, sorts, strict=True)]
        ways.append(list(_combinations(fitting, tuple([row[element] for row in subjects]))))
        if not ways[-1]:
            return
    for choice in product(*ways):
        values: Substitution = {}
        for index, variable in enumerate(unbound):
            part = [x for x, way in zip(elements, choice, strict=True) for _ in range(way[index])]
            if not (part or op.identity) or not (value := op.make(part)).sort <= variable.sort:
                break
            values[variable] = value
        else:
            yield values


def _combinations(columns: Sequence[Vector | None], total: Vector) -> Iterator[Vector]:
    """The natural weights with which the columns sum to the total. None has the weight 0."""
    if not any(total):
        yield (0,) * len(columns)
    elif columns:
        column = columns[0] or (0,) * len(total)
        most = min((t // c for t, c in zip(total, column, strict=True) if c), default=0)
        for weight in range(most, -1, -1):
            rest = tuple([t - weight * c for t, c in zip(total, column, strict=True)])
            for weights in _combinations(columns[1:], rest):
                yield (weight, *weights)
