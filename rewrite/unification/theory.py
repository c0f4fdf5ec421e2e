"""The equations with the attribute `variant`, as narrowing uses them."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from rewrite.core.closure import closure
from rewrite.core.matching.shapes import may_have_on_top
from rewrite.core.statements import Equation, Rule, built_terms
from rewrite.core.terms.associative import ListOperator
from rewrite.core.terms.leaves import NumberConstructor
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.term import Substitution, Term, Variable
from rewrite.core.terms.traversal import fold, subterms, variables
from rewrite.engine.indexing import Index
from rewrite.engine.module import Module
from rewrite.unification.enumeration import Doubt
from rewrite.unification.problem import DECLARED, may_unify
from rewrite.unification.substitutions import FreshNames, instance
from rewrite.unification.subsumption import is_instance
from rewrite.unification.unify import complete_set, membership_notes

_REMEMBERED = 1 << 14
# Built-ins whose results hold for every instance of their arguments.
_STABLE = (
    *("if", "bool.", "number.", "float.", "string.", "conversion.", "random.", "machine."),
    *("negate", "divide", "smt.stock", "smt.boolean", "smt.integer", "smt.real", "smt.choice"),
)
_OWN, _NEW = FreshNames("equation "), FreshNames("new ")  # no token has a blank


class VariantTheory:
    """The equations must be confluent and terminating modulo the axioms. That is not checked."""

    def __init__(self, module: Module) -> None:
        self.module = module
        marked = [each for each in module.equations if each.variant and not each.nonexec]
        usable = [each for each in marked if not each.condition]
        self.patterns = [instance(each.lhs, _OWN.renaming([each.lhs])) for each in usable]
        self._unmarked = Index([each for each in module.equations if not each.variant], DECLARED)
        self._results = [each.rhs for each in usable]
        self._notes = (
            *[conditional_note(each) for each in marked if each.condition],
            *[note for each in usable for note in self._coherence_notes(each)],
        )
        self.narrowers = lru_cache(_REMEMBERED)(self._narrowers)
        self._is_redex = lru_cache(_REMEMBERED)(self._matches_on_top)

    def notes(self, terms: Sequence[Term], results: Sequence[Term] = ()) -> tuple[str, ...]:
        """Why the variants of these terms may not be all. `results` will be reduced later."""
        unsolved = self.unsolved_notes([*map(self.module.reduce, terms), *self._results])
        doubts, reducer = self.doubts([*terms, *self._results]), self.module.reducer
        met = (
            x for op in reducer.operators_met(*terms, *results) for x in reducer.equations_for(op)
        )
        patterns = (each.lhs for each in met if each.variant)
        memberships = membership_notes(self.module, [*terms, *results, *patterns])
        return doubts + self._notes + unsolved + memberships

    def doubts(self, terms: list[Term]) -> tuple[str, ...]:
        """`X == a` reduces to false, and so does not hold for every instance. Nor does `owise`."""
        equations_for = self.module.reducer.equations_for

        def called(call: Term) -> Iterator[Term]:
            return _open_calls(x for each in equations_for(call.op) for x in built_terms(each))

        for call in closure(_open_calls(terms), called):
            op = call.op
            if self._reads_variables(call) or any(each.owise for each in equations_for(op)):
                what = op.name if op.builtin else f"the owise equation of {op.name}"
                what = "a function on sets" if (op.builtin or "").endswith("-half") else what
                return (Doubt(f"{what} takes variables for constants: answers may be wrong"),)
        return ()

    def _reads_variables(self, call: Term) -> bool:
        """Whether a built-in may give the call a value that some of its instances do not have."""
        name = call.op.builtin or ""
        if name.endswith("-half"):  # two elements of a set may turn out to be one
            return call.args[0].op.comm
        return not name.startswith(_STABLE) and bool(self.module.reducer.evaluators(call.op))

    def unsolved_notes(self, terms: Iterable[Term]) -> tuple[str, ...]:
        """Other equations, and built-in operators, only simplify."""
        for call in _open_calls(terms):
            if self._unmarked[op := call.op] or (op.builtin and not self._is_numeral(call)):
                cure = "only equations with the attribute [variant] are solved"
                return (f"{op.name} is evaluated, but its arguments are not solved for: {cure}",)
        return ()

    def _is_numeral(self, call: Term) -> bool:
        """Whether no instance needs arithmetic, as `- -3` and `2 / 4` do, or has an equation."""
        op = call.op
        if not isinstance(op, NumberConstructor) or self._unmarked[op.numbers]:
            return False
        is_negative = op.role == "negate" and call.args[0].sort <= op.numbers.sorts["positive"]
        return is_negative or op.role == "successor"

    def is_reducible(self, terms: Iterable[Term]) -> bool:
        return bool(self.patterns) and any(
            self._is_redex(part) for term in terms for part in subterms(term)
        )

    def may_unify(self, left: Term, right: Term) -> bool:
        """A quick test modulo the equations, on the constructors at the top. It errs to yes."""
        return may_unify(self._cap(left), self._cap(right))

    def _cap(self, term: Term) -> Term:
        def cap(old: Term, args: list[Term]) -> Term:
            if isinstance(old, Variable) or not self.module.reducer.is_constructor(old.op):
                return old.op.signature.variable(f"any {id(old)}", old.sort.kind)
            return old.op.make(args) if args else old

        return fold(term, cap)

    def _matches_on_top(self, term: Term) -> bool:
        return not isinstance(term, Variable) and any(
            next(self.module.matches_in_part(pattern, term), None)
            for pattern in self.patterns
            if may_have_on_top(pattern, term.op, DECLARED)
        )

    def _narrowers(self, term: Term) -> list[Substitution]:
        """The irreducible substitutions after which an equation applies at the top of a term."""
        own, found = variables(term), []
        for pattern in self.patterns:
            if pattern.sort.kind is term.sort.kind:
                asked = variables(term, pattern)
                for unifier in complete_set(self.module, [(term, pattern)], asked, _NEW):
                    if unifier is not None and not self.is_reducible(map(unifier.__getitem__, own)):
                        found.append({each: unifier[each] for each in own})
        return found

    def _coherence_notes(self, equation: Equation) -> Iterator[str]:
        for wider in extensions(equation.lhs.op, equation.lhs)[:1]:
            if not any(is_instance([wider], [pattern]) for pattern in self.patterns):
                yield (
                    f"narrowing does not apply {described(equation)} to a part of the arguments of"
                    f" {wider.op.name}; for that, add a variant equation for {wider}"
                )


def _open_calls(terms: Iterable[Term]) -> Iterator[Term]:
    """The subterms that apply an operator to a variable, or to a term that holds one."""
    return (part for term in terms for part in subterms(term) if part.args and not part.ground)


@lru_cache(8)
def theory_of(module: Module) -> VariantTheory:
    return VariantTheory(module)


def extensions(op: Operator, term: Term) -> list[Term]:
    """If the operator is associative: the term with a variable after it, and with one before."""
    if not isinstance(op, ListOperator):
        return []
    sort = max((each.domain[0] for each in op.profiles), key=lambda sort: len(sort.below))
    rest = op.signature.variable("Rest", sort)
    return [op(term, rest), op(rest, term)]


def described(statement: Equation | Rule) -> str:
    noun = "rule" if isinstance(statement, Rule) else "equation"
    return f"the {noun} {statement.label or f'for {statement.lhs}'}"


def conditional_note(statement: Equation | Rule) -> str:
    return f"narrowing has left out {described(statement)}, which is conditional"
