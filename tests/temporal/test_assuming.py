"""Responses, the propositions on steps and assumptions, against brute force."""

from contextlib import suppress
from fractions import Fraction
from itertools import product
from random import Random

import pytest

from rewrite import Budget, Precision, Session, synthesize
from rewrite.temporal import search
from rewrite.temporal.ltl import formulas
from support import random_theories
from support.random_theories import (
    START,
    VALUATIONS,
    Point,
    TooLarge,
    WatchedAutomaton,
    random_formula,
)


@pytest.fixture(scope="module")
def session():
    return Session()


@pytest.fixture(autouse=True)
def extrapolate_at_once(monkeypatch):
    monkeypatch.setattr(search, "_STATES_BEFORE_EXTRAPOLATING", 0)
    monkeypatch.setattr("rewrite.temporal.extrapolation._FIRST_PATIENCE", 1)


def random_question(random, automaton, form):
    """Its text, its truth as a function of the valuation, and its assumptions."""
    is_timed, labels = automaton.is_timed, automaton.labels
    names = [*"pqr", "deadlock"]
    names += [(x, random.choice(labels[:3])) for x in ("enabled", "fired", "fired")]
    names = "pqr" if form == "assumptions" and random.random() < 0.6 else names
    fair, diverges = [], False
    if form == "assumptions" or (form == "response" and random.random() < 0.4):
        diverges = is_timed and random.random() < 0.6
        chosen = random.sample(labels, random.randint(not diverges, min(3, len(labels))))
        fair = [(label, random.random() < 0.5) for label in chosen]
    parts = [f"{'strongly' if strong else 'weakly'} fair {label}" for label, strong in fair]
    assumed = ", ".join(parts + ["time diverges"] * diverges)
    assumed = assumed and f" assuming {assumed}"
    if form == "response":
        (left, request), (right, answer) = (
            random_formula(random, None, random.choice([0, 0, 1]), names) for _ in "12"
        )
        bound = random.choice([0, 1, 2, "a", "b", "b"])
        relation, end = random.choice(
            [("<=", "{}"), ("<=", "{}"), ("<", "open({})")][: 2 + bool(bound)]
        )
        in_time = formulas.atom(random_theories.Test(2, relation, bound))
        answered = formulas.eventually(formulas.conjunction(in_time, answer))
        formula = formulas.disjunction(formulas.negation(request), answered)
        text = (
            f"satisfies {left} leads-to {right} within {end.format(random_theories.amount(bound))}"
        )
        is_universal = True
    else:
        text, formula = random_formula(random, is_timed, names=names)
        is_universal = random.random() < 0.5
        text = f"{'satisfies' if is_universal else 'can satisfy'} {text}"
        formula = formula if is_universal else formulas.negation(formula)

    def truth(valuation):
        holds = automaton.every_run(formula, valuation, fair, diverges, form == "response")
        return holds == is_universal

    return f"{START} {text}{assumed}", truth, fair, diverges


def assert_meets(automaton, witness, fair, diverges):
    """It is a run. Its loop takes time, and has each strongly fair step that it enables."""
    point, valuation = Point(0, (Fraction(0), Fraction(0))), witness.parameters
    assert set(valuation) <= {"a", "b"}
    enabled = []
    for delay, label in witness.run:
        later = tuple(each + delay for each in point.values)
        assert delay == 0 or (delay > 0 and automaton.may_wait_until(point.place, later, valuation))
        point, moves = (
            point._replace(values=later),
            zip(automaton.labels, automaton.moves, strict=True),
        )
        enabled.append({x for x, move in moves if automaton.stepped(point, move, valuation)})
        point = automaton.stepped(point, automaton.moves[int(label[1:])], valuation)
        assert point
    if witness.loop is None:
        assert witness.halts or not diverges
        return
    loop = witness.run[witness.loop :]
    assert not diverges or any(delay for delay, _ in loop)
    for label, is_strong in fair:
        is_owed = is_strong and any(label in each for each in enabled[witness.loop :])
        assert not is_owed or label in [name for _, name in loop]


@pytest.mark.parametrize(
    ("form", "is_timed"),
    [*product(["propositions", "assumptions"], [False, True]), ("response", True)],
)
def test_a_region_holds_what_brute_force_accepts(session, form, is_timed, seed, effort):
    assert_agrees_with_brute_force(session, form, is_timed, seed, 16 * effort)


def assert_agrees_with_brute_force(session, form, is_timed, seed, count):
    truths, exact = [], 0
    for case in range(count):
        random = Random(f"{form} {seed} {case}")
        automaton = WatchedAutomaton(random, is_timed)
        session.run(f"set show advisories off .\n{automaton.text()}")
        text, truth, *assumptions = random_question(random, automaton, form)
        context = f"{automaton.text()}\nsynthesize {text} .\ncase {case}"
        with Budget(max_states=80):
            answer = synthesize(session.module("RANDOM"), text)
        exact += answer.precision is Precision.EXACT
        if witness := answer.witness:
            try:
                assert_meets(automaton, witness, *assumptions)
            except AssertionError as error:
                raise AssertionError(f"{context}\n{witness}") from error
            assert answer.region.contains(witness.parameters) != witness.refutes
        for valuation in random.sample(VALUATIONS, 3):
            if answer.allowed.contains(valuation) and not answer.undecided.contains(valuation):
                with suppress(TooLarge):
                    truths.append(expected := truth(valuation))
                    assert answer.region.contains(valuation) == expected, f"{context} {valuation}"
    assert min(truths.count(True), truths.count(False)) >= count // 4
    assert exact >= 0.6 * count


def test_the_counter_of_marks_decides_without_a_tour(session, monkeypatch, seed, effort):
    """On small automata a tour nearly always finds the run, which leaves the counter untested."""
    monkeypatch.setattr("rewrite.temporal.cycles.fairness._FairDecision._try_tours", lambda *_: 0)
    assert_agrees_with_brute_force(session, "assumptions", True, seed, 8 * effort)
