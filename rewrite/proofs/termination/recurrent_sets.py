"""Recursion on numbers that runs away from its base case, and so never repeats a term.

A recurrent set is a region of arguments in which the call is always made, with arguments in the
region again. `temporal.cycles` suggests regions. Each is then checked against the equation itself.

Allowed is an operator without axioms that calls itself, whose left side has only distinct variables
for numbers. Built-ins alone decide the tests and the new arguments, and no `strat` is lazy. With
`owise`, the other equations have only numerals and variables, and no conditions.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from rewrite.core.evaluation import is_lazy
from rewrite.core.statements import Equal, Equation
from rewrite.core.terms.term import Literal, Term, Variable
from rewrite.core.terms.traversal import operators_in, substitute, subterms
from rewrite.polyhedra.comparisons import readable
from rewrite.polyhedra.constraint import Constraint
from rewrite.polyhedra.formulas import all_of, negation
from rewrite.polyhedra.linear import Linear, substituted
from rewrite.polyhedra.projection import without_role
from rewrite.polyhedra.rows import Row
from rewrite.polyhedra.unknowns import LOCAL, SLOT, Unknown
from rewrite.proofs.applicability import Applicability
from rewrite.proofs.facts import Facts
from rewrite.proofs.rewriting import AnyOrder, OutOfFuel
from rewrite.proofs.system import EquationalSystem, has_axioms
from rewrite.proofs.termination.pairs import DependencyPair
from rewrite.proofs.termination.ranking import transitions
from rewrite.temporal.cycles.effort import Effort, OutOfEffort
from rewrite.temporal.cycles.recurrence import cycle_recurrences
from rewrite.temporal.cycles.transitions import TransitionRelation

_ARITHMETIC = ("number.", "bool.", "literal", "successor", "negate", "equal", "unequal")
_SHOWN = 3  # calls
_ROUNDS, _EFFORT = 3, 300


class Runaway(NamedTuple):
    region: str
    calls: list[Term]


def endless_recursion(system: EquationalSystem, pair: DependencyPair) -> Runaway | None:
    equation, op = pair.statement, pair.caller
    numbers = [
        x for x in pair.lhs.args if isinstance(x, Variable) and x.sort in system.number_sorts
    ]
    if not isinstance(equation, Equation) or pair.callee is not op or has_axioms(op):
        return None
    tests = [each for each in (*pair.condition, *pair.branches) if isinstance(each, Equal)]
    if len(set(numbers)) < op.arity or not _is_plain_arithmetic(system, pair, tests):
        return None
    if any(map(is_lazy, operators_in(pair.lhs, equation.rhs))):
        return None
    facts = Facts(system, are_values=True)
    needed = [facts.equal(each.left, each.right) for each in tests]
    if equation.owise:
        others = [each for each in system.equations_for(op) if not each.owise]
        # Only for such equations does the formula say exactly when they apply.
        if any(
            x.condition or x.lhs.op is not op or not all(map(_is_numeral, x.lhs.args))
            for x in others
        ):
            return None
        needed += [negation(Applicability(system).of(each, pair.lhs, facts)) for each in others]
    forms = [facts.number(each) for each in numbers]
    slots = [f"{form.terms[0][0][0]}{SLOT}{place}" for place, form in enumerate(forms)]

    def at(region: Constraint, values: Iterable[Linear]) -> list[Row]:
        named = dict(zip(slots, values, strict=True))
        return [substituted(row, named) for row in region.rows]

    for region in _regions(transitions(system, pair, facts.assuming(*needed), slots), slots):
        inside = facts.assuming(*at(region, forms))
        if not inside.proves(all_of([*needed, *at(region, map(facts.number, pair.rhs.args))])):
            continue
        is_sorted = all(inside.fits(x, y.sort) for x, y in zip(pair.rhs.args, numbers, strict=True))
        if is_sorted and (start := inside.example(numbers)):
            calls = _replayed(system, pair, tests, substitute(pair.lhs, start))
            text = readable(at(region, [Linear.real(each.name) for each in numbers]))
            return Runaway(text, calls) if calls else None
    return None


def _regions(cycles: Iterable[TransitionRelation], slots: list[Unknown]) -> Iterator[Constraint]:
    effort = Effort(_EFFORT)
    with suppress(OutOfEffort):
        for cycle in cycles:
            if relation := without_role(cycle.relation.rows, LOCAL):
                plain = cycle._replace(relation=relation)
                for found in cycle_recurrences(plain, slots, _ROUNDS, effort):
                    yield from () if found.some.is_empty else found.instances[cycle.source].pieces


def _is_plain_arithmetic(
    system: EquationalSystem, pair: DependencyPair, tests: list[Equal]
) -> bool:
    """Whether numbers and built-ins alone decide that the call is made, and on what."""
    tested = [side for each in tests for side in (each.left, each.right)]
    used = [x for x in operators_in(*tested, *pair.rhs.args) if x.builtin not in ("true", "false")]
    return (
        len(tests) == len(pair.condition) + len(pair.branches)
        and all((op.builtin or "").startswith(_ARITHMETIC) for op in used)
        and system.dependent.isdisjoint(used)
        and not any(each.sort.is_kind for side in tested for each in subterms(side))
    )


def _is_numeral(pattern: Term) -> bool:
    return all(
        isinstance(x, Variable | Literal) or x.op.builtin == "successor" for x in subterms(pattern)
    )


def _replayed(
    system: EquationalSystem, pair: DependencyPair, tests: list[Equal], call: Term
) -> list[Term]:
    """The first calls, if they are indeed made."""
    rewriting, calls = AnyOrder(system), []
    with suppress(OutOfFuel):
        for _ in range(_SHOWN):
            values = dict(zip(pair.lhs.args, call.args, strict=True))
            ends = [
                [rewriting.normal_form(substitute(x, values)) for x in (each.left, each.right)]
                for each in tests
            ]
            applies = any(step.equation is pair.statement for step in rewriting.steps(call))
            if not applies or any(left is not right for left, right in ends):
                return []
            calls.append(call)
            call = call.op.make(
                [rewriting.normal_form(substitute(x, values)) for x in pair.rhs.args]
            )
        return calls
    return []
