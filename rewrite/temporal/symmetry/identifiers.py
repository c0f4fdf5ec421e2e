"""Symmetry of identifiers: the values of a start that a theory only compares for equality.

These are the scalarsets of Ip and Dill, but found by `flow.py` and not declared.

Method: each identifier gets a colour from the contexts in which it occurs, and the representative
gives out the names in the order of the colours. Identifiers that occur in one element of a multiset
refine each other's colours. The ranks of the slots beside them decide what is left.

Hypotheses: those of `flow.py` and `choices.py`. Identifiers are exchanged only within one class of
positions, and only if no sort that is used there tells them apart. Then the first file shows that a
renaming maps each instance of a statement to an instance, and the second that it commutes with
reduction. So it maps steps to steps. The start need not be symmetric: a witness gets its real names
back.
"""

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import count
from typing import NamedTuple

from rewrite.core.statements import Goal, Rule
from rewrite.core.terms.order import order_key
from rewrite.core.terms.term import Literal, Substitution, Term
from rewrite.polyhedra.unknowns import SLOT, Unknown
from rewrite.symbolic.renaming import Permutation, inverse
from rewrite.symbolic.states import SymbolicState
from rewrite.symbolic.system import SymbolicSystem
from rewrite.temporal.ltl.formulas import CONNECTIVES
from rewrite.temporal.plainness import NotAllowedError
from rewrite.temporal.symmetry.choices import ignores_order
from rewrite.temporal.symmetry.flow import Flow, Position

_Group = tuple[Position, list[Term]]

_MAX_LISTED = 6
_MAX_REMEMBERED = 1 << 15


def identifier_symmetry(
    system: SymbolicSystem, starts: Sequence[SymbolicState], sought: Goal | list[Term]
) -> "IdentifierSymmetry | None":
    """For a goal, or formulas of SYNTHESIS. None if no two values are proved exchangeable."""
    states = [each.term for each in starts]
    asked = sought if isinstance(sought, Goal) else [x for each in sought for x in _asked(each)]
    try:
        flow = Flow(system, states, asked)
    except NotAllowedError:
        return None
    sorts_at = lru_cache(None)(flow.sorts_at)
    alike: dict[tuple[Position, Hashable], set[Term]] = {}
    for leaf, position in (each for x in states for each in _leaves(flow, x, x.sort.kind)):
        if flow.is_identifier(leaf, position):
            family = leaf.op if isinstance(leaf, Literal) else leaf.op.attributes.ctor
            sorts = frozenset([each for each in sorts_at(position) if leaf.sort <= each])
            alike.setdefault((position, (family, sorts)), set()).add(leaf)
    groups = [(key[0], sorted(each, key=order_key)) for key, each in alike.items() if len(each) > 1]
    groups = [each for each in groups if ignores_order(flow, {each[0]})]
    is_allowed = groups and ignores_order(flow, {position for position, _ in groups})
    return IdentifierSymmetry(system, flow, groups) if is_allowed else None


def _asked(formula: Term) -> Iterator[Term]:
    """The terms that are reduced to read the propositions of a formula in some state."""
    signature = formula.op.signature
    if formula.op.builtin in CONNECTIVES:
        yield from (each for arg in formula.args for each in _asked(arg))
    elif formula.op.builtin not in ("synthesis.in-time", "synthesis.deadlock"):
        satisfies = signature.builtin("synthesis.satisfies")[0]
        yield satisfies(signature.variable("the state", satisfies.domain[0]), formula)


def _leaves(flow: Flow, term: Term, position: Position) -> Iterator[tuple[Term, Position]]:
    if not term.args:
        yield term, position
    for each in flow.arguments(term, position):
        yield from _leaves(flow, *each)


class _Fact(NamedTuple):
    """A term with its identifiers and slots blanked out, and the context of each of those."""

    blank: int
    points: tuple[tuple[int, int], ...] = ()
    slots: tuple[tuple[Unknown, int], ...] = ()


class IdentifierSymmetry:
    """A `Symmetry`, whose points are the identifiers."""

    def __init__(self, system: SymbolicSystem, flow: Flow, groups: Sequence[_Group]) -> None:
        self._dialect, self._flow = system.dialect, flow
        self._values = [value for _, values in groups for value in values]
        self._groups = [number for number, (_, values) in enumerate(groups) for _ in values]
        places = ((value, position) for position, values in groups for value in values)
        self._points = dict(zip(places, count()))
        self._numbers: dict[Hashable, int] = {}  # in place of addresses, which differ in each run
        self._fact = lru_cache(_MAX_REMEMBERED)(self._fact_of)
        self._facts = lru_cache(_MAX_REMEMBERED)(self._facts_in)
        listed = "; ".join(_listed(values) for _, values in groups)
        self.description = f"the identifiers {listed} can be exchanged"

    def _number(self, thing: Hashable) -> int:
        return self._numbers.setdefault(thing, len(self._numbers))

    def _fact_of(self, term: Term, position: Position) -> _Fact:
        op = term.op
        if (point := self._points.get((term, position))) is not None:
            return _Fact(-2 - self._groups[point], points=((point, 0),))
        if not term.args:
            if (slot := self._dialect.unknown(term)) and slot[1] == SLOT:
                return _Fact(self._number(slot[0]), slots=((slot, 0),))
            value = str(term.value) if isinstance(term, Literal) else ""
            return _Fact(hash((self._number(op), *value.encode())))
        parts = [self._fact(*each) for each in self._flow.arguments(term, position)]
        blanks = [each.blank for each in parts]
        blank = hash((self._number(op), *(sorted(blanks) if op.comm else blanks)))
        sides = [(0 if op.comm else n, each) for n, each in enumerate(parts)]
        return _Fact(
            blank,
            tuple([(x, hash((blank, n, inner))) for n, each in sides for x, inner in each.points]),
            tuple([(x, hash((blank, n, inner))) for n, each in sides for x, inner in each.slots]),
        )

    def _facts_in(self, term: Term, position: Position, way: int = 0) -> list[tuple[int, _Fact]]:
        """The elements of the outermost multisets, each with the way to it.

        A term with an identifier as an argument is not taken apart: it is about that identifier.
        """
        op, parts = term.op, self._flow.arguments(term, position)
        if op.comm or op.assoc:
            ways = [hash((way, 0 if op.comm else n)) for n in range(len(parts))]
            facts = [(there, self._fact(*x)) for there, x in zip(ways, parts, strict=True)]
        elif parts and not any(each in self._points for each in parts):
            inner = [
                self._facts_in(*x, hash((way, self._number(op), n))) for n, x in enumerate(parts)
            ]
            facts = [fact for each in inner for fact in each]
        else:
            facts = [(way, self._fact(term, position))]
        return [each for each in facts if each[1].points]

    def like_slots(self, skeleton: Term) -> list[list[Unknown]]:
        classes: dict[tuple[int, int], list[Unknown]] = {}
        for way, fact in self._facts(skeleton, skeleton.sort.kind):
            for slot, context in fact.slots:
                classes.setdefault((way, context), []).append(slot)
        return list(classes.values())

    def canonical(self, skeleton: Term, ranks: Mapping[Unknown, int]) -> Permutation:
        contexts: list[list[tuple[int, int]]] = [[] for _ in self._values]
        beside: list[list[tuple[int, int]]] = [[] for _ in self._values]
        facts = self._facts(skeleton, skeleton.sort.kind)
        for way, fact in facts:
            ranked = [(context, ranks[slot]) for slot, context in fact.slots if slot in ranks]
            for point, context in fact.points:
                contexts[point].append((way, context))
                beside[point] += ranked
        colours = _by_marks(self._groups, contexts)
        sizes = Counter(colours)
        links = [
            (point, hash((context, its)), other)
            for _, fact in facts
            for point, context in fact.points
            if sizes[colours[point]] > 1
            for other, its in fact.points
            if other != point
        ]
        colours = _refined(_by_marks(_refined(colours, links), beside), links)
        # Linked identifiers that tie, as in a ring, are named by starting from one of them.
        for point in dict.fromkeys([each for each, _, _ in links]):
            if colours.count(colours[point]) > 1:
                marks = [[(int(each != point), 0)] for each in range(len(colours))]
                colours = _refined(_by_marks(colours, marks), links)
        return tuple(sorted(range(len(colours)), key=colours.__getitem__))

    def permuted(self, permutation: Permutation, state: Term) -> Term:
        return self._renamed(inverse(permutation), state, state.sort.kind)

    def permuted_step(
        self, permutation: Permutation, rule: Rule | None, match: Substitution
    ) -> tuple[Rule | None, Substitution]:
        images, position = inverse(permutation), self._flow.of_variable
        return rule, {x: self._renamed(images, y, position(rule, x)) for x, y in match.items()}

    def _renamed(self, images: Permutation, term: Term, position: Position) -> Term:
        if (point := self._points.get((term, position))) is not None:
            return self._values[images[point]]
        if all(images[point] == point for point, _ in self._fact(term, position).points):
            return term
        args = self._flow.arguments(term, position)
        return term.op.make([self._renamed(images, *each) for each in args])


def _refined(colours: list[int], links: Sequence[tuple[int, int, int]]) -> list[int]:
    """Colour refinement: a class splits if its members are linked to different classes."""
    classes = 0
    while links and classes < (classes := len(set(colours))):
        around: list[list[tuple[int, int]]] = [[] for _ in colours]
        for point, label, other in links:
            around[point].append((label, colours[other]))
        colours = _by_marks(colours, around)
    return colours


def _by_marks(colours: Sequence[int], marks: Sequence[list[tuple[int, int]]]) -> list[int]:
    """The classes split by some marks. They keep their order."""
    keys = [(colour, *sorted(mark)) for colour, mark in zip(colours, marks, strict=True)]
    numbers = {key: number for number, key in enumerate(sorted(set(keys)))}
    return [numbers[key] for key in keys]


def _listed(values: Sequence[Term]) -> str:
    names = list(map(str, values))
    return ", ".join(names if len(names) <= _MAX_LISTED else [*names[:3], "...", names[-1]])
