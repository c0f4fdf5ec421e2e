"""The symbolic transition system of a module: its start states, steps, matches and subsumption.

In the textbook, a step conjoins the rule's condition to the constraint, and leaves its fresh
variables there. The constraint then grows with the path, and so does the cost of the next step.

Here a step names the symbolic values of its result `#1`, `#2` and so on, and eliminates every other
unknown but the parameters. A step has two halves. Matching and equations depend only on the
skeleton, and are done once for it (`execution.py`). What is left for each state is to see which
guards its constraint allows (`walking.py`).

A constraint is convex, so a guard with a disjunction gives several steps.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property, partial

from rewrite.core.outcome import Precision
from rewrite.core.statements import Condition, Rule
from rewrite.core.terms.term import Substitution, Term
from rewrite.core.terms.traversal import variables
from rewrite.engine.builtin import is_constrained
from rewrite.engine.module import Module
from rewrite.engine.rewriter import Position
from rewrite.errors import RewriteError, Unsupported
from rewrite.polyhedra.cases import cases
from rewrite.polyhedra.constraint import Constraint, everything
from rewrite.polyhedra.formulas import TRUE, Formula
from rewrite.polyhedra.image import Image
from rewrite.polyhedra.region import Region, outside
from rewrite.polyhedra.unknowns import LOCAL, Unknown, is_parameter, name_of
from rewrite.released import alias_system
from rewrite.symbolic.blame import MisplacedUnknown, blamed
from rewrite.symbolic.case_splitting import Undecided
from rewrite.symbolic.dialect import Dialect
from rewrite.symbolic.encoding import SmtEncoder
from rewrite.symbolic.execution import Branches, ExecutionLeaf, ExecutionNode, SymbolicExecutor
from rewrite.symbolic.ground import GroundSteps
from rewrite.symbolic.guarded import GuardedModule
from rewrite.symbolic.ranks import Ranking
from rewrite.symbolic.reification import Reifier
from rewrite.symbolic.renaming import Renaming
from rewrite.symbolic.replay import Replayer
from rewrite.symbolic.shapes import Decomposer
from rewrite.symbolic.states import SymbolicState, SymbolicStep
from rewrite.symbolic.subsumption import MAX_TRIES, Subsumption
from rewrite.symbolic.walking import TreeWalker

_FOLDING_GAVE_UP = (
    f"folding gave up on some multisets after {MAX_TRIES:,} tries to pair their like elements,"
    " so the search may have more states than it needs, or not end"
)


class SymbolicSystem:
    """The symbolic steps of a module.

    Terms given to it need not be in normal form. They may hold the slots of the state given.
    """

    def __init__(self, module: Module) -> None:
        self.module = module
        self.dialect = Dialect(module)
        self.decomposer = Decomposer(self.dialect)
        self.reifier = Reifier(self.dialect)
        self._guarded = GuardedModule(module, self.dialect, self.decomposer)
        self._executor = SymbolicExecutor(self._guarded, self.dialect, self.decomposer)
        self.encoder = self._guarded.splitter.encoder
        tools = self.dialect, self.decomposer, self.encoder
        ranking = Ranking(*tools)
        give_up = partial(self._guarded.doubt, _FOLDING_GAVE_UP, Precision.EXACT)
        self.covers = Subsumption(*tools, ranking, give_up).covers
        self.on_step: Callable[[SymbolicStep], None] | None = None  # told of each rule step
        self.doubt, self.add_clocks = self._guarded.doubt, self._executor.add_clocks
        self._walker = TreeWalker(module, self.dialect, ranking)
        self._reduce = self._guarded.reduce
        self._unconstrained, self._to_parameters = everything(), Image(())

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(self._guarded.notes)

    @property
    def precision(self) -> Precision:
        """How the steps so far relate to the concrete ones: `under` if a rule is skipped."""
        return self._guarded.precision

    @property
    def is_complete(self) -> bool:
        """Whether each concrete step is an instance of a symbolic one."""
        return self.precision in (Precision.EXACT, Precision.OVER)

    @cached_property
    def replayer(self) -> Replayer:
        return Replayer(self.module, self.dialect, self.encoder, self.can_hold)

    @cached_property
    def ground(self) -> GroundSteps:
        return GroundSteps(self._executor.applier, self._guarded.module.rewriter, self.dialect)

    @cached_property
    def _formula_encoder(self) -> SmtEncoder:
        encoder = SmtEncoder(self.dialect, self.decomposer, any_sorts=True)
        encoder.tests = self.encoder.tests
        return encoder

    def start(self, term: Term, constraint: Term | Region | None = None) -> list[SymbolicState]:
        """The states that make up a term, which may be `PHI || t`. It may have no instance."""
        self._check_unknowns(term, *[each for each in [constraint] if isinstance(each, Term)])
        pieces = constraint.pieces if isinstance(constraint, Region) else [self._unconstrained]
        guard = constraint if isinstance(constraint, Term) else None

        def successors() -> Iterator[ExecutionLeaf | ExecutionNode]:
            require = self._guarded.splitter.require
            if guard and not require(self._reduce(guard)):
                return
            # The constraint comes first: it may be what ends a recursion in the term.
            whole = term if is_constrained(term) else self._reduce(term)
            while is_constrained(whole):
                if not require(self._reduce(whole.args[0])):
                    return
                whole = self._reduce(whole.args[1])
            yield self._executor.successor(None, whole)

        tree: Branches = [(TRUE, self._executor.split_cases(successors))]
        with self._guarded.as_written(), self._blaming(term):
            steps = [
                x for each in pieces for x in self._walker.follow(SymbolicState(term, each), tree)
            ]
        return list(dict.fromkeys([step.target for step in steps]))

    def _check_unknowns(self, *terms: Term) -> None:
        dialect = self.dialect
        for variable in variables(*terms):
            if dialect.type_of(variable.sort) and not dialect.unknown(variable):
                sorts = ", ".join(sort.name for sort in dialect.sorts.values())
                hint = f"give it one of the sorts {sorts}"
                raise Unsupported(f"the variable {variable} cannot be a parameter", hint=hint)
        named: dict[str, Unknown] = {}
        for unknown in filter(is_parameter, [x for term in terms for x in dialect.unknowns(term)]):
            if (other := named.setdefault(name_of(unknown), unknown)) != unknown:
                both = f"{dialect.term(other)} and {dialect.term(unknown)}"
                raise RewriteError(f"the parameters {both} have the same name")

    def steps(
        self, state: SymbolicState, rules: frozenset[Rule] | None = None
    ) -> list[SymbolicStep]:
        """The steps with these rules, or with all."""
        expand = partial(self._executor.by_rules, state.term, rules)
        return self._traced(self._walker.steps(state, rules, expand))

    def apply(
        self, state: SymbolicState, rule: Rule, bound: Substitution, *, top: bool = False
    ) -> list[SymbolicStep]:
        """The steps with one rule, some of whose variables have values already."""

        def expand() -> Branches:
            prepared, module = self._guarded.prepared(rule, frozenset(bound)), self._guarded.module
            whole = Position(state.term)
            positions = [whole] if top else module.rewriter.positions(state.term, everywhere=True)
            fitting = [each for each in positions if each.term.sort.kind is rule.lhs.sort.kind]
            by_rule = partial(self._executor.by_rule, prepared, bound=bound, whole=top)
            return [option for each in fitting for option in by_rule(each)]

        return self._traced(self._walker.steps(state, (rule, top, *bound.items()), expand))

    def _traced(self, steps: list[SymbolicStep]) -> list[SymbolicStep]:
        if self.on_step:
            for step in steps:
                self.on_step(step)
        return steps

    def matches(
        self,
        state: SymbolicState,
        pattern: Term,
        condition: Condition = (),
        bound: Substitution | None = None,
    ) -> list[SymbolicStep]:
        """The parts of a state that match a pattern and satisfy a condition."""
        given = bound or {}
        goal = self._guarded.goal(pattern, condition, frozenset(given))
        expand = partial(self._executor.by_goal, goal, state.term, given)
        return self._walker.steps(state, (goal, *given.items()), expand)

    def lasting_values(self, match: SymbolicStep) -> Substitution:
        """The substitution of a match, for use beside its target, which has no local unknowns."""
        values = match.substitution
        for variable, value in values.items():
            if any(each[1] == LOCAL for each in self.dialect.unknowns(value)):
                hint = "match the whole value with a variable, and compute with that"
                raise Unsupported(f"only a rule or smt-search can solve for {variable}", hint=hint)
        return values

    def restrict(
        self, state: SymbolicState, condition: Term, truth: bool = True
    ) -> list[SymbolicStep]:
        """The parts of a state in which a condition is true, or those in which it is false."""
        stay = ExecutionLeaf(None, state.term, self._executor.unchanged)

        def guarded_stay() -> Iterator[ExecutionNode]:
            formula = self.encoder.truth(self._reduce(condition))[not truth]
            yield ExecutionNode(lambda: [(formula, stay)])

        def expand() -> Branches:
            try:
                return [(self.encoder.truth(self._reduce(condition))[not truth], stay)]
            except Undecided:
                return [(TRUE, self._executor.split_cases(guarded_stay))]

        return self._walker.steps(state, (condition, truth), expand)

    def move(
        self, state: SymbolicState, term: Term, guard: Term | None = None
    ) -> list[SymbolicStep]:
        """The steps to any other term, of the instances that satisfy the guard."""

        def successors() -> Iterator[ExecutionLeaf | ExecutionNode]:
            if guard is None or self._guarded.splitter.require(self._reduce(guard)):
                yield self._executor.successor(None, self._reduce(term))

        return self._walker.steps(
            state, (term, guard), lambda: [(TRUE, self._executor.split_cases(successors))]
        )

    def renamed(self, state: SymbolicState, term: Term, renaming: Renaming) -> list[SymbolicStep]:
        """The step to the term that a symmetry makes of a skeleton, which is a normal form too."""
        steps = self._walker.steps(
            state, term, lambda: [(TRUE, self._executor.successor(None, term))]
        )
        return [step._replace(leaf=step.leaf._replace(renaming=renaming)) for step in steps]

    def without(self, state: SymbolicState, steps: Iterable[SymbolicStep]) -> list[SymbolicStep]:
        """The parts of a state that can take none of these steps from it."""
        stay = ExecutionLeaf(None, state.term, self._executor.unchanged)
        able = filter(
            None, [self._walker.image(stay.image, state.constraint, x.guard) for x in steps]
        )
        parts = Region(outside(state.constraint, Region(able).pieces)).merged().pieces
        return [SymbolicStep(state, state._replace(constraint=x), x.rows, stay) for x in parts]

    def conflicts(self, state: SymbolicState, rule: Rule) -> list[Term]:
        """For each match of a rule at the top, the first test that no instance passes."""
        guarded, found = self._guarded, []
        own = guarded.prepared(rule, frozenset()).rule
        for match, _ in guarded.module.matches_within(own.lhs, state.term):
            parts = [state.constraint]
            for test in map(guarded.splitter.test_of, own.condition):
                try:
                    value = test and guarded.module.instantiate(test, match)
                except Undecided:
                    break
                if not value:
                    break
                holds = self.encoder.truth(value).holds
                if not (parts := [part for each in parts for part, _ in cases(holds, each)]):
                    found.append(value)
                    break
        return found

    def parameters(self, state: SymbolicState) -> Constraint:
        """The valuations of the parameters for which a state has an instance."""
        projection = self._walker.image(self._to_parameters, state.constraint, ())
        assert projection is not None
        return projection

    def region(self, condition: Term) -> Region:
        """The valuations of the parameters that satisfy a condition."""
        return Region(map(self.parameters, self.start(self.dialect.true, condition)))

    def encode(self, condition: Term) -> Formula:
        """A condition as a formula, which is split into cases only where equations need it."""
        self._check_unknowns(condition)
        try:
            with self._guarded.as_written(), self._blaming(condition):
                return self._formula_encoder.truth(self._reduce(condition)).holds
        except Undecided:
            return self.region(condition).formula()

    def can_hold(self, condition: Term) -> Term:
        """The value of `smtCheck`."""
        return self._guarded.splitter.verdict(self.encode(condition), condition)

    def formula(self, constraint: Region | Constraint) -> Term:
        pieces = constraint.merged().pieces if isinstance(constraint, Region) else [constraint]
        return self.reifier.formula(pieces)

    def term(self, state: SymbolicState) -> Term:
        """`PHI || t`, or only the skeleton in a module without that operator."""
        for op in self.module.signature.builtin("smt.constrained"):
            if op.domain[1] is state.term.sort.kind:
                return op(self.formula(state.constraint), state.term)
        return state.term

    def normal_form(self, term: Term) -> Term | None:
        """The normal form that all instances share. None if equations would have to split them."""
        try:
            with self._guarded.as_written():
                return self._reduce(term)
        except Undecided:
            return None

    @contextmanager
    def _blaming(self, term: Term) -> Iterator[None]:
        try:
            yield
        except MisplacedUnknown as error:
            raise blamed(error, self.module, self.dialect, term) from None


alias_system(SymbolicSystem)
