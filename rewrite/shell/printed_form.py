"""Reading a constraint as an answer prints it.

An answer says `0 <= a < 9 and 2*a = b`. As a term, that is
`(0 <= rr("a") and rr("a") < 9) and 2 * rr("a") === rr("b")`. This file turns the first into the
second, word by word, and leaves the rest to the parser.
"""

import re
from collections.abc import Collection, Iterable, Mapping
from itertools import pairwise
from typing import TypeAlias

from rewrite.core.dialect import PARAMETERS
from rewrite.core.statements import Statement, all_terms
from rewrite.core.terms.term import Literal
from rewrite.core.terms.traversal import subterms
from rewrite.engine.module import Module
from rewrite.syntax.lexer import tokenize
from rewrite.syntax.parser import Parser
from rewrite.syntax.tree import Tokens

Changes: TypeAlias = dict[int, str]  # the new text of some tokens, by their offsets

_NUMBER = re.compile(r"-?\d+(/\d+)?")
_ARITHMETIC = ("+", "-", "*", "/", "quo", "rem")
_CONNECTIVES = ("and", "or", "not", "xor", "implies")
_DIRECTIONS = (("<", "<=", "="), (">", ">="))
_FUNCTIONS = ("rr", "ii", "abs", "min", "max", "floor", "ceiling")


def parameters_in(module: Module, tokens: Tokens) -> dict[str, str]:
    """How to write each parameter that the module or the tokens have, by its printed name."""
    statements: list[Statement] = [*module.rules, *module.equations, *module.memberships]
    found = {
        (each.args[0].value, str(each))
        for statement in statements
        for term in all_terms(statement)
        for each in subterms(term)
        if each.op.builtin in PARAMETERS and isinstance(each.args[0], Literal)
    }
    makers = {op.name for role in PARAMETERS for op in module.signature.builtin(role)}
    for maker, name in zip(tokens, tokens[2:], strict=False):
        if maker.text in makers and name.text.startswith('"'):
            found.add((name.text[1:-1], f"{maker.text}({name.text})"))
    # A name that stands for both a real and an integer stands for neither.
    return {name: text for name, text in found if sum(x == name for x, _ in found) == 1}


def undeclared(module: Module, spellings: Mapping[str, str]) -> dict[str, str]:
    """The spellings of those names that mean nothing else in the module."""
    parser = Parser.of(module.signature)
    taken = parser.grammar.words.union(parser.variables)
    return {x: text for x, text in spellings.items() if x not in taken and not _NUMBER.fullmatch(x)}


def changes_to_term(tokens: Tokens, spellings: Mapping[str, str]) -> Changes:
    """`spellings` has the text of each parameter."""
    pieces = [
        (number, word)
        for number, token in enumerate(tokens)
        for word in _words(token.text, {} if _is_called(tokens, number, spellings) else spellings)
    ]
    words = [word for _, word in pieces]
    at = 0
    while at < len(words):
        at = _spell_comparison(words, at, spellings.values())
    texts: dict[int, list[str]] = {}
    for (number, _), word in zip(pieces, words, strict=True):
        texts.setdefault(number, []).append(word)
    changes = {tokens[number]: " ".join(parts) for number, parts in texts.items()}
    return {token.offset: text for token, text in changes.items() if text != token.text}


def changed(tokens: Tokens, changes: Changes) -> Tokens:
    """Each new token has the place of the one that it replaces."""
    return tuple(
        token._replace(text=word)
        for token in tokens
        for word in _texts(changes.get(token.offset), token.text)
    )


def _texts(change: str | None, old: str) -> Iterable[str]:
    return [old] if change is None else [each.text for each in tokenize(change)]


def _is_called(tokens: Tokens, number: int, spellings: Mapping[str, str]) -> bool:
    """Whether a parameter's name is a function's here, as `max` is in `max(a, b)`."""
    token, following = tokens[number], tokens[number + 1 : number + 2]
    end = token.offset + len(token.text)
    return token.text in spellings and [x[:2] for x in following] == [("(", end)]


def _words(text: str, spellings: Mapping[str, str]) -> list[str]:
    """A token such as `-2*a`, in the words of a term."""
    if text in spellings:
        return [spellings[text]]
    if text.startswith("-") and text[1:].partition("*")[0] in spellings:
        return ["-", *_words(text[1:], spellings)]
    parts = [each for each in re.split(r"(\*)", text) if each]
    is_product = all(
        each in spellings or each in ("*", "floor") or _NUMBER.fullmatch(each) for each in parts
    )
    return [spellings.get(each, each) for each in parts] if is_product else [text]


def _spell_comparison(words: list[str], start: int, parameters: Collection[str]) -> int:
    """Respell the comparison that starts here, if one does. The result is where to look next."""
    for relations in _DIRECTIONS:
        ends = [_end_of_sum(words, start)]
        while ends[-1] and _word(words, ends[-1]) in relations:
            ends.append(_end_of_sum(words, ends[-1] + 1))
        *signs, end = [each for each in ends if each] or [0]
        if not signs:
            continue
        # Any other `=` may be that of a condition, between terms that are no numbers.
        if any(x in parameters or x in ("rr", "ii") for x in words[start:end]):
            for at in signs:
                words[at] = "===" if words[at] == "=" else words[at]
        for before, at in pairwise(signs):
            middle = re.sub(r'(\w) \( ("\S*") \)', r"\1(\2)", " ".join(words[before + 1 : at]))
            words[at] = f"and {middle} {words[at]}"
        if signs[1:]:
            words[start], words[end - 1] = f"({words[start]}", f"{words[end - 1]})"
        return end
    return start + 1


def _end_of_sum(words: list[str], start: int) -> int:
    """Where the arithmetic expression that starts here ends, or 0 if none does."""
    end = _end_of_operand(words, start)
    while end and _word(words, end) in _ARITHMETIC:
        end = _end_of_operand(words, end + 1)
    return end


def _end_of_operand(words: list[str], start: int) -> int:
    at = start + (_word(words, start) == "-")
    word = _word(words, at)
    if word != "(":
        if word in _CONNECTIVES or not re.search(r"\w", word):
            return 0
        at += 1
        if _word(words, at) != "(" or word not in _FUNCTIONS:
            return at
    depth = 0
    for end in range(at, len(words)):
        if not (depth := depth + (words[end] == "(") - (words[end] == ")")):
            return end + 1
    return 0


def _word(words: list[str], at: int) -> str:
    return words[at] if at < len(words) else ""
