"""From a term of the module SYNTHESIS to a property of runs."""

from collections.abc import Iterator
from functools import cache

from rewrite.core.statements import Equation
from rewrite.core.terms.term import Literal, Term
from rewrite.engine.module import Module
from rewrite.errors import Location, RewriteError, SortError, Unsupported, suggestion
from rewrite.polyhedra.formulas import TRUE, Formula, compare
from rewrite.polyhedra.linear import Linear
from rewrite.temporal.atoms import Property, proposition
from rewrite.temporal.delay_steps import delay_variable
from rewrite.temporal.labels import StepAtoms
from rewrite.temporal.ltl import formulas
from rewrite.temporal.rules import RuleSystem
from rewrite.temporal.system import require_time

_MAX_LISTED = 20


def step_label(module: Module, text: str, location: Location | None = None) -> str:
    """The label that a text names, with a quote or without. It must be that of some step."""
    steps = {rule.label for rule in module.rules if rule.label and not delay_variable(rule)}
    if (label := text if text in steps else text.removeprefix("'")) in steps:
        return label
    if any(rule.label == label for rule in module.rules):
        hint = "to say that time goes on, assume `time diverges`"
        raise RewriteError(f"the rule {label} lets time pass, and is no step", location, hint)
    known = f"the labels are {', '.join(sorted(steps)[:_MAX_LISTED])}" if steps else None
    raise RewriteError(
        f"no rule has the label {label}", location, suggestion(label, steps) or known
    )


def _quoted(label: Term) -> str:
    """A quoted identifier, or the constant that stands for one in a module that has none."""
    return f"'{label.value}" if isinstance(label, Literal) else label.op.name


def with_false_by_default(module: Module) -> Module:
    """As in Maude, a proposition that no equation makes true is false."""
    signature, defaults = module.signature, []
    for satisfies in signature.builtin("synthesis.satisfies"):
        anything = [signature.variable(f"the {x}", x) for x in satisfies.profiles[0].domain]
        defaults.append(Equation(satisfies(*anything), signature.false, owise=True))
    return module.extended(module.name, defaults) if defaults else module


class Propositions:
    """A module's runs, and formulas about them. `assumptions` keeps their intervals proper."""

    def __init__(self, module: Module) -> None:
        self._module, self._satisfies = module, module.signature.builtin("synthesis.satisfies")[0]
        self.system = RuleSystem(with_false_by_default(module), self._satisfies.domain[0])
        self.assumptions: list[tuple[Formula, str]] = []
        self.of = cache(self._of)
        self._steps = StepAtoms(self.system)

    def _of(self, formula: Term) -> Property:
        """The term is in normal form."""
        if connective := formulas.CONNECTIVES.get(formula.op.builtin):
            return connective(*map(self.of, formula.args))
        if formula.op.builtin == "synthesis.in-time":
            return formulas.conjunction(*self._bounds(*formula.args))
        if formula.op.builtin == "synthesis.deadlock":
            return formulas.atom(self._steps.deadlock)
        if formula.op.builtin in ("synthesis.enabled", "synthesis.fired"):
            is_fired = "synthesis.fired" in formula.op.builtins
            atom = self._steps.fired if is_fired else self._steps.enabled
            return formulas.atom(atom(step_label(self._module, _quoted(formula.args[0]))))
        if not formula.sort <= self._satisfies.profiles[0].domain[1]:
            raise SortError(f"{formula} is neither a proposition nor built from some")
        system, satisfies = self.system, self._satisfies
        return proposition(lambda term: system.truth(satisfies(system.state(term), formula)))

    def response(self, request: Term, answer: Term, bound: Term | None = None) -> Property:
        """`leads-to`. With a bound it speaks of one moment, at which the timer has to start."""
        unasked, answered = formulas.negation(self.of(request)), self.of(answer)
        if bound is None:
            return formulas.always(formulas.disjunction(unasked, formulas.eventually(answered)))
        require_time(self.system, f"the formula has the bound {bound}")
        deadline, is_open = self._end(bound)
        if deadline is not None:
            is_proper = compare(deadline, ">" if is_open else ">=", 0)
            self.assumptions.append((is_proper, f"no time is within {bound}"))
            in_time = self.system.before(deadline, strictly=is_open)
            answered = formulas.conjunction(in_time, answered)
        return formulas.disjunction(unasked, formulas.eventually(answered))

    def _bounds(self, interval: Term) -> Iterator[Property]:
        require_time(self.system, f"the formula has the interval {interval}")
        if interval.op.name != "[_:_]":
            raise SortError(f"{interval} does not reduce to an interval")
        (lower, is_lower_open), (upper, is_upper_open) = map(self._end, interval.args)
        if lower is None:
            raise RewriteError(f"the interval {interval} never begins")
        self.assumptions.append((compare(lower, ">=", 0), f"{interval} starts before 0"))
        yield self.system.after(lower, strictly=is_lower_open)
        if upper is not None:
            relation = "<" if is_lower_open or is_upper_open else "<="
            self.assumptions.append((compare(lower, relation, upper), f"{interval} is empty"))
            yield self.system.before(upper, strictly=is_upper_open)

    def _end(self, end: Term) -> tuple[Linear | None, bool]:
        is_open = end.op.builtin == "synthesis.open"
        if (value := end.args[0] if is_open else end).op.builtin == "synthesis.inf":
            return None, False
        cases = self.system.symbolic.encoder.cases(value)
        if len(cases) != 1 or cases[0][0] is not TRUE:
            hint = "use a parameter of its own, and tie the two in the initial constraint"
            raise Unsupported(f"the time bound {value} has several cases, or no value", hint=hint)
        return cases[0][1], is_open
