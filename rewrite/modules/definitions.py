"""One module or view of a library: its text, and what has come of it so far."""

from collections.abc import Sequence
from functools import cache, cached_property
from typing import Any, TypeAlias

from rewrite.engine.module import Module
from rewrite.modules.theories import standard_files
from rewrite.source import read_source
from rewrite.syntax.reader import read, read_now
from rewrite.syntax.tree import ModuleText, UnreadText, ViewText

Key: TypeAlias = tuple[bool, str]  # whether it is a view, and its name
Imports: TypeAlias = tuple[tuple[str, str], ...]  # each module, and its mode
Text: TypeAlias = ModuleText | ViewText | UnreadText


def key_of(text: Text) -> Key:
    return text.keyword == "view", text.name.text


class Progress:
    def __init__(self) -> None:
        self.result: Any = None
        self.module: Module | None = None
        self.needs: set[Key] = set()  # directly or not


class LibraryEntry:
    """A module or a view, with two lists of automatic imports and the progress under each.

    The first list is in force. The two differ after `load smt`, where Maude puts BOOLEAN in the
    place of BOOL. If some input has errors with BOOLEAN, it is tried again with BOOL.
    """

    def __init__(
        self, key: Key, given: Text | None = None, automatic: Sequence[Imports] = ((), ())
    ) -> None:
        """A part of the standard library is given no text, and that of a package unread text."""
        self.key, self.given, self.automatic = key, given, list(automatic)
        self.is_standard = given is None
        self.is_library = not isinstance(given, ModuleText | ViewText)
        self.both = [Progress(), Progress()]

    def __reduce__(self) -> tuple[Any, ...]:
        return LibraryEntry, (self.key, self.given, self.automatic)

    @property
    def progress(self) -> Progress:
        return self.both[0]

    @cached_property
    def text(self) -> ModuleText | ViewText:
        text = self.given or _standard_texts(standard_files()[self.key])[self.key]
        return read_now(text) if isinstance(text, UnreadText) else text

    @property
    def fingerprint(self) -> object:
        """Its result is valid while this and the fingerprints of what it needs stay the same."""
        return self.given and (self.given.text, self.given.name.location, self.automatic[0])


@cache
def _standard_texts(path: str) -> dict[Key, Text]:
    items = read(read_source(path), lazily=True)
    return {key_of(each): each for each in items if isinstance(each, UnreadText)}
