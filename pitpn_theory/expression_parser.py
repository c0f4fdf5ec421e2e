"""The one parser of expressions: guards, bounds, constraints and queries all group by its table.

It works by precedence climbing, and gives a tree of `Node`s. The parsers of queries and of Roméo's
programs extend it with their own operands.
"""

from collections.abc import Collection, Mapping
from typing import ClassVar

from attrs import define

from pitpn_theory.scanner import MAX_NESTING, Lexeme, Located, Scanner

COMPARISONS = ("<", "<=", "==", "!=", ">=", ">")
CHAINS = ("+", "*", "and", "or")  # these take any number of operands

# Roméo's order, weakest first. It is not C's: `not a == b` denies the comparison.
_PRECEDENCE = (
    ("=>", "->"),
    ("U", "R"),
    ("or",),
    ("and",),
    ("not",),  # and the prefix operators of LTL
    COMPARISONS,
    ("<<", ">>"),
    ("&", "|"),
    ("~",),
    ("+", "-"),
    ("*", "/", "%"),
    ("negative",),
)
_TO_THE_RIGHT = ("->", "U", "R")  # as in LTL; all others group to the left
LEVELS = {op: level for level, ops in enumerate(_PRECEDENCE) for op in ops}
ARITHMETIC = ("+", "-", "*", "/", "%")


@define(eq=False)
class Node(Located):
    """A piece of syntax. Its kind is an operator, a form such as `call`, or NAME or NUMBER."""

    kind: str
    parts: list["Node"]
    token: Lexeme  # its operator, or else its first token
    depth: int = 0

    @property
    def text(self) -> str:
        return self.token.unquoted


class ExpressionParser:
    """A parser of arithmetic on numbers and names. A subclass adds `infixes` and operands."""

    synonyms: ClassVar[Mapping[str, str]] = {"&&": "and", "||": "or", "!": "not"}
    infixes: Collection[str] = ARITHMETIC

    def __init__(self, scanner: Scanner) -> None:
        self.scanner = scanner

    def expression(self, level: int = 0) -> Node:
        """The longest expression in which no operator is weaker than `level`."""
        left = self.operand(level)
        while (op := self.upcoming()) in self.infixes and LEVELS[op] >= level:
            left = self._comparisons(left) if op in COMPARISONS else self.infix(op, left)
        return left

    def upcoming(self) -> str:
        """The text of the next token, or the usual spelling of its operator."""
        text = self.scanner.peek().text
        return self.synonyms.get(text, text)

    def infix(self, op: str, left: Node) -> Node:
        token = self.scanner.take()
        return self.joined(op, token, left, self.right_of(op))

    def right_of(self, op: str) -> Node:
        return self.inner(LEVELS[op]) if op in _TO_THE_RIGHT else self.expression(LEVELS[op] + 1)

    def inner(self, level: int = 0) -> Node:
        """An expression that counts towards the limit on nesting."""
        with self.scanner.nested():
            return self.expression(level)

    def _comparisons(self, left: Node) -> Node:
        """`a < b < c` stands for `a < b and b < c`."""
        links: list[Node] = []
        while (op := self.upcoming()) in COMPARISONS:
            links.append(self.infix(op, links[-1].parts[1] if links else left))
        return self.chain(links) if links[1:] else links[0]

    def chain(self, links: list[Node]) -> Node:
        return self.node("and", links[0].token, *links)

    def operand(self, level: int) -> Node:
        scanner = self.scanner
        if minus := scanner.accept("-"):
            return self.node("negative", minus, self.inner(LEVELS["negative"]))
        if scanner.accept("("):
            inside = self.inner()
            scanner.expect(")")
            return inside
        if scanner.peek().kind == "number":
            return self.node("NUMBER", scanner.take())
        return self.reference(self.name("a number or a name"))

    def name(self, what: str = "a name") -> Node:
        if self.scanner.peek().kind not in ("word", "quoted"):
            raise self.scanner.expected(what)
        return self.node("NAME", self.scanner.take())

    def reference(self, node: Node) -> Node:
        """A name, with the arguments of a call or the indices and fields that follow it."""
        scanner = self.scanner
        if opening := scanner.accept("("):
            arguments = [] if self.upcoming() == ")" else [self.inner()]
            while scanner.accept(","):
                arguments.append(self.inner())
            scanner.expect(")")
            return self.node("call", node.token, node, self.node("list", opening, *arguments))
        while step := scanner.accept("[", "."):
            if step.text == ".":
                node = self.node("field", node.token, node, self.name())
            else:
                node = self.node("at", node.token, node, self.inner())
                scanner.expect("]")
        return node

    def joined(self, op: str, token: Lexeme, left: Node, right: Node) -> Node:
        """One of the `CHAINS` grows in width, so that a long sum is not deep."""
        if op not in CHAINS or left.kind != op:
            return self.node(op, token, left, right)
        left.parts.append(right)
        left.depth = max(left.depth, right.depth + 1)
        return left

    def node(self, kind: str, token: Lexeme, *parts: Node) -> Node:
        depth = max((part.depth + 1 for part in parts), default=0)
        if depth > MAX_NESTING:
            raise self.scanner.too_deep(token)
        return Node(token.source, token.offset, kind, list(parts), token, depth)
