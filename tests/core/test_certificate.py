"""Certificates confirm right answers, and catch a fast engine that is broken on purpose."""

import json
from fractions import Fraction
from random import Random

import pytest
import z3

from pitpn_theory.cli.main import main as pitpn
from rewrite import RewriteError, Session
from rewrite.core.certificate import CertificateError, Checker
from rewrite.core.constrained import ConstrainedTerm, SymbolicRules
from rewrite.core.solver import Solver
from rewrite.polyhedra.index import InclusionIndex
from rewrite.shell.cli import main as rewrite
from rewrite.symbolic import encoding, semantics
from rewrite.symbolic.system import SymbolicSystem
from support import random_symbolic
from support.random_theories import Automaton, conjunction

PUMP = """set show advisories off . load synthesis
mod PUMP is
  including SYNTHESIS .
  ops filling resting : RExpr -> State [ctor] .  op burst : -> State [ctor] .  vars X T : RExpr .
  crl [fill] : filling(X) => filling(X + T) if T >= 0 and X + T <= rr("a") [nonexec] .
  crl [rest] : filling(X) => resting(X) if X >= 1 .
  crl [again] : resting(X) => filling(X + 2) if X <= 3 .
  crl [burst] : filling(X) => burst if X > 4 and X <= rr("a") + 1 .
endm""".replace(". load", ".\nload")
QUESTION = 'synthesize 0 <= rr("a") and rr("a") <= 9 || filling(0) avoids burst .'


def certified(question=QUESTION, solver="z3", theory=PUMP, **limits):
    session = Session(**limits)
    return session.run(f"{theory}\nset certify on . set solver {solver} . {question}")[-1].json()


@pytest.mark.parametrize("solver", ["z3", "cvc5", "yices"])
def test_a_right_answer_is_certified(solver):
    answer = certified(solver=solver)
    assert answer["constraint"] == "(and (<= 0.0 a) (<= a 3.0))"
    assert answer["certified"] is True
    assert f"{solver} have checked an inductive invariant" in answer["certificate"]
    assert "witness" in answer["certificate"]


def drop_a_step(monkeypatch):
    steps = SymbolicSystem.steps

    def fewer(self, *args):
        return [each for each in steps(self, *args) if each.rule.label != "again"]

    monkeypatch.setattr(SymbolicSystem, "steps", fewer)


def include_too_much(monkeypatch):
    monkeypatch.setattr(InclusionIndex, "including", lambda self, constraint: iter(self))


def move_a_bound(old, new):
    def move(monkeypatch):
        monkeypatch.setitem(encoding.OPERATIONS, old, new)
        # The fast engine's own replay would catch a false witness first.
        monkeypatch.setattr("rewrite.symbolic.paths._first_fault", lambda *_: None)

    return move


def beyond(left, right):
    return semantics.OPERATIONS["<"]([(case, value + 1) for case, value in right], left)


@pytest.mark.parametrize(
    ("damage", "complaint"),
    [
        (drop_a_step, "again leads from resting.* outside the invariant"),
        (include_too_much, "outside the invariant"),
        (move_a_bound(">", beyond), "burst leads from filling.* outside the invariant"),
        (
            move_a_bound(">", semantics.OPERATIONS[">="]),
            r"no step leads from filling\(4\) to burst",
        ),
    ],
)
def test_a_broken_engine_is_caught(damage, complaint, monkeypatch):
    damage(monkeypatch)
    assert Session().run(f"{PUMP} {QUESTION}")[-1].json()["precision"] == "exact"
    with pytest.raises(RewriteError, match=f"the core does not confirm the answer: .*{complaint}"):
        certified()


def test_an_answer_that_forgets_the_initial_constraint_is_caught(monkeypatch):
    start = SymbolicSystem.start

    def forget(self, term, *_):
        return start(self, term.args[1] if term.op.name == "_||_" else term)

    monkeypatch.setattr(SymbolicSystem, "start", forget)
    question = 'synthesize rr("a") > 0 || burst avoids resting(X) .'
    with pytest.raises(RewriteError, match="values that the question does not allow"):
        certified(question)


def checker_of(rules, start, goal):
    session = Session()
    session.run(
        f"""mod M is protecting SMT-EXPR . sort S . ops a b : RExpr -> S [ctor] .
        op bad : -> S [ctor] . vars X T : RExpr . {rules} endm"""
    )
    module = session.module("M")
    core, parse = SymbolicRules(module, Solver()), module.parse

    def meeting_goal(state):
        return [phi for phi, _ in core.matches(state, parse(goal), (), {})]

    return Checker(core, parse(start), True, meeting_goal), parse, core.values.meaning


def test_a_witness_cannot_change_an_unknown_between_two_steps():
    checker, parse, _ = checker_of("rl a(X) => b(X) . crl b(X) => bad if X > 1 .", "a(0)", "bad")
    with pytest.raises(CertificateError, match="not concrete"):
        checker.check_run(True, {}, list(map(parse, ["a(0)", "b(#1:RExpr)", "bad"])))


def test_an_invariant_cannot_name_the_fresh_variable_of_a_step():
    checker, parse, meaning = checker_of("crl a(X) => bad if T > 0 [nonexec] .", "a(0)", "bad")
    state = ConstrainedTerm((meaning(parse("#T-1:RExpr === 0")),), parse("a(#T-1:RExpr)"))
    with pytest.raises(CertificateError, match="to bad, which is outside the invariant"):
        checker.check_invariant(True, [state])


def test_a_wrong_open_side_is_caught(monkeypatch):
    def early(left, right):
        return beyond(left, [(case, value - Fraction(3, 2)) for case, value in right])

    move_a_bound(">", early)(monkeypatch)
    question = QUESTION.replace("0 <= rr", "3 < rr").replace("filling(0)", 'filling(rr("a"))')
    with pytest.raises(RewriteError, match="no step leads from filling"):
        certified(question)


def test_an_invariant_of_the_prover_is_certified():
    theory = """mod UP is protecting SMT-EXPR . sort S . op at : IntExpr IntExpr -> S [ctor] .
      vars I J : IntExpr . rl at(I, J) => at(I + 2, J + 1) . endm"""
    answer = certified("synthesize at(0, 0) avoids at(I, J) such that I < J .", theory=theory)
    assert (answer["verdict"], answer["certified"], "invariant" in answer) == (True, True, True)


def test_a_run_that_acceleration_proved_is_found_and_replayed():
    theory = """mod WALK is protecting SMT-EXPR . sort S . op at : RExpr -> S [ctor] .
      var X : RExpr . rl at(X) => at(X + rr("a")) . endm"""
    answer = certified("synthesize at(0) reaches at(X) such that X > 7 .", theory=theory)
    assert (answer["constraint"], answer["certified"]) == ("(< 0.0 a)", True)


@pytest.mark.parametrize(
    ("question", "reason"),
    [
        ("synthesize filling(0) satisfies <> True .", "only `reaches` and `avoids`"),
        ('synthesize resting(rr("a")) reaches resting(X) such that X * X === 4 .', "product"),
    ],
)
def test_where_there_is_no_check_the_reason_is_given(question, reason):
    answer = certified(question)
    assert answer["certified"] is None
    assert reason in answer["certificate"]


def test_the_decided_part_of_an_answer_that_was_cut_off_is_certified():
    answer = certified(max_states=5)
    assert (answer["stopped"], answer["certified"]) == ("states", True)


def verdicts(path):
    context = z3.Context()
    return z3.Z3_eval_smtlib2_string(context.ref(), path.read_text()).split()


def test_the_obligations_are_one_script(tmp_path, capsys):
    script = tmp_path / "proof.smt2"
    assert rewrite(["--certificate", str(script), "-e", f"{PUMP} {QUESTION} {QUESTION}"]) == 0
    assert capsys.readouterr().out.count("certified: the core and z3") == 2
    assert "Answer 2 is certified" in script.read_text()
    assert verdicts(script) == ["unsat"] * script.read_text().count("(check-sat)") != []


def test_a_certificate_replaces_an_earlier_one(tmp_path):
    for _ in range(2):
        assert rewrite(["--certificate", str(tmp_path / "out"), "-e", f"{PUMP} {QUESTION}"]) == 0


@pytest.mark.parametrize("checked", ["one.net", "two.net"])
def test_a_certificate_does_not_overwrite_a_net(tmp_path, capsys, checked):
    (net := tmp_path / "one.net").write_text(text := "tr t [1,2] p -> q\npl p (1)\n")
    (tmp_path / checked).write_text(text)
    assert pitpn(["check", "--certificate", str(net), str(tmp_path / checked), "AG q < 2"]) == 1
    assert "would overwrite" in capsys.readouterr().err
    assert net.read_text() == text


@pytest.mark.parametrize("value", ["true", "false"])
def test_a_truth_value_as_a_parameter(value):
    (answer,) = Session().run(
        f"""mod FLAG is pr SMT-EXPR . sort S . op y : -> S [ctor] . op b : BoolExpr -> S [ctor] .
        rl b({value}) => y . endm set certify on . synthesize b(bb("p")) reaches y ."""
    )
    assert answer.json()["certified"] is True


@pytest.mark.parametrize("name", ["pump.maude", "pump.txt"])
def test_a_certificate_does_not_overwrite_a_model(tmp_path, capsys, name):
    (model := tmp_path / name).write_text(PUMP)
    with pytest.raises(SystemExit):
        rewrite(["--certificate", str(model), "-e", f"{PUMP} {QUESTION}"])
    assert "would overwrite" in capsys.readouterr().err
    assert model.read_text() == PUMP


@pytest.mark.parametrize("options", [[], ["--theory", "interpreted"], ["--split", "2"]])
def test_nets(options, tmp_path, capsys):
    script, queries = tmp_path / "proof.smt2", ["AG bounded(1)", "EF clock(t1) > 5", "AF p1 > 0"]
    arguments = ["check", "producer-consumer", *queries, "--where", "a <= 5", *options]
    assert pitpn([*arguments, "--json", "--certificate", str(script)]) == 0
    answers = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    assert [each["certified"] for each in answers] == [True, True, None]
    assert set(verdicts(script)) == {"unsat"}


def test_random_timed_automata(seed, effort):
    start = " and ".join(f'0 <= rr("{x}") and rr("{x}") <= 3' for x in "ab") + " || at(l0, 0, 0)"
    results = []
    for number in range(16 * effort):
        automaton = Automaton(Random(f"{seed} {number}"), is_timed=number % 2)
        place, tests = automaton.propositions["r"]
        question = f"synthesize {start} avoids at(l{place}, X, Y) such that {conjunction(tests)} ."
        results.append(certified(question, "yices", automaton.text(), max_states=100)["certified"])
    assert results.count(True) >= 0.8 * len(results)


def test_random_theories_that_split(seed, effort):
    results = []
    for number in range(8 * effort):
        random = Random(f"{seed} {number}")
        question = f"synthesize {random_symbolic.START} reaches {random_symbolic.goal(random)} ."
        theory = random_symbolic.theory(random)
        results.append(certified(question, "yices", theory, max_states=12)["certified"])
    assert True in results
