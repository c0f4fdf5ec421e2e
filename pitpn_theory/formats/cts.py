"""Reading .cts, the text that Roméo 3 runs: declarations, guarded transitions, and queries."""

import re
from collections.abc import Iterator
from typing import Any

from pitpn_theory.arithmetic import INFINITY, constraint, linear
from pitpn_theory.expression_parser import Node
from pitpn_theory.formats.arcs_as_code import with_arcs
from pitpn_theory.formats.cts_parser import COMMENT, JOBS, NO_DEFINITIONS, parse
from pitpn_theory.formats.cts_program import Program
from pitpn_theory.formats.draft import MAX_NODES, Draft, changing, require_speed
from pitpn_theory.net import ANY_TIME, Interval, Net, Transition
from pitpn_theory.programs import assigned, variable_of
from pitpn_theory.scanner import located
from rewrite import ParseError, Source, Unsupported, suggestion
from rewrite.symbolic import Formula, Linear, all_of, any_of, compare

_OPTIONS = ("intermediate", "priority", "speed", "cost", "control")  # the last two change no run
_JOB = re.compile(
    rf"""{COMMENT} | "[^"\n]*" | (?<![\w':.]) ({"|".join(JOBS)}) (?![\w':])""", re.X | re.S
)


def read(source: Source) -> Net:
    return _Reader(source).net()


class _Reader:
    def __init__(self, source: Source) -> None:
        self._source, self._program = source, Program()
        self._transitions: dict[str, Transition] = {}
        self._instances = 0

    def net(self) -> Net:
        program = self._program
        tree, end = parse(self._source, "FILE", program.type_names)
        if not any(item.kind == "initially" for item in tree.parts):
            raise ParseError("the program has no `initially` block", self._source.location(end))
        program.define(item for item in tree.parts if item.kind not in NO_DEFINITIONS)
        self._add_transitions(tree.parts, "")
        transitions = list(self._transitions.values())
        allowed = all_of(list(self._constraints(tree.parts)))
        changed = changing(transitions)
        changed |= {cell for cell, scalar in program.state.items() if scalar == "place"}
        program.require_constant_bounds(changed)
        places = self._places(transitions, changed)
        first = {cell: program.machine.cells[cell] for cell in program.state}
        with located(tree):
            return Net(
                {cell: n for cell, n in first.items() if cell in places},
                [with_arcs(each, places) for each in transitions],
                allowed,
                variables={x: n for x, n in first.items() if x not in places} | program.tables,
                name=Draft(self._source).name,
                constants=program.constants,
                warnings=program.warnings(places),
                queries=tuple(self._queries(end)),
            )

    def _places(self, transitions: list[Transition], changed: set[str]) -> set[str]:
        """Older files declare all as `int`. There a place is what only arcs change."""
        program = self._program
        scalars = {cell for cell in program.state if cell == variable_of(cell)}
        if program.has_places:
            return {cell for cell in scalars if program.state[cell] == "place"}
        places = {cell for cell in scalars & changed if program.machine.cells[cell] >= 0}
        codes = (with_arcs(each, places).code.values() for each in transitions)
        return places - assigned(*(code for each in codes for code in each))

    def _add_transitions(self, items: list[Node], suffix: str) -> None:
        for item in items:
            if item.kind == "transition":
                self._add_transition(item, suffix)
            elif item.kind == "template":
                for number in self._program.counting(item):
                    self._instances += 1
                    if self._instances > MAX_NODES:
                        raise item.error(f"this is over the limit of {MAX_NODES:,} copies")
                    self._add_transitions(item.parts[3].parts, f"{suffix}_{number}")
            elif suffix:
                raise item.error("only transitions can stand in this `for`")

    def _add_transition(self, node: Node, suffix: str) -> None:
        options, label, interval, guard, update = node.parts
        program, name = self._program, label.text + suffix
        if name in self._transitions:
            raise label.error(f"two transitions are named {name}")
        if len(self._transitions) >= MAX_NODES:
            raise label.error(f"the net is over the limit of {MAX_NODES:,} transitions")
        code: dict[str, Any] = {}
        for key, value in (each.parts for each in options.parts):
            if key.text not in _OPTIONS:
                hint = suggestion(key.text, _OPTIONS)
                raise key.error(f"the option `{key.text}` is not supported", hint, Unsupported)
            if key.text in code or (key.text == "intermediate") != (value.kind == "list"):
                raise key.error(f"`{key.text}` is given twice, or in the wrong form")
            if key.text in _OPTIONS[:3]:
                lowered = program.statements if value.kind == "list" else program.expression
                code[key.text] = lowered(value)
        code |= {"guard": program.expression(guard), "update": program.statements(update)}
        with located(node):
            require_speed(code.get("speed", 1))
        times, origin = self._interval(interval), (node.source, node.offset)
        self._transitions[name] = Transition(name, interval=times, **code, origin=origin)

    def _interval(self, node: Node) -> Interval:
        if not node.parts:
            return ANY_TIME
        lower, upper = node.parts
        is_infinite = upper.kind == "NAME" and upper.text.lower() in INFINITY
        is_infinite &= upper.text not in self._program.scope
        ends = self._linear(lower), None if is_infinite else self._linear(upper)
        with located(node):
            return Interval(*ends, node.kind[0] == "(", node.kind[1] == ")")

    def _linear(self, node: Node) -> Linear:
        return linear(node, self._program.in_bound, rounds=True)

    def _constraints(self, items: list[Node]) -> Iterator[Formula]:
        for item in items:
            for node in item.parts[0].parts if item.kind == "parameters" else ():
                if node.kind != "NAME" or node.text in self._program.scope:
                    yield constraint(node, self._linear, self._truth)

    def _truth(self, node: Node) -> Formula:
        if node.kind not in ("forall", "exists"):
            return compare(self._linear(node), "!=", 0)
        bodies = (node.parts[3] for _ in self._program.counting(node))
        cases = [constraint(each, self._linear, self._truth) for each in bodies]
        return all_of(cases) if node.kind == "forall" else any_of(cases)

    def _queries(self, start: int) -> Iterator[tuple[Source, int, int]]:
        text = self._source.text
        jobs = [each for each in _JOB.finditer(text, start) if each[1]]
        for job, end in zip(jobs, [*(each.start() for each in jobs[1:]), len(text)], strict=False):
            if job[1] == "check":
                yield self._source, job.start(), end
