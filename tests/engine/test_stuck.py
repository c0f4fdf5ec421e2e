"""No answer of a concrete command rests in silence on a condition that could not be evaluated."""

import pytest

from rewrite import Precision, RewriteError, Session, search

COUNTER = """
mod COUNTER is
  protecting NAT .
  sort S .  op c : Nat -> S [ctor] .  vars N M : Nat .
  op ok : Nat -> Bool .    eq ok(0) = true .
  op next : Nat -> Nat .   eq next(0) = 1 .
  op half : Nat ~> Nat .   eq half(0) = 1 .
  op safe : Nat -> Bool .  ceq safe(N) = true if ok(N) .  eq safe(N) = false [owise] .
  crl [up] : c(N) => c(s N) if {} .
endm
"""


def last(text):
    return Session(timeout=60).run(text)[-1]


@pytest.mark.parametrize(
    "command", ["search c(0) =>* c(5) .", "rew c(0) .", "srew c(0) using up ! ."]
)
@pytest.mark.parametrize(
    ("condition", "call"),
    [
        ("ok(N)", "ok(1)"),
        ("N < 9 and ok(N)", "ok(1)"),
        ("safe(N)", "ok(1)"),
        ("next(N) = 1", "next(1)"),
        ("2 = 1 + next(N)", "next(1)"),
        ("next(N) == 1", "next(1)"),
        ("N < 1 or N < 2 and next(N) =/= 1", "next(1)"),
        ("s M := next(N)", "next(1)"),
    ],
)
def test_a_stuck_condition_is_told_once_with_its_call(condition, call, command):
    session = Session(timeout=60)
    session.run(COUNTER.format(condition))
    for _ in range(2):  # the second time, normal forms are remembered
        (answer,) = session.run(command)
        (warning,) = answer.warnings
        assert warning.endswith(f"applies to {call}") and "is stuck" in warning
        assert answer.outcome.precision is Precision.EXACT
    assert session.run("continue .")[0].warnings == ()


@pytest.mark.parametrize("condition", ["N < 3", "N = 0", "0 := N", "M := half(N)", "N == 0"])
def test_a_condition_that_is_false_is_not_stuck(condition):
    assert last(COUNTER.format(condition) + "search c(0) =>* c(5) .").warnings == ()


@pytest.mark.parametrize("command", ["search c(0) =>* c(N)", "match c(N) <=? c(1)"])
def test_a_stuck_such_that(command):
    answer = last(COUNTER.format("N < 3") + f"{command} such that ok(N) .")
    assert answer.warnings == ("a condition is stuck: no equation for ok applies to ok(1)",)


VALVE = """
load model-checker
mod VALVE is
  protecting SMT-EXPR .  including MODEL-CHECKER .
  op at : RExpr -> State [ctor] .  op burst : -> State [ctor] .
  op _&_ : State State -> State [ctor assoc comm] .
  op whole : -> Prop [ctor] .
  vars X Y : RExpr .  var N : Nat .  var S : State .
  op high : RExpr -> Bool .
  eq burst |= whole = false .  eq S |= whole = true [owise] .
  {}
endm
"""
JUMP = "crl [jump] : at(X) => at(X + Y) if Y > 0 and X + Y <= 3 [nonexec] ."
DEPENDENT = [
    "crl at(X) => burst if X > 3 .",
    "crl at(X) => burst if X = 3 .",
    "crl at(X) => burst if X == 3 .",
    "crl at(X) => burst if at(X) == at(3) .",
    "crl at(X) => burst if s N := X .",
    "crl at(X) => burst if X : Nat .",
    "rl at(3) => burst .",
    "rl at(s N) => burst .",
    "rl at(N) => burst .",
    "rl at(X) => at(X) & at(3) . rl at(X) & at(X) => burst . eq at(X) & S & S':State = burst .",
    "rl at(X) => if X > 3 then burst else at(X) fi .",
    "crl at(X) => burst if high(X) . ceq high(X) = true if X > 3 . eq high(X) = false [owise] .",
    "crl at(X) => burst if high(X) . eq high(7) = true . eq high(X) = false [owise] .",
    "ceq at(X) = burst if X > 3 .",
]


@pytest.mark.parametrize("parameter", ['rr("p")', "P:RExpr"])
@pytest.mark.parametrize("statements", DEPENDENT)
def test_an_answer_that_depends_on_a_parameter_is_not_given(statements, parameter):
    session = Session(timeout=60, max_states=200)
    session.run(VALVE.format(statements))
    with pytest.raises(RewriteError, match=r"(?s)depends on the parameter.*synthesize"):
        session.run(f"red modelCheck(at({parameter}), [] whole) .")
    (answer,) = session.run(f"search at({parameter}) =>! S .")
    assert answer.json()["verdict"] is None
    assert "smt-search" in answer.conclusion and "No more solutions" not in answer.conclusion


@pytest.mark.parametrize(
    "statements", ['eq at(X) |= whole = X < ii("n") .', 'crl at(X) => burst if bb("b") .']
)
def test_a_parameter_of_the_module_counts_too(statements):
    with pytest.raises(RewriteError, match="modelCheck cannot answer"):
        last(VALVE.format(statements) + "red modelCheck(at(1), [] whole) .")


def test_a_search_from_python_is_not_exact_either():
    session = Session()
    session.run(VALVE.format('crl at(X) => burst if X > rr("limit") .'))
    module = session.module()
    solutions = search(module, module.parse("at(5)"), module.parse("burst"))
    assert list(solutions) == [] and solutions.outcome.precision is Precision.UNDER


def test_a_parameter_that_is_only_carried_does_no_harm():
    text = VALVE.format("rl at(X) => at(X) . rl at(0) & burst => burst .")
    assert str(last(text + 'red modelCheck(at(rr("p")), [] whole) .').term) == "true"
    assert last(text + 'search at(rr("p")) =>* burst .').json()["verdict"] is False


@pytest.mark.parametrize(
    ("statements", "matters"),
    [
        ("rl [jump] : at(X) => at(Y) [nonexec] .", True),
        ("crl [jump] : at(X) => burst if Y > X /\\ X < 3 [nonexec] .", True),
        ("crl [jump] : at(X) => burst if Y > X /\\ X > 3 [nonexec] .", False),
        ("rl [jump] : at(2) => at(Y) [nonexec] .", False),
        ("rl [jump] : at(X) => at(Y) [nonexec] . rl at(X) => at(2) .", False),
        ('crl [jump] : at(X) => burst if X > rr("a") [nonexec] .', True),
        ('rl [jump] : at(rr("a")) => burst [nonexec] .', True),
        ('crl [jump] : burst => at(0) if 1 > rr("a") [nonexec] .', False),
        ("crl [jump] : at(X) => burst if X = 1 [nonexec] . crl at(X) => burst if X = 2 .", True),
        ("crl [jump] : at(X) => at(Y) if Y > X [nonexec] . rl at(X) => at(0) .", True),
        ("crl [jump] : at(X) => at(Y) if Y > 5 [nonexec] . rl at(X) => at(0) .", True),
        ("crl [jump] : at(X) => at(Y) if Y < 5 [nonexec] . rl at(X) => at(0) .", False),
        (f"{JUMP} crl at(X) => at(X + 1) if X + 1 <= 3 .", False),
        (f"{JUMP} crl at(X) => at(X + 1) if X < 3 .", False),
        (f"{JUMP} crl at(X) => at(X + -1) if X > 0 .", True),
    ],
)
def test_a_skipped_rule_is_told_where_it_may_apply(statements, matters):
    session = Session()
    session.run(VALVE.format(statements))
    found, checked = session.run("search at(1) =>* burst . red modelCheck(at(1), [] whole) .")
    assert found.json()["verdict"] is (None if matters else False)
    for answer in (found, checked):
        assert ("nonexec rule jump was skipped" in answer.conclusion) == matters


def test_a_skipped_rule_whose_equations_test_a_parameter_is_told_each_time():
    session = Session()
    session.run(
        VALVE.format("""eq high(3) = true . eq high(X) = false [owise] .
          crl at(X) => burst if high(X) [nonexec] .""")
    )
    for answer in session.run('red modelCheck(at(rr("a")), [] whole) . ' * 2):
        assert answer.outcome.precision is Precision.OVER


@pytest.mark.parametrize(
    ("command", "precision"),
    [
        ("red high(1) .", "over"),
        ("search burst =>* S such that high(1) .", "unknown"),
        ("search burst =>* S such that not high(1) .", "unknown"),
        ("srew burst using match S s.t. high(1) .", "unknown"),
        ("search burst =>* S such that high(2) .", "exact"),
    ],
)
def test_an_analysis_inside_a_command_passes_its_doubt_on_each_time(command, precision):
    text = VALVE.format(
        "rl at(1) => burst [nonexec] . eq high(X) = modelCheck(at(X), [] whole) == true ."
    )
    answers = Session().run(f"{text} {command} {command}")
    assert [each.json()["precision"] for each in answers[-2:]] == [precision] * 2


def test_a_run_at_the_meta_level_tells_of_a_parameter():
    text = VALVE.format('crl at(X) => burst if X > rr("a") .') + "fmod UP is pr META-LEVEL . endfm "
    answer = last(text + "red metaRewrite(upModule('VALVE, false), 'at['0.Zero], unbounded) .")
    assert any("depends on the parameter" in each for each in answer.warnings)


def test_a_strategy_that_cannot_try_its_rule_is_not_exact():
    text = VALVE.format("rl [jump] : at(X) => at(Y) [nonexec] .")
    assert last(text + "srew at(1) using jump .").json()["verdict"] is None
    assert last(text + "srew burst using jump .").json()["verdict"] is False


def test_a_stuck_condition_inside_a_rewrite_condition_is_told_each_time():
    session = Session()
    session.run(COUNTER.format("ok(N) . op go : -> S . crl go => c(7) if c(0) => c(2)"))
    for answer in session.run("rew go . rew go ."):
        assert str(answer.term) == "go" and "ok(1)" in answer.warnings[0]


def test_a_model_check_behind_an_equation_refuses_too():
    statements = """op from : RExpr -> State .  op safe : RExpr -> ModelCheckResult .
      ceq from(X) = burst if X > 0 .  eq from(X) = at(0) [owise] .
      eq safe(X) = modelCheck(from(X), [] whole) ."""
    with pytest.raises(RewriteError, match="modelCheck cannot answer"):
        last(VALVE.format(statements) + 'red safe(rr("p")) .')


def test_a_variable_of_a_stock_smt_sort_is_a_parameter():
    text = """load smt
      mod M is protecting INTEGER . sort S . op c : Integer -> S . op d : -> S .
        crl c(X:Integer) => d if X:Integer > 0 = true . endm """
    assert last(text + "search c(Y:Integer) =>* d .").json()["verdict"] is None
    assert "only smt-search" in last(text + "search c(3) =>* d .").warnings[0]
