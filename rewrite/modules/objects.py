"""Object modules. Classes become sorts and operators, and statements are completed.

A rule may name only the attributes that it cares about, and holds for subclasses too. So each
object on its left side gets variables for its class and for its other attributes, and the objects
of that name elsewhere in the rule get them back.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from attrs import asdict, evolve

from rewrite.core.statements import Statement, built_terms, patterns_of
from rewrite.core.terms.associative import ListOperator
from rewrite.core.terms.declarations import Attributes
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Term, Variable
from rewrite.core.terms.traversal import fold, subterms, variables
from rewrite.syntax import tree


class LeftAsWritten(Exception):
    """Why a statement cannot be completed. Maude gives up in the same cases."""


def with_classes_declared(members: Sequence[tree.Member]) -> Iterator[tree.Member]:
    for member in members:
        if not isinstance(member, tree.Class):
            yield member
            continue
        name = member.name
        yield tree.Sorts((name,))
        yield tree.Subsorts(((name,), (name._replace(text="Cid"),)))
        yield tree.Operators((name,), (), name, Attributes(ctor=True, roles=("pconst",)))
        result, syntax = name._replace(text="Attribute"), Attributes(ctor=True, gather=("&",))
        for attribute, sort in member.attributes:
            written = attribute._replace(text=f"{attribute.text} :_")
            yield tree.Operators((written,), (sort,), result, syntax)


def completed(statement: Statement) -> Statement:
    if not (patterns := _objects(statement.lhs)):
        return statement
    matched = patterns_of(statement.condition)
    if _objects(*matched):
        raise LeftAsWritten("a pattern of its condition has an object")
    results = built_terms(statement)
    completion = _Completion(variables(statement.lhs, *matched, *results))
    for pattern in patterns:
        name = pattern.args[0]
        if sum(each.args[0] is name for each in patterns) > 1:
            raise LeftAsWritten(f"its left side has two objects {name}")
        completion.add(pattern, [each for each in _objects(*results) if each.args[0] is name])
    whole: Statement = completion.of(statement)
    return evolve(whole, condition=tuple(map(completion.of, statement.condition)))


def _objects(*terms: Term) -> list[Term]:
    found = (each for term in terms for each in subterms(term) if each.op.name == "<_:_|_>")
    return [each for each in found if "object" in each.op.attributes.roles]


class _Completion:
    def __init__(self, taken: Sequence[Variable]) -> None:
        self._taken = {each.name for each in taken}
        self._patterns: dict[Term, Term] = {}
        self._results: dict[Term, Term] = {}

    def of(self, part: Any) -> Any:
        """A statement or a fragment of its condition, with its objects replaced."""
        changes = {
            name: _replaced(value, self._patterns if name == "lhs" else self._results)
            for name, value in asdict(part, recurse=False).items()
            if isinstance(value, Term)
        }
        return evolve(part, **changes)

    def add(self, pattern: Term, results: list[Term]) -> None:
        name, of_class, attributes = pattern.args
        union = pattern.op.signature.operator("_,_", ["AttributeSet"] * 2, "AttributeSet")
        assert isinstance(union, ListOperator)
        listed = union.elements(attributes)
        rest = _other_attributes(name, listed)
        if of_class.sort.is_kind or of_class.sort.name == "Cid":
            raise LeftAsWritten(f"{of_class} is no class")
        for each in results:
            if each.args[1] is not of_class:
                raise LeftAsWritten(f"it changes the class of {name}")
            if _other_attributes(name, union.elements(each.args[2])) != rest:
                raise LeftAsWritten(f"it drops or replaces the other attributes of {name}")

        if not isinstance(of_class, Variable):
            of_class = self._fresh("V", of_class.sort, pattern)
        added = [] if rest else [self._fresh("Atts", union.profiles[0].range, pattern)]
        known = {each.op: each for each in listed if _is_attribute(each)}
        for each in (x for result in results for x in union.elements(result.args[2])):
            if _is_attribute(each) and each.op not in known:
                known[each.op] = each.op(self._fresh("A", each.op.domain[0], pattern))
        whole = dict.fromkeys([*listed, *known.values(), *added])
        self._patterns[pattern] = pattern.op(name, of_class, union.make(list(whole)))
        for result in results:
            given = union.elements(result.args[2])
            kept = [value for op, value in known.items() if all(x.op is not op for x in given)]
            self._results[result] = pattern.op(name, of_class, union.make([*given, *kept, *added]))

    def _fresh(self, stem: str, sort: Sort, beside: Term) -> Variable:
        name, number = stem, 1
        while name in self._taken:
            name, number = f"{stem}{number + 1}", number + 1
        self._taken.add(name)
        return beside.op.signature.variable(name, sort)


def _replaced(term: Term, images: dict[Term, Term]) -> Term:
    def rebuild(old: Term, args: list[Term]) -> Term:
        if image := images.get(old):  # its attributes may hold objects too
            return image.op.make([_replaced(each, images) for each in image.args])
        return old.op.make(args) if args else old

    return fold(term, rebuild)


def _other_attributes(name: Term, listed: Sequence[Term]) -> list[Term]:
    """The one variable that may stand beside an object's attributes, each of which occurs once."""
    rest = [each for each in listed if not _is_attribute(each)]
    for each in rest:
        if not isinstance(each, Variable) or each.sort.name != "AttributeSet":
            raise LeftAsWritten(f"{each} is neither `name : value` nor an AttributeSet variable")
    if len({each.op for each in listed}) < len(listed):
        raise LeftAsWritten(f"{name} has an attribute twice, or two variables for the others")
    return rest


def _is_attribute(term: Term) -> bool:
    return term.op.arity == 1 and term.op.name.endswith(":_")
