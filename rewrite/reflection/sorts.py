"""Questions about the sorts of a module, and whether data stand for anything."""

from collections.abc import Iterable
from operator import le

from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Term
from rewrite.limits import warn
from rewrite.reflection.level import NOT_MAUDES, Level
from rewrite.reflection.matching import initial_substitution
from rewrite.reflection.notation import Malformed, expected
from rewrite.reflection.terms import Representation


def well_formed(level: Level, module: Term, *within: Term) -> Term:
    """Of a module, or of a term or a substitution in one."""
    notation = level.notation
    if within:
        level.down(module)  # the question has no answer without one
    try:
        inner = level.down(module)
        for each in within:
            if each.sort.kind is notation.joined("substitution", ()).sort.kind:
                initial_substitution(inner, each)
            else:
                inner.down(each)
    except Malformed as error:
        warn(f"wellFormed is false: {error.message}")
        return notation.signature.false
    return notation.signature.true


def least_sort(level: Level, module: Term, term: Term) -> Term:
    inner = level.down(module)
    return inner.up_type(inner.module.least_sort(inner.down(term)))


def sort_leq(level: Level, module: Term, lower: Term, upper: Term) -> Term:
    down = level.down(module).down_type
    return level.module.signature.boolean(down(lower) <= down(upper))


def same_kind(level: Level, module: Term, first: Term, second: Term) -> Term:
    down = level.down(module).down_type
    return level.module.signature.boolean(down(first).kind is down(second).kind)


def complete_name(level: Level, module: Term, name: Term) -> Term:
    inner = level.down(module)
    return inner.up_type(inner.down_type(name))


def get_kind(level: Level, module: Term, name: Term) -> Term:
    inner = level.down(module)
    return inner.up_type(inner.down_type(name).kind)


def get_kinds(level: Level, module: Term) -> Term:
    inner = level.down(module)
    if inner.signature.builtin("meta.qid-set"):  # the name of the kind of Qid shows its subsorts
        warn(NOT_MAUDES)
    return _set(inner, inner.signature.kinds)


def lesser_sorts(level: Level, module: Term, name: Term) -> Term:
    inner = level.down(module)
    sort = inner.down_type(name)
    return _set(inner, sort.below - {sort})


def glb_sorts(level: Level, module: Term, first: Term, second: Term) -> Term:
    inner = level.down(module)
    common = inner.down_type(first).below & inner.down_type(second).below
    return _set(inner, [x for x in common if not any(x < other for other in common)])


def maximal_sorts(level: Level, module: Term, kind: Term) -> Term:
    inner = level.down(module)
    return _set(inner, _kind(inner, kind).maximal)


def minimal_sorts(level: Level, module: Term, kind: Term) -> Term:
    inner = level.down(module)
    return _set(inner, [each for each in _kind(inner, kind).sorts if len(each.below) == 1])


def maximal_arity_set(level: Level, module: Term, name: Term, domain: Term, result: Term) -> Term:
    """The largest sorts of arguments with which an operator gives a term of some sort."""
    inner, notation = level.down(module), level.notation
    kinds = tuple(inner.down_type(each).kind for each in notation.items(domain, "qids"))
    sort = inner.down_type(result)
    op = inner.declared(notation.text(name), kinds, sort.kind)
    fitting = {each.domain for each in op.profiles if each.range <= sort}
    fitting |= {each[::-1] for each in fitting if op.comm}
    maximal = [x for x in fitting if not any(x != y and all(map(le, x, y)) for y in fitting)]
    lists = [notation.joined("qids", map(inner.up_type, each)) for each in maximal]
    return notation.joined("qid-set", lists)


def _kind(inner: Representation, name: Term) -> Sort:
    if not (kind := inner.down_type(name)).is_kind:
        raise expected("a kind", name)
    return kind


def _set(inner: Representation, sorts: Iterable[Sort]) -> Term:
    return inner.notation.joined("qid-set", map(inner.up_type, sorts))
