"""Rows as SMT-LIB 2 text. It is well sorted: integers are converted where they meet reals."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache

from rewrite.polyhedra.comparisons import Flag, Inequality, comparison, comparisons
from rewrite.polyhedra.linear import (
    Application,
    Exists,
    Function,
    FunctionCall,
    Linear,
    functions_in,
    unknowns_in,
)
from rewrite.polyhedra.rows import Number, Row
from rewrite.polyhedra.unknowns import BOOLEAN, INTEGER, REAL, Unknown, name_of

_MAX_REMEMBERED = 1 << 12
SORTS = {BOOLEAN: "Bool", INTEGER: "Int", REAL: "Real"}
# The reserved words and commands of SMT-LIB 2, and the symbols of its core and arithmetic.
_WORDS = """_ as BINARY DECIMAL exists forall HEXADECIMAL lambda let match NUMERAL par STRING
    assert echo exit pop push reset Bool Int Real true false not and or xor distinct ite
    abs div mod divisible to_real to_int is_int"""
_RESERVED = frozenset(_WORDS.split())


def joined(needs_all: bool, parts: Sequence[str]) -> str:
    if len(parts) > 1:
        return f"({'and' if needs_all else 'or'} {' '.join(parts)})"
    return parts[0] if parts else "true" if needs_all else "false"


def bare_name(unknown: Unknown) -> str:
    name = name_of(unknown)
    if re.fullmatch(r"[A-Za-z_][\w.]*", name, re.ASCII) and name not in _RESERVED:
        return name
    # No symbol can hold these two characters, even between bars.
    return "|" + name.replace("|", "%7C").replace("\\", "%5C") + "|"


class Writer:
    def __init__(
        self,
        name: Callable[[Unknown], str] = bare_name,
        function: Callable[[Function], str] = lambda each: bare_name(each.symbol),
    ) -> None:
        self._name, self._function = name, function

    def declarations(self, rows: Sequence[Row]) -> list[str]:
        """The commands that declare all the unknowns and functions in some rows."""
        return [
            *[f"(declare-const {self._name(x)} {SORTS[x[0]]})" for x in sorted(unknowns_in(*rows))],
            *map(self._declaration, sorted(functions_in(*rows))),
        ]

    def _declaration(self, function: Function) -> str:
        domain = " ".join([SORTS[kind] for kind in function.domain])
        return f"(declare-fun {self._function(function)} ({domain}) {SORTS[function.range]})"

    def conjunction(self, rows: Sequence[Row]) -> str:
        return joined(True, [self._comparison(each) for each in comparisons(rows)])

    def row(self, row: Row) -> str:
        return self._comparison(comparison(row))

    def _comparison(self, each: Inequality | Flag) -> str:
        if isinstance(each, Flag):
            text = self.unknown(each.unknown)
            return text if each.holds else f"(not {text})"
        is_whole = each.left.is_integral and each.right.is_integral
        sides = [self._form(side, is_whole) for side in (each.left, each.right)]
        return f"({each.relation} {' '.join(sides)})"

    def _form(self, form: Linear, is_whole: bool) -> str:
        if is_whole and not form.is_integral:  # other rows see to it that its value is whole
            return f"(to_int {self._form(form, False)})"
        summands = []
        for unknown, weight in form.terms:
            text = self.unknown(unknown)
            if unknown[0] == INTEGER and not is_whole:
                text = f"(to_real {text})"
            summands.append(text if weight == 1 else f"(* {_number(weight, is_whole)} {text})")
        if form.constant or not summands:
            summands.append(_number(form.constant, is_whole))
        return f"(+ {' '.join(summands)})" if summands[1:] else summands[0]

    def _argument(self, form: Linear, kind: str) -> str:
        if kind == BOOLEAN and form.terms:
            return self.unknown(form.terms[0][0])
        if kind == BOOLEAN:
            return "true" if form.constant > 0 else "false"
        return self._form(form, kind == INTEGER)

    def _exists(self, unknown: Exists) -> str:
        return self._quantified(unknown.bound, unknown.rows)

    def _quantified(self, bound: Sequence[Unknown], rows: Sequence[Row]) -> str:
        names = " ".join([f"({self._name(each)} {SORTS[each[0]]})" for each in bound])
        return f"(exists ({names}) {joined(True, [self.row(row) for row in rows])})"

    def unknown(self, unknown: Unknown) -> str:
        if isinstance(unknown, Exists):
            return self._exists(unknown)
        if not isinstance(unknown, Application):
            return self._name(unknown)
        if isinstance(unknown, FunctionCall):
            typed = zip(unknown.operands, unknown.function.domain, strict=True)
            words = [self._function(unknown.function), *[self._argument(*each) for each in typed]]
            return f"({' '.join(words)})" if words[1:] else words[0]
        operator = unknown.operator
        is_whole = unknown[0] == INTEGER and operator != "floor"
        operands = [self._form(operand, is_whole) for operand in unknown.operands]
        text = f"({'to_int' if operator == 'floor' else operator} {' '.join(operands)})"
        if operator in ("/", "div", "mod") and unknown.operands[1].terms:
            zero = _number(0, is_whole)
            return f"(ite (= {operands[1]} {zero}) {zero} {text})"  # SMT-LIB leaves that case open
        return text


class SolverWriter(Writer):
    """The writer for Z3. It encodes the user's names, so that none can clash with Z3's own.

    Texts are remembered, since one question after another has the same rows.
    """

    def __init__(self) -> None:
        super().__init__(self.name, lambda each: "f" + self.name(" ".join(map(str, each))))
        self.row = lru_cache(_MAX_REMEMBERED)(self.row)  # type: ignore[method-assign]
        self._body = lru_cache(_MAX_REMEMBERED)(self._quantified)

    @staticmethod
    def name(unknown: Unknown) -> str:
        return "x" + unknown.encode(errors="surrogatepass").hex()

    def _exists(self, unknown: Exists) -> str:
        relation = unknown.relation
        pairs = zip(relation.formals, unknown.operands, strict=True)
        values = " ".join([f"({self.name(x)} {self._argument(form, x[0])})" for x, form in pairs])
        body = self._body(relation.bound, relation.rows)
        return f"(let ({values}) {body})" if values else body


def _number(number: Number, is_whole: bool) -> str:
    point = "" if is_whole else ".0"
    text = f"{abs(number.numerator)}{point}"
    if number.denominator != 1:
        text = f"(/ {text} {number.denominator}{point})"
    return f"(- {text})" if number < 0 else text
