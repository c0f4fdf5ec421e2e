"""From a net and a query to what the engine's simulation needs."""

from collections.abc import Mapping
from typing import Any

from attrs import frozen

from pitpn_theory import query as syntax
from pitpn_theory.checking.properties import Translation
from pitpn_theory.checking.queries import allowed
from pitpn_theory.checking.witnesses import FiringSequence
from pitpn_theory.net import Interval, Net
from pitpn_theory.racing.race import Race, Time
from rewrite import RewriteError, Unsupported, temporal
from rewrite.simulation import Monitor, Run, atom, during, record


@frozen
class NetExperiment:
    """Whether a random run of a net satisfies a formula."""

    net: Net
    query: syntax.Query
    rates: Mapping[str, Time]

    def __call__(self) -> tuple[Race, Monitor]:
        if self.query.quantifier == "E":
            raise RewriteError("a formula to estimate is about one run, so it takes no E before it")
        _require_runnable(self.net, self.query)
        # The atoms are those that `pitpn check` has, so that X counts the same changes.
        monitor = Monitor(Translation(atom, _window).of(self.query.formula))
        atoms: list[Any] = monitor.atoms
        return Race(self.net, self.rates, atoms), monitor


def simulate(
    net: Net,
    rates: Mapping[str, Time],
    until: syntax.Query | None = None,
    seed: int | None = None,
    steps: int | None = None,
) -> tuple[Run, FiringSequence]:
    """One random run, and the same with its markings."""
    if until and not syntax.is_state_predicate(until.formula):
        raise RewriteError("--until takes a predicate on one state, such as p > 1")
    _require_runnable(net, until)
    race = Race(net, rates, [until.formula] if until else [])
    run = record(race, seed, steps)
    markings = tuple([race.markings.counts(each.marking) for each in run.states[:-1]])
    plain: dict[str, Any] = {"parameters": {}, "loop": None, "refutes": False}
    cells = tuple(net.variables)
    return run, FiringSequence(
        run=run.firings, wait=run.wait, markings=markings, cells=cells, **plain
    )


def _require_runnable(net: Net, query: syntax.Query | None) -> None:
    if net.omitted_timing:
        raise Unsupported(f"a random run depends on {net.omitted_timing}, which is not supported")
    allowed(net, query)  # an error if the values break the net's constraint
    for name in (*net.parameters, *(query.parameters if query else ())):
        hint = f"give it one with --set {name}=NUMBER"
        raise RewriteError(f"a random run needs one value for the parameter {name}", hint=hint)


def _window(interval: Interval) -> temporal.Property:
    upper = None if interval.upper is None else interval.upper.constant
    return during(interval.lower.constant, upper, interval.lower_open, interval.upper_open)
