"""Delay steps, and the checks that a delay rule behaves like time.

A search takes all the delays from a state in one symbolic step, and cuts them where an atom
changes. That is right under these hypotheses, each of which must hold for every instance:

- no delay is negative, and a delay of 0 changes nothing;
- continuity: a delay can be interrupted at any time, and then goes on to the same end;
- additivity: two delays in a row lead nowhere that one of their total length does not;
- linearity: a delay that changes a number which an atom reads goes along a straight line, and
  every part of that line is a delay too. The atom is linear in the number.

These cannot be read off a rule whose equations are recursive, so they are checked on each symbolic
state that the search meets. What is not proved is refused. `delay_laws.py` has the proofs.
Before them, `delay_cases.py` joins the cases that an equation such as that of `monus` makes.
"""

from collections.abc import Sequence
from functools import lru_cache
from operator import eq

from rewrite.core.statements import Rule
from rewrite.core.terms.term import Term
from rewrite.core.terms.traversal import substitute
from rewrite.errors import RewriteError, Unsupported
from rewrite.limits import Stopped
from rewrite.polyhedra.constraint import Constraint, everything
from rewrite.polyhedra.formulas import rows_of
from rewrite.polyhedra.image import Image
from rewrite.polyhedra.linear import Application, Linear, substituted
from rewrite.polyhedra.projection import without_role
from rewrite.polyhedra.region import Region
from rewrite.polyhedra.rows import Row
from rewrite.polyhedra.unknowns import LOCAL, REAL, SLOT
from rewrite.symbolic.states import SymbolicState, SymbolicStep
from rewrite.symbolic.system import SymbolicSystem
from rewrite.temporal.atoms import Atom
from rewrite.temporal.delay_cases import has_boundary_case, joined_cases
from rewrite.temporal.delay_laws import DelayLaws, is_uniform, limit_at_zero
from rewrite.temporal.delay_steps import LENGTH, is_drifting, length_of, lengths, rows_of_wait
from rewrite.temporal.relations import equal, taken_from

_MAX_REMEMBERED = 1 << 12
_IS_POSITIVE = LENGTH.row(strict=True)


class DelayChecks:
    def __init__(self, symbolic: SymbolicSystem, rules: frozenset[Rule]) -> None:
        self._symbolic, self._rules = symbolic, rules
        self._image = lru_cache(_MAX_REMEMBERED)(Image)
        self._joined = lru_cache(_MAX_REMEMBERED)(self._joined_cases)
        self._require_straight = lru_cache(_MAX_REMEMBERED)(self._require_straight_delays)

    def steps(self, state: SymbolicState) -> list[SymbolicStep]:
        """All the delays from a state. Each number keeps its slot, so that atoms can follow it."""
        steps = self._plain_steps(state)
        if any(map(has_boundary_case, steps)) and (joined := self._joined(state.term)):
            return [own for each in joined if (own := taken_from(state, each))]
        return steps

    def _plain_steps(self, state: SymbolicState) -> list[SymbolicStep]:
        return [self._aligned(step) for step in self._symbolic.steps(state, self._rules)]

    def _joined_cases(self, skeleton: Term) -> list[SymbolicStep] | None:
        """The delays of all instances of a skeleton, if some of their cases can be joined."""
        try:
            steps = self._plain_steps(SymbolicState(skeleton, everything()))
        except RewriteError as error:  # the equations need what a constraint says of the slots
            if isinstance(error, Stopped):
                raise
            return None
        joined = joined_cases(self._symbolic, steps)
        return joined if len(joined) < len(steps) else None

    def _aligned(self, step: SymbolicStep) -> SymbolicStep:
        """A step may name the like elements of a multiset in a new order. That is undone."""
        term, assignment = step.target.term, step.leaf.image.assignment
        if not (assignment and step.leaf.has_like_elements):
            return step
        origins = {
            slot: next((x for x, _ in value.terms if x[:2] == slot[:2]), slot)
            for slot, value in assignment
        }
        if all(map(eq, origins, origins.values())) or len({*origins.values()}) < len(origins):
            return step
        name, source = self._symbolic.dialect.term, step.source.term
        if substitute(term, {name(new): name(old) for new, old in origins.items()}) is not source:
            return step
        moved = sorted(assignment, key=lambda each: int(origins[each[0]][2:]))
        image = self._image(tuple([(origins[slot], value) for slot, value in moved]))
        renaming = self._image(tuple([(origins[slot], Linear.of(slot)) for slot, _ in moved]))
        constraint = renaming.of(step.target.constraint, ())
        assert constraint
        leaf = step.leaf._replace(skeleton=source, image=image)
        return step._replace(target=SymbolicState(source, constraint), leaf=leaf)

    def require_delays(self, steps: Sequence[SymbolicStep]) -> bool:
        """Check all the delays from one state. True if each instance has one of length 0."""
        waits = [lengths(self._symbolic, step) for step in steps]
        allowed = Region(filter(None, waits))
        for step, own in zip(steps, waits, strict=True):
            if own and not own.entails(LENGTH.row()):
                raise _fault(step, "lets a negative time pass", "add the condition T >= 0")
        laws = self._laws(steps)
        if laws and (culprit := laws.changing_at_once()):
            hint = "a delay may only add to numbers; make any other change a rule of its own"
            raise _fault(culprit, "changes the state even if no time passes", hint)
        for step in steps:
            if (shorter := self._shorter_lengths(step)) and not allowed.includes(shorter):
                hint = "bound the delay from above only, and test lower bounds in the other rules"
                raise _fault(step, "allows a delay but not every shorter one", hint)
        if laws and (culprit := laws.not_additive()):
            hint = "bound a clock that the delay changes, as in X + T <= 5, not the delay itself"
            raise _fault(culprit, "gets further in two delays than in one", hint)
        if laws and (culprit := laws.not_interruptible()):
            hint = "put one convex condition on the state after the delay, as in X + T <= 5"
            raise _fault(culprit, "allows a delay that cannot be interrupted and resumed", hint)
        at_zero = steps and steps[0].source.constraint.conjoin(equal(LENGTH, Linear.of(0)))
        return bool(at_zero and allowed.includes(at_zero))

    def _laws(self, steps: Sequence[SymbolicStep]) -> DelayLaws | None:
        """None if the form of the delays shows that the laws hold, as it mostly does."""
        pairs = [(step, self.steps(step.target)) for step in steps]
        if all(is_uniform(self._symbolic, step, next_steps) for step, next_steps in pairs):
            return None
        return DelayLaws(self._symbolic, pairs)

    def _shorter_lengths(self, step: SymbolicStep) -> Constraint | None:
        """The instances of the source, each with every positive `LENGTH` up to that of a delay."""
        is_shorter = (length_of(self._symbolic, step) - LENGTH).row()
        return without_role([*rows_of_wait(step), is_shorter, _IS_POSITIVE], LOCAL)

    def require_linear(self, state: SymbolicState, atoms: list[Atom]) -> None:
        """Check that the delays from a state change what the atoms read along straight lines."""
        steps = self.steps(state)
        for step in steps:
            is_steady = self._is_steady(step, steps)
            for atom in atoms:
                self._require_linear_atom(step, atom, is_steady)
        if any(is_drifting(x) and _changes_any(x, atoms) for x in steps):
            self._require_straight(state)

    def _require_straight_delays(self, state: SymbolicState) -> None:
        """A rate within bounds must not let a delay jump over a gap in its condition."""
        for each in dict.fromkeys([state, *[step.target for step in self.steps(state)]]):
            if (laws := self._laws(steps := self.steps(each))) and (step := laws.not_straight()):
                self.require_delays(steps)  # a plainer fault
                hint = "give each convex part of the condition a state of its own"
                raise _fault(step, "allows a delay but not the straight way to its end", hint)

    def starting_clocks(self, state: SymbolicState) -> SymbolicStep | None:
        """A delay of 0 that keeps the same instances, and makes slots of some of their clocks."""
        covers = self._symbolic.covers
        for step in self.steps(state):
            if step.target.term is state.term or (
                self._generality(step.target.term) <= self._generality(state.term)
            ):
                continue
            # Also for the instances that cannot wait, so their bounds on the delay are left out.
            unbounded = step._replace(guard=tuple(filter(_is_about_locals, step.guard)))
            at_zero = limit_at_zero(self._symbolic, unbounded)
            if not (at_zero and covers(state, at_zero.target)):
                at_zero = limit_at_zero(self._symbolic, step)
            if at_zero and covers(at_zero.target, state) and covers(state, at_zero.target):
                return at_zero
        return None

    def _generality(self, skeleton: Term) -> int:
        """A slot is more general than a constant, and a real one than an integer."""
        unknowns = self._symbolic.dialect.unknowns(skeleton)
        return sum(1 + (each[0] == REAL) for each in unknowns if each[1] == SLOT)

    def _is_steady(self, step: SymbolicStep, steps: Sequence[SymbolicStep]) -> bool:
        """Whether no instance that takes this delay can start one with another assignment."""
        result = step.target.term, step.leaf.image
        others = [each for each in steps if (each.target.term, each.leaf.image) != result]
        shorter = self._shorter_lengths(step) if others else None
        waits = filter(None, [lengths(self._symbolic, each) for each in others])
        return not (shorter and any(shorter.conjoin([*x.rows, _IS_POSITIVE]) for x in waits))

    def _require_linear_atom(self, step: SymbolicStep, atom: Atom, is_steady: bool) -> None:
        def rows(term: Term) -> list[Row]:
            return rows_of(atom.holds(term))

        values = dict(step.leaf.image.assignment or ())
        before, after = rows(step.source.term), rows(step.target.term)
        pulled_back = [substituted(row, values) for row in after]
        is_curved = any(
            isinstance(each, Application) and any(x[1] == LOCAL for x in each.unknowns)
            for row in pulled_back
            for each, _ in row.terms
        )
        if is_steady and step.source.term is step.target.term and not is_curved:
            return
        is_unchanged = before == pulled_back and (step.source.term is step.target.term or not after)
        if not is_unchanged or (not after and len({atom.holds(x.term) for x in step[:2]}) > 1):
            if not is_curved:
                self.require_delays(self.steps(step.source))  # a plainer fault
            is_guard = atom.names_rule or atom.looks_past_delays
            reader = "the question depends on a guard that" if is_guard else "a proposition"
            cause = f"{reader} reads a number that this delay does not change at a steady rate"
            hint = "end the delay where the rate changes, and let another rule go on from there"
            raise Unsupported(cause, step.rule.location if step.rule else None, hint)


def _changes_any(step: SymbolicStep, atoms: Sequence[Atom]) -> bool:
    values = dict(step.leaf.image.assignment or ())
    rows = [row for atom in atoms for row in rows_of(atom.holds(step.target.term))]
    return any(substituted(row, values) != row for row in rows)


def _is_about_locals(row: Row) -> bool:
    return all(each[1] == LOCAL for each, _ in row.terms)


def _fault(step: SymbolicStep, what: str, hint: str) -> RewriteError:
    assert step.rule
    name = f"the delay rule {step.rule.label}" if step.rule.label else "this delay rule"
    return RewriteError(f"{name} {what}, in {step.source.term.args[0]}", step.rule.location, hint)
