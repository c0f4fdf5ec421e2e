"""The syntax of strategies: expressions, as trees, and the definitions that name them.

A strategy takes a term to a set of terms, its results.
"""

from collections.abc import Iterable, Iterator
from enum import Enum

from attrs import astuple, frozen

from rewrite.core.statements import Condition, terms_of
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Term, Variable
from rewrite.errors import Location


@frozen
class Strategy:
    """In Python, `a >> b` is `a ; b`, `a | b` is itself, and `~a` is `not(a)`."""

    def __rshift__(self, other: "Strategy") -> "Strategy":
        return Sequence(_members(Sequence, self, other))

    def __or__(self, other: "Strategy") -> "Strategy":
        return Union(_members(Union, self, other))

    def __invert__(self) -> "Strategy":
        return Negation(self)

    def star(self) -> "Strategy":
        """`a *`: any number of times."""
        return Star(self)

    def plus(self) -> "Strategy":
        """`a +`: at least once."""
        return Plus(self)

    def normalize(self) -> "Strategy":
        """`a !`: until it has no result."""
        return Normalize(self)

    def or_else(self, other: "Strategy") -> "Strategy":
        """`a or-else b`: the results of `a`, or if it has none those of `b`."""
        return OrElse(self, other)

    def branch(self, then: "Strategy", otherwise: "Strategy") -> "Strategy":
        """`a ? b : c`: `a ; b`, or if `a` has no result `c`."""
        return Conditional(self, then, otherwise)

    def test(self) -> "Strategy":
        """`test(a)`: the term itself, if `a` has a result."""
        return Test(self)

    def one(self) -> "Strategy":
        """`one(a)`: the first result that is found."""
        return One(self)


@frozen
class Idle(Strategy):
    pass


@frozen
class Fail(Strategy):
    pass


@frozen
class Apply(Strategy):
    """One step with a rule that has the label. Without a label it is `all`."""

    label: str | None = None
    assignments: tuple[tuple[str, Term], ...] = ()  # by the names of the rule's variables
    premises: tuple[Strategy, ...] = ()  # one for each rewrite in the rule's condition
    top: bool = False


class Reach(Enum):
    """What a pattern must match. The values are the prefixes of the keywords."""

    WHOLE = ""
    EXTENSION = "x"  # or some elements of an associative operator at the top
    ANYWHERE = "a"


@frozen
class Matches(Strategy):
    pattern: Term
    condition: Condition = ()
    reach: Reach = Reach.WHOLE


@frozen
class MatchRewrite(Strategy):
    """Rewrites the subterms that some variables of the pattern match, each in its own way."""

    pattern: Term
    parts: tuple[tuple[Variable, Strategy], ...]
    condition: Condition = ()
    reach: Reach = Reach.WHOLE


@frozen
class Call(Strategy):
    name: str
    arguments: tuple[Term, ...] = ()


@frozen
class Sequence(Strategy):
    members: tuple[Strategy, ...]


@frozen
class Union(Strategy):
    members: tuple[Strategy, ...]


@frozen
class Conditional(Strategy):
    condition: Strategy
    then: Strategy
    otherwise: Strategy


@frozen
class OrElse(Strategy):
    condition: Strategy
    otherwise: Strategy


@frozen
class Unary(Strategy):
    body: Strategy


class Star(Unary):
    __slots__ = ()


class Plus(Unary):
    __slots__ = ()


class Normalize(Unary):
    __slots__ = ()


class Negation(Unary):
    __slots__ = ()


class Try(Unary):
    __slots__ = ()


class Test(Unary):
    __slots__ = ()


class One(Unary):
    __slots__ = ()


@frozen
class StrategyDeclaration:
    """`strat name : domain @ subject`"""

    name: str
    domain: tuple[Sort, ...]
    subject: Sort
    location: Location | None = None


@frozen(eq=False)
class Definition:
    """`sd name(arguments) := body`. A call runs every definition that matches it."""

    name: str
    arguments: tuple[Term, ...]
    body: Strategy
    condition: Condition = ()
    location: Location | None = None


@frozen
class Strategies:
    """The named strategies of a module."""

    declarations: tuple[StrategyDeclaration, ...] = ()
    definitions: tuple[Definition, ...] = ()

    def called(self, name: str, arguments: Iterable[Term]) -> Iterator[Definition]:
        """The definitions of the strategy of that name that takes arguments of these kinds."""
        kinds = [each.op.range for each in arguments]
        for definition in self.definitions:
            if definition.name == name and kinds == [a.op.range for a in definition.arguments]:
                yield definition

    def reachable(self, strategy: Strategy) -> Iterator[Strategy]:
        """The parts of a strategy, and of the definitions that it may call."""
        pending: list[object] = [strategy]
        called = set()
        while pending:
            part = pending.pop()
            if isinstance(part, tuple):
                pending += part
            elif isinstance(part, Strategy):
                yield part
                pending += astuple(part, recurse=False)
            if isinstance(part, Call) and part.name not in called:
                called.add(part.name)
                pending += [each.body for each in self.definitions if each.name == part.name]

    def terms(self, strategy: Strategy) -> Iterator[Term]:
        """The patterns, values and conditions that are written in those parts and definitions."""
        for part in self.reachable(strategy):
            if isinstance(part, Matches | MatchRewrite):
                yield from (part.pattern, *terms_of(part.condition))
            elif isinstance(part, Apply):
                yield from (value for _, value in part.assignments)
            elif isinstance(part, Call):
                yield from part.arguments
                for each in self.called(part.name, part.arguments):
                    yield from (*each.arguments, *terms_of(each.condition))


def _members(form: type[Sequence | Union], *operands: Strategy) -> tuple[Strategy, ...]:
    """Flattening keeps a long chain, such as a recorded run, from becoming a deep tree."""
    members: list[Strategy] = []
    for operand in operands:
        if not isinstance(operand, Strategy):
            raise TypeError(f"{operand!r} is not a strategy")
        members += operand.members if isinstance(operand, form) else (operand,)
    return tuple(members)
