"""The marking as a compiled rule sees it: before, during or after its firing."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from pitpn_theory.checking.guards import Guard
from pitpn_theory.net import Net
from pitpn_theory.program_terms import string_text, term_text
from pitpn_theory.programs import SKIP, Expression, assigned, mentioned


class Count(NamedTuple):
    """The tokens of a place: an expression, if there is one, and a constant."""

    base: str
    offset: int = 0
    least: int = 0  # the base is known to be at least this

    def __str__(self) -> str:
        if not (self.base and self.offset):
            return self.base or str(self.offset)
        return f"{self.base} {'-+'[self.offset > 0]} {abs(self.offset)}"

    def test(self, guard: Guard) -> str:
        """`true` or `false` where that is plain."""
        is_enough = self.least + self.offset >= guard.weight
        if is_enough or not self.base:
            return "true" if is_enough == (guard.relation == ">=") else "false"
        return f"{self.base} {guard.relation} {guard.weight - self.offset}"


class CodeTable:
    """The code of a net, as constants of its module."""

    def __init__(self, net: Net) -> None:
        self.net = net
        self._names: dict[tuple[Expression, str], str] = {}

    def name(self, code: Expression, sort: str = "Expression") -> str:
        return self._names.setdefault((code, sort), f"code-{len(self._names) + 1}")

    def text(self) -> str:
        return "\n".join(
            f"op {name} : -> {sort} .\neq {name} = {term_text(code)} ."
            for (code, sort), name in self._names.items()
        )


class StateView(NamedTuple):
    table: CodeTable
    tokens: Callable[[str], Count]
    variables: str  # a term of programs.maude

    def store(self, *codes: Expression) -> str:
        """What this code needs in order to run: the variables, and the places that it uses."""
        places = sorted(x for x in mentioned(*codes) if x in self.table.net.marking)
        return " ; ".join(
            [self.variables, *(f"{string_text(x)} |-> {self.tokens(x)}" for x in places)]
        )

    def tests(self, guards: Iterable[Guard], *codes: Expression) -> list[str]:
        """That the arcs are satisfied and the code is true, without what plainly holds."""
        tests = [self.tokens(guard.place).test(guard) for guard in guards]
        tests += [f"isTrue(eval({self.table.name(x)}, {self.store(x)}))" for x in codes if x != 1]
        return ["false"] if "false" in tests else [test for test in tests if test != "true"]

    def after(self, code: Expression, result: str, bindings: list[str]) -> "StateView":
        """The state after a program. `bindings` gets the condition that runs it into `result`."""
        if code == SKIP:
            return self
        bindings.append(f"{result} := run({self.table.name(code, 'Program')}, {self.store(code)})")
        changed = assigned(code)

        def count(place: str) -> Count:
            if place not in changed:
                return self.tokens(place)
            return Count(f"tokens({result}, {string_text(place)})")

        return StateView(self.table, count, f"withoutPlaces({result})")


def choice(tests: list[str], then: str, otherwise: str) -> str:
    if tests in ([], ["false"]):
        return otherwise if tests else then
    return f"if {' and '.join(tests)} then {then} else {otherwise} fi"
