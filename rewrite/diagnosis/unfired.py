"""The rules that a search never used. A safety proof may be empty if one of them is mistyped."""

from collections.abc import Iterable

from rewrite.cache import is_in_library
from rewrite.core.statements import Rewrites, Rule, Statement, built_terms
from rewrite.core.terms.traversal import subterms
from rewrite.engine.module import Module

_MAX_NAMED = 10
_USING_RULES = ("smt.successors", "ltl.model-check")  # built-ins that apply the module's rules


def own_rules(module: Module) -> list[Rule]:
    """The rules of a module, but for those of the standard library."""
    return [rule for rule in module.rules if not is_in_library(rule.location)]


def unfired_notes(module: Module, rules: Iterable[Rule], fired: Iterable[Rule]) -> tuple[str, ...]:
    """A note on the `rules` that are not among the `fired`.

    It speaks only of the states that were explored. So it is true also of a search that skipped
    some states, or that ended with an invariant.
    """
    # A search may use a copy of a rule, such as a delay rule that also advances a timer.
    used = {(rule.label, rule.location) for rule in set(fired)}
    unused = [rule for rule in rules if (rule.label, rule.location) not in used]
    labels = {label for label, _ in used}
    names = list(dict.fromkeys([_name(rule, rule.label in labels) for rule in unused]))
    if not names or rules_fire_unseen(module):
        return ()
    listed = ", ".join(names[:_MAX_NAMED])
    listed += f" and {len(names) - _MAX_NAMED} more" * (len(names) > _MAX_NAMED)
    return (f"in the states that were explored, these rules never fired: {listed}",)


def rules_fire_unseen(module: Module) -> bool:
    """Whether rules may fire within a step, where the search does not see them."""
    statements: list[Statement] = [*module.rules, *module.equations]
    terms = (term for each in statements for term in built_terms(each))
    return any(isinstance(x, Rewrites) for rule in module.rules for x in rule.condition) or any(
        each.op.builtin in _USING_RULES for term in terms for each in subterms(term)
    )


def _name(rule: Rule, is_label_shared: bool) -> str:
    if rule.label and not is_label_shared:
        return rule.label
    where = f"at {rule.location}" if rule.location else f"for {rule.lhs}"
    return f"{rule.label or 'the rule'} {where}"
