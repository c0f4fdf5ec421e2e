"""From the text of a `synthesize` command to a question."""

from functools import partial
from itertools import pairwise
from typing import NamedTuple

from attrs import evolve

from rewrite.core.outcome import Precision
from rewrite.core.statements import (
    Condition,
    Goal,
    Rewrites,
    Rule,
    built_terms,
    tested_terms,
)
from rewrite.core.terms.term import Term
from rewrite.core.terms.traversal import subterms, variables
from rewrite.diagnosis.goal_shapes import whole_goal
from rewrite.engine.builtin import is_constrained
from rewrite.engine.module import Module
from rewrite.errors import ParseError, RewriteError, SortError, Unsupported
from rewrite.modules.objects import LeftAsWritten, completed
from rewrite.polyhedra.formulas import TRUE
from rewrite.polyhedra.region import Region
from rewrite.polyhedra.unknowns import is_parameter, name_of
from rewrite.shell.formulas import LEADS_TO, read_formula
from rewrite.shell.synthesis_review import SynthesisReview
from rewrite.symbolic.commands import require_unmarked, search_parameters
from rewrite.symbolic.dialect import Dialect
from rewrite.symbolic.renaming import Symmetry
from rewrite.symbolic.search import Steps
from rewrite.symbolic.states import SymbolicState
from rewrite.symbolic.system import SymbolicSystem
from rewrite.syntax.lexer import after, fault
from rewrite.syntax.parser import Parser
from rewrite.syntax.tree import Tokens
from rewrite.temporal.answers import Claim
from rewrite.temporal.assumptions import Assumptions
from rewrite.temporal.atoms import has
from rewrite.temporal.ltl.formulas import Connective
from rewrite.temporal.ltl.safety import is_safety
from rewrite.temporal.propositions import Propositions
from rewrite.temporal.synthesis import Question, assuming
from rewrite.temporal.system import require_time
from rewrite.temporal.valuations import NONE_ALLOWED, allowed_valuations

VERBS = ("reaches", "avoids", "satisfies", "can satisfy")

_FROM_THE_START = (
    "every interval counts from the start of the run, also below another operator;"
    " for a time from each moment of P, ask `P leads-to Q within BOUND`"
)


class WrittenQuestion(NamedTuple):
    """`START VERB TARGET such that CONDITION`, or `START VERB TARGET assuming ASSUMPTIONS`"""

    start: Term
    verb: str
    target: Term  # a pattern or a formula
    condition: Condition = ()
    assumptions: Assumptions | None = None
    constraint: Term | None = None  # the PHI of `PHI || START`, in a module without that operator


def split_constraint(module: Module, tokens: Tokens) -> tuple[Term | None, Tokens]:
    """The PHI of `PHI || REST` and the rest, after `load smt`, which has no such operator."""
    words, signature = [token.text for token in tokens], module.signature
    truths = signature.builtin("smt.stock true")
    if truths and "||" in words[1:] and not any("||" in op.name for op in signature.operators):
        at = words.index("||")
        return Parser.of(signature).parse(tokens[:at], truths[0].range), tokens[at + 1 :]
    return None, tokens


def read_goal(module: Module, tokens: Tokens, at: int) -> tuple[Term, Term, Condition]:
    """`START KEYWORD PATTERN such that CONDITION`, read as if the keyword were a search's arrow."""
    arrowed = (*tokens[:at], tokens[at]._replace(text="=>*"), *tokens[at + 1 :])
    start, _, pattern, condition = Parser.of(module.signature).parse(arrowed, "smt-search")
    return start, pattern, condition


def read_phrase(module: Module, tokens: Tokens) -> WrittenQuestion:
    """A verb may also be part of an operator, so each is tried until the rest can be read."""
    constraint, tokens = split_constraint(module, tokens)
    words, first_error = [token.text for token in tokens], None
    for at in range(1, len(words)):
        for verb in VERBS:
            if words[at : (end := at + len(verb.split()))] == verb.split():
                try:
                    return _read_at(module, tokens, verb, at, end)._replace(constraint=constraint)
                except ParseError as error:
                    first_error = first_error or error
    expected = "expected `reaches`, `avoids`, `satisfies` or `can satisfy` after the start"
    raise first_error or (fault(after(tokens[-1]), expected) if tokens else ParseError(expected))


def _read_at(module: Module, tokens: Tokens, verb: str, at: int, end: int) -> WrittenQuestion:
    parser = Parser.of(module.signature)
    if end == len(tokens):
        raise fault(after(tokens[-1]), f"something is missing after `{verb}`")
    if verb in VERBS[:2]:
        try:
            start, pattern, condition = read_goal(module, tokens, at)
        except ParseError:
            _refuse_assumptions(verb, tokens[end:])
            raise
        if any(isinstance(each, Rewrites) for each in condition):
            raise fault(tokens[at], "synthesize cannot have `=>` in its condition")
        return WrittenQuestion(start, verb, pattern, condition)
    if not (found := module.signature.builtin("synthesis.satisfies")):
        hint = "write `load synthesis` before the module, and `including SYNTHESIS .` in it"
        raise RewriteError(f"{module.name} does not import SYNTHESIS", tokens[at].location, hint)
    states = found[0].domain[0]
    try:
        start = parser.parse(tokens[:at], states)
    except (ParseError, SortError):
        start = parser.parse(tokens[:at], "term")
    state = start
    while is_constrained(state):
        state = state.args[1]
    if state.sort.kind is not states:
        hint = f"declare subsort {state.sort} < State ."
        raise SortError(f"{state} is of sort {state.sort}, not State", tokens[0].location, hint)
    formula, assumptions = read_formula(module, tokens[end:])
    return WrittenQuestion(start, verb, formula, assumptions=assumptions)


def _refuse_assumptions(verb: str, tokens: Tokens) -> None:
    for token, following in pairwise(tokens):
        if token.text == "assuming" and following.text in ("weakly", "strongly", "time"):
            instead = "can satisfy <> p" if verb == "reaches" else "satisfies [] ~ p"
            hint = f"define a proposition p for the pattern, and ask `{instead} assuming ...`"
            raise Unsupported(f"`{verb}` takes no assumptions", token.location, hint)


def question_of(
    module: Module,
    phrase: WrittenQuestion,
    within: Region | None = None,
    review: SynthesisReview | None = None,
    solver: str | None = None,
) -> Question:
    """With a solver, the core checks the answer."""
    start, verb, target, condition, assumptions, constraint = phrase
    given_terms = [start, constraint or start]
    _require_distinct_names(module, phrase)
    if constraint:
        require_unmarked(variables(constraint))
        given = SymbolicSystem(module).region(constraint)
        within = given if within is None else given & within
    if verb in VERBS[:2]:
        system = SymbolicSystem(module)
        parameters = search_parameters(system.dialect, given_terms, target, condition)
        require_unmarked(parameters)
        whole, condition = completed_goal(target, condition)
        goal: Steps = partial(system.matches, pattern=whole, condition=condition, bound=parameters)
        if review:
            review.is_completed = whole is not target
            goal = review.watch_goal(
                system, whole_goal(target, condition), goal, is_safety=verb == "avoids"
            )
        starts = _starts(system, start, within)
        question = Question.reaching(system, starts, goal, never=verb != VERBS[0])
        sought = Goal(whole, condition, parameters)
        claim = solver and Claim(solver, start, sought, constraint)
        symmetry = partial(_identifiers, system, starts, sought)
        return evolve(question, claim=claim or None, symmetry=symmetry)
    propositions = Propositions(module)
    runs = propositions.system
    _require_parameters(runs.symbolic, target, "the formula")
    is_response = target.op.builtin == LEADS_TO
    parts = [_normal_form(runs.symbolic, x) for x in (target.args if is_response else [target])]
    if is_bounded := len(parts) == 3:
        _require_plain_response(verb, parts[:2])
    elif any(map(_has_nested_interval, parts)) or (is_response and any(map(_has_interval, parts))):
        runs.symbolic.doubt(_FROM_THE_START, Precision.EXACT)
    formula = propositions.response(*parts) if is_response else propositions.of(*parts)
    if assumptions and assumptions.time_diverges:
        require_time(runs, "time is assumed to diverge")
    if review:
        for part in parts[:2]:
            review.check_formula(part, given_terms)
        if verb == "satisfies" and is_safety(formula) and has(formula, Connective.RELEASE):
            review.watch_rules(runs.symbolic)
    if propositions.assumptions:
        given = Region(map(runs.symbolic.parameters, _starts(runs.symbolic, start, within)))
        within = allowed_valuations(given.formula(), propositions.assumptions)
    starts = runs.wrapped(_starts(runs.symbolic, start, within))
    at_each_moment = (lambda _: TRUE) if is_bounded else None
    question = Question.satisfying(
        runs, starts, formula, every_run=verb == "satisfies", trigger=at_each_moment
    )
    question = evolve(question, symmetry=partial(_identifiers, runs.symbolic, starts, parts[:2]))
    if assumptions:
        question = assuming(question, assumptions)
    obstacle = "only `reaches` and `avoids` have a certificate"
    return evolve(question, claim=Claim(solver, obstacle=obstacle) if solver else None)


def _normal_form(system: SymbolicSystem, term: Term) -> Term:
    if (normal_form := system.normal_form(term)) is None:
        hint = "let an equation for _|=_ test the parameter"
        raise Unsupported(f"what {term} reduces to depends on a parameter", hint=hint)
    return normal_form


def _require_plain_response(verb: str, sides: list[Term]) -> None:
    """A bounded response takes the only timer, which serves to find a run that answers late."""
    if verb != "satisfies":
        hint = "ask whether every run `satisfies` it, or leave out the bound"
        raise Unsupported(f"`{verb}` cannot have `leads-to` with `within`", hint=hint)
    if any(map(_has_interval, sides)):
        raise Unsupported("the two sides of `leads-to` with `within` cannot have intervals")


def _has_interval(formula: Term) -> bool:
    return any(each.op.builtin == "synthesis.in-time" for each in subterms(formula))


def _has_nested_interval(formula: Term) -> bool:
    """Whether the temporal operator of an interval is below another one."""

    def temporal(term: Term) -> list[Term]:
        return [x for x in subterms(term) if x.op.builtin in ("ltl.until", "ltl.release")]

    inner = [x for outer in temporal(formula) for arg in outer.args for x in temporal(arg)]
    return any(map(_has_interval, dict.fromkeys(inner)))


def _identifiers(
    system: SymbolicSystem, starts: list[SymbolicState], sought: Goal | list[Term]
) -> Symmetry | None:
    from rewrite.temporal.symmetry.identifiers import identifier_symmetry

    return identifier_symmetry(system, starts, sought)


def completed_goal(pattern: Term, condition: Condition) -> tuple[Term, Condition]:
    """As in a rule, an object of a goal may have more attributes, or be of a subclass."""
    try:
        rule = completed(Rule(pattern, pattern, condition))
    except LeftAsWritten:
        return pattern, condition
    return rule.lhs, rule.condition


def _require_distinct_names(module: Module, phrase: WrittenQuestion) -> None:
    """An answer calls both `rr("a")` and `ii("a")` just `a`."""
    written = [phrase.target, *tested_terms(phrase.condition)]
    written += [term for rule in module.rules for term in built_terms(rule)]
    terms = [x for term in written for x in subterms(term) if x.args]  # its variables are bound
    terms += [*subterms(phrase.start), *subterms(phrase.constraint or phrase.start)]
    dialect, named = Dialect(module), dict[str, Term]()
    for term in terms:
        unknown = dialect.unknown(term)
        name = name_of(unknown) if unknown and is_parameter(unknown) else None
        if name is not None and (other := named.setdefault(name, term)) is not term:
            raise RewriteError(f"the parameters {other} and {term} have the same name")


def _require_parameters(system: SymbolicSystem, term: Term, what: str) -> None:
    require_unmarked(variables(term))
    for each in variables(term):
        if not system.dialect.type_of(each.sort):
            hint = 'a parameter has an SMT sort, or is written as in rr("a")'
            raise Unsupported(f"{what} has the variable {each}", hint=hint)


def _starts(system: SymbolicSystem, start: Term, within: Region | None) -> list[SymbolicState]:
    _require_parameters(system, start, "the start")
    if not (starts := system.start(start, within)):
        raise RewriteError(NONE_ALLOWED)
    return starts
