"""The search over plain terms, and what keeps its answer from being exact."""

from collections.abc import Iterable, Iterator

from attrs import evolve

from rewrite.core.graph import StateGraph
from rewrite.core.outcome import Outcome, Precision
from rewrite.core.search import Search, SearchResult
from rewrite.core.statements import Condition, Rule, terms_of
from rewrite.core.terms.term import Substitution, Term
from rewrite.diagnosis.parameters import ParameterWatch
from rewrite.diagnosis.skipped import SkippedRules
from rewrite.engine.module import Module
from rewrite.engine.rewriting import Traced

BRANCHING = "=>#"


class ConcreteSearch(Search[Term, Rule, Substitution]):
    def __init__(
        self,
        module: Module,
        start: Term,
        pattern: Term,
        arrow: str,
        condition: Condition,
        max_depth: int | None,
        traced: Traced,
    ) -> None:
        self._watch = ParameterWatch(module, start, pattern, *terms_of(condition))
        module = self._module = self._watch.module
        evaluation = traced(module) or module
        graph = StateGraph(evaluation.reduce(start), evaluation.rewrites)
        self._matches = module.matcher(pattern, condition)
        self._wanted = pattern, condition
        self._is_monotone = arrow not in ("=>!", BRANCHING)
        self._ends = graph.states[0], pattern
        self._probe = SkippedRules(module)
        self._skipped: str | None = None
        if arrow == BRANCHING:
            super().__init__(graph, self._where_it_branches, "=>*", max_depth)
        else:
            super().__init__(graph, self._matches, arrow, max_depth)

    @property
    def outcome(self) -> Outcome:
        outcome = self._watch.qualified(super().outcome, *self._ends, is_monotone=self._is_monotone)
        if not self._skipped:
            return outcome
        doubt = Precision.UNDER if self._is_monotone else Precision.UNKNOWN
        notes = (*outcome.notes, self._skipped)
        return evolve(outcome, precision=outcome.precision & doubt, notes=notes)

    def _run(self) -> Iterator[SearchResult[Substitution]]:
        for result in super()._run():
            if self.arrow == "=>!":  # it may not be final after all
                self._look_for_skipped([result.state])
            yield result
        # If the depth bound seems to have hidden nothing, the states at the bound count too.
        self._look_for_skipped(self.graph.edges if self._cut_by_depth else range(self._expanded))
        tested = [self.graph.states[number] for number in self._tested]
        self._skipped = self._skipped or self._probe.note_on_goal(*self._wanted, tested)

    def _look_for_skipped(self, numbers: Iterable[int]) -> None:
        states = [self.graph.states[number] for number in numbers]
        self._skipped = self._skipped or self._probe.note_on(states)

    def _where_it_branches(self, state: Term) -> Iterable[Substitution]:
        targets = {target for _, target in self._module.rewrites(state)}
        return self._matches(state) if len(targets) > 1 else ()
