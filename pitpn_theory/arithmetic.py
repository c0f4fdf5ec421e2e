"""From syntax to linear expressions and constraints, such as `10 + 5*a` and `a < 4 or a > 9`."""

import re
from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from typing import TypeAlias

from pitpn_theory.expression_parser import ARITHMETIC, COMPARISONS, ExpressionParser, Node
from pitpn_theory.scanner import MAX_DIGITS, WORD, Scanner, located, whole_number
from rewrite import ParseError, Source, Unsupported
from rewrite.symbolic import Formula, Linear, all_of, any_of, compare, negation

TOKENS = re.compile(
    rf"""\s+ | //[^\n]* | /\*.*?\*/
    | (?P<number> [0-9]+ (?:\.[0-9]+)? (?![\w'.]) )
    | (?P<word> k-(?:bounded|safe)(?=\s*\() | {WORD} | \u221e )
    | (?P<quoted> "(?:[^"\\]|\\.)*+" | \{{(?:[^}}\\]|\\.)*+\}} )
    | (?P<symbol> --> | -> | => | <> | \[\] | && | \|\| | /\\ | \\/ | [<>=!]=
                | [-+*/<>=!~()\[\],@\#.;%] )""",
    re.VERBOSE | re.DOTALL,
)
INFINITY = ("inf", "infini", "infinity", "infty", "oo", "\u221e")  # in any case
_KEYWORDS = ("true", "false", "and", "or", "not")
_TOO_LARGE = 10**MAX_DIGITS

Meaning: TypeAlias = Callable[[Node], Linear]  # gives the value of an operand, such as a name


def is_parameter_name(name: str) -> bool:
    """Whether it can name a parameter: it then needs no quotes in SMT-LIB, Roméo or a query."""
    return name.isidentifier() and name.isascii()


def new_parameter(node: Node) -> Linear:
    name = node.token.text
    if node.kind != "NAME":
        raise node.error("a number or a parameter is needed here")
    if name.lower() in INFINITY:
        raise node.error("infinity can only be the whole upper bound of an interval")
    if not is_parameter_name(name) or name in _KEYWORDS:
        hint = "a product needs its sign, as in 2*a" if name[0].isdigit() else None
        raise node.error(f"{node.token} cannot be the name of a parameter", hint)
    return Linear.real(name)


def parse_expression(
    source: Source, meaning: Meaning = new_parameter, *, rounds: bool = False
) -> Linear:
    tree = ExpressionParser(scanner := Scanner(source, TOKENS)).expression()
    scanner.expect_end()
    return linear(tree, meaning, rounds=rounds)


def linear(node: Node, meaning: Meaning, *, rounds: bool = False) -> Linear:
    """If it `rounds`, one whole number divided by another is rounded towards zero, as in Roméo."""
    if node.kind == "NUMBER":
        whole, _, decimals = node.text.partition(".")
        with located(node):
            digits = whole_number(whole + decimals, "this number")
        return Linear.of(Fraction(digits, 10 ** len(decimals)))
    if node.kind not in (*ARITHMETIC, "negative"):
        return meaning(node)
    operands = [linear(each, meaning, rounds=rounds) for each in node.parts]
    with located(node):
        return calculated(node.kind, operands, rounds=rounds)


def calculated(op: str, operands: list[Linear], *, rounds: bool = False) -> Linear:
    if op in ("+", "negative"):
        return _within_limit(Linear.sum(operands) if op == "+" else -operands[0])
    return reduce(lambda x, y: _within_limit(_operation(op, x, y, rounds)), operands)


def _operation(op: str, left: Linear, right: Linear, rounds: bool) -> Linear:
    if op == "-":
        return left - right
    if op == "*" and not (left.terms and right.terms):
        return right * left.constant if right.terms else left * right.constant
    is_whole = rounds and not left.terms and left.is_integral and right.is_integral
    if right.terms or (op == "%" and not is_whole):
        what = {"*": "a product of two names", "/": "division by a name", "%": "a remainder"}
        raise Unsupported(f"{what[op]} is not linear")
    if not right.constant:
        raise ParseError("division by zero")
    quotient = left * (1 / Fraction(right.constant))
    quotient = Linear.of(int(quotient.constant)) if is_whole else quotient
    return quotient if op == "/" else left - quotient * right.constant


def _within_limit(value: Linear) -> Linear:
    numbers = [value.constant, *(coefficient for _, coefficient in value.terms)]
    if any(max(abs(each.numerator), each.denominator) >= _TOO_LARGE for each in numbers):
        raise ParseError(f"a number is over the limit of {MAX_DIGITS:,} digits")
    return value


def constraint(node: Node, value: Meaning, truth: Callable[[Node], Formula]) -> Formula:
    """A formula of connectives. `value` reads a side of a comparison; `truth` any other atom."""
    if node.kind in COMPARISONS:
        return compare(value(node.parts[0]), node.kind.replace("==", "="), value(node.parts[1]))
    if node.kind not in ("and", "or", "not", "=>", "->"):
        return truth(node)
    first, *others = (constraint(each, value, truth) for each in node.parts)
    if node.kind in ("and", "or"):
        return (all_of if node.kind == "and" else any_of)([first, *others])
    return any_of([negation(first), *others])
