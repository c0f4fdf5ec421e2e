"""Commands that end in one term: parse, reduce, rewrite and frewrite; and continue."""

from typing import Any

from attrs import evolve

from rewrite.core.outcome import Outcome, Precision, Report
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Term
from rewrite.diagnosis.parameters import ParameterWatch
from rewrite.engine.module import Module
from rewrite.engine.rewriting import Run
from rewrite.errors import RewriteError
from rewrite.limits import Stop, current_budget
from rewrite.shell.answers import CUT_OFF, DOUBTS, Answer, Listener, note_lines
from rewrite.shell.request import Request
from rewrite.shell.traps import StuckWarnings, result_warnings
from rewrite.shell.workspace import FoundRegion, Resume, Workspace


def parse(request: Request) -> Answer:
    module = request.module()
    term = request.term(module)
    return Answer(term=term, conclusion=f"{term.sort}: {term}", details={"sort": term.sort.name})


def reduce(request: Request) -> Answer:
    module = request.module()
    term = request.term(module)
    request.echo("reduce", module, term)
    request.workspace.resume = None
    if request.workspace.is_on_core:
        from rewrite.core.rules import Rules

        rules = Rules(module)
        term = rules.reduce(term)
        answer = _result(term, rules.least_sort(term))
    else:
        answer = _reduced(request, module, term)
    _remember_reports(request.workspace)
    return answer


def _reduced(request: Request, module: Module, term: Term) -> Answer:
    stuck = StuckWarnings(module, only_ground=True)
    current_budget().on_activity = request.listener.working
    # A model check must know if a parameter has already decided something in its arguments.
    if _may_check_model(module, term):
        request.workspace.region = request.workspace.witness = None
        if module.may_meet_parameters([term]):
            module = ParameterWatch(module, term).module
    return stuck.added_to(_explained(module, (request.tracer(module) or module).reduce(term)))


def _may_check_model(module: Module, term: Term) -> bool:
    checks = module.signature.builtin("ltl.model-check")
    return bool(checks) and any(op in checks for op in module.reducer.operators_met(term))


def _remember_reports(workspace: Workspace) -> None:
    """Keep what the last analysis inside a reduction has found, for `draw` and `show`."""
    if not current_budget().reports:
        return
    report = current_budget().reports[-1]
    workspace.region = report.region and FoundRegion(report.region, report.outcome.precision)
    workspace.witness = report.details.get("witness")
    if report.synthesis:
        workspace.remember(report.synthesis)
        workspace.region = report.region and workspace.region


def rewrite(request: Request) -> Answer:
    """Also `frewrite`, whose second bound is its gas: the rewrites at each position in a pass."""
    is_fair, workspace = request.name.startswith("f"), request.workspace
    limit, gas = request.bounds(2) if is_fair else (*request.bounds(1), None)
    if gas == 0:
        raise RewriteError("frewrite needs at least 1 rewrite per position", request.location)
    module = request.module()
    term = request.term(module)
    request.echo("frewrite" if is_fair else "rewrite", module, term)
    workspace.resume = None
    if workspace.is_on_core:
        return request.resumable(_run_on_core(module, term), limit)
    if _may_check_model(module, term):
        workspace.region = workspace.witness = None
    stuck, watch = StuckWarnings(module), ParameterWatch(module, term)
    run = Run(watch.module, term, (gas or 1) if is_fair else None, request.tracer(watch.module))
    if workspace.last_run and not workspace.switches["clear rules"]:
        run.take_turns_from(workspace.last_run)
    workspace.last_run = run

    def advance(listener: Listener, steps: int | None) -> Answer:
        outcome = watch.qualified(run.advance(steps))
        return _explained(module, run.term, outcome)

    return request.resumable(advance, limit, stuck.added_to)


def _run_on_core(module: Module, term: Term) -> Resume:
    from rewrite.shell.commands.core import CoreRun

    run = CoreRun(module, term)

    def advance(listener: Listener, steps: int | None) -> Answer:
        outcome = run.advance(steps)
        return _result(run.term, run.rules.least_sort(run.term), outcome)

    return advance


def resume(request: Request) -> Answer:
    limit = None if request.is_at_end else request.number()
    request.end()
    if request.workspace.resume is None:
        raise RewriteError("there is nothing to continue", request.location)
    return request.workspace.resume(request.listener, limit)


def _explained(module: Module, term: Term, run: Outcome | None = None) -> Answer:
    answer, budget = _result(term, module.least_sort(term), run), current_budget()
    if budget.reports or budget.warnings:
        return answer
    return evolve(answer, warnings=result_warnings(module, term))


def _result(term: Term, sort: Sort, run: Outcome | None = None) -> Answer:
    lines = [f"result {sort}: {term}"]
    details: dict[str, Any] = {"sort": sort.name}
    outcome = run
    if run and run.stopped not in (Stop.EXHAUSTED, Stop.DEPTH):
        lines.append(f"{CUT_OFF[run.stopped]}: this is the last term reached.")
    lines += note_lines(run.notes if run else ())
    if reports := current_budget().reports:
        outcome = _combined(reports)
        if outcome.precision is not Precision.EXACT:
            cause = CUT_OFF.get(outcome.stopped, "Not exact")
            lines.append(f"{cause}: {DOUBTS[outcome.precision]}.")
        lines += [*note_lines(outcome.notes), f"states: {outcome.states}"]
        if run and run.precision is not Precision.EXACT and outcome.precision is Precision.EXACT:
            outcome = run
        # Of several analyses, none speaks for the result.
        details |= reports[0].details if len(reports) == 1 else {}
    return Answer(term=term, outcome=outcome, conclusion="\n".join(lines), details=details)


def _combined(reports: list[Report]) -> Outcome:
    outcomes = [report.outcome for report in reports]
    if len(outcomes) == 1:
        return outcomes[0]
    inexact = [each for each in outcomes if each.precision is not Precision.EXACT]
    return Outcome(
        (inexact or outcomes)[0].stopped,
        Precision.UNKNOWN if inexact else Precision.EXACT,  # equations may have negated any
        sum(each.states for each in outcomes),
        tuple(dict.fromkeys(note for each in outcomes for note in each.notes)),
    )
