"""Writing .cts, and the declarations and code of Roméo's XML files."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from pitpn_theory.expressions import formula_text, whole_sides
from pitpn_theory.formats import expressible, priority_rule
from pitpn_theory.formats.arcs_as_code import as_code
from pitpn_theory.formats.cts_parser import KEYWORDS
from pitpn_theory.formats.cts_types import SCALARS
from pitpn_theory.formats.draft import changing
from pitpn_theory.net import Net, Transition
from pitpn_theory.programs import (
    SKIP,
    Code,
    Expression,
    code_text,
    is_test,
    mentioned,
    parts,
    variable_of,
)
from pitpn_theory.query_names import quoted
from rewrite.symbolic import Region

_TARGET = expressible.Target("Roméo's .cts format")
_RESERVED = {*KEYWORDS, *SCALARS, "inf", "min", "max", "speed", "priority", "cost"}
_RESERVED |= {"intermediate", "allow", "control", "avoid", "bounded", "deadlock", "with"}
_STEP = re.compile(r"\[([0-9]+)\]|\.([^\[.]+)")


def write(net: Net) -> str:
    _TARGET.require_romeo_numbers(net)
    net = _TARGET.with_distinct_names(net)
    program, ranks = ProgramText(net, _TARGET), _TARGET.ranks(net)
    if both := net.parameters.keys() & {*net.marking, *program.shapes, *_RESERVED}:
        raise _TARGET.refusal(f"the parameter {min(both)}: its name is taken")
    transitions = [_transition(each, ranks[each.name], program) for each in net.transitions]
    places = [f"{program.name(place)} = {n.constant}" for place, n in net.marking.items()]
    lines = [f"// {expressible.title(net)}", *priority_rule.comment(net, "//")]
    lines += ["typedef int place;", *program.definitions()]
    if str(Region.of(net.constraint)) != "true":
        lines.append(f"parameters {formula_text(net.constraint, whole_sides)}")
    lines += ["initially {", *(f"  {line}" for line in program.variables())]
    lines += [f"  place {', '.join(places)};"] * bool(places) + ["}", *transitions]
    lines += [source.text[start:end].strip() for source, start, end in net.queries]
    return "\n".join(lines) + "\n"


def _transition(transition: Transition, rank: "Expression | None", program: "ProgramText") -> str:
    code, options, times = as_code(transition), [], transition.interval
    if rank is not None:
        options.append(f"priority = {program.expression(rank, is_number=True)}")
    if code["intermediate"] != SKIP:
        options.append(f"intermediate {{ {program.statements(code['intermediate'])} }}")
    if code["speed"] != 1:
        options.append(f"speed = {program.expression(code['speed'], is_number=True)}")
    head = f"transition [{', '.join(options)}]" if options else "transition"
    guard = "true" if code["guard"] == 1 else program.expression(code["guard"])
    update = program.statements(code["update"])
    return f"\n{head} {program.name(transition.name)} {times}\n  when ({guard})\n  {{ {update} }}"


class ProgramText:
    """A net's variables and code in Roméo's language. Call `definitions` after the rest."""

    def __init__(self, net: Net, target: expressible.Target) -> None:
        self._net, self._target = net, target
        self.shapes = _shapes(net.variables)
        self._cells = {*net.marking, *net.variables}
        self._functions: list[str] = []
        # The net's variables also hold the constant arrays that its code indexes at run time.
        changed = changing(net.transitions)
        self._variables = {
            x: n
            for x, n in net.variables.items()
            if net.constants.get(x) != n or variable_of(x) in changed
        }

    def name(self, name: str) -> str:
        if not re.fullmatch(r"(?:[^\W\d]|[:'])[\w:' ]*", name):
            raise self._target.refusal(f"the name {quoted(name)}")
        is_plain = re.fullmatch(r"[\w']+", name) and name not in _RESERVED
        return name if is_plain else f'"{name}"'

    def _cell(self, cell: str) -> str:
        if cell in self._net.marking:
            return self.name(cell)
        return re.sub(r"(^|\.)([^\[.]+)", lambda part: part[1] + self.name(part[2]), cell)

    def definitions(self) -> list[str]:
        """The functions that the code has needed, and the constants that a query may name."""
        taken = {*map(variable_of, self._variables), *self._net.marking}
        constants = {x: n for x, n in self._net.constants.items() if variable_of(x) not in taken}
        return [*(f"const {line}" for line in self._declarations(constants)), *self._functions]

    def variables(self) -> Iterator[str]:
        return self._declarations(self._variables)

    def _declarations(self, values: Mapping[str, int]) -> Iterator[str]:
        for name, shape in _shapes(values).items():
            yield f"{self._type(shape)} {self.name(name)} = {_literal(shape)};"

    def _type(self, shape: Any) -> str:
        sizes = ""
        while isinstance(shape, dict) and any(isinstance(key, int) for key in shape):
            if set(shape) != set(range(len(shape))) or len({*map(self._type, shape.values())}) > 1:
                raise self._target.refusal("an array with missing members")
            sizes, shape = f"{sizes}[{len(shape)}]", shape[0]
        if not isinstance(shape, dict):
            return f"int{sizes}"
        fields = "".join(f"{self._type(each)} {self.name(name)}; " for name, each in shape.items())
        return f"struct {{ {fields}}}{sizes}"

    def statements(self, code: Expression) -> str:
        """With its local variables declared first."""
        cells = (x.args[0] for x in parts(code) if isinstance(x, Code) and x.op == "set")
        own = _shapes({x: 0 for x in cells if isinstance(x, str) and x not in self._cells})
        declared = [f"{self._type(shape)} {self.name(name)}; " for name, shape in own.items()]
        return "".join(declared) + code_text(code, self._cell)

    def expression(self, code: Expression, *, is_number: bool = False) -> str:
        """Statements within it become a function, which gets a copy of what it uses."""
        text = code_text(self._with_calls(code), self._cell)
        return f"({text})" if is_number and isinstance(code, Code) and is_test(code) else text

    def _with_calls(self, code: Expression) -> Expression:
        if not isinstance(code, Code):
            return code
        if code.op != "after":
            return Code(code.op, tuple(map(self._with_calls, code.args)), code.text)
        used = sorted({*map(variable_of, mentioned(code))} & {*self._cells, *self.shapes})
        name = f"function'{len(self._functions) + 1}"
        formals = ", ".join(f"{self._type(self.shapes.get(x))} {self.name(x)}" for x in used)
        body = f"{self.statements(code.args[0])} return ({code_text(code.args[1], self._cell)});"
        self._functions.append(f"int {name}({formals}) {{ {body} }}")
        return Code("call", tuple(used), name)


def _shapes(values: Mapping[str, int]) -> dict[str, Any]:
    """For each variable its value, or a table of its members by index or by field."""
    shapes: dict[str, Any] = {}
    for cell, value in values.items():
        name = variable_of(cell)
        path = [name, *(field or int(index) for index, field in _STEP.findall(cell, len(name)))]
        table: Any = shapes
        for step in path[:-1]:
            table = table.setdefault(step, {})
        table[path[-1]] = value
    return shapes


def _literal(shape: Any) -> str:
    if not isinstance(shape, dict):
        return str(shape)
    keys = sorted(shape) if 0 in shape else shape
    return f"{{{', '.join(_literal(shape[key]) for key in keys)}}}"
