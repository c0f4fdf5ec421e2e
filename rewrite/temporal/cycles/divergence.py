"""Endless accepted runs in which time passes every bound.

Problem: that each round of a cycle takes some time is not enough, since the delays may shrink as
1/2, 1/4 and so on. Nor need a round take one unit of time, since a period may be a small parameter.

Method: a clock that no edge of a component resets passes every bound if time does. So an edge that
bounds it is taken only finitely often (`unblocked`). Two questions to `decision.py` do the rest.

- `lasting_runs` shows that there is a run. It asks that some delay is at least ε again and again,
  for a new parameter ε > 0. So it needs no more rounds as a period gets shorter.
- `converging` shows that there is none. It adds a stopwatch, and an edge is accepting only if that
  shows at least 1, and then resets it. A ranking function for those edges bounds the total time.

Hypotheses: those of `decision.py`, and that time passes only by the delay steps of the edges.

Trade-off: if time diverges only by ever shorter delays, as 1/2, 1/3 and so on, it stays undecided.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache, partial

from rewrite.polyhedra.constraint import Constraint
from rewrite.polyhedra.image import Image
from rewrite.polyhedra.linear import Linear, substituted, unknowns_in
from rewrite.polyhedra.projection import projected
from rewrite.polyhedra.region import Region
from rewrite.polyhedra.rows import Row
from rewrite.polyhedra.unknowns import LOCAL, REAL, SLOT, Unknown, is_parameter
from rewrite.symbolic.execution import ExecutionLeaf
from rewrite.symbolic.states import SymbolicState, SymbolicStep
from rewrite.symbolic.system import SymbolicSystem
from rewrite.temporal.assumptions import is_delay
from rewrite.temporal.cycles.decision import EndlessRuns, ending, endless_runs
from rewrite.temporal.cycles.edges import SymbolicEdge, SymbolicGraph, slots_of
from rewrite.temporal.cycles.loops import Loop
from rewrite.temporal.cycles.transitions import transitions_of
from rewrite.temporal.delay_steps import length_of
from rewrite.temporal.relations import equal
from rewrite.temporal.system import with_guard

_MAX_REMEMBERED = 1 << 12
_STOPWATCH = f"{REAL}{SLOT}stopwatch"
_LEAST_DELAY = Linear.real('the "least" delay')
((_EPSILON, _),) = _LEAST_DELAY.terms
_IS_POSITIVE = _LEAST_DELAY.row(strict=True)
_RESET = Image(((_STOPWATCH, Linear.of(0)),), keeps_others=True)


def long_variants(system: SymbolicSystem, edge: SymbolicEdge) -> list[SymbolicEdge]:
    """For each delay of an edge that can take time: the edge with that delay at least ε."""
    variants = []
    for at, step in enumerate(edge.steps):
        if is_delay(step):
            rows = [(length_of(system, step) - _LEAST_DELAY).row(), _IS_POSITIVE]
            longer = with_guard(step, rows)
            later = [row for each in edge.steps[at + 1 :] if not each.rule for row in each.guard]
            is_last = not any(x.rule or x.leaf.image.assignment for x in edge.steps[at + 1 :])
            if longer and (not is_last or longer.target.constraint.conjoin(later)):
                steps = (*edge.steps[:at], longer, *edge.steps[at + 1 :])
                variants.append(edge._replace(steps=steps))
    return variants


def unblocked(graph: SymbolicGraph, edges: Sequence[SymbolicEdge]) -> list[SymbolicEdge]:
    """The edges of a component, without those that bound a clock which none of them resets."""
    histories = [_clock_origins(graph, edge) for edge in edges]
    clocks = {(edge.source, x) for edge in edges for x in graph.slots(edge.source)}
    while stopped := clocks.intersection(
        (edge.target, x)
        for edge, origins in zip(edges, histories, strict=True)
        for x in graph.slots(edge.target)
        if (edge.source, origins[-1].get(x)) not in clocks
    ):
        clocks -= stopped
    return [
        edge
        for edge, origins in zip(edges, histories, strict=True)
        if not any(
            (edge.source, origin) in clocks and _is_bounded(step.target.constraint, x)
            for step, after in zip(edge.steps, origins[1:], strict=True)
            for x, origin in after.items()
        )
    ]


def _clock_origins(graph: SymbolicGraph, edge: SymbolicEdge) -> list[dict[Unknown, Unknown]]:
    """At first and after each step: the slots that have only run with time since the source.

    Each is mapped to its origin, which is the slot of the source that it continues.
    """
    history = [{x: x for x in graph.slots(edge.source) if x[0] == REAL}]
    for step in edge.steps:
        origins, assignment = history[-1], step.leaf.image.assignment
        time = length_of(graph.system, step) if is_delay(step) else Linear.of(0)
        later = {Linear.of(x) + time: origin for x, origin in origins.items()}
        values = [(x, Linear.of(x)) for x in origins] if assignment is None else assignment
        if not step.rule:  # it may be a delay of 0, which only gives constants their slots
            fresh = [Linear.of(x) for x in unknowns_in(*step.guard) if x[1] == LOCAL]
            zeros = {x.terms[0][0]: time for x in fresh if {*equal(x, time)} <= {*step.guard}}
            values = [(x, value.substituted(zeros)) for x, value in values]
        history.append({x: later[value] for x, value in values if value in later})
    return history


@lru_cache(_MAX_REMEMBERED)
def _is_bounded(constraint: Constraint, slot: Unknown) -> bool:
    """Whether the slot has an upper bound that is linear in the parameters."""
    others = {x for x in constraint.unknowns if x != slot and not is_parameter(x)}
    own = projected(constraint.rows, others) if constraint.is_linear_real else constraint
    return any(
        row.coefficient(slot) < 0 and all(x == slot or is_parameter(x) for x, _ in row.terms)
        for row in (own.rows if own else ())
    )


def lasting_runs(
    graph: SymbolicGraph, edges: Sequence[SymbolicEdge], valuations: Region, effort: int
) -> EndlessRuns:
    """The valuations that have a run for some ε. Each accepting cycle must take a long variant."""
    positive = Region(filter(None, [Constraint.of([_IS_POSITIVE])]))
    found = endless_runs(graph.system, graph.states, edges, valuations & positive, effort)
    some = Region(filter(None, [projected(each.rows, {_EPSILON}) for each in found.some.pieces]))
    runs = EndlessRuns()
    runs.add(some, partial(_loops_with_numbers, found))
    return runs


def _loops_with_numbers(found: EndlessRuns) -> Iterator[Loop]:
    """The loops with a number in place of ε, which a witness must not show."""
    for node, steps, recurrent in found.loops():
        if (values := recurrent.sample()) and _EPSILON in values:
            # A witness shows a delay only before a firing. That may take a second round.
            first = next(n for n, x in enumerate(steps) if _IS_POSITIVE in x.guard)
            rounds = 1 if any(x.rule and not is_delay(x) for x in steps[first:]) else 2
            number = Linear.of(values[_EPSILON])
            if part := Constraint.of(_with_number(recurrent.rows, number)):
                yield Loop(node, [_step_with_number(x, number) for x in steps] * rounds, part)


def _with_number(rows: Sequence[Row], number: Linear) -> tuple[Row, ...]:
    return tuple([substituted(row, {_EPSILON: number}) for row in rows if row != _IS_POSITIVE])


def _step_with_number(step: SymbolicStep, number: Linear) -> SymbolicStep:
    term, constraint = step.target
    target = SymbolicState(term, Constraint.of(_with_number(constraint.rows, number)) or constraint)
    return step._replace(guard=_with_number(step.guard, number), target=target)


def converging(
    graph: SymbolicGraph, edges: Sequence[SymbolicEdge], valuations: Region, effort: int
) -> Region:
    """Some of the valuations, for which no accepted run in the graph lets time diverge."""
    stopwatch, states, timed_edges = Linear.of(_STOPWATCH), {}, []
    for vertex, (term, constraint) in graph.states.items():
        states[vertex] = SymbolicState(term, constraint.conjoin([stopwatch.row()]) or constraint)
    for edge in edges:
        steps = tuple([_timed(graph.system, step) for step in edge.steps])
        timed_edges.append(edge._replace(steps=steps, accepting=False))
        if edge.accepting:
            end = steps[-1].target
            leaf = ExecutionLeaf(None, end.term, _RESET)
            reset = SymbolicStep(end, end, ((stopwatch - 1).row(),), leaf)
            timed_edges.append(edge._replace(steps=(*steps, reset)))
    timed = SymbolicGraph(graph.system, states, [_STOPWATCH])
    transitions = transitions_of(timed, timed_edges)
    return ending(timed, transitions, valuations, 2 * effort, only_ranks=True)


def _timed(system: SymbolicSystem, step: SymbolicStep) -> SymbolicStep:
    """The step, which now also moves the stopwatch. Only its relation is of use."""
    assignment = step.leaf.image.assignment
    if assignment is None and not is_delay(step):
        return step
    if assignment is None:
        assignment = tuple([(x, Linear.of(x)) for x in slots_of(system, step.source.term)])
    later = Linear.of(_STOPWATCH) + (length_of(system, step) if is_delay(step) else 0)
    return step._replace(leaf=step.leaf._replace(image=Image((*assignment, (_STOPWATCH, later)))))
