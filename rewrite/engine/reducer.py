"""Reduction to normal form. Each operator is compiled to a function when it is first used."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property
from typing import Protocol
from weakref import WeakKeyDictionary

from rewrite.cache import is_in_library
from rewrite.compiler import code
from rewrite.compiler.code import Expr, Unit
from rewrite.compiler.equations import OperatorCompiler
from rewrite.compiler.memo import Memo
from rewrite.compiler.observing import Observation
from rewrite.core.closure import closure
from rewrite.core.evaluation import is_conditional, is_lazy, unevaluated_positions
from rewrite.core.matching.shapes import may_be_natural
from rewrite.core.matching.sorting import Sorting
from rewrite.core.statements import Equation, Membership, Rule, built_terms
from rewrite.core.terms.leaves import NumberConstructor, VariableFamily
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.positions import parts_with_numbers
from rewrite.core.terms.signature import Signature
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Literal, Term
from rewrite.core.terms.traversal import operators_in
from rewrite.engine.builtin import Builtin, Evaluator, Host, builtins_of, evaluators_of
from rewrite.engine.indexing import Index
from rewrite.engine.memberships import MembershipSorting
from rewrite.engine.stuck import StuckConditions


class Program(Host, Protocol):
    """What the reducer and the rewriter read of a module."""

    signature: Signature
    equations: tuple[Equation, ...]
    memberships: tuple[Membership, ...]
    rules: tuple[Rule, ...]
    observation: Observation | None

    @property
    def stuck(self) -> StuckConditions: ...


class Reducer:
    def __init__(self, module: Program, reachable: Callable[[Term], Iterator[Term]]) -> None:
        """`reachable` lists what the rules lead to, for `=>` in a condition."""
        self.module, self.stuck, self.observation = module, module.stuck, module.observation
        self.reachable = reachable
        self.force: Callable[[Term], Term] = self.reduce  # for an argument that `strat` has delayed
        self.sorting = Sorting()
        if module.memberships:
            self.sorting = MembershipSorting(self, module.signature, module.memberships)
        self._equations = Index(module.equations, self.sorting)
        self._functions: dict[Operator, Callable[..., Term]] = {}
        self._callers: dict[Operator, WeakKeyDictionary[Unit, str]] = {}
        self._constructors: dict[Operator, bool] = {}
        self._memos: list[Memo] = []
        self._normal = object()  # the mark on normal forms

    def reduce(self, term: Term) -> Term:
        # Only direct calls between Python functions are safe a million deep: no `map`, no `*args`.
        if term.normal is self._normal:
            return term
        op, args = term.op, term.args
        if isinstance(term, Literal):
            result = term if self.is_constructor(op) else self._reduce_literal(term)
        elif is_conditional(op):
            answer = self.reduce(args[0])
            if answer is op.signature.true or answer is op.signature.false:
                result = self.reduce(args[1 if answer is op.signature.true else 2])
            else:
                result = self.undecided(op, answer, args[1], args[2])
        elif isinstance(op, VariableFamily):
            result = term
        else:
            result = self.apply(op, args if is_lazy(op) else [self.reduce(x) for x in args])
        result.normal = self._normal
        return result

    def force_all(self, terms: Sequence[Term]) -> tuple[Term, ...]:
        return tuple([self.force(term) for term in terms])

    def apply(self, op: Operator, args: Sequence[Term]) -> Term:
        """The normal form of an operator on arguments in normal form."""
        if self.is_constructor(op):
            return op.make(args)
        function = self._functions.get(op) or self._compile(op)
        return function(tuple(args)) if op.assoc else _spreader(op.arity)(function, args)

    def mark(self, term: Term) -> Term:
        """Vouch that a term is in normal form, so that `reduce` need not walk it."""
        term.normal = self._normal
        return term

    def is_marked(self, term: Term) -> bool:
        return term.normal is self._normal

    def undecided(self, conditional: Operator, answer: Term, then: Term, otherwise: Term) -> Term:
        """A conditional whose test is neither true nor false."""
        if self.stuck.on_parameter:
            self.stuck.branches(answer, then)
        return self.apply(conditional, (answer, self.reduce(then), self.reduce(otherwise)))

    def forget(self) -> None:
        self._normal = object()
        for memo in self._memos:
            memo.clear()

    def _reduce_literal(self, literal: Literal) -> Term:
        """The equations apply inside a number too: -2 stands for `- s s 0`."""
        family = literal.op
        function = self._functions.get(family) or self._compile(family)
        op, args = parts_with_numbers(literal, successors=self._rewrites_naturals)
        if not (isinstance(op, NumberConstructor) and op.role == "successor"):
            reduced = tuple([self.reduce(each) for each in args])
            return function(literal) if reduced == args else self.apply(op, reduced)
        result = function(op.numbers.literal(0))
        for _ in range(literal.value):
            result = op.make((result,))
            result = function(result) if result.op is family else self.apply(op, result.args)
            self.mark(result)
        return result

    @cached_property
    def _rewrites_naturals(self) -> bool:
        equations = (each for each in self.module.equations if not each.nonexec)
        return any(may_be_natural(each.lhs, self.sorting) for each in equations)

    def equations_for(self, op: Operator) -> list[Equation]:
        return sorted(self._equations[op], key=lambda equation: equation.owise)

    def operators_met(self, *terms: Term) -> Iterator[Operator]:
        """Those in the terms, and those that their equations can build, and so on."""

        def built_by(op: Operator) -> list[Operator]:
            built = [term for each in self._equations[op] for term in built_terms(each)]
            return _in_order(operators_in(*built, *filter(None, [op.identity])))

        return closure(_in_order(operators_in(*terms)), built_by)

    def evaluators(self, op: Operator) -> list[Evaluator]:
        evaluators, observation = evaluators_of(self.module, op), self.observation
        return [observation.evaluator(op, x) for x in evaluators] if observation else evaluators

    def arithmetic(self, op: Operator) -> Builtin | None:
        """The built-in that has the first say on two numbers, if it offers a short cut."""
        if not op.builtins or self.has_equations_on_literals or is_lazy(op):
            return None
        if self.observation and op in self.observation.subjects:
            return None
        first = next(iter(builtins_of(self.module, op)), None)
        return first if first and (first.calculate or first.compare) else None

    def is_constructor(self, op: Operator) -> bool:
        """Whether every term of the operator on normal forms is a normal form."""
        known = self._constructors.get(op)
        if known is None:
            computes = any(builtin.evaluate for builtin in builtins_of(self.module, op))
            makes_literals = self.has_equations_on_literals and isinstance(op, NumberConstructor)
            is_defined = computes or makes_literals or self._equations[op] or is_lazy(op)
            known = self._constructors[op] = not is_defined
        return known

    @cached_property
    def has_equations_on_literals(self) -> bool:
        return any(self._equations[family] for family in self.module.signature.literals.values())

    @cached_property
    def _with_strat(self) -> list[Operator]:
        signature = self.module.signature
        declarations = (each for ranked in signature.declared.values() for _, each in ranked)
        return signature.with_names({each.name for each in declarations if each.attributes.strat})

    @cached_property
    def has_lazy_constructors(self) -> bool:
        return any(map(unevaluated_positions, self._with_strat))

    @cached_property
    def unevaluated_kinds(self) -> set[Sort]:
        """The kinds of the terms that a rule may meet unevaluated, below a lazy operator."""

        def argument_kinds(kind: Sort) -> list[Sort]:
            operators = self.module.signature.operators
            return [each for op in operators if op.range is kind for each in op.domain]

        delayed = [
            op.domain[at]
            for op in self._with_strat
            for at in unevaluated_positions(op)
            if not (op.builtins or at + 1 in op.attributes.frozen)
            if not is_in_library(op.declarations[0].location)  # `and-then` stays only if stuck
        ]
        return set(closure(delayed, argument_kinds))

    def link(self, unit: Unit, op: Operator) -> Expr:
        """The name under which compiled code calls an operator's function."""
        function = unit.name_for(("function", op), op.name)
        unit.namespace[function.id] = self._functions.get(op) or (
            lambda *args: _spreader(len(args))(self._functions.get(op) or self._compile(op), args)
        )
        self._callers.setdefault(op, WeakKeyDictionary())[unit] = function.id
        return function

    def source_of(self, op: Operator) -> str:
        compiler = OperatorCompiler(self, op)
        compiler.function()
        return compiler.unit.source()

    def _compile(self, op: Operator) -> Callable[..., Term]:
        compiler = OperatorCompiler(self, op)
        entry = direct = compiler.function()
        namespace = compiler.unit.namespace
        if op.attributes.memo or (self._equations[op] and not op.builtins):
            give_up = cache(lambda: self._unmemo(op, namespace[direct.id]))  # once is enough
            memo = Memo(None if op.attributes.memo else give_up)
            op.signature.heap.caches.add(memo)
            self._memos.append(memo)
            entry = compiler.remembering(direct, memo)
        self._install(op, compiler.unit.compile(entry))
        return self._functions[op]

    def _unmemo(self, op: Operator, direct: Callable[..., Term]) -> None:
        """Once calls are not remembered, more of them can become rounds of a loop."""
        compiler = OperatorCompiler(self, op, with_context=True)
        self._install(
            op, compiler.unit.compile(compiler.function()) if compiler.loops.context else direct
        )

    def _install(self, op: Operator, function: Callable[..., Term]) -> None:
        self._functions[op] = function
        for unit, name in list(self._callers.get(op, {}).items()):
            unit.namespace[name] = function


def _in_order(operators: set[Operator]) -> list[Operator]:
    return sorted(operators, key=lambda op: op.rank)


@cache
def _spreader(arity: int) -> Callable[[Callable[..., Term], Sequence[Term]], Term]:
    """`lambda function, args: function(*args)`, without the C stack frame that the star costs."""
    unit, function, args = Unit(""), code.name("function"), code.name("args")
    result = code.call(function, *[code.item(args, code.value(i)) for i in range(arity)])
    return unit.compile(unit.define("spread", [function, args], [code.give(result)]))
