"""Taking the terms of net.maude apart, and putting terms together."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rewrite import Literal, Module, RewriteError, Term, Unsupported
from rewrite.symbolic import SymbolicSystem

# The term of a transition has three lists. These tables say in which of them an entry stands.
SIDES = ("inputs", "outputs", "inhibitors")
ARC_ENTRIES = {  # the side and the operator of each kind of arc
    "inputs": ("inputs", "_|->_"),
    "reads": ("inputs", "read"),
    "disabling": ("inputs", "unless"),
    "flushes": ("inputs", "flush"),
    "outputs": ("outputs", "_|->_"),
    "freezing": ("inhibitors", "_|->_"),
    "stopwatches": ("inhibitors", "stopwatch"),
}
CODE_ENTRIES = {  # the side of each operator of data.maude
    **{"guard": "inputs", "intermediate": "inputs", "update": "outputs"},
    **{"speed": "inhibitors", "priority": "inhibitors", "yields": "inhibitors"},
}


class ArcTerms(NamedTuple):
    kind: str
    place: str
    weight: Term | None  # a flush arc has none


class IntervalTerms(NamedTuple):
    lower: Term
    upper: Term | None
    is_lower_open: bool
    is_upper_open: bool

    @property
    def is_open(self) -> bool:
        return self.is_lower_open or self.is_upper_open


class TransitionTerms(NamedTuple):
    label: str
    arcs: tuple[ArcTerms, ...]
    interval: IntervalTerms
    code: tuple[Term, ...]  # the entries of data.maude among its arcs

    @property
    def extension(self) -> str | None:
        """Something of extended.maude that the transition uses."""
        if self.interval.is_open:
            return "open"
        operators = (ARC_ENTRIES[arc.kind][1] for arc in self.arcs)
        return next((each for each in operators if each != "_|->_"), None)


def read_net(net: Term, *, with_code: bool = False) -> list[TransitionTerms]:
    transitions: dict[str, TransitionTerms] = {}
    for term in members(net):
        transition = _read_transition(term)
        if transition.code and not with_code:
            cause = f"the paper's commands do not support `{transition.code[0].op.name}`"
            raise Unsupported(cause, hint="use pitpn check, or search the rules of R2S-DATA")
        if transition.label in transitions:
            raise RewriteError(f'two transitions have the label "{transition.label}"')
        transitions[transition.label] = transition
    return list(transitions.values())


def read_marking(marking: Term, operator: str = "_|->_", *, beside: str = "") -> dict[str, Term]:
    """The values in the entries with one operator. Only one other may stand `beside` it."""
    entries = (each for each in members(marking) if each.op.name != beside)
    arcs = _read_arcs(entries, {operator: operator}, "the marking")
    return {arc.place: arc.weight for arc in arcs if arc.weight is not None}


def _read_transition(term: Term) -> TransitionTerms:
    if term.op.name != "_:_-->_inhibit_in_":
        raise RewriteError(f"{term} does not reduce to a transition")
    name, *lists, interval = term.args
    label, arcs, code = name_of(name), [], []
    for side, entries in zip(SIDES, map(members, lists), strict=True):
        kinds = {op: kind for kind, (its_side, op) in ARC_ENTRIES.items() if its_side == side}
        code += [each for each in entries if CODE_ENTRIES.get(each.op.name) == side]
        others = (each for each in entries if CODE_ENTRIES.get(each.op.name) != side)
        arcs += _read_arcs(others, kinds, f'the {side} of "{label}"')
    return TransitionTerms(label, tuple(arcs), read_interval(interval), tuple(code))


def read_interval(interval: Term) -> IntervalTerms:
    if interval.op.name != "[_:_]" or interval.sort.is_kind:
        raise RewriteError(f"{interval} does not reduce to an interval")
    is_open = [bound.op.name == "open" for bound in interval.args]
    lower, upper = (end.args[0] if end.op.name == "open" else end for end in interval.args)
    if lower.op.name in ("inf", "capped"):
        raise RewriteError(f"the interval {interval} never begins")
    is_bounded = upper.op.name not in ("inf", "capped")
    return IntervalTerms(lower, upper if is_bounded else None, *is_open)


def _read_arcs(entries: Iterable[Term], kinds: dict[str, str], where: str) -> list[ArcTerms]:
    arcs: dict[tuple[str, str], ArcTerms] = {}
    for entry in entries:
        if entry.op.name not in kinds or entry.sort.is_kind:
            raise RewriteError(f"{entry} cannot stand in {where}")
        place, *weight = entry.args
        arc = ArcTerms(kinds[entry.op.name], name_of(place), weight[0] if weight else None)
        if arcs.setdefault((arc.kind, arc.place), arc) is not arc:
            raise RewriteError(f'the place "{arc.place}" is listed twice in {where}')
    return list(arcs.values())


def name_of(term: Term) -> str:
    if not isinstance(term, Literal):
        raise RewriteError(f"{term} names a place or a transition, and must reduce to a string")
    return str(term.value)


def members(term: Term) -> Sequence[Term]:
    """The entries of a marking, or the transitions of a net."""
    if term.op.name == "_;_":
        return term.args
    return () if term.op.name in ("empty", "emptyNet") else (term,)


def values_in(table: Term) -> dict[str, Term]:
    """The value for each name in a marking or in the clocks, which are known to be well formed."""
    return {name_of(entry.args[0]): entry.args[1] for entry in members(table) if entry.args[1:]}


def normal_forms(module: Module, *terms: Term) -> list[Term]:
    """Normal forms that hold for all valuations. Plain reduction makes rr("a") == 1 false."""
    if module.signature.named("rr"):
        system = SymbolicSystem(module)
        for term in terms:
            if system.normal_form(term) is None:
                hint = "equations, == and if_then_else_fi cannot test one here: use === and _?_:_"
                raise Unsupported(f"what {term} reduces to depends on a parameter", hint=hint)
    return [module.reduce(term) for term in terms]


def reduced_constraint(system: SymbolicSystem, constraint: Term) -> Term:
    """Its normal form, or where that depends on a parameter, a formula for all its cases."""
    return system.normal_form(constraint) or system.formula(system.region(constraint))


def build(module: Module, name: str, *args: Term, sort: str) -> Term:
    """The normal form of the operator whose result is in the kind of that sort."""
    op = module.signature.operator(name, [arg.sort.name for arg in args], sort)
    return module.apply(op, args)


def joined(module: Module, name: str, terms: Iterable[Term], sort: str) -> Term:
    """Any number of terms under an associative operator. For none it must have an identity."""
    op, args = module.signature.operator(name, [sort, sort], sort), list(terms)
    if not args and op.identity:
        return op.identity
    return module.apply(op, args) if args[1:] else args[0]
