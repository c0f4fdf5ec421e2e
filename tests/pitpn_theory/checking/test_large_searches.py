"""Nets without time, and nets whose deadlock is deep."""

from random import Random

import pytest
from attrs import evolve

from pitpn_theory import Interval, Net, Transition, check, explore, parse_query
from pitpn_theory import query as q
from pitpn_theory.checking.queries import Checker
from rewrite import Budget, Precision, Stop
from rewrite.temporal import explicit, main_search
from rewrite.temporal.search import Reductions
from support.random_checks import random_net, random_predicate, random_query


def untimed(random):
    net = random_net(random)
    transitions = [evolve(each, interval=Interval()) for each in net.transitions]
    marking = {place: 2 * count.constant + 1 for place, count in net.marking.items()}
    return Net(marking, transitions)


def switches(count, interval=None):
    """Each is thrown once. No two are alike, so there is no symmetry."""
    throws = [
        Transition(f"t{n}", {f"off{n}": 1}, {f"on{n}": n + 1}, interval or Interval())
        for n in range(count)
    ]
    return Net({f"off{n}": 1 for n in range(count)}, throws)


@pytest.fixture
def at_once(monkeypatch):
    monkeypatch.setattr(main_search, "_STATES_BEFORE_EXPLICIT", 0)
    monkeypatch.setattr(explicit, "_BATCH", 2)


def test_explore_finds_the_markings_of_the_symbolic_search(seed, effort):
    exact = 0
    for case in range(20 * effort):
        net = untimed(Random(f"explore {seed} {case}"))
        with Budget(max_states=60):
            fast, plain = explore(net), explore(net, graph=True)
        assert fast.json() == plain.json(), case
        assert fast.bound == max([0, *(n for each in plain.nodes for n in each.values())])
        exact += fast.precision is Precision.EXACT
    assert exact >= 5 * effort


@pytest.mark.parametrize("interval", [None, Interval(1, None)])
@pytest.mark.parametrize("graph", [False, True])
def test_a_cut_off_explore_counts_the_markings_that_wait(interval, graph):
    with Budget(max_states=5):
        found = explore(switches(12, interval), graph=graph)
    assert (found.markings, found.bound, found.stopped) == (13, 12, Stop.STATES)
    assert (found.precision, found.json()["deadlock"]) == (Precision.UNDER, None)


def test_the_explicit_search_keeps_verdicts_states_and_witnesses(at_once, seed, effort):
    verdicts = set()
    for case in range(30 * effort):
        random = Random(f"explicit {seed} {case}")
        net = untimed(random)
        query = random_query(random, net, "LTL")
        if case % 3:
            predicates = [random_predicate(random, net, False) for _ in "12"]
            formula = q.Until(*predicates) if case % 2 else q.Next(q.Eventually(predicates[0]))
            query = q.Query("E", formula)
        task, answers = Checker(net, query).task(), []
        for is_on in (False, True):
            with Budget(max_states=50):
                found = task.pose(task.allowed).answer(reductions=Reductions(explicit=is_on))
            answers.append((found.verdict, found.witness and found.witness.run))
            answers[-1] += (found.states,) * (found.precision is Precision.EXACT)
        assert answers[0] == answers[1] or None in (answers[0][0], answers[1][0]), case
        verdicts.add(answers[1][0])
    assert verdicts >= {True, False}


@pytest.mark.parametrize(
    ("text", "evidence"), [("EF deadlock", "witness"), ("AG on3 < 5", "16 states")]
)
def test_the_core_confirms_an_explicit_search(at_once, text, evidence):
    net = switches(4)
    certificate = Checker(net, parse_query(text, net), solver="z3").task().answer().certificate
    assert certificate.holds and evidence in certificate.text


def test_a_probe_finds_a_deep_deadlock():
    net = switches(30)
    with Budget(max_states=20_000):
        found = check(net, parse_query("EF deadlock", net))
    assert found.verdict and len(found.witness.run) == 30
