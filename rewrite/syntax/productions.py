"""The grammar that a signature gives to terms, conditions, statements and commands."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from rewrite.core.statements import Equal, HasSort, Match, Rewrites
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.signature import Signature
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Term
from rewrite.syntax.chart import Production, Repetition, Slot, Symbols
from rewrite.syntax.fixity import IN_PREFIX_FORM, fixity_of
from rewrite.syntax.names import HOLE, as_one_token

ARROWS = ("=>1", "=>+", "=>*", "=>!", "=>#", "<=?")
CONDITION = Slot("condition")
SUCH_THAT = (["such", "that"], ["s.t."])


class Leaf(NamedTuple):
    """The category of something that belongs to a kind and is read token by token."""

    role: str  # "sort", "qualifier" as in (t).Sort, or "power" as in f^3(t)
    kind: Sort


def term_productions(
    signature: Signature, operators: Iterable[Operator], kinds: Iterable[Sort]
) -> Iterator[Production]:
    bubbles = signature.literals.get("bubble")
    for op in operators:
        if not (bubbles and op.attributes.poly and bubbles.range in op.domain):
            yield from _of_operator(op)
    for kind in kinds:
        if bubbles and kind is bubbles.range:
            continue
        enclosed: Symbols = ["(", Slot(kind), ")"]
        yield Production(kind, enclosed, _first)
        yield Production(kind, [*enclosed, Slot(Leaf("qualifier", kind))], _first)
        yield Production(kind, [Slot(Leaf("power", kind)), *enclosed], _iterated)
        for true in signature.builtin("true"):
            symbols: Symbols = [Slot(kind), "::", Slot(Leaf("sort", kind))]
            yield Production(true.range, symbols, sort_test)


def _of_operator(op: Operator) -> Iterator[Production]:
    fixity, token = fixity_of(op), as_one_token(op.name)
    if not op.arity:
        for words in {fixity.parts, (token,)}:
            yield Production(op.range, words, op, tag=op)
        return
    slots = [Slot(kind, IN_PREFIX_FORM) for kind in op.domain]
    listed = [symbol for slot in slots for symbol in (",", slot)][1:]
    for words in {(token,) if fixity.is_mixfix else fixity.parts, (token,)}:
        loop = Repetition(len(words) + 3, slots[0], len(words) + 2) if op.assoc else None
        yield Production(op.range, [*words, "(", *listed, ")"], op, loop=loop)
    if fixity.is_mixfix:
        yield _mixfix(op, fixity.parts, fixity.prec, fixity.gather)
    is_object = "object" in op.attributes.roles and op.name == "<_:_|_>"
    if is_object and all(x.range is not op.range for x in op.signature.named("<_:_| >")):
        symbols: Symbols = ["<", Slot(op.domain[0]), ":", Slot(op.domain[1]), "|", ">"]
        for union in op.signature.named("_,_"):
            if union.range is op.domain[2] and union.attributes.left_identity:
                yield Production(op.range, symbols, partial(_without_attributes, op, union))


def _mixfix(op: Operator, parts: Sequence[str], prec: int, gather: Sequence[int]) -> Production:
    """A chain such as `a : b : nil` is read in a loop, if it has only one meaning."""
    slots, loop = [Slot(*each) for each in zip(op.domain, gather, strict=True)], None
    if op.arity == 2 and parts[0] == HOLE == parts[-1]:
        nests = [slot.category is op.range and prec <= slot.prec for slot in slots]
        if op.assoc and any(nests):
            slots = [slot._replace(barred=op) for slot in slots]
            loop = Repetition(len(parts) - 1, Slot(op.range, min(gather), op), 1)
        elif nests == [False, True]:
            slots[1] = slots[1]._replace(barred=op)
            loop = Repetition(len(parts) - 1, slots[0], 1)
    remaining = iter(slots)
    symbols = [next(remaining) if part == HOLE else part for part in parts]
    return Production(op.range, symbols, op, prec, op, loop)


def phrase_productions(signature: Signature, kinds: Iterable[Sort]) -> Iterator[Production]:
    """What is made of terms. The categories are named after the keywords of statements."""
    bubbles = signature.literals.get("bubble")
    fragment = Slot("fragment")
    for kind in kinds:
        if bubbles and kind is bubbles.range:
            continue
        term, sort = Slot(kind), Slot(Leaf("sort", kind))
        yield Production("term", [term], _first)
        yield Production("fragment", [term, "=", term], Equal)
        yield Production("fragment", [term, ":=", term], Match)
        yield Production("fragment", [term, ":", sort], HasSort)
        yield Production("fragment", [term, "=>", term], Rewrites)
        yield Production("eq", [term, "=", term], together)
        yield Production("rl", [term, "=>", term], together)
        yield Production("mb", [term, ":", sort], together)
        for arrow in ARROWS:
            yield Production("goal", [term, arrow, term], partial(_goal, arrow))
    for true in (*signature.builtin("true"), *signature.builtin("smt.stock true")):
        yield Production("fragment", [Slot(true.range)], partial(Equal, right=true()))
    yield Production("condition", [fragment], together)
    yield Production("condition", [CONDITION, "/\\", fragment], _extended)
    for keyword in ("eq", "rl", "mb"):
        yield Production(f"c{keyword}", [Slot(keyword), "if", CONDITION], _extended)
    for op in signature.builtin("smt.constrained"):  # the pattern leaves out the constraint
        for arrow in ARROWS:
            symbols: Symbols = [Slot(op.range), arrow, Slot(op.domain[1])]
            yield Production("constrained goal", symbols, partial(_goal, arrow))
    for command, goal in (
        ("search", "goal"),
        ("smt-search", "goal"),
        ("smt-search", "constrained goal"),
    ):
        yield Production(command, [Slot(goal)], lambda goal: (*goal, ()))
        for words in SUCH_THAT:
            yield Production(command, [Slot(goal), *words, CONDITION], _extended)


def together(*values: Any) -> tuple[Any, ...]:
    return values


def _extended(values: tuple[Any, ...], last: Any) -> tuple[Any, ...]:
    return (*values, last)


def _goal(arrow: str, left: Term, right: Term) -> tuple[Term, str, Term]:
    return left, arrow, right


def _first(term: Term, *_: object) -> Term:
    return term


def sort_test(term: Term, sort: Sort) -> Term:
    return term.op.signature.sort_test(sort)(term)


def _iterated(power: tuple[Operator, int], term: Term) -> Term:
    op, times = power
    value = getattr(term, "value", None)
    if op.builtin == "successor" and type(value) is int and value >= 0:
        return op.signature.number(value + times)
    for _ in range(times):
        term = op(term)
    return term


def _without_attributes(op: Operator, union: Operator, name: Term, of_class: Term) -> Term:
    assert union.identity
    return op(name, of_class, union.identity)
