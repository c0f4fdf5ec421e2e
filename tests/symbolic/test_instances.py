"""A symbolic search finds what `search` finds from each instance of its start, or it is refused."""

import pytest

from rewrite import Session, Unsupported
from rewrite.symbolic.laziness import Laziness

MODULE = """
mod MODEL is
  protecting SMT-EXPR .
  sorts State Box Nats .  subsort Nat < Nats .
  op begin : IntExpr -> State [ctor] .
  ops yes no : -> State [ctor] .
  op empty : -> Box [ctor] .
  op _;_ : Nats Nats -> Nats [ctor assoc] .
  vars X Y : IntExpr .  vars N K : Nat .  vars S T : State .  vars U V : Box .  var B : Bool .
  {}
endm"""
VALUES = range(-1, 4)

CHOOSE = """op choose : Bool State State -> State [strat (1 0)] .
  eq choose(true, S, T) = S .  eq choose(false, S, T) = T ."""
LATE = """op late : IntExpr -> State [strat (0 1 0)] .  eq late(X) = no [owise] ."""
PARTIAL = "op part : IntExpr -> Box .  eq part(0) = empty ."
NATURAL = "op natural : IntExpr -> Nat .  eq natural(N) = N .  eq natural(X) = 0 [owise] ."
IS_ONE = "op isOne : Nat -> State .  eq isOne(1) = yes .  eq isOne(N) = no [owise] ."
THUNK = """op thunk : IntExpr -> Box [ctor strat (0)] .  op keep : Box -> State [ctor] .
  rl begin(X) => keep(thunk(X + 1)) ."""
BELOW = """op later : State -> State [ctor strat (0)] .  op count : IntExpr -> State [ctor] .
  rl count(2) => no .  rl later(no) => yes ."""
INFINITY = "op inf : -> IntExpr [ctor] ."

EXACT = {
    "stuck calls, compared": f"{PARTIAL} crl begin(X) => yes if part(X) == part(2) .",
    "stuck calls, in a condition": f"{PARTIAL} crl begin(X) => yes if part(X) = part(2) .",
    "stuck calls, for one variable": f"""{PARTIAL} op twins : Box Box -> State .
        eq twins(U, U) = yes .  eq twins(U, V) = no [owise] .
        rl begin(X) => twins(part(X), part(2)) .""",
    "stuck calls, in a multiset": f"""{PARTIAL} op __ : Box Box -> Box [ctor assoc comm] .
        eq U U = empty .  crl begin(X) => yes if part(X) part(2) == empty .""",
    "stuck lazy calls, for one variable": """op part : IntExpr Nat -> Box [strat (1 0)] .
        eq part(0, N) = empty .  op twins : Box Box -> State .  eq twins(U, U) = yes .
        crl begin(X) => yes if twins(part(X, 0), part(2, 0)) == yes .""",
    "an undefined argument": """op half : IntExpr ~> IntExpr .  ceq half(X) = X quo 2 if X > 1 .
        op next : IntExpr -> IntExpr .  eq next(X) = X + 1 .
        crl begin(X) => yes if Y := next(next(half(X) + 1)) .""",
    "a delayed expression that is only evaluated": f"""{THUNK} op open : Box -> IntExpr .
        eq open(thunk(X)) = X .  crl keep(U) => yes if open(U) == 3 .""",
    "a connective that is stuck": """protecting EXT-BOOL .  op open : -> Bool .
        op test : Bool -> Box [ctor] .  op is : IntExpr -> Bool .  eq is(X) = X == 2 .
        crl begin(X) => yes if is(X) and-then test(open and-then 1 == 1) =/= test(open) .""",
    "delayed calls, compared": """op from : IntExpr -> Box .  eq from(X) = empty .
        op cons : Nat Box -> Box [ctor strat (1 0)] .
        crl begin(X) => yes if cons(0, from(X)) == cons(0, from(2)) .""",
    "delayed tests, compared": """op test : Bool -> Box [ctor strat (0)] .
        crl begin(X) => yes if test(X == 1) == test(2 == 1) .""",
    "delayed calls, for one variable": """op twins : State State -> State [strat (0)] .
        op f : IntExpr -> State .  eq f(X) = no .  eq twins(S, S) = yes .
        rl begin(X) => twins(f(X), f(2)) .""",
    "a delayed test that a built-in evaluates": """op test : BoolExpr -> Box [ctor strat (0)] .
        op holds : Box -> Bool .  eq holds(test(P:BoolExpr)) = smtCheck(P:BoolExpr) .
        crl begin(X) => yes if holds(test(X == 2)) .""",
    "a delayed unknown": f"{LATE} eq late(s s N) = yes .  rl begin(X) => late(X) .",
    "an argument that is evaluated in the end": """
        op pair : IntExpr IntExpr -> State [ctor strat (1 0 2 0)] .
        rl begin(X) => pair(X, X + 1) .  rl pair(X, 2) => yes .""",
    "the successor of a call": f"""{NATURAL} op f : IntExpr -> State .  eq f(3) = yes .
        crl begin(X) => yes if f(s natural(X)) == yes .""",
    "a sum with a constructor": f"""{INFINITY} eq inf + X = inf .  eq X < inf = true .
        crl begin(X) => yes if X < inf + X and X > 1 .""",
    "a product with a constructor": f"""{INFINITY} eq inf * M:NzNat = inf .
        crl begin(X) => yes if inf * X == inf .""",
}
REFUSED = {
    "a result": f"{NATURAL} {IS_ONE} crl begin(X) => yes if isOne(natural(X)) == yes .",
    "a real": """op whole : IntExpr -> State .  eq whole(X) = yes .
        crl begin(X) => yes if whole(X / 2) == yes .""",
    "an element": "crl begin(N) => yes if K ; K := N ; 2 .",
    "the test of a lazy operator": f"""{CHOOSE}
        crl begin(N) => yes if choose(N > 1, yes, no) == yes .""",
    "a delayed argument": f"""{CHOOSE} {IS_ONE}
        crl begin(N) => yes if choose(true, isOne(N), no) == yes .""",
    "the N of a pattern s N": """op box : Nat -> State [ctor strat (0)] .
        rl begin(s N) => box(N) .  rl box(1) => yes .""",
    "a delayed s N": """op box : Nat -> State [ctor strat (0)] .
        rl begin(N) => box(s N) .  rl box(2) => yes .""",
}
NOT_EXACT = {
    "a literal": f"{LATE} eq late(2) = yes .  rl begin(X) => late(X + 1) .",
    "a kept expression": f"{THUNK} rl keep(thunk(N)) => yes .",
    "kept expressions, compared": f"""{THUNK} op both : Box Box -> State [ctor] .
        rl keep(U) => both(U, thunk(1 + 2)) .  rl both(U, U) => yes .""",
    "a kept division": """op thunk : RExpr -> State [ctor strat (0)] .
        rl begin(X) => thunk(1 / X) .  rl begin(0) => yes .""",
    "a rule below a lazy operator": f"""{BELOW} rl begin(X) => later(count(X + 1)) .
        rl begin(3) => yes .""",
    "a sort": """op box : IntExpr -> State [ctor strat (0)] .
        rl begin(X) => box(X * 1) .  rl box(N) => yes .""",
}


def session_with(statements):
    session = Session()
    session.run(MODULE.format(statements))
    return session


def found(session, command):
    (answer,) = session.run(f"{command} =>* yes .")
    return bool(answer.solutions), answer.outcome.precision


def pinned(value):
    return f'smt-search ii("a") >= {value} and ii("a") <= {value} || begin(ii("a"))'


@pytest.mark.parametrize("name", EXACT | REFUSED | NOT_EXACT)
def test_without_unknowns_it_finds_what_search_finds(name):
    session = session_with((EXACT | REFUSED | NOT_EXACT)[name])
    expected = [found(session, f"search begin({value})") for value in VALUES]
    assert set(expected) == {(True, "exact"), (False, "exact")}
    assert [found(session, f"smt-search begin({value})") for value in VALUES] == expected


@pytest.mark.parametrize("name", EXACT)
def test_with_a_parameter_it_finds_what_search_finds_for_each_value(name):
    session = session_with(EXACT[name])
    for value in VALUES:
        assert found(session, pinned(value)) == found(session, f"search begin({value})")


@pytest.mark.parametrize("name", REFUSED)
def test_a_symbolic_value_in_a_narrower_sort_is_refused(name):
    with pytest.raises(Unsupported, match="cannot take the symbolic value"):
        found(session_with(REFUSED[name]), 'smt-search begin(ii("a"))')


@pytest.mark.parametrize("name", NOT_EXACT)
def test_a_pattern_that_tests_a_delayed_symbolic_expression_is_not_exact(name):
    assert found(session_with(NOT_EXACT[name]), 'smt-search begin(ii("a"))')[1] == "unknown"


def test_a_pattern_that_takes_a_delayed_expression_apart_is_not_exact():
    session = session_with(f"{LATE} eq late(X + Y) = yes .  rl begin(X) => late(X + 1) .")
    assert found(session, "search begin(1)")[0]
    assert found(session, pinned(1))[1] != "exact"


def test_a_rule_below_a_lazy_operator_leaves_other_steps_exact():
    session = session_with(f"{BELOW} rl begin(X) => count(X + 1) .  rl no => yes .")
    assert found(session, 'smt-search begin(ii("a"))') == (True, "exact")


def test_a_repeated_variable_compares_no_values_until_a_call_is_stuck(monkeypatch):
    compared = []
    monkeypatch.setattr(Laziness, "note_comparison", lambda self, *sides: compared.append(sides))
    session = session_with(f"""{PARTIAL} op __ : Box Box -> Box [ctor assoc comm] .
        op box : Nat -> Box [ctor] .  eq U U = U .  op has : Box -> State [ctor] .
        rl begin(X) => has(box(1) box(2) box(3) box(1)) .  rl has(box(1) box(2) box(3)) => yes .""")
    assert found(session, 'smt-search begin(ii("a"))') == (True, "exact")
    assert not compared


def test_the_error_names_the_argument_that_is_symbolic():
    session = session_with("""op put : Box Nat -> State [ctor] .
        rl begin(N) => put(empty, N) .""")
    with pytest.raises(Unsupported, match=r"the symbolic value N in put\(empty, N\)"):
        found(session, 'smt-search begin(ii("a"))')


@pytest.mark.parametrize(("otherwise", "precision"), [("", "unknown"), ("eq f(X) = a .", "exact")])
def test_the_sort_of_a_stuck_call_is_not_taken_from_its_unknown(otherwise, precision):
    statements = f"""sorts Small Big .  subsort Small < Big .  op a : -> Small [ctor] .
        op f : Nat -> Small .  op f : IntExpr -> Big .  eq f(0) = a .  {otherwise}
        crl begin(X) => yes if f(X) :: Small ."""
    text = f'{MODULE.format(statements)} smt-search begin(ii("x")) =>* yes .'
    assert Session().run(text)[-1].outcome.precision == precision
