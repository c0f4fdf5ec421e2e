"""Which sampler a module needs."""

from collections.abc import Sequence

from rewrite.core.statements import patterns_of, unbound_variable
from rewrite.core.terms.leaves import NumberConstructor
from rewrite.core.terms.traversal import subterms
from rewrite.engine.module import Module
from rewrite.simulation.atoms import Atom, Pattern
from rewrite.simulation.instances import Instance
from rewrite.simulation.plain import PlainSampler
from rewrite.simulation.runs import Sampler
from rewrite.temporal.delay_steps import delay_variable


def is_timed(module: Module) -> bool:
    return any(map(delay_variable, module.rules))


def sampler_of(instance: Instance, atoms: Sequence[Atom]) -> Sampler:
    module = instance.module
    draws_numbers = is_timed(module) or any(map(unbound_variable, module.rules))
    if not (draws_numbers or _solves(instance, [x for x in atoms if isinstance(x, Pattern)])):
        return PlainSampler(instance, atoms)
    from rewrite.simulation.timed import TimedSampler

    return TimedSampler(instance, atoms)


def _solves(instance: Instance, goals: list[Pattern]) -> bool:
    """Whether a rule or a goal has a pattern such as `X + 1`, which needs a symbolic match."""
    rules = instance.module.rules
    conditions = [rule.condition for rule in rules] + [goal.condition for goal in goals]
    patterns = [pattern for each in conditions for pattern in patterns_of(each)]
    patterns += [arg for rule in rules for arg in rule.lhs.args] + [each.term for each in goals]
    return any(
        each.args
        and instance.dialect.is_smt(each.op)
        and not isinstance(each.op, NumberConstructor)
        for pattern in patterns
        for each in subterms(pattern)
    )
