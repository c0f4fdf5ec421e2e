"""Completeness: an equation applies to every call whose arguments are constructor terms."""

from rewrite.core.statements import Statement
from rewrite.proofs.completeness.coverage import Coverage
from rewrite.proofs.confluence.critical_pairs import Overlaps
from rewrite.proofs.confluence.joining import LocalConfluence
from rewrite.proofs.judgement import Judgement, indented
from rewrite.proofs.provers.termination import prove_termination
from rewrite.proofs.sort_decrease import sort_fault
from rewrite.proofs.system import EquationalSystem

_MAX_SHOWN = 8  # cases of one operator


def prove_completeness(system: EquationalSystem) -> Judgement:
    name, coverage = system.module.name, Coverage(system)
    guessed = " ".join(dict.fromkeys(op.name for op in coverage.constructors.guessed))
    if coverage.missing:
        return _refuted(system, coverage, guessed)
    lines = _undecided(system, coverage) or coverage.obstacles() or _assumptions(system, coverage)
    if guessed:
        ending = "" if lines else " With those, no case is missing."
        lines.append(f"These look like constructors, but are not marked `ctor`: {guessed}.{ending}")
    if lines:
        return Judgement(None, f"no proof and no missing case was found for {name}", lines)
    lines = ["These cases cover all calls on constructor terms, and an equation applies to each:"]
    for cases in coverage.covered.values():
        more = [f"and {len(cases) - _MAX_SHOWN} more"] * (len(cases) > _MAX_SHOWN)
        lines.append(f"  {'   '.join([*coverage.texts(cases[:_MAX_SHOWN]), *more])}")
    if not coverage.covered:
        lines = ["It has no operator of its own that equations must define."]
    if partial := _partial_names(system):
        lines.append(f"Not checked, since they are declared as partial: {partial}")
    return Judgement(True, f"no case is missing in {name}", lines)


def _partial_names(system: EquationalSystem) -> str:
    return " ".join(
        op.name
        for op in system.signature.operators
        if system.is_defined(op) and all(each.range.is_kind for each in op.profiles)
    )


def _refuted(system: EquationalSystem, coverage: Coverage, guessed: str) -> Judgement:
    shown = coverage.selection()
    texts = coverage.texts([each.case for each in shown])
    lines = ["No equation applies to:"]
    for text, (case, is_example) in zip(texts, shown, strict=True):
        remark = "   (for example)" * is_example
        if system.is_free(case.op):
            remark = f"   ({case.op.name} has no equation: is it a `ctor`?)"
        lines.append(f"  {text}{remark}")
    lines += ["  and others"] * (len(shown) < len(coverage.missing))
    if guessed:
        lines.append(f"These are not marked `ctor`, and were taken for constructors: {guessed}")
    is_one = len(coverage.missing) == 1
    summary = f"{'a case is' if is_one else 'cases are'} missing in {system.module.name}"
    return Judgement(False, summary, [*lines, *_undecided(system, coverage)], {"missing": texts})


def _undecided(system: EquationalSystem, coverage: Coverage) -> list[str]:
    lines = []
    for op in dict.fromkeys(each.op for each in coverage.undecided):
        cases = [each for each in coverage.undecided if each.op is op]
        lines += [
            "It is open whether an equation always applies to:",
            *indented(coverage.texts(cases[:3])),
        ]
        equations = system.equations_for(op)
        blamed = [each for each in equations if each.condition] or equations
        statements: list[Statement] = [*blamed, *filter(system.is_users, system.memberships)]
        lines += (
            ["That depends on:", *indented(map(system.spell, statements))] if statements else []
        )
    return lines


def _assumptions(system: EquationalSystem, coverage: Coverage) -> list[str]:
    """Conditions such as `p(X)` and `not p(X)` cover a case only if the call has a value."""
    if not coverage.relies_on:
        return []
    if not prove_termination(system, wants_loop=False).verdict:
        faults = ["The equations are not known to terminate."]
    elif coverage.has_unfolded:
        faults = LocalConfluence(system, Overlaps(system), are_values=True).faults()
    else:
        faults = sort_fault(system, are_values=True)
    opening = "The cases are covered if the calls in this condition have values:"
    return faults and [opening, f"  {system.spell(coverage.relies_on[0])}", *faults]
