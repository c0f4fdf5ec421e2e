"""What a pattern could match, judged without a subject.

With an identity, `f(X, Y)` can collapse: it matches `a`, with `Y` the identity. So the operator on
top of a pattern does not settle the one on top of its subjects. All answers here err towards yes.
"""

from collections.abc import Sequence

from rewrite.core.matching.sorting import Sorting
from rewrite.core.terms.leaves import NumberConstructor, NumberFamily
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.term import Literal, Term, Variable

_NUMERAL_NESTINGS = {("negate", "successor"), ("divide", "successor"), ("divide", "negate")}


def faces(pattern: Term, sorting: Sorting) -> list[Term]:
    """The pattern, and each subpattern that it can collapse to."""
    found = [pattern]
    for face in found:
        found += collapses(face, sorting)
    return found


def collapses(pattern: Term, sorting: Sorting) -> Sequence[Term]:
    """The arguments that an instance of the pattern can be equal to."""
    op, args = pattern.op, pattern.args
    if pattern.ground or not (op.attributes.idem or op.identity):
        return ()
    if op.attributes.idem:
        return args
    staying = [arg for arg in args if not may_vanish(arg, op, sorting)]
    return staying or args if len(staying) < 2 else ()


def may_collapse(pattern: Term, sorting: Sorting) -> bool:
    return bool(collapses(pattern, sorting))


def may_have_on_top(pattern: Term, op: Operator, sorting: Sorting) -> bool:
    return any(face_fits(face, op, sorting) for face in faces(pattern, sorting))


def face_fits(face: Term, op: Operator, sorting: Sorting) -> bool:
    if isinstance(face, Variable):
        return sorting.may_have(op, face.sort)
    return face.op is op or (isinstance(face.op, NumberConstructor) and op is face.op.numbers)


def may_be_number(pattern: Term, sorting: Sorting) -> bool:
    """Whether a pattern built with `s_`, `-_` or `_/_` can match a number, as `s s N` can."""
    op = pattern.op
    assert isinstance(op, NumberConstructor)
    while op.role == "successor" and pattern.args[0].op is op:
        pattern = pattern.args[0]
    return all(
        (op.role, arg.op.role) in _NUMERAL_NESTINGS and may_be_number(arg, sorting)
        if isinstance(arg.op, NumberConstructor)
        else may_have_on_top(arg, op.numbers, sorting)
        for arg in pattern.args
    )


def may_be_natural(pattern: Term, sorting: Sorting) -> bool:
    """Whether a pattern can match a natural number, and so a part of every larger one."""

    def fits(face: Term) -> bool:
        if isinstance(face, Variable):
            numbers = face.op.signature.literals.get("number")
            return numbers is not None and sorting.may_have(numbers, face.sort)
        if isinstance(face.op, NumberConstructor):
            return face.op.role == "successor" and may_be_number(face, sorting)
        is_number = isinstance(face.op, NumberFamily)
        return is_number and isinstance(face, Literal) and face.value == abs(int(face.value))

    return any(map(fits, faces(pattern, sorting)))


def may_equal(pattern: Term, term: Term, sorting: Sorting) -> bool:
    if pattern.ground:
        return pattern is term
    if isinstance(pattern, Variable) and sorting.is_declared(term.sort.kind):
        return term.sort <= pattern.sort
    if isinstance(pattern.op, NumberConstructor):
        return pattern.op.arguments(term) is not None
    return may_have_on_top(pattern, term.op, sorting)


def may_vanish(pattern: Term, op: Operator, sorting: Sorting) -> bool:
    """Whether an argument of `op` can stand for its identity."""
    return op.identity is not None and may_equal(pattern, op.identity, sorting)
