"""Bad data, refusals, limits, and what is kept from call to call."""

import random
import re
import subprocess
import sys
from pathlib import Path

import pytest

from rewrite import Session
from rewrite.engine.module import Module
from rewrite.reflection.lowering import Lowering
from support.transcripts import Transcript

ROOT = Path(__file__).parents[2]
COUNT = """mod COUNT is protecting NAT . sort S . op c : Nat -> S . op loop : -> S .
  rl [up] : c(N:Nat) => c(s N:Nat) . eq loop = loop . endm"""
START = "'c['0.Zero]"


def literal(sorts="'S", subsorts="none", ops="none", eqs="none", imports="nil"):
    return f"(fmod 'M is {imports} sorts {sorts} . {subsorts} {ops} none {eqs} endfm)"


A = "op 'a : nil -> 'S [none] ."


@pytest.fixture(scope="module")
def shell():
    shell = Transcript()
    shell.output(COUNT + " select META-LEVEL .")
    return shell


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        ("metaReduce(['NAT], 'a.Nat)", "NAT has no constant a of sort Nat"),
        ("metaReduce(['NAT], '0.Natt)", "NAT has no sort Natt; did you mean Nat?"),
        ("metaReduce(['NAT], '3.Nat)", "the number is written 's_^3['0.Zero]"),
        ("metaReduce(['NAT], 'gdc['0.Nat, '0.Nat])", "no operator gdc on ([Nat], [Nat]); did you"),
        ("metaReduce(['NAT], 's_['true.Bool])", "no operator s_ on ([Bool])"),
        ("metaReduce(['NAT], 'zero)", "expected a constant such as 'a.Sort"),
        ("metaReduce(['NAT], T:Term)", "expected a term, but found T:Term"),
        ("metaReduce(['NATS], '0.Nat)", "there is no module NATS; did you mean NAT?"),
        ("metaReduce(M:Module, '0.Nat)", "expected a module"),
        ("upModule('NOWHERE, true)", "there is no module NOWHERE"),
        ("upView('Nowhere)", "there is no view Nowhere"),
        (f"metaRewrite(['COUNT], {START}, 0)", "at least 1"),
        (f"metaSearch(['COUNT], {START}, '0.Nat, nil, '*, 1, 0)", "are of different kinds"),
        (f"metaSearch(['COUNT], {START}, 'X:S, nil, '?, 1, 0)", "expected '* or '+ or '!"),
        (
            "metaMatch(['NAT], 'N:Nat, '0.Nat, 'M:Nat = 'N:Nat, 0)",
            "uses M:Nat before it has a value",
        ),
        (f"metaApply(['COUNT], {START}, 'up, 'N:NzNat <- '0.Nat, 0)", "0 is not of the sort of"),
        (f"metaSrewrite(['COUNT], {START}, 'go[[empty]], depthFirst, 0)", "has no strategy go"),
        ("metaUnify(['NAT], '#1:Nat =? 'N:Nat, '%, 0)", "#1:Nat is kept for new variables"),
        ("maximalSorts(['NAT], 'Nat)", "expected a kind"),
        ("metaCheck(['NAT], 'true.Bool)", "has no SMT sorts"),
        *[
            (f"getKinds({literal(**parts)})", reason)
            for parts, reason in [
                ({"subsorts": "subsort 'S < 'S ."}, "cycle"),
                ({"ops": "op 'f : 'T -> 'S [none] ."}, "the sort T is not declared"),
                ({"ops": "op 'f : 'S -> 'S [assoc] ."}, "needs two arguments"),
                ({"ops": "op 'f : 'S -> 'S [frozen(2)] ."}, "positions among the arguments of f"),
                ({"ops": "op 'f : 'S -> 'S [owise] ."}, "expected an attribute of an operator"),
                ({"ops": "op 'f : 'S 'S -> 'S [id('X:S)] ."}, "one identity element"),
                ({"ops": "op 'f : nil -> 'S [special(id-hook('builtin, 'if))] ."}, "belongs to"),
                ({"ops": A, "eqs": "ceq 'a.S = 'a.S if 'a.S => 'a.S [none] ."}, "only a rule"),
                ({"imports": "including 'TRIV ."}, "cannot import the theory TRIV"),
            ]
        ],
    ],
)
def test_bad_data_stay_unreduced_and_a_warning_says_why(shell, call, reason):
    name, output = call.partition("(")[0], shell.output(f"red {call} .")
    assert re.search(rf"^result \[.*\]: {name}\(", output, re.M)
    assert re.search(rf"Warning: {name} stays unreduced: .*{re.escape(reason)}", output)


def test_damaged_calls_never_crash(shell, seed, effort):
    rng = random.Random(seed)
    module = literal("'S ; 'T", "subsort 'T < 'S .", f"{A} op 'f : 'S 'S -> 'S [assoc id('a.S)] .")
    calls = [
        f"metaXmatch({module}, 'f['X:S, 'Y:T], 'f['a.S, 'Z:T], 'X:S : 'T, 0, 1, 0)",
        f"metaPrettyPrint({module}, 'f['X:S, 'a.S])",
        f"metaParse({module}, 'X:S, 'f '`( 'X '`, 'a '`), 'S)",
        f"metaXapply(['COUNT], {START}, 'up, 'N:Nat <- '0.Zero, 0, 1, 0)",
        f"metaSrewrite(['COUNT], {START}, matchrew 'X:S s.t. nil by 'X:S using all, depthFirst, 0)",
        f"metaUnify({module}, 'X:S =? 'Y:T, '#, 0)",
        f"maximalAritySet({module}, 'f, 'S 'T, 'S)",
    ]
    words = [
        "'",
        "'a",
        "'`[S`]",
        "'X:`[S`]",
        "'_",
        "'f^2",
        "'s_^0",
        "Q:Qid",
        "'1.0",
        "'_::`S",
        "'a.T",
    ]
    for _ in range(70 * effort):
        pieces = re.split(r"('(?:[\w.:#]|`.)+)", rng.choice(calls))
        pieces[rng.randrange(1, len(pieces), 2)] = rng.choice(words + pieces[1::2])
        output, _ = shell.run(f"red {''.join(pieces)} .")
        assert "internal error" not in output, output


def test_every_function_is_either_computed_or_refused_by_name(shell):
    module = shell.interpreter.workspace.module("META-LEVEL")
    for op in module.signature.operators:
        if re.match("(meta|up|down|get)[A-Z]", op.name):
            assert not module.reducer.is_constructor(op), op
    call = f"metaNarrow(['COUNT], {START}, 'X:S, '*, 1, 0)"
    assert "the descent function metaNarrow is not supported" in shell.error(f"red {call} .")


def test_solutions_0_to_n_cost_one_search_and_one_compilation(monkeypatch):
    counts = {"rewrites": 0, "module": 0}
    for of_class, name in ((Module, "rewrites"), (Lowering, "module")):
        original = getattr(of_class, name)

        def counted(*args, name=name, original=original):
            counts[name] += 1
            return original(*args)

        monkeypatch.setattr(of_class, name, counted)
    session = Session()
    session.run(COUNT)
    for number in [*range(30), 7]:
        call = f"metaSearch(upModule('COUNT, false), {START}, 'c['N:Nat], nil, '+, 99, {number})"
        session.run(f"red in META-LEVEL : {call} .")
    assert counts == {"rewrites": 30, "module": 1}
    (answer,) = session.run(f"red getTerm({call}) .")
    assert str(answer.term) == "'c['s_^8['0.Zero]]"


@pytest.mark.parametrize(
    "call",
    [
        f"metaSearch(['COUNT], {START}, 'X:S, nil, '!, unbounded, 0)",
        f"metaRewrite(['COUNT], {START}, unbounded)",
        f"metaSrewrite(['COUNT], {START}, all !, breadthFirst, 0)",
    ],
)
def test_work_that_was_cut_off_is_no_failure_and_no_result(call):
    shell = Transcript(max_states=20)
    shell.output(COUNT)
    for _ in range(2):
        assert "stopped at the limit on states" in shell.error(f"red in META-LEVEL : {call} .")


def test_a_new_definition_is_seen_through_remembered_results():
    session = Session()
    session.run("fmod A is sort Old . endfm")
    session.run(
        "fmod B is pr META-LEVEL . op m : -> Module [memo] . eq m = upModule('A, false) . endfm"
    )
    question = "red in B : getSorts(m) ; getKinds(['A]) ."
    assert str(session.run(question)[0].term) == "'Old ; '`[Bool`] ; '`[Old`]"
    session.run("fmod A is sort New . endfm")
    assert str(session.run(question)[0].term) == "'New ; '`[Bool`] ; '`[New`]"


def test_the_meta_level_can_be_renamed_and_can_run_itself(shell):
    renamed = """fmod RENAMED is protecting META-LEVEL * (sort Term to Code, op _[_] to _on_,
      op {_,_} : Term Type -> ResultPair to pair, op metaReduce to run) . endfm
      red run(['NAT], 'sd on ('0.Zero, upTerm(2))) . select META-LEVEL ."""
    assert "pair('s_^2 on '0.Zero, 'NzNat)" in shell.output(renamed)
    inner = "'metaReduce[upTerm(['NAT]), upTerm('_*_[upTerm(6), upTerm(7)])]"
    twice = f"downTerm(getTerm(metaReduce(upModule('META-LEVEL, true), {inner})), noParse(0))"
    assert "{'s_^42['0.Zero], 'NzNat}" in shell.output(f"red {twice} .")


def test_showing_the_library_warns_but_running_it_does_not(shell):
    assert "are not Maude's" in shell.output("red upEqs('COUNT, true) .")
    assert "Warning" not in shell.output("red metaReduce(upModule('COUNT, true), '0.Nat) .")


@pytest.mark.parametrize(
    ("call", "warns"),
    [
        ("metaUnify(['NAT], 's_['N:Nat] =? 's_['M:Nat], '#, 0)", False),
        ("metaUnify(['NAT], '_+_['N:Nat, 'M:Nat] =? '_+_['I:Nat, 'J:Nat], '#, 0)", True),
        ("metaVariantUnify(['NAT], 'N:Nat =? 'M:Nat, empty, '#, 0)", True),
        ("metaNarrowingSearch(['NAT], 'N:Nat, 'M:Nat, '*, 1, 'none, 0)", True),
        ("upSubsortDecls('INT, false)", True),
        ("getKinds(['META-LEVEL])", True),
        ("getKinds(['INT])", False),
    ],
)
def test_an_answer_that_may_not_be_maudes_warns(shell, call, warns):
    assert ("Maude" in shell.output(f"red {call} .")) == warns


def test_deep_terms_go_up_and_down():
    program = """fmod DEEP is pr META-LEVEL . sort S . op z : -> S . op n : S -> S .
      op t : Nat -> S . eq t(0) = z . eq t(s N:Nat) = n(t(N:Nat)) . endfm
      red downTerm(getTerm(metaReduce(['DEEP], upTerm(t(8000)))), z) == t(8000) ."""
    assert str(Session().run(program)[0].term) == "true"


def test_smt_results_mean_what_the_commands_say():
    session = Session()
    session.run("""load smt-check
      mod HALVE is pr INTEGER . sort S . op f : Integer -> S . vars I J : Integer .
        crl f(I) => f(J) if I === J + J and J > 0 = true [nonexec] . endm
      mod ASK is pr META-SMT-SEARCH + HALVE . vars I J K : Integer . endm""")

    def value(term):
        return session.run(f"red in ASK : {term} .")[0].term

    def is_possible(constraint, number):
        fixed = f"'_and_[{constraint}, '_===_['K:Integer, '{number}.Integer]]"
        return value(f"metaCheck(['HALVE], {fixed})").op.name == "true"

    goal = (
        "['HALVE], 'f['K:Integer], 'f['J:Integer], '_>_['J:Integer, '2.Integer] = 'true.Boolean, '+"
    )
    for call in (f"metaSmtSearch({goal}, 7, 1, ?)", f"metaSmtSearch({goal}, 1, ?, 'QF_LIA)"):
        constraint = value(call.replace("?", "0")).args[2]
        assert [n for n in range(10) if is_possible(constraint, n)] == [6, 8]
        assert value(call.replace("?", "1")).op.name == "failure"
    # A pattern of the condition may use a name that an earlier result has made up.
    tested = "'f['#1-X:Integer] := 'X:S /\\ '_>_['#1-X:Integer, '2.Integer] = 'true.Boolean"
    found = value(f"metaSmtSearch(['HALVE], 'f['K:Integer], 'X:S, {tested}, '+, 7, 1, 0)")
    assert [n for n in range(10) if is_possible(found.args[2], n)] == [6, 8]
    for formula in ("I > 3 and I < 5", "I > 3 and I < 4"):
        formula = re.sub(r"\d", r"(\g<0>).Integer", formula)
        is_sat = session.run(f"check in ASK : {formula} .")[0].conclusion.endswith(" sat")
        assert value(f"metaCheck(['HALVE], upTerm({formula}))").op.name == str(is_sat).lower()


def test_the_example_interprets_by_priority():
    answers = Session().load(ROOT / "examples" / "meta-interpreter.maude")
    assert str(answers[0].term.args[1]) == "'pair 'pair 'pair"
    assert str(answers[1].term) == "two five"
    assert not any(each.warnings for each in answers)


def test_nothing_is_imported_until_it_is_used():
    code = "import sys, rewrite; rewrite.Session().run('red in QID : 1 + 1 .'); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "rewrite.engine" in modules and "reflection" not in modules


def test_applying_a_rule_leaves_a_lazy_argument_alone():
    shell = Transcript()
    shell.output(
        "mod LAZY is sorts E S . ops a b : -> E . op c : E S -> S [strat (1 0)] . ops t u : -> S ."
        " eq t = u . rl [r] : a => b . endm"
    )
    call = "metaXapply(['LAZY], 'c['a.E, 't.S], 'r, none, 0, unbounded, 0)"
    assert "'c['b.E, 't.S]" in shell.output(f"red in META-LEVEL : getTerm({call}) .")
