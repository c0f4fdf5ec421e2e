"""The product of a timed system with the automaton of a formula.

Problem: an automaton reads one truth value for each atom, but an atom can hold in a part of a
symbolic state, and can change while time passes.

Method: states are split into cells, in which every atom is decided (`cells.py`). A delay into a
neighbouring cell is a crossing. The automaton reads a letter after each step, and after each
crossing that changes an atom.

With a rate within bounds, crossings can go back and forth. Endless crossings are a run only if no
step is possible and time passes every bound. Such a run can wait for one unit of time in some cell
again and again: between two visits of a cell it may take the straight line, which stays inside.
So a cycle is accepting only if it has a step, or such a wait (`Mode.is_drifting`).

Hypotheses: those of `cells.py`.

Trade-off: every delay is cut at every boundary, also where the automaton would not care.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, partial
from typing import NamedTuple

from rewrite.core.terms.term import Term
from rewrite.polyhedra.linear import unknowns_in
from rewrite.polyhedra.unknowns import Unknown
from rewrite.symbolic.states import SymbolicState, SymbolicStep
from rewrite.temporal.assumptions import Assumptions
from rewrite.temporal.atoms import Atom, Predicate, Property, atoms_in, has, timer_start
from rewrite.temporal.cells import Cell, Cells
from rewrite.temporal.delay_steps import is_drifting
from rewrite.temporal.halting import leaving_parts, unable, without_steps
from rewrite.temporal.ltl.formulas import Connective
from rewrite.temporal.observer import Letter, Observer, PartialLetter, Prospect
from rewrite.temporal.relations import Trail
from rewrite.temporal.runs import Mode, ProductState, Successor
from rewrite.temporal.system import TimedSystem, restricted


class Objective(NamedTuple):
    """The runs of a system that satisfy a formula."""

    system: TimedSystem
    formula: Property
    trigger: Predicate | None = None  # it is read from where this holds, and not from the start
    horizon: Atom | None = None  # a run stays as it is when this ends
    needs_progress: bool = False  # a run does not count if it stays before a bound of the timer
    assumptions: Assumptions | None = None  # nor does one that breaks these

    def state(self, term: Term) -> Term:
        """The module's own term in a state."""
        return self.system.state(term)

    @property
    def names_rules(self) -> bool:
        """Whether it tells rules apart by their labels: by fairness, `enabled` or `fired`."""
        is_fair = bool(self.assumptions and self.assumptions.fair)
        return is_fair or any(atom.names_rule for atom in atoms_in(self.formula))


def _drifts(trail: Trail) -> bool:
    return any(map(is_drifting, trail.steps))


class Product:
    """The `RunGraph` of an objective, whatever its assumptions.

    Its cells also decide the `watched` atoms, which the automaton does not read.
    """

    def __init__(
        self, objective: Objective, watched: Sequence[Atom] = (), observer: Observer | None = None
    ) -> None:
        system, formula, trigger, horizon, self._needs_progress, _ = objective
        # Without a release, whatever is accepted is accepted after finitely many letters.
        self._has_release = has(formula, Connective.RELEASE)
        self._system, self._trigger, self._horizon = system, trigger, horizon
        self._atoms = [*filter(None, [horizon]), *atoms_in(formula)]
        self._known = len(self._atoms) + len(watched)
        self._cells = cells = Cells(system, [*self._atoms, *watched])
        self._compound, self._timed = cells.compound, cells.timed
        self.observer = observer or Observer(formula, self._atoms)
        self._timer_start = "=" if horizon else timer_start(formula)
        self._waiting_may_help = self._has_release or self._timer_start != ">="
        self._fixed = cache(self._fixed_in)

    def needs_cycles(self, mode: Mode | None) -> bool:
        return self._has_release and mode is not None and not (mode.timing and self._needs_progress)

    def accepting(self, source: ProductState) -> bool:
        mode = source.mode
        return mode is not None and not mode.is_drifting and self._has_accepted(mode)

    def _has_accepted(self, mode: Mode) -> bool:
        return mode.was_accepting or self.observer.accepting(mode.watcher)

    def timers(self, source: ProductState) -> Iterable[Unknown]:
        is_timing = source.mode is not None and source.mode.timing
        return unknowns_in(self._system.model.timer(source.state.term)) if is_timing else ()

    def starts(self, state: SymbolicState) -> Iterator[Successor]:
        trail = Trail((), state)
        return self._unwatched(trail, None) if self._trigger else self.begun(trail)

    def watched_in(self, mode: Mode) -> Letter:
        return mode.cell[len(self._atoms) : self._known]

    def successors(self, source: ProductState) -> Iterator[Successor]:
        system, (state, mode) = self._system, source
        here = Trail((), state)
        if mode is None:
            if not self._cells.events:
                yield from self._triggered(here)
            for trail in system.stepped(here):
                yield from self._unwatched(system.with_clocks(trail, []), trail.steps[0])
            return
        if not mode.is_halted and (clocked := system.with_clocks(here, self._compound)) is not here:
            # No real instance could wait, but some that a reduction has added can. The same state
            # written anew must not become a successor: it would be folded into this one.
            for steps, same, _ in self.recast(clocked, mode):
                yield from (x._replace(steps=steps + x.steps) for x in self.successors(same))
            return
        stepped = [] if mode.is_halted else system.stepped(here)
        is_instant = self._cells.is_instant(mode.cell)
        if not is_instant:
            yield from self._endings(here, mode, stepped)
        for trail in stepped:
            yield from (self._following(mode, x) for x in self._enter(trail, mode, trail.steps[0]))
        yield from self._left(here, mode, stepped) if is_instant else self._crossed(here, mode)

    def _left(self, here: Trail, mode: Mode, stepped: list[Trail]) -> Iterator[Successor]:
        """An instant ends when time passes. If it cannot, and no step is possible, a run halts."""
        stuck = unable(self._system, here, [*stepped, *self._cells.waited(here, mode)])
        for trail, each in [(here, mode), *[(x, mode._replace(is_halted=True)) for x in stuck]]:
            for cell in self._cells.after_instant(trail, each):
                yield from self._observe(cell, each)

    def _crossed(self, here: Trail, mode: Mode) -> Iterator[Successor]:
        has_drifted = False
        for trail, cell in self._cells.crossings(here, mode):
            if not self._horizon or cell[0]:
                drifts = self._has_release and _drifts(trail)
                has_drifted |= drifts
                for each in self._observe((trail, cell), mode):
                    yield self._following(mode, each, drifts=drifts)
            elif self._may_end(mode):
                yield Successor(trail.steps, ProductState(trail.state, mode), accepted=True)
        if has_drifted and mode.is_drifting and self._has_accepted(mode) and not mode.timing:
            yield from (self._following(mode, each) for each in self._long_waits(here, mode))

    def recast(self, trail: Trail, mode: Mode | None) -> Iterator[Successor]:
        if mode is None or not self._compound:
            yield Successor(trail.steps, ProductState(trail.state, mode))
        else:
            yield from self._completed(trail, mode, self._known)

    def adopted(self, trail: Trail, mode: Mode) -> Iterator[Successor]:
        """A state of a product that has the same observer, and watches no other atoms."""
        trail = self._system.with_clocks(trail, self._compound)
        return self._completed(trail, mode, len(self._atoms))

    def _completed(self, trail: Trail, mode: Mode, known: int) -> Iterator[Successor]:
        for part, cell in self._cells.completed(trail, mode.cell[:known]):
            yield Successor(part.steps, ProductState(part.state, mode._replace(cell=cell)))

    def _may_end(self, mode: Mode) -> bool:
        return self.observer.accepts_forever(mode.watcher, mode.cell[: len(self._atoms)])

    def _endings(self, here: Trail, mode: Mode, stepped: list[Trail]) -> Iterator[Successor]:
        """The runs that take no more steps. They stay as they are, but for the timer."""
        if not (self._waiting_may_help if mode.timing else self._may_end(mode)):
            return
        changing = partial(self._changing, here, mode)
        halted = Mode(mode.watcher, mode.cell, mode.timing, is_halted=True)
        if not mode.timing:
            ends = [here] if mode.is_halted else self._system.halted(here, stepped, changing, False)
            for trail in ends:
                yield Successor(trail.steps, ProductState(trail.state, halted), accepted=True)
        elif not mode.is_halted:
            for trail in self._system.halted(here, stepped, changing, True):
                for steps, state in self._cells.delayed_into(trail, halted, mode.cell):
                    yield Successor(steps, ProductState(state, halted))

    def _changing(self, here: Trail, mode: Mode) -> list[Trail]:
        """The delays that change an atom, of the instances that cannot avoid every such delay."""
        system, timed = self._system, self._timed
        untimed = [n for n in self._cells.flowing(here.state.term, mode) if n not in timed]
        delays = self._cells.delayed(here, mode) if untimed else []
        if any(map(_drifts, delays)):
            parts = leaving_parts(
                system, here, delays, self._cells.delayed_into(here, mode, mode.cell)
            )
            delays = [later for part in parts for later in self._cells.delayed(part, mode)]
        cells = [each for later in delays for each in self._cells.split(later, mode.cell, untimed)]
        return [trail for trail, cell in cells if cell != mode.cell]

    def _following(self, before: Mode, successor: Successor, *, drifts: bool = False) -> Successor:
        """A visit of an accepting state during a drift is remembered until the drift has ended."""
        steps, (state, mode), accepted = successor
        if not (mode and (drifts or before.is_drifting)):
            return successor
        was_accepting = before.is_drifting and self._has_accepted(before)
        mode = mode._replace(is_drifting=drifts, was_accepting=was_accepting)
        return Successor(steps, ProductState(state, mode), accepted)

    def _long_waits(self, here: Trail, mode: Mode) -> Iterator[Successor]:
        """Where no step is possible: a crossing that changes an atom, and then a wait of 1."""
        count = len(self._atoms)
        for part in without_steps(self._system, here):
            for trail, cell in self._cells.crossings(part, mode):
                if cell[:count] == mode.cell[:count]:
                    continue
                for steps, target, accepted in self._observe((trail, cell), mode):
                    if accepted or not target.mode:
                        continue
                    longer = self._cells.waited(Trail(steps, target.state), target.mode, at_least=1)
                    for each in self._cells.within(longer, target.state.term, target.mode, cell):
                        yield Successor(each.steps, ProductState(each.state, target.mode))

    def _unwatched(self, trail: Trail, step: SymbolicStep | None) -> Iterator[Successor]:
        for steps, state in self._system.delayed(trail, timing=False):
            yield Successor(steps, ProductState(state, None))
        if not self._cells.events:
            return
        # An unwatched state does not know the last step, so the automaton has to begin here.
        yield from self._triggered(trail, step)
        here, untimed = Trail((), trail.state), Mode(0, (), timing=False)
        waits = self._cells.waited(here, untimed)
        stuck = unable(self._system, here, [*self._system.stepped(here), *waits])
        for steps, state in (*waits, *stuck):
            yield from self._triggered(Trail(trail.steps + steps, state))

    def _triggered(self, trail: Trail, step: SymbolicStep | None = None) -> Iterator[Successor]:
        assert self._trigger
        return (x for part in restricted(trail, self._trigger) for x in self.begun(part, step))

    def begun(self, trail: Trail, step: SymbolicStep | None = None) -> Iterator[Successor]:
        """The automaton begins to read here, perhaps just after a step."""
        mode = Mode(self.observer.initial, (False,) * self._known, bool(self._timed))
        if mode.timing:
            trail = self._system.with_timer(trail, self._timer_start)
        return self._enter(trail, mode, step)

    def _enter(self, trail: Trail, before: Mode, step: SymbolicStep | None) -> Iterator[Successor]:
        """The successors from the state in which a step ends."""
        for cell in self._cells.entered(trail, before, step):
            yield from self._observe(cell, before, is_after_step=True)

    def _observe(
        self, entered: Cell, before: Mode, *, is_after_step: bool = False
    ) -> Iterator[Successor]:
        """Let the automaton read a letter, and then time pass for as long as it stays the same."""
        trail, cell = entered
        letter = cell[: len(self._atoms)]
        fixed = self._fixed(letter)
        timing = any(fixed[number] is None for number in self._timed)
        is_read = is_after_step or letter != before.cell[: len(letter)]
        later = None
        for watcher in self.observer.read(before.watcher, letter) if is_read else [before.watcher]:
            mode = Mode(watcher, cell, timing, before.is_halted)
            prospect = self.observer.prospect(watcher, fixed)
            if prospect is Prospect.ALL:
                yield Successor(trail.steps, ProductState(trail.state, mode), accepted=True)
                return
            if prospect is Prospect.SOME:
                if later is None and before.timing and not timing:
                    trail = self._system.without_timer(trail)
                if self._cells.is_instant(cell):
                    later = [trail]
                later = later or self._cells.delayed_into(trail, mode, cell)
                for steps, state in later:
                    yield Successor(steps, ProductState(state, mode))

    def _fixed_in(self, letter: Letter) -> PartialLetter:
        """The truth of the atoms that will not change again."""
        pairs = zip(self._atoms, letter, strict=True)
        return tuple(truth if truth is atom.in_the_end else None for atom, truth in pairs)
