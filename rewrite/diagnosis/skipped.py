"""Rules marked `nonexec`, which a concrete search skips although they are part of the theory."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, takewhile

from attrs import evolve

from rewrite.core.matching.plain import match
from rewrite.core.statements import (
    Condition,
    Rewrites,
    Rule,
    terms_of,
    unbound_in,
    unbound_variables,
)
from rewrite.core.terms.term import Substitution, Term
from rewrite.core.terms.traversal import substitute, subterms, variables
from rewrite.engine.builtin import holds_constraint
from rewrite.engine.module import Module
from rewrite.engine.stuck import Stuck
from rewrite.limits import checkpoint
from rewrite.sketch import quoted


class SkippedRules:
    def __init__(self, module: Module) -> None:
        skipped = [each for each in module.rules if each.nonexec and not _is_sampled(module, each)]
        self._probes = {_probe(rule): rule for rule in skipped}
        self._probing = module.with_rules(self._probes)
        self._doubts: list[Stuck] = []  # the tests of the probes that depend on a parameter
        if module.stuck.on_parameter:
            self._probing.stuck.on_parameter = self._doubts.append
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
            if not holds_constraint(state) and (rule := self._name_of_rule_for(state)):
                return (
                    f"{rule} was skipped, though it may apply to {quoted(state)};"
                    " smt-search or a strategy can use it"
                )
        return None

    def _name_of_rule_for(self, state: Term) -> str | None:
        """Of a skipped rule that may apply to the state, for some values of the parameters."""
        if self._doubts:  # a remembered normal form would hide them the next time
            self._doubts.clear()
            self._probing.forget()
        fired = (probe for probe, _ in self._probing.rewrites(state))
        for probe in chain(fired, (each.statement for each in self._doubts)):
            if isinstance(probe, Rule) and (rule := self._probes.get(probe)):
                return f"the nonexec rule {rule.label or f'at {rule.location or rule.lhs}'}"
        return "a nonexec rule" if self._doubts else None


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
        _allows(module, rule, found, other)
        for other in executable
        if next(match(other.lhs, rule.lhs), None) is not None
        for left in match(rule.lhs, other.lhs)
        for found in match(rule.rhs, other.rhs, left)
    )


def _allows(module: Module, rule: Rule, found: Substitution, other: Rule) -> bool:
    """Whether the condition of a rule fits another rule, whose sides are instances of its own.

    Each of its tests must hold, or be a test of the other rule. If the rule computes with its open
    variables, as in `X + T`, the sides show what is sampled, and a bound may be worded otherwise.
    """
    tests = _tests(rule.condition, found) - _tests(other.condition, {})
    ground = {each for each in tests if all(term.ground for term in each)}
    if any(len(set(map(module.reduce, each))) > 1 for each in ground):
        return False
    calls = [each for each in subterms(rule.rhs) if module.stuck.functions[each.op]]
    return tests == ground or not set(unbound_variables(rule)).isdisjoint(variables(*calls))


def _tests(condition: Condition, found: Substitution) -> set[tuple[Term, ...]]:
    """The terms of each fragment under a substitution. Each part of an `and` is a test."""
    tests = set()
    for fragment in condition:
        first, *others = [substitute(term, found) for term in terms_of((fragment,))]
        is_conjunction = first.op.builtin == "bool.and" and others == [first.op.signature.true]
        tests |= {(each, *others) for each in (first.args if is_conjunction else [first])}
    return tests
