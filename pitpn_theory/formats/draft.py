"""A net that a reader puts together, piece by piece."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from pitpn_theory.net import ANY_TIME, MAX_PRIORITIES, ArcKind, Interval, Net, Transition
from pitpn_theory.programs import Expression, assigned, variable_of
from pitpn_theory.scanner import Located
from rewrite import ParseError, RewriteError, Source, Unsupported

MAX_NODES = 200_000

# Two arcs of one kind between the same nodes both have their effect.
_TOGETHER: dict[ArcKind, Callable[[tuple[int, int]], int]] = {
    "inputs": sum,
    "outputs": sum,
    "reads": max,
    "stopwatches": max,
    "disabling": min,
    "freezing": min,
    "flushes": min,
}


class Draft:
    def __init__(self, source: Source) -> None:
        self.name = os.path.splitext(os.path.basename(source.name))[0]
        self.marking: dict[str, int] = {}
        self.intervals: dict[str, Interval] = {}
        self.parts: dict[str, dict[str, Any]] = {}  # the other fields of each transition
        self._pairs = 0

    def add_place(self, name: str, tokens: int = 0) -> None:
        self.marking[name] = self.marking.get(name, 0) + tokens
        self._check_size()

    def add_transition(self, name: str, interval: Interval = ANY_TIME) -> None:
        self.intervals.setdefault(name, interval)
        self._check_size()

    def add_arc(self, kind: ArcKind, place: str, transition: str, weight: int) -> None:
        self.add_place(place)
        self.add_transition(transition)
        if not weight:
            if kind in ("disabling", "freezing"):  # tools disagree: always, or never
                raise ParseError("an inhibitor arc of weight 0 has no clear meaning")
            return
        weights = self.parts.setdefault(transition, {}).setdefault(kind, {})
        weights[place] = _TOGETHER[kind]((weights[place], weight)) if place in weights else weight

    def add_priority(self, higher: str, lower: str, origin: Located) -> None:
        self.add_transition(higher)
        self.add_transition(lower)
        self._pairs += 1
        if self._pairs > MAX_PRIORITIES:
            raise RewriteError(f"the priorities are over the limit of {MAX_PRIORITIES:,} pairs")
        parts = self.parts.setdefault(lower, {})
        parts.setdefault("yields_to", []).append(higher)
        parts["origin"] = origin.source, origin.offset

    def _check_size(self) -> None:
        if len(self.marking) + len(self.intervals) > MAX_NODES:
            raise RewriteError(f"the net is over the limit of {MAX_NODES:,} places and transitions")

    def net(self, **others: Any) -> Net:
        transitions = [
            Transition(name, interval=interval, **self.parts.get(name, {}))
            for name, interval in self.intervals.items()
        ]
        return Net(self.marking, transitions, name=self.name, **others)


def require_speed(speed: Expression) -> None:
    if isinstance(speed, int) and speed not in (0, 1):
        raise Unsupported(f"clock speeds other than 0 and 1 are not supported, and this is {speed}")


def changing(transitions: Iterable[Transition]) -> set[str]:
    """The variables of which an update sets some cell."""
    return {*map(variable_of, assigned(*(each.update for each in transitions)))}


def distinct_names(labels: Mapping[str, str]) -> dict[str, str]:
    """A name for each id: its label, with the id after it where labels repeat."""
    uses = Counter(labels.values())
    taken, names = set(uses), {}
    for key, label in labels.items():
        name = label
        if uses[label] > 1:
            name = f"{label}_{key}"
            while name in taken:
                name += "_"
            taken.add(name)
        names[key] = name
    return names


def aliases(pairs: list[tuple[str, str]]) -> dict[str, tuple[str, ...]]:
    """From (word, place) pairs, the words that are more than the name of their one place."""
    meanings: dict[str, dict[str, None]] = {}
    for word, place in pairs:
        meanings.setdefault(word, {})[place] = None
    return {word: tuple(places) for word, places in meanings.items() if list(places) != [word]}
