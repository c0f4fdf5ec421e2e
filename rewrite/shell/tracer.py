"""Traces: each equation and rule as it is applied, in Maude's layout, with the redex marked.

To trace all equations, the slow reduction of `diagnosis.tracing` runs, which knows where each step
is in the whole term. Otherwise compiled code runs, and only the statements concerned report.
"""

from collections.abc import Iterator

from rewrite.compiler.observing import result_of
from rewrite.core.evaluation import is_conditional, is_identity_test
from rewrite.core.statements import Membership, Rule, Statement
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.term import Substitution, Term
from rewrite.core.terms.traversal import substitute
from rewrite.diagnosis.tracing import TraceStep, trace_reduce
from rewrite.engine.builtin import is_constrained
from rewrite.engine.module import Module
from rewrite.engine.rewriter import Position
from rewrite.shell.answers import Listener, binding_lines
from rewrite.shell.workspace import Workspace
from rewrite.syntax.printer import print_statement


class Tracer:
    """Does the work of `set trace on` and of `set print attribute on`.

    Commands run in its `module`. `whole` is the term that rules are being tried on, if one is.
    """

    def __init__(self, module: Module, workspace: Workspace, listener: Listener) -> None:
        self._listener = listener
        self._switches, self._selected = workspace.switches, workspace.traced
        self.module = module
        self._rules = set(module.rules)
        self.whole: Term | None = None
        self._position: Position | None = None
        operators = [op for op in module.signature.operators if self._is_traced(None, op)]
        switches = self._switches
        traces_all = switches["trace"] and switches["trace eqs"] and not switches["trace select"]
        # Compiled code has no calls for these.
        self._interprets = traces_all or any(
            is_conditional(op) or is_identity_test(op) for op in operators
        )
        concerned = [each for each in module.statements if self._concerns(each)]
        subjects = frozenset([*concerned, *[op for op in operators if op.builtins]])
        if subjects and not self._interprets:
            self.module = module.observed(subjects, self._observe)

    def _concerns(self, statement: Statement) -> bool:
        prints = self._switches["print attribute"] and statement.prints is not None
        return prints or self._is_traced(statement, statement.lhs.op)

    def _is_traced(self, statement: Statement | None, op: Operator) -> bool:
        switches = self._switches
        names = {op.name, statement and statement.label}
        if not switches["trace"] or (switches["trace select"] and names.isdisjoint(self._selected)):
            return False
        if isinstance(statement, Rule | Membership):
            return isinstance(statement, Rule) and switches["trace rls"]
        return switches["trace eqs"] and (statement is not None or switches["trace builtin"])

    def reduce(self, term: Term) -> Term:
        if not self._interprets:
            return self.module.reduce(term)
        return trace_reduce(self.module, term, lambda step: self._tell(step.equation, step))

    def rewrites(self, term: Term) -> Iterator[tuple[Rule, Term]]:
        """`Module.rewrites`, traced."""
        rewriter = self.module.rewriter
        for position in rewriter.positions(term):
            if step := rewriter.stepper(position.term.op):
                self._position = position
                for rule, result in step(position.term):
                    self.rule(rule, position.term, result)
                    yield rule, rewriter.replace(position, result)
                    self._position = position

    def rule(self, rule: Rule, redex: Term, result: Term) -> None:
        """A step that compiled code has taken, and has told of already if it is observed."""
        module = self.module
        # It gives only the normal form, so the match that leads to that is found again.
        is_own = self._interprets and rule in self._rules
        matches = module.matches_in_part(rule.lhs, redex, rule.condition) if is_own else ()
        for substitution, *around in matches:
            replacement = result_of(rule, substitution, redex, *around)
            if module.reduce(replacement) is result:
                self._observe(rule, substitution, redex, replacement)
                self.reduce(replacement)
                return
        if self._interprets or is_constrained(redex) or rule not in self._rules:
            self._observe(rule, None, redex, result)

    def applied(self, rule: Rule, substitution: Substitution, whole: Term | None) -> None:
        """A strategy is about to use a match of a rule."""
        if self._concerns(rule):
            self.whole, redex = whole, substitute(rule.lhs, substitution)
            self._observe(rule, substitution, redex, substitute(rule.rhs, substitution))
        if self._interprets:
            self.reduce(substitute(rule.rhs, substitution))

    def symbolic_step(self, rule: Rule, before: Term | str, after: Term | str) -> None:
        if self._is_traced(rule, rule.lhs.op):
            rewrite = (str(before), "--->", str(after)) if self._switches["trace rewrite"] else ()
            self._listener.traced("\n".join([*self._heading(rule, rule.lhs.op), *rewrite]))

    def _observe(
        self, statement: Statement | None, values: Substitution | None, redex: Term, result: Term
    ) -> None:
        is_placed = isinstance(statement, Rule) and self._switches["trace"]
        position = self._find(redex) if is_placed else Position(redex)
        self._tell(statement, TraceStep(None, values, redex, result, position))

    def _find(self, redex: Term) -> Position:
        if self._position and self._position.term is redex:
            return self._position
        places = self.module.rewriter.positions(self.whole, everywhere=True) if self.whole else ()
        return next((each for each in places if each.term is redex), Position(redex))

    def _tell(self, statement: Statement | None, step: TraceStep) -> None:
        if self._is_traced(statement, (statement.lhs if statement else step.redex).op):
            self._listener.traced("\n".join(self._lines(statement, step)))
        if self._switches["print attribute"] and statement and statement.prints is not None:
            values = [
                item if isinstance(item, str) else str((step.substitution or {}).get(item, item))
                for item in statement.prints
            ]
            self._listener.traced("".join(values))

    def _heading(self, statement: Statement | None, op: Operator) -> list[str]:
        if not self._switches["trace body"]:
            return [(statement and statement.label) or "(unlabeled)"]
        return [
            f"*********** {'rule' if isinstance(statement, Rule) else 'equation'}",
            print_statement(statement)
            if statement
            else f"(built-in equation for symbol {op.name})",
        ]

    def _lines(self, statement: Statement | None, step: TraceStep) -> Iterator[str]:
        yield from self._heading(statement, step.redex.op)
        if step.substitution is not None and self._switches["trace substitution"]:
            yield from binding_lines(step.substitution)
        if step.position.parent and self._switches["trace whole"]:
            yield f"in: {_with_redex_marked(step)}"
        if self._switches["trace rewrite"]:
            yield from (str(step.redex), "--->", str(step.replacement))


def _with_redex_marked(step: TraceStep) -> str:
    hole = step.redex.op.signature.variable("\0", step.redex.sort)
    return str(step._replace(redex=hole).whole).replace(str(hole), f"«{step.redex}»")
