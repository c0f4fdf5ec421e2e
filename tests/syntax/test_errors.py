"""Each mistake is reported once, with its file, line, column, a caret and the cause."""

import pytest

from rewrite import RewriteError, Session, Unsupported
from support.transcripts import Transcript

HEADER = (
    "fmod M is protecting NAT . sorts S T . ops a b : -> S . var X : S .\n"
    "op f : S -> S . op _*_ : S S -> S .\n"
)
# In each text, § marks where the caret belongs.
MEMBERS = {
    "op g : S -> S§\nop h : S -> S .": "a period is missing before `op`",
    "sort U§\nop h : S -> S .": "a period is missing before `op`",
    "subsort S < T§\nsort U .": "a period is missing before `sort`",
    "protecting INT§\nsort U .": "a period is missing before `sort`",
    "eq f(a) = b§\neq f(b) = a .": "a period is missing before `eq`",
    "eq f(a) = b§": "a period is missing",
    "eq §a * a * a = b .": "S: a * (a * a)",
    "eq f(§a * a * b) = b .": "S: (a * a) * b",
    "eq f(a) = f(§f(1)) .": "f takes (S), but is given (NzNat)",
    "eq §f(a) = 1 .": "the two sides of `=` are in different kinds: S and NzNat",
    "eq f(a) = §X .": "the variable X is used before it has a value",
    "ceq f(X) = a if §Y:S == X .": "the variable Y is used before it has a value",
    "ceq f(X) = a if §X .": "a condition cannot be a term of sort S",
    "eq f(X) = a §if X == b .": "a statement with a condition starts with ceq",
    "ceq f(X) = a§ .": "ceq needs `if` and a condition",
    "eq f§(a = b .": "this parenthesis is never closed",
    "eq f(a)§) = b .": "this parenthesis closes nothing",
    "eq f(a) = §a*b .": "write a + b, not a+b",
    'eq f(a) = §"x .': "this string is not closed",
    "eq f(§-1) = a .": "the module has no sort for -1",
    "§rl a => b .": "an fmod cannot have rules",
    "class §C | size : Nat .": "start the module with `omod`",
    "var §X : T .": "the variable X already has the sort S",
    "subsort S < T . subsort T < §S .": "the subsorts form a cycle",
    "op §_+_+_ : S S -> S .": "has 3 underscores, but 2 arguments",
    "op g : S S§ .": "expected `->` or a name",
    "op §g : S -> S [comm] .": "with `comm`, g needs two arguments",
    "op §g : S -> S [ditto] .": "`ditto` needs an earlier declaration",
    "op §_*_ : S S -> S [comm] .": "disagree on `comm`",
    "op g : S S -> S [id: §0] .": "expected a term of kind [S]",
    "op g : S -> S [frozen (§2)] .": "expected a number from 0 to 1",
    "op g : S -> S [§frozen (0)] .": "frozen counts arguments from 1",
    "op _! : S -> S [§gather (e e)] .": "gather takes one of e, E and &",
    'op §g : S -> S [builtin "if"] .': "belongs to the standard library",
    "op §_*_ : S S -> S [id: a ditto] .": "`id:` cannot stand beside `ditto`",
    "protecting §LIST .": "LIST has parameters",
    "protecting §LIST{Nat, Nat} .": "LIST has 1 parameters, but is given 2",
    "protecting SORTABLE-LIST{§Nat} .": "needs a view from STRICT-TOTAL-ORDER, not TRIV",
    "§protecting TRIV .": "a module cannot import a theory",
    "protecting §M .": "M would import itself",
    "op g : §Nta -> S .": "did you mean Nat?",
    "eq f(§Y:Natt) = b .": "did you mean Nat?",
    "eq §ff(a) = b .": "did you mean f?",
    "protecting §LSIT{Nat} .": "did you mean LIST?",
    "protecting LIST{§Nta} .": "did you mean Nat?",
    "op g : S S -> S [§asoc] .": "did you mean assoc?",
    "eq f(X) = b [§owsie] .": "did you mean owise?",
    "§eqq f(a) = b .": "did you mean eq?",
    "op g : S \u2013> S§ .": "\u2013 is a typographic dash: type - instead",
    "op g : S \u2192 S§ .": "\u2192 is a typographic arrow: type -> instead",
    "eq f(a) = §\u201cx\u201d .": '\u201c is a typographic quotation mark: type " instead',
    "eq f(a) = §\u2019x .": "\u2019 is a typographic apostrophe",
}
MISTAKES = {f"{HEADER}{text}\nendfm": cause for text, cause in MEMBERS.items()} | {
    "fmod M is protecting LIST{§List{DEFAULT}} . endfm": "the view List{DEFAULT} has parameters",
    "fth T is sorts A B . subsort A < B . endfth\nview V from T to INT is"
    " sort A to §Int . sort B to Nat . endv": "Int is no subsort of Nat",
    "§fmod M is sort S .": "this fmod has no `endfm`",
    "§fmod M sort S . endfm": "`is` is missing",
    "red 1 + 1§\nred 2 .": "a period is missing before `red`",
    "red 1 + 1§": "a period is missing at the end of the command",
    "§***( never closed": "this comment is never closed",
    "view §V from TRIV to NAT is endv": "add `sort Elt to ... .`",
    "view V from TRIV to NAT is sort Elt to §Nta . endv": "did you mean Nat?",
    "view V from TRIV to NAT is sort §Elf to Nat . endv": "did you mean Elt?",
    "sth T is sort E . strat go @ E . endsth view §V from T to NAT is sort E to Nat . endv": (
        "NAT has no strategy go"
    ),
    "mod M is pr NAT . rl [idle] : 0 => 1 . endm srew 0 using §idle .": "`idle` is built in",
    "smod M is pr NAT . rl [go] : 0 => 1 . strat go @ Nat . endsm srew 0 using §go .": "rule go",
    "fmod M is sort S . op §f : S -> S [special (id-hook NumberOpSymbol (abs))] . endfm": (
        "needs the sorts of numbers"
    ),
    "fmod M is sort S . op a : -> S [special (§frob)] . endfm": "expected a hook",
    "fmod M is sort S . op §s : S -> S [special (id-hook SuccSymbol)] . endfm": "the hook zeroTerm",
    "fmod M{Y :: TRIV * (sort Elt to E)} is pr LIST{§Y} . endfm": "LIST and Y rename TRIV",
    "view V from TRIV * (sort Elt to E) to NAT is sort E to Nat . endv"
    " fmod M is pr LIST{§V} . endfm": "LIST and V rename TRIV",
    "fth T is sort E . op u : -> E . endfth view V from T to NAT is sort E to Nat . op u to 0 ."
    " endv\nfmod F{Y :: T * (op u to w)} is endfm fmod M is pr F{§V} . endfm": "F and V rename T",
    "view V from §NAT to NAT is endv": "NAT is no theory",
    "view §V from TOTAL-ORDER to BOOL is sort Elt to Bool . endv": "but TOTAL-ORDER needs it",
}
LEFT_OUT = {
    "fmod M is protecting §META-INTERPRETER . endfm": "meta-interpreters",
    "mod M is protecting §SOCKET . endm": "external objects",
    "srew 1 using §choice(1 : idle, 2 : fail) .": "third-party",
    "fmod §M is pr MACHINE-INT{32-BIT} + STRING . endfm": "two copies of one built-in type",
    "fmod §M is pr BOOL * (op true to tt) . endfm": "true : Bool and tt : Bool",
    "fmod M is op §f : Universal Bool -> Universal [right id: true poly (1 0)] . endfm": (
        "polymorphic"
    ),
    "§erew 1 .": "external objects",
    "(§tomod M is\n sort S .\nendtom)": "an extension of Full Maude",
    "fmod M is sort S . op a : -> S [special (id-hook LoopSymbol)] . endfm §red a .": "LoopSymbol",
    "fmod M is sort S . op §__ : S S -> S [assoc idem] . endfm": "`idem` beside `assoc`",
    "fmod M is pr NAT . sort One . subsort One < NzNat . op §s_ : Zero -> One [ditto] . endfm": (
        "overloading s_"
    ),
    "§set print graph on .": "`set print graph on`",
    "§trace exclude NAT .": "`trace exclude`",
    "show §processed view Nat .": "`show processed`",
}


def error_at_the_mark(marked):
    with pytest.raises(RewriteError) as raised:
        Session().run(marked.replace("§", ""), "file.maude")
    *above, before = marked[: marked.index("§")].split("\n")
    report = str(raised.value)
    assert report.startswith(f"file.maude:{len(above) + 1}:{len(before) + 1}: ")
    assert f"\n  {before}" in report and f"\n  {' ' * len(before)}^" in report
    return raised.value


@pytest.mark.parametrize(("text", "cause"), MISTAKES.items(), ids=MISTAKES.values())
def test_mistake(text, cause):
    assert cause in str(error_at_the_mark(text))
    assert Transcript().error(text.replace("§", "")).count("Error:") == 1


@pytest.mark.parametrize(("text", "feature"), LEFT_OUT.items(), ids=LEFT_OUT.values())
def test_a_left_out_feature_is_named_and_the_rest_runs(text, feature):
    error = error_at_the_mark(text)
    assert isinstance(error, Unsupported) and feature in error.message
    assert "result NzNat: 2" in Transcript().error(text.replace("§", "") + "\nred in NAT : 1 + 1 .")


def test_all_errors_of_a_stage_are_reported():
    printed = Transcript().error(f"{HEADER}eq f(c) = a .\neq f(a) = b .\neq f(d) = a .\nendfm")
    assert "`c` is not declared" in printed and "`d` is not declared" in printed


def test_a_module_with_an_error_stays_unusable_until_it_is_mended():
    transcript = Transcript()
    transcript.error(f"{HEADER}eq f(c) = a . endfm fmod USER is protecting M . endfm")
    for name in ("M", "USER"):
        printed = transcript.error(f"red in {name} : f(a) .")
        assert "has errors" in printed and "`c` is not declared" in printed
    assert "result S: b" in transcript.output(f"{HEADER}eq f(a) = b . endfm red in USER : f(a) .")


def test_a_close_name_is_a_better_hint_than_a_lack_of_blanks():
    text = "fmod M is protecting INT . op my-size : -> Int . endfm red my-siz ."
    assert "did you mean my-size?" in Transcript().error(text)


@pytest.mark.parametrize(
    ("formula", "repaired"),
    [
        ("[] ~busy", "[] ~ busy"),
        ("[] !busy", "[] ~ busy"),
        ("busy/\\busy", "busy /\\ busy"),
        ("<[1:2]> busy", "<[ 1 : 2 ]> busy"),
    ],
)
def test_the_hint_for_a_glued_formula_keeps_its_signs(formula, repaired):
    with pytest.raises(RewriteError) as caught:
        Session().run(f"""load synthesis
          mod M is including SYNTHESIS . op a : -> State . op busy : -> Prop . endm
          synthesize a satisfies {formula} .""")
    assert f"type: synthesize a satisfies {repaired} ." in caught.value.hint
    assert "the sort" not in caught.value.message
