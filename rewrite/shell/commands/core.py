"""What the commands run after `set engine core .`

A command is read and reported in one way for both engines. Each search and run here has the
interface of its counterpart in the fast engine.
"""

from collections.abc import Callable, Iterator
from typing import NoReturn

from attrs import evolve

from rewrite.core.constrained import ConstrainedTerm
from rewrite.core.elimination import project
from rewrite.core.equations import not_covered
from rewrite.core.expressions import Strategies, Strategy
from rewrite.core.graph import StateGraph
from rewrite.core.outcome import Outcome, Precision
from rewrite.core.rules import Rules
from rewrite.core.search import ARROWS, Search, SearchResult
from rewrite.core.statements import Condition, Rule, terms_of
from rewrite.core.strategies import Interpreter
from rewrite.core.symbolic_search import Reached
from rewrite.core.terms.term import Substitution, Term
from rewrite.core.terms.traversal import subterms
from rewrite.core.values import is_parameter
from rewrite.engine.builtin import holds_constraint
from rewrite.engine.module import Module
from rewrite.errors import Unsupported
from rewrite.limits import Stop, Stopped, explained, spend
from rewrite.shell.answers import Answer
from rewrite.shell.findings import Finding, Findings
from rewrite.shell.request import Request
from rewrite.shell.workspace import Workspace
from rewrite.symbolic.bridge import CoreSearch


def run(command: Callable[[Request], Answer] | None, request: Request) -> Answer:
    """What the core does not cover is an error. It never goes to the fast engine."""
    try:
        if command is None:
            raise not_covered(f"the command {request.name}")
        return request.untraced(command(request))
    except Unsupported as error:
        error.hint = error.hint or "`set engine fast .` goes back to the usual engine"
        raise


class _ConcreteRules(Rules):
    """The rules for a command that has no constraints, and takes parameters for constants."""

    def __init__(self, module: Module, start: Term, *patterns: Term) -> None:
        if any(map(holds_constraint, (start, *patterns))):
            raise not_covered("`||` in this command; smt-search takes it")
        super().__init__(module)
        self._has_parameters = module.may_meet_parameters([start], patterns)

    def qualified(self, outcome: Outcome, *, is_monotone: bool) -> Outcome:
        """An answer `is_monotone` if more steps could only add to it."""
        precision, notes = outcome.precision, list(outcome.notes)
        if self._has_parameters:
            precision = Precision.UNKNOWN
            notes.append("the parameters were taken for constants")
        for rule in self.skipped:
            precision &= Precision.UNDER if is_monotone else Precision.UNKNOWN
            name = rule.label or f"at {rule.location}"
            notes.append(f"the rule {name} matched, but is not executable")
        return evolve(outcome, precision=precision, notes=tuple(notes))


class CoreRun:
    """Each step is the first at the outermost redex. The rules take turns, so that none starves."""

    def __init__(self, module: Module, term: Term) -> None:
        self.rules = _ConcreteRules(module, term)
        self.term, self._turns, self._steps = self.rules.reduce(term), list(self.rules.rules), 0

    def advance(self, limit: int | None) -> Outcome:
        stopped, last = Stop.DEPTH, None if limit is None else self._steps + limit
        try:
            while self._steps != last:
                spend(self._steps + 2, self._steps)
                if not (step := next(self.rules.rewrites(self.term, self._turns), None)):
                    stopped = Stop.EXHAUSTED
                    break
                at = self._turns.index(step[0]) + 1
                self.term, self._steps = step[1], self._steps + 1
                self._turns = self._turns[at:] + self._turns[:at]
        except (Stopped, RecursionError, MemoryError) as error:
            stopped = explained(error).reason
        precision = Precision.EXACT if stopped is Stop.EXHAUSTED else Precision.UNDER
        return self.rules.qualified(Outcome(stopped, precision, self._steps + 1), is_monotone=True)


class CoreConcreteSearch(Search[Term, Rule, Substitution]):
    def __init__(
        self,
        module: Module,
        start: Term,
        pattern: Term,
        arrow: str,
        condition: Condition,
        max_depth: int | None,
    ) -> None:
        if arrow not in ARROWS:
            raise not_covered(f"the arrow {arrow}")
        rules = self._rules = _ConcreteRules(module, start, pattern, *terms_of(condition))

        def goal(term: Term) -> Iterator[Substitution]:
            for match in rules.matches(pattern, term, {}):
                yield from rules.solutions(condition, match)

        super().__init__(StateGraph(rules.reduce(start), rules.rewrites), goal, arrow, max_depth)

    @property
    def outcome(self) -> Outcome:
        return self._rules.qualified(super().outcome, is_monotone=self.arrow != "=>!")


class CoreStrategySearch:
    def __init__(self, module: Module, term: Term, strategy: Strategy) -> None:
        written = (module.strategies or Strategies()).terms(strategy)
        self.rules = _ConcreteRules(module, term, *written)
        self._search = Interpreter(self.rules).search(strategy, self.rules.reduce(term), {})

    @property
    def outcome(self) -> Outcome:
        return self.rules.qualified(self._search.outcome, is_monotone=False)

    def __next__(self) -> Term:
        return next(self._search).answer


class CoreFindings(Findings):
    def __init__(self, workspace: Workspace, module: Module, found: CoreSearch) -> None:
        super().__init__(workspace, module, found.bridge.dialect, found.search.graph)
        self._search, self.has_root = found, bool(found.search.root)

    def constraint_of(self, state: ConstrainedTerm) -> Term | None:
        """What a state's constraint says of the unknowns in its term, if it has any."""
        bridge, rules = self._search.bridge, self._search.bridge.rules
        own = set(map(rules.values.unknown, subterms(state.term)))
        if all(each is None or is_parameter(each) for each in own):
            return None
        formula = project(rules.solver, state.constraint, lambda x: x in own or is_parameter(x))
        return self._formula(bridge.to_region(formula))

    def _finding(self, found: SearchResult[Reached]) -> Finding:
        (state, substitution), valuations = found.answer, self._search.valuations(found.answer)
        self._workspace.model = self._search.model(found.answer)
        return Finding(state.term, substitution, self.constraint_of(state), valuations)

    def concrete_path(self, number: int) -> NoReturn:
        raise not_covered("`show smt-path concrete`")
