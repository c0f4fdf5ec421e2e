"""The race of a net's transitions, as a sampler. Tests hold each step to R0-STOCHASTIC."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from random import Random
from typing import NamedTuple, TypeAlias

from pitpn_theory.checking.properties import Reading
from pitpn_theory.net import Net
from pitpn_theory.query import Property, is_about_markings
from pitpn_theory.query_names import spelled
from pitpn_theory.racing.markings import Marking, Markings, Status
from rewrite import RewriteError
from rewrite.simulation import NumberSet, Step, Wait, exponential, solutions, uniform
from rewrite.symbolic import FALSE, TRUE, Linear

Time: TypeAlias = Fraction | int

_MAX_REMEMBERED = 1 << 12
_ELAPSED = Linear.real("elapsed")


class RaceState(NamedTuple):
    """A marking, and two times for each enabled transition, by its number."""

    marking: Marking
    drawn: Mapping[int, Time]  # its firing time
    left: Mapping[int, Time]  # its firing time, less its clock

    def clock(self, number: int) -> Time:
        return self.drawn.get(number, 0) - self.left.get(number, 0)


class Race:
    """Random runs of a net without parameters. Each atom is on markings, or compares clocks."""

    def __init__(self, net: Net, rates: Mapping[str, Time], atoms: Sequence[Property] = ()) -> None:
        for each in net.transitions:
            if each.interval.upper is None and each.name not in rates:
                cause = f"{spelled(each.name)} has the unbounded interval {each.interval}"
                hint = "give it an exponential delay with --rate TRANSITION=R, or all with --rate R"
                raise RewriteError(f"{cause}, so it has no uniform firing time", hint=hint)
        self._net, self._rates, self._atoms = net, rates, atoms
        self.markings = Markings(net)
        self._numbers = {each.name: number for number, each in enumerate(net.transitions)}
        self._has_priorities = "priorities" in net.features
        self._reads_clocks = not all(map(is_about_markings, atoms))
        remembered = lru_cache(_MAX_REMEMBERED)
        self._marking_truths = remembered(lambda marking: self._truths(RaceState(marking, {}, {})))

    def events(self, random: Random) -> Iterator[Step | Wait]:
        markings, transitions = self.markings, self._net.transitions
        state, label = RaceState(markings.first, {}, {}), None
        kept: frozenset[int] = frozenset()
        marking = state.marking
        while True:
            status, drawn, left = markings.status(marking), {}, {}
            for number in status.enabled:
                if number in kept:
                    drawn[number], left[number] = state.drawn[number], state.left[number]
                else:
                    drawn[number] = left[number] = self._firing_time(random, number)
            state = RaceState(marking, drawn, left)
            truths = self._truths(state) if self._reads_clocks else self._marking_truths(marking)
            yield Step(label, state, truths)
            if not status.active:
                yield Wait(None, is_halted=True)
                return
            if delay := min([left[number] for number in status.active]):
                yield Wait(delay, self._course(state, status) if self._reads_clocks else None)
                later = left | {number: left[number] - delay for number in status.active}
                state = RaceState(marking, drawn, later)
            winners = self.winners(state, status)
            winner = random.choice(winners) if winners[1:] else winners[0]
            (marking, kept), label = markings.fired(marking, winner), transitions[winner].name

    def _firing_time(self, random: Random, number: int) -> Time:
        transition = self._net.transitions[number]
        times = transition.interval
        if times.upper is None:
            return times.lower.constant + exponential(random, self._rates[transition.name])
        start = times.lower.constant, times.lower_open
        return uniform(random, start, (times.upper.constant, not times.upper_open))

    def winners(self, state: RaceState, status: Status) -> list[int]:
        """The transitions that may fire now. Each has the same chance."""
        due = [number for number in status.active if not state.left[number]]
        if not self._has_priorities:
            return due

        def is_above(first: int, second: int) -> bool:
            return self.markings.is_above(first, second, status)

        def blocks(number: int) -> bool:
            times = self._net.transitions[number].interval
            has_begun = (state.clock(number), False) >= (times.lower.constant, times.lower_open)
            return has_begun and any(is_above(number, each) for each in due)

        may_block = self._net.priority_rule == "firable"
        competing = [x for x in status.active if x in due or (may_block and blocks(x))]
        return [x for x in competing if not any(is_above(other, x) for other in competing)]

    def _truths(self, state: RaceState) -> tuple[bool, ...]:
        reading = self._reading(state, ())
        return tuple([reading.meaning(atom) is TRUE for atom in self._atoms])

    def _course(self, state: RaceState, status: Status) -> list[NumberSet]:
        """When each atom holds, from now on."""
        reading = self._reading(state, status.active)
        return [solutions(reading.meaning(atom)) for atom in self._atoms]

    def _reading(self, state: RaceState, running: Sequence[int]) -> Reading:
        def clock(name: str) -> Linear:
            number = self._numbers[name]
            return _ELAPSED * (number in running) + state.clock(number)

        deadlocked = FALSE if self.markings.status(state.marking).enabled else TRUE
        return Reading(self._net, self.markings.counts(state.marking), lambda: deadlocked, clock)
