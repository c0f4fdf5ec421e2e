"""Running input: each module is defined, and each command goes to its function."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

from attrs import evolve

from rewrite.errors import Location, ParseError, RewriteError, SortError, left_out, suggestion
from rewrite.limits import Budget, Deviation, Stop, Stopped, room
from rewrite.modules.definitions import Text
from rewrite.shell.answers import Answer, Listener, answer_with_region, answer_with_time
from rewrite.shell.commands.table import (
    COMMANDS,
    ENGINELESS,
    LEFT_OUT,
    ON_CORE,
    entry_for,
    function_named,
)
from rewrite.shell.loader import Loader
from rewrite.shell.program import as_rewrite_error
from rewrite.shell.refusals import Refusals
from rewrite.shell.request import Request, WasRead
from rewrite.shell.traps import module_warnings
from rewrite.shell.workspace import EndOfFile, LastAnswer, Quit, Workspace
from rewrite.source import Source
from rewrite.syntax import tree
from rewrite.syntax.lexer import fault, quoted
from rewrite.syntax.members import MEMBERS
from rewrite.syntax.reader import read

# These commands only look or switch, so `expect` still checks the answer before them.
_KEEP_LAST_ANSWER = frozenset(
    ["expect", "show", "draw", "set", "select", "trace", "do", "help", "pwd", "ls", "cd", "eof"]
)


class Interpreter:
    """After Ctrl-C it tells what the command had found, and raises `KeyboardInterrupt`."""

    def __init__(self, timeout: float | None = None, max_states: int | None = None) -> None:
        self.timeout, self.max_states = timeout, max_states
        self.workspace = Workspace()
        self.loader = Loader(self.workspace, self._run_source)
        self._refusals = Refusals()
        self._last: Request | None = None  # of the command that is being tried
        self._resumable: LastAnswer | None = None  # the answer that `continue` would add to

    @property
    def _has_begun(self) -> bool:
        """Whether the command was read. If it then fails, no other reading of it is tried."""
        return self._last is not None and self._last.has_begun

    def run(self, text: str, name: str, listener: Listener, first_line: int = 1) -> bool:
        """Whether more of the same input is wanted: `eof` says no."""
        return self._run_source(Source(text, name, first_line), listener, False)

    def load(self, path: str | os.PathLike[str], listener: Listener) -> None:
        self.workspace.last_answer = None
        try:
            self.loader.load(os.fspath(path), None, listener)
        except RewriteError as error:
            listener.failed(error)

    def _run_source(self, source: Source, listener: Listener, is_library: bool) -> bool:
        with self._refusals.of_input(listener):
            for item in _with_room(read(source, lazily=is_library)):
                keyword = _keyword(item)
                if keyword not in _KEEP_LAST_ANSWER and not isinstance(item, tree.Echo):
                    self.workspace.last_answer = None
                try:
                    errors = self._with_either_imports(item, listener)
                except EndOfFile:
                    return False
                if errors and keyword != "expect":
                    self.workspace.last_answer = None
                for each in self._refusals.unreported(errors):
                    listener.failed(each)
                    if isinstance(each, Stopped) and each.reason is Stop.INTERRUPT:
                        raise KeyboardInterrupt
        return True

    def _with_either_imports(self, item: tree.Item, listener: Listener) -> list[RewriteError]:
        """After `load smt`, input that cannot be read is tried with the other automatic imports."""
        library, self._last = self.workspace.library, None
        errors = self._errors_of(item, listener)
        is_unread = isinstance(item, tree.Command | tree.ModuleText | tree.ViewText)
        is_unread &= bool(errors) and not (self._has_begun or isinstance(errors[0], Stopped))
        if is_unread and library.swap_automatic():
            others = self._errors_of(item, listener)
            if not others or self._has_begun or _progress(others) > _progress(errors):
                return others
            library.swap_automatic()
        return errors

    def _errors_of(self, item: tree.Item, listener: Listener) -> list[RewriteError]:
        try:
            return self._run_item(item, listener)
        except (EndOfFile, Quit, OSError):
            raise
        except Exception as cause:
            error = as_rewrite_error(cause)
            error.location = error.location or _location(item)
            is_unread = isinstance(error, ParseError | SortError) and not self._has_begun
            if isinstance(item, tree.Command) and (is_unread or "no module '" in error.message):
                from rewrite.shell.misspelt import explained

                return [explained(error, item.tokens, self.workspace, self._read)]
            return [error]

    def _run_item(self, item: tree.Item, listener: Listener) -> list[RewriteError]:
        if isinstance(item, RewriteError):
            return [item]
        if isinstance(item, tree.Echo):
            listener.commented(item.text)
        elif isinstance(item, tree.LineCommand):  # the commands of a loaded file have own budgets
            request, run = self._request((item.keyword,), item.argument, listener)
            listener.answered(run(request))
        elif isinstance(item, tree.Command):
            if self._is_wanted(item.tokens, listener):
                self._command(item.tokens, listener)
        else:
            return self._define(item, listener)
        return []

    def _is_wanted(self, tokens: tree.Tokens, listener: Listener) -> bool:
        words = [each.text for each in tokens[:2]]
        if self.loader.is_in_full_maude:  # its other commands start its own prompt
            return words in (["set", "include"], ["set", "protect"])
        return listener.wants_commands or words[0] in ("set", "select")

    def _define(self, text: Text, listener: Listener) -> list[RewriteError]:
        workspace, name = self.workspace, text.name.text
        workspace.library.define(text)
        if text.keyword != "view":
            workspace.current = name
        if isinstance(text, tree.UnreadText):  # it is checked when something needs it
            return []
        with Budget(self.timeout):
            errors = workspace.library.errors_in(text)
            is_sound_module = isinstance(text, tree.ModuleText) and not errors
            is_advised = is_sound_module and workspace.switches["show advisories"]
            warnings = module_warnings(workspace.library, name) if is_advised else ()
        if warnings:
            listener.answered(Answer(warnings=warnings))
        return errors

    def _command(self, tokens: tree.Tokens, listener: Listener) -> None:
        """What cannot be read as it stands is tried with constraints as answers print them."""
        try:
            self._command_as_written(tokens, listener)
        except (ParseError, SortError) as error:
            from rewrite.shell.misspelt import has_constraints, read_respelt

            module = self._last and self._last.used_module
            if self._has_begun or not (module and has_constraints(tokens)):
                raise
            run = partial(self._command_as_written, listener=listener)
            read_respelt(lambda rest: run((tokens[0], *rest)), tokens[1:], module, error)

    def _command_as_written(self, tokens: tree.Tokens, listener: Listener) -> None:
        request, run = self._request(tokens, "", listener)
        self._last = request
        began, is_timed = time.perf_counter(), self.workspace.switches["show timing"]
        with Budget(self.timeout, self.max_states) as budget:
            budget.on_progress = listener.progressed
            answer = self._answer(request, run, budget)
        if self.workspace.region:
            answer = answer_with_region(answer, self.workspace.region.found)
        if is_timed and (answer.conclusion or answer.outcome):
            answer = answer_with_time(answer, time.perf_counter() - began)
        is_advised = self.workspace.switches["show advisories"]
        given = dict.fromkeys([*answer.warnings, *budget.warnings])
        warnings = tuple(each for each in given if is_advised or isinstance(each, Deviation))
        listener.answered(evolve(answer, echo=request.echoed, warnings=warnings))
        if budget.reason is Stop.INTERRUPT:
            raise KeyboardInterrupt

    def _read(self, tokens: tree.Tokens) -> None:
        """Read a command that has terms, without running it."""
        request, run = self._request(tokens, "", Listener())
        request.stops_when_read = True
        try:
            with Budget(self.timeout), suppress(WasRead):
                run(request)
        except Exception as cause:
            raise as_rewrite_error(cause) from None

    def _answer(self, request: Request, run: Callable[[Request], Answer], budget: Budget) -> Answer:
        """Run a command, and keep its answer for `expect`."""
        workspace, is_continued = self.workspace, request.name in ("continue", "cont")
        region, resume = workspace.region, workspace.resume
        earlier = self._resumable if is_continued else None
        try:
            answer = run(request)
        finally:
            if is_continued or workspace.resume is not resume:
                self._resumable = None
            used = earlier.module if earlier else request.used_module
            if used and (budget.reports or budget.warnings):
                used.forget()  # a remembered normal form would come without its notes
        if request.name in _KEEP_LAST_ANSWER or (is_continued and not earlier):
            return answer
        is_own = workspace.region is not region and len(budget.reports) < 2
        found = workspace.region if is_own else None
        module, start = request.used_module, request.symbolic_start
        last = LastAnswer(answer, module, found, bool(budget.reports), budget.reason, start)
        workspace.last_answer = last.after(earlier) if earlier else last
        if is_continued or workspace.resume is not resume:
            self._resumable = workspace.last_answer
        return answer

    def _request(
        self, tokens: tree.Tokens, line: str, listener: Listener
    ) -> tuple[Request, Callable[[Request], Answer]]:
        words = [each.text for each in tokens[:12]]
        if words[0] == "{" and "}" in words:  # options, as in {fold}, are the command's name
            end = words.index("}") + 1
            tokens = (tokens[0]._replace(text="".join(words[:end])), *tokens[end:])
        first, entry = tokens[0], entry_for([each.text for each in tokens[:2]])
        if entry is None and first.text in LEFT_OUT:
            raise left_out(quoted(first), LEFT_OUT[first.text], first.location)
        if first.text in MEMBERS:
            raise fault(first, f"{quoted(first)} can only stand inside a module")
        if entry is None:
            hint = suggestion(first.text, [*COMMANDS, "fmod", "mod", "view"]) or "`help` lists them"
            raise fault(first, f"there is no command {quoted(first)}", hint)
        run = function_named(entry.function)
        if self.workspace.is_on_core and entry not in ENGINELESS:
            run = partial(function_named("core.run"), run if entry in ON_CORE else None)
        return Request(self.loader, listener, tokens, entry.usage, line), run


def _with_room(items: Iterator[tree.Item]) -> Iterator[tree.Item]:
    """Reading makes many objects and no garbage, so Python's collector may rest."""
    while True:
        with room():
            item = next(items, None)
        if item is None:
            return
        yield item


def _progress(errors: list[RewriteError]) -> tuple[int, ...]:
    """How far the input was read."""
    return errors[0].location[1:3] if errors[0].location else ()


def _keyword(item: tree.Item) -> str:
    if isinstance(item, tree.Command):
        return item.tokens[0].text
    return item.keyword.text if isinstance(item, tree.LineCommand) else ""


def _location(item: tree.Item) -> Location | None:
    if isinstance(item, tree.Command):
        return item.tokens[0].location
    if isinstance(item, tree.LineCommand):
        return item.keyword.location
    return item.name.location if isinstance(item, tree.ModuleText | tree.ViewText) else None
