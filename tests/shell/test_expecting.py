"""`expect`, and constraints that are typed as an answer prints them."""

import pytest

from rewrite import RewriteError, Session
from rewrite.errors import SortError
from support.transcripts import Transcript

MODEL = """
load model-checker
mod SHOP is
  including MODEL-CHECKER .  protecting NAT .
  sort Bag .  subsort Bag < State .
  ops coin tea cake none : -> Bag [ctor] .  op __ : Bag Bag -> Bag [ctor assoc comm id: none] .
  op count : Nat -> Bag [ctor] .  op fed : -> Prop [ctor] .  op both : -> Bag .
  eq both = tea cake .  eq cake B:Bag |= fed = true .
  rl coin => tea .  rl coin => cake .  rl count(N:Nat) => count(s N:Nat) .
endm
mod GATE is
  protecting SMT-EXPR .
  sort Gate .  op at : RExpr -> Gate [ctor] .  ops open jammed : -> Gate [ctor] .
  op unknown : -> Bool .  op up : RExpr -> Gate [ctor] .  vars X T : RExpr .
  crl at(X) => open if X >= rr("gap") and X < 9 .
  crl up(X) => up(X + 1) if X < rr("gap") .
endm
"""
REACHES = 'synthesize in GATE : rr("a") >= 0 and rr("gap") >= 0 || at(rr("a")) reaches open .'
SEARCH = "search in SHOP : coin =>! B:Bag ."
CORE = "set engine core ."


@pytest.fixture(scope="module")
def session():
    session = Session(max_states=50)
    session.run(MODEL)
    return session


def holds(session, commands, expected):
    session.run(f"set engine fast . select GATE . {commands}")
    try:
        assert session.run(f"expect {expected} .") == []
    except RewriteError as error:
        assert "expected" in error.message and error.location, error
        return False
    return True


@pytest.mark.parametrize(
    ("commands", "right", "wrong"),
    [
        ("red in SHOP : cake tea .", ["tea none cake", "both"], ["tea", "true"]),
        (f"{CORE} red 1 + 1 .", ["2", "4 - 2"], ["3", "true"]),
        ("parse 1 + 1 .", ["1 + 1"], ["2"]),
        ("red 1 < 2 .", ["true"], ["false", "no solution"]),
        ("red unknown .", ["unknown"], ["false", "true"]),
        ('red rr("a") > 1 .', ["1 < a", '2 * rr("a") > 2'], ["1 <= a", "true"]),
        ("rew [2] in SHOP : count(0) .", ["count(2)"], ["count(3)"]),
        ("rew [2] in SHOP : count(0) . continue 1 .", ["count(3)"], ["count(2)"]),
        ("rew in SHOP : count(0) .", [], ["count(49)", "count(50)", "count(51)"]),
        ("red in SHOP : modelCheck(cake, [] fed) .", ["true"], ["false"]),
        ("red in SHOP : modelCheck(coin, <> fed) .", ["false"], ["true"]),
        (SEARCH, ["true", "2 solutions", "solution tea"], ["tea", "no solution", "solution both"]),
        (f"{CORE} {SEARCH}", ["2 solutions", "solution B --> cake"], ["1 solution", "false"]),
        ("search in SHOP : coin =>* both .", ["no solution", "false"], ["both", "true"]),
        ("search [1] in SHOP : count(0) =>+ count(N:Nat) .", ["true", "1"], ["1 solution", "2"]),
        (
            "search [1] in SHOP : coin =>! B:Bag . check in GATE : true . cont .",
            ["2 solutions"],
            [],
        ),
        ("search [, 3] in SHOP : count(0) =>* tea .", [], ["no solution", "false"]),
        ("search in SHOP : count(0) =>* count(1) .", [], ["count(1)", "true"]),
        ("search 1 > 2 =>* X:Bool .", ["(false)", "X --> false"], ["false", "true"]),
        ("srew 1 < 2 using idle .", ["true"], ["false", "(false)"]),
        ("match in SHOP : tea B:Bag <=? tea cake .", ["cake"], ["tea cake"]),
        ('check rr("a") > 1 .', ["true", "sat"], ["false", "unsat", "1"]),
        ("prove termination in SHOP .", ["true", "yes"], ["false"]),
        (REACHES, ["gap <= a < 9", "not (a < gap or 9 <= a)"], ["a < 9", "true", "false"]),
        (REACHES, ["true for: 2*gap <= 2*a and -9 < -a"], ["no solution", "unknown"]),
        (f"{REACHES} show invariant . select SHOP .", ["gap <= a < 9"], ["gap < a < 9"]),
        ('synthesize rr("a") > 0 || at(rr("a")) avoids jammed .', ["true", "0 < a"], ["1 < a"]),
        ("synthesize at(9) reaches open .", ["false", "no solution"], ["true", "unknown"]),
        ("smt-search at(3) =>* open .", ["gap <= 3", "open", "true"], ["gap = 3", "jammed"]),
        (f"{CORE} smt-search at(3) =>* open .", ["gap <= 3"], ["gap < 3"]),
        (f"{CORE} smt-search 0 < gap || at(3) =>* open .", ["gap <= 3"], ["1 < gap <= 3"]),
        ("smt-search [1] at(3) =>* open .", ["true", "open"], ["gap <= 3"]),
        ("smt-search up(0) =>* open .", [], ["no solution", "false"]),
        (f"{REACHES[:-1]} minimizing a .", ["0", "1 - 1, attained"], ["1", "0, not attained"]),
        (f"{REACHES[:-1]} maximizing a .", ["9", "9, not attained"], ["inf", "9, attained"]),
        ('synthesize at(rr("a")) reaches open minimizing a .', ["-inf"], ["inf", "0"]),
        ('synthesize at(rr("a")) reaches open minimizing a .', ["-inf (unbounded)"], ["none"]),
        (f"{REACHES[:-1]} minimizing a .", [], ["0, at a = 1"]),
        ("synthesize at(9) reaches open minimizing gap .", ["false", "none"], ["0", "inf"]),
        ("synthesize up(0) reaches open minimizing gap .", [], ["0", "false", "none"]),
        ("simulate [2] in SHOP : count(0) .", ["count(2)"], ["count(3)"]),
        ("step at(1) .", [], ["true"]),
    ],
)
def test_what_an_answer_is(session, commands, right, wrong):
    assert [each for each in right + wrong if holds(session, commands, each)] == right


@pytest.mark.parametrize(
    "between", ["red nonsense .", "fmod M is endfm", "load nowhere\n", "show path 7 .", "rew ."]
)
def test_an_answer_is_not_checked_after_an_error_or_a_new_module(between):
    output, failed = Transcript().run(f"red 1 .\n{between}\nexpect 1 .")
    assert failed and "expected 1, but there is no answer" in output


def test_a_failure_says_where_the_answer_differs_and_later_commands_run():
    output, failed = Transcript().run(f"{MODEL}{REACHES} expect gap < a < 9 . red 6 * 7 .")
    assert failed and "result NzNat: 42" in output
    assert "expected gap < a < 9, but the answer is a < 9 and 0 <= gap and gap <= a" in output
    assert "they differ at a = 0, gap = 0, where the answer is yes" in output


def test_the_sorts_of_load_smt_take_the_printed_form_too():
    session = Session()
    session.run("""load smt
        mod M is pr REAL . sort S . op c : Real -> S [ctor] . op d : -> S [ctor] .
          crl c(X:Real) => d if X:Real > 1/1 = true . endm
        synthesize c(a:Real) reaches d . expect 2 < 2*a . expect a:Real > 1/1 .""")
    with pytest.raises(RewriteError, match="expected 2 < a, but the answer is 1 < a"):
        session.run("expect 2 < a .")
    with pytest.raises(RewriteError, match="is not declared"):  # a second one is not dropped
        session.run("synthesize a:Real > 0/1 || a:Real > 3/1 || c(a:Real) reaches d .")


@pytest.mark.parametrize(
    ("printed", "term"),
    [
        ("check 0 <= gap < 9 .", 'check 0 <= rr("gap") and rr("gap") < 9 .'),
        ('check 2*gap = rr("a") + a .', 'check 2 * rr("gap") === rr("a") + rr("a") .'),
        ("check not 3 > gap >= 1 .", 'check not (3 > rr("gap") and rr("gap") >= 1) .'),
        (
            "{fold} smt-search 1 < gap <= 2 || up(0) =>* up(X) such that X = gap .",
            '{fold} smt-search 1 < rr("gap") and rr("gap") <= 2 || up(0) =>* up(X)'
            ' such that X === rr("gap") .',
        ),
        ("synthesize 0 < gap || at(gap) avoids open .", None),
    ],
)
def test_a_command_takes_the_printed_form(session, printed, term):
    term = term or printed.replace("gap", 'rr("gap")')
    first, second = session.run(f"set engine fast . select GATE . {printed} {term}")
    assert str(first) == str(second)


def test_a_name_that_is_no_parameter_yet_gets_the_text_to_type(session):
    with pytest.raises(RewriteError, match="`width` is not declared") as caught:
        session.run(
            "set engine fast . synthesize in GATE : 0 <= width < gap || at(width) avoids open ."
        )
    (answer,) = session.run(caught.value.hint.partition("type: ")[2])
    assert "true for all allowed values: 0 <= width and width < gap" in str(answer)


def test_a_declared_name_keeps_its_meaning_beside_a_parameter_of_that_name(session):
    with pytest.raises(SortError, match="Gate"):
        session.run('set engine fast . check in GATE : rr("open") < 0 and 0 < open .')
