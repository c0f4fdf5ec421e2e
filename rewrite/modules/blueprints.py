"""Terms and statements that belong to no signature, so that they can be renamed and imported.

A blueprint lists the steps that build a term, arguments first, with all sorts by name. It is flat,
so no operation on it recurses.
"""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, NamedTuple, TypeAlias

from attrs import evolve, fields, has

from rewrite.core.terms.signature import Signature
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Literal, Term, Variable
from rewrite.errors import Location


class ApplyStep(NamedTuple):
    name: str
    domain: tuple[str, ...]  # some sort of each kind
    range: str
    arguments: int


class VariableStep(NamedTuple):
    name: str
    sort: str


class LiteralStep(NamedTuple):
    family: str
    value: Any
    sort: str  # some sort of its kind


class Mention(NamedTuple):
    """A name that a renaming can change."""

    of: str  # sort, label or strat; or test, the step that builds `t :: Sort`
    name: str
    domain: tuple[str, ...] = ()  # of a strategy: some sort of each argument's kind


Step: TypeAlias = ApplyStep | VariableStep | LiteralStep | Mention
Blueprint: TypeAlias = tuple[Step, ...]


def sort_name(sort: Sort) -> str:
    return f"[{sort.sorts[0].name}]" if sort.is_kind else sort.name


def blueprint_of(term: Term) -> Blueprint:
    steps: list[Step] = []
    pending = [term]
    while pending:
        top = pending.pop()
        op = top.op
        if isinstance(top, Variable):
            steps.append(VariableStep(top.name, sort_name(top.sort)))
        elif isinstance(top, Literal):
            steps.append(LiteralStep(op.name, top.value, op.range.sorts[0].name))
        elif tested := op.signature.tested_sorts.get(op):
            steps.append(Mention("test", sort_name(tested)))
        else:
            domain = tuple([kind.sorts[0].name for kind in op.domain])
            steps.append(ApplyStep(op.name, domain, op.range.sorts[0].name, len(top.args)))
        pending += top.args
    return tuple(reversed(steps))


def built(blueprint: Blueprint, signature: Signature) -> Term:
    stack: list[Term] = []
    for step in blueprint:
        if isinstance(step, ApplyStep):
            start = len(stack) - step.arguments
            op = signature.operator(*step[:3])
            while len(stack) - start > op.arity and not op.assoc:  # a view can lose `assoc`
                stack[-2:] = [op.make(stack[-2:])]
            stack[start:] = [op.make(stack[start:])]
        elif isinstance(step, VariableStep):
            stack.append(signature.variable(step.name, signature.sort(step.sort)))
        elif isinstance(step, LiteralStep):
            sort = signature.sorts_by_name.get(step.sort)
            stack.append(signature.literal(step.family, step.value, sort and sort.kind))
        else:
            stack.append(signature.sort_test(signature.sort(step.name))(stack.pop()))
    return stack[0]


class Sentence:
    """A statement or a strategy definition as it was read, with its parts after any renaming.

    Two are equal if they come from the same place and have the same parts.
    """

    __slots__ = ("_form", "_hash", "_parts", "original")

    def __init__(self, original: Any, parts: tuple[Blueprint | Mention, ...] | None = None) -> None:
        self.original, self._parts = original, parts
        self._form: object = None
        self._hash = hash(original.location or original)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Sentence):
            return False
        is_alike = self.original is other.original or self.form == other.form
        return is_alike and self.parts == other.parts

    @property
    def form(self) -> object:
        """All that the statement has besides its parts."""
        if self._form is None:
            of_class = self.original.__class__
            values = [getattr(self.original, name) for name in _field_names(of_class)]
            self._form = of_class, [x for x in values if isinstance(x, str | bool | Location)]
        return self._form

    def __reduce__(self) -> tuple[Any, ...]:
        empty = _rebuilt(self.original, lambda part: part.name if type(part) is Mention else ...)
        return Sentence, (empty, self.parts)

    @property
    def parts(self) -> tuple[Blueprint | Mention, ...]:
        """Its terms, sorts and names, without the signature. They are made on first import."""
        if self._parts is None:
            parts: list[Blueprint | Mention] = []

            def note(part: Term | Sort | Mention) -> Any:
                if isinstance(part, Term):
                    parts.append(blueprint_of(part))
                else:
                    parts.append(
                        Mention("sort", sort_name(part)) if isinstance(part, Sort) else part
                    )
                return part.name if isinstance(part, Mention) else part

            _rebuilt(self.original, note)
            self._parts = tuple(parts)
        return self._parts

    @property
    def top(self) -> str:
        """The name of the operator on top of a statement's left side. A variable has none."""
        if self._parts is None:
            lhs = self.original.lhs
            return "" if isinstance(lhs, Variable | Literal) else lhs.op.name
        step = next(each for each in self._parts if not isinstance(each, Mention))[-1]
        return step.name if type(step) is ApplyStep else ""

    def built(self, signature: Signature) -> Any:
        def values() -> Iterator[Any]:
            for part in self.parts:
                if not isinstance(part, Mention):
                    yield built(part, signature)
                else:
                    yield signature.sort(part.name) if part.of == "sort" else part.name

        remaining = values()
        return _rebuilt(self.original, lambda _: next(remaining))


def _rebuilt(part: Any, replace: Callable[[Any], Any]) -> Any:
    """A copy with each term, sort, label and name of a strategy replaced, in a fixed order.

    An ellipsis stands for a term or a sort that was taken out.
    """
    if part is ... or isinstance(part, Term | Sort):
        return replace(part)
    if type(part) is tuple:
        return tuple([_rebuilt(each, replace) for each in part])
    changes = {}
    for name in _field_names(part.__class__):
        value = getattr(part, name)
        if value and name == "label":
            changes[name] = replace(Mention("label", value))
        elif name == "name":
            domain = tuple(
                [each.op.range.sorts[0].name for each in part.arguments if each is not ...]
            )
            changes[name] = replace(Mention("strat", value, domain))
        elif value:
            changes[name] = _rebuilt(value, replace)
    return evolve(part, **changes) if changes else part


@cache
def _field_names(of_class: type) -> list[str]:
    return [each.name for each in fields(of_class)] if has(of_class) else []
