"""The answer to a question of `synthesize`: in this process, or in cells on several."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from attrs import evolve

from rewrite.core.statements import tested_terms
from rewrite.core.terms.term import Literal
from rewrite.core.terms.traversal import subterms
from rewrite.engine.module import Module
from rewrite.errors import ParseError, RewriteError, SortError
from rewrite.limits import Stop, Stopped, current_budget, room, showing
from rewrite.polyhedra.linear import Linear
from rewrite.polyhedra.region import Region
from rewrite.polyhedra.unknowns import BOOLEAN
from rewrite.shell.portable import Portable
from rewrite.shell.questions import WrittenQuestion, question_of, read_phrase
from rewrite.shell.synthesis_review import SynthesisReview
from rewrite.syntax.lexer import tokenize
from rewrite.syntax.tree import Tokens
from rewrite.temporal.answers import Synthesis
from rewrite.temporal.parallel.jobs import Task, answer_all
from rewrite.temporal.synthesis import Question

if TYPE_CHECKING:
    from rewrite.shell.aims import WrittenAim
    from rewrite.temporal.optima import Optimization

_WHILE_CELLS_RUN = 1e6  # seconds


class Phrase(NamedTuple):
    """All that follows `synthesize in MODULE :`. The code for optima is loaded only for an aim."""

    question: WrittenQuestion
    aim: "WrittenAim | None" = None

    @staticmethod
    def read(module: Module, tokens: Tokens) -> "Phrase":
        if not any(each.text in ("minimizing", "maximizing") for each in tokens):
            return Phrase(read_phrase(module, tokens))
        from rewrite.shell.aims import read_with_aim

        return Phrase(*read_with_aim(module, tokens))

    def posed(
        self,
        module: Module,
        within: Region | None = None,
        review: SynthesisReview | None = None,
        solver: str | None = None,
    ) -> "Question | Optimization":
        if self.aim is None:
            return question_of(module, self.question, within, review, solver)
        from rewrite.shell.aims import optimization_of

        return optimization_of(module, self.question, self.aim, within, review, solver)


def _phrase_of(module: Module, text: str) -> Phrase:
    """What cannot be read as it stands is tried with constraints as answers print them."""
    tokens = tokenize(text)
    try:
        return Phrase.read(module, tokens)
    except (ParseError, SortError) as error:
        from rewrite.shell.misspelt import read_respelt

        return read_respelt(partial(Phrase.read, module), tokens, module, error)


def _review_of(module: Module, phrase: Phrase) -> SynthesisReview:
    review, question = SynthesisReview(module), phrase.question
    if module.signature.builtin("real-time.INF"):
        from rewrite.diagnosis.timed_objects import timed_object_warnings

        review.warnings += timed_object_warnings(module, question.start, question.target)
    return review


def _posed(module: Module, text: str, within: Region | None) -> "Question | Optimization":
    return _phrase_of(module, text).posed(module, within)


def synthesize(
    module: Module,
    question: str,
    *,
    first: bool = False,
    split: int = 1,
    jobs: int = 1,
    cluster: str | None = None,
) -> Synthesis:
    """The answer to a question, written as after `synthesize in MODULE :`.

    `split` cuts the valuations into cells, by default one for each job. They are searched on `jobs`
    processes, or on the Dask scheduler at `cluster`. The current budget's time is for them all,
    and its limit on states for each.
    """
    if min(split, jobs) < 1:
        raise RewriteError("split and jobs must be at least 1")
    pose, budget = Portable(_posed, module, question), current_budget()
    with room():
        phrase = _phrase_of(module, question)
    if (split, jobs, cluster) == (1, 1, None):
        return _with_notes(*answer_of(module, phrase, first=first))
    if jobs > 1 or cluster:
        pose.require_text()
    review = _review_of(module, phrase)  # it sees the question, but not the searches of the cells
    try:
        with room():
            whole = phrase.posed(module, review=review)
            allowed = whole.allowed
    except Stopped as stop:
        return _unanswered(phrase, stop)
    aim = phrase.aim.aim if phrase.aim else None
    task = Task(pose, allowed, whole.is_universal, *_extent(module, allowed), aim)
    limits: dict[str, Any] = {
        "timeout": budget.remaining_seconds(),
        "max_states": budget.max_states,
    }
    cells = jobs if split == 1 else split
    with showing(_WHILE_CELLS_RUN):  # they stop by themselves when this budget ends
        ((answer, errors, _),) = answer_all(
            [task], first=first, split=cells, jobs=jobs, cluster=cluster, **limits
        )
    if answer is None:
        raise RewriteError(errors[0])
    stopped = (
        budget.reason if budget.reason and answer.stopped is Stop.INTERRUPT else answer.stopped
    )
    outcome = evolve(answer.outcome, stopped=stopped, notes=(*answer.notes, *errors))
    return _with_notes(evolve(answer, outcome=outcome), review.warnings)


def _with_notes(answer: Synthesis, notes: Sequence[str]) -> Synthesis:
    return evolve(answer, outcome=evolve(answer.outcome, notes=(*answer.notes, *notes)))


def _extent(module: Module, allowed: Region) -> tuple[list[Linear], Fraction]:
    """The constrained parameters that are numbers, and the largest number that a rule tests."""
    numbers = sorted(each for each in allowed.unknowns if each[0] != BOOLEAN)
    tests = [x for rule in module.rules for x in tested_terms(rule.condition)]
    values = [x.value for term in tests for x in subterms(term) if isinstance(x, Literal)]
    sizes = [abs(Fraction(each)) for each in values if isinstance(each, int | Fraction)]
    return list(map(Linear.of, numbers)), max([Fraction(1), *sizes])


def answer_of(
    module: Module, phrase: Phrase, *, first: bool = False, solver: str | None = None
) -> tuple[Synthesis, list[str]]:
    """The answer and the warnings. If the budget ends before the search, all is undecided."""
    review = _review_of(module, phrase)
    try:
        with room():
            question = phrase.posed(module, review=review, solver=solver)
    except Stopped as stop:
        return _unanswered(phrase, stop), review.warnings
    answer = question.answer(first=first)
    with showing():
        return _with_notes(answer, review.conclude(answer)), review.warnings


def _unanswered(phrase: Phrase, stop: Stopped) -> Synthesis:
    everything, is_universal = Region.everything(), phrase.question.verb in ("avoids", "satisfies")
    answer = Synthesis.unknown(everything, stop.reason, stop.notes, is_universal=is_universal)
    return evolve(answer, optimum=phrase.aim.aim.unknown()) if phrase.aim else answer
