"""Where a run ends: the instances that can take no step, now or after any delay.

Problem: in general that takes the preimage of every delay and step, and their complement.

Method: such an instance halts if it can wait as long as the delay rules allow without changing an
atom. Most delays are bounded, as `X + T <= 5` bounds them. An instance that halts can then wait
until it meets such a bound, so it is enough to look there. And there a step is usually plainly
possible, since its guard asks for no more than the bound gives.

Hypotheses: those of `delays.py`, and that no rule was skipped. The short cut is taken only if the
state has one delay step, whose one fresh unknown is bounded from below by 0 alone, and from above
by closed linear rows (`_deadlines`).
"""

from collections.abc import Callable, Iterable, Iterator

from rewrite.polyhedra.constraint import Constraint
from rewrite.polyhedra.formulas import all_of
from rewrite.polyhedra.linear import Linear, form_of, substituted, unknowns_in
from rewrite.polyhedra.projection import without_role
from rewrite.polyhedra.region import Region, outside
from rewrite.polyhedra.rows import Row
from rewrite.polyhedra.unknowns import APPLICATION, LOCAL
from rewrite.symbolic.states import SymbolicState, SymbolicStep
from rewrite.symbolic.system import SymbolicSystem
from rewrite.temporal.delay_steps import LENGTH, has_fresh, length_of, lengths, rows_of_wait
from rewrite.temporal.relations import BEFORE, Trail, equal, non_strict, preimage
from rewrite.temporal.system import TimedSystem


def halted_parts(
    system: TimedSystem,
    here: Trail,
    stepped: list[Trail],
    changing: Callable[[], list[Trail]],
    timing: bool,
) -> list[Trail]:
    """See `TimedSystem.halted`. The trails all start here."""
    guards, whole = [trail.steps[0].guard for trail in stepped], here.state.constraint
    if not all(guards):
        return []
    delays = system.any_delays(here)
    deadlines = _deadlines(delays[0].steps[-1]) if len(delays) == 1 else None
    if timing and deadlines == []:
        return []
    if deadlines:
        open_ = [each for each in deadlines if not _forces_step(whole, each, guards)]
        candidates = [part for each in open_ if (part := whole.conjoin([each]))]
        escapes = stepped
    else:
        later = _after_delay(system, delays)
        candidates, escapes = [whole], [*stepped, *later, *(changing() if delays else ())]
    return _unable(here, candidates, escapes) if candidates else []


def without_steps(system: TimedSystem, here: Trail) -> list[Trail]:
    """The parts of a state from which no step is possible, now or after any delay."""
    return unable(system, here, _after_delay(system, [here, *system.delayed(here, timing=True)]))


def unable(system: TimedSystem, here: Trail, trails: list[Trail]) -> list[Trail]:
    """The parts of a state that can follow none of some trails, unless a rule was skipped."""
    return _unable(here, [here.state.constraint], trails) if system.symbolic.is_complete else []


def _after_delay(system: TimedSystem, delayed: list[Trail]) -> list[Trail]:
    return [trail for each in delayed for trail in system.stepped(each)]


def _unable(here: Trail, candidates: list[Constraint], trails: list[Trail]) -> list[Trail]:
    """Those of some parts of a state that can follow none of the trails from it."""
    able = [x for each in trails if (x := preimage(each.steps, each.state.constraint))]
    return _narrowed(here, [part for each in candidates for part in outside(each, able)])


def _narrowed(here: Trail, parts: Iterable[Constraint]) -> list[Trail]:
    added = here.state.constraint.not_entailed
    return [here.narrowed(x, x.rows, all_of(added(x.rows) or ())) for x in parts]


def leaving_parts(
    system: TimedSystem, here: Trail, delays: list[Trail], in_cell: list[Trail]
) -> list[Trail]:
    """The parts of a state that cannot stay in its cell while time passes as far as it can.

    With a rate within bounds, one delay may leave the cell while another as long stays within it.
    An instance can stay if the cell has delays of every length, or a straight line that approaches
    an open bound at which time stops. `in_cell` are those of the `delays` that stay.
    """
    symbolic = system.symbolic
    waits = [each.steps for each in in_cell if each.steps and each.steps[0].rule]
    any_length = Region(filter(None, [here.state.constraint.conjoin([LENGTH.row(strict=True)])]))
    too_long = any_length - Region(filter(None, [lengths(symbolic, *each) for each in waits]))
    leaving = Region(filter(None, [without_role(x.rows, BEFORE) for x in too_long.pieces]))
    ends = [each.state for each in delays if each.steps]
    staying = Region(x for each in waits for x in _approaching_end(symbolic, ends, *each))
    return _narrowed(here, (leaving - staying).pieces)


def _approaching_end(
    system: SymbolicSystem, ends: list[SymbolicState], delay: SymbolicStep, *tests: SymbolicStep
) -> Iterator[Constraint]:
    """The instances that can wait along a straight line up to an open bound, where time stops.

    The end of that line is in the closure of the rows, and its middle satisfies them as they are.
    """
    bounds = list(filter(has_fresh, delay.guard))
    if delay.source.term is not delay.target.term or not any(row.strict for row in bounds):
        return
    length, values = length_of(system, delay), dict(delay.leaf.image.assignment or ())
    rows = rows_of_wait(delay, tests)
    fresh = [x for x in unknowns_in(*rows, length, *values.values()) if x[1] == LOCAL]
    half = {each: Linear.of(f"{each} half") for each in fresh}
    line = [*non_strict(rows), *[substituted(row, half) for row in rows], length.row(strict=True)]
    for start, end in [(Linear.of(0), length), *[(Linear.of(x), v) for x, v in values.items()]]:
        line += equal(end.substituted(half) * 2, start + end)
    can_wait = without_role([*non_strict(bounds), length.row(strict=True)], LOCAL)
    reached = [each.constraint for each in ends if each.term is delay.target.term]
    limits = Constraint.of(non_strict(delay.target.constraint.rows))
    for stop in outside(limits, [*reached, *filter(None, [can_wait])]) if limits else ():
        at_stop = [substituted(row, values) for row in stop.rows]
        yield from filter(None, [without_role([*line, *at_stop], LOCAL)])


def _deadlines(delay: SymbolicStep) -> list[Row] | None:
    """For each bound on a delay, that it is met. None unless every instance can wait up to one."""
    times = {each for each in unknowns_in(*delay.guard) if each[1] == LOCAL}
    if len(times) != 1:
        return None
    (time,), deadlines = times, []
    for row in delay.guard:
        weight = row.coefficient(time)
        is_curved = any(each[1] == APPLICATION for each, _ in row.terms)
        if not weight or (weight < 0 and row.strict) or is_curved:
            return None
        if weight > 0 and (row.terms[1:] or row.constant):
            return None
        if weight < 0:
            deadlines.append((-form_of(row).substituted({time: Linear.of(0)})).row())
    return deadlines


def _forces_step(state: Constraint, deadline: Row, guards: Iterable[tuple[Row, ...]]) -> bool:
    """Whether some guard holds wherever the deadline is met, as `X >= 2` does at `X >= 5`."""
    return any(
        len(guard) == 1
        and guard[0].terms[-1:] == deadline.terms[-1:]
        and state.entails((form_of(guard[0]) - form_of(deadline)).row(strict=guard[0].strict))
        for guard in guards
    )
