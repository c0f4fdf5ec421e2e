"""Loop acceleration: the instances that reach a set by going round one cycle any number of times.

Method: a cycle that adds a constant to each slot has a closed form, with a whole number of rounds.
Where it adds a parameter, that is a product, so there is another way. If a ranking function shows
that a cycle ends, the instances that reach a set are those that can go round once more, and are
then in the set or still such instances. That is a greatest fixpoint, which often converges at once
where the least never does.

Hypotheses: for the closed form, the relation is proved to add constants, and each of its nonlinear
rows is proved to stay true from round to round. For the fixpoint, the cycle is proved to end.
"""

from functools import cached_property

from rewrite.polyhedra.constraint import Constraint
from rewrite.polyhedra.linear import Linear, applications_in, form_of, substituted
from rewrite.polyhedra.projection import projected
from rewrite.polyhedra.region import Region
from rewrite.polyhedra.rows import Number, Row
from rewrite.polyhedra.unknowns import INTEGER, LOCAL, SLOT, Unknown
from rewrite.temporal.cycles.decision import ending
from rewrite.temporal.cycles.edges import SymbolicGraph
from rewrite.temporal.cycles.effort import Effort
from rewrite.temporal.cycles.transitions import TransitionRelation, valuations_in
from rewrite.temporal.relations import BEFORE, before, equal, renamed

_TIMES = f"{INTEGER}{LOCAL}rounds"
_ROUNDS = 3  # of the fixpoint
_EFFORT_FOR_RANKING = 80


def preimages(transition: TransitionRelation, targets: Region, effort: Effort) -> Region:
    effort.spend(len(targets.pieces))
    effort.spend_on(targets)
    return Region(filter(None, [transition.preimage(x.rows) for x in targets.pieces]))


class Closure:
    """The transitive closure of a cycle, which is only ever followed backwards."""

    def __init__(self, graph: SymbolicGraph, cycle: TransitionRelation, valuations: Region) -> None:
        self._graph, self._cycle, self._valuations = graph, cycle, valuations
        self._ending: dict[Constraint, Region] = {}

    def reaching(self, latest: Region, targets: Region, effort: Effort) -> Region:
        """Some instances that reach the targets. `latest` is the part of those that is new."""
        effort.spend_on(latest)
        if self._translation:
            return Region(filter(None, [self._translated(each) for each in latest.pieces]))
        parts = [part for each in latest.pieces for part in self._on_the_way_to(each)]
        return Region(x for part in parts for x in self._ranked(part, targets, effort).pieces)

    @cached_property
    def _translation(self) -> tuple[Constraint, dict[Unknown, Number]] | None:
        """Where the cycle can be taken, and the constants that it adds, if that is all it does."""
        relation, slots = self._cycle.relation, self._graph.slots(self._cycle.source)
        values, domain = relation.sample() or {}, self._cycle.preimage()
        steps = {x: values.get(x, 0) - values.get(before(x), 0) for x in slots}
        rows = [r for x in slots for r in equal(Linear.of(x), Linear.of(before(x)) + steps[x])]
        if not (domain and relation.entails_all(rows)):
            return None
        # A linear row that holds in the first and the last round holds in between. Others need not.
        curved = [x for x in domain.rows if applications_in(x)]
        return (domain, steps) if domain.entails_all(_moved(curved, steps, Linear.of(1))) else None

    def _translated(self, target: Constraint) -> Constraint | None:
        assert self._translation
        (domain, steps), times = self._translation, Linear.of(_TIMES)
        linear = [x for x in domain.rows if not applications_in(x)]
        rows = [*domain.rows, *_moved(linear, steps, times - 1), (times - 1).row()]
        return projected([*rows, *_moved(list(target.rows), steps, times)], {_TIMES})

    def _ranked(self, cycle: TransitionRelation, targets: Region, effort: Effort) -> Region:
        closure = Region()
        if cycle.relation not in self._ending:
            effort.spend(_EFFORT_FOR_RANKING // 8)
            wanted = self._valuations & valuations_in([cycle.relation])
            self._ending[cycle.relation] = ending(self._graph, [cycle], wanted, _EFFORT_FOR_RANKING)
        kept = preimages(cycle, self._ending[cycle.relation], effort)
        for _ in range(_ROUNDS if kept.pieces else 0):
            able = preimages(cycle, kept | targets, effort) & self._ending[cycle.relation]
            changing = valuations_in((kept - able).pieces)
            closure, kept = closure | (able - changing), able & changing
            if kept.is_empty:
                break
        return closure

    def _on_the_way_to(self, target: Constraint) -> list[TransitionRelation]:
        """Parts of the cycle that are more likely to end, and may still lead to a target.

        A row that the cycle gets no closer to has to hold all along. Another need not hold yet.
        """
        kept, awaited = [], []
        for new, old in zip(target.rows, renamed(target.rows, SLOT, BEFORE), strict=True):
            if self._cycle.relation.entails((form_of(old) - form_of(new)).row()):
                kept.append(new)
            elif not self._cycle.relation.entails(old):
                awaited.append(old.negated())
        choices = [kept, *[[*kept, row] for row in awaited[:1] if not awaited[1:]]]
        return list(filter(None, map(self._cycle.where, choices)))


def _moved(rows: list[Row], steps: dict[Unknown, Number], times: Linear) -> list[Row]:
    values = {slot: Linear.of(slot) + times * step for slot, step in steps.items()}
    return [substituted(row, values) for row in rows]
