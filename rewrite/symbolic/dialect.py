"""The core's SMT dialect, with what the fast engine adds: functions, and the names of unknowns."""

from itertools import count

from rewrite.core import dialect as plain
from rewrite.core.closure import closure
from rewrite.core.dialect import MARK
from rewrite.core.evaluation import is_delayed, is_lazy, unevaluated_positions
from rewrite.core.terms.declarations import Attributes, Declaration
from rewrite.core.terms.operators import Operator, Profile
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Literal, Owner, Term, Variable
from rewrite.core.terms.traversal import subterms
from rewrite.engine.module import Module
from rewrite.errors import Unsupported
from rewrite.polyhedra.linear import Function
from rewrite.polyhedra.unknowns import (
    INTEGER,
    LOCAL,
    PARAMETER,
    PARAMETER_VARIABLE,
    SLOT,
    Unknown,
    name_of,
)

_ranks = count(1)


def unlisted(
    signature: Owner,
    name: str,
    arity: int,
    sort: Sort,
    builtin: str | None = None,
    strat: tuple[int, ...] | None = None,
) -> Operator:
    """An operator that no signature lists, so that no user can write it. It takes any terms."""
    attributes = Attributes(builtin=builtin, strat=strat)
    declaration = Declaration(name, (sort.name,) * arity, sort.name, attributes)
    return Operator(signature, [declaration], [Profile((sort,) * arity, sort)], -next(_ranks))


def has_delayed_data(op: Operator) -> bool:
    """Whether patterns can see an argument before its evaluation. A built-in evaluates its own."""
    return not op.builtins and is_lazy(op)


def holds_unevaluated(op: Operator, position: int, *, is_redex: bool = False) -> bool:
    """Whether an argument can be unevaluated in a normal form, or while equations are tried."""
    if not has_delayed_data(op):
        return False
    at = 0 if op.assoc else position
    return is_delayed(op, at) if is_redex else at in unevaluated_positions(op)


def _is_function(op: Operator) -> bool:
    return any(
        (each.attributes.metadata or "").split() == ["smt", "euf"] for each in op.declarations
    )


class Dialect(plain.Dialect):
    def __init__(self, module: Module) -> None:
        super().__init__(module.name, signature := module.signature)
        self._types = {sort: kind for kind, sort in self.sorts.items()}

        # Conditions are decided in BOOL's truth values, unless the module does without them.
        stock = self.roles if self.is_stock else {}
        own = {role: op() for op, role in stock.items() if role in ("true", "false")}
        has_bool = bool(signature.builtin("true"))
        if not (has_bool or own):
            own = {x: unlisted(signature, x, 0, signature.sorts[0])() for x in ("true", "false")}
        self.yes = signature.true if has_bool else own["true"]
        self.no = signature.false if has_bool else own["false"]
        self.true, self.false = own.get("true", self.yes), own.get("false", self.no)
        self.roles |= {self.yes.op: "true", self.no.op: "false"}
        self.functions = {op: self._function(op) for op in signature.operators if _is_function(op)}
        self.roles |= {op: "function" for op in self.functions if self._has_smt_sorts(op)}
        self._named: dict[Unknown, Term] = {}  # those written as r(ID)
        self._constants = {op for op, role in self.roles.items() if role in ("true", "false")}
        self._constants |= {op for op, role in self.roles.items() if role == "literal"}
        self._widest: dict[tuple[Operator, int], Sort | None] = {}

    def _has_smt_sorts(self, op: Operator) -> bool:
        return all(sort in self.kinds for sort in (*op.domain, op.range))

    def _function(self, op: Operator) -> Function:
        """A sort that has nothing to do with SMT is uninterpreted, and encoded as the integers."""
        location, (domain, range_), *others = op.declarations[0].location, *op.profiles
        if op.assoc or op.comm or op.identity or op.attributes.idem or others:
            message = f"the uninterpreted function {op.name} can have no axioms and no overloading"
            raise Unsupported(message, location)
        for sort in (*domain, range_):
            if sort not in self._types and (sort.kind in self.kinds or not self.sorts):
                message = f"the uninterpreted function {op.name} cannot have the sort {sort}"
                names = ", ".join(each.name for each in self.sorts.values())
                raise Unsupported(message, location, f"use {names or 'the sorts of SMT-EXPR'}")
        types = [self._types.get(sort, INTEGER) for sort in (*domain, range_)]
        # Two functions of one name differ in their kinds, but may have the same SMT types.
        twins = [each for each in self.signature.named(op.name) if _is_function(each)]
        return Function(op.name + "'" * twins.index(op), tuple(types[:-1]), types[-1])

    def operator_of(self, function: Function) -> Operator | None:
        return next((op for op, each in self.functions.items() if each == function), None)

    def is_truth_value(self, term: Term) -> bool:
        return term.sort.kind in (self.true.sort.kind, self.yes.sort.kind)

    def conjuncts(self, formula: Term) -> list[Term]:
        if self.roles.get(formula.op) != "and":
            return [formula]
        return [each for arg in formula.args for each in self.conjuncts(arg)]

    def is_smt(self, op: Operator) -> bool:
        return bool(self.sorts) and op in self.roles

    def is_constant(self, term: Term) -> bool:
        return term.op in self._constants

    def is_value(self, term: Term) -> bool:
        """Whether a term is meant as a number or a truth value, rather than as data."""
        return term.op in self.roles or (term.sort in self._types and not term.op.attributes.ctor)

    def is_syntax(self, pattern: Term) -> bool:
        """Whether a pattern looks at how a value is written, as `X + 1` does and `X + inf` not."""
        return self.roles.get(pattern.op, "function") != "function" and not self._has_data(pattern)

    def _has_data(self, term: Term) -> bool:
        if (role := self.roles.get(term.op)) is None:
            return term.op.attributes.ctor
        return role != "parameter" and any(map(self._has_data, term.args))

    def has_call(self, value: Term) -> bool:
        """Whether an expression has a part that is no SMT operator, constant or unknown."""
        parts = closure([value], lambda x: () if self.unknown(x) else x.args)
        return any(x.op not in self.roles and not self.unknown(x) for x in parts)

    def widest(self, op: Operator, position: int) -> Sort | None:
        """The largest SMT sort that an operator takes at a position."""
        key = op, 0 if op.comm or op.assoc else position
        if key not in self._widest:
            positions = (0, 1) if op.comm or op.assoc else (position,)
            taken = [profile.domain[each] for profile in op.profiles for each in positions]
            fitting = (sort for sort in self.sorts.values() if any(sort <= x for x in taken))
            self._widest[key] = next(fitting, None)
        return self._widest[key]

    def unknown(self, term: Term) -> Unknown | None:
        """The unknown that a term is, if it is one."""
        if isinstance(term, Variable) and term.sort in self._types:
            kind, name = self._types[term.sort], term.name
            if not name.startswith(MARK):
                return kind + PARAMETER_VARIABLE + name
            return kind + (SLOT if name[1:].isdecimal() else LOCAL) + name[1:]
        if self.roles.get(term.op) != "parameter":
            return None
        if self.is_stock:
            kind = next(kind for kind, sort in self.sorts.items() if sort.kind is term.sort.kind)
            self._named[unknown := f"{kind}{PARAMETER}{term}"] = term
            return unknown
        if isinstance(text := term.args[0], Literal):
            return f"{plain.PARAMETERS[term.op.builtins[0]]}{PARAMETER}{text.value}"
        return None

    def is_symbolic(self, term: Term) -> bool:
        """Whether an unknown or an uninterpreted function occurs in a term."""
        return any(each.op in self.functions or self.unknown(each) for each in subterms(term))

    def unknowns(self, term: Term) -> list[Unknown]:
        return list(filter(None, map(self.unknown, subterms(term))))

    def term(self, unknown: Unknown) -> Term:
        kind, role, name = unknown[0], unknown[1], name_of(unknown)
        if unknown in self._named:
            return self._named[unknown]
        if role == PARAMETER and not self.is_stock:
            return self.parameters[kind](self.signature.string(name))
        mark = "" if role in (PARAMETER, PARAMETER_VARIABLE) else MARK
        return self.signature.variable(mark + name, self.sorts[kind])
