"""The descent functions for unification and variants."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any

from rewrite import unification
from rewrite.core.terms.term import Literal, Substitution, Term
from rewrite.core.terms.traversal import substitute, subterms, variables
from rewrite.limits import Deviation, warn
from rewrite.reflection.level import Level, to_the_end
from rewrite.reflection.notation import Malformed, Notation, expected
from rewrite.reflection.terms import Representation
from rewrite.unification.substitutions import FreshNames, Pair, composed, sides

_FAMILIES = ("#", "%", "@")


class Naming:
    """How new variables are named: outside the caller's family, or after the caller's number."""

    def __init__(self, notation: Notation, given: Term) -> None:
        self._notation = notation
        self.is_counted = isinstance(given, Literal) and given.op.name == "number"
        taken = "" if self.is_counted else notation.choice(given, *_FAMILIES)
        self._families = [each for each in _FAMILIES if each != taken]
        self._first = notation.natural(given) + 1 if self.is_counted else 1
        self.options: dict[str, Any] = {"family": self._families[0], "first": self._first}

    def refuse_clashes(self, terms: Iterable[Term]) -> None:
        for variable in variables(*terms):
            family, number = variable.name[0], variable.name[1:]
            if family in self._families and number.isdecimal() and int(number) >= self._first:
                raise Malformed(f"the name of {variable} is kept for new variables")

    def family(self, layer: int) -> str:
        """Two families take turns from layer to layer."""
        return self._families[layer % 2]

    def renaming(self, terms: Sequence[Term], layer: int = 0) -> tuple[Substitution, Term]:
        """Also what a result says of the names."""
        names = FreshNames(self.family(layer), self._first)
        renaming = names.renaming(terms)
        if self.is_counted:
            return renaming, self._notation.signature.number(self._first - 1 + len(renaming))
        return renaming, self._notation.qid(names.family)

    def result(self, mark: str, *parts: Term) -> Term:
        return self._notation("counted " * self.is_counted + mark, *parts)


def numbered(level: Level, solve: Callable[..., Iterator[Term]], *problem: Any) -> Term | None:
    """`Level.solution`, for a set that is unique only up to names, order and redundant members."""
    if found := level.solution(solve, *problem):
        how = "numbered, and their variables named,"
        warn(Deviation(f"these solutions may be {how} otherwise than in Maude"))
    return found


def _pairs(inner: Representation, meta: Term, listed: str, pair: str) -> list[Pair]:
    notation = inner.notation
    pairs = (notation.parts(each, pair, "a pair of terms") for each in notation.items(meta, listed))
    return [inner.down_pair(*each) for each in pairs]


def is_filtered(notation: Notation, options: Sequence[Term]) -> bool:
    """`delay` only says when to filter, which changes the order of the answers at most."""
    listed = [each for given in options for each in notation.items(given, "variant-options")]
    for each in listed:
        if notation.mark(each) not in ("delay", "filter"):
            raise expected("delay or filter", each)
    return notation("filter") in listed


def _unify(method: str, disjoint: bool, level: Level, module: Term, *problem: Term) -> Term:
    """The method is "plain", "irredundant" or "variant"."""
    inner, notation = level.down(module), level.notation
    is_unique = method != "variant" and not notation.natural(problem[-1])
    if is_unique:  # without axioms there is one most general unifier
        terms = sides(_pairs(inner, problem[0], "problem", "unificands"))
        is_unique = not any(x.op.comm or x.op.identity for term in terms for x in subterms(term))
    solution = Level.solution if is_unique else numbered
    found = solution(level, _unifiers, module, method, disjoint, *problem)
    return found or notation("no unifier" + "s" * disjoint)


def _unifiers(
    inner: Representation, method: str, disjoint: bool, meta_pairs: Term, *rest: Term
) -> Iterator[Term]:
    module, notation, by_variants = inner.module, inner.notation, method == "variant"
    fresh = Naming(notation, rest[by_variants])
    pairs = _pairs(inner, meta_pairs, "problem", "unificands")
    lefts, rights = zip(*pairs, strict=True)
    fresh.refuse_clashes([*lefts, *rights])
    apart = unification.renamed_apart(rights, lefts) if disjoint else {}
    pairs = [(left, substitute(right, apart)) for left, right in pairs]
    options = fresh.options
    if by_variants:
        options["irreducible"] = inner.down_list(rest[0])
        options["filtered"] = is_filtered(notation, rest[2:])
        found = unification.variant_unifiers(module, pairs, **options)
    else:
        found = unification.unifiers(module, pairs, irredundant=method == "irredundant", **options)
    for each in to_the_end(found):
        renaming, names = fresh.renaming(list(each.values()), layer=by_variants)
        unifier = composed(each, renaming)
        left = inner.up_substitution({x: unifier[x] for x in unifier if x not in apart.values()})
        right = [inner.up_substitution(composed(apart, unifier))] if disjoint else []
        yield fresh.result("unifiers" if disjoint else "unifier", left, *right, names)


meta_unify = partial(_unify, "plain", False)
meta_disjoint_unify = partial(_unify, "plain", True)
meta_irredundant_unify = partial(_unify, "irredundant", False)
meta_irredundant_disjoint_unify = partial(_unify, "irredundant", True)
meta_variant_unify = partial(_unify, "variant", False)
meta_variant_disjoint_unify = partial(_unify, "variant", True)


def meta_get_variant(level: Level, module: Term, *problem: Term, irredundant: bool = False) -> Term:
    is_term_itself = not (irredundant or level.notation.natural(problem[-1]))
    solution = Level.solution if is_term_itself else numbered
    found = solution(level, _variants, module, irredundant, *problem)
    return found or level.notation("no variant-result")


meta_get_irredundant_variant = partial(meta_get_variant, irredundant=True)


def _variants(
    inner: Representation, irredundant: bool, meta_term: Term, irreducible: Term, names: Term
) -> Iterator[Term]:
    notation, fresh = inner.notation, Naming(inner.notation, names)
    options = {"irreducible": inner.down_list(irreducible), **fresh.options}
    start = inner.down(meta_term)
    fresh.refuse_clashes([start])
    variants = unification.variants(inner.module, start, irredundant=irredundant, **options)
    layers: list[int] = []
    for term, substitution, parent, is_last in to_the_end(variants):
        layers.append(0 if parent is None else layers[parent] + 1)
        renaming, family = fresh.renaming([term, *substitution.values()], layers[-1])
        yield fresh.result(
            "variant-result",
            inner.up(substitute(term, renaming)),
            inner.up_substitution(composed(substitution, renaming)),
            family,
            notation("no parent") if parent is None else notation.signature.number(parent),
            notation.signature.boolean(not (is_last or irredundant)),
        )


def meta_variant_match(level: Level, *problem: Term) -> Term:
    return numbered(level, _variant_matchers, *problem) or level.notation("no substitution")


def _variant_matchers(
    inner: Representation, meta_pairs: Term, irreducible: Term, names: Term, _options: Term
) -> Iterator[Term]:
    pairs = _pairs(inner, meta_pairs, "matching-problem", "pattern-subject")
    options = {"irreducible": inner.down_list(irreducible), **Naming(inner.notation, names).options}
    matchers = unification.variant_matchers(inner.module, pairs, **options)
    return map(inner.up_substitution, to_the_end(matchers))
