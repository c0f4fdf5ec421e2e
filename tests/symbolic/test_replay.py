"""Witnesses are runs, and steps that cannot be those of the instances say so."""

import pytest

from rewrite import RewriteError
from rewrite.symbolic import Region, SymbolicSystem, reach
from rewrite.symbolic.paths import concretize
from support.symbolic import Model

STOCK = """ops stock left : IntExpr -> S [ctor] .  op less : IntExpr -> IntExpr .
  vars N M : IntExpr .  rl [sell] : stock(N) => left(less(N)) ."""


@pytest.mark.parametrize(
    ("equation", "start"),
    [
        ("eq less(N + 1) = N .", 'ii("n") + 1'),
        ("eq less(- N) = 4 .", '- ii("n")'),
        ("eq less(ii(T:String)) = 4 .", 'ii("n")'),
        ("eq less(V:IVar) = 4 .", 'ii("n")'),
        ("ceq less(M) = N if N + 1 := M .", 'ii("n") + 1'),
    ],
)
def test_no_step_uses_an_equation_on_how_a_value_is_written(equation, start):
    model = Model(f"{STOCK} {equation} eq less(N) = 0 [owise] .")
    search, solutions = model.search(f'(ii("n") < 0) || stock({start})', "left(N)", arrow="=>1")
    assert [str(search.witness(each).steps[-1].term) for each in solutions] == ["left(0)"]
    assert "no step uses this equation" in search.outcome.notes[0]


def test_the_terms_of_a_command_may_take_formulas_apart():
    model = Model(f"{STOCK} eq less(N + 1) = N . eq less(N) = 0 [owise] .")
    assert model.region('left(less(ii("n") + 1))', "left(4)") == "n = 4"
    assert str(model.reduce('smtCheck(less(ii("n") + 1) > 0)')) == "true"


@pytest.mark.parametrize(
    ("equation", "region", "notes"), [("N * 1 = N", "n = 3", 0), ("N * 1 = 3", "n = 3", 1)]
)
def test_only_a_law_may_rewrite_an_expression_in_a_step(equation, region, notes):
    model = Model(f"{STOCK} eq less(N) = N * 1 . eq {equation} .")
    assert model.region('stock(ii("n"))', "left(3)") == region
    assert len(model.search('stock(ii("n"))', "left(3)")[0].outcome.notes) == notes


def test_a_witness_that_is_no_run_is_withheld():
    model = Model("""ops c d : IntExpr -> S [ctor] .  var N : IntExpr .
      rl c(N) => d(N) .  crl [odd] : d(N) => c(N + 1) if smtCheck(N > 5) .""")
    system = model.system()
    (state,) = system.start(model.term("(#1:IntExpr < 3) || d(#1:IntExpr)"))
    (step,) = system.steps(state)
    assert system.precision == "unknown"
    assert concretize(system, state, [step]) is None
    assert "the rule odd does not rewrite d(" in system.notes[-1]


def test_a_step_with_a_wrong_guard_fails_the_replay():
    model = Model('op c : RExpr -> S [ctor] . crl c(X:RExpr) => c(1) if X:RExpr > rr("a") .')
    system = model.system()
    (state,) = system.start(model.term('c(rr("b"))'))
    (step,) = system.steps(state)
    assert concretize(system, state, [step])
    unguarded = step._replace(guard=(), target=step.target._replace(constraint=state.constraint))
    assert concretize(system, state, [unguarded], {"a": 1, "b": 0}) is None
    assert system.precision == "over"


VAULT = """sorts Who Call .  ops owner mallory : -> Who [ctor] .  op shut : -> S [ctor] .
  op pay : Who IntExpr -> Call [ctor] .  op ping : Bool -> Call [ctor] .
  op got : Call -> S [ctor] .  var C : Call .  var W : Who .  var V : IntExpr ."""


def test_a_free_variable_takes_each_value_of_a_finite_sort():
    model = Model(VAULT + " crl shut => got(C) if C =/= pay(owner, 0) [nonexec] .")
    search, solutions = model.search("shut", "got(C)")
    runs = {str(search.witness(each).steps[0].substitution[model.term("C")]) for each in solutions}
    assert {"ping(true)", "ping(false)", "pay(mallory, 0)", "pay(owner, 1)"} <= runs
    assert "pay(owner, 0)" not in runs
    assert search.system.precision == "exact"


@pytest.mark.parametrize(
    "more",
    [
        "op boss : Who -> Who [ctor] .",
        "subsort String < Who .",
        "sort Key . op guest : Key -> Who [ctor] .",
        "sort T . op t : -> T . mb t : Who .",
    ],
)
def test_a_rule_that_is_skipped_makes_the_steps_incomplete(more):
    more = more.replace("sort T .", "sort T . subsort Who < T .")
    system = Model(f"{VAULT} {more} rl [call] : shut => got(pay(W, V)) [nonexec] .").system()
    assert (system.precision, system.is_complete) == ("under", False)
    assert "the rule call cannot be applied" in system.notes[0]


def test_a_module_needs_no_smt_sorts():
    model = Model(
        """op c : Nat Bool -> S [ctor] .  var N : Nat .  vars A B : Bool .
           crl c(N, A) => c(N + 1, B) if N < 2 and A =/= B [nonexec] .""",
        "NAT",
    )
    system, goal = SymbolicSystem(model.module), model.term("c(2, A)")
    starts = system.start(model.term("c(0, true)"))
    found = reach(system, starts, lambda state: system.matches(state, goal))
    assert found.region == Region.everything()
    assert [str(each.term) for each in found.witness.steps[:2]] == ["c(1, false)", "c(2, true)"]


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("rl stock(N) => stock(N ^ 2) .", "N ^ 2 cannot be part of"),
        ("crl stock(N) => stock(0) if N ^ 2 > 4 .", "N ^ 2 cannot be part of"),
        ("eq less(M) = gcd(M, 6) .", "gcd(M, 6) cannot be part of"),
        ("op h : Nat -> S . rl stock(N) => h(N + 1) .", "h cannot take the symbolic value N + 1"),
    ],
)
def test_a_misplaced_unknown_is_reported_at_the_users_statement(statement, words):
    model = Model(f"{STOCK}\n\n{statement}\n rl left(N) => left(N ^ 2) .")
    with pytest.raises(RewriteError) as error:
        model.search('stock(ii("n"))', "left(N)", arrow="=>1")
    assert words in error.value.message
    assert statement in error.value.location.text


@pytest.mark.parametrize(
    "rule",
    [
        "crl stock(N) => left(1) if f(N) == red .",
        "crl stock(N) => left(1) if f(N) = red .",
        "crl stock(N) => left(1) if red := f(N) .",
        "crl stock(K) => left(1) if f(K + 1) == red .",
        "rl stock(N) => left(g(f(N))) .",
        'crl stock(N) => left(1) if char(N) == "a" .',
    ],
)
def test_a_function_on_constants_is_not_passed_over_on_a_symbolic_value(rule):
    model = Model(f"""{STOCK} sort C .  ops red green : -> C [ctor] .  var K : Int .
      op f : Int -> C .  ceq f(K) = red if K > 20 .  eq f(K) = green [owise] .
      eq less(N) = 0 .  op g : C -> Int .  eq g(red) = 1 .  eq g(X:[C]) = 0 [owise] .
      {rule}""")
    assert model.region("stock(97)", "left(1)") == "true"
    with pytest.raises(RewriteError, match=r"(f|char)\([NK]") as error:
        model.search('stock(ii("n"))', "left(1)")
    assert rule in error.value.location.text


@pytest.mark.parametrize(
    "equation", ['eq less(ii("n") + 1) = 4 .', 'ceq less(N) = 4 if left(ii("n")) := left(N - 1) .']
)
def test_a_witness_gives_its_value_to_a_parameter_in_the_pattern_of_an_equation(equation):
    model = Model(f"{STOCK} {equation} eq less(N) = 0 [owise] .")
    search, (solution,) = model.search("true || stock(3)", "left(4)")
    assert search.witness(solution).parameters == {"n": 2}
    assert search.outcome.precision == "exact"
