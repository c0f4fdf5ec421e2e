"""The search for the question itself, and the two methods that join it once it is no longer small.

An explicit search (`explicit.py`) takes over if the states have no unknowns. If it meets one after
all, the symbolic search goes on from where it was. Probes (`probes.py`) take turns with either.
"""

from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

from rewrite.limits import current_budget
from rewrite.symbolic.ground import NotGround
from rewrite.symbolic.states import SymbolicState
from rewrite.temporal.graph import SearchNode
from rewrite.temporal.problem import Problem, graph_of
from rewrite.temporal.product import Objective
from rewrite.temporal.search import Reductions, RunSearch, SymmetryOnDemand

if TYPE_CHECKING:
    from rewrite.temporal.explicit import ExplicitSearch
    from rewrite.temporal.ground_runs import GroundRuns
    from rewrite.temporal.probes import Probes

_STATES_BEFORE_EXPLICIT = 300
_EXPLICIT_STATES_FOR_ONE = 3  # that many cost as much as one state of the symbolic search
_STATES_BEFORE_PROBING = 1000
_VALUES_RENAMED_FOR_ONE = 4  # a symmetry moves that many in the time of a step without unknowns
_STATES_BETWEEN_PROBES = 30


class MainSearch:
    """It advances the `current` search and the probes.

    `effort` is the work of the last advance, in states that the symbolic search could expand.
    """

    def __init__(
        self,
        symbolic: RunSearch,
        problem: Problem,
        reductions: Reductions,
        symmetry: SymmetryOnDemand | None,
    ) -> None:
        self._symbolic, self._problem, self._symmetry = symbolic, problem, symmetry
        self._reductions, self._may_be_explicit = reductions, reductions.explicit
        self._explicit: ExplicitSearch | None = None
        self._probes: Probes | None = None
        self.effort = 0
        self._unshared = 0  # the expanded states of which the probes have not had their share

    @property
    def current(self) -> "RunSearch | ExplicitSearch":
        return self._explicit or self._symbolic

    @property
    def _has_symmetry(self) -> bool:
        return bool(self._symmetry and self._symmetry.is_used)

    @property
    def states(self) -> int:
        """Probes keep no states, so theirs are not counted."""
        return max(self._symbolic.states, self.current.states)

    def advance(self) -> SearchNode | None:
        try:
            node, expanded = self._expand()
            if node and self._reductions.probing and not self.current.is_finished:
                self._probe(node.state, expanded)
        except NotGround:
            self._ground = self._explicit = self._probes = None
            return None
        return node

    def _expand(self) -> tuple[SearchNode | None, int]:
        if search := self._explicit:
            before, node = search.expanded, search.advance()
            # Under a limit on states the prover keeps its share of them, however cheap they are.
            is_limited, expanded = current_budget().max_states is not None, search.expanded - before
            self.effort = expanded if is_limited else expanded // _EXPLICIT_STATES_FOR_ONE
            return node, expanded
        node, self.effort = self._symbolic.advance(), 1
        if node and self._may_be_explicit and self.states >= _STATES_BEFORE_EXPLICIT:
            self._may_be_explicit = False
            if not self._has_symmetry and self._ground:  # few states are better than cheap ones
                from rewrite.temporal.explicit import ExplicitSearch

                self._explicit = ExplicitSearch(self._ground)
        return node, 1

    @cached_property
    def _ground(self) -> "GroundRuns | None":
        sought = self._problem.sought
        is_timed = isinstance(sought, Objective) and sought.system.is_timed
        if is_timed or not self._reductions.explicit:
            return None
        from rewrite.temporal.ground_runs import GroundRuns

        with suppress(NotGround):
            return GroundRuns(self._problem)
        return None

    def _probe(self, latest: SymbolicState, expanded: int) -> None:
        self._unshared += expanded
        if self._has_symmetry and latest.term.ground:
            width = self._problem.system.decomposer.of(latest.term).shape.width
            self._unshared += width // _VALUES_RENAMED_FOR_ONE
        if not self._probes:
            size = max(self.states, self._unshared)
            if size < _STATES_BEFORE_PROBING * (_EXPLICIT_STATES_FOR_ONE if self._explicit else 1):
                return
            from rewrite.temporal.probes import Probes

            self._probes = Probes(self._problem, self._ground or graph_of(self._problem.sought))
        if self._unshared >= _STATES_BETWEEN_PROBES:
            steps_for_one = _EXPLICIT_STATES_FOR_ONE if self._ground and not self._explicit else 1
            self._probes.advance(self._unshared * steps_for_one, latest)
            self._unshared = 0
