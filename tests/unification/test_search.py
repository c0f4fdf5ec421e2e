"""Narrowing against the search on ground instances."""

from itertools import combinations_with_replacement, islice
from pathlib import Path

import pytest

from rewrite import Budget, Session, Stop, Stopped, Unsupported, search
from rewrite.core.terms.traversal import substitute
from rewrite.unification import is_instance, narrowing_search, narrowing_steps

SESSION = Session(timeout=120)
ANSWERS = SESSION.load(Path(__file__).parents[2] / "examples" / "narrowing.maude")
LOCK = SESSION.module("IMPATIENT-LOCK")
START = LOCK.parse("[free | O:Outsiders]")


def test_the_example():
    attack, _, proof, states, breach, path = ANSWERS
    assert str(attack.solutions[0].bindings["Answer"]) == "secret xor pad"
    assert (proof.solutions, proof.outcome.precision) == ((), "exact")
    assert len(states.conclusion.splitlines()) == 2
    assert str(breach.solutions[0].bindings["O"]).count("asking") == 2
    assert path.conclusion.split() == ["enter", "time-out", "enter"]


@pytest.mark.parametrize("arrow", ["=>1", "=>+", "=>*"])
@pytest.mark.parametrize("goal", ["[lent | inside inside C:Clients]", "[free | asking C:Clients]"])
def test_the_solutions_are_the_starts_that_reach_the_goal(arrow, goal):
    pattern = LOCK.parse(goal)
    found = narrowing_search(LOCK, START, pattern, arrow, 3)
    starts = [substitute(substitute(START, x.substitution), x.unifier) for x in found]
    for clients in combinations_with_replacement(["idle", "asking", "nobody"], 3):
        start = LOCK.parse(f"[free | {' '.join(clients)}]")
        reaches = any(True for _ in search(LOCK, start, pattern, arrow, max_depth=3))
        assert any(is_instance([start], [each]) for each in starts) == reaches, start


def test_each_step_is_a_rewrite_of_an_instance():
    steps = list(narrowing_steps(LOCK, START))
    assert [step.rule.label for step in steps] == ["ask", "enter"]
    for step in steps:
        assert (step.rule, step.term) in list(LOCK.rewrites(substitute(START, step.substitution)))


def test_a_start_that_is_no_solution_folds_nothing_away():
    pattern = LOCK.parse("[free | asking C:Clients]")
    assert next(narrowing_search(LOCK, START, pattern, "=>+", fold="match"))


def test_folding_keeps_what_the_pattern_shares_with_the_start():
    session = Session()
    session.run(
        "mod M is sorts N S . op z : -> N . op s : N -> N . op c : N -> S ."
        " rl c(X:N) => c(s(X:N)) [narrowing] . endm"
    )
    (answer,) = session.run("{fold} vu-narrow [1] c(X:N) =>* c(s(s(X:N))) .")
    assert len(answer.solutions) == 1


def test_a_search_goes_on_after_a_stop():
    pattern = LOCK.parse("[lent | inside C:Clients]")
    expected = list(islice(narrowing_search(LOCK, START, pattern), 20))
    found, taken = narrowing_search(LOCK, START, pattern), []
    with pytest.raises(Stopped), Budget(max_states=5):
        taken += found
    assert (found.outcome.stopped, found.outcome.states) == (Stop.STATES, 5)
    assert taken + list(islice(found, 20 - len(taken))) == expected


@pytest.mark.parametrize(
    ("start", "note"),
    [("f(X:S)", "the theory is not topmost"), ("a b c", "give it a variable for the rest")],
)
def test_a_rewrite_that_narrowing_cannot_see_is_noted(start, note):
    session = Session()
    session.run(
        "mod M is sort S . ops a b c : -> S . op f : S -> S . op __ : S S -> S [assoc comm] ."
        " rl a b => c [narrowing] . endm"
    )
    (answer,) = session.run(f"vu-narrow {start} =>+ Y:S .")
    assert answer.json()["verdict"] is None and note in answer.conclusion


@pytest.mark.parametrize(("start", "precision"), [("f(3)", "under"), ("f(0)", "exact")])
def test_a_rule_that_may_apply_inside_a_number_is_noted(start, precision):
    session = Session()
    session.run("mod M is pr NAT . sort S . op f : Nat -> S . rl 1 => 5 [narrowing] . endm")
    (answer,) = session.run(f"vu-narrow {start} =>1 f(7) .")
    assert (answer.solutions, answer.outcome.precision) == ((), precision)


@pytest.mark.parametrize(
    ("statements", "start", "instance", "goal"),
    [
        ("rl a X:S => f(X:S) [narrowing] .", "a b c", "a b c", "f(b) c"),
        ("rl X:S => c [narrowing] .", "a a b", "a a b", "b c"),
        ("eq g(e) = f(b) [variant] . rl b => c [narrowing] .", "g(X:E)", "g(e)", "f(c)"),
    ],
)
def test_a_step_of_an_instance_is_never_denied(statements, start, instance, goal):
    session = Session()
    session.run(
        "mod M is sorts E S . op e : -> E . ops a b c : -> S . op f : S -> S . op g : E -> S ."
        f" op __ : S S -> S [assoc comm] . {statements} endm"
    )
    real, narrowed = session.run(f"search {instance} =>1 {goal} . vu-narrow {start} =>1 {goal} .")
    assert real.solutions and not narrowed.solutions and narrowed.outcome.precision == "under"


def test_a_rule_that_keeps_the_rest_of_a_multiset_misses_nothing():
    session = Session()
    (answer,) = session.run(
        "mod M is sort S . ops a b c : -> S . op __ : S S -> S [assoc comm] ."
        " rl a X:S => b X:S [narrowing] . endm vu-narrow a b c =>* c c c ."
    )
    assert (answer.solutions, answer.outcome.precision) == ((), "exact")


@pytest.mark.parametrize(
    ("statements", "command", "precision"),
    [
        ("", "variant unify - I:Int =? 3", "under"),
        ("", "variant unify N:NzNat / 4 =? 1/2", "under"),
        ("", "variant unify - N:NzNat =? 3", "exact"),
        ("", "variant unify s N:Nat =? 0", "exact"),
        ("eq 3 = 0 .", "variant unify s N:Nat =? 0", "under"),
        ("eq f(e) ; X:S = a .", "variant unify f(Y:E) =? a", "under"),
        ("mb u : T . eq h(e, X:T) = a [variant] .", "variant unify h(Y:E, u) =? a", "under"),
        ("mb u : T . rl a => h(e, X:T) [narrowing nonexec] .", "vu-narrow a =>1 h(e, u)", "under"),
    ],
)
def test_a_solution_that_unification_cannot_find_is_noted(statements, command, precision):
    (answer,) = Session().run(
        "mod M is pr RAT . sorts E S T U . subsort T < U . op e : -> E . op u : -> U ."
        " ops a none : -> S . op f : E -> S . op h : E U -> S ."
        f" op _;_ : S S -> S [assoc comm id: none] . {statements} endm {command} ."
    )
    assert (answer.solutions, answer.outcome.precision) == ((), precision)


def test_a_state_that_supersedes_its_parent_is_tested_after_a_stop(monkeypatch):
    session = Session()
    session.run(
        "mod M is sorts E S . ops a b : -> E . op f : E -> S ."
        " rl f(a) => f(X:E) [narrowing nonexec] . endm"
    )
    module, goal, stops = session.module("M"), narrowing_search._goal, [Stopped(Stop.STATES)]

    def stopping_once(self, state):
        if state.depth and stops:
            raise stops.pop()
        return goal(self, state)

    monkeypatch.setattr(narrowing_search, "_goal", stopping_once)
    found = narrowing_search(module, module.parse("f(a)"), module.parse("f(b)"), fold="match")
    with pytest.raises(Stopped):
        next(found)
    assert [each.state for each in found] == [1]


@pytest.mark.parametrize("start", ["a-first", "a-last", "f(a) \\/ f(Y:E)", "f(Y:E)"])
def test_a_final_instance_of_a_state_that_has_a_step_is_noted(start):
    session = Session()
    session.run(
        "mod M is sorts E S . ops a b : -> E . ops a-first a-last g : -> S . op f : E -> S ."
        " rl a-first => f(a) [narrowing] . rl a-first => f(X:E) [narrowing nonexec] ."
        " rl a-last => f(X:E) [narrowing nonexec] . rl a-last => f(a) [narrowing] ."
        " rl f(b) => g [narrowing] . endm"
    )
    missed, other = session.run(f"fvu-narrow {start} =>! f(a) . fvu-narrow {start} =>! g .")
    assert not missed.solutions and missed.outcome.precision == "under"
    assert other.solutions and other.outcome.precision == "exact"


@pytest.mark.parametrize("test", ["X:S == a", "is-a(X:S)"])
def test_a_test_that_takes_a_variable_for_a_constant_settles_nothing(test):
    session = Session()
    session.run(
        "mod M is sorts S T . op a : -> S . op in : S -> T . op out : Bool -> T ."
        " op is-a : S -> Bool . eq is-a(a) = true . eq is-a(X:S) = false [owise] ."
        f" rl in(X:S) => out({test}) [narrowing] . endm"
    )
    for goal in ("true", "false"):
        (answer,) = session.run(f"vu-narrow in M : in(Y:S) =>1 out({goal}) .")
        assert (answer.json()["verdict"], answer.outcome.precision) == (None, "unknown")


@pytest.mark.parametrize(
    ("library", "problem", "precision"),
    [
        ("SET{Nat}", "| X:Nat, Y:Nat | =? 1", "unknown"),
        ("META-LEVEL", "upTerm(X:Nat) =? '0.Zero", "unknown"),
        ("LIST{Nat}", "size(X:Nat Y:Nat) =? 1", "exact"),
    ],
)
def test_a_built_in_that_reads_variables_settles_nothing(library, problem, precision):
    (answer,) = Session().run(f"mod M is pr {library} . endm variant unify {problem} .")
    assert (answer.solutions, answer.outcome.precision) == ((), precision)


def test_a_list_is_narrowed_where_that_ends():
    session = Session()
    session.run(
        "mod M is pr NAT-LIST . sort S . op <_|_> : NatList NatList -> S . vars K L : NatList ."
        " rl < K N:Nat | L > => < K | N:Nat L > [narrowing] . endm"
    )
    (answer,) = session.run("vu-narrow < 1 A:Nat | nil > =>* < nil | L 5 > .")
    assert [str(each.bindings["A"]) for each in answer.solutions] == ["5"]
    with pytest.raises(Unsupported, match="associativity alone"):
        session.run("vu-narrow < K 1 | nil > =>* < 1 K | nil > .")


@pytest.mark.parametrize(
    ("question", "precision"),
    [
        ("< C:Coin > =>! < cake >", "exact"),
        ("< C:Coin > =>! < cent >", "under"),
        ("< C:Coin > =>! S:State", "under"),
        ("toss(X:Side) =>! S:State", "exact"),
        ("toss(X:Throw) =>! S:State", "under"),
        ("row(L:Row) =>! S:State", "under"),
        ("row(X:Side) =>! row(L:Row, L:Row)", "exact"),
        ("row(X:Side, L:Row) =>! row(M:Row, M:Row)", "under"),
    ],
)
def test_a_final_instance_is_a_doubt_only_if_it_fits_the_pattern(question, precision):
    (answer,) = Session(timeout=20).run(f"""mod M is
      sorts Coin Bag Side Throw Row State . subsort Coin < Bag . subsorts Side < Throw Row .
      ops euro cent : -> Coin . op cake : -> Bag . op __ : Bag Bag -> Bag [assoc comm] .
      ops heads tails : -> Side . op edge : -> Throw . op _,_ : Row Row -> Row [assoc] .
      op <_> : Bag -> State . op toss : Throw -> State . op row : Row -> State . op end : -> State .
      eq cent cent = euro [variant] . eq cent cent B:Bag = euro B:Bag [variant] .
      rl < euro > => < cake > [narrowing] . rl toss(heads) => end [narrowing] .
      rl toss(tails) => end [narrowing] . rl row(heads) => end [narrowing] .
      rl row(heads, tails) => end [narrowing] .
      endm vu-narrow {question} .""")
    assert answer.outcome.precision == precision


@pytest.mark.parametrize(("members", "precision"), [("1, 2", "exact"), ("1, M:Nat", "unknown")])
def test_a_step_is_in_doubt_only_if_it_reads_a_variable_as_a_constant(members, precision):
    (answer,) = Session().run(f"""mod M is pr SET{{Nat}} . sort S . var N : Nat .
      op in : Set{{Nat}} Nat -> S . op out : Nat Nat -> S .
      rl in(A:Set{{Nat}}, s N) => out(| A:Set{{Nat}} |, N) [narrowing] .
      endm vu-narrow in(({members}), N) =>* out(2, 0) .""")
    assert answer.solutions and answer.outcome.precision == precision


@pytest.mark.parametrize(
    ("problem", "precision"), [("f(X:C) =? n", "exact"), ("g(X:C, a) =? a", "under")]
)
def test_only_the_equations_that_are_met_can_need_a_membership(problem, precision):
    (answer,) = Session().run(f"""fmod M is sorts A B C . subsort A < B . op a : -> B . mb a : A .
      ops m n : -> C . op f : C -> C . op g : C B -> B .
      eq f(m) = n [variant] . eq g(m, X:A) = a [variant] .
      endfm variant unify {problem} .""")
    assert answer.outcome.precision == precision
