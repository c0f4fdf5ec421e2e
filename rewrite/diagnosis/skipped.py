"""Rules marked `nonexec`, which a concrete search skips although they are part of the theory."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, takewhile

from attrs import evolve

from rewrite.core.matching.plain import match
from rewrite.core.statements import Condition, Rewrites, Rule, unbound_in
from rewrite.core.terms.term import Term
from rewrite.core.terms.traversal import variables
from rewrite.engine.builtin import holds_constraint
from rewrite.engine.module import Module
from rewrite.limits import checkpoint
from rewrite.sketch import quoted


class SkippedRules:
    def __init__(self, module: Module) -> None:
        skipped = [each for each in module.rules if each.nonexec and not _is_sampled(module, each)]
        self._probes = {_probe(rule): rule for rule in skipped}
        self._probing = module.with_rules(self._probes)
        self._copy = module.with_rules(module.rules)
        self._conditions = [each.condition for each in module.rules if not each.nonexec]

    def note_on(self, states: Sequence[Term]) -> str | None:
        """A note on the first such rule that may apply to a state, or in a condition of a step."""
        return self._note(chain(states, self._premises(self._conditions, Module.rewrites, states)))

    def note_on_goal(self, pattern: Term, condition: Condition, states: list[Term]) -> str | None:
        """The same for the condition of a goal, which was tested on these states."""
        return self._note(
            self._premises([condition], lambda copy, x: copy.matches(pattern, x, condition), states)
        )

    def _premises(
        self,
        conditions: list[Condition],
        work: Callable[[Module, Term], Iterable[object]],
        states: Sequence[Term],
    ) -> Iterator[Term]:
        """The terms that `=>` in the conditions passes through. The work is done again for that."""
        if any(isinstance(fragment, Rewrites) for each in conditions for fragment in each):
            self._copy.rewriter.forget()
            premises = self._copy.rewriter.premises = list[Term]()
            for state in states:
                list(work(self._copy, state))
            yield from premises

    def _note(self, states: Iterable[Term]) -> str | None:
        for state in states if self._probes else ():
            checkpoint()
            # The steps of a constrained term are symbolic, and use every rule.
            for probe, _ in () if holds_constraint(state) else self._probing.rewrites(state):
                if rule := self._probes.get(probe):
                    name = rule.label or f"at {rule.location or rule.lhs}"
                    return (
                        f"the nonexec rule {name} was skipped, though it may apply to "
                        f"{quoted(state)}; smt-search or a strategy can use it"
                    )
        return None


def _probe(rule: Rule) -> Rule:
    """A rule that applies wherever this one may: it keeps the fragments that can be evaluated."""
    bound = variables(rule.lhs)
    condition: Condition = ()
    for fragment in takewhile(lambda each: not isinstance(each, Rewrites), rule.condition):
        if not unbound_in((*condition, fragment), bound):
            condition += (fragment,)
    return evolve(rule, rhs=rule.lhs, condition=condition, nonexec=False)


def _is_sampled(module: Module, rule: Rule) -> bool:
    """Whether an executable rule is an instance of it, as a tick of 1 is of a tick of any length.

    The author has then said which of its steps a search is to take.
    """
    executable = (each for each in module.rules if not each.nonexec and each.lhs.op is rule.lhs.op)
    return any(
        next(match(rule.rhs, other.rhs, found), None) is not None
        for other in executable
        for found in match(rule.lhs, other.lhs)
        if next(match(other.lhs, rule.lhs), None) is not None
    )
