"""Linear forms with exact coefficients. Whatever is not linear enters them as one more unknown."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from math import floor, lcm
from typing import Any, NamedTuple, Self

from attrs import frozen

from rewrite.polyhedra.rows import Number, Row, make_row, simplest
from rewrite.polyhedra.unknowns import (
    APPLICATION,
    BOOLEAN,
    BOUND,
    INTEGER,
    PARAMETER,
    REAL,
    Unknown,
)


@frozen(cache_hash=True)
class Linear:
    """A sum of multiples of unknowns, and a constant."""

    terms: tuple[tuple[Unknown, Number], ...]
    constant: Number = 0

    @staticmethod
    def real(name: str) -> "Linear":
        return Linear.of(REAL + PARAMETER + name)

    @staticmethod
    def integer(name: str) -> "Linear":
        return Linear.of(INTEGER + PARAMETER + name)

    @staticmethod
    def of(value: "Linear | Number | Unknown") -> "Linear":
        if isinstance(value, Linear):
            return value
        return Linear(((value, 1),)) if isinstance(value, str) else Linear((), simplest(value))

    @staticmethod
    def sum(parts: Iterable["Linear"]) -> "Linear":
        sums: dict[Unknown, Number] = {}
        constant: Number = 0
        for part in parts:
            constant += part.constant
            for unknown, coefficient in part.terms:
                sums[unknown] = sums.get(unknown, 0) + coefficient
        return _form(sums, constant)

    def __add__(self, other: "Linear | Number") -> "Linear":
        return Linear.sum((self, Linear.of(other)))

    def __sub__(self, other: "Linear | Number") -> "Linear":
        return self + other * -1

    def __rsub__(self, other: Number) -> "Linear":
        return -self + other

    def __neg__(self) -> "Linear":
        return self * -1

    def __mul__(self, factor: Number) -> "Linear":
        terms = [(unknown, simplest(coefficient * factor)) for unknown, coefficient in self.terms]
        return Linear(tuple(terms) if factor else (), simplest(self.constant * factor))

    __radd__ = __add__
    __rmul__ = __mul__

    @property
    def is_integral(self) -> bool:
        """Whether all its values are plainly whole numbers."""
        return type(self.constant) is int and all(
            unknown[0] == INTEGER and type(coefficient) is int
            for unknown, coefficient in self.terms
        )

    def row(self, *, strict: bool = False) -> Row:
        """The row `self >= 0`, or `self > 0` if it is strict."""
        weights = [coefficient for _, coefficient in self.terms]
        if (1 in weights or -1 in weights) and Fraction not in map(type, weights):
            return Row(self.terms, self.constant, strict)  # type: ignore[arg-type]
        scale = lcm(*[coefficient.denominator for coefficient in weights])
        whole = {unknown: int(coefficient * scale) for unknown, coefficient in self.terms}
        return make_row(whole, self.constant * scale, strict)

    def solved_for(self, unknown: Unknown) -> "Linear":
        """The value of one unknown that makes it zero."""
        return self * Fraction(-1, dict(self.terms)[unknown]) + Linear.of(unknown)

    def substituted(self, values: Mapping[Unknown, "Linear"]) -> "Linear":
        sums: dict[Unknown, Number] = {}
        constant, is_changed = self.constant, False
        for unknown, coefficient in self.terms:
            if isinstance(unknown, Application) and not unknown.unknowns.isdisjoint(values):
                value: Linear | None = unknown.substituted(values)
            else:
                value = values.get(unknown)
            if value is None:
                sums[unknown] = sums.get(unknown, 0) + coefficient
                continue
            if len(self.terms) == 1 and coefficient == 1 and not constant:
                return value
            constant, is_changed = constant + coefficient * value.constant, True
            for each, weight in value.terms:
                sums[each] = sums.get(each, 0) + coefficient * weight
        return _form(sums, constant) if is_changed else self


def _form(sums: dict[Unknown, Number], constant: Number) -> Linear:
    terms = [(x, n if type(n) is int else simplest(n)) for x, n in sums.items() if n]
    return Linear(tuple(sorted(terms)), simplest(constant))


def form_of(row: Row) -> Linear:
    return Linear(row.terms, row.constant)


def substituted(row: Row, values: Mapping[Unknown, Linear]) -> Row:
    form = form_of(row)
    result = form.substituted(values)
    return row if result is form else result.row(strict=row.strict)


def mapped(form: Linear | Row, image: Callable[[Unknown], Linear]) -> Linear:
    """The form with the image of each unknown in its place. An application counts as one."""
    summands = [image(unknown) * weight for unknown, weight in form.terms]
    return Linear.sum([*summands, Linear.of(form.constant)])


def unknowns_in(*forms: Linear | Row) -> set[Unknown]:
    """The unknowns that the forms depend on, those inside applications included."""
    found: set[Unknown] = set()
    for form in forms:
        for unknown, _ in form.terms:
            if isinstance(unknown, Application):
                found |= unknown.unknowns
            else:
                found.add(unknown)
    return found


class Application(str):
    """An unknown that stands for `*`, `/`, `div`, `mod` or `floor` on linear forms.

    Linear reasoning treats it as free. That never proves too much, and Z3 is told what it means.
    Remainders are never negative, as in SMT-LIB. Division by zero gives zero, to keep it total.
    """

    operator: str
    operands: tuple[Linear, ...]
    unknowns: frozenset[Unknown]

    def __new__(cls, operator: str, operands: tuple[Linear, ...]) -> Self:
        is_whole = operator != "/" and (operator != "*" or all(x.is_integral for x in operands))
        return cls._named(INTEGER if is_whole else REAL, operator, operands)

    @classmethod
    def _named(cls, kind: str, operator: str, operands: tuple[Linear, ...], *details: str) -> Self:
        """Its name says all that it depends on, so equal applications are equal strings."""
        key = " ".join([operator, *details, *map(_key, operands)])
        self = str.__new__(cls, f"{kind}{APPLICATION}{key})")
        self.operator, self.operands = operator, operands
        self.unknowns = frozenset(unknowns_in(*operands))
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return Application, (self.operator, self.operands)

    def substituted(self, values: Mapping[Unknown, Linear]) -> Linear:
        return applied(self.operator, *[each.substituted(values) for each in self.operands])


class Function(NamedTuple):
    """An uninterpreted function, with the type of each argument and of its value."""

    name: str
    domain: tuple[str, ...]
    range: str

    @property
    def symbol(self) -> Unknown:
        """It is named as a parameter is."""
        return self.range + PARAMETER + self.name


class FunctionCall(Application):
    """The value of an uninterpreted function. An argument that is a truth value is 1 or 0."""

    function: Function

    def __new__(cls, function: Function, operands: tuple[Linear, ...]) -> Self:
        name = f"{len(function.name)} {function.name} {''.join(function.domain)}"
        self = cls._named(function.range, "call", operands, name)
        self.function = function
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return FunctionCall, (self.function, self.operands)

    def substituted(self, values: Mapping[Unknown, Linear]) -> Linear:
        operands = tuple([each.substituted(values) for each in self.operands])
        return Linear.of(FunctionCall(self.function, operands))


class Relation:
    """The relation `for some bound unknowns: rows` between the other unknowns of the rows."""

    def __init__(self, hidden: Iterable[Unknown], rows: Sequence[Row]) -> None:
        from hashlib import blake2b  # few programs need it, and it is slow to load

        inner = [each.relation for each in applications_in(*rows) if isinstance(each, Exists)]
        # The height of the quantifiers nested in it keeps their names apart.
        self.height: int = 1 + max([each.height for each in inner], default=0)
        self.free = sorted(unknowns_in(*rows).difference(hidden))  # in the rows given
        self.bound = self._names("k", sorted(hidden))
        self.formals = self._names("v", self.free)
        names = zip((*sorted(hidden), *self.free), (*self.bound, *self.formals), strict=True)
        renaming = {old: Linear.of(new) for old, new in names}
        self.rows = tuple(sorted([substituted(row, renaming) for row in rows]))
        self.functions = functions_in(*rows)
        text = " ".join([*self.bound, *[_key(row) + ">" * row.strict for row in self.rows]])
        self.digest = blake2b(text.encode(errors="surrogatepass"), digest_size=20).hexdigest()

    def _names(self, letter: str, unknowns: Sequence[Unknown]) -> tuple[Unknown, ...]:
        return tuple([f"{x[0]}{BOUND}{letter}{self.height}.{n}" for n, x in enumerate(unknowns)])


class Exists(Application):
    """A Boolean unknown: whether some values of the bound unknowns satisfy the rows.

    It is a relation applied to operands, so that substitution need not go inside.
    """

    relation: Relation

    def __new__(cls, hidden: Iterable[Unknown], rows: Iterable[Row]) -> "Exists":
        relation = Relation(set(hidden), list(rows))
        return cls.of(relation, tuple(map(Linear.of, relation.free)))

    @staticmethod
    def of(relation: Relation, operands: tuple[Linear, ...]) -> "Exists":
        self = Exists._named(BOOLEAN, "exists", operands, relation.digest)
        self.relation = relation
        return self

    @property
    def bound(self) -> tuple[Unknown, ...]:
        return self.relation.bound

    @property
    def rows(self) -> tuple[Row, ...]:
        values = dict(zip(self.relation.formals, self.operands, strict=True))
        return tuple(sorted([substituted(row, values) for row in self.relation.rows]))

    def __reduce__(self) -> tuple[Any, ...]:
        return Exists.of, (self.relation, self.operands)

    def substituted(self, values: Mapping[Unknown, Linear]) -> Linear:
        operands = tuple([each.substituted(values) for each in self.operands])
        return Linear.of(Exists.of(self.relation, operands))


def applications_in(*forms: Linear | Row) -> list[Application]:
    """The applications in the forms at any depth, except those under a quantifier."""
    found: dict[Application, None] = {}
    pending = list(forms)
    while pending:
        for unknown, _ in pending.pop().terms:
            if isinstance(unknown, Application) and unknown not in found:
                found[unknown] = None
                pending += unknown.operands
    return list(found)


def functions_in(*forms: Linear | Row) -> set[Function]:
    found: set[Function] = set()
    for each in applications_in(*forms):
        if isinstance(each, FunctionCall):
            found.add(each.function)
        elif isinstance(each, Exists):
            found |= each.relation.functions
    return found


def _key(form: Linear | Row) -> str:
    # The lengths keep apart names that hold any characters.
    terms = [f"{coefficient} {len(unknown)} {unknown}" for unknown, coefficient in form.terms]
    return f"[{' '.join(terms)} {form.constant}]"


def applied(operator: str, *operands: Linear) -> Linear:
    """The value of an operator of `Application`, which is linear where it can be."""
    left, right = operands[0], operands[-1]
    if operator == "floor":
        if left.is_integral or not left.terms:
            return Linear(left.terms, floor(left.constant))
        # floor(x + n) is floor(x) + n. Outside the floor, n can be eliminated without a quantifier.
        if whole := tuple([each for each in left.terms if Linear((each,)).is_integral]):
            return applied("floor", left - Linear(whole)) + Linear(whole)
    elif operator == "*":
        if not (left.terms and right.terms):
            return left * right.constant if left.terms else right * left.constant
        operands = tuple(sorted(operands, key=_key))
    elif not right.terms:
        if not right.constant:
            return right
        if operator == "/":
            return left * Fraction(1, right.constant)
        if not left.terms:
            remainder = Linear.of(left.constant % max(right.constant, -right.constant))
            return remainder if operator == "mod" else applied("/", left - remainder, right)
    return Linear.of(Application(operator, operands))
