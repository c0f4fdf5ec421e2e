"""LTL formulas over any hashable atoms, with negation only directly above atoms."""

from collections.abc import Callable, Hashable
from enum import Enum, auto
from functools import reduce
from weakref import WeakValueDictionary

from attrs import frozen


class Connective(Enum):
    TRUE = auto()
    FALSE = auto()
    ATOM = auto()
    NOT_ATOM = auto()
    AND = auto()
    OR = auto()
    NEXT = auto()
    UNTIL = auto()
    RELEASE = auto()


@frozen(eq=False)
class Formula:
    """Build one with the functions below. They share equal formulas, so equality is identity."""

    connective: Connective
    operands: tuple["Formula", ...]
    atom: Hashable


_in_use: WeakValueDictionary[Hashable, Formula] = WeakValueDictionary()


def _formula(connective: Connective, *operands: Formula, atom: Hashable = None) -> Formula:
    # Keys hold identities where they can: an atom that refers to its formula would never be freed.
    name = id(atom) if type(atom).__eq__ is object.__eq__ else (atom,)
    key = connective, name, *map(id, operands)
    return _in_use.setdefault(key, Formula(connective, operands, atom))


TRUE = _formula(Connective.TRUE)
FALSE = _formula(Connective.FALSE)


def atom(proposition: Hashable) -> Formula:
    return _formula(Connective.ATOM, atom=proposition)


def conjunction(*operands: Formula) -> Formula:
    return _junction(Connective.AND, operands, neutral=TRUE, absorbing=FALSE)


def disjunction(*operands: Formula) -> Formula:
    return _junction(Connective.OR, operands, neutral=FALSE, absorbing=TRUE)


def _junction(
    connective: Connective, operands: tuple[Formula, ...], neutral: Formula, absorbing: Formula
) -> Formula:
    if absorbing in operands:
        return absorbing
    kept = [each for each in dict.fromkeys(operands) if each is not neutral]
    return reduce(lambda left, right: _formula(connective, left, right), kept or [neutral])


def next_step(formula: Formula) -> Formula:
    return formula if formula in (TRUE, FALSE) else _formula(Connective.NEXT, formula)


def until(meanwhile: Formula, goal: Formula) -> Formula:
    if goal in (TRUE, FALSE, meanwhile) or meanwhile is FALSE:
        return goal
    return _formula(Connective.UNTIL, meanwhile, goal)


def release(releaser: Formula, invariant: Formula) -> Formula:
    """The invariant holds up to and including the first moment of the releaser, or for ever."""
    if invariant in (TRUE, FALSE, releaser) or releaser is TRUE:
        return invariant
    return _formula(Connective.RELEASE, releaser, invariant)


def eventually(formula: Formula) -> Formula:
    return until(TRUE, formula)


def always(formula: Formula) -> Formula:
    return release(FALSE, formula)


_OPPOSITES = [
    (Connective.TRUE, Connective.FALSE),
    (Connective.ATOM, Connective.NOT_ATOM),
    (Connective.AND, Connective.OR),
    (Connective.NEXT, Connective.NEXT),
    (Connective.UNTIL, Connective.RELEASE),
]
_DUALS = dict(_OPPOSITES) | {second: first for first, second in _OPPOSITES}


def negation(formula: Formula) -> Formula:
    negated: dict[Formula, Formula] = {}
    for each in subformulas(formula):
        operands = [negated[operand] for operand in each.operands]
        negated[each] = _formula(_DUALS[each.connective], *operands, atom=each.atom)
    return negated[formula]


def holds_forever(formula: Formula, truth: Callable[[Hashable], bool]) -> bool:
    """Whether a formula holds of the word in which each atom keeps one truth value."""
    values: dict[Formula, bool] = {}
    for each in subformulas(formula):
        operands = [values[operand] for operand in each.operands]
        match each.connective:
            case Connective.ATOM | Connective.NOT_ATOM:
                values[each] = truth(each.atom) == (each.connective is Connective.ATOM)
            case Connective.TRUE | Connective.AND:
                values[each] = all(operands)
            case Connective.FALSE | Connective.OR:
                values[each] = any(operands)
            case _:  # every moment is like this one
                values[each] = operands[-1]
    return values[formula]


def subformulas(formula: Formula) -> list[Formula]:
    """Each distinct subformula once, after its operands."""
    found: dict[Formula, None] = {}
    pending = [formula]
    while pending:
        if unknown := [each for each in pending[-1].operands if each not in found]:
            pending += reversed(unknown)
        else:
            found[pending.pop()] = None
    return list(found)


# By the built-in that marks each operator of the module LTL.
CONNECTIVES: dict[str | None, Callable[..., Formula]] = {
    "ltl.true": lambda: TRUE,
    "ltl.false": lambda: FALSE,
    "ltl.not": negation,
    "ltl.and": conjunction,
    "ltl.or": disjunction,
    "ltl.next": next_step,
    "ltl.until": until,
    "ltl.release": release,
}
