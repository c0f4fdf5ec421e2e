"""The `... to ...` of a renaming or a view, as they apply to some of a module's entries."""

from collections.abc import Iterable

from rewrite.core.terms.declarations import Attributes
from rewrite.errors import RewriteError, SortError, suggestion
from rewrite.modules.blueprints import Mention
from rewrite.modules.content import (
    Content,
    StrategyEntry,
    declarations_of,
    entries,
    kind_of,
    sort_names,
    sorts_of,
)
from rewrite.modules.morphisms import Image, NewName, Profile
from rewrite.syntax import tree
from rewrite.syntax.names import HOLE, operator_name, parts_of


class Mappings:
    """Only the `candidates` among the entries of `content` can be mapped."""

    def __init__(
        self, content: Content, candidates: Content, written: Iterable[tree.Mapping]
    ) -> None:
        self.sorts: dict[str, str] = {}
        self.operators: dict[Profile, Image] = {}
        self.names: dict[Mention, str] = {}
        self.idle: list[SortError] = []  # one for each mapping that applies to nothing
        self._content = content
        self._all_sorts, self._candidates = sorts_of(content), candidates
        # One that names the sorts of its operator wins over one that does not.
        for mapping in sorted(written, key=lambda each: each.domain is not None):
            self._add(mapping)

    def sort(self, name: str) -> str:
        return self.sorts.get(name, name)

    def _add(self, mapping: tree.Mapping) -> None:
        keyword, old, new = mapping.keyword, mapping.old.text, mapping.new.text
        if keyword == "label":
            self.names[Mention(keyword, old)] = new
        elif keyword == "strat":
            self._add_strategy(mapping, old, new)
        if keyword in ("sort", "class"):
            if old in (known := sort_names(self._candidates)):
                self.sorts[old] = new
            else:
                self._note_idle(mapping, f"no sort {old}", suggestion(old, known))
        if keyword in ("op", "msg", "class"):
            self._add_operator(mapping, old, new)
        elif keyword == "attr":
            self._add_operator(mapping, operator_name([old, ":_"]), operator_name([new, ":_"]))

    def _note_idle(self, mapping: tree.Mapping, lack: str, hint: str | None) -> None:
        if mapping.old.text == mapping.new.text and self._is_declared(mapping.old.text):
            return  # a view may say that what its theory imports stays as it is
        self.idle.append(SortError(f"there is {lack} to map", mapping.old.location, hint))

    def _is_declared(self, name: str) -> bool:
        operators = (each.name for each in declarations_of(self._content))
        return name in self._all_sorts or name in operators

    def _add_strategy(self, mapping: tree.Mapping, old: str, new: str) -> None:
        declared = entries(self._candidates, StrategyEntry)
        found = [x for x in declared if x.name == old and self._fits(mapping, x.domain, x.subject)]
        if not found:
            hint = suggestion(old, {each.name for each in declared})
            self._note_idle(mapping, f"no such strategy {old}", hint)
        self.names |= {each.mention: new for each in found}

    def _add_operator(self, mapping: tree.Mapping, old: str, new: str) -> None:
        declared = declarations_of(self._candidates)
        found = [each for each in declared if each.name == old and self._fits(mapping, *each[1:3])]
        if not found:
            hint = suggestion(old, {each.name for each in declared})
            self._note_idle(mapping, f"no such operator {old}", hint)
            return
        holes, arity = parts_of(new).count(HOLE), len(found[0].domain)
        if not (fitting := [each for each in found if holes in (0, len(each.domain))]):
            problem = f"{new} has {holes} underscores, but {old} has {arity} arguments"
            raise RewriteError(problem, mapping.new.location)
        default = Attributes(gather=("&",) if mapping.keyword == "attr" else None)
        syntax = mapping.attributes or default
        if syntax.gather and len(syntax.gather) != len(fitting[0].domain):
            raise RewriteError("gather takes one letter for each argument", mapping.new.location)
        self.operators |= {each[:3]: NewName(new, syntax) for each in fitting}

    def _fits(self, mapping: tree.Mapping, domain: tuple[str, ...], result: str) -> bool:
        if mapping.domain is None or mapping.range is None:
            return True
        written = [each.text for each in (*mapping.domain, mapping.range)]
        return self._kinds(written) == self._kinds([*domain, result])

    def _kinds(self, sorts: list[str]) -> list[object]:
        return [kind_of(each, self._all_sorts) for each in sorts]
