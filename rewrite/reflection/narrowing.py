"""The descent functions for narrowing: one step, a search, and the path to a solution."""

from collections.abc import Iterator

from rewrite.core.terms.term import Term
from rewrite.core.terms.traversal import variables
from rewrite.reflection.level import Level, to_the_end
from rewrite.reflection.rewriting import down_arrow
from rewrite.reflection.terms import Representation
from rewrite.reflection.unifying import Naming, is_filtered, numbered
from rewrite.unification.narrowing import NarrowingStep, narrowing_steps
from rewrite.unification.search import NarrowingSearch


def meta_narrowing_apply(level: Level, *problem: Term) -> Term:
    return numbered(level, _steps, *problem) or level.notation("no narrowed-once")


def _steps(
    inner: Representation, meta_term: Term, irreducible: Term, names: Term, options: Term
) -> Iterator[Term]:
    notation = inner.notation
    family, term = Naming(notation, names).family(1), inner.down(meta_term)
    steps = narrowing_steps(
        inner.module,
        inner.module.reduce(term),
        irreducible=inner.down_list(irreducible),
        filtered=is_filtered(notation, [options]),
        over=variables(term),
        family=family,
    )
    for step in to_the_end(steps):
        unifier = map(inner.up_substitution, (step.substitution, step.rule_substitution))
        parts = *inner.up_typed(step.term), *_place_and_label(inner, step), *unifier
        yield notation("narrowed-once", *parts, notation.qid(family))


def meta_narrowing_search(level: Level, module: Term, *problem: Term) -> Term:
    return numbered(level, _search, module, False, *problem) or level.notation("no narrowed")


def meta_narrowing_search_path(level: Level, module: Term, *problem: Term) -> Term:
    return numbered(level, _search, module, True, *problem) or level.notation("no narrowing-path")


def _search(inner: Representation, wants_path: bool, *problem: Term) -> Iterator[Term]:
    notation, (term, pattern, arrow, bound, folding, options) = inner.notation, problem
    fold = notation.choice(folding, "none", "match", "variant")
    search = NarrowingSearch(
        inner.module,
        *inner.down_pair(term, pattern),
        down_arrow(notation, arrow),
        notation.bound(bound),
        fold=None if fold == "none" else fold,
        filtered=is_filtered(notation, [options]),
    )
    for found in to_the_end(search):
        depth = search.graph.depths[found.state]
        unifier = inner.up_substitution(found.unifier), _family(inner, search, depth + 1)
        if wants_path:
            yield notation("narrowing-path", *_path(inner, search, found.state), *unifier)
        else:
            state = *_state(inner, search, found.state), _family(inner, search, depth)
            yield notation("narrowed", *state, *unifier)


def _path(inner: Representation, search: NarrowingSearch, last: int) -> list[Term]:
    (_, root), *steps = search.graph.path(last)
    trace = []
    for depth, (step, number) in enumerate(steps, 1):
        assert step
        unifier = inner.up_substitution(step.substitution | step.rule_substitution)
        how = *_place_and_label(inner, step), unifier, _family(inner, search, depth)
        trace.append(inner.notation("narrowing-step", *how, *_state(inner, search, number)))
    return [*_state(inner, search, root), inner.notation.joined("narrowing-trace", trace)]


def _state(inner: Representation, search: NarrowingSearch, number: int) -> list[Term]:
    state = search.graph.states[number]
    return [*inner.up_typed(state.term), inner.up_substitution(state.substitution)]


def _family(inner: Representation, search: NarrowingSearch, depth: int) -> Term:
    return inner.notation.qid(search.names_at(depth).family)


def _place_and_label(inner: Representation, step: NarrowingStep) -> tuple[Term, Term]:
    context = step.plug(inner.hole(step.rule.lhs.sort.kind))
    return inner.up(context), inner.notation.qid(step.rule.label or "")
