"""A cost of the goal, or the time at which it is reached, as a bound on reachability.

The goal is met only within the bound (`optima.py`). If no rule can make the cost better, a step is
taken only within the bound as well. The search then skips the states that cannot beat the best.

The time is a cost too: the state is wrapped with a timer, which only delays change. It never falls,
in any theory, since a negative delay is an error (`delays.py`).
"""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache, partial

from attrs import evolve

from rewrite.core.statements import Goal
from rewrite.core.terms.term import Literal, Term
from rewrite.core.terms.traversal import substitute
from rewrite.errors import RewriteError, Unsupported
from rewrite.polyhedra.cases import cases
from rewrite.polyhedra.formulas import FALSE, TRUE, Formula, all_of, any_of, compare, negation
from rewrite.polyhedra.linear import Linear, applications_in
from rewrite.polyhedra.unknowns import REAL
from rewrite.symbolic.states import SymbolicState, SymbolicStep
from rewrite.symbolic.system import SymbolicSystem
from rewrite.temporal.deadlines import BOUND, TIME_IS_OPTIMIZED
from rewrite.temporal.monotonicity import CostSoFar
from rewrite.temporal.optima import Aim, Optimization
from rewrite.temporal.plainness import NotAllowedError
from rewrite.temporal.relations import Trail
from rewrite.temporal.rules import RuleSystem
from rewrite.temporal.runs import Reachability
from rewrite.temporal.synthesis import Question
from rewrite.temporal.system import require_time

_MAX_REMEMBERED = 1 << 12


def linear_cases(system: SymbolicSystem, term: Term) -> list[tuple[Formula, Linear]]:
    """The values of a number, each with the condition under which it has that value."""
    if (value := system.normal_form(term)) is None:
        hint = "write the choice as B ? X : Y"
        raise Unsupported(f"what {term} reduces to depends on an unknown", hint=hint)
    if isinstance(value, Literal):
        return [(TRUE, Linear.of(value.value))]
    found = list(system.encoder.cases(value)) if system.dialect.sorts else []
    if not found:
        raise RewriteError(f"{value} does not reduce to a number")
    if any(x.operator in ("*", "/", "call") for _, form in found for x in applications_in(form)):
        raise Unsupported("only a linear expression can be optimized")
    return found


def with_cost(question: Question, goal: Goal, cost: Term, aim: Aim) -> Optimization:
    """The cost is a number in the variables of the goal and the parameters."""
    starts, sign = [each.term for each in question.starts], -1 if aim.is_maximum else 1
    try:
        so_far = CostSoFar(question.system, starts, goal, cost, sign)
    except NotAllowedError as error:
        hint = f"no state was skipped for its cost, since {error}"
        return evolve(_bounded(question, cost, aim, lambda _: TRUE), hint=hint)

    def may_improve(term: Term) -> Formula:
        if so_far.is_hopeless(term):
            return FALSE
        return TRUE if (form := so_far.at(term)) is None else _within_bound(form, aim)

    return _bounded(question, cost, aim, may_improve)


def _within_bound(form: Linear, aim: Aim) -> Formula:
    return compare(form, ">=" if aim.is_maximum else "<=", BOUND)


def _bounded(
    question: Question, cost: Term, aim: Aim, may_improve: Callable[[Term], Formula]
) -> Optimization:
    """`may_improve` gives the instances of a state from which a step is worth taking."""
    system, sought = question.system, question.sought
    assert isinstance(sought, Reachability)
    is_worth_a_step = lru_cache(_MAX_REMEMBERED)(may_improve)

    def cheap_goal(state: SymbolicState) -> Iterator[SymbolicStep]:
        for step in sought.goal(state):
            values = linear_cases(system, substitute(cost, step.substitution))
            if any(condition is not TRUE for condition, _ in values):
                _require_value(step, any_of(condition for condition, _ in values), cost)
            is_cheap = any_of(all_of([x, _within_bound(form, aim)]) for x, form in values)
            yield from _guarded([step], is_cheap)

    def cheap_steps(state: SymbolicState) -> Iterable[SymbolicStep]:
        return _guarded(sought.steps(state), is_worth_a_step(state.term))

    bounded = sought._replace(steps=cheap_steps, goal=cheap_goal)
    # The cost may read an identifier, so there is no symmetry.
    return Optimization(evolve(question, sought=bounded, symmetry=None), aim._replace(form=BOUND))


def _require_value(step: SymbolicStep, has_value: Formula, cost: Term) -> None:
    if any(_guarded([step], negation(has_value))):
        raise RewriteError(f"{cost} has no value in some instances of {step.source.term}")


def _guarded(steps: Iterable[SymbolicStep], condition: Formula) -> Iterator[SymbolicStep]:
    """The steps, for those instances of their sources that meet one more condition."""
    for step in steps:
        if condition is TRUE:
            yield step
            continue
        source, conditions = step.source.constraint, (*step.conditions, condition)
        for _, rows in () if condition is FALSE else cases(condition, source):
            if image := step.leaf.image.of(source, guard := (*step.guard, *rows)):
                target = step.target._replace(constraint=image)
                yield step._replace(target=target, guard=guard, conditions=conditions)


def with_time(question: Question, goal: Goal, aim: Aim) -> Optimization:
    """The time is the sum of the delays on the way to the goal."""
    module = question.system.module
    runs = RuleSystem(module, question.starts[0].term.sort.kind)
    require_time(runs, TIME_IS_OPTIMIZED)
    system = runs.symbolic
    # A timer that may also start at worse times has the same optimum, and more states fold.
    timer_start = "<=" if aim.is_maximum else ">="
    trails = [runs.with_timer(Trail((), x), timer_start) for x in runs.wrapped(question.starts)]
    time = module.signature.variable("the time", system.dialect.sorts[REAL])
    (wrapped,) = runs.wrapped([question.starts[0]._replace(term=goal.pattern)])
    goal = goal._replace(pattern=runs.model.with_timer(wrapped.term, time))
    plain = runs.reachability(lambda _: FALSE)

    def steps(state: SymbolicState) -> Iterable[SymbolicStep]:
        runs.require_whole(state.term)
        return plain.steps(state)

    meets = partial(
        system.matches, pattern=goal.pattern, condition=goal.condition, bound=goal.parameters
    )
    sought, starts = plain._replace(steps=steps, goal=meets), [each.state for each in trails]

    def may_improve(term: Term) -> Formula:
        return TRUE if aim.is_maximum else _within_bound(runs.model.timer(term), aim)

    question = evolve(question, system=system, starts=starts, sought=sought)
    return _bounded(question, time, aim, may_improve)
