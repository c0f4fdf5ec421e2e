"""Writing PNML, with intervals in Tina's notation."""

import re
from collections.abc import Iterator

from pitpn_theory.formats import expressible
from pitpn_theory.formats.expressible import escaped
from pitpn_theory.formats.pnml import CLOSURES
from pitpn_theory.net import ANY_TIME, Interval, Net

_TARGET = expressible.Target("PNML")
_GRAMMAR = "http://www.pnml.org/version-2009/grammar"
# The characters that may begin a name in XML.
_START = "A-Za-z_\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u3001-\ud7ff"
_ID = re.compile(f"[{_START}][{_START}0-9.-]*")


def write(net: Net) -> str:
    _TARGET.require_no_code(net)
    _TARGET.require_no_parameters(net)
    _TARGET.require_arcs(net, ("inputs", "outputs", "disabling"))
    _TARGET.require_whole_bounds(net)
    _TARGET.require_names(net, is_xml=True)
    ids = _Ids(net)
    is_timed = any(each.interval != ANY_TIME for each in net.transitions)
    kind = "http://www.laas.fr/tina/tpn" if is_timed else f"{_GRAMMAR}/ptnet"
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<pnml xmlns="{_GRAMMAR}/pnml">',
        f'  <net id="{ids.new("net")}" type="{kind}">',
        f"    {_label('name', expressible.title(net))}",
        f'    <page id="{ids.new("page")}">',
        *(f"      {line}" for line in _objects(net, ids)),
        "    </page>",
        "  </net>",
        "</pnml>",
    ]
    return "\n".join(lines) + "\n"


class _Ids:
    """Tina takes a node's id for its name, so the id is the name wherever XML allows that."""

    def __init__(self, net: Net) -> None:
        names = [each.name for each in net.transitions]
        self._taken = {*net.places, *names}
        self.places = {x: x if _ID.fullmatch(x) else self.new(x) for x in net.places}
        self.transitions = {
            x: x if _ID.fullmatch(x) and x not in net.marking else self.new(x) for x in names
        }

    def new(self, name: str) -> str:
        """An id like the name, which is neither the id nor the name of anything else."""
        key = stem = re.sub(rf"^(?![{_START}])|[^{_START}0-9]", "_", name)
        number = 1
        while key in self._taken:
            key = f"{stem}_{(number := number + 1)}"
        self._taken.add(key)
        return key


def _objects(net: Net, ids: _Ids) -> Iterator[str]:
    for place, tokens in net.marking.items():
        marking = _label("initialMarking", tokens.constant) if tokens.constant else ""
        yield f'<place id="{ids.places[place]}">{_label("name", place)}{marking}</place>'
    for number, transition in enumerate(net.transitions, 1):
        labels = _label("name", transition.name) + _delay(transition.interval)
        yield f'<transition id="{ids.transitions[transition.name]}">{labels}</transition>'
        for count, (kind, place, weight) in enumerate(transition.arcs(), 1):
            start, end = ids.places[place], ids.transitions[transition.name]
            if kind == "outputs":
                start, end = end, start
            # Tools look for the type in one of these two places.
            attribute = ' type="inhibitor"' if kind == "disabling" else ""
            labels = '<type value="inhibitor"/>' if kind == "disabling" else ""
            labels += _label("inscription", weight) if weight > 1 else ""
            ends = f'source="{start}" target="{end}"'
            key = ids.new(f"arc_{number}_{count}")
            yield f'<arc id="{key}" {ends}{attribute}>{labels}</arc>'


def _delay(interval: Interval) -> str:
    if interval == ANY_TIME:
        return ""
    ends = interval.lower_open, interval.upper_open or interval.upper is None
    closure = next(name for name, each in CLOSURES.items() if each == ends)
    upper = f"<cn>{interval.upper.constant}</cn>" if interval.upper else "<ci>infty</ci>"
    return (
        f'<delay><interval xmlns="http://www.w3.org/1998/Math/MathML" closure="{closure}">'
        f"<cn>{interval.lower.constant}</cn>{upper}</interval></delay>"
    )


def _label(tag: str, value: object) -> str:
    return f"<{tag}><text>{escaped(str(value))}</text></{tag}>"
