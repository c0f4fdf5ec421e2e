"""What all the searches for one question share."""

from collections.abc import Sequence
from typing import NamedTuple

from rewrite.symbolic.states import SymbolicState
from rewrite.symbolic.system import SymbolicSystem
from rewrite.temporal.product import Objective, Product
from rewrite.temporal.runs import Reachability, RunGraph
from rewrite.temporal.valuations import Valuations


class Problem(NamedTuple):
    system: SymbolicSystem
    starts: Sequence[SymbolicState]
    sought: Objective | Reachability
    valuations: Valuations  # where the searches record what they find


def graph_of(sought: Objective | Reachability) -> RunGraph:
    """A new graph of these runs, without any reduction."""
    if isinstance(sought, Reachability):
        return sought
    if sought.assumptions is None:
        return Product(sought)
    from rewrite.temporal.assumed_runs import AssumingProduct

    return AssumingProduct(sought)
