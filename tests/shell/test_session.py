"""The Python API, as docs/reference/api.md describes it."""

import gc
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import pytest

from rewrite import (
    Budget,
    Builtin,
    Equation,
    RewriteError,
    Rule,
    Session,
    SortError,
    Stop,
    Stopped,
    Theory,
    search,
    strategies,
    translate,
)
from rewrite.shell.commands.table import EXAMPLE_MODULE

TOWERS = """
mod TOWERS is
  protecting NAT .
  sort Tower .
  op ground : -> Tower [ctor] .
  op floor : Tower -> Tower [ctor] .
  ops plan tower : Nat -> Tower .
  op height : Tower -> Nat .
  var N : Nat .  var T : Tower .
  eq tower(0) = ground .
  eq tower(s N) = floor(tower(N)) .
  eq height(ground) = 0 .
  eq height(floor(T)) = s height(T) .
  rl [build] : plan(N) => tower(N) .
endm"""


def module_of(text, **limits):
    session = Session(**limits)
    session.run(text)
    return session.module()


def test_answers_hold_terms_and_read_as_the_command_prints():
    (answer,) = Session().run(EXAMPLE_MODULE + "\nsearch dollar =>! cake .")
    assert [(each.state, str(each.term)) for each in answer.solutions] == [(1, "cake")]
    assert str(answer).startswith("search in COINS : dollar =>! cake .\n\nSolution 1 (state 1)")


def test_the_first_error_is_raised_and_the_session_goes_on():
    session = Session()
    with pytest.raises(RewriteError) as caught:
        session.run("red 1 .\nred nothing .", "cell")
    assert caught.value.location[:3] == ("cell", 2, 5)
    assert session.run("red 2 .")[0].term.value == 2


def test_terms_are_built_from_python_values():
    module = Session().module("CONVERSION")
    assert module.term("_+_", 1, Fraction(1, 2), 3) is module.parse("1 + 1/2 + 3")
    assert module.reduce(module.term("_+_", "a", "b")).value == "ab"
    assert module.reduce(module.term("_+_", 0.5, 1.0)).value == 1.5
    assert module.reduce(module.term("not_", False)) is module.parse("true")


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (("acount", 1), "did you mean account?"),
        (("account",), r"no operator account takes \(\)"),
        (("account", "text"), r"no operator account takes \(String\)"),
    ],
)
def test_a_term_that_cannot_be_built(call, cause):
    with pytest.raises(SortError, match=cause):
        module_of(EXAMPLE_MODULE).term(*call)


def test_a_term_of_another_module_must_be_translated():
    first, second = module_of(TOWERS), module_of(TOWERS)
    term = first.parse("height(ground)")
    with pytest.raises(SortError, match="another module"):
        second.reduce(term)
    assert second.reduce(translate(term, second.signature)).value == 0


def test_a_module_is_extended_with_statements_from_python():
    base = module_of(TOWERS)
    parse, condition = base.parse, base.parse_condition("height(T) > 0")
    statements = [
        Equation(parse("plan(13)"), parse("plan(14)")),
        Rule(parse("floor(T)"), parse("T"), condition, label="demolish"),
    ]
    module = base.extended("RUINS", statements)
    assert (module.reduce(parse("plan(13)")), base.reduce(parse("plan(13)"))) == (
        parse("plan(14)"),
        parse("plan(13)"),
    )
    (last,) = search(module, parse("plan(3)"), parse("T"), "=>!")
    assert list(last.answer.values()) == [parse("floor(ground)")]


def test_matches_rewrites_and_strategies_are_iterators():
    module = module_of(EXAMPLE_MODULE)
    parse = module.parse
    matches = module.matches(
        parse("account(X) P:Purse"), parse("account(1) account(5)"), module.parse_condition("X > 2")
    )
    assert [each[parse("X")].value for each in matches] == [5]
    steps = {(rule.label, str(term)) for rule, term in module.rewrites(parse("dollar"))}
    assert steps == {("buy-cake", "cake"), ("buy-apple", "quarter apple")}
    spend = strategies.apply("withdraw") >> (strategies.apply("buy-cake") | strategies.fail)
    assert list(strategies.results(module, parse("account(1)"), spend)) == [
        parse("cake account(0)")
    ]


def test_a_budget_cuts_a_search_off_and_iterating_again_resumes():
    module = module_of(EXAMPLE_MODULE)
    solutions = search(module, module.parse("account(3)"), module.parse("P:Purse"))
    with Budget(max_states=4):
        first = list(solutions)
    assert (len(first), solutions.outcome.stopped) == (4, Stop.STATES)
    assert len([*first, *solutions]) == solutions.outcome.states == 20


def test_calls_from_python_recurse_as_deeply_as_commands():
    module, limit = module_of(TOWERS), sys.getrecursionlimit()
    depth, any_tower = 5 * limit, module.parse("floor(T)")
    tower = module.reduce(module.term("tower", depth))
    assert module.reduce(module.term("height", tower)).value == depth
    assert module.parse(str(tower)) is tower
    assert any(
        module.matches(
            any_tower, tower, module.parse_condition("height(floor(floor(floor(T)))) > 0")
        )
    )
    plans = [module.term("plan", depth * each) for each in (2, 3, 4)]
    assert len(list(module.rewrites(plans[0]))) == 1
    assert len(list(search(module, plans[1], any_tower))) == 1
    assert len(list(strategies.results(module, plans[2], strategies.apply("build")))) == 1
    assert sys.getrecursionlimit() == limit


def test_endless_recursion_from_python_names_its_operator(monkeypatch):
    monkeypatch.setattr("rewrite.limits.stack.MAX_CALL_DEPTH", 20_000)
    module = module_of("fmod F is pr NAT . op f : Nat -> Nat . eq f(N:Nat) = s f(s N:Nat) . endfm")
    with pytest.raises(Stopped, match="nested calls, in the equations of f"):
        module.reduce(module.parse("f(0)"))


BITS = 'fmod BITS is pr NAT . op bits : Nat -> Nat [builtin "{}"] . endfm'


def bits(module, number):
    return number.value.bit_length() if number.ground else None


def test_a_built_in_in_python():
    session = Session()
    session.define_builtin("bits", bits)
    answers = session.run(BITS.format("bits") + "\nred bits(255) . red bits(0) . red bits(N:Nat) .")
    assert [str(each.term) for each in answers] == ["8", "0", "bits(N:Nat)"]


def test_an_exception_in_a_built_in_keeps_its_traceback():
    session = Session()
    session.define_builtin("bits", lambda module, number: 1 // 0)
    with pytest.raises(RewriteError, match="ZeroDivisionError") as caught:
        session.run(BITS.format("bits") + "\nred bits(1) .")
    assert isinstance(caught.value.__cause__, ZeroDivisionError)


def test_a_registered_theory_brings_files_and_built_ins(tmp_path):
    def evaluate(module, op):
        return lambda number: module.reduce(number.value.bit_length())

    Path("package").mkdir()
    Path("package/bits.maude").write_text(BITS.format("binary.bits"))
    session = Session()
    theory = Theory(tmp_path / "package", lambda: {"binary.bits": Builtin(evaluate)})
    session.register_theory("binary", theory)
    assert session.run("load binary/bits\nred bits(8) .")[0].term.value == 4


def test_an_installed_theory_is_found_by_its_entry_point(tmp_path, monkeypatch):
    Path("binary-1.dist-info").mkdir()
    Path("binary-1.dist-info/METADATA").write_text("Name: binary\nVersion: 1\n")
    Path("binary-1.dist-info/entry_points.txt").write_text("[rewrite.theories]\nbinary = binary:T")
    Path("binary.py").write_text(f"import rewrite\nT = rewrite.Theory({str(tmp_path)!r})")
    Path("one.maude").write_text("red 1 .")
    monkeypatch.syspath_prepend(tmp_path)
    assert Session().load("binary/one")[0].term.value == 1


def test_two_sessions_share_nothing(tmp_path):
    first, second = Session(), Session()
    first.define_builtin("bits", bits)
    first.register_theory("here", Theory(tmp_path))
    Path("empty.maude").touch()
    first.run(
        """set print mixfix off . search in NAT : 1 + N:Nat =>* 2 .
        cd /
        fmod NAT is sort Other . endfm  set include NAT on .  fmod MINE is endfm"""
    )
    assert str(second.run("red in NAT : N:Nat + 1 .")[0].term) == "N:Nat + 1"
    assert second.run("pwd")[0].conclusion == str(Path.cwd()) == str(tmp_path)
    unknown = [
        "select MINE .",
        "continue .",
        "load here/empty",
        BITS.format("bits") + " red bits(1) .",
    ]
    for command in unknown:
        with pytest.raises(RewriteError):
            second.run(command)


def test_sessions_run_side_by_side_in_threads():
    def height(floors):
        return Session().run(f"{TOWERS}\nred height(tower({floors})) .")[0].term.value

    floors = [3000, 10, 5000, 20] * 2
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(height, floors)) == floors


def test_a_long_session_does_not_keep_growing(monkeypatch):
    monkeypatch.setattr("rewrite.core.terms.heap._FIRST_SWEEP", 100)
    session = Session()

    def objects_after(rounds):
        for n in rounds:
            session.run(EXAMPLE_MODULE.replace("X >= 1", f"X > {n}") if n % 10 == 0 else "")
            session.run(
                f"""red account({n} + 1) .
                search account({n % 3}) account(-{n + 1}) =>! P{n}:Purse .
                smt-search [1] account(rr("a{n}")) =>* cake P:Purse . step account(rr("b{n}")) ."""
            )
        gc.collect()
        return Counter(type(each).__name__ for each in gc.get_objects())

    warm = objects_after(range(10))
    growth = objects_after(range(10, 40)) - warm
    assert growth["Module"] == 0 and growth["Term"] < 200 and growth["function"] < 30, growth


@pytest.mark.parametrize("echo", ["on", "off"])
def test_a_command_that_has_begun_is_not_run_again_with_other_imports(echo):
    session, calls = Session(), []

    def refuse(module, term):
        calls.append(term)
        raise RewriteError("refused")

    session.define_builtin("refuse", refuse)
    with pytest.raises(RewriteError, match="refused"):
        session.run(f"""set show command {echo} . load smt
          fmod M is sort S . op a : -> S . op f : S -> S [builtin "refuse"] . endfm red f(a) .""")
    assert len(calls) == 1
