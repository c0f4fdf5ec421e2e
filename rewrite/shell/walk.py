"""The states that `step` and `choose` have passed through, each with its possible rewrites."""

from collections.abc import Iterable
from typing import Any

from rewrite.core.statements import Rule
from rewrite.core.terms.term import Term
from rewrite.engine.module import Module
from rewrite.errors import RewriteError
from rewrite.limits import current_budget
from rewrite.shell.answers import Answer, note_lines
from rewrite.shell.constrained import state_text
from rewrite.symbolic.states import SymbolicState
from rewrite.symbolic.system import SymbolicSystem


class Walk:
    """Its states are plain terms."""

    def __init__(self, module: Module, start: Any) -> None:
        self._module = module
        self.trail: list[tuple[Any, list[tuple[str, Any]]]] = []
        self.go_to(start)

    def go_to(self, state: Any) -> None:
        options: dict[tuple[str, Any], None] = {}
        for option in self._steps(state):
            current_budget().advance(len(options), 1)
            options[option] = None
        self.trail.append((state, list(options)))

    def answer(self) -> Answer:
        state, options = self.trail[-1]
        listed = [{"rule": label, "result": self._text(result)} for label, result in options]
        lines = [f"step {len(self.trail) - 1}: {self._text(state)}"]
        lines += [f"  {n}. [{x['rule']}] {x['result']}" for n, x in enumerate(listed, 1)]
        lines += [] if options else ["No rule applies."]
        return Answer(
            term=self._plain_term(state),
            conclusion="\n".join(lines + note_lines(self._notes(bool(options)))),
            details={"result": self._text(state), "options": listed},
        )

    def _steps(self, state: Any) -> Iterable[tuple[str, Any]]:
        return ((_label(rule), result) for rule, result in self._module.rewrites(state))

    def _text(self, state: Any) -> str:
        return str(state)

    def _plain_term(self, state: Any) -> Any:
        return state

    def _notes(self, has_steps: bool) -> Iterable[str]:
        """Why steps may be missing."""
        is_symbolic = self._module.signature.builtin("smt.constrained")
        if is_symbolic and not has_steps and any(rule.nonexec for rule in self._module.rules):
            yield "the `nonexec` rules were not tried; `step true || TERM .` tries them"


class SymbolicWalk(Walk):
    """If the term is not one convex state, the first state is None, and leads to its cases."""

    def __init__(self, system: SymbolicSystem, term: Term) -> None:
        self._system, self._term, self._cases = system, term, system.start(term)
        if not self._cases:
            raise RewriteError("the constraint cannot be satisfied")
        super().__init__(system.module, None if self._cases[1:] else self._cases[0])

    def _steps(self, state: SymbolicState | None) -> list[tuple[str, SymbolicState]]:
        if state is None:
            return [("case", each) for each in self._cases]
        return [(_label(each.rule), each.target) for each in self._system.steps(state)]

    def _text(self, state: SymbolicState | None) -> str:
        return state_text(self._system, state) if state else str(self._term)

    def _plain_term(self, state: SymbolicState | None) -> Term | None:
        return state.term if state and not state.constraint.rows else None

    def _notes(self, has_steps: bool) -> Iterable[str]:
        return () if self._system.is_complete else self._system.notes


def _label(rule: Rule | None) -> str:
    return (rule and rule.label) or "unlabeled"
