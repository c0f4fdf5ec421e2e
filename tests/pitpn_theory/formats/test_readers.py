"""Each format is read as the net that it means, or refused by name."""

import codecs
import random

import pytest

from pitpn_theory.formats import bundled_nets, net_text, parse_net, read_net
from pitpn_theory.net import Interval, Net, Transition
from pitpn_theory.programs import may_fail
from pitpn_theory.query_parser import parse_query
from rewrite import RewriteError, Source, Unsupported
from rewrite.symbolic import Linear, Region
from support.net_samples import SAMPLE, SAMPLE_FILES, mutated

A = Linear.real("a")


def parsed(text, suffix):
    return parse_net(Source(text, f"file{suffix}"))


def romeo(body):
    return parsed(f"<TPN>{body}</TPN>", ".xml")


def pnml(body, kind="ptnet"):
    return parsed(f'<pnml><net type="{kind}">{body}</net></pnml>', ".pnml")


WAYS_TO_SAVE = {
    "plain": lambda text: text.encode(),
    "bom": lambda text: codecs.BOM_UTF8 + text.encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be": lambda text: text.encode("utf-16-be"),
    "latin-1": lambda text: text.encode("latin-1"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "no-break spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "blanks": lambda text: f"\n {text}".replace(" ", "  ").replace("\n", " \n\n ").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
}


@pytest.mark.parametrize("way", WAYS_TO_SAVE)
@pytest.mark.parametrize("name", SAMPLE_FILES)
def test_a_file_reads_the_same_however_it_was_saved(name, way, tmp_path):
    (tmp_path / name).write_bytes(WAYS_TO_SAVE[way](SAMPLE_FILES[name]))
    assert read_net(tmp_path / name) == SAMPLE


@pytest.mark.parametrize("name", SAMPLE_FILES)
def test_the_content_tells_the_format_where_the_suffix_does_not(name):
    assert parsed(SAMPLE_FILES[name], ".txt") == SAMPLE


@pytest.mark.parametrize("saved_as", ["koi8-r", "utf-8", "utf-16"])
def test_xml_may_declare_its_code_page(saved_as, tmp_path):
    text = '<?xml version="1.0" encoding="KOI8-R"?><TPN><place id="1" label="буфер"/></TPN>'
    (tmp_path / "net.xml").write_bytes(text.encode(saved_as))
    assert read_net(tmp_path / "net.xml").places == ("буфер",)


@pytest.mark.parametrize("suffix", [".xml", ".net", ".ndr", ".cts", ".tpn", ".maude", ".PNML", ""])
def test_pnml_is_known_by_its_content(suffix):
    text = SAMPLE_FILES["sample.pnml"].replace("?>", "?><!-- once a <TPN > -->")
    assert parsed(text, suffix) == SAMPLE


@pytest.mark.parametrize("blank", [" ", "\n", "\n\n  "])
def test_a_line_end_is_a_blank_in_tina(blank):
    text = (
        "net n tr t : l [ 1 , 2 ] p * 2 -> q pr t > u tr u q -> r nt n0 1 {a} "
        "pl p ( 2 ) pl s u -> lb s label tr v"
    )
    net = parsed(text.replace(" ", blank), ".net")
    assert net == Net(
        {"p": 2, "q": 0, "r": 0, "s": 0},
        [
            Transition("t", {"p": 2}, {"q": 1}, Interval(1, 2)),
            Transition("u", {"q": 1}, {"r": 1, "s": 1}, yields_to=["t"]),
            Transition("v"),
        ],
    )


def test_a_rare_keyword_within_a_line_may_be_a_name():
    net = parsed("tr pr lb nt -> an pr\ntr b pr -> nt", ".net")
    assert net.transitions[0] == Transition("pr", {"lb": 1, "nt": 1}, {"an": 1, "pr": 1})


def test_tina_priorities_are_closed_transitively():
    net = parsed("pr a b > c\npr d < c\ntr e", ".net")
    assert {each.name: each.yields_to for each in net.transitions} == {
        **dict.fromkeys("abe", ()),
        "c": ("a", "b"),
        "d": ("a", "b", "c"),
    }


@pytest.mark.parametrize(
    ("bounds", "interval"), [("-3 5", "(2, 5]"), ("0 -2", "[0, 1)"), ("-1 w", "(0, inf)")]
)
def test_a_negative_bound_of_a_drawing_is_open_one_below(bounds, interval):
    assert str(parsed(f"t 1 1 a {bounds} n", ".ndr").transitions[0].interval) == interval


def test_bundled_nets():
    sizes = {name: len(read_net(name).transitions) for name in bundled_nets()}
    assert sizes == {
        "abitpro": 16,
        "producer-consumer": 4,
        "scheduling": 9,
        "shared-lock": 10,
        "train1": 11,
        "train2": 17,
        "train3": 23,
        "tutorial": 5,
    }
    with pytest.raises(RewriteError, match="did you mean scheduling"):
        read_net("schedulling")


def test_tina_declarations_add_up():
    net = parsed(
        "tr t [1,9] p p*2 q?1 q?3 r?-4 r?-2 -> s*2K\n"
        "tr t ]1,w[ -> s\n"
        "pl u (1M) t -> t!2 t!-5\n"
        "pl u (1)\nlb t label\nan n0 1 {two\nlines}",
        ".net",
    )
    assert net.marking["u"].constant == 1_000_001
    assert net.transitions == (
        Transition(
            "t",
            {"p": 3},
            {"s": 2001, "u": 1},
            Interval(1, 9, lower_open=True),
            reads={"q": 3},
            disabling={"r": 2},
            stopwatches={"u": 2},
            freezing={"u": 5},
        ),
    )


def test_romeo_uses_the_parametric_intervals_only_if_one_names_a_parameter():
    plain = '<transition id="1" eft="2" lft="3" eft_param="5"/><transition id="2"/>'
    assert [t.interval for t in romeo(plain).transitions] == [Interval(2, 3), Interval(0, 0)]
    net = romeo(
        plain + '<transition id="3" eft_param="a*2" lft_param="10+5*a" lftIncl="0"/>'
        '<misc><constraint left="a   " op="Lower" right="  7"/></misc>'
    )
    assert [t.interval for t in net.transitions] == [
        Interval(5),
        Interval(0),
        Interval(2 * A, 5 * A + 10, upper_open=True),
    ]
    assert str(Region.of(net.constraint)) == "a < 7"


def test_a_parameter_elsewhere_takes_no_numeric_bound_in_silence():
    net = romeo(
        '<transition id="1" eft="0" lft="0" eft_param="a"/>\n'
        '<transition id="2" eft="2" lft="3"/>\n'
        '<transition id="3" eft="2" lft="3" eft_param="2"/>\n'
        '<transition id="4" eft="0" lft="0" lft_param="0"/><transition id="5" lft="inf"/>'
    )
    assert [str(each.interval) for each in net.transitions] == [
        *("[a, inf)", "[2, 3]", "[2, inf)", "[0, 0]", "[0, inf)")
    ]
    assert [each.split(",")[0] for each in net.warnings] == [
        *("file.xml:2:1: T2 keeps [2", "file.xml:3:1: T3 gets [2")
    ]


def test_romeo_keeps_the_kinds_of_arc_apart_and_drops_a_repeat():
    kinds = ["PlaceTransition", "PlaceTransition", "read", "logicalInhibitor", "timedInhibitor"]
    arcs = [
        f'<arc place="1" transition="1" type="{kind}" weight="{weight}"/>'
        for weight, kind in enumerate([*kinds, "flush"], 1)
    ]
    (transition,) = romeo(f'<place id="1"/><transition id="1"/>{"".join(arcs)}').transitions
    assert [(kind, weight) for kind, _, weight in transition.arcs()] == [
        ("inputs", 1),
        ("reads", 3),
        ("disabling", 4),
        ("freezing", 5),
        ("flushes", 1),
    ]


def test_romeo_places_answer_to_their_label_and_their_id():
    labels = ["same", "same", "a b", "P3"]
    net = romeo("".join(f'<place id="{n}" label="{x}"/>' for n, x in enumerate(labels, 1)))
    assert net.places == ("same_1", "same_2", "a b", "P3")

    def place(word):
        return parse_query(f"EF {word} > 0", net).formula.operand.tokens[0][0]

    assert list(map(place, ["P2", "same_1", "{a b}", '"P3"', "P4"])) == [
        *("same_2", "same_1", "a b", "P3", "P3")
    ]
    for word in ("same", "P3"):
        with pytest.raises(RewriteError, match="could be several places"):
            place(word)


def scheduled(priority, arcs=""):
    body = f"""
        <place id="1"><scheduling gamma="1" omega="{priority}"/></place>
        <place id="2"><scheduling gamma="1" omega="1"/></place>
        <place id="3"><scheduling gamma="2" omega="9"/></place>
        <transition id="1"/><arc place="1" transition="1" type="PlaceTransition"/>
        <transition id="2"/><arc place="2" transition="2" type="read"/>{arcs}"""
    return romeo(body).transitions


def test_a_place_freezes_those_below_it_on_its_processor():
    assert [(x.freezing, x.speed) for x in scheduled(2)] == [({}, 1), ({"P1": 1}, 1)]
    assert [(x.freezing, x.speed) for x in scheduled(0)] == [({"P2": 1}, 1), ({}, 1)]


def test_equal_priorities_on_a_processor_fail_unless_an_arc_settles_them():
    first, second = scheduled(1, '<arc place="1" transition="2" type="timedInhibitor"/>')
    assert may_fail(first.speed) and (second.freezing, second.speed) == ({"P1": 1}, 1)


def test_a_timed_arc_net_answers_only_what_its_ages_cannot_change():
    net = pnml(
        '<place id="p" initialMarking="1" invariant="&lt;= 7"/><transition id="t"/>'
        '<arc source="p" target="t" type="transport" inscription="[0,inf):2"/>'
    )
    assert net.transitions == (Transition("t", {"p": 1}),)
    assert parse_query("AG p <= 1", net).quantifier == "A"
    for query in ("AF p = 0", "EG p = 1", "EF[8,9] p = 1", "EF clock(t) > 7"):
        with pytest.raises(Unsupported, match="timed-arc"):
            parse_query(query, net)
    with pytest.raises(Unsupported, match="timed-arc"):
        net_text(net, "tina")


NODES = '<place id="1"/><transition id="2"/>'
REFUSALS = [
    (romeo, '<transition id="1" guard="a<1 && b"/>', "`a` is not declared"),
    (romeo, '<transition id="1" speed="2"/>', "speeds other than 0 and 1"),
    (romeo, '<place id="1" eft="3" lft="inf"/>', "intervals on places"),
    (romeo, '<place id="1" lft="4"/>', "with eft and lft"),
    (romeo, '<transition id="1" eft="oo"/>', "cannot be infinite"),
    (romeo, "<nbTokenColor>2</nbTokenColor>", "colour"),
    (romeo, '<project><include file="../a.c"/></project>', "in or below"),
    (romeo, '<project><input file="a.xml"/></project>', "several nets"),
    (romeo, f'{NODES}<arc place="1" transition="2" type="raed"/>', "did you mean read"),
    (romeo, f'{NODES}<arc place="2" transition="2" type="read"/>', "no place with the id 2"),
    (romeo, '<place id="1"/><place id="1"/>', "two places"),
    (romeo, '<place id="1" initialMarking="-1"/>', "whole number"),
    (romeo, f'<place id="1" initialMarking="{"9" * 5000}"/>', "1,000 digits"),
    (romeo, '<transition id="1" eft="3" lft="2"/>', "empty"),
    (romeo, '<transition id="1" eft_param="a*b"/>', "not linear"),
    (romeo, '<place id="1">', "<place> is open"),
    (romeo, "<a>" * 200, "limit"),
    (romeo, '<!DOCTYPE x [<!ENTITY a "b">]>', "entity declarations"),
    (pnml, '<place id="p"><hlinitialMarking/></place>', "colour"),
    (pnml, '<place id="p" initialMarking="Default,1,Red,2"/>', "colour"),
    (lambda body: pnml(body, "grammar/symmetricnet"), "", "colour"),
    (pnml, '<place id="p"><capacity><value>2</value></capacity></place>', "capacities"),
    (pnml, '<transition id="t" priority="2"/><transition id="u" priority="1"/>', "priorities"),
    (pnml, '<transition id="t"><timed><value>true</value></timed></transition>', "stochastic"),
    (pnml, '<transition id="t" urgent="true"/>', "timed-arc"),
    (pnml, '<transition id="t"><firingTime/></transition>', "<firingTime>"),
    (pnml, f'{NODES}<arc source="1" target="2" inscription="[1,2]"/>', "timed-arc"),
    (pnml, f'{NODES}<arc source="1" target="2" type="equal"/>', "`equal`"),
    (pnml, f'{NODES}<arc source="1" target="1"/>', "a place and a transition"),
    (pnml, '<referencePlace id="r" ref="r"/><arc source="r" target="r"/>', "go round"),
    (pnml, "</net><net>", "one net"),
    (".net", "pr a > b c\npr a < c", "cycle: a > c > a"),
    (".net", "tr a\npr a b", "expected `>` or `<`"),
    (".net", "tr\ntr b", "write it {tr}"),
    (".net", "tr a p -> q?1", "leaves a place"),
    (".net", "tr a p?-0 ->", "weight 0"),
    (".net", "tr a [2,2[", "empty"),
    (".net", "tr a [0,1]\ntr a [2,3]", "in common"),
    (".net", "tr {a p -> q", "never closed"),
    (".net", "tr a p \u2013> q", "en dash"),
    (".ndr", "t 1 1 a 0 w n\nt 1 1 b 0 w n\ne a b 1 n\ne b a 1 n", "cycle"),
    (".ndr", "t 1 1 a -3 2 n", r"\(2, 2\] is empty"),
    (".ndr", "t 1 1 a -0 2 n", "-0 has no meaning"),
    (".ndr", "p 1 1 a 0 n\ne a b 1 n", "no node b"),
]


@pytest.mark.parametrize(("reader", "text", "cause"), REFUSALS, ids=[x[2] for x in REFUSALS])
def test_a_refusal_says_where_and_why(reader, text, cause):
    with pytest.raises(RewriteError, match=cause) as caught:
        parsed(text, reader) if isinstance(reader, str) else reader(text)
    assert caught.value.location.line == text.count("\n") + 1


@pytest.mark.parametrize(
    ("text", "suffix", "cause"),
    [("x", ".tpn", r"\.tpn"), (" \n", ".net", "empty"), ("hello", ".txt", "no known format")],
)
def test_files_that_are_no_nets(text, suffix, cause):
    with pytest.raises(RewriteError, match=cause):
        parsed(text, suffix)


@pytest.mark.parametrize("name", SAMPLE_FILES)
def test_a_damaged_file_gives_a_net_or_our_own_error(name, seed, effort):
    rng, refused = random.Random(seed), 0
    extras = [
        *"<>&\"'{}[]\\*?!-,:;0 \n\xb2\u0663",
        "&#0;",
        "&#xD800;",
        "9" * 5000,
        "w",
        "inf",
        "1/0",
    ]
    cases = (12 if name.endswith(".maude") else 400) * effort
    for _ in range(cases):
        try:
            parse_net(Source(mutated(rng, SAMPLE_FILES[name], extras), name))
        except RewriteError as error:
            refused += bool(str(error))
    assert refused > cases // 10


def model(body):
    return parsed(f"load pitpn/analysis\nmod M is protecting ANALYSIS .\n{body}\nendm", ".maude")


LOOP = """op ring : -> Net . op start : -> Marking . eq start = "p" |-> ii("x") .
    eq ring = "t" : "p" |-> 1 --> "p" |-> 1 in [(rr("a") + 1) / 2 : 2 * rr("a") * 3 - 1] ."""


def test_a_model_may_name_its_constants_as_it_likes():
    net = model(LOOP)
    assert str(net.transitions[0].interval) == "[1/2*a + 1/2, 6*a - 1]"
    assert net.marking == {"p": Linear.integer("x")}
    net = model(LOOP + ' op init : -> InitState . eq init = (ring, empty, rr("a") < 2) .')
    assert (str(Region.of(net.constraint)), net.marking["p"].constant) == ("a < 2", 0)


def test_a_model_loads_its_neighbours_and_runs_no_command(tmp_path):
    (tmp_path / "parts.maude").write_text(SAMPLE_FILES["sample.maude"] + "red no such term .")
    (tmp_path / "main.maude").write_text("load parts\nmod MAIN is protecting SAMPLE . endm")
    assert read_net(tmp_path / "main.maude") == SAMPLE


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("", "no constant net"),
        (f"{LOOP} op other : -> Marking .", "it has other, start"),
        ("op net : -> Net . op m0 : -> Marking .", "does not reduce to a transition"),
        (f'{LOOP} op phi : -> BoolExpr . eq phi = rr("a") * rr("a") < 2 .', "not a linear"),
        (f'{LOOP} op phi : -> BoolExpr . eq phi = bb("b") .', "not a linear"),
        (f"{LOOP} op phi : -> BoolExpr .", "phi"),
        (LOOP.replace("* 3", '* rr("a")'), "not a linear"),
        (LOOP.replace("1 -->", 'ii("x") -->'), "arc weight"),
        (LOOP.replace("* 3", '* (if rr("a") == 1 then 2 else 3 fi)'), "depends on a parameter"),
        (f"{LOOP} rl tickNotOk => tickOk .", "the rules that M adds"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_model_that_is_no_plain_net_is_refused(body, cause):
    with pytest.raises(RewriteError, match=cause):
        model(body)


@pytest.mark.parametrize("node", ["place", "transition"])
def test_a_pnml_name_in_an_unknown_form_is_refused_at_its_node(node):
    text = f'<pnml><net>\n  <{node} id="n"><name><html/></name></{node}></net></pnml>'
    with pytest.raises(Unsupported, match="this form of <name>") as caught:
        parse_net(Source(text, "net.pnml"))
    assert str(caught.value.location) == "net.pnml:2:3"
