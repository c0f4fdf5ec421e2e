"""A note on the valuations for which no run meets the assumptions.

There `satisfies` holds for every formula, and `can satisfy` for none. Fairness alone always leaves
a run (see `assumed_runs.py`), so this is asked only if time must diverge.
"""

from collections.abc import Sequence

from attrs import evolve

from rewrite.limits import Stopped, room, showing
from rewrite.polyhedra.functions import for_some_functions
from rewrite.polyhedra.region import Region
from rewrite.symbolic.states import SymbolicState
from rewrite.temporal.answers import Synthesis
from rewrite.temporal.ltl.formulas import TRUE
from rewrite.temporal.portfolio import Portfolio
from rewrite.temporal.problem import Problem
from rewrite.temporal.product import Objective
from rewrite.temporal.search import Reductions
from rewrite.temporal.valuations import Valuations

_SPARE_STATES = 200  # beyond twice those of the answer, since this search need not end


def noting_vacuity(
    answer: Synthesis, sought: Objective, starts: Sequence[SymbolicState], is_universal: bool
) -> Synthesis:
    """The answer, after a search for any run of the valuations that have none of those sought."""
    if not (sought.assumptions and sought.assumptions.time_diverges):
        return answer
    with showing():
        suspects = (answer.region if is_universal else answer.rest) - answer.undecided
    if suspects.is_empty:
        return answer
    any_run = Objective(sought.system, TRUE, assumptions=sought.assumptions)
    valuations, most_states = Valuations(suspects), 2 * answer.states + _SPARE_STATES
    problem = Problem(sought.system.symbolic, starts, any_run, valuations)
    try:
        with room():
            portfolio = Portfolio(problem, Reductions())
            while not portfolio.is_finished and portfolio.states < most_states:
                portfolio.advance()
    except (Stopped, RecursionError, MemoryError):
        pass  # the answer stands, and the note says what is open
    with showing():
        perhaps = suspects - for_some_functions(valuations.accepted)
        unknown = perhaps & for_some_functions(valuations.undecided)
        notes = [
            *_note("no run meets the assumptions", perhaps - unknown, answer),
            *_note("it is not known whether any run meets the assumptions", unknown, answer),
        ]
    return evolve(answer, outcome=evolve(answer.outcome, notes=(*answer.notes, *notes)))


def _note(text: str, region: Region, answer: Synthesis) -> list[str]:
    if region.is_empty:
        return []
    return [f"{text} for: {region.merged()}" if answer.parameters else text]
