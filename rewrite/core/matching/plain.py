"""The plain matcher: short, complete and slow.

The axioms of the pattern's operator give the ways to read the subject as its arguments, and the
arguments are then matched in turn. The fast engine runs compiled matchers instead, which tests hold
to this one.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations

from rewrite.core.matching import ac, associative, commutative, free
from rewrite.core.matching.shapes import may_have_on_top
from rewrite.core.matching.sorting import Sorting
from rewrite.core.terms.associative import ListOperator, MultisetOperator
from rewrite.core.terms.operators import BinaryOperator
from rewrite.core.terms.term import Substitution, Term, Variable
from rewrite.limits import checkpoint

_DECLARED = Sorting()


def match(
    pattern: Term, subject: Term, bound: Substitution | None = None, sorting: Sorting = _DECLARED
) -> Iterator[Substitution]:
    """Every extension of `bound` under which the pattern equals the subject, modulo axioms."""
    bound = bound or {}
    if pattern.ground:
        if pattern is subject:
            yield bound
    elif isinstance(op := pattern.op, MultisetOperator):
        patterns, elements = Counter(pattern.args), Counter(op.elements(subject))
        for found, _ in _match_multiset(op, patterns, elements, bound, sorting, takes_all=True):
            yield found
    elif not isinstance(pattern, Variable):
        for subjects in _readings(pattern, subject, sorting):
            yield from match_all(pattern.args, subjects, bound, sorting)
    elif pattern in bound:
        if bound[pattern] is subject:
            yield bound
    elif sorting.has_sort(subject, pattern.sort):
        yield {**bound, pattern: subject}


def match_with_extension(
    pattern: Term, subject: Term, bound: Substitution | None = None, sorting: Sorting = _DECLARED
) -> Iterator[tuple[Substitution, tuple[Term, ...], tuple[Term, ...]]]:
    """Every match of the subject, or of a part of it if its operator is associative.

    Each comes with the elements before and after the part. A part has two elements or more, since
    a single one is matched where it stands, as a subterm. The rest of a multiset counts as after.
    """
    op, elements = subject.op, tuple(subject.args)
    for found in match(pattern, subject, bound, sorting):
        yield found, (), ()
    if isinstance(op, MultisetOperator) and may_have_on_top(pattern, op, sorting):
        patterns = Counter(op.elements(pattern))
        for found, rest in _match_multiset(op, patterns, Counter(elements), bound or {}, sorting):
            if 0 < rest.total() <= len(elements) - 2:
                yield found, (), tuple(rest.elements())
    elif isinstance(op, ListOperator) and may_have_on_top(pattern, op, sorting):
        for start, stop in combinations(range(len(elements) + 1), 2):
            if 2 <= stop - start < len(elements):
                for found in match(pattern, op.make(elements[start:stop]), bound, sorting):
                    yield found, elements[:start], elements[stop:]


def _readings(pattern: Term, subject: Term, sorting: Sorting) -> Iterable[Sequence[Term]]:
    """The ways to read the subject as arguments of the pattern's operator."""
    op = pattern.op
    if isinstance(op, ListOperator):
        bounds = associative.segment_bounds(op, pattern.args, sorting)
        return associative.cuts(op, op.elements(subject), bounds)
    if isinstance(op, BinaryOperator):
        return commutative.pairs(op, subject)
    return free.readings(pattern, subject)


def match_all(
    patterns: Sequence[Term], subjects: Sequence[Term], bound: Substitution, sorting: Sorting
) -> Iterator[Substitution]:
    """Each pattern against the subject in its place, with one substitution for all."""
    if not patterns:
        yield bound
        return
    for extended in match(patterns[0], subjects[0], bound, sorting):
        yield from match_all(patterns[1:], subjects[1:], extended, sorting)


def _match_multiset(
    op: MultisetOperator,
    patterns: ac.Multiset,
    elements: ac.Multiset,
    bound: Substitution,
    sorting: Sorting,
    takes_all: bool = False,
) -> Iterator[tuple[Substitution, ac.Multiset]]:
    """Each pattern takes a part of the elements. Every match comes with the elements left over."""
    if not patterns:
        if not (takes_all and elements):
            yield bound, elements
        return
    checkpoint()
    pattern, others = ac.next_pattern(op, patterns, bound, sorting), patterns.copy()
    copies = others.pop(pattern)  # each occurrence takes the same part
    available = ac.divided(elements, copies)
    is_last = takes_all and not others
    for part in [available] if is_last else ac.parts_for(op, pattern, available, bound, sorting):
        taken = list(part.elements())
        if taken or op.identity:
            for found in match(pattern, op.make(taken), bound, sorting):
                rest = elements - Counter(taken * copies)
                yield from _match_multiset(op, others, rest, found, sorting, takes_all)
