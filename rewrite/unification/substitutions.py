"""Applying substitutions, and giving variables new names."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from attrs import astuple

from rewrite.core.statements import Condition, Fragment, HasSort
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Substitution, Term, Variable
from rewrite.core.terms.traversal import substitute, variables

Pair: TypeAlias = tuple[Term, Term]


def instance(term: Term, substitution: Mapping[Variable, Term]) -> Term:
    return term if term.ground or not substitution else substitute(term, substitution)


def instantiated(condition: Condition, values: Mapping[Variable, Term]) -> Condition:
    def of_fragment(fragment: Fragment) -> Fragment:
        if isinstance(fragment, HasSort):
            return HasSort(instance(fragment.term, values), fragment.sort)
        return type(fragment)(*[instance(x, values) for x in astuple(fragment, recurse=False)])

    return tuple(map(of_fragment, condition))


def composed(first: Substitution, second: Substitution) -> Substitution:
    """One substitution after the other, on the variables of the first."""
    return {variable: instance(value, second) for variable, value in first.items()}


def sides(pairs: Iterable[Pair]) -> list[Term]:
    return [side for pair in pairs for side in pair]


def with_sort(variable: Variable, sort: Sort) -> Variable:
    return variable.op.signature.variable(variable.name, sort)


class FreshNames(NamedTuple):
    """The names of fresh variables: `#1`, `#2` and so on."""

    family: str = "#"
    first: int = 1

    def avoiding(self, terms: Iterable[Term]) -> "FreshNames":
        """The same family, from a number above those that the terms use."""
        names = [each.name for each in variables(*terms) if each.name.startswith(self.family)]
        endings = [name.removeprefix(self.family) for name in names]
        used = [int(ending) for ending in endings if ending.isdecimal()]
        return FreshNames(self.family, max([self.first, *[number + 1 for number in used]]))

    def renaming(self, terms: Iterable[Term]) -> Substitution:
        """A new name for each variable, in the order of first occurrence."""
        return {
            old: old.op.signature.variable(f"{self.family}{number}", old.sort)
            for number, old in enumerate(variables(*terms), self.first)
        }

    def renamed(self, substitution: Substitution) -> Substitution:
        return composed(substitution, self.renaming(substitution.values()))


def renamed_apart(terms: Sequence[Term], avoid: Iterable[Term]) -> Substitution:
    """A renaming after which the terms share no variable with the others."""
    return FreshNames("$").avoiding(avoid).renaming(terms)
