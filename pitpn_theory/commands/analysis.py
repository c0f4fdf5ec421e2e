"""A problem set up on one of the rule modules: its first states, and the test of a property."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from pitpn_theory.commands.problem import Problem
from pitpn_theory.term_parts import IntervalTerms, build, joined, read_interval
from rewrite import Equation, Module, Term, Unsupported, translate
from rewrite.symbolic import SymbolicState, SymbolicStep, SymbolicSystem


class Analysis:
    def __init__(self, problem: Problem, theory: str, *bounds: Term, **constants: Term) -> None:
        """`bounds` are further times that cannot be negative. `constants` define the theory's."""
        self.problem = problem
        self._is_timed = theory == "R2S"
        self._refuse_what_is_missing_in(theory)
        self.module = problem.module if theory == "R1S" else self._defining(theory, constants)
        self.system = problem.system if theory == "R1S" else SymbolicSystem(self.module)
        self.allowed = problem.allowed(*bounds)

    @classmethod
    def of(cls, problem: Problem, *, is_timed: bool = False, capped: bool = False) -> "Analysis":
        """The analysis on R1S, or if need be on R2S, where time stops once the goal is too late."""
        if not (is_timed or problem.reading.intervals or problem.extension):
            return cls(problem, "R1S")
        tests, cap = list(_time_tests(problem.properties[0])), problem.module.reduce(0)
        for interval, is_wanted, is_needed in tests:
            if is_wanted and is_needed and interval.upper is not None:
                return cls(problem, "R2S", timeBound=interval.upper)
            for end in filter(None, interval[:2]):
                cap = problem.module.term("max", cap, problem.module.term("_+_", end, 1))
        return cls(problem, "R2S", timeCap=cap) if capped or not tests else cls(problem, "R2S")

    def _refuse_what_is_missing_in(self, theory: str) -> None:
        problem, hint = self.problem, "search, folding, EF-synthesis and AG-synthesis have it"
        if theory != "R1S":
            problem.refuse_additions(f"this command runs {theory}, which")
        if problem.extension and not self._is_timed:
            raise Unsupported(f"{theory} does not have `{problem.extension}`", hint=hint)
        if problem.reading.intervals and not self._is_timed:
            raise Unsupported(f"{theory} has no global clock for in-time to read", hint=hint)

    def _defining(self, theory: str, constants: dict[str, Term]) -> Module:
        name = "R2S-EXTENDED" if self.problem.extension else theory
        base: Module = self.problem.module.context.module(name)
        definitions = [
            Equation(base.term(constant), translate(value, base.signature))
            for constant, value in constants.items()
        ]
        return base.extended(name, definitions) if definitions else base

    def own(self, term: Term) -> Term:
        return self.module.reduce(translate(term, self.module.signature))

    def build(self, name: str, *args: Term, sort: str) -> Term:
        return build(self.module, name, *args, sort=sort)

    def first_term(self, *, capped: bool = False, time: Term | None = None) -> Term:
        """The first state. It lists every place, so that equal markings are equal terms."""
        problem, signature, net = self.problem, self.module.signature, self.own(self.problem.net)
        if capped and not problem.has_own_rules:  # which may read any clock
            net = self.build("withCaps", net, self.own(*problem.properties), sort="Net")
        counts = dict.fromkeys(problem.places, signature.number(0)) | problem.tokens
        entries = [
            self.build("_|->_", signature.string(place), self.own(count), sort="Marking")
            for place, count in counts.items()
        ]
        marking = joined(self.module, "_;_", entries, "Marking")
        clocks = self.build("initClocks", net, sort="ClockValues")
        parts = self.build("tickOk", sort="TickState"), marking, clocks, net
        if self._is_timed:
            return self.build("_:_:_:_@_", *parts, time or signature.number(0), sort="State")
        return self.build("_:_:_:_", *parts, sort="State")

    def constrained(self, *, capped: bool, time: Term | None = None) -> Term:
        """`PHI || STATE`, where the global clock may start at any `time` from 0 on."""
        module, constraint = self.module, self.system.formula(self.allowed)
        if time:
            constraint = module.term("_and_", constraint, module.term("_>=_", time, 0))
        return module.term("_||_", constraint, self.first_term(capped=capped, time=time))

    def starts(self, *, capped: bool = False) -> list[SymbolicState]:
        """If the goal only sets deadlines, a state that is capped covers itself at a later time."""
        tests, signature = list(_time_tests(self.problem.properties[0])), self.module.signature
        if capped and tests and all(each.is_deadline for each in tests):
            time = signature.variable("#1", signature.sort("RExpr"))
            return self.system.start(self.constrained(capped=True, time=time))
        return self.system.start(self.first_term(capped=capped), self.allowed)

    def goal(self, state: SymbolicState) -> list[SymbolicStep]:
        """The parts of a state that have the problem's one property."""
        return self.system.restrict(state, self.check(state.term))

    def check(self, state: Term) -> Term:
        check = self.module.signature.operator("check", ["State", "Prop"], "Bool")
        return check(state, self._property)

    @cached_property
    def _property(self) -> Term:
        return self.own(*self.problem.properties)


class _TimeTest(NamedTuple):
    interval: IntervalTerms
    is_wanted: bool  # under an even number of negations
    is_needed: bool  # under no disjunction, once those are pushed down

    @property
    def is_deadline(self) -> bool:
        lower, _, is_open, _ = self.interval
        return self.is_wanted and not is_open and lower is lower.op.signature.number(0)


def _time_tests(prop: Term, is_wanted: bool = True, is_needed: bool = True) -> Iterator[_TimeTest]:
    name = prop.op.name
    if name == "in-time_":
        yield _TimeTest(read_interval(prop.args[0]), is_wanted, is_needed)
    elif name == "not_":
        yield from _time_tests(prop.args[0], not is_wanted, is_needed)
    elif name in ("_and_", "_or_"):
        for part in prop.args:
            yield from _time_tests(part, is_wanted, is_needed and (name == "_and_") == is_wanted)
