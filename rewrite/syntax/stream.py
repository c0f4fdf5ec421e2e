"""Tokens, and the places among them where a statement, a command or a module can end."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import accumulate

from rewrite.syntax.declarations import IMPORTS, MODULE_ENDS
from rewrite.syntax.lexer import after, refuse_flaws, starts_line
from rewrite.syntax.tree import Token, Tokens

ENDS = frozenset(MODULE_ENDS.values())
_KEYWORDS = ENDS.union(MODULE_ENDS)
_NESTING = {"(": 1, ")": -1}


def ends_in_period(word: str) -> bool:
    return word.endswith(".") and word != "s.t."


class TokenStream:
    def __init__(self, tokens: Sequence[Token]) -> None:
        self.tokens, self.words = tokens, [each.text for each in tokens]
        # How many parentheses are open before each position.
        self.depths = list(accumulate([_NESTING.get(x, 0) for x in self.words], initial=0))
        self._stops = [at for at, x in enumerate(self.words) if x[-1] == "." or x in _KEYWORDS]

    def word(self, index: int) -> str:
        return self.words[index] if index < len(self.words) else ""

    def text(self, first: int, last: int) -> str:
        start = self.tokens[first]
        return start.source.text[start.offset : after(self.tokens[last]).offset]

    def ends_line(self, index: int) -> bool:
        if index + 1 == len(self.tokens):
            return True
        this, following = self.tokens[index : index + 2]
        return "\n" in this.source.text[this.offset : following.offset]

    def before_period(self, start: int, period: int) -> Tokens:
        """The tokens from `start` up to a period, which may be stuck to the last of them."""
        last = self.tokens[period]
        stuck = [last._replace(text=last.text[:-1])] if last.text != "." else []
        tokens = (*self.tokens[start:period], *stuck)
        refuse_flaws(tokens)
        return tokens

    def closing(self, start: int, position: int, end: int) -> int:
        """Where the parentheses opened from `start` to `position` are closed, or 0."""
        try:
            return self.depths.index(self.depths[start], position + 1, end + 1) - 1
        except ValueError:
            return 0

    def stops(self, start: int, end: int) -> Iterator[int]:
        """The periods and the keywords of modules, but not those of a term that spells a module."""
        for number in range(bisect_left(self._stops, start), bisect_left(self._stops, end)):
            if (index := self._stops[number]) < start:
                continue
            if self.words[index] in MODULE_ENDS and (last := self._literal_end(index)):
                start = last + 1
            else:
                yield index

    def is_header(self, index: int) -> bool:
        """Whether a stop starts the next module, although this piece has not ended."""
        is_named = self.words[index] in MODULE_ENDS and self.word(index + 2) in ("is", "from")
        return is_named and self.words[index + 1][0] != "'" and starts_line(self.tokens[index])

    def module_end(self, start: int) -> int:
        """The position of the keyword that ends a module, or of what follows if it has none.

        Such a keyword in mid-line, with no period before it, is a name if a later one can end it.
        """
        first, names = 0, set[str]()
        for index in self.stops(start + 1, len(self.words)):
            word, before = self.words[index], self.words[index - 1]
            is_at_member = ends_in_period(before) or before == "is"
            is_alone = word not in names and starts_line(self.tokens[index])
            if word in ENDS and (is_at_member or is_alone):
                return index
            names.add(word)
            if self.is_header(index) or (first and before in ENDS and word in MODULE_ENDS):
                return first or index
            first = first or index * (word in ENDS)
        return first or len(self.words)

    def _literal_end(self, start: int) -> int | None:
        """Where the term `fmod 'M is ... endfm` ends, if one starts here. `N mod 2` is none."""
        keyword, seen = self.words[start], set[str]()
        if not start or ends_in_period(self.words[start - 1]):
            return None
        for index in range(start + 1, len(self.words)):
            word, depth = self.words[index], self.depths[index + 1] - self.depths[start]
            if depth < 0 or ("is" not in seen and word in (".", "=", "=>")):
                return None
            if word in ENDS and not depth:
                return index if "is" in seen and word == MODULE_ENDS[keyword] else None
            if word == "." and keyword != "view" and seen.isdisjoint({"sorts", *IMPORTS}):
                return None
            if word != "is" or not depth:
                seen.add(word)
        return None
