"""The atoms of temporal formulas: conditions on states, some of which change while time passes."""

from collections.abc import Callable, Iterable
from functools import lru_cache, partial
from typing import TypeAlias

from attrs import frozen

from rewrite.core.terms.term import Term
from rewrite.polyhedra.formulas import Formula, compare, rows_of
from rewrite.polyhedra.linear import Linear, form_of
from rewrite.polyhedra.unknowns import SLOT
from rewrite.symbolic.states import SymbolicStep
from rewrite.temporal.ltl import formulas
from rewrite.temporal.ltl.formulas import Connective

# Each takes the skeleton of a state, and speaks of its slots and the parameters.
Predicate: TypeAlias = Callable[[Term], Formula]
Quantity: TypeAlias = Callable[[Term], Linear]
Property: TypeAlias = formulas.Formula

_MAX_REMEMBERED = 1 << 12


@frozen(eq=False)
class Atom:
    """A condition on states, with what a search has to know of how it changes."""

    holds: Predicate
    boundary: Predicate | None = None  # where a delay changes it, if one can
    in_the_end: bool | None = None  # of one that reads the timer: once enough time has passed
    may_be_far: bool = False  # there may be no limit to how much time that takes
    is_compound: bool = False  # a delay may change any of the comparisons that it is made of
    event: Callable[[SymbolicStep], bool] | None = None  # it holds just after these steps only
    names_rule: bool = False  # it tells rules apart by their labels
    looks_past_delays: bool = False  # it takes one delay for any sequence of them


def condition(holds: Predicate) -> Property:
    """A property of states that no delay changes."""
    return formulas.atom(Atom(lru_cache(_MAX_REMEMBERED)(holds)))


def proposition(holds: Predicate) -> Property:
    """Any property of states. Where time passes, each of its comparisons is watched."""
    return formulas.atom(Atom(lru_cache(_MAX_REMEMBERED)(holds), is_compound=True))


def comparisons_in(atoms: Iterable[Atom], term: Term) -> list[Atom]:
    """The closed half-spaces, over the slots of a skeleton, that decide some compound atoms."""
    rows = (row for atom in atoms for row in rows_of(atom.holds(term)))
    closed = dict.fromkeys(row.negated() if row.strict else row for row in rows)
    forms = [form_of(row) for row in closed if any(x[1] == SLOT for x, _ in row.terms)]
    return [half_space(partial(lambda form, _: form, each), ">=") for each in forms]


def comparison(quantity: Quantity, relation: str) -> Property:
    """`quantity RELATION 0`, for a quantity that moves in one direction during a delay."""
    at_least, at_most = (formulas.atom(half_space(quantity, each)) for each in (">=", "<="))
    equal = formulas.conjunction(at_least, at_most)
    positive = {">=": at_least, "<=": at_most, "=": equal}
    opposite = {"<": at_least, ">": at_most, "!=": equal}
    return positive.get(relation) or formulas.negation(opposite[relation])


def half_space(
    quantity: Quantity, relation: str, in_the_end: bool | None = None, may_be_far: bool = False
) -> Atom:
    remembered = lru_cache(_MAX_REMEMBERED)
    holds = remembered(lambda term: compare(quantity(term), relation, 0))
    boundary = remembered(lambda term: compare(quantity(term), "=", 0))
    return Atom(holds, boundary, in_the_end, may_be_far)


def atoms_in(formula: Property) -> list[Atom]:
    found = dict.fromkeys(each.atom for each in formulas.subformulas(formula))
    return [each for each in found if isinstance(each, Atom)]


def has(formula: Property, connective: Connective) -> bool:
    return any(each.connective is connective for each in formulas.subformulas(formula))


def timer_start(formula: Property) -> str:
    """How the timer's first value may compare with 0, without letting more runs satisfy a formula.

    If a later time can only help, an earlier one is harmless, and the other way round. States that
    have all those values too are larger, so that more of them fold.
    """
    later_helps = {
        each.atom.in_the_end == (each.connective is Connective.ATOM)
        for each in formulas.subformulas(formula)
        if isinstance(each.atom, Atom) and each.atom.in_the_end is not None
    }
    if len(later_helps) != 1 or has(formula, Connective.NEXT):
        return "="
    return "<=" if True in later_helps else ">="


_BUILDERS: dict[Connective, Callable[..., Property]] = {
    Connective.AND: formulas.conjunction,
    Connective.OR: formulas.disjunction,
    Connective.NEXT: formulas.next_step,
    Connective.UNTIL: formulas.until,
    Connective.RELEASE: formulas.release,
}


def with_constants(formula: Property, truth: Callable[[Atom], bool | None]) -> Property:
    """The formula with a constant in place of some atoms, and the same one for their negations."""
    new: dict[Property, Property] = {}
    for each in formulas.subformulas(formula):
        if isinstance(each.atom, Atom):
            value = truth(each.atom)
            new[each] = each if value is None else formulas.TRUE if value else formulas.FALSE
        elif each.operands:
            new[each] = _BUILDERS[each.connective](*[new[operand] for operand in each.operands])
        else:
            new[each] = each
    return new[formula]
