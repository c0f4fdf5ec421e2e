"""Which sorts can hold a symbolic value. Only patterns and tests on those need abstraction."""

from collections.abc import Iterable, Iterator
from functools import cached_property

from rewrite.core.closure import closure
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Term, Variable
from rewrite.engine.module import Module
from rewrite.symbolic.dialect import Dialect, holds_unevaluated


class Openness:
    """A sort is open if some term of it has a symbolic value in it, at any depth."""

    def __init__(self, module: Module, dialect: Dialect) -> None:
        self._module, self._dialect = module, dialect
        self._left_sides: dict[Operator, list[Term]] = {}
        for equation in module.equations:
            self._left_sides.setdefault(equation.lhs.op, []).append(equation.lhs)

    @cached_property
    def sorts(self) -> set[Sort]:
        return self._open_with(self.data_operators())

    @cached_property
    def sorts_with_calls(self) -> set[Sort]:
        """The open sorts if a call can be stuck. It can in a reduction, but not in a state."""
        operators = self._module.signature.operators
        return self._open_with([op for op in operators if op.attributes.ctor or not op.builtins])

    def opening_functions(self) -> list[Operator]:
        """Those whose stuck call can bring a symbolic value into a sort that is not open."""
        data = set(self.data_operators())
        functions = (op for op in self._left_sides if op.arity and not (op.builtins or op in data))
        covered = {sort for sort in self.sorts if not sort.is_kind}
        return [op for op in functions if any(x.range not in covered for x in op.profiles)]

    def sorts_with_call(self, function: Operator) -> set[Sort]:
        """The open sorts if a call of this function is stuck."""
        return self._open_with(self.data_operators(), [each.range for each in function.profiles])

    def _open_with(self, operators: list[Operator], known: Iterable[Sort] = ()) -> set[Sort]:
        signature = self._module.signature
        everything = (*signature.sorts, *signature.kinds)
        profiles = [profile for op in operators for profile in op.profiles]
        found: set[Sort] = set()
        latest = {*self._dialect.sorts.values(), *known}
        for op in self.data_operators() if latest else ():
            # A delayed argument can hold any term, such as `X == 1` of sort Bool.
            if any(holds_unevaluated(op, at) for at in range(op.arity)):
                latest |= {each.range for each in op.profiles}
        while latest := {sort for sort in everything if not latest.isdisjoint(sort.below)} - found:
            found |= latest
            latest = {each.range for each in profiles if not found.isdisjoint(each.domain)}
            latest |= {each.sort for each in self._module.memberships if each.sort.kind in found}
        # A term without a sort, such as a partial call, can be any argument of its kind.
        ranges = {*known, *[x.range for x in profiles if not found.isdisjoint(x.domain)]}
        kinds = [each for each in ranges | (found - self._dialect.kinds) if each.is_kind]
        around = [op for op in (*operators, *self._dialect.roles) if not op.attributes.poly]
        return found.union(closure(kinds, lambda x: [op.range for op in around if x in op.domain]))

    def data_operators(self) -> list[Operator]:
        """The operators that can stay in a normal form. Marks of `ctor` are trusted."""
        signature, defined = self._module.signature, self._left_sides
        operators = (*signature.operators, *signature.literals.values())
        marked = {op.range for op in operators if op.attributes.ctor}
        return [
            op
            for op in signature.operators
            if op.attributes.ctor
            or (not op.builtins and (op.assoc or op not in defined or op.range not in marked))
        ]

    def takes(self, op: Operator, position: int, sort: Sort) -> bool:
        """Whether an argument of this sort fits a declaration, or a variable in every equation."""
        positions = (0, 1) if op.assoc or op.comm else (position,)
        declared = [profile.domain[at] for profile in op.profiles for at in positions]
        # A partial built-in is declared on kinds, but takes only constants.
        if any(sort <= each for each in declared if not (each.is_kind and op.builtins)):
            return True
        args = [lhs.args[at] for lhs in self._left_sides.get(op, ()) for at in positions]
        return bool(args) and all(isinstance(x, Variable) and sort <= x.sort for x in args)

    @cached_property
    def overloaded(self) -> set[Operator]:
        """Those whose sort depends on a value. That matters if a call is stuck or delayed."""
        own = (op for op in self._module.signature.operators if not (op.builtins or op.assoc))
        return {op for op in own if op.profiles[1:] and any(self.lost_sorts(op))}

    def lost_sorts(self, op: Operator) -> Iterator[tuple[Sort, Sort]]:
        """Each sort that a term has with a constant in it, and its wider one with an unknown."""
        for domain, sort in op.profiles:
            for at, narrow in enumerate(domain):
                if (widest := self._dialect.widest(op, at)) and narrow in self.narrow_sorts:
                    widened = op.result_sort([*domain[:at], widest, *domain[at + 1 :]])
                    if not widened <= sort:
                        yield sort, widened

    def tells_sortless(self, op: Operator, position: int) -> bool:
        """Whether an operator takes an argument without a sort, but some equation does not."""
        args = [lhs.args[position] for lhs in self._left_sides.get(op, ())]
        takes = [isinstance(x, Variable) and x.sort.is_kind for x in args]
        return not all(takes) and any(takes + [x.domain[position].is_kind for x in op.profiles])

    @cached_property
    def connectives(self) -> dict[Operator, Term]:
        """Each operator like `and-then`, with the truth value that makes it its second argument."""
        found, truths = {}, {self._dialect.yes, self._dialect.no}
        for each in self._module.equations if self._module.signature.builtin("if") else ():
            op, sides = each.lhs.op, self._left_sides[each.lhs.op]
            is_plain = not (each.condition or each.owise or each.nonexec or op.comm or op.assoc)
            if is_plain and op.attributes.strat == (1, 0) and each.lhs.args[1:] == (each.rhs,):
                takes_all = isinstance(each.rhs, Variable) and each.rhs.sort.is_kind
                if takes_all and len(sides) == 2 and {x.args[0] for x in sides} == truths:
                    found[op] = each.lhs.args[0]
        return found

    def widened_sort(self, term: Term) -> Sort:
        """The sort of a term's result. A function declared with `-> Nat` can return an unknown."""
        dialect, sort = self._dialect, term.sort
        if sort not in self.narrow_sorts or not self._is_computed_by_equations(term):
            return sort
        widest = next((each for each in dialect.sorts.values() if each.kind is sort.kind), sort)
        return sort if widest <= sort else widest if sort <= widest else sort.kind

    def _is_computed_by_equations(self, term: Term) -> bool:
        if term.op in self._dialect.roles or term.op.attributes.poly:
            return any(map(self._is_computed_by_equations, term.args))
        return term.op in self._left_sides

    @cached_property
    def narrow_sorts(self) -> set[Sort]:
        """The sorts that some numbers or truth values have."""
        dialect, signature = self._dialect, self._module.signature
        if not dialect.sorts:
            return set()
        constants = [op for op, role in dialect.roles.items() if role in ("literal", "true")]
        lowest = {profile.range for op in constants for profile in op.profiles}
        lowest |= {each.sort for each in self._module.memberships if dialect.type_of(each.sort)}
        return {sort for sort in signature.sorts if not lowest.isdisjoint(sort.below)}
