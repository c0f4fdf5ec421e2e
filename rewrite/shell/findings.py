"""The states and solutions of an smt-search: how they are shown, and the region of them all."""

from abc import ABC, abstractmethod
from contextlib import suppress
from operator import attrgetter
from typing import Any, NamedTuple

from attrs import evolve

from rewrite.core.graph import StateGraph
from rewrite.core.terms.term import Substitution, Term
from rewrite.engine.module import Module
from rewrite.limits import Stopped
from rewrite.polyhedra.functions import for_some_functions
from rewrite.polyhedra.region import Region
from rewrite.polyhedra.smtlib import Writer
from rewrite.shell.answers import Answer, Solution, answer_with_details, binding_lines, named
from rewrite.shell.constrained import readable_state
from rewrite.shell.explored import Explored
from rewrite.shell.workspace import FoundRegion, Workspace
from rewrite.symbolic.dialect import Dialect
from rewrite.symbolic.paths import ConcretePath, concretize
from rewrite.symbolic.reification import Reifier
from rewrite.symbolic.search import SymbolicSearch, SymbolicSolution
from rewrite.symbolic.states import SymbolicState, SymbolicStep


class Finding(NamedTuple):
    """A solution, in the form that both engines can give."""

    term: Term
    substitution: Substitution
    constraint: Term | None  # on the unknowns of the term, if it says more than the valuations
    valuations: Region
    witness: ConcretePath | None = None


class Findings(Explored, ABC):
    """Each engine has a subclass. That of the core is in commands/core.py."""

    uses_nonexec = True
    term_of = attrgetter("term")
    _allowed: Region | None = None  # by the initial constraint, if the engine works that out

    def __init__(
        self, workspace: Workspace, module: Module, dialect: Dialect, graph: StateGraph[Any, Any]
    ) -> None:
        super().__init__(module, graph)
        self._workspace, self._reifier, self._region = workspace, Reifier(dialect), Region()

    @abstractmethod
    def _finding(self, found: Any) -> Finding: ...

    @abstractmethod
    def concrete_path(self, number: int) -> ConcretePath | None: ...

    def _formula(self, region: Region) -> Term:
        return self._reifier.formula(region.merged().pieces)

    def solution(self, found: Any, heading: list[str]) -> Solution:
        term, substitution, constraint, valuations, path = self._finding(found)
        region = for_some_functions(valuations)
        self._region |= region
        bindings = {x: value for x, value in substitution.items() if value is not x}
        lines = [*heading, f"state: {term}", *binding_lines(bindings)]
        lines += [f"with {constraint}"] if constraint else []
        lines.append(f"where {self._formula(valuations)}")
        details: dict[str, Any] = {}
        if region is not valuations:
            rows = [row for piece in valuations.pieces for row in piece.rows]
            details["declarations"] = " ".join(Writer().declarations(rows))
            details["with_functions"] = valuations.smtlib()
        if path:
            self._workspace.model = path.valuation
            values = ", ".join(f"{name} = {value}" for name, value in path.valuation.items())
            lines.append(f"instance: {path.steps[-1].term}" + f" for {values}" * bool(values))
            parameters = {name: str(value) for name, value in path.parameters.items()}
            details |= {"instance": str(path.steps[-1].term), "parameters": parameters}
            if calls := path.functions:
                details["functions"] = calls
        return Solution(
            bindings=named(bindings),
            term=term,
            state=found.state,
            constraint=region.smtlib(),
            text="\n".join(lines),
            details=details,
        )

    def summed_up(self, answer: Answer) -> Answer:
        """Add the valuations of all solutions so far. The text has them if the solutions differ."""
        assert answer.outcome
        with suppress(Stopped):  # the same region, only in more pieces
            self._region = self._region.merged()
        self._workspace.region = FoundRegion(self._region, answer.outcome.precision, self._allowed)
        if len({each.constraint for each in answer.solutions or ()}) > 1:
            line = f"Together: {self._formula(self._region)}"
            answer = evolve(answer, conclusion=f"{line}\n{answer.conclusion}".rstrip())
        return answer_with_details(answer, constraint=self._region.smtlib())


class FastFindings(Findings):
    rule_of = attrgetter("rule")

    def __init__(self, workspace: Workspace, search: SymbolicSearch) -> None:
        super().__init__(workspace, search.system.module, search.system.dialect, search.graph)
        self._search, self._system, self.has_root = search, search.system, len(search.starts) != 1
        self._allowed = for_some_functions(Region(map(search.system.parameters, search.starts)))
        self._solutions: dict[int, SymbolicSolution] = {}  # the first of each state

    def constraint_of(self, state: SymbolicState) -> Term | None:
        return self._system.formula(state.constraint) if state.constraint.rows else None

    def is_folded(self, label: SymbolicStep, target: int) -> bool:
        return label.target != self._search.graph.states[target]

    def label(self, number: int) -> str:
        if self.has_root and not number:
            return self.text(number)
        return readable_state(self._system, self.graph.states[number])

    def _finding(self, found: SymbolicSolution) -> Finding:
        self._solutions.setdefault(found.state, found)
        state, witness = found.step.target, self._search.witness(found)
        says_more = state.constraint != self._system.parameters(state)
        constraint = self._system.formula(state.constraint) if says_more else None
        return Finding(state.term, found.step.substitution, constraint, found.region, witness)

    def concrete_path(self, number: int) -> ConcretePath | None:
        if solution := self._solutions.get(number):
            return self._search.witness(solution)
        steps = self._search.path(number)
        start = steps[0].source if steps else self.graph.states[number]
        return concretize(self._system, start, steps)
