"""What a module must be like before any method may answer yes.

Each check returns the lines that name what is not allowed, or none.

All three commands (`outside_semantics`) allow a module in which:
- a left side has no `if`, and no built-in on top but one on numbers, strings or truth values;
- no equation rewrites a literal, `true` or `false`;
- the built-ins that equations call look at their arguments only;
- each term has a least sort, which dropping an identity or a repeat does not raise;
- a declaration added to a built-in promises no smaller sort than the library's does;
- the identity of an associative operator works on both sides.

Termination and confluence (`outside_rewriting`) also ask that:
- no left side can match as a variable does, or has an `idem` operator on top;
- no equation rewrites an identity element.

Critical pairs (`outside_critical_pairs`) also ask that:
- left sides have no `idem` operator, no operator of a parameter below the top, and nothing that a
  built-in could compute first;
- `owise` is on an operator that is not associative, and its left side cannot collapse;
- conditions, `owise` and the library see normal forms, which a lazy `strat` would prevent.

The parser admits no `=>` in the condition of an equation or a membership.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, product
from operator import le

from rewrite.core.evaluation import is_conditional
from rewrite.core.matching.shapes import faces, may_be_number
from rewrite.core.statements import Equation, Membership, built_terms
from rewrite.core.terms.leaves import NumberConstructor
from rewrite.core.terms.operators import Operator, Profile
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Literal, Term, Variable
from rewrite.core.terms.traversal import operators_in, subterms
from rewrite.proofs.system import ON_LITERALS, EquationalSystem, has_axioms
from rewrite.unification.subsumption import unsubsumed

_Check = Callable[[EquationalSystem, Equation | Membership], Iterator[str]]


def outside_semantics(system: EquationalSystem) -> list[str]:
    reasons = (x for op in system.signature.operators for x in _against_sorts(system, op))
    return _unsupported(reasons) or _first_fault(system, _against_built_ins, system.equations)


def outside_rewriting(system: EquationalSystem) -> list[str]:
    """A membership counts if it has a condition, since that is evaluated."""
    tested = [each for each in system.memberships if each.condition and system.is_users(each)]
    rewritten = (
        f"the identity element of {op.name} may be rewritten"
        for op in system.signature.operators
        if op.identity and not system.dependent.isdisjoint(operators_in(op.identity))
    )
    return (
        outside_semantics(system)
        or _first_fault(system, _against_built_ins, tested)
        or _first_fault(system, _against_left_side, [*system.equations, *tested])
        or _unsupported(rewritten)
    )


def outside_critical_pairs(system: EquationalSystem) -> list[str]:
    return outside_rewriting(system) or _first_fault(system, _against_overlaps, system.equations)


def _unsupported(reasons: Iterator[str]) -> list[str]:
    reason = next(reasons, None)
    return [f"No method covers this module, since {reason}."] if reason else []


def _first_fault(
    system: EquationalSystem, check: _Check, statements: Sequence[Equation | Membership]
) -> list[str]:
    for statement in statements:
        for reason in check(system, statement):
            return [f"No method covers this, since {reason}:", f"  {system.spell(statement)}"]
    return []


def _against_sorts(system: EquationalSystem, op: Operator) -> Iterator[str]:
    own = system.own_profiles(op)
    if not own:
        return
    if op.assoc and op.left_identity is not op.right_identity:
        yield f"{op.name} is associative and has an identity on one side only"
    if any(not sort <= each.range for each in own for sort in _collapsed_sorts(op, each)):
        yield f"{op.name} may collapse to an argument that is not of its result sort"
    swapped = [Profile(each.domain[::-1], each.range) for each in op.profiles if op.comm]
    for first, second in combinations([*op.profiles, *swapped], 2):
        if not (first.range <= second.range or second.range <= first.range):
            for sorts in product(*map(_largest_common, first.domain, second.domain)):
                if op.result_sort(sorts) not in first.range.below & second.range.below:
                    yield f"a term with {op.name} on top may have no least sort"
    given = [each for each in op.profiles if each not in own]
    if system.is_computed(op) or isinstance(op, NumberConstructor):
        for mine, theirs in product(own, given):
            for sorts in product(*map(_largest_common, mine.domain, theirs.domain)):
                if not any(x.range <= mine.range for x in given if all(map(le, sorts, x.domain))):
                    yield f"the built-in {op.name} need not return the declared {mine.range}"


def _collapsed_sorts(op: Operator, profile: Profile) -> Iterator[Sort]:
    """The sorts of the arguments that can stand for the whole term."""
    if op.attributes.idem:
        yield from _largest_common(*profile.domain)
    for place, identity in enumerate((op.left_identity, op.right_identity)):
        if identity and identity.sort <= profile.domain[place]:
            yield profile.domain[1 - place]


def _largest_common(first: Sort, second: Sort) -> list[Sort]:
    return unsubsumed(first.below & second.below, le)


def _against_built_ins(system: EquationalSystem, statement: Equation | Membership) -> Iterator[str]:
    if not system.unpredictable.isdisjoint(operators_in(*built_terms(statement))):
        yield "it uses a built-in that can run any equation"
    if any(map(is_conditional, operators_in(statement.lhs))):
        yield "its left side has if_then_else_fi, which holds its branches back"
    for face in faces(statement.lhs, system.sorting):
        if _may_be_value(system, face):
            yield "it rewrites a value that built-ins return"
        if system.is_computed(face.op) and not (face.op.builtin or "").startswith(ON_LITERALS):
            yield f"it redefines the built-in {face.op.name}"


def _may_be_value(system: EquationalSystem, pattern: Term) -> bool:
    """Whether a pattern can match a literal or a truth value."""
    signature = system.signature
    if isinstance(pattern, Variable):
        ops = [*signature.literals.values(), *signature.builtin("true")]
        return any(system.sorting.may_have(op, pattern.sort) for op in ops)
    if isinstance(pattern.op, NumberConstructor):
        return may_be_number(pattern, system.sorting)
    return isinstance(pattern, Literal) or pattern.op.builtin in ("true", "false")


def _against_left_side(system: EquationalSystem, statement: Equation | Membership) -> Iterator[str]:
    shapes = faces(statement.lhs, system.sorting)
    if any(isinstance(each, Variable) for each in shapes):
        yield "its left side can match as a variable does"
    if shapes[1:] and (
        any(each.op.attributes.idem for each in shapes)
        or not system.sorting.is_declared(statement.lhs.op.range)
    ):
        yield "its left side can collapse to one of its arguments"


def _against_overlaps(system: EquationalSystem, statement: Equation | Membership) -> Iterator[str]:
    lhs, is_owise = statement.lhs, isinstance(statement, Equation) and statement.owise
    if is_owise and (lhs.op.assoc or faces(lhs, system.sorting)[1:]):
        yield "`owise` on a list or a multiset depends on all the other elements"
    for part in subterms(lhs):
        if part.op.attributes.idem:
            yield f"{part.op.name} is `idem`"
        if part.op in system.parameters and part is not lhs:
            yield f"the parameter leaves open what {part.op.name} is"
        if _may_be_computed(system, part):
            yield f"the built-in {part.op.name} in its left side may be computed first"
    called = operators_in(*built_terms(statement))
    if statement.condition or is_owise or any(map(system.is_trusted, called)):
        for op in system.lazy_operators():
            yield f"the `strat` of {op.name} may keep it from seeing normal forms"


def _may_be_computed(system: EquationalSystem, pattern: Term) -> bool:
    op = pattern.op
    if isinstance(op, NumberConstructor):  # `- I` and `I / N` are simplified as they are built
        is_negative = op.role == "negate" and pattern.args[0].sort <= op.numbers.sorts["positive"]
        return op.role != "successor" and not is_negative
    has_data = any(
        each.op in system.signature.operators
        and system.is_free(each.op)
        and not (each.op.builtins or has_axioms(each.op))
        for each in pattern.args
    )
    needs_numbers = (op.builtin or "").startswith("number.") and not op.assoc
    return system.is_computed(op) and not (needs_numbers and has_data)
