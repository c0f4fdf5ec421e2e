"""What a writer checks first, so that no file says less than its net."""

import re
from bisect import bisect_left
from collections.abc import Collection

from attrs import evolve

from pitpn_theory.arithmetic import INFINITY, is_parameter_name
from pitpn_theory.net import ArcKind, Net
from pitpn_theory.programs import Expression, variable_of
from pitpn_theory.query_names import quoted, spelled
from rewrite import Source, Unsupported
from rewrite.symbolic import Region

ARC_NAMES: dict[ArcKind, str] = {
    "inputs": "input",
    "outputs": "output",
    "reads": "read",
    "disabling": "disabling inhibitor",
    "freezing": "freezing inhibitor",
    "stopwatches": "stopwatch",
    "flushes": "flush",
}
_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NOT_IN_TEXT = re.compile("[\0\ud800-\udfff]")


class Target:
    """A format to write, by the name that messages give it."""

    def __init__(self, name: str) -> None:
        self._name = name

    def refusal(self, what: str, hint: str | None = None) -> Unsupported:
        return Unsupported(f"{self._name} cannot express {what}", hint=hint)

    def require_arcs(self, net: Net, kinds: Collection[ArcKind]) -> None:
        for transition in net.transitions:
            for kind, place, _ in transition.arcs():
                if kind not in kinds:
                    ends = f"from {spelled(place)} to {spelled(transition.name)}"
                    raise self.refusal(f"the {ARC_NAMES[kind]} arc {ends}")

    def require_no_parameters(self, net: Net) -> None:
        if names := list(net.parameters):
            hint = f"give each a value, as in --set {names[0]}=1"
            raise self.refusal(f"parameters: {', '.join(names)}", hint)
        if Region.of(net.constraint).is_empty:
            raise self.refusal("a constraint, and the net's is false")

    def require_whole_bounds(self, net: Net) -> None:
        for each in net.transitions:
            for end in each.interval.ends:
                if any(n.denominator != 1 for n in (end.constant, *dict(end.terms).values())):
                    owner = spelled(each.name)
                    raise self.refusal(f"the fraction in {each.interval}, the interval of {owner}")

    def require_no_code(self, net: Net, *, but: str = "") -> None:
        for feature in net.features:
            if feature != but:
                raise self.refusal(feature, "the .cts and .maude formats can")

    def require_romeo_numbers(self, net: Net) -> None:
        self.require_whole_bounds(net)
        for place, tokens in net.marking.items():
            if tokens.terms:
                raise self.refusal(f"the parametric marking of {spelled(place)}")
        for name, parameter in net.parameters.items():
            if parameter.is_integral or not is_parameter_name(name) or name.lower() in INFINITY:
                raise self.refusal(f"the parameter {quoted(name)}")

    def ranks(self, net: Net) -> "dict[str, Expression | None]":
        """Each transition's priority as a number. That takes an order in which all are ranked."""
        if not any(each.yields_to for each in net.transitions):
            return {each.name: each.priority for each in net.transitions}
        above = {each.name: len(each.yields_to) for each in net.transitions}
        counts = sorted(above.values())
        for each in net.transitions:
            if (count := above[each.name]) != bisect_left(counts, count):
                other = next(x for x, n in above.items() if n < count and x not in each.yields_to)
                pair = f"{spelled(other)} and {spelled(each.name)}, or some other pair"
                raise self.refusal(f"these priorities: any numbers for them would also rank {pair}")
        levels = {n: level for level, n in enumerate(sorted(set(counts), reverse=True), 1)}
        return {name: levels[n] for name, n in above.items()}

    def require_names(self, net: Net, *, is_xml: bool) -> None:
        """Readers drop the blanks around a name in XML, and tidy line ends and blanks in text."""
        for name in (*net.places, *(each.name for each in net.transitions)):
            if is_xml:
                fits = name and name == name.strip() and not _NOT_IN_XML.search(name)
            else:
                fits = Source(f"{name}.").text == f"{name}." and not _NOT_IN_TEXT.search(name)
            if not fits:
                raise self.refusal(f"the name {quoted(name)}")

    def with_distinct_names(self, net: Net) -> Net:
        """Roméo has one set of names. So a transition `go` becomes `go_t` if `go` is in use."""
        cells = [*net.variables, *net.constants]
        others = {*net.marking, *net.parameters, *map(variable_of, cells)}
        taken, names = others | {each.name for each in net.transitions}, {}
        for name in (each.name for each in net.transitions if each.name in others):
            names[name] = f"{name}_t"
            while names[name] in taken:
                names[name] += "t"
            taken.add(names[name])
            clock = re.compile(rf"clock\s*\(\W*{re.escape(name)}\W*\)")
            if any(clock.search(source.text, start, end) for source, start, end in net.queries):
                raise self.refusal(f"the transition {name}: its name is taken")
        transitions = []
        for each in net.transitions:
            above = [names.get(name, name) for name in each.yields_to]
            transitions.append(evolve(each, name=names.get(each.name, each.name), yields_to=above))
        return evolve(net, transitions=transitions)


def title(net: Net) -> str:
    """The net's name, without what a file cannot hold. No answer depends on it."""
    return "".join(filter(str.isprintable, net.name)).strip() or "net"


def escaped(text: str) -> str:
    """For an XML attribute or element."""
    return "".join(c if c.isprintable() and c not in "<>&\"'" else f"&#{ord(c)};" for c in text)
