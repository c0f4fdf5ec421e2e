"""The part of a symbolic step that depends on the constraint: walking an execution tree.

A branch is taken if the constraint is satisfiable with its formula. A leaf gives the next skeleton,
and the image of the constraint under the leaf's assignment is the next constraint.
"""

from collections.abc import Callable, Hashable, Sequence
from functools import lru_cache
from typing import TypeAlias

from rewrite.core.terms.term import Term
from rewrite.engine.module import Module
from rewrite.limits import checkpoint, room
from rewrite.polyhedra.cases import cases
from rewrite.polyhedra.constraint import Constraint
from rewrite.polyhedra.formulas import TRUE, Formula, conjuncts
from rewrite.polyhedra.image import Image
from rewrite.polyhedra.rows import Row
from rewrite.symbolic.blame import MisplacedUnknown, blamed
from rewrite.symbolic.dialect import Dialect
from rewrite.symbolic.execution import Branches, ExecutionLeaf, ExecutionNode
from rewrite.symbolic.ranks import Ranking
from rewrite.symbolic.states import SymbolicState, SymbolicStep

_MAX_TREES = 1 << 15
_MAX_IMAGES = 1 << 14


class TreeWalker:
    def __init__(self, module: Module, dialect: Dialect, ranking: Ranking) -> None:
        self._module, self._dialect, self._ranking = module, dialect, ranking
        self._trees: dict[tuple[Term, Hashable], Branches] = {}
        self.image = lru_cache(_MAX_IMAGES)(Image.of)

    def steps(
        self, state: SymbolicState, question: Hashable, expand: Callable[[], Branches]
    ) -> list[SymbolicStep]:
        """`expand` builds the tree for a question, unless the skeleton has been asked it before."""
        checkpoint()
        key = state.term, question
        tree = self._trees.get(key)
        try:
            if tree is None:
                with room():
                    tree = expand()
                if state.constraint.rows:  # a skeleton without slots belongs to one state only
                    if len(self._trees) >= _MAX_TREES:
                        self._trees.clear()
                    self._trees[key] = tree
            return self.follow(state, tree)
        except MisplacedUnknown as error:
            raise blamed(error, self._module, self._dialect, state.term) from None

    def follow(self, source: SymbolicState, tree: Branches) -> list[SymbolicStep]:
        steps: list[SymbolicStep] = []
        pending: list[_Walk] = []
        _push_branches(tree, source.constraint, (), (), pending)
        while pending:
            node, known, chosen, unadded, conditions = pending.pop()
            expanded = node.expanded() if isinstance(node, ExecutionNode) else node
            if isinstance(expanded, list):
                checkpoint()
                if narrower := known.conjoin(unadded):
                    _push_branches(expanded, narrower, chosen, conditions, pending)
                continue
            if unadded or known.rows or expanded.image.assignment:
                constraint = self.image(expanded.image, known, unadded)
            else:
                constraint = known
            if constraint:
                leaf, constraint = self._ranking.ordered(expanded, constraint)
                target = SymbolicState(leaf.skeleton, constraint)
                steps.append(SymbolicStep(source, target, chosen, leaf, conditions))
        return steps


# A node; the constraint so far; the rows chosen; those of them not yet in it; the formulas passed.
_Walk: TypeAlias = tuple[
    ExecutionLeaf | ExecutionNode, Constraint, tuple[Row, ...], tuple[Row, ...], tuple[Formula, ...]
]


def _push_branches(
    branches: Branches,
    known: Constraint,
    chosen: tuple[Row, ...],
    conditions: tuple[Formula, ...],
    pending: list[_Walk],
) -> None:
    for formula, node in reversed(branches):
        if formula is TRUE:
            pending.append((node, known, chosen, (), conditions))
            continue
        for part, added, unadded in _parts(known, formula):
            pending.append((node, part, chosen + added, unadded, (*conditions, formula)))


@lru_cache(_MAX_IMAGES)
def _parts(
    known: Constraint, formula: Formula
) -> Sequence[tuple[Constraint, tuple[Row, ...], tuple[Row, ...]]]:
    """Where a formula holds, last first: a constraint, the rows chosen, and those not yet in it."""
    rows = [part for part in conjuncts(formula) if isinstance(part, Row)]
    if len(rows) < len(conjuncts(formula)):
        return [(part, added, ()) for part, added in cases(formula, known)][::-1]
    unadded = known.not_entailed(rows)
    return [] if unadded is None else [(known, unadded, unadded)]
