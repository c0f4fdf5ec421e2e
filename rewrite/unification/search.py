"""Symbolic reachability: the core's search over narrowing steps, which can fold subsumed states."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from rewrite.core.search import Search
from rewrite.core.terms.term import Substitution, Term
from rewrite.core.terms.traversal import variables
from rewrite.engine.module import Module
from rewrite.errors import RewriteError, Unsupported
from rewrite.limits import Stop, Stopped
from rewrite.unification.enumeration import Enumeration
from rewrite.unification.equational import VariantSubsumption, variant_unifiers
from rewrite.unification.narrowing import NarrowingStep, narrowing_notes, narrowing_steps
from rewrite.unification.substitutions import FreshNames, composed, instance
from rewrite.unification.subsumption import is_instance, unsubsumed
from rewrite.unification.theory import theory_of
from rewrite.unification.topmost import Gaps
from rewrite.unification.tree import Folding, NarrowingState, NarrowingTree
from rewrite.unification.unify import check_pairs

_FAMILIES = "#@%"  # so that the two sides of a step have different variables
_PARTLY_FINAL = "a state has steps for some of its instances, and `=>!` leaves out the others too"


class NarrowingSolution(NamedTuple):
    state: int
    term: Term
    substitution: Substitution  # accumulated
    unifier: Substitution  # of the term with the pattern


class _FromRoots(Search[NarrowingState, NarrowingStep, NarrowingSolution]):
    """The core's search knows one start. With `=>*`, each root is reached in no steps."""

    def _candidates(self) -> Iterator[int]:
        if self.arrow == "=>*":
            yield from range(self.graph.depths.count(0))
        yield from super()._candidates()


class NarrowingSearch(Enumeration[NarrowingSolution]):
    """Finds instances of the start that rules lead to an instance of the pattern.

    With `fold="match"` a state that is an instance of another is dropped, and with "variant" also
    one that is so modulo the variant equations. `filtered` is passed on to variant unification.
    """

    def __init__(
        self,
        module: Module,
        start: Term | Sequence[Term],
        pattern: Term,
        arrow: str = "=>*",
        max_depth: int | None = None,
        *,
        fold: str | None = None,
        filtered: bool = False,
        family: str = "#",
        first: int = 1,
    ) -> None:
        starts = [start] if isinstance(start, Term) else list(start)
        check_pairs(module, [(each, pattern) for each in starts])
        if fold not in (None, "match", "variant") or not starts:
            raise RewriteError('narrowing needs a start, and folds by "match" or "variant"')
        super().__init__(self._run, narrowing_notes(module, [*starts, pattern]))
        self.module, self.fold = module, fold
        self._pattern, self._arrow, self._filtered = pattern, arrow, filtered
        families = [family, *_FAMILIES.replace(family, "")]
        self._names = [FreshNames(each, first).avoiding([*starts, pattern]) for each in families]
        self._shared = [each for each in variables(pattern) if each in variables(*starts)]
        self._is_instance = is_instance
        if fold == "variant":
            self._is_instance = VariantSubsumption(theory_of(module)).is_instance
        self._gaps = Gaps(module)
        self._found: list[NarrowingSolution] = []
        store = self._store = Folding(
            self._is_subsumed if fold else None,
            # A start that the arrow does not offer as a solution cannot stand in for one.
            folds_into_roots=arrow in ("=>*", "=>!"),
            is_bounded=arrow == "=>1" or max_depth is not None,
        )
        graph = self.graph = NarrowingTree(self._roots(starts), self._successors, store)
        if arrow == "=>1":  # the core would take the steps of the first root only
            self._search = _FromRoots(graph, self._goal, "=>+", skip=lambda x: graph.depths[x] > 0)
        else:
            self._search = _FromRoots(graph, self._goal, arrow, max_depth, self._is_superseded)

    def most_general_states(self) -> list[Term]:
        return [each.term for each in unsubsumed(self._store.live.values(), self._is_subsumed)]

    def frontier(self) -> list[Term]:
        """The states whose steps have not all been taken."""
        expanded = self.graph.edges.keys() - {self.graph.unfinished}
        return [state.term for number, state in self._store.live.items() if number not in expanded]

    def names_at(self, depth: int) -> FreshNames:
        """For the variables of the states at a depth. After the start two families take turns."""
        return self._names[2 - depth % 2 if depth else 0]

    def _states(self) -> int:
        return len(self.graph)

    def _ending(self) -> Stop:
        return self._search.outcome.stopped

    def _roots(self, starts: Sequence[Term]) -> list[NarrowingState]:
        roots = []
        for number, start in enumerate(starts):
            renaming = self._names[0].renaming([start])
            term = self.module.reduce(instance(start, renaming))
            roots.append(NarrowingState(term, renaming, start, 0, -1, number))
        return unsubsumed(roots, self._is_subsumed) if self.fold else roots

    def _is_superseded(self, number: int) -> bool:
        """A state that was being expanded at a stop goes on, since a child may await its test."""
        return number not in self._store.live and number != self.graph.unfinished

    def _run(self) -> Iterator[NarrowingSolution]:
        yield from list(self._found)
        for result in self._search:
            self._found.append(result.answer)
            yield result.answer
        outcome = self._search.outcome
        if outcome.stopped not in (Stop.EXHAUSTED, Stop.DEPTH):
            stop = Stopped(outcome.stopped, *outcome.notes)
            stop.names_culprit = bool(outcome.notes)
            raise stop

    def _successors(self, state: NarrowingState) -> Iterator[tuple[NarrowingStep, NarrowingState]]:
        if not self.notes:  # one reason is enough
            self.notes = tuple(islice(self._gaps.notes(state.term), 1))
        number, depth = self._store.number(state), state.depth + 1
        family, first = self.names_at(depth)
        over = variables(*state.substitution.values())
        steps = narrowing_steps(
            self.module, state.term, filtered=self._filtered, over=over, family=family, first=first
        )
        taken = []
        for branch, step in enumerate(steps):
            taken.append(step)
            self.add_doubts(steps.notes)
            accumulated = composed(state.substitution, step.substitution)
            yield step, NarrowingState(step.term, accumulated, state.start, depth, number, branch)
        if self._arrow == "=>!" and taken and not self.notes and self._may_end_in(state, taken):
            self.notes = (_PARTLY_FINAL,)

    def _may_end_in(self, state: NarrowingState, steps: list[NarrowingStep]) -> bool:
        """Whether an instance of the state might take none of its steps, and fit the pattern."""
        sources = [instance(state.term, step.substitution) for step in steps]
        if self._gaps.is_covered(state.term, sources):
            return False
        try:
            fitting = (instance(state.term, unifier) for unifier in self._unifiers(state))
            return not all(self._gaps.is_covered(each, sources) for each in fitting)
        except Unsupported:  # an equation between lists that cannot be solved
            return True

    def _goal(self, state: NarrowingState) -> Iterator[NarrowingSolution]:
        self.notes = self.notes or theory_of(self.module).unsolved_notes([state.term])
        number = self._store.number(state)
        for unifier in self._unifiers(state):
            yield NarrowingSolution(number, state.term, state.substitution, unifier)

    def _unifiers(self, state: NarrowingState) -> Iterator[Substitution]:
        """Those of the state with the pattern."""
        family, first = self.names_at(state.depth + 1)
        pairs = [(instance(self._pattern, state.substitution), state.term)]
        return variant_unifiers(
            self.module, pairs, filtered=self._filtered, lists=True, family=family, first=first
        )

    def _is_subsumed(self, specific: NarrowingState, general: NarrowingState) -> bool:
        """What the pattern shares with the start is part of a state."""
        rows = [
            [state.term, *[state.substitution.get(each, each) for each in self._shared]]
            for state in (specific, general)
        ]
        return self._is_instance(*rows)


narrowing_search = NarrowingSearch
