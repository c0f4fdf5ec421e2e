"""When a search gives way to the proofs of `invariants/`, and for how long.

Problem: most searches end by themselves, and should neither load nor wait for a prover.

Method: the prover gets a small share of a long search. For a while it gets as much as the search
once a path seems to diverge: one number keeps changing, or one skeleton keeps coming back though
there are few new ones. Work is counted, not timed, so a question always takes the same turns.

Numbers also keep changing in a large finite search, as tokens do in a bounded net. An endless path
of terms without unknowns has one whose numbers are all at least as large as those of an earlier one
(Dickson's lemma). Until such a pair is seen, the prover's share of that search stays small.

A run that the prover shows to exist comes without a witness. So unless there is one already, the
search gets some more time to find it.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from itertools import islice
from math import inf
from numbers import Rational
from operator import le
from typing import TYPE_CHECKING, TypeAlias

from rewrite.core.terms.operators import Operator
from rewrite.core.terms.term import Literal, Term
from rewrite.core.terms.traversal import subterms
from rewrite.limits import current_budget
from rewrite.polyhedra.formulas import Formula
from rewrite.polyhedra.region import Region
from rewrite.polyhedra.unknowns import SLOT
from rewrite.symbolic.system import SymbolicSystem
from rewrite.temporal.graph import SearchNode
from rewrite.temporal.valuations import Valuations

if TYPE_CHECKING:
    from rewrite.temporal.invariants import Invariant, Prover

# Some valuations, and skeletons with formulas that hold every state that those can reach.
Evidence: TypeAlias = tuple[Region, Sequence[tuple[Term, Formula]]]

# Work is counted in rows of expanded states. The prover's unit is a state with about this many.
_UNIT = 12
_WORK_PER_PIECE = 2 * _UNIT  # of the undecided region, each time that the search cuts into it
_ANCESTORS_PER_ROW = 8  # on a path that diverges, a state is compared with them all
_TURN = 10 * _UNIT
_FIRST_LOOK = 30 * _UNIT
_SHORT_SEARCH, _LONG_SEARCH = 1000 * _UNIT, 8000 * _UNIT
_SHORT_GROUND_SEARCH = 50 * _UNIT
_FINITE_SHARE = 1 / 12
_USUAL_SHARE, _DIVERGING_SHARE, _LATE_SHARE = 1 / 25, 1 / 8, 1 / 2
_DIVERGING_BONUS = 1800 * _UNIT  # until it is used up, the prover works as long as the search
_CHANGES, _REPETITIONS = 3, 4
_LONGEST_LOOK_BACK = 200
_WORK_FOR_WITNESS = 2000 * _UNIT
_LAST_EFFORT = 4000


class Turns:
    def __init__(
        self, system: SymbolicSystem, valuations: Valuations, make_prover: Callable[[], "Prover"]
    ) -> None:
        self._system, self._valuations, self._make_prover = system, valuations, make_prover
        self._prover: Prover | None = None
        self._work, self._last_turn, self._next_look = 0, 0, _FIRST_LOOK
        self._credit, self._bonus = 0.0, _DIVERGING_BONUS
        self._is_diverging = False
        self._seems_finite = False
        self._next_growth_test: float = _SHORT_GROUND_SEARCH
        self._states, self._undecided = 0, valuations.undecided
        self._latest: SearchNode | None = None
        self._skeletons: set[int] = set()  # their hashes, until a path diverges
        self._proved, self._proved_at = Region(), 0  # with a run, but no witness yet
        self.invariants: list[Invariant] = []
        self.evidence: list[Evidence] = []  # the same, as the core reads them
        self.needs_witness = False  # a run that is only proved to exist does not count

    def begin_again(self) -> None:
        """The runs that are looked for are now described in another way."""
        self._prover = None

    def after(self, node: SearchNode, count: int = 1) -> None:
        """The search has expanded a state, or done the work of `count` states like it."""
        self._work, self._latest = self._work + count * (1 + len(node.state.constraint.rows)), node
        if (undecided := self._valuations.undecided) is not self._undecided:
            self._undecided = undecided
            self._work += _WORK_PER_PIECE * len(undecided.pieces)
        if self._is_diverging and self._system.decomposer.of(node.state.term).is_open:
            self._work += node.depth // _ANCESTORS_PER_ROW
        if not self._is_diverging:
            self._states += 1
            self._skeletons.add(hash((node.state.term, node.mode)))
            if self._work >= self._next_look:
                self._is_diverging, self._next_look = self._diverges(node), self._work * 9 // 8
        if self._work < self._last_turn + _TURN:
            return
        if self._is_diverging and self._work >= self._next_growth_test:
            self._seems_finite = self._may_be_finite(node)
            self._next_growth_test = self._work * 9 // 8 if self._seems_finite else inf
        work, self._last_turn = self._work - self._last_turn, self._work
        self._credit += work * self._share()
        self._bonus -= work * (self._is_diverging and not self._seems_finite)
        if self._credit >= _TURN:
            effort, self._credit = divmod(self._credit, _UNIT)
            self._prove(int(effort))
        if self._valuations.first or self._work > self._proved_at + _WORK_FOR_WITNESS:
            self.accept_proved()

    def _share(self) -> float:
        if not self._is_diverging:
            return _USUAL_SHARE if self._work > _SHORT_SEARCH else 0
        if self._seems_finite:
            return _FINITE_SHARE
        if self._bonus > 0:
            return 1
        return _LATE_SHARE if self._work > _LONG_SEARCH else _DIVERGING_SHARE

    def finish(self) -> None:
        """The search has ended, and left some valuations undecided."""
        self._prove(_LAST_EFFORT)
        self.accept_proved()

    def accept_proved(self) -> None:
        """Stop waiting for a witness of the valuations for which the prover has shown a run."""
        if self.needs_witness:
            return
        for piece in self._proved.pieces:
            self._valuations.accept(piece)
        self._proved = Region()

    def hints(self) -> list[str]:
        """What a user could change, if the prover could not get at the search that was cut off."""
        if self._prover and (obstacle := self._prover.obstacle):
            return [f"no invariant was looked for, since {obstacle}"]
        numbers: dict[tuple[Operator, int], set[Term]] = {}
        for term in (x for node in _ancestors(self._latest) for x in subterms(node.state.term)):
            for at, arg in enumerate(term.args):
                is_number = isinstance(arg, Literal) and isinstance(arg.value, Rational)
                if is_number and not (term.op.builtins or self._system.dialect.widest(term.op, at)):
                    numbers.setdefault((term.op, at), set()).add(arg)
        names = [
            op.name for (op, _), each in numbers.items() if len(each) > _LONGEST_LOOK_BACK / 10
        ]
        cure = "an invariant can speak of it if it has a sort of SMT-EXPR, such as IntExpr"
        return [f"an argument of {name} keeps changing; {cure}" for name in names[:1]]

    def _prove(self, effort: int) -> None:
        self._prover = self._prover or self._make_prover()
        while not (wanted := self._wanted()).is_empty:
            if (proof := self._prover.advance(wanted, effort)) is None:
                return
            effort = 0
            if proof.invariant:
                self.invariants.append(proof.invariant)
                self.evidence.append((proof.refuted, proof.cases))
                self._valuations.refute(proof.refuted)
            if self._proved.is_empty:
                self._proved_at = self._work
            self._proved |= proof.accepted

    def _wanted(self) -> Region:
        undecided = self._valuations.undecided
        return undecided if self._proved.is_empty else undecided - self._proved

    def _diverges(self, last: SearchNode) -> bool:
        skeletons: Counter[Hashable] = Counter()
        numbers: dict[Hashable, set[Term]] = {}
        for node in _ancestors(last):
            skeletons[node.state.term, node.mode] += 1
            decomposed = self._system.decomposer.of(node.state.term)
            for position, value in enumerate(decomposed.values):
                if not ((x := self._system.dialect.unknown(value)) and x[1] == SLOT):
                    numbers.setdefault((decomposed.shape, position), set()).add(value)
        has_few = self._states >= _REPETITIONS * len(self._skeletons)
        comes_back = has_few and max(skeletons.values()) >= _REPETITIONS
        return comes_back or any(len(each) >= _CHANGES for each in numbers.values())

    def _may_be_finite(self, last: SearchNode) -> bool:
        """Under a limit on states the search may not get to its end, so this is not relied on."""
        own, *earlier = [self._system.decomposer.of(x.state.term) for x in _ancestors(last)]
        if own.is_open or current_budget().max_states is not None:
            return False
        heights = list(map(_height, own.values))
        return not any(
            all(map(le, map(_height, each.values), heights))
            for each in earlier
            if each.shape is own.shape and each.term is not own.term
        )


def _height(value: Term) -> int:
    """Only finitely many numbers are below each height."""
    number = value.value if isinstance(value, Literal) else None
    return abs(number.numerator) + number.denominator if isinstance(number, int | Fraction) else 0


def _ancestors(node: SearchNode | None) -> list[SearchNode]:
    return list(islice(node.ancestry(), _LONGEST_LOOK_BACK)) if node else []
