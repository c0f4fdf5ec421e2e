"""The syntax of Roméo's .cts programs, which is also that of the code in its XML files."""

import re

from attrs import evolve

from pitpn_theory.expression_parser import LEVELS, ExpressionParser, Node
from pitpn_theory.scanner import MAX_DIGITS, Scanner, tokens
from rewrite import RewriteError, Source, Unsupported, checkpoint

COMMENT = r"//[^\n]* | /\*.*?\*/"
_NAME = r"(?:[^\W\d]|')(?:[\w'\u0300-\u036f]|:+(?=\w))*"
_TOKENS = re.compile(
    rf"""\s+ | {COMMENT} | (?P<number> [0-9][\w.]* ) | (?P<word> \$\w+ | {_NAME} )
    | (?P<quoted> "[^"\n]+" ) | (?P<CHANGE> [-+*/%]= )
    | (?P<symbol> /\* | \+\+ | -- | << | >> | && | \|\| | => | [<>=!]=
                | [-+*/%<>=!~&|()\[\]{{}},;:.] )""",
    re.VERBOSE | re.DOTALL,
)
# The first choice that fits is taken. `X*` is a list of X, `X,` one with commas, and `X?` may be
# left out. After `->` stands the kind of the node. With no kind, the only part is passed on.
_GRAMMAR = """
FILE : Item* ->
STATEMENTS : Statement* ->
Item : initially Block -> initially | parameters EXPR, -> parameters | ; -> empty
Item : transition Options NAME Interval when ( EXPR ) Block -> transition
Item : for NAME = EXPR , EXPR { Item* } -> template | cost_rate EXPR -> cost
Item : cost_heuristic EXPR -> cost | Type NAME ( Formals ) Block -> function | Declaration ; ->
Formals : Formal, -> | -> list
Formal : const Formal -> | Type & Declarator -> reference | Type Declarator -> copy
Options : [ Option, ] -> | -> list
Option : NAME = EXPR -> option | NAME Block -> option
Interval : [ EXPR , EXPR ] -> [] | [ EXPR , EXPR ) -> [)
Interval : ( EXPR , EXPR ] -> (] | ( EXPR , EXPR ) -> () | -> list
Declaration : Type Declarator, -> declare | const Type Declarator, -> const
Declaration : typedef Type NAME -> typedef | typedef Type TYPE -> typedef
Type : Base Size* -> type
Base : TYPE -> | struct { Field* } -> struct | enum { EXPR, } -> enum
Field : Type Declarator, ; -> declare
Size : [ EXPR ] ->
Declarator : NAME Size* = EXPR -> declarator | NAME Size* -> declarator
Block : { Statement* } ->
Statement : Simple ; -> | Block -> block | if ( EXPR ) Statement Else? -> if
Statement : while ( EXPR ) Statement -> while | do Block while ( EXPR ) ; -> do
Statement : for ( Simple ; EXPR ; Simple ) Statement -> for
Statement : return ; -> return | return EXPR ; -> return | __log EXPR ; -> log
Else : else Statement ->
Simple : Effect, -> | Declaration -> | -> list
Effect : CELL = EXPR -> set | CELL CHANGE EXPR -> change | CELL ++ -> ++ | CELL -- -> -- | CALL ->
Operand : forall NAME = EXPR , EXPR : ( EXPR ) -> forall | { EXPR, } -> members
Operand : exists NAME = EXPR , EXPR : ( EXPR ) -> exists
"""
_RULES: dict[str, list[tuple[list[str], str]]] = {}
for _head, _, _choices in (line.partition(" : ") for line in _GRAMMAR.strip().splitlines()):
    for _body, _, _kind in (choice.rpartition("->") for choice in _choices.split(" | ")):
        _RULES.setdefault(_head, []).append((_body.split(), _kind.strip()))
_RECURSIVE = ("Item", "Statement", "Type", "Formal")  # these count towards the limit on nesting
_TRUTH = {"false": "0", "true": "1"}
_LEFT_OUT = ("break", "continue", "switch", "goto", "float", "double")
_RESERVED = {x for each in _RULES.values() for body, _ in each for x in body if x.islower()}
_RESERVED |= {"and", "or", "not", *_TRUTH}
NO_DEFINITIONS = ("transition", "template", "parameters", "cost")  # among the kinds of `Item`
JOBS = ("check", "graph", "simulate", "retime")
KEYWORDS = {*_RESERVED, *_LEFT_OUT, *JOBS}


def parse(source: Source, start: str, types: set[str]) -> tuple[Node, int]:
    """A FILE, STATEMENTS or an EXPR, and where it ends. A file ends at its first job.

    `types` are the names of types. Those that the text defines are added.
    """
    depth = 0
    for token in tokens(source, _TOKENS):
        depth += (token.text == "{") - (token.text == "}")
        if token.text == "/*":
            raise token.error("this comment is never closed")
        if token.text in _LEFT_OUT:
            raise token.error(f"{token} is not supported", kind=Unsupported)
        if start == "FILE" and token.text in JOBS and not depth:
            break
    parser = _Parser(Scanner(source, _TOKENS, 0, token.offset), types, start)
    if not (parts := parser.sequence([start, ""])):
        raise parser.refusal()
    return parts[0], token.offset


class _Parser(ExpressionParser):
    """Recursive descent through the grammar. A method gives None where the text does not fit."""

    infixes = LEVELS.keys() - {"->", "U", "R", "not", "~", "negative"}

    def __init__(self, scanner: Scanner, types: set[str], start: str) -> None:
        super().__init__(scanner)
        self._types, self._start = types, start
        self._expected: dict[int, list[str]] = {}  # what would have fitted, by position

    def sequence(self, words: list[str]) -> list[Node] | None:
        scanner, start, parts = self.scanner, self.scanner.position, []
        for word in words:
            if word[:1].isupper() and (part := self._part(word.removesuffix("?"))):
                parts.append(part)
            elif not (word.endswith("?") or (not word[:1].isupper() and self._accepts(word))):
                self._expected.setdefault(scanner.position, []).append(word)
                scanner.position = start
                return None
        return parts

    def _accepts(self, word: str) -> bool:
        """In XML, people leave out the last `;`."""
        is_last = word == ";" and self._start == "STATEMENTS" and not self.upcoming()
        return is_last or bool(self.scanner.accept(word))

    def _part(self, word: str) -> Node | None:
        first, parts = self.scanner.peek(), list[Node]()
        if word[-1] in "*,":
            separator: list[str] = []
            while self.upcoming() and (found := self.sequence([*separator, word[:-1]])):
                checkpoint()
                parts += [each for each in found if each.kind != "empty"]
                separator = [","] * (word[-1] == ",")
            return self.node("list", first, *parts) if parts or word[-1] == "*" else None
        if word in _RULES:
            with self.scanner.nested(word in _RECURSIVE):
                return self._rule(word)
        if word == "EXPR":
            return self.inner()
        if word in ("CELL", "CALL") and self._class() == "NAME":
            cell = self.reference(self.name())
            return cell if (cell.kind == "call") == (word == "CALL") else None
        return self.node(word, self.scanner.take()) if word == self._class() else None

    def _rule(self, name: str) -> Node | None:
        first = self.scanner.peek()
        for words, kind in _RULES[name]:
            if (parts := self.sequence(words)) is not None:
                self._types.update(each.text for each in parts[1:] if kind == "typedef")
                return self.node(kind, first, *parts) if kind else parts[0]
        return None

    def _class(self) -> str:
        """Whether the next token is a NAME, a TYPE or a CHANGE."""
        token = self.scanner.peek()
        if token.kind not in ("word", "quoted") or token.text in _RESERVED:
            return token.kind
        return "TYPE" if token.text in self._types else "NAME"

    def refusal(self) -> RewriteError:
        """The error at the furthest token that any choice has reached."""
        self.scanner.position = max(self._expected)
        expected = self._expected[self.scanner.position]
        fitting = dict.fromkeys(f"`{x}`" for x in expected if x and not x[0].isupper())
        fitting |= dict.fromkeys(f"a {x.lower()}" for x in expected if x in ("NAME", "TYPE"))
        hint = f"expected {' or '.join(fitting)}" if 0 < len(fitting) <= 4 else None
        if "++" in expected and self._class() == "NAME":
            hint = "the word before it is no type"
        elif ";" in expected and (self._class() in ("NAME", "TYPE") or self.upcoming() == "}"):
            hint = "a `;` may be missing before it"
        return self.scanner.peek().error(f"did not expect {self.scanner.peek()} here", hint)

    def chain(self, links: list[Node]) -> Node:
        raise links[1].error("comparisons cannot be chained in code", "join them with `and`")

    def operand(self, level: int) -> Node:
        if (word := self.upcoming()) in ("not", "~"):
            return self.node(word, self.scanner.take(), self.inner(LEVELS[word]))
        if word in ("forall", "exists", "{"):
            if not (found := self._rule("Operand")):
                raise self.refusal()
            return found
        if word not in _TRUTH and self._class() != "number":
            if self._class() in ("word", "TYPE"):
                raise self.scanner.expected("a number or a name")
            return super().operand(level)
        token, word = self.scanner.take(), _TRUTH.get(word, word)
        if len(word) > MAX_DIGITS:
            raise token.error(f"this number is over the limit of {MAX_DIGITS:,} digits")
        if not re.fullmatch(r"[0-9]+|0x[0-9a-fA-F]+|0b_*[01][01_]*", word):
            raise token.error(f"`{word[:40]}` is not a whole number")
        value = int(word.replace("_", ""), {"0x": 16, "0b": 2}.get(word[:2], 10))
        return self.node("NUMBER", evolve(token, text=str(value)))
