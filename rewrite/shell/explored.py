"""The states of the last search, kept for `show path`, `show search graph` and `draw`."""

from collections.abc import Callable, Iterator
from typing import Any

from rewrite.core.graph import StateGraph
from rewrite.core.statements import Rule
from rewrite.core.terms.term import Term
from rewrite.engine.module import Module
from rewrite.errors import Location, RewriteError
from rewrite.shell.answers import Solution, binding_lines, named
from rewrite.syntax.printer import print_statement


class Explored:
    """Its states are terms, and its edges have rules. Subclasses keep more in both."""

    term_of: Callable[[Any], Term] = staticmethod(lambda state: state)
    rule_of: Callable[[Any], Rule | None] = staticmethod(lambda label: label)
    has_root = False  # whether state 0 only leads to the cases of the start term
    uses_nonexec = False  # whether the search tries the `nonexec` rules too

    def __init__(self, module: Module, graph: StateGraph[Any, Any]) -> None:
        self.module, self.graph = module, graph
        self.goals: set[int] = set()

    def constraint_of(self, state: Any) -> Term | None:
        return None

    def is_folded(self, label: Any, target: int) -> bool:
        """Whether the target of an edge is more general than the result of its step."""
        return False

    def solution(self, found: Any, heading: list[str]) -> Solution:
        """What the search has yielded, as it is shown."""
        term, text = self.graph.states[found.state], [*heading, *binding_lines(found.answer)]
        return Solution(
            bindings=named(found.answer), term=term, state=found.state, text="\n".join(text)
        )

    def text(self, number: int) -> str:
        if self.has_root and not number:
            return "the start, before it is split into cases"
        state = self.graph.states[number]
        constraint = self.constraint_of(state)
        return f"{self.term_of(state)}" + (f"\nwith {constraint}" if constraint else "")

    def label(self, number: int) -> str:
        """The text for a picture."""
        return self.text(number)

    def is_expanded(self, number: int) -> bool:
        return number in self.graph.edges and number != self.graph.unfinished

    def state_line(self, number: int) -> str:
        sort = self.module.least_sort(self.term_of(self.graph.states[number]))
        return f"state {number}, {sort}: {self.text(number)}"

    def path(self, number: int, location: Location) -> list[tuple[Rule | None, int]]:
        if number >= len(self.graph):
            hint = f"the last search has states 0 to {len(self.graph) - 1}"
            raise RewriteError(f"there is no state {number}", location, hint)
        if self.has_root and not number:
            raise RewriteError("state 0 only leads to the cases of the start term", location)
        steps = self.graph.path(number)[self.has_root :]
        return [(label and self.rule_of(label), each) for label, each in steps]

    def path_lines(self, number: int, location: Location, only: str | None = None) -> Iterator[str]:
        """`only` may ask for the "labels" or the "states"."""
        for rule, state in self.path(number, location):
            if rule and only == "labels":
                yield rule.label or "(unlabeled rule)"
            elif rule:
                yield f"--- {rule.label or 'unlabeled'} --->" if only else arrow_line(rule)
            if only != "labels":
                yield self.state_line(state)

    def arcs(self, number: int) -> dict[tuple[int, bool], list[Rule]]:
        """The rules that leave a state, by their target and whether it only covers the result."""
        arcs: dict[tuple[int, bool], list[Rule]] = {}
        for label, target in self.graph.edges.get(number, ()):
            rules = arcs.setdefault((target, self.is_folded(label, target)), [])
            if (rule := self.rule_of(label)) and rule not in rules:
                rules.append(rule)
        return arcs

    def graph_lines(self) -> Iterator[str]:
        for number in range(len(self.graph)):
            yield ("\n" if number else "") + self.state_line(number)
            for arc, ((target, folded), rules) in enumerate(self.arcs(number).items()):
                statements = " ".join(f"({print_statement(rule)})" for rule in rules)
                yield f"arc {arc} ===> {'folded into ' * folded}state {target} {statements}".strip()


def arrow_line(rule: Rule) -> str:
    return f"===[ {print_statement(rule)} ]===>"
