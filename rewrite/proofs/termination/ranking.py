"""Ranking functions on built-in numbers, which decrease because of what the conditions say.

Each call becomes some linear relations between the caller's numbers and the callee's, which
`temporal.cycles` ranks. A relation may allow more than the call does, but never less.

Allowed are operators that are not associative. An argument counts with its value, so the result
asks for unique values, and for a complete module if it rests on `if`, `owise` or `=/=`.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import islice

from rewrite.core.statements import Equation
from rewrite.core.terms.operators import Operator
from rewrite.polyhedra.cases import cases
from rewrite.polyhedra.constraint import everything
from rewrite.polyhedra.linear import Linear
from rewrite.polyhedra.unknowns import REAL, SLOT, Unknown
from rewrite.proofs.applicability import Applicability
from rewrite.proofs.facts import Facts
from rewrite.proofs.system import EquationalSystem
from rewrite.proofs.termination.pairs import DependencyPair
from rewrite.proofs.termination.removal import Removal
from rewrite.temporal.cycles.effort import Effort, OutOfEffort
from rewrite.temporal.cycles.ranking import Ranking, ranking
from rewrite.temporal.cycles.transitions import TransitionRelation, accepting_components
from rewrite.temporal.relations import before, equal

_MAX_CASES = 60  # of one call
_EFFORT = 2000


def by_ranking(system: EquationalSystem, pairs: Sequence[DependencyPair]) -> Removal | None:
    if not system.number_sorts or any(pair.caller.assoc for pair in pairs):
        return None
    slots = [f"{REAL}{SLOT}{place}" for place in range(max(x.caller.arity for x in pairs))]
    for are_values in (False, True):
        known = {pair: _facts_at(system, pair, are_values=are_values) for pair in pairs}
        with suppress(OutOfEffort):
            relations = {x: [*transitions(system, x, known[x], slots)] for x in pairs}
            everyone = [each for found in relations.values() for each in found]
            rankings: list[Ranking] = []
            left = set(_recurring(everyone, Effort(_EFFORT), rankings))
            if decreasing := [pair for pair in pairs if left.isdisjoint(relations[pair])]:
                lines = [_text(each, is_first=each is rankings[0]) for each in rankings]
                lines = lines or ["The conditions keep the marked calls from recurring."]
                return Removal(decreasing, lines, are_values, needs_unique_values=True)
    return None


def _facts_at(system: EquationalSystem, pair: DependencyPair, *, are_values: bool) -> Facts:
    """What is known when the call is made. A test that is stuck lets both branches run."""
    facts = Facts(system, are_values=are_values).with_laws(pair.lhs)
    if isinstance(pair.statement, Equation) and pair.lhs is pair.statement.lhs:
        facts = Applicability(system).given_applied(pair.statement, facts)
    facts = facts.given(pair.condition)
    for branch in pair.branches:
        if are_values and facts.decides(branch.left):
            facts = facts.given([branch])
    return facts


def transitions(
    system: EquationalSystem, pair: DependencyPair, facts: Facts, slots: Sequence[Unknown]
) -> Iterator[TransitionRelation]:
    """One for each convex case of the facts. Each place of an argument has a slot."""
    for left in pair.lefts:
        places = [*zip(map(before, slots), left.args, strict=False)]
        places += zip(slots, pair.right.args, strict=False)
        numbers = [(x, arg) for x, arg in places if arg.sort.kind is system.number_sorts[0].kind]
        rows = [row for x, arg in numbers for row in equal(Linear.of(x), facts.number(arg))]
        parts = list(islice(cases(facts.formula(), everything()), _MAX_CASES + 1))
        if len(parts) > _MAX_CASES:
            raise OutOfEffort
        for relation in filter(None, [part.conjoin(rows) for part, _ in parts]):
            yield TransitionRelation(pair.caller, pair.callee, relation, True, ())


def _recurring(
    some: Sequence[TransitionRelation], effort: Effort, used: list[Ranking]
) -> Iterator[TransitionRelation]:
    """Those that an endless chain of calls may still take again and again. It adds to `used`."""
    for component in accepting_components(some):
        found = ranking(component, effort)
        if len(found.rest) < len(component):
            used.append(found)
            yield from _recurring(found.rest, effort, used)
        else:
            yield from component


def _text(found: Ranking, *, is_first: bool) -> str:
    """The textbook's function is minus the last one. A constant pace is scaled to 1."""
    paces = {functions[0] for functions in found.functions.values()}
    is_steady = len(paces) == 1 and not next(iter(paces)).terms
    scale = Fraction(1) / next(iter(paces)).constant if is_steady else 1
    measures = []
    for op, (pace, *middle, last) in found.functions.items():
        assert isinstance(op, Operator)
        call = f"{op.name}({', '.join(f'x{place + 1}' for place in range(op.arity))})"
        steps = [_of_arguments(each * scale) for each in (*middle, pace)]
        falls = " (falling by at least {})".format(", which rises by at least ".join(steps))
        measure = f"{_of_arguments(last * -scale)} of {call}"
        measures.append(measure + falls * bool(middle or not is_steady))
    opening = "Ranking function" if is_first else "For the calls that are left, ranking function"
    return f"{opening} {' and '.join(measures)}. It is at least 0 where it decreases."


def _of_arguments(form: Linear) -> str:
    ordered = sorted(form.terms, key=lambda term: term[1] < 0)
    summands = [f"{weight}*x{int(slot[2:]) + 1}" for slot, weight in ordered]
    summands += [str(form.constant)] * bool(form.constant or not summands)
    return re.sub(r"(?<![\d/])1\*", "", " + ".join(summands)).replace("+ -", "- ")
