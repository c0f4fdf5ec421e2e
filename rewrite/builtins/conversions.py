"""The operators of CONVERSION."""

import math
import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from string import ascii_lowercase, digits

from rewrite.builtins.lifting import lifted
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.term import Term
from rewrite.engine.builtin import Builtin
from rewrite.engine.module import Module
from rewrite.limits import checkpoint
from rewrite.syntax.literals import read_float, read_integer, spell_float

_DIGITS = digits + ascii_lowercase
_NUMERAL = re.compile(r"(-?[0-9a-zA-Z]+)(?:/([0-9a-zA-Z]+))?")
_MAX_DIGITS = 1 << 20


def _to_float(number: int | Fraction) -> float:
    """Like Maude, it rounds towards zero."""
    try:
        nearest = float(number)
        return (
            math.nextafter(nearest, 0) if 0 < number < nearest or nearest < number < 0 else nearest
        )
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def _in_base(number: int, base: int) -> str:
    if number < base:
        return _DIGITS[number]
    checkpoint()
    width = max(1, int(math.log(number, base)) // 2)
    high, low = divmod(number, base**width)
    return _in_base(high, base) + _in_base(low, base).rjust(width, "0")


def _to_text(number: int | Fraction, base: int) -> str | None:
    if not 2 <= base <= len(_DIGITS):
        return None
    text = "-" * (number < 0) + _in_base(abs(number.numerator), base)
    return text if number.denominator == 1 else f"{text}/{_in_base(number.denominator, base)}"


def _from_text(text: str, base: int) -> Fraction | None:
    numeral = _NUMERAL.fullmatch(text)
    if not (
        numeral and 2 <= base <= len(_DIGITS) and set(text.lower()) <= {*_DIGITS[:base], *"-/"}
    ):
        return None
    denominator = read_integer(numeral[2] or "1", base)
    return Fraction(read_integer(numeral[1], base), denominator) if denominator else None


def _to_decimal(real: float, count: int) -> tuple[int, str, int] | None:
    """The sign, the first `count` digits or all if that is 0, and the place of the point."""
    if count > _MAX_DIGITS:
        return None
    sign = (real > 0) - (real < 0)
    if math.isinf(real):
        return sign, "Infinity", 0
    mantissa, exponent = format(Decimal(abs(real)), f".{count - 1}e" if count else "e").split("e")
    text = mantissa.replace(".", "")
    return sign, text if count else text.rstrip("0"), int(exponent) + 1 if real else 0


def _as_triple(module: Module, op: Operator) -> Callable[[tuple[int, str, int]], Term]:
    signature = module.signature
    triple = next(x for x in signature.builtin("conversion.decimal") if x.range is op.range)
    number, string = signature.number, signature.family("string", triple.domain[1]).literal
    return lambda x: module.apply(triple, (number(x[0]), string(x[1]), number(x[2])))


BUILTINS = {
    "conversion.rat-to-float": lifted(_to_float, "number", "float"),
    "conversion.float-to-rat": lifted(
        lambda real: Fraction(real) if math.isfinite(real) else None, "float", "number"
    ),
    "conversion.rat-to-string": lifted(_to_text, "number natural", "string"),
    "conversion.string-to-rat": lifted(_from_text, "string natural", "number"),
    "conversion.float-to-string": lifted(spell_float, "float", "string"),
    "conversion.string-to-float": lifted(read_float, "string", "float"),
    "conversion.decimal": Builtin(),
    "conversion.float-to-decimal": lifted(_to_decimal, "float natural", _as_triple),
}
