"""A flattened module: a signature with its statements, ready to run."""

from collections import ChainMap
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache, partial
from typing import Any, TypeAlias, cast

from rewrite.compiler.observing import Observation, Observer
from rewrite.compiler.queries import compile_instance, compile_matcher
from rewrite.compiler.statements import surrounded
from rewrite.core.matching.shapes import may_have_on_top
from rewrite.core.statements import Condition, Equation, Membership, Rule, Statement, all_terms
from rewrite.core.terms.associative import ListOperator
from rewrite.core.terms.chunks import Elements
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.signature import Signature
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Substitution, Term, Variable
from rewrite.engine.building import Argument, application, as_term
from rewrite.engine.builtin import Builtin
from rewrite.engine.reducer import Reducer
from rewrite.engine.rewriter import Rewriter
from rewrite.engine.stuck import Stuck, StuckConditions
from rewrite.limits import room, with_room

# From a replacement for some part of a term to the normal form of the whole.
Plug: TypeAlias = Callable[[Term], Term]

_MAX_COMPILED_QUERIES = 256  # besides a few for each rule


class Module:
    """Subjects of matching and rewriting must be in normal form. All results are."""

    def __init__(
        self,
        name: str,
        signature: Signature,
        equations: Iterable[Equation] = (),
        memberships: Iterable[Membership] = (),
        rules: Iterable[Rule] = (),
        *,
        variables: Mapping[str, Variable] | None = None,
        strategies: Any = None,
        builtins: Mapping[str, Builtin] | None = None,
        context: Any = None,
    ) -> None:
        self.name = name
        self.signature = signature
        self.equations = tuple(equations)
        self.memberships = tuple(memberships)
        self.rules = tuple(rules)
        self.variables = {} if variables is None else variables
        self.strategies = strategies
        self.builtins = {} if builtins is None else builtins
        self.context = context  # the library that it belongs to, for built-ins that need others
        self.observation: Observation | None = None
        self._observed: Module | None = None  # the last such copy, which is compiled already
        cached = lru_cache(_MAX_COMPILED_QUERIES + 4 * len(self.rules))
        self._matcher = cached(lambda *key: compile_matcher(self.reducer, *key))
        self._instance = cached(lambda term: compile_instance(self.reducer, term))

    def __repr__(self) -> str:
        return f"<module {self.name}>"

    @cached_property
    def reducer(self) -> Reducer:
        return Reducer(self, lambda term: self.rewriter.reachable(term))

    @cached_property
    def stuck(self) -> StuckConditions:
        return StuckConditions(self.signature, self.statements)

    @cached_property
    def rewriter(self) -> Rewriter:
        return Rewriter(self.reducer)

    @property
    def statements(self) -> tuple[Statement, ...]:
        return *self.equations, *self.memberships, *self.rules

    def extended(self, name: str, statements: Iterable[Statement]) -> "Module":
        """A module with more statements. The two have the same terms."""
        module = self.with_statements([*self.statements, *statements])
        module.name = name
        return module

    def with_rules(self, rules: Iterable[Rule]) -> "Module":
        """The same with other rules."""
        return self.with_statements([*self.equations, *self.memberships, *rules])

    def with_statements(
        self, statements: Sequence[Statement], builtins: dict[str, Builtin] | None = None
    ) -> "Module":
        """The same with other statements, and with some built-ins added or replaced."""
        return Module(
            self.name,
            self.signature,
            [each for each in statements if isinstance(each, Equation)],
            [each for each in statements if isinstance(each, Membership)],
            [each for each in statements if isinstance(each, Rule)],
            variables=self.variables,
            strategies=self.strategies,
            builtins=ChainMap(builtins, cast(Any, self.builtins)) if builtins else self.builtins,
            context=self.context,
        )

    def watching(self, on_parameter: Callable[[Stuck], None]) -> "Module":
        """A slower copy, which tells of each test whose answer depends on a parameter."""
        copy = self.with_rules(self.rules)
        copy.stuck.found, copy.stuck.on_parameter = self.stuck.found, on_parameter
        return copy

    def observed(self, subjects: frozenset[Statement | Operator], observer: Observer) -> "Module":
        """A copy in which these statements and built-ins tell when they apply."""
        copy = self._observed
        if not (copy and copy.observation and copy.observation.subjects == subjects):
            copy = self._observed = self.with_rules(self.rules)
            copy.stuck, copy.observation = self.stuck, Observation(subjects, observer)
        assert copy.observation
        copy.observation.observer = observer
        return copy

    def may_meet_parameters(self, starts: Iterable[Term], patterns: Iterable[Term] = ()) -> bool:
        parameters = self.stuck.parameters
        is_given = any(map(parameters.first_in, starts)) or parameters.are_named_in(patterns)
        return is_given or self._names_parameters

    @cached_property
    def _names_parameters(self) -> bool:
        return self.stuck.parameters.are_named_in(x for y in self.statements for x in all_terms(y))

    def parse(self, text: str) -> Term:
        term: Term = self._parse(text, "term")
        return term

    def parse_condition(self, text: str) -> Condition:
        condition: Condition = self._parse(text, "condition")
        return condition

    def _parse(self, text: str, category: str) -> Any:
        assert self.signature.parser, "only a module that was read from text has a syntax"
        with room():
            return self.signature.parser(text, category)

    def term(self, operator: str, *args: Argument) -> Term:
        """The operator of that name on terms or Python values. It is not reduced."""
        return application(self.signature, operator, args)

    def reduce(self, term: Argument) -> Term:
        with room():
            return self.reducer.reduce(as_term(self.signature, term))

    def apply(self, op: Operator, args: Sequence[Term]) -> Term:
        """The normal form of an operator on arguments in normal form."""
        with room():
            return self.reducer.apply(op, args)

    def least_sort(self, term: Term) -> Sort:
        with room():
            return self.reducer.sorting.sort_of(term)

    def instantiate(self, term: Term, substitution: Mapping[Variable, Term]) -> Term:
        """The normal form of a term's instance. A variable without a value stays."""
        with room():
            return self.reduce(term) if term.ground else self._instance(term)(substitution)

    def matcher(
        self, pattern: Term, condition: Condition = (), bound: Substitution | None = None
    ) -> Callable[[Term], Iterator[Substitution]]:
        """`matches`, for many subjects."""
        matches = self._matcher(pattern, condition, tuple(bound or ()), None)
        return partial(matches, bound=bound)

    def matches(
        self,
        pattern: Term,
        subject: Term,
        condition: Condition = (),
        bound: Substitution | None = None,
    ) -> Iterator[Substitution]:
        """The extensions of `bound` that match the whole subject and satisfy the condition."""
        return with_room(self.matcher(pattern, condition, bound)(subject))

    def matches_within(
        self,
        pattern: Term,
        subject: Term,
        condition: Condition = (),
        bound: Substitution | None = None,
    ) -> Iterator[tuple[Substitution, Plug]]:
        """With extension: the pattern may also match two or more elements of a list or multiset."""
        for substitution, before, after in self.matches_in_part(pattern, subject, condition, bound):
            yield substitution, partial(self._between, subject.op, before, after)

    def matches_in_part(
        self,
        pattern: Term,
        subject: Term,
        condition: Condition = (),
        bound: Substitution | None = None,
    ) -> Iterator[tuple[Substitution, Elements, Elements]]:
        """The matches with extension, each with the elements before and after the part matched."""
        op = subject.op
        if op.assoc and (op is pattern.op or may_have_on_top(pattern, op, self.reducer.sorting)):
            matches = self._matcher(pattern, condition, tuple(bound or ()), op)
            return with_room(matches(subject, bound))
        return ((found, (), ()) for found in self.matches(pattern, subject, condition, bound))

    def _between(self, op: Operator, before: Elements, after: Elements, middle: Term) -> Term:
        if isinstance(op, ListOperator) and (before or after):
            return self.apply(op, surrounded(op, before, (middle,), after))
        return middle

    def holds(self, condition: Condition, substitution: Substitution) -> bool:
        return next(self.solutions(condition, substitution), None) is not None

    def solutions(self, condition: Condition, substitution: Substitution) -> Iterator[Substitution]:
        """The extensions of a substitution under which the condition holds."""
        solutions = self._matcher(None, condition, tuple(substitution), None)
        return with_room(solutions(None, substitution))

    def rewrites(self, term: Term) -> Iterator[tuple[Rule, Term]]:
        """Every one-step rewrite, the outermost first."""
        return with_room(iter(self.rewriter.rewrites(term)))

    def positions(self, term: Term) -> Iterator[tuple[Term, Plug]]:
        """The subterms that are not frozen, the outermost first."""
        for position in self.rewriter.positions(term, everywhere=True):
            yield position.term, partial(self.rewriter.replace, position)

    def forget(self) -> None:
        """Drop the remembered normal forms."""
        self.reducer.forget()
        self.rewriter.forget()
        if self._observed:
            self._observed.forget()

    def forget_stuck(self) -> None:
        """Before a command. A remembered normal form would hide a condition that is stuck again."""
        if any(each and not isinstance(each, Rule) for each in self.stuck.found):
            self.forget()
        elif self.stuck.found:
            self.rewriter.forget()
        self.stuck.found.clear()

    def source_of(self, op: Operator) -> str:
        """The Python function that the operator is compiled to."""
        return self.reducer.source_of(op)
