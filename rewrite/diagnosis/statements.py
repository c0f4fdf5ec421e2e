"""Warnings about statements and patterns that are legal, but loop or never match."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice

from rewrite.core.closure import closure
from rewrite.core.evaluation import is_conditional, unevaluated_positions
from rewrite.core.matching.plain import match
from rewrite.core.matching.sorting import Sorting
from rewrite.core.statements import Equation, Membership, Rule, Statement
from rewrite.core.terms.leaves import NumberConstructor
from rewrite.core.terms.term import Substitution, Term, Variable
from rewrite.core.terms.traversal import subterms, variables
from rewrite.engine.module import Module
from rewrite.engine.stuck import is_data, is_declared_constructor
from rewrite.sketch import quoted

# Matching two patterns can take exponential time, and a warning is not worth that.
_MAX_SUBTERMS, _MAX_ELEMENTS = 60, 6


def statement_warnings(
    module: Callable[[], Module], statements: Iterable[Statement]
) -> Iterator[str]:
    """The module is built on demand, since most equations can be cleared without it."""
    for statement in statements:
        if isinstance(statement, Membership) or statement.nonexec:
            continue
        problem = _matches_identity(module, statement)
        if isinstance(statement, Rule):
            problem = problem or reduced_first(module(), statement.lhs, "left side")
        elif not statement.condition:
            problem = problem or _loop(module, statement)
        if problem:
            yield f"{statement.location}: {problem}"


def _matches_identity(module: Callable[[], Module], statement: Equation | Rule) -> str | None:
    """A left side such as `S S` applies where nothing is to be seen."""
    lhs, identity = statement.lhs, statement.lhs.op.identity
    if statement.condition or not identity or next(module().matches(lhs, identity), None) is None:
        return None
    return (
        f"the left side {lhs} also matches the identity {identity}, "
        "so it may apply for ever; give a variable a sort that leaves the identity out"
    )


def _loop(module: Callable[[], Module], equation: Equation) -> str | None:
    """An equation loops if its left side matches a part of its right side that is evaluated."""
    lhs, rhs = equation.lhs, equation.rhs
    for call in (each for each in _evaluated(rhs) if each.op is lhs.op):
        found = _first_match(lhs, call)
        if found is None:
            continue
        identities = {each.op.identity for each in subterms(lhs)}
        vanishing = [each for each, value in found.items() if value in identities]
        if vanishing and all(isinstance(x, Variable) or x in identities for x in found.values()):
            name, identity = vanishing[0], found[vanishing[0]]
            return (
                f"this equation may loop: {name} can be the identity {identity}, so {quoted(lhs)} "
                f"matches {quoted(call)} on its right side; "
                f"declare {name} with a sort that does not contain {identity}"
            )
        repeats = set(found.values()) == set(found)
        if repeats and call is rhs and _is_swapped(lhs, rhs):
            return (
                "this equation loops: it applies again to its own result; "
                f"leave it out, and declare {lhs.op.name} with the attribute `comm`"
            )
        # An earlier equation may be the case that ends a recursion.
        is_first = module().reducer.equations_for(lhs.op)[0] is equation and not lhs.op.builtins
        if is_first or (repeats and not equation.owise):
            return f"this equation loops: it applies again to {quoted(call)} on its right side"
    return None


def _is_swapped(lhs: Term, rhs: Term) -> bool:
    return len(lhs.args) == 2 and tuple(lhs.args[::-1]) == rhs.args and len(set(lhs.op.domain)) == 1


def reduced_first(module: Module, pattern: Term, noun: str) -> str | None:
    """Rules and searches see only normal forms, so a pattern that holds a call matches none."""
    for part in _evaluated(pattern):
        if _is_reducible(module, part, is_inner=part is not pattern):
            where = f"{quoted(part)} in the {noun}" if part is not pattern else f"the {noun} {part}"
            cure = "write its normal form" if part.ground else "use a variable, and a condition"
            return f"equations reduce {where} before it can be matched; {cure}"
    return None


def _is_reducible(module: Module, part: Term, *, is_inner: bool) -> bool:
    op, stuck = part.op, module.stuck
    if isinstance(part, Variable) or isinstance(op, NumberConstructor):
        return False
    if stuck.functions.is_computed(op):
        # With an unknown or a constructor of the user's in it, the term may be a normal form.
        leaves = [each for each in subterms(part) if not each.op.builtins or not each.args]
        return all(_is_literal(module, each) for each in leaves)
    equations = [each for each in module.reducer.equations_for(op) if each.lhs.op is op]
    if any(not x.condition and _first_match(x.lhs, part) is not None for x in equations):
        return True
    if not (equations and is_inner and variables(part)) or is_data(op):
        return False
    # It is a function if its sort has constructors that are declared as such, and no rule moves it.
    others = (each for each in module.signature.operators if each.range is op.range)
    return any(map(is_declared_constructor, others)) and not module.rewriter.rules[op]


def _is_literal(module: Module, leaf: Term) -> bool:
    """Whether a term is a literal or a truth value, or a variable that can be nothing else."""
    if not isinstance(leaf, Variable):
        return bool(leaf.op.builtins)
    makers = [op for op in module.signature.operators if Sorting().may_have(op, leaf.sort)]
    constructors = filter(is_declared_constructor, makers)
    is_unknown = module.stuck.parameters.can_have(leaf.sort)
    return not (is_unknown or leaf.sort.is_kind) and all(op.builtins for op in constructors)


def _evaluated(term: Term) -> Iterator[Term]:
    """The subterms that reduction is sure to reach, each once."""

    def evaluated_arguments(top: Term) -> list[Term]:
        lazy = {1, 2} if is_conditional(top.op) else unevaluated_positions(top.op)
        if lazy and top.op.assoc:
            return []
        return [arg for at, arg in enumerate(top.args) if at not in lazy]

    return closure([term], evaluated_arguments)


def _first_match(pattern: Term, subject: Term) -> Substitution | None:
    for term in (pattern, subject):
        parts = list(islice(subterms(term), _MAX_SUBTERMS))
        is_wide = any(each.op.assoc and len(each.args) > _MAX_ELEMENTS for each in parts)
        if is_wide or len(parts) == _MAX_SUBTERMS:
            return None
    return next(match(pattern, subject), None)
