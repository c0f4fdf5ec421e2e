"""Reading what follows `satisfies`: a formula or a response, and then some assumptions.

SYNTHESIS does not declare `deadlock`, `enabled`, `fired`, `leads-to`, `within` or `assuming`, so
none can clash with a user's operator. The text is first read in the module's own syntax, and these
words get their meaning only where that fails. In a term they are operators that no signature lists.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache
from itertools import accumulate, count
from typing import TypeVar

from rewrite.core.terms.declarations import Attributes, Declaration
from rewrite.core.terms.operators import Operator, Profile
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Term
from rewrite.core.terms.traversal import substitute
from rewrite.engine.module import Module
from rewrite.errors import ParseError, SortError
from rewrite.syntax.lexer import after, fault
from rewrite.syntax.parser import Parser
from rewrite.syntax.tree import Token, Tokens
from rewrite.temporal.assumptions import Assumptions, Fairness
from rewrite.temporal.propositions import step_label

LEADS_TO = "synthesis.leads-to"  # its arguments are the request, the answer and perhaps a bound

Place = TypeVar("Place")
Value = TypeVar("Value")

_FORMS = "an assumption is `weakly fair LABEL`, `strongly fair LABEL` or `time diverges`"
_FIRST_RANK = -1000  # below those of all other operators


def first_reading(read: Callable[[Place], Value], places: Iterable[Place]) -> Value:
    """Try each place of a keyword that a module may use too. If all fail, raise the first error."""
    errors = []
    for place in places:
        try:
            return read(place)
        except (ParseError, SortError) as error:
            errors.append(error)
    raise errors[0]


def read_formula(module: Module, tokens: Tokens) -> tuple[Term, Assumptions | None]:
    """The module must import SYNTHESIS."""
    reader = _Reader(module)

    def assumed(left: Tokens, right: Tokens) -> tuple[Term, Assumptions | None]:
        return reader.response(left), read_assumptions(module, right)

    return reader.split(tokens, "assuming", lambda whole: (reader.response(whole), None), assumed)


def read_assumptions(module: Module, tokens: Tokens) -> Assumptions:
    """What follows `assuming`. A label may be quoted."""
    strength: dict[str, bool] = {}
    commas = [at for at, token in enumerate(tokens) if token.text == ","]
    time_diverges = False
    for start, end in zip([-1, *commas], [*commas, len(tokens)], strict=True):
        part = tokens[start + 1 : end]
        match [token.text for token in part]:
            case ["time", "diverges"]:
                time_diverges = True
            case ["weakly" | "strongly" as adverb, "fair", _]:
                label = step_label(module, part[2].text, part[2].location)
                strength[label] = strength.get(label, False) or adverb == "strongly"
            case _:
                place = part[0] if part else tokens[max(start, 0)]
                raise fault(place, "expected an assumption", f"{_FORMS}, with commas between them")
    return Assumptions(tuple(map(Fairness, strength, strength.values())), time_diverges)


class _Reader:
    def __init__(self, module: Module) -> None:
        self._module, self._signature = module, module.signature
        self._parser = Parser.of(module.signature)
        self._sort = module.signature.builtin("synthesis.satisfies")[0].profiles[0].domain[1]
        self._ranks = count(_FIRST_RANK, -1)
        self._operator = cache(self._new_operator)

    def split(
        self,
        tokens: Tokens,
        word: str,
        whole: Callable[[Tokens], Value],
        parts: Callable[[Tokens, Tokens], Value],
    ) -> Value:
        """Read the tokens as a whole, or else as two parts with a word between them."""

        def read_at(at: int) -> Value:
            if at in (0, len(tokens) - 1):
                place, side = (after(tokens[at]), "after") if at else (tokens[0], "before")
                raise fault(place, f"something is missing {side} `{word}`")
            return parts(tokens[:at], tokens[at + 1 :])

        places = [at for at in _outermost(tokens) if tokens[at].text == word]
        try:
            return whole(tokens)
        except (ParseError, SortError):
            if not places:
                raise
        return first_reading(read_at, reversed(places))

    def response(self, tokens: Tokens) -> Term:
        try:
            return self.split(tokens, "leads-to", self._formula, self._leads_to)
        except ParseError:
            is_enclosed = tokens[2:] and tokens[-1].text == ")" and list(_outermost(tokens)) == [0]
            if not (is_enclosed and any(each.text == "leads-to" for each in tokens)):
                raise
        return self.response(tokens[1:-1])

    def _leads_to(self, left: Tokens, right: Tokens) -> Term:
        request, kind = self._formula(left), self._sort.kind
        times = self._signature.builtin("synthesis.open")[0].range

        def unbounded(tokens: Tokens) -> Term:
            return self._operator("_leads-to_", LEADS_TO, kind, kind)(
                request, self._formula(tokens)
            )

        def bounded(answer: Tokens, bound: Tokens) -> Term:
            op = self._operator("_leads-to_within_", LEADS_TO, kind, kind, times)
            return op(request, self._formula(answer), self._parser.parse(bound, times))

        return self.split(right, "within", unbounded, bounded)

    def _formula(self, tokens: Tokens) -> Term:
        """Each proposition on steps is parsed as a variable, and then put in its place."""
        try:
            return self._parser.parse(tokens, self._sort.kind)  # type: ignore[no-any-return]
        except (ParseError, SortError):
            words, propositions = self._with_propositions(tokens)
            self._refuse_nested_response(tokens)
            if not propositions:
                raise
        variables = {name: self._signature.variable(name, self._sort) for name in propositions}
        parser = Parser(self._signature, {**self._parser.variables, **variables})
        values = {variables[name]: term for name, term in propositions.items()}
        return substitute(parser.parse(words, self._sort.kind), values)

    def _with_propositions(self, tokens: Tokens) -> tuple[Tokens, dict[str, Term]]:
        words: list[Token] = []
        propositions, at = {}, 0
        while at < len(tokens):
            token, call = tokens[at], tokens[at : at + 4]
            name, texts = token.text, [each.text for each in call]
            if name == "deadlock" and not self._is_own(call[:1], self._sort.kind):
                propositions[name] = self._operator(name, "synthesis.deadlock")()
            elif name in ("enabled", "fired") and texts[1::2] == ["(", ")"]:
                if texts[2].startswith("'") and not self._is_own(call, "term"):
                    label = self._operator(texts[2], None)()
                    step_label(self._module, texts[2], call[2].location)
                    op = self._operator(name, f"synthesis.{name}", self._sort.kind)
                    token, at = token._replace(text=f"{name}{texts[2]}"), at + 3
                    propositions[token.text] = op(label)
                elif not self._signature.named(name):
                    hint = f"write {name}('{texts[2]})"
                    raise fault(call[2], f"`{name}` takes the label of a rule, with a quote", hint)
            words.append(token)
            at += 1
        return tuple(words), propositions

    def _is_own(self, tokens: Tokens, goal: Sort | str) -> bool:
        with suppress(ParseError, SortError):
            return bool(self._parser.parse(tokens, goal))
        return False

    def _refuse_nested_response(self, tokens: Tokens) -> None:
        if any("leads-to" in op.name for op in self._signature.operators):
            return
        for token in tokens:
            if token.text == "leads-to":
                hint = "without a bound, write P |-> Q, which nests"
                raise fault(token, "`leads-to` cannot be part of a formula", hint)

    def _new_operator(self, name: str, builtin: str | None, *domain: Sort) -> Operator:
        attributes = Attributes(ctor=True, builtin=builtin, prec=100 if "_" in name[:1] else None)
        declaration = Declaration(name, tuple(x.name for x in domain), self._sort.name, attributes)
        profile = Profile(domain, self._sort)
        return Operator(self._signature, [declaration], [profile], next(self._ranks))


def _outermost(tokens: Tokens) -> Iterator[int]:
    """The positions of the tokens that no parenthesis before them is open at."""
    depths = accumulate([(x.text == "(") - (x.text == ")") for x in tokens], initial=0)
    return (at for at, depth in zip(range(len(tokens)), depths, strict=False) if not depth)
