"""Warnings about a goal that has the wrong shape for all the states of a search.

A rule may match a part of a multiset, but a goal must match the whole state. So a goal that leaves
no variable for the other elements, or for the other attributes of an object, matches nothing, and
the search seems to prove that it cannot be reached. The equation of a proposition must match the
whole state too, and has the same trap.

Each warning states a fact about the states that were searched, and is given only if it holds of all
of them. Values and conditions are not looked at: a goal that fails on those may well be meant.
"""

from collections.abc import Iterable, Iterator, Reversible
from itertools import chain
from typing import TypeAlias

from rewrite.core.matching.shapes import may_have_on_top
from rewrite.core.statements import Condition, Match, Statement, built_terms
from rewrite.core.terms.associative import ListOperator
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.term import Term, Variable
from rewrite.core.terms.traversal import substitute, subterms
from rewrite.engine.module import Module
from rewrite.sketch import quoted

# The way from the top of a term to a subterm: each operator, with the number of an argument.
Path: TypeAlias = tuple[tuple[Operator, int], ...]


def whole_goal(pattern: Term, condition: Condition) -> Term:
    """The goal, where `P := X` in its condition has put the pattern `P` in the place of `X`."""
    for each in condition:
        if isinstance(each, Match) and isinstance(each.subject, Variable):
            pattern = substitute(pattern, {each.subject: each.pattern})
    return pattern


def object_warnings(
    module: Module, pattern: Term, states: Reversible[Term], what: str = "the goal"
) -> Iterator[str]:
    """Names the attributes, or the subclasses, that an object of the goal leaves out."""
    for path, part in _parts(pattern, ()):
        if is_object(part.op):
            for union in _collections(module, part.args[2]):
                for reason in _left_out(union, part, _found_at(path, states)):
                    yield f"{what} matches no object, since {quoted(part)} {reason}"


def shape_warnings(
    module: Module, pattern: Term, states: Reversible[Term], what: str = "the goal"
) -> Iterator[str]:
    """Names the parts that are too small or never built. Give it all the states of a search."""
    for path, part in _parts(pattern, ()):
        above = path[-1][0] if path else None
        if not (above and is_object(above)):
            for op in _collections(module, part):
                if op is not above:
                    for reason in _too_small(module, op, part, _found_at(path, states)):
                        yield f"no state has the shape of {what}: {reason}"
        if (part.args or not path) and _is_never_built(module, part, states):
            yield f"no state has the shape of {what}: no rule or equation builds {part.op.name}"


def _collections(module: Module, term: Term) -> list[ListOperator]:
    """The operators that build multisets or lists of which the term may be meant as a part.

    Sums and the like are values. So is a single element of a list, such as a program's `skip`.
    """
    own = [op for op in module.signature.operators if op.range is term.sort.kind]
    lists = [op for op in own if isinstance(op, ListOperator) and not op.builtins]
    return [op for op in lists if op.comm or term.op is op or isinstance(term, Variable)]


def _is_never_built(module: Module, part: Term, states: Reversible[Term]) -> bool:
    op = part.op
    if op not in module.signature.operators or op.builtins or op.identity or op.attributes.idem:
        return False
    if module.reducer.equations_for(op):  # a function in a goal has a warning of its own
        return False
    statements: list[Statement] = [*module.rules, *module.equations]
    built = [term for each in statements for term in built_terms(each)]
    return all(x.op is not op for term in chain(built, reversed(states)) for x in subterms(term))


def _parts(pattern: Term, path: Path) -> Iterator[tuple[Path, Term]]:
    yield path, pattern
    if not pattern.op.builtins or pattern.op.builtin == "smt.constrained":
        for at, arg in enumerate(pattern.args):
            yield from _parts(arg, (*path, (pattern.op, at)))


def _found_at(path: Path, states: Reversible[Term]) -> Iterator[Term]:
    """The subterms that a part of the goal would be matched against, in the latest states first."""
    terms: Iterator[Term] = reversed(states)
    for op, at in path:
        terms = _arguments(op, at, terms)
    return terms


def _arguments(op: Operator, at: int, terms: Iterable[Term]) -> Iterator[Term]:
    for term in terms:
        if isinstance(op, ListOperator):
            yield from op.elements(term)
        elif term.op is op:
            yield from term.args if op.comm else [term.args[at]]
        elif op.identity is not None:  # the pattern may collapse
            yield term


def _too_small(
    module: Module, op: ListOperator, part: Term, found: Iterable[Term]
) -> Iterator[str]:
    elements, fewest = op.elements(part), None
    sorting = module.reducer.sorting
    if not elements or any(may_have_on_top(each, op, sorting) for each in elements):
        return  # the goal asks for the empty multiset, or it can take any number of elements
    for term in found:
        if (count := len(op.elements(term))) <= len(elements):
            return
        fewest = min(count, fewest or count)
    if fewest:
        size = "one element" if len(elements) == 1 else f"{len(elements)} elements"
        yield (
            f"{quoted(part)} has {size}, where the states have at least {fewest}; "
            f"add a variable of sort {op.profiles[-1].range} for the rest"
        )


def _left_out(union: ListOperator, pattern: Term, found: Iterable[Term]) -> Iterator[str]:
    _, of_class, attributes = pattern.args
    named = {each.op for each in union.elements(attributes)}
    has_rest = any(isinstance(each, Variable) for each in union.elements(attributes))
    missing: dict[str, None] = {}
    subclasses: dict[str, None] = {}
    for each in (term for term in found if term.op is pattern.op):
        other = each.args[1]
        if other is of_class or (isinstance(of_class, Variable) and other.sort <= of_class.sort):
            left_out = [x.op for x in union.elements(each.args[2]) if x.op not in named]
            if has_rest or not left_out:
                return
            missing |= dict.fromkeys([op.name.removesuffix(":_").strip(" `") for op in left_out])
        elif other.sort <= of_class.sort and other.sort is not of_class.sort:
            subclasses[str(other)] = None
    if missing:
        yield (
            f"leaves out the attribute{'s' * (len(missing) > 1)} {', '.join(missing)}; "
            "add a variable of sort AttributeSet for the rest"
        )
    elif subclasses:
        yield (
            f"does not match the subclass {', '.join(subclasses)}; "
            f"write a variable of sort {of_class.sort} for its class"
        )


def is_object(op: Operator) -> bool:
    """Whether it takes a name, a class and attributes. A user's own objects may not."""
    return op.name == "<_:_|_>" and "object" in op.attributes.roles
