"""The code in Roméo's XML files: declarations, guards, updates, priorities and speeds."""

import os
from typing import Any

from attrs import evolve

from pitpn_theory.expression_parser import Node
from pitpn_theory.formats import markup
from pitpn_theory.formats.cts_expressions import Binding
from pitpn_theory.formats.cts_parser import NO_DEFINITIONS, parse
from pitpn_theory.formats.cts_program import Program
from pitpn_theory.formats.cts_values import folded
from pitpn_theory.formats.draft import Draft, changing, require_speed
from pitpn_theory.formats.markup import Element, Excerpt
from pitpn_theory.net import Net
from pitpn_theory.programs import Expression, chain
from pitpn_theory.scanner import located
from rewrite import Source, Unsupported, read_source


class RomeoCode:
    """`places` gives the place that each word of the code stands for."""

    def __init__(self, root: Element, draft: Draft, places: dict[str, str]) -> None:
        self.program = Program()
        self.program.given |= {word: Binding(place, "place") for word, place in places.items()}
        self.program.drawn |= draft.marking
        self.program.machine.cells |= draft.marking
        sources: list[Source] = [Excerpt(each) for each in root.all("declaration")]
        sources += [_included(each) for each in root.below() if each.tag == "include"]
        items = self._items(sources)
        for each in root.all("initialization"):
            items += self._parsed(Excerpt(each), "STATEMENTS").parts
        self.program.define(items)
        draft.marking |= {place: self.program.machine.cells[place] for place in draft.marking}

    def completed(self, net: Net) -> Net:
        """The net with its variables and constants."""
        program = self.program
        program.require_constant_bounds(changing(net.transitions) | net.marking.keys())
        variables = {cell: program.machine.cells[cell] for cell in program.state}
        net = evolve(net, variables=variables | program.tables, constants=program.constants)
        return evolve(net, warnings=(*net.warnings, *program.warnings(net.marking)))

    def _items(self, sources: list[Source]) -> list[Node]:
        """As in Roméo, all definitions come before all first values."""
        items = []
        for source in sources:
            tree, end = parse(source, "FILE", self.program.type_names)
            strays = [each for each in tree.parts if each.kind in NO_DEFINITIONS]
            if strays or end < len(source.text):
                location = source.location(strays[0].offset if strays else end)
                raise Unsupported("only declarations and functions can stand here", location)
            items += tree.parts
        return sorted(items, key=lambda item: item.kind == "initially")

    def _parsed(self, source: Source, start: str) -> Node:
        return parse(source, start, self.program.type_names)[0]

    def expression(self, element: Element, attribute: str) -> "Expression | None":
        if not markup.bare_code(element.get(attribute)):
            return None
        return self.program.expression(self._parsed(Excerpt(element, attribute), "EXPR"))

    def of_transition(self, element: Element) -> dict[str, Any]:
        """Roméo takes the priority 0 for none."""
        keys = ["guard", "speed", *["priority"] * (element.get("priority") != "0")]
        code = {key: x for key in keys if (x := self.expression(element, key)) is not None}
        with located(element):
            require_speed(code.get("speed", 1))
        if update := element.first("update"):
            code["update"] = self.program.statements(self._parsed(Excerpt(update), "STATEMENTS"))
        return code

    def inhibited(self, speed: Expression, arc: Element, place: str, weight: int) -> Expression:
        """The speed under one more inhibitor arc, which freezes only while its condition holds."""
        condition = self.expression(arc, "inhibitingCondition") or 0
        runs = folded("or", folded("<", place, weight), folded("==", condition, 0))
        return runs if speed == 1 else chain("*", speed, runs)


def _included(element: Element) -> Source:
    name, location = element.get("file").replace("\\", "/"), element.location
    if os.path.isabs(name) or ".." in name.split("/") or ":" in name:
        raise Unsupported("an included file has to be in or below the net's folder", location)
    return read_source(os.path.join(os.path.dirname(element.source.name), name), location)
