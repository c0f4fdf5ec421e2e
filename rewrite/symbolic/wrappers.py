"""Wrappers: operators that abstraction puts round a term, to act on its value when it is reduced.

They keep symbolic values out of arguments that take only constants, and decide when an argument
that `strat` delays is evaluated. None of them stays in a normal form.
"""

from collections.abc import Callable
from functools import cache, partial

from rewrite.core.terms.operators import Operator
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Term
from rewrite.engine.builtin import Builtin, Evaluator
from rewrite.engine.module import Module
from rewrite.polyhedra.unknowns import REAL
from rewrite.symbolic.blame import MisplacedUnknown
from rewrite.symbolic.case_splitting import LAZY, OWN, CaseSplitter
from rewrite.symbolic.dialect import Dialect, unlisted
from rewrite.symbolic.openness import Openness
from rewrite.symbolic.shapes import Decomposer


class Wrappers:
    def __init__(
        self, dialect: Dialect, openness: Openness, decomposer: Decomposer, splitter: CaseSplitter
    ) -> None:
        self._dialect, self._openness, self._decomposer = dialect, openness, decomposer
        self._splitter, self.laziness = splitter, decomposer.laziness
        self._operators: dict[object, Operator] = {}

    def _wrap(
        self,
        key: object,
        sort: Sort,
        args: list[Term],
        evaluator: Callable[[Module], Evaluator],
        strat: tuple[int, ...] | None = None,
    ) -> Term:
        if (key, sort) not in self._operators:
            builtins, signature = self._splitter.builtins, self._dialect.signature
            name = f"{OWN}wrapper-{len(builtins)}"
            # As a leaf it is called directly, so a recursion through it can be as deep as any.
            builtins[name] = Builtin(lambda module, op: evaluator(module), is_leaf=True)
            self._operators[key, sort] = unlisted(signature, "value", len(args), sort, name, strat)
        return self._operators[key, sort].make(args)

    def argument(self, op: Operator, args: list[Term], position: int) -> Term:
        """One argument of an operator. A symbolic value that does not fit there is refused."""

        def evaluator(module: Module) -> Evaluator:
            takes = cache(partial(self._openness.takes, op, position))

            def evaluate(*values: Term) -> Term:
                value = values[position]
                if takes(value.sort) or not self._dialect.is_symbolic(value):
                    return value
                if not (takes(module.least_sort(value)) or _is_undefined(value)):
                    raise MisplacedUnknown(op.make([module.reduce(x) for x in values]), value)
                return value

            return evaluate

        # The other arguments are evaluated only for the message.
        key, sort = (op, position, len(args)), args[position].sort.kind
        return self._wrap(key, sort, args, evaluator, (position + 1, 0))

    def lazy_call(self, call: Term) -> Term:
        """A call of a lazy operator. It is refused if a misplaced symbolic value makes it stuck."""

        def evaluate(result: Term) -> Term:
            if result.sort.is_kind and self._dialect.is_symbolic(result):
                self._decomposer.of(result)  # it raises the error
            return result

        return self._wrap("call", call.sort.kind, [call], lambda module: evaluate)

    def successor(self, op: Operator, number: Term) -> Term:
        """`s N`, which is `N + 1` if N turns out to be symbolic: `s_` takes only constants."""
        dialect = self._dialect
        plus, one = dialect.operator("+", REAL), dialect.signature.number(1)

        def evaluator(module: Module) -> Evaluator:
            apply, is_symbolic = module.reducer.apply, dialect.is_symbolic
            return lambda x: apply(plus, (x, one)) if is_symbolic(x) else apply(op, (x,))

        return self._wrap(op, dialect.sorts[REAL], [number], evaluator)

    def forced(self, variable: Term) -> Term:
        """The normal form of a delayed value, whose tests abstraction has not seen yet."""
        sort = variable.sort.kind
        return self._wrap("forced", sort, [variable], lambda x: x.reducer.force, LAZY)

    def unevaluated(self, variable: Term, pattern: Term | None, *, is_delayed: bool) -> Term:
        """A value as it is written, for a pattern to test: `1 + 2` does not match 3.

        Unless it `is_delayed`, it is part of a state, where a lazy operator may be above it.
        It has no `pattern` if it is the operand of one, as the first N of `f(N, s N)` is.
        """
        laziness, dialect, top = self.laziness, self._dialect, pattern and pattern.op

        def evaluate(value: Term) -> Term:
            laziness.note_test()
            if is_delayed:
                laziness.note_values(self._decomposer.of(value).values)
            is_taken_apart = value.args and top in (value.op, None)
            if is_taken_apart and not (dialect.is_value(value) and dialect.is_symbolic(value)):
                laziness.doubt()  # `X + 1` does match `2 + 1`, and `s N` matches `s (1 + 2)`
            return value

        return self._wrap(
            ("written", top, is_delayed), variable.sort, [variable], lambda _: evaluate, LAZY
        )


def _is_undefined(term: Term) -> bool:
    """Whether a stuck call of a partial function leaves every instance of a term without a sort."""
    total = [each for each in term.op.profiles if not each.range.is_kind]
    if not term.sort.is_kind or any(sort.is_kind for each in total for sort in each.domain):
        return False
    return not total or any(map(_is_undefined, term.args))
