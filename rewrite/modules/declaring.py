"""The declarations of a module: checking them, and adding them to what it imports."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from fractions import Fraction
from functools import cache, partial
from itertools import pairwise, product
from operator import attrgetter
from typing import TYPE_CHECKING, Any

from rewrite.builtins.registry import is_standard
from rewrite.cache import STANDARD
from rewrite.core.terms.declarations import ANY_KIND, Declaration
from rewrite.core.terms.leaves import NumberConstructor
from rewrite.core.terms.signature import Signature, first_sort_name
from rewrite.errors import RewriteError, SortError, Unsupported
from rewrite.modules.blueprints import blueprint_of
from rewrite.modules.content import (
    Content,
    Entry,
    OperatorEntry,
    SortEntry,
    StrategyEntry,
    SubsortEntry,
    declarations_of,
    kind_of,
    signature_of,
    sort_names,
    sorts_of,
)
from rewrite.syntax import tree
from rewrite.syntax.names import HOLE, parts_of
from rewrite.syntax.parser import Parser
from rewrite.syntax.tree import Token, Tokens

if TYPE_CHECKING:
    from rewrite.modules.hooks import Hooks

_AXIOMS = ("assoc", "comm", "idem", "left_identity", "right_identity")
_axioms_of = attrgetter(*_AXIOMS)


def declared_sort(token: Token, content: Content) -> str:
    name = first_sort_name(token.text[1:-1]) if token.text.startswith("[") else token.text
    if SortEntry(name) not in content:
        from rewrite.syntax.repairs import undeclared_sort

        raise undeclared_sort(name, sort_names(content), token)
    return token.text


class Declarations:
    """It adds a module's declarations to `content`. `attempt` records an error and goes on."""

    def __init__(
        self,
        content: Content,
        owner: str,
        members: Sequence[tree.Member],
        attempt: Callable[[], AbstractContextManager[None]],
    ) -> None:
        self._content, self._owner, self._members, self._attempt = content, owner, members, attempt
        self._identities: list[tuple[Declaration, Tokens]] = []
        self._families: dict[object, Declaration] = {}
        self._hooks: Hooks | None = None

    def _each(self, of_class: type) -> Iterator[Any]:
        return (member for member in self._members if isinstance(member, of_class))

    def add_sorts(self) -> None:
        for name in (name for member in self._each(tree.Sorts) for name in member.names):
            self._content.setdefault(SortEntry(name.text), self._owner)
        for member in self._each(tree.Subsorts):
            with self._attempt():
                for lower, upper in pairwise(member.levels):
                    for pair in product(map(self._sort, lower), map(self._sort, upper)):
                        self._content.setdefault(SubsortEntry(*pair), self._owner)
        try:
            self._sorts = sorts_of(self._content)
        except SortError as error:
            names = (
                x for each in self._each(tree.Subsorts) for level in each.levels for x in level
            )
            culprits = [x.location for x in names if error.message.endswith(f" {x.text}")]
            error.location = culprits[-1] if culprits else None
            raise
        self._kind = cache(partial(kind_of, sorts=self._sorts))

    def _sort(self, token: Token) -> str:
        return declared_sort(token, self._content)

    def add_operators(self) -> None:
        if any(member.hooks for member in self._each(tree.Operators)):
            from rewrite.modules.hooks import Hooks

            self._hooks = Hooks(self._content, self._owner, self._sorts)
        imported = declarations_of(self._content)
        # Only declarations with axioms can disagree, and only the module's own look for others.
        names = {each.name for each in imported if any(_axioms_of(each.attributes))}
        names.update(name.text for member in self._each(tree.Operators) for name in member.names)
        for declaration in imported:
            if declaration.name in names:
                with self._attempt():
                    self._in_family(declaration)
        for member in self._each(tree.Operators):
            with self._attempt():
                for name in member.names:
                    self._add_operator(name, member)
        if self._hooks:
            with self._attempt():
                self._hooks.complete()
        for member in self._each(tree.StrategyDeclarations):
            with self._attempt():
                profile = tuple(map(self._sort, member.domain)), self._sort(member.subject)
                self._content |= {
                    StrategyEntry(x.text, *profile): self._owner for x in member.names
                }

    def _add_operator(self, name: Token, member: tree.Operators) -> None:
        poly, builtin = member.attributes.poly, member.attributes.builtin
        if builtin and is_standard(builtin) and not name.source.name.startswith(STANDARD):
            problem = f'the built-in "{builtin}" belongs to the standard library'
            raise RewriteError(problem, name.location, "import its module, and rename the operator")
        result, *domain = [
            ANY_KIND if position in poly else self._sort(sort)
            for position, sort in enumerate([member.range, *member.domain])
        ]
        attributes = member.attributes
        if attributes.strat:  # `advice_on` warns of what is left out
            are_alike = attributes.assoc or attributes.comm  # any position stands for them all
            kept = [each for each in attributes.strat if each <= len(domain) or are_alike]
            order = tuple(min(each, len(domain)) for each in kept)
            attributes = attributes._replace(strat=order or (0,))
        declaration = Declaration(name.text, tuple(domain), result, attributes, name.location)
        if member.ditto:
            declaration = self._like_earlier(declaration)
        if member.hooks and self._hooks:
            declaration = self._hooks.with_builtin(declaration, member.hooks)
        if member.identity and poly:
            problem = "an identity element of a polymorphic operator is not supported"
            raise Unsupported(problem, name.location)
        if member.identity and member.ditto:
            hint = "`ditto` repeats the identity element too"
            raise RewriteError("`id:` cannot stand beside `ditto`", name.location, hint)
        self._check(declaration)
        self._in_family(declaration)
        if member.identity:
            self._identities.append((declaration, member.identity))
        self._content.setdefault(OperatorEntry(declaration), self._owner)

    def _family(self, declaration: Declaration) -> object:
        return declaration.name, *map(self._kind, declaration.domain), self._kind(declaration.range)

    def _like_earlier(self, declaration: Declaration) -> Declaration:
        if (earlier := self._families.get(self._family(declaration))) is None:
            problem = (
                f"`ditto` needs an earlier declaration of {declaration.name} in the same kinds"
            )
            raise SortError(problem, declaration.location)
        own = declaration.attributes
        attributes = earlier.attributes._replace(ctor=own.ctor, metadata=own.metadata)
        return declaration._replace(attributes=attributes)

    def _in_family(self, declaration: Declaration) -> None:
        first = self._families.setdefault(self._family(declaration), declaration)
        for axiom in _AXIOMS if first.attributes != declaration.attributes else ():
            if getattr(first.attributes, axiom) != getattr(declaration.attributes, axiom):
                word = "id:" if "identity" in axiom else axiom
                problem = f"the declarations of {first.name} in the same kinds disagree on `{word}`"
                hint = f"the other is at {first.location}; `ditto` repeats its attributes"
                raise SortError(problem, declaration.location, hint)

    def _check(self, declaration: Declaration) -> None:
        name, domain, result, attributes, location = declaration
        if (holes := parts_of(name).count(HOLE)) not in (0, len(domain)):
            problem = f"{name} has {holes} underscores, but {len(domain)} arguments"
            raise RewriteError(problem, location)
        if attributes.assoc and attributes.idem:
            hint = "write an equation instead, such as  eq X X = X ."
            raise Unsupported("`idem` beside `assoc` is not supported", location, hint)
        kinds = [kind_of(each, self._sorts) for each in (*domain, result)]
        alike = {"assoc": (0, 1, 2), "comm": (0, 1), "idem": (0, 1, 2), "iter": (0, 1)}
        alike |= {"left_identity": (1, 2), "right_identity": (0, 2)}
        for axiom, positions in alike.items():
            arity = 1 if axiom == "iter" else 2
            if getattr(attributes, axiom) and (
                len(domain) != arity or len({kinds[each] for each in positions}) > 1
            ):
                word = "id:" if "identity" in axiom else axiom
                needs = "one argument" if arity == 1 else "two arguments"
                where = "of one kind" if axiom == "comm" else "in the kind of its result"
                raise SortError(f"with `{word}`, {name} needs {needs} {where}", location)

    def signature(self) -> Signature:
        """Identity elements come last, since only a signature can parse them."""
        signature = signature_of(self._content)
        if self._hooks:
            self._hooks.check(signature)
        for name in (name for member in self._each(tree.Operators) for name in member.names):
            for op in signature.named(name.text):
                if isinstance(op, NumberConstructor):
                    _refuse_finer_numbers(op, name)
        parser = Parser(signature, {}, text=[x for _, run in self._identities for x in run])
        identities: dict[Entry, Entry] = {}
        for declaration, tokens in self._identities:
            with self._attempt():
                op = signature.operator(*declaration[:3])
                identity = parser.parse(tokens, op.domain[0 if op.attributes.left_identity else 1])
                if not identity.ground or op.identity not in (None, identity):
                    problem = f"{op.name} needs one identity element, without variables"
                    raise SortError(problem, tokens[0].location)
                op.set_identity(identity)
                entry = OperatorEntry(declaration)
                identities[entry] = entry._replace(identity=blueprint_of(identity))
        if identities:
            completed = {identities.get(x, x): owner for x, owner in self._content.items()}
            self._content.clear()
            self._content |= completed
        return signature


def _refuse_finer_numbers(op: NumberConstructor, name: Token) -> None:
    """A number has one of five sorts, whatever else its constructor is declared to give."""
    samples = {
        "positive": (1, 2),
        "negative": (-1,),
        "positive-fraction": (Fraction(1, 2),),
        "negative-fraction": (Fraction(-1, 2),),
    }
    for number in (
        op.numbers.literal(x) for each in op.numbers.sorts for x in samples.get(each, ())
    ):
        if args := op.arguments(number):
            sort = op.result_sort([arg.sort for arg in args])
            if sort < number.sort:
                problem = (
                    f"giving numbers the sort {sort} by overloading {op.name} is not supported"
                )
                raise Unsupported(problem, name.location, "write a membership, with `mb` or `cmb`")
