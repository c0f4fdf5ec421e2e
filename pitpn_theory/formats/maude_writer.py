"""Writing a net as a module that defines `net`, `m0` and `phi`, for the paper's commands."""

from pitpn_theory.expressions import formula_text, sides
from pitpn_theory.formats import expressible
from pitpn_theory.net import Net, Transition
from pitpn_theory.program_terms import joined_text, number_text, string_text, variables_text
from pitpn_theory.term_writer import entries_of
from rewrite.symbolic import Linear


def write(net: Net) -> str:
    expressible.Target("a .maude file").require_names(net, is_xml=False)
    file, theory = ("analysis", "ANALYSIS")
    if extension := net.extension:
        file, theory = extension, f"R2S-{extension.upper()}"
    tokens = [_entry("_|->_", place, count) for place, count in net.marking.items()]
    marking = joined_text([*tokens, *variables_text(net.variables)], " ;\n    ")
    transitions = joined_text(map(_transition, net.transitions), " ;\n    ", "emptyNet")
    return f"""\
load pitpn/{file}

mod MODEL is
  protecting {theory} .

  op net : -> Net .
  eq net =
    {transitions} .

  op m0 : -> Marking .
  eq m0 =
    {marking} .

  op phi : -> BoolExpr .
  eq phi = {formula_text(net.constraint, lambda row: map(number_text, sides(row)))} .
endm
"""


def _transition(transition: Transition) -> str:
    inputs, outputs, inhibitors = entries_of(transition, _entry, str)
    text = f"{string_text(transition.name)} : ({joined_text(inputs)}) --> ({joined_text(outputs)})"
    if inhibitors:
        text += f" inhibit ({joined_text(inhibitors)})"
    times = transition.interval
    lower, upper = _bound(times.lower, times.lower_open), _bound(times.upper, times.upper_open)
    return f"{text} in [{lower} : {upper}]"


def _entry(operator: str, name: str, value: Linear | int | None = None) -> str:
    args = [string_text(name), *([] if value is None else [number_text(Linear.of(value))])]
    return " |-> ".join(args) if operator == "_|->_" else f"{operator}({', '.join(args)})"


def _bound(time: Linear | None, is_open: bool) -> str:
    if time is None:
        return "inf"
    return f"open({number_text(time)})" if is_open else number_text(time)
