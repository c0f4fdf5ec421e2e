"""Rules and patterns that apply inside a number, on both engines."""

import pytest

from rewrite import Session

MODULE = "mod M is pr RAT . sort S . op c : Rat -> S . var N : Nat . {} endm set engine {} ."
both_engines = pytest.mark.parametrize("engine", ["fast", "core"])


@both_engines
@pytest.mark.parametrize(
    ("start", "strategy", "results"),
    [
        ("5", "r[N <- 0]", ["c(3)"]),
        ("-5", "r[N <- 0]", ["c(-3)"]),
        ("1", "r[N <- 0]", []),
        ("5", "amatch 2", ["c(5)"]),
        ("2/3", "amatch 2", ["c(2/3)"]),
        ("3", "amatchrew N s.t. N = 2 by N using r[N <- 7]", ["c(8)"]),
        ("1000000000", "amatch 1/2", []),
    ],
)
def test_a_strategy_looks_inside_a_number(engine, start, strategy, results):
    text = MODULE.format("rl [r] : 2 => N [nonexec] .", engine)
    answer = Session(timeout=20).run(f"{text} srew c({start}) using {strategy} .")[-1]
    assert [str(each.term) for each in answer.solutions] == results
    assert answer.outcome.precision == "exact"


@both_engines
@pytest.mark.parametrize(("rule", "states"), [("1/2 => 1/3", 1), ("- P:NzNat => P:NzNat", 2)])
def test_a_large_number_stays_whole_if_no_rule_applies_to_a_natural(engine, rule, states):
    text = MODULE.format(f"rl {rule} .", engine)
    answer = Session(timeout=20).run(f"{text} search c(-1000000000) =>* X:S .")[-1]
    assert (len(answer.solutions), answer.outcome.precision) == (states, "exact")
