"""Tiny random theories that mix lazy operators, stuck calls and repeated variables.

Each has a start `begin(X)` and a goal `yes`. No function is recursive, and no result depends on the
order of a multiset, so `search` from each value tells what a symbolic search has to find.
"""

import re

from support.unusual_theories import expanded, some

MODULE = """mod M is
  protecting SMT-EXPR + EXT-BOOL .
  sorts State Small Box Boxes Cell Cells .  subsorts Small < Box < Boxes .  subsort Cell < Cells .
  op begin : IntExpr -> State [ctor] .  op yes : -> State [ctor] .
  op a : -> Small [ctor] .  op b : -> Box [ctor] .  op nil : -> Cells [ctor] .
  vars X Y : IntExpr .  vars N K : Nat .  vars U V : Box .  vars B C : Bool .  var W : Boxes .
  vars D E : Cell .  var L : Cells .
  %s
endm"""
# An operator is declared only if a term uses it. Its equations use only those after it.
_OPERATORS = {
    "one": ["op one : Box -> State [ctor <unary>] ."],
    "two": ["op two : Box Box -> State [ctor <binary>] ."],
    "num": ["op num : IntExpr IntExpr -> State [ctor <binary>] ."],
    "row": ["op row : Cells -> State [ctor <unary>] ."],
    "later": ["op later : State -> State [ctor strat (0)] .  rl later(yes) => yes ."],
    "judge": [
        "op judge : IntExpr -> Box .  ceq judge(X) = a if <plain> .  eq judge(X) = b [owise] .",
    ],
    "fits": [
        "op fits : Box -> Bool [<unary>] .  eq fits(<shape>) = true .",
        "eq fits(Z:[Box]) = false [owise] .",
    ],
    "kin": ["op kin : Box Box -> Bool [<binary>] .  eq kin(Z:[Box], Z:[Box]) = true ."],
    "twins": [
        "op twins : Box Box -> Bool [<binary>] .  eq twins(U, U) = true .",
        "eq twins(U, V) = false [owise] .",
    ],
    "alike": [
        "op alike : Bool Bool -> Bool [<binary>] .  eq alike(B, B) = true .",
        "eq alike(B, C) = false [owise] .",
    ],
    "equal": [
        "op equal : IntExpr IntExpr -> Bool [<binary>] .  eq equal(<twice>) = true .",
        "eq equal(X, Y) = false [owise] .",
    ],
    "same": [
        "op same : Cells Cells -> Bool [<binary>] .  eq same(L, L) = true ."
        " eq same(L, L':Cells) = false [owise] .",
    ],
    "has": [
        "op has : Box Boxes -> Bool .  eq has(U, U) = true .  eq has(U, U & W) = true .",
        "eq has(U, W) = false [owise] .",
    ],
    "pick": [
        "op pick : Bool Box Box -> Box [strat (1 0)] .  eq pick(true, U, V) = U .",
        "eq pick(false, U, V) = V .",
    ],
    "open": [
        "op open : Box -> Box [<unary>] .",
        "eq open(wrap(U)) = U .",
        "eq open(box(X)) = part(X) .",
        "ceq open(flag(B)) = a if B .",
        "eq open(U) = b [owise] .",
    ],
    "value": [
        "op value : Cell -> IntExpr [<unary>] .",
        "eq value(cell(<pattern>)) = 1 .",
        "eq value(cell(X)) = X .",
        "eq value(D) = 0 [owise] .",
    ],
    "part": [
        "op part : IntExpr <arrow> Box [<unary>] .",
        "eq part(<pattern>) = a .",
        "ceq part(X) = b if <simple> .",
        "eq part(X) = b [owise] .",
    ],
    "over": [
        "op over : Nat -> Small .  op over : IntExpr -> Box .  eq over(<pattern>) = a .",
        "eq over(X) = b [owise] .",
    ],
    "make": [
        "op make : IntExpr <arrow> Cell [<unary>] .  eq make(<pattern>) = cell(1) .",
        "ceq make(X) = cell(X + 1) if <simple> .",
    ],
    "lower": [
        "op lower : Nat -> Nat .  op lower : IntExpr <arrow> IntExpr .",
        "eq lower(<pattern>) = 1 .",
        "eq lower(X) = X [owise] .",
    ],
    "is": [
        "op is : IntExpr <arrow> Bool [<unary>] .  eq is(<pattern>) = true .",
        "ceq is(X) = X == 2 if <simple> .",
        "eq is(X) = false [owise] .",
    ],
    "nat": [
        "op nat : IntExpr <arrow> Nat [<unary>] .  eq nat(<pattern>) = 1 .",
        "ceq nat(X) = 2 if <simple> .",
        "eq nat(X) = 0 [owise] .",
    ],
    "int": [
        "op int : IntExpr <arrow> IntExpr [<unary>] .  eq int(<pattern>) = 2 .",
        "ceq int(X) = X + 1 if <simple> .",
        "eq int(X) = X [owise] .",
    ],
    "&": ["op _&_ : Boxes Boxes -> Boxes [ctor assoc comm] .", "eq U & U = U ."],
    ";": ["op _;_ : Cells Cells -> Cells [ctor assoc <axioms>] ."],
    "wrap": ["op wrap : Box -> Box [ctor <unary>] ."],
    "flag": ["op flag : Bool -> Box [ctor <unary>] ."],
    "ask": ["op ask : BoolExpr -> Box [ctor <unary>] ."],
    "tag": ["op tag : Nat -> Box [ctor <unary>] ."],
    "box": ["op box : IntExpr -> Box [ctor <unary>] ."],
    "cell": ["op cell : IntExpr -> Cell [ctor <unary>] ."],
}
_GRAMMAR = {
    "unary": [*['metadata ""'] * 4, "strat (0)", "strat (0)", "strat (0 1 0)"],
    "binary": [*['metadata ""'] * 5, "comm", "strat (0)", "strat (1 0)", "strat (1 0 2 0)"],
    "arrow": ["->", "->", "->", "~>"],
    "axioms": ["", "comm", "id: nil", "comm id: nil"],
    "twice": ["X, X", "N, N", "X, X", "s N, N", "N, s N", "<pattern>, Y"],
    "pattern": ["0", "1", "2", "N", "s N", "s s N"],
    "simple": ["X > 1", "X == 1", "X =/= 2", "X :: Nat", "X < 1", "X : NzNat", "X = 2"],
    "plain": ["is(<small>)", "(is(<small>) <connective> <plain>)", "(<small> > 1)", "nat(X) > 1"],
    "connective": ["and", "or", "xor", "and-then", "or-else"],
    "small": ["X", "X", "X", "X", "1", "2", "(X + 1)", "(1 + 1)"],
    "int": [
        *["<small>"] * 9,
        *[
            "int(<int>)",
            "nat(<int>)",
            "value(<cell>)",
            "(<int> + <small>)",
            "lower(<int>)",
            "(s nat(<small>))",
        ],
        "(if <test> then <int> else <int> fi)",
    ],
    "truth": ["is(<small>)", "is(<int>)", "(X == <small>)", "true", "false", "<test>", "<test>"],
    "box": [
        *["part(<small>)", "part(<int>)", "part(<int>)", "a", "b", "over(<int>)", "box(<int>)"],
        *["wrap(<box>)", "flag(<truth>)", "tag(nat(<int>))", "open(<box>)", "ask(<truth>)"],
        "judge(<small>)",
        *["pick(<truth>, <box>, <box>)", "(if <truth> then <box> else <box> fi)"],
    ],
    "cell": ["cell(<small>)", "cell(<int>)", "make(<int>)"],
    "cells": ["<cell>", "(<cell> ; <cell>)"],
    "test": [
        *["is(<small>)", "(<int> == <int>)", "(<int> > 1)", "(<int> :: Nat)", "(<box> :: <sort>)"],
        *["(<box> == <box>)", "(<box> =/= <box>)", "(<cells> == <cells>)", "(<truth> == <truth>)"],
        *["(<truth> <connective> <truth>)"] * 4,
        *["kin(<box>, <box>)", "(fits(<box>) == true)", "(fits(<box>) =/= true)"],
        *["(not <truth>)", "twins(<box>, <box>)", "alike(<truth>, <truth>)", "equal(<int>, <int>)"],
        *["same(<cells>, <cells>)", "has(<box>, <box> & <box>)", "((<box> & <box>) :: Box)"],
    ],
    "sort": ["Small", "Box"],
    "shape": [
        "U",
        "a",
        "b",
        "box(<pattern>)",
        "wrap(<shape>)",
        "flag(true)",
        "tag(1)",
        "U:Small",
        "ask(true)",
        "Z:[Box]",
    ],
    "condition": [
        *["<test>"] * 4,
        *["<test> = false", "<box> = <box>", "<box> : <sort>", "<shape> := <box>"],
        *["<pattern> := <int>", "U := <box> /\\ U := <box>", "U & U := <box> & <box>"],
        *["D ; D := <cell> ; <cell>", "B := <truth> /\\ B := <truth>", "<truth> = <truth>"],
    ],
    "rules": [
        *["crl begin(X) => yes if <condition> ."] * 5,
        "crl begin(X) => <state>(num(N, <int>)) if s N := X .  rl num(<twice>) => yes .",
        *["rl begin(X) => <state>(one(<box>)) .  rl one(<shape>) => yes ."] * 2,
        "crl begin(X) => yes if judge(X) == b .",
        "crl begin(X) => yes if fits(<box>) == true .",
        "crl begin(X) => yes if one(<box>) => yes .  rl one(<shape>) => yes .",
        "rl begin(X) => <state>(one(<box>)) .  crl one(U) => yes if <look> .",
        "rl begin(X) => <state>(two(<box>, <box>)) .  rl two(U, U) => yes .",
        "rl begin(X) => <state>(two(<box>, <box>)) .  crl two(U, V) => yes if <compare> .",
        "rl begin(X) => <state>(num(<int>, <int>)) .  rl num(<twice>) => yes .",
        "rl begin(X) => <state>(num(<int>, <int>)) .  crl num(X, Y) => yes if <condition> .",
        "rl begin(X) => <state>(row(<cell> ; <cell>)) .  rl row(<cellshape>) => yes .",
    ],
    "state": ["", "", "later"],
    "look": ["U == a", "open(U) == a", "U :: Small", "U =/= part(2)", "<shape> := U"],
    "compare": ["U == V", "U = V", "twins(U, V)", "U := V", "open(U) =/= open(V)"],
    "cellshape": ["D ; D", "L ; L", "cell(X) ; cell(X)", "cell(<pattern>) ; L"],
}
_RECURSIVE = ["int", "truth", "box", "cell", "test", "plain", "shape"]
# Two random terms are seldom equal. So these rules get one term twice, once with a number for X.
_PAIRS = {
    "<box>": [
        *["crl begin(X) => yes if %s == %s .", "crl begin(X) => yes if twins(%s, %s) ."],
        *["crl begin(X) => yes if has(%s, b & %s) .", "crl begin(X) => yes if %s & %s : Box ."],
        "crl begin(X) => yes if kin(%s, %s) .",
        "crl begin(X) => yes if two(%s, %s) => yes .  rl two(U, U) => yes .",
        "crl begin(X) => yes if U := %s /\\ V := %s /\\ <compare> .",
        "rl begin(X) => <state>(two(%s, %s)) .  rl two(U, U) => yes .",
        "rl begin(X) => <state>(two(%s, %s)) .  crl two(U, V) => yes if <compare> .",
    ],
    "<test>": ["crl begin(X) => yes if %s = %s .", "crl begin(X) => yes if alike(%s, %s) ."],
    "<int>": [
        *["crl begin(X) => yes if %s == %s .", "crl begin(X) => yes if equal(%s, %s) ."],
        "rl begin(X) => <state>(num(%s, %s)) .  rl num(<twice>) => yes .",
    ],
    "<cells>": ["crl begin(X) => yes if same(%s, %s) ."],
}


def lazy_theory(random):
    # With few alternatives in one theory, each is likely to meet the others.
    grammar = {name: some(random, each, 0.4) or each for name, each in _GRAMMAR.items()}
    grammar |= {name: [_GRAMMAR[name][0], *grammar[name]] for name in _RECURSIVE}
    rules = "<rules>"
    if random.random() < 0.4:
        sort = random.choice(["<box>", *_PAIRS])
        term = expanded(random, sort, grammar, random.randint(1, 3))
        rules = random.choice(_PAIRS[sort]) % (term, term.replace("X", random.choice("12")))
    statements = [expanded(random, rules, grammar, random.randint(3, 5))]
    for name, (declaration, *equations) in _OPERATORS.items():
        if re.search(rf"\b{name}\(| {name} (?!:)", " ".join(statements)):
            own = " ".join([declaration, *some(random, equations, 0.5)])
            statements.append(expanded(random, own, grammar))
    return MODULE % "\n  ".join(statements)
