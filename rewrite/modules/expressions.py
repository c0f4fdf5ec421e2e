"""Module expressions: sums, renamings and instances."""

from collections.abc import Sequence
from typing import Protocol

from attrs import evolve

from rewrite.errors import RewriteError
from rewrite.modules.blueprints import Mention, Sentence
from rewrite.modules.content import (
    MODULE,
    THEORY,
    VIEW,
    Content,
    FlatModule,
    StrategyEntry,
    declarations_of,
    entries,
    owned_by,
    sort_names,
)
from rewrite.modules.mappings import Mappings
from rewrite.modules.morphisms import Image, Morphism, NewName, Profile, with_arguments
from rewrite.modules.views import View
from rewrite.syntax import tree
from rewrite.syntax.tree import Token


class Definitions(Protocol):
    def unit(self, name: Token) -> FlatModule: ...

    def view(self, name: Token) -> View: ...


def parameter_copy(name: str, theory: FlatModule) -> tuple[Content, Morphism]:
    """The theory as the parameter X has it: Elt becomes X$Elt, and so do classes and labels."""
    own = owned_by(theory.content, THEORY)
    sorts = {each: f"{name}${each}" for each in sort_names(own)}
    constants = {each: NewName(f"{name}${each[0]}") for each in _parameter_constants(own)}
    names = {each: f"{name}${each.name}" for each in _labels(own)}
    for entry in entries(theory.content, StrategyEntry):
        if theory.content[entry] == VIEW:  # each instance needs its own
            names[entry.mention] = entry.name.replace("$", f"{{{name}}}$", 1)
    prefixing = Morphism(theory.content, lambda sort: sorts.get(sort, sort), constants, names)
    owners = {THEORY: name, VIEW: MODULE}
    content = {
        prefixing.entry(entry) if owner in owners else entry: owners.get(owner, owner)
        for entry, owner in theory.content.items()
    }
    return content, prefixing


def _labels(content: Content) -> list[Mention]:
    parts = (part for each in entries(content, Sentence) for part in each.parts)
    return [part for part in parts if isinstance(part, Mention) and part.of == "label"]


def _structured_constants(content: Content) -> list[Profile]:
    """The constants that are named like the sort `List{X}`. They are instantiated as it is."""
    constants = (each[:3] for each in declarations_of(content) if not each.domain)
    return [each for each in constants if each[0].endswith("}") and each[0][0] != "{"]


def _parameter_constants(content: Content) -> list[Profile]:
    return [each[:3] for each in declarations_of(content) if "pconst" in each.attributes.roles]


def _requirements(theory: FlatModule) -> set[object]:
    """The sorts, operators and strategies that a theory asks for."""
    own = owned_by(theory.content, THEORY)
    return {*sort_names(own), *[x[:3] for x in declarations_of(own)], *entries(own, StrategyEntry)}


class ParameterScope:
    """Evaluates expressions inside a module or a view that has these parameters."""

    def __init__(self, definitions: Definitions, parameters: Sequence[tree.Parameter] = ()) -> None:
        self._definitions = definitions
        self.parameters: dict[str, FlatModule] = {}
        self.warnings: list[str] = []
        for parameter in parameters:
            name = parameter.name
            if name.text in self.parameters:
                raise RewriteError(f"there are two parameters {name.text}", name.location)
            self.parameters[name.text] = self.theory(parameter.theory)

    def theory(self, expression: tree.ModuleExpression) -> FlatModule:
        unit = self.closed(expression)
        if not unit.is_theory:
            raise RewriteError(f"{unit.name} is no theory", _first(expression).location)
        return unit

    def closed(self, expression: tree.ModuleExpression) -> FlatModule:
        unit = self._unit(expression)
        if unit.parameters:
            hint = f"give a view for each, as in {unit.name}{{Nat}}"
            raise RewriteError(f"{unit.name} has parameters", _first(expression).location, hint)
        return unit

    def _unit(self, expression: tree.ModuleExpression) -> FlatModule:
        if isinstance(expression, tree.Sum):
            units = [self.closed(each) for each in expression.modules]
            content = {entry: owner for unit in units for entry, owner in unit.content.items()}
            name = " + ".join(unit.name for unit in units)
            return FlatModule(name, content, (), any(unit.is_theory for unit in units))
        if isinstance(expression, tree.Renaming):
            unit = self._unit(expression.module)
            own = owned_by(unit.content, MODULE, THEORY)
            mappings = Mappings(unit.content, own, expression.mappings)
            # These are no errors, since Maude's library has helper operators that ours lacks.
            for each in mappings.idle:
                hint = f"; {each.hint}" if each.hint else ""
                self.warnings.append(f"{each.location}: {each.message}{hint}")
            morphism = Morphism(unit.content, mappings.sort, mappings.operators, mappings.names)
            return evolve(unit, content=morphism.content(unit.content))
        if isinstance(expression, tree.Named):
            unit = self._definitions.unit(expression.name)
        else:
            unit = self._unit(expression.module)
        if not expression.arguments:
            return unit
        return _Instance(self, unit, expression.arguments, _first(expression)).unit()

    def argument(self, written: tree.Argument) -> View:
        """One of the parameters counts as a view of that name, from its theory to itself."""
        name = _first(written)
        if name.text in self.parameters and not written.arguments:
            theory = self.parameters[name.text]
            sorts = {each: each for each in sort_names(theory.content)}
            return View(name.text, theory, theory, sorts, {}, {})
        view = self._view(written)
        if view.parameters:
            hint = f"give a view for each, as in {view.name}{{Nat}}"
            raise RewriteError(f"the view {view.name} has parameters", name.location, hint)
        return view

    def _view(self, written: tree.ModuleExpression) -> View:
        """An argument that is a view to a theory leaves its parameter open for a further step."""
        assert isinstance(written, tree.Named | tree.Instantiation)
        if isinstance(written, tree.Named):
            view = self._definitions.view(written.name)
        else:
            view = self._view(written.module)
        if not written.arguments:
            return view
        generic = evolve(view.target, name=view.name, parameters=view.parameters)
        instance = _Instance(self, generic, written.arguments, _first(written))
        unit, view = instance.unit(), view.followed_by(instance.morphism())
        target = evolve(unit, parameters=())
        return evolve(view, name=unit.name, target=target, parameters=unit.parameters)


class _Instance:
    """Each parameter's entries give way to those of its argument, and all others are mapped."""

    def __init__(
        self,
        scope: ParameterScope,
        generic: FlatModule,
        written: Sequence[tree.Argument],
        at: Token,
    ) -> None:
        if len(written) != len(generic.parameters):
            counts = f"{len(generic.parameters)} parameters, but is given {len(written)}"
            raise RewriteError(f"{generic.name} has {counts}", at.location)
        self._generic, self._warnings = generic, scope.warnings
        self._required: Content = {}  # by the parameters' theories
        self._provided: Content = {}
        self._left_open: list[tuple[str, FlatModule]] = []
        self._arguments: dict[str, tuple[str, str]] = {}
        self._sorts: dict[str, str] = {}
        self._operators: dict[Profile, Image] = {}
        self._names: dict[Mention, str] = {}
        for (formal, theory), each in zip(generic.parameters, written, strict=True):
            view = scope.argument(each)
            if view.theory.name != theory.name:
                problem = f"{generic.name} needs a view from {theory.name}, not {view.theory.name}"
                raise RewriteError(problem, _first(each).location)
            if _requirements(view.theory) != _requirements(theory):  # a renaming keeps the name
                problem = f"{generic.name} and {view.name} rename {theory.name} differently"
                hint = "give both the same theory, with the same renaming or with none"
                raise RewriteError(problem, _first(each).location, hint)
            self._bind(formal, theory, view, is_parameter=view.name in scope.parameters)

    def _bind(self, formal: str, theory: FlatModule, view: View, *, is_parameter: bool) -> None:
        """The view maps the theory's own names, and both of its ends have them with a prefix."""
        required, old = parameter_copy(formal, theory)
        provided, new = parameter_copy(view.name if is_parameter else formal, view.target)
        self._required |= required
        self._provided |= provided
        if is_left_open := view.target.is_theory and not is_parameter:
            self._left_open.append((formal, view.target))
        self._arguments[formal] = view.name, formal if is_left_open else ""
        view = view.followed_by(new)
        self._sorts |= {old.sort(each): image for each, image in view.sorts.items()}
        images = {x: NewName(x[0]) for x in _parameter_constants(theory.content)} | view.operators
        self._operators |= {old.profile(each): image for each, image in images.items()}
        for each, name in view.names.items():
            self._names[each._replace(domain=tuple(map(old.sort, each.domain)))] = name
        for label, prefixed in (each for each in old.names.items() if each[0].of == "label"):
            image = view.names.get(label, label.name)
            self._names[Mention("label", prefixed)] = new.names.get(Mention("label", image), image)

    def morphism(self) -> Morphism:
        def sort(name: str) -> str:
            return self._sorts.get(name) or with_arguments(name, self._arguments)

        content = self._generic.content
        fixed = _structured_constants(self._required)
        constants = {
            x: NewName(sort(x[0])) for x in _structured_constants(content) if x not in fixed
        }
        strategies = (x for x in entries(content, StrategyEntry) if "}$" in x.name)  # of `to expr`
        names = {each.mention: sort(each.name) for each in strategies}
        return Morphism(content, sort, constants | self._operators, names | self._names)

    def unit(self) -> FlatModule:
        generic = self._generic
        kept = {x: owner for x, owner in generic.content.items() if owner not in self._arguments}
        name = f"{generic.name}{{{','.join(name for name, _ in self._arguments.values())}}}"
        mapped = self.morphism().content(kept)
        if any(entries(self._provided, StrategyEntry)):
            from rewrite.modules.abbreviations import with_left_sides_expanded

            mapped = with_left_sides_expanded(mapped, self._provided, self._warnings)
        content = self._provided | mapped | self._provided
        return FlatModule(name, content, tuple(self._left_open), generic.is_theory)


def _first(expression: tree.ModuleExpression) -> Token:
    while not isinstance(expression, tree.Named):
        expression = (
            expression.modules[0] if isinstance(expression, tree.Sum) else expression.module
        )
    return expression.name
