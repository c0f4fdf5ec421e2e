"""Termination: one order for all the equations if there is one, and else cycle by cycle.

Every yes needs `hypotheses.outside_rewriting` to find nothing. One order for all is allowed only
for equations without conditions, which neither call the library nor are called by it. A measure on
values is allowed only if the module is locally confluent, and complete too if it relies on a test.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TypeAlias

from rewrite.core.evaluation import is_conditional, is_lazy
from rewrite.core.statements import Equation, Membership
from rewrite.core.terms.traversal import operators_in
from rewrite.proofs.clashes import Clashes
from rewrite.proofs.completeness.coverage import Coverage
from rewrite.proofs.confluence.critical_pairs import Overlaps
from rewrite.proofs.confluence.joining import LocalConfluence
from rewrite.proofs.hypotheses import outside_rewriting
from rewrite.proofs.judgement import Judgement, indented
from rewrite.proofs.sort_decrease import keeps_sorts
from rewrite.proofs.system import EquationalSystem
from rewrite.proofs.termination.loops import LoopSearch, RewriteLoop
from rewrite.proofs.termination.pairs import (
    DependencyPair,
    cycles,
    dependency_pairs,
    whole_equations,
)
from rewrite.proofs.termination.path_order import by_path_order
from rewrite.proofs.termination.polynomials import by_polynomials
from rewrite.proofs.termination.ranking import by_ranking
from rewrite.proofs.termination.recurrent_sets import Runaway, endless_recursion
from rewrite.proofs.termination.removal import Removal
from rewrite.proofs.termination.subterm import by_cases, by_subterms

Cycle: TypeAlias = Sequence[DependencyPair]
Method: TypeAlias = Callable[[EquationalSystem, Cycle], Removal | None]

# The cheapest first, and last those that ask more of the module.
_METHODS: tuple[Method, ...] = (
    by_polynomials,
    by_path_order,
    partial(by_polynomials, is_rich=True),
    by_ranking,
    by_cases,
)
_MAX_AT_ONCE = 30  # equations, for one order
_BRIEFLY, _AT_LENGTH = 200, 6000  # steps, in the search for a loop


def prove_termination(system: EquationalSystem, *, wants_loop: bool = True) -> Judgement:
    """Without `wants_loop`, little time goes into telling no from unknown."""
    return _Attempt(system).judgement(_AT_LENGTH if wants_loop else _BRIEFLY)


class _Attempt:
    def __init__(self, system: EquationalSystem) -> None:
        self._system, self._name = system, system.module.name
        self._keeps_sorts = keeps_sorts(system)
        self._clashes = Clashes(system, keeps_sorts=self._keeps_sorts)
        self._removals: list[tuple[Cycle, Removal]] = []
        self._needs_values = False

    def judgement(self, effort: int) -> Judgement:
        system = self._system
        if not (system.equations or any(map(system.is_users, system.memberships))):
            return self._proved(["It has no equations of its own."])
        if lines := outside_rewriting(system):
            loop = self._loop_search(whole_equations(system)).run(effort)
            return self._refuted(loop) if loop else self._unknown(lines)
        pairs = dependency_pairs(system)
        left = self._reduced(self._cycles(pairs), [])
        if loop := self._loop_search([x for cycle in left for x in cycle]).run(_BRIEFLY):
            return self._refuted(loop)
        for method in [by_path_order, by_polynomials] if left else [by_path_order]:
            if removal := self._all_at_once(method):
                opening = "Each left side is greater than its right side."
                return self._proved([opening, *removal.explanation])
        left = self._reduced(left, _METHODS)
        faults = self._left_open(left) or self._value_faults()
        if not faults:
            return self._proved(list(self._argument()))
        for pair in (each for cycle in left for each in cycle):
            if runaway := endless_recursion(system, pair):
                return self._runs_away(pair, runaway)
        suspects = [x for cycle in left or self._cycles(pairs) for x in cycle]
        loop = self._loop_search(suspects).run(effort)
        return self._refuted(loop) if loop else self._unknown(faults)

    def _cycles(self, pairs: Cycle) -> list[Cycle]:
        """Those of the library alone are trusted."""
        found = cycles(pairs, self._clashes)
        return [x for x in found if any(self._system.is_users(pair.statement) for pair in x)]

    def _reduced(self, pending: list[Cycle], methods: Sequence[Method]) -> list[Cycle]:
        """The cycles that are left when the methods have removed what they can."""
        pending, left = pending[::-1], []
        while pending:
            cycle = pending.pop()
            removals = (method(self._system, cycle) for method in (by_subterms, *methods))
            if removal := next(filter(None, removals), None):
                self._removals.append((cycle, removal))
                self._needs_values |= removal.needs_values
                pending += self._cycles([x for x in cycle if x not in removal.decreasing])[::-1]
            else:
                left.append(cycle)
        return left

    def _all_at_once(self, method: Method) -> Removal | None:
        """The textbook's way, for equations that have no conditions and call no library."""
        system, used = self._system, self._system.mentioned
        statements: list[Equation | Membership] = [*system.equations, *system.memberships]
        if len(statements) > _MAX_AT_ONCE or any(each.condition for each in statements):
            return None
        if any(system.is_computed(op) or system.is_trusted(op) for op in used):
            return None
        if any(not system.is_users(x) for op in system.dependent for x in system.equations_for(op)):
            return None
        return method(system, whole_equations(system)) if used else None

    def _loop_search(self, pairs: Cycle) -> LoopSearch:
        starts = [pair.lhs for pair in pairs if isinstance(pair.statement, Equation)]
        return LoopSearch(self._system, starts, keeps_sorts=self._keeps_sorts)

    def _value_faults(self) -> list[str]:
        """A measure on values needs each argument to have one, however it is reduced."""
        system = self._system
        cycle = next((x for x, removal in self._removals if removal.needs_unique_values), None)
        if cycle is None:
            return []
        overlaps = Overlaps(system)
        faults = LocalConfluence(system, overlaps, are_values=self._needs_values).faults()
        if faults and not self._needs_values:  # it may still hold of terms without variables
            self._needs_values = True
            faults = LocalConfluence(system, overlaps, are_values=True).faults()
        if self._needs_values:
            faults = faults or Coverage(system).gaps()
        opening = "This terminates if each argument evaluates to one definite value:"
        return faults and [opening, *self._statements(cycle), "That is left open.", *faults]

    def _statements(self, cycle: Cycle) -> list[str]:
        return indented(map(self._system.spell, dict.fromkeys(pair.statement for pair in cycle)))

    def _left_open(self, left: list[Cycle]) -> list[str]:
        lines = []
        for cycle in left:
            lines += [
                "These calls may repeat, and nothing was found that they make smaller:",
                *indented(dict.fromkeys(map(str, cycle))),
            ]
            lines += ["These statements make the calls:", *self._statements(cycle)]
            made = [x.statement.rhs for x in cycle if isinstance(x.statement, Equation)]
            lazy = [op for op in operators_in(*made) if is_lazy(op) and not is_conditional(op)]
            lines += [
                f"The `strat` of {op.name} may stop them, but no method allows for that."
                for op in lazy
            ]
        return lines

    def _argument(self) -> Iterator[str]:
        if not self._removals:
            yield "By dependency pairs: no call that they make can lead back to itself."
            return
        yield "By dependency pairs: an endless computation would repeat some of the calls below."
        yield "A call marked > makes something smaller, so it cannot repeat for ever."
        for number, (cycle, removal) in enumerate(self._removals, 1):
            yield f"{number}. {removal.explanation[0]}"
            yield from (f"   {line}" for line in removal.explanation[1:])
            if removal.explanation[1:]:
                yield "   The calls:"
            signs = {x: ">" if x in removal.decreasing else ">=" for x in cycle}
            yield from dict.fromkeys(f"     {x.lhs}  {signs[x]}  {x.rhs}" for x in cycle)
        if any(removal.needs_unique_values for _, removal in self._removals):
            complete = ", and no case is missing" * self._needs_values
            yield f"Each argument has one value, since all critical pairs are joinable{complete}."

    def _proved(self, lines: list[str]) -> Judgement:
        is_ground = self._needs_values
        summary = (
            f"the equations of {self._name} terminate{' on terms without variables' * is_ground}"
        )
        return Judgement(True, summary, lines, {"ground": is_ground})

    def _unknown(self, lines: list[str]) -> Judgement:
        return Judgement(None, f"no proof and no loop was found for {self._name}", lines)

    def _runs_away(self, pair: DependencyPair, runaway: Runaway) -> Judgement:
        calls = [str(each) for each in runaway.calls]
        lines = [
            f"Where {runaway.region}, the call {pair.lhs} makes the call {pair.rhs}, whose "
            "arguments meet that condition again:",
            f"  {self._system.spell(pair.statement)}",
            f"So {' calls '.join(calls)}, and so on.",
        ]
        summary = f"the equations of {self._name} do not terminate"
        return Judgement(False, summary, lines, {"loop": calls})

    def _refuted(self, loop: RewriteLoop) -> Judgement:
        system, first = self._system, loop.links[0].term
        show = system.readable(*[x for link in loop.links for x in (link.term, link.result)])
        lines, last = ["This is a loop:", f"  {show(first)}"], first
        for term, equation, result, is_condition in loop.links:
            lines += [f"  which contains {show(term)}"] * (term is not last)
            reason = system.spell(equation) if equation else "the library"
            if is_condition:
                lines.append(f"  needs {show(result)}   in the condition of {reason}")
            else:
                lines.append(f"  --> {show(result)}   by {reason}")
            last = result
        values = [f"{show(x)} := {show(y)}" for x, y in loop.substitution.items() if x is not y]
        place = "That is" if last is loop.instance else f"That contains {show(loop.instance)},"
        lines.append(f"{place} the first term again{', with ' * bool(values)}{', '.join(values)}.")
        terms = [str(show(each)) for each in (first, *[link.result for link in loop.links])]
        return Judgement(
            False, f"the equations of {self._name} do not terminate", lines, {"loop": terms}
        )
