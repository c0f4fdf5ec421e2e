"""Views: how a module provides what a theory asks for."""

from collections.abc import Sequence
from functools import cached_property

from attrs import evolve, frozen

from rewrite.core.terms.declarations import Declaration
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Term, Variable
from rewrite.core.terms.traversal import variables
from rewrite.errors import RewriteError, SortError, suggestion
from rewrite.modules.blueprints import Mention, Sentence, blueprint_of
from rewrite.modules.content import (
    MODULE,
    THEORY,
    VIEW,
    Entry,
    FlatModule,
    StrategyEntry,
    SubsortEntry,
    declarations_of,
    entries,
    module_of,
    owned_by,
    signature_of,
    sort_names,
    strategies_of,
)
from rewrite.modules.mappings import Mappings
from rewrite.modules.morphisms import Image, Morphism, NewName, Profile, Template
from rewrite.syntax import literals, tree
from rewrite.syntax.parser import Parser
from rewrite.syntax.tree import Token


@frozen(eq=False)
class View:
    name: str
    theory: FlatModule
    target: FlatModule
    sorts: dict[str, str]  # for each of the theory's own
    operators: dict[Profile, Image]
    names: dict[Mention, str]
    parameters: tuple[tuple[str, FlatModule], ...] = ()

    def followed_by(self, morphism: Morphism) -> "View":
        """The composition with a morphism on the target, also for names that the view keeps."""
        own = owned_by(self.theory.content, THEORY)
        sort = Morphism({}, lambda name: self.sorts.get(name, name)).sort
        operators, names = dict(self.operators), dict(self.names)
        for name, domain, result in (each[:3] for each in declarations_of(own)):
            image = self.operators.get((name, domain, result), NewName(name))
            if isinstance(image, Template):
                operators[name, domain, result] = image._replace(term=morphism.term(image.term))
            elif further := morphism.image_of(image.name, list(map(sort, domain)), sort(result)):
                operators[name, domain, result] = further
        for old in (each.mention for each in entries(own, StrategyEntry)):
            new = Mention("strat", self.names.get(old, old.name), tuple(map(sort, old.domain)))
            names[old] = morphism.mention(new).name
        sorts = {old: morphism.sort(new) for old, new in self.sorts.items()}
        return evolve(self, sorts=sorts, operators=operators, names=names)


class ViewChecker:
    """From the text of a view to the view. What it does not map keeps its name in the target."""

    def __init__(self, text: tree.ViewText, theory: FlatModule, target: FlatModule) -> None:
        self._text, self._theory, self._target = text, theory, target
        self._own = owned_by(theory.content, THEORY)
        written = [each for each in text.members if isinstance(each, tree.Mapping)]
        self._places = {each.old.text: each.new.location for each in written}
        self._mappings = Mappings(theory.content, self._own, written)
        if self._mappings.idle:
            raise self._mappings.idle[0]
        self._sort = Morphism({}, self._mappings.sort).sort
        self._signature = signature_of(target.content)
        self._declared = [each for each in text.members if isinstance(each, tree.Variables)]

    def view(self, parameters: tuple[tuple[str, FlatModule], ...]) -> View:
        sorts = {name: self._checked_sort(name) for name in sort_names(self._own)}
        for lower, upper in entries(self._own, SubsortEntry):
            self._check_subsort(lower, upper)
        for mapping in self._text.members:
            if isinstance(mapping, tree.TermMapping):
                (self._add_strategy if mapping.keyword == "strat" else self._add_template)(mapping)
        for declaration in declarations_of(self._own):
            self._check_operator(declaration)
        for strategy in entries(self._own, StrategyEntry):
            self._check_strategy(strategy)
        images = sorts, self._mappings.operators, self._mappings.names
        return View(self._text.name.text, self._theory, self._target, *images, parameters)

    def _image(self, sort: str) -> Sort:
        return self._signature.sort(self._sort(sort))

    def _checked_sort(self, old: str) -> str:
        new, known = self._sort(old), self._signature.sorts_by_name
        if new not in known:
            hint = suggestion(new, known) if old in self._places else None
            location = self._places.get(old, self._text.name.location)
            problem = f"{self._target.name} has no sort {new} for the {old} of {self._theory.name}"
            raise SortError(problem, location, hint or f"add `sort {old} to ... .`")
        return new

    def _check_subsort(self, lower: str, upper: str) -> None:
        low, high = self._image(lower), self._image(upper)
        if not low <= high:
            needed = f"{self._theory.name} has {lower} < {upper}"
            problem = f"{needed}, but {low} is no subsort of {high} in {self._target.name}"
            raise SortError(problem, self._places.get(lower, self._text.name.location))

    def _check_operator(self, declaration: Declaration) -> None:
        name, domain, result = profile = declaration[:3]
        operators, signature = self._mappings.operators, self._signature
        image = operators.get(profile, NewName(name))
        if isinstance(image, Template) or declaration.attributes.poly:
            return
        try:
            signature.operator(image.name, list(map(self._sort, domain)), self._sort(result))
        except SortError as error:
            kind = self._image(result).kind
            constants = () if domain else literals.of_signature(image.name, signature)
            if literal := next((each for each in constants if each.sort.kind is kind), None):
                operators[profile] = Template((), blueprint_of(literal))  # as in `op z to 0`
                return
            problem = f"{error.message} in {self._target.name}, but {self._theory.name} needs it"
            location = self._places.get(name, self._text.name.location)
            raise SortError(problem, location, error.hint) from None

    def _check_strategy(self, strategy: StrategyEntry) -> None:
        name = self._mappings.names.get(strategy.mention, strategy.name)
        domain, sort = list(map(self._sort, strategy.domain)), self._signature.sort
        offered = (x.domain for x in entries(self._target.content, StrategyEntry) if x.name == name)
        if [sort(x).kind for x in domain] not in ([sort(x).kind for x in each] for each in offered):
            wanted = " ".join([name, ":", *domain, "@", self._sort(strategy.subject)])
            problem = (
                f"{self._target.name} has no strategy {wanted}, but {self._theory.name} needs it"
            )
            raise SortError(problem, self._places.get(strategy.name, self._text.name.location))

    @cached_property
    def _in_theory(self) -> Parser:
        source = signature_of(self._theory.content)
        declared = {
            name.text: source.variable(name.text, source.sort(each.sort.text, each.sort.location))
            for each in self._declared
            for name in each.names
        }
        return Parser(source, declared)

    def _in_target(self, args: Sequence[Term], at: Token) -> tuple[list[Variable], Parser]:
        """The images of the variables on the left of `to`, and a parser for the right."""
        arguments = [each for each in args if isinstance(each, Variable)]
        if len(set(arguments)) != len(args):
            raise RewriteError(
                f"the arguments of {at.text} must be distinct variables", at.location
            )
        signature, declared = self._signature, self._in_theory.variables
        words = {x: signature.variable(x, self._image(y.sort.name)) for x, y in declared.items()}
        images = [signature.variable(each.name, self._image(each.sort.name)) for each in arguments]
        for old, image in zip(arguments, images, strict=True):
            if old.sort.name not in signature.sorts_by_name:  # it may keep the theory's sort name
                words[f"{old.name}:{old.sort}"] = image
        return images, Parser(signature, words)

    def _add_template(self, mapping: tree.TermMapping) -> None:
        call, location = self._in_theory.parse(mapping.old, "term"), mapping.old[0].location
        if isinstance(call, Variable) or len(call.args) != call.op.arity:
            raise RewriteError("`to term` needs an operator on distinct variables", location)
        arguments, parser = self._in_target(call.args, mapping.old[0]._replace(text=call.op.name))
        term = parser.parse(mapping.new, self._image(call.sort.name).kind)
        names = tuple(each.name for each in arguments)
        for stray in variables(term):
            if stray.name not in names:
                raise RewriteError(f"the variable {stray.name} is not an argument", location)
        template = Template(names, blueprint_of(term))
        self._mappings.operators |= {each[:3]: template for each in call.op.declarations}

    def _add_strategy(self, mapping: tree.TermMapping) -> None:
        """`strat s(X) to expr e` gives the target the definition `sd View$s(X) := e`."""
        from rewrite.modules.abbreviations import Abbreviation
        from rewrite.syntax.strategies import StrategyParser

        source, first = self._in_theory.signature, mapping.old[0]
        declared = strategies_of(self._own, source)
        call = StrategyParser(self._in_theory, (), declared).call(mapping.old)
        arguments, terms = self._in_target(call.arguments, first)
        rules = module_of(self._target.name, self._target.content, self._signature).rules
        parser = StrategyParser(terms, rules, strategies_of(self._target.content, self._signature))
        body = parser.strategy(mapping.new, arguments)
        formals = ",".join(each.name.text for each in self._text.parameters)
        name = f"{self._text.name.text}{f'{{{formals}}}' if formals else ''}${call.name}"
        added: list[Entry] = [
            Sentence(Abbreviation(name, tuple(arguments), body, (), first.location))
        ]
        kinds = [each.sort.kind for each in call.arguments]
        for old in entries(self._own, StrategyEntry):
            if old.name == call.name and [source.sort(each).kind for each in old.domain] == kinds:
                domain = tuple(map(self._sort, old.domain))
                added.append(StrategyEntry(name, domain, self._sort(old.subject)))
                self._mappings.names[old.mention] = name
        owned = dict.fromkeys(added, VIEW if self._target.is_theory else MODULE)
        self._target = evolve(self._target, content=self._target.content | owned)
