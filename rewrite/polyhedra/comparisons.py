"""Rows as people write them: comparisons with no minus signs, and the text made of those."""

from collections.abc import Sequence
from typing import NamedTuple

from rewrite.polyhedra.linear import Application, Exists, FunctionCall, Linear
from rewrite.polyhedra.rows import Row, opposite
from rewrite.polyhedra.unknowns import BOOLEAN, Unknown, name_of


class Inequality(NamedTuple):
    left: Linear
    relation: str  # < or <= or =
    right: Linear


class Flag(NamedTuple):
    unknown: Unknown
    holds: bool


def comparisons(rows: Sequence[Row]) -> list[Inequality | Flag]:
    """The rows in reading order: short ones first, and a lower bound before its upper one."""

    def place(row: Row) -> tuple[object, ...]:
        is_upper = row.terms[0][1] < 0
        terms = opposite(row.terms) if is_upper else row.terms
        return len(terms), [(name_of(unknown), weight) for unknown, weight in terms], is_upper

    present, found = set(rows), []
    for row in sorted(rows, key=place):
        if row.strict or row.mirrored() not in present:
            found.append(comparison(row))
        elif row.terms[-1][1] < 0:
            found.append(comparison(row, is_equality=True))
    return found


def comparison(row: Row, *, is_equality: bool = False) -> Inequality | Flag:
    if row.terms and row.terms[0][0][0] == BOOLEAN:
        return Flag(row.terms[0][0], row.terms[0][1] > 0)
    left = Linear(tuple([(unknown, -weight) for unknown, weight in row.terms if weight < 0]))
    right = Linear(tuple([(unknown, weight) for unknown, weight in row.terms if weight > 0]))
    if not left.terms or (right.terms and row.constant < 0):
        left -= row.constant
    else:
        right += row.constant
    return Inequality(left, "=" if is_equality else "<" if row.strict else "<=", right)


def readable(rows: Sequence[Row]) -> str:
    """A conjunction, as in `48 < a <= 70 and 2*a <= b`."""
    return " and ".join(readable_parts(rows)) or "true"


def readable_parts(rows: Sequence[Row]) -> list[str]:
    # Inside a quantifier, values that are put in can leave a row without unknowns.
    parts = [f"0 {'<' if strict else '<='} {value}" for terms, value, strict in rows if not terms]
    middle = None
    for each in comparisons([row for row in rows if row.terms]):
        if isinstance(each, Flag):
            parts.append(("" if each.holds else "not ") + _unknown_text(each.unknown))
            middle = None
        elif each.left == middle and not each.right.terms:
            parts[-1] += f" {each.relation} {_text(each.right)}"
        else:
            parts.append(f"{_text(each.left)} {each.relation} {_text(each.right)}")
            middle = None if each.left.terms else each.right
    return parts


def _text(form: Linear) -> str:
    summands = [
        (weight, ("" if abs(weight) == 1 else f"{abs(weight)}*") + _unknown_text(unknown))
        for unknown, weight in sorted(form.terms, key=lambda term: term[1] < 0)
    ]
    if form.constant or not summands:
        summands.append((form.constant, str(abs(form.constant))))
    text = "".join(f" {'-' if weight < 0 else '+'} {summand}" for weight, summand in summands)
    return text[3:] if text[1] == "+" else f"-{text[3:]}"


def _unknown_text(unknown: Unknown) -> str:
    if isinstance(unknown, Exists):
        bound = [f"{'whole ' * (each[0] == 'i')}{name_of(each)}" for each in unknown.bound]
        return f"(for some {', '.join(bound)}: {readable(unknown.rows)})"
    if not isinstance(unknown, Application):
        return name_of(unknown)
    texts = [_text(operand) for operand in unknown.operands]
    if isinstance(unknown, FunctionCall):
        typed = zip(texts, unknown.function.domain, strict=True)
        texts = [("false", "true")[int(x)] if kind == BOOLEAN else x for x, kind in typed]
        return unknown.function.name + f"({', '.join(texts)})" * bool(texts)
    if unknown.operator == "floor":
        return f"floor({texts[0]})"
    left, right = (text if text.isalnum() else f"({text})" for text in texts)
    return f"{left}*{right}" if unknown.operator == "*" else f"({left} {unknown.operator} {right})"
