"""Cutting a file into modules, views and commands. An error costs only the piece that holds it.

A period can be part of an operator, so it ends a statement only if a keyword follows it, and a
command only if its line ends there or another command follows.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from rewrite.errors import ParseError, RewriteError, left_out
from rewrite.source import Source
from rewrite.syntax import tree
from rewrite.syntax.declarations import MODULE_ENDS, parse_declaration
from rewrite.syntax.lexer import after, fault, has_open_comment, quoted, refuse_flaws, scan
from rewrite.syntax.members import (
    MEMBERS,
    STATEMENTS,
    VIEW_MEMBERS,
    foreign_comment,
    member_of,
    missing_period,
)
from rewrite.syntax.stream import ENDS, TokenStream, ends_in_period
from rewrite.syntax.tree import Token, Tokens


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


LINE_COMMANDS = _words("load sload in cd ls pwd eof quit q exit reload help pushd popd")
WITHOUT_TERMS = _words("set show select continue cont choose back do trace")
OPENERS = WITHOUT_TERMS.union(MODULE_ENDS) | _words(
    "red reduce rew rewrite frew frewrite search smt-search srew srewrite dsrew dsrewrite parse"
    " match xmatch check why step draw load quit synthesize prove unify irredundant irred variant"
    " expect simulate estimate filtered vu-narrow fvu-narrow"
)
# A line that starts with one of these is likely a new command. `in` and `q` also occur in terms.
COMMAND_WORDS = OPENERS | (LINE_COMMANDS - {"in", "q"})

_FULL_MAUDE = "an extension of Full Maude"
# The timed modules of Real-Time Maude: how each ends, and how to port it.
_TIMED_ENDS = {"tomod": "endtom", "tmod": "endtm"}
_PORTING = {
    "tomod": "write `load real-time`, then `omod ... endom` with `including REAL-TIME .`, and leave"
    " out the tick rule; keep the equations of delta and mte for each class",
    "tmod": "write `load real-time`, then `mod ... endm` with `protecting TIME-DOMAIN .`; in a tick"
    ' rule, replace `in time T` by the attributes [nonexec metadata "delay T"], with T : RExpr',
}


class _Unfinished(ParseError):
    """An error at the end of the input, which more input could mend."""


def read(source: Source, *, lazily: bool = False) -> Iterator[tree.Item]:
    tokens, echoes = scan(source)
    echoes.reverse()
    for first, item in _Reader(tokens, _Unfinished).items(lazily=lazily):
        while echoes and echoes[-1].offset < first.offset:
            yield tree.Echo(echoes.pop().text)
        yield item
    yield from (tree.Echo(each.text) for each in reversed(echoes))


def read_now(text: tree.UnreadText) -> tree.ModuleText | tree.ViewText:
    return _Reader(text.tokens, ParseError).module()


def is_complete(text: str) -> bool:
    """Whether a prompt may run the text, or should wait for more lines."""
    if has_open_comment(source := Source(text)):
        return False
    return not any(
        isinstance(error, _Unfinished)
        for item in read(source)
        for error in (item.errors if isinstance(item, tree.ModuleText | tree.ViewText) else [item])
    )


class _Reader(TokenStream):
    def __init__(self, tokens: Sequence[Token], at_end: type[ParseError]) -> None:
        """`at_end` is the class of error for tokens that end too soon."""
        super().__init__(tokens)
        self._at, self._at_end = 0, at_end

    def items(self, *, lazily: bool = False) -> Iterator[tuple[Token, tree.Item]]:
        """The modules, views, commands and errors, each with its first token."""
        while self._at < len(self.tokens):
            first = self.tokens[self._at]
            try:
                if first.text == "(":
                    yield from self._full_maude(first)
                else:
                    yield first, (lazily and self._unread()) or self._item(first)
            except RewriteError as error:
                yield first, error

    def _item(self, first: Token) -> tree.Item:
        if first.text in MODULE_ENDS:
            return self.module()
        if first.text in _TIMED_ENDS and self.word(self._at + 2) in ("is", "{"):
            return self._timed_module(first)
        if first.text in LINE_COMMANDS:
            return self._line_command(first)
        self._refuse_foreign_comment(first)
        if first.text in ENDS or first.text == ".":
            self._at += 1
            raise fault(first, f"{quoted(first)} ends nothing")
        if first.text.isascii() and first.text.isdecimal() and self.ends_line(self._at):
            self._at += 1  # a choice after `step` needs no period
            return tree.Command((first,))
        return self._command()

    def _timed_module(self, keyword: Token) -> tree.ModuleText:
        """Refuse a timed module as a whole, so that its statements cause no errors."""
        name, ends = self.tokens[self._at + 1], {*ENDS, *_TIMED_ENDS.values()}
        end = next((x for x in range(self._at, len(self.words)) if self.words[x] in ends), None)
        self._at = len(self.words) if end is None else end + 1 + (self.word(end + 1) == ".")
        refusal = left_out(quoted(keyword), _FULL_MAUDE, keyword.location)
        refusal.feature = quoted(keyword)  # it is reported even after another of Full Maude
        error = self._at_end(refusal.message, refusal.location) if end is None else refusal
        error.hint = _PORTING[keyword.text]
        return tree.ModuleText("mod", name, (), (), (error,), "")

    def _refuse_foreign_comment(self, first: Token) -> None:
        if comment := foreign_comment(first):
            self._line_command(first)
            raise comment

    def _full_maude(self, opening: Token) -> Iterator[tuple[Token, tree.Item]]:
        """A module or a command in parentheses, which means the same without them."""
        start, closed = self._at + 1, self.closing(self._at, self._at, len(self.tokens))
        self._at = closed + 1 if closed else start
        if not closed:
            raise _Unfinished("this parenthesis is never closed", opening.location)
        tokens, words = self.tokens[start:closed], self.words[start:closed]
        if not words or words[0] in (*OPENERS, *LINE_COMMANDS, *_TIMED_ENDS, "get", "{"):
            yield from _Reader(tokens, ParseError).items()
            return
        error = left_out(quoted(tokens[0]), _FULL_MAUDE, tokens[0].location)
        if not (words[-1].startswith("end") and "is" in words[2:]):
            raise error
        # Later commands must not run in the module before this one.
        yield tokens[0], tree.ModuleText("mod", tokens[1], (), (), (error,), "")

    def _line_command(self, keyword: Token) -> tree.LineCommand:
        start = self._at
        while not self.ends_line(self._at):
            self._at += 1
        line = self.text(start, self._at).removeprefix(keyword.text)
        self._at += 1
        argument = line.removesuffix(" .").strip() or "." * (keyword.text == "cd" and "." in line)
        is_quoted = len(argument) > 1 and argument[0] == argument[-1] == '"'
        return tree.LineCommand(keyword, argument[1:-1] if is_quoted else argument)

    def _command(self) -> tree.Command:
        start, end = self._at, len(self.tokens)
        for index in self.stops(start, end):
            if self.is_header(index):
                end = index
                break
            if ends_in_period(word := self.words[index]):
                is_followed, is_last = self._opens(index + 1), not self.word(index + 1)
                is_closed = self.depths[index] <= self.depths[start]
                if (self.ends_line(index) and (is_closed or is_followed or is_last)) or (
                    word == "." and (self.words[start] in WITHOUT_TERMS or is_followed)
                ):
                    self._at = index + 1
                    self._refuse_second_command(start, index)
                    return tree.Command(self.before_period(start, index))
        self._at, tokens = end, tuple(self.tokens[start:end])
        refuse_flaws(tokens)
        error = missing_period(tokens, COMMAND_WORDS)
        error = error or fault(after(tokens[-1]), "a period is missing at the end of the command")
        of_class = ParseError if self.word(end) else self._at_end
        raise of_class(error.message, error.location, error.hint)

    def _refuse_second_command(self, start: int, period: int) -> None:
        """Where no term can stand, a line such as `red 1 .` is a command of its own."""
        if self.words[start] not in WITHOUT_TERMS or self.words[start] == "trace":
            return
        for at in range(start + 2, period - 1):
            is_setting = self.words[at] in ("select", "trace")  # as in `set trace select on .`
            error = missing_period(tuple(self.tokens[at - 1 : at + 1]), COMMAND_WORDS)
            if error and not is_setting:
                self._at = at
                raise error

    def _opens(self, index: int) -> bool:
        """Whether a command or a module starts here."""
        first, second = self.word(index), self.word(index + 1)
        return (
            (first in OPENERS and (second != "." or first in ("back", "continue", "cont")))
            or (first == "get" and second in ("variants", "irredundant"))
            or (first == "{" and second in ("fold", "vfold", "path"))
        )

    def _unread(self) -> tree.UnreadText | None:
        start = self._at
        if (
            self.words[start] not in MODULE_ENDS
            or self.word(end := self.module_end(start)) not in ENDS
        ):
            return None
        tokens, self._at = self.tokens[start : end + 1], end + 1 + (self.word(end + 1) == ".")
        return tree.UnreadText(tokens[0].text, tokens[1], tuple(tokens), self.text(start, end))

    def module(self) -> tree.ModuleText | tree.ViewText:
        start, keyword = self._at, self.tokens[self._at]
        end = self.module_end(start)
        words, keywords = self.words[start:end], VIEW_MEMBERS if keyword.text == "view" else MEMBERS
        ending, errors = self._ending(keyword, end), list[RewriteError]()
        last = end if self.word(end) in ENDS else end - 1
        try:
            if "is" not in words[2:]:
                raise ending[0] if ending else fault(keyword, "`is` is missing after the name")
            self._at = start + words.index("is", 2) + 1
            header = parse_declaration(tuple(self.tokens[start : self._at - 1]))
            members = []
            while self._at < end:
                try:
                    members.append(self._member(end, keywords))
                except RewriteError as error:
                    errors.append(error)
        finally:
            self._at = last + 1 + (self.word(last + 1) == ".")
        fields: Any = (*header[1:], (*members,), (*errors, *ending), self.text(start, last))
        if keyword.text == "view":
            return tree.ViewText(*fields)
        return tree.ModuleText(keyword.text, *fields)

    def _ending(self, keyword: Token, end: int) -> list[RewriteError]:
        if self.word(end) in ENDS:  # like Maude, take any of them for the right one
            return []
        message = f"this {keyword.text} has no `{MODULE_ENDS[keyword.text]}`"
        return [(ParseError if self.word(end) else self._at_end)(message, keyword.location)]

    def _member(self, end: int, keywords: frozenset[str]) -> Any:
        self._refuse_foreign_comment(first := self.tokens[self._at])
        has_terms = first.text in STATEMENTS or keywords is VIEW_MEMBERS
        return member_of(first, self._up_to_period(end, keywords, has_terms), keywords)

    def _up_to_period(self, end: int, keywords: frozenset[str], has_terms: bool) -> Tokens:
        start, closed = self._at, 0
        for index in self.stops(start, end):
            if index <= closed or not ends_in_period(word := self.words[index]):
                continue
            is_open, is_last = self.depths[index] > self.depths[start], index + 1 == end
            is_followed = is_last or self.words[index + 1] in keywords
            if is_followed and is_open and (closed := self.closing(start, index, end)):
                continue
            if (is_followed and (is_last or not is_open or self.ends_line(index))) or (
                word == "." and not has_terms and self.ends_line(index)
            ):
                self._at = index + 1
                return self.before_period(start, index)
        self._at, tokens = end, tuple(self.tokens[start:end])
        refuse_flaws(tokens)
        raise missing_period(tokens, keywords) or fault(after(tokens[-1]), "a period is missing")
