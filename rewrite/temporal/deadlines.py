"""The time of a run, as a bound in its formula.

The time of a run is the first moment at which the `G` of its formula `F U G` holds. That of a
response, `[] (P -> <> Q)`, is the longest wait from a moment of `P` to the next of `Q`.

Hypotheses: the formula has one of these two forms, and no `next`, which would count the positions
that the bound adds to a run. A response is asked of every run, and has no interval that counts from
the start of the run, since the one timer is needed for the wait.
"""

from attrs import evolve

from rewrite.errors import Unsupported
from rewrite.polyhedra.formulas import TRUE
from rewrite.polyhedra.linear import Linear
from rewrite.temporal.atoms import Property, atoms_in, has
from rewrite.temporal.ltl import formulas
from rewrite.temporal.ltl.formulas import Connective, conjunction, disjunction, negation, until
from rewrite.temporal.product import Objective
from rewrite.temporal.synthesis import Question
from rewrite.temporal.system import require_time
from rewrite.temporal.valuations import HIDDEN

BOUND = Linear.of(HIDDEN)
TIME_IS_OPTIMIZED = "the time is to be optimized"


def require_waiting(question: Question) -> None:
    """It is an error if the runs of the question have no time."""
    sought, _, wait = _parts(question)
    require_time(sought.system, TIME_IS_OPTIMIZED)
    if not (wait.connective is Connective.UNTIL or wait in (formulas.TRUE, formulas.FALSE)):
        hint = "write the time as a parameter in an interval, and optimize that"
        raise Unsupported("only a formula that waits for something has a time", hint=hint)
    if has(sought.formula, Connective.NEXT):
        raise Unsupported("the time of a formula with the next operator cannot be optimized")


def _parts(question: Question) -> tuple[Objective, Property, Property]:
    """The runs, and the formula as `EXCUSE or WAIT`. A response is read from each moment."""
    sought = question.sought
    assert isinstance(sought, Objective)
    if not question.is_universal:
        return sought, formulas.FALSE, sought.formula
    formula = negation(sought.formula)
    is_always = formula.connective is Connective.RELEASE and formula.operands[0] is formulas.FALSE
    if is_always and not sought.trigger and all(x.in_the_end is None for x in atoms_in(formula)):
        sought, formula = sought._replace(trigger=lambda _: TRUE), formula.operands[1]
    if sought.trigger and formula.connective is Connective.OR:
        excuse, wait = sorted(formula.operands, key=lambda x: x.connective is Connective.UNTIL)
        if excuse.connective is not Connective.UNTIL:
            return sought, excuse, wait
    return sought, formulas.FALSE, formula


def with_time_bound(question: Question, is_late: bool) -> Question:
    """Whether some run takes at least as long as the bound, or else whether the runs meet it."""
    sought, excuse, wait = _parts(question)
    is_universal = question.is_universal and not is_late
    limit = sought.system.after(BOUND) if is_late else sought.system.before(BOUND)

    def bounded(wait: Property) -> Property:
        is_until = wait.connective is Connective.UNTIL
        meanwhile, goal = wait.operands if is_until else (formulas.FALSE, wait)
        if not is_late:
            return disjunction(excuse, until(meanwhile, conjunction(goal, limit)))
        late = until(conjunction(meanwhile, negation(goal)), conjunction(goal, limit))
        return conjunction(negation(excuse), late)

    sought = sought._replace(formula=negation(bounded(wait)) if is_universal else bounded(wait))
    # If the goal has an until of its own, a simpler formula could be taken apart at that one.
    is_nested = any(has(each, Connective.UNTIL) for each in wait.operands[1:])
    simplify = None if question.is_universal or is_nested else question.simplifier
    simplifier = (lambda region: bounded(simplify(region))) if simplify else None
    return evolve(question, sought=sought, is_universal=is_universal, simplifier=simplifier)
