"""The last clause of `synthesize`: `minimizing EXPRESSION` or `maximizing EXPRESSION`."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from attrs import evolve

from rewrite.core.statements import Goal, Match, Statement, all_terms, terms_of
from rewrite.core.terms.term import Term
from rewrite.core.terms.traversal import subterms, variables
from rewrite.engine.module import Module
from rewrite.errors import ParseError, RewriteError, SortError, Unsupported, suggestion
from rewrite.polyhedra.formulas import TRUE
from rewrite.polyhedra.linear import applications_in
from rewrite.polyhedra.region import Region
from rewrite.polyhedra.unknowns import PARAMETER, name_of
from rewrite.shell.formulas import first_reading
from rewrite.shell.questions import WrittenQuestion, question_of, read_phrase
from rewrite.shell.synthesis_review import SynthesisReview
from rewrite.symbolic.dialect import Dialect
from rewrite.syntax.lexer import after, fault
from rewrite.syntax.parser import Parser
from rewrite.syntax.tree import Tokens
from rewrite.temporal.costs import linear_cases, with_cost, with_time
from rewrite.temporal.optima import Aim, Optimization

KEYWORDS = ("minimizing", "maximizing")


class WrittenAim(NamedTuple):
    keyword: str
    expression: Term | None  # None stands for `time`

    @property
    def aim(self) -> Aim:
        return Aim(str(self.expression or "time"), self.keyword == "maximizing")

    def __str__(self) -> str:
        return f"{self.keyword} {self.aim.text}"


def read_with_aim(module: Module, tokens: Tokens) -> tuple[WrittenQuestion, WrittenAim | None]:
    """A keyword may also be a name of the module's own, so each place for it is tried."""

    def read_at(at: int) -> tuple[WrittenQuestion, WrittenAim | None]:
        question = read_phrase(module, tokens[:at])
        return question, _read_aim(module, tokens[at:]) if tokens[at:] else None

    places = [at for at, token in enumerate(tokens) if token.text in KEYWORDS]
    if any(tokens[at].text in name for at in places for name in _names(module)):
        with suppress(ParseError, SortError):
            return read_at(len(tokens))
    return first_reading(read_at, [*reversed(places), len(tokens)])  # the word may be a label


def _names(module: Module) -> Iterator[str]:
    yield from module.variables
    yield from (op.name for op in module.signature.operators)


def _read_aim(module: Module, tokens: Tokens) -> WrittenAim:
    keyword, signature = tokens[0].text, module.signature
    if not tokens[1:]:
        raise fault(after(tokens[0]), f"expected an expression or `time` after `{keyword}`")
    families = [signature.literals.get(each) for each in ("number", "integer", "real")]
    numbers = {each.range for each in families if each}
    is_time = [each.text for each in tokens[1:]] == ["time"]
    try:
        expression: Term = Parser.of(signature).parse(tokens[1:], "term")
    except (ParseError, SortError):
        if is_time:
            return WrittenAim(keyword, None)
        raise
    if expression.sort.kind in numbers:
        return WrittenAim(keyword, expression)
    if is_time:
        return WrittenAim(keyword, None)
    raise SortError(f"{expression} is of sort {expression.sort}, and no number", tokens[1].location)


def optimization_of(
    module: Module,
    phrase: WrittenQuestion,
    written: WrittenAim,
    within: Region | None = None,
    review: SynthesisReview | None = None,
    solver: str | None = None,
) -> Optimization:
    aim, expression = written.aim, written.expression
    if phrase.verb == "avoids" and expression is None:
        hint = f"use `reaches` with {written}"
        raise Unsupported("a run that avoids the goal has no time", hint=hint)
    is_timed_goal = phrase.verb == "reaches" and expression is None
    # A claim has the goal as it is searched for, so one is asked for even without a solver.
    question = question_of(
        module, phrase, within, None if is_timed_goal else review, solver or "z3"
    )
    goal = question.claim.goal if question.claim else None
    question = question if solver else evolve(question, claim=None)
    if expression is None:
        return (
            with_time(question, goal, aim)
            if isinstance(goal, Goal)
            else Optimization(question, aim)
        )
    of_goal = _variables_of_goal(phrase, goal if isinstance(goal, Goal) else None, expression)
    if of_goal and phrase.verb == "avoids":
        cause = f"{of_goal[0]} is a variable of the goal, which has no value where that is avoided"
        raise Unsupported(cause, hint="use `reaches`, or optimize over the parameters")
    if of_goal and isinstance(goal, Goal):
        return with_cost(question, goal, expression, aim)
    (condition, form), *others = linear_cases(question.system, expression)
    if others or condition is not TRUE or applications_in(form):
        hint = "use a parameter of its own, and tie the two in the initial constraint"
        raise Unsupported(f"{expression} is not linear, so it cannot be optimized", hint=hint)
    _require_known_parameters(module, phrase, expression)
    return Optimization(question, aim._replace(form=form))


def _require_known_parameters(module: Module, phrase: WrittenQuestion, expression: Term) -> None:
    """A misspelt parameter would be free, and the optimum infinite."""
    dialect = Dialect(module)
    terms = [phrase.start, phrase.target, phrase.constraint or phrase.start]
    terms += terms_of(phrase.condition)
    statements: list[Statement] = [*module.rules, *module.equations]
    terms += [term for each in statements for term in all_terms(each)]
    met = [each for term in terms for each in subterms(term)]
    names = {name_of(x) for x in map(dialect.unknown, met) if x and x[1] == PARAMETER}
    if any(dialect.roles.get(x.op) == "parameter" and not dialect.unknown(x) for x in met):
        return  # a name is computed
    for name in [name_of(x) for x in dialect.unknowns(expression) if x[1] == PARAMETER]:
        if name not in names:
            raise RewriteError(f"there is no parameter {name}", hint=suggestion(name, names))


def _variables_of_goal(phrase: WrittenQuestion, goal: Goal | None, expression: Term) -> list[Term]:
    """The goal's variables in an expression. Its other variables must be parameters."""
    parameters = set(variables(phrase.start, phrase.constraint or phrase.start))
    parameters.update(goal.parameters if goal else variables(phrase.target))
    patterns = [each.pattern for each in phrase.condition if isinstance(each, Match)]
    found: list[Term] = [each for each in variables(expression) if each not in parameters]
    for each in found:
        if each not in variables(phrase.target, *patterns):
            raise RewriteError(f"{each} is neither a parameter nor a variable of the goal")
    return found
