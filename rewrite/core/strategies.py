"""Strategies: which rules apply, where, and in what order. expressions.py has their syntax.

A strategy takes a term to a set of terms, its results. It runs in small steps. A *task* is a term
with the strategies that are still to be applied to it, and a task with none left is a result. The
tasks are searched breadth first, so each result is found even if another branch never ends.
"""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple, TypeAlias

from rewrite.core import expressions as e
from rewrite.core.graph import StateGraph
from rewrite.core.matching.plain import match_all
from rewrite.core.rules import Rules
from rewrite.core.search import Search
from rewrite.core.statements import Condition, Rewrites, Rule, unbound_variables, variables_of
from rewrite.core.terms.positions import Context
from rewrite.core.terms.term import Substitution, Term, Variable
from rewrite.core.terms.traversal import substitute
from rewrite.errors import RewriteError

# A strategy, with the values that a match or a call has given to the variables in it.
Closure: TypeAlias = tuple[e.Strategy, frozenset[tuple[Variable, Term]]]


class Task(NamedTuple):
    term: Term
    agenda: tuple[Closure, ...]


class Interpreter:
    def __init__(self, rules: Rules) -> None:
        self._rules = rules

    def search(
        self, strategy: e.Strategy, term: Term, bound: Substitution
    ) -> Search[Task, None, Term]:
        first = Task(term, ((strategy, frozenset(bound.items())),))
        return Search(StateGraph(first, self._next), lambda x: [] if x.agenda else [x.term])

    def _results(self, strategy: e.Strategy, term: Term, bound: Substitution) -> Iterator[Term]:
        return self.search(strategy, term, bound).answers("strategies")

    def _next(self, task: Task) -> Iterator[tuple[None, Task]]:
        for strategy, bound in task.agenda[:1]:
            for term, values, *first in self._step(strategy, task.term, dict(bound)):
                closures = [(each, frozenset(values.items())) for each in first]
                yield None, Task(term, (*closures, *task.agenda[1:]))

    def _step(
        self, strategy: e.Strategy, term: Term, bound: Substitution
    ) -> Iterator[tuple[Term, Substitution, *tuple[e.Strategy, ...]]]:
        """Each way to go on: a term, the values of the variables, and what to apply to it next.

        `fail` has no case, since it has no way to go on.
        """
        match strategy:
            case e.Idle():
                yield term, bound
            case e.Sequence(members):
                yield term, bound, *members
            case e.Union(members):
                yield from ((term, bound, each) for each in members)
            case e.Star(body):
                yield from ((term, bound), (term, bound, body, strategy))
            case e.Plus(body):
                yield term, bound, body, e.Star(body)
            case e.Conditional(condition, then, otherwise):
                has_result = False
                for result in self._results(condition, term, bound):
                    has_result = True
                    yield result, bound, then
                if not has_result:
                    yield term, bound, otherwise
            case e.OrElse(condition, otherwise):
                yield term, bound, e.Conditional(condition, e.Idle(), otherwise)
            case e.Try(body):
                yield term, bound, e.OrElse(body, e.Idle())
            case e.Normalize(body):
                yield term, bound, e.Conditional(body, strategy, e.Idle())
            case e.Negation(body):
                yield term, bound, e.Conditional(e.One(body), e.Fail(), e.Idle())
            case e.Test(body):
                yield term, bound, e.Negation(e.Negation(body))
            case e.One(body):
                yield from ((x, bound) for x in islice(self._results(body, term, bound), 1))
            case e.Apply():
                yield from ((x, bound) for x in self._apply(strategy, term, bound))
            case e.Matches():
                yield from ((term, bound) for _ in islice(self._matches(strategy, term, bound), 1))
            case e.MatchRewrite():
                for found, context in self._matches(strategy, term, bound):
                    for changed in self._rewrite_parts(strategy.parts, found):
                        result = substitute(strategy.pattern, found | changed)
                        yield self._rules.reduce(context(result)), bound
            case e.Call(name, arguments):
                values = [self._rules.instance(each, bound) for each in arguments]
                for each in self._rules.module.strategies.called(name, values):
                    for found in match_all(each.arguments, values, {}, self._rules):
                        for solution in self._rules.solutions(each.condition, found):
                            yield term, solution, each.body

    def _apply(self, strategy: e.Apply, term: Term, bound: Substitution) -> Iterator[Term]:
        engine, label = self._rules, strategy.label
        values = {name: engine.instance(value, bound) for name, value in strategy.assignments}
        rules = [x for x in engine.module.rules if x.label == label] if label else engine.rules
        if label and not rules:
            raise RewriteError(f"no rule has the label {label}")
        for rule in rules:
            given = {x: values[x.name] for x in variables_of(rule) if x.name in values}
            premises = sum(isinstance(each, Rewrites) for each in rule.condition)
            fits = all(engine.has_sort(value, x.sort) for x, value in given.items())
            if not fits or (label and premises != len(strategy.premises)):
                continue
            for _, found, context in engine.redexes([rule], term, given, top=strategy.top):
                if not given.keys() >= set(unbound_variables(rule)):
                    engine.skipped[rule] = None
                    break
                for solution in self._solve(rule.condition, found, strategy.premises, bound):
                    yield engine.reduce(context(engine.instance(rule.rhs, solution)))

    def _solve(
        self,
        condition: Condition,
        found: Substitution,
        premises: tuple[e.Strategy, ...],
        bound: Substitution,
    ) -> Iterator[Substitution]:
        """As `Equations.solutions`, where each `t => p` in turn is driven by a strategy."""
        if not premises:
            yield from self._rules.solutions(condition, found)
        elif isinstance(fragment := condition[0], Rewrites):
            subject = self._rules.instance(fragment.subject, found)
            for result in self._results(premises[0], subject, bound):
                for more in self._rules.matches(fragment.pattern, result, found):
                    yield from self._solve(condition[1:], more, premises[1:], bound)
        else:
            for more in self._rules.solutions(condition[:1], found):
                yield from self._solve(condition[1:], more, premises, bound)

    def _matches(
        self, test: e.Matches | e.MatchRewrite, term: Term, bound: Substitution
    ) -> Iterator[tuple[Substitution, Context]]:
        as_rule = Rule(test.pattern, test.pattern)
        top, anywhere = test.reach is e.Reach.WHOLE, test.reach is e.Reach.ANYWHERE
        for _, found, context in self._rules.redexes([as_rule], term, bound, top, anywhere):
            yield from ((x, context) for x in self._rules.solutions(test.condition, found))

    def _rewrite_parts(
        self, parts: tuple[tuple[Variable, e.Strategy], ...], found: Substitution
    ) -> Iterator[Substitution]:
        if not parts:
            yield {}
            return
        variable, strategy = parts[0]
        for result in self._results(strategy, self._rules.reduce(found[variable]), found):
            yield from ({variable: result, **x} for x in self._rewrite_parts(parts[1:], found))
