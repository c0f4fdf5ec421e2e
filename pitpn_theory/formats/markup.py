"""XML as net editors write it: with several roots, a bare `&`, or `<` in a guard.

A standard parser refuses those. This one also defines no entities and opens no other file.
"""

import re
from bisect import bisect_right
from collections.abc import Collection, Iterator
from typing import Any

from attrs import define, field

from pitpn_theory.scanner import MAX_NESTING, Located
from rewrite import ParseError, Source, Unsupported

MAX_ELEMENTS = 2_000_000

_NAME = r"[^\W\d][\w:.-]*+"
_ATTRIBUTE = re.compile(rf"""\s*({_NAME})\s*=\s*("[^"]*"|'[^']*')""")
_OPENING = re.compile(rf"<({_NAME})((?:{_ATTRIBUTE.pattern})*+)\s*(?P<empty>/?)>")
_CLOSING = re.compile(rf"</({_NAME})\s*>")
_DOCTYPE = re.compile(r"<!DOCTYPE[^\[>]*>")
_REFERENCE = re.compile(r"&(?:#([0-9]{1,8})|#x([0-9a-fA-F]{1,8})|(lt|gt|amp|quot|apos));")
_COMMENT = re.compile(r"//[^\n]*|/\*.*?(?:\*/|\Z)", re.DOTALL)
_ENTITIES = {"lt": "<", "gt": ">", "amp": "&", "quot": '"', "apos": "'"}
# Roméo's own escapes in code.
ESCAPES = {
    "<=": "#leq",
    ">=": "#geq",
    "==": "#eqeq",
    "!=": "#noteq",
    "<": "#lower",
    ">": "#greater",
}
_PLAIN = {escape: text for text, escape in ESCAPES.items()} | {"<![CDATA[": "", "]]>": ""}
_PLAIN |= {"#infeqsingapour": "<=", "#supeqsingapour": ">="}
_PLAIN |= {"#infinfsingapour": "<<", "#supsupsingapour": ">>"}
_ESCAPE = re.compile("|".join([*map(re.escape, _PLAIN), r"&#?\w+;"]))


@define(eq=False)
class Element(Located):
    tag: str  # without its namespace
    attributes: dict[str, str]
    children: list["Element"] = field(factory=list)
    pieces: list[str] = field(factory=list)

    @property
    def text(self) -> str:
        return "".join(self.pieces).strip()

    def get(self, attribute: str, default: str = "") -> str:
        return self.attributes.get(attribute, "").strip() or default

    def all(self, *tags: str) -> list["Element"]:
        return [child for child in self.children if child.tag in tags]

    def first(self, *tags: str) -> "Element | None":
        return next((child for child in self.children if child.tag in tags), None)

    def below(self) -> Iterator["Element"]:
        for child in self.children:
            yield child
            yield from child.below()


def parse(source: Source, code_tags: Collection[str] = ()) -> Element:
    """An element that holds the roots. What is inside the `code_tags` is taken as text."""
    text, position, elements = source.text, 0, 0
    path = [Element(source, 0, "", {})]

    def error(message: str) -> ParseError:
        return ParseError(message, source.location(position))

    def end_of(closing: str) -> int:
        if (end := text.find(closing, position)) < 0:
            raise error(f"`{closing}` is missing after this: the file may be cut short")
        return end + len(closing)

    while (start := text.find("<", position)) >= 0:
        path[-1].pieces.append(unescaped(text[position:start]))
        position = start
        if opening := _OPENING.match(text, position):
            elements += 1
            if len(path) > MAX_NESTING or elements > MAX_ELEMENTS:
                raise error(
                    f"the file is over the limit of {MAX_ELEMENTS:,} elements, {MAX_NESTING} deep"
                )
            pairs = _ATTRIBUTE.findall(opening[2])
            attributes = {name: unescaped(value[1:-1]) for name, value in pairs}
            if len(attributes) < len(pairs):
                raise error("this tag has the same attribute twice")
            element = Element(source, position, _local(opening[1]), attributes)
            path[-1].children.append(element)
            position = opening.end()
            if not opening["empty"]:
                path.append(element)
                if element.tag in code_tags:
                    end = end_of(f"</{opening[1]}") - len(opening[1]) - 2
                    element.pieces.append(re.sub(r"<!\[CDATA\[|\]\]>", "", text[position:end]))
                    position = end
        elif closing := _CLOSING.match(text, position):
            if _local(closing[1]) != path[-1].tag:
                still_open = f"<{path[-1].tag}> is open" if path[1:] else "nothing is open"
                raise error(f"</{closing[1]}> stands where {still_open}")
            path.pop()
            position = closing.end()
        elif text.startswith("<![CDATA[", position):
            position = end_of("]]>")
            path[-1].pieces.append(text[start + len("<![CDATA[") : position - len("]]>")])
        elif text.startswith(("<!--", "<?"), position):
            position = end_of("-->" if text[position + 1] == "!" else "?>")
        elif doctype := _DOCTYPE.match(text, position):
            position = doctype.end()
        elif text.startswith(("<!DOCTYPE", "<!ENTITY"), position):
            raise Unsupported("XML entity declarations are refused", source.location(position))
        else:
            raise error("this tag is not well formed")
    if path[1:]:
        raise path[-1].error(f"<{path[-1].tag}> is never closed: the file may be cut short")
    return path[0]


class Excerpt(Source):
    """An attribute or a piece of code without its escapes. Its errors point into the file."""

    def __init__(self, element: Element, attribute: str = "") -> None:
        file, (start, end) = element.source, _span(element, attribute)
        self._file, self._offsets, self._shifts = file, [0], [start]
        is_literal = False

        def plain(escape: re.Match[str]) -> str:
            nonlocal is_literal
            word = escape[0]
            if word == "]]>" and not is_literal:  # as in a[b[0]]>1
                return word
            is_literal = word == "<![CDATA[" or (is_literal and word != "]]>")
            text = _PLAIN[word] if word in _PLAIN else word if is_literal else unescaped(word)
            self._shifts.append(self._shifts[-1] + len(word) - len(text))
            self._offsets.append(start + escape.end() - self._shifts[-1])
            return text

        super().__init__(_ESCAPE.sub(plain, file.text[start:end]), file.name)

    def location(self, offset: int) -> Any:
        return self._file.location(offset + self._shifts[bisect_right(self._offsets, offset) - 1])


def _span(element: Element, attribute: str) -> tuple[int, int]:
    """Where the value of an attribute stands, or else the text of one of the `code_tags`."""
    text = element.source.text
    opening = _OPENING.match(text, element.offset)
    assert opening
    for each in _ATTRIBUTE.finditer(text, *opening.span(2)):
        if each[1] == attribute:
            return each.start(2) + 1, each.end(2) - 1
    start = opening.end()
    return start, start if opening["empty"] else text.index(f"</{opening[1]}", start)


def bare_code(text: str) -> str:
    """Without its comments and blanks."""
    return "".join(_COMMENT.sub("", text).split())


def _local(tag: str) -> str:
    return tag.rpartition(":")[2] or tag


def unescaped(text: str) -> str:
    return _REFERENCE.sub(_character, text) if "&" in text else text


def _character(reference: re.Match[str]) -> str:
    if reference[3]:
        return _ENTITIES[reference[3]]
    code = int(reference[1]) if reference[1] else int(reference[2], 16)
    return chr(code) if 0 < code < 0xD800 or 0xE000 <= code <= 0x10FFFF else "\ufffd"
