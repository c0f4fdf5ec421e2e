"""The modules that declare a word, for the hint when a module uses it without importing them."""

import re
from collections.abc import Iterable, Iterator

from rewrite.errors import RewriteError
from rewrite.modules.definitions import LibraryEntry
from rewrite.modules.theories import standard_keys_with
from rewrite.syntax import tree
from rewrite.syntax.names import HOLE, parts_of
from rewrite.syntax.undeclared import Use

_MAX_NAMED = 3


def import_hint(use: Use, loaded: Iterable[LibraryEntry]) -> str | None:
    """Modules that were loaded come before those of the standard library. None is elaborated."""
    own = [each for each in loaded if each.given and use.word in each.given.text]
    standard = [LibraryEntry(key) for key in standard_keys_with(use.word)]
    homes = list(_homes(use, own)) or list(_homes(use, standard))
    if not homes:
        return None
    first, names = homes[0], [each.name.text for each in homes]
    others = f" (also of {', '.join(names[1:_MAX_NAMED])})" if names[1:] else ""
    mode = "protecting" if first.keyword == "fmod" else "including"
    views = f"{{{', '.join('VIEW' for _ in first.parameters)}}}" if first.parameters else ""
    what = "a sort" if use.is_sort else "an operator"
    cure = f"add `{mode} {names[0]}{views} .` to your module"
    return f"`{use.word}` is {what} of {names[0]}{others}: {cure}"


def _homes(use: Use, entries: Iterable[LibraryEntry]) -> Iterator[tree.ModuleText]:
    for entry in entries:
        try:
            text = entry.text
        except RewriteError:
            continue
        is_module = isinstance(text, tree.ModuleText) and text.keyword.endswith("mod")
        if is_module and any(_declares(each, use) for each in text.members):
            assert isinstance(text, tree.ModuleText)
            yield text


def _declares(member: object, use: Use) -> bool:
    if isinstance(member, tree.Sorts):
        return use.is_sort and any(each.text == use.word for each in member.names)
    if use.is_sort or not isinstance(member, tree.Operators):
        return False
    for parts in (parts_of(each.text) for each in member.names):
        if parts == (use.word,) and len(member.domain) == use.arguments:
            return True
        # Any word of a mixfix name counts, but for those as common as `in` and `:`.
        words = [each for each in parts if each != HOLE]
        if HOLE in parts and words[:1] == [use.word] and not re.fullmatch(r"\w|:|in", use.word):
            return True
    return False
