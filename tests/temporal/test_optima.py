"""Optima: chosen cases, brute force on random theories, and laws."""

import json
from fractions import Fraction
from heapq import heappop, heappush
from math import inf
from random import Random

import pytest

from rewrite import Budget, Precision, RewriteError, Session, Stop, synthesize
from rewrite.polyhedra.formulas import compare
from rewrite.polyhedra.linear import Linear
from rewrite.polyhedra.optimization import OF_NOTHING, least
from rewrite.polyhedra.region import Region
from support.hybrid_theories import PLAIN, HybridTheory, Writing, random_formula

MODULES = """load synthesis
mod WALK is protecting INT . sort S . op at : Int Nat -> S [ctor] . var X : Int . var C : Nat .
  rl [back] : at(X, C) => at(X - 3, C + 2) .  rl [on] : at(X, C) => at(X + 5, s C) .
endm
mod REFUND is protecting INT . sort S . ops out back end : Int -> S [ctor] .
  op far : Nat Int -> S [ctor] . op paid : Int -> S . var C : Int . var N : Nat .
  rl out(C) => end(C + 1) .  rl out(C) => far(450, C + 5) .  rl far(s N, C) => far(N, C) .
  rl far(0, C) => back(C) .  rl back(C) => paid(C) .  eq paid(C) = end(C - 9) .
endm
mod IN-PLACE is protecting INT . sort S . ops out end : Int -> S [ctor] .
  op far : Nat Int -> S [ctor] . var C : Int . var N : Nat .
  rl out(C) => end(C + 1) .  rl out(C) => far(5, C + 70) .  rl far(s N, C) => far(N, C) .
  rl far(0, C) => end(C) .  rl 70 => -3 .
endm
mod QUEUE is including SYNTHESIS . op q : Nat RExpr -> State [ctor] . op full : -> Prop [ctor] .
  var N : Nat . vars X T : RExpr .
  crl q(N, X) => q(N, X + T) if T >= 0 and X + T <= 3 [nonexec metadata "delay T"] .
  crl [arrive] : q(N, X) => q(s N, 0) if X >= rr("gap") .
  eq q(N, X) |= full = N == 4 .
endm
mod DOOR is including SYNTHESIS . ops shut ajar : RExpr -> State [ctor] . op in : -> Prop [ctor] .
  vars X T : RExpr .
  crl shut(X) => shut(X + T) if T >= 0 and X + T <= rr("b") [nonexec metadata "delay T"] .
  crl [push] : shut(X) => ajar(X) if X >= rr("a") .
  eq ajar(X) |= in = true .
endm
mod LAZY is including SYNTHESIS . ops shut ajar : -> State [ctor] . op in : -> Prop [ctor] .
  var T : RExpr .
  crl shut => shut if T >= 0 [nonexec metadata "delay T"] .  rl shut => ajar .
  eq ajar |= in = true .
endm
mod WORDS is protecting NAT . sort S . op time : -> Nat . op _minimizing_ : Nat Nat -> S [ctor] .
  vars M N : Nat . eq time = 7 .  rl s M minimizing N => M minimizing s N .
endm"""
DOOR = 'rr("a") >= 2 and rr("b") <= 5 || shut(0)'
OPEN_DOOR = 'rr("a") > 2 and rr("b") < 5 || shut(0)'


@pytest.fixture(scope="module")
def session():
    session = Session()
    session.run(MODULES)
    return session


def ask(session, module, question, max_states=2000, **options):
    with Budget(max_states=max_states):
        answer = synthesize(session.module(module), question, **options)
    assert "\\u2063" not in json.dumps([answer.json(), str(answer)]), "the hidden bound shows"
    assert not any("no run of the concrete rules" in note for note in answer.notes)
    return answer


def duration(witness):
    return sum(delay for delay, _ in witness.run) + witness.wait


@pytest.mark.parametrize(
    ("module", "question", "value", "attained"),
    [
        ("WALK", "at(0, 0) reaches at(1, C) minimizing C", "8", True),
        ("WALK", "at(0, 0) reaches at(1, C) maximizing 10 - 2 * C", "-6", True),
        ("REFUND", "out(0) reaches end(C) minimizing C", "-4", True),
        ("REFUND", "out(0) reaches end(C) such that C > 1 minimizing C", None, False),
        ("QUEUE", 'rr("gap") >= 1 || q(0, 0) reaches q(4, X) minimizing time', "4", True),
        ("QUEUE", 'rr("gap") > 1 || q(0, 0) can satisfy <> full minimizing time', "4", False),
        ("QUEUE", 'rr("gap") > 1 || q(0, 0) satisfies <> full minimizing time', "12", True),
        ("DOOR", f"{DOOR} reaches ajar(X) maximizing time", "5", True),
        ("DOOR", f'{DOOR} reaches ajar(X) maximizing X - rr("a")', "3", True),
        ("DOOR", f"{OPEN_DOOR} reaches ajar(X) minimizing X > 3 ? X - 3 : X", "0", False),
        ("DOOR", f"{OPEN_DOOR} can satisfy <> in maximizing time", "5", False),
        ("DOOR", f"{DOOR} satisfies <> in minimizing time", "2", True),
        ("DOOR", f"{DOOR} satisfies <> in maximizing time", "5", True),
        ("DOOR", f'{DOOR} avoids ajar(X) maximizing rr("b") - rr("a")', "0", False),
        ("DOOR", f'{DOOR} avoids ajar(X) minimizing rr("b")', "-inf", False),
        ("DOOR", "shut(0) satisfies <> in maximizing time", "inf", False),
        (
            "DOOR",
            'rr("a") === 3 * ii("n") + 1/2 and rr("a") > 10 ||'
            " shut(0) reaches ajar(X) minimizing time",
            "25/2",
            True,
        ),
        ("DOOR", f"{DOOR} satisfies [] (~ in -> <> in) maximizing time", "5", True),
        ("DOOR", f"{DOOR} satisfies ~ in leads-to in minimizing time", "2", True),
        ("DOOR", f"{DOOR} can satisfy <> fired('push) minimizing time", "2", True),
        ("LAZY", "shut satisfies <> in minimizing time", "inf", False),
        ("LAZY", "shut satisfies <> ~ in minimizing time", "0", True),
        ("WORDS", "3 minimizing 0 reaches M minimizing N maximizing N", "3", True),
        ("WORDS", "3 minimizing 0 reaches M minimizing N minimizing time", "7", True),
    ],
)
def test_optima(session, module, question, value, attained):
    answer = ask(session, module, question)
    assert answer.json()["optimum"] == {"value": value, "attained": attained}
    assert answer.stopped is Stop.EXHAUSTED
    if question.endswith("time") and module in ("DOOR", "QUEUE") and value != "inf":
        assert abs(duration(answer.witness) - Fraction(value)) <= Fraction(not attained, 100)


def test_python_takes_the_printed_form(session):
    answer = ask(session, "DOOR", "2 < a <= b and 2*b = 9 || shut(0) reaches ajar(X) maximizing a")
    assert answer.optimum.value == Fraction(9, 2)
    with pytest.raises(RewriteError, match="`c` is not declared"):
        ask(session, "DOOR", "2 < a <= c || shut(0) reaches ajar(X)")


def test_a_keyword_may_be_an_operator(session):
    answer = ask(session, "WORDS", "3 minimizing 0 reaches 0 minimizing time")
    assert answer.verdict is False and answer.optimum is None


def test_a_cut_off_search_has_the_best_so_far_and_a_bound(session):
    answer = ask(session, "WALK", "at(0, 0) reaches at(1, C) maximizing C", 100)
    assert answer.precision is Precision.UNDER and answer.optimum.bound == inf
    assert answer.witness.states[-1] == f"at(1, {answer.optimum.value})"
    assert answer.json()["optimum"]["exact"] is False and "back may make it better" in str(answer)
    answer = ask(session, "WALK", "at(0, 0) reaches at(999, C) minimizing C", 100)
    assert answer.optimum.value is None and 5 < answer.optimum.bound < 200


def test_values_that_were_given_up_are_undecided(session):
    question = 'rr("gap") >= 0 || q(0, 0) reaches q(N, X) such that N === 2 and rr("gap") < 1'
    answer = ask(session, "QUEUE", f'{question} minimizing rr("gap")')
    assert answer.optimum.is_exact and answer.optimum.value == 0
    assert answer.precision is Precision.UNDER and answer.undecided.contains({"gap": 2})
    assert answer.stopped is Stop.EXHAUSTED and "cannot beat" in answer.notes[-1]


def test_cells_and_the_first_witness(session):
    question = f"{OPEN_DOOR} reaches ajar(X) maximizing time"
    whole, cut = ask(session, "DOOR", question), ask(session, "DOOR", question, split=4)
    assert cut.json()["optimum"] == whole.json()["optimum"] and cut.region == whole.region
    assert duration(cut.witness) >= Fraction(499, 100)
    first = ask(session, "REFUND", "out(0) reaches end(C) minimizing C", first=True)
    assert first.optimum.value == 1 and not first.optimum.is_exact


@pytest.mark.parametrize(
    ("module", "question", "cause"),
    [
        ("DOOR", 'shut(0) reaches ajar(X) minimizing X * rr("a")', "only a linear"),
        ("DOOR", 'shut(0) reaches ajar(X) minimizing min(rr("a"), 3)', "not linear"),
        ("DOOR", 'shut(0) reaches ajar(X) minimizing rr("c")', "no parameter c"),
        ("DOOR", "shut(0) reaches ajar(X) minimizing T", "neither a parameter nor"),
        ("DOOR", "shut(0) reaches ajar(X) minimizing in", "no number"),
        ("DOOR", "shut(0) reaches ajar(X) minimizing", "expected an expression"),
        ("DOOR", "shut(0) avoids ajar(X) minimizing X", "variable of the goal"),
        ("DOOR", "shut(0) avoids ajar(X) maximizing time", "has no time"),
        ("DOOR", "shut(0) satisfies [] in minimizing time", "waits for something"),
        ("DOOR", "shut(0) satisfies <> O in minimizing time", "next"),
        ("WALK", "at(0, 0) reaches at(1, C) minimizing time", "no rule lets time pass"),
    ],
)
def test_refusals(session, module, question, cause):
    with pytest.raises(RewriteError, match=cause):
        ask(session, module, question)


@pytest.fixture
def prunes_at_once(monkeypatch):
    monkeypatch.setattr("rewrite.temporal.pruning._STATES_BEFORE_PRUNING", 0)


def test_a_rule_may_lower_a_cost_where_it_stands(session, prunes_at_once):
    assert ask(session, "IN-PLACE", "out(0) reaches end(C) minimizing C").optimum.value == -3


@pytest.mark.parametrize(
    ("statements", "value"),
    [
        ("eq 4 = 0 .  rl {job(C)} => {job(C + 1)} .", 0),
        ("eq s s s s N = N .  rl {job(C)} => {job(s C)} .", 0),
        ("eq C + fee(1) = 0 .  rl {job(C)} => {job(C + fee(1))} .", 0),
        ("eq fee(N) = N - 2 .  rl {job(s N)} => {job(s N + fee(1))} .", 0),
        (
            "sort Low .  subsorts Low < Nat NzInt .  mb -2 : Low ."
            " crl {job(2)} => {job(2 + N)} if N := -2 .",
            0,
        ),
        ("sort Wide .  subsorts NzInt < Wide < Nat .  rl {job(2)} => {job(2 + -4 quo 2)} .", 0),
        ("op _quo_ : Int NzNat -> Nat [ditto] .  rl {job(2)} => {job(2 + -4 quo 2)} .", 0),
        (
            "pr RAT .  op part : -> PosRat .  eq part = -3/2 ."
            " rl {job(2)} => {job(2 + floor(part))} .",
            0,
        ),
        ("op _&_ : Part Part -> Part [id: job(0)] .  rl {job(2)} => {nil} .", 0),
    ],
)
def test_a_cost_may_fall_though_every_rule_seems_to_raise_it(session, statements, value):
    session.run(f"""mod FALLS is protecting INT . sorts Part S . op {{_}} : Part -> S [ctor] .
      op job : Int -> Part [ctor] . op nil : -> Part [ctor] . op fee : Nat -> Nat .
      var C : Int . var N : Nat . {statements} endm""")
    goal = "job(C) & nil" if "&" in statements else "job(C)"
    optimum = ask(session, "FALLS", f"{{job(2)}} reaches {{{goal}}} minimizing C").optimum
    assert optimum.is_exact and optimum.value == value


def test_a_rule_may_rewrite_inside_one_of_two_calls_that_cancel(session, prunes_at_once):
    session.run("""mod CANCELS is protecting INT . sorts Key S . ops a b c : -> Key [ctor] .
      ops out job end : Int -> S [ctor] . op far : Nat Int -> S [ctor] . op gift : Key -> Int .
      var C : Int . var N : Nat . eq gift(b) = 0 . eq gift(c) = 9 . rl a => b . rl a => c .
      rl out(C) => end(C) . rl out(C) => far(3, C + 1) . rl far(s N, C) => far(N, C) .
      rl far(0, C) => job(C + gift(a) - gift(a)) . crl job(C) => end(C) if C < 99 . endm""")
    assert ask(session, "CANCELS", "out(2) reaches end(C) minimizing C").optimum.value == -6


@pytest.mark.parametrize("keyword", ["minimizing", "maximizing"])
def test_the_best_so_far_is_a_cost_and_not_its_bound(session, keyword):
    session.run("""mod PRODUCT is pr SMT-EXPR . sort S . ops out end : RExpr -> S [ctor] .
      var C : RExpr . crl out(C) => end(C + 2 * ii("n")) if ii("n") * ii("n") === 9 . endm""")
    optimum = ask(session, "PRODUCT", f"out(1) reaches end(C) {keyword} C").optimum
    assert optimum.value == 1 + 2 * optimum.parameters["n"]


def test_late_states_are_skipped_in_a_theory_that_is_not_plain(session, prunes_at_once):
    session.run("""mod LATE is including SYNTHESIS + EXT-BOOL . op q : Nat RExpr -> State [ctor] .
      var N : Nat . vars X T : RExpr .
      crl q(N, X) => q(N, X + T) if T >= 0 and X + T <= 3 [nonexec metadata "delay T"] .
      crl q(N, X) => q(s N, 0) if X >= 1 /\\ N >= 0 and-then N =/= 5000 . endm""")
    optimum = ask(session, "LATE", "q(0, 0) reaches q(4, X) minimizing time", 50).optimum
    assert optimum.is_exact and optimum.value == 4
    answer = ask(session, "LATE", "q(0, 0) reaches q(N, 0) such that N > 3 minimizing N", 50)
    assert "since _and-then_ has a lazy argument" in str(answer)


def test_a_function_to_the_naturals_lets_states_be_skipped(session, prunes_at_once):
    session.run("""mod RISES is protecting INT . sort S . op job : Nat Int -> S [ctor] .
      op fee : Nat -> Nat . var C : Int . var N : Nat .
      eq fee(N) = if N > 1 then N else 1 fi .  rl job(N, C) => job(s N, C + fee(N)) . endm""")
    optimum = ask(session, "RISES", "job(0, 0) reaches job(3, C) minimizing C", 50).optimum
    assert optimum.is_exact and optimum.value == 4


def cheapest(edges, goal):
    """By Dijkstra's algorithm, on the pairs of a place and a cost, since a cost may fall."""
    pending, seen, costs = [(0, 0)], set(), []
    while pending:
        if (state := heappop(pending)) not in seen and state[0] < 60:
            seen.add(state)
            costs += [state[0]] * (state[1] == goal)
            for source, target, weight in edges:
                if source == state[1]:
                    heappush(pending, (state[0] + weight, target))
    return min(costs, default=None)


def test_costs_against_brute_force(seed, effort, prunes_at_once):
    """Only an edge that cannot be taken twice may have a negative weight."""
    session, known = Session(), 0
    for case in range(25 * effort):
        random = Random(f"{seed} {case}")
        edges = [(random.randrange(4), random.randrange(5), random.randint(0, 5)) for _ in range(8)]
        edges.append((4, 5, random.randint(-9, 9)))
        edges.append((random.randrange(4), 5, random.randint(0, 9)))
        sort, sign = random.choice(["Int", "IntExpr", "RExpr"]), random.choice([1, -1])
        rules = [f"rl p{x}(C) => p{y}(C + {sign * weight}) ." for x, y, weight in edges]
        session.run(
            f"mod COSTS is pr SMT-EXPR . sort S . ops p0 p1 p2 p3 p4 p5 : {sort} -> S [ctor] ."
            f" var C : {sort} . {' '.join(rules)} endm"
        )
        keyword, truth = "minimizing" if sign > 0 else "maximizing", cheapest(edges, 5)
        optimum = ask(session, "COSTS", f"p0(0) reaches p5(C) {keyword} C", 80).optimum
        value, bound = (inf if x is None else sign * x for x in (optimum.value, optimum.bound))
        assert bound <= (inf if truth is None else truth) <= value, (case, edges)
        known += optimum.is_exact
    assert known >= 10 * effort


def interval(optimum):
    """The best and the worst that the minimized infimum may be."""
    return optimum.limit or OF_NOTHING, optimum.found or OF_NOTHING


def bounds_of(answer, form):
    certain, possible = answer.region - answer.undecided, answer.region | answer.undecided
    return least(possible, form).bound, least(certain, form).found


def meet(first, second):
    return first[0] <= second[1] and second[0] <= first[1]


def trials(name, seed, count):
    session = Session()
    for case in range(count):
        theory = HybridTheory(random := Random(f"{name} {seed} {case}"))

        def answer(question, writing=PLAIN, theory=theory):
            session.run(f"set show advisories off .\n{theory.text(writing)}")
            return ask(session, "HYBRID", f"{theory.start(writing)} {writing.filled(question)}", 60)

        yield case, random, theory, answer


def assert_same_region(first, second, case):
    differing = (first.region - second.region) | (second.region - first.region)
    assert not (differing - first.undecided - second.undecided).satisfiable, case


def test_an_optimum_is_the_bound_of_the_region(seed, effort, prunes_at_once):
    for case, random, _, answer in trials("region", seed, 4 * effort):
        question = f"{random.choice(['satisfies', 'can satisfy'])} {random_formula(random, 1)}"
        plain, best = answer(question), answer(f'{question} maximizing rr("a") - 2 * rr("b")')
        form = Linear.real("b") * 2 - Linear.real("a")
        assert meet(interval(best.optimum), bounds_of(plain, form)), case
        assert_same_region(plain, best, case)


def test_the_least_time_is_the_least_deadline(seed, effort, prunes_at_once):
    for case, random, theory, answer in trials("deadline", seed, 4 * effort):
        verb = random.choice(["satisfies", "can satisfy"])
        best = answer(f"{verb} <> r minimizing time")
        deadlines = bounds_of(answer(f'{verb} < [0 : rr("d")] > r'), Linear.real("d"))
        assert meet(interval(best.optimum), deadlines), case
        assert_same_region(answer(f"{verb} <> r"), best, case)
        if verb == "can satisfy":
            reached = answer(f"reaches {theory.goal} minimizing time")
            assert meet(interval(reached.optimum), deadlines), case
            assert_same_region(reached, best, case)


def test_the_greatest_time_is_the_longest_wait(seed, effort, prunes_at_once):
    for case, _, theory, answer in trials("wait", seed, 2 * effort):
        latest = answer(f"reaches {theory.goal} maximizing time")
        late = bounds_of(answer('can satisfy < [rr("d") : inf] > r'), -Linear.real("d"))
        first = interval(answer("can satisfy <> r maximizing time").optimum)
        assert interval(latest.optimum)[0] <= first[1] and late[0] <= interval(latest.optimum)[1], (
            case
        )
        waits = answer('can satisfy (~ r) U [rr("d") : inf] r')
        assert bounds_of(waits, -Linear.real("d"))[0] <= first[1], case


def test_scaling_time_and_fixing_a_parameter(seed, effort):
    for case, random, _, answer in trials("scale", seed, 2 * effort):
        keyword = random.choice(["minimizing", "maximizing"])
        question = f"{random.choice(['satisfies', 'can satisfy'])} <> q {keyword} time"
        whole = answer(question)
        tripled = [x._replace(value=3 * x.value) for x in interval(whole.optimum)]
        assert meet(tripled, interval(answer(question, Writing(scale=3)).optimum)), case
        fixed = answer(question, Writing(fixed=2))
        assert interval(whole.optimum)[0] <= interval(fixed.optimum)[1], case
        line = Region.of(compare(Linear.real("a"), "=", 2))
        assert ((fixed.region - fixed.undecided) & line) <= (whole.region | whole.undecided), case
