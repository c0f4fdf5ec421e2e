"""Following one path of rewrites, as the commands `rewrite` and `frewrite` do."""

from collections.abc import Callable, Iterable
from typing import Protocol, TypeAlias

from rewrite.core.outcome import Outcome, Precision
from rewrite.core.statements import Rule
from rewrite.core.terms.associative import MultisetOperator
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.term import Substitution, Term
from rewrite.engine.builtin import Stepper, builtins_of
from rewrite.engine.module import Module
from rewrite.limits import Stop, Stopped, current_budget, explained


class Tracing(Protocol):
    """What the commands ask of a tracer. They run in its module, and reduce and rewrite with it."""

    module: Module
    whole: Term | None

    def reduce(self, term: Term, /) -> Term: ...

    def rewrites(self, term: Term, /) -> Iterable[tuple[Rule, Term]]: ...

    def rule(self, rule: Rule, redex: Term, result: Term, /) -> None: ...

    def applied(self, rule: Rule, substitution: Substitution, whole: Term | None, /) -> None: ...

    def symbolic_step(self, rule: Rule, before: Term, after: Term, /) -> None: ...


# Gives the tracer of a module, if one is wanted.
Traced: TypeAlias = Callable[[Module], Tracing | None]


def untraced(module: Module) -> None:
    return None


class Run:
    """A term being rewritten. The rules of each operator take turns, so that none starves.

    By default each step is at the outermost redex. With `gas`, steps are fair to positions too: a
    pass visits each, the innermost first, and rewrites there up to that many times. In a
    configuration it first delivers the waiting messages, so that no object starves.
    """

    def __init__(
        self,
        module: Module,
        term: Term,
        gas: int | None = None,
        tracer: Tracing | None = None,
    ) -> None:
        module = tracer.module if tracer else module
        self.term = (tracer or module).reduce(term)
        self.steps = 0
        self._module, self._rewriter = module, module.rewriter
        self._gas, self._tracer = gas, tracer
        self._turns: dict[Operator, list[tuple[Rule | None, Stepper]]] = {}

    def take_turns_from(self, earlier: "Run") -> None:
        """Go on with the rule whose turn it was there, and with the state of its built-ins."""
        if earlier._module is self._module:
            self._turns = earlier._turns

    def advance(self, limit: int | None = None) -> Outcome:
        """Take up to so many more steps. `term` is then the last one reached."""
        goal, budget = None if limit is None else self.steps + limit, current_budget()
        try:
            while self.steps != goal:
                budget.advance(self.steps + 1, self.steps)
                if budget.max_states is not None and self.steps + 1 >= budget.max_states:
                    raise Stopped(Stop.STATES)
                before = self.steps
                self.term = (
                    self._outermost()
                    if self._gas is None
                    else self._visit(self.term, self._gas, goal)
                )
                if self.steps == before:
                    return Outcome(Stop.EXHAUSTED, Precision.EXACT, self.steps + 1)
        except (Stopped, RecursionError, MemoryError) as error:
            stop = explained(error)
            return Outcome(stop.reason, Precision.UNDER, self.steps + 1, stop.notes)
        return Outcome(Stop.DEPTH, Precision.UNDER, self.steps + 1)

    def _outermost(self) -> Term:
        if self._tracer:  # during a pass with gas there is no whole term: its parts change in turn
            self._tracer.whole = self.term
        for position in self._rewriter.positions(self.term):
            if result := self._step(position.term):
                return self._rewriter.replace(position, result)
        return self.term

    def _visit(self, term: Term, gas: int, goal: int | None) -> Term:
        changes = {}
        for child in self._rewriter.arguments(term):
            if (
                self.steps != goal
                and (result := self._visit(child.term, gas, goal)) is not child.term
            ):
                changes[child.argument] = result
        if changes:
            op, args = self._rewriter.decomposed(term)
            term = self._module.apply(op, [changes.get(i, arg) for i, arg in enumerate(args)])
        wanted: Callable[[Rule], bool] = bool
        if (
            _has_role(term, "config")
            and isinstance(term.op, MultisetOperator)
            and self.steps != goal
        ):
            term, wanted = self._deliver(term.op, term), lambda rule: not _is_delivery(rule)
        for _ in range(gas):
            if self.steps == goal or not (rewritten := self._step(term, wanted)):
                break
            term = rewritten
        return term

    def _deliver(self, union: MultisetOperator, soup: Term) -> Term:
        """Offer each waiting message to the object that its first argument names, in one step."""
        elements, before = list(soup.args), self.steps
        for message in (each for each in soup.args if _has_role(each, "msg")):
            objects = (each for each in elements if _has_role(each, "object"))
            target = next((each for each in objects if each.args[0] is message.args[0]), None)
            if target and (result := self._step(union(target, message), _is_delivery)):
                elements.remove(target)
                elements.remove(message)
                elements += union.elements(result)
        self.steps = min(self.steps, before + 1)
        return self._module.apply(union, elements)

    def _step(self, term: Term, wanted: Callable[[Rule], bool] = bool) -> Term | None:
        op, module = term.op, self._module
        if op not in self._turns:
            makers = [builtin.run_steps or builtin.steps for builtin in builtins_of(module, op)]
            self._turns[op] = [(None, make(module, op)) for make in makers if make]
            self._turns[op] += zip(
                self._rewriter.rules[op], self._rewriter.single_steppers(op), strict=True
            )
        turns = self._turns[op]
        for number, (only, stepper) in enumerate(turns, 1):
            for rule, result in stepper(term) if not only or wanted(only) else ():
                if not wanted(rule):
                    break
                turns[:] = turns[number:] + turns[:number]
                self.steps += 1
                if self._tracer:
                    self._tracer.rule(rule, term, result)
                return result
        return None


def _is_delivery(rule: Rule) -> bool:
    """Whether the left side is one message beside the object that it names."""
    return len(rule.lhs.args) == 2 and any(
        _has_role(message, "msg")
        and _has_role(target, "object")
        and message.args[0] is target.args[0]
        for message, target in (rule.lhs.args, rule.lhs.args[::-1])
    )


def _has_role(term: Term, role: str) -> bool:
    return bool(term.args) and role in term.op.attributes.roles
