"""Warnings about results that are legal, but rarely what was meant."""

from functools import cache, partial

from attrs import evolve

from rewrite.cache import is_in_library
from rewrite.core.statements import Equation, Rule, Statement
from rewrite.core.terms.term import Term
from rewrite.core.terms.traversal import subterms
from rewrite.diagnosis.statements import statement_warnings
from rewrite.engine.module import Module
from rewrite.engine.stuck import SYMBOLIC_COMMANDS, Stuck
from rewrite.modules.library import Library
from rewrite.shell.answers import Answer
from rewrite.sketch import quoted

_MAX_STUCK = 3


def module_warnings(library: Library, name: str) -> tuple[str, ...]:
    excerpt = cache(partial(library.excerpt, name))
    return *library.warnings_in(name), *statement_warnings(excerpt, library.own_statements(name))


def result_warnings(module: Module, result: Term) -> tuple[str, ...]:
    """The innermost cause of a result that has no sort, or that still holds a defined operator."""
    if module.least_sort(result).is_kind:
        return (_without_sort(module, _innermost_without_sort(module, result)),)
    if result.op.attributes.strat:  # its arguments may be unevaluated on purpose
        return ()
    stuck, functions = None, module.stuck.functions
    for term in subterms(result):
        is_defined = functions[term.op] and not term.op.builtins
        if is_defined and term.ground and (not stuck or term in stuck.args):
            stuck = term
    return () if stuck is None else (_no_equation(stuck),)


def _no_equation(call: Term) -> str:
    return f"no equation for {call.op.name} applies to {quoted(call)}"


def _innermost_without_sort(module: Module, term: Term) -> Term:
    while below := next((arg for arg in term.args if module.least_sort(arg).is_kind), None):
        term = below
    return term


def _without_sort(module: Module, term: Term) -> str:
    problem = f"{quoted(term)} has no sort, only the kind {term.sort.kind}"
    domains = [each.domain for each in term.op.profiles if not each.range.is_kind]
    if not term.args or not domains:
        return problem
    wanted = " or ".join(dict.fromkeys(f"({', '.join(map(str, each))})" for each in domains))
    sorts = [module.least_sort(arg).name for arg in term.args]
    given = ", ".join(dict.fromkeys(sorts) if len(sorts) > term.op.arity else sorts)
    return f"{problem}: {term.op.name} takes {wanted}, not ({given})"


class StuckWarnings:
    """Tells of the conditions that get stuck from now on, each once."""

    def __init__(self, module: Module, *, only_ground: bool = False) -> None:
        module.forget_stuck()
        self._module, self._only_ground = module, only_ground
        self._told: set[Statement | Term | None] = set()

    def added_to(self, answer: Answer) -> Answer:
        warnings = []
        for stuck in list(self._module.stuck.found.values()):
            is_new = self._told.isdisjoint([stuck.statement, stuck.term])
            self._told |= {stuck.statement, stuck.term}
            if is_new and (stuck.term.ground or not self._only_ground):
                warnings.append(self._text(stuck))
        return evolve(answer, warnings=(*warnings[:_MAX_STUCK], *answer.warnings))

    def _text(self, stuck: Stuck) -> str:
        statement, call = stuck.statement, stuck.term
        location = statement.location if statement else None
        if is_in_library(location):
            statement = location = None
        if stuck.parameter:
            cause = f"{stuck.reason}; {SYMBOLIC_COMMANDS}"
        elif (call.op.builtin or "").startswith("smt.stock"):
            cause = f"only smt-search and synthesize evaluate {quoted(call)}"
        elif call.op.builtins or not call.ground:
            cause = f"{quoted(call)} cannot be evaluated"
        else:
            cause = _no_equation(call)
        return f"{location}: " * bool(location) + f"{_condition_of(statement)} is stuck: {cause}"


def _condition_of(statement: Statement | None) -> str:
    if statement is None:
        return "a condition"
    noun = {Rule: "rule", Equation: "equation"}.get(type(statement), "membership")
    return f"the condition of the {noun} {statement.label or ''}".rstrip()
