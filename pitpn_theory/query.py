"""A query as plain data: a path quantifier over a temporal formula on state predicates."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Literal, TypeAlias

from attrs import field, frozen

from pitpn_theory.expressions import parameters_in
from pitpn_theory.net import ANY_TIME, Interval
from rewrite.symbolic import Linear

Weights: TypeAlias = tuple[tuple[str, int | Fraction], ...]


@frozen
class Comparison:
    """`tokens + clocks + rest RELATION 0`, where the first two are weighted sums."""

    tokens: Weights  # by place, or by the cell of a variable
    clocks: Weights  # by transition; the clock of a disabled one is 0
    rest: Linear  # parameters and a constant
    relation: str  # one of < <= = != >= >, as `rewrite.symbolic.compare` takes them


@frozen
class Bounded:
    """No place holds more than so many tokens."""

    limit: Linear


@frozen
class Deadlock:
    """No transition is enabled. One whose clock stands still is enabled."""


@frozen
class _Unary:
    operand: "Property"


@frozen
class _Junction:
    operands: tuple["Property", ...]


@frozen
class _Timed:
    operand: "Property"
    interval: Interval = ANY_TIME


@frozen
class _TimedPair:
    left: "Property"
    right: "Property"
    interval: Interval = ANY_TIME


class Not(_Unary): ...


class Next(_Unary): ...


class And(_Junction):
    """With no operands it is true."""


class Or(_Junction):
    """With no operands it is false."""


class Eventually(_Timed): ...


class Always(_Timed): ...


class Until(_TimedPair): ...


class Release(_TimedPair):
    """The right holds up to and including the first moment of the left. It has no interval."""


class LeadsTo(_TimedPair):
    """Whenever the left holds, the right holds after a delay in the interval."""


Atom: TypeAlias = Comparison | Bounded | Deadlock
Temporal: TypeAlias = Next | Eventually | Always | Until | Release | LeadsTo
Property: TypeAlias = Atom | Not | And | Or | Temporal


@frozen
class Query:
    """That some run (E) or every run (A) has a property.

    In Roméo's forms the property is one `Eventually`, `Always`, `Until` or (under A) `LeadsTo`,
    with no temporal operator below it. In LTL operators nest, and there is no `LeadsTo`.
    """

    quantifier: Literal["E", "A"]
    formula: Property
    is_ltl: bool = False
    text: str = field(default="", eq=False)
    notes: tuple[str, ...] = field(default=(), eq=False)  # on how the text was read
    # Only some runs count: those that are fair to these transitions, and in which time diverges.
    weakly_fair: tuple[str, ...] = ()
    strongly_fair: tuple[str, ...] = ()
    is_non_zeno: bool = False

    @property
    def has_assumptions(self) -> bool:
        return bool(self.weakly_fair or self.strongly_fair or self.is_non_zeno)

    @property
    def goal(self) -> "Property | None":
        """If it is an untimed EF or AG: the state predicate that it can or cannot reach."""
        formula, is_universal = self.formula, self.quantifier == "A"
        if not isinstance(formula, Always if is_universal else Eventually):
            return None
        if formula.interval != ANY_TIME or not is_state_predicate(formula.operand):
            return None
        return Not(formula.operand) if is_universal else formula.operand

    @property
    def parameters(self) -> dict[str, Linear]:
        """The parameters that it mentions: the net's, and its own."""
        forms: list[Linear] = []
        for part in parts(self.formula):
            match part:
                case Comparison(rest=form) | Bounded(form):
                    forms.append(form)
                case Eventually() | Always() | Until() | LeadsTo():
                    forms += part.interval.ends
        return parameters_in(*forms)


def operands(formula: Property) -> tuple[Property, ...]:
    match formula:
        case And() | Or():
            return formula.operands
        case Not() | Next() | Eventually() | Always():
            return (formula.operand,)
        case Until() | Release() | LeadsTo():
            return formula.left, formula.right
    return ()


def parts(formula: Property) -> Iterator[Property]:
    """The formula and all that is below it."""
    yield formula
    for operand in operands(formula):
        yield from parts(operand)


def is_state_predicate(formula: Property) -> bool:
    return not any(isinstance(part, Temporal) for part in parts(formula))


def is_about_markings(formula: Property) -> bool:
    """Whether it is a state predicate that reads no clock."""
    comparisons = (part for part in parts(formula) if isinstance(part, Comparison))
    return is_state_predicate(formula) and not any(each.clocks for each in comparisons)
