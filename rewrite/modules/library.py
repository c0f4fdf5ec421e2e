"""The modules and views of one session. Each is elaborated when it is first needed."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NoReturn, cast

from rewrite.builtins.registry import Registry, is_standard
from rewrite.cache import keep, recall
from rewrite.core.statements import Statement
from rewrite.engine.builtin import Builtin
from rewrite.engine.module import Module
from rewrite.errors import Location, RewriteError, Unsupported, left_out, suggestion
from rewrite.limits import Stopped
from rewrite.modules.content import FlatModule, module_of
from rewrite.modules.definitions import Imports, Key, LibraryEntry, Progress, Text, key_of
from rewrite.modules.elaboration import Elaborated, Elaboration, Elaborator, Faults
from rewrite.modules.excerpts import excerpt_of
from rewrite.modules.expressions import ParameterScope
from rewrite.modules.theories import (
    Theory,
    installed_theory,
    left_out_feature,
    standard_files,
    standard_version,
)
from rewrite.modules.views import View, ViewChecker
from rewrite.syntax.lexer import tokenize
from rewrite.syntax.parser import Parser
from rewrite.syntax.tree import ModuleText, Token, UnreadText, ViewText

if TYPE_CHECKING:
    from rewrite.core.expressions import Strategy
    from rewrite.syntax.undeclared import Use

_HOOK_PREFIXES = ("bubble", "unsupported")
_SMT_EXPR: Key = (False, "SMT-EXPR")


class _HookBuiltins(dict[str, Builtin]):
    """The built-ins of two kinds of hook: a bubble computes nothing, and the rest are refused."""

    def __missing__(self, name: str) -> Builtin:
        prefix, _, hook = name.partition(".")

        def refuse(*_: object) -> NoReturn:
            raise Unsupported(f"the hook {hook} is not supported")

        return Builtin(None if prefix == "bubble" else lambda *_: refuse)


class Library:
    def __init__(self) -> None:
        self.builtins = Registry(self._builtins_of_package)
        self.theories: dict[str, Theory] = {}
        self.settings: dict[str, bool] = {}  # the switches of the session, for built-ins to read
        self.reflective: set[str] = set()  # modules that may remember what others looked like
        self.current_view = "Array"  # the last one defined or shown; Maude starts with this one
        self._definitions: dict[Key, LibraryEntry] = {}
        self._automatic: list[Imports] = [(("BOOL", "including"),)] * 2  # Maude's, and with BOOL
        self._is_swapped = False
        self._for_objects: Imports = (("CONFIGURATION", "including"),)
        self._installed: set[str] = set()  # the theories that came from entry points
        self._in_progress: list[LibraryEntry] = []

    def __getstate__(self) -> dict[str, Any]:
        """Another process gets only what the user defined, and finds the rest itself."""
        known = {*self.theories, *_HOOK_PREFIXES}
        builtins = {
            name: builtin
            for name, builtin in self.builtins.items()
            if not is_standard(name) and name.partition(".")[0] not in known
        }
        return vars(self) | {
            "builtins": builtins,
            "theories": {x: y for x, y in self.theories.items() if x not in self._installed},
            "_definitions": {x: y for x, y in self._definitions.items() if not y.is_standard},
            "_in_progress": [],
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, builtins=Registry(self._builtins_of_package))
        self.builtins.update(state["builtins"])

    def theory(self, name: str) -> Theory | None:
        if name not in self.theories and (found := installed_theory(name)):
            self.theories[name] = found
            self._installed.add(name)
        return self.theories.get(name)

    def _builtins_of_package(self, name: str) -> Any:
        if name in _HOOK_PREFIXES:
            return _HookBuiltins()
        return theory.builtins() if (theory := self.theory(name)) else {}

    def parse_strategy(self, module: Module, text: str) -> "Strategy":
        from rewrite.syntax.strategies import StrategyParser

        return StrategyParser.of(module).strategy(tokenize(text))

    def import_automatically(self, name: str, is_on: bool, mode: str = "including") -> None:
        self._automatic = [_switched(each, name, is_on, mode) for each in self._automatic]

    def import_into_objects(self, name: str, is_on: bool) -> None:
        self._for_objects = _switched(self._for_objects, name, is_on)

    def prefer_boolean(self) -> None:
        """What `load smt` does to later modules."""
        self._automatic[0] = _switched(
            _switched(self._automatic[0], "BOOL", False), "BOOLEAN", True
        )

    def swap_automatic(self) -> bool:
        """Put the other automatic imports in force. False if they are the same everywhere."""
        own = [each for each in self._definitions.values() if not each.is_standard]
        if all(each.automatic[0] == each.automatic[1] for each in own):
            return False
        self._is_swapped = not self._is_swapped
        for definition in own:
            definition.automatic.reverse()
            definition.both.reverse()
        return True

    def define(self, text: Text) -> None:
        """Whatever needed an earlier definition of the name will be elaborated anew."""
        key = key_of(text)
        if text.keyword == "view":
            self.current_view = text.name.text
        if standard_files().get(key) == text.name.source.name:
            new = LibraryEntry(key)
        else:
            lists = self._automatic[1:] * 2 if isinstance(text, UnreadText) else self._automatic
            objects = self._for_objects * (text.keyword in ("omod", "oth"))
            automatic = [_switched(each, key[1], False) + objects for each in lists]
            new = LibraryEntry(key, text, automatic[::-1] if self._is_swapped else automatic)
        old = self._definitions.get(key) or LibraryEntry(key)
        if (old.fingerprint, old.automatic) == (new.fingerprint, new.automatic):
            return
        self._definitions[key] = new
        for each in self._definitions.values():
            each.both = [Progress() if key in x.needs else x for x in each.both]
        while self.reflective:
            if reflective := self._definitions.get((False, self.reflective.pop())):
                for progress in reflective.both:
                    progress.module = None

    def errors_in(self, text: ModuleText | ViewText) -> list[RewriteError]:
        result = self._elaborated(self._find(key_of(text), None))
        return list(result.errors) if isinstance(result, Faults) else []

    def elaboration(self, name: str, location: Location | None = None) -> Elaboration:
        elaboration: Elaboration = self._usable((False, name), location).progress.result
        return elaboration

    def warnings_in(self, name: str) -> list[str]:
        return list(self.elaboration(name).data.warnings)

    def own_statements(self, name: str) -> list[Statement]:
        return [each for each in self.elaboration(name).own.values() if isinstance(each, Statement)]

    def module(self, name: str, location: Location | None = None) -> Module:
        progress = self._usable((False, name), location).progress
        if progress.module is None:
            progress.module = progress.result.module(self.builtins, self)
            Parser.of(progress.module.signature).import_hint = self._import_hint
        return progress.module

    def _import_hint(self, use: "Use") -> str | None:
        from rewrite.modules.homes import import_hint

        others = (each for each in self._definitions.values() if each not in self._in_progress)
        return import_hint(use, others)

    def excerpt(self, name: str) -> Module:
        """The module, without the imported statements that cannot bear on its own left sides."""
        whole = self.elaboration(name)
        content = excerpt_of(whole, self.own_statements(name))
        return module_of(
            name, content, whole.signature, whole.own, builtins=self.builtins, context=self
        )

    def unit(self, name: Token) -> FlatModule:
        return self.elaboration(name.text, name.location).unit

    def view(self, name: Token) -> View:
        view: View = self._usable((True, name.text), name.location).progress.result
        return view

    def view_text(self, name: str) -> ViewText:
        text = self._usable((True, name), None).text
        assert isinstance(text, ViewText)
        return text

    def text(self, name: str, location: Location | None, *, of_view: bool = False) -> str:
        return self._find((of_view, name), location).text.text

    def names(self, *, of_views: bool = False) -> list[str]:
        keys = dict.fromkeys([*standard_files(), *self._definitions])
        return [name for is_view, name in keys if is_view == of_views]

    def _find(self, key: Key, location: Location | None) -> LibraryEntry:
        is_view, name = key
        if key not in self._definitions and key in standard_files():
            self._definitions[key] = LibraryEntry(key)
        if key in self._definitions:
            return self._definitions[key]
        if feature := not is_view and left_out_feature(name):
            raise left_out(name, feature, location)
        hint = suggestion(name, self.names(of_views=is_view))
        raise RewriteError(f"there is no {'view' if is_view else 'module'} {name}", location, hint)

    def _usable(self, key: Key, location: Location | None) -> LibraryEntry:
        for dependent in self._in_progress:
            dependent.progress.needs.add(key)
        definition = self._find(key, location)
        if definition in self._in_progress:
            raise RewriteError(f"{key[1]} would import itself", location)
        result = self._elaborated(definition)
        for dependent in self._in_progress:
            dependent.progress.needs |= definition.progress.needs
        if isinstance(result, Faults):
            raise _unusable(key[1], result.errors[0], location)
        return definition

    def _elaborated(self, definition: LibraryEntry) -> Any:
        progress = definition.progress
        if progress.result is None:
            self._in_progress.append(definition)
            try:
                progress.result = self._recalled(definition) or self._elaborate(definition)
            except Stopped:
                raise
            except Faults as faults:
                progress.result = Faults(faults.errors)
            except RewriteError as error:
                error.location = (
                    error.location or (definition.given or definition.text).name.location
                )
                progress.result = Faults([error])
            finally:
                self._in_progress.pop()
        return progress.result

    def _elaborate(self, definition: LibraryEntry) -> Elaboration | View:
        text = definition.text
        if text.errors:
            raise Faults(text.errors)
        scope = ParameterScope(self, text.parameters)
        if isinstance(text, ViewText):
            checker = ViewChecker(text, scope.theory(text.theory), scope.closed(text.target))
            view = checker.view(tuple(scope.parameters.items()))
            self._keep(definition, view)
            return view
        in_force, other = map(dict, definition.automatic)
        elaboration = Elaborator(text, scope, self._import_hint).run(in_force)
        if "BOOLEAN" in in_force.keys() - other and _SMT_EXPR in definition.progress.needs:
            # A fault of the module, so that the session turns to the imports with BOOL.
            raise Unsupported(f"{text.name.text} has both SMT-EXPR and the sorts of `load smt`")
        self._keep(definition, elaboration.data)
        return elaboration

    def _fingerprints(self, keys: Iterable[Key]) -> dict[Key, object]:
        found = {key: self._definitions.get(key) for key in keys}
        return {key: entry and entry.fingerprint for key, entry in found.items()}

    def _keep(self, definition: LibraryEntry, result: Elaborated | View) -> None:
        keys = {definition.key, *definition.progress.needs}
        if all(self._definitions[key].is_library for key in keys & self._definitions.keys()):
            keep(_name_in_cache(definition), (standard_version(), self._fingerprints(keys), result))

    def _recalled(self, definition: LibraryEntry) -> Elaboration | View | None:
        """The result of an earlier session, if all that it came from is still the same."""
        match recall(_name_in_cache(definition)) if definition.is_library else None:
            case (version, dict(sources), View() | Elaborated() as result):
                if version == standard_version() and sources == self._fingerprints(sources):
                    definition.progress.needs = sources.keys() - {definition.key}
                    if isinstance(result, View):
                        return result
                    return Elaboration(result, lambda: cast(ModuleText, definition.text))
        return None


def _name_in_cache(definition: LibraryEntry) -> str:
    return f"{definition.key} {definition.given and definition.given.name.source.name}"


def _unusable(name: str, first: RewriteError, location: Location | None) -> RewriteError:
    is_inherited = first.message.endswith(" has errors")
    cause = first.hint if is_inherited else f"{first.location}: {first.message}"
    if not isinstance(first, Unsupported):
        return RewriteError(f"{name} has errors", location, cause)
    error = Unsupported(f"{name} has errors", location, cause)
    error.feature = first.feature or first.message
    return error


def _switched(imports: Imports, name: str, is_on: bool, mode: str = "including") -> Imports:
    return tuple(each for each in imports if each[0] != name) + ((name, mode),) * is_on
