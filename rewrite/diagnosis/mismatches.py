"""Saying where a pattern fails to match, in words.

A match can fail in many ways at once. This follows the pattern from left to right, keeps the
substitutions that are still possible, and descends into the first part that leaves none.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from rewrite.core.terms.associative import ListOperator
from rewrite.core.terms.leaves import NumberConstructor
from rewrite.core.terms.term import Literal, Substitution, Term, Variable
from rewrite.core.terms.traversal import variables
from rewrite.engine.module import Module
from rewrite.limits import checkpoint

_MAX_PARTIAL_MATCHES = 1000


def bindings_text(substitution: Substitution, *terms: Term) -> str:
    """` with X = a, Y = b`, for those variables of the terms that have a value."""
    known = [
        f"{each.name} = {substitution[each]}" for each in variables(*terms) if each in substitution
    ]
    return f" with {', '.join(known)}" if known else ""


def mismatch(module: Module, pattern: Term, subject: Term, bound: Substitution) -> list[str]:
    """Why the pattern does not match, from the outside in."""
    if isinstance(pattern, Variable):
        if pattern in bound:
            return [f"{pattern.name} would have to be both {bound[pattern]} and {subject}"]
        sort = module.least_sort(subject)
        return [f"{pattern.name} has sort {pattern.sort}, but {subject} has sort {sort}"]
    op = pattern.op
    heading = f"{pattern} does not match {subject}"
    if op.builtin and pattern.args and subject.op is not op and (cure := _cure(module, pattern)):
        return [heading, cure]
    if isinstance(op, ListOperator):
        return _among_elements(module, pattern, op.elements(subject), subject, bound)
    args = op.arguments(subject) if isinstance(op, NumberConstructor) else subject.args
    if args and (subject.op is op or isinstance(op, NumberConstructor)):
        reasons = _among_arguments(module, pattern.args, args, bound)
        if reasons:
            return [f"{heading}, in either order", *reasons] if op.comm else reasons
    return [heading]


def _cure(module: Module, pattern: Term) -> str | None:
    """What to write instead of a pattern that would have to be computed, such as `N + 1`."""
    op = pattern.op
    if module.reducer.is_constructor(op) or isinstance(op, NumberConstructor):
        return None
    problem, general = f"matching does not compute {op.name}", "use a variable and a condition"
    if op.builtin != "number.add" or len(pattern.args) != 2:
        return f"{problem}: {general}"
    variable, number = sorted(pattern.args, key=lambda arg: isinstance(arg, Literal))
    if not (isinstance(variable, Variable) and isinstance(number, Literal)):
        return f"{problem}: {general}"
    (successor,) = module.signature.builtin("successor")
    is_natural = variable.sort <= successor.profiles[0].domain[0]
    if is_natural and type(count := number.value) is int and count > 0:
        tower = f"{'s ' * count}{variable}" if count < 4 else f"s_^{count}({variable})"
        return f"{problem}: write {tower} for {pattern}"
    return f"{problem}: match a variable V, and put V - {number} where {variable} is used"


def _among_arguments(
    module: Module, patterns: Sequence[Term], subjects: Sequence[Term], bound: Substitution
) -> list[str]:
    partial = [bound]
    for pattern, subject in zip(patterns, subjects, strict=True):
        extended = (each for old in partial for each in module.matches(pattern, subject, (), old))
        if not (found := list(islice(extended, _MAX_PARTIAL_MATCHES))):
            return mismatch(module, pattern, subject, partial[0])
        partial = found
    return []


def _among_elements(
    module: Module, pattern: Term, elements: Iterable[Term], subject: Term, bound: Substitution
) -> list[str]:
    op = pattern.op
    # Variables may take any number of elements. Each other argument needs one of its own.
    singles = [arg for arg in pattern.args if not isinstance(arg, Variable)]
    partial = [(bound, tuple(elements))]
    for number, single in enumerate(singles):
        found = list(islice(_placements(module, single, partial), _MAX_PARTIAL_MATCHES))
        if not found:
            known, rest = partial[0]
            which = "other element" if len(rest) < len(tuple(elements)) and number else "element"
            reasons = [f"no {which} of {subject} matches {single}{bindings_text(known, single)}"]
            if alike := [each for each in rest if each.op is single.op and each.args]:
                reasons.append(f"for {alike[0]}: {mismatch(module, single, alike[0], known)[-1]}")
            return reasons
        partial = found
    known, rest = partial[0]
    heading = f"{pattern} does not match {subject}"
    unplaced = [arg for arg in pattern.args if isinstance(arg, Variable)]
    if not unplaced and rest and op.comm:
        return [heading, f"nothing in the pattern takes {op.make(rest)}"]
    if unplaced and not rest and op.identity is None:
        return [
            heading,
            f"nothing is left for {unplaced[0].name}, and {op.name} has no identity",
        ]
    if len(unplaced) == 1 and rest and op.comm:
        left = op.make(rest)
        return [heading, *mismatch(module, unplaced[0], left, known)]
    fault = "shared out among its variables" if op.comm else "cut into its parts, in their order"
    return [heading, f"the elements cannot be {fault}"]


def _placements(
    module: Module, pattern: Term, partial: list[tuple[Substitution, tuple[Term, ...]]]
) -> Iterator[tuple[Substitution, tuple[Term, ...]]]:
    for known, rest in partial:
        for index, element in enumerate(rest):
            checkpoint()
            for extended in module.matches(pattern, element, (), known):
                yield extended, rest[:index] + rest[index + 1 :]
