"""Deciding a formula on one run, as early as possible.

The run is read as `synthesize` reads it: a letter, with the truth of each atom, at the start, after
each step, and whenever an atom changes during a delay. Two Büchi automata follow it, one for the
formula and one for its negation. Once one of them can accept no continuation, the other has won.
"""

from collections.abc import Hashable, Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from rewrite.limits import checkpoint
from rewrite.polyhedra.rows import Number
from rewrite.simulation.runs import Step, Wait
from rewrite.simulation.sets import TOP, Cut, contains
from rewrite.temporal.ltl import formulas
from rewrite.temporal.ltl.formulas import Formula
from rewrite.temporal.observer import Letter, Observer, Prospect

_MAX_REMEMBERED = 1 << 14
# The states that the automata of the formula and of its negation may be in.
_Knowledge: TypeAlias = tuple[frozenset[int], ...]


class _Passed(NamedTuple):
    """The atom that says that the time is past a cut."""

    cut: Cut


def during(
    lower: Number, upper: Number | None, lower_open: bool = False, upper_open: bool = False
) -> Formula:
    """That the time since the start is in an interval. An upper `None` is infinity."""
    bounds = [formulas.atom(_Passed((lower, lower_open)))] if lower or lower_open else []
    if upper is not None:
        bounds.append(formulas.negation(formulas.atom(_Passed((upper, not upper_open)))))
    return formulas.conjunction(*bounds)


class Deadline(NamedTuple):
    """Each moment of the trigger has the response within the bound. Both are about one state."""

    trigger: Formula
    response: Formula
    bound: Number
    is_open: bool = False

    def due(self, start: Cut) -> tuple[Number, int]:
        """The last cut at which the response may begin.

        With an open bound its second part may be -1, which sorts before both cuts of that time.
        """
        return start[0] + self.bound, start[1] or -self.is_open


class Monitor:
    """A formula over any hashable atoms. A sampler has to tell the truth of its `atoms`."""

    def __init__(self, formula: Formula, deadline: Deadline | None = None) -> None:
        parts = [formula, *(deadline[:2] if deadline else ())]
        found = dict.fromkeys(x.atom for each in parts for x in formulas.subformulas(each))
        self.atoms: list[Hashable] = [x for x in found if not isinstance(x, _Passed | None)]
        timed = sorted(each for each in found if isinstance(each, _Passed))
        self._alarms = [*[each.cut for each in timed], TOP]
        sides = formula, formulas.negation(formula)
        self._observers = [Observer(each, [*self.atoms, *timed]) for each in sides]
        self._deadline = deadline
        self._read = lru_cache(_MAX_REMEMBERED)(self._knowledge_after)
        self._holds = lru_cache(_MAX_REMEMBERED)(self._holds_in)

    def verdict(self, events: Iterable[Step | Wait], steps: int) -> bool | None:
        """Whether the run satisfies the formula. None if that is still open after so many steps."""
        known: _Knowledge = tuple(frozenset([each.initial]) for each in self._observers)
        deadline, alarms, last_alarm = self._deadline, self._alarms, len(self._alarms) - 1
        truths: Letter = ()
        passed, due = 0, None
        for cut, new, is_step in _observations(events, steps):
            if due and cut > due:
                return False
            while passed < last_alarm and alarms[passed] <= cut:
                passed += 1
                if alarms[passed - 1] == cut:
                    is_step = True
                elif all(known):
                    known = self._read(known, truths, passed)
            if all(known) and (is_step or new != truths):
                known = self._read(known, new, passed)
            truths = new
            if not known[0] or not (known[1] or deadline):
                return bool(known[0])
            if cut is TOP:
                letter = truths + (True,) * passed
                return any(self._observers[0].accepts_forever(x, letter) for x in known[0])
            if deadline and self._holds(deadline.response, truths):
                due = None
            elif deadline and not due and self._holds(deadline.trigger, truths):
                due = deadline.due(cut)
        return None

    def _knowledge_after(self, known: _Knowledge, truths: Letter, passed: int) -> _Knowledge:
        """`passed` counts the time bounds that are over. Their atoms stay true."""
        ahead = len(self._alarms) - 1 - passed
        letter = truths + (True,) * passed + (False,) * ahead
        fixed = (None,) * len(truths) + (True,) * passed + (None,) * ahead
        return tuple(
            frozenset(
                target
                for state in states
                for target in observer.read(state, letter)
                if observer.prospect(target, fixed) is not Prospect.NONE
            )
            for observer, states in zip(self._observers, known, strict=True)
        )

    def _holds_in(self, formula: Formula, truths: Letter) -> bool:
        return formulas.holds_forever(formula, lambda atom: truths[self.atoms.index(atom)])


def _observations(events: Iterable[Step | Wait], steps: int) -> Iterator[tuple[Cut, Letter, bool]]:
    """The time, the truths from then on, and whether a step was taken. A halt ends at `TOP`."""
    now: Number = 0
    truths: Letter = ()
    waits = steps + 1  # a run that halts may still have many delays
    for event in events:
        checkpoint()
        if isinstance(event, Step):
            if steps < 0:
                return
            steps, truths = steps - 1, event.truths
            yield (now, False), truths, True
            continue
        if event.length is not None and (waits := waits - 1) < 0:
            return
        end = TOP if event.length is None else (event.length, True)
        for cut in sorted({x for each in event.truths or () for ends in each for x in ends}):
            if (0, False) < cut < end:
                truths = tuple([contains(each, cut) for each in event.truths or ()])
                yield (now + cut[0], cut[1]), truths, False
        now += event.length or 0
        yield TOP if event.length is None else (now, False), truths, False
