"""From an LTL formula to a Büchi automaton that accepts the words that satisfy it.

Problem: a formula speaks of the whole future, but a search sees one step at a time.

Method: a state is a set of obligations, the formulas that the rest of the word must satisfy. Each
formula has a few ways to be met: literals that hold now, and obligations for the next step. `p U q`
is met by `q`, or by `p` and a postponed `p U q`. No until may be postponed for ever, so a state
also counts through the untils in turn, waiting for a step that does not postpone the current one.
It is accepting when the count is complete.

Trade-off: the automaton can be exponential in the formula. So states are built when a search
reaches them, and a way that demands more than another is dropped. Equivalent states are not merged.
"""

from collections.abc import Callable, Hashable, Iterable
from typing import NamedTuple, TypeAlias

from rewrite.limits import checkpoint
from rewrite.temporal.ltl.formulas import Connective, Formula, holds_forever, subformulas

# A set of demands, as bits. Subformula number n owns four of them, from bit 4n upwards.
Way: TypeAlias = int
_HOLDS, _FAILS, _NEXT, _POSTPONED = 1, 2, 4, 8


class BuchiEdge(NamedTuple):
    """It reads a letter in which all atoms of `holds` are true, and all of `fails` are false."""

    holds: frozenset[Hashable]
    fails: frozenset[Hashable]
    target: int


class _State(NamedTuple):
    obligations: tuple[Formula, ...]
    untils_met: int


class Automaton:
    """States are numbers. A word is accepted if a run on it meets accepting states for ever."""

    def __init__(self, formula: Formula) -> None:
        self._formulas = subformulas(formula)
        self._shift = {each: 4 * number for number, each in enumerate(self._formulas)}
        self._untils = [each for each in self._formulas if each.connective is Connective.UNTIL]
        self._atom_shift = {
            each.atom: self._shift[each]
            for each in self._formulas
            if each.connective in (Connective.ATOM, Connective.NOT_ATOM)
        }
        self._all_holds = sum(_HOLDS << shift for shift in self._atom_shift.values())
        self._ways: dict[Formula, list[Way]] = {}
        for each in self._formulas:
            self._ways[each] = self._ways_to_meet(each)
        self._states: list[_State] = []
        self._numbers: dict[_State, int] = {}
        self._edges: dict[int, tuple[BuchiEdge, ...]] = {}
        self.initial = self._number(_State((formula,), 0))

    def accepting(self, state: int) -> bool:
        return self._states[state].untils_met == len(self._untils)

    def accepts_everything(self, state: int) -> bool:
        """Whether no obligation is left."""
        return all(each.connective is Connective.TRUE for each in self._states[state].obligations)

    def accepts_forever(self, state: int, truth: Callable[[Hashable], bool]) -> bool:
        """Whether the state accepts the word that repeats one letter."""
        return all(holds_forever(each, truth) for each in self._states[state].obligations)

    def edges(self, state: int) -> tuple[BuchiEdge, ...]:
        if state not in self._edges:
            ways = [0]
            for obligation in self._states[state].obligations:
                ways = self._both(ways, self._ways[obligation])
            untils_met = 0 if self.accepting(state) else self._states[state].untils_met
            guards: dict[_State, list[Way]] = {}
            for way in ways:
                guard = way & self._all_holds * (_HOLDS | _FAILS)
                guards.setdefault(self._target(way, untils_met), []).append(guard)
            # A search that tries the fewest obligations first finds short counterexamples.
            targets = sorted(guards, key=lambda each: (len(each.obligations), -each.untils_met))
            self._edges[state] = tuple(
                BuchiEdge(
                    self._atoms(guard, _HOLDS), self._atoms(guard, _FAILS), self._number(target)
                )
                for target in targets
                for guard in _least_demanding(guards[target])
            )
        return self._edges[state]

    def _ways_to_meet(self, formula: Formula) -> list[Way]:
        operands = [self._ways[operand] for operand in formula.operands]
        shift = self._shift[formula]
        match formula.connective:
            case Connective.TRUE:
                return [0]
            case Connective.FALSE:
                return []
            case Connective.ATOM:
                return [_HOLDS << self._atom_shift[formula.atom]]
            case Connective.NOT_ATOM:
                return [_FAILS << self._atom_shift[formula.atom]]
            case Connective.AND:
                return self._both(operands[0], operands[1])
            case Connective.OR:
                return _least_demanding(operands[0] + operands[1])
            case Connective.NEXT:
                return [_NEXT << self._shift[formula.operands[0]]]
            case Connective.UNTIL:
                later = self._both(operands[0], [(_NEXT | _POSTPONED) << shift])
                return _least_demanding(operands[1] + later)
            case Connective.RELEASE:
                return self._both(operands[1], [*operands[0], _NEXT << shift])

    def _both(self, firsts: list[Way], seconds: list[Way]) -> list[Way]:
        joined = (first | second for first in firsts for second in seconds)
        # The bit for "fails" is next to that for "holds", so a shift finds contradictions.
        return _least_demanding(way for way in joined if not way & way >> 1 & self._all_holds)

    def _target(self, way: Way, untils_met: int) -> _State:
        checkpoint()
        obligations = [each for each in self._formulas if way >> self._shift[each] & _NEXT]
        # `p R q` demands q anyway. Without this, n fairness conditions would give 2^n states.
        implied = {
            each.operands[1] for each in obligations if each.connective is Connective.RELEASE
        }
        for formula in self._untils[untils_met:]:
            if way >> self._shift[formula] & _POSTPONED:
                break
            untils_met += 1
        return _State(tuple(each for each in obligations if each not in implied), untils_met)

    def _atoms(self, way: Way, demand: int) -> frozenset[Hashable]:
        return frozenset(atom for atom, shift in self._atom_shift.items() if way >> shift & demand)

    def _number(self, state: _State) -> int:
        if state not in self._numbers:
            self._numbers[state] = len(self._states)
            self._states.append(state)
        return self._numbers[state]


def _least_demanding(ways: Iterable[Way]) -> list[Way]:
    kept: list[Way] = []
    for way in sorted(set(ways), key=int.bit_count):
        checkpoint()
        if not any(way & other == other for other in kept):
            kept.append(way)
    return kept
