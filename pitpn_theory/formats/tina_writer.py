"""Writing Tina's .net files."""

import re
from collections.abc import Iterator
from itertools import pairwise
from math import inf

from pitpn_theory.formats import expressible, priority_rule
from pitpn_theory.formats.tina import ARC_MARKS, KEYWORDS
from pitpn_theory.net import WEIGHTED_ARCS, Interval, Net, Transition
from pitpn_theory.query_names import spelled

_TARGET = expressible.Target("Tina's .net format")
_MARKS = {kind: mark for mark, kind in ARC_MARKS.items()} | {"outputs": "*"}


def write(net: Net) -> str:
    _TARGET.require_no_code(net, but="priorities")
    _TARGET.require_no_parameters(net)
    _TARGET.require_arcs(net, WEIGHTED_ARCS)
    _TARGET.require_whole_bounds(net)
    _TARGET.require_names(net, is_xml=False)
    if net.priority_rule != "firable":
        hint = "Tina's rule is --priorities firable"
        raise _TARGET.refusal("priorities that only break ties", hint)
    lines = [f"net {_name(expressible.title(net))}", *priority_rule.comment(net, "#")]
    for place, tokens in net.marking.items():
        lines.append(f"pl {_name(place)}" + (f" ({tokens.constant})" if tokens.constant else ""))
    lines += map(_transition, net.transitions)
    return "\n".join([*lines, *_priorities(net)]) + "\n"


def _priorities(net: Net) -> Iterator[str]:
    levels: dict[float, list[str]] = {}
    for each in net.transitions:
        if not isinstance(each.priority, int | None):
            what = f"the priority of {spelled(each.name)}, which depends on the state"
            raise _TARGET.refusal(what)
        levels.setdefault(-inf if each.priority is None else each.priority, []).append(each.name)
        if each.yields_to:
            yield f"pr {' '.join(map(_name, each.yields_to))} > {_name(each.name)}"
    for higher, lower in pairwise(sorted(levels, reverse=True)):
        yield f"pr {' '.join(map(_name, levels[higher]))} > {' '.join(map(_name, levels[lower]))}"


def _transition(transition: Transition) -> str:
    before: list[str] = []
    after: list[str] = []
    for kind, place, weight in transition.arcs():
        suffix = f"{_MARKS[kind]}{weight}"
        (after if kind == "outputs" else before).append(_name(place) + suffix * (suffix != "*1"))
    head = ["tr", _name(transition.name), _interval(transition.interval)]
    return " ".join([*head, *before, "->", *after])


def _interval(interval: Interval) -> str:
    start = f"{']' if interval.lower_open else '['}{interval.lower.constant}"
    if interval.upper is None:
        return f"{start},w["
    return f"{start},{interval.upper.constant}{'[' if interval.upper_open else ']'}"


def _name(name: str) -> str:
    if re.fullmatch(r"[A-Za-z0-9_']+", name) and name not in KEYWORDS:
        return name
    return "{" + re.sub(r"([\\{}])", r"\\\1", name) + "}"
