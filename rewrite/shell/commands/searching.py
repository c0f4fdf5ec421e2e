"""Commands that list substitutions: search, match and xmatch."""

from collections.abc import Iterator
from itertools import islice

from attrs import evolve

from rewrite.core import search as engine
from rewrite.core.graph import StateGraph
from rewrite.core.outcome import Outcome, Precision
from rewrite.core.statements import Condition, Rule
from rewrite.core.terms.term import Substitution, Term
from rewrite.core.terms.traversal import substitute
from rewrite.diagnosis.concrete import BRANCHING
from rewrite.diagnosis.goal_shapes import whole_goal
from rewrite.diagnosis.statements import reduced_first
from rewrite.engine.module import Module
from rewrite.limits import Stop, checkpoint
from rewrite.shell.answers import Answer, Solution, binding_lines, named
from rewrite.shell.commands.solutions import Resumable, Solutions
from rewrite.shell.explored import Explored
from rewrite.shell.request import Request
from rewrite.shell.slips import reviewer
from rewrite.shell.traps import StuckWarnings
from rewrite.symbolic.dispatch import search as any_search


def search(request: Request) -> Answer:
    limit, max_depth = request.bounds(2)
    module, workspace = request.module(), request.workspace
    start, arrow, pattern, condition = request.goal(module, (*engine.ARROWS, BRANCHING))
    request.echo("search", module, start, arrow, pattern, condition)
    workspace.forget_search()
    stuck = StuckWarnings(module)
    source = any_search(module, start, pattern, arrow, condition, max_depth, traced=request.tracer)
    solutions = solutions_of(
        request, module, (arrow, whole_goal(pattern, condition)), source.graph, source
    )
    workspace.resume = stuck.around(solutions.take)
    answer = workspace.resume(request.listener, limit)
    problem = reduced_first(module, pattern, "pattern")
    return evolve(answer, warnings=(problem, *answer.warnings)) if problem else answer


def solutions_of(
    request: Request,
    module: Module,
    goal: tuple[str, Term],
    graph: StateGraph[Term, Rule],
    source: Resumable[engine.SearchResult[Substitution]],
) -> Solutions[engine.SearchResult[Substitution]]:
    workspace = request.workspace
    explored = workspace.explored = Explored(module, graph)

    def describe(found: engine.SearchResult[Substitution], number: int) -> Solution:
        explored.goals.add(found.state)
        lines = [f"Solution {number} (state {found.state})"]
        lines += [f"states: {len(graph)}"] if workspace.switches["show stats"] else []
        lines += binding_lines(found.answer)
        return Solution(
            bindings=named(found.answer),
            term=graph.states[found.state],
            state=found.state,
            text="\n".join(lines),
        )

    review = reviewer(request, explored, *goal, uses_nonexec=False)
    return Solutions(source, describe, shows_states=workspace.switches["show stats"], review=review)


def match(request: Request) -> Answer:
    return _match(request, "match")


def xmatch(request: Request) -> Answer:
    return _match(request, "xmatch")


def _match(request: Request, name: str) -> Answer:
    (limit,) = request.bounds(1)
    module = request.module()
    pattern, arrow, subject, condition = request.goal(module, ("<=?",))
    request.echo(name, module, pattern, arrow, subject, condition)
    request.workspace.resume = None
    stuck = StuckWarnings(module)
    matches = _Matches(module, pattern, subject, condition, name == "xmatch")
    solutions = Solutions(matches, matches.describe, shows_states=False, noun="match")
    resume = request.workspace.resume = stuck.around(solutions.take)
    return resume(request.listener, limit)


class _Matches:
    """Each match comes with the part of the subject that it covers."""

    def __init__(
        self, module: Module, pattern: Term, subject: Term, condition: Condition, extends: bool
    ) -> None:
        self._module, self._pattern, self._subject = module, pattern, subject
        self._condition, self._extends = condition, extends
        self._delivered = 0
        self._rest: Iterator[tuple[Substitution, Term]] | None = None
        self.outcome = Outcome(Stop.EXHAUSTED, Precision.EXACT, 1)

    def __next__(self) -> tuple[Substitution, Term]:
        checkpoint()
        # A generator that was interrupted looks exhausted, so it is kept only if it gets through.
        rest, self._rest = self._rest or islice(self._all(), self._delivered, None), None
        found = next(rest)
        self._rest, self._delivered = rest, self._delivered + 1
        return found

    def _all(self) -> Iterator[tuple[Substitution, Term]]:
        """As in Maude, the subject is matched as written. Only the condition is reduced."""
        module, pattern, subject = self._module, self._pattern, self._subject
        whole = ((found, (), ()) for found in module.matches(pattern, subject))
        for found, *around in module.matches_in_part(pattern, subject) if self._extends else whole:
            reduced = {x: module.reduce(value) for x, value in found.items() if self._condition}
            for more in module.solutions(self._condition, reduced):
                bindings = found | {x: value for x, value in more.items() if x not in found}
                yield bindings, substitute(pattern, found) if any(around) else subject

    def describe(self, found: tuple[Substitution, Term], number: int) -> Solution:
        substitution, part = found
        lines = [f"Matcher {number}"]
        if self._extends and self._subject.op.assoc:
            lines.append(f"Matched portion = {'(whole)' if part is self._subject else part}")
        text = "\n".join(lines + binding_lines(substitution))
        return Solution(bindings=named(substitution), term=part, text=text)
