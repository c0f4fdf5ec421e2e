"""Reading Tina's .net files: declarations in any order, which add up. A line end is a blank."""

import re
from itertools import count, product

from pitpn_theory.formats.draft import Draft
from pitpn_theory.net import ArcKind, Interval, Net
from pitpn_theory.scanner import WORD, Lexeme, Scanner, located, whole_number
from rewrite import ParseError, RewriteError, Source, suggestion

BRACED = r"\{(?:[^}\\]|\\.)*+\}"
_TOKENS = re.compile(
    rf"""\s+ | \#[^\n]* | (?P<word>{WORD}) | (?P<quoted>{BRACED})
    | (?P<symbol> -> | [?!]-? | [:*,()\[\]<>] )""",
    re.VERBOSE | re.DOTALL,
)
ARC_MARKS: dict[str, ArcKind] = {
    "*": "inputs",
    "?": "reads",
    "?-": "disabling",
    "!": "stopwatches",
    "!-": "freezing",
}
KEYWORDS = ("net", "tr", "pl", "pr", "lb", "nt", "an")
_NAMES = ("word", "quoted")
_THOUSANDS = "KMGTPE"


def read(source: Source) -> Net:
    return _Reader(source).net()


def amount(text: str, what: str) -> int:
    """A weight or a marking, such as 3 or 6K."""
    if text[:-1].isdecimal() and text[-1] in _THOUSANDS:
        return whole_number(text[:-1] + "000" * (1 + _THOUSANDS.index(text[-1])), what)
    return whole_number(text, what)


class _Reader:
    def __init__(self, source: Source) -> None:
        self._scanner = Scanner(source, _TOKENS)
        self._draft = Draft(source)

    def net(self) -> Net:
        scanner = self._scanner
        while scanner.peek().kind != "end":
            with located(scanner.peek()):
                self._declaration()
        return self._draft.net()

    def _declaration(self) -> None:
        scanner = self._scanner
        match (keyword := scanner.take()).text:
            case "net":
                self._draft.name = self._name()
            case "tr":
                self._transition()
            case "pl":
                self._place()
            case "pr":
                self._priorities(keyword)
            case "lb" | "nt" | "an":  # labels and notes
                self._name()
                while self._is_at_name():
                    scanner.take()
            case word:
                hint = suggestion(word, KEYWORDS) or "a declaration begins with tr, pl, pr or net"
                raise keyword.error(f"{keyword} begins no declaration", hint)

    def _transition(self) -> None:
        name = self._labelled_name()
        self._draft.add_transition(name)
        if self._scanner.peek().text in ("[", "]"):
            with located(self._scanner.peek()):
                self._draft.intervals[name] = _common(self._draft.intervals[name], self._interval())
        self._add_arcs(name, is_place=False)

    def _place(self) -> None:
        name, tokens = self._labelled_name(), 0
        if self._scanner.accept("("):
            tokens = self._amount("the marking")
            self._scanner.expect(")")
        self._draft.add_place(name, tokens)
        self._add_arcs(name, is_place=True)

    def _priorities(self, keyword: Lexeme) -> None:
        left = self._names()
        is_above = self._scanner.expect(">", "<").text == ">"
        right = self._names()
        for higher, lower in product(left, right) if is_above else product(right, left):
            self._draft.add_priority(higher, lower, keyword)

    def _names(self) -> list[str]:
        names = [self._name()]
        while self._is_at_name():
            names.append(self._name())
        return names

    def _add_arcs(self, node: str, *, is_place: bool) -> None:
        """The arcs that enter the node stand before the arrow, and those that leave it after."""
        if not self._is_at_name() and self._scanner.peek().text != "->":
            return
        arcs = self._arcs(leave_places=not is_place)
        self._scanner.expect("->")
        for other, kind, weight in arcs + self._arcs(leave_places=is_place):
            place, transition = (node, other) if is_place else (other, node)
            self._draft.add_arc(kind, place, transition, weight)

    def _arcs(self, *, leave_places: bool) -> list[tuple[str, ArcKind, int]]:
        arcs: list[tuple[str, ArcKind, int]] = []
        while self._is_at_name():
            name, mark = self._name(), self._scanner.accept(*ARC_MARKS)
            kind = ARC_MARKS[mark.text if mark else "*"] if leave_places else "outputs"
            if mark and mark.text != "*" and not leave_places:
                raise mark.error(f"{mark} stands only on an arc that leaves a place")
            arcs.append((name, kind, self._amount("the weight") if mark else 1))
        return arcs

    def _interval(self) -> Interval:
        scanner = self._scanner
        lower_open = scanner.take().text == "]"
        lower = whole_number(scanner.take().text, "the lower bound")
        scanner.expect(",")
        upper = (
            None if scanner.accept("w") else whole_number(scanner.take().text, "the upper bound")
        )
        return Interval(lower, upper, lower_open, scanner.expect("]", "[").text == "[")

    def _amount(self, what: str) -> int:
        if self._scanner.peek().kind != "word":
            raise self._scanner.expected(what)
        with located(self._scanner.peek()):
            return amount(self._scanner.take().text, what)

    def _labelled_name(self) -> str:
        name = self._name()
        if self._scanner.accept(":"):
            self._name()
        return name

    def _name(self) -> str:
        """Where a name has to stand, a keyword is one too, unless it begins its line."""
        scanner = self._scanner
        is_keyword = scanner.peek().text in KEYWORDS and self._begins_line()
        if is_keyword or scanner.peek().kind not in _NAMES:
            hint = f"as a name, write it {{{scanner.peek().text}}}" if is_keyword else None
            raise scanner.expected("a name", hint)
        return scanner.take().unquoted

    def _is_at_name(self) -> bool:
        return self._scanner.peek().kind in _NAMES and not self._is_at_declaration()

    def _is_at_declaration(self) -> bool:
        """Within a line, the rarer keywords are names unless their declaration follows."""
        peek = self._scanner.peek
        if (word := peek().text) not in KEYWORDS:
            return False
        if word in ("tr", "pl", "net") or self._begins_line():
            return True
        end = next(n for n in count(1) if peek(n).kind not in _NAMES or peek(n).text in KEYWORDS)
        if word == "pr":
            return peek(end).text in ("<", ">")
        if peek(end).kind == "symbol":
            return False
        return end in (2, 3) if word == "lb" else end == 4 and peek(2).text in ("0", "1")

    def _begins_line(self) -> bool:
        source, offset = self._scanner.peek().source, self._scanner.peek().offset
        while offset and source.text[offset - 1] in " \t":
            offset -= 1
        return not offset or source.text[offset - 1] == "\n"


def _common(first: Interval, second: Interval) -> Interval:
    """A transition that is given two intervals must keep to both."""
    late = max(first, second, key=lambda each: (each.lower.constant, each.lower_open))
    ends = [(each.upper.constant, not each.upper_open) for each in (first, second) if each.upper]
    upper, is_closed = min(ends, default=(None, True))
    try:
        return Interval(late.lower, upper, late.lower_open, not is_closed)
    except RewriteError:
        raise ParseError(f"{second} has no time in common with the earlier {first}") from None
