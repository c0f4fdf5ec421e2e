"""The subterm criterion: each call passes on a part of one argument (Hirokawa and Middeldorp).

Parts are those of the term as it is stored: flattened, and without identity elements. So a variable
that may stand for an identity need not be a part. It is allowed only if that identity is a plain
constant, such as `nil`. Those constants all count as equal, and as smaller than any other term.

`by_cases` has the hypotheses of `case_analysis` too, and allows no `assoc` or `comm` caller.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import islice, product

from attrs import evolve

from rewrite.core.matching.shapes import may_equal, may_vanish
from rewrite.core.terms.leaves import NumberConstructor
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.term import Literal, Term
from rewrite.core.terms.traversal import substitute
from rewrite.proofs.case_analysis import CaseAnalysis
from rewrite.proofs.system import EquationalSystem
from rewrite.proofs.termination.pairs import DependencyPair, Marked, MarkedCall
from rewrite.proofs.termination.removal import Removal

_MAX_PROJECTIONS = 1000
_SAME, _SMALLER = 1, 2  # or 0, if it may be larger


def by_subterms(system: EquationalSystem, pairs: Sequence[DependencyPair]) -> Removal | None:
    ops = list(dict.fromkeys(pair.caller for pair in pairs))
    changes = {
        (pair, before, after): min(_change(system, left.args[before], small) for left in pair.lefts)
        for pair in pairs
        for before in range(len(pair.lefts[0].args))
        for after, small in enumerate(pair.right.args)
    }
    best: tuple[list[DependencyPair], dict[Operator, int]] = [], {}
    for chosen in islice(
        product(*[range(1 if x.assoc else x.arity) for x in ops]), _MAX_PROJECTIONS
    ):
        place = dict(zip(ops, chosen, strict=True))
        found = {pair: changes[pair, place[pair.caller], place[pair.callee]] for pair in pairs}
        decreasing = [pair for pair in pairs if found[pair] == _SMALLER]
        if all(found.values()) and len(decreasing) > len(best[0]):
            best = decreasing, place
    if not best[0]:
        return None
    names = [
        f"the elements of {op.name}" if op.assoc else f"argument {place + 1} of {op.name}"
        for op, place in best[1].items()
    ]
    return Removal(best[0], [f"Subterm criterion, on {' and '.join(names)}."])


def by_cases(system: EquationalSystem, pairs: Sequence[DependencyPair]) -> Removal | None:
    """The same on values, case by case: `tail(L)` is a part of `L` unless `L == nil`."""
    analysis, cases = CaseAnalysis(system), dict[DependencyPair, list[DependencyPair]]()
    for pair in pairs:
        if pair.caller.assoc or len(pair.lefts) > 1:
            return None
        cases[pair] = []
        for values in analysis.cases([*pair.condition, *pair.branches]):
            before = [substitute(each, values) for each in pair.lhs.args]
            after = [analysis.value(substitute(each, values)) for each in pair.right.args]
            if not system.is_inert(*before):  # they might not be values
                return None
            left = MarkedCall(Marked(pair.caller), before)
            right = MarkedCall(Marked(pair.callee), after)
            cases[pair].append(evolve(pair, lefts=(left,), right=right))
    if never := [pair for pair in pairs if not cases[pair]]:
        line = "Case analysis: the tests never let the marked calls be made."
        return Removal(never, [line], needs_values=True, needs_unique_values=True)
    instances = [each for found in cases.values() for each in found]
    if not (removal := by_subterms(system, instances)):
        return None
    decreasing = [x for x in pairs if set(cases[x]) <= set(removal.decreasing)]
    if not decreasing:
        return None
    lines = [removal.explanation[0].removesuffix(".") + ", in each case that the tests allow:"]
    for each in instances:
        calls = each.caller.make(each.lefts[0].args), each.callee.make(each.right.args)
        lines.append("  {} calls {}".format(*map(system.readable(*calls), calls)))
    return Removal(decreasing, lines, needs_values=True, needs_unique_values=True)


def _change(system: EquationalSystem, large: Term, small: Term) -> int:
    """Whether `small` is a subterm of `large` in every instance, modulo the axioms."""
    op, sorting = large.op, system.sorting
    if large is small:
        return _SAME
    if isinstance(large, Literal) and isinstance(small, Literal):
        are_natural = all(type(x.value) is int and x.value >= 0 for x in (large, small))
        return _SMALLER * (are_natural and op.name == "number" and small.value < large.value)
    if small in system.units:
        return _SAME if any(may_equal(large, x, sorting) for x in system.units) else _SMALLER
    if op.assoc and small.op is op and (rest := _without(large, small)) is not None:
        return _change_to_part(system, large, small, rest)
    if isinstance(op, NumberConstructor) and op.role != "successor":
        return 0  # numbers fold, so `- N` need not be larger than `N`
    best = 0
    for place, arg in enumerate(large.args):
        others = [each for i, each in enumerate(large.args) if i != place]
        changes = _change_to_part(system, large, arg, others), _change(system, arg, small)
        best = max(best, max(changes) if all(changes) else 0)
    return best


def _change_to_part(system: EquationalSystem, whole: Term, part: Term, rest: Sequence[Term]) -> int:
    """From a term to one of its arguments, or to a part of its list."""
    op, sorting = whole.op, system.sorting
    if may_vanish(part, op, sorting):
        if op.identity not in system.units:
            return 0
        if any(may_equal(whole, each, sorting) for each in system.units):
            return _SAME
    is_alone = op.attributes.idem or all(may_vanish(each, op, sorting) for each in rest)
    return _SAME if is_alone and rest else _SMALLER


def _without(whole: Term, part: Term) -> Sequence[Term] | None:
    """The elements of a list or a multiset outside a part of it, or None if that is no part."""
    elements, wanted = tuple(whole.args), tuple(part.args)
    if whole.op.comm:
        has, needs = Counter(elements), Counter(wanted)
        return list(has - needs) if needs <= has else None
    for start in range(len(elements)):
        if elements[start : start + len(wanted)] == wanted:
            return elements[:start] + elements[start + len(wanted) :]
    return None
