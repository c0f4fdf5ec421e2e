"""The symbolic execution tree of a skeleton: all its steps, whatever the constraint.

Each edge has a formula: the condition of a rule, or one outcome of a test in an equation. A leaf
has the next skeleton, and the value of each of its slots. For `crl c(X) => d(X + 1) if X < 5`, the
tree of `c(#1)` has one edge `#1 < 5`, to the leaf `d(#1)` with `#1 := #1 + 1`.

A tree can be exponential or endless. So a node is expanded only when some state's constraint allows
the way to it, and is then kept for the other states with that skeleton.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from functools import lru_cache, partial
from typing import NamedTuple, TypeAlias

from rewrite.core.statements import Rule
from rewrite.core.terms.term import Substitution, Term
from rewrite.engine.rewriter import Position
from rewrite.errors import Unsupported
from rewrite.polyhedra.formulas import FALSE, TRUE, Formula, all_of
from rewrite.polyhedra.image import Image
from rewrite.symbolic.applying import RuleApplier
from rewrite.symbolic.case_splitting import Undecided
from rewrite.symbolic.clocks import ClockPositions
from rewrite.symbolic.dialect import Dialect
from rewrite.symbolic.guarded import GuardedModule, Prepared
from rewrite.symbolic.renaming import Renaming
from rewrite.symbolic.shapes import Decomposer, Decomposition
from rewrite.symbolic.slots import ChoiceNeeded, SlotNamer

MAX_ASSUMPTIONS = 100
_MAX_REMEMBERED = 1 << 14


class RuleMatch(NamedTuple):
    """The rule or goal that was matched, and the values of its variables."""

    prepared: Prepared
    bindings: tuple[Term, ...]
    guarded: GuardedModule

    def given(self) -> Substitution:
        """The values that the variables of a goal had before it was matched."""
        match = dict(zip(self.prepared.matched, self.bindings, strict=True))
        return {each: match[each] for each in self.prepared.bound}

    def substitution(self) -> Substitution:
        match = dict(zip(self.prepared.matched, self.bindings, strict=True))
        instantiate = self.guarded.module.instantiate
        return {
            variable: instantiate(value, match) if value.args else match.get(value, value)  # type: ignore[call-overload]
            for variable, value in self.prepared.values.items()
        }


class ExecutionLeaf(NamedTuple):
    """The result of a step: a skeleton, and the assignment to its slots."""

    matched: RuleMatch | None
    skeleton: Term
    image: Image
    has_like_elements: bool = False  # so that its slots could be named in another order
    renaming: Renaming | None = None  # if the step does nothing but apply a symmetry


Branches: TypeAlias = list[tuple[Formula, "ExecutionLeaf | ExecutionNode"]]


class ExecutionNode:
    """A subtree, which is built when it is first needed."""

    __slots__ = ("_expand", "_expanded")

    def __init__(self, expand: Callable[[], ExecutionLeaf | Branches]) -> None:
        self._expand = expand
        self._expanded: ExecutionLeaf | Branches | None = None

    def expanded(self) -> ExecutionLeaf | Branches:
        if self._expanded is None:
            self._expanded = self._expand()
        return self._expanded


class SymbolicExecutor:
    def __init__(self, guarded: GuardedModule, dialect: Dialect, decomposer: Decomposer) -> None:
        self._guarded, self.applier, self._decomposer = guarded, RuleApplier(guarded), decomposer
        self._module, self._encoder = guarded.module, guarded.splitter.encoder
        self._namer = SlotNamer(dialect, self._encoder, guarded.openness)
        self._guard = lru_cache(_MAX_REMEMBERED)(self._guard_of)
        self._image = lru_cache(_MAX_REMEMBERED)(Image)
        self.unchanged, self._without_slots = Image(None), self._image(())
        self._clocks: ClockPositions | None = None
        self._resetting: set[Rule] = set()
        self._clocked: set[Term] = set()  # if there are any, the only skeletons to get such slots

    def add_clocks(
        self, skeleton: Term, slots: Collection[Term], rules: frozenset[Rule], *, everywhere: bool
    ) -> None:
        """From now on, a constant that these rules leave where these slots are gets a slot too."""
        if not everywhere:
            self._clocked.add(skeleton)
        self._clocks = self._clocks or ClockPositions()
        self._resetting |= rules
        if self._clocks.add(self._decomposer.of(skeleton), slots):
            self._namer.forget()

    def by_rules(self, term: Term, among: frozenset[Rule] | None) -> Branches:
        guarded, rewriter = self._guarded, self._module.rewriter
        options: Branches = []
        try:
            for position in rewriter.positions(term):
                redex = position.term
                apply = self.applier.for_operator(redex.op, among, not redex.sort.is_kind)
                for prepared, bindings, tests, result in apply(redex) if apply else ():
                    if position.parent:
                        result = rewriter.replace(position, result)
                    successor = self.successor(RuleMatch(prepared, bindings, guarded), result)
                    options.append((self._guard(tests), successor))
        except Undecided:  # take each match by itself, so that their cases do not multiply
            options = []
            for position in rewriter.positions(term):
                for prepared in guarded.rules_at(position.term.op, among):
                    options += self.by_rule(prepared, position, {})
        return options

    def _guard_of(self, tests: tuple[Term, ...]) -> Formula:
        return all_of([self._encoder.truth(each).holds for each in tests])

    def by_rule(
        self, prepared: Prepared, position: Position, bound: Substitution, *, whole: bool = False
    ) -> Branches:
        """The steps of one rule. With `whole`, it may not match just part of a list or multiset."""
        module, rule = self._module, prepared.rule

        def results(
            match: Substitution, plug: Callable[[Term], Term]
        ) -> Iterator[ExecutionLeaf | ExecutionNode]:
            for matched, result in self._applied(prepared, match):
                yield self.successor(matched, module.rewriter.replace(position, plug(result)))

        if whole:
            found = module.matches(rule.lhs, position.term, (), bound)
            return [(TRUE, self.split_cases(partial(results, each, lambda x: x))) for each in found]
        matches = module.matches_within(rule.lhs, position.term, (), bound)
        return [(TRUE, self.split_cases(partial(results, *each))) for each in matches]

    def by_goal(self, goal: Prepared, term: Term, bound: Substitution) -> Branches:
        def results(match: Substitution) -> Iterator[ExecutionLeaf]:
            self._guarded.splitter.in_goal = True
            try:
                for matched, _ in self._applied(goal, match):
                    yield ExecutionLeaf(matched, term, self.unchanged)
            finally:
                self._guarded.splitter.in_goal = False

        matches = self._module.matches(goal.rule.lhs, term, (), bound)
        return [(TRUE, self.split_cases(partial(results, match))) for match in matches]

    def _applied(self, rule: Prepared, match: Substitution) -> Iterator[tuple[RuleMatch, Term]]:
        for _, bindings, _, result in self.applier.for_match(rule, tuple(match))(match):
            yield RuleMatch(rule, bindings, self._guarded), result

    def split_cases(
        self,
        run: Callable[[], Iterable[ExecutionLeaf | ExecutionNode]],
        assumptions: Mapping[Term, bool] | None = None,
    ) -> ExecutionNode:
        """Run some reductions once for each outcome of their symbolic guards."""
        assumed = assumptions or {}

        def expand() -> ExecutionLeaf | Branches:
            try:
                results = self._guarded.assuming(assumed, lambda: list(run()))
            except Undecided as undecided:
                test, answers = undecided.test, (True,) if undecided.is_required else (True, False)
            else:
                is_single = len(results) == 1 and isinstance(results[0], ExecutionLeaf)
                return results[0] if is_single else [(TRUE, each) for each in results]  # type: ignore[return-value]
            if len(assumed) >= MAX_ASSUMPTIONS:
                raise Unsupported(
                    f"equations split a symbolic value more than {MAX_ASSUMPTIONS} times",
                    hint="bound the value by a constraint, or write the recursion as rules",
                )
            truth = self._encoder.truth(test)
            return [
                (truth[not each], self.split_cases(run, {**assumed, test: each}))
                for each in answers
            ]

        return ExecutionNode(expand)

    def successor(self, matched: RuleMatch | None, term: Term) -> ExecutionLeaf | ExecutionNode:
        """The leaves for a rule's result: one, or one for each case of its values."""
        if not (result := self._decomposer.of(term)).is_open:
            return ExecutionLeaf(matched, term, self._without_slots)
        return ExecutionNode(partial(self._name_slots, matched, result))

    def _name_slots(
        self, matched: RuleMatch | None, result: Decomposition, chosen: tuple[int, ...] = ()
    ) -> ExecutionLeaf | Branches:
        clocks = self._clocks if matched and matched.prepared.origin in self._resetting else None
        try:
            skeleton, assignment = self._namer.skeleton(result, list(chosen), clocks)
            if clocks and self._clocked and skeleton not in self._clocked:
                skeleton, assignment = self._namer.skeleton(result, list(chosen), None)
        except ChoiceNeeded as needed:
            return [
                (case, ExecutionNode(partial(self._name_slots, matched, result, (*chosen, number))))
                for number, case in enumerate(needed.cases)
                if case is not FALSE
            ]
        return ExecutionLeaf(matched, skeleton, self._image(assignment), bool(result.shape.alike))
