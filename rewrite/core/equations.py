"""Equations: reducing a term to its normal form.

An equation `l = r if C` applies to a term if `l` matches it, modulo the axioms of its operators,
and the condition `C` then holds. The term is replaced by that instance of `r`. The arguments of
an operator are reduced before the operator itself, unless its `strat` attribute says otherwise.
A term to which no equation applies is in normal form.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache, partial
from typing import Any, Protocol, TypeVar

from rewrite.core.evaluation import evaluation_order, is_conditional
from rewrite.core.matching.plain import match, match_with_extension
from rewrite.core.matching.shapes import may_be_natural
from rewrite.core.matching.sorting import Sorting
from rewrite.core.statements import Condition, Equal, Equation, HasSort, Match, Membership, Rule
from rewrite.core.terms.leaves import NumberConstructor, NumberFamily
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.positions import Parts, between, parts_with_numbers
from rewrite.core.terms.signature import Signature
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Substitution, Term, Variable
from rewrite.core.terms.traversal import substitute
from rewrite.errors import Unsupported
from rewrite.limits import checkpoint, nested

Statement = TypeVar("Statement", Equation, Membership, Rule)


class Theory(Protocol):
    """What the core reads of a module."""

    @property
    def name(self) -> str: ...
    @property
    def signature(self) -> Signature: ...
    @property
    def equations(self) -> Sequence[Equation]: ...
    @property
    def memberships(self) -> Sequence[Membership]: ...
    @property
    def rules(self) -> Sequence[Rule]: ...
    @property
    def strategies(self) -> Any: ...
    @property
    def builtins(self) -> Mapping[str, Any]: ...


def not_covered(feature: str) -> Unsupported:
    return Unsupported(f"the core does not cover {feature}")


class Equations(Sorting):
    """The equations and memberships of a module, on terms without unknowns."""

    def __init__(self, module: Theory) -> None:
        self.module, self.signature = module, module.signature
        equations = sorted(executable(module.equations), key=lambda each: each.owise)
        self._equations = cache(lambda op: candidates(equations, op))
        self._memberships = executable(module.memberships)
        self._parts = self.parts_for(equations)
        self._evaluator = cache(self._evaluator_for)
        self._normal_forms: dict[Term, Term] = {}  # so that no term is reduced twice
        self._sorts: dict[Term, Sort] = {}

    def parts_for(self, statements: Iterable[Statement]) -> Callable[[Term], Parts]:
        """How to take a term apart. 1000 is `s 999` only if a statement could apply in there."""
        enters = any(may_be_natural(each.lhs, self) for each in statements)
        return partial(parts_with_numbers, successors=enters)

    def reduce(self, term: Term) -> Term:
        """The normal form of a term: steps are taken until none is left."""
        current = term
        while current not in self._normal_forms:
            checkpoint()
            current, result = self._attempt(current)
            if result is None:
                self._normal_forms[current] = current
            else:
                current = result
        self._normal_forms[term] = self._normal_forms[current]
        return self._normal_forms[term]

    def _attempt(self, term: Term) -> tuple[Term, Term | None]:
        """The term with its arguments reduced, and what a step at its top gives, if any."""
        op, args = self._parts(term)
        if is_conditional(op):  # its branches wait, unless the test is neither true nor false
            test, *branches = self.reduce_arguments(op, args, [0])
            args = [test := self.decided(test), *branches]
            if test is not self.signature.true and test is not self.signature.false:
                args = self.reduce_arguments(op, args, [1, 2])
            return op.make(args), self.step(op.make(args))
        turns = evaluation_order(op)  # without `strat` there is one, with all arguments
        for number, due in enumerate(turns, 1):
            if args and due:
                term = op.make(
                    self.reduce_arguments(op, args, range(len(args)) if op.assoc else due)
                )
            if self._parts(term)[0] is not op:  # an identity has vanished, or a number is built
                return term, term
            if result := self.step(term, is_last=number == len(turns)):
                return term, result
            args = self._parts(term)[1]
        return term, None

    def reduce_arguments(
        self, op: Operator, args: Sequence[Term], due: Sequence[int]
    ) -> list[Term]:
        return [self.reduce(arg) if at in due else arg for at, arg in enumerate(args)]

    def step(self, term: Term, *, is_last: bool = True) -> Term | None:
        """What a built-in, or else the first equation that applies, makes of a term.

        An equation with `owise` waits for the last attempt that a `strat` asks for.
        """
        if result := self.compute(term):
            return result
        for equation in (x for x in self._equations(term.op) if is_last or not x.owise):
            for found, before, after in self.matches_with_extension(equation.lhs, term):
                solutions = self.solutions(equation.condition, found)
                if (solution := nested("conditions", next, solutions, None)) is not None:
                    return between(term.op, before, after, substitute(equation.rhs, solution))
        return None

    def solutions(self, condition: Condition, bound: Substitution) -> Iterator[Substitution]:
        """The extensions of a substitution under which a condition holds, from left to right."""
        if not condition:
            yield bound
            return
        fragment = condition[0]
        found: Iterable[Substitution]
        if isinstance(fragment, Equal):
            left, right = self.instance(fragment.left, bound), self.instance(fragment.right, bound)
            found = [bound] if self.equal(left, right) else []
        elif isinstance(fragment, HasSort):
            term = self.instance(fragment.term, bound)
            found = [bound] if self.belongs(term, fragment.sort) else []
        else:
            subject = self.instance(fragment.subject, bound)
            subjects = [subject] if isinstance(fragment, Match) else self.reachable(subject)
            found = (x for each in subjects for x in self.matches(fragment.pattern, each, bound))
        for each in found:
            yield from self.solutions(condition[1:], each)

    def instance(self, term: Term, substitution: Substitution) -> Term:
        return self.reduce(substitute(term, substitution))

    # Each way in which a statement looks at a term. With unknowns, cases.py answers them instead.

    def matches(self, pattern: Term, term: Term, bound: Substitution) -> Iterable[Substitution]:
        return match(pattern, term, bound, self)

    def matches_with_extension(
        self, pattern: Term, term: Term
    ) -> Iterable[tuple[Substitution, Sequence[Term], Sequence[Term]]]:
        return match_with_extension(pattern, term, {}, self)

    def equal(self, left: Term, right: Term) -> bool:
        return left is right

    def belongs(self, term: Term, sort: Sort) -> bool:
        return self.has_sort(term, sort)

    def decided(self, test: Term) -> Term:
        return test

    def reachable(self, term: Term) -> Iterable[Term]:
        """For `t => p` in a condition. That needs the rules, which rules.py adds."""
        raise not_covered("`=>` in this condition")

    # Sorts. The declarations give a term a sort, and a membership can give it a lower one.

    def least_sort(self, term: Term) -> Sort:
        if not self._memberships:
            return term.sort
        if term not in self._sorts:
            sorts = [self.least_sort(arg) for arg in term.args]
            self._sorts[term] = term.op.result_sort(sorts) if sorts else term.sort
            try:
                while lower := nested("memberships", self._lower_sort, term):
                    self._sorts[term] = lower
            except BaseException:  # after an interruption, the sort so far must not count as least
                del self._sorts[term]
                raise
        return self._sorts[term]

    def _lower_sort(self, term: Term) -> Sort | None:
        for membership in candidates(self._memberships, term.op):
            if membership.sort < self._sorts[term]:
                for found in match(membership.lhs, term, {}, self):
                    for _ in self.solutions(membership.condition, found):
                        return membership.sort
        return None

    def has_sort(self, term: Term, sort: Sort) -> bool:
        return term.sort <= sort or self.least_sort(term) <= sort

    def is_declared(self, kind: Sort) -> bool:
        return not self._memberships

    def may_have(self, op: Operator, sort: Sort) -> bool:
        lowered = [each for each in self._memberships if each.sort <= sort]
        return super().may_have(op, sort) or bool(candidates(lowered, op))

    # Built-ins: the operators that Python computes, such as `_+_` on numbers.

    def compute(self, term: Term) -> Term | None:
        op, args = term.op, term.args
        for name in op.builtins:
            if (evaluate := self._evaluator(op, name)) and (result := evaluate(*args)):
                return result
        if is_conditional(op):
            return {self.signature.true: args[1], self.signature.false: args[2]}.get(args[0])
        if op.builtin in ("equal", "unequal"):
            return self.signature.boolean(self.equal(*args) == (op.builtin == "equal"))
        if op.builtin == "sort test":
            return self.signature.boolean(self.belongs(args[0], self.signature.tested_sorts[op]))
        return None

    def _evaluator_for(self, op: Operator, name: str) -> Callable[..., Term | None] | None:
        if name.startswith("literal ") or name in _OF_THE_ENGINE:
            return None
        builtin = self.module.builtins[name]
        if builtin.on_core:
            return builtin.on_core(self.module, op)  # type: ignore[no-any-return]
        if builtin.steps or builtin.run_steps or (builtin.evaluate and not name.startswith(_DATA)):
            raise not_covered(f"the built-in operator {op.name}")
        return builtin.evaluate and builtin.evaluate(self, op)  # type: ignore[no-any-return]

    def apply(self, op: Operator, args: Sequence[Term]) -> Term:
        return self.reduce(op.make(args))


_OF_THE_ENGINE = ("true", "false", "if", "equal", "unequal", "sort test", *NumberConstructor.ROLES)
# These built-ins only compute with their arguments. Others, such as modelCheck, run an engine.
_DATA = (
    *("bool.", "number.", "float.", "string.", "conversion.", "collection."),
    *("machine.", "random."),
    *("smt.equal", "smt.unequal", "smt.choice"),
)


def executable(statements: Iterable[Statement]) -> list[Statement]:
    return [each for each in statements if not each.nonexec]


def candidates(statements: Iterable[Statement], op: Operator) -> list[Statement]:
    """The statements whose left side could match a term with this operator on top."""

    def could_match(lhs: Term) -> bool:
        top = lhs.op
        is_flexible = isinstance(lhs, Variable) or top.identity or top.attributes.idem
        is_numeral = isinstance(top, NumberConstructor) and isinstance(op, NumberFamily)
        return top is op or (top.range is op.range and bool(is_flexible or is_numeral))

    return [each for each in statements if could_match(each.lhs)]
