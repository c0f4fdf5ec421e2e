"""What a module consists of, with all that it imports.

It is one ordered set of entries that are equal whenever they say the same. So importing is a union,
and `LIST{Nat}` is the same thing by whichever way it arrives.
"""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, TypeVar

from attrs import frozen

from rewrite.core.statements import Equation, Membership, Rule, Statement
from rewrite.core.terms.declarations import Declaration
from rewrite.core.terms.signature import Signature, first_sort_name
from rewrite.core.terms.sorts import Sort, order_sorts
from rewrite.engine.module import Module
from rewrite.errors import Unsupported
from rewrite.modules.blueprints import Blueprint, Mention, Sentence, built

if TYPE_CHECKING:
    from rewrite.core.expressions import StrategyDeclaration


class SortEntry(NamedTuple):
    name: str


class SubsortEntry(NamedTuple):
    lower: str
    upper: str


class OperatorEntry(NamedTuple):
    declaration: Declaration
    identity: Blueprint | None = None


class StrategyEntry(NamedTuple):
    name: str
    domain: tuple[str, ...]
    subject: str

    @property
    def mention(self) -> Mention:
        return Mention("strat", self.name, self.domain)


Entry: TypeAlias = SortEntry | SubsortEntry | OperatorEntry | StrategyEntry | Sentence
Wanted = TypeVar("Wanted", bound=Entry)

# Each entry has an owner: one of these, or the name of the parameter whose theory asks for it.
# A view owns the strategy that it defines with `to expr`, if its target is a theory.
MODULE, THEORY, VIEW = "", " theory", " view"
Content: TypeAlias = dict[Entry, str]

_COPYABLE = [f"literal {each}" for each in ("qid", "string", "char", "float", "finite-float")]


@frozen(eq=False)
class FlatModule:
    """What a module expression stands for."""

    name: str
    content: Content
    parameters: tuple[tuple[str, "FlatModule"], ...] = ()  # those still open, each with its theory
    is_theory: bool = False


def entries(content: Content, of_class: type[Wanted]) -> list[Wanted]:
    return [entry for entry in content if type(entry) is of_class]


def owned_by(content: Content, *owners: str) -> Content:
    return {entry: owner for entry, owner in content.items() if owner in owners}


def declarations_of(content: Content) -> list[Declaration]:
    return [each.declaration for each in entries(content, OperatorEntry)]


def sort_names(content: Content) -> list[str]:
    return [each.name for each in entries(content, SortEntry)]


def sorts_of(content: Content) -> dict[str, Sort]:
    return order_sorts(sort_names(content), entries(content, SubsortEntry))


def kind_of(name: str, sorts: Mapping[str, Sort]) -> Sort | None:
    sort = sorts.get(first_sort_name(name[1:-1]) if name.startswith("[") else name)
    return sort and sort.kind


def signature_of(content: Content) -> Signature:
    operators = entries(content, OperatorEntry)
    declarations = [each.declaration for each in operators]
    _refuse_two_copies(declarations, content)
    signature = Signature(sort_names(content), entries(content, SubsortEntry), declarations)
    for declaration, identity in operators:
        if identity:
            signature.operator(*declaration[:3]).set_identity(built(identity, signature))
    return signature


def _refuse_two_copies(declarations: Iterable[Declaration], content: Content) -> None:
    """A renamed copy of identifiers, strings or floats needs a kind of its own.

    The engine knows only one copy of each other built-in type.
    """
    first: dict[str, list[Declaration]] = {}
    for each in [each for each in declarations if each.attributes.builtin]:
        builtin = each.attributes.builtin or ""
        is_truth = builtin in ("true", "false")
        if not (is_truth or builtin.startswith("literal ")):
            continue
        for other in first.setdefault(builtin, []):
            is_overloading = is_truth and other.location != each.location
            is_renamed = is_truth and other.name != each.name
            if not is_renamed and (other.range == each.range or is_overloading):
                continue
            where = " in one kind" * (builtin in _COPYABLE)
            sorts = sorts_of(content)
            if not where or kind_of(other.range, sorts) is kind_of(each.range, sorts):
                copies = " and ".join(f"{x.name} : {x.range}" for x in (other, each))
                problem = f"two copies of one built-in type{where} are not supported: {copies}"
                raise Unsupported(problem, hint="import it once, or wrap it in a constructor")
        if not (is_truth and first[builtin]):
            first[builtin].append(each)


def strategies_of(content: Content, signature: Signature) -> "list[StrategyDeclaration]":
    if not (declared := entries(content, StrategyEntry)):
        return []
    from rewrite.core.expressions import StrategyDeclaration

    return [
        StrategyDeclaration(name, tuple(map(signature.sort, domain)), signature.sort(subject))
        for name, domain, subject in declared
    ]


def module_of(
    name: str,
    content: Content,
    signature: Signature,
    ready: Mapping[Sentence, Any] | None = None,
    **options: Any,
) -> Module:
    """`ready` has the module's own statements, which are in this signature already.

    As in Maude, they are tried before the imported ones.
    """
    ready = ready or {}
    imported = [each.built(signature) for each in entries(content, Sentence) if each not in ready]
    everything = [*ready.values(), *imported]
    statements: list[Any] = [
        [each for each in everything if isinstance(each, of_class)]
        for of_class in (Equation, Membership, Rule)
    ]
    if declarations := strategies_of(content, signature):
        from rewrite.core.expressions import Strategies

        definitions = [each for each in everything if not isinstance(each, Statement)]
        options["strategies"] = Strategies(tuple(declarations), tuple(definitions))
    return Module(name, signature, *statements, **options)
