"""Nets and answers as text for people."""

from typing import TYPE_CHECKING

from pitpn_theory.expressions import text_of
from pitpn_theory.formats.expressible import ARC_NAMES, title
from pitpn_theory.net import Net, Transition
from pitpn_theory.query_names import marking_text, spelled
from rewrite import Outcome, Precision, temporal
from rewrite.symbolic import Region

if TYPE_CHECKING:
    from pitpn_theory.checking import Exploration


def description(net: Net) -> str:
    sizes = _counted(len(net.places), "place"), _counted(len(net.transitions), "transition")
    lines = [f"{title(net)}: {', '.join(sizes)}"]
    if net.parameters:
        names = [name + " (whole)" * each.is_integral for name, each in net.parameters.items()]
        lines.append(f"parameters: {', '.join(names)}")
    if (constraint := str(Region.of(net.constraint))) != "true":
        lines.append(f"constraint: {constraint}")
    if "priorities" in net.features:
        lines.append(f"priorities: {net.priority_rule}")
    lines.append(f"marking: {marking_text({**tokens(net), **net.variables}, net.variables)}")
    lines += [f"  {_transition(each)}" for each in net.transitions]
    return "\n".join(lines + [f"note: {note}" for note in caveats(net)])


def tokens(net: Net) -> dict[str, int | str]:
    return {place: text_of(n) if n.terms else int(n.constant) for place, n in net.marking.items()}


def caveats(net: Net) -> list[str]:
    note = f"{net.omitted_timing} is left out, which changes no reachable marking"
    return [note] * bool(net.omitted_timing) + list(net.notes)


def _transition(transition: Transition) -> str:
    arcs: dict[str, list[str]] = {"inputs": [], "outputs": []}
    for kind, place, weight in transition.arcs():
        arcs.setdefault(kind, []).append(spelled(place) + f"*{weight}" * (weight > 1))
    flow = " ".join([*arcs["inputs"], "->", *arcs["outputs"]])
    others = [
        f"; {name} {' '.join(arcs[kind])}"
        for kind, name in ARC_NAMES.items()
        if kind in arcs and kind not in ("inputs", "outputs")
    ]
    if transition.yields_to:
        others.append(f"; below {' '.join(map(spelled, transition.yields_to))}")
    others += [f"\n    {line}" for line in transition.code_lines()]
    return f"{spelled(transition.name)} {transition.interval}: {flow}{''.join(others)}"


def exploration(found: "Exploration") -> str:
    is_exact = found.precision is Precision.EXACT
    at_least = "" if is_exact else "at least "
    lines = [
        f"markings: {at_least}{found.markings:,}",
        f"bound: {at_least}{found.bound:,}",
        f"deadlock: {'yes' if found.deadlock else 'no' if is_exact else 'none so far'}",
        ending(found),
    ]
    return "\n".join(lines + [f"note: {note}" for note in found.notes])


def ending(found: "Exploration") -> str:
    return temporal.summary(Outcome(found.stopped, found.precision, found.states))


def _counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
