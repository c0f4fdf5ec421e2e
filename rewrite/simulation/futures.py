"""What can happen next in one concrete state: its delays, and the rewrites after them.

The symbolic engine takes a delay and then a step. Both are put in terms of what a run has yet to
draw: the length of the delay, the delay's other fresh variables, and those of the step.

A delay comes in *pieces*, because equations may split it into cases. A rewrite comes in *cases* for
the same reason, and for each part of a disjunction. They are joined again here, so that the way in
which a condition is written changes no chance.
"""

from collections.abc import Iterator, Mapping
from functools import cache, cached_property, lru_cache
from math import inf
from typing import NamedTuple, TypeAlias

from attrs import frozen

from rewrite.core.outcome import Precision
from rewrite.core.statements import Match, Rewrites, Rule, unbound_variables
from rewrite.core.terms.term import Substitution, Term, Variable
from rewrite.core.terms.traversal import substitute, variables
from rewrite.errors import Unsupported
from rewrite.polyhedra.constraint import Constraint
from rewrite.polyhedra.linear import Linear, unknowns_in
from rewrite.polyhedra.unknowns import LOCAL, REAL, Unknown, is_parameter, name_of
from rewrite.simulation.choices import Rows, assigned, extent
from rewrite.simulation.instances import Instance, without_value
from rewrite.simulation.odds import Odds
from rewrite.simulation.sets import NumberSet, contains
from rewrite.symbolic.states import SymbolicState, SymbolicStep
from rewrite.temporal.delay_steps import length_of
from rewrite.temporal.relations import Trail, equal
from rewrite.temporal.rules import RuleSystem

Values: TypeAlias = Mapping[Unknown, Linear]

# The blank keeps the unknowns of a delay apart from those of a step, and has them drawn first.
OF_DELAY = LOCAL + " "
TIME = f"{REAL}{OF_DELAY}"
_NO_TIME = tuple(equal(Linear.of(TIME), Linear.of(0)))
_MAX_CHECKED = 20  # skeletons
_MAX_REMEMBERED = 1 << 10


@frozen(eq=False, slots=False)
class Piece:
    """Some delays from a state. `values` has the slots of the state that they lead to."""

    rule: Rule | None  # None for no delay at all
    rows: Rows
    state: SymbolicState
    values: Values

    @cached_property
    def lengths(self) -> NumberSet:
        return extent(self.rows, TIME)


@frozen(eq=False)
class Case:
    """A convex part of a rewrite. `values` has the slots of its result."""

    piece: Piece
    rows: Rows
    step: SymbolicStep
    values: Values

    @property
    def rule(self) -> Rule:
        assert self.step.rule
        return self.step.rule


Rewrite: TypeAlias = list[Case]


class Future(NamedTuple):
    pieces: list[Piece]
    rewrites: list[Rewrite]


class Futures:
    def __init__(
        self, instance: Instance, odds: Mapping[Rule, Odds], system: RuleSystem, checker: RuleSystem
    ) -> None:
        """`system` takes the laws of delays on trust. `checker` tests them on the first states."""
        self._instance, self.system, self._checker = instance, system, checker
        self._symbolic, self._odds = system.symbolic, odds
        self._parameters = {x: Linear.of(value) for x, value in instance.values.items()}
        self._order = {rule: number for number, rule in enumerate(instance.module.rules)}
        self._checked: set[tuple[Term, ...]] = set()
        self._chosen = cache(_chosen_variables)
        self.of = lru_cache(_MAX_REMEMBERED)(self._of)

    def _of(self, state: Term) -> Future:
        pieces = self._pieces(self.standing(state))
        return Future(pieces, self._rewrites(pieces))

    def standing(self, term: Term) -> Piece:
        """The piece in which no time passes."""
        (state,) = self.system.wrapped([SymbolicState(term, self._instance.constraint)])
        return Piece(None, _NO_TIME if self.system.is_timed else (), state, self._parameters)

    def _pieces(self, here: Piece) -> list[Piece]:
        """The delays, the shortest first. A run need not wait, also where no delay rule applies."""
        trails = self.system.delayed(Trail((), here.state), timing=False)
        steps = [trail.steps[0] for trail in trails if trail.steps]
        if len(self._checked) < _MAX_CHECKED and steps:
            skeletons = tuple([each.target.term for each in steps])
            if skeletons not in self._checked:
                self.check(self.system.state(here.state.term))
                self._checked.add(skeletons)
        pieces = [each for step in steps if (each := self._piece(step))]
        if not any(contains(each.lengths, (0, False)) for each in pieces):
            pieces.append(here)
        return sorted(pieces, key=self._position) if pieces[1:] else pieces

    def check(self, term: Term) -> None:
        """Raise the error of `synthesize` if the delays from a state do not behave like time."""
        (state,) = self._checker.wrapped([SymbolicState(term, self._instance.constraint)])
        self._checker.delayed(Trail((), state), timing=False)

    def _position(self, piece: Piece) -> tuple[NumberSet, str]:
        return piece.lengths, str(self._written(piece.state.term, piece.values))

    def _piece(self, delay: SymbolicStep) -> Piece | None:
        assignment = delay.leaf.image.assignment or ()
        length = length_of(self._symbolic, delay).substituted(self._parameters)
        unknowns = unknowns_in(*delay.guard, *[value for _, value in assignment])
        names = {x: Linear.of(x[0] + OF_DELAY + name_of(x)) for x in unknowns if x[1] == LOCAL}
        rows = delay.guard
        if length.terms and length == Linear.of(length.terms[0][0]):
            names[length.terms[0][0]] = Linear.of(TIME)
        else:
            rows += tuple(equal(length, Linear.of(TIME)))
        found = self._with(delay, rows, self._parameters | names)
        return found and Piece(delay.rule, found[0], delay.target, found[1])

    def _with(self, step: SymbolicStep, guard: Rows, known: Values) -> tuple[Rows, Values] | None:
        """The guard of a step and the slots of its result, with these values put in."""
        if (rows := assigned(guard, known)) is None:
            return None
        assignment = step.leaf.image.assignment
        slots = {slot: value.substituted(known) for slot, value in assignment or ()}
        for parameter in filter(is_parameter, sorted(unknowns_in(*rows, *slots.values()))):
            raise without_value(parameter)
        return rows, known if assignment is None else self._parameters | slots

    def cases(self, piece: Piece, steps: list[SymbolicStep]) -> Iterator[Case]:
        """The cases of some steps, or of some matches of a goal, at the end of a piece."""
        for step in steps:
            if found := self._with(step, step.guard, piece.values):
                yield Case(piece, piece.rows + found[0], step, found[1])

    def _rewrites(self, pieces: list[Piece]) -> list[Rewrite]:
        """The possible rewrites, in an order that depends on nothing but the state."""
        found: list[Rewrite] = []
        for piece in pieces:
            steps = [each.steps[-1] for each in self.system.stepped(Trail((), piece.state))]
            by_rule: dict[Rule, list[Case]] = {}
            for case in self.cases(piece, steps):
                by_rule.setdefault(case.rule, []).append(case)
            for rule in sorted(by_rule, key=self._order.__getitem__):
                for rewrite in self._grouped(by_rule[rule]):
                    earlier = next((x for x in found if self._continues(x, rewrite)), None)
                    if earlier:
                        earlier += rewrite
                    else:
                        found.append(rewrite)
        if self._symbolic.precision is not Precision.EXACT:
            raise Unsupported(f"a random run needs every step, but {self._symbolic.notes[0]}")
        return found

    def _grouped(self, cases: list[Case]) -> list[Rewrite]:
        """Cases of one rule are one rewrite if they have the same result, or split one match."""
        if not cases[1:]:
            return [cases]
        by_result: dict[tuple[Term, ...], Rewrite] = {}
        for case in cases:
            by_result.setdefault(self._outcome(case), []).append(case)
        by_match: dict[tuple[Term, ...], list[Rewrite]] = {}
        for result in sorted(by_result, key=lambda terms: [*map(str, terms)]):
            new = by_result[result]
            rewrites = by_match.setdefault(self._match(new[0], {}), [])
            for rewrite in rewrites:
                if not any(Constraint.of(a.rows + b.rows) for a in rewrite for b in new):
                    rewrite += new
                    break
            else:
                rewrites.append(new)
        return [rewrite for rewrites in by_match.values() for rewrite in rewrites]

    def _outcome(self, case: Case) -> tuple[Term, ...]:
        """The result, and the values that the weight and the rate read."""
        read = self._odds[case.rule].variables
        values = [self._written(case.step.substitution[each], case.piece.values) for each in read]
        return self._written(case.step.target.term, case.values), *values

    def _continues(self, earlier: Rewrite, later: Rewrite) -> bool:
        """Whether they have one result, or one match where a piece ends and the next begins."""
        before, after = earlier[-1].piece, later[0].piece
        if before is after or earlier[0].rule is not later[0].rule:
            return False
        if self._outcome(earlier[-1]) == self._outcome(later[0]):
            return True
        end, start = before.lengths[-1][1], after.lengths[0][0]
        if end[0] != start[0] or end[0] == inf:
            return False
        then = {TIME: Linear.of(end[0])}
        return self._match(earlier[-1], then) == self._match(later[0], then)

    def _match(self, case: Case, drawn: Values) -> tuple[Term, ...]:
        chosen = self._chosen(case.rule)
        return tuple([x for name, x in self.match(case, drawn).items() if name not in chosen])

    def match(self, case: Case, drawn: Values) -> Substitution:
        """The values of the rule's variables, as far as they have been drawn."""
        values = {x: value.substituted(drawn) for x, value in case.piece.values.items()} | {**drawn}
        return {x: self.term(value, values) for x, value in case.step.substitution.items()}

    def term(self, skeleton: Term, values: Values) -> Term:
        """The skeleton with these values. It is reduced if that leaves no unknown."""
        term = self._written(skeleton, values)
        return term if variables(term) else self._instance.concrete.reduce(term)

    def _written(self, skeleton: Term, values: Values) -> Term:
        dialect, number = self._symbolic.dialect, self._symbolic.reifier.number
        found: dict[Variable, Term] = {}
        for variable in variables(skeleton):
            if (unknown := dialect.unknown(variable)) and (value := values.get(unknown)):
                kind = unknown[0]
                found[variable] = (
                    number(value, kind) if value.terms else dialect.constant(value.constant, kind)
                )
        return substitute(skeleton, found)

    def state(self, skeleton: Term, values: Values, drawn: Values) -> Term:
        """The concrete state that a piece or a case leads to."""
        values = {slot: value.substituted(drawn) for slot, value in values.items()}
        return self.term(self.system.state(skeleton), values)


def _chosen_variables(rule: Rule) -> set[Variable]:
    """The fresh variables, and those that the condition computes from them."""
    chosen = set(unbound_variables(rule))
    for each in rule.condition:
        if isinstance(each, Match | Rewrites) and chosen.intersection(variables(each.subject)):
            chosen.update(set(variables(each.pattern)) - set(variables(rule.lhs)))
    return chosen
