"""Between the core and the fast engine: the core's formulas as regions, and back.

The core finds its answers by itself. Regions only put them in the form in which all answers are
printed, and bring the fast engine's constraints to the core for checking.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

from attrs import evolve

from rewrite.core import formulas as plain
from rewrite.core.constrained import SymbolicRules
from rewrite.core.elimination import project
from rewrite.core.equations import not_covered
from rewrite.core.outcome import Outcome
from rewrite.core.search import SearchResult
from rewrite.core.solver import Solver
from rewrite.core.statements import Condition, Equal, Goal, variables_in
from rewrite.core.symbolic_search import ConstrainedSearch, Folding, Reached
from rewrite.core.terms.term import Term
from rewrite.core.terms.traversal import subterms, variables
from rewrite.core.values import DIVISIONS, is_parameter
from rewrite.engine.module import Module
from rewrite.errors import RewriteError
from rewrite.polyhedra.formulas import Formula, all_of, any_of, compare, fold_formula, negation
from rewrite.polyhedra.image import Image
from rewrite.polyhedra.linear import Application, Linear, applied, form_of
from rewrite.polyhedra.region import Region
from rewrite.polyhedra.rows import Row
from rewrite.polyhedra.unknowns import BOOLEAN, Unknown, name_of
from rewrite.symbolic.commands import require_unmarked, search_parameters
from rewrite.symbolic.dialect import Dialect

_ELIMINATED = "the core could not eliminate an integer, so the polyhedra did that for this answer"


def solver_of(module: Module) -> Solver:
    """The one that the session of a module has chosen."""
    return Solver(module.context.settings.get("solver", "z3"))


class Bridge:
    def __init__(self, module: Module, solver: Solver | None = None) -> None:
        self.rules = SymbolicRules(module, solver or solver_of(module))
        self.dialect = Dialect(module)

    def to_core(self, formula: Formula) -> plain.Formula:
        def junction(needs_all: bool, parts: list[plain.Formula]) -> plain.Formula:
            return plain.all_of(*parts) if needs_all else plain.any_of(*parts)

        return fold_formula(formula, self._row, junction)

    def _row(self, row: Row) -> plain.Formula:
        if len(row.terms) == 1 and row.terms[0][0][0] == BOOLEAN:  # true is any positive number
            flag = self._number(row.terms[0][0])
            return flag if row.terms[0][1] > 0 else plain.negation(flag)
        return "<" if row.strict else "<=", 0, self._sum(form_of(row))

    def _sum(self, form: Linear) -> plain.Expression:
        summands = [("*", weight, self._number(unknown)) for unknown, weight in form.terms]
        return ("+", *summands, form.constant) if summands else form.constant

    def _number(self, unknown: Unknown) -> plain.Expression:
        if not isinstance(unknown, Application):
            return self.rules.values.meaning(self.dialect.term(unknown))
        operator, operands = unknown.operator, unknown.operands
        if operator == "floor":
            return "floor", self._sum(operands[0])
        if operator in ("div", "mod") and not operands[1].terms:
            return DIVISIONS[operator](self._sum(operands[0]), Fraction(operands[1].constant))
        raise not_covered("a constraint with a product, a function or a quantifier")

    def to_region(self, formula: plain.Formula) -> Region:
        """For what `project` returns."""
        return Region.of(self._from_core(formula))

    def _from_core(self, expression: plain.Expression) -> Any:
        if isinstance(expression, bool):
            return all_of([]) if expression else any_of([])
        if isinstance(expression, plain.Unknown):
            form = Linear.of(self.dialect.unknown(expression.term) or "")
            return compare(form, ">", 0) if expression.type == BOOLEAN else form
        if not isinstance(expression, tuple):
            return Linear.of(expression)
        name, parts = expression[0], [self._from_core(each) for each in expression[1:]]
        if name in ("<", "<=", "="):
            return compare(parts[0], name, parts[1])
        if name in ("*", "floor"):
            return applied(name, *parts)
        joins: dict[str, Callable[[Any], Any]] = {"and": all_of, "or": any_of, "+": Linear.sum}
        return negation(parts[0]) if name == "not" else joins[name](parts)


class CoreSearch:
    """A symbolic search on the core. It yields each term found, with the valuations that reach it.

    The goal is a pattern, with a condition or a truth value that must hold.
    """

    def __init__(
        self,
        module: Module,
        start: Term,
        pattern: Term,
        condition: Condition | Term = (),
        *,
        within: Region | None = None,
        arrow: str = "=>*",
        max_depth: int | None = None,
        folding: Folding = "never",
    ) -> None:
        self.bridge = bridge = Bridge(module)
        bridge.dialect.require_smt_sorts()
        if isinstance(condition, Term):
            condition = (Equal(condition, bridge.dialect.true),)
        parameters = search_parameters(bridge.dialect, [start], pattern, condition)
        require_unmarked(parameters.keys() & {*variables(pattern), *variables_in(condition)})
        given = [bridge.to_core(within.formula())] if within else []
        starts = list(bridge.rules.starts(start, *given))
        goal = Goal(pattern, condition, parameters)
        self.search = ConstrainedSearch(bridge.rules, starts, goal, arrow, max_depth, folding)
        self._named: dict[str, Term] = {}  # an answer calls a parameter by its name alone
        self._notes = dict.fromkeys(["the initial constraint cannot be satisfied"] * (not starts))
        for each in variables(start):
            if each not in parameters:
                note = f"the variable {each} has no SMT sort, so it is a constant and no parameter"
                self._notes[note] = None

    @property
    def outcome(self) -> Outcome:
        outcome = self.search.outcome
        return evolve(outcome, notes=(*outcome.notes, *self._notes))

    def __next__(self) -> SearchResult[Reached]:
        return next(self.search)

    def __iter__(self) -> Iterator[tuple[Term, Region]]:
        return ((each.answer.state.term, self.valuations(each.answer)) for each in self.search)

    def valuations(self, reached: Reached) -> Region:
        formula = project(self.bridge.rules.solver, reached.state.constraint, is_parameter)
        for each in filter(is_parameter, plain.unknowns(formula)):
            name = name_of(self.bridge.dialect.unknown(each.term) or "")
            if (other := self._named.setdefault(name, each.term)) is not each.term:
                raise RewriteError(f"the parameters {other} and {each.term} have the same name")
        region = self.bridge.to_region(formula)
        if not all(map(is_parameter, plain.unknowns(formula))):
            self._notes[_ELIMINATED] = None
            region = Region(filter(None, [Image(()).of(each, ()) for each in region.pieces]))
        return region.merged()

    def model(self, reached: Reached) -> dict[Term, Term]:
        """One of those valuations."""
        rules, (constraint, term) = self.bridge.rules, reached.state
        values = rules.solver.model(constraint) or {}
        met = [*values, *filter(None, map(rules.values.unknown, subterms(term)))]
        constant = rules.dialect.constant
        return {x.term: constant(values.get(x, 0), x.type) for x in met if is_parameter(x)}
