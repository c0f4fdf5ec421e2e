"""Symmetry of positions: a state is a row of *cells*, whose contents can change places.

Method: the representative is chosen level by level along a stabiliser chain. The later levels can
only move a cell within its orbit. So each level takes the permutation that puts the least contents
into those orbits. For n like processes that is a selection sort, and for a ring the least rotation.

Hypotheses: the caller has shown that each permutation of the chain, on cells and rules together,
maps steps to steps and keeps every atom of the question. A rule that it moves has no fresh unknown.

Trade-off: where several permutations tie, the first is taken. That can leave an orbit with more
than one representative, if its processes are linked to each other.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from math import prod
from operator import itemgetter
from typing import Any, NamedTuple

from rewrite.core.closure import closure
from rewrite.core.statements import Rule, unbound_variables
from rewrite.core.terms.term import Substitution, Term
from rewrite.core.terms.traversal import substitute, variables
from rewrite.polyhedra.unknowns import SLOT, Unknown
from rewrite.symbolic.renaming import Permutation
from rewrite.symbolic.system import SymbolicSystem
from rewrite.temporal.symmetry.automorphisms import Level

_Picker = Callable[[Sequence[int]], Any]

_MAX_REMEMBERED = 1 << 12


class _Candidate(NamedTuple):
    """One permutation of a level, as functions that pick from the contents of all points."""

    permuted: _Picker
    settled: _Picker  # what it puts into the cells that no later level moves
    orbits: list[_Picker]  # and into the other new orbits

    def key(self, contents: Sequence[int]) -> Any:
        return self.settled(contents), [sorted(each(contents)) for each in self.orbits]


class CellSymmetry:
    """A `Symmetry`. Its points are the cells, then the rules, and then any others of the chain."""

    def __init__(
        self,
        system: SymbolicSystem,
        chain: Sequence[Level],
        size: int,
        rules: Sequence[Rule],
        read: Callable[[Term], Sequence[Term]],
        write: Callable[[Term, Sequence[Term]], Term],
        description: str,
    ) -> None:
        """`read` gives the `size` cells of a state, and `write` the state with other cells."""
        self._dialect, self._rules, self._write, self._size = system.dialect, rules, write, size
        self._read = lru_cache(_MAX_REMEMBERED)(read)
        self._content = lru_cache(_MAX_REMEMBERED)(self._content_of)
        self._numbers: dict[Term, int] = {}
        self._identity = chain[0][0][: size + len(rules)]
        self._padding = [0] * len(rules)
        self._levels: list[list[_Candidate]] = []
        orbits = [[cell] for cell in range(size)]
        for level in reversed(chain):
            orbits, parts = _joined(orbits, level)
            if parts:
                self._levels.insert(0, [self._candidate(each, parts) for each in level])
        self._orbit_of = {cell: each[0] for each in orbits if each[1:] for cell in each}
        self.description = description.format(order=prod(map(len, self._levels)))

    def _candidate(self, permutation: Permutation, parts: list[list[int]]) -> _Candidate:
        settled = [permutation[each[0]] for each in parts if not each[1:]]
        return _Candidate(
            itemgetter(*permutation[: len(self._identity)]),
            itemgetter(*settled) if settled else lambda _: (),
            [itemgetter(*[permutation[cell] for cell in each]) for each in parts if each[1:]],
        )

    def _content_of(self, cell: Term) -> tuple[int, list[Unknown]]:
        """A number that stands for the cell but for the names of its slots, and those names."""
        dialect = self._dialect
        slots = {
            x: name for x in variables(cell) if (name := dialect.unknown(x)) and name[1] == SLOT
        }
        blank = substitute(cell, {x: dialect.term(name[:2] + "0") for x, name in slots.items()})
        return self._numbers.setdefault(blank, len(self._numbers)), list(slots.values())

    def like_slots(self, skeleton: Term) -> list[list[Unknown]]:
        classes: dict[tuple[int, int, int], list[Unknown]] = {}
        cells = self._read(skeleton)
        for cell, orbit in self._orbit_of.items():
            number, slots = self._content(cells[cell])
            for position, slot in enumerate(slots):
                classes.setdefault((orbit, number, position), []).append(slot)
        return list(classes.values())

    def canonical(self, skeleton: Term, ranks: Mapping[Unknown, int]) -> Permutation:
        found = list(map(self._content, self._read(skeleton)))
        contents = [number for number, _ in found] + self._padding
        order = [ranks.get(x[0], 0) if x else 0 for _, x in found] + self._padding if ranks else []
        permutation: Permutation = self._identity
        for level in self._levels:
            keys = [each.key(contents) for each in level]
            least = min(keys)
            best = level[keys.index(least)]
            if order and keys.count(least) > 1:
                tied = (each for each, key in zip(level, keys, strict=True) if key == least)
                best = min(tied, key=lambda each: each.key(order))
            if best is not level[0]:
                contents, permutation = best.permuted(contents), best.permuted(permutation)
                order = order and best.permuted(order)
        return permutation

    def permuted(self, permutation: Permutation, state: Term) -> Term:
        if permutation is self._identity:
            return state
        cells = self._read(state)
        return self._write(state, [cells[each] for each in permutation[: self._size]])

    def permuted_step(
        self, permutation: Permutation, rule: Rule | None, match: Substitution
    ) -> tuple[Rule | None, Substitution]:
        if rule in self._rules:
            number = permutation.index(self._size + self._rules.index(rule))
            return self._rules[number - self._size], {}
        return rule, {each: match[each] for each in unbound_variables(rule)} if rule else {}


def _joined(orbits: list[list[int]], level: Level) -> tuple[list[list[int]], list[list[int]]]:
    """The orbits with one more level, and the old orbits that tell its permutations apart.

    Of those that are joined into one, the largest is left out: its contents follow from the rest.
    """
    number_of = {cell: number for number, orbit in enumerate(orbits) for cell in orbit}
    joined, parts, seen = [], [], set[int]()
    images = [sorted({number_of[x[cell]] for cell in orbit for x in level}) for orbit in orbits]
    for first in range(len(orbits)):
        if first not in seen:
            seen.update(numbers := list(closure([first], images.__getitem__)))
            members = [orbits[number] for number in numbers]
            joined.append([cell for orbit in members for cell in orbit])
            parts += sorted(members, key=len)[:-1]
    return joined, parts
