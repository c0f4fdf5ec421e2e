"""From a `Net` to the terms of net.maude and its extensions."""

from collections.abc import Callable, Mapping
from typing import TypeVar

from pitpn_theory.net import Net, Transition
from pitpn_theory.program_terms import term_text
from pitpn_theory.term_parts import ARC_ENTRIES, CODE_ENTRIES, SIDES, build, joined
from rewrite import Module, Term
from rewrite.symbolic import Linear

Entry = TypeVar("Entry")  # a term, or the text of one


def entries_of(
    transition: Transition, entry: Callable[..., Entry], parsed: Callable[[str], Entry]
) -> list[list[Entry]]:
    """Its three lists. `entry` takes an operator, a name and perhaps a weight; `parsed` a text."""
    lists: dict[str, list[Entry]] = {side: [] for side in SIDES}
    for kind, place, weight in transition.arcs():
        side, operator = ARC_ENTRIES[kind]
        lists[side].append(entry(operator, place, None if kind == "flushes" else weight))
    lists[CODE_ENTRIES["yields"]] += [entry("yields", name) for name in transition.yields_to]
    for part, code in transition.code.items():
        lists[CODE_ENTRIES[part]].append(parsed(f"{part}({term_text(code)})"))
    return list(lists.values())


class NetTerms:
    """Builds the terms of a net in a module, without the parser. `number` builds a number."""

    def __init__(self, module: Module, number: Callable[[Linear], Term]) -> None:
        self._module, self._number = module, number
        self._string = module.signature.string

    def first_parts(self, net: Net) -> tuple[Term, Term, Term]:
        """The marking, the clocks and the net of the first state."""
        whole = joined(self._module, "_;_", map(self._transition, net.transitions), "Net")
        first_clocks = "initTieClocks" if net.priority_rule == "ties" else "initClocks"
        clocks = build(self._module, first_clocks, whole, sort="ClockValues")
        return self.marking(net, {**net.marking, **net.variables}), clocks, whole

    def marking(self, net: Net, values: Mapping[str, Linear | int]) -> Term:
        """The values are those of places and variables."""
        operators = ("variable" if cell in net.variables else "_|->_" for cell in values)
        entries = map(self._entry, operators, values, values.values())
        return joined(self._module, "_;_", entries, "Marking")

    def _transition(self, transition: Transition) -> Term:
        module, interval = self._module, transition.interval
        lists = entries_of(transition, self._entry, module.parse)
        sides = [joined(module, "_;_", entries, "Marking") for entries in lists]
        lower = self._bound(interval.lower, interval.lower_open)
        upper = self._bound(interval.upper, interval.upper_open)
        times = build(module, "[_:_]", lower, upper, sort="Interval")
        label = self._string(transition.name)
        return build(module, "_:_-->_inhibit_in_", label, *sides, times, sort="Transition")

    def _bound(self, time: Linear | None, is_open: bool) -> Term:
        if time is None:
            return build(self._module, "inf", sort="TimeInf")
        term = self._number(time)
        return build(self._module, "open", term, sort="Bound") if is_open else term

    def _entry(self, operator: str, name: str, value: Linear | int | None = None) -> Term:
        number = [] if value is None else [self._number(Linear.of(value))]
        return build(self._module, operator, self._string(name), *number, sort="Marking")
