"""An answer is exact only where run-time errors are ruled out."""

from random import Random

import pytest

from pitpn_theory import check, explore, parse_query
from pitpn_theory.checking import faults
from pitpn_theory.formats import parse_net
from rewrite import Budget, Precision, RewriteError, Source

DRAINED = "initially { place stock = 60; }\ntransition t [1, 1] when (true) { stock = stock - 1; }"


@pytest.fixture(autouse=True)
def few_first_states(monkeypatch):
    monkeypatch.setattr(faults, "_FIRST_STATES", 5)


def cts(text):
    return parse_net(Source(text, "net.cts"))


def answer(net, query, states=None, **options):
    with Budget(max_states=states):
        return check(net, parse_query(query, net), **options)


@pytest.mark.parametrize("query", ["AG stock >= 0", "EF stock == 59", "AG[0,2] stock > 0"])
def test_a_late_error_is_reported_whatever_the_query(query):
    with pytest.raises(RewriteError, match=r"net.cts:2:1: in t, .* -1 tokens, a negative"):
        answer(cts(DRAINED), query)


@pytest.mark.parametrize("states", [2, 10, 40])
@pytest.mark.parametrize("query", ["AG stock >= 0", "AG[0,1] stock > 0", "EF stock < 0"])
def test_before_the_error_is_reached_nothing_is_proved(query, states):
    found = answer(cts(DRAINED), query, states)
    assert found.verdict is None and found.precision is not Precision.EXACT


def test_a_witness_stands_but_is_not_exact_until_errors_are_ruled_out():
    found = answer(cts(DRAINED), "EF stock == 59", 10)
    assert (found.verdict, found.precision) == (True, Precision.UNDER)
    assert "run-time error" in found.notes[-1]
    net = cts(DRAINED.replace("true", "2 * stock > 0"))
    assert net.may_fail and answer(net, "EF stock == 59").precision is Precision.EXACT


def test_an_error_that_acceleration_proves_has_a_location():
    net = cts(
        "initially { int i, y; }\ntransition t [1, 1] when (true) { y = 7 / (800 - i); i++; }"
    )
    with pytest.raises(RewriteError, match=r"net.cts:2:1: in t, division by zero"):
        answer(net, "AG y <= 7")


def test_a_net_that_cannot_fail_is_not_searched_for_errors(monkeypatch):
    monkeypatch.setattr(faults, "search_for_fault", None)
    net = cts(DRAINED.replace("true", "stock >= 1"))
    assert answer(net, "AG stock >= 0").precision is Precision.EXACT


def test_code_whose_form_rules_out_negative_tokens_never_makes_them(seed, effort):
    random, safe = Random(seed), 0
    values = ["p - 1", "p - 2", "q + 1", "x", "min(p, x)", "max(x, 0)", "p + q - 1", "x > 0", "-1"]

    def statement():
        plain = f"{random.choice('pq')} = {random.choice(values)};"
        return plain if random.random() < 0.7 else f"if (x > p) {{ {plain} }} else {{ p++; }}"

    for _ in range(30 * effort):
        p, q = random.randint(0, 2), random.randint(0, 2)
        net = cts(
            f"initially {{ place p = {p}, q = {q}; int x = {random.choice([-1, 5])}, n; }}"
            f"transition [intermediate {{ {random.choice(['', 'p--;', statement()])} }}] t "
            f"when (p >= {p} and q >= {q} and n < 2) {{ {statement()} {statement()} n++; }}"
        )
        if not net.may_fail:
            safe += 1
            assert explore(net).precision is Precision.EXACT  # an error would be raised
    assert safe >= 2 * effort


def test_a_stop_while_a_suspected_error_is_looked_for_has_its_note(monkeypatch):
    monkeypatch.setattr(faults, "_FIRST_STATES", 400)
    counters = "".join(f"transition t{x} [0, inf] when ({x} < 12) {{ {x}++; }}\n" for x in "xyz")
    late = "transition late [0, inf] when (x == 12 and y == 11 and z == 12)"
    late += " { a[1] = 2; a[a[1] + 1] = 1; }"
    net = cts(f"initially {{ int x; int y; int z; int[3] a; }}\n{counters}{late}")
    found = answer(net, "EF deadlock", states=400)
    assert found.verdict is None and found.states >= 400
    assert any("neither found nor ruled out" in note for note in found.notes)
