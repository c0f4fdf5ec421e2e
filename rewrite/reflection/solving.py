"""The descent functions for the commands check and smt-search, in Maude's and Maude-SE's forms."""

from collections.abc import Iterator, Mapping
from functools import reduce
from typing import Any, NamedTuple

from rewrite.core.dialect import MARK
from rewrite.core.statements import variables_in
from rewrite.core.terms.term import Substitution, Term, Variable
from rewrite.core.terms.traversal import substitute, variables
from rewrite.errors import Unsupported
from rewrite.limits import Deviation, warn
from rewrite.polyhedra.unknowns import BOOLEAN
from rewrite.reflection.level import Level, to_the_end
from rewrite.reflection.lowering import as_malformed
from rewrite.reflection.matching import down_goal
from rewrite.reflection.notation import Malformed, excerpt
from rewrite.reflection.rewriting import down_arrow
from rewrite.reflection.terms import Representation
from rewrite.symbolic import commands
from rewrite.symbolic.search import SymbolicSearch, SymbolicSolution
from rewrite.unification.substitutions import instantiated


def meta_check(level: Level, module: Term, meta: Term) -> Term:
    return level.module.signature.boolean(_checked(level.down(module), meta)[0])


def satisfying_values(level: Level, module: Term, meta: Term) -> Term:
    inner = level.down(module)
    if (model := _checked(inner, meta)[1]) is None:
        raise Malformed("no values in rational numbers were found")
    return inner.up_substitution(model)


def _checked(inner: Representation, meta: Term) -> tuple[bool, dict[Any, Term] | None]:
    formula = inner.down(meta)
    aside = _set_aside(formula)
    with as_malformed():
        verdict, model = commands.check(inner.module, substitute(formula, aside))
    if verdict is None:
        raise Malformed(f"the solver could not decide {excerpt(formula)}")
    return verdict, model and _renamed(model, {new: old for old, new in aside.items()})


def meta_smt_search(level: Level, module: Term, *problem: Term) -> Term:
    *goal, counter, depth, number = problem
    inner, notation = level.down(module), level.notation
    if not (found := level.solution(_search, module, False, *goal, depth, number)):
        return notation("no smt-result")
    last = notation.natural(counter)
    parts, names = _described(inner, found, last)
    return notation("smt-result", *parts, notation.signature.number(last + len(names)))


def search_with_values(level: Level, module: Term, *problem: Term) -> Term:
    inner, notation = level.down(module), level.notation
    goal, (depth, number, _, *flags) = problem[:4], problem[4:]
    fold, merge = [*map(notation.truth, flags), False, False][:2]
    if merge:
        raise Unsupported("metaSmtSearch that merges states is not supported")
    if not (found := level.solution(_search, module, fold, *goal, depth, number)):
        return notation("no smt-result with values")
    parts, names = _described(inner, found, 0)
    witness = found.search.witness(found.solution)
    values = inner.up_substitution(_renamed(witness.valuation if witness else {}, found.restored))
    counts = map(notation.signature.number, (len(names), found.solution.state))
    return notation("smt-result with values", *parts, values, *counts)


class _Found(NamedTuple):
    search: SymbolicSearch
    solution: SymbolicSolution
    restored: Substitution  # for the variables that were set aside


def _search(inner: Representation, fold: bool, *problem: Term) -> Iterator[_Found]:
    term, meta_pattern, meta_condition, arrow, depth = problem
    pattern, first, condition = down_goal(inner, meta_pattern, term, meta_condition, bound=False)
    aside = _set_aside(first, pattern, *variables_in(condition))
    first, pattern = substitute(first, aside), substitute(pattern, aside)
    test = instantiated(condition, aside)
    options = down_arrow(inner.notation, arrow), test, inner.notation.bound(depth), fold
    with as_malformed():
        search = commands.smt_search(inner.module, first, pattern, *options)
    note = "metaSmtSearch simplifies states and constraints: they only mean the same as Maude's"
    warn(Deviation(note))
    restored: Substitution = {new: old for old, new in aside.items()}
    return (_Found(search, each, restored) for each in to_the_end(search))


def _set_aside(*terms: Term) -> dict[Variable, Variable]:
    """The new variables of an earlier result are parameters now, so they need other names."""
    made_up = (each for each in variables(*terms) if each.name.startswith(MARK))
    return {x: x.op.signature.variable(f"%{x.name}", x.sort) for x in made_up}


def _renamed(values: Mapping[Any, Term], names: Substitution) -> dict[Any, Term]:
    return {substitute(each, names): substitute(value, names) for each, value in values.items()}


def _described(inner: Representation, found: _Found, last: int) -> tuple[list[Term], Substitution]:
    """The state, the match and the constraint, with the new variables numbered after `last`."""
    system, step = found.search.system, found.solution.step
    dialect, state = system.dialect, step.target
    conjuncts = [system.formula(state.constraint)]
    bindings: Substitution = {}
    for variable, value in step.substitution.items():
        if not dialect.unknown(variable):
            bindings[variable] = value
        elif value is not variable:  # as in Maude, that is a part of the constraint
            equal = dialect.operator("=", str(dialect.type_of(variable.sort)))
            conjuncts.append(equal(variable, value))
    constraint = reduce(dialect.operator("and", BOOLEAN), conjuncts)
    new: Substitution = {
        each: inner.signature.variable(f"{MARK}{number}-X", each.sort)
        for number, each in enumerate(
            _set_aside(state.term, constraint, *bindings.values()), last + 1
        )
    }
    names = found.restored | new
    term, formula = (inner.up(substitute(each, names)) for each in (state.term, constraint))
    return [term, inner.up_substitution(_renamed(bindings, names)), formula], new
