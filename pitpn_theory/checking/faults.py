"""Run-time errors in the code of a net. The rules end a run at one, and a search finds that run.

An answer about such a net is exact only where that search has shown that no run has an error.
"""

from contextlib import suppress
from functools import partial
from typing import Any

from attrs import evolve, frozen

from pitpn_theory.checking.encodings import Encoding
from pitpn_theory.checking.properties import SymbolicAtoms
from pitpn_theory.checking.witnesses import fault_error, firing_sequence
from pitpn_theory.query_names import marking_text, spelled
from rewrite import Precision, RewriteError, Stop, Stopped, Term, current_budget, temporal
from rewrite.symbolic import FALSE, TRUE, Region
from rewrite.temporal import Question, StateSpace, Synthesis

_FIRST_STATES = 1000  # are searched for an error before the query is
_STATES_AFTER_A_WITNESS = 20_000  # if a witness has settled the query, and there is no limit
_STATES_TO_LOCATE = 50_000  # likewise, for an error that is known to exist
_NOT_RULED_OUT = "a run-time error in the net's code was neither found nor ruled out"


class _FaultSeenError(Exception):
    """The search of a query has met an error, though perhaps only in an approximated state."""


def search_for_fault(encoding: Encoding, valuations: Region, limit: int | None = None) -> Synthesis:
    """Raise the error of a run that fails. If none is found, only the `undecided` may have one."""
    system, interpret = encoding.system, partial(firing_sequence, encoding)
    fails = temporal.condition(lambda x: TRUE if encoding.is_faulty(system.state(x)) else FALSE)
    try:
        with current_budget().at_most(limit):
            starts, sought = encoding.starts(valuations), temporal.eventually(fails)
            question = Question.satisfying(system, starts, sought, interpret=interpret)
            found = question.answer(first=True)  # to interpret its witness raises the error
    except Stopped as stop:
        return Synthesis.unknown(valuations, stop.reason, is_universal=False)
    if found.verdict:
        raise _error_without_run(encoding, found.region)
    return found


def _error_without_run(encoding: Encoding, valuations: Region) -> RewriteError:
    """An error was proved by accelerating a loop, which gives no run. This finds its last step."""
    net, state = encoding.net, encoding.system.state
    budget = current_budget()
    with suppress(Stopped), budget.at_most(budget.max_states or _STATES_TO_LOCATE):
        for _, steps in StateSpace(encoding.system, encoding.starts(valuations), extrapolates=True):
            for step in steps:
                if cause := encoding.fault(state(step.target.term)):
                    marking = marking_text(encoding.counts(state(step.source.term)), net.variables)
                    hint = f"after a long run, the marking is {marking}"
                    return fault_error(net, encoding.fired(step), cause, hint)
    suspects = [each.name for each in net.transitions if each.may_fail(net.marking)]
    cause = "the code fails, after a run that is too long to work out"
    if suspects[1:]:
        return RewriteError(cause, hint=f"it is that of {' or '.join(map(spelled, suspects[:10]))}")
    return fault_error(net, suspects[0], cause)


def require_no_fault(encoding: Encoding, valuations: Region) -> None:
    found = search_for_fault(encoding, valuations)
    if not found.undecided.is_empty:
        stop = Stopped(found.stopped, _NOT_RULED_OUT)
        stop.names_culprit = True  # so that an answer has the message as a note
        raise stop


@frozen(kw_only=True)
class QuestionWithFaults(Question):
    """A question about a net whose code may fail. An error takes the place of its answer."""

    atoms: SymbolicAtoms
    encoding: Encoding

    def answer(self, **options: Any) -> Synthesis:
        faults = search_for_fault(self.encoding, self.allowed, _FIRST_STATES)
        if faults.undecided.is_empty:
            return Question.answer(self, **options)
        self.atoms.watch = self._watch
        try:  # without the state equation, which holds only if there is no error
            answer = Question.answer(evolve(self, simplifier=None), **options)
        except _FaultSeenError:
            faults = search_for_fault(self.encoding, faults.undecided)
            if not faults.undecided.is_empty:
                cut = Synthesis.unknown(
                    self.allowed, faults.stopped, is_universal=self.is_universal
                )
                outcome = evolve(cut.outcome, states=faults.states, notes=(_NOT_RULED_OUT,))
                return evolve(cut, outcome=outcome)
            self.atoms.watch = None
            return Question.answer(self, **options)
        if answer.stopped is Stop.EXHAUSTED:
            budget = current_budget()
            has_limit = budget.timeout or budget.max_states
            limit = None if has_limit or not answer.witness else _STATES_AFTER_A_WITNESS
            faults = search_for_fault(self.encoding, faults.undecided, limit)
        return answer if faults.undecided.is_empty else self._weakened(answer, faults)

    def _watch(self, state: Term) -> None:
        if self.encoding.is_faulty(state):
            raise _FaultSeenError

    def _weakened(self, answer: Synthesis, faults: Synthesis) -> Synthesis:
        """A run that was found is real. That there is no run is known only without errors."""
        without_run = answer.region if self.is_universal else answer.rest
        outcome = evolve(
            answer.outcome,
            stopped=faults.stopped if answer.stopped is Stop.EXHAUSTED else answer.stopped,
            precision=answer.precision & (Precision.OVER if self.is_universal else Precision.UNDER),
            notes=(*answer.notes, _NOT_RULED_OUT),
        )
        undecided = answer.undecided | (without_run & faults.undecided)
        return evolve(answer, undecided=undecided.merged(), outcome=outcome)
