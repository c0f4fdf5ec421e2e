"""Any module as a timed system.

A rule with `metadata "delay T"` lets time pass, and every other rule takes a step. The state is
wrapped as `untimed(STATE)`, or as `timed(STATE, TIMER)` while a formula needs the timer. Each delay
rule is lifted to both wrappers. So it rewrites the whole state, and no rule of the user's can read
the timer.
"""

from collections.abc import Callable, Iterable
from functools import lru_cache

from attrs import evolve

from rewrite.core.statements import Equal, Rule
from rewrite.core.terms.declarations import Attributes, Declaration
from rewrite.core.terms.operators import Operator, Profile
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Term
from rewrite.core.terms.traversal import substitute, variables
from rewrite.engine.module import Module
from rewrite.errors import Unsupported
from rewrite.polyhedra.constraint import everything
from rewrite.polyhedra.formulas import FALSE, Formula, all_of, any_of
from rewrite.polyhedra.linear import Linear
from rewrite.polyhedra.unknowns import REAL
from rewrite.symbolic.dialect import Dialect
from rewrite.symbolic.states import SymbolicState, SymbolicStep
from rewrite.symbolic.system import SymbolicSystem
from rewrite.temporal.atoms import Atom
from rewrite.temporal.delay_steps import delay_variable
from rewrite.temporal.delays import DelayChecks
from rewrite.temporal.halting import halted_parts
from rewrite.temporal.relations import Trail
from rewrite.temporal.system import TimedSystem

_MAX_REMEMBERED, _MAX_SKELETONS = 1 << 8, 1 << 12
_WHOLE_STATE = "a delay rule must rewrite the whole state"


class _Wrappers:
    """The `Model` of a module. Where its runs halt is found from the rules instead."""

    def __init__(self, module: Module, kind: Sort) -> None:
        self.delays = {rule: time for rule in module.rules if (time := delay_variable(rule))}
        self._steps = [frozenset(rule for rule in module.rules if rule not in self.delays)]
        self.untimed = _wrapper(module, "untimed", kind)
        # A variable of the kind matches a wrapper too, and that is no step.
        self.may_be_matched = any(x.sort is kind for r in module.rules for x in variables(r.lhs))
        self.lifted: list[Rule] = []  # the rule for idling, and then the delay rules
        if self.delays:
            self._lift(module, kind)
            module = module.extended(module.name, self.lifted)
        self.symbolic = SymbolicSystem(module)

    def _lift(self, module: Module, kind: Sort) -> None:
        dialect, delays, rules, untimed = Dialect(module), self.delays, self.lifted, self.untimed
        for rule, time in delays.items():
            if rule.lhs.sort.kind is not kind:
                cause = f"{_WHOLE_STATE}, which is of the kind {kind}"
                raise Unsupported(cause, rule.location)
            if dialect.type_of(time.sort) != REAL:
                hint = "time is dense: give it the sort RExpr"
                raise Unsupported(f"the delay {time.name} is no real number", rule.location, hint)
        reals, variable = dialect.sorts[REAL], module.signature.variable
        self._timed = timed = _wrapper(module, "timed", kind, reals)
        plus, timer = dialect.operator("+", REAL), variable("the timer", reals)
        state, time = variable("the state", kind), variable("T", reals)
        passes = Equal(dialect.operator(">=", REAL)(plus(timer, time), timer), dialect.true)
        idle = timed(state, timer), timed(state, plus(timer, time)), (passes,)
        rules.append(Rule(*idle, nonexec=True, metadata="delay T"))
        for rule, time in delays.items():
            rules.append(evolve(rule, lhs=untimed(rule.lhs), rhs=untimed(rule.rhs)))
            later = timed(rule.rhs, plus(timer, time))
            rules.append(evolve(rule, lhs=timed(rule.lhs, timer), rhs=later))

    def steps(self, term: Term) -> list[frozenset[Rule]]:
        return self._steps

    def halted(self, term: Term) -> Formula:
        return FALSE

    def timer(self, term: Term) -> Linear:
        return self.symbolic.encoder.cases(term.args[1])[0][1]

    def with_timer(self, term: Term, time: Term | None) -> Term:
        return self._timed(term.args[0], time) if time else self.untimed(term.args[0])


class RuleSystem(TimedSystem):
    """The runs of a module from terms of one kind.

    The delay rules are checked on every state that they are applied to, unless the caller has
    shown in some other way that they are as `delays.py` demands, and that a delay of 0 is always
    allowed. Then it `trusts` them, and takes a clock of one skeleton to be a clock in all others.
    """

    def __init__(self, module: Module, kind: Sort, *, trusts: bool = False) -> None:
        self._wrappers = wrappers = _Wrappers(module, kind)
        super().__init__(wrappers.symbolic, wrappers, None)
        self._delays, self._idling = frozenset(wrappers.lifted[1:]), frozenset(wrappers.lifted[:1])
        self._checks = DelayChecks(self.symbolic, self._delays)
        self._trusts = trusts
        self._checked = lru_cache(_MAX_REMEMBERED)(self._checked_delays)
        self.require_whole = lru_cache(_MAX_SKELETONS)(self._require_whole)

    def wrapped(self, starts: Iterable[SymbolicState]) -> list[SymbolicState]:
        """States of the module as states of the system."""
        wrap = self._wrappers.untimed
        return [each._replace(term=wrap(each.term)) if self._delays else each for each in starts]

    def state(self, term: Term) -> Term:
        return term.args[0] if self._delays else term

    def truth(self, condition: Term) -> Formula:
        """What a condition on slots and parameters says. Equations may split it into cases."""
        symbolic = self.symbolic
        if (value := symbolic.normal_form(condition)) is not None:
            return symbolic.encoder.truth(value).holds
        parts = symbolic.restrict(SymbolicState(condition, everything()), condition)
        return any_of(all_of(part.guard) for part in parts)

    def stepped(self, trail: Trail) -> list[Trail]:
        trails = super().stepped(trail)
        if not (self._delays and self._wrappers.may_be_matched):
            return trails
        whole = trail.state.term
        return [each for each in trails if whole not in each.steps[-1].substitution.values()]

    def delayed(self, trail: Trail, *, timing: bool) -> list[Trail]:
        if not self._delays:
            return [trail]
        if self._trusts:
            return trail.then(self._checks.steps(trail.state))
        steps, includes_zero = self._checked(trail.state)
        # A run need not wait, also where no delay rule applies.
        return [trail] * (not includes_zero) + trail.then(steps)

    def _checked_delays(self, state: SymbolicState) -> tuple[list[SymbolicStep], bool]:
        """The delays from a state, and whether each instance has one of length 0."""
        steps = self._checks.steps(state)
        includes_zero = self._checks.require_delays(steps)
        self.require_whole(state.term)
        return steps, includes_zero

    def _require_whole(self, term: Term) -> None:
        """A delay rule that fits only a part of a state would never let time pass there."""
        symbolic, state = self.symbolic, SymbolicState(own := self.state(term), everything())
        for rule in self._wrappers.delays:
            if not symbolic.matches(state, rule.lhs) and symbolic.steps(state, frozenset([rule])):
                cause = f"{_WHOLE_STATE}, but this fits only a part of {own}"
                hint = "wrap the state, as in {C}, and let one rule advance all of its clocks"
                raise Unsupported(cause, rule.location, hint)

    def halted(
        self, here: Trail, stepped: list[Trail], changing: Callable[[], list[Trail]], timing: bool
    ) -> list[Trail]:
        parts = halted_parts(self, here, stepped, changing, timing)
        return parts if self.symbolic.is_complete else []  # a rule that was skipped may apply

    def idled(self, trail: Trail) -> list[Trail]:
        return trail.then(self.symbolic.steps(trail.state, self._idling))

    def with_clocks(self, trail: Trail, atoms: list[Atom]) -> Trail:
        if not self._trusts:
            trail = self._without_idle_clocks(trail)
        if not (self._delays and atoms):
            return trail
        while at_zero := self._checks.starting_clocks(trail.state):
            self.learn_clocks(at_zero)
            (trail,) = trail.then([at_zero])
        self._checks.require_linear(trail.state, atoms)
        if not self._trusts and any(atom.looks_past_delays for atom in atoms):
            self._checked(trail.state)  # the answer may come before the run takes a delay
        return trail

    def _without_idle_clocks(self, trail: Trail) -> Trail:
        """Where no delay follows a step, its constants need no slots. A rule may need them."""
        last = trail.steps[-1] if trail.steps else None
        assignment = last.leaf.image.assignment if last and last.rule else None
        constants = [(slot, value) for slot, value in assignment or () if not value.terms]
        if not constants or self._checks.steps(trail.state):
            return trail
        name, number = self.symbolic.dialect.term, self.symbolic.reifier.number
        values = {name(slot): number(value, REAL) for slot, value in constants}
        return self._moved(trail, substitute(trail.state.term, values))


def _wrapper(module: Module, name: str, kind: Sort, *others: Sort) -> Operator:
    """An operator that no signature lists, so that no user can write it."""
    domain = (kind, *others)
    names = tuple(sort.name for sort in domain)
    declaration = Declaration(name, names, kind.name, Attributes(ctor=True))
    return Operator(module.signature, [declaration], [Profile(domain, kind)], -100 - len(domain))
