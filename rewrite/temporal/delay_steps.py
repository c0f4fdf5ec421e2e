"""Which rules are delays, and how long a symbolic step with one of them takes."""

from collections.abc import Iterable

from rewrite.core.statements import Rule, variables_in
from rewrite.core.terms.term import Variable
from rewrite.core.terms.traversal import variables
from rewrite.errors import RewriteError, suggestion
from rewrite.polyhedra.constraint import Constraint
from rewrite.polyhedra.linear import Linear, substituted, unknowns_in
from rewrite.polyhedra.projection import without_role
from rewrite.polyhedra.rows import Row
from rewrite.polyhedra.unknowns import LOCAL, REAL
from rewrite.symbolic.states import SymbolicStep
from rewrite.symbolic.system import SymbolicSystem
from rewrite.temporal.relations import BEFORE, equal

LENGTH = Linear.of(f"{REAL}{BEFORE}length")  # of a delay, where a constraint has to keep it


def delay_variable(rule: Rule) -> Variable | None:
    """The variable `T` of a rule with `metadata "delay T"`."""
    words = (rule.metadata or "").split()
    if words == ["delay"]:
        hint = 'name the variable by which time passes, as in metadata "delay T"'
        raise RewriteError("this rule does not say what its delay is", rule.location, hint)
    if len(words) != 2 or words[0] != "delay":
        return None
    found = {each.name: each for each in (*variables(rule.rhs), *variables_in(rule.condition))}
    if (name := words[1].partition(":")[0]) not in found:
        cause = f"the delay {name} is no variable of this rule"
        raise RewriteError(cause, rule.location, suggestion(name, found))
    return found[name]


def length_of(symbolic: SymbolicSystem, delay: SymbolicStep) -> Linear:
    time = delay.rule and delay_variable(delay.rule)
    assert time
    return symbolic.encoder.cases(delay.substitution[time])[0][1]


def has_fresh(form: Linear | Row) -> bool:
    """Whether it depends on an unknown that the step chooses, as a delay chooses its length."""
    return any(each[1] == LOCAL for each in unknowns_in(form))


def is_drifting(step: SymbolicStep) -> bool:
    """Whether it is a delay that chooses more than its length, as a rate within bounds does."""
    if not (step.rule and step.rule.metadata):
        return False
    values = [value for _, value in step.leaf.image.assignment or ()]
    has_choice = sum(x[1] == LOCAL for x in unknowns_in(*step.guard, *values)) > 1
    return has_choice and delay_variable(step.rule) is not None


def rows_of_wait(delay: SymbolicStep, tests: Iterable[SymbolicStep] = ()) -> list[Row]:
    """That a delay is taken and then passes some tests, in terms of the slots before it."""
    values = dict(delay.leaf.image.assignment or ())
    after = [substituted(row, values) for each in tests for row in each.guard]
    return [*delay.source.constraint.rows, *delay.guard, *after]


def lengths(
    symbolic: SymbolicSystem, delay: SymbolicStep, *tests: SymbolicStep
) -> Constraint | None:
    """The instances of the source, each with every `LENGTH` for which it can wait like this."""
    rows = [*rows_of_wait(delay, tests), *equal(length_of(symbolic, delay), LENGTH)]
    return without_role(rows, LOCAL)
