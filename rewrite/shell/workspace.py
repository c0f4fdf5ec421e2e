"""What a session remembers from one command to the next."""

import os
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from attrs import evolve

from rewrite.core.outcome import Precision
from rewrite.core.terms.term import Term
from rewrite.engine.module import Module
from rewrite.errors import Location
from rewrite.limits import Stop, room
from rewrite.modules.library import Library
from rewrite.shell.answers import Answer, Listener

if TYPE_CHECKING:
    from rewrite.engine.rewriting import Run
    from rewrite.polyhedra.region import Region
    from rewrite.shell.explored import Explored
    from rewrite.shell.walk import Walk
    from rewrite.temporal.answers import Synthesis

# Does more of a command's work: so many steps or solutions, or all.
Resume: TypeAlias = Callable[[Listener, int | None], Answer]

SWITCHES = {
    **dict.fromkeys(["trace", "trace select", "print attribute", "print with parentheses"], False),
    **dict.fromkeys(["trace eqs", "trace rls", "trace builtin", "trace substitution"], True),
    **dict.fromkeys(["trace body", "trace whole", "trace rewrite", "print mixfix"], True),
    **dict.fromkeys(["show command", "show stats", "show advisories", "clear rules"], True),
    **dict.fromkeys(["certify", "exact strategies", "show timing"], False),
}
# The settings that are no switches, each with its values. The first is the default.
CHOICES = {"engine": ("fast", "core"), "solver": ("z3", "cvc5", "yices")}


class Quit(Exception):
    """The command `quit`."""


class EndOfFile(Exception):
    """The command `eof`."""


class FoundRegion(NamedTuple):
    found: "Region"
    precision: Precision
    allowed: "Region | None" = None  # by the initial constraint, if that is known
    undecided: "Region | None" = None


class LastAnswer(NamedTuple):
    """What `expect` checks."""

    answer: Answer
    module: Module | None
    region: FoundRegion | None  # if this very command has found it
    has_analysis: bool  # the outcome is that of an analysis inside a reduction
    limit: Stop | None  # a limit of the session that the command ran into
    start: Term | None  # of an smt-search. It says which values are allowed

    def after(self, earlier: "LastAnswer") -> "LastAnswer":
        """The answer of `continue`, joined with the one that it continues."""
        answer = self.answer
        if answer.solutions is not None:
            answer = evolve(
                answer, solutions=(*(earlier.answer.solutions or ()), *answer.solutions)
            )
        return self._replace(answer=answer, module=earlier.module, start=earlier.start)


class Workspace:
    def __init__(self) -> None:
        self.library = Library()
        self.switches: dict[str, Any] = SWITCHES | {x: values[0] for x, values in CHOICES.items()}
        self.library.settings = self.switches
        self.certificate: str | None = None  # the file for the obligations of a certificate
        self.certified: list[Any] = []  # the answers that are in it
        self.current = "CONVERSION"
        self.directory = os.curdir  # where file names are looked up
        self.traced: set[str] = set()
        self.seed: int | None = None  # of random runs
        self.last_run: Run | None = None
        # What the last commands left for `continue`, `expect`, `show`, `choose` and `draw`.
        self.resume: Resume | None = None
        self.last_answer: LastAnswer | None = None
        self.explored: Explored | None = None
        self.model: Mapping[Any, Term] | None = None
        self.walk: Walk | None = None
        self.region: FoundRegion | None = None
        self.witness: Mapping[str, Any] | None = None  # a timed run, as in JSON
        self.invariants: Sequence[Any] | None = None  # of the last synthesis

    @property
    def is_on_core(self) -> bool:
        return bool(self.switches["engine"] == "core")

    def path(self, name: str) -> str:
        name = os.path.expanduser(name)
        return name if self.directory == os.curdir else os.path.join(self.directory, name)

    def forget_search(self) -> None:
        """Before a new one starts: it may fail, and it needs the memory."""
        self.resume = self.explored = None

    def remember(self, found: "Synthesis") -> None:
        self.region = FoundRegion(found.region, found.precision, found.allowed, found.undecided)
        self.witness = found.witness.timeline() if found.witness else None
        self.invariants = found.invariants

    def module(self, name: str | None = None, location: Location | None = None) -> Module:
        """The named module, or the current one, printing as the switches say."""
        with room():
            module = self.library.module(name or self.current, location)
        printer: Any = module.signature.printer
        printer.with_parentheses = self.switches["print with parentheses"]
        printer.mixfix = self.switches["print mixfix"]
        return module
