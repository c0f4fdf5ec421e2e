"""The region argument: for clocks, a cycle that can be followed backwards goes on for ever.

Suppose that a cycle only compares differences of slots, and that each step moves all slots by the
same amount, apart from those that it sets. Fix the parameters, and scale the constants to whole
numbers. Two instances are in one region if their slots have the same whole parts, and their
fractional parts the same order. Such instances can take the same steps, into the same regions.

If every instance of a state comes from another by the cycle, a run goes backwards for ever. If the
state is bounded it has finitely many regions, so that run visits one twice. From there it can go
forwards for ever, though perhaps never through the same instance twice.

Hypotheses, which `repeats_a_region` checks: every edge is onto; every slot is real and bounded;
every row compares one slot, or the difference of two, with a constant; and every step moves the
slots that it does not set by one amount. A function of parameters is a constant. So a frozen clock,
a rate of two, a rate within bounds or an integer leaves the cycle to the other methods.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from rewrite.core.closure import closure
from rewrite.polyhedra.linear import Linear, unknowns_in
from rewrite.polyhedra.rows import Number, Row
from rewrite.polyhedra.unknowns import APPLICATION, LOCAL, Unknown, is_parameter, is_plain_real
from rewrite.symbolic.states import SymbolicStep
from rewrite.temporal.cycles.edges import SymbolicEdge, SymbolicGraph

_ZERO = ""


def repeats_a_region(graph: SymbolicGraph, cycle: Sequence[SymbolicEdge]) -> bool:
    """Whether the argument applies to a cycle, all of whose edges are onto."""
    entry = cycle[0].source
    return (
        all(_are_differences(graph.states[edge.source].constraint.rows) for edge in cycle)
        and all(_moves_like_clocks(step) for edge in cycle for step in edge.steps)
        and _is_bounded(graph.states[entry].constraint.rows, graph.slots(entry))
    )


def _varying(form: Linear | Row) -> list[tuple[Unknown, Number]]:
    """The terms that are not constant once the parameters are."""
    return [
        (unknown, weight)
        for unknown, weight in form.terms
        if not is_parameter(unknown)
        and not (
            unknown[1] == APPLICATION and all(map(is_parameter, unknowns_in(Linear.of(unknown))))
        )
    ]


def _weights(form: Linear | Row, delay: Linear | None) -> list[Number] | None:
    """The weights of the varying terms, or None if one of those is not a plain real.

    A delay moves the origin of all clocks back by its length, so its weight changes sign.
    """
    terms, rates = _varying(form), dict(delay.terms if delay else ())
    if not all(is_plain_real(unknown) for unknown, _ in terms):
        return None
    return [-Fraction(weight) / rates[x] if x in rates else weight for x, weight in terms]


def _are_differences(rows: Iterable[Row], delay: Linear | None = None) -> bool:
    for row in rows:
        weights = _weights(row, delay)
        if weights is None or len(weights) > 2 or (len(weights) == 2 and weights[0] != -weights[1]):
            return False
    return True


def _moves_like_clocks(step: SymbolicStep) -> bool:
    values = [value for _, value in step.leaf.image.assignment or ()]
    delays = [
        Linear((term,)) for value in values[:1] for term in value.terms if term[0][1] == LOCAL
    ]
    return _are_differences(step.source.constraint.rows) and any(
        _are_differences(step.guard, delay)
        and all(_weights(value - (delay or 0), delay) in ([], [1]) for value in values)
        for delay in [*delays, None]
    )


def _is_bounded(rows: Sequence[Row], slots: Sequence[Unknown]) -> bool:
    """Whether chains of differences lead from zero to each slot, and back."""
    below: dict[Unknown, list[Unknown]] = {}
    above: dict[Unknown, list[Unknown]] = {}
    for terms in map(_varying, rows):
        larger = next((unknown for unknown, weight in terms if weight > 0), _ZERO)
        smaller = next((unknown for unknown, weight in terms if weight < 0), _ZERO)
        below.setdefault(larger, []).append(smaller)
        above.setdefault(smaller, []).append(larger)
    with_upper_bound = closure([_ZERO], lambda each: below.get(each, ()))
    with_lower_bound = closure([_ZERO], lambda each: above.get(each, ()))
    return set(with_upper_bound).intersection(with_lower_bound).issuperset(slots)
