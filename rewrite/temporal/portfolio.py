"""A portfolio: the search itself, and searches for approximations of its formula, in turns.

Problem: when a bound on the timer is a parameter, the timer grows without limit and no state comes
again, however few states the system itself has.

Method: two more searches work on formulas without such bounds. One formula is stronger, so a run of
it is a run for every bound. The other is weaker, so a valuation without a run of it is refuted.

Some formulas are helped by staying before a bound, which only a run in which time stops can do for
ever. For those, one more search leaves out the cycles before the bound, and another looks for runs
in which time stops. When both have ended, a valuation that neither has accepted is refuted.

Hypotheses: the formula has no `next` and the question no horizon, since the bounds of the timer add
positions to a run. A search that ends refutes only if no rule was skipped, and only the valuations
for which it has decided every cycle.

Trade-off: that multiplies the work. No approximation is waited for, since it need not end where the
real search does. And no method ends on every input: the question is undecidable.
"""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, TypeAlias

from rewrite.core.terms.term import Term
from rewrite.limits import spend
from rewrite.polyhedra.formulas import TRUE
from rewrite.polyhedra.linear import Linear
from rewrite.polyhedra.region import Region
from rewrite.temporal.acceleration import Acceleration
from rewrite.temporal.atoms import has, timer_start, with_constants
from rewrite.temporal.ltl import formulas
from rewrite.temporal.ltl.formulas import Connective
from rewrite.temporal.main_search import MainSearch
from rewrite.temporal.problem import Problem, graph_of
from rewrite.temporal.product import Objective
from rewrite.temporal.runs import Reachability
from rewrite.temporal.search import Reductions, RunSearch, SymmetryOnDemand
from rewrite.temporal.turns import Turns
from rewrite.temporal.valuations import Valuations

if TYPE_CHECKING:
    from rewrite.temporal.explicit import ExplicitSearch
    from rewrite.temporal.invariants import Prover

# The numbers in a state that are not 0, by the names that a theory has for them.
Quantities: TypeAlias = Callable[[Term], Mapping[str, Linear | int]]


class Portfolio:
    def __init__(
        self,
        problem: Problem,
        reductions: Reductions,
        quantities: Quantities | None = None,
        symmetry: SymmetryOnDemand | None = None,
    ) -> None:
        self._system, self._starts, sought, self.valuations = problem
        self._reductions, self._quantities, self.symmetry = reductions, quantities, symmetry
        self.turns = Turns(self._system, self.valuations, self._prover)
        self._retired_states = 0
        self._begin(sought)

    def replace(self, sought: Objective) -> None:
        """Start again, with another objective that has the same runs."""
        self._retired_states = self.states
        self.turns.begin_again()
        self._begin(sought)

    def _begin(self, sought: Objective | Reachability) -> None:
        self.sought = sought
        problem = Problem(self._system, self._starts, sought, self.valuations)
        self._main = MainSearch(self._search_for(sought), problem, self._reductions, self.symmetry)
        self._approximations: list[RunSearch] = []
        # When these searches have ended, what they leave undecided there has no run.
        self._refutations: list[tuple[list[RunSearch], Valuations]] = []
        if isinstance(sought, Objective):
            self._approximate(sought)

    def _approximate(self, sought: Objective) -> None:
        formula = sought.formula
        weaker = with_constants(formula, lambda atom: True if atom.may_be_far else None)
        stronger = with_constants(formula, lambda atom: False if atom.may_be_far else None)
        # The bounds of the timer add positions to a run, which `next` would count.
        if weaker is formula or sought.horizon or has(formula, Connective.NEXT):
            return
        self._start(sought._replace(formula=stronger))
        if weaker is not formulas.TRUE:
            self._refute_with(sought._replace(formula=weaker))
        may_stop = not (sought.assumptions and sought.assumptions.time_diverges)
        if may_stop and timer_start(formula) == ">=" and has(formula, Connective.RELEASE):
            stands_still = formulas.always(sought.system.before(Linear.of(1)))
            time_stops = sought._replace(formula=stands_still, trigger=lambda _: TRUE)
            self._refute_with(time_stops, self._start(sought._replace(needs_progress=True)))

    def _start(self, objective: Objective, *own: Valuations) -> RunSearch:
        self._approximations.append(search := self._search_for(objective, *own))
        return search

    def _refute_with(self, objective: Objective, *partners: RunSearch) -> None:
        own = Valuations(self.valuations.undecided)
        self._refutations.append(([self._start(objective, own), *partners], own))

    def _search_for(self, sought: Objective | Reachability, *own: Valuations) -> RunSearch:
        starts, reductions, symmetry = self._starts, self._reductions, self.symmetry
        acceleration = None
        if isinstance(sought, Objective):
            starts = () if sought.formula is formulas.FALSE else starts
            acceleration = None if sought.horizon else Acceleration.of(*sought[:2])
            symmetry = None if sought.names_rules else symmetry
            if sought.assumptions:
                reductions = reductions._replace(merging=False)  # a lasso needs one way to its loop
        runs, valuations = graph_of(sought), [*own, self.valuations]
        return RunSearch(self._system, runs, starts, valuations, reductions, acceleration, symmetry)

    def _prover(self) -> "Prover":
        from rewrite.temporal.invariants import Prover, Wording

        wording = Wording(self.sought.state, self._quantities)
        return Prover(self._system, graph_of(self.sought), self._starts, wording)

    @property
    def search(self) -> "RunSearch | ExplicitSearch":
        """The search for the question itself."""
        return self._main.current

    @property
    def states(self) -> int:
        searching = self._main.states + sum(each.states for each in self._approximations)
        return self._retired_states + searching

    @property
    def is_finished(self) -> bool:
        return self.search.is_finished or self.valuations.undecided.is_empty

    def advance(self) -> None:
        """Each search does a small piece of work, and those that have ended refute."""
        spend(self.states, self.search.depth)
        if not self.is_finished and (node := self._main.advance()):
            self.turns.after(node, self._main.effort)
        for search in self._approximations:
            if not (search.is_finished or self.is_finished) and (node := search.advance()):
                self.turns.after(node)
        if self.search.is_finished and self._system.is_complete:
            self.valuations.refute(self.valuations.undecided - self.search.doubtful)
            if not self.valuations.undecided.is_empty:
                self.turns.finish()
        for searches, own in list(self._refutations):
            if all(search.is_finished for search in searches) and self._system.is_complete:
                doubtful = Region(piece for each in searches for piece in each.doubtful.pieces)
                self.valuations.refute(own.undecided - doubtful)
                self._refutations.remove((searches, own))

    def undecided(self) -> Region:
        """The undecided valuations, less those for which the real search has nothing left to do."""
        undecided = self.valuations.undecided
        if not self._system.is_complete or undecided.is_empty:
            return undecided.merged()
        pending = Valuations(undecided)
        for valuations in self.search.open_valuations():
            pending.accept(valuations)
            if pending.undecided.is_empty:
                return undecided.merged()
        return (undecided & pending.accepted).merged()
