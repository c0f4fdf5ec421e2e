"""Names, numbers and code as the text of terms, and code from terms."""

from collections.abc import Iterable, Mapping

from pitpn_theory.expressions import text_of
from pitpn_theory.programs import CHAINS, OPERATORS, SKIP, Code, Expression, chain
from rewrite import Literal, RewriteError, Term
from rewrite.symbolic import Linear, name_of

_GROUP = 24
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\t": "\\t"})


def string_text(text: str) -> str:
    return f'"{text.translate(_ESCAPES)}"'


def number_text(form: Linear) -> str:
    def parameter(unknown: str) -> str:
        operator = "ii" if Linear.of(unknown).is_integral else "rr"
        return f"{operator}({string_text(name_of(unknown))})"

    return text_of(form, parameter, " * ")


def variables_text(values: Mapping[str, int]) -> list[str]:
    return [f"variable({string_text(cell)}, {value})" for cell, value in values.items()]


def joined_text(entries: Iterable[str], separator: str = " ; ", nothing: str = "empty") -> str:
    """A long list goes in bracketed groups, which a mixfix parser reads much faster."""
    parts = list(entries)
    while len(parts) > _GROUP:
        groups = (parts[start : start + _GROUP] for start in range(0, len(parts), _GROUP))
        parts = [f"({separator.join(group)})" for group in groups]
    return separator.join(parts) or nothing


def term_text(code: Expression) -> str:
    if not isinstance(code, Code):
        return f"num({code})" if isinstance(code, int) else f"cell({string_text(code)})"
    if code.args[2:] and code.op in (*CHAINS, "seq"):  # in halves, so that it stays shallow
        half = len(code.args) // 2
        halves = chain(code.op, *code.args[:half]), chain(code.op, *code.args[half:])
        return term_text(Code(code.op, halves))
    texts = [term_text(each) for each in code.args]
    if code.op in OPERATORS:
        return f'calc({texts[0]}, "{code.op}", {texts[1]})'
    texts += [string_text(code.text)] * (code.op in ("field", "fail"))
    return f"{code.op}({', '.join(texts)})" if texts else "skip"


def code_of(term: Term) -> Expression:
    words = [each.value for each in term.args if isinstance(each, Literal)]
    operands = [each for each in term.args if not isinstance(each, Literal)]
    match term.op.name, words:
        case "num", _:
            return whole_of(term.args[0])
        case "cell", [str(cell)]:
            return cell
        case "skip", _:
            return SKIP
        case ("calc", [str(op)]) | ("seq" as op, []) if op in (*CHAINS, "seq"):
            return chain(op, *map(code_of, operands))
        case "calc", [str(op)] if op in OPERATORS:
            return Code(op, tuple(map(code_of, operands)))
        case "field" | "fail", [str(text)]:
            return Code(term.op.name, tuple(map(code_of, operands)), text)
        case "at" | "after" | "set" | "branch" | "while", [] if not term.sort.is_kind:
            return Code(term.op.name, tuple(map(code_of, operands)))
    raise RewriteError(f"{term} does not reduce to code")


def whole_of(term: Term) -> int:
    if not (isinstance(term, Literal) and isinstance(term.value, int)):
        raise RewriteError(f"{term} does not reduce to a whole number")
    return term.value
