"""Reading Tina's drawings, .ndr: a record a line, whose fields are told apart by their number."""

import re
from collections.abc import Iterator

from pitpn_theory.formats.draft import Draft
from pitpn_theory.formats.tina import ARC_MARKS, BRACED, amount
from pitpn_theory.net import Interval, Net
from pitpn_theory.scanner import Lexeme, Scanner, located, whole_number
from rewrite import ParseError, Source

_TOKENS = re.compile(
    rf"[^\S\n]+ | \#[^\n]* | (?P<symbol>\n) | (?P<quoted>{BRACED}) | (?P<word>[^\s{{]+)",
    re.VERBOSE | re.DOTALL,
)


def read(source: Source) -> Net:
    draft = Draft(source)
    records = sorted(_records(Scanner(source, _TOKENS)), key=lambda fields: fields[0].text == "e")
    for kind, *fields in records:
        with located(kind):
            _add(draft, kind, [field.unquoted for field in fields])
    return draft.net()


def _records(scanner: Scanner) -> Iterator[list[Lexeme]]:
    while scanner.peek().kind != "end":
        fields = []
        while (token := scanner.take()).kind in ("word", "quoted"):
            fields.append(token)
        if fields:
            yield fields


def _add(draft: Draft, kind: Lexeme, fields: list[str]) -> None:
    match kind.text, fields:
        case "p", [_, _, name, tokens, _] | [_, _, name, tokens, _, _, _]:
            draft.add_place(_new(draft, name), amount(tokens, "the marking"))
        case "t", [_, _, name, lower, upper, _] | [_, _, name, _, lower, upper, _, _, _]:
            draft.add_transition(_new(draft, name), _interval(lower, upper))
        case "e", [start, end, weight, _] | [start, _, _, end, _, _, weight, _]:
            _add_edge(draft, start, end, weight, kind)
        case "h", [name, *_]:
            draft.name = name
        case "n" | "a" | "h", _:  # a note, or no name
            pass
        case "p" | "t" | "e", _:
            raise ParseError(f"a {kind} record cannot have {len(fields)} fields")
        case _:
            raise ParseError(f"{kind} begins no record", hint="a line begins with p, t, e, n or h")


def _new(draft: Draft, name: str) -> str:
    if name in draft.marking or name in draft.intervals:
        raise ParseError(f"two nodes are named {name}")
    return name


def _interval(lower: str, upper: str) -> Interval:
    start, is_start_open = _bound(lower, "the lower bound")
    end, is_end_open = (None, False) if upper in ("w", "-w") else _bound(upper, "the upper bound")
    return Interval(start, end, is_start_open, is_end_open)


def _bound(text: str, what: str) -> tuple[int, bool]:
    """A negative bound e is open at (-e)-1, which lets an end be open at 0."""
    number = whole_number(text.removeprefix("-"), what)
    if text.startswith("-") and not number:
        raise ParseError(f"{what} -0 has no meaning", hint="an end that is open at 0 is written -1")
    return (number - 1, True) if text.startswith("-") else (number, False)


def _add_edge(draft: Draft, start: str, end: str, inscription: str, origin: Lexeme) -> None:
    for name in (start, end):
        if name not in draft.marking and name not in draft.intervals:
            raise ParseError(f"there is no node {name}")
    if start in draft.intervals and end in draft.intervals:
        draft.add_priority(start, end, origin)
        return
    if start in draft.marking and end in draft.marking:
        raise ParseError("an edge cannot join two places")
    mark = max((each for each in ("", *ARC_MARKS) if inscription.startswith(each)), key=len)
    kind, weight = ARC_MARKS[mark or "*"], amount(inscription[len(mark) :], "the weight")
    if start in draft.marking:
        draft.add_arc(kind, start, end, weight)
    elif kind == "inputs":
        draft.add_arc("outputs", end, start, weight)
    else:
        raise ParseError(f"`{mark}` stands only on an edge that leaves a place")
