"""Pictures of a net, of its markings, of an answer and of a witness."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate
from textwrap import wrap
from typing import TYPE_CHECKING

from pitpn_theory.expressions import text_of
from pitpn_theory.net import ANY_TIME, ArcKind, Net
from rewrite.pictures import Edge, Graph, Node, Picture, RegionPlot, Timeline

if TYPE_CHECKING:
    from pitpn_theory.checking import Answer, Exploration
    from rewrite.temporal import Witness

# The head of each arc, and whether it is dashed: a dashed arc stops a clock.
_STYLES: dict[ArcKind, tuple[str, bool]] = {
    "inputs": ("normal", False),
    "outputs": ("normal", False),
    "reads": ("dot", False),
    "disabling": ("odot", False),
    "stopwatches": ("dot", True),
    "freezing": ("odot", True),
    "flushes": ("diamond", False),
}


def net_graph(net: Net) -> Graph:
    nodes, edges = [], []
    for place, count in net.marking.items():
        tokens = {"0": "", "1": "\N{BLACK CIRCLE}"}.get(text_of(count), text_of(count))
        nodes.append(Node(("place", place), tokens, "circle", caption=place))
    for each in net.transitions:
        lines = [each.name, *[str(each.interval)] * (each.interval != ANY_TIME)]
        label = "\n".join(lines + [_wrapped(line) for line in each.code_lines()])
        nodes.append(Node(("transition", each.name), label, highlighted=True))
        for kind, place, weight in each.arcs():
            start, end = ("place", place), ("transition", each.name)
            if kind == "outputs":
                start, end = end, start
            head, dashed = _STYLES[kind]
            edges.append(Edge(start, end, str(weight) * (weight > 1), dashed, head=head))
    above = {each.name: each.yields_to for each in net.transitions}
    for lower, higher in above.items():
        implied = {name for each in higher for name in above[each]}
        for name in (each for each in higher if each not in implied):
            edges.append(Edge(("transition", name), ("transition", lower), ">", True, head="vee"))
    if net.variables:
        values = ", ".join(f"{cell}={n}" for cell, n in net.variables.items())
        nodes.append(Node("variables", _wrapped(values), "rounded"))
    return Graph(nodes, edges)


def _wrapped(text: str) -> str:
    return "\n".join(wrap(text, 36, max_lines=4, placeholder=" ..."))


def markings_graph(found: "Exploration") -> Graph:
    """The first marking is highlighted."""
    nodes = []
    for number, marking in enumerate(found.nodes):
        names = [
            f"{name}={n}" if name in found.variables else name + f"*{n}" * (n > 1)
            for name, n in marking.items()
        ]
        nodes.append(Node(number, ", ".join(names) or "empty", "rounded", highlighted=not number))
    return Graph(nodes, [Edge(start, end, name) for start, name, end in found.edges])


def answer_plot(answer: "Answer", title: str = "", axes: Sequence[str] = ()) -> Picture:
    """With axes, a point is true if the answer is yes for some values of the other parameters."""
    certain = answer.region - answer.undecided
    if axes:
        others = ", ".join(each for each in answer.parameters if each not in axes)
        title += f", for some {others}" * bool(others)
        certain, allowed = certain.projected(axes), answer.allowed.projected(axes)
        return RegionPlot(certain, answer.undecided.projected(axes) - certain, title, axes, allowed)
    return RegionPlot(certain, answer.undecided, title, answer.allowed.parameters, answer.allowed)


def witness_timeline(witness: "Witness", title: str = "") -> Picture:
    times = accumulate(delay for delay, _ in witness.run)
    values = ", ".join(f"{name} = {value}" for name, value in witness.parameters.items())
    events = [(time, name) for time, (_, name) in zip(times, witness.run, strict=True)]
    violation = (moment := witness.timeline()["violation"]) and Fraction(moment)
    title = ", with ".join(filter(None, (title, values)))
    return Timeline(events, title, witness.quantities(), violation)
