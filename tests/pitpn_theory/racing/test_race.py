"""The race in Python is held to R0-STOCHASTIC step by step, to R0, and to `pitpn check`."""

from itertools import islice
from random import Random

import pytest
from attrs import evolve

from pitpn_theory import check
from pitpn_theory.checking.encodings import LIBRARY
from pitpn_theory.checking.witnesses import replay
from pitpn_theory.query import Not, Query
from pitpn_theory.racing.experiments import NetExperiment, simulate
from pitpn_theory.racing.race import Race
from pitpn_theory.term_parts import members, name_of
from pitpn_theory.term_writer import NetTerms
from rewrite import Budget, RewriteError
from rewrite.simulation import Step, estimate_all
from support.random_checks import random_net, random_query, random_valuation
from support.random_data_nets import random_data_net

MODULE = "load pitpn/stochastic\nmod RACE is including R0-STOCHASTIC . {} endm"


def closed_nets(random, count):
    """Nets without parameters, of every kind, with a rate for each transition."""
    while count:
        kind = random.choice(["plain", "priorities", "priorities", "all"])
        net = (
            random_net(random, points=False)
            if kind == "plain"
            else random_data_net(random, kind)[0]
        )
        net = net.with_priority_rule(random.choice(["firable", "ties"]))
        values = random_valuation(random, net, Query("A", Not(None)))
        try:
            net = net.with_values(values)
            rates = dict.fromkeys([each.name for each in net.transitions], 1)
            simulate(net, rates, steps=0)
        except RewriteError:  # the values are not allowed
            continue
        count -= 1
        yield net, rates


class Rules:
    """A state of R0-STOCHASTIC, which is moved by its rules with given values."""

    def __init__(self, net):
        ties = "eq prioritiesOnlyBreakTies = true ." * (net.priority_rule == "ties")
        self.module = module = LIBRARY.module(MODULE.format(ties), "RACE")
        terms = NetTerms(module, lambda form: module.signature.number(form.constant))
        marking, _, whole = terms.first_parts(evolve(net, priority_rule="firable"))
        self.state = module.reduce(module.term("race", marking, whole))

    def results(self, label, **values):
        module, signature = self.module, self.module.signature
        (rule,) = [each for each in module.rules if each.label == label]
        sorts = {"L": "Label", "F": "RExpr", "T": "RExpr"}
        bound = {
            signature.variable(name, signature.sort(sorts[name])): (
                signature.string(value) if name == "L" else signature.number(value)
            )
            for name, value in values.items()
        }
        matches = module.matches(rule.lhs, self.state, rule.condition, bound)
        return [module.instantiate(rule.rhs, each) for each in matches]

    def take(self, label, **values):
        (self.state,) = set(self.results(label, **values))

    def table(self, position):
        entries = members(self.state.args[position])
        return {name_of(each.args[0]): each.args[1].value for each in entries if each.args}


def test_each_step_is_one_of_the_rule_module(seed, effort):
    fired = 0
    for number, (net, rates) in enumerate(closed_nets(Random(seed), 40 * effort)):
        race, rules, names = Race(net, rates), Rules(net), [each.name for each in net.transitions]
        state = None
        for event in islice(race.events(Random(number)), 12):
            if not isinstance(event, Step):
                rules.take("tick", T=event.length or 1000)
                continue
            if state:
                left = {n: time - rules.table(1)[names[n]] for n, time in state.drawn.items()}
                winners = race.winners(
                    state._replace(left=left), race.markings.status(state.marking)
                )
                able = [x for x in names if rules.results("applyTransition", L=x)]
                assert able == [names[each] for each in winners], net
                rules.take("applyTransition", L=event.label)
                fired += 1
            state = event.state
            for each, time in state.drawn.items():
                if not state.clock(each) and names[each] not in rules.table(2):
                    rules.take("draw", L=names[each], F=time)
            assert rules.table(2) == {names[n]: time for n, time in state.drawn.items()}, net
            assert rules.table(1) == {name: state.clock(n) for n, name in enumerate(names)}, net
            assert {x: n for x, n in rules.table(0).items() if n} == race.markings.counts(
                state.marking
            )
    assert fired > 50 * effort


def test_each_run_is_one_of_r0(seed, effort):
    for number, (net, rates) in enumerate(closed_nets(Random(seed + 1), 40 * effort)):
        run, firings = simulate(net, rates, seed=number, steps=15)
        reached = members(replay(net, {}, run.firings, run.wait))
        counts = {name_of(each.args[0]): each.args[1].value for each in reached if each.args}
        assert {cell: count for cell, count in counts.items() if count} == firings.markings[-1]


@pytest.mark.parametrize("form", ["LTL", "timed LTL"])
def test_no_run_refutes_what_is_proved(form, seed, effort):
    random, proved = Random(seed), 0
    for net, rates in closed_nets(random, 14 * effort):
        formula = random_query(random, net, form).formula
        if (query := Query("A", formula, is_ltl=True)).parameters:
            continue
        (found,) = estimate_all([NetExperiment(net, query, rates)], runs=20, steps=20, seed=seed)
        for side, against in ((formula, found.refuted), (Not(formula), found.satisfied)):
            with Budget(timeout=5, max_states=100):
                answer = check(net, evolve(query, formula=side))
            if answer.precision == "exact" and answer.verdict:
                assert not against, (net, side)
                proved += not found.open
    assert proved >= effort
