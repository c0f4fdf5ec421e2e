"""The net, first marking, constraint and properties that a command is given, once checked."""

import os
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from pitpn_theory.commands.properties import PropertyReads
from pitpn_theory.term_parts import read_interval, read_marking, read_net, reduced_constraint
from rewrite import (
    Equation,
    Module,
    RewriteError,
    Term,
    Unsupported,
    Variable,
    subterms,
    suggestion,
    temporal,
    translate,
)
from rewrite.symbolic import Region, SymbolicSystem

_LIBRARY = os.path.dirname(os.path.dirname(__file__))  # the folder of our rule modules
_RULES_OF_R1S = 2
_PARTS_OF_A_STATE = ("State", "TickState", "Marking", "ClockValues", "Net", "Interval", "Time")


class Call(NamedTuple):
    """What all commands have: `[solutions, depth] in 'NAME : INITIAL`, reduced in some module."""

    caller: Module
    name: Term
    initial: Term
    on_core: bool
    solutions: int | None = None
    depth: int | None = None


class Problem:
    """The arguments of a command, translated into the module that it names, and checked."""

    def __init__(self, call: Call, *properties: Term) -> None:
        self.call, initial = call, call.initial
        self.module: Module = call.caller.context.module(str(call.name).removeprefix("'"))
        if not self.module.signature.named("AG-synthesis in_:_s.t._"):
            raise RewriteError(f"the module {self.module.name} does not import ANALYSIS")
        if initial.op.name != "(_,_,_)":
            raise RewriteError(f"{initial} does not reduce to (net, marking, constraint)")
        self.system = SymbolicSystem(self.module)
        net, marking, constraint = initial.args
        self.net, self.marking = self.own(net), self.own(marking)
        self.constraint = reduced_constraint(self.system, self._translated(constraint))
        self.properties = [self.own(each) for each in properties]
        self.transitions = read_net(self.net)
        self.tokens = read_marking(self.marking)
        touched = dict.fromkeys(arc.place for each in self.transitions for arc in each.arcs)
        self.places = list(touched | self.tokens)
        self.notes = tuple(self._notes_on_untouched_places(touched))
        labels = [each.label for each in self.transitions]
        self.reading = PropertyReads(self.properties, self.places, labels)

    def own(self, term: Term) -> Term:
        return self.module.reduce(self._translated(term))

    def _translated(self, term: Term) -> Term:
        if not term.ground:
            variable = next(each for each in subterms(term) if isinstance(each, Variable))
            hint = 'write a parameter as rr("a"), or as ii("x") if it is an integer'
            raise RewriteError(f"an analysis cannot start from the variable {variable}", hint=hint)
        return translate(term, self.module.signature)

    def _notes_on_untouched_places(self, touched: Mapping[str, None]) -> Iterator[str]:
        for place in self.tokens:
            if place not in touched:
                fact = f'no transition touches the place "{place}" of the marking'
                if hint := suggestion(place, touched.keys() - self.tokens.keys()):
                    raise RewriteError(fact, hint=f"{hint} If not, list that one with 0 tokens.")
                yield fact

    @property
    def extension(self) -> str | None:
        if any(read_interval(each).is_open for each in self.reading.intervals):
            return "open"
        return next((each.extension for each in self.transitions if each.extension), None)

    @property
    def has_own_rules(self) -> bool:
        """Whether the module changes what a net does, by rules or by equations."""
        kinds = {self.module.signature.sort(name).kind for name in _PARTS_OF_A_STATE}
        rules = sum(rule.lhs.op.range in kinds for rule in self.module.rules)
        return rules > _RULES_OF_R1S or any(map(_changes_the_theory, self.module.equations))

    def refuse_additions(self, subject: str) -> None:
        if self.has_own_rules or self.reading.has_own_predicates:
            added = f"the rules, equations or predicates that {self.module.name} adds to R1S"
            raise Unsupported(f"{subject} does not have {added}")

    def allowed(self, *bounds: Term) -> Region:
        """The valuations in the constraint with no negative value and no empty interval."""
        encode, term = self.system.encode, self.module.term
        pairs = [(encode(term(*test)), cause) for *test, cause in self._assumptions(bounds)]
        refusal = f"the initial constraint {self.constraint} is unsatisfiable"
        return temporal.allowed_valuations(encode(self.constraint), pairs, refusal)

    def _assumptions(self, bounds: tuple[Term, ...]) -> Iterator[tuple[Any, ...]]:
        """Each comparison, with what is wrong if it does not hold."""
        whole = self.net, self.marking, self.constraint, *self.properties, *bounds
        for each in (x for term in whole for x in subterms(term) if x.op.name in ("rr", "ii")):
            yield "_<=_", 0, each, f"the parameter {each} is negative"
        for term in self.reading.limits:  # or else AG would hold where it says nothing
            if any(each.op.name in ("_/_", "_quo_", "_rem_") for each in subterms(term)):
                yield "_<=_", term, term, f"{term} divides by zero"
        yield from (("_<=_", 0, each, f"the bound {each} is negative") for each in bounds)
        for place, count in self.tokens.items():
            yield "_<=_", 0, count, f'"{place}" holds fewer than 0 tokens'
        intervals = [(str(each), read_interval(each)) for each in self.reading.intervals]
        for transition in self.transitions:
            label, arcs, interval = transition.label, transition.arcs, transition.interval
            for weight in filter(None, [arc.weight for arc in arcs]):
                yield "_<=_", 0, weight, f'an arc of "{label}" has a negative weight'
            yield "_<=_", 0, interval.lower, f'the interval of "{label}" starts before 0'
            intervals.append((f'of "{label}"', interval))
        for name, interval in intervals:
            if interval.upper is not None:
                relation = "_<_" if interval.is_open else "_<=_"
                yield relation, interval.lower, interval.upper, f"the interval {name} is empty"


def _changes_the_theory(equation: Equation) -> bool:
    """Whether a user wrote it for one of our operators. Those for `check` only add predicates."""
    op = equation.lhs.op
    is_ours = [
        place is not None and os.path.dirname(place.source_name) == _LIBRARY
        for place in (op.declarations[0].location, equation.location)
    ]
    return is_ours == [True, False] and op.name != "check"
