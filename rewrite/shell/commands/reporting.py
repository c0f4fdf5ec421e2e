"""How `search` and `smt-search` report, on either engine: their solutions, and likely slips."""

from collections.abc import Callable
from functools import partial
from typing import Any

from attrs import evolve

from rewrite.core.outcome import Precision
from rewrite.core.statements import Condition
from rewrite.core.terms.term import Term
from rewrite.diagnosis.goal_shapes import object_warnings, shape_warnings, whole_goal
from rewrite.diagnosis.statements import reduced_first
from rewrite.diagnosis.unfired import own_rules, unfired_notes
from rewrite.limits import warn
from rewrite.shell.answers import Answer, Solution, note_lines
from rewrite.shell.commands.solutions import Resumable, Solutions
from rewrite.shell.explored import Explored
from rewrite.shell.request import Request


def report_search(
    request: Request,
    search: Resumable[Any],
    explored: Explored,
    goal: tuple[str, Term, Condition],
    limit: int | None,
    finish: Callable[[Answer], Answer],
) -> Answer:
    """The first solutions for `ARROW PATTERN such that CONDITION`, and more on `continue`."""
    (arrow, pattern, condition), switches = goal, request.workspace.switches
    request.workspace.explored = explored

    def describe(found: Any, number: int) -> Solution:
        explored.goals.add(found.state)
        heading = [f"Solution {number} (state {found.state})"]
        heading += [f"states: {len(explored.graph)}"] if switches["show stats"] else []
        return explored.solution(found, heading)

    solutions = Solutions(search, describe, shows_states=switches["show stats"])
    if not switches["show advisories"]:
        return request.resumable(solutions.take, limit, finish)
    problem = reduced_first(explored.module, pattern, "pattern")
    review = partial(_reviewed, explored, arrow, whole_goal(pattern, condition))
    answer = request.resumable(solutions.take, limit, review, finish)
    return evolve(answer, warnings=(problem, *answer.warnings)) if problem else answer


def _reviewed(explored: Explored, arrow: str, pattern: Term, answer: Answer) -> Answer:
    """If nothing was found, warn of the shape of the goal, and note the rules that never fired."""
    module, graph, outcome = explored.module, explored.graph, answer.outcome
    if explored.goals or outcome is None:
        return answer
    states = list(map(explored.term_of, graph.states))
    for warning in object_warnings(module, pattern, states):
        warn(warning)
    if outcome.precision is not Precision.EXACT or arrow == "=>1":
        return answer
    for warning in shape_warnings(module, pattern, states):
        warn(warning)
    rules = [rule for rule in own_rules(module) if explored.uses_nonexec or not rule.nonexec]
    labels = (label for edges in graph.edges.values() for label, _ in edges)
    notes = unfired_notes(module, rules, filter(None, map(explored.rule_of, labels)))
    conclusion = "\n".join([answer.conclusion, *note_lines(notes)])  # after what Maude prints
    outcome = evolve(outcome, notes=(*outcome.notes, *notes))
    return evolve(answer, outcome=outcome, conclusion=conclusion)
