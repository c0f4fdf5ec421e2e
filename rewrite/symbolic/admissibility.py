"""Admissibility checks: refusing what acts on only some instances of a term, and cannot be split.

Equations can branch on a symbolic value. Axioms and sorts cannot, since they act as a term is
built: with `idem`, `c(#1) & c(#2)` has one element in some instances and two in others.
"""

from rewrite.core.statements import Equation, Rule
from rewrite.core.terms.leaves import NumberConstructor
from rewrite.core.terms.term import Term, Variable
from rewrite.core.terms.traversal import subterms
from rewrite.errors import Unsupported
from rewrite.polyhedra.unknowns import REAL
from rewrite.symbolic.dialect import Dialect
from rewrite.symbolic.openness import Openness
from rewrite.symbolic.shapes import Decomposer


def check_operators(dialect: Dialect, openness: Openness, decomposer: Decomposer) -> None:
    for op in dialect.signature.operators:
        if op in dialect.roles or all(openness.sorts.isdisjoint(x.domain) for x in op.profiles):
            continue
        location, hint = op.declarations[0].location, "write that axiom as an equation"
        if op.attributes.idem:
            message = f"{op.name} cannot be idem, since its arguments can hold symbolic values"
            raise Unsupported(message, location, hint)
        if op.identity and decomposer.of(op.identity).values:
            message = f"the identity {op.identity} of {op.name} could equal a symbolic term"
            raise Unsupported(message, location, "use a constant of its own as the identity")
    for op in openness.data_operators():
        # The sort of a list or multiset is tested, and refused, where a pattern asks for it.
        if not op.assoc and op not in dialect.roles:
            for lost in (sort for sort, wider in openness.lost_sorts(op) if not wider.is_kind):
                message = f"whether {op.name} has the sort {lost} depends on a value"
                hint = "declare it with one sort, and test the value in a condition"
                raise Unsupported(
                    f"{message} that can be symbolic", op.declarations[0].location, hint
                )


def check_reduced(term: Term, openness: Openness) -> None:
    """For a term that holds a symbolic value. Statements expect none in a sort that is not open."""
    if term.sort not in openness.sorts and not term.op.attributes.ctor:
        message = f"no equation reduces {term}, which holds a symbolic value"
        hint = f"add the missing equation, or mark {term.op.name} as ctor"
        if term.op.builtins:
            hint = "if `strat` has delayed it, evaluate it before it goes into a state"
        raise Unsupported(message, term.op.declarations[0].location, hint)


def check_rule(rule: Rule, dialect: Dialect, openness: Openness) -> None:
    """A rule on values themselves would miss an unknown, or rewrite inside an expression."""
    lhs = rule.lhs
    if lhs.sort in openness.narrow_sorts if isinstance(lhs, Variable) else dialect.is_smt(lhs.op):
        message = "a symbolic step cannot take a rule that rewrites a number or a truth value"
        raise Unsupported(message, rule.location, "put the value inside a constructor")


def obstacle_to_unknowns(
    equation: Equation, dialect: Dialect, openness: Openness
) -> Unsupported | None:
    """The error for an equation such as `s s s N = N`, which would miss an unknown that is 3."""

    def fits_a_constant(term: Term) -> bool:
        if isinstance(term, Variable):
            return term.sort in openness.narrow_sorts
        if dialect.roles.get(term.op) == "/" and term.args[0] is dialect.constant(0, REAL):
            return False  # no fraction is written so
        return dialect.is_constant(term) or isinstance(term.op, NumberConstructor)

    lhs = equation.lhs
    if equation.nonexec or not dialect.sorts or not all(map(fits_a_constant, subterms(lhs))):
        return None
    message = f"the equation on {lhs} rewrites a number or a truth value, so none can be unknown"
    return Unsupported(message, equation.location, "define a function, and apply it in the rules")
