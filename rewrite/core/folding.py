"""Folding: a search need not go on from a state whose instances it has all seen before.

The fresh variables of two states differ, so the states cannot be compared as they are. So a state
is first brought into a normal form. Each symbolic value of its term gets a variable of its own, and
all other unknowns but the parameters are eliminated. A new state is then *subsumed* by a visited
one if its constraint implies that it is an instance of the visited one. This is section 5.2 of the
paper by Arias, Bae, Olarte, Ölveczky and Petrucci that the README cites.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable

from rewrite.core.constrained import ConstrainedTerm, SymbolicRules
from rewrite.core.dialect import INTEGER, REAL
from rewrite.core.elimination import project
from rewrite.core.formulas import (
    Expression,
    Formula,
    Unknown,
    all_of,
    any_of,
    is_whole,
    negation,
    substituted,
)
from rewrite.core.terms.term import Term
from rewrite.core.values import Values, is_parameter


def normal_form(rules: SymbolicRules, state: ConstrainedTerm) -> ConstrainedTerm:
    """A state with the same instances, whose constraint speaks only of its term and parameters."""
    values, named = rules.values, dict[Expression, Expression]()

    def with_variables(term: Term) -> Term:
        if not values.is_symbolic(term):
            return term
        if not values.is_value(term):
            return term.op.make([with_variables(arg) for arg in term.args])
        variable = rules.fresh.unknown("value", rules.dialect.type_of(term.sort) or REAL)
        named[values.meaning(variable)] = values.meaning(term)
        return variable

    term = with_variables(state.term)
    constraint = (*state.constraint, *[("=", *each) for each in named.items()])
    formula = project(rules.solver, constraint, lambda x: is_parameter(x) or x in named)
    return ConstrainedTerm((formula,), term)


def instance_test(values: Values, term: Term, state: ConstrainedTerm) -> Formula:
    """A condition on the unknowns of a term, under which its instance is one of the state."""
    options = []
    for pairs in values.pairings(state.term, term):
        given: dict[Unknown, Expression] = {}  # the value that each variable of the state gets
        tests: list[Formula] = []
        for own, value in pairs:
            unknown, meaning = values.unknown(own), values.meaning(value)
            if unknown and not is_parameter(unknown) and unknown not in given:
                given[unknown] = meaning
                if unknown.type == INTEGER != values.dialect.type_of(value.sort):
                    tests.append(is_whole(meaning))
        for own, value in pairs:
            mine, its = substituted(values.meaning(own), given), values.meaning(value)
            if mine is not its:
                tests.append(("=", mine, its))
        options.append(all_of(*tests, substituted(all_of(*state.constraint), given)))
    return any_of(*options)


def subsumes(
    rules: SymbolicRules, visited: Iterable[ConstrainedTerm], new: ConstrainedTerm
) -> bool:
    """Whether each instance of a new state is an instance of one of some states."""
    is_known = any_of(*[instance_test(rules.values, new.term, each) for each in visited])
    if isinstance(is_known, bool):
        return is_known
    return not rules.solver.satisfiable([*new.constraint, negation(is_known)])


def outline(values: Values, term: Term) -> Hashable:
    """A term without its values. States can share an instance only if they have the same."""
    if values.is_value(term):
        return None
    parts = [outline(values, arg) for arg in term.args]
    return (term.op, *(sorted(parts, key=hash) if term.op.comm else parts)) if parts else term


class Visited:
    """The store of a search that folds. Its states must be in normal form."""

    def __init__(self, rules: SymbolicRules) -> None:
        self._rules = rules
        self._states: dict[Hashable, list[tuple[int, ConstrainedTerm]]] = defaultdict(list)

    def find(self, state: ConstrainedTerm) -> int | None:
        alike = self._states[outline(self._rules.values, state.term)]
        return next((n for n, each in alike if subsumes(self._rules, [each], state)), None)

    def add(self, state: ConstrainedTerm, number: int) -> None:
        self._states[outline(self._rules.values, state.term)].append((number, state))
