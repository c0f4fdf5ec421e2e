"""The symmetries of nets, and the search with them against the one without."""

from itertools import repeat
from math import factorial
from random import Random

import pytest
from attrs import evolve

from pitpn_theory import Interval, Net, Transition, parse_query
from pitpn_theory import query as q
from pitpn_theory.checking import check
from pitpn_theory.checking.queries import Checker
from pitpn_theory.net import WEIGHTED_ARCS
from pitpn_theory.programs import Code
from rewrite import Budget
from rewrite.symbolic import Linear
from rewrite.temporal import search
from rewrite.temporal.search import Reductions
from support.random_checks import FORMS, random_interval, random_net, random_query


@pytest.fixture(autouse=True)
def at_once(monkeypatch):
    """These searches are small."""
    monkeypatch.setattr(search, "_STATES_BEFORE_SYMMETRY", 0)
    monkeypatch.setattr(search, "_STATES_BEFORE_EXTRAPOLATING", 0)
    monkeypatch.setattr("rewrite.temporal.extrapolation._FIRST_PATIENCE", 1)


def question(net, query):
    task = Checker(net, query).task()
    return task.pose(task.allowed)


def workers(count, **changes):
    """Each takes the one tool and gives it back. The changes are to the first transition."""
    transitions = []
    for n in range(count):
        take = Transition(f"take{n}", {f"i{n}": 1, "tool": 1}, {f"w{n}": 1}, Interval(1, 2))
        transitions += [take, Transition(f"give{n}", {f"w{n}": 1}, {f"d{n}": 1, "tool": 1})]
    transitions[0] = evolve(transitions[0], **changes)
    return Net({"tool": 1, **{f"i{n}": 1 for n in range(count)}}, transitions)


def order(net, text):
    found = question(net, parse_query(text, net)).symmetry()
    return int(found.description.split()[0].replace(",", "")) if found else 1


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("EF deadlock", 24),
        ("EF (w0 >= 1)", 6),
        ("EF (w3 >= 1 or (w1 >= 1 or w0 >= 1) or w2 >= 1)", 24),
        ("EF (w3 >= 1 or w1 >= 1 or w0 >= 2 or w2 >= 1)", 6),
        ("EF ((w0 >= 1 and w1 >= 1) or (w3 >= 1 and w2 >= 1))", 8),
        ("EF ((w0 >= 1 or w1 >= 1) and w2 >= 1 and w3 >= 1)", 4),
        ("AG (w0 + w1 + w2 + 2 * w3 <= 1)", 6),
        ("w0 >= 1 --> w1 >= 1", 2),
        ("EF (clock(take0) >= 1 or clock(take1) >= 1)", 2),  # each clock is watched by itself
    ],
)
def test_a_symmetry_keeps_the_query(text, expected):
    assert order(workers(4), text) == expected


@pytest.mark.parametrize(
    "changes",
    [
        {"interval": Interval(1, 3)},
        {"interval": Interval(1, 2, True)},
        {"interval": Interval(1, Linear.real("a"))},
        {"outputs": {"w0": 2}},
        {"reads": {"tool": 1}},
        {"priority": 1},
        {"yields_to": ["give0"]},
        {"guard": Code("<", ("d0", 1))},
    ],
)
def test_a_symmetry_keeps_the_net(changes):
    assert order(workers(4, **changes), "EF deadlock") == 6


def test_a_symmetry_keeps_the_first_marking_and_moves_the_places_in_code():
    net = workers(4)
    assert order(net.with_marking({"i0": 2, "i1": 2}), "EF deadlock") == 4
    guarded = [evolve(x, guard=Code("<", (f"d{x.name[-1]}", 1))) for x in net.transitions]
    assert order(evolve(net, transitions=guarded), "EF deadlock") == 24


def test_many_like_processes_leave_few_states():
    net = workers(12)
    answer = check(net, parse_query("EF deadlock", net))
    assert answer.verdict and answer.states < 40
    assert f"symmetry: {factorial(12):,} permutations" in answer.notes[0]
    assert len({name for _, name in answer.witness.run}) == 24


def test_a_ring_is_kept_up_to_rotation():
    ring = [
        Transition(f"t{n}", {f"p{n}": 1}, {f"q{n}": 1}, disabling={f"p{(n + 1) % 6}": 2})
        for n in range(6)
    ]
    net = Net({f"p{n}": 1 for n in range(6)}, ring)
    answer = check(net, parse_query("AG bounded(1)", net))
    assert (answer.verdict, answer.states) == (True, 14)  # the necklaces of six beads


def test_a_loop_goes_on_until_the_names_have_come_back():
    ring = [
        Transition(f"t{n}", {f"p{n}": 1}, {f"p{(n + 1) % 4}": 1}, Interval(1, 2)) for n in range(4)
    ]
    ring += [Transition(f"s{n}", {"start": 1}, {f"p{n}": 1}, Interval(0, 0)) for n in range(4)]
    net = Net({"start": 1}, ring)
    answer = check(net, parse_query("EG bounded(1)", net))
    looped = answer.witness.run[answer.witness.loop :]
    assert answer.states == 3
    assert sorted(name for _, name in looped) == ["t0", "t1", "t2", "t3"]


def test_fairness_switches_it_off():
    net = workers(3)
    query = parse_query("AF deadlock", net)
    assert "symmetry" in check(net, query).notes[0]
    assert not check(net, evolve(query, weakly_fair=("give0",))).notes


def copies(random, count):
    """A random net and query, in which some places and all transitions are copied."""
    template = random_net(random)
    # A time bound that is a parameter can make even a search of few states very slow.
    queries = (random_query(random, template, random.choice(FORMS)) for _ in repeat(None))
    query = next(each for each in queries if "c" not in each.parameters)
    query = evolve(query, is_non_zeno=random.random() < 0.15)
    own = {x for x in template.places if random.random() < 0.7}
    is_ring = random.random() < 0.3

    def place(name, copy):
        return f"{name}_{copy % count}" if name in own else name

    transitions = []
    for each in template.transitions:
        shift = {kind: is_ring and random.random() < 0.3 for kind in WEIGHTED_ARCS}
        priority, tested = random.choice([None] * 8 + [1]), random.choice(template.places)
        is_guarded = random.random() < 0.15
        for n in range(count):
            arcs = {
                kind: {place(x, n + shift[kind]): w for x, w in getattr(each, kind).items()}
                for kind in WEIGHTED_ARCS
            }
            arcs["flushes"] = [place(x, n) for x in each.flushes]
            guard = Code("<", (place(tested, n), 2)) if is_guarded else 1
            name = f"{each.name}_{n}"
            transitions.append(evolve(each, name=name, guard=guard, priority=priority, **arcs))
    if transitions and random.random() < 0.25:
        transitions[0] = evolve(transitions[0], interval=random_interval(random, []))
    marking = {place(x, n): k for x, k in template.marking.items() for n in range(count)}

    def copied(formula, n):
        if isinstance(formula, q.Comparison):
            tokens = tuple((place(x, n), weight) for x, weight in formula.tokens)
            clocks = tuple((f"{x}_{n}", weight) for x, weight in formula.clocks)
            return evolve(formula, tokens=tokens, clocks=clocks)
        return mapped(formula, lambda each: copied(each, n))

    def for_all_copies(formula):
        if not q.is_state_predicate(formula):
            return mapped(formula, for_all_copies)
        some = random.sample(range(count), count - (random.random() < 0.15))
        return random.choice([q.And, q.Or])(tuple(copied(formula, n) for n in some))

    net = Net(marking, transitions, template.constraint, priority_rule=random.choice(RULES))
    return net, evolve(query, formula=for_all_copies(query.formula))


RULES = ["firable", "ties"]


def mapped(formula, change):
    parts = tuple(map(change, q.operands(formula)))
    if isinstance(formula, q.And | q.Or):
        return type(formula)(parts)
    names = ["operand"] if len(parts) == 1 else ["left", "right"]
    return evolve(formula, **dict(zip(names, parts, strict=False)))


def endless(random, count):
    """Like processes that go round for ever, and a query about endless runs."""
    moves = [("p", "q"), ("q", "r"), ("r", "p"), *random.sample([("q", "p"), ("r", "q")], 1)]
    moves = moves if random.random() < 0.5 else [("p", "q"), ("q", "p"), ("q", "r")]
    lock, transitions = random.choice("qrs"), []
    for number, (source, target) in enumerate(moves):
        interval = random_interval(random, [Linear.real("a")])
        for n in range(count):
            inputs = {f"{source}{n}": 1} | ({"lock": 1} if target == lock else {})
            outputs = {f"{target}{n}": 1} | ({"lock": 1} if source == lock else {})
            transitions.append(Transition(f"t{number}_{n}", inputs, outputs, interval))
    net = Net({"lock": 1, **{f"p{n}": 1 for n in range(count)}}, transitions)
    one, two = (
        f"({' + '.join(f'{x}{n}' for n in range(count))} >= {random.randint(1, 2)})"
        for x in random.sample("pqr", 2)
    )
    text = random.choice([f"AF {one}", f"EG not {one}", f"{one} --> {two}", "EG bounded(1)"])
    return net, evolve(parse_query(text, net), is_non_zeno=random.random() < 0.3)


@pytest.mark.parametrize(("make", "count"), [(copies, 16), (endless, 6)])
def test_symmetry_changes_no_answer(make, count, seed, effort):
    count, used = count * effort, 0
    for case in range(count):
        random = Random(f"symmetric net {seed} {case}")
        net, query = make(random, random.choice([2, 3]))
        answers = []
        for reductions in (Reductions(symmetry=False), Reductions()):
            with Budget(max_states=30):
                answers.append(question(net, query).answer(reductions=reductions))
        plain, reduced = answers
        undecided = plain.undecided | reduced.undecided
        assert plain.region - undecided == reduced.region - undecided, case
        # Each witness has been replayed on R0, which raises an error if it refuses.
        assert not any("witness" in note for note in {*reduced.notes} - {*plain.notes}), case
        if (witness := reduced.witness) and witness.loop is not None and "x" not in net.parameters:
            assert witness.markings[witness.loop] == witness.markings[-1], case
        used += any("symmetry" in note for note in reduced.notes)
    assert used >= count // 10
