"""A chart parser for any grammar with precedences.

Problem: users define the syntax of terms, so the grammar can be anything, ambiguous too; and one
term may have many thousands of tokens.

Method: Earley's, from the bottom up. An item is a production that is partly read. Rather than
predict every production at every position, the chart notes what can start there, and begins a
production once its first symbol has been found. An infix operator that forms lists reads its
arguments in a loop, so a long list takes linear time.

Trade-off: other chains that nest to the right, such as `s s s 0`, can take quadratic time. So can
a list that goes on, outside parentheses, with another operator of the same precedence.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

from attrs import define, field

from rewrite.limits import checkpoint
from rewrite.syntax.fixity import ANY

Category: TypeAlias = Hashable  # a kind, or the name of something that is no term

_MANY_WORDS = 100


class Slot(NamedTuple):
    """A place for a phrase. It does not take one made by the production tagged `barred`."""

    category: Category
    prec: int = ANY
    barred: object = None


Symbols: TypeAlias = Sequence[str | Slot]
Ahead: TypeAlias = frozenset[str]  # the infix words that can still come


class Repetition(NamedTuple):
    """Where a production can read one more element of a list."""

    at: int  # the position of its last slot
    slot: Slot  # may be filled in its place
    back_to: int  # the position from which reading then goes on


@define(eq=False)
class Production:
    """A rule of the grammar. `build` makes its value from the values of its slots."""

    category: Category
    symbols: tuple[str | Slot, ...] = field(converter=tuple[str | Slot, ...])
    build: Callable[..., Any]
    prec: int = 0
    tag: Any = None
    loop: Repetition | None = None


@define(eq=False)
class Phrase:
    """Some tokens of one category. Each of its `ways` is a finished item. A leaf has a `value`."""

    category: Category
    start: int
    end: int
    value: Any = None
    prec: int = 0
    tag: object = None
    ways: list["Item"] = field(factory=list)


class Item:
    """A production that is read up to its `dot`.

    Each of its `ways` is the item before its last slot, and the phrase that filled that slot.
    """

    __slots__ = ("dot", "production", "start", "ways")

    def __init__(self, production: Production, dot: int, start: int) -> None:
        self.production, self.dot, self.start = production, dot, start
        self.ways: list[tuple[Item | None, Phrase | None]] = []


class Prospects(NamedTuple):
    """What can start at some position."""

    limits: dict[Category, int]  # up to which precedence
    barred: set[Production]  # within a list, the same list cannot start again

    def admit(self, production: Production) -> bool:
        is_tight_enough = production.prec <= self.limits.get(production.category, -1)
        return is_tight_enough and production not in self.barred


class Grammar:
    def __init__(self, productions: Iterable[Production]) -> None:
        self.productions = list(productions)
        self.words = {x for each in self.productions for x in each.symbols if isinstance(x, str)}
        self.by_word: dict[str, list[Production]] = {}
        # By their first category, then by the word that follows it, or None if there is none.
        self.by_category: dict[Category, dict[str | None, list[Production]]] = {}
        self._openings: dict[Category, set[tuple[int, Slot, str | None]]] = {}
        self._lists: dict[Category, list[Production]] = {}
        self._prospects: dict[tuple[frozenset[Slot], Ahead], Prospects] = {}
        for each in self.productions:
            first, second = (*each.symbols, None)[:2]
            if each.loop and each.tag:
                self._lists.setdefault(each.category, []).append(each)
            if isinstance(first, Slot):
                by_word = self.by_category.setdefault(first.category, {})
                word = second if isinstance(second, str) else None
                by_word.setdefault(word, []).append(each)
                self._openings.setdefault(each.category, set()).add((each.prec, first, word))
            elif first:
                self.by_word.setdefault(first, []).append(each)

    @cached_property
    def is_balanced(self) -> bool:
        """Whether a parenthesis and its partner always belong to one production."""
        return all(map(_is_balanced, self.productions))

    @cached_property
    def _infix(self) -> Ahead:
        return frozenset(x for by_word in self.by_category.values() for x in by_word if x)

    @cached_property
    def _infix_but_test(self) -> Ahead:
        """A sort test can start with any term, which would open every kind at every position."""
        return self._infix - {"::"}

    def for_words(self, words: Sequence[str]) -> "Grammar":
        """For a long text, leave out the productions that need other words: they start in vain."""
        if len(words) < _MANY_WORDS:
            return self
        absent = self.words.difference(words)
        return Grammar(each for each in self.productions if absent.isdisjoint(each.symbols))

    def words_ahead(self, words: Sequence[str]) -> Sequence[Ahead]:
        """For each position, the infix words that follow it within the same parentheses."""
        if len(words) < _MANY_WORDS or not self.is_balanced:
            return [self._infix if "::" in words else self._infix_but_test] * len(words)
        infix, found, levels = self._infix, [], [frozenset[str]()]
        for word in reversed(words):
            if word == "(" and levels[1:]:
                levels.pop()
            if word in infix and word not in levels[-1]:
                levels[-1] |= {word}
            found.append(levels[-1])
            if word == ")":
                levels.append(frozenset())
        return found[::-1]

    def prospects(self, slots: frozenset[Slot], ahead: Ahead) -> Prospects:
        if (slots, ahead) not in self._prospects:
            limits: dict[Category, int] = {}
            open_slots, pending = set(slots), list(slots)
            while pending:
                category, limit, _ = pending.pop()
                if limits.get(category, -1) < limit:
                    limits[category] = limit
                    inner = [
                        slot
                        for prec, slot, word in self._openings.get(category, ())
                        if prec <= limit and (word is None or word in ahead)
                    ]
                    open_slots.update(inner)
                    pending += inner
            lists = self._lists
            barred = {each for category in limits for each in lists.get(category, ())}
            barred -= {
                x for slot in open_slots for x in lists.get(slot.category, ()) if _fits(x, slot)
            }
            self._prospects[slots, ahead] = Prospects(limits, barred)
        return self._prospects[slots, ahead]


# Items with the dot that comes next. They are grouped by slot, since many can wait for the same.
Waiting: TypeAlias = dict[Category, dict[Slot, list[tuple[Item, int]]]]
Leaves: TypeAlias = Callable[[int, Prospects, Waiting], Iterable[Phrase]]


class Chart:
    """`whole` has the phrases that span all the words. `reached` counts the words that fit."""

    def __init__(
        self,
        grammar: Grammar,
        words: Sequence[str],
        goals: Iterable[Category],
        leaves: Leaves,
        max_steps: float = float("inf"),
    ) -> None:
        self._grammar, self._words, self._steps_left = grammar, [*words, ""], max_steps
        self._prospects: list[Prospects] = []
        self._waiting: list[Waiting] = []
        self.wanted: set[str] = set()  # the words that could have come where it got stuck
        self.whole: list[Phrase] = []
        self.reached = 0
        self._run(frozenset(map(Slot, goals)), leaves)

    def _run(self, goals: frozenset[Slot], leaves: Leaves) -> None:
        grammar, words = self._grammar, self._words
        ending: dict[int, list[Phrase]] = {}
        scanned: list[Item] = []
        ahead = grammar.words_ahead(words)
        for position, word in enumerate(words):
            checkpoint()
            phrases = ending.pop(position, [])
            if position and not (scanned or phrases or ending):
                return
            if scanned or phrases:
                self.reached, self.wanted = position, set()
            waiting, scanned = self._close(position, scanned, phrases)
            slots = [slot for by_slot in waiting.values() for slot in by_slot]
            prospects = grammar.prospects(frozenset(slots) if position else goals, ahead[position])
            self._waiting.append(waiting)
            self._prospects.append(prospects)
            if not word:
                self.whole = [x for x in phrases if not x.start and Slot(x.category) in goals]
                return
            for production in grammar.by_word.get(word, ()):
                if prospects.admit(production):
                    scanned.append(Item(production, 1, position))
                    scanned[-1].ways.append((None, None))
            for leaf in leaves(position, prospects, waiting):
                ending.setdefault(leaf.end, []).append(leaf)

    def _close(
        self, position: int, scanned: list[Item], phrases: list[Phrase]
    ) -> tuple[Waiting, list[Item]]:
        """Find all that ends here. Returns the items that wait for a phrase, or take the word."""
        word, by_category = self._words[position], self._grammar.by_category
        waiting: Waiting = {}
        taking: list[Item] = []
        items: dict[tuple[Production, int, int], Item] = {}
        finished: dict[tuple[Category, int, int, object], Phrase] = {}

        def wait(slot: Slot, item: Item, dot: int) -> None:
            waiting.setdefault(slot.category, {}).setdefault(slot, []).append((item, dot))

        def place(item: Item) -> None:
            production, dot = item.production, item.dot
            if dot == len(production.symbols):
                key = production.category, item.start, production.prec, production.tag
                if key not in finished:
                    finished[key] = Phrase(key[0], item.start, position, None, *key[2:])
                    phrases.append(finished[key])
                finished[key].ways.append(item)
            elif isinstance(symbol := production.symbols[dot], Slot):
                wait(symbol, item, dot + 1)
                if (loop := production.loop) and loop.at == dot:
                    wait(loop.slot, item, loop.back_to)
            elif symbol == word:
                taking.append(Item(production, dot + 1, item.start))
                taking[-1].ways = item.ways  # a word adds no value
            else:
                self.wanted.add(symbol)

        def fill(production: Production, dot: int, before: Item | None, phrase: Phrase) -> None:
            key = production, dot, before.start if before else phrase.start
            self._steps_left -= 1
            if key not in items:
                items[key] = Item(*key)
                place(items[key])
            items[key].ways.append((before, phrase))

        for item in scanned:
            place(item)
        for phrase in phrases:  # it grows as the loop runs
            if self._steps_left < 0:
                return {}, []
            for slot, entries in self._waiting[phrase.start].get(phrase.category, {}).items():
                for item, dot in entries if _fits(phrase, slot) else ():
                    fill(item.production, dot, item, phrase)
            prospects, by_word = self._prospects[phrase.start], by_category.get(phrase.category, {})
            for production in (*by_word.get(word, ()), *by_word.get(None, ())):
                if prospects.admit(production) and _fits(phrase, production.symbols[0]):
                    fill(production, 1, None, phrase)
        return waiting, taking


def _is_balanced(production: Production) -> bool:
    depth = 0
    for symbol in production.symbols:
        depth += (symbol == "(") - (symbol == ")")
        if depth < 0:
            return False
    return not depth


def _fits(phrase: Phrase | Production, slot: Any) -> bool:
    return bool(phrase.prec <= slot.prec and (slot.barred is None or slot.barred is not phrase.tag))
