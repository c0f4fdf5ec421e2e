"""The edges of a program as constrained Horn clauses, with a predicate for each control point."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from rewrite.polyhedra.cases import satisfiable
from rewrite.polyhedra.formulas import (
    FALSE,
    Formula,
    all_of,
    any_of,
    compare,
    fold_formula,
    negation,
)
from rewrite.polyhedra.linear import Linear, form_of, unknowns_in
from rewrite.polyhedra.region import Region
from rewrite.polyhedra.rows import Row
from rewrite.polyhedra.unknowns import LOCAL, Unknown
from rewrite.temporal.cycles.edges import SymbolicEdge, SymbolicGraph, Vertex
from rewrite.temporal.invariants.program import AbstractProgram, End


class HornClause(NamedTuple):
    """If the source holds of its slots, and the body holds, the target holds of these values."""

    source: Vertex
    body: Formula
    target: Vertex
    values: dict[Unknown, Linear]


def is_inductive(
    clauses: Sequence[HornClause], predicates: Mapping[Vertex, Formula], valuations: Region
) -> bool:
    """Whether it is proved that the predicates hold at first, stay true, and exclude the goal.

    It takes nothing on trust from the method that has found them.
    """
    exits = [negation(predicates[End.START])]
    for source, body, target, values in clauses:
        head = FALSE if target is End.GOAL else at_values(predicates[target], values)
        exits.append(all_of([predicates[source], body, negation(head)]))
    return satisfiable(all_of([valuations.formula(), any_of(exits)])) is False


def clauses_of(program: AbstractProgram, *, avoids_accepting: bool = False) -> list[HornClause]:
    """A clause for each edge. With `avoids_accepting`, an accepting edge leads to the goal."""
    clauses = []
    for edge in program.edges:
        clauses.append(_clause_of(program.graph, edge))
        if avoids_accepting and edge.accepting:
            clauses[-1] = clauses[-1]._replace(target=End.GOAL)
    return clauses


def _clause_of(graph: SymbolicGraph, edge: SymbolicEdge) -> HornClause:
    """Each step is written in terms of the first slots, so nothing has to be eliminated."""
    values = {slot: Linear.of(slot) for slot in graph.slots(edge.source)}
    known = graph.states[edge.source].constraint
    body = [all_of(known.rows)]
    for number, step in enumerate(edge.steps):
        rows = step.guard + (() if step.source.constraint is known else step.source.constraint.rows)
        assignment = step.leaf.image.assignment
        unknowns = unknowns_in(*rows, *[value for _, value in assignment or ()])
        own = {x: Linear.of(f"{x}.{number}") for x in unknowns if x[1] == LOCAL}
        body.append(at_values(all_of(rows), values | own))
        if assignment is not None:
            values = {slot: value.substituted(values | own) for slot, value in assignment}
        known = step.target.constraint
    return HornClause(edge.source, all_of(body), edge.target, values)


def at_values(formula: Formula, values: Mapping[Unknown, Linear]) -> Formula:
    changed = {
        x: value for x, value in values.items() if value.terms != ((x, 1),) or value.constant
    }

    def of_row(row: Row) -> Formula:
        if unknowns_in(row).isdisjoint(changed):
            return row
        return compare(form_of(row).substituted(changed), ">" if row.strict else ">=", 0)

    return fold_formula(formula, of_row, lambda needs_all, x: (all_of if needs_all else any_of)(x))
