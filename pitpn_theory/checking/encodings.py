"""A net as a timed theory, its own or the paper's: its first state, and how to read a state."""

import os
import threading
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable
from functools import cached_property, lru_cache
from typing import Any

from pitpn_theory.checking.compiler import MODULE, Compilation
from pitpn_theory.checking.groups import WIDTH
from pitpn_theory.checking.guards import Marking, deadlock_test
from pitpn_theory.net import Net
from pitpn_theory.term_parts import build, name_of, values_in
from pitpn_theory.term_writer import NetTerms
from rewrite import Literal, Module, RewriteError, Session, Term, Theory, suggestion
from rewrite.symbolic import Formula, Linear, Region, SymbolicState, negation
from rewrite.temporal import RuleSystem

THEORIES = ("compiled", "interpreted")

_MAX_SYSTEMS = 4
_MAX_REMEMBERED = 1 << 14
_INTERPRETER = """\
load pitpn/{file}
mod INTERPRETED-NET is
  including {theory} .
  eq tickNotOk = tickOk .  --- a delay is cut in two wherever a property changes
  eq timeCap = 0 .         --- the engine has a timer of its own
endm
"""


class _Library(threading.local):
    """The rule modules that checks run on. Each thread loads its own, and keeps the latest."""

    def __init__(self) -> None:
        self.system = lru_cache(_MAX_SYSTEMS)(self._system)
        self.module = lru_cache(_MAX_SYSTEMS)(self._module)

    @cached_property
    def _session(self) -> Session:
        session = Session()
        # Only the rule modules: the paper's commands, which are built-ins, call the checker.
        session.register_theory("pitpn", Theory(os.path.dirname(os.path.dirname(__file__))))
        return session

    def _module(self, text: str, name: str) -> Module:
        self._session.run(f"set show advisories off .\n{text}")
        return self._session.module(name)

    def _system(self, text: str, name: str) -> RuleSystem:
        # Property tests hold the delay rules of both theories to the semantics of nets.
        module = self._module(text, name)
        return RuleSystem(module, module.signature.sort("State").kind, trusts=True)


LIBRARY = _Library()


def rules_for(net: Net, theory: str) -> tuple[str, str]:
    """The file and the name of one of the paper's theories, or of its extension for this net."""
    extension = net.extension
    return (extension, f"{theory}-{extension.upper()}") if extension else (theory.lower(), theory)


class Encoding(ABC):
    """A net as a timed theory. `marking` lists the variables together with the places."""

    def __init__(self, net: Net, system: RuleSystem, clocked: Collection[str]) -> None:
        self.net, self.system, self.module = net, system, system.symbolic.module
        self._clocked = clocked  # the transitions that have a clock

    @abstractmethod
    def first_term(self) -> Term: ...

    @abstractmethod
    def marking_term(self, state: Term) -> Term: ...

    @abstractmethod
    def marking(self, state: Term) -> Marking: ...

    @abstractmethod
    def clock(self, state: Term, transition: str) -> Linear: ...

    @abstractmethod
    def deadlocked(self, state: Term) -> Formula: ...

    @abstractmethod
    def fired(self, step: Any) -> str:
        """The transition of a symbolic or a concrete step."""

    def _store(self, state: Term) -> Term:
        """The term that holds the variables. After a run-time error it is a `fault`."""
        return self.marking_term(state)

    def is_faulty(self, state: Term) -> bool:
        return self._store(state).op.name == "fault"

    def fault(self, state: Term) -> str | None:
        """The cause of the run-time error that has led to the state, if one has."""
        return name_of(self._store(state).args[0]) if self.is_faulty(state) else None

    def starts(self, valuations: Region) -> list[SymbolicState]:
        return self.system.wrapped(self.system.symbolic.start(self.first_term(), valuations))

    def quantities(self, state: Term) -> Marking:
        """The tokens and clocks that are not 0, by the names that a query has for them."""
        clocks = {f"clock({name})": self.clock(state, name) for name in self._clocked}
        return {**self.marking(state), **{x: n for x, n in clocks.items() if n.terms or n.constant}}

    def counts(self, state: Term) -> dict[str, int]:
        return {place: n for place, n in self.marking(state).items() if isinstance(n, int)}

    def _value(self, term: Term) -> Linear:
        return self.system.symbolic.encoder.cases(term)[0][1]

    def _nonzero(self, counts: Iterable[tuple[str, Term]]) -> Marking:
        return {
            place: term.value if isinstance(term, Literal) else self._value(term)
            for place, term in counts
            if not isinstance(term, Literal) or term.value
        }


class Compiled(Encoding):
    """The module of compiler.py, whose states are `state(MARKING, CLOCKS)`."""

    def __init__(self, net: Net, compiled: Compilation) -> None:
        super().__init__(net, LIBRARY.system(compiled.text(), MODULE), compiled.clocks)
        self.compilation, self._places = compiled, net.places
        self._transitions = {label: name for name, label in compiled.labels.items()}
        self._marked = lru_cache(_MAX_REMEMBERED)(self._marked_in)
        self._deadlocked = None if "guards" in net.features else deadlock_test(net)

    def first_term(self) -> Term:
        # Not reduced here: plain reduction would take a parameter for a constant.
        return self.module.signature.operator("init", [], "State")()

    def marking_term(self, state: Term) -> Term:
        return state.args[0]

    def marking(self, state: Term) -> Marking:
        height = self.compilation.place_tree.height
        if not self.compilation.has_store:
            return self._marked(state.args[0], height, 0)
        tokens, variables = state.args[0].args
        return {**self._marked(tokens, height, 0), **self._nonzero(values_in(variables).items())}

    def _marked_in(self, group: Term, height: int, number: int) -> Marking:
        """The tokens in one group of places. `number` is its position at that height."""
        if height == 1:
            places = self._places[number * WIDTH : (number + 1) * WIDTH]
            return self._nonzero(zip(places, group.args, strict=True))
        marking: dict[str, Linear | int] = {}
        for position, member in enumerate(group.args, number * WIDTH):
            marking |= self._marked(member, height - 1, position)
        return marking

    def clock(self, state: Term, transition: str) -> Linear:
        clock = state.args[1]
        for position in self.compilation.clock_tree.path(self.compilation.clocks[transition]):
            clock = clock.args[position]
        return self._value(clock.args[0]) if clock.args else Linear.of(0)

    def deadlocked(self, state: Term) -> Formula:
        if self._deadlocked:
            return self._deadlocked(self.marking(state))
        return negation(self.system.truth(self.module.term("alive", state)))

    def _store(self, state: Term) -> Term:
        return state.args[0].args[1] if self.compilation.has_store else state.args[0]

    def fired(self, step: Any) -> str:
        return self._transitions[step.rule.label.removeprefix("fire").removeprefix("fault")]


class Interpreted(Encoding):
    """R2S, whose states are `TICK : MARKING : CLOCKS : NET @ TIME`."""

    def __init__(self, net: Net) -> None:
        file, theory = rules_for(net, "R2S")
        text = _INTERPRETER.format(file=file, theory=theory)
        names = [each.name for each in net.transitions]
        super().__init__(net, LIBRARY.system(text, "INTERPRETED-NET"), names)
        module, number = self.module, self.system.symbolic.reifier.number
        terms = NetTerms(module, lambda form: module.reduce(number(form, "r")))
        self._parts = terms.first_parts(net)

    def first_term(self) -> Term:
        ready, zero = build(self.module, "tickOk", sort="TickState"), self.module.reduce(0)
        return build(self.module, "_:_:_:_@_", ready, *self._parts, zero, sort="State")

    def marking_term(self, state: Term) -> Term:
        return state.args[1]

    def marking(self, state: Term) -> Marking:
        return self._nonzero(values_in(state.args[1]).items())

    def clock(self, state: Term, transition: str) -> Linear:
        return self._value(values_in(state.args[2])[transition])

    def deadlocked(self, state: Term) -> Formula:
        return self.system.truth(self.module.term("deadlocked", state.args[1], state.args[3]))

    def fired(self, step: Any) -> str:
        return next(name_of(term) for x, term in step.substitution.items() if x.name == "L")


def encoding_of(theory: str, net: Net, clocks: Collection[str], *, needs_time: bool) -> Encoding:
    """`clocks` are the transitions whose clocks will be read."""
    if theory not in THEORIES:
        hint = suggestion(theory, THEORIES) or f"use {' or '.join(THEORIES)}"
        raise RewriteError(f"there is no theory {theory}", hint=hint)
    if theory == "interpreted":
        return Interpreted(net)
    return Compiled(net, Compilation(net, clocks, needs_time=needs_time))
