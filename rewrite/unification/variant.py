"""Variants, by folding variant narrowing (Escobar, Sasse and Meseguer).

A variant of a term is the normal form of an instance, with the irreducible substitution that gives
it. One step instantiates a variant just enough for an equation to apply, and reduces it again.
A variant that another subsumes is dropped, so the steps end if finitely many subsume all.

The tree does not use `core.search`, which hands out each state as soon as it is found. A variant
may be handed out only when its layer is complete, since a later one of that layer can replace it.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rewrite.core.terms.term import Substitution, Term
from rewrite.core.terms.traversal import subterms, variables
from rewrite.engine.building import as_term
from rewrite.engine.module import Module
from rewrite.limits import spend
from rewrite.unification.enumeration import Enumeration
from rewrite.unification.substitutions import FreshNames, composed, instance
from rewrite.unification.subsumption import is_instance, most_general, unsubsumed
from rewrite.unification.theory import VariantTheory, theory_of


class Variant(NamedTuple):
    term: Term
    substitution: Substitution
    parent: int | None  # counted from 0, in the order of the enumeration
    is_last_in_layer: bool


class VariantNode(NamedTuple):
    """A variant of several terms at once."""

    terms: tuple[Term, ...]
    substitution: Substitution
    parent: "VariantNode | None"


def variants(
    module: Module,
    term: Term,
    *,
    irreducible: Sequence[Term] = (),
    irredundant: bool = False,
    family: str = "#",
    first: int = 1,
) -> Enumeration[Variant]:
    """A complete set of the variants under which the terms of `irreducible` stay so.

    If `irredundant`, none subsumes another, and so all are found before the first comes.
    """
    theory = theory_of(module)
    tree = VariantTree(
        theory, [as_term(module.signature, term)], irreducible, FreshNames(family, first)
    )

    def produce() -> Iterator[Variant]:
        numbers: dict[int, int] = {}
        for layer in [tree.most_general()] if irredundant else tree.layers():
            for node in layer:
                numbers[id(node)] = len(numbers)
                parent = numbers.get(id(node.parent))
                yield Variant(node.terms[0], node.substitution, parent, node is layer[-1])

    return Enumeration(produce, theory.notes([term]))


class VariantTree:
    """Grows by layers. It keeps what it has found, so it can go on after a stop."""

    def __init__(
        self,
        theory: VariantTheory,
        terms: Sequence[Term],
        irreducible: Sequence[Term],
        names: FreshNames,
    ) -> None:
        self._theory, self._terms, self._irreducible = theory, terms, irreducible
        self._names = names.avoiding([*terms, *irreducible])
        self._layers: list[list[VariantNode]] = []
        self._next_layer: list[VariantNode] = []
        self._expanded: set[int] = set()

    def layers(self) -> Iterator[list[VariantNode]]:
        if not self._layers:
            unchanged: Substitution = {each: each for each in variables(*self._terms)}
            is_allowed = self.allows(unchanged)
            self._layers.append([self._node(self._terms, unchanged, None)] if is_allowed else [])
        for layer in self._layers:
            if layer:
                yield layer
                if layer is self._layers[-1]:
                    self._grow()

    def most_general(self) -> list[VariantNode]:
        return unsubsumed([node for layer in self.layers() for node in layer], _is_subsumed)

    def allows(self, substitution: Substitution) -> bool:
        guarded = [instance(each, substitution) for each in self._irreducible]
        return not self._theory.is_reducible([*substitution.values(), *guarded])

    def _grow(self) -> None:
        known = [node for layer in reversed(self._layers) for node in layer]
        for parent in self._layers[-1]:
            if id(parent) not in self._expanded:
                spend(len(known) + len(self._next_layer), len(self._layers))
                for new in self._children(parent):
                    if not any(_is_subsumed(new, old) for old in [*self._next_layer, *known]):
                        kept = [old for old in self._next_layer if not _is_subsumed(old, new)]
                        self._next_layer = [*kept, new]
                self._expanded.add(id(parent))
        self._layers.append(self._next_layer)
        self._next_layer = []

    def _children(self, node: VariantNode) -> Iterator[VariantNode]:
        unchanged: Substitution = {each: each for each in variables(*node.terms)}
        parts = dict.fromkeys(part for term in node.terms for part in subterms(term))
        steps = [
            unchanged | narrower
            for part in parts
            if part.args and not part.ground
            for narrower in self._theory.narrowers(part)
        ]
        # What a less general step gives is reached later from the more general one.
        for step in most_general(x for x in steps if self.allows(composed(node.substitution, x))):
            terms = [instance(term, step) for term in node.terms]
            yield self._node(terms, composed(node.substitution, step), node)

    def _node(
        self, terms: Sequence[Term], substitution: Substitution, parent: VariantNode | None
    ) -> VariantNode:
        renaming = self._names.renaming(substitution.values())
        reduced = [self._theory.module.reduce(instance(term, renaming)) for term in terms]
        return VariantNode(tuple(reduced), composed(substitution, renaming), parent)


def _is_subsumed(specific: VariantNode, general: VariantNode) -> bool:
    return is_instance(
        [*specific.terms, *specific.substitution.values()],
        [*general.terms, *general.substitution.values()],
    )
