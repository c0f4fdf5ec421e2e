"""Polynomial interpretations over the natural numbers.

Each operator is a linear function of its arguments, and an associative one may be a product too.
The axioms must hold of these functions. A conditional is the larger of its branches.

The same code builds the polynomials twice: with unknown coefficients for the solver, and with the
numbers that it has found, which checks its answer.

Allowed are operators with `assoc`, `comm` or an identity, which is then worth 0, and the built-ins
that return only literals or truth values. An `idem` operator has no polynomial. Other built-ins and
the operators of parameters may stand only in arguments that do not count.
"""

from collections.abc import Sequence
from itertools import product
from typing import TypeAlias

from rewrite.core.evaluation import is_conditional
from rewrite.core.statements import Condition, Equation, Match
from rewrite.core.terms.leaves import LiteralFamily, NumberConstructor
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Literal, Term, Variable
from rewrite.limits import checkpoint
from rewrite.polyhedra.formulas import FALSE, TRUE, Formula, all_of, any_of, compare
from rewrite.polyhedra.linear import Linear, applied
from rewrite.proofs.arithmetic import implies
from rewrite.proofs.system import EquationalSystem
from rewrite.proofs.termination.pairs import Marked, MarkedCall, Side, Symbol
from rewrite.proofs.termination.removal import OrderSearch

Monomial: TypeAlias = tuple[Variable, ...]
Polynomial: TypeAlias = dict[Monomial, Linear]

_ZERO = Linear.of(0)
_MAX_BRANCHES = 32
_MAX_MONOMIALS = 64
_MAX_CONSTANT = 15


class NotPolynomial(Exception):
    """A term has no polynomial, or one that is too large to be of use."""


def added(*parts: Polynomial) -> Polynomial:
    monomials = dict.fromkeys(monomial for part in parts for monomial in part)
    return {each: Linear.sum(part.get(each, _ZERO) for part in parts) for each in monomials}


def _times(first: Polynomial, second: Polynomial) -> Polynomial:
    if len(first) * len(second) > _MAX_MONOMIALS:
        raise NotPolynomial
    return added(
        *[
            {tuple(sorted(left + right, key=lambda x: (x.name, x.sort.name))): applied("*", x, y)}
            for (left, x), (right, y) in product(first.items(), second.items())
        ]
    )


def _branches(side: Side) -> list[Side]:
    """The side, for each way to replace its conditionals by one of their branches."""
    if isinstance(side, MarkedCall):
        return [MarkedCall(side.op, args) for args in _argument_branches(side.args)]
    return [*_term_branches(side)]


def _term_branches(term: Term) -> list[Term]:
    if is_conditional(term.op):
        return [each for branch in term.args[1:] for each in _term_branches(branch)]
    return [term.op.make(x) for x in _argument_branches(term.args)] if term.args else [term]


def _argument_branches(args: Sequence[Term]) -> list[tuple[Term, ...]]:
    found: list[tuple[Term, ...]] = [()]
    for arg in args:
        found = [(*before, each) for each in dict.fromkeys(_term_branches(arg)) for before in found]
        if len(found) > _MAX_BRANCHES:
            raise NotPolynomial
    return found


def _gives_literal(op: Operator) -> bool:
    """Whether the built-in returns numbers or truth values, and never one of its arguments."""
    names = ("number.", "float.", "equal", "unequal", "sort test", "negate", "divide")
    return bool(op.builtins) and all(name.startswith(names) for name in op.builtins)


class Interpretation(OrderSearch):
    """With `found`, the unknowns have the values that the solver has given them there."""

    def __init__(
        self,
        system: EquationalSystem,
        *,
        is_rich: bool,
        has_minima: bool,
        found: "Interpretation | None" = None,
    ) -> None:
        """`is_rich` allows the coefficient 2, and products. `has_minima` allows `minimum`."""
        super().__init__()
        self._system, self._is_rich, self._found = system, is_rich, found
        self.arities: dict[Symbol, int] = {}
        self.usable: dict[Equation, None] = {}
        self.minima: dict[Sort, Linear] = {}
        self._has_minima = has_minima
        self._constants: dict[object, Linear] = {}
        self._polynomials: dict[Side, Polynomial] = {}
        self._scaled: dict[tuple[Formula, Linear], Linear] = {}
        self._used: set[Operator] = set()

    def choice(self, *key: object) -> Formula:
        if self._found:
            return TRUE if self._found.is_chosen(self._found.choice(*key)) else FALSE
        return super().choice(*key)

    def constant(self, key: object, most: int = _MAX_CONSTANT) -> Linear:
        if key not in self._constants:
            found = self._found
            value = Linear.of(found.value(found.constant(key, most))) if found else self.unknown()
            self.constraints += [compare(value, ">=", 0), compare(value, "<=", most)]
            self._constants[key] = value
        return self._constants[key]

    def _if(self, choice: Formula, value: Linear) -> Linear:
        if choice is TRUE or choice is FALSE or value == _ZERO:
            return value if choice is TRUE else _ZERO
        if (choice, value) not in self._scaled:
            result = self._scaled[choice, value] = self.unknown()
            self.constraints += [
                compare(result, ">=", 0),
                compare(result, "<=", value),
                implies(choice, compare(result, ">=", value)),
                any_of([choice, compare(result, "<=", 0)]),
            ]
        return self._scaled[choice, value]

    def counts(self, symbol: Symbol, place: int) -> Formula:
        if isinstance(symbol, Marked):
            return self.choice("counts", symbol, place)
        if symbol.identity or symbol.builtin == "successor":
            return TRUE
        if _gives_literal(symbol):
            return FALSE
        return self.choice("counts", symbol, 0 if symbol.assoc or symbol.comm else place)

    def apply(self, symbol: Symbol, args: Sequence[Polynomial]) -> Polynomial:
        op = None if isinstance(symbol, Marked) else symbol
        if op and op.assoc and len(args) > 2:
            return self.apply(op, [args[0], self.apply(op, args[1:])])
        if symbol not in self.arities:
            self.arities[symbol] = len(args)
            if op:
                self._declare(op)
        if op and op.builtin == "successor":
            return added(args[0], {(): self.constant("successor", 1)})
        if op and _gives_literal(op) and self._is_among_literals(op):
            return {(): self.constant("literal")}
        parts: list[Polynomial] = [] if op and op.identity else [{(): self.constant(symbol)}]
        for place, arg in enumerate(args):
            parts.append({x: self._if(self.counts(symbol, place), y) for x, y in arg.items()})
            if self._is_rich and not (op and (op.assoc or op.identity)):
                twice = self.choice("twice", symbol, 0 if op and op.comm else place)
                parts.append({x: self._if(twice, y) for x, y in parts[-1].items()})
        if self._is_rich and op and op.assoc and not self._system.is_free(op):
            # x*y + x + y is associative, but not with a constant added.
            multiplies = self.choice("multiplies", op)
            is_pure = all_of([self.counts(op, 0), compare(self.constant(op), "=", 0)])
            self.constraints.append(implies(multiplies, is_pure))
            parts.append({x: self._if(multiplies, y) for x, y in _times(*args).items()})
        return added(*parts)

    def _is_among_literals(self, op: Operator) -> bool:
        return any(op.range is each.range for each in self._system.signature.literals.values())

    def _declare(self, op: Operator) -> None:
        if op.attributes.idem or is_conditional(op):
            raise NotPolynomial
        if op.identity:
            is_zero = compare(self.of(op.identity).get((), _ZERO), "=", 0)
            self.constraints += [is_zero, self.uses(op.identity)]

    def of(self, side: Side) -> Polynomial:
        if side not in self._polynomials:
            checkpoint()
            if isinstance(side, Variable):
                value: Polynomial = {(side,): Linear.of(1), (): self.minimum(side.sort)}
            elif isinstance(side, Literal):
                self.arities[side.op] = 0
                is_natural = side.op.name == "number" and type(side.value) is int and side.value > 0
                steps = self.constant("successor", 1) * (side.value if is_natural else 0)
                value = {(): self.constant("literal") + steps}
            else:
                value = self.apply(side.op, [self.of(each) for each in side.args])
            self._polynomials[side] = value
        return self._polynomials[side]

    def minimum(self, sort: Sort) -> Linear:
        """What every term of a sort is worth at least. It lets an element outweigh `nil`."""
        if not (self._has_minima and self._system.sorting.is_declared(sort.kind)) or sort.is_kind:
            return _ZERO
        return self.minima.setdefault(sort, self.constant(sort, 1))

    def require_minima(self) -> None:
        """Each declaration of each operator must respect them."""
        if not self._has_minima:
            return
        ops = [each for each in self.arities if not isinstance(each, Marked)]
        ops += [x for x in self._system.signature.literals.values() if x not in ops]
        least: list[tuple[Sort, Linear]] = []
        for op in ops:
            for domain, result in op.profiles:
                if isinstance(op, LiteralFamily):
                    is_positive = op.name == "number" and result is op.sorts["positive"]
                    steps = self.constant("successor", 1) * is_positive
                    least.append((result, self.constant("literal") + steps))
                else:
                    least.append(
                        (result, self.apply(op, [{(): self.minimum(x)} for x in domain])[()])
                    )
        for sort, minimum in self.minima.items():
            self.constraints += [compare(x, ">=", minimum) for each, x in least if each <= sort]

    def compares(self, left: Side, right: Side, condition: Condition, *, strict: bool) -> Formula:
        """A matching condition `P := t` may be used: `P` is worth no more than `t`."""

        def holds(large: Polynomial, small: Polynomial) -> Formula:
            return all_of(
                compare(large.get(x, _ZERO), ">" if strict and not x else ">=", small.get(x, _ZERO))
                for x in dict.fromkeys([(), *small])
            )

        large, cases = self.of(left), []
        matches = [each for each in condition if isinstance(each, Match)]
        for small in map(self.of, _branches(right)):
            ways = [holds(large, small)]
            if matches:
                larger = added(large, *[self.of(each.pattern) for each in matches])
                subjects = _argument_branches([each.subject for each in matches])
                bounds = [holds(larger, added(small, *map(self.of, each))) for each in subjects]
                ways.append(all_of([*bounds, *[self.uses(each.subject) for each in matches]]))
            cases.append(any_of(ways))
        return all_of(cases)

    def uses(self, side: Side) -> Formula:
        """That nothing which can rewrite the parts that count makes them larger."""
        op = side.op
        if isinstance(side, Variable | Literal):
            return TRUE
        if not isinstance(op, Marked) and is_conditional(op):
            return all_of(map(self.uses, side.args[1:]))
        parts = [] if isinstance(op, Marked) else [self.uses_equations(op)]
        for place, arg in enumerate(side.args):
            if (counts := self.counts(op, place)) is not FALSE:
                parts.append(implies(counts, self.uses(arg)))
        return all_of(parts)

    def uses_equations(self, op: Operator) -> Formula:
        system, parts = self._system, []
        if op in system.parameters:
            return FALSE
        if system.is_computed(op) or (isinstance(op, NumberConstructor) and _gives_literal(op)):
            if not _gives_literal(op):
                return FALSE
            if self._is_among_literals(op):  # then all numbers must be worth the same
                parts.append(compare(self.constant("successor", 1), "=", 0))
            if op.range is system.signature.true.sort.kind:
                value = self.apply(op, [{}] * op.arity)[()]
                answers = [self.of(system.signature.boolean(x))[()] for x in (True, False)]
                parts += [compare(value, ">=", each) for each in answers]
        if not system.equations_for(op):
            return all_of(parts)
        is_used = self.choice("used", op)
        if op not in self._used and is_used is not FALSE:
            self._used.add(op)
            for each in system.equations_for(op):
                self.usable[each] = None
                weakly = self.compares(each.lhs, each.rhs, each.condition, strict=False)
                self.constraints.append(implies(is_used, all_of([weakly, self.uses(each.rhs)])))
        return all_of([is_used, *parts])
