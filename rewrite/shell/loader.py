"""Finding and running files, for `load`, `sload` and `reload`."""

import os
from collections.abc import Callable

from rewrite.cache import STANDARD
from rewrite.errors import Location, RewriteError, left_out, suggestion
from rewrite.modules.theories import left_out_feature
from rewrite.shell.answers import Answer, Listener
from rewrite.shell.workspace import Workspace
from rewrite.source import Source, read_source

MAX_NESTED_FILES = 100
_FULL_MAUDE = (
    "Full Maude is not started; what stands in its parentheses runs if it is legal without them"
)


class Loader:
    def __init__(self, workspace: Workspace, run: Callable[[Source, Listener, bool], bool]) -> None:
        """`run` is also told whether the file is part of a library."""
        self.workspace, self._run = workspace, run
        self._open: list[str] = []
        self._loaded: dict[str, int] = {}  # a hash of the text of each file
        self.last: str | None = None  # the last file that the user asked for
        self.is_in_full_maude = False  # its modules can be imported, but it is not started

    def load(
        self, name: str, location: Location | None, listener: Listener, *, if_changed: bool = False
    ) -> None:
        is_full_maude = os.path.basename(name).startswith("full-maude")
        if is_full_maude:
            listener.answered(Answer(warnings=(f"{location or name}: {_FULL_MAUDE}",)))
            if not _existing(self.workspace.path(name)):
                return
        path = self._find(name, location)
        source, real = read_source(path, location), os.path.realpath(path)
        is_prelude = real == os.path.realpath(os.path.join(STANDARD, "prelude.maude"))
        if if_changed and (is_prelude or self._loaded.get(real) == hash(source.text)):
            return
        if real in self._open:
            cycle = " -> ".join(
                map(os.path.basename, [*self._open[self._open.index(real) :], real])
            )
            raise RewriteError(f"these files load each other: {cycle}", location, "use `sload`")
        if len(self._open) >= MAX_NESTED_FILES:
            raise RewriteError(f"files are nested over the limit of {MAX_NESTED_FILES}", location)
        workspace, before = self.workspace, self.workspace.directory
        libraries = [STANDARD, *[each.directory for each in workspace.library.theories.values()]]
        is_library = os.path.dirname(real) in map(os.path.realpath, libraries)
        if not self._open and not (is_library and self.last):
            self.last = os.path.abspath(path)
        self._loaded[real] = hash(source.text)
        self._open.append(real)
        workspace.directory = os.path.dirname(path) or os.curdir
        was_in_full_maude, self.is_in_full_maude = self.is_in_full_maude, is_full_maude
        try:
            self._run(source, listener, is_library or is_full_maude)
            if real == os.path.realpath(os.path.join(STANDARD, "smt.maude")):
                workspace.library.prefer_boolean()
        finally:
            self.is_in_full_maude = was_in_full_maude
            self._open.pop()
            workspace.directory = before

    def _find(self, name: str, location: Location | None) -> str:
        nearby = self.workspace.path(name)
        if found := _existing(nearby) or _existing(os.path.join(STANDARD, name)):
            return found
        package, slash, rest = name.partition("/")
        if theory := package and slash and self.workspace.library.theory(package):
            nearby = os.path.join(theory.directory, rest)
            if found := _existing(nearby):
                return found
        stem = os.path.basename(name).removesuffix(".maude")
        if feature := left_out_feature(stem):
            raise left_out(name, feature, location)
        if os.path.isdir(nearby):
            raise RewriteError(f"{name} is a directory", location)
        candidates = [*_stems(os.path.dirname(nearby) or os.curdir), *_stems(STANDARD)]
        raise RewriteError(f"there is no file {name}", location, suggestion(stem, candidates))


def _existing(path: str) -> str | None:
    paths = (path + suffix for suffix in ("", ".maude", ".fm"))
    return next((x for x in paths if os.path.exists(x) and not os.path.isdir(x)), None)


def _stems(directory: str) -> list[str]:
    try:
        return [x.removesuffix(".maude") for x in os.listdir(directory) if x.endswith(".maude")]
    except (OSError, ValueError):
        return []
