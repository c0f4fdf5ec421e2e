"""Questions that are safe only through a slip get a warning, and sound ones get none."""

import pytest

from rewrite import Session, synthesize

SHOP = """
load synthesis
omod SHOP is
  protecting SMT-EXPR .  protecting QID .
  subsort Qid < Oid .
  class Shelf | stock : IntExpr, row : Nat, aisle : Nat .
  class Cooler | cold : Bool .  subclass Cooler < Shelf .
  msgs sell fill : Oid -> Msg .
  var O : Oid .  var N : IntExpr .  var REST : Configuration .  var AS : AttributeSet .
  rl [sell] : sell(O) < O : Shelf | stock : N > => < O : Shelf | stock : N - 1 > .
  rl [fill] : fill(O) < O : Shelf | stock : N > => < O : Shelf | stock : N + 1 > .
endom
mod DOOR is
  including SYNTHESIS .  protecting SMT-EXPR .
  sorts Token Bag .  subsort Token < Bag .
  ops a b c : -> Token [ctor] .
  op none : -> Bag [ctor] .  op __ : Bag Bag -> Bag [ctor assoc comm id: none] .
  op room : Bag RExpr -> State [ctor] .
  op has : Token -> Prop [ctor] .  op alarm : -> Prop [ctor] .  op past : RExpr -> Prop .
  var B : Bag .  var K : Token .  vars X T : RExpr .
  rl [turn] : a => b .
  rl [join] : c c => c .
  crl [wait] : room(B, X) => room(B, X + T) if T >= 0 and X + T <= 5 [nonexec metadata "delay T"] .
  eq room(K B, X) |= has(K) = true .
  op pair : -> Prop [ctor] .  eq room(b b, X) |= pair = true .
  eq room(B, X) |= past(T) = X > T .
  eq S:State |= P:Prop = false [owise] .
endm
load model-checker
mod LAMP is
  including MODEL-CHECKER .
  sort Colour .  ops red green : -> Colour [ctor] .
  op lamp : Colour -> State [ctor] .  op shows : Colour -> Prop [ctor] .  op broken : -> Prop .
  rl lamp(red) => lamp(green) .
  eq lamp(C:Colour) |= shows(C:Colour) = true .
endm
mod LINE is
  including MODEL-CHECKER .  protecting NAT .
  sort Line .  subsort Nat < Line .  op __ : Line Line -> Line [ctor assoc] .
  ops [_] <_> : Line -> State [ctor] .  ops two zero either through lost : -> Prop [ctor] .
  vars M N : Nat .  var L : Line .
  rl [down] : s N M => N M .
  rl [end] : [0 0 9] => [0 0] .
  rl [never] : 9 9 => 8 8 .
  eq [0 0] |= two = true .
  eq [0 L] |= zero = true .
  eq [7 7] |= either = true .  eq [7 L] |= either = true .
  eq [L] |= through = [L] |= lost .
endm
mod PREMISE is
  sort S .  ops a b c : -> S [ctor] .  op box : S -> S [ctor frozen] .
  rl [inner] : a => b .
  crl [outer] : box(X:S) => box(b) if X:S => b .
endm
"""
SHELF = "sell('s) < 's : Shelf | stock : 0, row : 1, aisle : 2 >"
COOLER = "sell('s) < 's : Cooler | stock : 0, row : 1, aisle : 2, cold : true >"
EMPTY = "REST < O : Shelf | stock : N > such that N < 0"
INDIRECT = "C:Configuration such that REST < O : Shelf | stock : N > := C:Configuration"
WITH_REST = "REST < O : Shelf | stock : N, AS > such that N < 0"


@pytest.fixture(scope="module")
def session():
    session = Session(timeout=60)
    session.run(SHOP)
    return session


def ask(session, command):
    return session.run(f"{command} .")[-1]


@pytest.mark.parametrize("start", [SHELF, COOLER])
def test_synthesize_completes_the_objects_of_a_goal(session, start):
    answer = ask(session, f"synthesize in SHOP : {start} avoids {EMPTY}")
    assert (answer.json()["verdict"], answer.warnings) == (False, ())


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (f"search in SHOP : {SHELF} =>* {EMPTY}", "leaves out the attributes row, aisle"),
        (f"smt-search in SHOP : {SHELF} =>* {EMPTY}", "leaves out the attributes row, aisle"),
        (f"search in SHOP : {SHELF} =>* {INDIRECT}", "leaves out the attributes row, aisle"),
        (f"synthesize in SHOP : {SHELF} avoids {INDIRECT}", "leaves out the attributes row, aisle"),
        (f"search in SHOP : {COOLER} =>* {WITH_REST}", "does not match the subclass Cooler"),
        (f"synthesize in SHOP : sell('t) {SHELF} avoids < O : Shelf | >", "has one element"),
        ("smt-search in DOOR : room(a a b, 0) =>* room(b b, X)", "b b has 2 elements"),
        ("synthesize in DOOR : room(a b, 0) avoids room(c, X)", "at least 2; add a variable"),
        ("synthesize in DOOR : room(a, 0) satisfies [] ~ alarm", "proposition alarm"),
        ("synthesize in DOOR : room(a, 0) satisfies [] ~ past(T)", "has the variable T"),
        ("red in LAMP : modelCheck(lamp(red), [] ~ shows(C:Colour))", "has the variable C"),
        ("red in LAMP : modelCheck(lamp(red), [] ~ broken)", "proposition broken"),
        ("red in LAMP : modelCheck(lamp(C:Colour), [] ~ shows(red))", "start has the variable C"),
        ("search in LINE : [1 1 1] =>* [0 0]", "0 0 has 2 elements"),
        ("search in LINE : [1 1 1] =>* [N]", "N has one element"),
        ("search in LINE : [1 1 1] =>* < L >", "no rule or equation builds <_>"),
        ("red in LINE : modelCheck([1 1 1], [] ~ two)", "shape of the equation for two"),
        ("red in LINE : modelCheck([1 1 1], [] ~ through)", "proposition lost"),
        ("synthesize in DOOR : room(a a a, 0) satisfies [] ~ pair", "the equation for pair"),
        ("synthesize in DOOR : room(a c, 0) satisfies [] ~ pair", ""),
        ("red in LINE : modelCheck([1 1 1], [] ~ either)", ""),
        ("red in LINE : modelCheck([0 0 9], O two)", ""),  # the last state has that shape
        ("search in LINE : [1 1 1] =>* [7]", ""),
        ("search in LINE : < 1 1 > =>* < 7 L >", ""),
        ("red in LAMP : modelCheck(lamp(red), <> shows(green))", ""),
        ("synthesize in DOOR : room(a, T) satisfies [] (has(c) -> past(T))", ""),
        (f"search in SHOP : {SHELF} =>* REST < O : Shelf | stock : 7, AS >", ""),
        ("smt-search in DOOR : room(a a b, 0) =>* room(c B, X)", ""),
        ("smt-search in DOOR : room(a a b, 0) =>* room(none, X)", ""),
        ("smt-search in DOOR : room(c c c, 0) =>* room(a, X)", ""),  # the bag shrinks to that size
        ("smt-search [, 1] in DOOR : room(c c c, 0) =>* room(c, X)", ""),
    ],
)
def test_warnings(session, command, words):
    warnings = ask(session, command).warnings
    assert [words in each for each in warnings] == [True] * bool(words)


@pytest.mark.parametrize(
    ("command", "names"),
    [
        (f"synthesize in SHOP : {SHELF} avoids REST < O : Shelf | row : 5 >", "fill"),
        (f"synthesize in SHOP : {SHELF} avoids {EMPTY}", None),
        (f"synthesize in SHOP : {SHELF} reaches {EMPTY}", None),
        (f"search in SHOP : {SHELF} =>* REST fill(O)", "fill"),
        (f"search in SHOP : {SHELF} =>* REST", None),
        ("{fold} smt-search in DOOR : room(b, 0) =>* room(c, X)", "turn, join"),
        ("synthesize in DOOR : room(a, 0) satisfies [] ~ has(c)", "join"),
        ("synthesize in DOOR : room(a, 0) satisfies has(a) W has(b)", "join"),
        ("synthesize in DOOR : room(b, 0) satisfies <> has(b)", None),
        ("synthesize in DOOR : room(a c c, 0) satisfies [] has(c)", None),
        ("red in LINE : modelCheck([1 1 1], [] ~ either)", "end, never"),
        ("red in LINE : modelCheck([1 1 1], [] ~ zero)", None),
        ("red in LINE : modelCheck([1 1 1], <> zero)", None),
        ("search in PREMISE : box(a) =>* c", None),
    ],
)
def test_the_rules_that_never_fired(session, command, names):
    answer = ask(session, command)
    notes = [each for each in answer.json().get("notes", []) if "never fired" in each]
    assert [each.partition(": ")[2] for each in notes] == [names] * bool(names)
    assert all(each in str(answer) for each in notes)


def test_from_python_the_warnings_are_notes(session):
    found = synthesize(session.module("DOOR"), "room(a c c, 0) satisfies [] ~ alarm")
    assert [("proposition alarm" in each) for each in found.notes] == [True]


def test_a_timed_object_of_the_users_own_form_is_passed_over():
    answer = Session().run("""load real-time
      mod EGG is including REAL-TIME .
        op timer : Oid Time -> Object [ctor object] .  op egg : -> Oid [ctor] .
        var O : Oid .  vars X T : Time .
        eq delta(timer(O, X), T) = timer(O, X monus T) .  eq mte(timer(O, X)) = X .
        rl timer(O, 0) => none .
      endm
      synthesize { timer(egg, 3) } reaches { none } .""")[-1]
    assert (answer.json()["verdict"], answer.warnings) == (True, ())


@pytest.mark.parametrize("engine", ["fast", "core"])
@pytest.mark.parametrize(("arrow", "precision"), [("=>*", "under"), ("=>1", "exact")])
def test_a_rule_that_is_skipped_at_the_depth_bound_is_a_doubt(engine, arrow, precision):
    answer = Session().run(f"""set engine {engine} .
      mod M is sort S . ops a b c : -> S . rl a => b . rl b => c [nonexec] . endm
      search [, 1] a {arrow} c .""")[-1]
    assert answer.json()["precision"] == precision


@pytest.mark.parametrize("mode", ["set trace off .", "set trace on .", "set engine core ."])
@pytest.mark.parametrize(
    ("search", "precision"),
    [
        ("d =>* e", "under"),
        ("f =>* e", "under"),
        ("d =>! X:S", "unknown"),
        ("e =>* e such that a => c", "under"),
        ("e =>* e such that c => a", "exact"),
        ("g =>* e", "exact"),
    ],
)
def test_a_rule_that_is_skipped_in_a_condition_is_a_doubt(mode, search, precision):
    answers = Session().run(f"""{mode} mod M is sort S . ops a b c d e f g : -> S .
      rl a => b . rl b => c [nonexec] . crl d => e if a => c . crl f => e if d => e .
      crl g => e if c => a . endm search {search} . search {search} .""")
    assert [each.json()["precision"] for each in answers[-2:]] == [precision] * 2
