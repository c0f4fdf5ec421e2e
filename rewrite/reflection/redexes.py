"""Where a pattern matches in a term. Solutions are asked for by number, so the order is Maude's.

The engine does the matching, and gives the arguments of each position. The walk over positions is
not the core's, since Maude bounds its depth and counts a tower of one operator as a single level.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import Any, NamedTuple

from rewrite.core.statements import Condition, patterns_of
from rewrite.core.terms.associative import ListOperator
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.order import order_key
from rewrite.core.terms.positions import parts, parts_with_numbers
from rewrite.core.terms.term import Literal, Substitution, Term, Variable
from rewrite.core.terms.traversal import subterms
from rewrite.engine.module import Module
from rewrite.engine.rewriter import Position
from rewrite.limits import Deviation, warn
from rewrite.reflection.notation import excerpt
from rewrite.syntax.written import Written

_MAX_SORTED = 2000  # matches at one position; the rest come as the engine finds them


class Redex(NamedTuple):
    """A match at a position. Of an associative term it may leave out elements on either side."""

    substitution: Substitution
    position: Position
    before: Sequence[Term] = ()
    after: Sequence[Term] = ()

    def context(self, filling: Term) -> Term:
        """The whole subject as written, with something else in the place of the match."""
        position = self.position
        op, left_out = position.term.op, (*self.before, *self.after)
        if left_out and op.comm:
            filling = Written(op, (op.make(left_out), filling))
        elif left_out:
            filling = _between(op, self.before, filling, self.after)
        while position.parent:
            op, args = parts_with_numbers(position.parent.term)
            filling = _between(
                op, args[: position.argument], filling, args[position.argument + 1 :]
            )
            position = position.parent
        return filling


def _between(op: Operator, before: Sequence[Term], middle: Term, after: Sequence[Term]) -> Term:
    if op.attributes.iter and not isinstance(middle, Written) and not middle.ground:
        return op(middle)  # so that a tower shows as one
    if op.assoc and op.comm:
        return Written(op, (*before, *after, middle))
    return Written(op, (*before, middle, *after))


def positions(
    subject: Term, patterns: Sequence[Term], shallowest: int, deepest: int | None, *, frozen: bool
) -> Iterator[Position]:
    """Level by level. A tower such as s s s 0 is one level, as 's_^3['0.Zero] shows it."""
    enters_numbers = any(
        isinstance(each, Literal | Variable) or each.op.builtins or each.op.identity
        for each in patterns
    )
    split = parts_with_numbers if enters_numbers else parts
    pending = deque([(Position(subject), 0)])
    while pending:
        position, depth = pending.popleft()
        if depth >= shallowest:
            yield position
        op = split(position.term)[0]
        for child in position.children(split, frozen_too=frozen, with_repeats=not op.assoc):
            if op.attributes.iter and parts_with_numbers(child.term)[0] is op:
                pending.appendleft((child, depth))
            elif depth != deepest:
                pending.append((child, depth + 1))


def redexes(
    module: Module, pattern: Term, position: Position, bound: Substitution, *, extends: bool
) -> Iterator[Redex]:
    subject = position.term
    if subject.sort.kind is not pattern.sort.kind:
        return iter(())
    if not extends:
        found = (Redex(each, position) for each in module.matches(pattern, subject, (), bound))
    elif isinstance(pattern, Variable) and subject.op.assoc:
        found = (
            Redex(each, position, before, after)
            for part, before, after in _parts(module, subject)
            for each in module.matches(pattern, part, (), bound)
        )
    else:
        in_part = module.matches_in_part(pattern, subject, (), bound)
        found = (Redex(each, position, tuple(x), tuple(y)) for each, x, y in in_part)
    collectors = [each for part in subterms(pattern) for each in _collectors(part)]
    if isinstance(pattern, Variable) and isinstance(subject.op, ListOperator):
        collectors = [(subject.op, pattern)]
    return _in_order(found, collectors) if len(collectors) + extends > 1 else found


def _parts(module: Module, whole: Term) -> Iterator[tuple[Term, Sequence[Term], Sequence[Term]]]:
    """Each choice of two or more elements, with those before and after it."""
    op, seen = whole.op, set()
    first, rest = (op.signature.variable(name, op.range) for name in ("the first", "the rest"))
    for found, before, after in module.matches_in_part(op(first, rest), whole):
        part = op(found[first], found[rest]), tuple(before), tuple(after)
        if part[0].op is op and part not in seen:
            seen.add(part)
            yield part


def _collectors(term: Term) -> list[tuple[ListOperator, Variable]]:
    """The variables under an associative operator that can take more than one element."""
    if not isinstance(op := term.op, ListOperator):
        return []
    named = dict.fromkeys(each for each in term.args if isinstance(each, Variable))
    return [(op, x) for x in named if any(each.range <= x.sort for each in op.profiles)]


def _in_order(
    found: Iterator[Redex], collectors: Sequence[tuple[ListOperator, Variable]]
) -> Iterator[Redex]:
    """The rest of the pattern decides first. Then the fewer a collector takes, the earlier."""
    collecting = {variable for _, variable in collectors}
    ranks: dict[tuple[Term, ...], int] = {}

    def size_first(elements: Sequence[Term]) -> Any:
        return len(elements), [order_key(each) for each in elements]

    def key(redex: Redex) -> Any:
        values = redex.substitution
        others = tuple([value for each, value in values.items() if each not in collecting])
        left_out = (*redex.before, *redex.after) if redex.position.term.op.comm else redex.before
        taken = [size_first(op.elements(values[each])) for op, each in collectors]
        return ranks.setdefault(others, len(ranks)), size_first(left_out), taken

    return chain(sorted(islice(found, _MAX_SORTED), key=key), found)


def warn_of_order(pattern: Term, condition: Condition) -> None:
    """Maude orders variables by when it first saw their names, in any file. No one can follow."""
    patterns = [pattern, *patterns_of(condition)]
    for part in (each for term in patterns for each in subterms(term) if each.op.comm):
        sorts = [each.sort for each in dict.fromkeys(part.args) if isinstance(each, Variable)]
        if len(_collectors(part)) > 1 or len(set(sorts)) < len(sorts):
            note = f"the matches of {excerpt(part)} may be numbered otherwise than in Maude"
            warn(Deviation(note))
