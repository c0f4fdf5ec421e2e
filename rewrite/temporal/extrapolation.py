"""Clock extrapolation: adding instances to a state that can do nothing new.

Problem: a clock that nothing resets grows for ever, and one that nothing reads still tells states
apart. So a search keeps too many states, or does not end.

Method: one instance simulates another if it can take all the same steps. A slot that is compared
only from below, as in `X >= 2`, simulates all its smaller values, so those are added. One that is
compared only from above is raised. One that is never read, or is past all its bounds, is freed.

The bounds are learned during the search, and so may be wrong for a while. That hides no run, since
states only grow. Nor does it invent one: each step is learned from before it counts, and if that
changes bounds that have been relied on, the search starts again.

Hypotheses: a slot is changed only if `bounds.py` has learned how every step reads it. The timer is
never changed, and a slot inside a product, a floor or a function is never lowered or raised.

Trade-off: each new start doubles how often a site must be seen before it is relied on.
"""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

from rewrite.errors import RewriteError
from rewrite.limits import Stopped
from rewrite.polyhedra.constraint import Constraint, everything
from rewrite.polyhedra.linear import Linear, applications_in, form_of
from rewrite.polyhedra.operations import with_ray, without
from rewrite.polyhedra.rows import Row
from rewrite.polyhedra.unknowns import INTEGER, REAL, SLOT, Unknown
from rewrite.symbolic.states import SymbolicState, SymbolicStep
from rewrite.symbolic.system import SymbolicSystem
from rewrite.temporal.bounds import EXACT, Bounds, LearnedBounds, Side
from rewrite.temporal.relations import restriction
from rewrite.temporal.runs import ProductState, RunGraph, Successor
from rewrite.temporal.sites import Site, Sites

_FIRST_PATIENCE = 3
_MAX_REMEMBERED = 1 << 13


class Extrapolation:
    def __init__(self, system: SymbolicSystem, runs: RunGraph) -> None:
        self.runs = runs
        self._sites = Sites(system.dialect)
        self._bounds = LearnedBounds(self._sites)
        self._sightings: Counter[Site] = Counter()
        self._patience = _FIRST_PATIENCE
        self._probed: set[Site] = set()
        self._relied_on: set[Site] = set()
        self._extrapolated = lru_cache(_MAX_REMEMBERED)(_extrapolated)

    @property
    def is_in_use(self) -> bool:
        return bool(self._relied_on)

    def learn(self, source: ProductState, successors: Sequence[Successor]) -> bool:
        """False if the states that have been extrapolated so far must be thrown away."""
        bounds, sites = self._bounds, self._sites.of(source.state.term)
        for slot in sites.keys() & self.runs.timers(source):
            bounds.add(sites[slot], EXACT)
        for successor in successors:
            bounds.learn(successor.steps)
        self._sightings.update(sites.values())
        if familiar := set(filter(self._is_familiar, set(sites.values()) - self._probed)):
            self._probe(source)
            self._probed |= familiar
        if not bounds.changed:
            return True
        is_valid = self._relied_on.isdisjoint(bounds.changed)
        bounds.changed = set()
        if not is_valid:
            self._relied_on, self._patience = set(), 2 * self._patience
        return is_valid

    def _is_familiar(self, site: Site) -> bool:
        """Whether a site has been seen often enough for its bounds to be relied on."""
        return self._sightings[site] >= self._patience

    def _probe(self, source: ProductState) -> None:
        """Learn from the steps that any instance of the skeleton could take, to save restarts."""
        anything = source._replace(state=SymbolicState(source.state.term, everything()))
        try:
            for successor in self.runs.successors(anything):
                self._bounds.learn(successor.steps)
        except Stopped:
            raise
        except RewriteError:  # no run need reach such an instance
            pass

    def parts(self, state: SymbolicState) -> list[tuple[tuple[SymbolicStep, ...], Constraint]]:
        """The steps to some parts that make up a state, and each part extrapolated."""
        if state.term.ground:
            return [((), state.constraint)]
        sites = [
            (slot, site)
            for slot, site in self._sites.of(state.term).items()
            if site in self._probed and self._is_familiar(site)
        ]
        bounds = tuple([(slot, self._bounds.of(site)) for slot, site in sites])
        wide, slots = self._extrapolated(state.constraint, bounds)
        self._relied_on.update([site for slot, site in sites if slot in slots])
        if isinstance(wide, Constraint):
            return [((), wide)]
        halves = [(row, state.constraint.conjoin([row])) for row in (wide.negated(), wide)]
        steps = [restriction(state, half, (row,)) for row, half in halves if half]
        return [((step, *rest), part) for step in steps for rest, part in self.parts(step.target)]


def _extrapolated(
    whole: Constraint, bounds: tuple[tuple[Unknown, Bounds], ...]
) -> tuple[Constraint | Row, set[Unknown]]:
    """The larger constraint, or else a row to split it by first; and the slots concerned."""
    directions: dict[Unknown, int] = {}
    kept: list[Row] = []
    caps: list[Row] = []
    # To lower or raise such a slot would add a quantifier at every step.
    nonlinear = {x for each in applications_in(*whole.rows) for x in each.unknowns} | _tied(whole)
    for slot, (lower, upper) in bounds:
        passed, failed = _past(slot, lower, is_lower=True), _past(slot, upper, is_lower=False)
        has_passed = passed is not None and whole.entails_all(passed)
        if has_passed and failed is not None and whole.entails_all(failed):
            directions[slot] = 0
            kept += [*(passed or ()), *failed]
        elif slot in nonlinear or (has_passed and _is_due(whole, failed)):
            continue
        elif has_passed:
            directions[slot] = 1
        elif failed == []:
            directions[slot] = -1
            caps += _cap(whole, slot, passed or [])
        elif passed and failed and _may_outgrow(whole, [*failed, *passed]):
            return next(row for row in passed if not whole.entails(row)), {slot}
    return _widened(whole, directions, kept, caps), set(directions)


def _tied(constraint: Constraint) -> set[Unknown]:
    """The integer slots that share a row with a real one. To move one would put that in a floor."""
    tied: set[Unknown] = set()
    for row in () if constraint.is_linear_real else constraint.rows:
        if any(x[:2] == REAL + SLOT for x, _ in row.terms):
            tied.update(x for x, _ in row.terms if x[:2] == INTEGER + SLOT)
    return tied


@lru_cache(_MAX_REMEMBERED)
def _past(slot: Unknown, side: Side, *, is_lower: bool) -> list[Row] | None:
    """That a slot meets each of some lower bounds, or is beyond each of some upper ones."""
    if side is None:
        return None
    return sorted(
        (Linear.of(slot) - value).row(strict=strict == is_lower) for value, strict in side
    )


def _is_due(constraint: Constraint, failed: list[Row] | None) -> bool:
    """Whether a slot is exactly at its one upper bound. A deadline lets no state have it larger."""
    if not failed or failed[1:]:
        return False
    at_least = failed[0]._replace(strict=False)
    return constraint.entails(at_least) and constraint.entails(at_least.mirrored())


def _may_outgrow(constraint: Constraint, rows: list[Row]) -> bool:
    """Whether a slot can be past all its bounds. One that a deadline holds cannot."""
    return constraint.not_entailed(rows) is not None and constraint.conjoin(rows) is not None


def _cap(constraint: Constraint, slot: Unknown, passed: list[Row]) -> list[Row]:
    """That a slot is at most some value that meets all its lower bounds, if one is found."""
    if not passed:
        return []
    values = [form_of(row).solved_for(slot) + row.strict for row in passed]
    for cap in [*values, Linear.sum(values)]:
        is_value = cap.is_integral or slot[0] != INTEGER
        if is_value and all(constraint.entails((cap - each).row()) for each in values):
            return [(cap - Linear.of(slot)).row()]
    return []


def _widened(
    constraint: Constraint, directions: dict[Unknown, int], kept: list[Row], caps: list[Row]
) -> Constraint:
    wide = without(constraint, [slot for slot, sign in directions.items() if not sign])
    for slot, sign in directions.items():
        wide = with_ray(wide, {slot: sign}) if sign else wide
    wide = (wide.conjoin(kept) or wide) if kept else wide
    if not caps:
        return wide
    # Above its cap a slot does what it does there. So the rows that only matter above can go.
    capped = wide.conjoin(caps)
    assert capped
    rows = [row for row in capped.rows if row in wide.rows and row not in caps]
    return wide if len(rows) == len(wide.rows) else Constraint.of(rows) or wide
