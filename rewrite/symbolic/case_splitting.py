"""Case splitting on guards: how equations branch on a test that depends on unknowns.

`ceq f(X) = a if X > 0` applies to some instances of `f(#1)` and not to others. To pass it over, as
plain reduction does, would let an `owise` equation give a wrong result.

So each test goes through the operator `decide`. If the answer depends on the unknowns, that raises
`Undecided`. The caller then reduces again twice, assuming first that the test holds and then that
it fails.

Each try starts from the beginning, and the normal forms found under an assumption are forgotten.
In return, reduction itself needs no change, and pays nothing on concrete terms.
"""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from typing import TypeAlias

from rewrite.core.outcome import Precision
from rewrite.core.statements import Equal, Fragment
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Term
from rewrite.engine.builtin import Builtin, Evaluator
from rewrite.engine.module import Module
from rewrite.errors import RewriteError, Unsupported
from rewrite.polyhedra.cases import satisfiable
from rewrite.polyhedra.formulas import FALSE, TRUE, Formula
from rewrite.polyhedra.unknowns import BOOLEAN, is_parameter
from rewrite.symbolic.dialect import Dialect, unlisted
from rewrite.symbolic.encoding import SmtEncoder
from rewrite.symbolic.shapes import Decomposer

OWN = "split."  # begins the name of the built-in of each operator that abstraction adds
LAZY = (0,)  # the `strat` of an operator that evaluates no argument
# Records a note for the user, and how the steps may now differ from the concrete ones.
Caveat: TypeAlias = Callable[[str, Precision], None]


class Undecided(Exception):
    """A test that depends on the unknowns. If it `is_required`, only its true case matters."""

    def __init__(self, test: Term, *, is_required: bool = False) -> None:
        self.test, self.is_required = test, is_required


class CaseSplitter:
    def __init__(
        self, module: Module, dialect: Dialect, decomposer: Decomposer, doubt: Caveat
    ) -> None:
        self._module, self._dialect, self._decomposer = module, dialect, decomposer
        self.truths = dialect.yes, dialect.no
        self.encoder = SmtEncoder(dialect, decomposer)
        self.doubt = decomposer.laziness.on_doubt = doubt
        self.as_written: Callable[[], AbstractContextManager[None]] = nullcontext
        self.assumptions: Mapping[Term, bool] = {}
        self.in_goal = False  # there smtCheck may be about a whole state
        self.was_consulted = False  # an assumption has gone into some normal form
        self.builtins = {
            "smt.choice": Builtin(lambda module, op: self._choose),
            "smt.check": Builtin(lambda module, op: partial(self._check, module)),
            # The parts of `PHI || t` wait for `SymbolicSystem.start`, which can split them.
            "smt.constrained": Builtin(),
        }
        self.decide = self._operator("decide", 1, Builtin(lambda module, op: self._decide))
        self.insist = self._operator("insist", 1, Builtin(lambda module, op: self._insist))
        self.constant = self._operator("constant", 1, Builtin(lambda module, op: self._constant))
        self.same = self._operator("same", 2, Builtin(lambda module, op: self._same))
        self.encoder.tests[self.same] = None
        self._sort_tests: dict[Sort, Operator] = {}

    def _operator(
        self, name: str, arity: int, builtin: Builtin, strat: tuple[int, ...] | None = None
    ) -> Operator:
        dialect, key = self._dialect, OWN + name
        self.builtins[key] = builtin
        sort = dialect.sorts.get(BOOLEAN, dialect.true.sort)
        return unlisted(dialect.signature, name, arity, sort, key, strat)

    def predicate(
        self, arity: int, test: Callable[..., bool], *, is_lazy: bool = False
    ) -> Operator:
        """An operator that asks a Python function about its arguments."""
        yes, no = self._dialect.yes, self._dialect.no
        builtin = Builtin(lambda module, op: lambda *args: yes if test(*args) else no)
        return self._operator(
            f"test-{len(self.builtins)}", arity, builtin, LAZY if is_lazy else None
        )

    def sort_test(self, sort: Sort) -> Operator:
        if sort not in self._sort_tests:
            builtin = Builtin(lambda module, op: self._sort_tester(module, sort))
            self._sort_tests[sort] = self._operator(f"is-{sort.name}", 1, builtin)
            self.encoder.tests[self._sort_tests[sort]] = sort
        return self._sort_tests[sort]

    def test_of(self, fragment: Fragment) -> Term | None:
        """What a fragment of a condition asks to have decided, if it does."""
        if isinstance(fragment, Equal) and fragment.right is self._dialect.yes:
            return fragment.left.args[0] if fragment.left.op is self.decide else None
        return None

    def may_hold(self, test: Term) -> bool:
        return self.encoder.truth(test).holds is not FALSE

    def require(self, test: Term) -> bool:
        if test is self._dialect.yes or test is self._dialect.no:
            return test is self._dialect.yes
        if (answer := self._answer(test)) is None and self.may_hold(test):
            raise Undecided(test, is_required=True)
        return bool(answer)

    def _answer(self, test: Term) -> bool | None:
        holds, fails = self.encoder.truth(test)
        return holds is TRUE if TRUE in (holds, fails) else self.assumptions.get(test)

    def _decide(self, test: Term) -> Term:
        yes, no = self._dialect.yes, self._dialect.no
        if test is yes or test is no or self.encoder.truth(test) == (FALSE, FALSE):
            return test
        if (answer := self._answer(test)) is None:
            if test.op in self._dialect.roles:
                self._decomposer.of(test)  # it doubts a test that is stuck for some instances
            raise Undecided(test)
        self.was_consulted |= test in self.assumptions
        return yes if answer else no

    def _choose(self, test: Term, then: Term, otherwise: Term) -> Term | None:
        """A choice between two values can wait until the step is complete."""
        dialect = self._dialect
        if then is not otherwise and not (dialect.is_value(then) and dialect.is_value(otherwise)):
            test = self._decide(test)
        return then if test is dialect.yes else otherwise if test is dialect.no else None

    def _check(self, module: Module, condition: Term) -> Term:
        with self.as_written():
            condition = module.reduce(condition)
        holds, fails = self.encoder.truth(condition)
        answer = self.verdict(holds, condition)
        varies = not (self.in_goal or all(map(is_parameter, self._dialect.unknowns(condition))))
        if varies and answer is self._dialect.yes and satisfiable(fails) is not False:
            note = "smtCheck on a state's values is true for all its instances if it is for one"
            self.doubt(f"{note}: write the condition by itself", Precision.UNKNOWN)
        return answer

    def verdict(self, encoded: Formula, condition: Term) -> Term:
        """Whether a condition with this meaning can hold."""
        if (answer := satisfiable(encoded)) is None:  # left unreduced, it would pass for false
            raise RewriteError(f"Z3 cannot tell whether this can hold: {condition}")
        return self._dialect.yes if answer else self._dialect.no

    def _insist(self, test: Term) -> Term:
        if TRUE not in (truth := self.encoder.truth(test)) and truth != (FALSE, FALSE):
            raise Unsupported("a membership cannot depend on a symbolic value")
        return self._decide(test)

    def _constant(self, term: Term) -> Term:
        if self._dialect.is_value(term) and self._decomposer.of(term).is_open:
            raise Unsupported(f"a pattern with -_ or _/_ cannot match the symbolic value {term}")
        return term

    def _same(self, left: Term, right: Term) -> Term | None:
        self._decomposer.laziness.note_comparison(left, right)
        if left is right:
            return self._dialect.yes
        mine, its = self._decomposer.of(left), self._decomposer.of(right)
        may_be_same = mine.shape is its.shape and (self._varies(left) or self._varies(right))
        return None if may_be_same else self._dialect.no

    def _varies(self, term: Term) -> bool:
        """Whether a term has several instances. A call without unknowns has only itself."""
        return self._decomposer.of(term).is_open and self._dialect.is_symbolic(term)

    def _sort_tester(self, module: Module, sort: Sort) -> Evaluator:
        dialect = self._dialect
        is_defined = any(membership.sort <= sort for membership in self._module.memberships)

        def test(term: Term) -> Term | None:
            if module.least_sort(term) <= sort:
                return dialect.yes
            is_value = dialect.is_value(term)
            if is_value and any(dialect.roles.get(x.op) == "successor" for x in term.args):
                self._decomposer.laziness.doubt("`s_` has an argument that is not reduced")
            is_overloaded = term.op.profiles[1:] and term.op.range in dialect.kinds
            if not (is_value or term.op.assoc or is_overloaded) or not self._varies(term):
                return dialect.no
            if is_value and not is_defined:
                return None
            raise Unsupported(f"whether {term} has the sort {sort} depends on a symbolic value")

        return test
