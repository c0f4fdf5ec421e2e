"""A translation of a net into a timed theory: a rule for each transition, and one for delays.

The paper's theories keep the net in the state and interpret it. Here all that depends on the net
alone is worked out beforehand: which places a transition touches, and whose clocks it can start,
pause or reset. Guards and updates stay code, which programs.maude runs.
"""

import json
import re
from collections.abc import Collection

from pitpn_theory.checking.groups import GroupTree, applied
from pitpn_theory.checking.guards import activating, enabling, running
from pitpn_theory.checking.views import CodeTable, Count, StateView, choice
from pitpn_theory.net import ANY_TIME, Interval, Net, Transition
from pitpn_theory.program_terms import joined_text, number_text, variables_text
from pitpn_theory.programs import (
    SKIP,
    Code,
    Expression,
    assigned,
    mentioned,
    mentioned_by_variable,
    variable_of,
)

MODULE = "COMPILED-NET"

_TICK = """\
crl [tick] : state(M, CS) => state(M, allLater(CS, T))
 if T >= 0 /\\ allInTime(CS, T) [nonexec metadata "delay T"] ."""
_STORE = """\
--- The tokens, and beside them the variables.
op with : Marking Marking -> Marking [ctor] .
vars V MIDDLE AFTER : Marking .  var WHY : String ."""


def module_text(net: Net) -> str:
    """A Maude file with the net's rules, and its first state `init`."""
    return Compilation(net).text()


class Compilation:
    def __init__(self, net: Net, read: Collection[str] = (), *, needs_time: bool = True) -> None:
        """A transition that may fire at any time has a clock only if a query will `read` it."""
        self._net, self._table = net, CodeTable(net)
        passable = _passable(net) if net.priority_rule == "ties" else []
        clocked = {*read, *passable}
        self._timed = {
            x.name: x for x in net.transitions if x.interval != ANY_TIME or x.name in clocked
        }
        self._tick = _TICK if needs_time or self._timed else ""
        self.has_store = bool({*net.features} - {"priorities"}) or not all(
            isinstance(each.priority, int | None) for each in net.transitions
        )
        self._sound = ["not faulty(V)"] * net.may_fail
        # The variable of each place and clock, and the end of the labels of each transition.
        self.places = {place: f"P{n}" for n, place in enumerate(net.places, 1)}
        self.clocks = {name: f"C{n}" for n, name in enumerate(self._timed, 1)}
        self.second_clocks = {name: f"D{n}" for n, name in enumerate(passable, 1)}
        self._every_clock = [*self.clocks.values(), *self.second_clocks.values()]
        self.labels = {each.name: _label(each.name, n) for n, each in enumerate(net.transitions, 1)}
        self.place_tree = GroupTree(list(self.places.values()), "tokens", "M")
        self.clock_tree = GroupTree(self._every_clock, "clocks", "CS")
        self._named = mentioned_by_variable(*(y for x in net.transitions for y in x.code.values()))
        self._watchers: dict[str, list[str]] = {}  # whose clocks depend on a place or a variable
        for name, each in self._timed.items():
            places = [guard.place for guard in activating(each)]
            for cell in (*places, *self._reached(mentioned(each.guard, each.speed))):
                self._watchers.setdefault(cell, []).append(name)
        self._rivals: dict[tuple[object, ...], str] = {}
        self._predicates: list[str] = []

    def text(self) -> str:
        net = self._net
        rules = [self._start(), *map(self._firing, net.transitions)]
        rules += [self._fault(each) for each in net.transitions if each.may_fail_in_place]
        if "guards" in net.features:
            view, read = self._before()
            cases = [view.tests(enabling(each), each.guard) for each in net.transitions]
            self._predicate("alive", read, cases)
        paragraphs = [self._declarations(), _STORE * self.has_store, self._all_clocks(), self._tick]
        paragraphs += [self._legend(), self._table.text(), *self._predicates, *rules]
        body = re.sub(r"(?m)^(?=.)", "  ", "\n\n".join(filter(None, paragraphs)))
        head = f"load pitpn/compiled\n{'load pitpn/programs' * self.has_store}\n".rstrip()
        imports = ["COMPILED-CLOCKS", *["SYMBOLIC-PROGRAMS"] * self.has_store]
        return f"{head}\n\nmod {MODULE} is\n  protecting {' + '.join(imports)} .\n\n{body}\nendm\n"

    def _legend(self) -> str:
        lines = [f"--- {each}: tokens in {json.dumps(name)}" for name, each in self.places.items()]
        lines += [f"--- {each}: clock of {json.dumps(name)}" for name, each in self.clocks.items()]
        for name, each in self.second_clocks.items():
            lines.append(f"--- {each}: time since {json.dumps(name)} was passed over")
        return "\n".join(lines)

    def _declarations(self) -> str:
        variables = {
            "IntExpr": list(self.places.values()),
            "Marking": ["M", *self.place_tree.groups],
            "Clock": self._every_clock,
            "Clocks": ["CS", *self.clock_tree.groups],
            "RExpr": ["R", "T"],
            "Limit": ["LIMIT"],
        }
        lines = [
            f"sorts {'Marking ' * (not self.has_store)}Clocks State .",
            "op state : Marking Clocks -> State [ctor] .",
            *self.place_tree.constructors("IntExpr", "Marking"),
            *self.clock_tree.constructors("Clock", "Clocks"),
            *[f"vars {' '.join(names)} : {sort} ." for sort, names in variables.items() if names],
        ]
        return "\n".join(lines)

    def _all_clocks(self) -> str:
        lines = [
            "op allLater : Clocks RExpr -> Clocks [memo] .",
            "op allInTime : Clocks RExpr -> BoolExpr [memo] .",
        ]
        for operator, members, are_leaves in self.clock_tree.patterns():
            later, in_time = ("later", "inTime") if are_leaves else ("allLater", "allInTime")
            group = applied(operator, members)
            moved = applied(operator, [f"{later}({each}, T)" for each in members])
            tests = " and ".join(f"{in_time}({each}, T)" for each in members) or "true"
            lines += [
                f"eq allLater({group}, T)\n = {moved} .",
                f"eq allInTime({group}, T)\n = {tests} .",
            ]
        return "\n".join(lines)

    def _start(self) -> str:
        def first(place: str) -> Count:
            tokens = self._net.marking[place]
            return Count(number_text(tokens)) if tokens.terms else Count("", int(tokens.constant))

        view = StateView(self._table, first, "variables")
        values = {variable: str(first(place)) for place, variable in self.places.items()}
        values |= {self.clocks[x]: self._clock(each, view, "0") for x, each in self._timed.items()}
        values |= dict.fromkeys(self.second_clocks.values(), "off")
        variables = joined_text(variables_text(self._net.variables))
        lines = ["op variables : -> Marking .", f"eq variables = {variables} ."] * self.has_store
        lines += ["op init : -> State .", f"eq init = {self._state(values, view.variables)} ."]
        return "\n".join(lines)

    def _before(self) -> tuple[StateView, dict[str, str]]:
        """A view of the state before a step, and a table that collects the variables it reads."""
        read: dict[str, str] = {}

        def count(place: str) -> Count:
            return Count(read.setdefault(self.places[place], self.places[place]))

        return StateView(self._table, count, "V"), read

    def _firing(self, transition: Transition) -> str:
        guards, (before, read) = activating(transition), self._before()
        least = {guard.place: guard.weight for guard in guards if guard.relation == ">="}

        def kept(place: str) -> Count:
            if place in transition.flushes:
                return Count("")
            taken = transition.inputs.get(place, 0)
            return Count(before.tokens(place).base, -taken, least.get(place, 0))

        def moved(place: str) -> Count:
            count = kept(place)
            return count._replace(offset=count.offset + transition.outputs.get(place, 0))

        bindings: list[str] = []
        middle = before._replace(tokens=kept).after(transition.intermediate, "MIDDLE", bindings)
        after = before._replace(tokens=moved).after(transition.update, "AFTER", bindings)
        emptied = [*transition.inputs, *transition.flushes]
        disturbed = self._reached(assigned(transition.intermediate))
        touched = [*emptied, *transition.outputs, *self._reached(assigned(transition.update))]
        changes = {self.places[x]: str(after.tokens(x)) for x in touched if x in self.places}
        watchers = (name for x in (*touched, *disturbed) for name in self._watchers.get(x, ()))
        survives: dict[str, list[str]] = {}
        for name in dict.fromkeys(watchers):
            # A clock goes on only if its transition is still enabled in the middle of the firing.
            other, clock = self._timed[name], self.clocks[name]
            at_risk = [
                x
                for x in enabling(other)
                if x.place in disturbed or (x.place in emptied and x.relation == ">=")
            ]
            is_at_risk = {*self._reached(mentioned(other.guard))} & {*emptied, *disturbed}
            tests = survives[name] = middle.tests(at_risk, other.guard if is_at_risk else 1)
            changes[clock] = self._clock(other, after, choice(tests, f"value({clock})", "0"))

        interval, patterns = transition.interval, {}
        if clock := self.clocks.get(transition.name, ""):
            patterns[clock], changes[clock] = "runs(R, LIMIT)", self._clock(transition, after, "0")
            tests = [f"R >{'=' * (not interval.lower_open)} {number_text(interval.lower)}"]
        else:
            tests = before.tests(guards, transition.guard, transition.speed)
        for name, second in self.second_clocks.items():
            if name == transition.name:
                tests.append(f"hasWaited({second})")
                changes[second] = "off"
                continue
            own, value = self.clocks[name], second
            if above := _is_above(self._timed[name], transition):
                is_passed = [f"isRunning({read.setdefault(own, own)})", *before.tests((), above)]
                changes[second] = value = choice(is_passed, "runs(0, inf)", second)
            if name in survives:
                changes[second] = choice(survives[name], f"inStep({value}, {changes[own]})", "off")
        source = self._state({each: each for each in changes} | read | patterns)
        if outranked := self._outranked(transition):
            tests.append(f"not {outranked}({source})")
        variables = after.variables
        if transition.intermediate != SKIP and self._sound:
            variables = f"unlessFaulty(MIDDLE, {variables})"
        target = self._state(read | changes, variables)
        return self._rule(f"fire{self.labels[transition.name]}", source, target, tests + bindings)

    def _fault(self, transition: Transition) -> str:
        """The rule that ends a run where a guard, a speed or a priority has no value."""
        view, read = self._before()
        codes = transition.expressions
        found = f"faultIn({', '.join(map(self._table.name, codes))}, {view.store(*codes)})"
        tests = [*view.tests(enabling(transition)), f"fault(WHY) := {found}"]
        ends = self._state(read), self._state(read, "fault(WHY)")
        return self._rule(f"fault{self.labels[transition.name]}", *ends, tests)

    def _rule(self, label: str, source: str, target: str, tests: list[str]) -> str:
        rule = f"[{label}] :\n    {source}\n => {target}"
        condition = " /\\ ".join(test for test in (*self._sound, *tests) if test != "R >= 0")
        return f"crl {rule}\n if {condition} ." if condition else f"rl {rule} ."

    def _outranked(self, transition: Transition) -> str:
        """The name of the predicate that a higher transition blocks it, or "" if none can."""
        if (key := (transition.priority, transition.yields_to)) not in self._rivals:
            view, read, cases = *self._before(), []
            for other in self._net.transitions:
                if above := _is_above(other, transition):
                    cases.append(self._blocks(other, view, read) + view.tests((), above))
            name = f"outranked-{len(self._predicates) + 1}"
            self._rivals[key] = self._predicate(name, read, cases) if cases else ""
        return self._rivals[key]

    def _blocks(self, higher: Transition, view: StateView, read: dict[str, str]) -> list[str]:
        """The tests that it can fire, or under the rule `ties` that it has to."""
        if not (clock := self.clocks.get(higher.name, "")):
            return view.tests(activating(higher), higher.guard, higher.speed)
        read[clock], times = clock, higher.interval
        if self._net.priority_rule == "ties":
            return [f"isDue({clock})"]
        return [f"{'past' if times.lower_open else 'from'}({clock}, {number_text(times.lower)})"]

    def _predicate(self, name: str, read: dict[str, str], cases: list[list[str]]) -> str:
        """Define a predicate on states, which holds where all the tests of some case do."""
        body = joined_text((f"({' and '.join(each) or 'true'})" for each in cases), " or ", "false")
        text = f"op {name} : State -> BoolExpr .\neq {name}({self._state(read)})\n = {body} ."
        self._predicates.append(text)
        return name

    def _clock(self, transition: Transition, view: StateView, value: str) -> str:
        interval = transition.interval
        if interval.upper is None or interval == Interval(0, 0):
            limit = "inf" if interval.upper is None else "now"
        else:
            limit = f"{'before' if interval.upper_open else 'by'}({number_text(interval.upper)})"
        value = "0" if limit == "now" else value  # no time passes while such a clock runs
        runs, paused = f"runs({value}, {limit})", f"paused({value}, {limit})"
        enabled = choice(view.tests(running(transition), transition.speed), runs, paused)
        return choice(view.tests(enabling(transition), transition.guard), enabled, "off")

    def _state(self, values: dict[str, str], variables: str = "V") -> str:
        tokens = self.place_tree.term(values)
        marking = f"with({tokens}, {variables})" if self.has_store else tokens
        return f"state({marking}, {self.clock_tree.term(values)})"

    def _reached(self, names: Collection[str]) -> list[str]:
        """The cells that these names can mean. An array stands for all that code names of it."""
        cells = {x for x in names if x in self.places or x in self._net.variables}
        wholes = {variable_of(x) for x in names if x not in cells}
        return sorted(cells.union(*(self._named[each] for each in wholes)))


def _passable(net: Net) -> list[str]:
    """The transitions that need a second clock. One whose interval is a point waits anyway."""
    return [
        each.name
        for each in net.transitions
        if each.interval.lower != each.interval.upper
        and any(_is_above(each, other) for other in net.transitions if other is not each)
    ]


def _is_above(first: Transition, second: Transition) -> Expression:
    if first.priority is None or second.priority is None:
        return int(first.priority is not None or first.name in second.yields_to)
    if isinstance(first.priority, int) and isinstance(second.priority, int):
        return int(first.priority > second.priority)
    return Code(">", (first.priority, second.priority))


def _label(name: str, number: int) -> str:
    return f"-{name}" if re.fullmatch(r"[A-Za-z0-9_]+", name) else f"#{number}"
