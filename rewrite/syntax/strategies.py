"""The syntax of strategies: more productions for the grammar of a module, and a printer."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

from attrs import evolve

from rewrite.core import expressions as forms
from rewrite.core.expressions import Definition, Reach, Strategies, Strategy, StrategyDeclaration
from rewrite.core.statements import Condition, Rewrites, Rule, unbound_in, variables_of
from rewrite.core.terms.term import Term, Variable
from rewrite.core.terms.traversal import variables
from rewrite.engine.module import Module
from rewrite.errors import ParseError, RewriteError, left_out
from rewrite.syntax.chart import Production, Slot, Symbols
from rewrite.syntax.lexer import fault
from rewrite.syntax.parser import Parser
from rewrite.syntax.printer import print_condition
from rewrite.syntax.productions import CONDITION, SUCH_THAT, together
from rewrite.syntax.tree import StatementText, Token, Tokens

_TEST, _SEQUENCE, _UNION, _OR_ELSE, _BRANCH = 21, 39, 41, 43, 55
_POSTFIX = {"*": forms.Star, "+": forms.Plus, "!": forms.Normalize}
_PREFIX = {"not": forms.Negation, "try": forms.Try, "test": forms.Test, "one": forms.One}
_TERM = Slot("term")


def _strategy(loosest: int = _BRANCH) -> Slot:
    return Slot("strategy", loosest)


def _described(value: object) -> str:
    """For an ambiguity, in which a label and a strategy of one name would print alike."""
    what = {forms.Apply: "the rule ", forms.Call: "the strategy "}.get(type(value), "")
    return what + show_strategy(value) if isinstance(value, Strategy) else str(value)


class StrategyParser:
    def __init__(
        self, terms: Parser, rules: Sequence[Rule], declarations: Iterable[StrategyDeclaration]
    ) -> None:
        self._rules = rules
        declarations = list(declarations)
        self._names = {rule.label for rule in rules} | {each.name for each in declarations}
        productions = [*_combinators(), *_applications(rules), *_calls(declarations)]
        self._parser = Parser(terms.signature, terms.variables, productions)
        self._parser.describe = _described

    @classmethod
    def of(cls, module: Module) -> "StrategyParser":
        declarations = (module.strategies or Strategies()).declarations
        return cls(Parser.of(module.signature), module.rules, declarations)

    def strategy(self, tokens: Tokens, bound: Sequence[Variable] = ()) -> Strategy:
        strategy: Strategy = self._parse(tokens, "strategy")
        self._check(strategy, list(bound), tokens)
        return strategy

    def call(self, tokens: Tokens) -> forms.Call:
        call: forms.Call = self._parse(tokens, "call")
        return call

    def term_using_strategy(self, tokens: Tokens) -> tuple[Term, Strategy]:
        term, strategy = self._parse(tokens, "term using strategy")
        self._check(strategy, [], tokens)
        return term, strategy

    def definition(self, text: StatementText) -> Definition:
        call, body, *optional = self._parse(text.body, text.keyword)
        condition = optional[0] if optional else ()
        definition = Definition(call.name, call.arguments, body, condition, text.location)
        bound = _bound_after(definition.condition, variables(*call.arguments), text.body)
        self._check(body, bound, text.body)
        return definition

    def _parse(self, tokens: Tokens, goal: str) -> Any:
        names = {each.name for rule in self._rules for each in variables_of(rule)}
        for before, token in pairwise(tokens):
            if token.text == "<-" and before.text.partition(":")[0] not in names:
                raise fault(before, f"the rules have no variable {before.text}")
        try:
            return self._parser.parse(tokens, goal)
        except ParseError as error:
            for token in (x for x in tokens if x.location == error.location):
                if token.text in ("choice", "sample"):  # probabilistic strategies
                    extension = "a third-party extension of Maude"
                    raise left_out(f"`{token.text}`", extension, token.location) from None
            for token in tokens if "ambiguous" in error.message else ():
                if token.text in ("idle", "fail", "all") and token.text in self._names:
                    problem = f"`{token.text}` is built in, and also names a rule or strategy"
                    raise fault(token, problem, "give yours another name") from None
            raise

    def _check(self, strategy: Any, bound: list[Variable], tokens: Tokens) -> None:
        """Refuse what could only fail in silence."""
        if isinstance(strategy, forms.Matches | forms.MatchRewrite):
            own = variables(strategy.pattern)
            bound = _bound_after(strategy.condition, bound + own, tokens)
            parts = getattr(strategy, "parts", ())
            _refuse_repeats([variable.name for variable, _ in parts], tokens)
            for variable, part in parts:
                if variable not in own:
                    raise _at(variable.name, tokens, "does not occur in the pattern")
                self._check(part, bound, tokens)
            return
        if isinstance(strategy, forms.Call):
            _bound_after((), bound, tokens, *strategy.arguments)
        if isinstance(strategy, forms.Apply) and strategy.label:
            self._check_application(strategy, tokens)
            _bound_after((), bound, tokens, *[value for _, value in strategy.assignments])
        for name in ("body", "condition", "then", "otherwise", "members", "premises"):
            inner = getattr(strategy, name, ())
            for part in inner if isinstance(inner, tuple) else [inner]:
                self._check(part, bound, tokens)

    def _check_application(self, step: forms.Apply, tokens: Tokens) -> None:
        rules = [rule for rule in self._rules if rule.label == step.label]
        _refuse_repeats([name for name, _ in step.assignments], tokens)
        for name, _ in step.assignments:
            if all(name != each.name for rule in rules for each in variables_of(rule)):
                raise fault(_find(name, tokens), f"the rule {step.label} has no variable {name}")
        count = len(step.premises)
        if all(count != sum(isinstance(x, Rewrites) for x in rule.condition) for rule in rules):
            message = (
                f"no rule {step.label} has {count} rewrite{'s' * (count != 1)} in its condition"
            )
            hint = "give one strategy in braces for each rewrite in the condition"
            raise fault(_find(str(step.label), tokens), message, hint)


def _find(name: str, tokens: Tokens) -> Token:
    return next(
        (each for each in tokens if name in (each.text, each.text.split(":")[0])), tokens[0]
    )


def _at(name: str, tokens: Tokens, problem: str) -> RewriteError:
    return fault(_find(name, tokens), f"the variable {name} {problem}")


def _refuse_repeats(names: list[str], tokens: Tokens) -> None:
    for name in names:
        if names.count(name) > 1:
            raise _at(name, tokens, "is given twice")


def _bound_after(
    condition: Condition, bound: list[Variable], tokens: Tokens, *used: Term
) -> list[Variable]:
    for variable in unbound_in(condition, bound, *used):
        raise _at(variable.name, tokens, "is used before it has a value")
    return bound + variables(*[each.pattern for each in condition if hasattr(each, "pattern")])


def _listed(category: object, item: Sequence[str | Slot], build: Any) -> Iterator[Production]:
    yield Production(category, item, lambda *values: (build(*values),))
    yield Production(category, [Slot(category), ",", *item], lambda x, *y: (*x, build(*y)))


def _combinators() -> Iterator[Production]:
    new, whole = partial(Production, "strategy"), _strategy()
    yield from (new(["idle"], forms.Idle), new(["fail"], forms.Fail))
    yield new(["(", whole, ")"], lambda strategy: strategy)
    yield from (new([_strategy(0), sign], form) for sign, form in _POSTFIX.items())
    yield from (new([word, "(", whole, ")"], form) for word, form in _PREFIX.items())
    yield new([_strategy(_SEQUENCE), ";", _strategy(_SEQUENCE - 1)], Strategy.__rshift__, _SEQUENCE)
    yield new([_strategy(_UNION), "|", _strategy(_UNION - 1)], Strategy.__or__, _UNION)
    yield new([_strategy(_OR_ELSE - 1), "or-else", _strategy(_OR_ELSE)], forms.OrElse, _OR_ELSE)
    yield new([_strategy(_BRANCH - 1), "?", whole, ":", whole], forms.Conditional, _BRANCH)
    yield Production("pattern", [_TERM], lambda pattern: (pattern, ()))
    yield from (Production("pattern", [_TERM, *words, CONDITION], together) for words in SUCH_THAT)
    yield from _listed("parts", [_TERM, "using", _strategy(_TEST - 1)], together)
    yield from _listed("parts", [_TERM, "using", Slot("test")], together)
    for reach in Reach:
        symbols: Symbols = [f"{reach.value}match", Slot("pattern")]
        yield Production("test", symbols, partial(_matches, reach))
        symbols = [f"{reach.value}matchrew", Slot("pattern"), "by", Slot("parts")]
        yield Production("test", symbols, partial(_match_rewrite, reach))
    yield new([Slot("test")], lambda test: test, _TEST)
    yield Production("term using strategy", [_TERM, "using", whole], together)
    yield Production("sd", [Slot("call"), ":=", whole], together)
    yield Production("csd", [Slot("call"), ":=", whole, "if", CONDITION], together)


def _matches(reach: Reach, pattern: tuple[Term, Condition]) -> Strategy:
    return forms.Matches(*pattern, reach)


def _match_rewrite(reach: Reach, pattern: tuple[Term, Condition], parts: Any) -> Strategy:
    return forms.MatchRewrite(pattern[0], parts, pattern[1], reach)


def _applications(rules: Sequence[Rule]) -> Iterator[Production]:
    step = Slot("application")
    premises: Symbols = ["{", Slot("strategies"), "}"]
    yield from _listed("strategies", [_strategy()], lambda strategy: strategy)
    yield Production("application", ["all"], lambda: (None, (), ()))
    yield Production("application", [Slot("step")], lambda step: (*step, ()))
    yield Production("application", [Slot("step"), *premises], lambda step, x: (*step, x))
    yield Production("strategy", [step], lambda step: forms.Apply(*step))
    yield Production(
        "strategy", ["top", "(", step, ")"], lambda step: evolve(forms.Apply(*step), top=True)
    )
    for label in {rule.label for rule in rules if rule.label}:
        yield Production("step", [label], partial(together, label, ()))
        yield Production("step", [label, "[", Slot("values"), "]"], partial(together, label))
    yield from _listed("values", [Slot("value")], lambda value: value)
    own = {each for rule in rules if rule.label for each in variables_of(rule)}
    spellings = {
        (word, x.name, x.sort.kind) for x in own for word in (x.name, f"{x.name}:{x.sort}")
    }
    for word, name, kind in spellings:
        yield Production("value", [word, "<-", Slot(kind)], partial(together, name))


def _calls(declarations: Iterable[StrategyDeclaration]) -> Iterator[Production]:
    yield Production("strategy", [Slot("call")], lambda call: call)
    for name, kinds in {(x.name, tuple(sort.kind for sort in x.domain)) for x in declarations}:
        build = partial(lambda name, *arguments: forms.Call(name, arguments), name)
        listed = [symbol for kind in kinds for symbol in (",", Slot(kind))][1:]
        yield Production("call", [name, "(", *listed, ")"], build)
        if not kinds:
            yield Production("call", [name], build)


def show_strategy(strategy: Any, loosest: int = _BRANCH) -> str:
    text, prec = _shown(strategy)
    return f"({text})" if prec > loosest else text


def _shown(strategy: Any) -> tuple[str, int]:
    show = show_strategy
    match strategy:
        case forms.Sequence(members):
            return " ; ".join(show(each, _TEST - 1) for each in members), _SEQUENCE
        case forms.Union(members):
            return " | ".join(show(each, _SEQUENCE) for each in members), _UNION
        case forms.OrElse(first, second):
            return f"{show(first, _UNION)} or-else {show(second, _OR_ELSE)}", _OR_ELSE
        case forms.Conditional(test, then, otherwise):
            return f"{show(test, _OR_ELSE)} ? {show(then, _OR_ELSE)} : {show(otherwise)}", _BRANCH
        case forms.Apply(label, assignments, premises, top):
            values = ", ".join(f"{name} <- {value}" for name, value in assignments)
            text = (label or "all") + f"[{values}]" * bool(values)
            text += f"{{{', '.join(map(show, premises))}}}" * bool(premises)
            return f"top({text})" if top else text, 0
        case forms.Call(name, arguments):
            return name + f"({', '.join(map(str, arguments))})" * bool(arguments), 0
        case forms.Matches() | forms.MatchRewrite():
            parts = [f"{x} using {show(part, 0)}" for x, part in getattr(strategy, "parts", ())]
            text = f"{strategy.reach.value}match{'rew' * bool(parts)} {strategy.pattern}"
            text += f" s.t. {print_condition(strategy.condition)}" * bool(strategy.condition)
            return text + f" by {', '.join(parts)}" * bool(parts), _OR_ELSE
    for sign, form in _POSTFIX.items():
        if isinstance(strategy, form):
            return f"{show(strategy.body, 0)} {sign}", 0
    for name, prefix in _PREFIX.items():
        if type(strategy) is prefix:
            return f"{name}({show(strategy.body)})", 0
    return "idle" if isinstance(strategy, forms.Idle) else "fail", 0
