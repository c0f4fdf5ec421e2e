"""Where the statements of a module came from, which shows in their data.

Maude's data keep the nesting of terms as written, and the order in which variables were met.
"""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property

from attrs import astuple, has

from rewrite.core.closure import closure
from rewrite.core.statements import Statement
from rewrite.core.terms.term import Literal, Term, Variable
from rewrite.core.terms.traversal import subterms
from rewrite.errors import Location, SortError
from rewrite.modules.library import Library
from rewrite.reflection.readings import written_readings
from rewrite.reflection.terms import Representation, split_typed
from rewrite.syntax import tree

# Maude has met these names in its prelude, in this order, before it reads any file.
_KNOWN_NAMES = "E A B C I J N M K Z Q R X Y L S P D V U H T O F G"


class Sources:
    """`given` has the data of those that came down. The others are parsed again."""

    def __init__(
        self,
        inner: Representation,
        library: Library,
        imports: Iterable[tree.ModuleExpression],
        given: Mapping[Statement, Term],
    ) -> None:
        self._inner, self._library, self._imports, self._given = inner, library, imports, given

    def place(self, variable: Variable) -> tuple[int, int]:
        """Maude orders variables by when their sort was first used, and then their name."""
        sorts, names = self._first_uses
        return (
            sorts.setdefault(variable.sort.name, len(sorts)),
            names.setdefault(variable.name, len(names)),
        )

    @cached_property
    def _first_uses(self) -> tuple[dict[str, int], dict[str, int]]:
        data = (each for meta in self._given.values() for each in subterms(meta))
        words = [each.value for each in data if isinstance(each, Literal) and each.op.name == "qid"]
        names = _KNOWN_NAMES.split()
        for text, declared in self._texts.values():
            names += declared
            words += [
                f"{x.text}:{declared[x.text].sort}" if x.text in declared else x.text
                for x in text.body
            ]
        typed = [(name, sort) for name, mark, sort in map(split_typed, words) if mark == ":"]
        sorts = [sort.replace("`", "") for _, sort in typed]
        names += [name for name, _ in typed]
        return _numbered(sorts), _numbered(names)

    def terms(self, statement: Statement) -> Iterator[Term]:
        if meta := self._given.get(statement):
            return map(self._inner.down_written, self._terms_in_data(meta))
        if not statement.location or statement.location not in self._texts:
            return iter(())
        text, declared = self._texts[statement.location]
        words, signature = [each.text for each in text.body], self._inner.signature
        try:
            own = {
                x: signature.variable(x, signature.sort(y.sort.name)) for x, y in declared.items()
            }
        except SortError:  # it was renamed
            return iter(())
        return _terms_in(tuple(written_readings(signature, own, words, [text.keyword])[0]))

    def _terms_in_data(self, meta: Term) -> Iterator[Term]:
        if self._inner.notation.mark(meta) == "application":
            yield meta
        else:
            yield from (term for arg in meta.args for term in self._terms_in_data(arg))

    @cached_property
    def _texts(self) -> dict[Location, tuple[tree.StatementText, Mapping[str, Variable]]]:
        reached = closure(self._imports, self._imported_by)
        names = dict.fromkeys(each.name.text for each in reached if isinstance(each, tree.Named))
        return {
            member.location: (member, elaboration.variables)
            for elaboration in map(self._library.elaboration, names)
            for member in elaboration.text.members
            if isinstance(member, tree.StatementText)
        }

    def _imported_by(self, expression: tree.ModuleExpression) -> Iterable[tree.ModuleExpression]:
        if isinstance(expression, tree.Named):
            members = self._library.elaboration(expression.name.text).text.members
            return [each.module for each in members if isinstance(each, tree.Import)]
        return expression.modules if isinstance(expression, tree.Sum) else [expression.module]


def _numbered(words: Iterable[str]) -> dict[str, int]:
    return {word: number for number, word in enumerate(dict.fromkeys(words))}


def _terms_in(value: object) -> Iterator[Term]:
    if isinstance(value, Term):
        yield value
    elif isinstance(value, tuple):
        yield from (term for each in value for term in _terms_in(each))
    elif has(type(value)):
        yield from _terms_in(astuple(value, recurse=False))  # type: ignore[arg-type]
