"""From a net and a query to a question for the engine."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache, partial

from attrs import asdict, evolve, frozen

from pitpn_theory.checking.encodings import Encoding, encoding_of
from pitpn_theory.checking.properties import SymbolicAtoms, Translation, reading
from pitpn_theory.checking.witnesses import firing_sequence
from pitpn_theory.expressions import parameters_in, text_of
from pitpn_theory.net import ANY_TIME, Net
from pitpn_theory.query import Comparison, Deadlock, Eventually, LeadsTo, Query, parts
from rewrite import Stopped, temporal
from rewrite.symbolic import Formula, Linear, Region, compare
from rewrite.temporal import Assumptions, Claim, Fairness, Question, Synthesis, Task


def check(
    net: Net,
    query: Query,
    *,
    within: Region | None = None,
    first: bool = False,
    theory: str = "compiled",
    horizon: Linear | None = None,
) -> Synthesis:
    """The allowed valuations, of those `within` a region, for which the net satisfies the query.

    With `first` the search ends at one witness. At the time `horizon`, every run stands still.
    """
    checker = Checker(net, query, theory, horizon=horizon)
    try:
        task = checker.task(within)
    except Stopped:  # after a stop the budget allows a moment more, to list the valuations
        task = checker.task(within)
    return with_notes(task.answer(first=first), net, query)


def with_notes(answer: Synthesis, net: Net, query: Query) -> Synthesis:
    """The answer, with the notes on how the net and the query were read."""
    notes = tuple(dict.fromkeys([*answer.notes, *net.notes, *query.notes]))
    return evolve(answer, outcome=evolve(answer.outcome, notes=notes))


@frozen
class Checker:
    """A query on a net, and how it is to be checked. It can be sent to another process."""

    net: Net
    query: Query
    theory: str = "compiled"
    solver: str | None = None  # with which the core checks the answer
    horizon: Linear | None = None
    optimizes_time: bool = False  # time then passes in any net

    def task(self, within: Region | None = None) -> Task:
        net, query = self.net, self.query
        valuations = allowed(net, query) if within is None else allowed(net, query) & within
        ends = [Fraction(end.constant) for each in net.transitions for end in each.interval.ends]
        parameters, scale = net.parameters or query.parameters, max([*ends, Fraction(1)])
        return Task(self.pose, valuations, query.quantifier == "A", [*parameters.values()], scale)

    def _encoding(self) -> Encoding:
        """The net as a theory, with only the clocks that it needs or that the query reads."""
        found = list(parts(self.query.formula))
        clocks = {name for each in found if isinstance(each, Comparison) for name, _ in each.clocks}
        is_timed = any(getattr(each, "interval", ANY_TIME) != ANY_TIME for each in found)
        is_timed |= self.optimizes_time or self.horizon is not None or self.query.is_non_zeno
        return encoding_of(self.theory, self.net, clocks, needs_time=is_timed)

    def pose(self, valuations: Region) -> Question:
        net, query, encoding = self.net, self.query, self._encoding()
        formula, trigger = query.formula, None
        if isinstance(formula, LeadsTo) and query.quantifier == "A":
            trigger, formula = formula.left, Eventually(formula.right, formula.interval)
        atoms = SymbolicAtoms(encoding)
        translation = Translation(atoms.atom, atoms.window)

        def simplified(region: Region) -> temporal.Property:
            from pitpn_theory.checking.state_equation import StateEquation

            truth = cache(partial(StateEquation(net).truth, valuations=region))
            if trigger and truth(trigger) is False:
                return temporal.conjunction()
            return translation.of(formula, truth)

        def symmetry() -> "temporal.CellSymmetry | None":
            from pitpn_theory.checking.symmetry import symmetry_of

            return symmetry_of(encoding, query)

        question = Question.satisfying(
            encoding.system,
            encoding.starts(valuations),
            translation.of(formula),
            every_run=query.quantifier == "A",
            trigger=partial(atoms.at, trigger) if trigger else None,
            horizon=self.horizon,
            simplifier=simplified,
            interpret=partial(firing_sequence, encoding),
        )
        quantities = None if net.variables else encoding.quantities
        question = evolve(question, symmetry=symmetry, quantities=quantities)
        question = self._with_claim(question, encoding, atoms, valuations)
        if net.may_fail:
            from pitpn_theory.checking.faults import QuestionWithFaults

            fields = asdict(question, recurse=False)
            question = QuestionWithFaults(**fields, atoms=atoms, encoding=encoding)
        if not query.has_assumptions:
            return question
        fair = [Fairness(x, is_strong=True) for x in query.strongly_fair]
        fair += [Fairness(x) for x in query.weakly_fair if x not in query.strongly_fair]
        assumptions = Assumptions(tuple(fair), query.is_non_zeno, encoding.fired)
        return temporal.assuming(question, assumptions)

    def _with_claim(
        self, question: Question, encoding: Encoding, atoms: SymbolicAtoms, valuations: Region
    ) -> Question:
        """The question with what the core is to check, or with the reason why it cannot.

        The core knows no automaton or state equation, so it is asked about plain reachability.
        """
        solver, goal = self.solver, self.query.goal
        if not solver:
            return question
        if self.optimizes_time:  # the optimum itself says that it has no certificate
            obstacle = ""
        elif self.query.has_assumptions:
            obstacle = "a query with --fair or --non-zeno has no certificate"
        elif not goal:
            obstacle = "only an untimed EF or AG has a certificate"
        elif Deadlock() in parts(goal) and "guards" in self.net.features:
            obstacle = "the core is not told when a net with guards is deadlocked"
        else:
            start, sought = encoding.first_term(), partial(atoms.at, goal)
            claim = Claim(solver, start, lambda x: reading(encoding, x).meaning(goal), valuations)
            return evolve(question, sought=encoding.system.reachability(sought), claim=claim)
        return evolve(question, claim=Claim(solver, obstacle=obstacle))


def allowed(net: Net, query: Query | None = None) -> Region:
    """The valuations in the net's constraint with no negative value and no empty interval."""
    return temporal.allowed_valuations(net.constraint, _assumptions(net, query))


def _assumptions(net: Net, query: Query | None) -> Iterator[tuple[Formula, str]]:
    own = query.parameters.values() if query else ()
    for name, parameter in parameters_in(*net.parameters.values(), *own).items():
        yield compare(parameter, ">=", 0), f"{name} is negative"
    for place, tokens in net.marking.items():
        if tokens.terms:
            yield compare(tokens, ">=", 0), f"{place} holds {text_of(tokens)} < 0 tokens"
    asked = list(parts(query.formula)) if query else []
    for owner in (*net.transitions, *asked):
        interval = getattr(owner, "interval", ANY_TIME)
        if any(end.terms for end in interval.ends):
            subject = f"the interval {interval} of {getattr(owner, 'name', 'the query')}"
            yield compare(interval.lower, ">=", 0), f"{subject} starts before 0"
            if interval.upper is not None:
                relation = "<" if interval.lower_open or interval.upper_open else "<="
                yield compare(interval.lower, relation, interval.upper), f"{subject} is empty"
