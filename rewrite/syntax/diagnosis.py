"""Saying why some tokens have no parse.

Where the parser got stuck is often far from the mistake, since the grammar mixes syntax and kinds.
So the tokens are parsed again as if all kinds were one. If that works the syntax is fine, and the
culprit is the innermost operator that has no declaration for the kinds of its arguments.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from rewrite.core.terms.operators import Operator
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Term
from rewrite.errors import RewriteError, SortError
from rewrite.syntax.chart import Category, Chart, Grammar, Phrase, Production, Prospects, Slot
from rewrite.syntax.lexer import MARKS, after, fault, quoted
from rewrite.syntax.members import missing_period
from rewrite.syntax.productions import Leaf
from rewrite.syntax.reader import COMMAND_WORDS
from rewrite.syntax.readings import Reading, cheapest
from rewrite.syntax.repairs import subsort_hint, term_repair
from rewrite.syntax.tree import Tokens
from rewrite.syntax.undeclared import ImportHint
from rewrite.syntax.unknown_words import UnknownWords
from rewrite.syntax.vocabulary import Vocabulary

_MAX_STEPS = 300_000


class _Typed(NamedTuple):
    """What a phrase can be: a sort for a term, and otherwise a category. Or else what is wrong."""

    types: tuple[Any, ...]
    start: int
    misfit: str | None = None
    hint: str | None = None


class Diagnosis:
    def __init__(
        self, grammar: Grammar, vocabulary: Vocabulary, tokens: Tokens, goal: Category
    ) -> None:
        self._grammar, self._vocabulary, self._words = grammar, vocabulary, vocabulary.words
        self._tokens, self._goal = tokens, goal
        self._alike: dict[Production, list[Production]] = {}  # for each production without kinds

    def error(self, import_hint: ImportHint) -> RewriteError:
        """The likeliest cause: a missing period, then an undeclared word, then any other."""
        grammar, vocabulary, tokens = self._grammar, self._vocabulary, self._tokens
        commands = COMMAND_WORDS - grammar.words
        if period := missing_period(tokens) or missing_period(tokens, commands):
            return period
        chart = Chart(grammar.for_words(self._words), self._words, [self._goal], vocabulary.leaves)
        unknown = list(self._unknown_words())
        names = {x for x in (*grammar.words, *vocabulary.variables) if "_" not in x}
        repair = term_repair(tokens, unknown, chart.reached, names, self._can_read)
        if unknown:
            words = UnknownWords(vocabulary, tokens, unknown, names)
            return words.error(repair, import_hint, grammar, self._goal)
        error = self._unbalanced() or self._misplaced_condition() or self._misparse(chart)
        if "typographic" not in (error.hint or ""):
            error.hint = repair or error.hint
        return error

    def _can_read(self, words: Sequence[str], goal: Category = None) -> bool:
        leaves = Vocabulary(self._vocabulary.signature, self._vocabulary.variables, words).leaves
        chart = Chart(self._grammar, words, [goal or self._goal], leaves, _MAX_STEPS // 30)
        return bool(chart.whole)

    def _misparse(self, chart: Chart) -> RewriteError:
        goals = [_blurred(self._goal)]
        blind = Chart(self._blind_grammar(), self._words, goals, self._blind_leaves, _MAX_STEPS)
        for typed in cheapest(blind.whole, self._typed)[:1]:
            found = f"expected a term of kind {self._goal}, but this has {_named(typed)}"
            return SortError(typed.misfit or found, self._tokens[typed.start].location, typed.hint)
        stuck = max(chart, blind, key=lambda each: each.reached)
        token = (*self._tokens, after(self._tokens[-1]))[stuck.reached]
        wanted = sorted(chart.wanted) if stuck.reached == chart.reached else []
        hint = f"expected {' or '.join(wanted)}" if 0 < len(wanted) <= 4 else None
        if not token.text and self._goal in ("ceq", "crl", "cmb"):
            plain = str(self._goal)[1:]
            if not hint or self._can_read(self._words, plain):
                hint = f"c{plain} needs `if` and a condition; without one, write `{plain}`"
        return fault(token, f"did not expect {quoted(token)} here", hint)

    def _unknown_words(self) -> Iterator[int]:
        known_up_to = 0
        for index, token in enumerate(self._tokens):
            ends = [end for _, _, end in self._vocabulary.meanings(index)]
            known_up_to = max([known_up_to, *ends])
            is_known = token.text in self._grammar.words or token.text in MARKS
            if index >= known_up_to and not is_known:
                yield index

    def _misplaced_condition(self) -> RewriteError | None:
        """An `if` that has no `then`, in a statement that takes no condition."""
        if self._goal not in ("eq", "rl", "mb"):
            return None
        opened: list[int] = []
        for at, word in enumerate(self._words):
            if word == "if":
                opened.append(at)
            elif word == "fi" and opened:
                opened.pop()
        for at in opened[:1]:
            has_branches = self._words[at:].count("else") > self._words[at:].count("fi")
            if at and not has_branches and self._words[at - 1] not in ("=", "=>", "(", ","):
                hint = f"a statement with a condition starts with c{self._goal}: "
                hint += f"write `c{self._goal}` for `{self._goal}`"
                return fault(self._tokens[at], "did not expect `if` here", hint)
        return None

    def _unbalanced(self) -> RewriteError | None:
        opened = []
        for token in self._tokens:
            if token.text == "(":
                opened.append(token)
            elif token.text == ")" and not (opened and opened.pop()):
                return fault(token, "this parenthesis closes nothing")
        return fault(opened[-1], "this parenthesis is never closed") if opened else None

    def _blind_grammar(self) -> Grammar:
        """The grammar in which all kinds are one."""
        shapes: dict[object, Production] = {}
        for each in self._grammar.productions:
            tag = each.loop and getattr(each.tag, "name", None)
            symbols = tuple(
                _blurred_slot(x, tag) if isinstance(x, Slot) else x for x in each.symbols
            )
            loop = each.loop and each.loop._replace(slot=_blurred_slot(each.loop.slot, tag))
            shape = _blurred(each.category), symbols, each.prec, loop
            if shape not in shapes:
                shapes[shape] = Production(shape[0], symbols, each.build, each.prec, tag, loop)
            self._alike.setdefault(shapes[shape], []).append(each)
        return Grammar(shapes.values())

    def _blind_leaves(self, start: int, prospects: Prospects, _: object) -> Iterator[Phrase]:
        found: dict[tuple[Category, int], list[Any]] = {}
        for category, value, end in self._vocabulary.meanings(start):
            own = value.sort if isinstance(value, Term) else category
            found.setdefault((_blurred(category), end), []).append(own)
        for (category, end), types in found.items():
            if category in prospects.limits:
                yield Phrase(category, start, end, _Typed(tuple(types), start))

    def _typed(self, blind: Production, args: list[_Typed], phrase: Phrase) -> Reading:
        if broken := next((arg for arg in args if arg.misfit), None):
            return 0, broken
        types: list[Any] = []
        for each in self._alike[blind]:
            wanted = [x.category for x in each.symbols if isinstance(x, Slot)]
            wanted[:0] = wanted[:1] * (len(args) - len(wanted))
            chosen = [_of_category(arg, x) for arg, x in zip(args, wanted, strict=True)]
            if isinstance(op := each.build, Operator) and all(chosen):
                types.append(op.result_sort(chosen if op.assoc else chosen[-op.arity :]))
            elif all(chosen):
                types.append(chosen[0] if wanted == [each.category] else each.category)
        if types:
            return 0, _Typed(tuple(types), phrase.start)
        return 1, _Typed((), phrase.start, self._misfit(blind, args), self._subsort(blind, args))

    def _misfit(self, blind: Production, args: list[_Typed]) -> str:
        given = list(map(_named, args))
        operators = [x.build for x in self._alike[blind] if isinstance(x.build, Operator)]
        if not operators or operators[0].attributes.poly:
            word = next((x for x in blind.symbols if isinstance(x, str)), None)
            if len(args) == 1:
                return f"a condition cannot be a term of sort {given[0]}"
            return f"the two sides of `{word}` are in different kinds: {' and '.join(given[-2:])}"
        taken = [_widest_domain(x) for x in operators]
        wanted = " or ".join(f"({', '.join(map(str, each))})" for each in taken)
        given = list(dict.fromkeys(given)) if len(given) > operators[0].arity else given
        return f"{operators[0].name} takes {wanted}, but is given ({', '.join(given)})"

    def _subsort(self, blind: Production, args: list[_Typed]) -> str | None:
        """The missing declaration, if there is one operator and one sort that does not fit it."""
        operators = {x.build for x in self._alike[blind] if isinstance(x.build, Operator)}
        if len(operators) != 1 or (op := operators.pop()).attributes.poly:
            return None
        domain = _widest_domain(op)
        domain = domain[:1] * (len(args) - len(domain)) + domain
        pairs = zip(args, domain, strict=True)
        hints = {subsort_hint(x.types[0], y) for x, y in pairs if not _of_category(x, y.kind)}
        return hints.pop() if len(hints) == 1 else None


def _widest_domain(op: Operator) -> tuple[Sort, ...]:
    return max(op.profiles, key=lambda each: len(each.range.below)).domain


def _blurred(category: Category) -> Category:
    if isinstance(category, Leaf):
        return category.role
    return Sort if isinstance(category, Sort) else category


def _blurred_slot(slot: Slot, tag: object) -> Slot:
    return Slot(_blurred(slot.category), slot.prec, slot.barred and tag)


def _of_category(typed: _Typed, category: Category) -> Any:
    fitting = (x for x in typed.types if category == (x.kind if isinstance(x, Sort) else x))
    return next(fitting, None)


def _named(typed: _Typed) -> str:
    return "/".join(
        dict.fromkeys(str(getattr(x, "kind", x) if isinstance(x, Leaf) else x) for x in typed.types)
    )
