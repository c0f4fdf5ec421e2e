"""Recurrent sets: instances that can each take an accepting transition and land in the set again.

Problem: the largest such set is a greatest fixpoint of pre-images, which need not converge. It may
converge for some valuations of the parameters and not for others.

Method: each round keeps the instances that can reach an accepting transition into what the round
before kept. A valuation at which a round loses nothing has converged. For a single cycle, two parts
of its relation are tried first, since they converge at once where the whole may never: an instance
that returns to itself, and one that moves away from all the bounds on it.

Hypotheses: pre-images are exact, which they are for integers, products and functions too. An
instance counts as lost unless it is proved to be kept. A valuation has no run only if the whole
relation was used, and every round reached all its predecessors.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from rewrite.polyhedra.constraint import Constraint, everything
from rewrite.polyhedra.linear import form_of
from rewrite.polyhedra.region import Region, outside
from rewrite.polyhedra.unknowns import SLOT, Unknown
from rewrite.temporal.cycles.edges import Vertex, by_source
from rewrite.temporal.cycles.effort import Effort
from rewrite.temporal.cycles.transitions import TransitionRelation, valuations_in
from rewrite.temporal.relations import BEFORE, renamed, unchanged

Instances: TypeAlias = dict[Vertex, Region]


class Recurrence(NamedTuple):
    """What one round has decided."""

    transitions: Sequence[TransitionRelation]
    instances: Instances  # at the valuations `some`, these are a recurrent set
    some: Region
    none: Region  # these transitions have no endless run there


def cycle_recurrences(
    cycle: TransitionRelation, slots: Sequence[Unknown], rounds: int, effort: Effort
) -> Iterator[Recurrence]:
    """The recurrent sets of a transition from a vertex to itself, and of two parts of it."""
    effort.spend(2)
    if (still := cycle.where(unchanged(slots))) and (fixed := still.preimage()):
        yield Recurrence([still], {cycle.source: Region([fixed])}, valuations_in([fixed]), Region())
    if domain := cycle.preimage():
        pairs = zip(domain.rows, renamed(domain.rows, SLOT, BEFORE), strict=True)
        receding = cycle.where([(form_of(new) - form_of(old)).row() for new, old in pairs])
        for part in filter(None, dict.fromkeys([receding and receding.relation, cycle.relation])):
            yield from recurrences([cycle._replace(relation=part)], rounds, effort)


def recurrences(
    transitions: Sequence[TransitionRelation], rounds: int, effort: Effort
) -> Iterator[Recurrence]:
    """The rounds of the greatest fixpoint."""
    kept = dict.fromkeys(by_source(transitions), Region([everything()]))
    valuations = Region.everything()
    inexact = Region()  # where some round has kept too little
    for _ in range(rounds):
        able, unfinished = _able_to_accept(transitions, kept, rounds, effort)
        for vertex in kept:
            effort.spend_on(kept[vertex], able[vertex])
        lost = (
            x for at in kept for each in kept[at].pieces for x in outside(each, able[at].pieces)
        )
        changing, inexact = valuations_in(lost), inexact | unfinished
        alive = valuations & valuations_in(x for each in able.values() for x in each.pieces)
        yield Recurrence(transitions, able, alive - changing, valuations - alive - inexact)
        valuations = (alive & changing).merged()
        if valuations.is_empty:
            return
        kept = {vertex: (each & valuations).merged() for vertex, each in able.items()}


def _able_to_accept(
    transitions: Sequence[TransitionRelation], targets: Instances, rounds: int, effort: Effort
) -> tuple[Instances, Region]:
    """The instances that can reach an accepting transition into the targets.

    The second result has the valuations for which the rounds were too few to find them all.
    """
    able = dict.fromkeys(targets, Region())
    latest = {vertex: list(each.pieces) for vertex, each in targets.items()}
    usable = [each for each in transitions if each.accepting]
    for _ in range(rounds + len(targets)):
        found: dict[Vertex, list[Constraint]] = {}
        for each in usable:
            for piece in latest.get(each.target, ()):
                effort.spend(1 + len(able[each.source].pieces) // 4)
                sources = each.preimage(piece.rows)
                if sources and not able[each.source].includes(sources):
                    able[each.source] |= Region([sources])
                    found.setdefault(each.source, []).append(sources)
        latest, usable = found, [each for each in transitions if not each.accepting]
    return able, valuations_in(piece for pieces in latest.values() for piece in pieces)
