"""The region of a symbolic search holds the values from which `search` finds a solution."""

from random import Random

import pytest

from rewrite import Session, Unsupported
from support.lazy_theories import MODULE, lazy_theory

VALUES = range(-1, 4)


def verdict(module):
    """The precision that the symbolic search claims, once it is found to be true."""
    session = Session()
    session.run(module)
    expected = {x for x in VALUES if session.run(f"search begin({x}) =>* yes .")[0].solutions}
    try:
        (answer,) = session.run('smt-search begin(ii("x")) =>* yes .')
    except Unsupported:
        return "refused"
    found = {x for x in VALUES if answer.region.contains({"x": x})}
    precision = answer.outcome.precision
    assert found <= expected or precision in ("over", "unknown"), module
    assert found >= expected or precision in ("under", "unknown"), module
    return precision


def test_the_precision_is_true_for_random_theories(seed, effort):
    random = Random(seed)
    verdicts = [verdict(lazy_theory(random)) for _ in range(80 * effort)]
    assert verdicts.count("exact") > len(verdicts) / 2


PART = "op part : IntExpr -> Box .  eq part(0) = a ."
IS = "op is : IntExpr ~> Bool .  eq is(0) = true ."
OVER = "op over : Nat -> Small .  op over : IntExpr -> Box .  eq over(0) = b ."
FITS = "op fits : Box -> Bool [strat (0)] ."
LATER = """op later : State -> State [ctor strat (0)] .  rl later(yes) => yes .
  op num : IntExpr IntExpr -> State [ctor] ."""
CASES = {
    "a partial call below a constructor": (
        "exact",
        f"{IS} op flag : Bool -> Box [ctor] .",
        "flag(is(X)) == flag(is(2))",
    ),
    "a partial call, for a variable of a kind": (
        "exact",
        f"""{IS} op flag : Bool -> Box [ctor] .  op kin : Box Box -> Bool .
        eq kin(Z:[Box], Z:[Box]) = true .""",
        "kin(flag(is(X)), flag(is(2))) == true",
    ),
    "the N of s N, twice, beside a lazy operator": (
        "exact",
        f"{LATER} rl begin(X) => num(3, X) .  rl num(s N, N) => yes .",
        "false",
    ),
    "the successor of a delayed sum": (
        "unknown",
        f"{LATER} rl begin(X) => later(num(1 + 1, X)) .  rl num(N, s N) => yes .",
        "false",
    ),
    "the successor of a stuck call": (
        "unknown",
        "op nat : Nat -> Nat .  eq nat(0) = 1 .",
        "s N := s nat(1)",
    ),
    "stuck calls in an expression": ("unknown", IS, "(is(X) and is(X)) == (is(2) and is(2))"),
    "a test that is stuck for some values": (
        "unknown",
        f"""{IS} op judge : IntExpr -> Box .  ceq judge(X) = a if X > 1 and is(1) .
        eq judge(X) = b [owise] .""",
        "judge(X) == b",
    ),
    "stuck calls, for a rule in a condition": (
        "unknown",
        f"{PART} op two : Box Box -> State [ctor] .  rl two(U, U) => yes .",
        "two(part(X), part(2)) => yes",
    ),
    "stuck calls, for idem": (
        "unknown",
        f"{PART} op _&_ : Box Box -> Box [comm idem] .",
        "(part(X) & part(2)) == part(2)",
    ),
    "a stuck call as an identity": (
        "unknown",
        f"{PART} op _&_ : Box Box -> Box [ctor comm id: part(2)] .",
        "(part(X) & b) == b",
    ),
    "the sort of a stuck lazy call": (
        "unknown",
        OVER.replace(" .  ", " [strat (0)] .  "),
        "over(X) :: Small",
    ),
    "the sort of a stuck partial call": (
        "unknown",
        "op half : Nat -> Nat .  op half : IntExpr ~> IntExpr .  eq half(0) = 0 .",
        "N := half(X)",
    ),
    "the sort of a delayed call": (
        "unknown",
        f"{OVER} {FITS} eq fits(U:Small) = true .",
        "fits(over(X)) == true",
    ),
    "a delayed term that has lost its sort": (
        "unknown",
        f"""op tag : Nat -> Box [ctor] .  {FITS} eq fits(U) = true .
        eq fits(Z:[Box]) = false [owise] .""",
        "N := X /\\ fits(tag(N))",
    ),
    "the sort of a delayed conditional": (
        "refused",
        "op takes : IntExpr -> Box [strat (0)] .  eq takes(N) = a .",
        "takes(if true then X else X fi) == a",
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_the_precision_is_true_for(name):
    precision, statements, condition = CASES[name]
    assert verdict(MODULE % f"{statements} crl begin(X) => yes if {condition} .") == precision
