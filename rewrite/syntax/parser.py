"""Parsing terms, and whatever is made of terms, in the syntax of one module."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property, partial
from itertools import chain
from typing import TYPE_CHECKING, Any

from rewrite.core.terms.operators import Operator
from rewrite.core.terms.signature import Signature
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Term, Variable
from rewrite.errors import ParseError
from rewrite.limits import warn
from rewrite.syntax.bubbles import has_bubbles
from rewrite.syntax.chart import Category, Chart, Grammar, Phrase, Production
from rewrite.syntax.lexer import fault, tokenize
from rewrite.syntax.printer import Printer, describe
from rewrite.syntax.productions import phrase_productions, sort_test, term_productions
from rewrite.syntax.readings import Reading, cheapest, term_reading
from rewrite.syntax.shapes import Shapes
from rewrite.syntax.tree import Token, Tokens
from rewrite.syntax.usable import usable_in
from rewrite.syntax.vocabulary import Vocabulary

if TYPE_CHECKING:
    from rewrite.syntax.undeclared import ImportHint

_MAX_SHOWN = 400  # characters of each reading


class Parser:
    """A parser that is given all its `text` beforehand builds only the grammar that this needs."""

    def __init__(
        self,
        signature: Signature,
        variables: Mapping[str, Variable],
        extension: Sequence[Production] = (),
        text: Iterable[Token] | None = None,
    ) -> None:
        self.signature, self.variables, self._extension = signature, variables, extension
        self._words = None if text is None else [token.text for token in text]
        self.warn: Callable[[str], None] = warn
        self.describe: Callable[[Any], str] = str  # for the values that the extension builds
        self.import_hint: ImportHint = lambda _: None  # a library knows the other modules

    @staticmethod
    def of(signature: Signature) -> "Parser":
        parser = signature.parser
        return parser if isinstance(parser, Parser) else Parser(signature, {})

    @cached_property
    def grammar(self) -> Grammar:
        return Grammar(self._productions(self.signature.operators, self.signature.kinds))

    def _productions(
        self, operators: Sequence[Operator], kinds: Sequence[Sort]
    ) -> Iterable[Production]:
        terms = term_productions(self.signature, operators, kinds)
        return chain(terms, phrase_productions(self.signature, kinds), self._extension)

    @cached_property
    def _needed_grammar(self) -> Grammar:
        if self._words is None:
            return self.grammar
        if has_bubbles(self.signature):  # they take any word
            return Parser.of(self.signature).grammar
        usable = usable_in(Vocabulary(self.signature, self.variables, self._words))
        present = set(self._words)
        return Grammar(
            each
            for each in self._productions(*usable)
            if present.issuperset([x for x in each.symbols if type(x) is str])
        )

    @cached_property
    def _shapes(self) -> Shapes | None:
        if has_bubbles(self.signature) or not self._needed_grammar.is_balanced:
            return None
        return Shapes(self.signature, self.variables, self._needed_grammar)

    def __call__(self, text: str, goal: Category = "term") -> Any:
        return self.parse(tokenize(text), goal)

    def parse(self, tokens: Tokens, goal: Category) -> Any:
        """The value of the one reading of the tokens as a kind, or as a category of the grammar."""
        if not tokens:
            raise ParseError("there is nothing to parse")
        words = [token.text for token in tokens]
        if self._shapes and (found := self._shapes.parse(words, goal)):
            return found[0]
        vocabulary = Vocabulary(self.signature, self.variables, words)
        chart = Chart(self._needed_grammar.for_words(words), words, [goal], vocabulary.leaves)
        if not chart.whole:
            from rewrite.syntax.diagnosis import Diagnosis

            # The cause and its repair may lie in any part of the grammar.
            diagnosis = Diagnosis(self.grammar, vocabulary, tokens, goal)
            raise diagnosis.error(Parser.of(self.signature).import_hint)
        first, *others = cheapest(chart.whole, term_reading)
        if not others:
            return first
        first, *others = cheapest(chart.whole, partial(_build_with_wide_tests, len(words)))
        if others:
            raise self._ambiguity(tokens, chart)
        problem = "`::` can take more or less of what stands before it, and takes the most"
        self.warn(f"{tokens[words.index('::')].location}: {problem}; add parentheses")
        return first

    def _ambiguity(self, tokens: Tokens, chart: Chart) -> ParseError:
        starts: dict[Any, int] = {}

        def build_and_note(production: Production, values: list[Any], phrase: Phrase) -> Reading:
            cost, value = term_reading(production, values, phrase)
            starts.setdefault(value, phrase.start)
            return cost, value

        readings = _where_they_differ(*cheapest(chart.whole, build_and_note)[:2])
        printer = Printer(self.signature, self.variables, with_parentheses=True)
        first, second = [describe(each, printer, self.describe) for each in readings]
        lines = ["this is ambiguous: it can be read as", first, "or as", second]
        message = "\n  ".join(line[:_MAX_SHOWN] for line in lines)
        hint = "add parentheses, or name the sort as in (term).Sort"
        return fault(tokens[starts.get(readings[0], 0)], message, hint)


def give_syntax(signature: Signature, variables: Mapping[str, Variable]) -> Parser:
    """Give a signature its parser and its mixfix printer."""
    parser = signature.parser = Parser(signature, variables)
    signature.printer = Printer(signature, variables)
    return parser


def _build_with_wide_tests(
    length: int, production: Production, values: list[Any], phrase: Phrase
) -> Reading:
    """Among readings of equal cost, Maude's comes first: that whose sort tests start earliest."""
    cost, value = term_reading(production, values, phrase)
    return cost * length**2 + phrase.start * (production.build is sort_test), value


def _where_they_differ(first: Any, second: Any) -> tuple[Any, Any]:
    """The smallest parts that hold all the difference."""
    while True:
        mine, its = first, second
        if isinstance(first, Term) and isinstance(second, Term) and first.op is second.op:
            mine, its = tuple(first.args), tuple(second.args)
        if not (isinstance(mine, tuple) and isinstance(its, tuple) and len(mine) == len(its)):
            return first, second
        differing = [pair for pair in zip(mine, its, strict=True) if pair[0] != pair[1]]
        if len(differing) != 1:
            return first, second
        first, second = differing[0]
