"""The command vu-narrow, and showing its paths and states."""

import re
from collections.abc import Iterator
from itertools import pairwise
from operator import attrgetter

from attrs import evolve

from rewrite.core.search import ARROWS
from rewrite.core.terms.term import Substitution
from rewrite.core.terms.traversal import variables
from rewrite.engine.module import Module
from rewrite.errors import Location, RewriteError, Unsupported
from rewrite.shell.answers import Answer, Solution, named
from rewrite.shell.commands.unifying import bindings, listed, parsed, require
from rewrite.shell.explored import Explored, arrow_line
from rewrite.shell.request import Request
from rewrite.unification.narrowing import NarrowingStep
from rewrite.unification.search import NarrowingSearch, NarrowingSolution
from rewrite.unification.substitutions import composed

_FOLDS = {"fold": "match", "vfold": "variant"}


class Narrowed(Explored):
    term_of, rule_of = attrgetter("term"), attrgetter("rule")

    def __init__(self, module: Module, search: NarrowingSearch) -> None:
        super().__init__(module, search.graph)
        self.search = search

    def is_folded(self, label: NarrowingStep, target: int) -> bool:
        parent = self.graph.parents[target]
        return parent is None or parent[1] is not label

    def label(self, number: int) -> str:
        """Fresh variables are told apart without their sorts."""
        return re.sub(r"([#@%]\d+):(\w+|\[\w+\])", r"\1", self.text(number))

    def path_lines(self, number: int, location: Location, only: str | None = None) -> Iterator[str]:
        if only == "labels":
            yield from super().path_lines(number, location, only)
            return
        steps = zip(self.path(number, location), self.search.graph.path(number), strict=True)
        for (rule, state), (step, _) in steps:
            if rule and only:
                yield f"--- {rule.label or 'unlabeled'} --->"
            elif rule and step:
                yield from (arrow_line(rule), "variant unifier:")
                yield from bindings(step.rule_substitution) + bindings(step.substitution)
            yield from (self.state_line(state), "accumulated substitution:")
            yield from bindings(self.search.graph.states[state].substitution)


def vu_narrow(request: Request) -> Answer:
    before, after = _options(request)
    limit, max_depth = request.bounds(2)
    module, workspace = request.module(), request.workspace
    require(request, ARROWS)
    words = request.peek(1 << 30)
    if "s.t." in words or ("such", "that") in pairwise(words):
        raise Unsupported("narrowing with a condition is not supported", request.location)
    arrow, pattern, *starts = parsed(request, module, "narrowing")
    name = " ".join(filter(None, [_braced(before), "vu-narrow", _braced(after)]))
    request.echo(name, module, " \\/ ".join(map(str, starts)), arrow, pattern)
    workspace.forget_search()
    fold = next((_FOLDS[each] for each in before if each in _FOLDS), None)
    search = NarrowingSearch(
        module, starts, pattern, arrow, max_depth, fold=fold, filtered="filter" in after
    )
    explored = workspace.explored = Narrowed(module, search)

    def describe(found: NarrowingSolution, number: int) -> Solution:
        explored.goals.add(found.state)
        start = search.graph.states[found.state].start
        lines = [f"Solution {number}" + f" (state {found.state})" * ("path" in before)]
        lines += [f"state: {found.term}", *[f"initial state: {start}"] * (len(starts) > 1)]
        lines += ["accumulated substitution:", *bindings(found.substitution)]
        lines += ["variant unifier:", *bindings(found.unifier)]
        asked: Substitution = {each: each for each in variables(start, pattern)}
        return Solution(
            bindings=named(composed(asked | found.substitution, found.unifier)),
            term=found.term,
            state=found.state,
            text="\n".join(lines),
            details={
                "result": str(found.term),
                "accumulated": _texts(found.substitution),
                "unifier": _texts(found.unifier),
            },
        )

    answer = listed(
        request, search, describe, limit, "solution", ("No solution.", "No more solutions.")
    )
    if unused := [x.label or str(x.lhs) for x in module.rules if not (x.narrowing or x.nonexec)]:
        warning = f"only rules with the attribute [narrowing] are used, so not {', '.join(unused)}"
        return evolve(answer, warnings=(*answer.warnings, warning))
    return answer


def _options(request: Request) -> tuple[list[str], list[str]]:
    """The options in braces before the name of the command, and those after it."""
    before = ["fold"] * (request.name == "fvu-narrow")
    if request.name.startswith("{"):
        before = request.name[1:-1].split(",")
        request.word("vu-narrow")
    if not {*before} <= {*_FOLDS, "path"} or {*before} >= {*_FOLDS}:
        hint = "it takes fold or vfold, and path"
        raise RewriteError(f"vu-narrow has no options {request.name}", request.location, hint)
    after: list[str] = []
    if request.peek(2) in (["{", "filter"], ["{", "delay"]):
        while request.word(*([",", "}"] if after else ["{"])) != "}":
            after.append(request.word("filter", "delay"))
    return before, after


def _braced(options: list[str]) -> str:
    return f"{{{', '.join(options)}}}" if options else ""


def _texts(substitution: Substitution) -> dict[str, str]:
    return {name: str(value) for name, value in named(substitution).items()}


def show_frontier(request: Request) -> Answer:
    states = _last_narrowing(request, "states").frontier()
    return Answer(conclusion=" \\/\n".join(map(str, states)) or "*** frontier is empty ***")


def show_most_general(request: Request) -> Answer:
    search = _last_narrowing(request, "general", "states")
    return Answer(conclusion=" \\/\n".join(map(str, search.most_general_states())))


def _last_narrowing(request: Request, *words: str) -> NarrowingSearch:
    for word in words:
        request.word(word)
    request.end()
    if not isinstance(explored := request.last_search(), Narrowed):
        raise RewriteError("the last search was not by vu-narrow", request.location)
    return explored.search
