"""What strategies run on. Here it is plain terms; `constrained.py` has the symbolic case.

A symbolic state stands for many instances, and a strategy may succeed on only some of them. The
interpreter is written for that case, and a plain term is a state with just one instance.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from typing import Any, NamedTuple, Protocol, TypeVar

from rewrite.core.expressions import Reach
from rewrite.core.graph import EqualStates, Store
from rewrite.core.matching.shapes import may_be_natural
from rewrite.core.statements import Condition, Rule, unbound_variables
from rewrite.core.terms.positions import parts_with_numbers
from rewrite.core.terms.term import Substitution, Term
from rewrite.engine.module import Module, Plug
from rewrite.engine.rewriter import Position, Split
from rewrite.engine.rewriting import Tracing

State = TypeVar("State")


class PatternQuery(NamedTuple):
    """A pattern to look for."""

    pattern: Term
    condition: Condition
    bound: Substitution
    reach: Reach = Reach.WHOLE
    enters_frozen: bool = True


class Subjects(Protocol[State]):
    def starts(self, term: Term, /) -> Iterable[State]: ...

    def shown(self, state: State, /) -> Term:
        """The state as a result."""

    def term(self, state: State, /) -> Term:
        """What rules and patterns see of it."""

    def store(self) -> Store[State]: ...

    def value(self, term: Term, bound: Substitution, /) -> Term:
        """The instance of a term, for use with the methods below."""

    def rewrites(self, state: State, /) -> Iterable[State]:
        """One step anywhere, with any rule that `is_executable`."""

    def is_executable(self, rule: Rule, /) -> bool: ...

    def can_apply(self, rule: Rule, bound: Substitution, /) -> bool:
        """Whether each variable of the rule gets a value."""

    def applied(
        self, state: State, rule: Rule, bound: Substitution, top: bool, /
    ) -> Iterable[State]: ...

    def trace(self, rule: Rule, found: Substitution, whole: Term | None, /) -> None:
        """A rule is about to apply with this substitution."""

    def matches(
        self, state: State, query: PatternQuery, /
    ) -> Iterable[tuple[State, Substitution, Plug]]:
        """Each match, with the part of the state that has it."""

    def moved(self, state: State, term: Term, /) -> Iterable[State]:
        """The same instances, with another term."""

    def held(self, state: State, level: int, part: int = 0, /) -> State:
        """A state from whose successors one can tell which instance they came from."""

    def released(self, state: State, level: int, /) -> Iterable[State]:
        """Forgets what was held at this level."""

    def instances(self, held: State, /) -> Any: ...

    def without(self, instances: Any, successor: State, /) -> Any | None:
        """The instances that do not lead to the successor; None if there is none."""

    def within(self, state: State, instances: Any, /) -> Iterable[State]: ...

    def describe_loss(self, dropped: list[State], /) -> list[str]:
        """Notes on the instances that were dropped."""


def places(
    module: Module, term: Term, query: PatternQuery, split: Split | None = None
) -> Iterator[Position]:
    """The positions at which the pattern could match, the outermost first."""
    if query.reach is not Reach.ANYWHERE:
        return iter([Position(term)] if term.op.range is query.pattern.op.range else [])
    wanted = module.rewriter.occurrences(query.pattern)
    positions = module.rewriter.positions(term, wanted, frozen_too=query.enters_frozen, split=split)
    return (each for each in positions if wanted.is_wanted(each.term.op))


class PlainTerms:
    def __init__(self, module: Module, tracer: Tracing | None = None) -> None:
        self._module, self._tracer = module, tracer
        self._split, self._unbound = cache(self._split_for), cache(unbound_variables)

    def starts(self, term: Term) -> Iterable[Term]:
        return (term,)

    def term(self, state: Term) -> Term:
        return state

    shown = term

    def store(self) -> Store[Term]:
        return EqualStates()

    def value(self, term: Term, bound: Substitution) -> Term:
        return self._module.instantiate(term, bound)

    def rewrites(self, state: Term) -> Iterator[Term]:
        return (result for _, result in (self._tracer or self._module).rewrites(state))

    def is_executable(self, rule: Rule) -> bool:
        return not rule.nonexec

    def can_apply(self, rule: Rule, bound: Substitution) -> bool:
        return all(each in bound for each in self._unbound(rule))

    def applied(self, state: Term, rule: Rule, bound: Substitution, top: bool) -> Iterator[Term]:
        for _, found, plug in self.matches(state, redexes(rule, rule.condition, bound, top)):
            self.trace(rule, found, state)
            yield plug(self.value(rule.rhs, found))

    def trace(self, rule: Rule, found: Substitution, whole: Term | None) -> None:
        if self._tracer:
            self._tracer.applied(rule, found, whole)

    def matches(
        self, state: Term, query: PatternQuery
    ) -> Iterator[tuple[Term, Substitution, Plug]]:
        module, (pattern, condition, bound, reach, _) = self._module, query
        for position in places(module, state, query, self._split(pattern)):
            outer = partial(module.rewriter.replace, position)
            if reach is Reach.WHOLE:
                for found in module.matches(pattern, state, condition, bound):
                    yield state, found, outer
            else:
                for found, inner in module.matches_within(pattern, position.term, condition, bound):
                    yield state, found, _composed(outer, inner)

    def _split_for(self, pattern: Term) -> Split:
        """A pattern can match inside a number, as 2 does in 5 and in -2."""
        enters = may_be_natural(pattern, self._module.reducer.sorting)
        return partial(parts_with_numbers, successors=enters)

    def moved(self, state: Term, term: Term) -> Iterable[Term]:
        return (term,)

    def held(self, state: Term, level: int, part: int = 0) -> Term:
        return state

    def released(self, state: Term, level: int) -> Iterable[Term]:
        return (state,)

    def instances(self, held: Term) -> Term:
        return held

    def without(self, instances: Term, successor: Term) -> None:
        return None

    def within(self, state: Term, instances: Term) -> Iterable[Term]:
        return (state,)

    def describe_loss(self, dropped: list[Term]) -> list[str]:
        return []


def redexes(rule: Rule, condition: Condition, bound: Substitution, top: bool) -> PatternQuery:
    reach = Reach.WHOLE if top else Reach.ANYWHERE
    return PatternQuery(rule.lhs, condition, bound, reach, enters_frozen=False)


def _composed(outer: Plug, inner: Plug) -> Callable[[Term], Term]:
    return lambda term: outer(inner(term))
