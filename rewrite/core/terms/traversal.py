"""Walks over terms. They use explicit stacks, so a term may be of any depth."""

from collections.abc import Callable, Iterator, Mapping
from typing import TypeVar

from rewrite.core.terms.term import Literal, Operator, Term, Variable

Value = TypeVar("Value")


def fold(
    term: Term,
    combine: Callable[[Term, list[Value]], Value],
    memo: dict[Term, Value] | None = None,
) -> Value:
    """Combine each distinct subterm with the values of its arguments, from the leaves up."""
    values = {} if memo is None else memo
    pending = [term]
    while pending:
        top = pending[-1]
        if top in values:
            pending.pop()
        elif unknown := [arg for arg in top.args if arg not in values]:
            pending += reversed(unknown)
        else:
            values[pending.pop()] = combine(top, [values[arg] for arg in top.args])
    return values[term]


def subterms(term: Term) -> Iterator[Term]:
    """Each distinct subterm once, parents first and from left to right."""
    seen = set()
    pending = [term]
    while pending:
        top = pending.pop()
        if top not in seen:
            seen.add(top)
            yield top
            pending += reversed(tuple(top.args))


def variables(*terms: Term) -> list[Variable]:
    """The variables of the terms, in the order of their first occurrence."""
    everything = (each for term in terms if not term.ground for each in subterms(term))
    return list(dict.fromkeys(each for each in everything if isinstance(each, Variable)))


def operators_in(*terms: Term) -> set[Operator]:
    """The operators that occur in the terms. A literal counts as its family."""
    return {part.op for term in terms for part in subterms(term) if not isinstance(part, Variable)}


def substitute(term: Term, mapping: Mapping[Variable, Term] | Mapping[Term, Term]) -> Term:
    """Replace variables, or any other subterms. No equation is applied."""
    replaced: dict[Term, Term] = dict(mapping.items())
    return fold(term, lambda old, args: old.op.make(args) if args else old, replaced)


def prefix_form(term: Term) -> str:
    """A term as text, for a signature that has been given no mixfix printer."""

    def show(each: Term, args: list[str]) -> str:
        if isinstance(each, Variable):
            return f"{each.name}:{each.sort}"
        if isinstance(each, Literal):
            return repr(each.value)
        return f"{each.op.name}({', '.join(args)})" if args else each.op.name

    return fold(term, show)
