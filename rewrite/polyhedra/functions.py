"""Uninterpreted functions: their values at a solution, and eliminating them from a region.

A call is one more unknown to linear reasoning, and Z3 knows that equal arguments give equal values.
A function is fixed for a whole run, so a state's constraint keeps its calls as it keeps parameters.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import combinations, count
from typing import TypeAlias

from rewrite.polyhedra.cases import cases
from rewrite.polyhedra.constraint import Constraint, everything
from rewrite.polyhedra.formulas import Formula, all_of, any_of, compare, negation
from rewrite.polyhedra.linear import (
    Application,
    Exists,
    Function,
    FunctionCall,
    Linear,
    applications_in,
    applied,
    functions_in,
    mapped,
    substituted,
    unknowns_in,
)
from rewrite.polyhedra.projection import projected, without_role
from rewrite.polyhedra.region import Region
from rewrite.polyhedra.rows import Number, Row
from rewrite.polyhedra.unknowns import BOOLEAN, LOCAL, Unknown

# The value of each function at some points. A truth value is 1 or 0.
Interpretation: TypeAlias = dict[tuple[Function, tuple[Number, ...]], Number]


def interpretation(values: Mapping[Unknown, Number]) -> Interpretation:
    """What a solution says of the functions. It must have a value for each unknown of its calls."""

    def value_of(form: Linear) -> Number:
        return form.constant + sum(weight * leaf(each) for each, weight in form.terms)

    def leaf(unknown: Unknown) -> Number:
        if isinstance(unknown, Application) and unknown not in values:
            operands = [Linear.of(value_of(each)) for each in unknown.operands]
            return applied(unknown.operator, *operands).constant
        return values[unknown]

    calls = [each for each in values if isinstance(each, FunctionCall)]
    return {(each.function, tuple(map(value_of, each.operands))): values[each] for each in calls}


def interpretation_rows(table: Interpretation) -> list[Row]:
    rows = []
    for (function, point), value in table.items():
        call = Linear.of(FunctionCall(function, tuple(map(Linear.of, point))))
        if function.range == BOOLEAN:
            rows.append(call.row(strict=True) if value > 0 else (-call).row())
        else:
            rows += [(call - value).row(), (value - call).row()]
    return rows


def opened(rows: Iterable[Row]) -> list[Row]:
    """The rows with local unknowns for those that a quantifier binds, unless it is negated."""
    pending, plain, numbers = list(rows), [], count(1)
    while pending:
        row = pending.pop()
        unknown, sign = row.terms[0] if row.terms else ("", 0)
        if isinstance(unknown, Exists) and sign > 0:
            names = {x: Linear.of(f"{x[0]}{LOCAL}k{next(numbers)}") for x in unknown.bound}
            pending += [substituted(each, names) for each in unknown.rows]
        else:
            plain.append(row)
    return plain


def for_some_functions(region: Region) -> Region:
    """The valuations that are in a region for some meaning of the uninterpreted functions.

    A piece that speaks of all the values of a function, as "no n has f(n) > 0" does, stays as it
    is. `bounds_for_some_functions` has an answer without functions for that too.
    """
    if not any(functions_in(*piece.rows) for piece in region.pieces):
        return region
    return Region(part for piece in region.pieces for part in _without_calls(piece))


def bounds_for_some_functions(region: Region) -> tuple[Region, Region]:
    """A subset and a superset of `for_some_functions`, which mention no function."""
    pieces = (exact := for_some_functions(region)).pieces
    if not any(functions_in(*piece.rows) for piece in pieces):
        return exact, exact
    bounds = [_bounds(piece) for piece in pieces]
    lower = Region(part for each, _ in bounds for part in each.pieces)
    return lower, Region(part for _, each in bounds for part in each.pieces)


def _bounds(piece: Constraint) -> tuple[Region, Region]:
    """The subset tries constant functions. The superset leaves out the universal statements."""
    with_calls = [row for row in piece.rows if functions_in(row)]
    if not with_calls or (piece.satisfiable and not unknowns_in(*with_calls)):
        exact = Region.of(all_of([row for row in piece.rows if row not in with_calls]))
        return exact, exact
    constant = cases(all_of(map(_with_constant_functions, piece.rows)), everything())
    lower = [without_role(part.rows, LOCAL) for part, _ in constant]
    others = [row for row in opened(piece.rows) if not _quantifies_call(row)]
    relaxed = without_role(others, LOCAL)
    return Region(filter(None, lower)), for_some_functions(Region(filter(None, [relaxed])))


def _quantifies_call(row: Row) -> bool:
    return any(isinstance(x, Exists) and x.relation.functions for x in applications_in(row))


def _with_constant_functions(row: Row) -> Formula:
    """What a row says if each function is constant. A local unknown stands for that constant."""

    def constant(call: FunctionCall) -> Unknown:
        return f"{call[0]}{LOCAL}{''.join(call.function.domain)} {call.function.name}"

    unknown, sign = row.terms[0] if row.terms else ("", 0)
    if not isinstance(unknown, Exists):
        return compare(_purified(row, constant), ">" if row.strict else ">=", 0)
    body = Region.of(all_of(map(_with_constant_functions, unknown.rows)))
    holds = Region(filter(None, [projected(x.rows, unknown.bound) for x in body.pieces])).formula()
    return holds if sign > 0 else negation(holds)


def _purified(form: Linear | Row, name: Callable[[FunctionCall], Unknown]) -> Linear:
    """The form with a named unknown in place of each call. Inner calls are replaced first."""

    def value(unknown: Unknown) -> Linear:
        if not isinstance(unknown, Application) or isinstance(unknown, Exists):
            return Linear.of(unknown)
        operands = tuple([_purified(each, name) for each in unknown.operands])
        if isinstance(unknown, FunctionCall):
            return Linear.of(name(FunctionCall(unknown.function, operands)))
        return applied(unknown.operator, *operands)

    return mapped(form, value)


def _without_calls(piece: Constraint) -> Iterator[Constraint]:
    """Ackermann's reduction: an unknown for each call, equal to another's if the arguments are."""
    rows = opened(piece.rows)
    if not functions_in(*piece.rows) or any(map(_quantifies_call, rows)):
        yield piece
        return
    names: dict[FunctionCall, Unknown] = {}

    def name(call: FunctionCall) -> Unknown:
        return names.setdefault(call, f"{call[0]}{LOCAL}call{len(names)}")

    parts: list[Formula] = [_purified(x, name).row(strict=x.strict) for x in rows]
    parts += [
        _congruence(first.operands, second.operands, names[first], names[second])
        for first, second in combinations(names, 2)
        if first.function == second.function
    ]
    for part, _ in cases(all_of(parts), everything()):
        hidden = [each for each in part.unknowns if each[1] == LOCAL]
        yield from filter(None, [projected(part.rows, hidden)])


def _congruence(
    mine: Sequence[Linear], its: Sequence[Linear], first: Unknown, second: Unknown
) -> Formula:
    x, y = Linear.of(first), Linear.of(second)
    same = compare(x, "=", y)
    if first[0] == BOOLEAN:
        same = any_of([all_of([compare(x, r, 0), compare(y, r, 0)]) for r in (">", "<=")])
    return any_of([*[compare(a, "!=", b) for a, b in zip(mine, its, strict=True)], same])
