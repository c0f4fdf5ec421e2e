"""The commands srewrite and dsrewrite."""

from rewrite.core.terms.term import Term
from rewrite.shell.answers import Answer, Solution
from rewrite.shell.commands.solutions import Resumable, Solutions
from rewrite.shell.request import Request
from rewrite.shell.traps import StuckWarnings
from rewrite.strategies.search import StrategySearch
from rewrite.syntax.strategies import StrategyParser, show_strategy


def srewrite(request: Request) -> Answer:
    (limit,) = request.bounds(1)
    module, workspace = request.module(), request.workspace
    term, strategy = StrategyParser.of(module).term_using_strategy(request.phrase())
    depth_first = request.name.startswith("d")
    request.echo("d" * depth_first + "srewrite", module, term, "using", show_strategy(strategy))
    workspace.resume = None
    stuck, exact = StuckWarnings(module), workspace.switches["exact strategies"]
    results: Resumable[Term]
    if workspace.is_on_core:
        from rewrite.shell.commands.core import CoreStrategySearch

        results = on_core = CoreStrategySearch(module, term, strategy)
        least_sort = on_core.rules.least_sort
    else:
        results = StrategySearch(
            module, term, strategy, depth_first=depth_first, exact=exact, traced=request.tracer
        )
        least_sort = module.least_sort

    def describe(result: Term, number: int) -> Solution:
        details = {"result": str(result), "sort": least_sort(result).name}
        text = f"Solution {number}\nresult {details['sort']}: {details['result']}"
        return Solution(term=result, text=text, details=details)

    return request.resumable(Solutions(results, describe).take, limit, stuck.added_to)
