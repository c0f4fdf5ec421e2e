"""What helps a student to see why a model misbehaves: why not, step, traces and warnings."""

from pathlib import Path

import pytest

from rewrite import Session
from rewrite.diagnosis.tracing import trace_reduce

MODULE = """
mod SHOP is
  protecting SMT-EXPR .
  sorts Item Cart Till .  subsort Item < Cart .
  op item : Nat -> Item [ctor] .
  op __ : Cart Cart -> Cart [ctor assoc comm] .
  op pair : Int Int -> Cart [ctor] .
  op sealed : Cart -> Cart [ctor frozen] .
  op till : RExpr -> Till [ctor] .
  op till : RExpr Nat -> Till [ctor] .
  op price : Nat -> Nat .
  vars M N : Nat .  vars T D : RExpr .  var C : Cart .
  eq [free] : price(0) = 0 .
  eq [dear] : price(s N) = price(N) + 2 .
  eq [flat] : price(N) = 7 [owise] .
  rl [twins] : item(N) item(N) => item(N + 1) .
  rl [same] : pair(N, N) => item(N) .
  crl [cheap] : item(N) => pair(M, M) if s M := N /\\ price(M) = 2 .
  crl [wait] : till(T) => till(T + D) if D > 0 and T + D < 10 [nonexec] .
  crl [never] : till(T) => till(0) if T > 3 /\\ T < 2 .
  rl [down] : item(N + 1) => item(N) .
  rl [far] : pair(M + 9, 0) => item(M) .
  rl [whole] : pair(I:Int + 1, 1) => pair(I:Int, 1) .
  rl [half] : item(2 * N) => item(N) .
  rl [five] : till(5) => till(0) .
  crl [both] : till(T, N) => till(T) if T > 0 /\\ N > 3 .
endm"""


@pytest.fixture
def shop(shell):
    shell.output(MODULE)
    return shell


@pytest.mark.parametrize(
    ("question", "reason"),
    [
        ("same on pair(1, 2)", "N would have to be both 1 and 2"),
        ("same on pair(-1, -1)", "N has sort Nat, but -1 has sort NzInt"),
        ("same on 3", "No part of 3 is in the kind of the left side, [Cart]"),
        ("same on pair(1 + 1, 2)", "Rules see the normal form, which is pair(2, 2)"),
        ("same on pair(2, 2)", "So it does apply."),
        ("same on sealed(pair(2, 2))", "inside a frozen argument"),
        ("twins on item(1) item(2)", "no other element of item(1) item(2) matches item(N) with N"),
        ("down on item(3)", "matching does not compute _+_: write s N for N + 1"),
        ("far on pair(10, 0)", "write s_^9(M) for M + 9"),
        ("whole on pair(3, 1)", "match a variable V, and put V - 1 where I:Int is used"),
        ("half on item(4)", "does not compute _*_: use a variable and a condition"),
        ("cheap on item(0)", "s M := N fails:\n    s M does not match 0"),
        ("cheap on item(3)", "the sides reduce to 4 and to 2 with M = 2"),
        ("free on price(1 + 1)", "0 does not match 2"),
        ("flat on price(3)", "this one applies first: eq [dear]"),
        ("wait on till(0)", "nothing gives D a value"),
        ("wait on true || till(0)", "It does apply.\n"),
        ('wait on till(rr("a"))', 'It does apply, if rr("a") < 10.'),
        ('never on till(rr("a"))', 'needs rr("a") < 2, which its earlier tests rule out'),
        ('five on rr("a") > 7 || till(rr("a"))', 'needs rr("a") = 5\n    and the state has 7 <'),
        ('both on till(rr("a"), 1)', "N > 3 fails"),
        ('both on till(rr("a"))', "does not match"),
        ('five on (rr("a") > 7 and rr("a") < 7) || till(0)', "has no instance"),
    ],
)
def test_why_not(shop, question, reason):
    assert reason in shop.output(f"why not {question} .")


def test_why_not_names_only_the_constraints_that_conflict(coins):
    known = 'rr("a") < rr("b") and rr("b") < 1 and rr("c") > 0'
    printed = coins.output(f'why not withdraw on ({known}) || cake account(rr("a")) .')
    needs, has = printed.splitlines()[-2:]
    assert needs == '    the condition needs rr("a") >= 1'
    assert set(has.removeprefix("    and the state has ").split(" and ")) == {
        'rr("a") < rr("b")',
        'rr("b") < 1',
    }


def test_step_choose_and_back(coins):
    start = coins.output("step dollar .")
    assert start == "step 0: dollar\n  1. [buy-cake] cake\n  2. [buy-apple] quarter apple\n"
    assert coins.output("choose 2 .") == "step 1: quarter apple\nNo rule applies.\n"
    assert coins.output("back .") == start


def test_a_number_alone_chooses(coins):
    assert "step 2: cake cake" in coins.output("step dollar dollar .\n1\n1 .")
    assert "red TERM" in coins.error("1 + 1 .")


def test_a_step_with_unknowns_shows_its_constraint(coins):
    assert '1. [withdraw] 1 <= rr("a") || ' in coins.output('step account(rr("a")) .')
    assert '3. [withdraw] 2 <= rr("a") || ' in coins.output("choose 1 .")


def test_a_disjunction_is_a_choice_among_cases(coins):
    printed = coins.output('step (rr("a") < 1 or rr("a") > 2) || account(rr("a")) .')
    assert printed.count("[case]") == 2
    assert "No rule applies." in coins.output("choose 1 .")
    assert "[withdraw]" in coins.output("back . choose 2 .")


def test_a_step_with_the_sorts_of_stock_maude(shell):
    shell.output(
        """load smt
        mod HALF is pr INTEGER . sort S . op at : Integer -> S . vars I J : Integer .
          crl [half] : at(I) => at(J) if I === 2 * J = true [nonexec] .
        endm"""
    )
    assert "1. [half]" in shell.output("step at(6) .")
    assert "which never holds" in shell.output("why not half on at(7) .")


def test_a_trace_marks_the_redex(shop):
    assert shop.output("set trace on . red item(price(0)) .") == (
        "*********** equation\neq [free] : price(0) = 0 .\nempty substitution\n"
        "in: item(«price(0)»)\nprice(0)\n--->\n0\nresult Item: item(0)\n"
    )


@pytest.mark.parametrize(
    ("filter_", "expected"),
    [
        ("", "rl eq eq (built-in"),
        ("set trace builtin off .", "rl eq eq"),
        ("set trace eqs off .", "rl"),
        ("set trace rls off .", "eq eq (built-in"),
        ("set trace select on . trace select free .", "eq"),
        ("set trace select on . trace select price _+_ . trace deselect price .", "(built-in"),
    ],
)
def test_trace_filters(shop, filter_, expected):
    shop.output("mod T is pr SHOP . op go : -> Cart . rl go => item(price(1)) . endm")
    lines = shop.output(f"set trace on . {filter_}\nrew [1] go .").splitlines()
    shown = [lines[n + 1].split()[0] for n, line in enumerate(lines) if line.startswith("****")]
    assert shown == expected.split()


def test_a_trace_leaves_out_what_it_does_not_know(coins):
    assert "in: " not in coins.output("set trace on . frew dollar dollar .")
    assert "substitution" not in coins.output('rew [1] true || account(rr("a")) .')


def test_a_search_is_traced(coins):
    printed = coins.output("set trace on . search [1] apple dollar =>* cake P:Purse .")
    assert "rl [buy-cake] : dollar => cake .\nempty substitution\n" in printed


def test_the_print_attribute(shell):
    shell.output(
        'mod C is pr NAT . op c : Nat -> Nat . rl c(s N:Nat) => c(N:Nat) [print "at " N:Nat] . endm'
    )
    assert shell.output("set print attribute on . rew c(2) .").startswith("at 1\nat 0\n")


@pytest.mark.parametrize("name", ["peano", "sorting", "search-tree", "paths", "peterson"])
def test_tracing_finds_the_same_normal_forms(name):
    session = Session()
    path = Path(__file__).parents[2] / "examples" / "classics" / f"{name}.maude"
    for answer in session.load(path):
        module = session.module()
        term = module.parse(answer.json()["command"].partition(" : ")[2].removesuffix(" ."))
        assert trace_reduce(module, term, lambda step: None) is answer.term


def test_a_trace_applies_equations_inside_a_number(shell):
    printed = shell.output("fmod M is pr NAT . eq s s s 0 = 0 . endfm set trace on . red 7 .")
    assert printed.count("eq 3 = 0 .") == 2
    assert printed.rstrip().endswith("result NzNat: 1")


@pytest.mark.parametrize("mode", ["set trace off .", "set trace on .", "set engine core ."])
@pytest.mark.parametrize(
    ("statement", "term", "result"),
    [
        ("eq s s s 0 = 0 .", "-7", "-1"),
        ("eq s s s N:Nat = N:Nat .", "7/5", "1/2"),
        ("eq -2 = 5 .", "1/3 - 1", "5/3"),
        ("eq X:Rat / 1 = X:Rat .", "-100000000000", "-100000000000"),
        ("protecting SET{Nat} .", "max(1, 2), 100000000000, 2", "2, 100000000000"),
    ],
)
def test_a_number_is_entered_only_where_an_equation_could_apply(mode, statement, term, result):
    answers = Session(timeout=20).run(f"fmod M is pr RAT . {statement} endfm {mode} red {term} .")
    assert str(answers[-1].term) == result


HALVES = """
fmod HALVES is
  protecting INT .
  op half : Nat -> Nat .
  eq half(0) = 0 .
  eq half(s s N:Nat) = s half(N:Nat) .
endfm"""


@pytest.mark.parametrize(
    ("term", "warning"),
    [
        (
            "1 + half(-2)",
            "half(-2) has no sort, only the kind [Int]: half takes (Nat), not (NzInt)",
        ),
        ("half(half(5))", "no equation for half applies to half(1)"),
        ("half(4)", None),
        ("half(N:Nat)", None),
    ],
)
def test_warnings_about_a_result(term, warning):
    (answer,) = Session().run(f"{HALVES}\nred {term} .")
    assert answer.warnings == ((warning,) if warning else ())


@pytest.mark.parametrize(("sort", "is_suspect"), [("Set", True), ("Nat", False)])
def test_a_left_side_that_matches_the_identity(shell, sort, is_suspect):
    printed = shell.output(
        f"""fmod SETS is pr NAT . sort Set . subsort Nat < Set . op none : -> Set .
          op __ : Set Set -> Set [assoc comm id: none] . var S : {sort} .
          eq S S = S .
        endfm"""
    )
    assert ("Warning: <input>:3:11: the left side S S also matches" in printed) == is_suspect


def test_warnings_can_be_turned_off(shell):
    assert "Warning" in shell.output(f"{HALVES}\nred half(1) .")
    assert "Warning" not in shell.output("set show advisories off . red half(1) .")


def test_why_not_sees_a_parameter_that_only_the_rule_names():
    printed = Session().run("""
      mod GATE is protecting SMT-EXPR . sort Gate . ops shut open : -> Gate .
        crl [lift] : shut => open if rr("power") > 1 .
      endm
      why not lift on shut .""")
    assert 'It does apply, if 1 < rr("power").' in str(printed[-1])
