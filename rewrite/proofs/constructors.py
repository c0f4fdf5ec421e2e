"""Constructor terms: the cases that a variable stands for, and some small examples of a sort."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from itertools import islice
from operator import le

from rewrite.core.terms.operators import Operator, Profile
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Literal, Term, Variable
from rewrite.core.terms.traversal import fold, operators_in, substitute, subterms, variables
from rewrite.proofs.system import EquationalSystem, declared_profiles
from rewrite.unification.subsumption import unsubsumed

_SAMPLE_DEPTH = 3
_SAMPLES_KEPT = 14  # of each sort
_LITERALS: dict[str, list[object]] = {
    "zero": [0],
    "positive": [1, 2, 3],
    "negative": [-1],
    "positive-fraction": [Fraction(1, 2)],
    "negative-fraction": [Fraction(-1, 2)],
    "char": ["a", "b"],
    "string": ["", "ab"],
    "qid": ["a", "b"],
    "finite-float": [0.0, 1.0],
}


class Constructors:
    def __init__(self, system: EquationalSystem) -> None:
        self._system, self._signature = system, system.signature
        self.declared: dict[Operator, list[Profile]] = {}
        for op in self._signature.operators:
            if marked := [x for each, x in declared_profiles(op) if each.attributes.ctor]:
                self.declared[op] = marked
        self.guessed = self._guessed()
        self.declared |= {op: list(op.profiles) for op in self.guessed}
        self._barred: dict[Variable, frozenset[Operator]] = {}  # what cannot be on top of a value
        self._samples: dict[tuple[Sort, int], list[Term]] = {}

    def _guessed(self) -> list[Operator]:
        """What look like constructors, in the kinds where the user has marked none."""
        system = self._system

        def is_own(op: Operator) -> bool:
            is_library = any(system.is_library(each.location) for each in op.declarations)
            return not (is_library or op.builtins or op in system.parameters)

        marked = {op.range for op in self.declared if is_own(op)}
        libraries = [*self.declared, *self._signature.literals.values()]
        given = {each.range for op in libraries for each in op.profiles}
        given |= {*system.number_sorts, *[x for x in system.parameters if isinstance(x, Sort)]}
        in_patterns = operators_in(*[arg for each in system.equations for arg in each.lhs.args])
        return [
            op
            for op in self._signature.operators
            if is_own(op) and op.range not in marked
            if all(each.range not in given and not each.range.is_kind for each in op.profiles)
            if not system.is_defined(op) or op in in_patterns or op.identity
        ]

    @cached_property
    def _builders(self) -> list[tuple[Operator, Profile]]:
        """The declarations that can give a constructor term its sort. Not all are marked."""

        def refines(profile: Profile, marked: Profile) -> bool:
            pairs = zip(profile.domain, marked.domain, strict=True)
            overlaps = all(not first.below.isdisjoint(second.below) for first, second in pairs)
            return profile == marked or (overlaps and not marked.range <= profile.range)

        return [
            (op, profile)
            for op, marked in self.declared.items()
            for profile in dict.fromkeys(op.profiles)
            if any(refines(profile, each) for each in marked)
        ]

    def builds(self, term: Term) -> bool:
        """Whether a constructor is on top of the term."""
        if isinstance(term, Literal | Variable):
            return True
        has_sort, op = self._system.sorting.has_sort, term.op
        args = (term.args[0], op.make(term.args[1:])) if op.assoc and term.args[2:] else term.args
        orders = [args, args[::-1]] if op.comm else [args]
        return any(
            all(map(has_sort, order, profile.domain))
            for profile in self.declared.get(op, ())
            for order in orders
        )

    def is_constructor_term(self, term: Term) -> bool:
        return all(map(self.builds, subterms(term)))

    def may_be_list(self, part: Term, op: Operator) -> bool:
        """Whether a part of a case may stand for several arguments of an associative operator."""
        is_open = isinstance(part, Variable) and op not in self._barred.get(part, ())
        return is_open and op in self.declared and self._system.sorting.may_have(op, part.sort)

    def cases(self, variable: Variable) -> list[Term] | None:
        """Patterns that cover the values of a variable, or None if those cannot be listed."""
        sort, barred = variable.sort, self._barred.get(variable, frozenset())
        for op, profile in self._builders:
            is_candidate = op.assoc and profile.range <= sort and op not in barred
            if is_candidate and (longer := self._long_lists(op, sort)):
                single = self._variable(sort, barred | {op})
                shorter = self._plain_cases(sort, barred | {op})
                return [*([single] if shorter is None else shorter), *longer]
        return self._plain_cases(sort, barred)

    def _long_lists(self, op: Operator, sort: Sort) -> list[Term]:
        """Those of two or more elements. Both ends are shown, since a pattern may want either."""
        parts = self._system.sorting.element_sorts(op, sort)
        widest = next((each for each in parts if parts <= each.below), None)
        if widest is None or widest.is_kind or not op.result_sort([widest, widest]) <= widest:
            return []
        empty = op.left_identity if op.left_identity is op.right_identity else None
        is_constant = empty and not empty.args and not isinstance(empty, Literal)
        barred = frozenset([op, empty.op] if empty and is_constant else [op])
        first, last = (self._narrowest(widest, barred) for _ in range(2))
        longer = [op(first, self._system.fresh(widest), last)]
        return longer if empty and empty.sort <= widest else [op(first, last), *longer]

    def _plain_cases(self, sort: Sort, barred: frozenset[Operator]) -> list[Term] | None:
        system, cases = self._system, list[Term]()
        if sort.is_kind or sort in system.parameters:
            return None
        for family in self._signature.literals.values():
            if family.name != "number" and sort in family.sorts.values():
                return None
            if family.name == "number" and family.sorts["zero"] is sort:
                cases.append(self._signature.number(0))
        for subsort in unsubsumed([each for each in sort.kind.sorts if each < sort], le):
            cases.append(self._narrowest(subsort, barred))
        for op, profile in self._builders:
            if profile.range is sort and op not in barred:
                cases.append(op.make([system.fresh(each) for each in profile.domain]))
        for membership in (each for each in system.memberships if each.sort is sort):
            if isinstance(membership.lhs, Variable):
                return None
            cases.append(substitute(membership.lhs, system.renaming(membership.lhs)))
        return sorted(cases, key=lambda case: not case.ground)

    def _narrowest(self, sort: Sort, barred: frozenset[Operator]) -> Term:
        """A variable of the sort, or its only case."""
        cases = (
            self._plain_cases(sort, barred) if self._system.sorting.is_declared(sort.kind) else []
        )
        is_only = cases and len(cases) == 1 and not cases[0].op.assoc
        return cases[0] if cases and is_only else self._variable(sort, barred)

    def _variable(self, sort: Sort, barred: frozenset[Operator]) -> Variable:
        variable = self._system.fresh(sort)
        self._barred[variable] = barred
        return variable

    def samples(self, sort: Sort, depth: int = _SAMPLE_DEPTH) -> list[Term]:
        """Small constructor terms. Variables stand for the elements of a parameter."""
        if (sort, depth) not in self._samples:
            found = self._leaves(sort)
            for op, profile in self._builders:
                if profile.range.kind is sort.kind and (depth or not op.arity):
                    choices = [self.samples(each, depth - 1) for each in profile.domain]
                    found += map(op.make, islice(smallest_first(choices), 2 * _SAMPLES_KEPT))
            has_sort = self._system.sorting.has_sort
            fitting = [each for each in dict.fromkeys(found) if has_sort(each, sort)]
            self._samples[sort, depth] = sorted(fitting, key=_size)[:_SAMPLES_KEPT]
        return self._samples[sort, depth]

    def _leaves(self, sort: Sort) -> list[Term]:
        leaves: list[Term] = [
            self._signature.variable(f"%element{number}", each)
            for each in sort.kind.sorts
            for number in range(2)
            if each in self._system.parameters
        ]
        for family in self._signature.literals.values():
            if family.range is sort.kind:
                leaves += [
                    family.literal(x) for name in family.sorts for x in _LITERALS.get(name, ())
                ]
        return leaves

    def instances(
        self, *terms: Term, preferred: Mapping[Term, Term] | None = None
    ) -> Iterator[dict[Variable, Term]]:
        """Small values for the variables of the terms."""
        present, preferred = variables(*terms), preferred or {}

        def choices(variable: Variable) -> list[Term]:
            barred = self._barred.get(variable, ())
            options = (
                [preferred[variable]] if variable in preferred else self.samples(variable.sort)
            )
            return [each for each in options if each.op not in barred]

        for chosen in smallest_first([choices(each) for each in present]):
            yield dict(zip(present, chosen, strict=True))


def smallest_first(choices: list[list[Term]]) -> Iterator[tuple[Term, ...]]:
    """The product of the lists, by the sum of the positions in them."""

    def with_sum(total: int, start: int) -> Iterator[tuple[Term, ...]]:
        if start == len(choices):
            yield ()
            return
        room = sum(len(each) - 1 for each in choices[start + 1 :])
        for position in range(max(0, total - room), min(total + 1, len(choices[start]))):
            for rest in with_sum(total - position, start + 1):
                yield (choices[start][position], *rest)

    for total in range(sum(len(each) - 1 for each in choices) + 1 if all(choices) else 0):
        yield from with_sum(total, 0)


def _size(term: Term) -> int:
    def weight(part: Term) -> int:
        value = part.value if isinstance(part, Literal) else None
        return max(1, abs(value)) if isinstance(value, int) else 1

    return fold(term, lambda part, sizes: weight(part) + sum(sizes))
