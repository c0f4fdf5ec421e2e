"""The truth of a sampler's atoms in a module with delays: at one instant, and during a delay."""

from collections.abc import Sequence
from functools import lru_cache, partial

from rewrite.core.terms.term import Term
from rewrite.polyhedra.formulas import FALSE, TRUE, Formula, all_of, any_of
from rewrite.polyhedra.linear import unknowns_in
from rewrite.polyhedra.projection import projected
from rewrite.simulation.atoms import Atom, Deadlock, Enabled, Fired, Pattern
from rewrite.simulation.choices import Rows, formula_with, with_value
from rewrite.simulation.courses import Course
from rewrite.simulation.futures import OF_DELAY, TIME, Case, Futures, Piece
from rewrite.simulation.sets import INSTANT, NumberSet, contains

_MAX_REMEMBERED = 1 << 10


class Truths:
    """`label` is always that of the step that has just led to the state, if there is one."""

    def __init__(self, futures: Futures, atoms: Sequence[Atom]) -> None:
        self._futures, self._system, self._atoms = futures, futures.system, atoms
        self.at = lru_cache(_MAX_REMEMBERED)(self._at)
        self._meaning = lru_cache(_MAX_REMEMBERED)(self._meaning_of)

    def _at(self, state: Term, label: str | None) -> tuple[bool, ...]:
        here = Course(self._futures, [], self._futures.standing(state), {})
        return tuple(
            [
                bool(with_value(dict(enumerate(x.rows for x in self._cases(atom, state))), TIME, 0))
                if isinstance(atom, Enabled)
                else contains(self._times(atom, state, label, here), (0, False))
                for atom in self._atoms
            ]
        )

    def during(self, state: Term, label: str | None, course: Course) -> list[NumberSet]:
        return [self._times(atom, state, label, course) for atom in self._atoms]

    def _times(self, atom: Atom, state: Term, label: str | None, course: Course) -> NumberSet:
        if isinstance(atom, Fired):
            return INSTANT if atom.label == label else ()
        return course.truth(partial(self._holds, atom, state))

    def _holds(self, atom: Atom, state: Term, piece: Piece) -> Formula:
        if isinstance(atom, Deadlock):  # a delay leads to a step, unless none is possible
            return FALSE if self._futures.of(state).rewrites else TRUE
        if isinstance(atom, Enabled):
            return _possible([x.rows for x in self._cases(atom, state) if x.piece is piece])
        if isinstance(atom, Pattern):
            inner = piece.state._replace(term=self._system.state(piece.state.term))
            matches = self._system.symbolic.matches(inner, atom.term, atom.condition)
            return _possible([case.rows for case in self._futures.cases(piece, matches)])
        assert not isinstance(atom, Fired)
        return formula_with(self._meaning(atom.term, piece.state.term), piece.values)

    def _cases(self, atom: Enabled, state: Term) -> list[Case]:
        rewrites = self._futures.of(state).rewrites
        return [case for each in rewrites if each[0].rule.label == atom.label for case in each]

    def _meaning_of(self, proposition: Term, skeleton: Term) -> Formula:
        satisfies = self._system.symbolic.module.signature.builtin("synthesis.satisfies")[0]
        return self._system.truth(satisfies(self._system.state(skeleton), proposition))


def _possible(cases: Sequence[Rows]) -> Formula:
    """That some values of a step's own fresh variables satisfy one of the cases."""
    parts = []
    for rows in cases:
        if not (own := {each for each in unknowns_in(*rows) if each[1:3] != OF_DELAY}):
            parts.append(all_of(rows))
        elif projection := projected(rows, own):
            parts.append(all_of(projection.rows))
    return any_of(parts)
