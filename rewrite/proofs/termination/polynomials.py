"""Removing pairs by a polynomial interpretation, and printing it."""

from collections.abc import Iterator, Sequence

from rewrite.core.evaluation import is_conditional
from rewrite.core.statements import Match
from rewrite.core.terms.leaves import LiteralFamily
from rewrite.core.terms.term import Variable
from rewrite.core.terms.traversal import operators_in
from rewrite.polyhedra.formulas import TRUE, Formula, all_of
from rewrite.polyhedra.linear import Linear
from rewrite.proofs.system import EquationalSystem
from rewrite.proofs.termination.interpretations import (
    Interpretation,
    NotPolynomial,
    Polynomial,
    added,
)
from rewrite.proofs.termination.pairs import DependencyPair, Marked, Symbol
from rewrite.proofs.termination.removal import Removal


def _orient(
    interpretation: Interpretation, system: EquationalSystem, pairs: Sequence[DependencyPair]
) -> tuple[list[Formula], list[Formula]]:
    """For each pair, that it does not increase, and that it decreases."""
    weak, strict = (
        [
            all_of(
                interpretation.compares(x, pair.right, pair.condition, strict=is_strict)
                for x in pair.lefts
            )
            for pair in pairs
        ]
        for is_strict in (False, True)
    )
    required = []
    if not pairs[0].is_whole_equation:
        for pair in pairs:
            required.append(interpretation.uses(pair.right))
            if pair.caller.assoc:  # what the left side leaves of the list must add to both sides
                required.append(interpretation.counts(pair.caller, 0))
                required.append(interpretation.uses_equations(pair.caller))
    else:  # a step may be anywhere in a term, so every argument has to count
        for op in system.signature.operators:
            if op.identity:
                interpretation.apply(op, [{}, {}])
        arities = interpretation.arities.items()
        required += [interpretation.counts(x, i) for x, arity in arities for i in range(arity)]
    interpretation.require_minima()
    interpretation.constraints += required
    return weak, strict


def by_polynomials(
    system: EquationalSystem, pairs: Sequence[DependencyPair], *, is_rich: bool = False
) -> Removal | None:
    used = operators_in(*[side for pair in pairs for side in (pair.lhs, pair.rhs)])
    has_minima = any(op.assoc or op.identity for op in used)
    search = Interpretation(system, is_rich=is_rich, has_minima=has_minima)
    try:
        if not search.solve(*_orient(search, system, pairs), all_strict=pairs[0].is_whole_equation):
            return None
        found = Interpretation(system, is_rich=is_rich, has_minima=has_minima, found=search)
        weak, strict = _orient(found, system, pairs)
    except NotPolynomial:
        return None
    decreasing = [pair for pair, holds in zip(pairs, strict, strict=True) if holds is TRUE]
    if not decreasing or all_of([*weak, *found.constraints]) is not TRUE:
        return None
    return Removal(decreasing, list(_explanation(system, found, pairs)))


def _explanation(
    system: EquationalSystem, found: Interpretation, pairs: Sequence[DependencyPair]
) -> Iterator[str]:
    yield "Polynomial interpretation, over the natural numbers:"
    sides = [side for pair in pairs for side in (*pair.lefts, pair.right)]
    sides += [side for each in found.usable for side in (each.lhs, each.rhs)]
    for pair in pairs:
        sides += [x for m in pair.condition if isinstance(m, Match) for x in (m.pattern, m.subject)]
    symbols: dict[Symbol, None] = {}
    for side in (each for each in sides if not isinstance(each, Variable)):
        if not isinstance(side.op, Marked) and is_conditional(side.op):
            sides += side.args[1:]
        else:
            symbols[side.op] = None
            sides += [x for i, x in enumerate(side.args) if found.counts(side.op, i) is TRUE]
    kind = system.signature.kinds[0]
    for symbol in symbols:
        if isinstance(symbol, LiteralFamily):
            value: Polynomial = {
                (system.signature.variable("n", kind),): found.constant("successor", 1)
            }
            value = added(value if symbol.name == "number" else {}, {(): found.constant("literal")})
            yield f"  [the {symbol.name} n] = {_text(value)}"
            continue
        arity = found.arities[symbol]
        names = "xyz"[:arity] if arity <= 3 else [f"x{i + 1}" for i in range(arity)]
        args: list[Polynomial] = [
            {(system.signature.variable(x, kind),): Linear.of(1)} for x in names
        ]
        head = f"[{symbol.name}]" + f"({', '.join(names)})" * bool(arity)
        yield f"  {head} = {_text(found.apply(symbol, args))}"
    in_use = {x.sort for x in sides if isinstance(x, Variable)}
    if positive := [x.name for x, least in found.minima.items() if least.constant and x in in_use]:
        yield f"  so a term of sort {' or '.join(positive)} is worth at least 1"
    if found.usable:
        yield "These equations can rewrite the arguments, and do not increase them:"
        yield from (f"  {system.spell(each)}" for each in found.usable)


def _text(polynomial: Polynomial) -> str:
    summands = [
        "*".join([str(x.constant)] * (x.constant != 1 or not monomial) + [v.name for v in monomial])
        for monomial, x in sorted(polynomial.items(), key=lambda item: -len(item[0]))
        if x.constant
    ]
    return " + ".join(summands) or "0"
