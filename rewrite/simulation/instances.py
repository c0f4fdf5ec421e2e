"""A module and a start term in which each parameter has one value."""

from functools import cached_property
from typing import Any

from rewrite.core.terms.term import Term
from rewrite.core.terms.traversal import substitute, variables
from rewrite.engine.builtin import is_constrained
from rewrite.engine.module import Module
from rewrite.errors import RewriteError, Unsupported
from rewrite.polyhedra.constraint import everything
from rewrite.polyhedra.rows import Number
from rewrite.polyhedra.unknowns import BOOLEAN, Unknown, name_of
from rewrite.symbolic.dialect import Dialect
from rewrite.symbolic.system import SymbolicSystem
from rewrite.temporal.relations import pinned


def without_value(parameter: Unknown) -> RewriteError:
    name = name_of(parameter)
    hint = f'give it one before the start, as in {parameter[0] * 2}("{name}") === 3 || START'
    if parameter[0] == BOOLEAN:
        hint = f'give it one before the start, as in bb("{name}") || START'
    return RewriteError(f"a random run needs one value for the parameter {name}", hint=hint)


class _Valuation(dict[Unknown, Number]):
    def get(self, parameter: Unknown, _: Any = None) -> Number:
        """A parameter has no default value here."""
        if parameter not in self:
            raise without_value(parameter)
        return self[parameter]


class Instance:
    """`concrete` is the module in which the parameters reduce to their values.

    The values are those that the constraint of `PHI || START` forces.
    """

    def __init__(self, module: Module, start: Term, constraint: Term | None, *asked: Term) -> None:
        self.module = self.concrete = module
        self.dialect = dialect = Dialect(module)
        self.values, self.constraint = _Valuation(), everything()
        for function in dialect.functions:
            cause = f"a random run needs values for the uninterpreted function {function.name}"
            raise Unsupported(cause, function.declarations[0].location, "define it by equations")
        for variable in variables(start):
            if not dialect.unknown(variable):
                raise Unsupported(f"the start has the variable {variable}")
        start = start if is_constrained(start) or variables(start) else self._unfolded(start)
        if constraint or is_constrained(start):
            self._fix_parameters(start, constraint)
        while is_constrained(start):
            start = start.args[1]
        has_parameters = self.values or module.may_meet_parameters([start, *asked])
        if dialect.sorts and (dialect.is_stock or has_parameters):
            self._symbolic.replayer.use(self.values, {})
            self.concrete = self._symbolic.replayer.module
        self.start = self.value_of(start)

    @cached_property
    def _symbolic(self) -> SymbolicSystem:
        return SymbolicSystem(self.module)

    def _unfolded(self, start: Term) -> Term:
        """An equation may give the start its constraint."""
        if not (self.dialect.sorts and self.module.may_meet_parameters([start])):
            return start
        whole = self._symbolic.normal_form(start)
        return whole if whole and is_constrained(whole) else start

    def _fix_parameters(self, start: Term, constraint: Term | None) -> None:
        parts = [self._symbolic.parameters(x) for x in self._symbolic.start(start, constraint)]
        if not parts:
            raise RewriteError("no values of the parameters satisfy the constraint")
        sample = parts[0].sample() or {}
        for unknown in sorted(parts[0].unknowns):
            value = sample.get(unknown, 0)
            rows = pinned({unknown: value})
            if all(part.entails_all(rows) for part in parts):
                self.values[unknown] = value
                self.constraint = self.constraint.conjoin(rows) or self.constraint

    def value_of(self, term: Term) -> Term:
        """Its normal form, with a value for each parameter."""
        unknowns = {each: self.dialect.unknown(each) for each in variables(term)}
        constant = self.dialect.constant
        known = {x: constant(self.values.get(u), u[0]) for x, u in unknowns.items() if u}
        return self.concrete.reduce(substitute(term, known))
