"""The commands that list reachable markings."""

import typing
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from attrs import evolve

from pitpn_theory.commands.analysis import Analysis
from pitpn_theory.commands.problem import Call, Problem
from pitpn_theory.commands.reports import Found, by_transitions, listed
from rewrite import Literal, Stopped, Term, search, temporal
from rewrite.symbolic import Region, SymbolicSearch


def search_sym(call: Call, prop: Term, *, theory: str) -> Term:
    analysis = Analysis(Problem(call, prop), theory)
    return _on_core(analysis, "never") if call.on_core else _search(analysis, folds=False)


def folding(call: Call, prop: Term, *intervals: Term, is_timed: bool = False) -> Term:
    """With a global clock this is the command `search`, which may have an interval."""
    for interval in intervals:
        prop = call.caller.term("_and_", prop, call.caller.term("in-time_", interval))
    analysis = Analysis.of(Problem(call, prop), is_timed=is_timed, capped=True)
    return _on_core(analysis, "everywhere") if call.on_core else _search(analysis, folds=True)


def _on_core(analysis: Analysis, folding: typing.Literal["never", "branch", "everywhere"]) -> Term:
    from rewrite.symbolic import CoreSearch

    call, start = analysis.problem.call, analysis.first_term(capped=folding != "never")
    state = analysis.module.signature.variable("STATE", start.sort)
    states = CoreSearch(
        analysis.module,
        start,
        state,
        analysis.check(state),
        within=analysis.allowed,
        max_depth=call.depth,
        folding=folding,
    )
    found = [Found(_marking(analysis, x), region) for x, region in islice(states, call.solutions)]
    return listed(analysis, found, states.outcome)


def _search(analysis: Analysis, *, folds: bool) -> Term:
    call = analysis.problem.call
    states = SymbolicSearch(
        analysis.system,
        analysis.starts(capped=folds),
        analysis.goal,
        max_depth=call.depth,
        fold="covered" if folds else "never",
    )
    solutions = list(islice(states, call.solutions))
    found = [Found(_marking(analysis, each.step.target.term), each.region) for each in solutions]
    path = states.witness(solutions[0]) if solutions else None
    details = {"witness": by_transitions(temporal.Witness.of(path)).json()} if path else {}
    return listed(analysis, found, states.outcome, **details)


def search_folding(call: Call, prop: Term) -> Term:
    """R1FS needs no symbolic search: its rules take the symbolic steps."""
    analysis = Analysis(Problem(call, prop), "R1FS")
    if call.on_core:
        return _on_core(analysis, "branch")
    constrained = analysis.constrained(capped=True)
    start = analysis.build("_:_", analysis.build("empty", sort="Map"), constrained, sort="MapState")
    anything = analysis.module.signature.variable("STATE", start.sort)
    states = search(analysis.module, start, anything, max_depth=call.depth)
    reached = (each.answer[anything].args[1] for each in states)
    return _listed_if_met(analysis, reached, states)


def strat_rew(call: Call, text: Term, prop: Term) -> Term:
    from rewrite import strategies

    analysis = Analysis(Problem(call, prop), "R1S")
    module = analysis.module
    strategy = strategies.parse(module, " ".join(text.value) if isinstance(text, Literal) else "")
    mentioned = list(strategies.terms_in(module, strategy))
    for variable, value in mentioned:
        if variable == "L" and isinstance(value, Literal):
            analysis.problem.reading.require_label(value)
    # Anything but a transition's label may look at a clock.
    start = analysis.constrained(capped=all(variable == "L" for variable, _ in mentioned))
    exact = bool(module.context.settings.get("exact strategies"))
    results = strategies.results(module, start, strategy, exact=exact)
    return _listed_if_met(analysis, results, results)


def _listed_if_met(analysis: Analysis, reached: Iterable[Term], source: Any) -> Term:
    """Those of the constrained terms that have the property. Their source has an `outcome`."""
    system, goal = analysis.system, analysis.goal

    def meeting() -> Iterator[Found]:
        for state in (each for term in reached for each in system.start(term)):
            if parts := [step.target for step in goal(state)]:
                region = Region([system.parameters(part) for part in parts])
                yield Found(_marking(analysis, state.term), region)

    found: list[Found] = []
    try:
        for each in islice(meeting(), analysis.problem.call.solutions):
            found.append(each)
    except Stopped as stop:  # in a test, and so unknown to the source
        return listed(analysis, found, evolve(source.outcome, stopped=stop.reason))
    return listed(analysis, found, source.outcome)


def _marking(analysis: Analysis, state: Term) -> Term:
    return analysis.build("marking", state, sort="Marking")
