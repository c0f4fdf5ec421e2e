"""From a path in the folded graph to steps that real instances take.

The states of the graph are extrapolated and merged, so they have instances that no run reaches by
this path. Going backwards picks the right part of each merged state. Going forwards then takes the
same steps again without any reduction.

Hypotheses: none. A path that no real instance can take is given up, and the answer then has a note
in place of a witness.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from rewrite.core.closure import shortest_path
from rewrite.limits import checkpoint
from rewrite.symbolic.renaming import order
from rewrite.symbolic.states import SymbolicState, SymbolicStep
from rewrite.symbolic.system import SymbolicSystem
from rewrite.temporal.graph import SearchNode
from rewrite.temporal.relations import preimage, restriction, taken_from
from rewrite.temporal.runs import ProductState, Successor

if TYPE_CHECKING:
    from rewrite.temporal.cycles import Loop


class ExactPath(NamedTuple):
    steps: list[SymbolicStep]  # the first is from a start
    loop: int | None = None  # the steps from here on repeat; without it, any run may follow
    halts: bool = False  # no step is possible after it


# A function that works out a path when a witness is wanted. It returns None if that fails.
AcceptedPath = Callable[[], ExactPath | None]


def finite_path(node: SearchNode | None, *run: Successor) -> ExactPath | None:
    """The way to a node, and some successors from there. Without a node they begin at a start."""
    steps, mode = [step for each in run for step in each.steps], run[-1].target.mode
    exact = _retaken(_steps_to(node, steps))
    return ExactPath(exact, halts=bool(mode and mode.is_halted)) if exact else None


def shortest_run(
    firsts: Iterable[Successor],
    successors: Callable[[ProductState], Iterable[Successor]],
    is_allowed: Callable[[Successor], bool],
) -> list[Successor] | None:
    """The fewest allowed successors that lead from a first one to an accepted one."""
    arrivals: dict[tuple[ProductState, bool], Successor] = {}  # the first way to each target

    def targets(found: Iterable[Successor]) -> Iterator[tuple[ProductState, bool]]:
        checkpoint()
        for each in filter(is_allowed, found):
            arrivals.setdefault((each.target, each.accepted), each)
            yield each.target, each.accepted

    path = shortest_path(
        targets(firsts), lambda x: targets(successors(x[0])), lambda x: arrivals[x].accepted
    )
    return [arrivals[each] for each in path] if path else None


def lasso(system: SymbolicSystem, loops: Iterable["Loop"]) -> ExactPath | None:
    """The way to the first of some loops that a real instance can take, and once round it."""
    simulated = None
    for node, once, recurrent in loops:
        assert isinstance(node, SearchNode)
        # A loop that renames the state is one of real states only when the names have come back.
        steps = once * order([x.leaf.renaming.permutation for x in once if x.leaf.renaming])
        # An instance that extrapolation added has a real one for the same valuation.
        valuations = system.parameters(node.state._replace(constraint=recurrent))
        for wanted in (recurrent, valuations):
            enter = restriction(node.state, node.state.constraint, wanted.rows)
            leave = restriction(steps[-1].target, steps[-1].target.constraint, wanted.rows)
            *prefix, _ = _steps_to(node, [enter])
            if exact := _retaken([*prefix, enter, *steps, leave]):
                if wanted is recurrent:
                    return ExactPath(exact, len(prefix))
                simulated = simulated or ExactPath(exact, len(prefix))
        if simulated:
            break
    return simulated


def _steps_to(node: SearchNode | None, last: Sequence[SymbolicStep]) -> list[SymbolicStep]:
    stretches, followed = [last], 0
    needed = last[-1].target.constraint if last else None
    while node:
        if node.parts:
            for stretch in stretches[followed:]:
                needed = preimage(stretch, needed) if needed else node.state.constraint
            followed, rows = len(stretches), needed.rows if needed else ()
            node = next((x for x in node.parts if x.state.constraint.conjoin(rows)), node.parts[0])
        else:
            stretches.append(node.steps)
            node = node.parent
    return [step for stretch in reversed(stretches) for step in stretch]


def _retaken(steps: Sequence[SymbolicStep]) -> list[SymbolicStep] | None:
    exact: list[SymbolicStep] = []
    state: SymbolicState = steps[0].source
    for step in steps:
        if (own := step if step.source is state and step.rule else taken_from(state, step)) is None:
            return None
        exact.append(own)
        state = own.target
    return exact
