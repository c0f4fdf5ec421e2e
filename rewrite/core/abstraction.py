"""Abstraction of built-ins: matching a pattern against a term with unknowns.

The pattern `c(3)` does not match `c(#X)` as it is written, but it does match one instance. So each
part of a pattern that looks at a value is replaced by a new variable. The pattern `c(V)` that is
left is matched as usual, and the match holds under the condition `V = 3`. The same is done for a
variable that occurs twice, and for one of a narrow sort such as `N:Nat`.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import product
from typing import NamedTuple

from rewrite.core.dialect import BOOLEAN, INTEGER, REAL
from rewrite.core.equations import Equations, candidates, not_covered
from rewrite.core.formulas import Formula, all_of, any_of, is_whole, negation
from rewrite.core.fresh import Fresh
from rewrite.core.matching.plain import match, match_with_extension
from rewrite.core.terms.leaves import NumberConstructor
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Substitution, Term, Variable
from rewrite.core.terms.traversal import substitute, variables
from rewrite.core.values import Values

# A constant of each sort that the values of a type can have.
_SAMPLES: dict[str, list[int | Fraction]] = {BOOLEAN: [0], INTEGER: [0, 1, -1]}
_SAMPLES[REAL] = [*_SAMPLES[INTEGER], Fraction(1, 2), Fraction(-1, 2)]


class SymbolicMatch(NamedTuple):
    substitution: Substitution
    condition: Formula  # the instances that match
    before: Sequence[Term] = ()  # the elements that a match with extension leaves
    after: Sequence[Term] = ()


class Abstraction:
    def __init__(self, equations: Equations, values: Values, fresh: Fresh) -> None:
        self._equations, self._values, self._fresh = equations, values, fresh
        self._dialect = values.dialect
        self._abstracted = cache(self._abstract)

    def matches(
        self, pattern: Term, term: Term, bound: Substitution, *, is_lhs: bool, solves: bool
    ) -> Iterator[SymbolicMatch]:
        """Each match, with the condition on the unknowns under which it is one.

        A pattern that `is_lhs` may also match a part of a list or multiset. Rules and goals ask
        for `solves`, and then `X + 1` matches 3 with X = 2. In an equation it does not.
        """
        general, parts = self._abstracted(pattern, frozenset(bound), is_lhs)
        if is_lhs:
            found = match_with_extension(general, term, {}, self._equations)
        else:
            found = ((each, (), ()) for each in match(general, term, {}, self._equations))
        for matched, before, after in found:
            own = bound | {x: value for x, value in matched.items() if x not in parts}
            tests = [self._test(part, matched[x], own, solves) for x, part in parts.items()]
            if (condition := all_of(*tests)) is not False:
                yield SymbolicMatch(own, condition, before, after)

    def _abstract(
        self, pattern: Term, bound: frozenset[Variable], keeps_top: bool
    ) -> tuple[Term, dict[Variable, Term]]:
        """The general pattern, and the part that each of its new variables has replaced."""
        parts: dict[Variable, Term] = {}
        seen = set(bound)

        def general(part: Term, is_top: bool = False) -> Term:
            if isinstance(part, Variable):
                is_new = part not in seen
                seen.add(part)
                if is_new and self._widened(part.sort) is part.sort:
                    return part
            elif is_top or part.op not in self._dialect.roles:
                return part.op.make([general(arg) for arg in part.args]) if part.args else part
            variable = part.op.signature.variable(f"({len(parts)})", self._widened(part.sort))
            parts[variable] = part
            return variable

        return general(pattern, keeps_top), parts

    def _widened(self, sort: Sort) -> Sort:
        """A sort that also holds the symbolic values that may have an instance of this one."""
        widest = next((x for x in self._dialect.sorts.values() if x.kind is sort.kind), None)
        if widest is None or widest <= sort:
            return sort
        return widest if sort <= widest else sort.kind

    def _test(self, part: Term, value: Term, own: Substitution, solves: bool) -> Formula:
        """The condition under which a part of a pattern matches a value. It binds its variables."""
        values, dialect = self._values, self._dialect
        if isinstance(part, Variable) and part not in own:
            own[part] = value
            return self.sort_test(value, part.sort)
        is_fixed = part.ground and values.is_value(part) and values.has_parameter(part)
        if isinstance(part, Variable) or not part.args or is_fixed:
            return values.equality(substitute(part, own), value)
        if dialect.roles[part.op] == "successor" and values.is_symbolic(value):
            if not values.is_value(value):
                return False
            less = dialect.operator("-", REAL)(value, dialect.constant(1, INTEGER))
            is_positive = self.sort_test(value, part.op.profiles[0].range)
            return all_of(is_positive, self._test(part.args[0], less, own, solves))
        if isinstance(part.op, NumberConstructor) and not values.is_symbolic(value):
            if args := part.op.arguments(value):
                pairs = zip(part.args, args, strict=True)
                return all_of(*[self._test(x, y, own, solves) for x, y in pairs])
            return False
        if solves and values.is_value(part) and not isinstance(part.op, NumberConstructor):
            types = {x: dialect.type_of(x.sort) or REAL for x in variables(part) if x not in own}
            new = {x: self._fresh.unknown(x.name, kind) for x, kind in types.items()}
            own |= new
            fits = [self.sort_test(unknown, x.sort) for x, unknown in new.items()]
            instance = substitute(part, own)
            if not values.is_symbolic(instance):  # `0 + 1` is not written as 1 is
                instance = self._equations.reduce(instance)
            return all_of(*fits, values.equality(instance, value))
        found = next(match(part, value, own, self._equations), None)
        is_numeral = isinstance(part.op, NumberConstructor)
        if values.is_symbolic(value) and (found is not None or is_numeral):
            raise not_covered(f"the pattern {part}, which looks at how {value} is written")
        own |= found or {}
        return found is not None

    def sort_test(self, term: Term, sort: Sort) -> Formula:
        """The condition under which an instance of a term has a sort."""
        values, dialect = self._values, self._dialect
        if not values.is_symbolic(term):
            return self._equations.least_sort(term) <= sort
        if not values.is_value(term) and term.sort <= sort:
            return True
        if not self._equations.may_have(term.op, sort) and not values.is_value(term):
            return False
        fits = {each <= sort for each in self._sorts_of_instances(term)}
        if len(fits) == 1 and not (term.sort <= sort and False in fits):
            return fits.pop()
        if not values.is_value(term) or term.sort <= sort or self._equations.module.memberships:
            raise not_covered(f"whether {term} has the sort {sort}, which depends on its unknowns")
        x = values.meaning(term)
        whole = dialect.type_of(term.sort) == INTEGER or is_whole(x)
        classes = {
            "zero": ("=", x, 0),
            "positive": all_of(("<", 0, x), whole),
            "negative": all_of(("<", x, 0), whole),
            "positive-fraction": all_of(("<", 0, x), negation(whole)),
            "negative-fraction": all_of(("<", x, 0), negation(whole)),
        }
        literals = dialect.signature.literals["number"]
        return any_of(*[classes[name] for name, each in literals.sorts.items() if each <= sort])

    def _sorts_of_instances(self, term: Term) -> set[Sort]:
        """The least sorts that the instances of a term may have."""
        dialect, memberships = self._dialect, self._equations.module.memberships
        if not self._values.is_symbolic(term):
            return {self._equations.least_sort(term)}
        if self._values.is_value(term):
            kind = dialect.type_of(term.sort) or REAL
            constants = [dialect.constant(each, kind) for each in _SAMPLES[kind]]
            sorts = {each.sort for each in constants}
            lower = [x for each in constants for x in candidates(memberships, each.op)]
            return sorts | {each.sort for each in lower}
        columns = [self._sorts_of_instances(arg) for arg in term.args]
        while term.op.assoc and len(columns) > 2:
            columns[-2:] = [{term.op.result_sort(pair) for pair in product(*columns[-2:])}]
        sorts = {term.op.result_sort(each) for each in product(*columns)}
        return sorts | {each.sort for each in candidates(memberships, term.op)}
