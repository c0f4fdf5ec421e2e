"""Where the values of a theory can flow, and where they are only compared for equality.

Problem: in `< 1 : Proc | x : 1 >` the first 1 is an identifier and the second is a time.

Method: it is type inference. Each argument and result of an operator is a *position*. A variable
joins the positions at which it occurs into one class. A class is *computed* if a built-in operator
reads or makes its values, or an unknown can stand there. A value is *named* if a statement or the
question has it. The other values of a class that is not computed are identifiers.

Hypotheses: the theory is plain (`../plainness.py`). In every rule, in the question, and in each
equation that those can call:

- a built-in operator is on numbers, times, truth values or strings, or is `if_then_else_fi`,
  `_==_`, `_=/=_`, or one that halves a collection;
- a variable that no pattern binds has an SMT sort.
"""

from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from typing import TypeAlias

from rewrite.core.closure import closure
from rewrite.core.evaluation import is_conditional, is_identity_test
from rewrite.core.matching.shapes import may_collapse
from rewrite.core.statements import (
    Equation,
    Fragment,
    Goal,
    HasSort,
    Rule,
    terms_of,
    tested_terms,
    unbound_variables,
)
from rewrite.core.terms.leaves import LiteralFamily, NumberConstructor
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Literal, Term, Variable
from rewrite.core.terms.traversal import variables
from rewrite.limits import checkpoint
from rewrite.symbolic.openness import Openness
from rewrite.symbolic.system import SymbolicSystem
from rewrite.temporal.plainness import NotAllowedError, plain_part
from rewrite.temporal.symmetry.totality import is_decided, total_functions

Position: TypeAlias = Hashable
Statement: TypeAlias = Equation | Rule
_Arrows: TypeAlias = list[tuple[Position, Position]]

FAILS = "real-time.stuck"  # the built-in that raises an error, whatever its argument is
HALVES = "collection.left-half", "collection.right-half"  # by which SET divides its work

_RESULT = -1
_COMPARING = {"equal", "unequal", "smt.equal", "smt.unequal"}
_PASSIVE = {"if", "sort test", "synthesis.satisfies", FAILS, *HALVES, *_COMPARING}
_COMPUTING = {"true", "false", *NumberConstructor.ROLES}
_COMPUTING |= {"smt.boolean", "smt.integer", "smt.real", "smt.choice"}
_COMPUTING_FAMILIES = ("number.", "bool.", "string.", "smt.stock ", "real-time.")


class Flow:
    """The classes of positions, for the steps from some states and for one goal."""

    def __init__(
        self, system: SymbolicSystem, states: Sequence[Term], goal: Goal | Sequence[Term]
    ) -> None:
        """In place of a pattern, the goal may be the terms that a question evaluates."""
        module, self._dialect = system.module, system.dialect
        self._data = set(Openness(module, system.dialect).data_operators())
        self._parents: dict[Position, Position] = {}
        self._computed: set[Position] = set()
        self._named: set[tuple[Position, Term]] = set()
        self._tested: set[tuple[Position, Sort]] = set()
        asked = [goal.pattern, *terms_of(goal.condition)] if isinstance(goal, Goal) else goal
        part = plain_part(module, [*states, *asked])
        self.operators = {op for op in part.operators if not isinstance(op, LiteralFamily)}
        self.equations, self.equations_of = part.equations, module.reducer.equations_for
        self.statements: list[Statement] = [*part.rules, *part.equations]
        evaluated = tested_terms(goal.condition) if isinstance(goal, Goal) else goal
        self.reduced = [*states, *evaluated]
        self.total = total_functions(part)
        # Of each conditional that may stay in a normal form: a class inside it, and its own.
        self._in_conditionals: set[tuple[Position, Position]] = set()
        # Only literals need telling apart by position. A kind without them is a single class.
        self._with_literals = {family.range for family in module.signature.literals.values()}
        # So is the kind of a state, and that of a rule that can apply to a literal anywhere.
        self._with_literals -= {each.sort.kind for each in states}
        for lhs in (each.lhs for each in part.rules):
            if isinstance(lhs, Variable) or may_collapse(lhs, module.reducer.sorting):
                self._with_literals.discard(lhs.sort.kind)
        for op in self.operators:
            self._add_operator(op)
        for statement in self.statements:
            self._add_statement(statement, statement)
        if isinstance(goal, Goal):
            self._add_statement(Rule(goal.pattern, goal.pattern, goal.condition), None)
            self._computed.update([self._own(None, each) for each in goal.parameters])
        else:
            for term in goal:
                self._add(term, term.sort.kind, None)
            unknowns = filter(self._dialect.unknown, variables(*goal))
            self._computed.update([self._own(None, each) for each in unknowns])
        for state in states:
            self._add_state(state, state.sort.kind)

    def at(self, op: Operator, number: int) -> Position:
        """The class of an argument."""
        return self._root(self._position(op, number))

    def arguments(self, term: Term, position: Position) -> list[tuple[Term, Position]]:
        """The arguments of a term that stands at a position, each with its class."""
        passes_on = is_conditional(term.op)  # its branches are in the class of the whole
        args = enumerate(term.args)
        return [(arg, position if passes_on and n else self.at(term.op, n)) for n, arg in args]

    def of_variable(self, owner: Statement | None, variable: Variable) -> Position:
        """The class of a variable of a statement, or with None of the goal."""
        return self._root(self._own(owner, variable))

    def is_identifier(self, leaf: Term, position: Position) -> bool:
        is_value = isinstance(leaf, Literal) or not (isinstance(leaf, Variable) or leaf.op.builtins)
        return is_value and position not in self._spoilt and (position, leaf) not in self._fixed

    def sorts_at(self, position: Position) -> list[Sort]:
        """The sorts by which variables, declarations and tests tell the values of a class apart."""
        return [sort for each, sort in self._tested if self._root(each) == position]

    def holding(self, classes: Iterable[Position], *, with_sorts: bool = False) -> set[Position]:
        """The classes whose normal forms can have a value of one of these inside them.

        Any call may fail to reduce. With `with_sorts`, only normal forms that have a sort count.
        """
        operators = self.operators - self.total if with_sorts else self.operators
        arrows = [(inner, outer) for outer, inner in self._nesting(operators)]
        return _reached(classes, arrows + self._stuck_conditionals())

    @cached_property
    def _fixed(self) -> set[tuple[Position, Term]]:
        return {(self._root(position), leaf) for position, leaf in self._named}

    @cached_property
    def _spoilt(self) -> set[Position]:
        """What is computed, the data inside that, and all that is inside the name of a parameter.

        Such a name may be any term. So `r(job(1))` tells 1 from 2 even if the call is stuck.
        """
        computed = _reached(map(self._root, self._computed), self._nesting(self._data))
        names = [self.at(op, 0) for op in self.operators if op.builtin == "smt.stock parameter"]
        arrows = [(outer, inner) for inner, outer in self._stuck_conditionals()]
        return computed | _reached(names, arrows + self._nesting(self.operators))

    def _nesting(self, operators: set[Operator]) -> _Arrows:
        """From the result of each operator to each of its arguments."""
        used = self.operators & operators
        return [(self.at(op, _RESULT), self.at(op, n)) for op in used for n in range(op.arity)]

    def _stuck_conditionals(self) -> _Arrows:
        return [(self._root(inner), self._root(outer)) for inner, outer in self._in_conditionals]

    def _position(self, op: Operator, number: int) -> Position:
        number = min(number, op.arity - 1)
        kind = op.range if number == _RESULT else op.domain[number]
        return (op, number) if kind in self._with_literals else kind

    def _own(self, owner: Statement | None, variable: Variable) -> Position:
        kind = variable.sort.kind
        return (owner, variable) if kind in self._with_literals else kind

    def _anywhere(self, kind: Sort) -> Position:
        return object() if kind in self._with_literals else kind

    def _root(self, position: Position) -> Position:
        while (parent := self._parents.get(position)) is not None:
            self._parents[position] = self._parents.get(parent, parent)
            position = parent
        return position

    def _join(self, *positions: Position) -> None:
        first, *others = dict.fromkeys(map(self._root, positions))
        self._parents.update(dict.fromkeys(others, first))

    def _add_operator(self, op: Operator) -> None:
        result, args = self._position(op, _RESULT), [self._position(op, n) for n in range(op.arity)]
        names = [name for name in op.builtins if name not in _PASSIVE]
        if not all(name in _COMPUTING or name.startswith(_COMPUTING_FAMILIES) for name in names):
            raise NotAllowedError(f"{op.name} is built in")
        if not is_conditional(op):
            self._tested.update(
                x for each in op.profiles for x in zip(args, each.domain, strict=True)
            )
        if tested := op.signature.tested_sorts.get(op):
            self._tested.add((args[0], tested))
        if names or op in self._dialect.functions:
            self._computed.update([result, *args])
        elif op.comm or _COMPARING.intersection(op.builtins):
            self._join(*args)
        if op.assoc or op.builtin in HALVES:
            self._join(result, *args)
        if op.identity:
            self._add(op.identity, result, None)

    def _add_statement(self, statement: Statement, owner: Statement | None) -> None:
        checkpoint()
        for part in (statement, *statement.condition):
            terms = _sides(part)
            position = self._anywhere(terms[0].sort.kind)
            if isinstance(part, HasSort):
                self._tested.add((position, part.sort))
            for term in terms:
                self._add(term, position, owner)
        for variable in unbound_variables(statement):
            if not self._dialect.type_of(variable.sort):
                raise NotAllowedError(f"no pattern binds {variable}")
            self._computed.add(self._own(owner, variable))

    def _add(self, term: Term, position: Position, owner: Statement | None) -> None:
        op = term.op
        if isinstance(term, Variable):
            self._join(position, self._own(owner, term))
            self._tested.add((position, term.sort))
            return
        if not term.args:
            self._named.add((position, term))
        if isinstance(term, Literal):
            return
        if not is_conditional(op):
            self._join(position, self._position(op, _RESULT))
        elif not is_decided(term.args[0]):
            self._in_conditionals.update((self._own(owner, x), position) for x in variables(term))
            # If it stays, the least sorts of its branches decide its own.
            self._tested.update((position, sort) for sort in op.range.sorts)
        # A test of equality is in no normal form, so each has a class of its own.
        both = self._anywhere(op.domain[0]) if is_identity_test(op) else None
        for arg, inner in self.arguments(term, position):
            self._add(arg, both or inner, owner)

    def _add_state(self, term: Term, position: Position) -> None:
        """A state names no value. It is a normal form, so a conditional in it is stuck."""
        if isinstance(term, Variable):
            self._computed.add(position)
        elif is_conditional(term.op):
            self._in_conditionals.add((self._position(term.op, 0), position))
        elif not isinstance(term, Literal):
            self._join(position, self._position(term.op, _RESULT))
        for each in self.arguments(term, position):
            self._add_state(*each)


def _sides(part: Statement | Fragment) -> list[Term]:
    """The terms that it equates, matches or rewrites to each other."""
    return [part.lhs, part.rhs] if isinstance(part, Equation | Rule) else terms_of((part,))


def _reached(first: Iterable[Position], arrows: _Arrows) -> set[Position]:
    return set(closure(first, lambda each: [target for source, target in arrows if source == each]))
