"""Equations on terms with unknowns.

`ceq sign(X) = plus if X > 0` applies to some instances of `sign(#X)`, and not to others. So a
reduction has one result for each case. It runs as usual until it meets a test that the constraint
leaves open. It then assumes that the test holds, and runs again later to see what happens if not.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from rewrite.core.abstraction import Abstraction
from rewrite.core.dialect import INTEGER, REAL
from rewrite.core.equations import Equations, Theory, not_covered
from rewrite.core.evaluation import evaluation_order, is_lazy, unevaluated_positions
from rewrite.core.formulas import Constraint, Formula, negation
from rewrite.core.fresh import Fresh
from rewrite.core.solver import Solver
from rewrite.core.terms.leaves import NumberConstructor
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Substitution, Term, Variable
from rewrite.core.terms.traversal import subterms
from rewrite.core.values import Values

Result = TypeVar("Result")

MAX_SPLITS = 100  # in a row: a recursion on an unbounded value would split for ever


class Cases(Equations):
    def __init__(self, module: Theory, values: Values, fresh: Fresh, solver: Solver) -> None:
        super().__init__(module)
        self._values, self._solver = values, solver
        self.abstraction = Abstraction(self, values, fresh)
        self._constraint: Constraint | None = None  # of the case in hand, while `split` runs
        self._others: list[Constraint] = []  # the cases that wait for their turn
        self._longest = 0  # how long the constraint of a case may get
        self._has_asked = False  # whether what was computed depends on the case in hand
        if any(values.has_parameter(each.lhs) for each in module.memberships):
            raise not_covered("a membership that depends on a parameter")
        self._redefined_kinds = {  # in these, an equation rewrites a constant, as `eq 3 = 0` does
            each.lhs.op.range
            for each in module.equations
            if values.is_value(each.lhs) and not isinstance(each.lhs, Variable) and not each.nonexec
            if not each.lhs.args or isinstance(each.lhs.op, NumberConstructor)
        }

    def split(
        self, constraint: Constraint, compute: Callable[[], Result]
    ) -> list[tuple[Constraint, Result]]:
        """The cases of a satisfiable constraint, each with what `compute` gives in it."""
        results, self._others, self._longest = [], [constraint], len(constraint) + MAX_SPLITS
        while self._others:
            self._constraint = self._others.pop()
            try:
                result = compute()
                results.append((self._constraint, result))
            finally:
                self._constraint = None
                if self._has_asked:  # normal forms and sorts may differ in another case
                    self._normal_forms, self._sorts, self._has_asked = {}, {}, False
        return results

    def decide(self, test: Formula) -> bool:
        """Whether a test holds in the case in hand. If that is open, the case is cut in two."""
        if isinstance(test, bool):
            return test
        if self._constraint is None:
            raise not_covered("a membership that depends on a parameter")
        self._has_asked = True
        holds, fails = (*self._constraint, test), (*self._constraint, negation(test))
        if not self._solver.satisfiable(fails):
            return True
        if not self._solver.satisfiable(holds):
            return False
        if len(holds) > self._longest:
            raise not_covered(f"equations that split a value more than {MAX_SPLITS} times")
        self._constraint = holds
        self._others.append(fails)
        return True

    def matches(self, pattern: Term, term: Term, bound: Substitution) -> Iterator[Substitution]:
        for each in self.abstraction.matches(pattern, term, bound, is_lhs=False, solves=False):
            if self.decide(each.condition):
                yield each.substitution

    def matches_with_extension(
        self, pattern: Term, term: Term
    ) -> Iterator[tuple[Substitution, Sequence[Term], Sequence[Term]]]:
        values = self._values
        if not (values.is_symbolic(term) or values.has_parameter(pattern)):
            yield from super().matches_with_extension(pattern, term)
        elif values.is_value(term) and pattern.op in values.dialect.roles:
            # Each instance is a constant, which `X + 0` does not match. `rr("a")` can be defined.
            if values.dialect.roles[pattern.op] == "parameter":
                yield from super().matches_with_extension(pattern, term)
        else:
            self._require_evaluated(pattern, term)
            for each in self.abstraction.matches(pattern, term, {}, is_lhs=True, solves=False):
                if self.decide(each.condition):
                    yield each.substitution, each.before, each.after

    def equal(self, left: Term, right: Term) -> bool:
        return self.decide(self._values.equality(left, right))

    def belongs(self, term: Term, sort: Sort) -> bool:
        return self.decide(self.abstraction.sort_test(term, sort))

    def decided(self, test: Term) -> Term:
        if self._values.is_symbolic(test) and self._values.is_value(test):
            return self.signature.boolean(self.decide(self._values.meaning(test)))
        return test

    def has_sort(self, term: Term, sort: Sort) -> bool:
        return self.abstraction.sort_test(term, sort) is True

    def is_declared(self, kind: Sort) -> bool:
        return False  # an instance may have a lower sort than the term

    def step(self, term: Term, *, is_last: bool = True) -> Term | None:
        op, values, dialect = term.op, self._values, self._values.dialect
        if (op.attributes.metadata or "").startswith("smt "):
            raise not_covered(f"the uninterpreted function {op.name}")
        if op.builtin == "smt.check":
            raise not_covered("smtCheck inside a symbolic step")
        if op.builtin == "smt.constrained":
            return None  # constrained.py takes it apart
        if not values.is_symbolic(term):
            return super().step(term, is_last=is_last)
        role = dialect.roles.get(op)
        if role == "successor" and self.belongs(term.args[0], op.profiles[0].domain[0]):
            return dialect.operator("+", REAL)(term.args[0], dialect.constant(1, INTEGER))
        if role == "?" and not values.is_value(term):
            term = op(self.decided(term.args[0]), *term.args[1:])
        if values.is_value(term) and role != "successor":
            values.meaning(term)  # it refuses what the solver cannot take
            if op.range in self._redefined_kinds:
                raise not_covered("a symbolic value where an equation rewrites a constant")
            return super().step(term, is_last=is_last)
        self._require_covered(term)
        if (result := super().step(term, is_last=is_last)) is None:
            if role:
                raise not_covered(f"{term}, which is neither reduced nor a constraint")
            if any(values.is_symbolic(term.args[at]) for at in unevaluated_positions(op)):
                raise not_covered(f"{term}, where `strat` leaves a symbolic value unevaluated")
        return result

    def _require_evaluated(self, pattern: Term, term: Term) -> None:
        """Under `strat`, an instance of `#X + 1` may still be `2 + 1`, and not match `3`."""
        if is_lazy(op := term.op) and pattern.op is op:
            for at in set(range(op.arity)).difference(evaluation_order(op)[0]):
                part, arg = pattern.args[at], term.args[at]
                takes_any = isinstance(part, Variable) and pattern.args.count(part) == 1
                if self._values.is_symbolic(arg) and not (takes_any and arg.sort <= part.sort):
                    raise not_covered(f"the pattern {part} on {arg}, which `strat` has delayed")

    def _require_covered(self, term: Term) -> None:
        """Axioms and built-ins look at how terms are written, and cannot split into cases."""
        op, identity = term.op, term.op.identity
        has_value = identity and any(map(self._values.is_value, subterms(identity)))
        if op.attributes.idem or has_value or ((op.assoc or op.comm) and is_lazy(op)):
            raise not_covered(f"the axioms of {op.name} on a symbolic value")
        is_own = op in self._values.dialect.roles or op.builtin in _SPLITTING
        if op.builtins and not is_own and self.module.builtins[op.builtins[0]].evaluate:
            raise not_covered(f"the built-in operator {op.name} on a symbolic value")


_SPLITTING = ("if", "equal", "unequal", "sort test")
