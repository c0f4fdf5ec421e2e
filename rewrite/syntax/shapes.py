"""A short cut around the chart parser: each shape of phrase is parsed once.

Problem: the chart costs some 20 microseconds a token, and a module repeats a few shapes.

Method: the grammar cannot tell two variables of one kind apart, nor two operators in prefix form
with the same kinds. So words are put in classes, and the derivation of a sequence of classes is
remembered. An application `f(...)` is a phrase wherever it stands, if `f` has no other use. It is
built first, and then counts as a variable does, which keeps the sequences short.

Whatever has no derivation, or more than one, is left to the chart.
"""

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple, TypeAlias

from rewrite.core.terms.operators import Operator
from rewrite.core.terms.signature import Signature
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Variable
from rewrite.limits import checkpoint
from rewrite.syntax.chart import Category, Chart, Grammar, Item, Phrase, Production, Prospects
from rewrite.syntax.readings import term_reading
from rewrite.syntax.vocabulary import Vocabulary

_MAX_REMEMBERED = 10_000
_MAX_UNCLEAR = 8  # applications in one text, since each is parsed again with the one around it
_SOME_TERM = " "  # no token is written so
_NEEDS_NEIGHBOURS = re.compile(r"^[.[]|^[^'].*`|^`|.:$")  # as in (a).Sort, [Nat] and X:[Nat]

# A class is a word that stands for itself, the kinds that a term can have, or a number for the
# productions that a prefix operator starts.
WordClass: TypeAlias = str | tuple[Sort, ...] | int


class Instruction(NamedTuple):
    """One step of a derivation. It uses a choice of the word at a position, or else is `fixed`."""

    position: int | None
    choice: int
    fixed: Any
    arguments: int | None  # None for a leaf, where the choice is a value and no production


class Shapes:
    def __init__(
        self, signature: Signature, variables: Mapping[str, Variable], grammar: Grammar
    ) -> None:
        self._grammar, self._vocabulary = grammar, partial(Vocabulary, signature, variables)
        self._fixed = {
            x for each in grammar.productions for x in each.symbols[1:] if type(x) is str
        }
        self._fixed.update(*[re.split("[{,}]", name) for name in signature.sorts_by_name])
        self._heads = {name.partition("{")[0] for name in signature.sorts_by_name if "{" in name}
        self._meanings: dict[str, list[tuple[Category, Any]] | None] = {}
        self._classes: dict[str, tuple[WordClass, Sequence[Any]]] = {}
        self._numbers: dict[Hashable, int] = {}
        self._derivations: dict[Hashable, list[Instruction] | None] = {}

    def parse(self, words: Sequence[str], goal: Category) -> list[Any]:
        """A list with the value of the only derivation. It is empty unless there is just one."""
        if len(self._classes) + len(self._derivations) > _MAX_REMEMBERED:
            self._meanings, self._classes, self._derivations = {}, {}, {}
        classes: list[WordClass] = []
        choices: list[Sequence[Any]] = []
        opened, known, unclear = [], self._classes, 0
        for word in words:
            word_class, own = known.get(word) or known.setdefault(word, self._class_of(word))
            classes.append(word_class)
            choices.append(own)
            if word == "(":
                opened.append(max(len(classes) - 2, 0))
            elif word == ")" and opened and type(classes[start := opened.pop()]) is int:
                if found := self._value(classes[start:], choices[start:], None):
                    classes[start:], choices[start:] = [(found[0].op.range,)], [found]
                elif (unclear := unclear + 1) > _MAX_UNCLEAR:
                    return []
        return self._value(classes, choices, goal)

    def _meanings_of(self, word: str) -> list[tuple[Category, Any]] | None:
        """The leaves that a word is by itself. None if that depends on the next words."""
        if word not in self._meanings:
            suffix = word.rpartition(":")[2]
            is_open = suffix in self._heads or "`{" in suffix or "`[" in suffix
            meanings = self._vocabulary([word]).meanings(0)
            is_alone = not (is_open or word in self._heads or _NEEDS_NEIGHBOURS.search(word))
            self._meanings[word] = [each[:2] for each in meanings] if is_alone else None
        return self._meanings[word]

    def _class_of(self, word: str) -> tuple[WordClass, Sequence[Any]]:
        """The class of a word, and its choices: the terms that it can be, or its productions."""
        started = self._grammar.by_word.get(word, [])
        if word in self._fixed or (meanings := self._meanings_of(word)) is None:
            return word, ()
        leaves: list[Any] = [value for category, value in meanings if isinstance(category, Sort)]
        if len(leaves) < len(meanings) or not all(isinstance(x.build, Operator) for x in started):
            return word, ()
        if all(len(each.symbols) == 1 for each in started):
            terms = leaves + [each.build() for each in started]
            return tuple([each.op.range for each in terms]), terms
        if not leaves and all(map(_is_application, started)):
            shapes = tuple([(each.category, each.symbols[1:], each.loop) for each in started])
            return self._numbers.setdefault(shapes, len(self._numbers)), started
        return word, ()

    def _value(
        self, classes: list[WordClass], choices: list[Sequence[Any]], goal: Category | None
    ) -> list[Any]:
        if (key := (goal, *classes)) not in self._derivations:
            self._derivations[key] = self._derivation(classes, choices, goal)
        checkpoint()
        stack: list[Any] = []
        for position, choice, fixed, arguments in self._derivations[key] or ():
            chosen = fixed if position is None else choices[position][choice]
            if arguments is None:
                stack.append(chosen)
            else:
                start = len(stack) - arguments
                if isinstance(op := chosen.build, Operator) and arguments == op.arity:
                    stack[start:] = [op.make(stack[start:])]  # a short cut for most steps
                else:
                    stack[start:] = [term_reading(chosen, stack[start:], None)[1]]
        return stack

    def _derivation(
        self, classes: list[WordClass], choices: list[Sequence[Any]], goal: Category | None
    ) -> list[Instruction] | None:
        words = [
            each if type(each) is str else own[0].symbols[0] if type(each) is int else _SOME_TERM
            for each, own in zip(classes, choices, strict=True)
        ]
        vocabulary = self._vocabulary(words)

        def leaves(at: int, prospects: Prospects, _: object) -> Iterable[Phrase]:
            found: list[tuple[Category, Instruction, int]]
            if type(kinds := classes[at]) is tuple:
                found = [(x, Instruction(at, n, None, None), at + 1) for n, x in enumerate(kinds)]
            elif self._meanings_of(words[at]) == []:  # most words are only part of a production
                return ()
            else:
                meanings = vocabulary.meanings(at)
                found = [(x, Instruction(None, 0, y, None), end) for x, y, end in meanings]
            return (Phrase(x, at, end, y) for x, y, end in found if x in prospects.limits)

        goals = [each.category for each in choices[0]] if goal is None else [goal]
        pending: list[Phrase] = Chart(self._grammar.for_words(words), words, goals, leaves).whole
        if len(pending) != 1:
            return None
        steps = []
        while pending:
            if not (phrase := pending.pop()).ways:
                steps.append(phrase.value)
                continue
            if (parts := _only_parts(phrase)) is None:
                return None
            production, at = phrase.ways[0].production, phrase.start
            if type(classes[at]) is int and production in choices[at]:
                steps.append(Instruction(at, choices[at].index(production), None, len(parts)))
            else:
                steps.append(Instruction(None, 0, production, len(parts)))
            pending += reversed(parts)
        return steps[::-1]


def _is_application(production: Production) -> bool:
    """`f(...)`, with the tightest precedence, and one pair of parentheses."""
    marks = [each for each in production.symbols[1:] if each in ("(", ")")]
    is_closed = production.symbols[1:2] + production.symbols[-1:] == ("(", ")") == tuple(marks)
    return is_closed and not production.prec and production.tag is None


def _only_parts(phrase: Phrase) -> list[Phrase] | None:
    """The phrases in its slots, from the right, unless there are several ways to read it."""
    parts: list[Phrase] = []
    item: Item | None = phrase.ways[0]
    while item:
        if len(item.ways) > 1:
            return None
        item, part = item.ways[0]
        parts += [part] if part else []
    return None if phrase.ways[1:] else parts
