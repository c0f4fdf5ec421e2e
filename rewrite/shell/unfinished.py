"""At the prompt: where a command that lacks its period ends, because the next one starts."""

from collections.abc import Iterator

from rewrite.errors import RewriteError
from rewrite.shell.commands.table import COMMANDS
from rewrite.shell.workspace import Workspace
from rewrite.source import Source
from rewrite.syntax.declarations import MODULE_ENDS
from rewrite.syntax.lexer import scan, starts_line
from rewrite.syntax.parser import Parser
from rewrite.syntax.reader import LINE_COMMANDS, WITHOUT_TERMS, is_complete
from rewrite.syntax.stream import ENDS, ends_in_period

# These go on with a command, as in `red` and then `in NAT : 1 .`, or in a strategy.
_CONTINUING = frozenset(["in", "match", "xmatch"])
_LEAVING = frozenset(["help", "quit", "exit"])  # no statement of a module starts so


def pieces(text: str, workspace: Workspace) -> Iterator[tuple[str, int]]:
    """The commands in a text, each with its line number. Run one before you ask for the next."""
    line = 1
    while cut := next_command(text, workspace):
        yield text[:cut], line
        text, line = text[cut:], line + text.count("\n", 0, cut)
    yield text, line


def next_command(text: str, workspace: Workspace) -> int | None:
    """The offset of a line that starts a command, although the text before it has not ended."""
    tokens = scan(Source(text))[0]
    words = [each.text for each in tokens]
    if not words or words[0] in LINE_COMMANDS or words[0] == "(":
        return None
    is_module = words[0] in MODULE_ENDS
    for at, token in enumerate(tokens[1:], 1):
        word, before = token.text, words[at - 1]
        if before in ENDS if is_module else ends_in_period(before):
            return None
        if word not in COMMANDS or word in _CONTINUING or not starts_line(token):
            continue
        if is_module:
            is_command = word in _LEAVING and before in (".", "is")
        elif words[0] in WITHOUT_TERMS:  # `show` may go on with `search graph .`
            is_command = word in LINE_COMMANDS or (at > 1 and word not in ("select", "trace"))
            is_command &= "select" not in words[1:at] or not _is_known(word, words, workspace)
        else:
            is_command = (at, words[0]) != (1, "expect") and not _is_known(word, words, workspace)
            is_command &= before != "}" or words[0] != "{"  # {fold}, and then its command
        start = text.rfind("\n", 0, token.offset) + 1
        if is_command and not is_complete(text[:start]):
            return start
    return None


def awaited(text: str) -> str:
    """What the prompt says while the text is not complete."""
    words = [each.text for each in scan(Source(text))[0] if starts_line(each) or each.text in ENDS]
    last = next((each for each in reversed(words) if each in ENDS or each in MODULE_ENDS), "")
    end = f"`{MODULE_ENDS[last]}`" if last in MODULE_ENDS else "a period at the end"
    return f"Waiting for {end}. Ctrl-C drops this input."


def _is_known(word: str, words: list[str], workspace: Workspace) -> bool:
    """Whether the module of the command uses the word, as a colour may be called `red`."""
    named = (words[at + 1] for at in range(len(words) - 2) if words[at : at + 3 : 2] == ["in", ":"])
    try:
        module = workspace.module(next(named, None))
    except RewriteError:
        return False
    strategies = module.strategies.declarations if module.strategies else ()
    names = [*module.variables, *[x.label for x in module.rules], *[x.name for x in strategies]]
    return word in names or word in Parser.of(module.signature).grammar.words
