"""From the formula of a query to a property of runs."""

from collections.abc import Callable, Iterable
from functools import cache, partial
from operator import eq, ge, gt, le, lt, ne
from typing import NamedTuple, TypeAlias

from pitpn_theory import query as syntax
from pitpn_theory.checking.encodings import Encoding
from pitpn_theory.checking.guards import Marking
from pitpn_theory.net import Interval, Net
from rewrite import Term, Unsupported, temporal
from rewrite.symbolic import FALSE, TRUE, Formula, Linear, all_of, any_of, compare, negation
from rewrite.temporal import Property

# The truth that a predicate on markings has in every reachable state, if that is known.
Invariants: TypeAlias = Callable[[syntax.Property], bool | None]

_RELATIONS = {"<": lt, "<=": le, "=": eq, "!=": ne, ">=": ge, ">": gt}


class Reading(NamedTuple):
    """What a predicate can ask of a state."""

    net: Net
    marking: Marking
    deadlocked: Callable[[], Formula]
    clock: Callable[[str], Linear] = Linear.real

    def meaning(self, predicate: syntax.Property) -> Formula:
        match predicate:
            case syntax.Comparison():
                return self._compared(predicate)
            case syntax.Bounded(limit):
                counts = [n for x, n in self.marking.items() if x not in self.net.variables]
                counts += [0] * (len(counts) < len(self.net.marking))
                return all_of(compare(limit, ">=", count) for count in dict.fromkeys(counts))
            case syntax.Deadlock():
                return self.deadlocked()
            case syntax.Not(operand):
                return negation(self.meaning(operand))
            case syntax.And(operands) | syntax.Or(operands):
                junction = all_of if isinstance(predicate, syntax.And) else any_of
                return junction(map(self.meaning, operands))
        raise Unsupported("the two sides of --> are about one state, and cannot be temporal")

    def _compared(self, comparison: syntax.Comparison) -> Formula:
        total, marking = comparison.rest.constant, self.marking
        if not (comparison.clocks or comparison.rest.terms):  # as a rule, all are plain numbers
            for cell, weight in comparison.tokens:
                if not isinstance(count := marking.get(cell, 0), int):
                    break
                total += count * weight
            else:
                return TRUE if _RELATIONS[comparison.relation](total, 0) else FALSE
        return compare(self.left_side(comparison), comparison.relation, 0)

    def left_side(self, comparison: syntax.Comparison) -> Linear:
        summands = [self.marking.get(cell, 0) * weight for cell, weight in comparison.tokens]
        summands += [self.clock(transition) * weight for transition, weight in comparison.clocks]
        return Linear.sum([comparison.rest, *map(Linear.of, summands)])


class Translation:
    """`atom` translates a predicate, and `window` says that the time is in an interval.

    Equal parts of a formula get the same atom, also from one call to the next.
    """

    def __init__(
        self, atom: Callable[[syntax.Property], Property], window: Callable[[Interval], Property]
    ) -> None:
        self._atom, self._window = cache(atom), cache(window)

    def of(self, formula: syntax.Property, invariants: Invariants = lambda _: None) -> Property:
        if syntax.is_about_markings(formula):
            if (truth := invariants(formula)) is None:
                return self._atom(formula)
            return temporal.conjunction() if truth else temporal.disjunction()
        operands = [self.of(each, invariants) for each in syntax.operands(formula)]
        match formula:
            case syntax.Not():
                return temporal.negation(*operands)
            case syntax.And():
                return temporal.conjunction(*operands)
            case syntax.Or():
                return temporal.disjunction(*operands)
            case syntax.Next():
                return temporal.next_step(*operands)
            case syntax.Release():
                return temporal.release(*operands)
            case syntax.Eventually(interval=interval):
                return temporal.eventually(self._within(interval, operands))
            case syntax.Always(interval=interval):
                broken = self._within(interval, map(temporal.negation, operands))
                return temporal.always(temporal.negation(broken))
            case syntax.Until(interval=interval):
                return temporal.until(operands[0], self._within(interval, operands[1:]))
            case syntax.LeadsTo():
                raise Unsupported("--> is a whole query, about every run, and cannot be nested")
        return self._atom(formula)

    def _within(self, interval: Interval, operands: Iterable[Property]) -> Property:
        return temporal.conjunction(self._window(interval), *operands)


class SymbolicAtoms:
    """The atoms of a search, which read the states of an encoding."""

    def __init__(self, encoding: Encoding) -> None:
        self._encoding, self._system = encoding, encoding.system
        self.watch: Callable[[Term], None] | None = None  # is shown each state that an atom reads

    def at(self, predicate: syntax.Property, state: Term) -> Formula:
        return self._reading(state).meaning(predicate)

    def window(self, interval: Interval) -> Property:
        bounds = [self._system.after(interval.lower, strictly=interval.lower_open)]
        if interval.upper is not None:
            bounds.append(self._system.before(interval.upper, strictly=interval.upper_open))
        return temporal.conjunction(*bounds)

    def atom(self, formula: syntax.Property) -> Property:
        if isinstance(formula, syntax.Comparison) and formula.clocks:
            return temporal.comparison(
                lambda state: self._reading(state).left_side(formula), formula.relation
            )
        return temporal.condition(partial(self.at, formula))

    def _reading(self, term: Term) -> Reading:
        state = self._system.state(term)
        if self.watch:
            self.watch(state)
        return reading(self._encoding, state)


def reading(encoding: Encoding, state: Term) -> Reading:
    others = partial(encoding.deadlocked, state), partial(encoding.clock, state)
    return Reading(encoding.net, encoding.marking(state), *others)
