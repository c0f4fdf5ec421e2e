"""The line editor: history, input over several lines, colours and completion."""

import os
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion, PathCompleter
from prompt_toolkit.document import Document
from prompt_toolkit.filters import completion_is_selected
from prompt_toolkit.formatted_text import StyleAndTextTuples
from prompt_toolkit.history import FileHistory, History, InMemoryHistory
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.lexers import Lexer
from prompt_toolkit.output import ColorDepth

from rewrite.modules.theories import standard_files
from rewrite.shell.commands.keywords import KEYWORDS
from rewrite.shell.commands.table import COMMANDS
from rewrite.shell.completion import offers
from rewrite.shell.unfinished import awaited, next_command
from rewrite.shell.workspace import Workspace
from rewrite.syntax.reader import is_complete

_PROMPT = "rewrite> "
_KEYWORDS = {name for topic in KEYWORDS for name in topic.names.split()}
_KEYWORDS |= {"is", "such", "that", "s.t.", "using"}
_SEPARATOR = r"\s()\[\]{},"
_PIECES = re.compile(rf'(?:---|\*\*\*).*|"(?:\\.|[^"\\])*"?|[^{_SEPARATOR}"]+|\s+|.')
_LAST_WORD = re.compile(rf"[^{_SEPARATOR}]*$")
_FILE_ARGUMENT = re.compile(r"\s*(?:load|sload|in|cd|ls)\s+(.*)")
_PICTURE_FILE = re.compile(r'(?s).*\bdraw\s.*\sto\s+"([^"]*)')
_CONTEXT = 20_000  # characters before the cursor that completion looks at


def prompter(workspace: Workspace) -> Callable[[], str]:
    """A function that asks for the next complete command or module."""
    session: PromptSession[str] = PromptSession(
        _PROMPT,
        multiline=True,
        prompt_continuation="> ".rjust(len(_PROMPT)),
        history=_history(),
        lexer=_Highlighter(),
        completer=NameCompleter(workspace),
        complete_while_typing=False,
        key_bindings=_keys(workspace, lambda text: setattr(session, "bottom_toolbar", text)),
        color_depth=ColorDepth.MONOCHROME if os.environ.get("NO_COLOR") else None,
    )

    def ask() -> str:
        session.bottom_toolbar = None
        return session.prompt()

    return ask


def _keys(workspace: Workspace, show_below: Callable[[str], None]) -> KeyBindings:
    keys = KeyBindings()

    @keys.add("enter", filter=~completion_is_selected)
    def run_if_complete(event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        # Two empty lines run anything, so that a missing period gets its error message.
        is_given_up = re.search(r"\n\s*\n\s*\Z", buffer.text[-200:])
        if is_complete(buffer.text) or is_given_up or next_command(buffer.text, workspace):
            buffer.validate_and_handle()
        else:
            buffer.newline(copy_margin=False)
            show_below(awaited(buffer.text))

    @keys.add("enter", filter=completion_is_selected)
    def accept_completion(event: KeyPressEvent) -> None:
        event.current_buffer.complete_state = None

    return keys


class _History(FileHistory):
    def store_string(self, string: str) -> None:
        with suppress(OSError, UnicodeError):  # losing the history is no reason to stop
            super().store_string(string)


def _history() -> History:
    state = os.environ.get("XDG_STATE_HOME") or os.path.expanduser("~/.local/state")
    path = os.path.join(state, "rewrite", "history")
    try:
        os.makedirs(os.path.dirname(path), exist_ok=True)
        os.close(os.open(path, os.O_RDWR | os.O_CREAT, 0o600))
    except OSError:
        return InMemoryHistory()
    return _History(path)


class _Highlighter(Lexer):
    def lex_document(self, document: Document) -> Callable[[int], StyleAndTextTuples]:
        def styled(number: int) -> StyleAndTextTuples:
            pieces = _PIECES.findall(document.lines[number])
            return [
                (_style(piece, is_first=not index), piece) for index, piece in enumerate(pieces)
            ]

        return styled


def _style(piece: str, *, is_first: bool) -> str:
    if piece.startswith(("---", "***")):
        return "ansibrightblack"
    if piece.startswith(('"', "'")):
        return "ansigreen"
    if piece in _KEYWORDS or (is_first and piece in COMMANDS):
        return "bold ansiblue"
    return "ansicyan" if re.fullmatch(r"-?\d+([./]\d+)?", piece) else ""


class NameCompleter(Completer):
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def get_completions(self, document: Document, event: CompleteEvent) -> Iterable[Completion]:
        before = document.text_before_cursor
        if file := _FILE_ARGUMENT.fullmatch(before) or _PICTURE_FILE.fullmatch(before):
            return self._files(file[1], event, is_library_too=before.split()[0].endswith("load"))
        typed = _LAST_WORD.findall(document.current_line_before_cursor[-200:])[0]
        if re.fullmatch(r"\s*\{\w*", before):  # as in {fold}
            typed = before.strip()
        names = dict(offers(self._workspace, before[: len(before) - len(typed)][-_CONTEXT:]))
        word = typed.rpartition(":")[2]
        if word != typed and not any(name.startswith(typed) for name in names):
            names = {name: kind for name, kind in names.items() if kind in ("sort", "")}
        else:
            word = typed
        return [
            Completion(name, -len(word), display_meta=names[name])
            for name in sorted(names)
            if name.startswith(word)
        ]

    def _files(self, typed: str, event: CompleteEvent, *, is_library_too: bool) -> list[Completion]:
        paths = PathCompleter(get_paths=lambda: [self._workspace.directory], expanduser=True)
        found = list(paths.get_completions(Document(typed), event))
        if found or not is_library_too:
            return found
        names = sorted({Path(each).stem for each in standard_files().values()})
        return [
            Completion(name[len(typed) :], display=name, display_meta="library")
            for name in names
            if name.startswith(typed)
        ]
