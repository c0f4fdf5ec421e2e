"""What a net does apart from time: which transitions a marking enables, and where each leads.

Arcs are followed in Python. Guards, updates and priorities are run by programs.maude.
"""

from functools import cached_property, lru_cache
from typing import NamedTuple, TypeAlias

from pitpn_theory.checking.encodings import LIBRARY
from pitpn_theory.checking.guards import Guard, enabling, running
from pitpn_theory.checking.witnesses import fault_error
from pitpn_theory.net import Net, Transition
from pitpn_theory.program_terms import term_text, whole_of
from pitpn_theory.programs import SKIP, Expression
from pitpn_theory.query_names import marking_text
from pitpn_theory.term_parts import name_of, values_in
from pitpn_theory.term_writer import NetTerms
from rewrite import Module, RewriteError, Term

Marking: TypeAlias = tuple[int, ...]  # the tokens of each place, and then each variable's value

_MAX_REMEMBERED = 1 << 12


class Status(NamedTuple):
    """Transitions are numbered as the net lists them."""

    enabled: tuple[int, ...]
    active: tuple[int, ...]
    priorities: dict[int, int]  # of the active ones that have a number


class Markings:
    def __init__(self, net: Net) -> None:
        self._net, self._transitions = net, net.transitions
        self.cells = (*net.places, *net.variables)
        self._index = {cell: number for number, cell in enumerate(self.cells)}
        self.first = (*[int(x.constant) for x in net.marking.values()], *net.variables.values())
        self._enabling = [self._tests(enabling(each)) for each in net.transitions]
        self._running = [self._tests(running(each)) for each in net.transitions]
        self._may_fail = [each.may_fail_in_place for each in net.transitions]
        remembered = lru_cache(_MAX_REMEMBERED)
        self.status, self.fired = remembered(self._status), remembered(self._fired)
        self._store, self._code = remembered(self._store_of), lru_cache(None)(self._parsed)

    def counts(self, marking: Marking) -> dict[str, int]:
        return {cell: count for cell, count in zip(self.cells, marking, strict=True) if count}

    def _tests(self, guards: list[Guard]) -> list[tuple[int, int, bool]]:
        return [(self._index[x.place], x.weight, x.relation == ">=") for x in guards]

    def _status(self, marking: Marking) -> Status:
        enabled, active, priorities = [], [], {}
        for number, transition in enumerate(self._transitions):
            if not _allow(self._enabling[number], marking):
                continue
            if self._may_fail[number]:
                found = self._call("faultIn", marking, *transition.expressions)
                if found.op.name == "fault":
                    raise self._fault(transition, found, marking)
            if not self._value(transition.guard, marking):
                continue
            enabled.append(number)
            if _allow(self._running[number], marking) and self._value(transition.speed, marking):
                active.append(number)
                if transition.priority is not None:
                    priorities[number] = self._value(transition.priority, marking)
        return Status(tuple(enabled), tuple(active), priorities)

    def _fired(self, marking: Marking, number: int) -> tuple[Marking, frozenset[int]]:
        """The next marking, and the other transitions that stay enabled throughout the firing."""
        transition, tokens = self._transitions[number], list(marking)
        for place, weight in transition.inputs.items():
            tokens[self._index[place]] -= weight
        for place in transition.flushes:
            tokens[self._index[place]] = 0
        middle = self._run(transition, transition.intermediate, tuple(tokens), marking)
        for place, weight in transition.outputs.items():
            tokens[self._index[place]] += weight
        after = self._run(transition, transition.update, tuple(tokens), marking)
        return after, frozenset(
            other
            for other in self.status(marking).enabled
            if other != number
            and _allow(self._enabling[other], middle)
            and self._value(self._transitions[other].guard, middle)
        )

    def is_above(self, first: int, second: int, status: Status) -> bool:
        if first in status.priorities and second in status.priorities:
            return status.priorities[first] > status.priorities[second]
        name = self._transitions[first].name
        return first in status.priorities or name in self._transitions[second].yields_to

    @cached_property
    def _module(self) -> Module:
        return LIBRARY.module("load pitpn/programs", "PROGRAMS")

    def _parsed(self, code: Expression) -> Term:
        return self._module.parse(term_text(code))

    def _store_of(self, marking: Marking) -> Term:
        terms = NetTerms(self._module, lambda form: self._module.signature.number(form.constant))
        return terms.marking(self._net, dict(zip(self.cells, marking, strict=True)))

    def _call(self, operator: str, marking: Marking, *codes: Expression) -> Term:
        module = self._module
        return module.reduce(module.term(operator, *map(self._code, codes), self._store(marking)))

    def _value(self, code: Expression, marking: Marking) -> int:
        """A guard that fails only in the middle of a firing counts as false."""
        if isinstance(code, int):
            return code
        value = self._call("eval", marking, code)
        return whole_of(value.args[0]) if value.op.name == "num" else 0

    def _run(self, owner: Transition, code: Expression, start: Marking, before: Marking) -> Marking:
        if code == SKIP:
            return start
        if (store := self._call("run", start, code)).op.name == "fault":
            raise self._fault(owner, store, before)
        values = values_in(store)
        return tuple([whole_of(values[cell]) for cell in self.cells])

    def _fault(self, transition: Transition, fault: Term, marking: Marking) -> RewriteError:
        reached = marking_text(self.counts(marking), self._net.variables)
        hint = f"a random run has led to the marking {reached}"
        return fault_error(self._net, transition.name, name_of(fault.args[0]), hint)


def _allow(tests: list[tuple[int, int, bool]], marking: Marking) -> bool:
    """Each test has a place, a weight, and whether that many tokens are needed or forbidden."""
    return all((marking[place] >= weight) == is_needed for place, weight, is_needed in tests)
