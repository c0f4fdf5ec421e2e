"""Valuations that reach the goal, though no search gets there for all of them.

Problem: a loop that counts to a parameter, or takes a time `a` while a clock runs up to 2, has to
be followed for longer and longer as the parameter varies.

Method: backward reachability, in which short cycles are accelerated as `closures.py` describes.

Hypotheses: each edge of the program is an exact relation, and each symbolic step stands for
concrete ones. The prover checks the latter before it uses the result.

Trade-off: it proves that there is a run, and does not give one.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from rewrite.polyhedra.constraint import Constraint
from rewrite.polyhedra.region import Region
from rewrite.temporal.cycles.edges import Vertex
from rewrite.temporal.cycles.effort import Effort, OutOfEffort
from rewrite.temporal.cycles.transitions import (
    TransitionRelation,
    accepting_components,
    accepting_cycles,
    transitions_of,
)
from rewrite.temporal.invariants.closures import Closure, preimages
from rewrite.temporal.invariants.program import AbstractProgram, End

_CYCLES_PER_TRANSITION = 2


def reaching_goal(program: AbstractProgram, valuations: Region, units: int) -> Region:
    """Some of the valuations, for each of which a run reaches the goal."""
    able = dict.fromkeys(program.graph.states, Region())
    effort = Effort(units)
    found: dict[Vertex, list[Constraint]] = {End.GOAL: list(valuations.pieces)}

    def add(vertex: Vertex, more: Region) -> None:
        if added := [piece for piece in more.pieces if not able[vertex].includes(piece)]:
            able[vertex] |= more
            found.setdefault(vertex, []).extend(added)
            effort.spend_on(able[vertex])
            able[vertex] = able[vertex].merged()

    with suppress(OutOfEffort):
        effort.spend(len(program.edges))
        edges = [edge._replace(accepting=True) for edge in program.edges]
        transitions = transitions_of(program.graph, edges)
        cycles = _repeatable_cycles(transitions, effort.part(3))
        closures = [(cycle.source, Closure(program.graph, cycle, valuations)) for cycle in cycles]
        while found and not valuations <= able[End.START]:
            latest, found = found, {}
            for vertex, closure in closures:
                if vertex in latest:
                    add(vertex, closure.reaching(Region(latest[vertex]), able[vertex], effort))
            for each in transitions:
                add(each.source, preimages(each, Region(latest.get(each.target, ())), effort))
    return able[End.START]


def _repeatable_cycles(
    transitions: list[TransitionRelation], effort: Effort
) -> Iterator[TransitionRelation]:
    with suppress(OutOfEffort):
        for component in accepting_components(transitions):
            cycles = accepting_cycles(component, effort)
            for cycle in islice(cycles, _CYCLES_PER_TRANSITION * len(component)):
                edges = cycle.edges
                is_power = any(edges[k:] + edges[:k] == edges for k in range(1, len(edges)))
                if not is_power and cycle.then(cycle):
                    yield cycle
