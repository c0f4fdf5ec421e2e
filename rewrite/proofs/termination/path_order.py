"""The lexicographic path order, with argument filters.

The solver chooses the precedence, the direction in which each operator compares its arguments, and
the filter. `PathOrder` is the textbook definition, and checks that choice.

What the library computes, and what has axioms, counts as a variable: it only equals itself.
So it is allowed in a right side only if it is filtered away, or stands in the left side too. An
equation that can rewrite an argument that counts must have neither on top.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from attrs import frozen

from rewrite.core.statements import Equation
from rewrite.core.terms.leaves import NumberConstructor, NumberFamily
from rewrite.core.terms.term import Literal, Term, Variable
from rewrite.limits import checkpoint
from rewrite.polyhedra.formulas import FALSE, TRUE, Formula, all_of, any_of, compare, negation
from rewrite.polyhedra.linear import Linear
from rewrite.proofs.arithmetic import implies
from rewrite.proofs.system import EquationalSystem, has_axioms
from rewrite.proofs.termination.pairs import DependencyPair, Marked, MarkedCall, Side, Symbol
from rewrite.proofs.termination.removal import OrderSearch, Removal

_MAX_NUMERAL = 20  # that is read as successors of zero


class PlainCall(NamedTuple):
    symbol: Symbol
    args: tuple["PlainTerm", ...]


PlainTerm: TypeAlias = PlainCall | Term


def _plain(system: EquationalSystem, side: Side) -> PlainTerm:
    op = side.op
    if isinstance(side, Literal):
        if not isinstance(op, NumberFamily) or side.value not in range(_MAX_NUMERAL + 1):
            return side
        numeral = PlainCall(op, ())
        for _ in range(side.value):
            numeral = PlainCall(op.constructors["successor"], (numeral,))
        return numeral
    if not isinstance(side, MarkedCall):
        is_folded = isinstance(op, NumberConstructor) and op.role != "successor"
        is_library = system.is_computed(side.op) or system.is_trusted(side.op)
        if isinstance(side, Variable) or has_axioms(side.op) or is_library or is_folded:
            return side
    return PlainCall(op, tuple(_plain(system, each) for each in side.args))


def _equations(system: EquationalSystem, symbol: Symbol) -> list[Equation]:
    return [] if isinstance(symbol, Marked) else system.equations_for(symbol)


@frozen
class PathOrder:
    ranks: dict[Symbol, int]
    places: dict[Symbol, list[int]]  # the arguments that count, in the order of comparison
    collapsed: set[Symbol]  # these stand for their one argument that counts

    def filtered(self, term: PlainTerm) -> PlainTerm:
        if not isinstance(term, PlainCall):
            return term
        args = tuple(self.filtered(term.args[place]) for place in self.places[term.symbol])
        return args[0] if term.symbol in self.collapsed else PlainCall(term.symbol, args)

    def is_greater(self, large: PlainTerm, small: PlainTerm) -> bool:
        checkpoint()
        if not isinstance(large, PlainCall):
            return False
        if any(arg == small or self.is_greater(arg, small) for arg in large.args):
            return True
        if not isinstance(small, PlainCall):
            return False
        if large.symbol == small.symbol:
            differing = [(x, y) for x, y in zip(large.args, small.args, strict=True) if x != y]
            is_ahead = bool(differing) and self.is_greater(*differing[0])
        else:
            is_ahead = self.ranks[large.symbol] > self.ranks[small.symbol]
        return is_ahead and all(self.is_greater(large, arg) for arg in small.args)

    def compares(self, large: PlainTerm, small: PlainTerm, *, strict: bool) -> bool:
        large, small = self.filtered(large), self.filtered(small)
        return (not strict and large == small) or self.is_greater(large, small)

    def symbols(self, term: PlainTerm) -> Iterator[Symbol]:
        """Those that the filter comes past."""
        if isinstance(term, PlainCall):
            yield term.symbol
            for place in self.places[term.symbol]:
                yield from self.symbols(term.args[place])


class _Encoding(OrderSearch):
    def __init__(self, system: EquationalSystem, *, filters: bool) -> None:
        super().__init__()
        self._system, self._filters = system, filters
        self._ranks: dict[Symbol, Linear] = {}
        self.arities: dict[Symbol, int] = {}
        self._known: dict[tuple[PlainTerm, PlainTerm, bool], Formula] = {}
        self._used: set[Symbol] = set()

    def plain(self, side: Side) -> PlainTerm:
        pending = [whole := _plain(self._system, side)]
        for term in (each for each in pending if isinstance(each, PlainCall)):
            pending += term.args
            if term.symbol not in self._ranks:
                self._declare(term.symbol, len(term.args))
        return whole

    def _declare(self, symbol: Symbol, arity: int) -> None:
        self._ranks[symbol], self.arities[symbol] = self.unknown(), arity
        places = [self._counts(symbol, place) for place in range(arity)]
        only = [all_of([x, *[negation(y) for y in places if y is not x]]) for x in places]
        self.constraints.append(implies(self._collapses(symbol), any_of(only)))

    def _counts(self, symbol: Symbol, place: int) -> Formula:
        return self.choice("counts", symbol, place) if self._filters else TRUE

    def _collapses(self, symbol: Symbol) -> Formula:
        return self.choice("collapses", symbol) if self._filters else FALSE

    def compares(self, large: PlainTerm, small: PlainTerm, strict: bool) -> Formula:
        if large == small:
            return FALSE if strict else TRUE
        if (key := (large, small, strict)) not in self._known:
            checkpoint()
            self._known[key] = any_of(self._ways(large, small, strict))
        return self._known[key]

    def _ways(self, large: PlainTerm, small: PlainTerm, strict: bool) -> Iterator[Formula]:
        if isinstance(small, PlainCall) and self._filters:
            for place, arg in enumerate(small.args):
                is_it = [self._collapses(small.symbol), self._counts(small.symbol, place)]
                yield all_of([*is_it, self.compares(large, arg, strict)])
        if not isinstance(large, PlainCall):
            return
        stays = negation(self._collapses(large.symbol))
        for place, arg in enumerate(large.args):
            weakly = all_of([stays if strict else TRUE, self.compares(arg, small, False)])
            through = any_of([weakly, self.compares(arg, small, strict)])
            yield all_of([self._counts(large.symbol, place), through])
        if isinstance(small, PlainCall):
            above = [
                implies(self._counts(small.symbol, place), self.compares(large, arg, True))
                for place, arg in enumerate(small.args)
            ]
            ahead = self._is_ahead(large, small, strict)
            yield all_of([stays, negation(self._collapses(small.symbol)), ahead, *above])

    def _is_ahead(self, large: PlainCall, small: PlainCall, strict: bool) -> Formula:
        symbol = large.symbol
        if symbol != small.symbol:
            return compare(self._ranks[symbol], ">", self._ranks[small.symbol])

        def lexicographic(places: Sequence[int]) -> Formula:
            rest: Formula = FALSE if strict else TRUE
            for place in reversed(places):
                counts, sides = self._counts(symbol, place), (large.args[place], small.args[place])
                keeps = all_of([implies(counts, self.compares(*sides, False)), rest])
                rest = any_of([all_of([counts, self.compares(*sides, True)]), keeps])
            return rest

        places, backwards = range(len(large.args)), self.choice("backwards", symbol)
        if len(places) < 2:
            return lexicographic(places)
        forth, back = lexicographic(places), lexicographic(places[::-1])
        return all_of([implies(backwards, back), any_of([backwards, forth])])

    def uses(self, term: PlainTerm) -> Formula:
        """That no equation which can rewrite the parts that count makes them larger."""
        if not isinstance(term, PlainCall):
            return TRUE
        symbol, equations = term.symbol, _equations(self._system, term.symbol)
        is_used = self.choice("used", symbol) if equations else TRUE
        if symbol not in self._used:
            self._used.add(symbol)
            for equation in equations:
                lhs, rhs = self.plain(equation.lhs), self.plain(equation.rhs)
                weakly = all_of([self.compares(lhs, rhs, False), self.uses(rhs)])
                is_plain = isinstance(lhs, PlainCall)
                self.constraints.append(implies(is_used, weakly if is_plain else FALSE))
        inner = [implies(self._counts(symbol, i), self.uses(x)) for i, x in enumerate(term.args)]
        return all_of([is_used, *inner])

    def order(self) -> PathOrder:
        places = {}
        for symbol, arity in self.arities.items():
            kept = [i for i in range(arity) if self.is_chosen(self._counts(symbol, i))]
            places[symbol] = (
                kept[::-1] if self.is_chosen(self.choice("backwards", symbol)) else kept
            )
        ranks = {symbol: self.value(rank) for symbol, rank in self._ranks.items()}
        collapsed = {x for x in ranks if places[x] and self.is_chosen(self._collapses(x))}
        return PathOrder(ranks, places, collapsed)


def by_path_order(system: EquationalSystem, pairs: Sequence[DependencyPair]) -> Removal | None:
    are_equations = pairs[0].is_whole_equation
    encoding = _Encoding(system, filters=not are_equations)
    sides = {x: ([*map(encoding.plain, x.lefts)], encoding.plain(x.right)) for x in pairs}

    def all_compare(strict: bool) -> Iterator[Formula]:
        for lefts, right in sides.values():
            yield all_of(encoding.compares(left, right, strict) for left in lefts)

    if not are_equations:
        encoding.constraints += [encoding.uses(right) for _, right in sides.values()]
    if not encoding.solve(all_compare(False), [*all_compare(True)], all_strict=are_equations):
        return None
    order = encoding.order()
    compared = [(left, right) for lefts, right in sides.values() for left in lefts]
    usable: dict[Equation, None] = {}
    for _, right in () if are_equations else compared:
        for equation in (x for each in order.symbols(right) for x in _equations(system, each)):
            if equation not in usable:
                usable[equation] = None
                compared.append((_plain(system, equation.lhs), _plain(system, equation.rhs)))
    decreasing = [
        pair
        for pair, (lefts, right) in sides.items()
        if all(order.compares(left, right, strict=True) for left in lefts)
    ]
    if not (decreasing and all(order.compares(*each, strict=False) for each in compared)):
        return None
    symbols = dict.fromkeys(x for both in compared for side in both for x in order.symbols(side))
    lines = _explanation(order, list(symbols), encoding)
    lines += ["These equations can rewrite the arguments, and do not increase them:"] * bool(usable)
    return Removal(decreasing, [*lines, *[f"  {system.spell(each)}" for each in usable]])


def _explanation(order: PathOrder, symbols: list[Symbol], encoding: _Encoding) -> list[str]:
    def name(symbol: Symbol) -> str:
        return "0" if isinstance(symbol, NumberFamily) else symbol.name

    ranked = sorted(set(symbols) - order.collapsed, key=lambda x: (-order.ranks[x], name(x)))
    precedence = f", with the precedence {' > '.join(map(name, ranked))}" * bool(ranked)
    lines = [f"Lexicographic path order{precedence}."]
    for symbol in symbols:
        places = order.places[symbol]
        numbers = ", then ".join(str(place + 1) for place in places)
        if symbol in order.collapsed:
            lines.append(f"  {name(symbol)} stands for its argument {numbers}")
        elif places != list(range(encoding.arities[symbol])):
            compared = f"argument {numbers}" if places else "no argument"
            lines.append(f"  {name(symbol)} compares {compared}")
    return lines
