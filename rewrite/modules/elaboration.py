"""From the text of a module to its content and signature, with every error that it has."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple

from rewrite.core.statements import Statement
from rewrite.core.terms.signature import Signature
from rewrite.core.terms.term import Variable
from rewrite.engine.builtin import Builtin
from rewrite.engine.module import Module
from rewrite.errors import RewriteError, Unsupported
from rewrite.limits import Stopped
from rewrite.modules.advice import advice_on
from rewrite.modules.blueprints import Sentence, sort_name
from rewrite.modules.content import (
    MODULE,
    THEORY,
    Content,
    FlatModule,
    SortEntry,
    module_of,
    signature_of,
)
from rewrite.modules.declaring import Declarations, declared_sort
from rewrite.modules.expressions import ParameterScope, parameter_copy
from rewrite.modules.statements import parse_statement, refuse_unbound
from rewrite.syntax import tree
from rewrite.syntax.parser import Parser, give_syntax

if TYPE_CHECKING:
    from rewrite.syntax.undeclared import ImportHint


class Faults(Exception):
    """All the errors of one module or view."""

    def __init__(self, errors: Sequence[RewriteError]) -> None:
        self.errors = errors


class Elaborated(NamedTuple):
    """What a module comes to, as plain data."""

    unit: FlatModule
    automatic: Mapping[str, str]  # the mode of each automatic import
    inherited: Content
    own: tuple[Sentence, ...]
    variables: dict[str, str]  # the sort of each
    warnings: tuple[str, ...]


class Elaboration:
    """That data with a signature, made on demand: a module that is only imported needs none."""

    def __init__(self, data: Elaborated, text: Callable[[], tree.ModuleText]) -> None:
        self.data, self._text = data, text
        self.unit, self.automatic, self.inherited = data[:3]

    @property
    def text(self) -> tree.ModuleText:
        return self._text()

    @cached_property
    def signature(self) -> Signature:
        signature = signature_of(self.unit.content)
        sorts = self.data.variables.items()
        give_syntax(signature, {x: signature.variable(x, signature.sort(y)) for x, y in sorts})
        return signature

    @property
    def variables(self) -> Mapping[str, Variable]:
        return Parser.of(self.signature).variables

    @cached_property
    def own(self) -> dict[Sentence, Any]:
        return {each: each.built(self.signature) for each in self.data.own}

    def module(self, builtins: Mapping[str, Builtin], context: object) -> Module:
        options = {"variables": self.variables, "builtins": builtins, "context": context}
        return module_of(self.unit.name, self.unit.content, self.signature, self.own, **options)


class Elaborator:
    """It works in stages. An error ends the work after its stage, since it would cause more."""

    def __init__(
        self, text: tree.ModuleText, scope: ParameterScope, import_hint: "ImportHint"
    ) -> None:
        self._import_hint = import_hint
        self.text, self._scope, self._errors = text, scope, list[RewriteError]()
        self._is_theory = text.keyword.endswith("th")
        self._owner = THEORY if self._is_theory else MODULE
        self._members: Sequence[tree.Member] = text.members
        self._content: Content = {}
        self.variables: dict[str, Variable] = {}
        self.own: dict[Sentence, Any] = {}  # its own statements, which need no translation
        self.warnings = scope.warnings

    def run(self, automatic: Mapping[str, str]) -> Elaboration:
        text, scope = self.text, self._scope
        self._import(scope, automatic)
        inherited = dict(self._content)
        self._declare()
        give_syntax(self.signature, self.variables).import_hint = self._import_hint
        self._read_statements()
        parameters = tuple(scope.parameters.items())
        unit = FlatModule(text.name.text, self._content, parameters, self._is_theory)
        sorts = {name: sort_name(each.sort) for name, each in self.variables.items()}
        warnings = (*advice_on(text), *self.warnings)
        data = Elaborated(unit, automatic, inherited, tuple(self.own), sorts, warnings)
        elaboration = Elaboration(data, lambda: text)
        elaboration.signature, elaboration.own = self.signature, self.own
        return elaboration

    @contextmanager
    def _attempt(self) -> Iterator[None]:
        try:
            yield
        except Stopped:
            raise
        except RewriteError as error:
            from rewrite.syntax.repairs import UndeclaredSort

            if isinstance(error, UndeclaredSort):
                error.look_elsewhere(self._import_hint)
            error.location = error.location or self.text.name.location
            self._errors.append(error)

    def _end_stage(self) -> None:
        if self._errors:
            raise Faults(self._errors)

    def _import(self, scope: ParameterScope, automatic: Mapping[str, str]) -> None:
        if self._is_theory and scope.parameters:
            raise Unsupported("theories with parameters are not supported", self.text.name.location)
        for name in automatic:
            self._content |= scope.closed(tree.Named(self.text.name._replace(text=name))).content
        for name, theory in scope.parameters.items():
            self._content |= parameter_copy(name, theory)[0]
        for member in (each for each in self._members if isinstance(each, tree.Import)):
            with self._attempt():
                unit = scope.closed(member.module)
                if unit.is_theory and not self._is_theory:
                    hint = f"make it a parameter, as in {self.text.name.text}{{X :: {unit.name}}}"
                    raise RewriteError("a module cannot import a theory", member.location, hint)
                self._content |= unit.content
        self._end_stage()

    def _declare(self) -> None:
        if classes := [each for each in self._members if isinstance(each, tree.Class)]:
            if SortEntry("Cid") not in self._content:
                hint = "start the module with `omod`"
                raise RewriteError(
                    "only an object module has classes", classes[0].name.location, hint
                )
            from rewrite.modules.objects import with_classes_declared

            self._members = list(with_classes_declared(self._members))
        declarations = Declarations(self._content, self._owner, self._members, self._attempt)
        with self._attempt():
            declarations.add_sorts()
        self._end_stage()
        declarations.add_operators()
        self._end_stage()
        with self._attempt():
            self.signature = declarations.signature()
        self._end_stage()
        for member in (each for each in self._members if isinstance(each, tree.Variables)):
            with self._attempt():
                self._declare_variables(member)
        self._end_stage()

    def _declare_variables(self, member: tree.Variables) -> None:
        sort = self.signature.sort(declared_sort(member.sort, self._content))
        for name in member.names:
            variable = self.variables.setdefault(
                name.text, self.signature.variable(name.text, sort)
            )
            if variable.sort is not sort:
                problem = f"the variable {name.text} already has the sort {variable.sort}"
                raise RewriteError(problem, name.location)

    def _read_statements(self) -> None:
        texts = [each for each in self._members if isinstance(each, tree.StatementText)]
        runs = [(*each.label_tokens, *each.body, *(each.prints or ())) for each in texts]
        parser = Parser(self.signature, self.variables, text=chain.from_iterable(runs))
        parser.warn = self.warnings.append
        for text in (each for each in texts if not each.keyword.endswith("sd")):
            with self._attempt():
                self._add(self._statement(text, parser))
        self._end_stage()
        if definitions := [each for each in texts if each.keyword.endswith("sd")]:
            from rewrite.syntax.strategies import StrategyParser

            strategies = StrategyParser.of(module_of("", self._content, self.signature, self.own))
            for text in definitions:
                with self._attempt():
                    definition = strategies.definition(text)
                    if not text.nonexec:
                        self._add(definition)
        self._end_stage()

    def _statement(self, text: tree.StatementText, parser: Parser) -> Statement:
        keyword = self.text.keyword
        if text.keyword.endswith("rl") and keyword in ("fmod", "fth"):
            hint = f"start the module with `{keyword[1:]}`"
            raise RewriteError(f"an {keyword} cannot have rules", text.location, hint)
        statement = parse_statement(text, parser)
        if keyword in ("omod", "oth") and not text.dnt:
            from rewrite.modules.objects import LeftAsWritten, completed

            try:
                statement = completed(statement)
            except LeftAsWritten as reason:
                effect = "applies only to objects with exactly the class and attributes written"
                self.warnings.append(f"{text.location}: this statement {effect}: {reason}")
        refuse_unbound(statement, text.body)
        return statement

    def _add(self, statement: Any) -> None:
        sentence = Sentence(statement)
        self._content[sentence], self.own[sentence] = self._owner, statement
