"""Reading PNML: the standard's place/transition nets, and the dialects of Tina, PIPE and TAPAAL."""

import re
from collections.abc import Iterator

from pitpn_theory.formats import markup
from pitpn_theory.formats.draft import Draft, aliases, distinct_names
from pitpn_theory.formats.markup import Element
from pitpn_theory.net import ANY_TIME, ArcKind, Interval, Net
from pitpn_theory.scanner import located, whole_number
from rewrite import ParseError, Source, Unsupported

CLOSURES = {
    "closed": (False, False),
    "open": (True, True),
    "closed-open": (False, True),
    "open-closed": (True, False),
}
_ARC_TYPES: dict[str, ArcKind] = {
    "normal": "inputs",
    "timed": "inputs",
    "transport": "inputs",
    "inhibitor": "disabling",
    "tapnInhibitor": "disabling",
    "read": "reads",
    "test": "reads",
    "reset": "flushes",
}
_ARCS = ("arc", "inputArc", "outputArc", "inhibitorArc", "transportArc")
_REFERENCES = ("referencePlace", "referenceTransition")
_MAX_REFERENCES = 100
_COLOURED_TYPES = re.compile("symmetricnet|highlevelnet|hlpng|hlcore|snnet", re.IGNORECASE)
_COLOURED_TAGS = ("hlinitialMarking", "hlinscription", "condition", "declaration")
# What else may stand in a net or a node, and changes no run. Anything unknown is refused.
_IGNORED = {
    *("name", "graphics", "toolspecific", "label", "labels", "text", "description", "comment"),
    *("token", "tokenclass", "orientation", "rate", "infiniteServer", "arcpath", "tagged"),
    *("stategroup", "definition", "finalmarkings", "query"),
}
_READ = {
    "place": {"initialMarking", "capacity"},
    "transition": {"delay", "timed", "priority"},
    **{tag: {"inscription", "type", "arctype"} for tag in _ARCS},
    **{tag: set[str]() for tag in _REFERENCES},
}


def read(source: Source) -> Net:
    document = markup.parse(source)
    nets = [net for root in document.all("pnml") for net in root.all("net")]
    if len(nets) != 1:
        message = f"a PNML file must hold one net, and this holds {len(nets)}"
        raise nets[1].error(message, kind=Unsupported) if nets else document.error(message)
    return _Reader(source).net(nets[0])


class _Reader:
    def __init__(self, source: Source) -> None:
        self._draft = Draft(source)
        self._nodes: dict[str, Element] = {}

    def net(self, root: Element) -> Net:
        draft = self._draft
        if _COLOURED_TYPES.search(root.get("type")):
            raise root.error("coloured nets are not supported", kind=Unsupported)
        draft.name = _value(root, "name") or draft.name
        objects = list(_objects(root))
        for node in objects:
            if node.tag not in _ARCS and self._nodes.setdefault(node.get("id"), node) is not node:
                raise node.error(f"two nodes have the id `{node.get('id')}`")
        labels = self._labels("place")
        places, transitions = distinct_names(labels), distinct_names(self._labels("transition"))
        _refuse_priorities([self._nodes[key] for key in transitions])
        for key, name in places.items():
            with located(self._nodes[key]):
                draft.add_place(name, _tokens(self._nodes[key]))
        for key, name in transitions.items():
            with located(self._nodes[key]):
                draft.add_transition(name, _interval(self._nodes[key]))
        for arc in objects:
            if arc.tag in _ARCS:
                with located(arc):
                    self._add_arc(arc, places, transitions)
        # Some tools call a place by its id, and others by its name.
        words = [(word, name) for key, name in places.items() for word in (name, key, labels[key])]
        return draft.net(aliases=aliases(words), omitted_timing=self._age_limits(places))

    def _labels(self, tag: str) -> dict[str, str]:
        """By id. A node that has no name goes by its id."""
        return {key: _value(x, "name") or key for key, x in self._nodes.items() if x.tag == tag}

    def _age_limits(self, places: dict[str, str]) -> str:
        """Where every arc takes tokens of any age, no firing needs a delay."""
        for place in (self._nodes[key] for key in places):
            if "".join(place.get("invariant", "<inf").split()) != "<inf":
                if any(each != ANY_TIME for each in self._draft.intervals.values()):
                    raise place.error("timed-arc nets are not supported", kind=Unsupported)
                return "the limit on the age of tokens in a timed-arc net"
        return ""

    def _add_arc(self, arc: Element, places: dict[str, str], transitions: dict[str, str]) -> None:
        start, end = self._node(arc.get("source")), self._node(arc.get("target"))
        kind, weight = _kind(arc), _weight(arc)
        if arc.tag == "transportArc":
            through = self._node(arc.get("transition"))
            if start not in places or end not in places or through not in transitions:
                raise ParseError("a transport arc joins two places through a transition")
            self._draft.add_arc("inputs", places[start], transitions[through], weight)
            self._draft.add_arc("outputs", places[end], transitions[through], weight)
        elif start in places and end in transitions:
            self._draft.add_arc(kind, places[start], transitions[end], weight)
        elif start not in transitions or end not in places:
            raise ParseError("an arc must join a place and a transition")
        elif kind == "inputs":
            self._draft.add_arc("outputs", places[end], transitions[start], weight)
        else:
            raise ParseError("only a plain arc can lead to a place")

    def _node(self, key: str) -> str:
        for _ in range(_MAX_REFERENCES):
            if key not in self._nodes:
                raise ParseError(f"there is no node with the id `{key}`")
            if self._nodes[key].tag not in _REFERENCES:
                return key
            key = self._nodes[key].get("ref")
        raise ParseError(f"the references to `{key}` go round, or on for over {_MAX_REFERENCES}")


def _objects(page: Element) -> Iterator[Element]:
    """The nodes and arcs of a net or a page, with those of the pages inside it."""
    for child in page.children:
        if child.tag == "page":
            yield from _objects(child)
        elif child.tag in _READ:
            for part in child.children:
                if part.tag not in _READ[child.tag]:
                    _skip(part)
            yield child
        else:
            _skip(child)


def _skip(element: Element) -> None:
    if element.tag in (*_COLOURED_TAGS, "type"):
        raise element.error("coloured nets are not supported", kind=Unsupported)
    if element.tag not in _IGNORED:
        raise element.error(f"the element <{element.tag}> is not supported here", kind=Unsupported)


def _refuse_priorities(transitions: list[Element]) -> None:
    for each in transitions:
        if _value(each, "priority") != _value(transitions[0], "priority"):
            raise each.error("priorities between transitions are not supported", kind=Unsupported)


def _value(node: Element, label: str) -> str:
    """A label is an attribute, or a child that has it in one of several ways."""
    if child := node.first(label):
        inner = child.first("text", "value") or child
        if inner.children and not inner.text and inner.first("graphics", "toolspecific") is None:
            raise node.error(f"this form of <{label}> is not supported", kind=Unsupported)
        return inner.text or child.get("value")
    return node.get(label)


def _count(text: str, what: str) -> int:
    """PIPE puts the colour before the number."""
    parts = [part.strip() for part in text.split(",")]
    if len(parts) % 2 or any(part.isdecimal() for part in parts[::2]):
        return whole_number(text, what)
    counts = dict(zip(parts[::2], parts[1::2], strict=True))
    if any(count != "0" for colour, count in counts.items() if colour != "Default"):
        raise Unsupported("coloured nets are not supported")
    return whole_number(counts.get("Default", "0"), what)


def _tokens(place: Element) -> int:
    if _value(place, "capacity") not in ("", "0"):
        raise Unsupported("capacities of places are not supported")
    return _count(_value(place, "initialMarking") or "0", "the marking")


def _interval(transition: Element) -> Interval:
    if transition.get("urgent", "false") != "false":
        raise Unsupported("timed-arc nets, with their urgent transitions, are not supported")
    if _value(transition, "timed") not in ("", "false"):
        raise Unsupported("stochastic transitions are not supported")
    if not (delay := transition.first("delay")):
        return ANY_TIME
    interval = delay.first("interval")
    if not interval or len(interval.children) != 2:
        raise ParseError("a <delay> must hold an <interval> with two bounds")
    if (closure := interval.get("closure", "closed")) not in CLOSURES:
        raise ParseError(f"`{closure}` is no closure of an interval")
    lower, upper = interval.children
    is_unbounded = upper.tag == "infinity" or upper.text == "infty"
    return Interval(
        whole_number(lower.text, "the lower bound"),
        None if is_unbounded else whole_number(upper.text, "the upper bound"),
        *CLOSURES[closure],
    )


def _kind(arc: Element) -> ArcKind:
    name = _value(arc, "type") or _value(arc, "arctype") or "normal"
    if name not in _ARC_TYPES:
        raise Unsupported(f"arcs of the type `{name}` are not supported")
    return "disabling" if arc.tag == "inhibitorArc" else _ARC_TYPES[name]


def _weight(arc: Element) -> int:
    """TAPAAL's inscription is the ages of the tokens, and after a colon the arc's pair."""
    text = _value(arc, "inscription")
    if text.startswith(("[", "(")):
        if "".join(text.partition(":")[0].split()) != "[0,inf)":
            raise Unsupported("timed-arc nets are not supported")
        text = ""
    return _count(arc.get("weight") or text or "1", "the weight")
