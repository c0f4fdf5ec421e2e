"""Probes: depth-first and random runs, which take turns with the breadth-first search.

Problem: one run can decide a valuation, but breadth first it is found only after all shorter ones.

Method: a probe is a depth-first search. One takes the first rule that applies, and one the rule
that has waited longest. Others start again after a number of steps from Luby's sequence. They take
a random step, or go by a random order of the rules, which finds what needs one rule many times.
A probe accepts what the search would accept on its path, and a loop that its path closes.

Hypotheses: none. A probe takes real steps without any reduction, and it never refutes.

Trade-off: probes get a tenth of the work of a search, once that is no longer small. Their witnesses
need not be the shortest. Work is counted and the choices are seeded, so answers can be repeated.
"""

from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import count, islice
from numbers import Rational
from operator import itemgetter
from random import Random
from typing import TypeAlias

from attrs import evolve

from rewrite.core.statements import Rule
from rewrite.core.terms.term import Literal, Term
from rewrite.core.terms.traversal import fold
from rewrite.errors import RewriteError
from rewrite.limits import Stopped, checkpoint
from rewrite.symbolic.states import SymbolicState
from rewrite.temporal.graph import FoldedGraph, SearchNode, Steps
from rewrite.temporal.ground_runs import GroundRuns
from rewrite.temporal.lassos import Lassos
from rewrite.temporal.paths import ExactPath, finite_path, shortest_run
from rewrite.temporal.problem import Problem
from rewrite.temporal.runs import ProductState, RunGraph, Successor, first_successors

_Choice: TypeAlias = Callable[[list[Successor]], Successor]
_Work: TypeAlias = Iterator[int]  # it gives the cost of each piece of work before doing it

SHARE = 1 / 10
_SHORTEST_RUN = 100
_EARLY_TURNS = 400
_HEAVIEST = 20  # a probe turns back at a state that weighs this many of the search's
_BITS_FOR_EACH_NODE = 32
_LOOP_COST = 20  # in steps, beside those of the loop
_MAX_REMEMBERED = 1 << 14


class Probes:
    def __init__(self, problem: Problem, runs: RunGraph | GroundRuns) -> None:
        self._system, self._starts, _, self._valuations = problem
        self._runs = runs
        self._sizes: dict[Term, int] = {}
        self._credit, self._usual_weight = 0.0, 1
        self._work = self._in_turns()

    def advance(self, expanded: int, latest: SymbolicState) -> None:
        """The search has expanded some more states, of about the weight of the latest."""
        self._usual_weight = self._weight(latest)
        self._credit += SHARE * expanded * self._usual_weight
        while self._credit > 0 and not self._valuations.undecided.is_empty:
            checkpoint()
            self._credit -= next(self._work)

    def _in_turns(self) -> _Work:
        randomized = self._random_probes()
        ordered = [self._probe(itemgetter(0)), self._probe(_longest_waiting())]
        for turn in count():  # a probe that never starts again succeeds early, if at all
            yield from (next(each, 0) for each in ordered)
            yield from islice(randomized, 2 if turn < _EARLY_TURNS else 10)

    def _random_probes(self) -> _Work:
        random = Random(0)
        for length in _luby():
            for choose in (_by_priority(random), random.choice, _by_priority(random)):
                yield self._usual_weight
                yield from self._probe(choose, length * _SHORTEST_RUN)

    def _probe(self, choose: _Choice, most_steps: int | None = None) -> _Work:
        node: SearchNode | None = None  # before the start
        visited: set[ProductState] = set()
        path: dict[ProductState, SearchNode] = {}
        for _ in count() if most_steps is None else range(most_steps):
            weight = self._weight(node.state) if node else 0
            yield min(weight, limit := _HEAVIEST * self._usual_weight)
            try:
                successors = self._successors(node) if weight <= limit else []
                if node is None or not node.expanded:
                    yield from self._accepting(node, successors, path)
            except (RewriteError, RecursionError) as error:
                if isinstance(error, Stopped):
                    raise
                successors = []  # if the search needs this state, it will report the error
            if node:
                node.expanded = True
            if new := [x for x in successors if not (x.accepted or x.target in visited)]:
                steps, target, _ = choose(new)
                node = path[target] = SearchNode(*target, node, steps, len(path))
                visited.add(target)
            elif node:  # its successors are computed again, which saves keeping them all
                node = path.pop(node.position).parent
            else:
                return

    def _successors(self, node: SearchNode | None) -> list[Successor]:
        if node is None:
            return first_successors(self._runs.starts, self._starts)
        valuations = self._valuations
        if not (valuations.is_blank or valuations.wants(self._system.parameters(node.state))):
            return []
        return list(self._runs.successors(node.position))

    def _accepting(
        self,
        node: SearchNode | None,
        successors: list[Successor],
        path: dict[ProductState, SearchNode],
    ) -> _Work:
        runs, valuations, has_loop = self._runs, self._valuations, False
        for successor in successors:
            steps, target, accepted = successor
            end, mode = target
            if isinstance(runs, GroundRuns):
                if accepted and node:
                    run = self._without_detours(node, successor)
                    runs.accept({each.target.state.term for each in run})
            elif accepted and valuations.wants(found := self._system.parameters(end)):
                if end.constraint.satisfiable:
                    valuations.accept(found, partial(self._path, node, successor))
                yield len(valuations.undecided.pieces) * self._usual_weight
            elif not (accepted or has_loop) and runs.needs_cycles(mode) and target in path:
                assert node
                has_loop, length = True, node.depth - path[target].depth + 1
                if self._accept_loop(runs, node, steps, length):
                    yield (_LOOP_COST + length) * self._weight(node.state)
                else:
                    yield length

    def _accept_loop(self, runs: RunGraph, last: SearchNode, back: Steps, length: int) -> bool:
        """Have the loop of the last nodes of a path decided. False if it is not accepting."""
        loop = list(islice(last.ancestry(), length))[::-1]
        if not all(runs.needs_cycles(x.mode) for x in loop):
            return False
        if not any(runs.accepting(x.position) for x in loop):
            return False
        loop = [evolve(x, accepting=runs.accepting(x.position)) for x in loop]
        graph = FoldedGraph(self._system, orders=False, merges=False)
        for node, following in zip(loop, [*loop[1:], loop[0]], strict=True):
            node.edges = [(back if following is loop[0] else following.steps, following)]
            graph.linked[node.position] = node
        Lassos(self._system, graph, self._valuations).check(is_last=False)
        return True

    def _path(self, node: SearchNode | None, last: Successor) -> ExactPath | None:
        return finite_path(None, *(self._without_detours(node, last) if node else [last]))

    def _without_detours(self, node: SearchNode, last: Successor) -> list[Successor]:
        """The shortest run that has the same end, and visits only states of the probe's path."""
        run = [last, *[Successor(each.steps, each.position) for each in node.ancestry()]][::-1]
        targets = {(each.target, each.accepted) for each in run}
        shorter = shortest_run(
            run[:1], self._runs.successors, lambda x: (x.target, x.accepted) in targets
        )
        return shorter or run  # a step may have found a new slot for a clock since it was taken

    def _weight(self, state: SymbolicState) -> int:
        """A measure of what it costs to expand a state. Terms and numbers can grow along a run."""
        if len(self._sizes) > _MAX_REMEMBERED:
            self._sizes.clear()
        rows = state.constraint.rows
        bits = sum(_bits(row.constant) + sum(_bits(n) for _, n in row.terms) for row in rows)
        return fold(state.term, _size, self._sizes) * (1 + len(rows) + bits // _BITS_FOR_EACH_NODE)


def _size(term: Term, sizes: list[int]) -> int:
    bits = _bits(term.value) if isinstance(term, Literal) else 0
    return 1 + bits // _BITS_FOR_EACH_NODE + sum(sizes)


def _bits(value: object) -> int:
    if isinstance(value, Rational):
        return int(value.numerator).bit_length() + int(value.denominator).bit_length() - 1
    return 8 * len(value) if isinstance(value, str) else 0


def _rule_of(successor: Successor) -> Rule | None:
    return next((step.rule for step in successor.steps if step.rule), None)


def _longest_waiting() -> _Choice:
    """A choice of the rule that has been possible for longest, so that processes keep in step."""
    queue: dict[Rule | None, Successor] = {}

    def choose(successors: list[Successor]) -> Successor:
        nonlocal queue
        possible: dict[Rule | None, Successor] = {}
        for each in successors:
            possible.setdefault(_rule_of(each), each)
        queue = {rule: possible[rule] for rule in (*queue, *possible) if rule in possible}
        return queue.pop(next(iter(queue)))

    return choose


def _by_priority(random: Random) -> _Choice:
    """A choice by an order of the rules, which is random but the same for a whole run."""
    priority = cache(lambda _: random.random())

    def key(successor: Successor) -> tuple[float, float]:
        return priority(_rule_of(successor)), random.random()

    return lambda successors: max(successors, key=key)


def _luby() -> Iterator[int]:
    """1, 1, 2, 1, 1, 2, 4 and so on: each length gets about the same share of the work."""
    for number in count(1):
        yield from (1 << power for power in range((number & -number).bit_length()))
