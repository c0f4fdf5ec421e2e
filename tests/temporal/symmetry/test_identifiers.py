"""Which identifiers are found, and the search with their symmetry against the one without."""

from random import Random

import pytest

from rewrite import Budget, Precision, Session, synthesize
from rewrite.shell.questions import question_of, read_phrase
from rewrite.syntax.lexer import tokenize
from rewrite.temporal import search
from rewrite.temporal.search import Reductions


@pytest.fixture(scope="module")
def session():
    return Session()


@pytest.fixture
def at_once(monkeypatch):
    """These searches are small."""
    monkeypatch.setattr(search, "_STATES_BEFORE_SYMMETRY", 0)
    monkeypatch.setattr(search, "_STATES_BEFORE_EXTRAPOLATING", 0)
    monkeypatch.setattr("rewrite.temporal.extrapolation._FIRST_PATIENCE", 1)


def question(session, module_text, text, solver=None):
    session.run(f"set show advisories off .\nload synthesis\n{module_text}")
    module = session.module("M")
    return question_of(module, read_phrase(module, tokenize(text)), solver=solver)


BAG = """mod M is
  including SYNTHESIS + TERM-ORDER{Nat} .
  sorts Item Bag .  subsort Item < Bag .
  op nil : -> Bag [ctor] .  op __ : Bag Bag -> Bag [ctor assoc comm id: nil] .
  ops p q : Nat -> Item [ctor] .  op count : Nat -> Item [ctor] .
  op has : Nat Nat -> Item [ctor] .  op {_} : Bag -> State [ctor] .
  op f : Bag -> Nat .  op g : Nat Bag -> Nat .  op ok : Bag -> Bool .  op h : Bag -> Bag .
  op good : -> Prop .  op at : Nat -> Prop .
  vars I J N : Nat .  vars B C : Bag .  var E : Item .
  rl p(I) => q(I) .  rl q(I) => has(I, 1) .
  %s
endm"""
START = "{p(1) p(2) p(3) count(1) count(2)}"
ALL, USE_F = "1, 2, 3", "rl {count(N) B} => {count(N + f(B)) B} ."
COUNTS = "rl count(N) => count(N + 1) ."


@pytest.mark.parametrize(
    ("statements", "asked", "expected"),
    [
        ("", "reaches {q(I) B}", "1, 2, 3; 1, 2"),
        (COUNTS, "reaches {q(I) B}", ALL),
        (COUNTS, "reaches {q(2) B}", "1, 3"),
        (COUNTS, "reaches {count(2) B}", ALL),
        (COUNTS, "reaches {q(I) B} such that I > 1", None),
        (COUNTS, "reaches {q(I) count(I) B}", None),
        (COUNTS, "reaches {q(I) q(J) count(N) B} such that I =/= J and N == 4", ALL),
        (COUNTS + " rl q(3) => p(0) .", "reaches {B}", "1, 2"),
        (COUNTS + " rl q(s I) => p(I) .", "reaches {B}", None),
        (COUNTS + " rl q(I) => p(I + 0) .", "reaches {B}", None),
        (COUNTS + " eq s s s s N = N .", "reaches {B}", None),
        (COUNTS + " rl q(I:NzNat) => nil .", "reaches {B}", ALL),
        (COUNTS + " crl p(I) q(J) => nil if lt(I, J) .", "reaches {B}", None),
        (COUNTS + " rl q(I) => p(N) [nonexec] .", "reaches {B}", None),
        (
            COUNTS + " sort Odd . subsort Odd < Nat . cmb N : Odd if N rem 2 = 1 .",
            "reaches {B}",
            None,
        ),
        (
            "rl q(I) q(J) count(N)"
            " => p(if N > 1 then I else J fi) count(if I == J then 2 else N fi) .",
            "reaches {B}",
            ALL,
        ),
        (COUNTS + " eq f(p(I) B) = I + 1 .", "reaches {B}", ALL),  # nothing calls it
        (COUNTS + " eq {q(I) B} |= good = true .", "satisfies <> good", ALL),
        (COUNTS + " eq {q(I) B} |= at(I) = true .", "satisfies <> at(1)", "2, 3"),
        (COUNTS + " eq {q(I) B} |= at(I) = true .", "satisfies <> at(1) /\\ <> at(2)", None),
        # Equations with several matches.
        (COUNTS + " eq f(p(I) B) = I . rl {B} => {q(f(B)) B} .", "reaches {B}", None),
        (COUNTS + " eq h(E B) = B . rl {B} => {h(B)} .", "reaches {B}", None),
        (COUNTS + " eq q(I) q(J) = has(I, J) .", "reaches {B}", None),
        (COUNTS + " eq E E = E .", "reaches {B}", ALL),
        (USE_F + " eq f(p(I) B) = 1 + f(B) . eq f(B) = 0 [owise] .", "reaches {B}", ALL),
        (USE_F + " eq f(nil) = 0 . eq f(E B) = s f(B) .", "reaches {B}", ALL),
        (USE_F + " eq f(p(I)) = 7 . eq f(E B) = s f(B) .", "reaches {B}", None),
        (USE_F + " eq f(p(I) B) = 1 + f(B) . eq f(q(I) B) = 2 * f(B) .", "reaches {B}", None),
        (USE_F + " eq f(has(I, N) B) = sd(N, f(B)) .", "reaches {B}", None),
        (USE_F + " eq f(has(I, N) B) = N .", "reaches {B}", None),
        (USE_F + " ceq f(B C) = max(f(B), f(C)) if B =/= nil /\\ C =/= nil .", "reaches {B}", ALL),
        (USE_F + " ceq f(B C) = max(f(B), f(C)) if ok(B) .", "reaches {B}", None),
        (
            "eq g(I, has(I, N) B) = N . eq g(I, B) = 0 [owise] ."
            " rl {p(I) B} => {count(g(I, B) + 1) B} .",
            "reaches {B}",
            ALL,
        ),
        (
            COUNTS + " eq g(I, has(I, J) B) = J . rl {p(I) B} => {q(g(I, B)) B} .",
            "reaches {B}",
            None,
        ),
    ],
)
def test_identifiers_are_found_only_where_they_are_treated_alike(
    session, statements, asked, expected
):
    found = question(session, BAG % statements, f"{START} {asked}").symmetry()
    listed = found and found.description.removeprefix("the identifiers ").split(" can ")[0]
    assert listed == expected


UNMARKED = """mod M is
  including SYNTHESIS .
  sorts Job Item Bag .  subsort Item < Bag .
  op nil : -> Bag [ctor] .  op __ : Bag Bag -> Bag [ctor assoc comm id: nil] .
  op none : -> Job [ctor] .  op job : Nat -> Job .  op box : Job -> Item [ctor] .
  ops start pair : Nat Nat -> State [ctor] .  op done : -> State [ctor] .
  op first : Bag -> Item .
  vars I J : Nat .  var B : Bag .  var E : Item .
  rl start(I, J) => pair(I, J) .  rl start(I, J) => pair(J, I) .
  crl pair(I, J) => done if first(box(job(I)) box(job(J))) == box(job(%s)) .
  %s
endm"""


@pytest.mark.parametrize("picked", "IJ")
@pytest.mark.parametrize(
    "equations",
    [
        "eq job(0) = none . eq first(E B) = E .",
        "ceq job(I) = none if I == 0 . eq first(E B) = E .",
        "eq job(0) = none . eq first(box(job(I)) B) = box(job(I)) .",
        "eq job(0) = none . eq first(box(W:Job) B) = box(W:Job) .",
        "sort Few . subsort Few < Nat . eq job(N:Few) = none . eq first(E B) = E .",
    ],
)
def test_an_operator_without_its_mark_can_hold_an_identifier(session, at_once, equations, picked):
    asked = question(session, UNMARKED % (picked, equations), "start(1, 2) reaches done")
    assert asked.answer().verdict


def test_a_lazy_argument_can_hold_an_identifier(session, at_once):
    module = UNMARKED % ("J", "eq job(I) = none . eq first(box(W:Job) B) = box(W:Job) .")
    module = module.replace("Job -> Item [ctor]", "Job -> Item [ctor strat (0)]")
    assert question(session, module, "start(1, 2) reaches done").answer().verdict


LOOK_UP = """mod M is
  including SYNTHESIS .
  sorts Item Bag .  subsort Item < Bag .  sort Name .  ops ann bob : -> Name [ctor] .
  op nil : -> Bag [ctor] .  op __ : Bag Bag -> Bag [ctor assoc comm id: nil] .
  op has : Nat -> Item [ctor] .  op own : Name -> Item [ctor] .
  ops start pair : Name Name -> State [ctor] .  op done : -> State [ctor] .
  ops get size : Bag -> Nat .  op good : Bag -> Bool .  op value : Name -> Nat .
  vars I J : Name .  var N : Nat .  var B : Bag .
  eq get(has(N) B) = N .  eq get(B) = 0 [owise] .
  eq size(has(N)) = 1 .  eq good(has(N)) = true .  eq value(I) = %s .
  rl start(I, J) => pair(I, J) .  rl start(I, J) => pair(J, I) .
  crl pair(I, J) => done if get(has(value(I)) has(value(J))) == value(%s) .
endm"""


@pytest.mark.parametrize("picked", "IJ")
@pytest.mark.parametrize("stuck", ["size(own(I))", "if good(own(I)) then 1 else 2 fi"])
def test_a_look_up_may_read_a_call_that_is_stuck(session, at_once, stuck, picked):
    asked = question(session, LOOK_UP % (stuck, picked), "start(ann, bob) reaches done")
    assert asked.answer().verdict


@pytest.mark.parametrize("picked", "NK")
def test_the_start_may_have_a_conditional_that_is_stuck(session, at_once, picked):
    module = f"""mod M is
      including SYNTHESIS .
      sorts Name Bag .  ops ann bob eve : -> Name [ctor] .  op good : Name -> Bool .
      op nil : -> Bag [ctor] .  op __ : Bag Bag -> Bag [ctor assoc comm id: nil] .
      op has : Nat -> Bag [ctor] .  op get : Bag -> Nat .
      ops start pair : Nat Nat -> State [ctor] .  op done : -> State [ctor] .
      vars N K : Nat .  var B : Bag .
      eq get(has(N) B) = N .  eq good(eve) = true .
      rl start(N, K) => pair(N, K) .  rl start(N, K) => pair(K, N) .
      crl pair(N, K) => done if get(has(N) has(K)) == {picked} .
    endm"""
    start = "start(if good(ann) then 1 else 0 fi, if good(bob) then 1 else 0 fi)"
    assert question(session, module, f"{start} reaches done").answer().verdict


@pytest.mark.parametrize(("strategy", "is_found"), [("", True), ("strat (0)", False)])
def test_a_lazy_argument_can_hold_a_test_of_equality(session, strategy, is_found):
    statements = f"""{COUNTS} op late : Nat -> Nat [ctor {strategy}] .
      rl p(I) p(J) => count(late(if I == J then 1 else 0 fi)) .
      eq h(count(N) B) = count(N) .  rl {{B}} => {{h(B)}} ."""
    found = question(session, BAG % statements, f"{START} reaches {{B}}").symmetry()
    assert bool(found) == is_found


@pytest.mark.parametrize("name", ["name(%s)", "if good(%s) then none else none fi"])
def test_a_call_that_is_stuck_may_name_a_parameter(session, at_once, name):
    module = f"""load smt-check
    mod M is
      including REAL-EXPR .
      sorts Name State .  ops ann bob eve : -> Name [ctor] .  op none : -> SMTVarId [ctor] .
      ops start pair : Name Name -> State [ctor] .  op done : -> State [ctor] .
      op name : Name -> SMTVarId .  op good : Name -> Bool .
      vars I J : Name .
      eq name(eve) = none .  eq good(eve) = true .
      rl start(I, J) => pair(I, J) .  rl start(I, J) => pair(J, I) .
      crl pair(I, J) => done if r({name % "I"}) > r({name % "J"}) = true .
    endm"""
    answer = question(session, module, "start(ann, bob) reaches done").answer()
    assert len(answer.region.pieces) == 2  # either parameter may be the larger one


@pytest.mark.parametrize("picked", "12")
def test_a_membership_can_make_a_left_side_collapse(session, at_once, picked):
    statements = f"""sort Few .  subsort Few < Bag .  mb nil : Few .
      op _#_ : Bag Bag -> Bag [id: nil] .  eq F:Few # has({picked}, 1) = count(0) ."""
    asked = question(session, BAG % statements, "{p(1) p(2)} reaches {count(0) p(I)}")
    assert asked.answer().verdict and not asked.symmetry()


SUMS = """mod M is
  including SYNTHESIS .
  sorts Name Item Bag .  subsort Item < Bag .  ops ann bob cy : -> Name [ctor] .
  op nil : -> Bag [ctor] .  op __ : Bag Bag -> Bag [ctor assoc comm id: nil] .
  op at : Name Name Name -> State [ctor] .  op done : -> State [ctor] .  ops a b c : -> Nat .
  op has : Name Nat -> Item [ctor] .  op sum : Bag -> Nat .  op _#_ : Nat Nat -> Nat [id: 0] .
  vars I J K : Name .  var N : Nat .  var B : Bag .
  %s
  eq sum(nil) = 0 .  eq sum(has(I, N) B) = N + sum(B) .
  rl at(I, J, K) => at(J, I, K) .  rl at(I, J, K) => at(J, K, I) .
  crl at(I, J, K) => done if sum(has(I, %s) has(J, %s) has(K, %s)) == %s .
endm"""


@pytest.mark.parametrize(
    ("equations", "weights", "total"),
    [
        ("eq N # sum(has(I, 1)) = 10 .", "123", "15"),
        ("eq a + b = 10 .  eq b + c = 20 .", "abc", "10 + c"),
        ("eq 5 = 0 .", "234", "4"),
    ],
)
def test_other_equations_can_tell_the_order_of_a_sum(session, at_once, equations, weights, total):
    asked = question(session, SUMS % (equations, *weights, total), "at(ann, bob, cy) reaches done")
    assert asked.answer().verdict and not asked.symmetry()


NESTS = """mod M is
  including SYNTHESIS .
  sorts Name Item Bag .  subsort Item < Bag .  ops ann bob cy dan : -> Name [ctor] .
  op nil : -> Bag [ctor] .  op __ : Bag Bag -> Bag [ctor assoc comm id: nil] .
  op at : Name Name -> State [ctor] .  op done : -> State [ctor] .
  op has : Name Nat -> Item [ctor] .  op f : Bag -> Bag .  op good : Nat -> Bool .
  vars I J : Name .  var N : Nat .  var B : Bag .
  eq good(0) = true .  eq f(nil) = nil .  %s
  rl at(I, J) => at(J, I) .  crl at(I, J) => done if %s .
endm"""
SAME = "f(has({0}, 1) has({1}, 2)) == f(has(cy, 1) has(dan, 2))"
FILTER = "eq f(has(I, N) B) = if %s then has(cy, N) f(B) else f(B) fi ."


@pytest.mark.parametrize("names", ["IJ", "JI"])
@pytest.mark.parametrize(
    ("statements", "test", "is_found"),
    [
        (FILTER % "good(N)", SAME, False),
        (FILTER % "N == 1 or not N =/= 2", SAME, True),
        (
            "op _#_ : Bag Bag -> Bag [assoc comm strat (0)] ."
            " eq f(has(I, N) B) = has(I, N) # f(B) .",
            "has({0}, 1) # f(B) := f(has(I, 1) has(J, 1))",
            False,
        ),
        (
            "sorts Off On Mix .  subsorts Off On < Item .  subsort Mix < Bag ."
            " op has : Name Zero -> Off [ditto] .  op has : Name NzNat -> On [ditto] ."
            " op __ : Off On -> Mix [ditto] .  op __ : Mix Item -> Mix [ditto] .",
            "has({0}, 0) has({0}, 1) has({1}, 1) has({1}, 2) : Mix",
            False,
        ),
        (
            "sorts Off On Up Down .  subsorts Off On < Item .  subsorts Up Down < Bag ."
            " op has : Name Zero -> Off [ditto] .  op has : Name NzNat -> On [ditto] ."
            " op two : Off On -> Up [ctor comm] .  op two : On Off -> Down [ctor comm] .",
            "two(has({0}, 0), has({1}, 1)) : Up",
            False,
        ),
    ],
)
def test_a_result_can_show_the_order_of_the_elements(
    session, at_once, statements, test, is_found, names
):
    asked = question(
        session, NESTS % (statements, test.format(*names)), "at(ann, bob) reaches done"
    )
    assert asked.answer().verdict and bool(asked.symmetry()) == is_found


PAIRS = """mod M is
  including SYNTHESIS .
  sorts Item Two Some Bag .  subsorts Item Two < Some < Bag .
  op nil : -> Bag [ctor] .  op __ : Bag Bag -> Bag [ctor assoc comm id: nil] .
  op __ : Some Bag -> Some [ctor ditto] .
  op p : Nat -> Item [ctor] .  op late : Bag Nat -> Bag [ctor right id: 0] .
  op at : Nat Nat Nat -> State [ctor] .  op done : -> State [ctor] .
  op box : Bag -> Item [ctor] .  op f : Bag -> Bag .  op size : Bag -> Nat .
  vars I J K N : Nat .  vars B C : Bag .  var E : Item .  var W : Two .  vars X Y : Some .
  eq size(nil) = 0 .  eq size(E B) = s size(B) .
  rl at(I, J, K) => at(J, I, K) .  rl at(I, J, K) => at(J, K, I) .
  crl at(I, J, K) => done if f(p(I) p(J) p(K)) == %s .
  %s
endm"""
MEMBERSHIP = "mb p(I) p(J) : Two ."


@pytest.mark.parametrize(
    ("result", "statements"),
    [
        ("box(p(I) p(K)) f(p(J))", f"{MEMBERSHIP} eq f(W B) = box(W) f(B) ."),
        ("box(p(I) p(K)) f(p(J))", f"{MEMBERSHIP} eq f(W) = box(W) . eq f(X Y) = f(X) f(Y) ."),
        ("box(p(I) p(K)) f(p(J))", "ceq f(late(C, N) B) = box(C) f(B) if size(C) = 2 ."),
        (
            "box(p(I) p(K)) f(p(J))",
            "ceq f(late(C, N)) = box(C) if size(C) = 2 . eq f(X Y) = f(X) f(Y) .",
        ),
        ("f(p(I) p(K)) f(p(J))", "op __ : Some Some -> Two [ctor ditto] . eq f(W X) = f(W) f(X) ."),
        (
            "p(I) box(p(J) p(K))",
            "op g : Item -> Bag .  ops open shut : Bag -> Item [ctor] .  eq f(B) = g(open(B)) ."
            " eq g(open(E B)) = E g(open(B)) .  eq g(shut(B)) = box(B) ."
            " ceq open(B) = shut(B) if size(B) = 2 .",
        ),
    ],
)
def test_a_function_that_pairs_elements_can_tell_their_order(session, at_once, result, statements):
    module = PAIRS % (result, statements)
    asked = question(session, module, "at(1, 2, 3) reaches done")
    answer = asked.answer()
    assert not asked.symmetry()
    assert (answer.verdict, answer.precision) == (True, Precision.EXACT)


PIECES = """mod M is
  including SYNTHESIS + SET{Nat} .
  sorts Item Some Bag .  subsorts Item < Some < Bag .
  op nil : -> Bag [ctor] .  op __ : Bag Bag -> Bag [ctor assoc comm id: nil] .
  op __ : Some Bag -> Some [ctor ditto] .
  op has : Nat Nat -> Item [ctor] .  op box : Bag -> Item [ctor] .  op loose : Nat -> Bag [ctor] .
  op at : Nat Nat Nat -> State [ctor] .  op done : -> State [ctor] .
  op get : Nat Nat Bag -> Nat .  op f : Bag -> Bag .  op more : Nat -> Set{Nat} .
  op good : Nat -> Bool .  vars I J K N M : Nat .  var B : Bag .  vars X Y : Some .
  eq get(I, J, box(has(I, N) has(J, M)) B) = N .  eq get(I, J, B) = 0 [owise] .
  eq f(X Y) = f(X) f(Y) .
  rl at(I, J, K) => at(J, I, K) .  rl at(I, J, K) => at(J, K, I) .
  crl at(I, J, K) => done if %s .
endm"""


@pytest.mark.parametrize(
    "test",
    [
        "get({0}, {1}, box(has({0}, 1) has({1}, 2)) box(has({0}, 2) has({1}, 1))) == 2",
        "f(has({0}, 0) loose(K)) B := f(has({0}, 0) has({1}, 0) loose(K))",
        "| {0}, {1}, K, more(K) | == 2 + | {0}, more(K) |",
        "| {0}, {1}, K, if good(0) then K else empty fi |"
        " == 2 + | {0}, if good(0) then K else empty fi |",
    ],
)
@pytest.mark.parametrize("names", ["IJ", "JI"])
def test_a_multiset_may_be_taken_apart_in_its_order(session, at_once, test, names):
    asked = question(session, PIECES % test.format(*names), "at(4, 5, 6) reaches done")
    assert asked.answer().verdict and not asked.symmetry()


@pytest.mark.parametrize(("more", "is_found"), [("", True), ("loose(K)", False)])
def test_a_split_may_use_a_sort_that_each_element_has(session, more, is_found):
    module = PIECES.replace("f : Bag -> Bag", "f : Bag -> Some")
    module %= f"B := f(has(I, 0) has(J, 0) {more})"
    assert bool(question(session, module, "at(4, 5, 6) reaches done").symmetry()) == is_found


SETS = """mod M is
  including SYNTHESIS + SET{Nat} + MAP{Nat, String} .
  op at : Set{Nat} Set{Nat} Map{Nat, String} -> State [ctor] .
  var I : Nat .  vars S T : Set{Nat} .  var M : Map{Nat, String} .
  crl at((I, S), T, M) => at(S, insert(I, T), insert(I, "in", M)) if %s .
endm"""


@pytest.mark.parametrize(
    ("test", "is_found"),
    [
        ('not I in T and M[I] =/= "in"', True),
        ("| T \\ S | < 2", True),
        ("I in $left((I, S))", False),
    ],
)
def test_the_library_of_sets_and_maps(session, test, is_found):
    asked = question(session, SETS % test, "at((1, 2, 3), empty, empty) reaches at(empty, T, M)")
    assert bool(asked.symmetry()) == is_found


TIMED_OBJECTS = """load real-time
omod M is
  including REAL-TIME .
  subsort Nat < Oid .
  class Node | peer : Oid, timer : Time .
  msg ping : Oid -> Msg .
  vars I J : Oid .  vars R T : Time .  var REST : AttributeSet .
  rl < I : Node | peer : J, timer : 0 > => < I : Node | timer : 3 > dly(ping(J), 1) .
  rl ping(I) < I : Node | > => < I : Node | > .
  eq delta(< I : Node | peer : J, timer : R >, T) = < I : Node | peer : J, timer : R monus T > .
  eq mte(< I : Node | timer : R >) = R .
  %s
endom"""


@pytest.mark.parametrize(
    ("statement", "more", "is_found"),
    [
        ("", "", True),
        ("", ", peer : 1", False),
        ("rl ping(J) < I : C:Cid | REST > => < I : C:Cid | peer : J, REST > [dnt] .", "", False),
    ],
)
def test_an_attribute_with_an_identifier_is_no_choice(session, statement, more, is_found):
    start = f"{{< 1 : Node | peer : 2, timer : 0{more} > < 2 : Node | peer : 1, timer : 1 >}}"
    asked = question(session, TIMED_OBJECTS % statement, f"{start} avoids {{ping(I) ping(I)}}")
    assert bool(asked.symmetry()) == is_found


PROTOCOL = """omod M is
  including SYNTHESIS .
  sorts Loc Pid .  subsorts %(ids)s < Oid .
  ops l0 l1 l2 : -> Loc [ctor] .  ops ann bob cy nobody : -> Pid [ctor] .  op lock : -> Oid [ctor] .
  class P | loc : Loc, peer : Oid, x : RExpr .  class L | owner : Oid .
  op {_} : Configuration -> State [ctor] .  ops one two : -> Prop .
  vars I J K : Oid .  vars X T : RExpr .  var C : Configuration .
  op later : Configuration RExpr -> Configuration .  op ok : Configuration -> BoolExpr .
  eq later(< I : P | x : X > C, T) = < I : P | x : X + T > later(C, T) .
  eq later(C, T) = C [owise] .
  eq ok(< I : P | loc : l1, x : X > C) = X <= rr("a") and ok(C) .
  eq ok(C) = true [owise] .
  op first : Configuration -> Oid .
  eq first(< I : P | > C) = I .
  ceq {< I : P | loc : l2, x : X > C} |= one = true if X >= 1 .
  eq {< I : P | loc : l1, peer : J > < J : P | loc : l2 > C} |= two = true .
  %(rules)s
endom"""
NAMES = {"Nat": "0 1 2 3", "Pid": "nobody ann bob cy", "String": '"no" "ann" "bob" "cyd"'}


def random_protocol(random):
    """A module, a question, and whether something tells the processes apart."""
    sort = random.choice(list(NAMES))
    nobody, *names = NAMES[sort].split()
    is_timed, flaw = random.random() < 0.6, random.choice([*[""] * 5, "name", "first", "goal"])
    names = names[: random.choice([2, 3, 3]) if is_timed else 3]
    rules = []
    for number in range(random.randint(3, 5)):
        source, target = number % 3, random.choice([(number + 1) % 3] * 3 + [number % 3, 0])
        owner, peer = (random.choice(["I", "J", "K", nobody]) for _ in range(2))
        tests = ["I == K", "I =/= K", "J =/= K", f"K == {nobody}", *["true"] * 5]
        tests += ['X > rr("b")', "X >= 1", "X <= 2"] * 2 * is_timed
        test, reset = random.choice(tests), random.choice(["X", "0"])
        if not number and flaw == "name":
            test = f"I =/= {names[0]}"
        before = f"< I : P | loc : l{source}, peer : J, x : X > < lock : L | owner : K >"
        after = f"< I : P | loc : l{target}, peer : {peer}, x : {reset} >"
        after += f" < lock : L | owner : {owner} >"
        rules.append(f"crl [r{number}] : {before} => {after} if {test} .")
    if flaw == "first":
        rules.append("rl {< lock : L | owner : K > C} => {< lock : L | owner : first(C) > C} .")
    if is_timed:
        tick = "crl {C} => {later(C, T)} if T >= 0 and ok(later(C, T))"
        rules.append(f'{tick} [nonexec metadata "delay T"] .')
    peers = random.choice([[nobody] * 3, [*names[1:], names[0]], random.choices(names, k=3)])
    objects = [
        f"< {name} : P | loc : l{random.choice([0, 0, 0, 1])}, peer : {peer}, x : 0 >"
        for name, peer in zip(names, peers, strict=False)
    ]
    start = f"{{< lock : L | owner : {nobody} > {' '.join(objects)}}}"
    who = names[-1] if flaw == "goal" else "I"
    goals = [
        f"reaches {{< {who} : P | loc : l2 > < J : P | loc : l{random.randint(1, 2)} > C}}",
        f"avoids {{< {who} : P | loc : l2, peer : J > < lock : L | owner : J > C}}",
        f"avoids {{< {who} : P | loc : l1, x : X > < J : P | loc : l2 > C}} such that X >= 1",
    ]
    if flaw != "goal":
        goals += ["satisfies [] (one -> ~ two)", "can satisfy ~ one U two"]
        goals += ["satisfies [] (two -> <> one)", "can satisfy <> (one /\\ <> two)"]
        goals += ["can satisfy < [0 : 2] > two"] * is_timed
    box = " and ".join(f'0 <= rr("{x}") and rr("{x}") <= 3' for x in "ab")
    module = PROTOCOL % {"ids": f"{sort}" + " Pid" * (sort != "Pid"), "rules": "\n".join(rules)}
    return module, f"{box} || {start} {random.choice(goals)}", flaw


def test_symmetry_changes_no_answer(session, at_once, seed, effort):
    count, used, shown = 10 * effort, 0, 0
    for case in range(count):
        module, text, flaw = random_protocol(Random(f"identifiers {seed} {case}"))
        answers = []
        for reductions in (Reductions(symmetry=False), Reductions()):
            with Budget(max_states=80):
                answers.append(question(session, module, text).answer(reductions=reductions))
        plain, reduced = answers
        undecided = plain.undecided | reduced.undecided
        assert plain.region - undecided == reduced.region - undecided, f"{module}\n{text}"
        assert not any("witness" in note for note in reduced.notes), f"{module}\n{text}"
        assert not any("symmetry" in note for note in plain.notes)
        is_used = any("symmetry" in note for note in reduced.notes)
        assert not (is_used and flaw == "first")
        used, shown = used + is_used, shown + (is_used and bool(reduced.witness))
    assert used >= count // 3 and shown >= count // 10


TOKENS = """mod M is
  including SYNTHESIS .
  sort Bag .  op __ : Bag Bag -> Bag [ctor assoc comm] .  op {_} : Bag -> State [ctor] .
  ops a b c : Nat -> Bag [ctor] .  op link : Nat Nat -> Bag [ctor] .
  vars I J : Nat .  var B : Bag .
  rl [cut] : link(I, I) a(I) => a(I) .
  rl [ab] : a(I) => b(I) .  rl [bc] : b(I) => c(I) .
endm"""
SIX = " ".join(f"a({n})" for n in range(6))


def test_one_state_of_each_orbit_is_kept(session, at_once):
    answer = question(session, TOKENS, f"{{{SIX}}} avoids {{link(I, J) B}}").answer()
    assert (answer.verdict, answer.states) == (True, 28)  # the multisets of six out of three
    assert "the identifiers 0, 1, 2, 3, 4, 5 can be exchanged" in answer.json()["notes"][0]


def test_zero_stays_apart_where_a_sort_tells_it_from_the_others(session):
    module = TOKENS.replace("b(I) => c(I)", "b(K:NzNat) => c(K:NzNat)")
    found = question(session, module, f"{{{SIX}}} avoids {{link(I, J) B}}").symmetry()
    assert "identifiers 1, 2, 3, 4, 5 can" in found.description


def test_a_ring_of_identifiers_is_kept_up_to_rotation(session, at_once):
    ring = " ".join(f"a({n}) link({n}, {(n + 1) % 5})" for n in range(5))
    answer = question(session, TOKENS, f"{{{ring}}} avoids {{link(I, I) B}}").answer()
    assert answer.states == 51  # the necklaces of five beads in three colours


def test_a_witness_has_the_names_of_the_start(session, at_once):
    text = "{c(7) a(8) b(9) link(7, 8)} reaches {link(I, J) c(J) b(K:Nat) B}"
    answer = question(session, TOKENS, text).answer()
    assert "symmetry" in answer.notes[0]
    steps = [(x.rule.label, *map(str, x.substitution.values())) for x in answer.witness.firings()]
    assert steps == [("ab", "8"), ("bc", "8")]
    assert sorted(map(str, answer.witness.steps[-1].term.args[0].args)) == [
        *["b(9)", "c(7)", "c(8)", "link(7, 8)"]
    ]


def test_a_small_search_looks_for_no_symmetry(session):
    session.run(f"load synthesis\n{TOKENS}")
    answer = synthesize(session.module("M"), "{a(1) a(2)} avoids {link(I, J) B}")
    assert (answer.states, answer.precision) == (9, Precision.EXACT)


def test_a_certificate_gets_all_the_states(session, at_once):
    answer = question(session, TOKENS, "{a(1) a(2)} avoids {link(I, J) B}", "z3").answer()
    assert (answer.certificate.holds, answer.states, answer.notes) == (True, 9, ())
