"""Commands that list substitutions: search, match and xmatch."""

from collections.abc import Iterator

from rewrite.core.graph import StateGraph
from rewrite.core.search import ARROWS, Search, SearchResult
from rewrite.core.statements import Rule
from rewrite.core.terms.term import Substitution, Term
from rewrite.core.terms.traversal import substitute
from rewrite.diagnosis.concrete import BRANCHING
from rewrite.limits import checkpoint
from rewrite.shell.answers import Answer, Solution, binding_lines, named
from rewrite.shell.commands.reporting import report_search
from rewrite.shell.commands.solutions import Solutions
from rewrite.shell.explored import Explored
from rewrite.shell.request import Request
from rewrite.shell.traps import StuckWarnings
from rewrite.symbolic import dispatch


def search(request: Request) -> Answer:
    (limit, depth), module = request.bounds(2), request.module()
    start, arrow, pattern, condition = request.goal(module, (*ARROWS, BRANCHING))
    request.echo("search", module, start, arrow, pattern, condition)
    request.workspace.forget_search()
    stuck, problem = StuckWarnings(module), (module, start, pattern, arrow, condition, depth)
    found: Search[Term, Rule, Substitution]
    if request.workspace.is_on_core:
        from rewrite.shell.commands.core import CoreConcreteSearch

        found = CoreConcreteSearch(*problem)
    else:
        found = dispatch.search(*problem, traced=request.tracer)
    explored, goal = Explored(module, found.graph), (arrow, pattern, condition)
    return report_search(request, found, explored, goal, limit, stuck.added_to)


def match(request: Request) -> Answer:
    (limit,), module = request.bounds(1), request.module()
    pattern, arrow, subject, condition = request.goal(module, ("<=?",))
    request.echo(request.name, module, pattern, arrow, subject, condition)
    request.workspace.resume = None
    stuck, extends = StuckWarnings(module), request.name == "xmatch"

    def matches(subject: Term) -> Iterator[tuple[Substitution, Term]]:
        """Each match comes with the part of the subject that it covers.

        As in Maude, the subject is matched as written. Only the condition is reduced.
        """
        whole = ((found, (), ()) for found in module.matches(pattern, subject))
        for found, *around in module.matches_in_part(pattern, subject) if extends else whole:
            reduced = {x: module.reduce(value) for x, value in found.items() if condition}
            for more in module.solutions(condition, reduced):
                bindings = found | {x: value for x, value in more.items() if x not in found}
                yield bindings, substitute(pattern, found) if any(around) else subject

    def describe(found: SearchResult[tuple[Substitution, Term]], number: int) -> Solution:
        checkpoint()  # between two matches, so that `continue` need not find them all again
        substitution, part = found.answer
        lines = [f"Matcher {number}"]
        if extends and subject.op.assoc:
            lines.append(f"Matched portion = {'(whole)' if part is subject else part}")
        text = "\n".join(lines + binding_lines(substitution))
        return Solution(bindings=named(substitution), term=part, text=text)

    without_steps = StateGraph[Term, None](subject, lambda _: ())
    solutions = Solutions(Search(without_steps, matches), describe, "match", ("No match.", ""))
    return request.resumable(solutions.take, limit, stuck.added_to)
