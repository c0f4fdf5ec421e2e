"""What a search explores: a graph of symbolic states, whose accepted paths are the runs sought."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, Protocol, TypeAlias

from rewrite.core.terms.term import Term
from rewrite.polyhedra.unknowns import Unknown
from rewrite.symbolic.states import SymbolicState, SymbolicStep
from rewrite.temporal.assumptions import Assumptions
from rewrite.temporal.observer import Letter
from rewrite.temporal.relations import Trail, restriction


class Mode(NamedTuple):
    watcher: int  # the state of the automaton, after it has read the letter
    cell: Letter  # the truth of the atoms, and then of the comparisons in the compound ones
    timing: bool  # the timer runs until it can change no atom any more
    is_halted: bool = False  # only the timer goes on
    is_drifting: bool = False  # it was entered by a crossing that could be undone in the same delay
    was_accepting: bool = False  # the automaton was, at some time during the latest such crossings
    # Only from where a run is held to assumptions:
    assumptions: Assumptions | None = None
    enabled: frozenset[str] = frozenset()  # of the labels that they name
    is_satisfied: bool = False  # the formula is, whatever follows


class ProductState(NamedTuple):
    state: SymbolicState
    mode: Mode | None  # None while no automaton is watching


class Successor(NamedTuple):
    steps: tuple[SymbolicStep, ...]
    target: ProductState
    accepted: bool = False  # whatever comes next


class RunGraph(Protocol):
    """A graph whose accepted paths are the runs that are looked for."""

    def starts(self, state: SymbolicState, /) -> Iterable[Successor]: ...

    def successors(self, source: ProductState, /) -> Iterable[Successor]: ...

    def recast(self, trail: Trail, mode: Mode | None, /) -> Iterable[Successor]:
        """A state of this mode, after steps that only write it with a more general skeleton."""

    def needs_cycles(self, mode: Mode | None, /) -> bool:
        """Whether a cycle in this mode may be a part of an accepted run."""

    def accepting(self, source: ProductState, /) -> bool:
        """Whether a run is accepted if it comes here again and again."""

    def timers(self, source: ProductState, /) -> Iterable[Unknown]:
        """The slots of a state that no reduction may change."""


def first_successors(
    firsts: Callable[[SymbolicState], Iterable[Successor]], starts: Iterable[SymbolicState]
) -> list[Successor]:
    """The `starts` of a graph. Each gets a step that stays at its start, so no path is empty."""
    return [
        each._replace(steps=(restriction(start, start.constraint, ()), *each.steps))
        for start in starts
        for each in firsts(start)
    ]


Steps: TypeAlias = Callable[[SymbolicState], Iterable[SymbolicStep]]


class Reachability(NamedTuple):
    """The runs that meet a goal. That needs no automaton, and a delay is a step like any other."""

    steps: Steps
    goal: Steps  # to the parts of a state that meet it
    state: Callable[[Term], Term] = lambda term: term  # the module's own term in one of these

    def starts(self, state: SymbolicState) -> Iterator[Successor]:
        yield Successor((), ProductState(state, None))

    def successors(self, source: ProductState) -> Iterator[Successor]:
        for step in self.goal(source.state):
            yield Successor((step,), ProductState(step.target, None), accepted=True)
        for step in self.steps(source.state):
            yield Successor((step,), ProductState(step.target, None))

    def recast(self, trail: Trail, mode: Mode | None) -> Iterator[Successor]:
        yield Successor(trail.steps, ProductState(trail.state, mode))

    def needs_cycles(self, mode: Mode | None) -> bool:
        return False

    def accepting(self, source: ProductState) -> bool:
        return False

    def timers(self, source: ProductState) -> Iterable[Unknown]:
        return ()
