"""Random runs of a module with delays or fresh variables. The manual states the distribution.

Each possible rewrite draws a moment and values for its fresh variables. Of those without a rate,
one is chosen by weight. It then races against those with a rate.

The choice is among all the rewrites that some delay makes possible, and not among those of one
random moment. So a step that needs an exact moment has its chance, and no run creeps towards a
deadline that it never meets.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from math import inf
from random import Random
from typing import NamedTuple

from rewrite.core.statements import Rule
from rewrite.core.terms.term import Term
from rewrite.errors import RewriteError
from rewrite.polyhedra.linear import Linear, unknowns_in
from rewrite.polyhedra.rows import Number
from rewrite.polyhedra.unknowns import REAL, Unknown, name_of
from rewrite.simulation.atoms import Atom, lasting
from rewrite.simulation.choices import MAX_TRIES, Rows, draw_one, extent, with_value
from rewrite.simulation.courses import Course
from rewrite.simulation.draws import draw, first_event, weighted
from rewrite.simulation.futures import OF_DELAY, TIME, Case, Futures, Piece, Rewrite, Values
from rewrite.simulation.instances import Instance
from rewrite.simulation.odds import Odds, all_zero, fault_in, label_of
from rewrite.simulation.runs import Step, Wait
from rewrite.simulation.sets import TOP, Cut, NumberSet, between, intersection, union
from rewrite.simulation.truths import Truths
from rewrite.temporal.propositions import with_false_by_default
from rewrite.temporal.rules import RuleSystem


class _Move(NamedTuple):
    """A rewrite with values for all its unknowns."""

    case: Case
    drawn: Values

    @property
    def time(self) -> Number:
        return self.drawn[TIME].constant if TIME in self.drawn else 0


class TimedSampler:
    def __init__(self, instance: Instance, atoms: Sequence[Atom]) -> None:
        self._instance, self._atoms, module = instance, atoms, instance.module
        self._odds = {rule: Odds(rule, module, instance.concrete) for rule in module.rules}
        module, kind = with_false_by_default(module), instance.start.sort.kind
        self._system = RuleSystem(module, kind, trusts=True)
        self._futures = Futures(instance, self._odds, self._system, RuleSystem(module, kind))
        self._truths = Truths(self._futures, atoms)

    def events(self, random: Random) -> Iterator[Step | Wait]:
        state, futures, truths = self._instance.start, self._futures, self._truths
        label: str | None = None
        yield Step(None, state, truths.at(state, label))
        while (future := futures.of(state)).rewrites:
            pieces, rewrites = future
            case, drawn = move = self._choose(random, rewrites, state)
            if move.time:
                course = Course(futures, pieces, case.piece, drawn)
                self._require_whole(course, move.time, state)
                yield Wait(move.time, truths.during(state, label, course), course.state_at)
            state = futures.state(case.step.target.term, case.values, drawn)
            label = label_of(case.rule)
            yield Step(label, state, truths.at(state, label))
        yield from self._halted(random, state, label)

    def _choose(self, random: Random, rewrites: list[Rewrite], state: Term) -> _Move:
        rates = [self._rate(each) for each in rewrites]
        moves: list[_Move] = []
        waiting = []
        for rewrite, rate in zip(rewrites, rates, strict=True):
            if rate is None or (rate and not self._system.is_timed):
                waiting.append((rewrite, rate))
            elif rate and (move := self._by_clock(random, rewrite, rate)):
                moves.append(move)
        chosen = self._by_weight(random, waiting)
        if not (chosen or moves):  # no clock rang in time, but the run has to go on
            rated = [(each, rate) for each, rate in zip(rewrites, rates, strict=True) if rate]
            chosen = self._by_weight(random, rated)
        if not (moves := [*filter(None, [chosen]), *moves]):
            raise all_zero(rewrites[0][0].rule, state)
        return min(moves, key=lambda move: move.time)

    def _rate(self, rewrite: Rewrite) -> Number | None:
        odds = self._odds[rewrite[0].rule]
        reads_match = odds.has_rate and odds.variables
        return odds.rate(self._futures.match(rewrite[0], {}) if reads_match else {})

    def _by_clock(self, random: Random, rewrite: Rewrite, rate: Number) -> _Move | None:
        """The move at which its exponential clock rings, if it does.

        Projection may find moments at which the rewrite is not possible. The clock has no memory,
        so to pass over a ring at such a moment is the same as to have stopped the clock there.
        """
        times = union(extent(case.rows, TIME) for case in rewrite)
        for _ in range(MAX_TRIES):
            if (time := first_event(random, times, rate)) is None:
                return None
            if move := self._move(random, rewrite, rate, time):
                return move
            times = intersection(times, between((time, True), TOP))
        raise _all_missed(rewrite[0].rule, TIME)

    def _by_weight(
        self, random: Random, rewrites: Sequence[tuple[Rewrite, Number | None]]
    ) -> _Move | None:
        """A rewrite draws its values before the choice only if its weight may read them."""
        moves, weights = [], []
        for rewrite, rate in rewrites:
            odds = self._odds[rewrite[0].rule]
            moves.append(move := self._move(random, rewrite, rate) if odds.variables else None)
            weights.append(odds.weight(self._futures.match(*move) if move else {}))
        if not any(weights):
            return None
        number = weighted(random, weights)
        return moves[number] or self._move(random, *rewrites[number])

    def _move(
        self, random: Random, rewrite: Rewrite, rate: Number | None, time: Number | None = None
    ) -> _Move | None:
        """None if the time is given, and the rewrite is not possible then."""
        cases, drawn = {n: case.rows for n, case in enumerate(rewrite)}, {}
        if time is not None:
            cases, drawn = with_value(cases, TIME, time), {TIME: Linear.of(time)}
        if not cases:
            return None
        slots = [(case.piece.values, case.values) for case in rewrite]
        number = self._draw_all(random, rewrite[0].rule, rate, cases, slots, drawn)
        return _Move(rewrite[number], drawn)

    def _draw_all(
        self,
        random: Random,
        rule: Rule,
        rate: Number | None,
        cases: dict[int, Rows],
        slots: Sequence[Sequence[Values]],
        drawn: dict[Unknown, Linear],
    ) -> int:
        """Add the missing values to `drawn`, and say which case they are in."""
        while True:
            forms = [x for n in cases for each in slots[n] for x in each.values()]
            left = unknowns_in(*forms, *[row for rows in cases.values() for row in rows])
            if not (left := left - drawn.keys()):
                return next(iter(cases))
            unknown = min(left, key=_turn)
            found = draw_one(cases, unknown, partial(_pick, random, rule, rate, unknown))
            if not found:
                raise _all_missed(rule, unknown)
            drawn[unknown], cases = Linear.of(found[0]), found[1]

    def _halted(self, random: Random, state: Term, label: str | None) -> Iterator[Wait]:
        """Time passes as far as it can, and then the state stays as it is."""
        while self._system.is_timed and (end := self._end_of_delays(state)) != (0, True):
            course, time = self._longest(random, self._futures.of(state).pieces, end)
            self._require_whole(course, time, state)
            truths, reach = self._truths.during(state, label, course), course.lengths[-1][1]
            if reach == end and not end[1]:  # the last truths last, also beyond an open bound
                rest = between(end, TOP)
                last = [union([x, rest]) if x and x[-1][1] == end else x for x in truths]
                yield Wait(None, last, course.state_at, is_halted=True, limit=end)
                return
            time = reach[0] if reach[1] else time
            yield Wait(time, truths, course.state_at, is_halted=True)
            before, state, label = state, course.state_at(time), None
            if reach == end and self._end_of_delays(state) != (0, True):
                self._futures.check(before)  # two delays get further than one
        yield Wait(None, lasting(self._atoms, self._truths.at(state, label)), is_halted=True)

    def _end_of_delays(self, state: Term) -> Cut:
        return union(each.lengths for each in self._futures.of(state).pieces)[-1][1]

    def _longest(self, random: Random, pieces: list[Piece], end: Cut) -> tuple[Course, Number]:
        """A delay that goes to the end of the lengths, or towards it."""
        last = next(each for each in pieces if each.lengths[-1][1] == end)
        start = last.lengths[0][0][0]
        time = end[0] if end[1] else start + 1 if end[0] == inf else Fraction(start + end[0], 2)
        drawn = {TIME: Linear.of(time)}
        assert last.rule
        cases = with_value({0: last.rows}, TIME, time)
        self._draw_all(random, last.rule, None, cases, [[last.values]], drawn)
        return Course(self._futures, pieces, last, drawn), time

    def _require_whole(self, course: Course, time: Number, state: Term) -> None:
        way = between((0, False), (time, True))
        if time < 0 or (self._atoms and intersection(course.lengths, way) != way):
            self._futures.check(state)
            raise RewriteError(f"from {state}, a delay of {time} cannot be followed all the way")


def _turn(unknown: Unknown) -> tuple[bool, bool, str]:
    """The delay is drawn first, then integers, then reals. Among those the name decides."""
    is_of_delay = unknown[1:3] == OF_DELAY
    return not is_of_delay, unknown[0] == REAL and not is_of_delay, name_of(unknown)


def _pick(
    random: Random, rule: Rule, rate: Number | None, unknown: Unknown, numbers: NumberSet
) -> Number:
    if (value := draw(random, numbers, unknown[0] != REAL, rate)) is not None:
        return value
    hint = 'bound it, or give the rule a rate, as in metadata "rate 2"'
    if numbers[0][0][0] == -inf and numbers[-1][1][0] == inf:
        hint = "bound it on at least one side, by a linear condition"
    raise fault_in(rule, f"leaves {_spelled(unknown)} unbounded, so it has no uniform draw", hint)


def _all_missed(rule: Rule, unknown: Unknown) -> RewriteError:
    what = f"has a condition on {_spelled(unknown)} that {MAX_TRIES:,} draws all missed"
    return fault_in(rule, what, "give it linear bounds that are close to its values")


def _spelled(unknown: Unknown) -> str:
    return "the delay before it" if unknown == TIME else name_of(unknown).strip()
