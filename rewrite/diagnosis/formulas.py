"""Warnings about a temporal formula that is legal, but may hold only because of a slip."""

from collections.abc import Iterator, Reversible

from rewrite.core.closure import closure
from rewrite.core.matching.shapes import may_have_on_top
from rewrite.core.statements import Equation, built_terms
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.term import Literal, Term, Variable
from rewrite.core.terms.traversal import subterms
from rewrite.diagnosis.goal_shapes import object_warnings, shape_warnings
from rewrite.engine.module import Module
from rewrite.sketch import quoted


def undefined_propositions(module: Module, satisfies: Operator, formula: Term) -> Iterator[str]:
    """A proposition that no equation of `_|=_` is about is false in every state."""
    for atom, equations in _definitions(module, satisfies, formula):
        if not equations:
            name = f"no equation for {satisfies.name} is about the proposition {quoted(atom)}"
            yield f"{name}, so it is false in every state"


def unmatched_propositions(
    module: Module, satisfies: Operator, formula: Term, states: Reversible[Term]
) -> Iterator[str]:
    """A proposition is also false in every state if all its equations have the wrong shape."""
    for atom, equations in _definitions(module, satisfies, formula):
        what, warnings = f"the equation for {quoted(atom)}", []
        for pattern in (each.lhs.args[0] for each in equations):
            checks = object_warnings, shape_warnings
            found = (x for check in checks for x in check(module, pattern, states, what))
            warnings.append(next(found, None))
        if warnings and all(warnings):
            yield str(warnings[0])


def _definitions(
    module: Module, satisfies: Operator, formula: Term
) -> Iterator[tuple[Term, list[Equation]]]:
    """The propositions of a formula and those that define them, each with its equations."""
    equations = [each for each in module.equations if each.lhs.op is satisfies and not each.nonexec]
    equations = [each for each in equations if not _is_default(module, each)]
    atoms = _atoms(formula)
    for atom in atoms:
        own = [each for each in equations if _may_match(module, each.lhs.args[1], atom)]
        yield atom, own
        used = [term for each in own for term in built_terms(each)]
        for call in (x for term in used for x in subterms(term) if x.op is satisfies):
            found = (x for x in _atoms(call.args[1]) if _is_as_written(module, x))
            atoms += [each for each in dict.fromkeys(found) if each not in atoms]


def _is_as_written(module: Module, term: Term) -> bool:
    """Whether no equation changes the term before `_|=_` sees it."""
    ops = [each.op for each in subterms(term) if not isinstance(each, Variable | Literal)]
    return not any(op.builtins or module.reducer.equations_for(op) for op in ops)


def _atoms(formula: Term) -> list[Term]:
    """The user's own propositions in a formula."""
    parts = closure([formula], lambda x: x.args if (x.op.builtin or "").startswith("ltl.") else ())
    return [each for each in parts if not (each.op.builtins or isinstance(each, Variable))]


def _is_default(module: Module, equation: Equation) -> bool:
    """Whether it makes every proposition false, or only asks again about another state."""
    proposition, rhs = equation.lhs.args[1], equation.rhs
    passes_on = rhs.op is equation.lhs.op and rhs.args[1] is proposition
    return isinstance(proposition, Variable) and (passes_on or rhs is module.signature.false)


def _may_match(module: Module, pattern: Term, atom: Term) -> bool:
    if not may_have_on_top(pattern, atom.op, module.reducer.sorting):
        return False
    if not atom.ground or module.may_meet_parameters([atom]):  # it may match for some values
        return True
    return next(module.matches(pattern, atom), None) is not None
