"""Shapes: terms with their numbers and truth values blanked out.

`c(3, #1)` and `c(#1, 0)` both have the shape `c(_, _)`. Two states can share an instance only if
they have the same shape, and then it is enough to compare the values, position by position.

Every position that could hold an SMT value is blanked, also where it holds a constant. Shapes are
interned and kept for each subterm, since most of a large state never changes. The arguments of a
commutative operator are ordered by shape. Those of one shape are *like elements*, and only among
them does the order of the values depend on what they are.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import count, groupby, permutations, repeat
from typing import NamedTuple

from rewrite.core.terms.operators import Operator
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Term
from rewrite.symbolic.blame import MisplacedUnknown
from rewrite.symbolic.dialect import Dialect, holds_unevaluated
from rewrite.symbolic.laziness import Laziness

_MAX_REMEMBERED = 1 << 17


class Alike(NamedTuple):
    """Neighbours of one shape under a commutative operator. Their values can change places."""

    start: int
    width: int  # how many values each has
    members: int


class Shape:
    __slots__ = ("alike", "number", "width")

    def __init__(self, number: int, width: int, alike: tuple[Alike, ...] = ()) -> None:
        self.number, self.width, self.alike = number, width, alike

    def orders(self) -> Iterator[list[int]]:
        """The orders of the values that give the same term, the present one first."""
        # One iterator for each group, advanced like the wheels of a counter.
        wheels = [iter([list(range(self.width))])]
        while wheels:
            if (order := next(wheels[-1], None)) is None:
                wheels.pop()
            elif len(wheels) > len(self.alike):
                yield order
            else:
                wheels.append(_rearranged(order, self.alike[len(wheels) - 1]))

    def classes(self) -> list[int]:
        """For each position, the first that it can change places with."""
        first = list(range(self.width))
        for start, width, members in self.alike:
            first[start : start + width * members] = first[start : start + width] * members
        return first


def _rearranged(order: list[int], group: Alike) -> Iterator[list[int]]:
    end = group.start + group.width * group.members
    blocks = [order[at : at + group.width] for at in range(group.start, end, group.width)]
    for arranged in permutations(blocks):
        yield [*order[: group.start], *[each for block in arranged for each in block], *order[end:]]


_BLANK = Shape(0, 1)


class Decomposition:
    """A term with its shape. It `is_open` if one of its values is not a constant."""

    __slots__ = ("_values", "is_open", "parts", "shape", "term")

    def __init__(
        self, term: Term, shape: Shape, is_open: bool, parts: Sequence["Decomposition"] = ()
    ) -> None:
        self.term, self.shape, self.is_open, self.parts = term, shape, is_open, parts
        self._values: tuple[Term, ...] | None = (term,) if shape is _BLANK else None

    @property
    def values(self) -> tuple[Term, ...]:
        """What fills the blanks of the shape, from left to right."""
        if self._values is None:
            found: list[Term] = []
            pending = [self]
            while pending:
                part = pending.pop()
                if part._values is not None:
                    found += part._values
                elif part.shape.width:
                    pending += reversed(part.parts)
            self._values = tuple(found)
        return self._values


class Decomposer:
    def __init__(self, dialect: Dialect) -> None:
        self._dialect, self.laziness = dialect, Laziness(dialect)
        self._shapes: dict[object, Shape] = {}
        self._numbers = count(1)
        self._known: dict[Term, Decomposition] = {}
        self._widest = lru_cache(None)(self._widest_sorts)

    def of(self, term: Term) -> Decomposition:
        found = self._known.get(term)
        if found is None:
            found = (self._dialect.is_value(term) and self._value(term)) or self._datum(term)
            if len(self._known) > _MAX_REMEMBERED:
                self._known.clear()
            self._known[term] = found
        return found

    def _value(self, term: Term) -> Decomposition | None:
        """None for an expression that is stuck without unknowns, such as 1 / 0: that is data."""
        dialect = self._dialect
        is_open = not dialect.is_constant(term)
        is_stuck = is_open and term.op in dialect.roles and not dialect.is_stock
        is_value = not is_stuck or dialect.is_symbolic(term)
        if is_value and is_open and dialect.has_call(term) and dialect.is_symbolic(term):
            self.laziness.doubt("an expression with an unknown holds a call that is not reduced")
        return Decomposition(term, _BLANK, is_open) if is_value else None

    def _widest_sorts(self, op: Operator, arity: int) -> list[Sort | None]:
        return [self._dialect.widest(op, position) for position in range(arity)]

    def _datum(self, term: Term) -> Decomposition:
        op, args, known, parts, is_open = term.op, term.args, self._known, [], False
        sorts = repeat(self._dialect.widest(op, 0)) if op.assoc else self._widest(op, len(args))
        for arg, widest in zip(args, sorts, strict=False):
            part = known.get(arg) or self.of(arg)
            if part.shape is _BLANK and (part.is_open or not widest):
                fits = widest and arg.sort <= widest
                if part.is_open and not fits and self._dialect.is_symbolic(arg):
                    raise MisplacedUnknown(term, arg)
                part = part if widest else self._datum(arg)
            parts.append(part)
            is_open |= part.is_open
        if is_open and op in self.laziness.operators:
            for at, part in enumerate(parts):
                if holds_unevaluated(op, at):
                    self.laziness.note_values(part.values)
        if op.comm:
            parts.sort(key=lambda part: part.shape.number)
        key = (op, *[part.shape for part in parts]) if parts else term
        shape = self._shapes.get(key) or self._shapes.setdefault(key, self._shape(op.comm, parts))
        return Decomposition(term, shape, is_open, parts)

    def _shape(self, is_commutative: bool, parts: list[Decomposition]) -> Shape:
        if not (is_commutative or [part for part in parts if part.shape.alike]):
            return Shape(next(self._numbers), sum([part.shape.width for part in parts]))
        width, alike = 0, []
        for shape, run in groupby([part.shape for part in parts]):
            start, members = width, 0
            for _ in run:
                alike += [group._replace(start=width + group.start) for group in shape.alike]
                width, members = width + shape.width, members + 1
            if is_commutative and members > 1 and shape.width:
                alike.append(Alike(start, shape.width, members))
        return Shape(next(self._numbers), width, tuple(alike))
