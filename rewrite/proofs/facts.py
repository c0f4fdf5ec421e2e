"""What conditions say about numbers and truth values, as formulas for the solver.

A term stands for its normal form, so every use of this needs normal forms to be unique and to keep
their sorts. What is not arithmetic becomes an unknown. A normal form of sort Nat need not be a
number: `head(nil)` is none. It is then given some number as its value, and `==` may tell it from
another term with the same value. `are_values` is allowed only if no call gets stuck, and the user
has added no constructor to Bool or to the numbers.
"""

from collections.abc import Iterable
from copy import copy
from functools import reduce
from itertools import combinations, islice, product

from rewrite.core.closure import closure
from rewrite.core.evaluation import is_conditional, is_lazy
from rewrite.core.statements import Equal, Fragment, Match
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Literal, Term
from rewrite.core.terms.traversal import substitute, variables
from rewrite.polyhedra.formulas import FALSE, TRUE, Formula, all_of, any_of, compare, negation
from rewrite.polyhedra.solver import solve
from rewrite.proofs.arithmetic import LinearEncoding, flag, implies
from rewrite.proofs.system import EquationalSystem

_SECONDS = 5.0  # for one question
_MAX_INSTANCES = 64  # of one law
_RELATIONS = {"less": "<", "at-most": "<=", "greater": ">", "at-least": ">="}


def _either(first: Formula, second: Formula) -> Formula:
    return any_of([all_of([first, negation(second)]), all_of([negation(first), second])])


class Facts(LinearEncoding):
    """Some assumptions. Those made from one by `assuming` share its unknowns."""

    def __init__(self, system: EquationalSystem, *, are_values: bool = False) -> None:
        """With `are_values`, the normal form of any term with a sort is made of constructors."""
        super().__init__(system)
        self._signature, self.are_values = system.signature, are_values
        self._assumed: tuple[Formula, ...] = ()
        self._compared: frozenset[Term] = frozenset()  # what a comparison has found to be numbers
        self._flags: dict[object, Formula] = {}
        self._equalities: dict[frozenset[Term], Formula] = {}

    def assuming(self, *formulas: Formula) -> "Facts":
        stronger = copy(self)
        stronger._assumed += formulas
        return stronger

    def given(self, condition: Iterable[Fragment]) -> "Facts":
        """These facts, and that a condition has been found to hold."""
        facts = self
        for fragment in condition:
            if isinstance(fragment, Equal):
                facts = facts._given_equal(fragment.left, fragment.right)
            elif isinstance(fragment, Match):
                facts = facts._given_equal(fragment.subject, fragment.pattern)
        return facts

    def _given_equal(self, left: Term, right: Term) -> "Facts":
        facts, role = self.assuming(self.equal(left, right)), self.role(left)
        if not self._is_truth_value(right):
            return facts
        is_true = right is self._signature.true
        if role == "bool.not":
            return facts._given_equal(left.args[0], self._signature.boolean(not is_true))
        if role == ("bool.and" if is_true else "bool.or"):
            return facts.given(Equal(arg, right) for arg in left.args)
        if role.partition(".")[2] in _RELATIONS:
            operands = closure(left.args, lambda x: x.args if self.is_arithmetic(x) else ())
            facts._compared |= frozenset(operands)
        return facts

    def with_laws(self, *terms: Term) -> "Facts":
        """These facts, and what the theories of parameters say of the variables of the terms."""
        present, instances = variables(*terms), []
        for law in self._system.laws:
            premises = [each for each in law.condition if isinstance(each, Equal)]
            pairs = [(x.left, x.right) for x in [*premises, Equal(law.lhs, law.rhs)]]
            own = variables(*[side for pair in pairs for side in pair])
            choices = [[x for x in present if x.sort <= each.sort] for each in own]
            for chosen in islice(product(*choices), _MAX_INSTANCES):
                values = dict(zip(own, chosen, strict=True))
                *ifs, then = (self.equal(*[substitute(x, values) for x in pair]) for pair in pairs)
                if len(premises) == len(law.condition):
                    instances.append(implies(all_of(ifs), then))
        return self.assuming(*instances)

    def proves(self, formula: Formula) -> bool:
        if formula is TRUE or formula in self._assumed:
            return True
        everything = all_of([self.formula(), negation(formula)])
        if everything is TRUE or everything is FALSE:
            return everything is FALSE
        return solve(everything, _SECONDS, wants_model=False).satisfiable is False

    def example(self, terms: Iterable[Term]) -> dict[Term, Term]:
        """Values of the terms that are numbers, under which all the facts may hold."""
        forms = {term: self.number(term) for term in terms if self.is_number_sort(term.sort)}
        model = solve(self.formula(), _SECONDS).model if forms else None
        if model is None:
            return {}
        return {x: self._signature.number(model.get(y.terms[0][0], 0)) for x, y in forms.items()}

    def formula(self) -> Formula:
        """All that is known of the terms that have been asked about."""
        # A stuck term of a number sort may have to share its value, as `- - c` does with `c`.
        stuck = [x for x in self.forms if self.is_number_sort(x.sort) or self.is_arithmetic(x)]
        constants = [x for x in self.forms if self._system.is_data(x)]
        constants = [x for x in constants if isinstance(x, Literal) or x not in stuck]
        distinct = [
            compare(self.forms[first], "!=", self.forms[second])
            for first, second in combinations(constants, 2)
            if first.sort.kind is second.sort.kind and first.op is not self._family
        ]
        converses = [
            implies(compare(self.forms[left], "=", self.forms[right]), is_equal)
            for (left, right), is_equal in self._equalities.items()
            if self.is_value(left) and self.is_value(right)
        ]
        return all_of([*self._assumed, *self.definitions, *distinct, *converses])

    def _is_truth_value(self, term: Term) -> bool:
        return term.op.builtin in ("true", "false")

    def is_value(self, term: Term) -> bool:
        """Whether a term surely evaluates to a number, or to data that holds no stuck call."""
        if isinstance(term, Literal) or term in self._compared:
            return True
        if term.sort.is_kind:
            return False
        return self.are_values or (self.is_arithmetic(term) and all(map(self.is_value, term.args)))

    def decides(self, test: Term) -> bool:
        """Whether a test surely evaluates to true or false."""
        role = self.role(test)
        if role in ("equal", "unequal", "sort test", "true", "false"):
            return True
        if role.startswith("bool."):
            return all(map(self.decides, test.args))
        if self.are_values:
            return self.fits(test, self._signature.true.sort)
        return role.partition(".")[2] in _RELATIONS and all(map(self.is_value, test.args))

    def truth(self, term: Term) -> Formula:
        role, args = self.role(term), term.args
        family, _, name = role.partition(".")
        if self._is_truth_value(term):
            return TRUE if role == "true" else FALSE
        if role in ("equal", "unequal"):
            return self.equal(*args) if role == "equal" else negation(self.equal(*args))
        if is_conditional(term.op):
            test, then, other = map(self.truth, args)
            return all_of([implies(test, then), any_of([test, other])])
        if connective := self._lazy_connective(term.op):
            family, name = "bool", connective
        if family == "bool":
            parts = [self.truth(arg) for arg in args]
            if name in ("and", "or"):
                return all_of(parts) if name == "and" else any_of(parts)
            if name == "not":
                return negation(parts[0])
            return implies(*parts) if name == "implies" else reduce(_either, parts)
        if name in _RELATIONS and family in ("number", "string", "float"):
            return compare(self.number(args[0]), _RELATIONS[name], self.number(args[1]))
        if role == "number.divides":
            divisor, dividend = map(self.number, args)
            if divisor.is_integral and dividend.is_integral:
                return compare(self.division(dividend, divisor)[1], "=", 0)
        return self._flag(term)

    def _lazy_connective(self, op: Operator) -> str | None:
        """The library's `and-then` is "and" and its `or-else` is "or", under any names."""
        system = self._system
        if not (is_lazy(op) and system.is_trusted(op)) or op in system.parameters:
            return None
        true, false = self._signature.true, self._signature.false
        if op.domain != (true.sort.kind,) * 2 or system.own_profiles(op):
            return None
        return {true: "or", false: "and"}.get(system.module.apply(op, (true, false)))

    def _flag(self, key: object) -> Formula:
        return self._flags.setdefault(key, flag(f"p{len(self._flags)}"))

    def equal(self, left: Term, right: Term) -> Formula:
        """That two terms have the same normal form."""
        if left is right:
            return TRUE
        if self._is_truth_value(left) and not self._is_truth_value(right):
            left, right = right, left
        sides = frozenset([left, right])
        if self._is_truth_value(right):
            agrees = self.truth(left) if right.op.builtin == "true" else negation(self.truth(left))
            is_exact = self.decides(left)
        else:
            agrees = compare(self.number(left), "=", self.number(right))
            is_exact = self._family is None or left.sort.kind is not self._family.range
        if is_exact:
            return agrees
        if sides not in self._flags:
            self.definitions.append(implies(self._flag(sides), agrees))
            if not self._is_truth_value(right):
                self._equalities[sides] = self._flags[sides]
        return self._flags[sides]

    def fits(self, term: Term, sort: Sort) -> bool:
        """Whether the normal form has the sort, as `N - 1` has Nat where `N > 0`."""
        if term.sort <= sort:
            return True
        if is_conditional(term.op):
            test, then, other = term.args
            return self.decides(test) and all(
                self.given([Equal(test, self._signature.boolean(answer))]).fits(branch, sort)
                for answer, branch in ((True, then), (False, other))
            )
        if self._fits_by_declaration(term, sort):
            return True
        if self._family is None or term.sort.kind is not self._family.range:
            return False
        is_number = self.is_value(term) and self.is_number_sort(term.sort)
        if not is_number and self.is_arithmetic(term) and self.are_values:
            is_number = any(self._fits_by_declaration(term, x) for x in self._system.number_sorts)
        return is_number and self.proves(self.within(self.number(term), sort))

    def _fits_by_declaration(self, term: Term, sort: Sort) -> bool:
        for domain, result in term.op.profiles if term.args else ():
            if term.op.assoc:
                if not (domain[0] is domain[1] and result <= domain[0]):
                    continue
                domain = domain[:1] * len(term.args)
            if result <= sort and all(map(self.fits, term.args, domain)):
                return True
        return False
