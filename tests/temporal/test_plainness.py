"""Symmetry and the skipping of dear states, on random theories with unusual features."""

from fractions import Fraction
from itertools import islice
from random import Random

import pytest

from rewrite import Session, synthesize
from rewrite.core.closure import closure
from rewrite.shell.questions import question_of, read_phrase
from rewrite.syntax.lexer import tokenize
from rewrite.temporal.search import Reductions
from support.unusual_theories import costly_theory, symmetric_theory


@pytest.fixture(scope="module")
def session():
    session = Session()
    session.run("set show advisories off .")
    return session


@pytest.fixture(autouse=True)
def at_once(monkeypatch):
    monkeypatch.setattr("rewrite.temporal.search._STATES_BEFORE_SYMMETRY", 0)
    monkeypatch.setattr("rewrite.temporal.pruning._STATES_BEFORE_PRUNING", 0)


def successors(module, state):
    return [each for _, each in module.rewrites(state)]


def reachable(module, start):
    return list(islice(closure([module.reduce(start)], lambda x: successors(module, x)), 300))


def check_symmetry(session, random):
    """Whether the theory has a symmetry. Renaming and then stepping is stepping and renaming."""
    text, start, goal = symmetric_theory(random)
    session.run(text)
    module = session.module("M")
    question = question_of(module, read_phrase(module, tokenize(f"{start} reaches {goal}")))
    if not (symmetry := question.symmetry()):
        return False
    for state in reachable(module, module.parse(start)):
        permutation = symmetry.canonical(state, {})
        renamed = {symmetry.permuted(permutation, each) for each in successors(module, state)}
        assert renamed == set(successors(module, symmetry.permuted(permutation, state))), text
    plain, reduced = question.answer(reductions=Reductions(symmetry=False)), question.answer()
    assert plain.verdict == reduced.verdict, f"{text}\n{goal}"
    return True


def check_optimum(session, random):
    """Whether a state was skipped. Only a cost that is a number counts."""
    text, start, goal, rises = costly_theory(random)
    session.run(text)
    module, aim = session.module("M"), "minimizing" if rises else "maximizing"
    states, pattern, cost = reachable(module, module.parse(start)), *map(module.parse, (goal, "C"))
    found = [each[cost] for state in states for each in module.matches(pattern, state)]
    costs = [Fraction(each.value) for each in found if hasattr(each, "value")]
    if len(states) == 300 or len(costs) < len(found):
        return False
    answer = synthesize(module, f"{start} reaches {goal} {aim} C")
    assert answer.optimum.is_exact, text
    assert answer.optimum.value == (min if rises else max)(costs, default=None), f"{text}\n{goal}"
    return answer.states < len(states)


@pytest.mark.parametrize("check", [check_symmetry, check_optimum])
def test_a_reduction_changes_no_answer(session, seed, effort, check):
    count = 60 * effort
    used = sum(check(session, Random(f"{seed} {case}")) for case in range(count))
    assert used >= count // 30
