"""Case analysis on data: what a test such as `L == nil` comes to for each constructor.

Hypotheses, which the callers check: no call gets stuck, and each term has one normal form, of its
own sort.
"""

from collections.abc import Iterator, Sequence
from itertools import islice, product

from rewrite.core.evaluation import is_conditional
from rewrite.core.statements import Equal, Fragment
from rewrite.core.terms.term import Substitution, Term
from rewrite.core.terms.traversal import fold, substitute, subterms, variables
from rewrite.proofs.constructors import Constructors
from rewrite.proofs.rewriting import AnyOrder
from rewrite.proofs.system import EquationalSystem

_MAX_VARIABLES = 3
_TRUTHS = ("true", "false")


class CaseAnalysis:
    """Variables are taken to stand for constructor terms."""

    def __init__(self, system: EquationalSystem) -> None:
        self._system, self._constructors = system, Constructors(system)
        self.value = AnyOrder(system, keeps_sorts=True).simplified

    def cases(self, tests: Sequence[Fragment], *terms: Term) -> Iterator[Substitution]:
        """Those in which the tests may hold. They split what these or the terms' `if`s look at."""
        equalities = [each for each in tests if isinstance(each, Equal)]
        tested = [side for each in equalities for side in (each.left, each.right)]
        tested += [x.args[0] for term in terms for x in subterms(term) if is_conditional(x.op)]
        data = (x for x in variables(*tested) if x.sort not in self._system.number_sorts)
        split = list(islice(data, _MAX_VARIABLES))
        choices = [self._constructors.cases(each) or [each] for each in split]
        for chosen in product(*choices):
            values = dict(zip(split, chosen, strict=True))
            if not any(self._fails(each, values) for each in equalities):
                yield values

    def _fails(self, test: Equal, values: Substitution) -> bool:
        left, right = (self.value(substitute(x, values)) for x in (test.left, test.right))
        if right.op.builtin in _TRUTHS:  # an `if` whose test is stuck evaluates both branches
            return left is not right and left.op.builtin in _TRUTHS
        return left is not right and all(map(self._system.is_data, (left, right)))

    def taken(self, term: Term) -> Term:
        """The term, with each conditional whose test is decided replaced by its branch."""

        def rebuilt(old: Term, args: list[Term]) -> Term:
            answer = self.value(args[0]).op.builtin if is_conditional(old.op) else None
            if answer in _TRUTHS:
                return args[1 if answer == "true" else 2]
            return old.op.make(args) if args else old

        return fold(term, rebuilt)
