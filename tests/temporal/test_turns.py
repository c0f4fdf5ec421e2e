"""`synthesize` where only the prover can end it, and the prover alone against brute force."""

import pickle
import subprocess
import sys
from contextlib import suppress
from random import Random

import pytest

from rewrite import Budget, Precision, Session, synthesize
from rewrite.shell.questions import question_of, read_phrase
from rewrite.syntax.lexer import tokenize
from rewrite.temporal import turns
from rewrite.temporal.ltl.formulas import negation
from rewrite.temporal.portfolio import Portfolio
from rewrite.temporal.problem import Problem
from rewrite.temporal.search import Reductions
from rewrite.temporal.valuations import Valuations
from support.random_theories import LARGEST, Automaton, TooLarge, random_formula

COUNTER = """load synthesis
mod COUNTER is including SYNTHESIS .
  ops c done : IntExpr -> State [ctor] . var I : IntExpr . var S : State .
  crl c(I) => c(I + 1) if I < ii("n") .
  crl c(I) => done(I) if I >= ii("n") .
  op over : -> Prop [ctor] . eq done(I) |= over = true . eq S |= over = false [owise] .
endm"""
STRIDE = """load synthesis
mod STRIDE is including SYNTHESIS .
  op w : IntExpr -> State [ctor] . op r : RExpr -> State [ctor] . var I : IntExpr . var X : RExpr .
  rl w(I) => w(I + 3) .
  rl r(X) => r(X + rr("a")) .
endm"""
METRONOME = """load synthesis
mod METRONOME is including SYNTHESIS .
  op m : RExpr RExpr -> State [ctor] . op rung : -> State [ctor] .
  vars X Y T : RExpr . var S : State .
  crl m(X, Y) => m(X + T, Y + T) if T >= 0 and X + T <= rr("a") and Y + T <= 2
    [nonexec metadata "delay T"] .
  crl m(X, Y) => m(0, Y) if X >= rr("a") .
  crl m(X, Y) => rung if Y >= 2 .
  op over : -> Prop [ctor] . eq S |= over = S == rung .
endm"""


def answer(text, question, states=20_000):
    session = Session()
    session.run(text)
    with Budget(max_states=states):
        return synthesize(session.module(text.split()[3]), question)


@pytest.mark.parametrize(
    ("text", "question", "region"),
    [
        (COUNTER, 'c(0) avoids done(I) such that I > ii("n")', "0 <= n"),
        (COUNTER, "c(0) reaches done(I) such that I > 20", "21 <= n"),
        (COUNTER, "c(0) satisfies <> over", "true"),
        (STRIDE, 'w(0) reaches w(I) such that I === ii("n")', "(n mod 3) = 0 and 0 <= n"),
        (STRIDE, "r(0) reaches r(X) such that X > 7", "0 < a"),
        (METRONOME, '0 <= rr("a") and rr("a") <= 1 || m(0, 0) satisfies <> over', "0 < a <= 1"),
        (METRONOME, '0 <= rr("a") and rr("a") <= 1 || m(0, 0) reaches rung', "0 < a <= 1"),
    ],
    ids=["safe", "reached", "ends", "stride", "any stride", "rings", "can ring"],
)
def test_a_loop_whose_length_is_a_parameter_is_decided(text, question, region):
    found = answer(text, question)
    assert (str(found.region), found.precision) == (region, Precision.EXACT)


def test_an_answer_keeps_its_invariants_for_other_processes():
    found = answer(COUNTER, 'ii("n") >= 0 || c(0) avoids done(I) such that I > ii("n")')
    assert "done(x1:IntExpr)" in str(found.invariants[0])
    assert pickle.loads(pickle.dumps(found.invariants))[0].json() == found.json()["invariant"][0]


def test_a_run_is_shown_if_the_search_soon_finds_it():
    assert (
        len(answer(COUNTER.replace('ii("n")', "2000"), "c(0) reaches done(I)").witness.run) > 2000
    )


def test_a_run_that_is_too_long_to_show_is_still_proved(monkeypatch):
    monkeypatch.setattr(turns, "_WORK_FOR_WITNESS", 100)
    found = answer(COUNTER.replace('ii("n")', "10 ^ 9"), "c(0) reaches done(I)")
    assert (found.verdict, found.precision, found.witness) == (True, Precision.EXACT, None)
    assert "too long to show" in found.notes[0]


@pytest.mark.parametrize(
    ("sort", "goal", "hint"),
    [("Nat", "N rem 2 = 1", "such as IntExpr"), ("IntExpr", "gcd(N, 2) = 1", "gcd takes only")],
)
def test_a_search_that_no_invariant_can_end_says_why(sort, goal, hint):
    text = f"""load synthesis
      mod EVEN is including SYNTHESIS .
      op c : {sort} -> State [ctor] . var N : {sort} . rl c(N) => c(N + 2) . endm"""
    found = answer(text, f"c(0) avoids c(N) such that {goal}", 1000)
    assert found.verdict is None and hint in found.notes[0]


def proved_without_search(module, text):
    question = question_of(module, read_phrase(module, tokenize(text)))
    valuations = Valuations(question.allowed)
    problem = Problem(question.system, question.starts, question.sought, valuations)
    portfolio = Portfolio(problem, Reductions())
    portfolio.turns.finish()
    return valuations


def test_the_prover_keeps_the_states_that_no_delay_rule_applies_to():
    session = Session()
    session.run(METRONOME)
    found = proved_without_search(session.module("METRONOME"), "m(0, 3) can satisfy <> over")
    assert found.refuted.is_empty and found.undecided.is_empty


def test_a_short_search_loads_no_prover():
    script = f"""
import sys, rewrite
session = rewrite.Session()
session.run({METRONOME!r} + " synthesize rr(\\"a\\") >= 1 || m(0, 0) satisfies <> over .")
print([name for name in sys.modules if name in ("z3", "rewrite.temporal.invariants")])
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "[]\n", done.stderr


@pytest.mark.parametrize("is_timed", [False, True])
def test_the_prover_alone_agrees_with_brute_force(monkeypatch, is_timed, seed, effort):
    monkeypatch.setattr(turns, "_LAST_EFFORT", 150)
    session, truths, count = Session(), [], 12 * effort
    box = " and ".join(f'0 <= rr("{x}") and rr("{x}") <= {LARGEST}' for x in "ab")
    for case in range(count):
        random = Random(f"prover {seed} {case}")
        automaton = Automaton(random, is_timed)
        session.run(f"set show advisories off .\n{automaton.text()}")
        module, (text, formula) = session.module("RANDOM"), random_formula(random, is_timed)
        valuations = proved_without_search(module, f"{box} || at(l0, 0, 0) can satisfy {text}")
        for _ in range(4):
            valuation = {name: random.randint(0, LARGEST) for name in "ab"}
            accepted = valuations.accepted.contains(valuation)
            if accepted or valuations.refuted.contains(valuation):
                with suppress(TooLarge):
                    truths.append(not automaton.every_run(negation(formula), valuation))
                    assert accepted == truths[-1], f"{automaton.text()}\n{text}\n{valuation}"
    assert min(truths.count(True), truths.count(False)) >= count // 3
