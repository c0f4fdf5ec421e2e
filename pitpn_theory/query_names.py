"""What the names in a query stand for: tokens, variables, clocks, parameters or constants."""

import unicodedata
from collections.abc import Collection, Mapping
from functools import cached_property

from pitpn_theory.arithmetic import linear, new_parameter
from pitpn_theory.expression_parser import Node
from pitpn_theory.net import Net
from pitpn_theory.programs import variable_of
from pitpn_theory.query import Comparison
from rewrite import Unsupported, suggestion
from rewrite.symbolic import Linear, name_of

# While a comparison is read, cells and clocks are unknowns of a `Linear`, marked like this.
_TOKENS, _CLOCK = "tt", "cc"
_MAX_SHOWN = 10


class Names:
    """`parameters` gives the value of each parameter: itself, or the number that it was set to."""

    def __init__(self, net: Net, parameters: Mapping[str, Linear]) -> None:
        self._net = net
        self._parameters = {**net.parameters, **parameters}
        self._declared = {*map(variable_of, [*net.variables, *net.constants])}

    def __contains__(self, name: str) -> bool:
        known = self._net.marking, self._net.aliases, self._parameters, self._declared
        return any(name in each for each in known)

    def is_variable(self, name: str) -> bool:
        return name in self._net.variables

    def has_members(self, name: str) -> bool:
        """Whether it is an array or a record."""
        is_number = self.is_variable(name) or name in self._net.constants
        return name in self._declared and not is_number

    def is_truth(self, value: Linear) -> bool:
        """Whether it is one variable, which can stand for the test that it is not 0."""
        cells = [name_of(unknown) for unknown, _ in value.terms]
        return any(self.is_variable(x) and value == Linear.of(_TOKENS + x) for x in cells)

    def in_state(self, node: Node) -> Linear:
        """What an operand of a comparison stands for."""
        if node.kind == "clock":
            return Linear.of(_CLOCK + self._transition(node))
        if node.kind == "call":
            message = f"a query cannot call a function, such as {node.token}"
            raise node.error(message, kind=Unsupported)
        if (name := self._name(node)) in self._declared:
            return self._cell(node)
        if (place := self._place(node)) is not None:
            return Linear.of(_TOKENS + place)
        if name in self._parameters:
            return self._parameters[name]
        if node.token.text in ("true", "false") and self._net.variables:
            return Linear.of(int(name == "true"))
        known = [*self._net.marking, *self._parameters, *self._declared]
        hint = suggestion(name, map(spelled, known))
        if _composed(name) in self._transitions:
            hint = f"it is a transition: for its clock, write clock({node.token.text})"
        kinds = "place, variable or parameter" if self._declared else "place or parameter"
        raise node.error(f"the net has no {kinds} {node.token}", hint)

    def _name(self, node: Node) -> str:
        if node.kind not in ("NAME", "at", "field", "call"):
            raise node.error("a number or a name is needed here")
        return node.text

    def _cell(self, node: Node) -> Linear:
        """A variable or a constant, or one member of it."""
        net, cell = self._net, self._path(node)
        if cell not in net.variables and cell not in net.constants:
            hint = suggestion(cell, [*net.variables, *net.constants])
            raise node.error(f"the net has no number `{cell}`", hint)
        return Linear.of(net.constants.get(cell, _TOKENS + cell))

    def _path(self, node: Node) -> str:
        match node.kind, node.parts:
            case "field", [whole, name]:
                return f"{self._path(whole)}.{name.text}"
            case "at", [whole, index]:
                if (value := linear(index, self.in_state)).terms:
                    raise index.error("in a query, an index has to be a constant", kind=Unsupported)
                return f"{self._path(whole)}[{value.constant}]"
        return node.text

    def parameter(self, node: Node) -> Linear:
        """A parameter or a constant."""
        if (name := self._name(node)) in self._parameters and node.kind == "NAME":
            return self._parameters[name]
        if name not in self._declared or node.kind == "call":
            hint = suggestion(name, self._parameters)
            raise node.error(f"there is no parameter {node.token}", hint)
        if (value := self._cell(node)).terms:
            raise node.error(f"the variable {node.token} cannot stand here")
        return value

    def in_interval(self, node: Node) -> Linear:
        """A name that the net does not have is a new parameter."""
        if (name := self._name(node)) not in self:
            self._parameters[name] = new_parameter(node)
        elif name not in self._declared and name not in self._parameters:
            raise node.error(f"the place {node.token} cannot bound an interval")
        return self.parameter(node)

    def is_parameter(self, name: str) -> bool:
        return name in self._parameters

    def _place(self, node: Node) -> str | None:
        """A name in quotes is the place of that name, whatever else it could mean."""
        name, net = node.text, self._net
        if name in net.marking and (node.token.kind == "quoted" or name not in net.aliases):
            return name
        if len(meanings := net.aliases.get(name, ())) > 1:
            choices = " or ".join(map(quoted, meanings[:_MAX_SHOWN]))
            raise node.error(f"{node.token} could be several places", f"write {choices}")
        return meanings[0] if meanings else self._places.get(_composed(name))

    def _transition(self, node: Node) -> str:
        names = [each.name for each in self._net.transitions]
        if node.text in names:
            return node.text
        if _composed(node.text) not in self._transitions:
            hint = suggestion(node.text, map(spelled, names))
            raise node.error(f"the net has no transition {node.token}", hint)
        return self._transitions[_composed(node.text)]

    @cached_property
    def _places(self) -> dict[str, str]:
        return {_composed(name): name for name in self._net.marking}

    @cached_property
    def _transitions(self) -> dict[str, str]:
        return {_composed(each.name): each.name for each in self._net.transitions}


def comparison(difference: Linear, relation: str) -> Comparison:
    """That a difference of values from `Names` is in this relation to zero."""
    terms = difference.terms
    return Comparison(
        tuple((name_of(unknown), n) for unknown, n in terms if unknown.startswith(_TOKENS)),
        tuple((name_of(unknown), n) for unknown, n in terms if unknown.startswith(_CLOCK)),
        Linear(
            tuple(term for term in terms if not term[0].startswith((_TOKENS, _CLOCK))),
            difference.constant,
        ),
        relation,
    )


def spelled(name: str) -> str:
    """The name of a place or a transition as a query has it, and as answers show it."""
    return name if name.replace("'", "_").isidentifier() else quoted(name)


def marking_text(counts: Mapping[str, int | str], cells: Collection[str]) -> str:
    """The marked places, and the `cells` of variables. Of many, those that are 0 are left out."""
    tokens = dict(counts)
    variables = {cell: tokens.pop(cell, 0) for cell in cells}
    text = ", ".join(f"{spelled(place)} = {n}" for place, n in tokens.items() if n) or "empty"
    values = [f"{x} = {n}" for x, n in variables.items() if n or len(variables) <= _MAX_SHOWN]
    values += ["all other variables 0"] * (len(values) < len(variables))
    return f"{text}, with {', '.join(values)}" if values else text


def quoted(name: str) -> str:
    text = name.replace("\\", "\\\\").replace('"', '\\"')
    # A control character in a file must not reach the terminal.
    return '"' + "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text) + '"'


def _composed(name: str) -> str:
    """An accent may be stored with its letter or after it."""
    return unicodedata.normalize("NFC", name)
