"""A witness as a timed firing sequence, which R0 has to accept."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from attrs import asdict, frozen

from pitpn_theory.checking.encodings import LIBRARY, Encoding, rules_for
from pitpn_theory.expressions import substituted
from pitpn_theory.net import Net
from pitpn_theory.query_names import marking_text, spelled
from pitpn_theory.term_parts import build, name_of, values_in
from pitpn_theory.term_writer import NetTerms
from rewrite import Literal, RewriteError, Term, checkpoint
from rewrite.symbolic import Linear
from rewrite.temporal import Firing, Witness


@frozen(kw_only=True)
class FiringSequence(Witness):
    # At first and after each firing: the places and variables that are not 0.
    markings: tuple[dict[str, int], ...]
    cells: tuple[str, ...] = ()  # those of the variables

    @property
    def marking(self) -> dict[str, int]:
        cells = set(self.cells)
        return {place: n for place, n in self.markings[-1].items() if place not in cells}

    @property
    def variables(self) -> dict[str, int]:
        return {cell: self.markings[-1].get(cell, 0) for cell in self.cells}

    def json(self) -> dict[str, Any]:
        variables = {"variables": self.variables} if self.cells else {}
        return {**super().json(), "marking": self.marking, **variables}

    def firing_text(self, number: int) -> str:
        return spelled(self.run[number].transition)

    def end_text(self) -> str:
        return f"the marking is {marking_text(self.markings[-1], self.cells)}"

    def quantities(self) -> dict[str, list[Any]]:
        places = dict.fromkeys(place for marking in self.markings for place in marking)
        return {place: [marking.get(place, 0) for marking in self.markings] for place in places}


def firing_sequence(encoding: Encoding, witness: Witness) -> FiringSequence:
    """If it runs into a fault of the net's code, that is raised as an error."""
    net, delays = encoding.net, [delay for delay, _ in witness.run]
    run = tuple(map(Firing, delays, map(encoding.fired, witness.firings())))
    states = [encoding.system.state(term) for term in witness.terms()[:-1]]
    markings = [encoding.counts(state) for state in states]
    fields: dict[str, Any] = asdict(witness, recurse=False)
    fields |= {"run": run, "cells": tuple(net.variables)}
    is_faulty = encoding.is_faulty(states[-1])
    reached = replay(net, witness.parameters, run, witness.wait, may_fail=is_faulty)
    if is_faulty and reached.op.name == "fault":
        fields |= {"run": run[:-1], "wait": run[-1].delay, "loop": None, "refutes": False}
        lead_up = FiringSequence(**fields, markings=tuple(markings[:-1]))
        hint = str(lead_up).replace("witness", "the run that leads to it", 1).replace("\n", "\n  ")
        raise fault_error(net, run[-1].transition, name_of(reached.args[0]), hint)
    values = {cell: n.value for cell, n in values_in(reached).items() if isinstance(n, Literal)}
    cells = (*net.places, *net.variables)
    markings[-1], claimed = {x: int(values[x]) for x in cells if values.get(x)}, markings[-1]
    if markings[-1] != claimed or is_faulty:
        raise _refusal("ends in another marking")
    return FiringSequence(**fields, markings=tuple(markings))


def replay(
    net: Net,
    parameters: dict[str, Fraction],
    run: Sequence[Firing],
    wait: Fraction,
    *,
    may_fail: bool = False,
) -> Term:
    """The marking that the concrete rules reach. It is an error if they refuse a step."""
    file, name = rules_for(net, "R0")
    module = LIBRARY.module(f"load pitpn/{file}", name)
    signature, rules = module.signature, {rule.label: rule for rule in module.rules}
    values = {name: Linear.of(value) for name, value in parameters.items()}
    terms = NetTerms(module, lambda form: signature.number(substituted(form, values).constant))
    state = build(module, "_:_:_", *terms.first_parts(net), sort="State")

    def step(state: Term, variable: str, value: Term, *labels: str) -> Term:
        checkpoint()
        for rule in map(rules.__getitem__, labels):
            bound = {module.variables[variable]: value}
            for match in module.matches(rule.lhs, state, rule.condition, bound):
                return module.instantiate(rule.rhs, match)
        raise _refusal(f"cannot take the step {labels[-1]} with {value}")

    for number, (delay, transition) in enumerate([*run, (wait * (not may_fail), None)], 1):
        if delay:
            state = step(state, "T", signature.number(delay), "tick")
        if transition is not None:
            labels = ["fault"] * (may_fail and number == len(run)) + ["applyTransition"]
            state = step(state, "L", signature.string(transition), *labels)
    return state.args[0]


def fault_error(net: Net, name: str, cause: str, hint: str | None = None) -> RewriteError:
    """The error for a fault in the code of the transition with this name."""
    origin = next(each.origin for each in net.transitions if each.name == name)
    location = origin and origin[0].location(origin[1])
    return RewriteError(f"in {spelled(name)}, {cause}", location, hint)


def _refusal(what: str) -> RewriteError:
    hint = "this is a fault of the checker, so it gives no answer"
    return RewriteError(f"replayed on R0, the witness {what}", hint=hint)
