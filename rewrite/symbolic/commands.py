"""The commands `smt-search` and `check`, as functions that return values."""

from collections.abc import Iterable

from rewrite.core.dialect import MARK
from rewrite.core.outcome import Precision
from rewrite.core.statements import Condition, Equal, patterns_of, tested_terms
from rewrite.core.terms.term import Substitution, Term, Variable
from rewrite.core.terms.traversal import variables
from rewrite.engine.module import Module
from rewrite.errors import SortError, Unsupported
from rewrite.polyhedra.unknowns import BOOLEAN, SLOT
from rewrite.symbolic.dialect import Dialect
from rewrite.symbolic.search import SymbolicSearch
from rewrite.symbolic.solving import model_of
from rewrite.symbolic.system import SymbolicSystem


def smt_search(
    module: Module,
    start: Term,
    pattern: Term,
    arrow: str = "=>*",
    condition: Condition = (),
    max_depth: int | None = None,
    fold: bool = False,
) -> SymbolicSearch:
    """An SMT variable of the start is the same parameter in the pattern and the condition."""
    system = SymbolicSystem(module)
    dialect = system.dialect
    dialect.require_smt_sorts()
    bound, tested = _goal_variables(pattern, condition)
    slots = {x for x in tested - bound if (unknown := dialect.unknown(x)) and unknown[1] == SLOT}
    require_unmarked(slots | (set(variables(start)) & (bound | tested)))
    parameters = search_parameters(dialect, [start], pattern, condition)

    for variable in variables(start):
        if variable not in parameters:
            note = f"the variable {variable} has no SMT sort, so it is a constant and no parameter"
            system.doubt(note, Precision.EXACT)

    early = [
        each for each in _conjuncts(dialect, condition) if parameters.keys() >= set(variables(each))
    ]
    initial = None
    for each in early:
        initial = dialect.operator("and", BOOLEAN)(initial, each) if initial else each
    return SymbolicSearch(
        system,
        system.start(start, initial),
        lambda state: system.matches(state, pattern, condition, parameters),
        arrow,
        max_depth,
        "covered" if fold else "equal",
    )


def require_unmarked(parameters: Iterable[Variable]) -> None:
    for each in parameters:
        if each.name.startswith(MARK):  # each step gives these names to other values
            raise Unsupported(f"{each} cannot be a parameter", hint=f"leave out the {MARK}")


def search_parameters(
    dialect: Dialect, given: list[Term], pattern: Term, condition: Condition
) -> Substitution:
    """The SMT variables of the given terms, and those that the goal tests but does not bind."""
    bound, tested = _goal_variables(pattern, condition)
    return {each: each for each in {*variables(*given), *tested - bound} if dialect.unknown(each)}


def _goal_variables(pattern: Term, condition: Condition) -> tuple[set[Variable], set[Variable]]:
    """The variables that a goal's patterns bind, and those that its condition tests."""
    bound = variables(pattern, *patterns_of(condition))
    return set(bound), set(variables(*tested_terms(condition)))


def _conjuncts(dialect: Dialect, condition: Condition) -> list[Term]:
    tests = [x.left for x in condition if isinstance(x, Equal) and x.right is dialect.true]
    return [each for test in tests for each in dialect.conjuncts(test)]


def check(module: Module, formula: Term) -> tuple[bool | None, dict[Term, Term] | None]:
    """Whether a formula can hold, if that is known, and then rational values for its unknowns."""
    system = SymbolicSystem(module)
    dialect = system.dialect
    dialect.require_smt_sorts()
    if not dialect.is_truth_value(formula):
        raise SortError(f"{formula} is of sort {formula.sort}, not {dialect.sorts[BOOLEAN]}")
    return model_of(dialect, system.encode(formula), formula)
