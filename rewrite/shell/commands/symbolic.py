"""The commands smt-search and check, and showing what they have found."""

import re
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any

from attrs import define, evolve, field

from rewrite.core.outcome import Outcome
from rewrite.core.search import ARROWS
from rewrite.core.statements import Condition
from rewrite.core.terms.term import Term
from rewrite.diagnosis.goal_shapes import whole_goal
from rewrite.diagnosis.statements import reduced_first
from rewrite.engine.module import Module
from rewrite.errors import RewriteError
from rewrite.limits import Stopped, warn
from rewrite.polyhedra.functions import for_some_functions
from rewrite.polyhedra.region import Region
from rewrite.polyhedra.smtlib import Writer
from rewrite.shell.answers import Answer, Solution, binding_lines, named
from rewrite.shell.commands.solutions import Solutions
from rewrite.shell.constrained import readable_state
from rewrite.shell.explored import Explored, arrow_line
from rewrite.shell.request import Request
from rewrite.shell.slips import reviewer
from rewrite.shell.workspace import FoundRegion
from rewrite.symbolic import commands
from rewrite.symbolic.paths import concretize
from rewrite.symbolic.search import SymbolicSearch, SymbolicSolution
from rewrite.symbolic.states import SymbolicStep
from rewrite.symbolic.system import SymbolicSystem
from rewrite.syntax.lexer import fault, quoted

if TYPE_CHECKING:
    from rewrite.shell.tracer import Tracer

_LOGIC = re.compile(r"ALL|(QF_)?(AX?)?(UF)?(BV)?(FP)?(DT)?([LN](IA|RA|IRA)|[IR]DL)?")


def read_search(
    request: Request,
) -> tuple[Module, list[int | None], tuple[Term, str, Term, Condition]]:
    """The module, the bounds, and `START ARROW PATTERN such that CONDITION`."""
    folds = request.name == "{fold}"
    if folds:
        request.word("smt-search")
    bounds = request.bounds(2)
    module, workspace = request.module(), request.workspace
    _skip_logic(request)
    start, arrow, pattern, condition = request.goal(module, ARROWS, is_symbolic=True)
    request.echo("{fold} " * folds + "smt-search", module, start, arrow, pattern, condition)
    workspace.forget_search()
    workspace.model = workspace.region = workspace.witness = None
    return module, bounds, (start, arrow, pattern, condition)


def smt_search(request: Request) -> Answer:
    module, (limit, max_depth), (start, arrow, pattern, condition) = read_search(request)
    workspace, folds = request.workspace, request.name == "{fold}"
    search = commands.smt_search(module, start, pattern, arrow, condition, max_depth, folds)
    findings = Findings(request, search)
    workspace.explored = findings.explored
    if tracer := request.tracer(module):
        search.system.on_step = partial(_trace, tracer, search.system)
    if workspace.switches["show advisories"] and (
        trap := reduced_first(module, pattern, "pattern")
    ):
        warn(trap)
    shows_states = workspace.switches["show stats"]
    review = reviewer(
        request, findings.explored, arrow, whole_goal(pattern, condition), uses_nonexec=True
    )
    solutions = Solutions(
        search, findings.describe, shows_states=shows_states, sum_up=findings.sum_up, review=review
    )
    workspace.resume = lambda listener, limit: findings.united(solutions.take(listener, limit))
    return workspace.resume(request.listener, limit)


def _trace(tracer: "Tracer", system: SymbolicSystem, step: SymbolicStep) -> None:
    assert step.rule
    before, after = (readable_state(system, each) for each in (step.source, step.target))
    tracer.symbolic_step(step.rule, before.replace("\n", "\n  "), after.replace("\n", "\n  "))


def _skip_logic(request: Request) -> None:
    """The logic follows from the constraints, so its name is only checked."""
    if (logic := request.trailing("using")) and not _LOGIC.fullmatch(logic.text):
        raise fault(logic, f"{quoted(logic)} is not a logic of SMT-LIB", "`using` can be left out")


@define
class SymbolicExplored(Explored):
    search: SymbolicSearch = field(kw_only=True)
    solutions: dict[int, SymbolicSolution] = field(factory=dict)  # the first of each state

    def label(self, number: int) -> str:
        if self.has_root and not number:
            return self.text(number)
        return readable_state(self.search.system, self.graph.states[number])


class Findings:
    """The solutions of the last smt-search."""

    def __init__(self, request: Request, search: SymbolicSearch) -> None:
        self._workspace, self.search = request.workspace, search
        self._region = Region()
        self._allowed = for_some_functions(Region(map(search.system.parameters, search.starts)))
        system, states = search.system, search.graph.states
        self.explored = SymbolicExplored(
            system.module,
            search.graph,
            term_of=lambda state: state.term,
            constraint_of=lambda state: (
                system.formula(state.constraint) if state.constraint.rows else None
            ),
            rule_of=lambda step: step.rule,
            is_folded=lambda step, target: step.target != states[target],
            has_root=len(search.starts) != 1,
            search=search,
        )

    def describe(self, found: SymbolicSolution, number: int) -> Solution:
        system, workspace = self.search.system, self._workspace
        self.explored.solutions.setdefault(found.state, found)
        self.explored.goals.add(found.state)
        region = for_some_functions(found.region)
        self._region |= region
        state = found.step.target
        bindings = {x: value for x, value in found.step.substitution.items() if value is not x}
        lines = [f"Solution {number} (state {found.state})"]
        lines += [f"states: {len(self.search.graph)}"] * workspace.switches["show stats"]
        lines += [f"state: {state.term}", *binding_lines(bindings)]
        if state.constraint != system.parameters(state):
            lines.append(f"with {system.formula(state.constraint)}")
        lines.append(f"where {system.formula(found.region)}")
        details: dict[str, Any] = {}
        if region is not found.region:
            rows = [row for piece in found.region.pieces for row in piece.rows]
            details["declarations"] = " ".join(Writer().declarations(rows))
            details["with_functions"] = found.region.smtlib()
        if path := self.search.witness(found):
            workspace.model = path.valuation
            values = ", ".join(f"{name} = {value}" for name, value in path.valuation.items())
            lines.append(f"instance: {path.steps[-1].term}" + f" for {values}" * bool(values))
            parameters = {name: str(value) for name, value in path.parameters.items()}
            details |= {"instance": str(path.steps[-1].term), "parameters": parameters}
            if calls := path.functions:
                details["functions"] = calls
        return Solution(
            bindings=named(bindings),
            term=state.term,
            state=found.state,
            constraint=region.smtlib(),
            text="\n".join(lines),
            details=details,
        )

    def united(self, answer: Answer) -> Answer:
        """With a line for the valuations of all solutions so far, if there is a part to each."""
        if len({each.constraint for each in answer.solutions or ()}) < 2:
            return answer
        line = f"Together: {self.search.system.formula(self._region)}"
        return evolve(answer, conclusion=f"{line}\n{answer.conclusion}".rstrip())

    def sum_up(self, outcome: Outcome) -> dict[str, Any]:
        with suppress(Stopped):  # the same region, only in more pieces
            self._region = self._region.merged()
        self._workspace.region = FoundRegion(self._region, outcome.precision, self._allowed)
        return {"constraint": self._region.smtlib()}


def check(request: Request) -> Answer:
    module = request.module()
    _skip_logic(request)
    formula = request.term(module)
    request.echo("check", module, formula)
    verdict, request.workspace.model = commands.check(module, formula)
    word = {True: "sat", False: "unsat", None: "undecided"}[verdict]
    return Answer(conclusion=f"Result from sat solver is: {word}", details={"verdict": verdict})


def show_model(request: Request) -> Answer:
    request.end()
    if (model := request.workspace.model) is None:
        raise RewriteError("no check or smt-search has left a model in rational numbers")
    return Answer(conclusion="\n".join(binding_lines(model)))


def show_path(request: Request) -> Answer:
    is_concrete, location = request.skip("concrete"), request.next_location
    number, explored = request.number(), request.workspace.explored
    request.end()
    if not isinstance(explored, SymbolicExplored):
        raise RewriteError("there has been no smt-search", request.location)
    lines = list(explored.path_lines(number, location))
    if is_concrete:
        search, solution = explored.search, explored.solutions.get(number)
        steps = search.path(number)
        start = steps[0].source if steps else search.graph.states[number]
        path = search.witness(solution) if solution else concretize(search.system, start, steps)
        if path is None:
            raise RewriteError("no run along this path was found in rational numbers", location)
        lines = [*binding_lines(path.valuation)] * bool(path.valuation) + [str(path.start)]
        lines += [
            x for step in path.steps if step.rule for x in (arrow_line(step.rule), str(step.term))
        ]
    return Answer(conclusion="\n".join(lines))
