"""The equations that a proof is about, told from those of the library, which it trusts."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import count

from rewrite.core.closure import closure
from rewrite.core.evaluation import is_conditional, unevaluated_positions
from rewrite.core.matching.shapes import faces
from rewrite.core.statements import Equation, Statement, all_terms, built_terms
from rewrite.core.terms.declarations import Declaration
from rewrite.core.terms.leaves import NumberConstructor, NumberFamily
from rewrite.core.terms.operators import Operator, Profile
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Literal, Term, Variable
from rewrite.core.terms.traversal import operators_in, substitute, variables
from rewrite.engine.module import Module
from rewrite.errors import Location

# Built-ins that look at their arguments and at nothing else. Others may run the user's equations.
_SELF_CONTAINED = (
    *("if", "equal", "unequal", "sort test", "negate", "divide", "bool.", "number.", "float."),
    *("string.", "conversion.", "random.", "collection.", "smt.stock", "smt.boolean", "smt.choice"),
    *("smt.integer", "smt.real", "smt.equal", "smt.unequal", "machine."),
)
# These are declared for all floats, but have no value for some, as in `Infinity - Infinity`.
_PARTIAL = ("float.add", "float.subtract", "float.multiply", "float.sin", "float.cos", "float.tan")
_TOTAL = ("if", "equal", "unequal", "sort test", *NumberConstructor.ROLES)
ON_LITERALS = ("bool.", "number.", "float.", "string.")


class EquationalSystem:
    """A module's equations, read from left to right."""

    def __init__(
        self,
        module: Module,
        is_library: Callable[[Location | None], bool],
        spell: Callable[[Statement], str],
        parameters: Iterable[Sort | Operator] = (),
        laws: Iterable[Equation] = (),
    ) -> None:
        """`parameters` are the sorts and operators of theories, and `laws` what those demand."""
        self.module, self.signature = module, module.signature
        self.is_library, self.spell = is_library, spell
        self.parameters, self.laws = set(parameters), tuple(laws)
        self.equations = [each for each in module.equations if self.is_users(each)]
        self.memberships = [each for each in module.memberships if not each.nonexec]
        self.sorting = module.reducer.sorting
        self._numbers = count(1)
        self._computed: dict[Operator, bool] = {}

    def is_users(self, statement: Statement) -> bool:
        return not statement.nonexec and not self.is_library(statement.location)

    def equations_for(self, op: Operator) -> list[Equation]:
        """All that can apply with this operator on top, those with `owise` last."""
        return self.module.reducer.equations_for(op)

    def is_defined(self, op: Operator) -> bool:
        """Whether one of the user's equations can apply with this operator on top."""
        return any(map(self.is_users, self.equations_for(op)))

    def is_computed(self, op: Operator) -> bool:
        """Whether Python code evaluates the operator."""
        if op not in self._computed:
            self._computed[op] = bool(op.builtins and self.module.reducer.evaluators(op))
        return self._computed[op]

    def is_free(self, op: Operator) -> bool:
        """Whether nothing ever rewrites a term with this operator on top."""
        return not (self.equations_for(op) or self.is_computed(op) or op in self.parameters)

    def is_inert(self, *terms: Term) -> bool:
        """Whether the terms have no operator that anything rewrites. They may have variables."""
        return all(map(self.is_free, operators_in(*terms)))

    def is_data(self, term: Term) -> bool:
        return term.ground and self.is_inert(term)

    def is_concrete(self, term: Term) -> bool:
        """Whether a term has no variable, and nothing that a parameter leaves open."""
        return term.ground and not (self.parameters and self.parameters & operators_in(term))

    def is_trusted(self, op: Operator) -> bool:
        """Whether the library evaluates the operator without any equation of the user."""
        return not (self.is_free(op) or op in self.dependent)

    @cached_property
    def dependent(self) -> set[Operator]:
        """The operators whose evaluation can come to an equation of the user."""
        everything = [*self.signature.operators, *self.signature.literals.values()]
        tested = [each.lhs for each in self.memberships if each.condition and self.is_users(each)]
        sorted_by_tests = {face.op for lhs in tested for face in faces(lhs, self.sorting)}
        return self._with_callers({*filter(self.is_defined, everything), *sorted_by_tests})

    def own_profiles(self, op: Operator) -> list[Profile]:
        """The sorts of the user's declarations. One that introduces a built-in is not theirs."""
        return [
            profile
            for declaration, profile in declared_profiles(op)
            if not (self.is_library(declaration.location) or declaration.attributes.poly)
            if not (declaration.attributes.builtin and declaration is op.declarations[0])
        ]

    @cached_property
    def redeclared(self) -> set[Operator]:
        """The library's operators to which the user has added a declaration."""
        ops = self.signature.operators
        return {op for op in ops if 0 < len(self.own_profiles(op)) < len(op.profiles)}

    @cached_property
    def unpredictable(self) -> set[Operator]:
        """The operators that come to a built-in, such as `modelCheck`, which may call anything."""

        def is_unpredictable(op: Operator) -> bool:
            if "collection.sort" in op.builtins:
                return not self.dependent.isdisjoint(self.signature.builtin("collection.before"))
            return self.is_computed(op) and not any(
                name.startswith(_SELF_CONTAINED) for name in op.builtins
            )

        return self._with_callers(set(filter(is_unpredictable, self.signature.operators)))

    @cached_property
    def partial(self) -> list[Operator]:
        """The built-ins that may be stuck on values that fit their declarations.

        Nothing has checked the sorts of a built-in that the user declares, so it is one of them.
        """
        return [
            op
            for op in filter(self.is_computed, self.signature.operators)
            if op.builtin in _PARTIAL or not self.is_library(op.declarations[0].location)
            if op.builtin not in _TOTAL
        ]

    @cached_property
    def may_get_stuck(self) -> set[Operator]:
        """The operators whose evaluation can come to a partial built-in."""
        return self._with_callers(set(self.partial), users_too=True)

    def _with_callers(self, found: set[Operator], *, users_too: bool = False) -> set[Operator]:
        """These, and the library's operators whose evaluation can come to one of them."""
        callers = [x for x in self.module.equations if users_too or not self.is_users(x)]
        calls = [(x.lhs.op, operators_in(*built_terms(x))) for x in callers if not x.nonexec]
        return set(closure(found, lambda op: [caller for caller, called in calls if op in called]))

    @cached_property
    def intruder(self) -> str | None:
        """What the user adds to the values of a sort of the library, such as `inf` to Nat.

        The elements of a container are no such thing, since the library does not take them apart.
        """
        truths = self.signature.builtin("true")
        primitive = [*self.signature.literals.values(), *truths]
        built = {x for op in primitive for each in op.profiles for x in each.range.below}
        # Conditions take Bool apart, even where no operator does.
        taken, named = {x for op in truths for x in op.profiles[0].range.below}, set[Sort]()
        own: list[tuple[Operator, Sort, bool]] = []
        for op in self.signature.operators:
            for declaration, profile in declared_profiles(op):
                attributes, domain = declaration.attributes, {*profile.domain}
                if profile in self.own_profiles(op):
                    own.append((op, profile.range, attributes.ctor))
                elif not attributes.poly:
                    named |= {x for x in (*domain, profile.range) if not x.is_kind}
                    built |= {profile.range} if attributes.ctor else set()
                    if (attributes.builtin or "").startswith(ON_LITERALS):
                        built |= {x for sort in domain if not sort.is_kind for x in sort.below}
                    if not attributes.ctor and self._takes_apart(op):
                        taken |= {x for sort in domain if not sort.is_kind for x in sort.below}
        elements = {x for sort in named - built for x in sort.below}
        closed = {
            x for sort in built & taken for x in sort.below if x in built or x not in elements
        }
        # An operator without equations may be an unmarked constructor of the user's own subsort.
        named |= {each.range for op in primitive for each in op.profiles}
        added = [
            (op.name, x) for op, x, ctor in own if ctor or (x not in named and self.is_free(op))
        ]
        added += [(str(each.lhs), each.sort) for each in self.memberships if self.is_users(each)]
        added += [(x.name, x) for x in self.parameters if isinstance(x, Sort)]
        return next((name for name, sort in added if sort in closed), None)

    def _takes_apart(self, op: Operator) -> bool:
        """Whether it may get stuck on an argument that it does not expect."""
        equations = self.equations_for(op)
        is_general = all(isinstance(x, Variable) for each in equations for x in each.lhs.args)
        return self.is_computed(op) or not is_general or any(x.condition for x in equations)

    @cached_property
    def units(self) -> set[Term]:
        """The identity elements that are plain constants, such as `nil`."""
        identities = [op.identity for op in self.signature.operators if op.identity]
        return {x for x in identities if self.is_data(x) and not (x.args or isinstance(x, Literal))}

    @cached_property
    def number_sorts(self) -> list[Sort]:
        """The sorts, such as Nat and NzInt, that are just sets of built-in numbers."""
        family = self.signature.literals.get("number")
        if not isinstance(family, NumberFamily) or self.intruder:
            return []
        arithmetic = {
            sort
            for op in [family, *family.constructors.values()]
            for declaration, profile in declared_profiles(op)
            if op is family or declaration.attributes.builtin in NumberConstructor.ROLES
            if self.is_library(declaration.location)
            for sort in (*profile.domain, profile.range)
        }
        is_declared = self.sorting.is_declared(family.range)
        return [x for x in family.range.sorts if is_declared and x.below <= arithmetic]

    @cached_property
    def mentioned(self) -> set[Operator]:
        """The operators that occur in the user's equations."""
        return operators_in(*[term for each in self.equations for term in all_terms(each)])

    def lazy_operators(self) -> list[Operator]:
        """The user's, if their `strat` leaves an argument unevaluated."""
        lazy = filter(unevaluated_positions, self.signature.operators)
        return [op for op in lazy if not self.is_library(op.declarations[0].location)]

    def trusted_names(self) -> list[str]:
        """The library's operators that the user's equations call."""
        used = operators_in(*[term for each in self.equations for term in built_terms(each)])
        trusted = [op for op in used if self.is_trusted(op) and not is_conditional(op)]
        trusted = [op for op in trusted if op not in self.parameters]
        return sorted({op.name for op in trusted})

    def fresh(self, sort: Sort) -> Variable:
        return self.signature.variable(f"%proof{next(self._numbers)}", sort)

    def renaming(self, *terms: Term) -> dict[Variable, Term]:
        return {each: self.fresh(each.sort) for each in variables(*terms)}

    def readable(self, *terms: Term) -> Callable[[Term], Term]:
        """Renames the variables of these terms, where it can to those that the module declares."""
        present, declared = variables(*terms), self.module.variables
        names = {each: each for each in present if not each.name.startswith(("%", "#", "@"))}
        for old in (each for each in present if each not in names):
            taken = {each.name for each in names.values()}
            initial = next((x for x in old.sort.name.rpartition("$")[2] if x.isalpha()), "X")
            made_up = (f"{initial.upper()}{number}" for number in count(1))
            fitting = [x for x in declared if declared[x].sort is old.sort and x not in taken]
            name = next(iter(fitting), None) or next(
                x for x in made_up if x not in taken and x not in declared
            )
            names[old] = self.signature.variable(name, old.sort)
        return lambda term: substitute(term, names)

    def list_operators(self, pattern: Term) -> list[Operator]:
        """The associative operators that a pattern has on top, as it is or once it collapses."""
        return list(dict.fromkeys(x.op for x in faces(pattern, self.sorting) if x.op.assoc))

    def extensions(self, op: Operator, lhs: Term, rhs: Term) -> Iterator[tuple[Term, Term]]:
        """Both sides, with variables for the other elements if they can be a part of a list."""
        if op not in self.list_operators(lhs):
            yield lhs, rhs
            return
        before: list[list[Term]] = [[], [self.fresh(op.range)]]
        after: list[list[Term]] = [[], [self.fresh(op.range)]]
        if op.left_identity and op.right_identity:
            before, after = before[1:], after[1:]
        for left in [[]] if op.comm else before:
            for right in after:
                if left or right:
                    yield op.make([*left, lhs, *right]), op.make([*left, rhs, *right])
                else:
                    yield lhs, rhs


def has_axioms(op: Operator) -> bool:
    return op.assoc or op.comm or op.attributes.idem or op.identity is not None


def declared_profiles(op: Operator) -> Iterator[tuple[Declaration, Profile]]:
    return zip(op.declarations, op.profiles, strict=True)
