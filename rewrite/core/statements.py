"""Equations, memberships and rules, and the fragments that their conditions are made of."""

from typing import NamedTuple, TypeAlias

from attrs import frozen

from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Substitution, Term, Variable
from rewrite.core.terms.traversal import variables
from rewrite.errors import Location


@frozen
class Equal:
    """`left = right`. A Boolean condition has `true` on the right."""

    left: Term
    right: Term


@frozen
class Match:
    """`pattern := subject`"""

    pattern: Term
    subject: Term


@frozen
class HasSort:
    """`term : sort`"""

    term: Term
    sort: Sort


@frozen
class Rewrites:
    """`subject => pattern`, in any number of steps."""

    subject: Term
    pattern: Term


Fragment: TypeAlias = Equal | Match | HasSort | Rewrites
Condition: TypeAlias = tuple[Fragment, ...]


@frozen(eq=False, kw_only=True)
class _Annotated:
    label: str | None = None
    nonexec: bool = False
    location: Location | None = None
    metadata: str | None = None
    variant: bool = False  # an equation that `get variants` and `variant unify` use
    narrowing: bool = False  # a rule that narrowing uses
    prints: tuple[str | Variable, ...] | None = None  # the `print` attribute


@frozen(eq=False)
class Equation(_Annotated):
    lhs: Term
    rhs: Term
    condition: Condition = ()
    owise: bool = False


@frozen(eq=False)
class Membership(_Annotated):
    lhs: Term
    sort: Sort
    condition: Condition = ()


@frozen(eq=False)
class Rule(_Annotated):
    lhs: Term
    rhs: Term
    condition: Condition = ()


Statement: TypeAlias = Equation | Membership | Rule


class Goal(NamedTuple):
    """What a symbolic search looks for: `pattern such that condition`."""

    pattern: Term
    condition: Condition
    parameters: Substitution  # the variables of the two that stand for themselves


def evaluated_terms(fragment: Fragment) -> tuple[Term, ...]:
    """The terms of a fragment whose variables must be bound before it."""
    if isinstance(fragment, Equal):
        return fragment.left, fragment.right
    return (fragment.term if isinstance(fragment, HasSort) else fragment.subject,)


def tested_terms(condition: Condition) -> list[Term]:
    return [term for fragment in condition for term in evaluated_terms(fragment)]


def patterns_of(condition: Condition) -> list[Term]:
    return [each.pattern for each in condition if isinstance(each, Match | Rewrites)]


def terms_of(condition: Condition) -> list[Term]:
    return [*tested_terms(condition), *patterns_of(condition)]


def built_terms(statement: Statement) -> list[Term]:
    """The terms that a statement evaluates: those that its condition tests, and its right side."""
    result = () if isinstance(statement, Membership) else (statement.rhs,)
    return [*tested_terms(statement.condition), *result]


def all_terms(statement: Statement) -> list[Term]:
    return [statement.lhs, *built_terms(statement), *patterns_of(statement.condition)]


def variables_of(rule: Rule) -> list[Variable]:
    return variables(rule.lhs, rule.rhs, *terms_of(rule.condition))


def variables_in(condition: Condition) -> list[Variable]:
    return variables(*terms_of(condition))


def unbound_variables(statement: Statement) -> list[Variable]:
    """The variables that a statement uses before a pattern has bound them."""
    result = () if isinstance(statement, Membership) else (statement.rhs,)
    return unbound_in(statement.condition, variables(statement.lhs), *result)


def unbound_variable(statement: Statement) -> Variable | None:
    return next(iter(unbound_variables(statement)), None)


def unbound_in(condition: Condition, bound: list[Variable], *afterwards: Term) -> list[Variable]:
    """The variables that a condition, and then some terms, use while they are unbound."""
    known, unbound = set(bound), []
    for fragment in condition:
        unbound += [each for each in variables(*evaluated_terms(fragment)) if each not in known]
        if isinstance(fragment, Match | Rewrites):
            known.update(variables(fragment.pattern))
    unbound += [each for each in variables(*afterwards) if each not in known]
    return list(dict.fromkeys(unbound))
