"""The commands that give all the parameter values with some property, as questions."""

from pitpn_theory.commands.analysis import Analysis
from pitpn_theory.commands.problem import Call, Problem
from pitpn_theory.commands.reports import by_transitions, synthesized
from rewrite import Term, Unsupported
from rewrite.temporal import Question


def reachability(call: Call, prop: Term, *, always: bool) -> Term:
    """EF-synthesis and AG-synthesis."""
    goal = call.caller.term("not_", prop) if always else prop
    analysis = Analysis.of(Problem(call, goal))
    question = Question.reaching(
        analysis.system, analysis.starts(), analysis.goal, never=always, interpret=by_transitions
    )
    return synthesized(analysis, question.answer())


def bounded_response(call: Call, trigger: Term, response: Term, bound: Term) -> Term:
    problem = Problem(call, trigger, response)
    if problem.reading.reads_clocks:
        raise Unsupported("bounded-response takes properties of markings, not of clocks")
    (trigger, response), bound = problem.properties, problem.own(bound)
    analysis = Analysis(problem, "BOUNDED-RESPONSE", bound, trigger=trigger, response=response)
    system, bound = analysis.system, analysis.own(bound)
    late = analysis.module.signature.operator("late", ["Watched", "RExpr"], "BoolExpr")
    question = Question.reaching(
        system,
        system.start(analysis.module.term("watch", analysis.first_term()), analysis.allowed),
        lambda state: system.restrict(state, late(state.term, bound)),
        never=True,
        interpret=by_transitions,
    )
    return synthesized(analysis, question.answer())
