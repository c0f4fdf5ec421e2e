"""What an undeclared word may be: a variable, or a name from a module that was not imported."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from rewrite.core.terms.operators import Operator
from rewrite.core.terms.sorts import Sort
from rewrite.syntax.chart import Category, Chart, Grammar, Phrase, Production, Prospects, Waiting
from rewrite.syntax.readings import Reading, cheapest
from rewrite.syntax.vocabulary import Vocabulary

_MAX_WORDS, _MAX_STEPS, _MAX_TRIES = 300, 20_000, 400


class Use(NamedTuple):
    """A word as some text uses it."""

    word: str
    arguments: int = 0  # in the parentheses that follow it
    is_sort: bool = False


ImportHint: TypeAlias = Callable[[Use], str | None]


def use_at(words: Sequence[str], position: int) -> Use:
    arguments = depth = 0
    if list(words[position + 1 : position + 2]) == ["("]:
        arguments = 1
        for word in words[position + 1 :]:
            depth += (word in ("(", "[", "{")) - (word in (")", "]", "}"))
            arguments += word == "," and depth == 1
            if not depth:
                break
    return Use(words[position], arguments)


def sorts_as_variables(
    grammar: Grammar, vocabulary: Vocabulary, goal: Category, names: Sequence[str]
) -> dict[str, Sort | None]:
    """The sort that each undeclared name would have as a variable, or None if several kinds fit.

    The result is empty if the text cannot be read with these variables either.
    """
    words, kinds = vocabulary.words, vocabulary.signature.kinds

    def read(choices: Mapping[str, Sequence[Sort]]) -> list[Phrase]:
        def leaves(at: int, prospects: Prospects, waiting: Waiting) -> Iterator[Phrase]:
            yield from vocabulary.leaves(at, prospects, waiting)
            for kind in choices.get(words[at], ()):
                if kind in prospects.limits:
                    yield Phrase(kind, at, at + 1, words[at])

        return Chart(grammar, words, [goal], leaves, _MAX_STEPS).whole

    choices: dict[str, Sequence[Sort]] = dict.fromkeys(names, kinds)
    are_names = all(re.fullmatch(r"[^\W\d][\w'?-]*", each) for each in names)
    if not are_names or len(words) > _MAX_WORDS or not read(choices):
        return {}
    for name in names if len(names) * len(kinds) <= _MAX_TRIES else ():
        choices[name] = [each for each in kinds if read(choices | {name: [each]})]
    if not (phrases := read(choices)):
        return {}
    wanted = _wanted_sorts(phrases)
    return {
        name: _least(wanted.get(name, []), fitting[0]) if len(fitting) == 1 else None
        for name, fitting in choices.items()
    }


def _wanted_sorts(phrases: list[Phrase]) -> dict[str, list[Sort]]:
    """For each variable, the largest sort that each operator takes in its place."""
    wanted: dict[str, list[Sort]] = {}

    def note(production: Production, values: list[Any], _: Phrase) -> Reading:
        if isinstance(op := production.build, Operator):
            for at, name in enumerate(values):
                if isinstance(name, str):
                    taken = [each.domain[min(at, op.arity - 1)] for each in op.profiles]
                    wanted.setdefault(name, []).append(max(taken, key=_size))
        return 0, None

    cheapest(phrases, note)
    return wanted


def _least(sorts: list[Sort], kind: Sort) -> Sort:
    proper = [each for each in sorts if not each.is_kind and each.kind is kind]
    return min(proper, key=_size) if proper else max(kind.maximal, key=_size)


def _size(sort: Sort) -> int:
    return len(sort.below)
