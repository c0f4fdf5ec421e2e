"""Endless runs of small programs: recurrent sets, ranking functions, and brute force."""

import random
import subprocess
import sys
from itertools import product
from pathlib import Path

import pytest

from rewrite.temporal.cycles import SymbolicEdge, endless_runs
from rewrite.temporal.cycles.clocks import repeats_a_region
from rewrite.temporal.cycles.edges import SymbolicGraph
from rewrite.temporal.relations import pinned
from support.state_graphs import FoldedStates

REALS = """op start : -> S [ctor] . ops p q : RExpr RExpr -> S [ctor] . vars X Y U T : RExpr .
  ops a b : -> RExpr . eq a = rr("a") . eq b = rr("b") . """


def program(first, *rules, where="true", **options):
    """The rule `go` chooses X and Y. Each of the others is `LEFT => RIGHT if CONDITION`."""
    texts = [f"crl [go] : start => p(X, Y) if {first} [nonexec] ."]
    texts += [f"crl [r{n}] : {rule} [nonexec] ." for n, rule in enumerate(rules)]
    graph = FoldedStates(REALS + " ".join(texts), "start", where, **options)
    assert graph.is_complete
    return graph


def assert_can_repeat(loop, rounds=4):
    """Follow the steps from one instance, choosing any result that is recurrent again."""
    reached = loop.recurrent
    for _ in range(rounds):
        reached = reached.conjoin(pinned(reached.sample()))
        for step in loop.steps:
            reached = step.leaf.image.of(reached, (*step.source.constraint.rows, *step.guard))
        reached = reached.conjoin(loop.recurrent.rows)
        assert reached is not None


@pytest.mark.parametrize(
    ("first", "rules", "endless"),
    [
        ("true", ["p(X, Y) => p(X - a, Y) if X > 0"], "a <= 0"),
        ("true", ["p(X, Y) => p(X + a - b, Y) if 0 < X and X < 9"], "a === b"),
        ("X >= 0", ["p(X, Y) => p(X + 1, Y) if X >= a"], "true"),
        ("true", ["p(X, Y) => p(X + Y, Y) if X >= 0 and Y <= a"], "a >= 0"),
        # Nested: X rises until Y has fallen below zero.
        ("true", ["p(X, Y) => p(X + Y, Y - 1) if X >= 0"], "false"),
        # Lexicographic: Y is chosen anew whenever X falls.
        (
            "true",
            ["p(X, Y) => p(X - a, U) if X >= 0", "p(X, Y) => p(X, Y - b) if Y >= 0"],
            "a <= 0 or b <= 0",
        ),
        # Runs of every length, which no fixed amount ranks.
        ("X > 0", ["p(X, Y) => p(U, Y) if U > 2 * X and U <= 1"], "false"),
        ("X > 0", ["p(X, Y) => p(2 * X, Y) if X <= 1"], "false"),
        ("X >= 0", ["p(X, Y) => p(2 * X, Y) if X <= 1"], "true"),
        ("Y > 0", ["p(X, Y) => p(X - Y, Y) if X > 0"], "false"),
        # No instance comes twice.
        ("X > 0", ["p(X, Y) => p(X / 2, Y) if X > 0"], "true"),
        ("true", ["p(X, Y) => p(U, Y) if X < U and U < a"], "true"),
        # Neither rule can follow itself.
        (
            "0 <= X and X < 2",
            ["p(X, Y) => p(X + 1, Y) if X < 1", "p(X, Y) => p(X - 1, Y) if X >= 1 and a > 3"],
            "a > 3",
        ),
        ("true", ["p(X, Y) => q(X - 1, X) if X > 0", "q(X, Y) => p(X + a, Y) if true"], "a >= 1"),
        # No one function ranks both rules. The line graph shows that they never take turns.
        ("true", ["p(X, Y) => p(X - 1, Y) if X > 0", "p(X, Y) => p(X + 1, Y) if X < -1"], "false"),
        (
            "true",
            ["p(X, Y) => p(X - 1, Y) if X > 0", "p(X, Y) => p(X + 1, Y) if X < a"],
            "a > -1",
        ),
    ],
)
def test_each_valuation_is_decided(first, rules, endless):
    graph = program(first, *rules)
    runs = graph.runs()
    assert runs.some == graph.region(endless)
    assert runs.none == graph.region(f"not ({endless})")
    if not runs.some.is_empty:
        assert_can_repeat(next(runs.loops()))


def test_only_accepting_edges_count():
    rules = "p(X, Y) => p(X - a, Y) if X > 0", "p(X, Y) => p(X, Y + 1) if true"
    graph = program("true", *rules, accepting=lambda step: step.rule.label == "r0")
    runs = graph.runs()
    assert (runs.some, runs.none) == (graph.region("a <= 0"), graph.region("a > 0"))


def test_passing_between_states_is_no_run():
    graph = program("X >= 0", "p(X, Y) => p(X - 1, Y) if X >= 1")
    states = graph.states | {"twin": graph.states[1]}
    edges = [*graph.edges, SymbolicEdge(1, (), "twin", False), SymbolicEdge("twin", (), 1, False)]
    runs = endless_runs(graph.system, states, edges, graph.valuations, 1000)
    assert runs.some.is_empty and runs.none == graph.valuations


def test_too_little_effort_leaves_valuations_undecided():
    graph = program("true", "p(X, Y) => p(X - a, Y) if X > 0")
    for effort in range(0, 40, 5):
        runs = graph.runs(effort)
        assert runs.some <= graph.region("a <= 0") and runs.none <= graph.region("a > 0")
    assert graph.runs(0).none.is_empty


ZENO = "0 <= X and X < a and Y === X", "p(X, Y) => p(X + T, Y + T) if T > 0 and X + T < a"


@pytest.mark.parametrize(
    ("first", "rule", "applies"),
    [
        ("0 < X and X < a and Y === X", ZENO[1], True),
        ("0 < X and X < a and Y === X", "p(X, Y) => p(X - T, Y - T) if T > 0 and X > T", True),
        ("0 < X and X < 1 and Y === 0", "p(X, Y) => p(U, Y) if U > 2 * X and U < 1", False),
        ("X >= 0 and Y === X", "p(X, Y) => p(X - 1, Y - 1) if X >= 1", False),
        # Y is frozen, so it sets how far X moves.
        ("0 < Y and Y < X and X < 1", "p(X, Y) => p(X + T, Y) if T > Y and X + T < 1", False),
    ],
)
def test_the_region_argument_is_checked(first, rule, applies):
    graph = program(first, rule)
    cycle = [edge for edge in graph.edges if edge.source == edge.target]
    assert len(cycle) == 1
    assert repeats_a_region(SymbolicGraph(graph.system, graph.states), cycle) == applies


def test_clocks_do_not_load_z3():
    script = f"""
import sys
from support.state_graphs import FoldedStates
rules = "crl start => p(X, Y) if {ZENO[0]} [nonexec] . crl {ZENO[1]} [nonexec] ."
graph = FoldedStates({REALS!r} + rules, "start", "a > 0")
runs = graph.runs(0)
print(runs.some, len(next(runs.loops()).steps), "z3" in sys.modules)
"""
    tests = Path(__file__).parents[2]
    done = subprocess.run([sys.executable, "-c", script], cwd=tests, capture_output=True, text=True)
    assert done.stdout == "0 < a 1 False\n", done.stderr


SIZE = 4  # both counters stay below it


def random_rule(rng):
    def form():
        return rng.choice(["X", "Y", "X + 1", "Y - 1", "X - 1", "X - n", "X + Y", "n - X", "U"])

    tests = [f"{form()} {rng.choice(['<', '<=', '>'])} {rng.choice(['Y', 'n', '1', '2'])}"]
    values = [form(), form()]
    tests += [f"0 <= {each} and {each} < {SIZE}" for each in (*values, "U")]
    return rng.choice("pq"), rng.choice("ppq"), values, " and ".join(tests), rng.random() < 0.6


def has_endless_run(rules, n):
    """Every instance is a start, so it is enough that an accepting step lies on a cycle."""
    steps = {}
    for (source, target, values, test, accepting), x, y, u in product(rules, *[range(SIZE)] * 3):
        names = {"X": x, "Y": y, "U": u, "n": n}
        if eval(test, names):
            end = (target, *[eval(each, names) for each in values])
            steps.setdefault((source, x, y), set()).add((end, accepting))

    def reachable(start):
        found = [start]
        for each in found:
            found += {end for end, _ in steps.get(each, ())}.difference(found)
        return found

    return any(ok and start in reachable(end) for start in steps for end, ok in steps[start])


def test_counter_programs_agree_with_brute_force(seed, effort):
    rng, decided, answers = random.Random(seed), 0, []
    for _ in range(12 * effort):
        rules = [random_rule(rng) for _ in range(rng.randint(2, 3))]
        box = f"0 <= X and X < {SIZE} and 0 <= Y and Y < {SIZE}"
        text = """op start : -> S [ctor] . ops p q : IntExpr IntExpr -> S [ctor] .
          vars X Y U : IntExpr . op n : -> IntExpr . eq n = ii("n") . """
        text += " ".join(f"crl start => {each}(X, Y) if {box} [nonexec] ." for each in "pq")
        for source, target, values, test, accepting in rules:
            right = f"{target}({', '.join(values)})"
            text += f" crl [{accepting}] : {source}(X, Y) => {right} if {test} [nonexec] ."
        graph = FoldedStates(
            text, "start", "0 <= n and n <= 3", lambda step: step.rule.label == "True"
        )
        runs = graph.runs(400)
        for n in range(4):
            answers.append(truth := has_endless_run(rules, n))
            assert not (runs.none if truth else runs.some).contains({"n": n}), (text, n)
            decided += (runs.some if truth else runs.none).contains({"n": n})
        if loop := next(runs.loops(), None):
            assert_can_repeat(loop)
    assert decided >= 0.9 * len(answers) and len(set(answers)) == 2
