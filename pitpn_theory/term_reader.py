"""From the terms of net.maude and extended.maude to a `Net`."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from fractions import Fraction
from typing import Any

from pitpn_theory.arithmetic import calculated
from pitpn_theory.expressions import parameters_in
from pitpn_theory.net import WEIGHTED_ARCS, Interval, Net, Transition
from pitpn_theory.program_terms import code_of, whole_of
from pitpn_theory.term_parts import IntervalTerms, TransitionTerms, name_of, reduced_constraint
from rewrite import Literal, Module, ParseError, RewriteError, Term, Unsupported, subterms
from rewrite.symbolic import Formula, Linear, SymbolicSystem

_OPERATORS = {"_+_": "+", "_-_": "-", "-_": "negative", "_*_": "*", "_/_": "/"}


def net_of(
    transitions: Iterable[TransitionTerms],
    marking: Mapping[str, Term],
    variables: Mapping[str, Term] | None = None,
) -> Net:
    transitions = sorted(transitions, key=lambda each: each.label)
    empty = {arc.place: Linear.of(0) for each in transitions for arc in each.arcs}
    tokens = {**empty, **{place: linear_of(count) for place, count in marking.items()}}
    values = {cell: whole_of(value) for cell, value in (variables or {}).items()}
    return Net(dict(sorted(tokens.items())), map(_transition, transitions), variables=values)


def _transition(terms: TransitionTerms) -> Transition:
    arcs: dict[str, Any] = {kind: {} for kind in WEIGHTED_ARCS}
    for arc in terms.arcs:
        if arc.weight is not None:
            if (weight := linear_of(arc.weight)).terms:
                raise Unsupported(f"an arc weight such as {arc.weight} is not supported")
            if weight.constant or arc.kind == "disabling":  # the rules take weight 0 for no arc
                arcs[arc.kind][arc.place] = weight.constant
    flushes = [arc.place for arc in terms.arcs if arc.weight is None]
    arcs["yields_to"] = [name_of(x.args[0]) for x in terms.code if x.op.name == "yields"]
    try:
        interval = interval_of(terms.interval)
        for entry in terms.code:
            if entry.op.name in arcs:
                raise RewriteError(f"{entry.op.name} is given twice")
            if entry.op.name != "yields":
                arcs[entry.op.name] = code_of(entry.args[0])
    except RewriteError as error:
        raise type(error)(f'for "{terms.label}", {error.message}') from None
    return Transition(terms.label, interval=interval, flushes=flushes, **arcs)


def interval_of(terms: IntervalTerms) -> Interval:
    lower, upper = linear_of(terms.lower), None if terms.upper is None else linear_of(terms.upper)
    return Interval(lower, upper, terms.is_lower_open, terms.is_upper_open)


def linear_of(term: Term) -> Linear:
    if isinstance(term, Literal) and isinstance(term.value, int | Fraction):
        return Linear.of(term.value)
    if term.op.name in ("rr", "ii"):
        return (Linear.real if term.op.name == "rr" else Linear.integer)(name_of(term.args[0]))
    if term.op.name in _OPERATORS:
        operands = [linear_of(each) for each in term.args]
        with suppress(ParseError, Unsupported):
            return calculated(_OPERATORS[term.op.name], operands)
    raise Unsupported(f"{term} is not a linear expression of parameters")


def constraint_of(module: Module, term: Term) -> Formula:
    system = SymbolicSystem(module)
    formula = system.encode(term)
    term = reduced_constraint(system, term)
    named = {linear_of(each) for each in subterms(term) if each.op.name in ("rr", "ii")}
    if not named.issuperset(parameters_in(formula).values()):
        raise Unsupported(f"{term} is not a linear constraint on parameters")
    return formula
