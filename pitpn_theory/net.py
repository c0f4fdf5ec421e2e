"""A net as plain data. What it does is said by the rule modules, not here."""

from collections.abc import Container, Iterable, Iterator, Mapping
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from typing import Literal, TypeAlias, get_args

from attrs import evolve, field, frozen

from pitpn_theory.expressions import parameters_in, substituted, text_of
from pitpn_theory.intervals import ANY_TIME as ANY_TIME
from pitpn_theory.intervals import Amount, exact
from pitpn_theory.intervals import Interval as Interval
from pitpn_theory.programs import (
    SKIP,
    Expression,
    assigned,
    code_text,
    is_linear_test,
    is_test,
    keeps_tokens_natural,
    links,
    may_fail,
    mentioned,
)
from rewrite import RewriteError, Source, Unsupported, suggestion
from rewrite.symbolic import TRUE, Formula, Linear, Region, all_of

ArcKind: TypeAlias = Literal[
    "inputs", "outputs", "reads", "disabling", "freezing", "stopwatches", "flushes"
]
WEIGHTED_ARCS: tuple[ArcKind, ...] = tuple(x for x in get_args(ArcKind) if x != "flushes")
MAX_PRIORITIES = 1_000_000  # pairs of a higher and a lower transition
PRIORITY_RULES = ("firable", "ties")  # defined in data.maude and in ties.maude
_ZERO = Linear.of(0)
_NO_CODE = {"guard": 1, "update": SKIP, "intermediate": SKIP, "speed": 1, "priority": None}


def _copied(weights: Mapping[str, int]) -> Mapping[str, int]:
    return dict(weights)


def _sorted(places: Iterable[str]) -> tuple[str, ...]:
    return tuple(sorted(set(places)))


@frozen
class Transition:
    """Each kind of arc maps places to weights, which are at least 1.

    inputs       the tokens are needed, and taken
    outputs      the tokens are added
    reads        the tokens are needed, and stay
    disabling    from so many tokens on, the transition is disabled and loses its clock
    freezing     from so many tokens on, its clock stands still (the paper's inhibitor arc)
    stopwatches  below so many tokens, its clock stands still
    flushes      these places are emptied, before the outputs are added

    The rest is for data.maude.

    guard         while this is false, the transition is disabled
    update        runs after the outputs are added
    intermediate  runs on a copy, after the inputs are taken: what it disables loses its clock
    speed         at 0 its clock stands still, and at 1 it runs
    priority      one with a greater value is above it; None is the least
    yields_to     these transitions are above it
    origin        where it stands in its file
    """

    name: str
    inputs: Mapping[str, int] = field(factory=dict, converter=_copied)
    outputs: Mapping[str, int] = field(factory=dict, converter=_copied)
    interval: Interval = ANY_TIME
    reads: Mapping[str, int] = field(factory=dict, converter=_copied, kw_only=True)
    disabling: Mapping[str, int] = field(factory=dict, converter=_copied, kw_only=True)
    freezing: Mapping[str, int] = field(factory=dict, converter=_copied, kw_only=True)
    stopwatches: Mapping[str, int] = field(factory=dict, converter=_copied, kw_only=True)
    flushes: tuple[str, ...] = field(default=(), converter=_sorted, kw_only=True)
    guard: Expression = field(default=1, kw_only=True)
    update: Expression = field(default=SKIP, kw_only=True)
    intermediate: Expression = field(default=SKIP, kw_only=True)
    speed: Expression = field(default=1, kw_only=True)
    priority: "Expression | None" = field(default=None, kw_only=True)
    yields_to: tuple[str, ...] = field(default=(), converter=_sorted, kw_only=True)
    origin: tuple[Source, int] | None = field(default=None, eq=False, repr=False, kw_only=True)

    def __attrs_post_init__(self) -> None:
        for _, place, weight in self.arcs():
            if type(weight) is not int or weight < 1:
                raise RewriteError(
                    f"the arc between {place} and {self.name} has the weight {weight!r}",
                    hint="a weight is a whole number, at least 1",
                )

    def arcs(self) -> Iterator[tuple[ArcKind, str, int]]:
        """The kind, place and weight of each arc. A flush arc is given the weight 1."""
        for kind in WEIGHTED_ARCS:
            for place, weight in getattr(self, kind).items():
                yield kind, place, weight
        for place in self.flushes:
            yield "flushes", place, 1

    @property
    def code(self) -> dict[str, Expression]:
        """Its guard, update and the like, by the name of the field, without those that it lacks."""
        return {x: code for x, none in _NO_CODE.items() if (code := getattr(self, x)) != none}

    @property
    def expressions(self) -> tuple[Expression, Expression, Expression]:
        """Its guard, speed and priority: the code that is evaluated in every state."""
        return self.guard, self.speed, self.priority or 0

    @property
    def may_fail_in_place(self) -> bool:
        """Whether one of its `expressions` can go wrong, so that it fails without firing."""
        return any(map(may_fail, self.expressions)) or not all(map(is_test, links("*", self.speed)))

    def may_fail(self, places: Container[str]) -> bool:
        """Whether its code can go wrong, also by setting a place to less than 0."""
        if self.may_fail_in_place or any(map(may_fail, self.code.values())):
            return True
        kept: dict[str, float] = {
            x: 0 if x in self.flushes else max(0, self.reads.get(x, 0) - self.inputs.get(x, 0))
            for x in mentioned(*self.code.values())
            if x in places
        }
        moved = {place: n + self.outputs.get(place, 0) for place, n in kept.items()}
        return not (
            assigned(*self.expressions).isdisjoint(kept)
            and keeps_tokens_natural(self.intermediate, kept)
            and keeps_tokens_natural(self.update, moved)
        )

    def code_lines(self) -> list[str]:
        """Its code for people, a line for each part."""
        words = {"guard": "when", "update": "do"}
        return [f"{words.get(part, part)} {code_text(code)}" for part, code in self.code.items()]


def _closed(transitions: tuple[Transition, ...]) -> tuple[Transition, ...]:
    """A transition also yields to whatever those above it yield to."""
    above, pairs = {each.name: set(each.yields_to) for each in transitions}, 0
    try:
        for name in list(TopologicalSorter(above).static_order()):
            if name not in above:
                raise RewriteError(f"there is no transition {name} to yield to")
            above[name] = above[name].union(*(above[higher] for higher in above[name]))
            if (pairs := pairs + len(above[name])) > MAX_PRIORITIES:
                raise RewriteError(f"the priorities are over the limit of {MAX_PRIORITIES:,} pairs")
    except CycleError as error:
        origins = [x.origin for x in transitions if x.origin and x.name in error.args[1]]
        last = max((source.location(offset) for source, offset in origins), default=None)
        message = f"the priorities form a cycle: {' > '.join(error.args[1])}"
        raise RewriteError(message, last) from None
    return tuple(evolve(each, yields_to=above[each.name]) for each in transitions)


def _marking(tokens: Mapping[str, Amount]) -> Mapping[str, Linear]:
    return {place: exact(amount) for place, amount in tokens.items()}


def _listed(transitions: Iterable[Transition]) -> tuple[Transition, ...]:
    return tuple(transitions)


def _by_name(transitions: Iterable[Transition]) -> dict[str, Transition]:
    return {transition.name: transition for transition in transitions}


@frozen
class Net:
    """A parametric time Petri net with its first marking. A place that is left out is empty.

    A parameter is `Linear.real(name)`, or `Linear.integer(name)` if it counts tokens. All are at
    least 0. A place and a transition may have the same name.
    """

    marking: Mapping[str, Linear] = field(converter=_marking)
    transitions: tuple[Transition, ...] = field(default=(), converter=_listed, eq=_by_name)
    constraint: Formula = field(default=TRUE, eq=Region.of)
    # The first value of each cell that is no place.
    variables: Mapping[str, int] = field(factory=dict, converter=_copied, kw_only=True)
    priority_rule: str = field(default="firable", kw_only=True)  # one of the `PRIORITY_RULES`
    name: str = field(default="net", eq=False, kw_only=True)
    # What else a query may call a place: each such name, with the places that it could mean.
    aliases: Mapping[str, tuple[str, ...]] = field(factory=dict, eq=False, kw_only=True)
    # Timing that its file has and that was left out, since it changes no reachable marking.
    omitted_timing: str = field(default="", eq=False, kw_only=True)
    # Also from its file: numbers that a query may name, its own queries, and what to warn of.
    constants: Mapping[str, int] = field(factory=dict, eq=False, kw_only=True)
    queries: tuple[tuple[Source, int, int], ...] = field(default=(), eq=False, kw_only=True)
    warnings: tuple[str, ...] = field(default=(), eq=False, kw_only=True)
    notes: tuple[str, ...] = field(default=(), eq=False, kw_only=True)  # for every answer

    def __attrs_post_init__(self) -> None:
        marking, names = dict(self.marking), set()
        for transition in self.transitions:
            if transition.name in names:
                raise RewriteError(f"two transitions are named {transition.name}")
            names.add(transition.name)
            for _, place, _ in transition.arcs():
                marking.setdefault(place, _ZERO)
        object.__setattr__(self, "marking", marking)
        for place, tokens in marking.items():
            if not tokens.is_integral or (not tokens.terms and tokens.constant < 0):
                raise RewriteError(f"the place {place} cannot hold {text_of(tokens)} tokens")
        _ = self.parameters  # which refuses a name that has two types
        if any(each.yields_to for each in self.transitions):
            if any(each.priority is not None for each in self.transitions):
                raise Unsupported("priorities are either numbers or an order, and not both")
            object.__setattr__(self, "transitions", _closed(self.transitions))
        if self.priority_rule not in PRIORITY_RULES:
            hint = f"use {' or '.join(PRIORITY_RULES)}"
            raise RewriteError(f"there is no rule of priority {self.priority_rule}", hint=hint)
        if self.priority_rule != "firable" and "priorities" not in self.features:
            object.__setattr__(self, "priority_rule", "firable")  # the two rules then agree
        if both := marking.keys() & self.variables.keys():
            raise RewriteError(f"{min(both)} is both a place and a variable")
        if unknown := {place for place, tokens in marking.items() if tokens.terms}:
            for each, code in ((x, code) for x in self.transitions for code in x.code.values()):
                if (used := unknown & mentioned(code)) and not is_linear_test(code):
                    message = f"the code of {each.name} does more with {min(used)} than compare it"
                    raise Unsupported(f"{message}, so its marking cannot have a parameter")

    @property
    def features(self) -> tuple[str, ...]:
        """What it has that needs the rules of data.maude, each as a plural noun."""
        has = {part for each in self.transitions for part in each.code}
        found = {
            "priorities": "priority" in has or any(each.yields_to for each in self.transitions),
            "variables": self.variables,
            "guards": "guard" in has,
            "updates": has & {"update", "intermediate"},
            "clock speeds": "speed" in has,
        }
        return tuple(name for name, is_there in found.items() if is_there)

    @property
    def extension(self) -> str:
        """The file of rules that it needs beyond the paper's: `ties`, `data` or `extended`."""
        if self.priority_rule == "ties":
            return "ties"
        kinds = {kind for each in self.transitions for kind, _, _ in each.arcs()}
        is_open = any(x.interval.lower_open or x.interval.upper_open for x in self.transitions)
        is_extended = is_open or kinds - {"inputs", "outputs", "freezing"}
        return "data" if self.features else "extended" if is_extended else ""

    @property
    def may_fail(self) -> bool:
        """False if the form of its code shows that no run has a run-time error."""
        return any(each.may_fail(self.marking) for each in self.transitions if each.code)

    @property
    def places(self) -> tuple[str, ...]:
        return tuple(self.marking)

    @property
    def parameters(self) -> dict[str, Linear]:
        """Those of the intervals, the marking and the constraint, by name."""
        ends = [end for each in self.transitions for end in each.interval.ends]
        return parameters_in(*ends, *self.marking.values(), self.constraint)

    def where(self, constraint: Formula) -> "Net":
        return evolve(self, constraint=all_of([self.constraint, constraint]))

    def with_priority_rule(self, rule: str) -> "Net":
        """The net under that rule, without the note that its file states none."""
        return evolve(self, priority_rule=rule, notes=())

    def with_marking(self, tokens: Mapping[str, Amount]) -> "Net":
        """Other first tokens in some places. The parameters in them become whole numbers."""
        for place in tokens:
            if place not in self.marking:
                hint = suggestion(place, self.marking)
                raise RewriteError(f"the net has no place {place}", hint=hint)
        changes = _marking(tokens)
        whole = {name: Linear.integer(name) for name in parameters_in(*changes.values())}
        net = self._substituted(whole)
        changes = {place: substituted(amount, whole) for place, amount in changes.items()}
        return evolve(net, marking={**net.marking, **changes})

    def with_values(self, values: Mapping[str, Fraction | int]) -> "Net":
        """The net in which some parameters are numbers."""
        parameters = self.parameters
        for name, value in values.items():
            if name not in parameters:
                hint = suggestion(name, parameters)
                raise RewriteError(f"the net has no parameter {name}", hint=hint)
            is_whole = parameters[name].is_integral
            if value < 0 or (is_whole and not exact(value).is_integral):
                kind = "a whole number, " if is_whole else ""
                raise RewriteError(f"{name} cannot be {value}: it is {kind}at least 0")
        net = self._substituted({name: exact(value) for name, value in values.items()})
        # To the queries of its file they are now constants.
        whole = {name: int(n) for name, n in values.items() if self.queries and n == int(n)}
        return evolve(net, constants={**net.constants, **whole})

    def _substituted(self, values: Mapping[str, Linear]) -> "Net":
        transitions = []
        for each in self.transitions:
            try:
                transitions.append(evolve(each, interval=each.interval.substituted(values)))
            except RewriteError as error:
                raise RewriteError(f"for {each.name}, {error.message}") from None
        return evolve(
            self,
            marking={place: substituted(n, values) for place, n in self.marking.items()},
            transitions=transitions,
            constraint=substituted(self.constraint, values),
        )
