"""Linear ranking functions: proofs that some transitions are taken only finitely often.

Problem: over the reals a quantity can fall for ever and stay positive, so a ranking function must
fall by some fixed amount. That amount may be a parameter, or a value that the run itself chose.

Method: a ranking is a list of linear functions for each vertex, of the slots and the parameters.
No other transition lets any of them fall. A ranked transition has a positive first function, the
pace, which does not fall; it raises each later function by the one before; and the last is at most
0 there. The pace stays above its first value, so the last function would have to pass 0. With two
functions, minus the last is the textbook's ranking function; with three it is a nested one.
Farkas' lemma turns these demands into linear constraints on the coefficients, which Z3 solves.
Taking the ranked transitions away, and ranking the rest anew, makes the proof lexicographic.

Hypotheses: none on the transitions. Each demand on the functions that Z3 proposes is proved again,
by entailment, before a transition is taken away.

Trade-off: Farkas' lemma reads integers as reals, and products as unknowns of their own.
"""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple, TypeAlias

from rewrite.polyhedra.formulas import Formula, all_of, any_of, compare
from rewrite.polyhedra.linear import Linear
from rewrite.polyhedra.rows import Number
from rewrite.polyhedra.solver import solve
from rewrite.polyhedra.unknowns import BOOLEAN, SLOT, Unknown, is_parameter
from rewrite.temporal.cycles.edges import Vertex
from rewrite.temporal.cycles.effort import Effort
from rewrite.temporal.cycles.transitions import TransitionRelation
from rewrite.temporal.relations import BEFORE, before

# The coefficient of each unknown, in terms of what Z3 is to find.
_Template: TypeAlias = list[tuple[Unknown, Linear]]
_Demand: TypeAlias = tuple[_Template, bool]  # that it is at least 0; whether strictly
_ONE = ""  # the unknown whose coefficient is the constant

_LENGTHS = (2, 3)
_EFFORT_PER_TRANSITION = 3


class Ranking(NamedTuple):
    rest: Sequence[TransitionRelation]  # those that it does not rank
    functions: dict[Vertex, list[Linear]]  # of the slots and the parameters; the pace comes first


def ranking(transitions: Sequence[TransitionRelation], effort: Effort) -> Ranking:
    """No run through the transitions takes one that is ranked infinitely often."""
    for length in _LENGTHS:
        effort.spend(_EFFORT_PER_TRANSITION * length * len(transitions))
        templates, names = _templates(transitions, length), count()
        demands = [_demands(templates[each.source], templates[each.target]) for each in transitions]
        pairs = [
            [all_of([_farkas(each, x, names) for x in some]) for some in both]
            for each, both in zip(transitions, demands, strict=True)
        ]
        question = all_of([*map(any_of, pairs), any_of([ranked for _, ranked in pairs])])
        if (model := solve(question).model) is not None:
            functions = {x: [_form(each, model) for each in templates[x]] for x in templates}
            return Ranking(_checked(transitions, demands, model), functions)
    return Ranking(transitions, {})


def _templates(
    transitions: Sequence[TransitionRelation], length: int
) -> dict[Vertex, list[_Template]]:
    """The functions of each vertex, with coefficients that are still to be found."""
    unknowns = {x for each in transitions for x in each.relation.unknowns if x[0] != BOOLEAN}
    slots = sorted({x[0] + SLOT + x[2:] for x in unknowns if x[1] in (SLOT, BEFORE)})
    used = [_ONE, *sorted(filter(is_parameter, unknowns)), *slots]
    return {
        vertex: [[(x, Linear.real(f"{place} {k} {x}")) for x in used] for k in range(length)]
        for place, vertex in enumerate(dict.fromkeys(each.source for each in transitions))
    }


def _demands(source: list[_Template], new: list[_Template]) -> list[list[_Demand]]:
    """The demands on a transition that is not ranked, and the demands on one that is."""
    old = [[(before(x) if x[1:2] == SLOT else x, k) for x, k in each] for each in source]
    rises = [after + _negated(earlier) for earlier, after in zip(old, new, strict=True)]
    ranked = [(old[0], True), (rises[0], False), (_negated(old[-1]), False)]
    ranked += [(rises[k] + _negated(old[k - 1]), False) for k in range(1, len(old))]
    return [[(rise, False) for rise in rises], ranked]


def _form(template: _Template, model: dict[Unknown, Number]) -> Linear:
    return Linear.sum(
        Linear.of(unknown or 1) * sum(model.get(x, 0) * k for x, k in coefficient.terms)
        for unknown, coefficient in template
    )


def _negated(template: _Template) -> _Template:
    return [(unknown, -coefficient) for unknown, coefficient in template]


def _farkas(transition: TransitionRelation, demand: _Demand, names: Iterator[int]) -> Formula:
    """That the demand is a sum of the relation's rows with weights that are not negative."""
    (template, strict), rows = demand, transition.relation.rows
    weights = [Linear.real(f"weight {next(names)}") for _ in rows]
    summands: dict[Unknown, list[Linear]] = {}
    for unknown, coefficient in template:
        summands.setdefault(unknown, []).append(coefficient)
    for row, weight in zip(rows, weights, strict=True):
        for unknown, factor in (*row.terms, (_ONE, row.constant)):
            summands.setdefault(unknown, []).append(weight * -factor)
    slack = Linear.sum(summands.pop(_ONE))
    parts = [compare(each, ">=", 0) for each in (slack, *weights)]
    parts += [compare(Linear.sum(each), "=", 0) for each in summands.values()]
    if strict:
        of_strict = [weight for row, weight in zip(rows, weights, strict=True) if row.strict]
        parts.append(compare(Linear.sum([slack, *of_strict]), ">", 0))
    return all_of(parts)


def _checked(
    transitions: Sequence[TransitionRelation],
    demands: list[list[list[_Demand]]],
    model: dict[Unknown, Number],
) -> Sequence[TransitionRelation]:
    """The transitions that a model does not rank, or all of them if it fails the check."""

    def holds(transition: TransitionRelation, template: _Template, strict: bool) -> bool:
        return transition.relation.entails(_form(template, model).row(strict=strict))

    rest = []
    for each, (steady, ranked) in zip(transitions, demands, strict=True):
        if not all(holds(each, *demand) for demand in ranked):
            if not all(holds(each, *demand) for demand in steady):
                return transitions
            rest.append(each)
    return rest
