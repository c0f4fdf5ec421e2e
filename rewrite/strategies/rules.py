"""Which rules an application such as `add[K <- 2]{idle}` refers to."""

from collections.abc import Iterator, Mapping

from rewrite.core.statements import Condition, Rewrites, Rule, unbound_variables, variables_of
from rewrite.core.terms.term import Substitution, Term, Variable
from rewrite.engine.module import Module
from rewrite.errors import RewriteError, suggestion


class LabelledRules:
    def __init__(self, module: Module) -> None:
        self.notes: dict[str, None] = {}  # on rules that could not be tried
        self._module = module
        self._labelled: dict[str, list[tuple[Rule, list[Variable]]]] = {}

    def fitting(
        self, label: str, values: Mapping[str, Term], premises: int
    ) -> Iterator[tuple[Rule, Substitution]]:
        """The rules with so many rewrites in their condition, and the values as a substitution."""
        for rule, own in self._with_label(label):
            if sum(isinstance(each, Rewrites) for each in rule.condition) != premises:
                continue
            bound = {each: values[each.name] for each in own if each.name in values}
            if all(self._module.least_sort(term) <= each.sort for each, term in bound.items()):
                yield rule, bound

    def note_unbound(self, rule: Rule, bound: Substitution) -> None:
        name = next(each.name for each in unbound_variables(rule) if each not in bound)
        note = f"the rule {rule.label} was not tried: give {name} a value, as in "
        self.notes[f"{note}{rule.label}[{name} <- ...]"] = None

    def _with_label(self, label: str) -> list[tuple[Rule, list[Variable]]]:
        if label not in self._labelled:
            rules = self._module.rules
            found = [(rule, variables_of(rule)) for rule in rules if rule.label == label]
            if not found:
                hint = suggestion(label, {rule.label for rule in rules if rule.label})
                raise RewriteError(f"no rule has the label {label}", hint=hint)
            self._labelled[label] = found
        return self._labelled[label]


def split_at_rewrites(condition: Condition) -> tuple[Condition, list[tuple[Rewrites, Condition]]]:
    """The fragments before the first rewrite, and each rewrite with those up to the next."""
    rewrites = [(at, each) for at, each in enumerate(condition) if isinstance(each, Rewrites)]
    first, *ends = [*(at for at, _ in rewrites), len(condition)]
    spans = zip(rewrites, ends, strict=True)
    return condition[:first], [(each, condition[at + 1 : end]) for (at, each), end in spans]
