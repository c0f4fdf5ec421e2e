"""Plain theories: those whose text is enough to tell what their terms can become.

Symmetry (`symmetry/`) and monotone costs (`monotonicity.py`) read statements, and draw conclusions
about all runs. They do so only in a plain theory, which has these properties.

1. Only declarations give a term its sort: there is no membership.
2. Literals and built-ins mean what the library says. The theory has no declaration of a built-in,
   and no equation or rule with a built-in or a literal on top. The exception is `_|=_`.
3. An equation applies only to terms with the operator that is on top of its left side. So that side
   is no variable, and cannot collapse to one of its arguments.
4. Every argument is reduced: no operator that a run can meet is lazy.
5. Only a list or a multiset can collapse. An operator that a run can meet is not `idem`. If it has
   an identity, it is associative, and the identity is a constant that works on both sides.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from rewrite.cache import is_in_library
from rewrite.core.closure import closure
from rewrite.core.evaluation import is_lazy
from rewrite.core.matching.shapes import may_collapse
from rewrite.core.statements import Equation, Rule, all_terms
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.term import Term, Variable
from rewrite.core.terms.traversal import subterms
from rewrite.engine.module import Module


class NotAllowedError(Exception):
    """The theory is outside the hypotheses of a method. The text says which does not hold."""


class PlainPart(NamedTuple):
    """The part of a plain theory that a run can meet, in the order of the module."""

    operators: list[Operator]  # a literal counts as its family
    equations: list[Equation]
    rules: list[Rule]


def plain_part(module: Module, terms: Iterable[Term]) -> PlainPart:
    """For runs from some terms, which include those of the question."""
    equations_for = module.reducer.equations_for

    def used_by(op: Operator) -> list[Operator]:
        terms = [term for each in equations_for(op) for term in all_terms(each)]
        return _operators_in([*terms, *filter(None, [op.identity])])

    of_rules = [term for each in module.rules for term in all_terms(each)]
    operators = list(closure(_operators_in([*terms, *of_rules]), used_by))
    for fault in _faults(module, operators):
        raise NotAllowedError(fault)
    called = {each for op in operators for each in equations_for(op)}
    return PlainPart(operators, [x for x in module.equations if x in called], [*module.rules])


def _operators_in(terms: Iterable[Term]) -> list[Operator]:
    return [each.op for term in terms for each in subterms(term) if not isinstance(each, Variable)]


def _faults(module: Module, met: list[Operator]) -> Iterator[str]:
    for membership in module.memberships:
        yield f"the module has a membership for {membership.lhs}"
    for op in filter(_is_computed, module.signature.operators):
        if not all(is_in_library(each.location) for each in op.declarations):
            yield f"the module declares the built-in {op.name}"
    equations = [each for each in module.equations if not each.nonexec]
    statements: list[Equation | Rule] = [*equations, *module.rules]
    for each in statements:
        if _is_computed(each.lhs.op) and not is_in_library(each.location):
            yield f"the module rewrites {each.lhs}, which is built in"
    for lhs in (each.lhs for each in equations):
        if isinstance(lhs, Variable) or may_collapse(lhs, module.reducer.sorting):
            yield f"the left side {lhs} matches terms with other operators on top"
    for op in met:
        if is_lazy(op):
            yield f"{op.name} has a lazy argument"
        is_collection = op.assoc and op.left_identity is op.right_identity
        if op.attributes.idem or (op.identity and (op.identity.args or not is_collection)):
            yield f"{op.name} can collapse, and is no plain list or multiset"


def _is_computed(op: Operator) -> bool:
    return op.builtins not in ((), ("synthesis.satisfies",))
