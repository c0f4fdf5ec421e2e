"""A module that imports the meta-level, with what it keeps from one call to the next."""

from collections.abc import Callable, Hashable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar
from weakref import WeakValueDictionary

from rewrite.core.outcome import Outcome
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.term import Term
from rewrite.engine.builtin import Evaluator
from rewrite.engine.module import Module
from rewrite.limits import Deviation, Stop, Stopped, checkpoint, current_budget, warn
from rewrite.modules.library import Library
from rewrite.reflection.notation import Malformed, Notation
from rewrite.reflection.recent import Recent
from rewrite.reflection.terms import Representation

if TYPE_CHECKING:
    from rewrite.reflection.lowering import Lowering

Value = TypeVar("Value")

NOT_MAUDES = Deviation(
    "these data show the standard library, whose declarations and equations are not Maude's"
)
_MAX_MODULES = 64
_MAX_ENUMERATIONS = 256

# Each is kept alive by the evaluators in its module.
_levels: "WeakValueDictionary[Module, Level]" = WeakValueDictionary()


class Level:
    def __init__(self, module: Module) -> None:
        self.module = module
        self.notation = Notation(module.signature)
        self._modules = Recent(_MAX_MODULES)
        self._enumerations = Recent(_MAX_ENUMERATIONS)

    @staticmethod
    def of(module: Module) -> "Level":
        return _levels.get(module) or _levels.setdefault(module, Level(module))

    def evaluator(self, op: Operator, function: Callable[..., Term]) -> Evaluator:
        def evaluate(*args: Term) -> Term | None:
            try:
                result = function(self, *args)
            except Malformed as error:
                warn(f"{op.name} stays unreduced: {error.message}")
                return None
            return self.module.reducer.reduce(result)

        return evaluate

    @cached_property
    def own(self) -> Representation:
        """For the terms of the module itself."""
        return Representation(self.notation, self.module)

    @property
    def library(self) -> Library:
        library: Library = self.module.context
        library.reflective.add(self.module.name)
        return library

    @cached_property
    def lowering(self) -> "Lowering":
        from rewrite.reflection.lowering import Lowering

        return Lowering(self.notation, self.library)

    def down(self, module: Term) -> Representation:
        """For the terms of a module that is given as data. It is compiled once."""
        current_budget().warnings.pop(NOT_MAUDES, None)  # a module that is run behaves as Maude's
        return self._modules.find(module, lambda: self.lowering.module(module))

    def kept(self, key: Hashable, make: Callable[[], Value]) -> Value:
        return self._modules.find(key, make)

    def solution(
        self, solve: Callable[..., Iterator[Value]], module: Term, *problem: Any
    ) -> Value | None:
        """One of the solutions that `solve` lists. The last part of the problem is its number.

        `solve` gets the module, brought down, and the other parts. A later call with the same
        problem goes on from where this one left off.
        """
        inner, (*given, number) = self.down(module), problem
        index, key = self.notation.natural(number), (solve, inner, *given)
        warnings = current_budget().warnings
        earlier = set(warnings)
        found, rest, own = self._enumerations.find(
            key, lambda: (list[Value](), solve(inner, *given), set[str]())
        )
        try:
            while len(found) <= index:
                checkpoint()
                found.append(next(rest))
        except StopIteration:
            pass
        except BaseException:  # a generator that was interrupted would look exhausted
            self._enumerations.pop(key, None)
            raise
        own |= warnings.keys() - earlier
        for each in sorted(own):  # they hold for a later command too
            warn(each)
        return found[index] if index < len(found) else None


def refuse_cut_off(outcome: Outcome) -> None:
    """A result has no way to say that it is partial, so the whole reduction stops."""
    if outcome.stopped not in (Stop.EXHAUSTED, Stop.DEPTH):
        raise Stopped(outcome.stopped)
    for note in outcome.notes:
        warn(note)


def to_the_end(search: Any) -> Iterator[Any]:
    """The solutions of a search that tells by its outcome whether there are more."""
    yield from search
    refuse_cut_off(search.outcome)
