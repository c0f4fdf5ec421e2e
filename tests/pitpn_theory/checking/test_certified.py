"""The core confirms the answers to random EF and AG queries on random nets."""

from random import Random

from pitpn_theory import query as q
from pitpn_theory.checking.queries import Checker
from rewrite import Budget
from support.random_checks import random_net, random_predicate


def test_random_queries_are_certified(seed, effort):
    checked = []
    for case in range(16 * effort):
        random = Random(f"certified {seed} {case}")
        net = random_net(random)
        quantifier, operator = [("E", q.Eventually), ("A", q.Always)][case % 2]
        query = q.Query(quantifier, operator(random_predicate(random, net, case % 3 == 0)))
        with Budget(max_states=40):  # a check that fails is an error
            certificate = Checker(net, query, solver="yices").task().answer().certificate
        checked += [certificate.text] if certificate and certificate.holds else []
    assert len(checked) >= 10 * effort
    assert any("invariant" in each for each in checked)
    assert any("witness" in each for each in checked)
