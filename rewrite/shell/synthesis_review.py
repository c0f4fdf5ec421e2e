"""Watching a synthesis for the slips that would make it say "safe" about another question."""

from rewrite.core.statements import Rule
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.term import Term
from rewrite.core.terms.traversal import variables
from rewrite.diagnosis.formulas import undefined_propositions, unmatched_propositions
from rewrite.diagnosis.goal_shapes import object_warnings, shape_warnings
from rewrite.diagnosis.unfired import own_rules, unfired_notes
from rewrite.engine.module import Module
from rewrite.limits import Stop
from rewrite.symbolic.search import Steps
from rewrite.symbolic.states import SymbolicState, SymbolicStep
from rewrite.symbolic.system import SymbolicSystem
from rewrite.temporal.answers import Synthesis


class SynthesisReview:
    def __init__(self, module: Module) -> None:
        self._module = module
        self.warnings: list[str] = []
        self.is_completed = False  # the objects of the goal were given their other attributes
        self._fired: set[Rule | None] | None = None  # kept only for a question of safety
        self._pattern: Term | None = None  # of a goal that no state has met so far
        self._formula: tuple[Operator, Term] | None = None  # with the operator `_|=_`
        self._skeletons: dict[Term, None] = {}

    def check_formula(self, formula: Term, given: list[Term]) -> None:
        """`given` has the start and its constraint, which bring in the parameters."""
        for each in variables(formula):
            if each not in variables(*given):
                self.warnings.append(
                    f"the formula has the variable {each}, which is not in the start: "
                    "it is taken for a parameter, with one value for a whole run"
                )
        satisfies = self._module.signature.builtin("synthesis.satisfies")[0]
        self.warnings += undefined_propositions(self._module, satisfies, formula)
        self._formula = satisfies, formula

    def watch_rules(self, system: SymbolicSystem) -> None:
        fired = self._fired = set()

        def record(step: SymbolicStep) -> None:
            fired.add(step.rule)
            if self._formula:
                self._skeletons[step.source.term] = self._skeletons[step.target.term] = None

        system.on_step = record

    def watch_goal(
        self, system: SymbolicSystem, pattern: Term, goal: Steps, *, is_safety: bool
    ) -> Steps:
        """The same goal, which also records the skeletons that it is tried on."""
        self._pattern = pattern
        if is_safety:
            self.watch_rules(system)

        def watched(state: SymbolicState) -> list[SymbolicStep]:
            if matches := list(goal(state)):
                self._pattern = None
            elif self._pattern:
                self._skeletons[state.term] = None
            return matches

        return watched

    def conclude(self, answer: Synthesis) -> tuple[str, ...]:
        """Adds the warnings about the goal, and returns a note on the rules that never fired."""
        module, pattern, states = self._module, self._pattern, self._skeletons
        if pattern and not self.is_completed:
            self.warnings += object_warnings(module, pattern, states)
        if pattern and answer.stopped is Stop.EXHAUSTED:
            self.warnings += shape_warnings(module, pattern, states)
        if self._fired is None or not answer.verdict:
            return ()
        if self._formula and answer.stopped is Stop.EXHAUSTED:
            own = set(module.signature.operators)  # a timed system puts a wrapper around a state
            bare = [x.args[0] if x.args and x.op not in own else x for x in states]
            self.warnings += unmatched_propositions(module, *self._formula, bare)
        return unfired_notes(module, own_rules(module), filter(None, self._fired))
