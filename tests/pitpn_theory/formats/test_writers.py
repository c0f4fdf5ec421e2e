"""What is written reads back as the same net, or is refused."""

import random
from fractions import Fraction
from xml.etree import ElementTree

import pytest

from pitpn_theory.formats import WRITABLE, net_text, parse_net, read_net, write_net
from pitpn_theory.formats.expressible import Target
from pitpn_theory.net import Interval, Net, Transition
from pitpn_theory.programs import Code
from rewrite import RewriteError, Source, Unsupported
from rewrite.symbolic import Linear, compare
from support.net_samples import FEATURES, HOSTILE_NAMES, SAMPLE, random_net

A = Linear.real("a")


def names_for(file_format):
    tame = ["two words", "café Ω", "it's", "int", "when", "check", "a::b", "true", "P1", "x:"]
    return tame if file_format == "cts" else HOSTILE_NAMES


def as_written(net, file_format):
    return Target("").with_distinct_names(net) if file_format in ("cts", "romeo") else net


def read_back(net, file_format):
    text = net_text(net, file_format)
    if text.startswith("<"):
        ElementTree.fromstring(text)  # a strict parser takes it too
    return parse_net(Source(text))


@pytest.mark.parametrize("file_format", WRITABLE)
def test_random_nets_round_trip(file_format, seed, effort):
    rng = random.Random(seed)
    for _ in range((5 if file_format == "maude" else 100) * effort):
        net = random_net(rng, FEATURES[file_format], names_for(file_format))
        assert read_back(net, file_format) == as_written(net, file_format)


@pytest.mark.parametrize("file_format", WRITABLE)
def test_hostile_names_stay_text(file_format):
    transitions = [Transition(name, {name: 1}, {name: 2}) for name in names_for(file_format)]
    net = Net({}, transitions, name="".join(HOSTILE_NAMES))
    assert read_back(net, file_format) == as_written(net, file_format)


@pytest.mark.parametrize("file_format", ["cts", "romeo"])
def test_in_a_file_for_romeo_no_transition_has_the_name_of_a_place(file_format):
    net = parse_net(Source("tr go [1,2] go -> go_t tr stop pr go > stop", "f.net"))
    go, stop = read_back(net, file_format).transitions
    assert (go.name, go.inputs, go.outputs) == ("go_tt", {"go": 1}, {"go_t": 1})
    assert go.priority > stop.priority


def test_a_nameless_transition_in_xml_avoids_the_name_of_a_place():
    text = net_text(Net({"T1": 0}, [Transition("two words")]), "romeo")
    assert ElementTree.fromstring(text).find("transition").get("id") == "2"


@pytest.mark.parametrize("file_format", ["cts", "romeo", "maude"])
@pytest.mark.parametrize("member", ["cost[1][i]", "cost[i][1]", "jobs[1].steps[i]"])
def test_a_constant_table_is_written_whole(member, file_format):
    text = (
        "const int[2][2] cost = {{1, 2}, {3, 4}};"
        "const struct { int n; int[2] steps; }[2] jobs = {{5, {6, 7}}, {8, {9, 10}}};"
        f"initially {{ int i, x; }} transition t when (i < 2) {{ x = {member}; i++; }}"
    )
    net = parse_net(Source(text, "f.cts"))
    assert read_back(read_back(net, file_format), "cts") == net


def test_pnml_ids_are_the_names_where_xml_allows():
    places = ["prêt", "a b", "a_b", "net", "1st", "t"]
    net = Net(dict.fromkeys(places, 0), [Transition("t", {"t": 1}), Transition("arc_1_1")])
    ids = [x.get("id") for x in ElementTree.fromstring(net_text(net, "pnml")).iter() if x.get("id")]
    assert ids == [
        *("net_2", "page", "prêt", "a_b_2", "a_b", "net", "_1st", "t", "t_2", "arc_1_1_2"),
        "arc_1_1",
    ]


def test_ranked_priorities_go_between_an_order_and_numbers():
    net = parse_net(Source("pr a b > c pr c > d e", "f.net"))
    for file_format in ("cts", "romeo"):
        numbered = read_back(net, file_format)
        assert [each.priority for each in numbered.transitions] == [3, 2, 3, 1, 1]
        assert read_back(numbered, "tina") == net
    zero = Net({}, [Transition("none"), Transition("zero", priority=0)])
    assert read_back(zero, "romeo") == read_back(zero, "cts") == zero
    assert read_back(zero, "tina").transitions[0].yields_to == ("zero",)


def test_a_long_net_round_trips_as_a_model():
    net = Net({}, [Transition(f"t{n}", {f"p{n}": 1}, {f"p{n + 1}": 1}) for n in range(49)])
    assert read_back(net, "maude") == net


def one(**parts):
    return Net({}, [Transition("t", **parts)])


@pytest.mark.parametrize(
    ("file_format", "net", "cause"),
    [
        ("tina", one(flushes=["p"]), "flush arc from p to t"),
        ("tina", one(interval=Interval(A)), "parameters: a"),
        ("tina", one(interval=Interval(Fraction(1, 2))), "fraction"),
        ("tina", one().where(compare(0, ">", 1)), "constraint"),
        ("tina", one(inputs={"a\rb": 1}), "name"),
        ("pnml", one(reads={"p": 1}), "read arc"),
        ("pnml", one(freezing={"p": 1}), "freezing inhibitor arc"),
        ("pnml", one(inputs={"\x01": 1}), "name"),
        ("cts", one(inputs={'q"; }': 1}), "name"),
        ("cts", one(inputs={"a": 1}, interval=Interval(A)), "its name is taken"),
        ("cts", one(interval=Interval(Fraction(1, 2))), "fraction"),
        ("cts", parse_net(Source("pr a > b tr c", "f.net")), "these priorities"),
        ("cts", Net({}, variables={"a[1]": 0}), "missing members"),
        ("tina", one(priority=1).with_priority_rule("ties"), "only break ties"),
        ("tina", one(inputs={"p": 1}, priority="p"), "depends on the state"),
        ("tina", one(inputs={"p": 1}, guard="p"), "guards"),
        ("tina", Net({}, variables={"x": 1}), "variables"),
        ("pnml", one(priority=1), "priorities"),
        ("pnml", one(inputs={"p": 1}, speed="p"), "clock speeds"),
        ("romeo", one(inputs={"p": 1}, intermediate=Code("set", ("p", 7))), "intermediate"),
        ("romeo", one(inputs={"p q": 1}, guard="p q"), "code that uses"),
        ("romeo", one(stopwatches={"p": 1}), "stopwatch arc"),
        ("romeo", one(inputs={" p": 1}), "name"),
        ("romeo", Net({"p": Linear.integer("x")}), "parametric marking"),
        ("romeo", one(interval=Interval(A)).where(compare(A, "!=", 1)), "no conjunction"),
    ],
)
def test_what_a_format_cannot_express_is_refused(file_format, net, cause):
    with pytest.raises(Unsupported, match=cause):
        net_text(net, file_format)


def test_a_refusal_leaves_the_old_file(tmp_path):
    write_net(SAMPLE, tmp_path / "out.net")
    with pytest.raises(Unsupported):
        write_net(one(flushes=["p"]), tmp_path / "out.net")
    assert read_net(tmp_path / "out.net") == SAMPLE
    with pytest.raises(RewriteError, match="end its name in"):
        write_net(SAMPLE, tmp_path / "out.ndr")
