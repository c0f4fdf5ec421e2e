"""Writing Roméo's XML files. The nodes are laid out on a grid, since the editor needs positions."""

import re
from collections.abc import Iterator, Sequence
from itertools import count

from pitpn_theory.arithmetic import is_parameter_name
from pitpn_theory.expressions import text_of, whole_sides
from pitpn_theory.formats import expressible, priority_rule
from pitpn_theory.formats.cts_writer import ProgramText
from pitpn_theory.formats.expressible import escaped
from pitpn_theory.formats.markup import ESCAPES
from pitpn_theory.formats.romeo import ARC_TYPES
from pitpn_theory.net import Interval, Net
from pitpn_theory.programs import mentioned
from pitpn_theory.query_names import spelled
from rewrite.symbolic import Linear, Region

_TARGET = expressible.Target("Roméo's XML")
_TYPES = {kind: name for name, kind in ARC_TYPES.items()}
_COMPARISON = re.compile(r"(?<= )(?:[<>=!]=|[<>])(?= )")
_COLUMNS, _SPACING = 8, 120


def write(net: Net) -> str:
    _TARGET.require_arcs(net, _TYPES)
    _TARGET.require_romeo_numbers(net)
    _TARGET.require_names(net, is_xml=True)
    net = _TARGET.with_distinct_names(net)
    code, declarations = _code(net) if net.features else ({}, [])
    lines = [
        '<?xml version="1.0" encoding="UTF-8" ?>',
        f'<TPN name="{escaped(expressible.title(net))}">',
        *(f"  {line}" for line in (*_nodes_and_arcs(net, code), *declarations, *_constraints(net))),
        "</TPN>",
    ]
    return "\n".join(lines) + "\n"


def _code(net: Net) -> tuple[dict[str, tuple[str, str]], list[str]]:
    """The attributes and the update of each transition, and the declarations."""
    program, ranks, code = ProgramText(net, _TARGET), _TARGET.ranks(net), {}
    for each in net.transitions:
        if "intermediate" in each.code:
            raise _TARGET.refusal(f"the intermediate code of {spelled(each.name)}")
        for place in mentioned(*each.code.values()) & net.marking.keys():
            if not is_parameter_name(place):
                raise _TARGET.refusal(f"code that uses {spelled(place)}")
        parts = {"guard": each.code.get("guard"), "speed": each.code.get("speed")}
        attributes = ""
        for key, value in (parts | {"priority": ranks[each.name]}).items():
            if value is not None:  # a bare 0 would be no priority at all
                text = "(0)" if value == 0 else program.expression(value, is_number=key != "guard")
                attributes += f' {key}="{escaped(_COMPARISON.sub(lambda x: ESCAPES[x[0]], text))}"'
        code[each.name] = attributes, program.statements(each.update)
    lines = [*priority_rule.comment(net, "//"), *program.definitions()]
    lines += ["initially {", *program.variables(), "}"]
    return code, ["<declaration><![CDATA[", *lines, "]]></declaration>"]


def _nodes_and_arcs(net: Net, code: dict[str, tuple[str, str]]) -> Iterator[str]:
    names = [each.name for each in net.transitions]
    taken = {*net.places, *names, *net.parameters, *net.variables, *net.constants}
    places, transitions = _ids(net.places, "P", taken), _ids(names, "T", taken)
    for index, (place, tokens) in enumerate(net.marking.items()):
        yield f'<place id="{places[place]}" {_names(place)} initialMarking="{tokens.constant}">'
        yield f"  {_graphics(index, 0)}"
        yield '  <scheduling gamma="0" omega="0"/>'
        yield "</place>"
    for index, each in enumerate(net.transitions):
        more, update = code.get(each.name, ("", ""))
        attributes = f"{_names(each.name)} {_bounds(each.interval)}{more}"
        yield f'<transition id="{transitions[each.name]}" {attributes}>'
        yield f"  {_graphics(index, _SPACING // 2)}"
        if update:
            yield f"  <update><![CDATA[{update}]]></update>"
        yield "</transition>"
    for each in net.transitions:
        for kind, place, weight in each.arcs():
            ends = f'place="{places[place]}" transition="{transitions[each.name]}"'
            yield f'<arc {ends} type="{_TYPES[kind]}" weight="{weight}">'
            yield '  <nail xnail="0" ynail="0"/>'
            yield "</arc>"


def _ids(names: Sequence[str], prefix: str, taken: set[str]) -> dict[str, int]:
    """A node without an identifier is called by its id, which must not give another's name."""
    taken = set() if all(map(is_parameter_name, names)) else taken
    return dict(zip(names, (n for n in count(1) if f"{prefix}{n}" not in taken), strict=False))


def _names(name: str) -> str:
    identifier = f'identifier="{name}" ' if is_parameter_name(name) else ""
    return f'{identifier}label="{escaped(name)}"'


def _bounds(interval: Interval) -> str:
    """Both pairs: Roméo uses one when parameters are switched on, and else the other."""
    lower, upper = _text(interval.lower), _text(interval.upper) if interval.upper else "inf"
    is_numeric = not any(end.terms for end in interval.ends)
    text = f'eft="{lower}" lft="{upper}"' if is_numeric else 'eft="0" lft="inf"'
    text += f' eft_param="{lower}"' + (f' lft_param="{upper}"' if interval.upper else "")
    return text + ' eftIncl="0"' * interval.lower_open + ' lftIncl="0"' * interval.upper_open


def _graphics(index: int, shift: int) -> str:
    y, x = (60 + shift + _SPACING * n for n in divmod(index, _COLUMNS))
    return (
        f'<graphics color="0"><position x="{x}" y="{y}"/>'
        '<deltaLabel deltax="10" deltay="10"/></graphics>'
    )


def _constraints(net: Net) -> Iterator[str]:
    region = Region.of(net.constraint).merged()
    if len(region.pieces) != 1:
        raise _TARGET.refusal(f"the constraint {region}: it is no conjunction")
    if rows := region.pieces[0].rows:
        yield "<misc>"
        for row in rows:
            left, right = (side.replace(" ", "") for side in whole_sides(row))
            relation = "Lower" if row.strict else "LowerOrEqual"
            yield f'  <constraint left="{left}" op="{relation}" right="{right}"/>'
        yield "</misc>"


def _text(form: Linear) -> str:
    return text_of(form).replace(" ", "")
