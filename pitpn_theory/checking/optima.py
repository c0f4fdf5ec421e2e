"""From `--minimize` or `--maximize` to a task with an optimum.

An expression in the places or variables is a cost. `EF P` then asks for a state with `P`
whose cost is within a bound. If no firing can make the cost better, the states on the way must be
within the bound too, so that the search can skip those that cannot beat the best.

Hypotheses of that skipping: the net has no code, no flush arc empties a place of the cost, and
the arcs of each transition do not make it better.
"""

from fractions import Fraction

from attrs import evolve

from pitpn_theory.arithmetic import parse_expression
from pitpn_theory.checking.queries import Checker
from pitpn_theory.net import Net, Transition
from pitpn_theory.query import And, Comparison, Eventually, Query, Until, is_state_predicate
from pitpn_theory.query_names import Names, comparison
from rewrite import Source, Unsupported
from rewrite.temporal import Task


def optimizing_task(checker: Checker, source: Source, *, is_maximum: bool) -> Task:
    """The source has a linear expression, or `time` if the net has nothing of that name."""
    net, query = checker.net, checker.query
    names, text = Names(net, query.parameters), " ".join(source.text.split())
    if text == "time" and text not in names:
        if net.omitted_timing:
            raise Unsupported(f"the time depends on {net.omitted_timing}, which is not supported")
        task = evolve(checker, optimizes_time=True).task()
        return task.optimizing(text, None, is_maximum=is_maximum)
    form, task = parse_expression(source, names.in_state), checker.task()
    within = comparison(form - Task.COST, ">=" if is_maximum else "<=")
    if not within.tokens:
        return task.optimizing(text, form, is_maximum=is_maximum)
    bounded = evolve(checker, query=_with_goal(net, query, within, text))
    return evolve(task, pose=bounded.pose).optimizing(text, Task.COST, is_maximum=is_maximum)


def _with_goal(net: Net, query: Query, within: Comparison, text: str) -> Query:
    formula = query.formula
    if isinstance(formula, Eventually):
        formula = Until(And(()), formula.operand, formula.interval)
    if not (
        query.quantifier == "E" and isinstance(formula, Until) and is_state_predicate(formula.right)
    ):
        hint = "ask EF or E U, or optimize over the parameters"
        raise Unsupported(f"{text} is read in the goal, and this query has none", hint=hint)
    meanwhile = And((formula.left, within)) if _never_improves(net, within) else formula.left
    goal = And((formula.right, within))
    if meanwhile == And(()):
        return evolve(query, formula=Eventually(goal, formula.interval))
    return evolve(query, formula=Until(meanwhile, goal, formula.interval))


def _never_improves(net: Net, within: Comparison) -> bool:
    weights, sign = dict(within.tokens), 1 if within.relation == "<=" else -1

    def change(each: Transition) -> Fraction | int:
        return sum(n * (each.outputs.get(x, 0) - each.inputs.get(x, 0)) for x, n in weights.items())

    return not net.features and all(
        weights.keys().isdisjoint(x.flushes) and sign * change(x) >= 0 for x in net.transitions
    )
