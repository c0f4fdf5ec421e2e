"""Sort-decreasingness: no equation takes a term out of its sort.

Without it, a step in an argument can keep a variable from matching, which no critical pair shows.

Each variable that can lower the sort of a left side is tried with every smaller sort, and as an
identity element. That covers all instances if the left side collapses in no other way, and the user
has no memberships. The library's equations are checked where the user has redeclared an operator.
"""

from collections.abc import Iterator
from itertools import product
from math import prod

from attrs import evolve

from rewrite.core.matching.shapes import may_vanish
from rewrite.core.statements import Equation
from rewrite.core.terms.term import Term, Variable
from rewrite.core.terms.traversal import operators_in, substitute, subterms
from rewrite.proofs.applicability import Applicability
from rewrite.proofs.case_analysis import CaseAnalysis
from rewrite.proofs.facts import Facts
from rewrite.proofs.system import EquationalSystem
from rewrite.unification.substitutions import instantiated

_MAX_SPECIALISATIONS = 5000


def keeps_sorts(system: EquationalSystem) -> bool:
    """By the declarations alone, so that it holds of every single step."""
    return not any(next(_rising(system, each), None) for each in _checked(system))


def _checked(system: EquationalSystem) -> list[Equation]:
    equations = [each for each in system.module.equations if not each.nonexec]
    return [x for x in equations if system.is_users(x) or system.redeclared & operators_in(x.lhs)]


def sort_fault(system: EquationalSystem, *, are_values: bool = False) -> list[str]:
    """Why a normal form may not have the sort of its term. Conditions count, as in `if N > 0`."""
    if membership := next(filter(system.is_users, system.memberships), None):
        return ["A step may change the sort that this gives:", f"  {system.spell(membership)}"]
    for equation in _checked(system):
        for each in _rising(system, equation):
            if not _comes_back(system, each, are_values=are_values):
                sorts = f"from {each.lhs.sort} to {each.rhs.sort}"
                opening = f"This may take a term out of its sort, {sorts}:"
                return [opening, f"  {system.spell(equation)}"]
    return []


def _comes_back(system: EquationalSystem, equation: Equation, *, are_values: bool) -> bool:
    """Whether the right side evaluates to the sort of the left side."""
    lhs, rhs, condition = equation.lhs, equation.rhs, equation.condition
    facts = Facts(system, are_values=are_values)
    facts = Applicability(system).given_applied(equation, facts)
    if facts.given(condition).fits(rhs, lhs.sort):
        return True
    analysis = CaseAnalysis(system)
    return are_values and all(
        facts.given(instantiated(condition, x)).fits(analysis.taken(substitute(rhs, x)), lhs.sort)
        for x in analysis.cases(condition, rhs)
    )


def _rising(system: EquationalSystem, equation: Equation) -> Iterator[Equation]:
    """The instances, with variables of smaller sorts, whose right side has a larger sort."""
    deciding = _deciding_variables(equation.lhs)
    identities = {x.op.identity for x in subterms(equation.lhs) if x.op.identity}
    choices = [
        [each, *[system.fresh(sort) for sort in each.sort.kind.sorts if sort < each.sort]]
        + [identity for identity in identities if identity.sort <= each.sort]
        for each in deciding
    ]
    is_covered = not deciding or all(_collapses_plainly(system, x) for x in subterms(equation.lhs))
    if not is_covered or prod(map(len, choices)) > _MAX_SPECIALISATIONS:  # assume the worst
        yield evolve(
            equation,
            lhs=system.fresh(equation.lhs.op.profiles[0].range),
            rhs=system.fresh(equation.lhs.op.range),
            owise=False,
        )
        return
    for chosen in product(*choices):
        values = dict(zip(deciding, chosen, strict=True))
        lhs, rhs = substitute(equation.lhs, values), substitute(equation.rhs, values)
        if not rhs.sort <= lhs.sort:
            condition = instantiated(equation.condition, values)
            yield evolve(equation, lhs=lhs, rhs=rhs, condition=condition)


def _collapses_plainly(system: EquationalSystem, part: Term) -> bool:
    """Whether it loses an argument only where a variable stands for the identity."""
    op = part.op
    compound = [x for x in part.args if x.args and x.op.identity is None]
    return not (op.attributes.idem or any(may_vanish(x, op, system.sorting) for x in compound))


def _deciding_variables(term: Term) -> list[Variable]:
    """The variables whose sorts can lower that of the term."""
    if isinstance(term, Variable):
        return [term]
    op = term.op
    if all(term.sort <= each.range for each in op.profiles) and not (
        op.identity or op.attributes.idem
    ):
        return []
    return list(dict.fromkeys(each for arg in term.args for each in _deciding_variables(arg)))
