"""The commands smt-search and check, and showing what they have found."""

import re
from functools import partial
from typing import TYPE_CHECKING, Any

from rewrite.core.search import ARROWS
from rewrite.errors import RewriteError
from rewrite.shell.answers import Answer, binding_lines
from rewrite.shell.commands.reporting import report_search
from rewrite.shell.commands.solutions import Resumable
from rewrite.shell.constrained import readable_state
from rewrite.shell.explored import arrow_line
from rewrite.shell.findings import FastFindings, Findings
from rewrite.shell.request import Request
from rewrite.symbolic import commands
from rewrite.symbolic.states import SymbolicStep
from rewrite.symbolic.system import SymbolicSystem
from rewrite.syntax.lexer import fault, quoted

if TYPE_CHECKING:
    from rewrite.core.symbolic_search import Folding
    from rewrite.shell.tracer import Tracer

_LOGIC = re.compile(r"ALL|(QF_)?(AX?)?(UF)?(BV)?(FP)?(DT)?([LN](IA|RA|IRA)|[IR]DL)?")


def smt_search(request: Request) -> Answer:
    workspace, folds = request.workspace, request.name == "{fold}"
    if folds:
        request.word("smt-search")
    (limit, depth), module = request.bounds(2), request.module()
    _skip_logic(request)
    start, arrow, pattern, condition = request.goal(module, ARROWS, is_symbolic=True)
    request.echo("{fold} " * folds + "smt-search", module, start, arrow, pattern, condition)
    workspace.forget_search()
    workspace.model = workspace.region = workspace.witness = None
    search: Resumable[Any]
    if workspace.is_on_core:
        from rewrite.shell.commands.core import CoreFindings
        from rewrite.symbolic.bridge import CoreSearch

        folding: Folding = "everywhere" if folds else "never"
        search = CoreSearch(
            module, start, pattern, condition, arrow=arrow, max_depth=depth, folding=folding
        )
        findings: Findings = CoreFindings(workspace, module, search)
    else:
        search = commands.smt_search(module, start, pattern, arrow, condition, depth, folds)
        findings = FastFindings(workspace, search)
        if tracer := request.tracer(module):
            search.system.on_step = partial(_trace, tracer, search.system)
    goal = arrow, pattern, condition
    return report_search(request, search, findings, goal, limit, findings.summed_up)


def _trace(tracer: "Tracer", system: SymbolicSystem, step: SymbolicStep) -> None:
    assert step.rule
    before, after = (readable_state(system, each) for each in (step.source, step.target))
    tracer.symbolic_step(step.rule, before.replace("\n", "\n  "), after.replace("\n", "\n  "))


def _skip_logic(request: Request) -> None:
    """The logic follows from the constraints, so its name is only checked."""
    if (logic := request.trailing("using")) and not _LOGIC.fullmatch(logic.text):
        raise fault(logic, f"{quoted(logic)} is not a logic of SMT-LIB", "`using` can be left out")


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
    if not isinstance(explored, Findings):
        raise RewriteError("there has been no smt-search", request.location)
    lines = list(explored.path_lines(number, location))
    if is_concrete:
        if (path := explored.concrete_path(number)) is None:
            raise RewriteError("no run along this path was found in rational numbers", location)
        lines = [*binding_lines(path.valuation)] * bool(path.valuation) + [str(path.start)]
        lines += [
            x for step in path.steps if step.rule for x in (arrow_line(step.rule), str(step.term))
        ]
    return Answer(conclusion="\n".join(lines))
