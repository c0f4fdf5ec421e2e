"""The descent functions for the commands reduce, rewrite, frewrite, srewrite and search."""

from collections.abc import Iterator
from itertools import pairwise

from rewrite.core.graph import StateGraph
from rewrite.core.search import SearchResult
from rewrite.core.statements import Rule
from rewrite.core.terms.term import Substitution, Term
from rewrite.diagnosis.parameters import ParameterWatch
from rewrite.engine.rewriting import Run
from rewrite.reflection.level import Level, refuse_cut_off, to_the_end
from rewrite.reflection.matching import down_goal
from rewrite.reflection.notation import Malformed, Notation, expected
from rewrite.reflection.statements import up_statement
from rewrite.reflection.terms import Representation
from rewrite.symbolic.dispatch import search


def meta_normalize(level: Level, module: Term, term: Term) -> Term:
    inner = level.down(module)
    normal = inner.down(term)  # as in Maude, memberships are not asked for its sort
    return level.notation("pair", inner.up(normal), inner.up_type(normal.sort))


def meta_reduce(level: Level, module: Term, term: Term) -> Term:
    inner = level.down(module)
    return level.notation("pair", *inner.up_typed(inner.module.reduce(inner.down(term))))


def meta_rewrite(level: Level, module: Term, term: Term, bound: Term) -> Term:
    return _run(level, module, term, level.notation.bound(bound), None)


def meta_frewrite(level: Level, module: Term, term: Term, bound: Term, gas: Term) -> Term:
    return _run(level, module, term, level.notation.bound(bound), level.notation.natural(gas))


def _run(level: Level, module: Term, term: Term, steps: int | None, gas: int | None) -> Term:
    if 0 in (steps, gas):
        raise Malformed("a bound on rewrites must be at least 1")
    inner = level.down(module)
    watch = ParameterWatch(inner.module, start := inner.down(term))
    run = Run(watch.module, start, gas)
    refuse_cut_off(watch.qualified(run.advance(steps)))
    return level.notation("pair", *inner.up_typed(run.term))


def meta_srewrite(level: Level, module: Term, *problem: Term) -> Term:
    if not (result := level.solution(_strategy_results, module, *problem)):
        return level.notation("no pair")
    return level.notation("pair", *level.down(module).up_typed(result))


def _strategy_results(
    inner: Representation, term: Term, strategy: Term, order: Term
) -> Iterator[Term]:
    from rewrite.reflection.strategies import down_strategy
    from rewrite.strategies.search import StrategySearch

    if (mark := inner.notation.mark(order)) not in ("breadth-first", "depth-first"):
        raise expected("breadthFirst or depthFirst", order)
    run = inner.module, inner.down(term), down_strategy(inner, strategy, [])
    return to_the_end(StrategySearch(*run, depth_first=mark == "depth-first"))


def meta_search(level: Level, module: Term, *problem: Term) -> Term:
    if not (found := level.solution(_search, module, *problem)):
        return level.notation("no triple")
    inner, (graph, solution) = level.down(module), found
    state = inner.up_typed(graph.states[solution.state])
    return level.notation("triple", *state, inner.up_substitution(solution.answer))


def meta_search_path(level: Level, module: Term, *problem: Term) -> Term:
    if not (found := level.solution(_search, module, *problem)):
        return level.notation("no trace")
    inner, (graph, solution), steps = level.down(module), found, []
    for (_, state), (rule, _) in pairwise(graph.path(solution.state)):
        assert rule
        step = *inner.up_typed(graph.states[state]), up_statement(inner, rule)
        steps.append(level.notation("step", *step))
    return level.notation.joined("trace", steps)


def _search(
    inner: Representation, term: Term, pattern: Term, condition: Term, arrow: Term, depth: Term
) -> Iterator[tuple[StateGraph[Term, Rule], SearchResult[Substitution]]]:
    goal, first, test = down_goal(inner, pattern, term, condition)
    options = down_arrow(inner.notation, arrow), test, inner.notation.bound(depth)
    solutions = search(inner.module, first, goal, *options)
    return ((solutions.graph, each) for each in to_the_end(solutions))


def down_arrow(notation: Notation, arrow: Term) -> str:
    return "=>" + notation.choice(arrow, "*", "+", "!")
