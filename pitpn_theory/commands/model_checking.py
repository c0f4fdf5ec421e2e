"""A-model-check and E-model-check: their terms become a net and a query for `checking`."""

from collections.abc import Container

from attrs import evolve

from pitpn_theory import query
from pitpn_theory.checking import check
from pitpn_theory.commands.problem import Call, Problem
from pitpn_theory.commands.properties import COMPARISONS
from pitpn_theory.commands.reports import report
from pitpn_theory.term_parts import build, name_of, read_interval, read_marking
from pitpn_theory.term_reader import interval_of, linear_of, net_of
from rewrite import Precision, Term


def model_check(call: Call, formula: Term, *horizon: Term, universal: bool) -> Term:
    caller, problem = call.caller, Problem(call, formula)
    problem.refuse_additions("model checking runs the net's own rules, and")
    bounds = [problem.own(each) for each in horizon]
    labels = {each.label for each in problem.transitions}
    asked = query.Query("A" if universal else "E", _formula(problem.properties[0], labels), True)
    net, limit = net_of(problem.transitions, problem.tokens), linear_of(*bounds) if bounds else None
    answer = check(net, asked, within=problem.allowed(*bounds), first=True, horizon=limit)

    # One run decides: for E a run that satisfies the formula, for A one that does not.
    witnessed = (answer.rest if universal else answer.region) - answer.undecided
    is_decided = witnessed.satisfiable or (witnessed.is_empty and answer.undecided.is_empty)
    verdict = witnessed.is_empty == universal if is_decided else None
    outcome = evolve(answer.outcome, precision=Precision.EXACT) if is_decided else answer.outcome
    details = {"verdict": verdict} | ({"witness": answer.witness.json()} if answer.witness else {})
    report(problem.notes, outcome, details, None, answer)
    return build(caller, "undecided", sort="Bool") if verdict is None else caller.reduce(verdict)


def _formula(term: Term, labels: Container[str]) -> query.Property:
    """A name among the `labels` of the transitions is a clock, and any other is a place."""

    def compared(weights: dict[str, int], relation: str, bound: Term) -> query.Comparison:
        tokens = tuple(each for each in weights.items() if each[0] not in labels)
        clocks = tuple(each for each in weights.items() if each[0] in labels)
        return query.Comparison(tokens, clocks, -linear_of(bound), relation)

    name, args = term.op.name, term.args
    operands = (_formula(each, labels) for each in args)
    if name in COMPARISONS:
        return compared({name_of(args[0]): 1}, COMPARISONS[name], args[1])
    match name:
        case "True" | "_and_" | "_/\\_":
            return query.And(tuple(operands))
        case "False" | "_or_" | "_\\/_":
            return query.Or(tuple(operands))
        case "not_" | "~_" | "O_":
            return (query.Next if name == "O_" else query.Not)(*operands)
        case "_U_" | "_R_":
            left, right = operands
            return (query.Until if name == "_U_" else query.Release)(left, right)
        case "in-time_":  # `false U true` holds only now, so now must be in the interval
            return query.Until(query.Or(()), query.And(()), interval_of(read_interval(args[0])))
        case "k-bounded":
            return query.Bounded(linear_of(args[0]))
        case "reach":
            needs = read_marking(args[0]).items()
            tests = [query.Comparison(((p, 1),), (), -linear_of(n), ">=") for p, n in needs]
            return query.And(tuple(tests))
    first, second = map(name_of, args[:2])  # diff>
    differences = [{first: n} | {second: -n * (first != second)} for n in (1, -1)]
    return query.Or(tuple(compared(each, ">", args[2]) for each in differences))
