"""Traces of some statements only, `print` attributes, and traces of strategies."""

import pytest

from rewrite.diagnosis import tracing

LOOP = """
mod LOOP is
  protecting NAT .
  sorts Item Bag .  subsort Item < Bag .
  op item : Nat -> Item [ctor] .  op _&_ : Bag Bag -> Bag [ctor assoc comm] .
  op box : Bag -> Bag [ctor] .
  ops count noisy twice : Nat -> Nat .
  var N : Nat .  var B : Bag .
  eq count(0) = noisy(7) .  eq count(s N) = count(N) .
  eq [noisy] : noisy(N) = N [print "noisy " N] .
  eq twice(N) = count(N) + count(s N) .
  eq [merge] : item(9) & item(9) = item(0) .
  rl [use] : item(s N) => item(noisy(N)) [print "use " N] .
  crl [open] : box(B) => item(N) if B => item(N) .
endm
"""


@pytest.fixture
def loop(shell):
    shell.output(LOOP)
    return shell


@pytest.fixture
def compiled(loop, monkeypatch):
    monkeypatch.setattr(tracing, "_TracedEquations", None)
    return loop


def test_every_application_prints_though_normal_forms_are_remembered(compiled):
    compiled.output("red twice(3) . set print attribute on .")
    for _ in range(2):
        assert compiled.output("red twice(3) .") == "noisy 7\nnoisy 7\nresult NzNat: 14\n"
    assert compiled.output("set print attribute off . red twice(3) .") == "result NzNat: 14\n"


@pytest.mark.parametrize(
    "command",
    [
        "rew item(2) .",
        "frew item(2) .",
        "srew item(2) using use ! .",
        "srew item(2) using all ! .",
        "search item(2) =>! B .",
    ],
)
def test_a_rule_prints_once_and_before_its_equations(compiled, command):
    printed = compiled.output(f"set print attribute on . {command}")
    assert printed.startswith("use 1\nnoisy 1\nuse 0\nnoisy 0\n") and printed.count("use ") == 2


def test_a_selected_equation_is_traced_by_compiled_code(compiled):
    compiled.output("set trace on . set trace select on . trace select merge .")
    printed = compiled.output("red item(9) & item(count(5)) & item(9) .")
    assert printed.count("*****") == 2  # one heading
    assert "item(7) & item(9) & item(9)\n--->\nitem(0) & item(7)\n" in printed


def test_a_strategy_is_traced(loop):
    printed = loop.output("set trace on . srew box(item(1)) using use .")
    assert "N --> 0\nin: box(«item(1)»)\nitem(1)\n--->\nitem(noisy(0))\n" in printed
    assert "eq [noisy]" in printed and "Warning" not in printed
    printed = loop.output("srew box(item(1)) using open{use} .")
    assert printed.index("rl [use]") < printed.index("crl [open]")


def test_a_strategy_on_a_constrained_term_is_traced(coins):
    printed = coins.output('set trace on . srew true || account(rr("a")) using withdraw .')
    assert printed.startswith("*********** rule\ncrl [withdraw]") and "\n--->\n" in printed


def test_a_command_that_cannot_be_traced_says_so(loop):
    assert "does not trace" in loop.output("set trace on . unify item(N) =? item(1) .")
