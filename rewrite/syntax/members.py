"""The declarations and statements of a module or a view, once they are cut apart."""

from contextlib import suppress
from itertools import pairwise
from typing import Any

from rewrite.errors import ParseError, RewriteError, suggestion
from rewrite.syntax import tree
from rewrite.syntax.attributes import OF_STATEMENTS, statement_attributes
from rewrite.syntax.declarations import IMPORTS, MAPPINGS, parse_declaration
from rewrite.syntax.lexer import after, fault, quoted, starts_line
from rewrite.syntax.stream import ENDS
from rewrite.syntax.tree import Token, Tokens

STATEMENTS = frozenset(["eq", "ceq", "cq", "mb", "cmb", "rl", "crl", "sd", "csd"])
_DECLARATIONS = (
    "sort sorts subsort subsorts op ops var vars class subclass subclasses msg msgs strat strats"
)
MEMBERS = STATEMENTS.union(IMPORTS, _DECLARATIONS.split())
VIEW_MEMBERS = frozenset([*MAPPINGS, "var", "vars"])


def member_of(first: Token, tokens: Tokens, keywords: frozenset[str]) -> Any:
    """Read one member. `first` is the first of its tokens, or its period if it has none."""
    if first.text not in keywords:
        raise _no_member(first, keywords)
    if first.text in STATEMENTS:
        return _statement(tokens)
    if keywords is VIEW_MEMBERS and (mapping := _term_mapping(tokens)):
        return mapping
    try:
        member = parse_declaration(tokens, in_view=keywords is VIEW_MEMBERS)
    except ParseError as error:
        raise missing_period(tokens, keywords) or _explained(error, tokens, keywords) from None
    if isinstance(member, tree.Sorts | tree.Subsorts | tree.Mapping):
        # The next member would pass for more names. Among sorts that does no harm.
        harmless = {"sort", "sorts"} if isinstance(member, tree.Sorts) else set()
        if cause := missing_period(tokens, keywords - harmless):
            raise cause
    return member


def _term_mapping(tokens: Tokens) -> tree.TermMapping | None:
    """A `to term` or `to expr`. Its left side is a term, so it may hold `:`, `@` and `.`."""
    words = [each.text for each in tokens]
    for at in range(2, len(words) - 2) if words[0] not in ("var", "vars") else ():
        if words[at] == "to" and words[at + 1] in ("term", "expr"):
            is_constant = words[2:4] in ([":", "->"], [":", "~>"])  # given with its sort
            old = tokens[1 : 2 if is_constant else at]
            return tree.TermMapping(words[0], old, tokens[at + 2 :])
    return None


def _statement(tokens: Tokens) -> tree.StatementText:
    keyword, body, fields = tokens[0], tokens[1:], dict[str, Any]()
    if body and body[-1].text == "]" and "[" in (words := [each.text for each in body]):
        opening = len(words) - 1 - words[::-1].index("[")
        if words[opening + 1] in OF_STATEMENTS and opening:
            body, fields = body[:opening], statement_attributes(body[opening + 1 : -1])
    if len(body) > 3 and (body[0].text, body[2].text, body[3].text) == ("[", "]", ":"):
        body, fields = body[4:], fields | {"label": body[1].text, "label_tokens": body[:4]}
    if not body:
        raise fault(after(tokens[-1]), "the statement is empty")
    return tree.StatementText(keyword.text.replace("cq", "ceq"), body, keyword.location, **fields)


def missing_period(tokens: Tokens, keywords: frozenset[str] = MEMBERS) -> ParseError | None:
    """The likely cause, if these tokens cannot be read and a line among them starts anew."""
    for before, token in pairwise(tokens):
        if before.text == "." and (comment := foreign_comment(token)):
            return comment
        if starts_line(token) and token.text in keywords:
            hint = "end each declaration, statement and command with a blank and a period"
            return fault(after(before), f"a period is missing before {quoted(token)}", hint)
        if starts_line(token) and before.text == "." and "eq" in keywords:
            return _no_member(token, keywords)
    return None


def foreign_comment(token: Token, *, is_inside: bool = False) -> ParseError | None:
    """The error for a comment of another language. Inside a term, fewer signs are sure."""
    if not token.text.startswith(("//", "/*") if is_inside else ("//", "/*", "#", "--", "%", ";;")):
        return None
    return fault(token, f"{quoted(token)} starts no comment", "a comment starts with --- or ***")


def _no_member(token: Token, keywords: frozenset[str]) -> ParseError:
    message = f"{quoted(token)} does not start a declaration or a statement"
    meant = {"import": "protecting", "include": "including", "rule": "rl", "equation": "eq"}
    hint = f"did you mean {meant[token.text]}?" if token.text in meant else None
    hint = hint or suggestion(token.text, keywords | ENDS)
    return foreign_comment(token) or fault(token, message, hint)


def _explained(error: ParseError, tokens: Tokens, keywords: frozenset[str]) -> ParseError:
    """Why a declaration cannot be read."""
    from rewrite.syntax.repairs import declaration_repair

    def can_read(words: list[str]) -> bool:
        with suppress(RewriteError):
            return bool(parse_declaration(tuple(tokens[0]._replace(text=x) for x in words)))
        return False

    for before, token in pairwise(tokens):
        if before.text == "." and before.location == error.location:
            return _no_member(token, keywords)
    error.hint = declaration_repair(tokens, can_read) or error.hint
    return error
