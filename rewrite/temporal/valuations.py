"""What is known of each valuation of the parameters: it is accepted, refuted or undecided."""

from collections.abc import Callable, Iterable

from rewrite.errors import RewriteError
from rewrite.polyhedra.constraint import Constraint
from rewrite.polyhedra.formulas import Formula, all_of
from rewrite.polyhedra.region import Region
from rewrite.polyhedra.unknowns import PARAMETER, REAL
from rewrite.temporal.paths import AcceptedPath

NONE_ALLOWED = "no values of the parameters satisfy the constraint"
# The parameter that bounds a cost or the time in a search for an optimum. No answer shows it.
HIDDEN = f"{REAL}{PARAMETER}\N{INVISIBLE SEPARATOR}bound"


def allowed_valuations(
    constraint: Formula, assumptions: Iterable[tuple[Formula, str]], message: str = NONE_ALLOWED
) -> Region:
    """Those of a constraint under which a question makes sense. It is an error if there are none.

    Each assumption comes with what is wrong where it does not hold.
    """
    causes = dict(assumptions)

    def under(*formulas: Formula) -> Region:
        return Region.of(all_of([constraint, *formulas]))

    if not (region := under(*causes)).is_empty:
        return region.merged()
    if under().is_empty:
        raise RewriteError(message)
    broken = (cause for formula, cause in causes.items() if under(formula).is_empty)
    cause = next(broken, "a parameter is negative or an interval is empty")
    raise RewriteError(f"{message}: under it {cause}")


class Valuations:
    """A valuation is accepted once it has a run of the kind that is looked for, and refuted once
    it is proved to have none. The regions stay consistent if the budget ends during an update.
    """

    def __init__(self, allowed: Region) -> None:
        self.accepted, self.refuted, self.undecided = Region(), Region(), allowed
        self.given_up = Region()  # they cannot beat an optimum, and are in none of the three
        self.first: AcceptedPath | None = None  # that of the first run that was found
        self.is_blank = True  # all are undecided
        self._wanted: dict[Constraint, bool] = {}
        self._tidy_accepted, self._tidy_undecided = _Tidier(), _Tidier()

    @property
    def path(self) -> AcceptedPath | None:
        """The one to show as a witness."""
        return self.first

    def prune(self, states: int, still_open: Callable[[], Region]) -> None:
        """Give up the valuations that no longer matter. Only an optimum has such (pruning.py)."""

    def wants(self, valuations: Constraint) -> bool:
        """Whether some of them are undecided."""
        if (answer := self._wanted.get(valuations)) is None:
            answer = any(piece.conjoin(valuations.rows) for piece in self.undecided.pieces)
            self._wanted[valuations] = answer
        return answer

    def accept(self, valuations: Constraint, path: AcceptedPath | None = None) -> None:
        """The path is that of their run. There is none if the run was only proved to exist."""
        self.first = self.first or path
        if self.wants(valuations):
            region = Region([valuations])
            accepted = self._tidy_accepted(self.accepted | region)
            self.accepted, self.undecided = accepted, self._without(region)

    def refute(self, region: Region) -> None:
        refuted = self.refuted | (self.undecided & region)
        self.refuted, self.undecided = refuted, self._without(region)

    def _without(self, region: Region) -> Region:
        self.is_blank, self._wanted = False, {}
        return self._tidy_undecided(self.undecided - region)


class _Tidier:
    """Merging is slow, so it waits until a region has twice the pieces that it last had."""

    def __init__(self) -> None:
        self._pieces = 1

    def __call__(self, region: Region) -> Region:
        if len(region.pieces) >= 2 * self._pieces:
            region = region.merged()
            self._pieces = len(region.pieces)
        return region
