"""`pitpn check --expect`: whether an answer is the one that was expected."""

from fractions import Fraction
from math import inf
from typing import NamedTuple

from pitpn_theory.arithmetic import parse_expression
from pitpn_theory.net import Net
from pitpn_theory.query import Query
from pitpn_theory.query_parser import parse_constraint
from rewrite import Precision, RewriteError, Source
from rewrite.symbolic import Region
from rewrite.temporal import Synthesis, summary

_OPTIMA = {"inf": inf, "-inf": -inf, "none": None}


class Expectation(NamedTuple):
    """The region that an answer should have, or else the value that its optimum should have."""

    text: str
    region: Region | None = None
    value: Fraction | float | None = None

    @staticmethod
    def read(text: str, net: Net, query: Query, *, has_optimum: bool) -> "Expectation":
        text = text.strip()
        if text in _OPTIMA or set(text) <= set("-0123456789./ "):
            if not has_optimum:
                hint = "a number is the value of --minimize or --maximize"
                raise RewriteError("--expect needs true, false or a constraint", hint=hint)
            if text in _OPTIMA:
                return Expectation(text, value=_OPTIMA[text])
            number = parse_expression(Source(text, "<--expect>")).constant
            return Expectation(text, value=Fraction(number))
        return Expectation(text, Region.of(parse_constraint(text, net, query.parameters)))

    def failure(self, answer: Synthesis) -> str | None:
        """What was expected and what came, unless they are the same."""
        if self.region is None:
            optimum = answer.optimum
            is_met = optimum and optimum.is_exact and optimum.value == self.value
            return None if is_met else f"expected {self.text}, but got the {optimum}"
        if answer.precision is not Precision.EXACT:
            return f"expected {self.text}, but the answer is not exact: {summary(answer.outcome)}"
        expected = self.region & answer.allowed
        if answer.region == expected:
            return None
        lines = [f"expected {self.text}, but got {answer.region}"]
        surprises = {"true": answer.region - expected, "false": expected - answer.region}
        for truth, part in surprises.items():
            lines += [f"it is unexpectedly {truth} for: {part}"] if part.unknowns else []
        return "\n  ".join(lines)
