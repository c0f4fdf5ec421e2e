import pytest

from rewrite import Session

MODULE = """
mod M is
  protecting NAT .
  sorts E L S .  subsort E < L .
  ops a b : -> E [ctor] .  op nil : -> L [ctor] .  op __ : L L -> L [ctor assoc id: nil] .
  op _#_ : E E -> E .  op len : L -> Nat .  ops f twice : Nat -> Nat .
  op c : Nat -> S [ctor] .  op start : -> S .
  vars X Y : E .  vars A B : L .  var N : Nat .
  eq start = c(0) .
  eq twice(0) = 0 .  eq twice(s N) = s s twice(N) .
  {}
endm
"""


def warnings(statements, command=""):
    answers = Session(timeout=60).run(MODULE.format(statements) + command)
    return [each for answer in answers for each in answer.warnings]


@pytest.mark.parametrize(
    ("statements", "words"),
    [
        ("eq X # Y = Y # X .", "declare _#_ with the attribute `comm`"),
        ("eq a # Y = Y . eq X # Y = Y # X .", "`comm`"),
        ("eq f(N) = f(N) .", "loops: it applies again to f(N)"),
        ("eq f(N) = 1 + f(sd(N, 1)) . eq f(0) = 0 .", "loops: it applies again to f(sd("),
        ("eq len(nil) = 0 . eq len(A B) = len(A) + len(B) .", "can be the identity nil"),
        ("rl start => c(1) .", "equations reduce the left side start"),
        ("rl c(N + 1) => c(N) .", "in the left side"),
        ("rl c(twice(N)) => c(N) .", "equations reduce twice(N) in the left side"),
    ],
)
def test_a_statement_that_loops_or_never_applies(statements, words):
    (warning,) = warnings(statements)
    assert words in warning and warning.startswith("<text>:11:")


@pytest.mark.parametrize(
    "statements",
    [
        "eq f(0) = 0 . eq f(N) = 1 + f(sd(N, 1)) .",
        "eq f(N) = if N == 0 then 0 else f(sd(N, 1)) fi .",
        "ceq X # Y = Y # X if X == b /\\ Y == a .",
        "eq X # Y = Y # X [nonexec] .",
        "eq len(nil) = 0 . eq len(X A) = s len(A) .",
        "rl c(s s N) => c(N) .",
        "eq f(0) = 0 . rl f(s N) => f(N) .",
    ],
)
def test_a_sound_statement_gets_no_warning(statements):
    assert warnings(statements) == []


@pytest.mark.parametrize("pattern", ["start", "c(1 + 1)", "c(N + 1)", "c(twice(N))"])
def test_a_search_pattern_that_equations_would_reduce(pattern):
    (warning,) = warnings("", f"search start =>* {pattern} .")
    assert warning.startswith("equations reduce") and "pattern" in warning
