"""The commands on the core: what they answer, and what they refuse by name."""

import sys

import pytest

from rewrite import Budget, RewriteError, Session, Unsupported
from rewrite.core import solver
from rewrite.core.equations import Equations
from rewrite.limits import Stop, Stopped, current_budget

KETTLE = """set engine core .
mod KETTLE is
  protecting SMT-EXPR .
  sorts Kettle Mood .
  ops heating halving : RExpr -> Kettle [ctor] .  op boiling : -> Kettle [ctor] .
  op count : IntExpr -> Kettle [ctor] .  op mood : Mood -> Kettle [ctor] .
  ops calm cross : -> Mood [ctor] .  op hash : IntExpr -> IntExpr [metadata "smt euf"] .
  vars T D : RExpr .  vars I J : IntExpr .  var M : Mood .
  crl [wait] : heating(T) => heating(T + D) if D > 0 and T + D < 10 [nonexec] .
  crl [boil] : heating(T) => boiling if T >= rr("need") .
  crl [halve] : count(I) => halving(J) if I === 2 * J [nonexec] .
  rl [swing] : mood(calm) => mood(M) [nonexec] .
endm"""
NET = """load pitpn/analysis
set engine core .
mod MODEL is protecting ANALYSIS . op net : -> Net .
  eq net = "work" : "job" |-> 1 --> empty in [2 : 5] ;
           "arrive" : empty --> "job" |-> 1 in [rr("a") : rr("a")] . endm"""


def answer(command, theory=KETTLE):
    return Session(max_states=200).run(f"{theory}\n{command}")[-1].json()


@pytest.mark.parametrize(
    ("search", "constraint"),
    [
        ('(rr("need") > 3) || heating(0) =>* boiling', "(and (< 3.0 need) (< need 10.0))"),
        ('heating(rr("need") - 1) =>1 boiling', "false"),
        (
            '(rr("need") === 12) || heating(rr("x")) =>! heating(T)',
            "(and (= need 12.0) (<= 10.0 x) (< x 12.0))",
        ),
        (
            '(rr("x") > 1 or rr("x") < 0) || halving(rr("x") < 0 ? 5 : 6) =>* halving(5)',
            "(< x 0.0)",
        ),
        ("mood(calm) =>+ mood(cross)", "true"),
    ],
)
def test_folding_ends_with_the_exact_region(search, constraint):
    found = answer(f"{{fold}} smt-search {search} .")
    assert (found["precision"], found["constraint"]) == ("exact", constraint)


def test_without_folding_each_path_is_a_state():
    found = answer('smt-search [, 3] (rr("need") > 20) || heating(0) =>* boiling .')
    assert (found["stopped"], found["states"], found["verdict"]) == ("depth", 4, None)


def test_an_integer_that_stays_is_noted():
    found = answer('smt-search count(ii("n")) =>1 halving(T) .')
    assert "mod" in found["constraint"]
    assert "could not eliminate an integer" in found["notes"][0]


@pytest.mark.parametrize("search", ["search-sym", "search-sym2", "search-folding", "folding"])
def test_the_searches_of_the_paper(search):
    found = answer(
        f"""red {search} [1] in 'MODEL : (net, empty, rr("a") >= 1) s.t. "job" >= 2 .""", NET
    )
    assert found["solutions"] == [
        {"marking": {"job": 2}, "constraint": "(and (<= 1.0 a) (<= a 5.0))"}
    ]


def test_the_fast_engine_takes_no_step(monkeypatch):
    monkeypatch.setattr("rewrite.symbolic.system.SymbolicSystem.steps", None)
    found = answer("""red folding in 'MODEL : (net, empty, rr("a") > 5) s.t. "job" >= 2 .""", NET)
    assert (found["solutions"], found["precision"]) == ([], "exact")


@pytest.mark.parametrize(
    ("command", "feature"),
    [
        ("synthesize heating(0) reaches boiling .", "the command synthesize"),
        ("frew boiling .", "the command frew"),
        ("search true || heating(0) =>* C:ConstrainedTerm .", r"`\|\|` in this command"),
        ("search boiling =># boiling .", "the arrow =>#"),
        ('smt-search halving(rr("x") * rr("x")) =>* boiling .', "a product of unknowns"),
        ('smt-search halving(1 / rr("x")) =>* boiling .', "a division by an unknown"),
        ("smt-search count(hash(1)) =>* boiling .", "the uninterpreted function hash"),
        ("red in META-LEVEL : upTerm(1) .", "the built-in operator upTerm"),
    ],
)
def test_what_is_not_covered_is_refused_by_name(command, feature):
    with pytest.raises(Unsupported, match=f"the core does not cover .*{feature}") as caught:
        answer(command)
    assert "set engine fast" in caught.value.hint


def on_values(statements, search):
    theory = f"""set engine core . set show advisories off . mod VALUES is protecting SMT-EXPR .
      sorts Big S . subsort Big < S . ops c d : RExpr -> S [ctor] . op b : BoolExpr -> S [ctor] .
      ops yes no : -> S [ctor] . op lazy : RExpr -> S [strat (0)] . op size : S -> S .
      vars X T : RExpr . var N : Nat . var B : Bool . var Z : S . {statements} endm"""
    return answer(f"{search} .", theory)


GROWS = "crl c(X) => d(X + T) if T > 0 [nonexec] ."
BIG = 'cmb c(X) : Big if X > rr("a") .'


@pytest.mark.parametrize(
    ("statements", "search", "constraint"),
    [
        ('eq rr("a") = rr("b") + 1 .', 'c(rr("a")) =>* c(4)', "(= b 3.0)"),
        ('eq size(c(rr("a"))) = yes .', "size(c(1)) =>* yes", "(= a 1.0)"),
        (f"{BIG} eq size(V:Big) = yes .", "size(c(1)) =>* yes", "(< a 1.0)"),
        ("rl b(not B) => b(B) .", 'b(bb("q")) =>1 Z', "true"),
        (GROWS, "#T-1:RExpr < 0 || c(#T-1:RExpr) =>1 Z", "true"),
        ("", 'c(rr("a")) =>* c(X) such that N + 1 < X', "(< 1.0 a)"),
        ("", "yes =>* yes such that B", "true"),
        ("", "c(rr(Q:String)) =>* c(1)", "false"),
        ("op p : RExpr RExpr -> S . rl p(X, X + 1) => yes .", "p(0, 1) =>* yes", "true"),
        ("op p : RExpr RExpr -> S . rl p(X, X + 1) => yes .", "p(0, 2) =>* yes", "false"),
        ("", "c(2) =>* c(1 + 1)", "true"),
        ("eq lazy(X) = c(X) .", 'lazy(rr("a") + 1) =>* c(3)', "(= a 2.0)"),
    ],
)
def test_statements_and_goals_that_look_at_values(statements, search, constraint):
    found = on_values(statements, f"smt-search {search}")
    assert (found["precision"], found["constraint"]) == ("exact", constraint)


@pytest.mark.parametrize(
    ("statements", "search", "complaint"),
    [
        ("rl 3 => 4 .", 'c(rr("a")) =>1 Z', "rewrites a number"),
        ("rl s N => N .", 'c(ii("n")) =>1 Z', "rewrites a number"),
        ("rl true => false .", 'b(rr("a") > 0) =>1 Z', "rewrites a number or a truth value"),
        ("eq 3 = 4 .", 'c(rr("a")) =>* c(4)', "rewrites a constant"),
        ("eq s s s N = N .", 'c(ii("n")) =>* c(1)', "rewrites a constant"),
        (f"{BIG} rl V:Big => yes .", "c(1) =>1 yes", "membership that depends on a parameter"),
        ('mb c(rr("a")) : Big .', "c(1) =>* V:Big", "membership that depends on a parameter"),
        ("eq lazy(3) = yes .", 'lazy(rr("a") + 1) =>* yes', "`strat` has delayed"),
        ("rl lazy(3) => yes .", 'lazy(rr("a") + 1) =>* yes', "unevaluated"),
        ("", "yes =>* yes such that Z == no", "Z, which gets no value"),
        (GROWS, "c(0) =>1 d(X) such that X < #T-1:RExpr", "cannot be a parameter"),
        ("", 'c(rr("a") + ii("a")) =>* c(1)', "have the same name"),
    ],
)
def test_what_would_differ_between_the_instances_is_refused(statements, search, complaint):
    with pytest.raises(RewriteError, match=complaint):
        on_values(statements, f"smt-search {search}")


def test_an_interrupted_membership_is_tried_again(monkeypatch):
    session = Session()
    session.run("fmod EVEN is sorts E S . subsort E < S . op a : -> S . mb a : E . endfm")
    module = session.module("EVEN")
    equations, term = Equations(module), module.parse("a")

    def interrupt(*_):
        raise Stopped(Stop.INTERRUPT)

    with monkeypatch.context() as patch, pytest.raises(Stopped):
        patch.setattr(Equations, "solutions", interrupt)
        equations.least_sort(term)
    assert equations.least_sort(term).name == "E"


def test_a_solver_that_gives_up_after_ctrl_c_only_interrupts(monkeypatch):
    def give_up(commands):
        current_budget().interrupt()
        return "unknown"

    monkeypatch.setitem(solver.SOLVERS, "z3", lambda: give_up)
    with Budget(), pytest.raises(Stopped):
        solver.Solver().satisfiable([True])


def test_the_path_and_the_model_of_a_search():
    session = Session()
    session.run(f'{KETTLE} smt-search [1] rr("need") === 4 || heating(0) =>* boiling .')
    path, model = map(str, session.run("show smt-path 3 . show model ."))
    assert [x for x in ("[wait]", "[boil]", "state 3, Kettle: boiling") if x not in path] == []
    assert model == 'rr("need") --> 4'
    with pytest.raises(Unsupported, match="does not cover `show smt-path concrete`"):
        session.run("show smt-path concrete 3 .")


def test_a_concrete_search_says_what_it_left_out():
    found = answer("search mood(calm) =>* mood(cross) .")
    assert found["verdict"] is None
    assert "the rule swing matched, but is not executable" in found["notes"]


def test_rewriting_takes_turns_and_goes_on():
    theory = """set engine core . mod TURNS is protecting NAT . sort S . op at : Nat Nat -> S .
      vars X Y : Nat . rl at(X, Y) => at(s X, Y) . rl at(X, Y) => at(X, s Y) . endm"""
    assert answer("rew [3] at(0, 0) . continue 3 .", theory)["result"] == "at(3, 3)"


def test_smt_check():
    assert answer('red smtCheck(ii("n") > 1 and 2 * ii("n") < 4) .')["result"] == "false"


def test_a_missing_solver_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "cvc5", None)
    monkeypatch.setattr(solver.shutil, "which", lambda *_, **__: None)
    for name in ("cvc5", "yices"):
        with pytest.raises(RewriteError, match=rf"{name} is not installed[^$]*\.\[{name}\]"):
            answer(f"set solver {name} . smt-search [1] heating(0) =>* boiling .")


def test_timing():
    plain, timed = Session().run("red 1 + 1 . set show timing on . red 1 + 1 .")
    assert "seconds" not in plain.json()
    assert timed.json()["seconds"] > 0
    assert str(timed).splitlines()[-1].startswith("time: ")


@pytest.mark.parametrize("engine", ["fast", "core"])
@pytest.mark.parametrize("command", ["search", "smt-search"])
def test_both_engines_warn_of_a_goal_that_equations_reduce(engine, command):
    theory = f"""set engine {engine} . mod M is protecting SMT-EXPR . sort S .
      ops yes no : -> S . op size : S -> S . eq size(yes) = no . endm"""
    (warning, *_) = answer(f"{command} no =>* size(yes) .", theory)["warnings"]
    assert warning.startswith("equations reduce the pattern size(yes)")


@pytest.mark.parametrize("engine", ["fast", "core"])
@pytest.mark.parametrize(
    ("strategy", "precision"),
    [
        ('match c(rr("a"))', "unknown"),
        ('match c(X) s.t. X > rr("a")', "unknown"),
        ('above(rr("a"))', "unknown"),
        ("small(1)", "unknown"),
        ("above(2)", "exact"),
    ],
)
def test_a_parameter_anywhere_in_a_strategy_is_a_doubt(engine, strategy, precision):
    theory = f"""set engine {engine} . smod M is protecting SMT-EXPR .
      sort S . op c : RExpr -> S . vars X Y : RExpr . strats above small : RExpr @ S .
      sd above(Y) := match c(X) s.t. X > Y . csd small(Y) := idle if Y < rr("b") . endsm"""
    assert answer(f"srew c(1) using {strategy} .", theory)["precision"] == precision


@pytest.mark.parametrize("engine", ["fast", "core"])
def test_a_run_does_not_ask_for_nonexec_rules(engine):
    theory = f"set engine {engine} . mod M is sort S . ops a b : -> S . rl a => b [nonexec] . endm"
    assert answer("rew a .", theory)["precision"] == "exact"


def test_continue_does_not_change_the_engine():
    session = Session()
    session.run("mod M is sort S . ops a b : -> S . rl a => b . endm search [1] a =>* X:S .")
    with pytest.raises(RewriteError, match="begun on the fast engine"):
        session.run("set engine core . continue .")
    assert str(session.run("set engine fast . continue .")[-1].solutions[0].term) == "b"
