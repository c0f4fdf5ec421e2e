"""Confluence: by Newman's lemma if the equations terminate, and else by orthogonality.

Both need the hypotheses of `joining`. Orthogonality allows only equations without conditions and
`owise`, which keep their sorts in every step, and which the library does not call. Their left sides
have no axioms, no operator of the library and no variable twice. No operator is `idem`, since that
acts as an equation with a variable twice.
"""

from collections import Counter
from collections.abc import Iterator

from rewrite.core.statements import Equation
from rewrite.core.terms.positions import positions
from rewrite.core.terms.term import Variable
from rewrite.core.terms.traversal import subterms, variables
from rewrite.proofs.completeness.coverage import Coverage
from rewrite.proofs.confluence.counterexamples import Divergence, DivergenceSearch
from rewrite.proofs.confluence.critical_pairs import Overlaps
from rewrite.proofs.confluence.joining import Fate, LocalConfluence, described
from rewrite.proofs.judgement import Judgement, indented
from rewrite.proofs.provers.termination import prove_termination
from rewrite.proofs.sort_decrease import keeps_sorts
from rewrite.proofs.system import EquationalSystem, has_axioms

_MAX_SHOWN = 12  # critical pairs
_NOT_ORTHOGONAL = "The proof by orthogonality does not apply, since"
_TRIVIAL = "where left sides overlap, both give the same term"


def prove_confluence(system: EquationalSystem) -> Judgement:
    name, overlaps = system.module.name, Overlaps(system)
    local, search = LocalConfluence(system, overlaps, are_values=False), DivergenceSearch(system)
    if divergence := search.among(local.having(Fate.OPEN)):
        return _refuted(system, divergence)
    faults = local.faults()
    obstacle = _against_orthogonality(system, local)
    if not (faults or obstacle):
        lines = [
            "They are weakly orthogonal:" if overlaps.pairs else "They are orthogonal:",
            "  no variable occurs twice in a left side",
            f"  {_TRIVIAL if overlaps.pairs else 'no two left sides overlap'}",
            "  no step takes a term out of its sort",
        ]
        return Judgement(True, f"the equations of {name} are confluent", lines)
    if faults and (divergence := search.elsewhere()):
        return _refuted(system, divergence)
    termination = prove_termination(system, wants_loop=False)
    if termination.verdict:
        is_ground = bool(faults) or termination.details.get("ground", False)
        if faults and not Coverage(system).gaps():
            local = LocalConfluence(system, overlaps, are_values=True)
            faults = local.faults()
        if not faults:
            scope = " on terms without variables" * is_ground
            lines = ["They terminate, as `prove termination` shows.", *_joinings(system, local)]
            summary = f"the equations of {name} are confluent{scope}"
            return Judgement(True, summary, lines, {"ground": is_ground})
    elif divergence := search.among(local.having(Fate.JOINABLE)):
        return _refuted(system, divergence)
    else:
        state = "are not known to terminate" if termination.verdict is None else "do not terminate"
        faults.append(f"The equations {state}, so the proof by critical pairs does not apply.")
        faults += obstacle
    return Judgement(None, f"no proof and no counterexample was found for {name}", faults)


def _against_orthogonality(system: EquationalSystem, local: LocalConfluence) -> list[str]:
    for equation in system.equations:
        if reason := _flaw(system, equation):
            return [f"{_NOT_ORTHOGONAL} this {reason}:", f"  {system.spell(equation)}"]
    if pair := next((x for x, fate in local.fates.items() if fate is not Fate.TRIVIAL), None):
        return [f"{_NOT_ORTHOGONAL} two left sides overlap:", *indented(described(system, pair))]
    if any(not system.is_defined(op) for op in system.dependent):
        return [f"{_NOT_ORTHOGONAL} the library calls these equations."]
    if idem := [op.name for op in system.signature.operators if op.attributes.idem]:
        return [f"{_NOT_ORTHOGONAL} {idem[0]} is `idem`."]
    return [] if keeps_sorts(system) else [f"{_NOT_ORTHOGONAL} a step may raise a sort."]


def _flaw(system: EquationalSystem, equation: Equation) -> str | None:
    if equation.condition or equation.owise:
        return "has `owise`" if equation.owise else "has a condition"
    for op in (part.op for part in subterms(equation.lhs) if not isinstance(part, Variable)):
        if has_axioms(op) or system.is_trusted(op) or system.is_computed(op):
            return f"matches modulo the axioms or the library's equations of {op.name}"
    counts = Counter(part for part, _ in positions(equation.lhs, frozen_too=True))
    repeated = [x for x in variables(equation.lhs) if counts[x] > 1]
    return f"has {repeated[0].name} twice on the left" if repeated else None


def _joinings(system: EquationalSystem, local: LocalConfluence) -> Iterator[str]:
    pairs = [*local.having(Fate.JOINABLE), *local.having(Fate.IMPOSSIBLE)]
    if derivable := local.overlaps.derivable:
        yield "These are left out, since other equations lead to the same result:"
        yield from indented(map(system.spell, derivable))
    if pairs:
        yield "Two steps that overlap (a critical pair) lead to one result, or cannot both occur:"
    else:
        yield f"{_TRIVIAL.capitalize()}." if local.fates else "There is no critical pair."
    for pair in pairs[:_MAX_SHOWN]:
        if local.fates[pair] is Fate.IMPOSSIBLE:
            ending = "the conditions exclude each other"
        elif pair not in local.meetings:
            ending = "both reduce to the same term, however the tests come out"
        else:
            meeting = system.readable(pair.peak, pair.left, pair.right)(local.meetings[pair])
            ending = f"both reduce to {meeting}{', under the conditions' * bool(pair.condition)}"
        yield from indented([*described(system, pair), f"  {ending}"])
    if len(pairs) > _MAX_SHOWN:
        yield f"  and {len(pairs) - _MAX_SHOWN} more"
    yield "No equation takes a term out of its sort."
    yield "Together, these facts prove confluence (Newman's lemma)."


def _refuted(system: EquationalSystem, divergence: Divergence) -> Judgement:
    peak, steps, normal_forms = divergence
    show = system.readable(peak, *normal_forms)
    one, other = map(show, normal_forms)
    lines = [f"{show(peak)} has the two normal forms {one} and {other}."]
    reasons = [system.spell(x.equation) if x.equation else "the library" for x in steps]
    for reason, step, end in zip(reasons, steps, normal_forms, strict=True):
        rest = f" -->* {show(end)}" * (end is not step.result)
        lines += [f"By {reason}", f"  {show(peak)} --> {show(step.result)}{rest}"]
    if not (peak.ground or system.parameters):
        lines.append("The term has variables. No such term without variables was found.")
    details = {
        "term": str(show(peak)),
        "normal_forms": [str(show(each)) for each in normal_forms],
        "equations": reasons,
    }
    return Judgement(
        False, f"the equations of {system.module.name} are not confluent", lines, details
    )
