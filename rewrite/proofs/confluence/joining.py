"""Local confluence: each critical pair is joinable, under its condition.

In a terminating system, the terms below a peak have one normal form each, by induction. So a
condition may be read as a fact about values, and a test that surely decides may be split on.

Hypotheses, which `faults` checks: those of `hypotheses.outside_critical_pairs`, that no equation
takes a term out of its sort, and that all overlaps could be listed.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from enum import StrEnum

from rewrite.core.evaluation import is_conditional
from rewrite.core.statements import Equal
from rewrite.core.terms.term import Substitution, Term, Variable
from rewrite.core.terms.traversal import subterms, variables
from rewrite.polyhedra.formulas import FALSE
from rewrite.proofs.clashes import Clashes
from rewrite.proofs.confluence.critical_pairs import CriticalPair, Overlaps
from rewrite.proofs.facts import Facts
from rewrite.proofs.hypotheses import outside_critical_pairs
from rewrite.proofs.judgement import indented
from rewrite.proofs.rewriting import AnyOrder, OutOfFuel
from rewrite.proofs.sort_decrease import sort_fault
from rewrite.proofs.system import EquationalSystem

_MAX_SPLITS = 5  # one inside the other
_FAILURES = 4  # evaluations that do not end, before the other pairs are left open
_MAX_QUESTIONS = 40  # to the solver, in one case of one pair
_MAX_SHOWN = 3


class Fate(StrEnum):
    TRIVIAL = "trivial"
    IMPOSSIBLE = "impossible"  # the two conditions exclude each other
    JOINABLE = "joinable"
    OPEN = "open"


class _UnderFacts(AnyOrder):
    def __init__(self, system: EquationalSystem, facts: Facts) -> None:
        super().__init__(system)
        self._facts, self._answers = facts, dict[tuple[Term, Term], bool]()

    def decided(self, test: Term) -> Term:
        answers = map(self.system.signature.boolean, (True, False))
        return next((each for each in answers if self.equal(test, each)), test)

    def equal(self, left: Term, right: Term) -> bool:
        if left is right or all(map(self.system.is_concrete, (left, right))):
            return left is right
        if (left, right) not in self._answers:
            if len(self._answers) > _MAX_QUESTIONS:
                raise OutOfFuel
            self._answers[left, right] = self._facts.proves(self._facts.equal(left, right))
        return self._answers[left, right]

    def are_joined(self, left: Term, right: Term) -> bool:
        is_alike = left.op is right.op and len(left.args) == len(right.args) > 0
        if is_alike and all(map(self.are_joined, left.args, right.args)):
            return True
        return left.sort.kind is right.sort.kind and self.equal(left, right)

    def open_tests(self, *terms: Term) -> Iterator[Term]:
        """The tests that keep these normal forms from being rewritten, the innermost first."""
        parts = [each for term in terms for each in subterms(term)]
        for part in sorted(parts, key=self.size):
            tests = [part.args[0]] if is_conditional(part.op) else []
            tests += [self.normal_form(each) for _, each in self.tested_terms(part)]
            for test in tests:
                is_test = test.sort.kind is self.system.signature.true.sort.kind and not test.ground
                if is_test and self._facts.decides(test) and self.decided(test) is test:
                    yield test


class LocalConfluence:
    """With `are_values`, only of terms without variables, in which no call may get stuck."""

    def __init__(self, system: EquationalSystem, overlaps: Overlaps, *, are_values: bool) -> None:
        self._system, self._are_values, self.overlaps = system, are_values, overlaps
        self._rewriting, self._clashes = AnyOrder(system), Clashes(system, keeps_sorts=False)
        self.meetings: dict[CriticalPair, Term] = {}
        self._failures = 0
        self.fates = {pair: self._fate(pair) for pair in overlaps.pairs}

    def having(self, fate: Fate) -> list[CriticalPair]:
        return [pair for pair, its_fate in self.fates.items() if its_fate is fate]

    def _fate(self, pair: CriticalPair) -> Fate:
        if pair.left is pair.right:
            return Fate.TRIVIAL
        with suppress(OutOfFuel):
            if self._failures < _FAILURES:
                return self._joined(pair, _MAX_SPLITS)
        self._failures += 1
        return Fate.OPEN

    def _joined(self, pair: CriticalPair, splits: int) -> Fate:
        general = pair
        while (values := self._equality(pair)) is not None:
            pair = pair.instance(values)
        facts = Facts(self._system, are_values=self._are_values).with_laws(pair.peak)
        for fragment in pair.condition:
            facts = facts.given([fragment])
            if isinstance(fragment, Equal):
                sides = [self._rewriting.normal_form(x) for x in (fragment.left, fragment.right)]
                if self._clashes.differ(*sides):
                    return Fate.IMPOSSIBLE
                facts = facts.given([Equal(*sides)])
        if pair.condition and facts.proves(FALSE):
            return Fate.IMPOSSIBLE
        rewriting = _UnderFacts(self._system, facts)
        left, right = (rewriting.normal_form(x) for x in (pair.left, pair.right))
        if rewriting.are_joined(left, right):
            self.meetings[general] = left
            return Fate.JOINABLE
        test = next(rewriting.open_tests(left, right), None) if splits else None
        if test is None:
            return Fate.OPEN
        for answer in map(self._system.signature.boolean, (True, False)):
            case = pair._replace(
                left=left, right=right, condition=(*pair.condition, Equal(test, answer))
            )
            if self._joined(case, splits - 1) is Fate.OPEN:
                return Fate.OPEN
        return Fate.JOINABLE

    def _equality(self, pair: CriticalPair) -> Substitution | None:
        """A variable that the condition says is equal to another, or to some data."""
        for fragment in (each for each in pair.condition if isinstance(each, Equal)):
            sides: Sequence[Term] = (fragment.left, fragment.right)
            if tuple(x.op.builtin for x in sides) in (("equal", "true"), ("unequal", "false")):
                sides = fragment.left.args
            for name, value in (sides, sides[::-1]):
                fits = value.sort <= name.sort and name not in variables(value)
                if isinstance(name, Variable) and fits and self._system.is_inert(value):
                    return {name: value}
        return None

    def faults(self) -> list[str]:
        """What is left open, or nothing if the system is locally confluent."""
        system = self._system
        lines = outside_critical_pairs(system) or sort_fault(system, are_values=self._are_values)
        for equations, reason in list(self.overlaps.unsolved.items())[:_MAX_SHOWN]:
            lines.append(f"These overlaps cannot be listed, since {reason}:")
            lines += indented(map(system.spell, dict.fromkeys(equations)))
        left_open = self.having(Fate.OPEN)
        for pair in left_open[:_MAX_SHOWN]:
            lines += ["This critical pair could not be joined:", *indented(described(system, pair))]
        if len(left_open) > _MAX_SHOWN:
            lines.append(f"Nor could {len(left_open) - _MAX_SHOWN} more.")
        return lines


def described(system: EquationalSystem, pair: CriticalPair) -> list[str]:
    show = system.readable(pair.peak, pair.left, pair.right)
    return [
        str(show(pair.peak)),
        f"  --> {show(pair.left)}   by {system.spell(pair.outer)}",
        f"  --> {show(pair.right)}   by {system.spell(pair.inner)}",
    ]
