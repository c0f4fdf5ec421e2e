"""A stream of tokens that knows where each one stands, for queries and net files."""

import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from attrs import define

from rewrite import ParseError, RewriteError, Source

MAX_NESTING = 100
MAX_DIGITS = 1000

# Letters, digits, and the accents that some systems store apart from their letters.
WORD = r"[\w'\u0300-\u036f]+"


@define(eq=False)
class Located:
    """Something that stands in a text: a token, a piece of syntax or an XML element."""

    source: Source
    offset: int

    @property
    def location(self) -> Any:
        return self.source.location(self.offset)

    def error(
        self, message: str, hint: str | None = None, kind: type[RewriteError] = ParseError
    ) -> RewriteError:
        return kind(message, self.location, hint)


@define(eq=False)
class Lexeme(Located):
    kind: str  # the name of the group that matched it, or "end"
    text: str

    @property
    def unquoted(self) -> str:
        """The name that it spells, without its quotes or braces."""
        if self.kind != "quoted":
            return self.text
        return re.sub(r'\\([\\{}"])', r"\1", self.text[1:-1])

    def __str__(self) -> str:
        if self.kind == "end":
            return "the end of the text"
        return f"`{self.text}`" if len(self.text) <= 40 else f"`{self.text[:40]}...`"


def tokens(
    source: Source, pattern: re.Pattern[str], start: int = 0, end: int | None = None
) -> Iterator[Lexeme]:
    """The tokens of `source.text[start:end]`. A match outside the named groups is skipped."""
    end = len(source.text) if end is None else end
    while start < end:
        match = pattern.match(source.text, start, end)
        if match is None:
            raise ParseError(_stray(source.text[start]), source.location(start))
        if match.lastgroup:
            yield Lexeme(source, start, match.lastgroup, match[0])
        start = match.end()
    yield Lexeme(source, end, "end", "")


class Scanner:
    """The `tokens` of a text, for a parser that looks ahead."""

    def __init__(
        self, source: Source, pattern: re.Pattern[str], start: int = 0, end: int | None = None
    ) -> None:
        self._tokens = list(tokens(source, pattern, start, end))
        self.position = self._depth = 0

    def peek(self, ahead: int = 0) -> Lexeme:
        return self._tokens[min(self.position + ahead, len(self._tokens) - 1)]

    def take(self) -> Lexeme:
        token = self.peek()
        self.position += 1
        return token

    def accept(self, *texts: str) -> Lexeme | None:
        return self.take() if self.peek().text in texts else None

    def expect(self, *texts: str, hint: str | None = None) -> Lexeme:
        if self.peek().text not in texts:
            raise self.expected(" or ".join(f"`{text}`" for text in texts), hint)
        return self.take()

    def expect_end(self) -> None:
        if self.peek().kind != "end":
            raise self.peek().error(f"{self.peek()} cannot stand here")

    def expected(self, what: str, hint: str | None = None) -> RewriteError:
        return self.peek().error(f"expected {what}, but found {self.peek()}", hint)

    def too_deep(self, token: Lexeme) -> RewriteError:
        return token.error(f"this is nested deeper than the limit of {MAX_NESTING}")

    @contextmanager
    def nested(self, levels: int = 1) -> Iterator[None]:
        self._depth += levels
        if self._depth > MAX_NESTING:
            raise self.too_deep(self.peek())
        yield
        self._depth -= levels


@contextmanager
def located(part: Located) -> Iterator[None]:
    """An error that has no location gets that of the part."""
    try:
        yield
    except RewriteError as error:
        error.location = error.location or part.location
        raise


def whole_number(text: str, what: str) -> int:
    if not (text.isascii() and text.isdecimal()):
        raise ParseError(f"{what} is `{text[:40]}`, and not a whole number of at least 0")
    if len(text) > MAX_DIGITS:
        raise ParseError(f"{what} is over the limit of {MAX_DIGITS:,} digits")
    return int(text)


def _stray(character: str) -> str:
    if character in '"{':
        return f"this `{character}` is never closed"
    if character.isascii() and character.isprintable():
        return f"`{character}` cannot stand here"
    name = unicodedata.name(character, f"U+{ord(character):04X}").lower()
    return f"the character {name} cannot stand here: type it in plain ASCII"
