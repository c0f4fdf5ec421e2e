"""Equations, memberships and rules as data, and back."""

from collections.abc import Callable, Iterator
from typing import Any

from attrs import evolve

from rewrite.core.statements import (
    Equal,
    Equation,
    Fragment,
    HasSort,
    Membership,
    Rewrites,
    Rule,
    Statement,
    built_terms,
    unbound_variable,
)
from rewrite.core.terms.order import order_key
from rewrite.core.terms.term import Term, Variable
from rewrite.core.terms.traversal import subterms
from rewrite.limits import warn
from rewrite.reflection.notation import Malformed, excerpt, expected
from rewrite.reflection.terms import Representation
from rewrite.syntax import literals
from rewrite.syntax.written import Written, canonical

_CLASSES: dict[str, Any] = {"mb": Membership, "eq": Equation, "rl": Rule}
_NOUNS = {"mb": "a membership", "eq": "an equation", "rl": "a rule"}
_FLAGS = {"mb": ("nonexec",), "eq": ("nonexec", "owise", "variant"), "rl": ("nonexec", "narrowing")}


def up_statement(inner: Representation, statement: Statement) -> Term:
    notation, written = inner.notation, _as_written(inner, statement)
    keyword = next(word for word, each in _CLASSES.items() if isinstance(statement, each))
    if isinstance(statement, Membership):
        args = [inner.up(statement.lhs), inner.up_type(statement.sort)]
    else:
        args = [inner.up(statement.lhs), inner.up(written(statement.rhs))]
    if statement.condition:
        fragments = [_with_terms(each, written) for each in statement.condition]
        args.append(inner.up_condition(tuple(fragments)))
    attributes = notation.joined("attributes", _up_attributes(inner, statement, keyword))
    return notation("c" * bool(statement.condition) + keyword, *args, attributes)


def _up_attributes(inner: Representation, statement: Statement, keyword: str) -> Iterator[Term]:
    notation = inner.notation
    yield from (notation(each) for each in _FLAGS[keyword] if getattr(statement, each))
    if statement.label:
        yield notation("label", notation.qid(statement.label))
    if statement.metadata is not None:
        yield notation("metadata", notation.signature.string(statement.metadata))
    if statement.prints is not None:
        items = [
            notation.qid(literals.spelling("string", x)) if isinstance(x, str) else inner.up(x)
            for x in statement.prints
        ]
        yield notation("print", notation.joined("qids", items))


def _as_written(inner: Representation, statement: Statement) -> Callable[[Term], Term]:
    """Maude flattens patterns only. The other terms keep the nesting that they were given in."""
    terms = built_terms(statement)
    if not inner.sources or all(
        len(each.args) <= each.op.arity for term in terms for each in subterms(term)
    ):
        return lambda term: term
    forms = {canonical(each): each for each in inner.sources.terms(statement)}
    return lambda term: _arranged(inner, forms.get(term, term))


def _arranged(inner: Representation, term: Term) -> Term:
    """Without identity elements and with commutative arguments in order, but not flattened."""
    if not isinstance(term, Written):
        return term
    op, args = term.op, [_arranged(inner, each) for each in term.args]
    if not any(isinstance(each, Written) or (op.assoc and each.op is op) for each in args):
        return op.make(args)
    if op.left_identity is op.right_identity:
        args = [each for each in args if each is not op.identity]
    if len(args) < op.arity:
        return args[0]
    return Written(op, inner.in_order(sorted(args, key=order_key)) if op.comm else args)


def _with_terms(fragment: Fragment, change: Callable[[Term], Term]) -> Fragment:
    """The fragment with the terms that it evaluates changed, and its pattern as it is."""
    if isinstance(fragment, Equal):
        return Equal(change(fragment.left), change(fragment.right))
    if isinstance(fragment, HasSort):
        return HasSort(change(fragment.term), fragment.sort)
    return evolve(fragment, subject=change(fragment.subject))


def down_statement(inner: Representation, meta: Term, keyword: str) -> Statement:
    notation = inner.notation
    if notation.mark(meta) not in (keyword, f"c{keyword}"):
        raise expected(_NOUNS[keyword], meta)
    left, right, *conditions, attributes = meta.args
    sides = (inner.down_sorted if keyword == "mb" else inner.down_pair)(left, right)
    condition = inner.down_condition(conditions[0]) if conditions else ()
    if keyword != "rl" and any(isinstance(each, Rewrites) for each in condition):
        raise Malformed(f"only a rule can have `=>` in its condition, but not {excerpt(meta)}")
    listed = notation.items(attributes, "attributes")
    fields = dict(_down_attribute(inner, each, keyword) for each in listed)
    statement: Statement = _CLASSES[keyword](*sides, condition, **fields)
    if not statement.nonexec and (variable := unbound_variable(statement)):
        warn(f"{excerpt(meta)} counts as `nonexec`: it uses {variable} before it has a value")
        return evolve(statement, nonexec=True)
    return statement


def _down_attribute(inner: Representation, meta: Term, keyword: str) -> tuple[str, Any]:
    notation = inner.notation
    mark = notation.mark(meta)
    if mark in _FLAGS[keyword]:
        return mark, True
    if mark in ("label", "metadata"):
        return mark, (notation.text if mark == "label" else notation.string)(meta.args[0])
    if mark == "print":
        return "prints", tuple(_printed(inner, x) for x in notation.items(meta.args[0], "qids"))
    raise expected(f"an attribute of {_NOUNS[keyword]}", meta)


def _printed(inner: Representation, meta: Term) -> str | Variable:
    string = literals.read_string(inner.notation.text(meta))
    return inner.down_variable(meta) if string is None else string
