"""A command that cannot be read: a second way to read it, and hints."""

import re
from collections.abc import Callable
from typing import TypeVar

from rewrite.engine.module import Module
from rewrite.errors import ParseError, RewriteError, SortError
from rewrite.shell.printed_form import changed, changes_to_term, parameters_in, undeclared
from rewrite.shell.workspace import Workspace
from rewrite.syntax.lexer import fault, quoted
from rewrite.syntax.parser import Parser
from rewrite.syntax.productions import ARROWS
from rewrite.syntax.repairs import Repair
from rewrite.syntax.tree import Tokens

Value = TypeVar("Value")

_ARROWS = (
    "write `=>*` for any number of steps, `=>1` for one, `=>+` for one or more, "
    "or `=>!` for states with no step left"
)

_WITH_CONSTRAINTS = ("synthesize", "smt-search", "check", "simulate", "estimate")
_MAX_NEW_PARAMETERS = 12
_AS_PARAMETER = 'a parameter is written as in rr("a"), or ii("a") if it is an integer'


def read_respelt(
    read: Callable[[Tokens], Value], tokens: Tokens, module: Module, error: RewriteError
) -> Value:
    """After an error, read the tokens again, with their constraints as an answer prints them.

    A bare name counts only if it is a parameter elsewhere, so a typing error is still an error.
    """
    changes = changes_to_term(tokens, undeclared(module, parameters_in(module, tokens)))
    if not changes:
        raise error
    try:
        return read(changed(tokens, changes))
    except (ParseError, SortError) as second:
        raise _further(error, second) from None


def _further(first: RewriteError, second: RewriteError) -> RewriteError:
    """Of the errors in a command and in its respelt form, the one that was met later."""
    if not (first.location and second.location) or second.location[1:3] <= first.location[1:3]:
        return first
    if isinstance(second.hint, Repair):  # its text would show the respelt tokens
        second.hint = second.hint.reasons
    return second


def explained(
    error: RewriteError, tokens: Tokens, workspace: Workspace, read: Callable[[Tokens], None]
) -> RewriteError:
    """`read` raises the error of a command that cannot be read, and runs none."""
    if hint := _as_term(tokens, workspace):
        return fault(tokens[0], "this is a term, so it needs a command such as `red`", hint)
    if tokens[0].text.endswith("search") and not any(each.text in ARROWS for each in tokens):
        for token in reversed(tokens):
            if re.fullmatch(r"(=|--?|==|~)>\S{0,2}", token.text):
                error.hint = f"{quoted(token)} is no arrow of a search: {_ARROWS}"
                return error
    if isinstance(repair := error.hint, Repair):
        error.hint = Repair.of(repair.reasons, repair.changes, tokens, "{} .")
    elif has_constraints(tokens):
        error.hint = _with_new_parameters(tokens, workspace, error, read) or error.hint
    return error


def has_constraints(tokens: Tokens) -> bool:
    words = [each.text for each in tokens[:3]]
    return words[0] in _WITH_CONSTRAINTS or words == ["{", "fold", "}"]


def _with_new_parameters(
    tokens: Tokens, workspace: Workspace, error: RewriteError, read: Callable[[Tokens], None]
) -> str | None:
    """The text to type, if the command can be read with its undeclared words as parameters."""
    new: dict[str, str] = {}
    for _ in range(_MAX_NEW_PARAMETERS):
        if not (found := re.fullmatch(r"`(.*)` is not declared", error.message)):
            break
        new |= {name: f'rr("{name}")' for name in re.findall(r"[^\W\d][\w'-]*", found[1])}
        module = workspace.module()
        spellings = undeclared(module, new | parameters_in(module, tokens))
        changes = changes_to_term(tokens[1:], spellings)
        try:
            read(changed(tokens, changes))
        except RewriteError as other:
            error = other
        else:
            return Repair.of(_AS_PARAMETER, changes, tokens, "{} .")
    return None


def _as_term(tokens: Tokens, workspace: Workspace) -> str | None:
    try:
        Parser.of(workspace.module().signature).parse(tokens, "term")
    except RewriteError as error:
        if not isinstance(repair := error.hint, Repair) or tokens[0].offset in repair.changes:
            return None
        return Repair.of(repair.reasons, repair.changes, tokens, "red {} .")
    return Repair.of("", {}, tokens, "red {} .")
