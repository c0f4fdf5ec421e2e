"""What a rule says of its chances: `metadata "weight W"`, `metadata "rate R"`, or both."""

import re
from contextlib import suppress
from fractions import Fraction
from math import isfinite

from rewrite.core.statements import Rule, variables_of
from rewrite.core.terms.term import Literal, Substitution, Term
from rewrite.core.terms.traversal import substitute, variables
from rewrite.engine.module import Module
from rewrite.errors import RewriteError, Unsupported
from rewrite.polyhedra.rows import Number, simplest

_KEYWORD = re.compile(r"(?:^|[\s,;]+)(weight|rate)(?:\s+|$|(?=[:=]))")
_NAME = re.compile(r"[^\s()\[\]{},]+")


def label_of(rule: Rule) -> str:
    return rule.label or "unlabeled"


def fault_in(rule: Rule, what: str, hint: str | None = None) -> RewriteError:
    name = f"the rule {rule.label}" if rule.label else "this rule"
    return RewriteError(f"{name} {what}", rule.location, hint)


class Odds:
    """The weight and the rate of a rule. `module` reads them, and `concrete` computes them."""

    def __init__(self, rule: Rule, module: Module, concrete: Module) -> None:
        self._rule, self._module, self._concrete = rule, module, concrete
        before, *parts = _KEYWORD.split((rule.metadata or "").strip())
        if parts and before.split()[:1] == ["delay"]:
            hint = "state it on the rule that takes the step after the delay"
            raise Unsupported(f"a delay rule cannot have a {parts[0]}", rule.location, hint)
        self._stated: dict[str, Term | Number] = {}
        for name, text in zip(parts[::2], parts[1::2], strict=True) if not before else ():
            if name in self._stated:
                raise fault_in(rule, f"states its {name} twice")
            self._stated[name] = self._read(name, text)
        self.has_rate = "rate" in self._stated
        self.variables = variables(*[x for x in self._stated.values() if isinstance(x, Term)])

    def _read(self, name: str, text: str) -> Term | Number:
        rule = self._rule
        if re.fullmatch(r"-?[0-9]{1,99}([./][0-9]{1,99})?", text):
            with suppress(ZeroDivisionError):
                return simplest(Fraction(text))
        own = {each.name: each for each in variables_of(rule)}
        # The variables may have been declared in another module, or in the rule itself.
        qualified = _NAME.sub(
            lambda word: f"{word[0]}:{own[word[0]].sort}" if word[0] in own else word[0], text
        )
        try:
            term = self._module.parse(qualified)
        except RewriteError as error:
            raise fault_in(
                rule, f"has the {name} `{text}`, which is no term", error.message
            ) from None
        for each in variables(term):
            if each.name not in own:
                raise fault_in(rule, f"has no variable {each.name}, which its {name} uses")
        return substitute(term, {each: own[each.name] for each in variables(term)})

    def weight(self, match: Substitution) -> Number:
        return self._value("weight", match) if "weight" in self._stated else 1

    def rate(self, match: Substitution) -> Number | None:
        return self._value("rate", match) if self.has_rate else None

    def _value(self, name: str, match: Substitution) -> Number:
        found = self._stated[name]
        if isinstance(found, Term):
            term = self._concrete.instantiate(found, match)
            value = term.value if isinstance(term, Literal) else None
            if isinstance(value, float) and isfinite(value):
                value = Fraction(repr(value))
            if not isinstance(value, int | Fraction):
                is_open = name == "rate" and variables(term)
                hint = (
                    "a rate cannot depend on the delay, or on a fresh variable" if is_open else None
                )
                raise fault_in(self._rule, f"has the {name} {term}, which is no number", hint)
            found = simplest(value)
        if found < 0:
            raise fault_in(self._rule, f"has the negative {name} {found}")
        return found


def all_zero(rule: Rule, state: Term) -> RewriteError:
    """Such a run could go on, so it may not halt, and it has no step that it may take."""
    hint = "to forbid a step, give its rule a condition"
    return fault_in(rule, f"applies to {state}, but every rewrite there has the chance 0", hint)
