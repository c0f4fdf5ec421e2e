"""One step with the rules: where in a term they may apply, and what they give."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, cached_property, partial
from itertools import chain
from typing import NamedTuple, TypeAlias

from rewrite.compiler.queries import compile_rules
from rewrite.compiler.sharing import without
from rewrite.core.closure import closure
from rewrite.core.evaluation import is_identity_test
from rewrite.core.matching.shapes import may_be_natural, may_have_on_top
from rewrite.core.statements import Rule
from rewrite.core.terms.associative import MultisetOperator
from rewrite.core.terms.chunks import Chunks
from rewrite.core.terms.leaves import NumberFamily
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.positions import Parts, parts, parts_with_numbers
from rewrite.core.terms.term import Term
from rewrite.engine.builtin import BUILTIN_CALLS, Stepper, builtins_of
from rewrite.engine.indexing import Index
from rewrite.engine.occurrences import Occurrences
from rewrite.engine.reducer import Reducer
from rewrite.limits import checkpoint, nested_items

_MAX_REMEMBERED = 1 << 14
Split: TypeAlias = Callable[[Term], Parts]


class Position(NamedTuple):
    """A subterm, with the way back to the top."""

    term: Term
    parent: "Position | None" = None
    argument: int = 0

    def whole(self, part: Term) -> Term:
        """The whole term, not reduced, with another subterm at this position."""
        position = self
        while parent := position.parent:
            (op, args), at = parts_with_numbers(parent.term), position.argument
            part, position = op.make((*args[:at], part, *args[at + 1 :])), parent
        return part

    def children(
        self,
        split: Split = parts,
        wanted: Callable[[Term], bool] | None = None,
        *,
        frozen_too: bool = False,
        with_repeats: bool = False,
    ) -> list["Position"]:
        """The arguments that are not frozen. Equal ones of a commutative operator count once."""
        op, args = split(self.term)
        frozen = () if frozen_too else op.attributes.frozen
        if op.assoc and frozen:
            return []
        return [
            Position(arg, self, index)
            for index, arg in enumerate(args)
            if index + 1 not in frozen
            and (not wanted or wanted(arg))
            and (with_repeats or not (op.comm and index and args[index - 1] is arg))
        ]


class Rewriter:
    def __init__(self, reducer: Reducer) -> None:
        self._reducer, self._module = reducer, reducer.module
        self.rules = Index(self._module.rules, reducer.sorting)
        self._steppers: dict[Operator, Stepper | None] = {}
        self._single_steppers: dict[Operator, list[Stepper]] = {}
        # Big-step semantics asks for the steps of the same premise again and again.
        self._steps: dict[Term, list[Term]] = {}
        self.premises: list[Term] | None = None  # a list here collects the terms of those searches
        self._occurrences: dict[Term, Occurrences] = {}

    def rewrites(self, term: Term) -> Iterable[tuple[Rule, Term]]:
        """Every one-step rewrite of a normal form, the outermost first."""
        if term.args and self.has_no_inner_redex(term.op):
            step = self.stepper(term.op)
            return step(term) if step else ()
        return self._rewrites_anywhere(term)

    def has_no_inner_redex(self, op: Operator) -> bool:
        """Whether the kinds of its arguments show that no rule can apply below this operator."""
        return self._redexes.kinds.isdisjoint(op.domain)

    def _rewrites_anywhere(self, term: Term) -> Iterator[tuple[Rule, Term]]:
        for position in self.positions(term):
            if step := self.stepper(position.term.op):
                for rule, result in step(position.term):
                    yield rule, self.replace(position, result)

    def stepper(self, op: Operator) -> Stepper | None:
        """What lists the rewrites at the top of this operator's terms, if there can be any."""
        if op not in self._steppers:
            makers = [each.steps for each in builtins_of(self._module, op) if each.steps]
            steppers: list[Stepper] = [
                partial(nested_items, BUILTIN_CALLS, make(self._module, op)) for make in makers
            ]
            if self.rules[op]:
                steppers.append(compile_rules(self._reducer, op, self.rules[op]))
            self._steppers[op] = (
                partial(_chained, steppers) if steppers[1:] else next(iter(steppers), None)
            )
        return self._steppers[op]

    def single_steppers(self, op: Operator) -> list[Stepper]:
        """The same, for each rule by itself."""
        if op not in self._single_steppers:
            self._single_steppers[op] = [
                compile_rules(self._reducer, op, [rule], for_one_step=True)
                for rule in self.rules[op]
            ]
        return self._single_steppers[op]

    def positions(
        self,
        term: Term,
        wanted: Occurrences | None = None,
        *,
        everywhere: bool = False,
        frozen_too: bool = False,
        split: Split | None = None,
    ) -> Iterator[Position]:
        """The positions that are not frozen, level by level.

        Unless asked for `everywhere`, it leaves out the subterms that hold no `wanted` operator.
        By default those are the operators that have rules, and terms are `split` as for the rules.
        """
        holds = None if everywhere else (wanted or self._redexes).are_in
        pending, split = deque([Position(term)]), split or self.decomposed
        while pending:
            position = pending.popleft()
            yield position
            pending += position.children(split, holds, frozen_too=frozen_too)

    def arguments(self, term: Term) -> list[Position]:
        """Those in which a rule may apply. Equal arguments each have their own position."""
        return Position(term).children(self.decomposed, self._redexes.are_in, with_repeats=True)

    def replace(self, position: Position, replacement: Term) -> Term:
        """The normal form of the whole term, with a normal form put in at the position."""
        while position.parent:
            replacement = self.replace_argument(
                position.parent.term, position.argument, replacement
            )
            position = position.parent
        return replacement

    def replace_argument(self, term: Term, index: int, replacement: Term) -> Term:
        op, args = parts_with_numbers(term)
        if isinstance(op, MultisetOperator) and isinstance(args, Chunks):  # keep the rest shared
            return self._reducer.apply(op, (replacement, op.of_elements(without(args, index))))
        return self._reducer.apply(op, (*args[:index], replacement, *args[index + 1 :]))

    def decomposed(self, term: Term) -> Parts:
        """The operator and the arguments. Rules on numbers apply inside a number too."""
        if isinstance(term.op, NumberFamily) and self.rules[term.op]:
            return parts_with_numbers(term, successors=self._rewrites_naturals)
        return term.op, term.args

    @cached_property
    def _rewrites_naturals(self) -> bool:
        rules = (each for each in self._module.rules if not each.nonexec)
        return any(may_be_natural(each.lhs, self._reducer.sorting) for each in rules)

    def _has_rules(self, op: Operator) -> bool:
        return op in self._stepping_operators or bool(self.rules[op])

    @cached_property
    def _stepping_operators(self) -> set[Operator]:
        return {
            op
            for op in self._module.signature.operators
            if any(each.steps or each.run_steps for each in builtins_of(self._module, op))
        }

    @cached_property
    def _redexes(self) -> Occurrences:
        kinds = {rule.lhs.op.range for rule in self._module.rules if not rule.nonexec}
        kinds |= {op.range for op in self._stepping_operators}
        operators = self._module.signature.operators
        ordinary = [op for op in operators if not is_identity_test(op)]
        return Occurrences(ordinary, kinds, self._has_rules)

    def occurrences(self, pattern: Term) -> Occurrences:
        """Of the operators that a term needs on top to match the pattern."""
        if pattern not in self._occurrences:
            kind, sorting = pattern.op.range, self._reducer.sorting
            is_value = kind in self._module.stuck.parameters.kinds  # any expression may equal it
            fits = cache(
                lambda op: op.range is kind and (is_value or may_have_on_top(pattern, op, sorting))
            )
            operators = self._module.signature.operators
            self._occurrences[pattern] = Occurrences(operators, [kind], fits)
        return self._occurrences[pattern]

    def reachable(self, start: Term) -> Iterator[Term]:
        """The terms that any number of steps lead to, nearest first, for `=>` in a condition."""
        return closure([start], self._results)

    def _results(self, term: Term) -> Iterator[Term]:
        checkpoint()
        if term in self._steps:
            yield from self._steps[term]
            return
        if self.premises is not None:
            self.premises.append(term)
        results = []
        for _, result in nested_items("rewrite conditions", self.rewrites, term):
            results.append(result)
            yield result
        if len(self._steps) >= _MAX_REMEMBERED:
            self.forget()
        if not self._module.observation:
            self._steps[term] = results

    def forget(self) -> None:
        self._steps.clear()


def _chained(steppers: Sequence[Stepper], term: Term) -> Iterable[tuple[Rule, Term]]:
    return chain.from_iterable(step(term) for step in steppers)
