"""The two engines give the same answers, on whole programs and on random theories."""

from pathlib import Path
from random import Random

import pytest
import z3

from rewrite import RewriteError, Session, Unsupported
from rewrite.shell.answers import Collector
from rewrite.shell.session import interpreter_of
from support import random_symbolic
from support.random_statements import Program
from support.random_theories import Automaton, conjunction

PROGRAMS = Path(__file__).parents[1] / "differential" / "programs"
PARAMETERS = {"a": z3.Real("a"), "b": z3.Real("b"), "n": z3.Int("n")}


def are_equivalent(first, second):
    text = f"(assert (not (= {first} {second})))"
    return z3.Solver().check(*z3.parse_smt2_string(text, decls=PARAMETERS)) == z3.unsat


def on_both(session, command):
    return [session.run(f"set engine {x} . {command}")[-1].json() for x in ("fast", "core")]


def essence(answer):
    """What does not depend on the order in which solutions are found."""
    if "solutions" not in answer:
        return answer["result"], answer["sort"]
    found = [(sorted(x["bindings"].items()), x.get("result")) for x in answer["solutions"]]
    return sorted(found, key=str) if answer["stopped"] == "exhausted" else None


class Replies(Collector):
    def failed(self, error):
        self.answers.append(error)


@pytest.mark.parametrize("folder", ["data", "semantics", "strategies", "objects", "puzzles"])
def test_whole_programs(folder):
    compared = 0
    for path in sorted((PROGRAMS / folder).glob("*.maude")):
        replies = []
        for engine in ("fast", "core"):
            session, collector = Session(max_states=100), Replies()
            session.run(f"set show advisories off . set engine {engine} .")
            interpreter_of(session).load(path, collector)
            replies.append(collector.answers)
        for fast, core in zip(*replies, strict=True):
            if isinstance(fast, RewriteError):
                continue
            if isinstance(core, RewriteError):
                assert core.message.startswith("the core does not cover"), core
            elif "command" in core.json() and not core.json()["command"].startswith("rew"):
                answers = essence(fast.json()), essence(core.json())
                assert None in answers or answers[0] == answers[1], (path, core)
                compared += None not in answers
    assert compared >= 5


def test_random_equations_memberships_and_rules(seed, effort):
    session = Session()
    for number in range(15 * effort):
        program = Program(Random(f"{seed} {number}"))
        session.run(f"set show advisories off . {program.text()}")
        for subject in (program.subject() for _ in range(4)):
            for command in (f"red p({subject})", f"red ice({subject})", f"search {subject} =>1 X"):
                fast, core = on_both(session, f"{command} .")
                assert essence(fast) == essence(core), (program.text(), command)


def test_random_symbolic_searches(seed, effort):
    session, compared, cases = Session(), 0, 10 * effort
    session.run("set solver yices .")
    for number in range(cases):
        random = Random(f"{seed} {number}")
        session.run(f"set show advisories off . {(text := random_symbolic.theory(random))}")
        arrow, goal = random.choice(["=>*", "=>+", "=>1", "=>!"]), random_symbolic.goal(random)
        depth = 1 if effort == 1 or arrow == "=>!" else 2  # `=>!` looks one step further
        command = f"smt-search [, {depth}] {random_symbolic.START} {arrow} {goal} ."
        try:
            fast, core = on_both(session, random.choice(["", "{fold} "]) + command)
        except Unsupported:
            continue
        assert are_equivalent(fast["constraint"], core["constraint"]), (text, command)
        compared += 1
    assert compared >= 0.7 * cases


@pytest.mark.parametrize("solver", ["z3", "cvc5", "yices"])
def test_folding_on_random_timed_automata(solver, seed, effort):
    session, ended = Session(max_states=15), 0
    start = " and ".join(f'0 <= rr("{x}") and rr("{x}") <= 3' for x in "ab") + " || at(l0, 0, 0)"
    for number in range(3 * effort):
        automaton = Automaton(Random(f"{seed} {solver} {number}"), is_timed=True)
        session.run(f"set show advisories off . set solver {solver} .\n{automaton.text()}")
        place, tests = automaton.propositions["r"]
        goal = f"at(l{place}, X, Y) such that {conjunction(tests)}"
        fast, core = on_both(session, f"{{fold}} smt-search {start} =>* {goal} .")
        if fast["precision"] == core["precision"] == "exact":
            assert are_equivalent(fast["constraint"], core["constraint"]), automaton.text()
            ended += 1
    assert ended


@pytest.mark.parametrize(
    ("pattern", "argument", "region"),
    [
        ('rr("b")', 'rr("a")', "(= a b)"),
        ('rr("b") + 1', 'rr("a")', "(= a (+ b 1))"),
        ('2 * rr("b")', "4", "(= b 2)"),
    ],
)
def test_a_parameter_in_the_pattern_of_an_equation_stands_for_its_value(pattern, argument, region):
    session = Session()
    session.run(
        f"""mod NAMED is pr SMT-EXPR . sort S . ops y n : -> S [ctor] . op f : RExpr -> S .
        eq f({pattern}) = y . eq f(X:RExpr) = n [owise] . endm"""
    )
    for answer in on_both(session, f"smt-search f({argument}) =>* y ."):
        (solution,) = answer["solutions"]
        assert are_equivalent(solution["constraint"], region)
        assert answer["precision"] == "exact"
