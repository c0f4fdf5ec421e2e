"""Loop acceleration: going round a cycle, in one step, until the timer reaches a bound.

Problem: while a formula waits for the timer to reach a parameter, each round of a cycle gives a new
state, a little later than the one before.

Method: suppose that a path leads from a state back to all of it, with the timer some fixed time
later. No rule reads the timer, so the same path does that again and again. The state also has all
earlier values of the timer, and so its instances are reached with every value up to the bound.

Hypotheses: the formula has one atom on the timer, a later time can only help it, and it has no
`next` (`Acceleration.of`). The timer is one slot. The search has no horizon and merges no states,
and no cycle through the state has to be decided.

Trade-off: the result has no single path, so it cannot be part of a witness. A cycle that can be
arbitrarily short, as the parameters vary, is not accelerated.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from rewrite.polyhedra.constraint import Constraint
from rewrite.polyhedra.linear import Linear, substituted
from rewrite.polyhedra.projection import projected
from rewrite.polyhedra.unknowns import SLOT
from rewrite.symbolic.states import SymbolicState
from rewrite.temporal.atoms import Atom, Property, atoms_in, timer_start
from rewrite.temporal.graph import SearchNode
from rewrite.temporal.relations import Trail
from rewrite.temporal.system import TimedSystem, restricted

_SHORTEST_ROUND = Fraction(1, 1000)


class Acceleration(NamedTuple):
    system: TimedSystem
    bound: Atom

    @staticmethod
    def of(system: TimedSystem, formula: Property) -> "Acceleration | None":
        """It applies if the formula has one atom on the timer, and a later time can only help."""
        timed = [atom for atom in atoms_in(formula) if atom.in_the_end is not None]
        applies = len(timed) == 1 and timer_start(formula) == "<="
        return Acceleration(system, timed[0]) if applies else None

    def repeated(self, node: SearchNode) -> Iterator[SymbolicState]:
        """What repeating the path from some ancestor to this node leads to."""
        (term, constraint), mode = node.state, node.mode

        def before_bound(rows: Constraint | None) -> list[SymbolicState]:
            holds, truth = self.bound.holds, not self.bound.in_the_end
            parts = restricted(Trail((), SymbolicState(term, rows)), holds, truth) if rows else []
            return [part.state for part in parts]

        if not (mode and mode.timing):
            return
        time = self.system.model.timer(term)
        timer = next((x for x, _ in time.terms if x[1] == SLOT and time == Linear.of(x)), None)
        if not (timer and node.parent):
            return
        for earlier in node.parent.ancestry():
            if earlier.state.term is term and earlier.mode == mode:
                rows, later = earlier.state.constraint.rows, Linear.of(timer) - _SHORTEST_ROUND
                shifted = Constraint.of([substituted(row, {timer: later}) for row in rows])
                if all(constraint.includes(each.constraint) for each in before_bound(shifted)):
                    yield from before_bound(projected(rows, {timer}))
                    return
