"""`modelCheck`: between the terms of MODEL-CHECKER and the checker of `temporal.ltl`."""

from collections.abc import Iterable
from functools import cache, partial

from rewrite.core.outcome import Outcome, Precision, Report
from rewrite.core.statements import Rule
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.term import Term
from rewrite.core.terms.traversal import fold, variables
from rewrite.diagnosis.formulas import undefined_propositions, unmatched_propositions
from rewrite.diagnosis.skipped import SkippedRules
from rewrite.diagnosis.unfired import rules_fire_unseen, unfired_notes
from rewrite.engine.builtin import Builtin, Evaluator, holds_constraint
from rewrite.engine.module import Module
from rewrite.engine.stuck import SYMBOLIC_COMMANDS, Stuck
from rewrite.errors import RewriteError, Unsupported
from rewrite.limits import Stop, current_budget, warn
from rewrite.temporal.ltl import formulas
from rewrite.temporal.ltl.checker import counterexample
from rewrite.temporal.ltl.formulas import Formula
from rewrite.temporal.ltl.safety import is_safety

# These only mark the operators that `modelCheck` uses, so that renaming them does no harm.
_MARKS = ["satisfies", "unlabeled", "deadlock", "step", "steps", "counterexample"]


def formula_of(term: Term) -> Formula:
    """A reduced term of sort Formula. Each subterm that is no connective is an atom."""

    def combine(each: Term, operands: list[Formula]) -> Formula:
        connective = formulas.CONNECTIVES.get(each.op.builtin)
        return connective(*operands) if connective else formulas.atom(each)

    return fold(term, combine)


def _model_check(module: Module, op: Operator) -> Evaluator:
    signature = module.signature
    satisfies, unlabeled, deadlock, step, steps, violation = (
        signature.builtin(f"ltl.{mark}")[0] for mark in _MARKS
    )

    def refuse(stuck: Stuck) -> None:
        where = stuck.statement.location if stuck.statement else None
        raise RewriteError(f"modelCheck cannot answer: {stuck.reason}", where, SYMBOLIC_COMMANDS)

    def refuse_doubt() -> None:
        """In a module that is watchful already, the doubt may have come with the arguments."""
        if module.stuck.first_doubt:
            refuse(module.stuck.first_doubt)

    watchful, skipped = cache(lambda: module.watching(refuse)), cache(SkippedRules)

    # Where an equation or a rule calls modelCheck, it is no question of the user's own.
    is_asked_directly = cache(lambda: not rules_fire_unseen(module))

    def require_plain(state: Term) -> None:
        # A step of a symbolic state is one of some instances, so its paths are not their runs.
        if holds_constraint(state):
            hint = "smt-search answers reachability, and synthesize any LTL formula"
            raise Unsupported("modelCheck on a constrained term is not supported", hint=hint)
        refuse_doubt()

    def successors(
        inner: Module, seen: list[Term], fired: set[Rule], state: Term
    ) -> Iterable[tuple[Rule, Term]]:
        require_plain(state)
        seen.append(state)
        found = list(inner.rewrites(state))
        fired.update([rule for rule, _ in found])
        return found

    def holds(inner: Module, judged: list[Term], state: Term, proposition: Term) -> bool:
        judged.append(state)
        truth = inner.apply(satisfies, (state, proposition))
        if truth is signature.true:
            return True
        # To leave an atom without an equation is the usual way to make it false.
        if truth is not signature.false and truth.op is not satisfies:
            inner.stuck.test(None, truth)
        return False

    def name_of(rule: Rule | None) -> Term:
        if rule is None:
            return deadlock()
        return signature.literal("qid", rule.label, unlabeled.range) if rule.label else unlabeled()

    def as_term(run: Iterable[tuple[Term, Rule | None]]) -> Term:
        return steps.make([step(state, name_of(rule)) for state, rule in run])

    def review(formula: Term, states: dict[Term, None], fired: set[Rule]) -> None:
        """Say what may have made a safety formula hold by mistake."""
        for warning in unmatched_propositions(module, satisfies, formula, states):
            warn(warning)
        if notes := unfired_notes(module, [x for x in module.rules if not x.nonexec], fired):
            outcome = Outcome(Stop.EXHAUSTED, Precision.EXACT, len(states), notes)
            current_budget().reports.append(Report(outcome))

    def evaluate(start: Term, formula_term: Term) -> Term | None:
        # A proposition that no equation makes true is false, so an ill-sorted one must not pass.
        if module.least_sort(formula_term).is_kind:
            return None
        for each in variables(formula_term):
            warn(f"the formula has the variable {each}, which is a constant here, not any value")
        for each in () if module.may_meet_parameters([start]) else variables(start):
            warn(f"the start has the variable {each}, which is a constant here, not any value")
        for warning in undefined_propositions(module, satisfies, formula_term):
            warn(warning)
        needs_copy = not module.stuck.on_parameter and module.may_meet_parameters(
            [start, formula_term]
        )
        inner = watchful() if needs_copy else module
        seen, judged, fired = [start], [start], set[Rule]()
        formula = formula_of(formula_term)
        require_plain(start)  # the formula may be settled before any step is asked for
        steps_from = partial(successors, inner, seen, fired)
        lasso = counterexample(start, steps_from, partial(holds, inner, judged), formula)
        refuse_doubt()
        # More steps could refute the formula, or lead on from the end of a counterexample.
        doubtful = seen if lasso is None else [state for state, rule in lasso.cycle if not rule]
        if note := skipped(inner).note_on(doubtful):
            precision = Precision.OVER if lasso is None else Precision.UNDER
            outcome = Outcome(Stop.EXHAUSTED, precision, len(set(seen)), (note,))
            current_budget().reports.append(Report(outcome))
        elif lasso is None and seen[1:] and is_safety(formula) and is_asked_directly():
            review(formula_term, dict.fromkeys(seen + judged), fired)
        if lasso is None:
            return signature.true
        return module.reduce(violation(as_term(lasso.prefix), as_term(lasso.cycle)))

    return evaluate


BUILTINS = {
    **{str(name): Builtin() for name in formulas.CONNECTIVES},
    **{f"ltl.{mark}": Builtin() for mark in _MARKS},
    "ltl.model-check": Builtin(evaluate=_model_check),
}
