"""The descent functions for narrowing: one step, a search, and the path to a solution."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TypeAlias

from rewrite.core.terms.term import Term
from rewrite.core.terms.traversal import variables
from rewrite.reflection.level import Level, to_the_end
from rewrite.reflection.rewriting import down_arrow
from rewrite.reflection.terms import Representation
from rewrite.reflection.unifying import Naming, is_filtered, numbered
from rewrite.unification.narrowing import NarrowingStep, narrowing_steps
from rewrite.unification.search import NarrowingSearch, NarrowingSolution

Describe: TypeAlias = Callable[[Representation, NarrowingSearch, NarrowingSolution], list[Term]]


def meta_narrowing_apply(level: Level, module: Term, *problem: Term) -> Term:
    inner, notation = level.down(module), level.notation
    meta_term, irreducible, names, options, number = problem
    family = Naming(notation, names).family(1)

    def start() -> Iterator[Term]:
        term = inner.down(meta_term)
        steps = narrowing_steps(
            inner.module,
            inner.module.reduce(term),
            irreducible=inner.down_list(irreducible),
            filtered=is_filtered(notation, [options]),
            over=variables(term),
            family=family,
        )
        return map(result, to_the_end(steps))

    def result(step: NarrowingStep) -> Term:
        unifier = map(inner.up_substitution, (step.substitution, step.rule_substitution))
        parts = *inner.up_typed(step.term), *_place_and_label(inner, step), *unifier
        return notation("narrowed-once", *parts, notation.qid(family))

    found = numbered(level, ("narrowing step", module, *problem[:-1]), start, number)
    return found or notation("no narrowed-once")


def _search(mark: str, describe: Describe, level: Level, module: Term, *problem: Term) -> Term:
    inner, notation = level.down(module), level.notation
    term, pattern, arrow, depth, folding, options, number = problem

    def start() -> Iterator[Term]:
        fold = notation.choice(folding, "none", "match", "variant")
        search = NarrowingSearch(
            inner.module,
            *inner.down_pair(term, pattern),
            down_arrow(notation, arrow),
            notation.bound(depth),
            fold=None if fold == "none" else fold,
            filtered=is_filtered(notation, [options]),
        )
        return (result(search, each) for each in to_the_end(search))

    def result(search: NarrowingSearch, found: NarrowingSolution) -> Term:
        family = search.names_at(search.graph.depths[found.state] + 1).family
        unifier = inner.up_substitution(found.unifier), notation.qid(family)
        return notation(mark, *describe(inner, search, found), *unifier)

    found = numbered(level, (mark, module, *problem[:-1]), start, number)
    return found or notation(f"no {mark}")


def _last_state(
    inner: Representation, search: NarrowingSearch, found: NarrowingSolution
) -> list[Term]:
    return [*_state(inner, search, found.state), _family(inner, search, found.state)]


def _path(inner: Representation, search: NarrowingSearch, found: NarrowingSolution) -> list[Term]:
    (_, root), *steps = search.graph.path(found.state)
    trace = []
    for step, number in steps:
        assert step
        unifier = inner.up_substitution(step.substitution | step.rule_substitution)
        how = *_place_and_label(inner, step), unifier, _family(inner, search, number)
        trace.append(inner.notation("narrowing-step", *how, *_state(inner, search, number)))
    return [*_state(inner, search, root), inner.notation.joined("narrowing-trace", trace)]


meta_narrowing_search = partial(_search, "narrowed", _last_state)
meta_narrowing_search_path = partial(_search, "narrowing-path", _path)


def _state(inner: Representation, search: NarrowingSearch, number: int) -> list[Term]:
    state = search.graph.states[number]
    return [*inner.up_typed(state.term), inner.up_substitution(state.substitution)]


def _family(inner: Representation, search: NarrowingSearch, number: int) -> Term:
    return inner.notation.qid(search.names_at(search.graph.depths[number]).family)


def _place_and_label(inner: Representation, step: NarrowingStep) -> tuple[Term, Term]:
    context = step.plug(inner.hole(step.rule.lhs.sort.kind))
    return inner.up(context), inner.notation.qid(step.rule.label or "")
