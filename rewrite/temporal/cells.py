"""Cells: the parts of a symbolic state in which every atom is decided.

Time passes only within a cell, and a delay into a neighbouring cell is a crossing. What a delay can
change is made of closed half-spaces. Each turns true on its boundary, and turns false just after;
two change together only if both do so in the same way at the same moment.

An event, such as that a rule has just fired, holds from a step until time passes. So a cell in
which one holds is an instant, and every delay of a positive length leaves it.

Hypotheses: those of `delays.py`. They make each delay a straight line, which meets a cell once.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import TypeAlias

from rewrite.core.terms.term import Term
from rewrite.polyhedra.formulas import FALSE, TRUE
from rewrite.symbolic.states import SymbolicStep
from rewrite.temporal.atoms import Atom, comparisons_in
from rewrite.temporal.delay_steps import length_of
from rewrite.temporal.observer import Letter
from rewrite.temporal.relations import Trail
from rewrite.temporal.runs import Mode
from rewrite.temporal.system import TimedSystem, restricted, with_guard

Cell: TypeAlias = tuple[Trail, Letter]

_MAX_REMEMBERED = 1 << 12


class Cells:
    """The letter of a cell has the truth of each atom, and then that of the comparisons in them."""

    def __init__(self, system: TimedSystem, atoms: list[Atom]) -> None:
        self._system, self._atoms = system, atoms
        self.compound = [atom for atom in atoms if atom.is_compound and system.is_timed]
        self.timed = [n for n, atom in enumerate(atoms) if atom.in_the_end is not None]
        self.events = {n: atom.event for n, atom in enumerate(atoms) if atom.event}
        self._tests = lru_cache(_MAX_REMEMBERED)(self._tests_at)

    def _tests_at(self, term: Term) -> list[Atom]:
        """What a cell of this skeleton decides."""
        return [*self._atoms, *comparisons_in(self.compound, term)]

    def entered(self, trail: Trail, before: Mode, step: SymbolicStep | None) -> list[Cell]:
        """The cells of the state in which a step ends, or in which a run begins."""
        trail = self._system.with_clocks(trail, self.compound)
        count, known = len(self._tests(trail.state.term)), len(self._atoms)
        kept = {*self.events, *(() if before.timing else self.timed)}
        blank = self._after(before.cell[:known], step) + (False,) * (count - known)
        return self.split(trail, blank, [n for n in range(count) if n not in kept])

    def _after(self, cell: Letter, step: SymbolicStep | None) -> Letter:
        """The same letter with the events of a step, or with none."""
        if not (events := self.events):
            return cell
        return tuple(
            bool(step and events[n](step)) if n in events else x for n, x in enumerate(cell)
        )

    def is_instant(self, cell: Letter) -> bool:
        return any(cell[n] for n in self.events)

    def completed(self, trail: Trail, known: Letter) -> list[Cell]:
        """The cells of a state in which the truth of the first atoms is known."""
        count = len(self._tests(trail.state.term))
        return self.split(trail, known + (False,) * (count - len(known)), range(len(known), count))

    def flowing(self, term: Term, mode: Mode) -> list[int]:
        """The half-spaces that a delay can enter or leave."""
        if mode.is_halted:
            return self.timed if mode.timing else []
        tests = enumerate(self._tests(term) if self.compound else self._atoms)
        return [n for n, test in tests if test.boundary and (mode.timing or n not in self.timed)]

    def split(self, trail: Trail, cell: Letter, numbers: Sequence[int]) -> list[Cell]:
        """The parts in which these tests are decided. The others keep their truth."""
        cells, tests = [(trail, cell)], self._tests(trail.state.term)
        for n in numbers:
            if (formula := tests[n].holds(trail.state.term)) is TRUE or formula is FALSE:
                truth = formula is TRUE
                cells = [(part, (*cell[:n], truth, *cell[n + 1 :])) for part, cell in cells]
                continue
            cells = [
                (part, (*cell[:n], truth, *cell[n + 1 :]))
                for trail, cell in cells
                for truth in (True, False)
                for part in restricted(trail, tests[n].holds, truth)
            ]
        return cells

    def delayed(self, trail: Trail, mode: Mode) -> list[Trail]:
        if mode.is_halted:
            return self._system.idled(trail) if mode.timing else [trail]
        delays = self._system.delayed(trail, timing=mode.timing)
        for each in delays:
            if each is not trail:
                self._system.learn_clocks(each.steps[len(trail.steps)])
        return delays

    def waited(self, trail: Trail, mode: Mode, at_least: int = 0) -> list[Trail]:
        """The delays of a positive length, and of at least some length."""
        if mode.is_halted and not mode.timing:
            return [trail]
        symbolic, count = self._system.symbolic, len(trail.steps)
        delays = [x.steps[-1] for x in self.delayed(trail, mode) if len(x.steps) == count + 1]
        long = [
            with_guard(each, [(length_of(symbolic, each) - at_least).row(strict=not at_least)])
            for each in delays
        ]
        return trail.then(filter(None, long))

    def delayed_into(self, trail: Trail, mode: Mode, cell: Letter) -> list[Trail]:
        return self.within(self.delayed(trail, mode), trail.state.term, mode, cell)

    def within(self, trails: list[Trail], term: Term, mode: Mode, cell: Letter) -> list[Trail]:
        """The parts of some delays from a skeleton that end in a cell."""
        for n in self.flowing(term, mode):
            holds = self._tests(term)[n].holds
            trails = [part for each in trails for part in restricted(each, holds, cell[n])]
        return trails

    def crossings(self, here: Trail, mode: Mode) -> Iterator[Cell]:
        """The cells that a delay enters with no other cell in between."""
        flowing = self.flowing(here.state.term, mode)
        for later in self.delayed(here, mode) if flowing else ():
            for trail, cell in self.split(later, mode.cell, flowing):
                changed = [n for n in flowing if cell[n] != mode.cell[n]]
                trails = []
                if len(changed) == 1:
                    trails = [trail]
                elif changed and all(cell[n] for n in changed):
                    trails = self._on_boundaries(trail, changed)
                elif changed and not any(cell[n] for n in changed):
                    starts = self._on_boundaries(here, changed)
                    trails = [x for start in starts for x in self.delayed_into(start, mode, cell)]
                yield from self._decided(trails, cell)

    def after_instant(self, here: Trail, mode: Mode) -> Iterator[Cell]:
        """The cells that a run is in as soon as time has passed. No half-space turns true there."""
        term = here.state.term
        flowing, quiet = self.flowing(term, mode), self._after(mode.cell, None)
        for later in self.waited(here, mode):
            for trail, cell in self.split(later, quiet, flowing):
                changed = [n for n in flowing if cell[n] != quiet[n]]
                if not changed:
                    yield trail, cell
                elif not any(cell[n] for n in changed):
                    starts = self._on_boundaries(here, changed)
                    delays = [x for start in starts for x in self.waited(start, mode)]
                    yield from self._decided(self.within(delays, term, mode, cell), cell)

    def _decided(self, trails: list[Trail], cell: Letter) -> list[Cell]:
        """Once comparisons have changed, the atoms that are made of them are decided anew."""
        compound = [n for n, atom in enumerate(self._atoms) if atom.is_compound]
        return [part for each in trails for part in self.split(each, cell, compound)]

    def _on_boundaries(self, trail: Trail, numbers: Sequence[int]) -> list[Trail]:
        trails = [trail]
        for n in numbers:
            if boundary := self._tests(trail.state.term)[n].boundary:
                trails = [part for each in trails for part in restricted(each, boundary)]
        return trails
