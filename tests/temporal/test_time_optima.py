"""Optima of the time, against the graph of the clock regions of random timed automata."""

from math import ceil, floor, inf
from random import Random

from rewrite import Budget, Session, synthesize
from rewrite.temporal.ltl import formulas
from support import random_theories
from support.random_theories import Automaton, Point, TooLarge, conjunction

HORIZON = 5  # the graph tells no later times apart
LATE = (inf, False)


def earliest(times):
    """The infimum of the times that points of the graph stand for, and whether it is attained."""
    value, is_open = min((floor(each), each % 1 > 0 or each > HORIZON) for each in times)
    return value, not is_open


def latest(times):
    value, attained = max((ceil(each), each % 1 == 0) for each in times)
    return (value, attained) if value <= HORIZON else LATE


def first_moments(automaton, goal, valuation):
    """The times at which the goal begins to hold: at that very moment, or just after it."""
    start = Point(0, (0, 0, 0))
    if automaton.holds(start, goal, valuation):
        return [0]
    found, seen, pending = [], {start}, [start]
    while pending:
        point = pending.pop()
        steps = [automaton.stepped(point, move, valuation) for move in automaton.moves]
        steps = [x._replace(values=random_theories.representative(x.values)) for x in steps if x]
        leaves_boundary = any(x % 1 == 0 and x <= random_theories.LARGEST for x in point.values)
        for target in automaton.successors(point, valuation):
            if automaton.holds(target, goal, valuation):
                is_just_after = leaves_boundary and target not in steps
                found.append((point if is_just_after else target).values[2])
            elif target not in seen:
                seen.add(target)
                pending.append(target)
    return found


def expected_optima(automaton, valuation, goal):
    """For each question, the optimum or None. Where only the value is known, `attained` is None."""
    _, graph = automaton.graph(valuation, needs_timer=True)
    place, tests = automaton.propositions[goal]
    pattern = f"at({'L' if place is None else f'l{place}'}, X, Y) such that {conjunction(tests)}"
    times = [x.values[2] for x in graph if not x.is_halted and automaton.holds(x, goal, valuation)]
    firsts = first_moments(automaton, goal, valuation)
    slowest = latest(firsts) if firsts else None
    yield f"reaches {pattern} minimizing time", earliest(times) if times else None
    yield f"reaches {pattern} maximizing time", latest(times) if times else None
    yield f"can satisfy <> {goal} minimizing time", earliest(times) if times else None
    yield f"can satisfy <> {goal} maximizing time", slowest
    if not automaton.every_run(formulas.eventually(formulas.atom(goal)), valuation):
        slowest = None
    yield f"satisfies <> {goal} maximizing time", slowest
    yield f"satisfies <> {goal} minimizing time", slowest and (slowest[0], None)


def best_of(question, optima):
    """The optimum over several valuations. Of two with the same value, the attained one wins."""
    if not (optima := [each for each in optima if each]):
        return None
    if "maximizing" in question:
        return max(optima)
    return min(optima, key=lambda each: (each[0], not each[1]))


def agrees(optimum, truth):
    if truth is None or optimum.value is None:
        return truth is None and optimum.value is None
    if truth in (LATE, (inf, None), (HORIZON, False)):
        return optimum.value >= HORIZON
    return optimum.value == truth[0] and truth[1] in (None, optimum.attained)


def test_times_against_brute_force(seed, effort, monkeypatch):
    """The parameter `a` has two values, so that pruning has one to give up."""
    monkeypatch.setattr("rewrite.temporal.pruning._STATES_BEFORE_PRUNING", 0)
    session, positive = Session(), 0
    for case in range(6 * effort):
        random = Random(f"{seed} {case}")
        goals, b = [], random.randint(1, 3)
        valuations = [{"a": a, "b": b} for a in random.sample(range(4), 2)]
        try:
            while not goals:  # a goal that holds at once, or never, tests little
                automaton = Automaton(random, is_timed=True)
                moments = {x: first_moments(automaton, x, valuations[0]) for x in "pqr"}
                goals = [x for x in moments if any(moments[x])]
            goal = random.choice(goals)
            with monkeypatch.context() as patch:
                patch.setattr(random_theories, "LARGEST", HORIZON)
                truths = [dict(expected_optima(automaton, each, goal)) for each in valuations]
        except TooLarge:
            continue
        session.run(f"set show advisories off .\n{automaton.text()}")
        values = " or ".join(f'rr("a") === {each["a"]}' for each in valuations)
        for question in truths[0]:
            with Budget(max_states=60):
                text = f'({values}) and rr("b") === {b} || at(l0, 0, 0) {question}'
                optimum = synthesize(session.module("RANDOM"), text).optimum
            truth = best_of(question, [each[question] for each in truths])
            if optimum.is_exact:
                assert agrees(optimum, truth), (case, text, str(optimum), truth, automaton.text())
                positive += bool(optimum.value)
    assert positive >= 6 * effort
