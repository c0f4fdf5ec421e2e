"""The commands `simulate` and `estimate`, and the functions that do the same from Python."""

from typing import Any

from rewrite.core.statements import Match, terms_of, unbound_in
from rewrite.core.terms.term import Term
from rewrite.core.terms.traversal import variables
from rewrite.engine.module import Module
from rewrite.errors import RewriteError, Unsupported
from rewrite.limits import room, showing
from rewrite.modules.statements import unbound
from rewrite.shell.answers import Answer
from rewrite.shell.formulas import LEADS_TO, first_reading
from rewrite.shell.portable import Portable
from rewrite.shell.questions import (
    WrittenQuestion,
    completed_goal,
    read_goal,
    read_phrase,
    split_constraint,
)
from rewrite.shell.request import Request
from rewrite.shell.traps import StuckWarnings
from rewrite.simulation.atoms import FormulaReader, Pattern
from rewrite.simulation.batches import estimate_all
from rewrite.simulation.estimates import Estimate
from rewrite.simulation.instances import Instance
from rewrite.simulation.monitor import Monitor
from rewrite.simulation.runs import Run, Sampler, record
from rewrite.simulation.samplers import is_timed, sampler_of
from rewrite.syntax.lexer import after, fault, tokenize
from rewrite.syntax.parser import Parser
from rewrite.syntax.tree import Tokens


def run_simulate(request: Request) -> Answer:
    (steps,), module, workspace = request.bounds(1), request.module(), request.workspace
    start, constraint, goal = _read_simulation(module, request.phrase())
    ending = ("until", *goal) if goal else ()
    request.echo("simulate", module, constraint and f"{constraint} ||", start, *ending)
    workspace.witness, stuck = None, StuckWarnings(module)
    run = _recorded(module, start, constraint, goal, steps, workspace.seed)
    with showing():
        witness = run.witness()
        workspace.witness = witness.timeline()
        text = f"{run.text(witness)}\nresult {run.result.sort}: {run.result}"
        answer = Answer(term=run.result, conclusion=text, details=run.json(witness))
        return stuck.added_to(request.untraced(answer))


def run_estimate(request: Request) -> Answer:
    (runs, steps), module, workspace = request.bounds(2), request.module(), request.workspace
    tokens = request.phrase("a question")
    question = _read_question(module, tokens)
    start, constraint = question.start, question.constraint
    request.echo(
        "estimate", module, constraint and f"{constraint} ||", start, "satisfies", question.target
    )
    where = {
        name: workspace.switches[name] for name in ("jobs", "cluster") if name in workspace.switches
    }
    text, stuck = " ".join(token.text for token in tokens), StuckWarnings(module)
    found = estimate(module, text, runs=runs, steps=steps, seed=workspace.seed, **where)
    with showing():
        return stuck.added_to(request.untraced(Answer(conclusion=str(found), details=found.json())))


def simulate(
    module: Module, start: str, *, steps: int | None = None, seed: int | None = None
) -> Run:
    """One random run from a start, written as after `simulate in MODULE :`."""
    with room():
        return _recorded(module, *_read_simulation(module, tokenize(start)), steps, seed)


def estimate(
    module: Module,
    question: str,
    *,
    runs: int | None = None,
    steps: int | None = None,
    seed: int | None = None,
    jobs: int = 1,
    cluster: str | None = None,
) -> Estimate:
    """How likely a formula is, for a question written as after `estimate in MODULE :`.

    The runs are drawn on `jobs` processes, or on the Dask scheduler at `cluster`.
    """
    experiment = Portable(_experiment, module, question)
    if jobs > 1 or cluster:
        experiment.require_text()
        with room():
            experiment()  # its errors are best raised here
    (found,) = estimate_all(
        [experiment], runs=runs, steps=steps, seed=seed, jobs=jobs, cluster=cluster
    )
    return found


def _experiment(module: Module, text: str) -> tuple[Sampler, Monitor]:
    question = _read_question(module, tokenize(text))
    instance = Instance(module, question.start, question.constraint, question.target)
    reader = FormulaReader(module, is_timed=is_timed(module))
    if question.target.op.builtin == LEADS_TO:
        monitor = reader.response(*map(instance.value_of, question.target.args))
    else:
        monitor = reader.monitor(instance.value_of(question.target))
    atoms: list[Any] = monitor.atoms
    return sampler_of(instance, atoms), monitor


def _read_question(module: Module, tokens: Tokens) -> WrittenQuestion:
    if tokens and "satisfies" not in [token.text for token in tokens]:
        hint = "to estimate how likely a state is reached, ask whether the start satisfies <> P"
        raise fault(after(tokens[-1]), "expected `satisfies` and a formula after the start", hint)
    question = read_phrase(module, tokens)
    if question.verb != "satisfies":
        raise RewriteError(f"estimate takes `satisfies`, and not `{question.verb}`")
    if question.assumptions:
        at = next(token for token in reversed(tokens) if token.text == "assuming")
        hint = "the weights and rates of the rules say how likely each run is"
        raise Unsupported("estimate does not take `assuming`", at.location, hint)
    return question


def _read_simulation(module: Module, tokens: Tokens) -> tuple[Term, Term | None, Pattern | None]:
    """The start, the constraint before it, and the goal. `until` may be part of an operator."""
    constraint, tokens = split_constraint(module, tokens)

    def read_at(at: int) -> tuple[Term, Term | None, Pattern | None]:
        if at == len(tokens):
            return Parser.of(module.signature).parse(tokens, "term"), constraint, None
        if at + 1 == len(tokens):
            raise fault(after(tokens[-1]), "a pattern is missing after `until`")
        start, pattern, condition = read_goal(module, tokens, at)
        for variable in unbound_in(condition, variables(pattern, start, constraint or start)):
            raise unbound(variable, tokens[::-1], "the condition can use those of the pattern")
        return start, constraint, Pattern(pattern, condition)

    places = [at for at, token in enumerate(tokens) if at and token.text == "until"]
    return first_reading(read_at, [*places, len(tokens)])


def _recorded(
    module: Module,
    start: Term,
    constraint: Term | None,
    goal: Pattern | None,
    steps: int | None,
    seed: int | None,
) -> Run:
    asked = [goal.term, *terms_of(goal.condition)] if goal else []
    instance, atoms = Instance(module, start, constraint, *asked), []
    if goal:  # a variable of the start is a parameter, also in the goal
        given = [x for x in variables(*asked) if x in variables(start, constraint or start)]
        values = [Match(each, instance.value_of(each)) for each in given]
        atoms = [Pattern(*completed_goal(goal.term, (*values, *goal.condition)))]
    return record(sampler_of(instance, atoms), seed, steps, is_timed=is_timed(module))
