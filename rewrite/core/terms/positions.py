"""Positions: the places in a term where a rule may apply."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TypeAlias

from rewrite.core.terms.leaves import NumberFamily
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.term import Term

# A context is a term with a hole. Given a term for the hole, it returns the whole.
Context: TypeAlias = Callable[[Term], Term]
Parts: TypeAlias = tuple[Operator, Sequence[Term]]


def parts(term: Term) -> Parts:
    return term.op, term.args


def parts_with_numbers(term: Term, *, successors: bool = True) -> Parts:
    """The same, where -3 is `- 3` and 1/3 is `1 / 3`. With `successors`, 3 is `s 2`."""
    if isinstance(term.op, NumberFamily):
        for role, constructor in term.op.constructors.items():
            if (successors or role != "successor") and (args := constructor.arguments(term)):
                return constructor, args
    return term.op, term.args


def positions(
    term: Term, split: Callable[[Term], Parts] = parts, *, frozen_too: bool = False
) -> Iterator[tuple[Term, Context]]:
    """Each subterm with its context, from the top down. Rules do not enter a frozen argument."""
    found: list[tuple[Term, Context]] = [(term, lambda whole: whole)]
    for subterm, context in found:
        yield subterm, context
        op, args = split(subterm)
        frozen = () if frozen_too else op.attributes.frozen
        for at, arg in enumerate(args):
            if not (at + 1 in frozen or (op.assoc and frozen)):
                found.append((arg, partial(_replaced, context, op, args, at)))


def _replaced(outer: Context, op: Operator, args: Sequence[Term], at: int, new: Term) -> Term:
    return outer(op.make((*args[:at], new, *args[at + 1 :])))


def between(op: Operator, before: Sequence[Term], after: Sequence[Term], middle: Term) -> Term:
    """The context of a part of a list or multiset, as matching with extension finds it."""
    return op.make((*before, middle, *after)) if before or after else middle
