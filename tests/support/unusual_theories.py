"""Small random theories with features that a reader of their text could overlook.

They need not be confluent, complete or sort-decreasing. Each has finitely many states.
"""

import re


def expanded(random, text, grammar, depth=3):
    """Each `<name>` becomes one of its alternatives. The first has no `<name>` that recurs."""

    def alternative(found):
        choices = grammar[found[1]]
        return expanded(
            random, random.choice(choices[: None if depth > 0 else 1]), grammar, depth - 1
        )

    return re.sub(r"<([a-z]+)>", alternative, text)


def some(random, choices, chance):
    return [each for each in choices if random.random() < chance]


def _numbers(random, library, parts):
    """A symbolic step refuses `idem`, and a rule that rewrites a number."""
    is_refused = re.search(r"idem|rl \d|id: job", " ".join(parts))
    return random.choice([library, library if is_refused else "SMT-EXPR"])


_SYMMETRIC = """mod M is
  including EXT-BOOL + %(imports)s .
  sorts Name Item Some Bag Top State .  subsorts Item < Some < Bag < Top .
  ops ann bob cy dan : -> Name [ctor] .
  op nil : -> Bag [ctor] .  op __ : Bag Bag -> Bag [ctor assoc comm id: nil] .
  op __ : Some Bag -> Some [ctor ditto] .
  op p : Id -> Item [ctor] .  op has : Id Nat -> Item [ctor] .  op box : Bag -> Item [ctor] .
  op loose : Id -> Bag [ctor] .  op two : Item Item -> Item [ctor comm] .  op odd : Id -> [Bag] .
  op at : Id Id Id -> State [ctor] .  op got : Id Id Id Nat Bag -> State [ctor] .
  op f : Bag -> Nat .  op h : Bag -> Bag .  op ok : Bag -> Bool .  op get : Id Id Bag -> Nat .
  op w : Id -> Nat .  op good : Nat -> Bool .  op _#_ : Bag Bag -> Bag [%(axioms)s] .
  vars I J K : Id .  vars N M : Nat .  vars B C : Bag .  vars X Y : Some .  vars E F : Item .
  rl at(I, J, K) => at(J, I, K) .  rl at(I, J, K) => at(J, K, I) .
  %(statements)s
endm"""
_AXIOMS = [
    *["assoc comm", "assoc comm id: nil", "assoc id: nil"] * 4,
    *["id: nil", "comm", "comm idem", "assoc comm strat (0)", "assoc left id: nil", "strat (1 0)"],
]
_FEATURES = [
    "mb p(I) p(J) : Item .",
    "mb nil : Some .",
    "mb w(I) : NzNat .",
    "eq 3 = 0 .",
    "eq s s s s N = N .",
    "eq w(I) + w(J) = 1 .",
    "eq good(N) and good(M) = good(N) .",
    "eq has(I, 0) B = B .",
    "eq box(B) # C = C .",
    "rl 2 => 1 .",
    "op hide : [Bag] -> Item [ctor] .  rl p(I) => hide(odd(I)) .",
    "sort Mix .  subsort Mix < Some .  op __ : Item Item -> Mix [ctor ditto] .",
    "op __ : Top Top -> Bag [ctor ditto] .  op top : Id -> Top [ctor] .  eq loose(I) = top(I) .",
    "sort On .  subsort On < Item .  op has : Id NzNat -> On [ctor ditto] .",
    "sorts Off Up Down .  subsorts Off Up Down < Item .  op has : Id Zero -> Off [ctor ditto] ."
    " op two : Off Item -> Up [ctor ditto] .  op two : Item Off -> Down [ctor ditto] ."
    " rl has(I, 1) has(J, 0) => two(has(I, 1), has(J, 0)) .  rl E:Up => nil .",
    *["eq E E = E .", "eq X X = X .", "eq E # E = E .", "eq w(I) = 1 .", "eq good(1) = true ."] * 2,
    "eq has(I, N) has(I, M) = has(I, N + M) .",
    "eq box(nil) = nil .",
    "eq box(p(I) B) = p(I) .",
    "rl has(I, 2) => p(I) .",
    "rl p(I) p(J) B => loose(I) B .",
    "subsort Id < Item .  rl p(I) => I .",
    "crl loose(I) => E if p(I) has(I, 1) => E B /\\ not E :: Some .",
    "sort Few .  subsort Few < Id .  op one : -> Few [ctor] .  eq w(I:Few) = 2 .",
]
_TERMS = {
    "id": ["I", "J", "K"],
    "n": ["1", "0", "1", "2", "2", "w(<id>)", "(if <test> then <n> else <n> fi)"],
    "test": ["<id> == <id>", "good(<n>)", "(good(<n>) and-then <id> =/= <id>)", "<n> > 1"],
    "item": [
        *["p(<id>)", "has(<id>, <n>)"] * 4,
        *["loose(<id>)", "odd(<id>)", "box(<item> <item>)", "two(p(<id>), has(<id>, <n>))"],
    ],
    "bag": [
        "has(I, <n>) has(J, <n>) has(K, <n>)",
        "has(I, <n>) has(J, <n>) <item> <item>",
        "<item> <item> <item> <item>",
        "p(I) p(J) p(K) <item> <item>",
        "p(I) p(I) p(J) p(J) loose(I) loose(I) loose(K) <item>",
        "box(has(I, 1) has(J, 2)) box(has(I, 2) has(J, 1)) <item>",
        "(<item> # <item>) <item> <item>",
    ],
    "element": ["E", "E", "p(I)", "has(I, N)", "has(I, N)", "has(I, 1)", "(E # C)", "box(C)"],
    "rest": ["B", "B", "B", "B", "B:[Bag]", "B:Top"],
    "part": ["B", "X", "E"],
    "other": ["C", "Y"],
    "join": ["+", "+", "*", "-"],
    "stop": ["(nil)", "(E)", "(p(I) B)", "(has(I, 2) B)", "(has(I, 1))", "(E F)", "(X)"],
}
_FUNCTIONS = {
    "f(<bag>), nil": [
        "eq f(<element> B) = 1 <join> f(B) .",
        "eq f(has(I, N) B) = N <join> f(B) .",
        "eq f(has(I, N) B) = if <check> then N + f(B) else f(B) fi .",
        "ceq f(has(I, N) B) = max(w(I), f(B)) if <check> .",
        "eq f(<element> B:[Bag]) = s f(B:[Bag]) .",
        "ceq f(B C) = f(B) <join> f(C) if B =/= nil /\\ C =/= nil .",
        "eq f(X Y) = f(X) + f(Y) .",
        "eq f(E Y) = f(E) + f(Y) .",
        "eq f(has(I, N) <rest>) = N .",
        "eq f<stop> = 2 .",
        "eq f(B) = 0 [owise] .",
    ],
    "0, h(<bag>)": [
        "eq h(has(I, N) B) = p(I) h(B) .",
        "eq h(E B) = box(E) # h(B) .",
        "eq h(has(I, N) B) = if <check> then p(I) h(B) else h(B) fi .",
        "ceq h(B C) = h(B) h(C) if B =/= nil /\\ C =/= nil .",
        "eq h(X Y) = h(X) h(Y) .",
        "eq h(<element> B) = B .",
        "ceq h(B) = C if has(I, 1) C := B .",
        "eq h<stop> = nil .",
        "eq h(B) = box(B) [owise] .",
    ],
    "if ok(<bag>) then 1 else 0 fi, nil": [
        "eq ok(has(I, N) B) = good(N) and ok(B) .",
        "eq ok(has(I, N) B) = <check> or ok(B) .",
        "eq ok(has(I, N) B) = good(N) and-then ok(B) .",
        "ceq ok(has(I, N) has(J, M) B) = true if N > M .",
        "eq ok<stop> = false .",
        "eq ok(B) = true [owise] .",
    ],
    "get(I, J, <bag>), nil": [
        "eq get(I, J, has(I, N) <rest>) = N .",
        "ceq get(I, J, has(I, N) has(J, M) B) = N if N =/= M .",
        "eq get(I, J, box(has(I, N) has(J, M)) B) = N .",
        "eq get(I, J, two(p(I), has(J, N)) B) = N .",
        "eq get(I, J, has(K, N) B) = if K == I then N + get(I, J, B) else get(I, J, B) fi .",
        "eq get(I, J, p(I) B) = get(J, I, B) .",
        "eq get(I, J, B) = 0 [owise] .",
    ],
    "0, <bag>": [],
    "f(<bag>), h(<bag>)": [
        "eq f(box(has(I, N) B) C) = N + f(C) .",
        "eq f(box(B) C) = f(B) + f(C) .",
        "eq h(box(E B) C) = E h(C) .",
        "eq h(box(E B)) = E # h(box(B)) .",
        "ceq h(E B) = h(B) if has(I, N) := E /\\ N == 1 .",
        "eq h(two(E, F) B) = E h(B) .",
        "eq h(E E B) = h(B) .",
        "eq h((E # F) B) = h(E B) .",
        "eq h(B) = B [owise] .  eq f(B) = 0 [owise] .",
    ],
    "get(I, J, box(<fields>) box(<fields>)), h(box(<fields>))": [
        "eq get(I, J, box(p(I) has(K, N) B) C) = N .",
        "eq get(I, J, box(p(I) has(J, N)) C) = N .",
        "eq h(box(p(I) B)) = loose(I) .",
        "eq h(box(has(I, N) B) C) = box(has(I, s N) B) h(C) .",
        "eq get(I, J, B) = 0 [owise] .",
    ],
    "insert(<id>, <n>, (I |-> <n>, <id> |-> <n>, <id> |-> <n>))[<id>], nil": [],
    "| <set> |, nil": [],
    "| (<set>) \\ (I, more(J)) |, nil": ["eq more(I) = I ."],
}
_TERMS |= {
    "fields": ["p(<id>) has(<id>, <n>)", "p(<id>) has(<id>, <n>) <item>"],
    "check": ["N == 1", "N =/= 2", "good(N)", "N > 1"],
    "set": ["I, J, K", "I, J, K, more(I)", "I, J, (if <test> then K else empty fi), K"],
}


def symmetric_theory(random):
    """A module in which three names are exchanged and then looked at, a start, and a goal."""
    result, equations = random.choice(list(_FUNCTIONS.items()))
    statements = random.sample(equations, min(len(equations), random.randint(1, 3)))
    statements += [*some(random, equations[-1:], 0.5), *some(random, _FEATURES, 0.03)]
    statements.append(f"rl at(I, J, K) => got(I, J, K, {result}) .")
    sort, names = random.choice([("Name", "ann, bob, cy"), ("Nat", "4, 5, 6")])
    axioms = random.choice(_AXIOMS)
    imports = _numbers(random, "INT + STRING", [axioms, *statements])
    if "|->" in result:
        sort, names = "Nat", "4, 5, 6"
        imports += " + MAP{Nat, Nat}"
    elif "|" in result:
        sort, names = random.choice([("Nat", "4, 5, 6"), ("String", '"a", "b", "c"')])
        imports += f" + SET{{{sort}}}"
        statements.append(f"op more : Id -> Set{{{sort}}} .")
    parts = {"imports": imports, "axioms": axioms, "statements": "\n  ".join(statements)}
    module = expanded(random, _SYMMETRIC % parts, _TERMS).replace("Id", sort)
    test = random.choice(["N == <n>", "N > 1", "<item> C := B", "B : Some", "N == f(<item>)"])
    return module, f"at({names})", expanded(random, f"got(I, J, K, N, B) such that {test}", _TERMS)


_COSTLY = """mod M is
  including %(numbers)s + EXT-BOOL .
  sorts Key Part State .  ops a b : -> Key [ctor] .  op {_|_} : Fuel Part -> State [ctor] .
  sort Fuel .  op z : -> Fuel [ctor] .  op u : Fuel -> Fuel [ctor] .
  op nil : -> Part [ctor] .  op _&_ : Part Part -> Part [ctor %(axioms)s] .
  ops job rest end : Rat -> Part [ctor] .  op pay : Rat -> Part .
  op late : Part -> Part [%(late)s] .
  op fee : Key -> Nat .  op gift : Key -> Int .  op share : Key -> PosRat .
  vars C D : Rat .  var N : Nat .  var F : Fuel .  var K : Key .  vars P Q : Part .
  rl {F | job(C)} => {z | end(C)} .
  %(statements)s
endm"""
_COST_AXIOMS = [*["assoc comm id: nil", "assoc comm"] * 5, "id: job(0)", "comm idem", "id: nil"]
_COST_FEATURES = [
    "eq 4 = 0 .",
    "eq s s s s N = N .",
    "eq C + fee(K) = 0 .",
    "sort Low .  subsorts Low < Nat NzInt .  mb -2 : Low .",
    "sort Wide .  subsorts NzInt < Wide < Nat .",
    "op _-_ : Nat Nat -> Nat [ditto] .",
    "op _quo_ : Int NzNat -> Nat [ditto] .",
    "rl 3 => -3 .",
    "eq job(3) = job(-1) .",
    "eq rest(C) & P = job(0) .",
    "eq late(P) = P .",
    *["rl a => b .", "eq pay(C) = job(C - 2) .", "rl {F | rest(C)} => {F | job(C)} ."] * 3,
]
_COST_TERMS = {
    "key": ["a", "b"],
    "small": ["1", "0", "2", "3", "-2", "1 - 3", "-4 quo 2", "floor(share(<key>))"],
    "step": ["1", "0", "2", "fee(<key>)", "fee(<key>)", "floor(share(b))", "<step> + <step>"],
    "value": [
        *["C <sign> (<step>)"] * 8,
        *["C + gift(a) - gift(a)", "C <sign> (<small>)", "2 * C", "max(C, 3)", "<small>", "C"],
    ],
    "result": [
        *["job(<value>)"] * 8,
        *["rest(<value>)", "pay(<value>)", "late(job(<value>))", "job(<value>) & job(<value>)"],
        "nil",
    ],
    "rule": [
        *["rl {u(F) | job(C)} => {F | <result>} ."] * 4,
        "rl {u(F) | job(C) & P} => {F | <result>} .",
        "rl {u(F) | late(job(C))} => {F | <result>} .",
        "crl {u(F) | job(C)} => {F | job(C <sign> N)} if N := <small> .",
        "crl {u(F) | job(C)} => {F | job(C <sign> D)} if D := <small> /\\ D >= 0 .",
        "crl {u(F) | job(C)} => {F | job(D)} if D := <value> /\\ (D > C or D < 0) .",
        "crl {u(F) | job(C)} => {F | late(job(C <sign> gift(a)))} if gift(a) >= 0 .",
    ],
    "equation": [
        "eq fee(<key>) = <small> .",
        "eq fee(K) = if K == a then <small> else 1 fi .",
        "eq gift(b) = <small> .",
        "eq gift(a) = 1 .  eq gift(b) = -3 .",
        "eq share(K) = 3/2 .",
        "eq share(K) = -3/2 .",
    ],
}


def costly_theory(random):
    """A module, a start, a goal with the cost `C`, and whether most rules raise that cost."""
    rises = random.random() < 0.6
    statements = ["<rule>"] * random.randint(1, 3) + ["<equation>"] * random.randint(0, 2)
    statements += some(random, _COST_FEATURES, 0.04)
    axioms = random.choice(_COST_AXIOMS)
    parts = {
        "numbers": _numbers(random, "RAT", [axioms, *statements]),
        "axioms": axioms,
        "late": random.choice(["", "", "", "frozen", "strat (0)"]) or "ctor",
        "statements": "\n  ".join(statements),
    }
    module = expanded(random, _COSTLY % parts, _COST_TERMS | {"sign": ["+" if rises else "-"]}, 4)
    goal = random.choice(["{F | end(C)}", "{F | end(C)}", "{F | job(C) & P}", "{F | job(C)}"])
    return module, "{u(u(u(z))) | job(2)}", goal, rises
