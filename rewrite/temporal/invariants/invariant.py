"""An inductive invariant as it is shown: skeletons, each with a formula on its variables."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, NamedTuple

from attrs import frozen

from rewrite.core.terms.term import Term
from rewrite.core.terms.traversal import substitute
from rewrite.polyhedra.comparisons import readable
from rewrite.polyhedra.constraint import Constraint
from rewrite.polyhedra.formulas import (
    FALSE,
    Formula,
    all_of,
    any_of,
    conjuncts,
    fold_formula,
    rows_of,
)
from rewrite.polyhedra.linear import Linear, unknowns_in
from rewrite.polyhedra.region import Region
from rewrite.polyhedra.rows import Row
from rewrite.polyhedra.smtlib import SORTS, Writer, joined
from rewrite.polyhedra.unknowns import (
    PARAMETER_VARIABLE,
    REAL,
    SLOT,
    Unknown,
    is_parameter,
    name_of,
)
from rewrite.temporal.cycles.edges import SymbolicGraph, Vertex
from rewrite.temporal.invariants.clauses import at_values
from rewrite.temporal.invariants.program import ControlPoint


class Wording(NamedTuple):
    """How a theory speaks of its states."""

    state: Callable[[Term], Term] = lambda term: term  # without what a search wraps around it
    # If it has names for the numbers in a state: those that are not 0. They stand for the term.
    quantities: Callable[[Term], Mapping[str, Linear | int]] | None = None


class InvariantCase(NamedTuple):
    state: str
    mode: int  # of the formula's automaton, counted from 1
    variables: dict[str, str]  # with their SMT-LIB sorts
    lines: list[str]  # that all hold
    smtlib: str


@frozen
class Invariant:
    """For these valuations, every reachable state is an instance of one of the cases."""

    valuations: Region
    cases: tuple[InvariantCase, ...]

    def __str__(self) -> str:
        has_modes = any(each.mode > 1 for each in self.cases)
        lines = [] if self.valuations == Region.everything() else [f"for {self.valuations}:"]
        for each in self.cases:
            lines.append(each.state + f"  --- in mode {each.mode} of the formula" * has_modes)
            lines += [f"    {line}" for line in each.lines]
        return "\n".join(lines)

    def json(self) -> dict[str, Any]:
        cases = [
            {"state": x.state, "mode": x.mode, "variables": x.variables, "constraint": x.smtlib}
            for x in self.cases
        ]
        return {"valuations": self.valuations.smtlib(), "cases": cases}


def written(
    graph: SymbolicGraph, predicates: Mapping[Vertex, Formula], valuations: Region, wording: Wording
) -> Invariant:
    dialect, number, cases = graph.system.dialect, graph.system.reifier.number, []
    modes: dict[Hashable, int] = {}
    for point, formula in predicates.items():
        if not isinstance(point, ControlPoint) or (parts := _needed(formula, valuations)) is None:
            continue
        term, slots = wording.state(point.skeleton), graph.slots(point)
        quantities = (
            {x: Linear.of(n) for x, n in wording.quantities(term).items()}
            if wording.quantities
            else {}
        )
        unknowns = unknowns_in(*rows_of(formula)).union(dialect.unknowns(term), valuations.unknowns)
        preferred = dict.fromkeys(set(slots).difference(dialect.unknowns(term)), "time")
        preferred |= {x: name for name, n in quantities.items() for x in slots if n == Linear.of(x)}
        names = _names(slots, preferred, {name_of(x) for x in unknowns if is_parameter(x)})
        if wording.quantities:
            fixed = [(x, n) for x, n in quantities.items() if all(u[1] != SLOT for u, _ in n.terms)]
            state = ", ".join(f"{name} = {number(value, REAL)}" for name, value in fixed) or "empty"
        else:
            variables: Any = {dialect.term(slot): dialect.term(x) for slot, x in names.items()}
            state = str(substitute(term, variables))
        forms = {slot: Linear.of(name) for slot, name in names.items()}
        parts = [at_values(each, forms) for each in parts]
        smtlib = fold_formula(all_of(parts), Writer().row, joined)
        sorts = {name_of(each): SORTS[each[0]] for each in names.values()}
        mode = modes.setdefault(point.mode, len(modes) + 1)
        cases.append(InvariantCase(state, mode, sorts, _lines(parts), smtlib))
    return Invariant(valuations, tuple(cases))


def _names(
    slots: Sequence[Unknown], preferred: Mapping[Unknown, str], taken: set[str]
) -> dict[Unknown, Unknown]:
    """A variable for each slot, named unlike any other and unlike the parameters."""
    names = {}
    for slot in sorted(slots, key=lambda each: int(name_of(each))):
        name = preferred.get(slot, f"x{name_of(slot)}")
        while name in taken:
            name += "'"
        taken.add(name)
        names[slot] = slot[0] + PARAMETER_VARIABLE + name
    return names


def _needed(formula: Formula, valuations: Region) -> list[Formula] | None:
    """The conjuncts that the valuations do not imply. None if the formula plainly cannot hold."""
    parts, pieces = conjuncts(formula), valuations.pieces
    convex = Constraint.of([each for each in parts if isinstance(each, Row)])
    if not (convex and any(convex.conjoin(each.rows) for each in pieces)):
        return None
    kept: list[Formula] = [x for x in convex.rows if not all(y.entails(x) for y in pieces)]
    for part in parts:
        if not isinstance(part, Row):
            rows = [each for each in part.parts if isinstance(each, Row)]
            if not any(map(convex.entails, rows)):
                never = [row for row in rows if convex.entails(row.negated())]
                kept.append(any_of([each for each in part.parts if each not in never]))
    return None if FALSE in kept else kept


def _lines(parts: Sequence[Formula]) -> list[str]:
    def of_junction(needs_all: bool, texts: list[str]) -> str:
        return f"({(' and ' if needs_all else ' or ').join(texts)})"

    rows = [each for each in parts if isinstance(each, Row)]
    others = [each for each in parts if not isinstance(each, Row)]
    texts = [fold_formula(x, lambda row: readable([row]), of_junction)[1:-1] for x in others]
    return [readable(rows)] * bool(rows) + texts
