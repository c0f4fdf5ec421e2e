"""Parameter synthesis: for which valuations some run, or every run, has a property.

This is the one way from a question to its answer. Only one kind of thing is ever searched for: a
run. What every run satisfies is what no run refutes, so a universal question looks for a run of the
negation, and answers with the valuations that have none.
"""

from collections.abc import Callable, Sequence
from math import inf
from typing import TypeAlias, TypeVar

from attrs import evolve, frozen

from rewrite.core.outcome import Outcome, Precision
from rewrite.errors import Unsupported
from rewrite.limits import Stop, Stopped, current_budget, explained, room, showing
from rewrite.polyhedra.functions import for_some_functions
from rewrite.polyhedra.linear import Linear
from rewrite.polyhedra.region import Region
from rewrite.symbolic.paths import ConcretePath, concretize
from rewrite.symbolic.renaming import Symmetry
from rewrite.symbolic.states import SymbolicState, SymbolicStep
from rewrite.symbolic.system import SymbolicSystem
from rewrite.temporal.answers import Claim, Findings, Synthesis, summed_up
from rewrite.temporal.assumptions import Assumptions
from rewrite.temporal.atoms import Predicate, Property, has
from rewrite.temporal.delay_steps import delay_variable
from rewrite.temporal.ltl.formulas import Connective, negation
from rewrite.temporal.portfolio import Portfolio, Quantities
from rewrite.temporal.problem import Problem
from rewrite.temporal.product import Objective
from rewrite.temporal.runs import Reachability, Steps
from rewrite.temporal.search import Reductions, SymmetryOnDemand
from rewrite.temporal.system import TimedSystem
from rewrite.temporal.valuations import Valuations
from rewrite.temporal.witnesses import Witness

# For some valuations: a formula that has the same runs, by an argument other than search.
Simplifier: TypeAlias = Callable[[Region], Property]
_Shown: TypeAlias = tuple[Witness | None, int | None, list[str]]
Value = TypeVar("Value")

_STATES_BEFORE_SIMPLIFYING = 100  # a small search is quicker than loading a solver
_ALL_REDUCTIONS = Reductions()
_NO_TIME_FOR_WITNESS = "there is a witness, but no time was left to work it out and replay it"
_NO_WITNESS = "no witness was found in rational numbers"
_NO_LASSO = "there are endless runs, but none was found that repeats one sequence of steps"
_NO_RUN_SHOWN = "such a run was proved to exist by accelerating loops; it is too long to show"
_SIMPLIFIED = "a state equation rules out some states, so they were not searched for"
_UNSETTLED = "for the unknown values, neither an endless run nor a ranking function was found"
_ALL_VALUES = "for the unknown values, the answer depends on all the values of a function"
_UNSURE = "for the unknown values, Z3 could not tell whether a state has an instance"


@frozen
class Question:
    """Build one with `reaching` or `satisfying`."""

    system: SymbolicSystem
    starts: Sequence[SymbolicState]
    sought: Objective | Reachability  # the runs that decide it
    is_universal: bool  # such a run makes the answer no
    simplifier: Simplifier | None = None
    # What a theory makes of a witness, if it has words of its own for states and steps.
    interpret: Callable[[Witness], Witness] | None = None
    quantities: Quantities | None = None  # and for the numbers in the states of an invariant
    claim: Claim | None = None  # if the core is to check the answer
    minimized: Linear | None = None  # the search gives up what cannot make this smaller
    # It looks for a symmetry of the system and of all that is sought, and checks its hypotheses.
    # Whoever makes the question read more of a state has to take it away.
    symmetry: Callable[[], Symmetry | None] | None = None

    @staticmethod
    def reaching(
        system: SymbolicSystem,
        starts: Sequence[SymbolicState],
        goal: Steps,
        *,
        never: bool = False,
        interpret: Callable[[Witness], Witness] | None = None,
    ) -> "Question":
        """Whether the rules can lead to an instance that `goal` finds, or `never` can."""
        return Question(system, starts, Reachability(system.steps, goal), never, None, interpret)

    @staticmethod
    def satisfying(
        system: TimedSystem,
        starts: Sequence[SymbolicState],
        formula: Property,
        *,
        every_run: bool = False,
        trigger: Predicate | None = None,
        horizon: Linear | None = None,
        simplifier: Simplifier | None = None,
        interpret: Callable[[Witness], Witness] | None = None,
    ) -> "Question":
        """The formula is read, and the timer started, at the start or wherever the trigger holds.

        At the horizon a run stays as it is for ever.
        """
        limit = None if horizon is None else system.up_to(horizon)
        sought = Objective(system, negation(formula) if every_run else formula, trigger, limit)
        return Question(system.symbolic, starts, sought, every_run, simplifier, interpret)

    @property
    def allowed(self) -> Region:
        """The valuations that have a start."""
        return for_some_functions(self._with_start())

    def _with_start(self) -> Region:
        return Region(map(self.system.parameters, self.starts)).merged()

    def within(self, valuations: Region) -> "Question":
        """The same question, about some of its valuations."""
        parts = [(x, x.constraint.conjoin(y.rows)) for x in self.starts for y in valuations.pieces]
        return evolve(self, starts=[x._replace(constraint=part) for x, part in parts if part])

    def answer(self, *, first: bool = False, reductions: Reductions = _ALL_REDUCTIONS) -> Synthesis:
        """With `first`, one run is enough. When the budget ends, the answer has what is known."""
        answer, portfolio = self.searched(first, reductions)
        if isinstance(sought := self.sought, Objective) and sought.assumptions:
            from rewrite.temporal.vacuity import noting_vacuity

            answer = noting_vacuity(answer, sought, self.starts, self.is_universal)
        if self.claim is None:
            return answer
        from rewrite.temporal.certification import certificate

        with room():
            return evolve(answer, certificate=certificate(self, self.claim, answer, portfolio))

    def searched(
        self, first: bool, reductions: Reductions = _ALL_REDUCTIONS, *, needs_witness: bool = False
    ) -> tuple[Synthesis, Portfolio]:
        """With `needs_witness`, a run counts only once it is found, even if it is proved."""
        with room():
            valuations = self._valuations(with_start := self._with_start(), first)
            allowed = for_some_functions(with_start)
            # A certificate needs all the states, so it rules out a symmetry.
            symmetry = SymmetryOnDemand(self.symmetry) if self.symmetry and not self.claim else None
            problem = Problem(self.system, self.starts, self.sought, valuations)
            portfolio = Portfolio(problem, reductions, self.quantities, symmetry)
            portfolio.turns.needs_witness = needs_witness
            notes: Sequence[str] = ()
            try:
                stopped = self._search(portfolio, first)
            except (Stopped, RecursionError, MemoryError) as error:
                stop = explained(error)
                stopped, notes = stop.reason, stop.notes
            return self._answer_from(portfolio, allowed, stopped, notes), portfolio

    def _valuations(self, allowed: Region, first: bool) -> Valuations:
        if self.minimized is None or first:
            return Valuations(allowed)
        from rewrite.temporal.pruning import BestValuations

        return BestValuations(allowed, self.minimized, self.sought, self.is_universal)

    def _search(self, portfolio: Portfolio, first: bool) -> Stop:
        """Whenever the search has grown fourfold, it tries a simpler formula for what is left."""
        limit, valuations = current_budget().max_states, portfolio.valuations
        patience = min(_STATES_BEFORE_SIMPLIFYING, inf if limit is None else limit // 2)
        asked_about = None
        while not portfolio.is_finished:
            if first and valuations.first:
                return Stop.SOLUTIONS
            if self.simplifier and portfolio.states >= patience:
                patience = 4 * portfolio.states + 1
                if valuations.undecided is not asked_about:
                    asked_about = valuations.undecided
                    self._simplify(portfolio, self.simplifier)
            portfolio.advance()
            if self.minimized:
                valuations.prune(portfolio.states, portfolio.undecided)
        return Stop.EXHAUSTED

    def _simplify(self, portfolio: Portfolio, simplifier: Simplifier) -> None:
        sought = portfolio.sought
        if isinstance(sought, Objective) and not has(sought.formula, Connective.NEXT):
            simpler = simplifier(portfolio.valuations.undecided)
            simpler = negation(simpler) if self.is_universal else simpler
            if simpler is not sought.formula:
                portfolio.replace(sought._replace(formula=simpler))

    def _answer_from(
        self, portfolio: Portfolio, allowed: Region, stopped: Stop, stop_notes: Sequence[str]
    ) -> Synthesis:
        """The budget may end during any part of this. Each part then has a weaker, true result."""
        system, valuations = self.system, portfolio.valuations
        _unless_stopped(portfolio.turns.accept_proved, None)
        # The witness comes first: if its replay fails, the system loses its precision.
        too_late: _Shown = None, None, [_NO_TIME_FOR_WITNESS]
        witness, loop, notes = _unless_stopped(lambda: self._witness(valuations), too_late)

        unsearched = _unless_stopped(portfolio.undecided, valuations.undecided)
        with showing():  # the steps above may have used up the time for summing up
            others = valuations.refuted | valuations.undecided
        raw = Findings(valuations.accepted, others, unsearched)
        found = _unless_stopped(
            lambda: raw.giving_up(valuations.given_up).without_functions(allowed),
            Findings(Region(), allowed, allowed),
        )
        runs_are_real = system.precision in (Precision.EXACT, Precision.UNDER)
        region, undecided, precision = summed_up(found, self.is_universal, runs_are_real)

        # The rest only explains the answer.
        is_decided, is_searched = found.undecided.is_empty, unsearched.is_empty
        is_explained = is_decided or (is_searched and not valuations.given_up.is_empty)
        if not (is_explained or stopped is Stop.SOLUTIONS):
            notes += _unless_stopped(portfolio.turns.hints, [])
        is_simplified = portfolio.sought is not self.sought
        notes = [*[_SIMPLIFIED] * is_simplified, *stop_notes, *notes, *system.notes]
        notes += portfolio.symmetry.notes if portfolio.symmetry else []
        if not is_explained and stopped is Stop.EXHAUSTED and system.is_complete:
            is_unsure = not portfolio.search.unsure.is_empty
            notes.append(_ALL_VALUES if is_searched else _UNSURE if is_unsure else _UNSETTLED)
        stop = Stop.EXHAUSTED if is_decided else stopped
        outcome = Outcome(stop, precision, portfolio.states, tuple(notes))
        region, invariants = _unless_stopped(region.merged, region), portfolio.turns.invariants
        return Synthesis(region, allowed, undecided, outcome, witness, loop, tuple(invariants))

    def _witness(self, valuations: Valuations) -> _Shown:
        """A replayed run and the start of its loop, or else a note that says why there is none."""
        if not valuations.path:
            return None, None, [] if valuations.accepted.is_empty else [_NO_RUN_SHOWN]
        exact = valuations.path()
        if not (exact and (path := self._concrete(exact.steps))):
            return None, None, [_NO_WITNESS if exact else _NO_LASSO]
        witness = evolve(Witness.of(path, exact.loop, refutes=self.is_universal), halts=exact.halts)
        if self.interpret:
            return self.interpret(witness), exact.loop, []
        states = tuple([str(self.sought.state(term)) for term in witness.terms()])
        is_timed = any(map(delay_variable, self.system.module.rules))
        return evolve(witness, states=states, is_timed=is_timed), exact.loop, []

    def _concrete(self, steps: list[SymbolicStep]) -> ConcretePath | None:
        if self.minimized is None:
            return concretize(self.system, steps[0].source, steps)
        from rewrite.temporal.pruning import best_instance

        return best_instance(self.system, steps, self.minimized)


def _unless_stopped(compute: Callable[[], Value], otherwise: Value) -> Value:
    try:
        return compute()
    except Stopped:
        return otherwise


def assuming(question: Question, assumptions: Assumptions) -> Question:
    """The same question about the runs that meet some assumptions."""
    if not isinstance(question.sought, Objective) or question.sought.horizon:
        raise Unsupported("only a formula without a time horizon can have assumptions")
    return evolve(question, sought=question.sought._replace(assumptions=assumptions))


def synthesize(
    system: TimedSystem,
    starts: Sequence[SymbolicState],
    formula: Property,
    *,
    trigger: Predicate | None = None,
    horizon: Linear | None = None,
    first: bool = False,
    simplifier: Simplifier | None = None,
) -> Synthesis:
    """The valuations for which some run satisfies a formula. See `Question.satisfying`."""
    question = Question.satisfying(
        system, starts, formula, trigger=trigger, horizon=horizon, simplifier=simplifier
    )
    return question.answer(first=first)
