"""Symbolic steps on arguments whose evaluation `strat` delays."""

import pytest

from rewrite import Session, Unsupported

MODULE = """
mod LAZY is
  protecting SMT-EXPR .  protecting EXT-BOOL .
  sorts State Box .
  op begin : RExpr -> State [ctor] .
  ops yes no : -> State [ctor] .
  op holding : Box RExpr -> State [ctor] .
  op number : RExpr -> Box [ctor strat (0)] .
  op test : Bool -> Box [ctor strat (0)] .
  op choose : Bool State State -> State [strat (1 0)] .
  op opened : Box -> Bool .
  vars X Y : RExpr .  vars S T : State .  var B : Bool .
  eq choose(true, S, T) = S .
  eq choose(false, S, T) = T .
  eq opened(test(B)) = B .
  {}
endm"""


def results(command, rules, start):
    (answer,) = Session().run(f"{MODULE.format(rules)}\n{command} {start} =>! S .")
    found = {str(value) for each in answer.solutions for value in each.bindings.values()}
    return found, answer.outcome.precision


KEPT = [
    "rl begin(X) => holding(test(X == 3), 0) .",
    "rl begin(X) => holding(test(X :: Nat), 0) .",
    "rl begin(X) => holding(number(if true then X else 2 fi), 0) .",
    "rl begin(X) => holding(test(X == 3), 0) ."
    " rl holding(K:Box, X) => if opened(K:Box) then yes else no fi .",
]
EVALUATED = [
    "rl begin(X) => choose(true, if X == 3 then yes else no fi, no) .",
    "rl begin(X) => choose(X == 3, yes, choose(X :: Nat, no, no)) .",
    "rl begin(X) => if true and-then X == 3 then yes else no fi .",
    "rl begin(X) => if opened(test(X == 3)) then yes else no fi .",
]


@pytest.mark.parametrize("start", ["begin(1)", "begin(3)"])
@pytest.mark.parametrize("rules", KEPT + EVALUATED)
def test_a_delayed_test_stays_as_written_until_it_is_evaluated(rules, start):
    concrete = results("search", rules, start)
    assert concrete[0]
    assert results("smt-search", rules, start) == concrete


@pytest.mark.parametrize("rules", EVALUATED)
def test_a_delayed_test_splits_cases_when_it_is_evaluated(rules):
    assert results("smt-search", rules, 'begin(rr("a"))') == ({"yes", "no"}, "exact")


@pytest.mark.parametrize("rules", KEPT)
def test_a_state_cannot_keep_a_delayed_test_of_an_unknown(rules):
    with pytest.raises(Unsupported, match=r"strat|known values"):
        results("smt-search", rules, 'begin(rr("a"))')


@pytest.mark.parametrize(
    ("rules", "start"),
    [
        ("rl holding(number(3), X) => yes .", 'holding(number(1 + rr("a")), 0)'),
        ("rl holding(number(X), X) => yes .", 'holding(number(1 + rr("a")), 3)'),
        ("rl begin(X) => choose(number(X + 1) == number(3), yes, no) .", 'begin(rr("a"))'),
    ],
)
def test_a_delayed_expression_that_is_taken_for_its_value_is_not_exact(rules, start):
    assert "yes" not in results("search", rules, start.replace('rr("a")', "2"))[0]
    assert results("smt-search", rules, start)[1] == "unknown"


@pytest.mark.parametrize("command", ["search", "smt-search", "set engine core . search"])
def test_a_rule_below_a_lazy_operator_evaluates_what_it_has_matched(command):
    rules = """op later : State -> State [ctor strat (0)] .  op count : Nat -> State [ctor] .
        crl count(N:Nat) => if N:Nat == 2 then yes else no fi if N:Nat > 1 ."""
    answer = Session().run(f"{MODULE.format(rules)} {command} later(count(1 + 1)) =>! S .")[-1]
    assert [str(*each.bindings.values()) for each in answer.solutions] == ["later(yes)"]
