"""A theory as a program: control points, with slots for variables and steps for edges.

Problem: which skeletons can be reached is not known beforehand, and most guards have cases that no
run takes.

Method: abstract interpretation. A control point is a general skeleton with a mode. It has one
convex constraint, which is widened until the steps from all points stay within them. Together they
are then an inductive invariant, and the steps found last are the program's edges.

Hypotheses: the steps from each widened state can be computed, and their delays pass the checks. An
error there ends the attempt, and proves nothing.

Trade-off: a theory whose terms grow in other ways than by their numbers has no such program.
"""

from collections.abc import Iterator, Sequence
from enum import Enum
from itertools import chain
from typing import NamedTuple

from rewrite.core.statements import Rule
from rewrite.core.terms.term import Term
from rewrite.errors import RewriteError
from rewrite.limits import Stopped
from rewrite.polyhedra.constraint import Constraint, everything
from rewrite.polyhedra.formulas import conjuncts
from rewrite.polyhedra.image import Image
from rewrite.polyhedra.linear import Linear
from rewrite.polyhedra.region import Region
from rewrite.polyhedra.rows import Row
from rewrite.polyhedra.unknowns import LOCAL, SLOT
from rewrite.symbolic.execution import ExecutionLeaf
from rewrite.symbolic.states import SymbolicState, SymbolicStep
from rewrite.symbolic.system import SymbolicSystem
from rewrite.temporal.cycles.edges import SymbolicEdge, SymbolicGraph, Vertex, slots_of
from rewrite.temporal.invariants.generalization import Generalizer
from rewrite.temporal.invariants.widening import Widening
from rewrite.temporal.relations import Trail, renamed
from rewrite.temporal.runs import Mode, ProductState, RunGraph, Successor


class End(Enum):
    """The two vertices that have no slots."""

    START = "start"
    GOAL = "goal"


class ControlPoint(NamedTuple):
    skeleton: Term
    mode: Mode | None
    rules: tuple[Rule, ...]  # that led here, if the program tells its points apart by them


class Granularity(NamedTuple):
    patience: int  # how long `Generalizer` and `Widening` wait before they generalize
    by_rule: bool = False


class Runs(NamedTuple):
    system: SymbolicSystem
    graph: RunGraph
    starts: Sequence[SymbolicState]


class AbstractProgram(NamedTuple):
    """Each run of the theory, for these valuations, is a path from the start."""

    graph: SymbolicGraph
    edges: list[SymbolicEdge]
    valuations: Constraint

    def reaching_goal(self) -> Region:
        """The valuations for which the constraints of the points allow an edge to the goal."""
        return Region(x.steps[-1].target.constraint for x in self.edges if x.target is End.GOAL)


class AbstractInterpreter:
    """`work` expands one point after the other, and yields the effort. It ends with a `program`."""

    def __init__(self, runs: Runs, valuations: Constraint, granularity: Granularity) -> None:
        self._system, self._runs, self._starts = runs
        self._patience, self._by_rule = granularity
        self._generalizer = Generalizer(runs.system, self._patience + 1)
        self._end = SymbolicState(runs.system.dialect.true, valuations)
        self._to_goal = ExecutionLeaf(None, self._end.term, Image(()))
        self._bounds: dict[ControlPoint, Widening] = {}
        self._waiting: dict[ControlPoint, None] = {}
        self.thresholds: dict[Row, None] = {}  # on the parameters: where the steps begin to differ
        self.program: AbstractProgram | None = None
        self.failure: str | None = None  # why there will be no program
        self.work = self._work()

    def _work(self) -> Iterator[float]:
        try:
            edges: dict[Vertex, list[SymbolicEdge]] = {End.START: self._first_edges()}
            successions: dict[Vertex, list[SymbolicEdge]] = {}  # from a point to more general ones
            outdated = self._generalizer.is_outdated
            while self._waiting:
                point = next(iter(self._waiting))
                del self._waiting[point]
                if outdated(point.skeleton):
                    edges.pop(point, None)
                    successions[point] = self._arrive(point, Successor((), self._state(point)))
                else:
                    edges[point] = self._edges_from(point)
                    yield _effort(edges[point])
                if not self._waiting:
                    self._waiting = {x: None for x in self._bounds if x in edges and outdated(x[0])}
        except RewriteError as error:
            if isinstance(error, Stopped):
                raise
            # It may be the fault of a slot in place of a number, or of an instance no run reaches.
            self.failure = error.message
            return
        states: dict[Vertex, SymbolicState] = dict.fromkeys(End, self._end)
        states |= {each: self._state(each).state for each in self._bounds if each in edges}
        final = [x for edge in chain(*edges.values()) for x in _passed_on(edge, successions)]
        self.program = AbstractProgram(SymbolicGraph(self._system, states), final, self._end[1])

    def _state(self, point: ControlPoint) -> ProductState:
        state = SymbolicState(point.skeleton, self._bounds[point].constraint)
        return ProductState(state, point.mode)

    def _first_edges(self) -> list[SymbolicEdge]:
        edges = []
        for term, constraint in self._starts:
            if allowed := constraint.conjoin(self._end.constraint.rows):
                state, slots = SymbolicState(term, allowed), slots_of(self._system, term)
                choice = Image(tuple([(x, Linear.of(x[0] + LOCAL + x[2:])) for x in slots]))
                guard = tuple(renamed(allowed.rows, SLOT, LOCAL))
                step = SymbolicStep(self._end, state, guard, ExecutionLeaf(None, term, choice))
                for each in self._runs.starts(state):
                    edges += self._arrive(End.START, each._replace(steps=(step, *each.steps)))
        return edges

    def _edges_from(self, point: ControlPoint) -> list[SymbolicEdge]:
        source = self._state(point)
        accepting = self._runs.needs_cycles(point.mode) and self._runs.accepting(source)
        edges = [x for each in self._runs.successors(source) for x in self._arrive(point, each)]
        return [edge._replace(accepting=accepting) for edge in edges]

    def _arrive(self, source: Vertex, successor: Successor) -> list[SymbolicEdge]:
        steps, (state, mode), accepted = successor
        if accepted:
            end = self._end._replace(constraint=self._system.parameters(state))
            self.thresholds |= dict.fromkeys(end.constraint.rows)
            steps = (*steps, SymbolicStep(state, end, (), self._to_goal))
            return [SymbolicEdge(source, steps, End.GOAL, False)]
        if (general := self._generalizer.step(state)) is None:
            return []
        rules = tuple([each.rule for each in steps if each.rule] if self._by_rule else ())
        if not steps and isinstance(source, ControlPoint):
            rules = source.rules
        parts = self._runs.recast(Trail((*steps, general), general.target), mode)
        return [
            SymbolicEdge(source, each.steps, self._include(each, rules), False) for each in parts
        ]

    def _include(self, successor: Successor, rules: tuple[Rule, ...]) -> ControlPoint:
        steps, (state, mode), _ = successor
        point, suggestions = ControlPoint(state.term, mode, rules), self._suggestions(steps)
        if point not in self._bounds:
            self._bounds[point] = Widening(state.constraint, suggestions, self._patience)
            self._waiting[point] = None
            if self._patience:
                self.thresholds |= dict.fromkeys(self._system.parameters(state).rows)
        elif self._bounds[point].include(state.constraint, suggestions):
            self._waiting[point] = None
        return point

    def _suggestions(self, steps: Sequence[SymbolicStep]) -> Iterator[Row]:
        """What the guards alone say of the result, such as the bound of a loop."""
        reached: Constraint | None = everything()
        for step in steps:
            rows = [x for each in step.conditions for x in conjuncts(each) if isinstance(x, Row)]
            reached = reached and step.leaf.image.of(reached, (*step.guard, *rows))
        yield from (*self._end.constraint.rows, *(reached.rows if reached else ()))
        yield from self._generalizer.congruences(steps[-1].target.term)


def _effort(edges: Sequence[SymbolicEdge]) -> float:
    """In expanded states of a search. Joins and steps take time about quadratic in the rows."""
    sizes = [len(edge.steps[-1].target.constraint.rows) for edge in edges]
    return 0.2 + sum(0.3 + size * size / 150 for size in sizes)


def _passed_on(
    edge: SymbolicEdge, successions: dict[Vertex, list[SymbolicEdge]]
) -> Iterator[SymbolicEdge]:
    if edge.target not in successions:
        yield edge
    for more in successions.get(edge.target, ()):
        longer = edge._replace(steps=edge.steps + more.steps, target=more.target)
        yield from _passed_on(longer, successions)
