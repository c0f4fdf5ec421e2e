"""Dependency pairs: the calls that an equation makes (Arts and Giesl).

An endless evaluation has an endless chain of calls, each made by the one before, on arguments that
terminate. A call of an associative operator has its whole list as one argument, of which only the
elements are known to terminate. A left side that can collapse gives pairs for each way to do so.

Hypotheses: those of `hypotheses.outside_rewriting`. The pairs ignore `owise` and `strat`, which
only take steps away.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from attrs import frozen

from rewrite.core.evaluation import is_conditional
from rewrite.core.matching.plain import match
from rewrite.core.matching.shapes import faces, may_have_on_top
from rewrite.core.statements import (
    Condition,
    Equal,
    Equation,
    Match,
    Membership,
    evaluated_terms,
    variables_in,
)
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.term import Term, Variable
from rewrite.core.terms.traversal import substitute, subterms, variables
from rewrite.proofs.clashes import Clashes
from rewrite.proofs.system import EquationalSystem
from rewrite.temporal.components import cyclic_components
from rewrite.unification.substitutions import instantiated


class Marked(NamedTuple):
    """An operator in the role of the one that is called. Orders give it a meaning of its own."""

    op: Operator

    @property
    def name(self) -> str:
        return f"{self.op.name}#"


class MarkedCall(NamedTuple):
    op: Marked
    args: Sequence[Term]


Symbol: TypeAlias = Operator | Marked
Side: TypeAlias = Term | MarkedCall


@frozen(eq=False)
class DependencyPair:
    """`lhs` calls `rhs`. For an order on whole equations, these are the two sides of one."""

    statement: Equation | Membership
    lhs: Term
    rhs: Term
    lefts: tuple[Side, ...]  # two, if the operator is commutative
    right: Side
    condition: Condition = ()  # the fragments that have held before the call
    branches: tuple[Equal, ...] = ()  # the tests of the conditionals that it is in

    def __str__(self) -> str:
        return f"{self.lhs} --> {self.rhs}"

    @property
    def is_whole_equation(self) -> bool:
        return not isinstance(self.right, MarkedCall)

    @property
    def caller(self) -> Operator:
        return self.lhs.op

    @property
    def callee(self) -> Operator:
        return self.right.op.op if isinstance(self.right, MarkedCall) else self.right.op


def whole_equations(system: EquationalSystem) -> list[DependencyPair]:
    return [DependencyPair(x, x.lhs, x.rhs, (x.lhs,), x.rhs) for x in system.equations]


def dependency_pairs(system: EquationalSystem) -> list[DependencyPair]:
    """Those of the user's statements, and of the library's where they lead to the user's."""
    statements: list[Equation | Membership] = [
        each
        for each in system.module.equations
        if system.is_users(each) or (not each.nonexec and each.lhs.op in system.dependent)
    ]
    statements += [each for each in system.memberships if each.condition and system.is_users(each)]
    instances = [(each, found) for each in statements for found in _collapses(system, each)]
    called = {substitute(each.lhs, found).op for each, found in instances}
    return [pair for each, found in instances for pair in _pairs(system, each, found, called)]


def _collapses(
    system: EquationalSystem, statement: Equation | Membership
) -> Iterator[dict[Variable, Term]]:
    """The empty substitution, and one for each way in which the left side collapses."""
    substitutions: list[dict[Variable, Term]] = [{}]
    for found in substitutions:
        yield found
        lhs = substitute(statement.lhs, found)
        if (identity := lhs.op.identity) is None:
            continue
        for kept, rest in enumerate(lhs.args):
            ways: list[dict[Variable, Term]] = [{}]
            for arg in (each for i, each in enumerate(lhs.args) if i != kept):
                ways = [more for way in ways for more in match(arg, identity, way)]
            ways = [way for way in ways if substitute(lhs, way) is substitute(rest, way)]
            substitutions += [found | way for way in ways if found | way not in substitutions]


def _pairs(
    system: EquationalSystem,
    statement: Equation | Membership,
    collapse: dict[Variable, Term],
    called: set[Operator],
) -> Iterator[DependencyPair]:
    lhs = substitute(statement.lhs, collapse)
    op, condition = lhs.op, instantiated(statement.condition, collapse)
    lefts = [_marked(op, lhs)]
    if op.comm and not op.assoc:
        lefts.append(MarkedCall(Marked(op), lhs.args[::-1]))
    # These can hold a part of the list, which is a call of its own.
    parts = [face for arg in lhs.args if op.assoc for face in faces(arg, system.sorting)]
    sublists = {each for each in parts if may_have_on_top(each, op, system.sorting)}
    lists = {each for each in sublists if isinstance(each, Variable)}
    terminating = {part for arg in lhs.args for part in subterms(arg)} - sublists
    abbreviations: dict[Variable, Term] = {}

    def pair(callee: Operator, call: Term, length: int, tests: tuple[Equal, ...]) -> DependencyPair:
        if not (op.assoc or callee.assoc) and substitute(call, abbreviations).op is call.op:
            call = substitute(call, abbreviations)
        right = _marked(callee, call)
        return DependencyPair(statement, lhs, call, tuple(lefts), right, condition[:length], tests)

    def pairs_in(terms: Sequence[Term], length: int) -> Iterator[DependencyPair]:
        for call, tests in dict.fromkeys(found for each in terms for found in _places(each, ())):
            if call in lists:
                yield pair(op, call, length, tests)
            elif call.op in called and call not in terminating:
                yield pair(call.op, call, length, tests)

    for length, fragment in enumerate(condition):
        yield from pairs_in(evaluated_terms(fragment), length)
        if isinstance(fragment, Match) and isinstance(name := fragment.pattern, Variable):
            is_new = name not in [*variables(lhs), *variables_in(condition[:length])]
            abbreviations |= {name: substitute(fragment.subject, abbreviations)} if is_new else {}
    if isinstance(statement, Equation):
        rhs = substitute(statement.rhs, collapse)
        if not op.assoc:
            yield from pairs_in([rhs], len(condition))
            return
        # The result goes back among the other elements, and the list is tried again.
        yield pair(op, rhs, len(condition), ())
        elements = rhs.args if rhs.op is op else [rhs]
        yield from pairs_in([each for each in elements if each not in lists], len(condition))


def _marked(op: Operator, term: Term) -> MarkedCall:
    return MarkedCall(Marked(op), (term,) if op.assoc else tuple(term.args))


def _places(term: Term, tests: tuple[Equal, ...]) -> Iterator[tuple[Term, tuple[Equal, ...]]]:
    """Each subterm, with the tests that must have come out so for it to be evaluated."""
    yield term, tests
    for place, arg in enumerate(term.args):
        if place and is_conditional(term.op):
            answer = Equal(term.args[0], term.op.signature.boolean(place == 1))
            yield from _places(arg, (*tests, answer))
        else:
            yield from _places(arg, tests)


def cycles(pairs: Sequence[DependencyPair], clashes: Clashes) -> list[list[DependencyPair]]:
    """The strongly connected components of the dependency graph, without those with no cycle."""
    callers: dict[Operator, list[DependencyPair]] = {}
    for pair in pairs:
        callers.setdefault(pair.caller, []).append(pair)

    def successors(pair: DependencyPair) -> list[DependencyPair]:
        following = callers.get(pair.callee, [])
        if pair.callee.assoc:
            return following
        return [each for each in following if clashes.may_match(pair.rhs, each.lhs)]

    order = {pair: number for number, pair in enumerate(pairs)}
    components = [sorted(x, key=order.__getitem__) for x in cyclic_components(pairs, successors)]
    return sorted(components, key=lambda component: order[component[0]])
