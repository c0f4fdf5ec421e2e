"""Reading queries: Roméo's forms, nested LTL, and constraints on parameters.

No word is reserved: `A > 0` is about a place.
"""

from collections.abc import Collection, Mapping
from itertools import count, takewhile
from typing import ClassVar

from pitpn_theory import query as q
from pitpn_theory.arithmetic import INFINITY, TOKENS, constraint, linear
from pitpn_theory.expression_parser import ARITHMETIC, COMPARISONS, LEVELS, ExpressionParser, Node
from pitpn_theory.net import Interval, Net
from pitpn_theory.query_names import Names, comparison
from pitpn_theory.scanner import Lexeme, Scanner, located
from rewrite import Source, Unsupported, suggestion
from rewrite.symbolic import FALSE, TRUE, Formula, Linear

_RELATIONS = (*COMPARISONS, "=")
_AFTER_A_TEST = ("", ")", "and", "or", "&&", "||", "/\\", "\\/", "=>", "->", "-->")
_BOUNDED = ("bounded", "k-bounded", "k-safe", "markingBounded")
_ROMEO_PREFIXES = ("EF", "AF", "EG", "AG")
_LTL_PREFIXES = {"X": "X", "O": "X", "F": "F", "<>": "F", "G": "G", "[]": "G"}
_CONSTANTS: dict[str, q.Property] = {"true": q.And(()), "false": q.Or(()), "deadlock": q.Deadlock()}
_LEFT_OUT = ("mincost", "control", "avoid", "minv", "maxv", "minc", "maxc")
_FORMS = "a query is EF f, AF f, EG f, AG f, E f U g, A f U g or f --> g; for others use --ltl"
_UNBRACKETED = "`p => q => r` is read as `(p => q) => r`, as in Roméo; `->` groups to the right"


def parse_query(
    text: str | Scanner,
    net: Net,
    *,
    ltl: bool = False,
    parameters: Mapping[str, Linear] | None = None,
) -> q.Query:
    """`parameters` gives names beyond those of the net, or numbers to put in their place."""
    scanner = text if isinstance(text, Scanner) else Scanner(Source(text, "<query>"), TOKENS)
    names = Names(net, parameters or {})
    is_job = "check" not in names and scanner.accept("check")
    option = _check_options(scanner) if is_job else None
    start, ltl = scanner.peek(), ltl and not is_job
    parser = _Parser(scanner, names, ltl)
    quantifier, tree = parser.ltl_query() if ltl else parser.romeo_query()
    last = scanner.peek(-1)
    if is_job:
        scanner.accept(";")
    scanner.expect_end()
    # A constant table that code indexes is among the variables, but is no part of the state.
    variables = [each for each in net.variables if is_job and each not in net.constants]
    formula = _property(tree, names, variables)
    written = start.source.text[start.offset : last.offset + len(last.text)]
    notes = (_UNBRACKETED,) * (parser.chains_implications and not is_job)
    query = q.Query("E" if quantifier == "E" else "A", formula, ltl, written, notes)
    if net.omitted_timing and not (query.goal and q.is_about_markings(query.goal)):
        message = f"the answer could depend on {net.omitted_timing}, which is not supported"
        hint = "EF and AG on markings, with no interval, do not depend on it"
        raise start.error(message, hint, Unsupported)
    if option and (net.parameters or query.parameters):
        hint = "without it, the answer is the same at whole values, and covers the others too"
        raise option.error("whole parameters are not supported", hint, Unsupported)
    return query


def parse_constraint(
    text: str, net: Net, parameters: Mapping[str, Linear] | None = None
) -> Formula:
    """Comparisons of parameters, such as `30 <= a <= 70`, and connectives."""
    return constraint_and_notes(text, net, parameters or {})[0]


def constraint_and_notes(
    text: str, net: Net, parameters: Mapping[str, Linear]
) -> tuple[Formula, tuple[str, ...]]:
    """The notes say how the text was read."""
    scanner, names = Scanner(Source(text, "<constraint>"), TOKENS), Names(net, parameters)
    parser = _Parser(scanner, names)
    tree = parser.expression()
    scanner.expect_end()

    def truth(node: Node) -> Formula:
        if node.kind == "NAME" and node.token.text in ("true", "false"):
            return TRUE if node.text == "true" else FALSE
        linear(node, names.parameter)  # an unknown name is the more telling error
        raise node.error("expected a comparison, such as `>= 1`, after this")

    formula = constraint(tree, lambda node: linear(node, names.parameter), truth)
    return formula, (_UNBRACKETED,) * parser.chains_implications


def _check_options(scanner: Scanner) -> Lexeme | None:
    """Skip the options of a `check` line. The result is the one that asks for whole parameters."""
    options = []
    if scanner.accept("["):
        while scanner.peek().text not in ("]", ""):
            options.append(scanner.take())
        scanner.expect("]")
    for option in options:
        if option.text in ("untimed", "feff"):
            raise option.error(f"the option {option} is not supported", kind=Unsupported)
    for token in takewhile(lambda each: each.kind != "end", map(scanner.peek, count())):
        if token.text == "/":
            message = "Roméo's division of whole numbers is not supported in a query"
            raise token.error(message, kind=Unsupported)
        if token.text == "with":
            hint = "give the query on the command line, with --where"
            raise token.error("`with` is not supported", hint, Unsupported)
    return next((option for option in options if option.text in ("ip", "integer")), None)


def _property(node: Node, names: Names, variables: Collection[str]) -> q.Property:
    """In a `check` line, `bounded` is about the `variables` too."""

    def read(part: Node) -> q.Property:
        return _property(part, names, variables)

    match node.kind, node.parts:
        case "and" | "or", parts:
            return (q.And if node.kind == "and" else q.Or)(tuple(map(read, parts)))
        case "not" | "X", [operand]:
            return (q.Not if node.kind == "not" else q.Next)(read(operand))
        case "=>" | "->", [left, right]:
            return q.Or((q.Not(read(left)), read(right)))
        case "R", [left, right]:
            return q.Release(read(left), read(right))
        case "F" | "G", [bounds, operand]:
            interval = _interval(bounds, names)  # first, since it may bring a new parameter
            return (q.Eventually if node.kind == "F" else q.Always)(read(operand), interval)
        case "U" | "-->", [left, bounds, right]:
            first, interval = read(left), _interval(bounds, names)
            return (q.Until if node.kind == "U" else q.LeadsTo)(first, read(right), interval)
        case relation, [left, right] if relation in COMPARISONS:
            difference = linear(left, names.in_state) - linear(right, names.in_state)
            return comparison(difference, relation.replace("==", "="))
        case "call", [_, Node(parts=[argument])] if node.token.text in _BOUNDED:
            limit = linear(argument, names.parameter)
            others = [q.Comparison(((cell, 1),), (), -limit, "<=") for cell in variables]
            return q.And((q.Bounded(limit), *others)) if others else q.Bounded(limit)
        case "NAME", _ if node.token.text in _CONSTANTS and not names.is_variable(node.text):
            return _CONSTANTS[node.text]
    if not names.is_truth(value := linear(node, names.in_state)):
        raise node.error("expected a comparison, such as `>= 1`, after this")
    return comparison(value, "!=")


def _interval(node: Node, names: Names) -> Interval:
    lower, upper = [*(linear(end, names.in_interval) for end in node.parts), None, None][:2]
    with located(node):
        return Interval(lower or 0, upper, node.kind[0] != "[", node.kind[1] != "]")


class _Parser(ExpressionParser):
    synonyms: ClassVar = {**ExpressionParser.synonyms, "/\\": "and", "\\/": "or", "=": "=="}

    def __init__(self, scanner: Scanner, names: Names, ltl: bool = False) -> None:
        super().__init__(scanner)
        self._names, self._ltl = names, ltl
        self.infixes = {"=>", "->", "or", "and", *COMPARISONS, *ARITHMETIC, *("U", "R") * ltl}
        self.chains_implications = False

    def romeo_query(self) -> tuple[str, Node]:
        scanner, first = self.scanner, self.scanner.peek()
        if self._keyword(*_ROMEO_PREFIXES):
            return first.text[0], self.node(first.text[1], first, self._bounds(), self.expression())
        if self._keyword("E", "A"):
            left, operator = self.expression(), scanner.expect("U")
            return first.text, self.node("U", operator, left, self._bounds(), self.expression())
        if first.kind == "word" and scanner.peek(1).text not in (*_RELATIONS, *ARITHMETIC):
            self._refuse_unknown_operator(first)
        left, operator = self.expression(), scanner.expect("-->", hint=_FORMS)
        return "A", self.node("-->", operator, left, self._bounds(), self.expression())

    def _refuse_unknown_operator(self, word: Lexeme) -> None:
        if word.text in _LEFT_OUT:
            raise word.error(f"{word} queries are not supported", kind=Unsupported)
        known = ("not", "true", "false", "deadlock", "clock", *_BOUNDED)
        if word.text not in known and word.text not in self._names:
            is_close = word.text not in _LTL_PREFIXES
            hint = suggestion(word.text, _ROMEO_PREFIXES) if is_close else None
            raise word.error(f"a query cannot begin with {word}", hint or _FORMS)

    def ltl_query(self) -> tuple[str, Node]:
        if prefix := self._keyword(*_ROMEO_PREFIXES):
            hint = f"write {prefix.text[0]} {prefix.text[1]}, or leave out --ltl"
            raise prefix.error(f"{prefix} is no operator of LTL", hint)
        quantifier = self._keyword("E", "A")
        return quantifier.text if quantifier else "A", self.expression()

    def infix(self, op: str, left: Node) -> Node:
        token = self.scanner.take()
        if op == "U":
            return self.node(op, token, left, self._bounds(), self.right_of(op))
        right = self.right_of(op)
        if op == "-":  # as a sum, so that a long one is not deep
            op, right = "+", self.node("negative", token, right)
        self.chains_implications |= op == "=>" and self.upcoming() in ("=>", "->")
        return self.joined(op, token, left, right)

    def operand(self, level: int) -> Node:
        of_not = LEVELS["not"]
        if level <= of_not:  # a formula may begin here
            if prefix := self._keyword("not", "!", "~"):
                return self.node("not", prefix, self.inner(of_not))
            if self._ltl and (prefix := self._keyword(*_LTL_PREFIXES)):
                bounds = [self._bounds()] if (op := _LTL_PREFIXES[prefix.text]) != "X" else []
                return self.node(op, prefix, *bounds, self.inner(of_not))
            if prefix := self._keyword(*_ROMEO_PREFIXES, *_LTL_PREFIXES, "E", "A"):
                hint = "E or A stands only at the start" if self._ltl else _FORMS
                raise prefix.error(f"{prefix} cannot be nested here", hint, Unsupported)
        return super().operand(level)

    def reference(self, node: Node) -> Node:
        scanner = self.scanner
        if node.token.text == "clock" and scanner.accept("("):
            transition, _ = scanner.take(), scanner.expect(")")
            return self.node("clock", transition)
        # After another name, `[` may close an interval, as in [0,c[.
        goes_on = self._names.has_members(node.text) or scanner.peek().text == "("
        return super().reference(node) if goes_on else node

    def _keyword(self, *words: str) -> Lexeme | None:
        """Take one of the words, unless it is used as a name."""
        word, following = self.scanner.peek().text, self.scanner.peek(1).text
        closing = "]" if self.scanner.peek(-1).text == "[" else ")"
        is_name = (
            (word in self._names and following in (*_RELATIONS, *ARITHMETIC, closing))
            or (self._names.has_members(word) and following in ("[", "."))
            or (self._names.is_variable(word) and following in _AFTER_A_TEST)
            or (word.isalpha() and following in _RELATIONS)
        )
        return None if is_name else self.scanner.accept(*words)

    def _opens_interval(self) -> bool:
        """A round bracket opens an interval if a comma stands directly inside it."""
        if self.scanner.peek().text != "(":
            return self.scanner.peek().text in ("[", "]", "@")
        depth = 0
        for token in map(self.scanner.peek, count()):
            depth += (token.text == "(") - (token.text == ")")
            if not depth or token.kind == "end" or token.text in ("[", "]", ","):
                break
        return token.text == "," and depth == 1

    def _bounds(self) -> Node:
        """An interval. Its kind is its two brackets, and its parts are its finite ends."""
        scanner, interval = self.scanner, self.node("[)", self.scanner.peek())
        if self._opens_interval():
            opening = scanner.expect("(") if scanner.accept("@") else scanner.take()
            ends, _ = [self.expression(LEVELS["+"])], scanner.expect(",")
            ends += [] if self._infinity() else [self.expression(LEVELS["+"])]
            interval = self.node(opening.text + scanner.expect("]", ")", "[").text, opening, *ends)
        if mark := scanner.accept("#"):
            raise mark.error("a bound on steps is not supported", kind=Unsupported)
        return interval

    def _infinity(self) -> Lexeme | None:
        """Tina writes it `w[`. A parameter of the net keeps its name."""
        scanner = self.scanner
        is_signed = scanner.peek().text == "+"
        word, following = scanner.peek(is_signed).text, scanner.peek(is_signed + 1).text
        is_infinite = word.lower() in INFINITY or (word, following) == ("w", "[")
        if not is_infinite or self._names.is_parameter(word):
            return None
        scanner.accept("+")
        return scanner.take()
