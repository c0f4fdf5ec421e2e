"""Abstraction of built-ins: patterns that match a symbolic term if they match some instance of it.

Matching compares how terms are written, so `c(3)` does not match `c(#1)`. Abstraction turns it into
`c(X)` with the condition `X = 3`. The same is done for a repeated variable, and for one of a
narrower sort such as `N:Nat`. Each such test, and each condition, `==` and `if`, is then sent to
the case splitter, which answers it for the instances in hand.

An argument that `strat` delays is data until it is evaluated, so its tests are sent only then.
"""

from collections.abc import Iterable
from itertools import count

from rewrite.core.dialect import MARK
from rewrite.core.evaluation import is_conditional, is_delayed, is_lazy
from rewrite.core.statements import Condition, Equal, Fragment, HasSort, Match, Rewrites
from rewrite.core.terms.leaves import NumberConstructor
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Term, Variable
from rewrite.core.terms.traversal import fold, subterms, variables
from rewrite.polyhedra.unknowns import REAL
from rewrite.symbolic.case_splitting import OWN, CaseSplitter
from rewrite.symbolic.dialect import Dialect, has_delayed_data, holds_unevaluated
from rewrite.symbolic.openness import Openness
from rewrite.symbolic.wrappers import Wrappers


class Abstraction:
    """Rewrites the parts of one statement, in the order in which they run.

    `values` has the term that stands for each of its variables so far.
    """

    def __init__(
        self,
        dialect: Dialect,
        openness: Openness,
        splitter: CaseSplitter,
        wrappers: Wrappers,
        bound: Iterable[Variable] = (),
        *,
        ask: Operator | None = None,
        solves: bool = False,
        meets_calls: bool = False,
    ) -> None:
        """A rule or a goal `solves`: an unbound SMT variable is fresh, and `X + 1` can match.

        With `meets_calls`, the left side is also right for a stuck call with a symbolic argument.
        """
        self._dialect, self._openness, self._splitter = dialect, openness, splitter
        self._wrappers, self._ask, self._solves = wrappers, ask or splitter.decide, solves
        self._meets_calls, self._is_below_lazy = meets_calls, False
        self.repeated: set[Sort] = set()  # of variables that would compare such calls as written
        self.values: dict[Variable, Term] = {variable: variable for variable in bound}
        self.condition: list[Fragment] = []
        self.stranded: list[Variable] = []  # those that have no value and cannot be fresh
        self.expressions: list[Term] = []  # patterns that ask how an expression is written
        self._numbers = count(1)
        self._delayed: set[Term] = set()  # the variables that match in delayed arguments
        self._postponed: list[tuple[Term, Term]] = []

    def pattern(self, term: Term, widest: Sort | None = None, *, is_redex: bool = False) -> Term:
        abstracted = self._abstracted(term, widest, False, is_redex=is_redex)
        while self._postponed:
            variable, expression = self._postponed.pop(0)
            for value in filter(None, map(self.values.get, variables(expression))):
                if (operand := self._matched(value, None)) is not value:
                    self._computed(operand)
            self._test(self._splitter.same(variable, self.term(expression)))
        return abstracted

    def left_side(self, term: Term, *, is_below_lazy: bool) -> Term:
        """That of a rule. If it can apply in a delayed argument, its tests evaluate nothing."""
        self._is_below_lazy = is_below_lazy
        abstracted, self._is_below_lazy = self.pattern(term), False
        return abstracted

    def whole_pattern(self, term: Term) -> Term:
        """A pattern for a whole state, which may be any term of its kind."""
        fitting = (sort for sort in self._dialect.sorts.values() if sort.kind is term.sort.kind)
        return self.pattern(term, next(fitting, None))

    def as_written(self, term: Term) -> Term:
        self.values.update({variable: variable for variable in variables(term)})
        return term

    def add_condition(self, condition: Condition) -> None:
        self._meets_calls = True  # a condition can make one
        for fragment in condition:
            if isinstance(fragment, Equal):
                left, right = self.term(fragment.left), self.term(fragment.right)
                if right is self._dialect.yes or right is self._dialect.true:
                    self._test(left)
                elif self._may_differ_in_writing(fragment.left, fragment.right):
                    self._test(self._splitter.same(left, right))
                else:
                    self.condition.append(Equal(left, right))
            elif isinstance(fragment, HasSort):
                self._test(self._splitter.sort_test(fragment.sort)(self.term(fragment.term)))
            else:
                subject, place = self.term(fragment.subject), len(self.condition)
                pattern = self.whole_pattern(fragment.pattern)
                is_match = isinstance(fragment, Match)
                own = Match(pattern, subject) if is_match else Rewrites(subject, pattern)
                self.condition.insert(place, own)

    def term(self, term: Term, memo: dict[Term, Term] | None = None) -> Term:
        """A term that is evaluated, with each of its tests sent to the case splitter."""
        return fold(term, self._asking, memo)

    def _asking(self, old: Term, args: list[Term]) -> Term:
        op, splitter, dialect, wrappers = old.op, self._splitter, self._dialect, self._wrappers
        if isinstance(old, Variable):
            value = self.values.get(old) or self._fresh(old)
            return wrappers.forced(value) if value in self._delayed else value
        if (op.builtin or "").startswith(OWN):  # a forced term can be abstracted already
            return old
        if dialect.roles.get(op) == "successor" and not self._takes(op, 0, args[0]):
            return wrappers.successor(op, args[0])
        if has_delayed_data(op):
            return self._lazy_call(old, args)
        if is_conditional(op) and args[0].op is not self._ask:
            return op(self._ask(args[0]), *args[1:])
        if op.builtin in ("equal", "unequal") and self._may_differ_in_writing(*old.args):
            answer = self._ask(splitter.same(*args))
            return answer if op.builtin == "equal" else _identity_test(op)(answer, dialect.no)
        if (sort := op.signature.tested_sorts.get(op)) in self._openness.narrow_sorts and sort:
            return self._ask(splitter.sort_test(sort)(*args))
        args = [
            wrappers.argument(op, args, at) if self._may_misplace(op, at, arg) else arg
            for at, arg in enumerate(args)
        ]
        return op.make(args) if args != list(old.args) else old

    def _lazy_call(self, old: Term, args: list[Term]) -> Term:
        op, data = old.op, list(args)
        for at, written in enumerate(old.args):
            if is_delayed(op, at):
                is_statement = self.values or self._solves  # else no variable is replaced
                data[at] = fold(written, self._as_data) if is_statement else written
                if op not in self._openness.connectives and self._may_lose_sort(op, at, data[at]):
                    self._wrappers.laziness.doubt(f"a value decides the sort of {written}")
        call = self._wrappers.lazy_call(op.make(data))
        if truth := self._openness.connectives.get(op):  # as a conditional, it compiles
            conditional = next(x for x in op.signature.builtin("if") if x.range is op.range)
            return conditional(_identity_test(op)(args[0], truth), args[1], call)
        return call

    def _may_lose_sort(self, op: Operator, position: int, arg: Term) -> bool:
        """Whether a pattern could miss a delayed argument, since an unknown widens its sort."""
        overloaded = self._openness.overloaded
        if self._openness.tells_sortless(op, 0 if op.assoc else position):
            places = [(x.op, at, each) for x in subterms(arg) for at, each in enumerate(x.args)]
            if any(self._may_misplace(*each) for each in places):
                return True
        return bool(overloaded) and any(x.op in overloaded for x in subterms(arg))

    def _as_data(self, old: Term, args: list[Term]) -> Term:
        """A part of a delayed argument. The N of `s N` is a number, and so is `s N` itself."""
        if isinstance(old, Variable):
            value = self.values.get(old) or self._fresh(old)
            return self._computed(value) if value.args else value
        if self._dialect.roles.get(old.op) == "successor" and args[0] is not old.args[0]:
            is_number = isinstance(args[0], Variable) and args[0] not in self._delayed
            if is_number:
                return self._computed(self._wrappers.successor(old.op, args[0]))
        return old.op.make(args) if args else old

    def _computed(self, term: Term) -> Variable:
        """A new variable, to which the condition gives the normal form of a term."""
        self.condition.append(Match(variable := self._new(term.sort.kind), term))
        return variable

    def _takes(self, op: Operator, position: int, arg: Term) -> bool:
        return self._openness.takes(op, position, self._openness.widened_sort(arg))

    def _may_misplace(self, op: Operator, position: int, arg: Term) -> bool:
        """Whether an argument can be symbolic where equations would pass it over as ill-sorted."""
        if arg.sort.kind not in self._dialect.kinds or op in self._dialect.roles:
            return False
        if op.attributes.poly or is_lazy(op) or op in op.signature.tested_sorts:
            return False
        return not (self._dialect.is_constant(arg) or self._takes(op, position, arg))

    def _may_differ_in_writing(self, *sides: Term) -> bool:
        """Whether two terms can have equal instances without being the same term."""
        values = [self.values.get(x, x) if isinstance(x, Variable) else x for x in sides]
        if any(
            not x.args and x.op.attributes.ctor and not self._dialect.is_value(x) for x in values
        ):
            return False
        is_plain = [isinstance(x, Variable) or self._dialect.is_constant(x) for x in values]
        sorts = [
            x.sort if plain else x.sort.kind for x, plain in zip(values, is_plain, strict=True)
        ]
        return not self._openness.sorts_with_calls.isdisjoint(sorts)

    def _fresh(self, variable: Variable) -> Term:
        dialect, kind = self._dialect, self._dialect.type_of(variable.sort)
        if not (self._solves and kind and variable.sort in self._openness.narrow_sorts):
            self.stranded.append(variable)
            return variable
        name = f"{MARK}{variable.name}" + "'" * variable.name.isdecimal()
        fresh = dialect.signature.variable(name, dialect.sorts[kind])
        while fresh in self.values.values():
            fresh = dialect.signature.variable(fresh.name + "'", fresh.sort)
        self.values[variable] = fresh
        if fresh.sort is not variable.sort:
            self._test(self._splitter.sort_test(variable.sort)(fresh))
        return fresh

    def _test(self, test: Term) -> None:
        self.condition.append(Equal(self._ask(test), self._dialect.yes))

    def _new(self, sort: Sort) -> Variable:
        return self._dialect.signature.variable(f"{MARK}({next(self._numbers)})", sort)

    def _abstracted(
        self, term: Term, widest: Sort | None, is_delayed: bool, *, is_redex: bool = False
    ) -> Term:
        if isinstance(term, Variable):
            return self._variable(term, widest, is_delayed)
        if widest and self._dialect.is_value(term):
            return self._value(term, widest, is_delayed)
        op, args, is_syntax = term.op, [], self._dialect.is_syntax(term)
        for at, arg in enumerate(term.args):
            sort = None if is_syntax else self._dialect.widest(op, at)
            waits = is_delayed or holds_unevaluated(op, at, is_redex=is_redex)
            args.append(self._abstracted(arg, sort, waits))
        return op.make(args) if args != list(term.args) else term

    def _matched(self, value: Term, pattern: Term | None) -> Term:
        """What a pattern has matched, which its test must not evaluate."""
        is_delayed = value in self._delayed
        if is_delayed or (self._is_below_lazy and not value.args):  # the N of `s N` is computed
            return self._wrappers.unevaluated(value, pattern, is_delayed=is_delayed)
        return value

    def _variable(self, variable: Variable, widest: Sort | None, is_delayed: bool) -> Term:
        sort, earlier = variable.sort, self.values.get(variable)
        taken = sort
        if self._dialect.type_of(sort) and sort not in self._openness.narrow_sorts:
            self.expressions.append(variable)  # as V:RVar, which no constant matches
        if widest and sort in self._openness.narrow_sorts and not widest <= sort:
            taken = widest if sort <= widest else sort.kind
        may_be_stuck = taken in self._openness.sorts_with_calls
        may_be_call = (may_be_stuck and self._meets_calls) or is_delayed or earlier in self._delayed
        if earlier is None:
            own = self.values[variable] = variable if taken is sort else self._new(taken)
        elif taken in self._openness.sorts or (may_be_call and earlier is variable):
            own = self._new(taken)
        else:  # from here on its value is a constant
            own = self.values[variable] = variable
            if may_be_stuck and not may_be_call:
                self.repeated.add(taken)
        if is_delayed:
            self._delayed.add(own)
        if earlier is None and taken is not sort:
            self._test(self._splitter.sort_test(sort)(self._matched(own, variable)))
        elif earlier and own is not earlier:
            self._test(self._splitter.same(*[self._matched(x, variable) for x in (own, earlier)]))
        return own

    def _value(self, term: Term, widest: Sort, is_delayed: bool) -> Term:
        dialect, own = self._dialect, self._new(widest)
        if is_delayed:
            self._delayed.add(own)
        value = self._matched(own, term)
        base, steps = term, 0
        while dialect.roles.get(base.op) == "successor":
            base, steps = base.args[0], steps + 1
        if steps and isinstance(base, Variable) and base not in self.values:
            less = dialect.operator("-", REAL)(value, dialect.signature.number(steps))
            self.values[base] = less
            self._test(self._splitter.sort_test(base.sort)(less))
            return own
        if dialect.is_constant(term) or self._is_expression(term):
            self._postponed.append((value, term))
        elif isinstance(term.op, NumberConstructor) and term.sort is not widest:
            place = len(self.condition)
            pattern = self._abstracted(term, None, is_delayed)
            self.condition.insert(place, Match(pattern, self._splitter.constant(value)))
        else:
            if term.args and (dialect.is_syntax(term) or dialect.roles.get(term.op) == "function"):
                self.expressions.append(term)
                if is_delayed:  # `X + 1` does match a delayed `2 + 1`
                    self._wrappers.laziness.doubt()
            return self._abstracted(term, None, is_delayed)
        return own

    def _is_expression(self, term: Term) -> bool:
        role = self._dialect.roles.get(term.op)
        if role and role != "function" and term.ground and self._dialect.unknowns(term):
            return True  # `rr("b") + 1` stands for a number, in an equation too
        if role == "successor" or not self._solves:
            return role == "successor" and all(each in self.values for each in variables(term))
        is_symbolic = term.sort in self._dialect.sorts.values() or term.ground
        return bool(role) and is_symbolic and all(map(self._is_number, variables(term)))

    def _is_number(self, variable: Variable) -> bool:
        return variable in self.values or variable.sort in self._openness.narrow_sorts


def _identity_test(op: Operator) -> Operator:
    """The operator `_==_` on truth values, in the signature of another."""
    signature = op.signature
    return next(op for op in signature.builtin("equal") if op.domain[0] is signature.true.sort.kind)
