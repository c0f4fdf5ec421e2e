"""The operators of STRING and QID."""

import operator
import re
from collections.abc import Callable
from string import ascii_lowercase, ascii_uppercase

from rewrite.builtins.lifting import TRUTH, lifted
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.term import Term
from rewrite.engine.builtin import Builtin
from rewrite.engine.module import Module
from rewrite.errors import RewriteError

MAX_LENGTH = 1 << 27

_TO_UPPER = str.maketrans(ascii_lowercase, ascii_uppercase)
_TO_LOWER = str.maketrans(ascii_uppercase, ascii_lowercase)

# A blank or a backquote between two words, a bracket or comma, or a run of word characters.
_QID_PART = re.compile(r'([ \t\n\r\f\v`]+)|([][(){},])|("(?:\\.|[^"\\\n])*"|[^\x00-\x20\x7f"])')


def _concatenate(left: str, right: str) -> str:
    if len(left) + len(right) > MAX_LENGTH:
        raise RewriteError(f"the result of _+_ would have more than {MAX_LENGTH:,} characters")
    return left + right


def _position(module: Module, op: Operator) -> Callable[[int], Term]:
    signature = module.signature
    not_found = next(x for x in signature.builtin("string.not-found") if x.range is op.range)
    return lambda at: signature.number(at) if at >= 0 else module.apply(not_found, ())


def _find_backwards(text: str, part: str, start: int) -> int:
    return text.rfind(part, 0, start + len(part))


def _qid_name(text: str) -> str | None:
    """The one token that spells the text, if there is one."""
    parts: list[str] = []
    position, after_word, after_gap = 0, False, False
    while position < len(text):
        if not (match := _QID_PART.match(text, position)):
            return None
        gap, bracket, word = match.groups()
        if not gap:
            parts.append(f"`{match[0]}" if bracket or (after_word and after_gap) else word)
            after_word = not bracket
        position, after_gap = match.end(), bool(gap)
    return "".join(parts)


BUILTINS = {
    "string.not-found": Builtin(),
    "string.concatenate": lifted(_concatenate, "string string", "string"),
    "string.length": lifted(len, "string", "number"),
    "string.ascii": lifted(lambda text: ord(text) if len(text) == 1 else None, "string", "number"),
    "string.char": lifted(lambda code: chr(code) if code < 256 else None, "natural", "string"),
    "string.substring": lifted(
        lambda text, start, length: text[start : start + length], "string natural natural", "string"
    ),
    "string.find": lifted(str.find, "string string natural", _position),
    "string.find-backwards": lifted(_find_backwards, "string string natural", _position),
    "string.upper-case": lifted(lambda text: text.translate(_TO_UPPER), "string", "string"),
    "string.lower-case": lifted(lambda text: text.translate(_TO_LOWER), "string", "string"),
    "string.less": lifted(operator.lt, "string string", TRUTH),
    "string.at-most": lifted(operator.le, "string string", TRUTH),
    "string.greater": lifted(operator.gt, "string string", TRUTH),
    "string.at-least": lifted(operator.ge, "string string", TRUTH),
    "string.from-qid": lifted(str, "qid", "string"),
    "string.to-qid": lifted(_qid_name, "string", "qid"),
}
