"""Reading Roméo's XML files, of every version."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

from pitpn_theory.arithmetic import INFINITY, new_parameter, parse_expression
from pitpn_theory.expressions import text_of
from pitpn_theory.formats import markup
from pitpn_theory.formats.draft import Draft, aliases, distinct_names
from pitpn_theory.formats.markup import Element, Excerpt, bare_code
from pitpn_theory.net import ArcKind, Interval, Net
from pitpn_theory.query_names import spelled
from pitpn_theory.scanner import located, whole_number
from rewrite import ParseError, Source, Unsupported, suggestion
from rewrite.symbolic import Formula, Linear, all_of, compare

if TYPE_CHECKING:
    from pitpn_theory.formats.romeo_code import RomeoCode

ARC_TYPES: dict[str, ArcKind] = {
    "PlaceTransition": "inputs",
    "TransitionPlace": "outputs",
    "read": "reads",
    "logicalInhibitor": "disabling",
    "timedInhibitor": "freezing",
    "flush": "flushes",
}
_RELATIONS = {
    "Lower": "<",
    "LowerOrEqual": "<=",
    "Equal": "=",
    "GreaterOrEqual": ">=",
    "Greater": ">",
}
_CODE_TAGS = ("update", "declaration", "initialization", "timedCost")
_NO_CODE = {"guard": "", "speed": "1", "priority": "0", "inhibitingCondition": ""}


def read(source: Source) -> Net:
    document = markup.parse(source, _CODE_TAGS)
    roots = [each for each in document.below() if each.tag == "TPN"]
    if len(roots) != 1:
        message = f"a Roméo file has one <TPN> element, and this has {len(roots)}"
        raise (roots[1] if roots else document).error(message)
    for element in roots[0].below():
        if feature := _extension(element):
            raise element.error(f"{feature} are not supported", kind=Unsupported)
    return _Reader(roots[0]).net()


class _Reader:
    def __init__(self, root: Element) -> None:
        """The places and the declarations come first, since all the rest may use their names."""
        self._root, self._draft = root, Draft(root.source)
        self._places = _names(root.all("place"), "P")
        self._transitions = _names(root.all("transition"), "T")
        self._warnings: list[str] = []
        for place in root.all("place"):
            with located(place):
                tokens = whole_number(place.get("initialMarking", "0"), "the marking")
                self._draft.add_place(self._places[_id(place)], tokens)
        self._aliases = _aliases(root.all("place"), self._places)
        self._code = self._declarations() if any(map(_has_code, root.below())) else None

    def _declarations(self) -> "RomeoCode":
        """Most files have no code, and then its parser is not loaded."""
        from pitpn_theory.formats.romeo_code import RomeoCode

        words = {word: places[0] for word, places in self._aliases.items() if not places[1:]}
        return RomeoCode(self._root, self._draft, words | {x: x for x in self._draft.marking})

    def net(self) -> Net:
        root, draft, code = self._root, self._draft, self._code
        self._add_transitions(root.all("transition"))
        self._add_arcs(root.all("arc"))
        tasks = dict(self._tasks())
        constraint = all_of([self._constraint(x) for x in root.below() if x.tag == "constraint"])
        warnings = tuple(dict.fromkeys(self._warnings))
        with located(root):
            net = draft.net(constraint=constraint, aliases=self._aliases, warnings=warnings)
            if tasks:
                from pitpn_theory.formats.romeo_processors import scheduled

                net = scheduled(net, tasks)
            return code.completed(net) if code else net

    def _add_transitions(self, elements: list[Element]) -> None:
        is_parametric = _names_a_parameter(elements)
        read_interval = self._parametric_interval if is_parametric else self._interval
        for each in elements:
            with located(each):
                self._draft.add_transition(self._transitions[_id(each)], read_interval(each))
        for each in elements:
            parts = self._code.of_transition(each) if self._code else {}
            parts["origin"] = each.source, each.offset
            self._draft.parts[self._transitions[_id(each)]] = parts

    def _parametric_interval(self, element: Element) -> Interval:
        """Each number that Roméo drops when parameters are switched on gets a warning."""
        interval, get = self._interval(element, "_param"), element.get
        is_lost = get("eft", "0") != "0" and not get("eft_param")
        is_lost |= get("lft", "inf").lower() not in INFINITY and not get("lft_param")
        if not is_lost or any(end.terms for end in interval.ends):
            return interval
        if get("eft_param") or get("lft_param"):
            what = f"gets {interval}, as in Roméo: it has a numeric bound with no _param"
        else:
            interval = self._interval(element)
            what = f"keeps {interval}, where Roméo with parameters would take [0, inf)"
        self._warn(element, f"{spelled(self._transitions[_id(element)])} {what}")
        return interval

    def _interval(self, element: Element, suffix: str = "") -> Interval:
        def bound(side: str) -> Linear | None:
            text = element.get(side, "inf" if side == "lft_param" else "")
            if text.lower() in INFINITY:
                return None
            return self._value(element, side) if text else Linear.of(0)

        lower, upper = bound(f"eft{suffix}"), bound(f"lft{suffix}")
        if lower is None:
            raise ParseError("a lower bound cannot be infinite")
        is_open = [not whole_number(element.get(x, "1"), x) for x in ("eftIncl", "lftIncl")]
        return Interval(lower, upper, *is_open)

    def _constraint(self, element: Element) -> Formula:
        if (relation := element.get("op")) not in _RELATIONS:
            raise element.error(f"`{relation}` is no relation", suggestion(relation, _RELATIONS))
        with located(element):
            left, right = (self._value(element, side) for side in ("left", "right"))
            return compare(left, _RELATIONS[relation], right)

    def _value(self, element: Element, attribute: str) -> Linear:
        """Roméo rounds its divisions, as C does. It has no decimals, so with one they are exact."""
        if not (text := element.get(attribute)):
            raise ParseError(f"this <{element.tag}> has no {attribute}")
        meaning = self._code.program.in_bound if self._code else new_parameter
        excerpt, rounds = Excerpt(element, attribute), not re.search(r"\d\.\d", text)
        value = parse_expression(excerpt, meaning, rounds=rounds)
        with suppress(Unsupported):  # a remainder has no exact reading to be mistaken for
            if "/" in text and value != parse_expression(excerpt, meaning):
                rounded = f"{' '.join(text.split())} is {text_of(value)}"
                self._warn(element, f"{rounded}, since Roméo rounds; a decimal makes it exact")
        return value

    def _warn(self, element: Element, message: str) -> None:
        self._warnings.append(f"{element.location}: {message}")

    def _add_arcs(self, arcs: list[Element]) -> None:
        code, seen = self._code, set()
        for arc in arcs:
            with located(arc):
                if (kind := arc.get("type")) not in ARC_TYPES:
                    hint = suggestion(kind, ARC_TYPES)
                    raise Unsupported(f"arcs of the type `{kind}` are not supported", hint=hint)
                place = _end(arc, "place", self._places)
                transition = _end(arc, "transition", self._transitions)
                weight = 1
                if kind != "flush":
                    weight = whole_number(arc.get("weight", "1"), "the weight")
                if (kind, place, transition) in seen:  # Roméo drops a repeat
                    continue
                seen.add((kind, place, transition))
                if code and kind == "timedInhibitor" and bare_code(arc.get("inhibitingCondition")):
                    parts = self._draft.parts[transition]
                    parts["speed"] = code.inhibited(parts.get("speed", 1), arc, place, weight)
                else:
                    self._draft.add_arc(ARC_TYPES[kind], place, transition, weight)

    def _tasks(self) -> Iterator[tuple[str, tuple[int, int]]]:
        """Each place that has a processor, with that processor and its priority."""
        for place in self._root.all("place"):
            if scheduling := place.first("scheduling"):
                with located(scheduling):
                    if processor := whole_number(scheduling.get("gamma", "0"), "the processor"):
                        priority = whole_number(scheduling.get("omega", "0"), "the priority")
                        yield self._places[_id(place)], (processor, priority)


def _has_code(element: Element) -> bool:
    if element.tag in ("update", "declaration", "initialization"):
        return bare_code(element.text) not in ("", "initially{}")
    has_attribute = any(bare_code(element.get(x, none)) != none for x, none in _NO_CODE.items())
    return element.tag == "include" or (element.tag in ("transition", "arc") and has_attribute)


def _id(element: Element, attribute: str = "id") -> str:
    return str(whole_number(element.get(attribute), f"the {attribute} of this <{element.tag}>"))


def _end(arc: Element, end: str, names: dict[str, str]) -> str:
    if _id(arc, end) not in names:
        raise ParseError(f"there is no {end} with the id {_id(arc, end)}")
    return names[_id(arc, end)]


def _names(nodes: list[Element], prefix: str) -> dict[str, str]:
    labels: dict[str, str] = {}
    for node in nodes:
        with located(node):
            if _id(node) in labels:
                raise ParseError(f"two {node.tag}s have the id {_id(node)}")
            labels[_id(node)] = node.get("identifier") or node.get("label") or prefix + _id(node)
    return distinct_names(labels)


def _aliases(places: list[Element], names: dict[str, str]) -> dict[str, tuple[str, ...]]:
    """Roméo calls a place by its identifier, by default P and its id. People use labels."""
    identifiers = {place.get("identifier") for place in places} | {""}
    pairs = []
    for place in places:
        name, label = names[_id(place)], place.get("label")
        pairs += [(name, name), (place.get("identifier", f"P{_id(place)}"), name)]
        if label not in identifiers:
            pairs.append((label, name))
    return aliases(pairs)


def _names_a_parameter(transitions: list[Element]) -> bool:
    """A transition has two intervals. The file does not say which its author used."""
    texts = (each.get(side) for each in transitions for side in ("eft_param", "lft_param"))
    return any(re.search(r"[^\W\d]", text) and text.lower() not in INFINITY for text in texts)


def _extension(element: Element) -> str | None:
    """Costs and controllability are left aside: they change no run."""
    match element.tag:
        case "place" if element.get("eft", "0") != "0" or (
            element.get("lft", "inf").lower() not in INFINITY
        ):
            return "intervals on places, with eft and lft,"
        case "nbTokenColor" if element.text not in ("", "0"):
            return "coloured tokens"
        case "arc" if element.get("tokenColor") not in ("", "-1", "0"):
            return "coloured tokens"
        case "input":
            return "projects of several nets"
        case "synchronization" if element.text or element.children or element.attributes:
            return "synchronizations between nets"
    return None
