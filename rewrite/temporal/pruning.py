"""Branch and bound: a search for an optimum gives up the valuations that cannot beat the best.

A valuation that was given up is neither accepted nor refuted, so the answer calls it undecided.
"""

from collections.abc import Callable
from math import inf

from rewrite.limits import current_budget
from rewrite.polyhedra.constraint import Constraint
from rewrite.polyhedra.linear import Linear, functions_in, substituted
from rewrite.polyhedra.optimization import OF_NOTHING, best_point, least_in
from rewrite.polyhedra.region import Region
from rewrite.polyhedra.unknowns import is_parameter, name_of
from rewrite.symbolic.paths import ConcretePath, concretize
from rewrite.symbolic.states import SymbolicState, SymbolicStep
from rewrite.symbolic.system import SymbolicSystem
from rewrite.temporal.acceleration import Acceleration
from rewrite.temporal.paths import AcceptedPath
from rewrite.temporal.product import Objective
from rewrite.temporal.runs import Reachability
from rewrite.temporal.valuations import HIDDEN, Valuations

_STATES_BEFORE_PRUNING = 400  # a small search gives its whole region as well as its optimum


class BestValuations(Valuations):
    """Keeps the least value of a form, over the valuations for which the answer is yes.

    The path to the best value takes the place of `first`. That is not so where loops are
    accelerated, since acceleration waits until there is a `first`.
    """

    def __init__(
        self, allowed: Region, form: Linear, sought: Objective | Reachability, is_universal: bool
    ) -> None:
        super().__init__(allowed)
        self._form, self._is_universal, self._takes_paths = form, is_universal, not is_universal
        if isinstance(sought, Objective) and Acceleration.of(sought.system, sought.formula):
            self._takes_paths = False
        self._best = self._pruned_at = OF_NOTHING
        self._best_path: AcceptedPath | None = None
        limit = current_budget().max_states
        self._prunes_from = min(_STATES_BEFORE_PRUNING, inf if limit is None else limit // 2)
        self._next_review = 0  # at this many states

    @property
    def path(self) -> AcceptedPath | None:
        return self._best_path or self.first

    def accept(self, valuations: Constraint, path: AcceptedPath | None = None) -> None:
        is_better = not self._is_universal and self._improves(valuations)
        if self._takes_paths and path and (is_better or not self._best_path):
            self._best_path = path
        super().accept(valuations, None if self._takes_paths else path)

    def refute(self, region: Region) -> None:
        for piece in (self.undecided & region).pieces if self._is_universal else ():
            if not functions_in(*piece.rows):  # or else other functions may have a run
                self._improves(piece)
        super().refute(region)

    def _improves(self, piece: Constraint) -> bool:
        before = self._best
        if Constraint.of([*piece.rows, before.beaten_by(self._form)]):
            self._best = min(before, least_in(piece, self._form).found)
        return self._best < before

    def prune(self, states: int, still_open: Callable[[], Region]) -> None:
        """`still_open` gives the valuations for which the search has work left."""
        if states < self._prunes_from:
            return
        if self._is_universal and states >= self._next_review:  # there, only a refutation improves
            self._next_review = states * 3 // 2 + 1
            self.refute(self.undecided - still_open())
        if (best := self._best) < self._pruned_at:
            worse = Region(filter(None, [Constraint.of([best.beaten_by(self._form).negated()])]))
            given_up = self.given_up | (self.undecided & worse)
            self.given_up, self.undecided = given_up, self._without(worse)
            self._pruned_at = best


def best_instance(
    system: SymbolicSystem, steps: list[SymbolicStep], form: Linear
) -> ConcretePath | None:
    """A run along a path, with the least value of a form. No term of it has the hidden bound."""
    point = best_point(Region([system.parameters(steps[-1].target)]), form)
    if point is None:
        return None
    bound = {HIDDEN: point.get(HIDDEN, 0)}

    def fixed(state: SymbolicState) -> SymbolicState:
        constraint = Constraint.of(state.constraint.rows_at(bound))
        assert constraint  # the last state has this bound, and it comes from all the others
        return state._replace(constraint=constraint)

    if HIDDEN in point:
        forms = {HIDDEN: Linear.of(bound[HIDDEN])}
        steps = [
            step._replace(
                source=fixed(step.source),
                target=fixed(step.target),
                guard=tuple([substituted(row, forms) for row in step.guard]),
            )
            for step in steps
        ]
    values = {name_of(x): value for x, value in point.items() if is_parameter(x)}
    return concretize(system, steps[0].source, steps, values)
