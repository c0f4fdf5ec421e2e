"""Terms and statements as text, in Maude's layout and with the fewest parentheses that parse back.

An argument needs parentheses if it binds more loosely than its place allows, or if an operator
beside it could be read as part of it. A constant or an operator needs its sort, as in `(nil).List`,
if another one is written alike and the context does not tell their kinds apart.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

from rewrite.core.statements import (
    Condition,
    Equal,
    Equation,
    HasSort,
    Match,
    Membership,
    Rewrites,
    Statement,
)
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.signature import Signature
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Literal, Term, Variable
from rewrite.core.terms.traversal import fold
from rewrite.errors import RewriteError
from rewrite.syntax import literals
from rewrite.syntax.fixity import ANY, IN_PREFIX_FORM, Fixity, fixity_of
from rewrite.syntax.lexer import MARKS
from rewrite.syntax.names import HOLE, as_one_token
from rewrite.syntax.written import Written

MAX_SYMBOLS = 20_000_000
_MANY_PIECES = 100_000

# The operators that reach a term from one side with no parenthesis between. Each is given by its
# precedence, the kind in which it takes the term, and its own kind.
Neighbours: TypeAlias = tuple[tuple[int, Sort, Sort], ...]


class Place(NamedTuple):
    """A subterm, with what its surroundings ask of it."""

    term: Term
    loosest: int = ANY
    is_kind_known: bool = False
    left: Neighbours = ()
    right: Neighbours = ()
    among_commas: bool = False


class Printer:
    # What the letters of `format` give; colours are left out. Indentation depends on what was
    # printed before, so its steps are marked, and resolved at the end.
    steps: Mapping[str, str] = {"s": " ", "t": "\t", "n": "\n", "+": "\0+", "-": "\0-", "i": "\0i"}
    indent = " "
    fixity = staticmethod(fixity_of)

    def __init__(
        self,
        signature: Signature,
        variables: Mapping[str, Variable],
        *,
        with_parentheses: bool = False,
        mixfix: bool = True,
    ) -> None:
        self._signature, self._variables = signature, variables
        self.with_parentheses, self.mixfix = with_parentheses, mixfix
        self._layouts: dict[Operator, tuple[Fixity, list[str]]] = {}

    def __call__(self, term: Term) -> str:
        pieces: list[str] = []
        pending: list[str | Place] = [Place(term)]
        while pending:
            top = pending.pop()
            if isinstance(top, str):
                pieces.append(top)
                if len(pieces) == _MANY_PIECES:
                    _refuse_if_too_large(term)
            else:
                pending += reversed(self._pieces(top))
        text = "".join(pieces)
        return _indented(text, self.indent) if "\0" in text else text

    def _pieces(self, place: Place) -> list[str | Place]:
        term, op = place.term, place.term.op
        if isinstance(term, Variable):
            is_declared = self._variables.get(term.name) is term
            return [term.name if is_declared else f"{term.name}:{term.sort}"]
        needs_sort = not place.is_kind_known and self._has_twin(term)
        if isinstance(term, Literal):
            pieces: list[str | Place] = [literals.spelling(op.name, term.value)]
        elif op.attributes.iter and term.args[0].op is op and not isinstance(term, Written):
            times = 0
            while term.op is op:
                term, times = term.args[0], times + 1
            pieces = [f"{as_one_token(op.name)}^{times}(", Place(term, ANY, True), ")"]
        elif op.arity and not (self.mixfix and HOLE in op.name and op.name != HOLE):
            pieces = self._prefix(place)
        else:
            pieces = self._mixfix(Place(term, ANY, True) if needs_sort else place)
        if needs_sort:
            sort = place.term.sort
            return ["(", *pieces, f").{sort.maximal[0] if sort.is_kind else sort}"]
        return pieces

    def _has_twin(self, term: Term) -> bool:
        if isinstance(term, Literal):
            text = literals.spelling(term.op.name, term.value) if self._twin_literals else ""
            names = [name for name, _ in literals.readings(text)]
            families = [x for x in self._signature.literals.values() if x.name in names]
            return len(families) + bool(self._signature.named(text)) > 1
        op = term.op
        if not op.arity and any(
            x in self._signature.literals for x, _ in literals.readings(op.name)
        ):
            return True
        return any(x is not op and x.domain == op.domain for x in self._signature.named(op.name))

    @cached_property
    def _twin_literals(self) -> bool:
        families = self._signature.literals
        if "number" in families and ("integer" in families or "real" in families):
            return True
        if any(key != family.name for key, family in families.items()):  # a renamed copy
            return True
        return any(any(literals.readings(op.name)) for op in self._signature.operators)

    def _knows_kinds(self, op: Operator) -> bool:
        """Whether the name of an operator, with its own kind, tells those of its arguments."""
        rivals = self._signature.named(op.name)
        return all(x is op or x.range is not op.range or x.arity != op.arity for x in rivals)

    def _argument_kinds_known(self, place: Place) -> bool:
        op = place.term.op
        if place.is_kind_known or self._has_twin(place.term):  # a twin is printed with its sort
            return self._knows_kinds(op)
        return all(x is op or x.arity != op.arity for x in self._signature.named(op.name))

    def _has_tight_comma(self, term: Term) -> bool:
        """Whether f(a, b, c + d) could be read as f((a, b), c + d), or as f(a, (b, c) + d)."""
        commas = self._signature.named("_,_")
        kinds = {x.range for x in commas if fixity_of(x).prec <= IN_PREFIX_FORM}
        edges = (x for arg in term.args for side in (0, -1) for x in _along_edge(arg, side))
        return bool(kinds) and any(each.op.range in kinds for each in edges)

    def _prefix(self, place: Place) -> list[str | Place]:
        term, op, known = place.term, place.term.op, self._argument_kinds_known(place)
        pieces: list[str | Place] = []
        args = term.args
        if len(args) > op.arity and (self.with_parentheses or self._has_tight_comma(term)):
            args = (args[0], Written(op, args[1:]))
        for arg in args:
            pieces += [", ", Place(arg, IN_PREFIX_FORM, known, among_commas=op.arity > 1)]
        name = as_one_token(op.name)
        if op.attributes.format and HOLE not in op.name:
            (name,) = _texts_between_holes((name,), op.attributes.format, self.steps)
        return [f"{name}(", *pieces[1:], ")"]

    def _mixfix(self, place: Place) -> list[str | Place]:
        term, op = place.term, place.term.op
        if op not in self._layouts:
            fixity = self.fixity(op)
            texts = _texts_between_holes(fixity.parts, op.attributes.format, self.steps)
            self._layouts[op] = fixity, texts
        (parts, prec, gather), texts = self._layouts[op]
        if not op.arity:
            return [texts[0]]
        is_open_left, is_open_right = parts[0] == HOLE, parts[-1] == HOLE
        is_enclosed = prec > place.loosest or (
            (is_open_left or is_open_right)
            and (
                (self.with_parentheses and bool(place.left or place.right))
                or (is_open_left and _could_take(gather[0], op.domain[0], place.left))
                or (is_open_right and _could_take(gather[-1], op.domain[-1], place.right))
                or (place.among_commas and "," in parts)
            )
        )
        outer = Place(term) if is_enclosed else place
        args, known = term.args, self._argument_kinds_known(place)
        if len(args) > op.arity and not (is_open_left and is_open_right and max(gather) >= prec):
            args = (args[0], Written(op, args[1:]))
        pieces: list[str | Place] = ["(" * is_enclosed + texts[0]]
        for index, arg in enumerate(args):
            is_first, is_last = index == 0, index == len(args) - 1
            is_inner = op.assoc and not (is_first or is_last)
            at = min(index, op.arity - 1)
            left: Neighbours = ()
            right: Neighbours = ()
            if is_inner or (is_first and is_open_left):
                left, right = outer.left, _beside(prec, op.domain[at], op.range, outer.right)
            if is_inner or (is_last and is_open_right and not (is_first and is_open_left)):
                left, right = (
                    _beside(prec, op.domain[at], op.range, outer.left),
                    right or outer.right,
                )
            commas = "," in parts or (outer.among_commas and bool(left or right))
            loosest = min(gather) if is_inner else gather[at]
            pieces += [Place(arg, loosest, known, left, right, commas)]
            pieces += [
                texts[-1] + ")" * is_enclosed if is_last else texts[1 if op.assoc else at + 1]
            ]
        return pieces


def _refuse_if_too_large(term: Term) -> None:
    """A term shares equal parts, so it can be small in memory and endless on paper."""
    if fold(term, lambda _, sizes: min(1 + sum(sizes), MAX_SYMBOLS + 1)) > MAX_SYMBOLS:
        raise RewriteError(f"the term is over the limit of {MAX_SYMBOLS:,} symbols for printing")


def _along_edge(term: Term, side: int) -> Iterator[Term]:
    """The subterms that start (side 0) or end (side -1) where the term does."""
    yield term
    while term.args and term.op.name[side] == HOLE:
        yield (term := term.args[side])


def _beside(prec: int, taken: Sort, own: Sort, farther: Neighbours) -> Neighbours:
    """An operator farther out counts too: in `- a + b !`, the `_!` may be able to take it all."""
    return (prec, taken, own), *{(far, kind, kind) for far, _, kind in farther}


def _could_take(loosest: int, kind: Sort, neighbours: Neighbours) -> bool:
    return any(prec <= loosest and kind in kinds for prec, *kinds in neighbours)


def _texts_between_holes(
    parts: tuple[str, ...], layout: tuple[str, ...] | None, steps: Mapping[str, str]
) -> list[str]:
    texts = [""]
    words = layout if layout and len(layout) == len(parts) + 1 else ("d",) * (len(parts) + 1)
    for before, word, part in zip(("", *parts), words, (*parts, ""), strict=True):
        gap = "".join(steps.get(step, "") for step in word)
        is_tight = not (before and part) or part in MARKS or before in MARKS - {","}
        has_space = any(step in word and step in steps for step in "stn")
        texts[-1] += gap + " " * (not is_tight and not has_space)
        if part == HOLE:
            texts.append("")
        else:
            texts[-1] += part
    return texts


def _indented(text: str, indent: str) -> str:
    first, *rest = text.split("\0")
    depth, pieces = 0, [first]
    for piece in rest:
        depth += (piece[:1] == "+") - (piece[:1] == "-")
        pieces.append(indent * depth * (piece[:1] == "i") + piece[1:])
    return "".join(pieces)


def describe(value: Any, printer: Printer, other: Callable[[Any], str]) -> str:
    """Any value that the parser builds, with the sort of each term."""
    if isinstance(value, Term):
        return f"{value.sort}: {printer(value)}"
    if isinstance(value, Equal | Match | HasSort | Rewrites):
        return print_condition((value,), printer)
    if isinstance(value, tuple):
        return "  and  ".join(describe(each, printer, other) for each in value if each != ())
    return other(value)


def print_condition(condition: Condition, show: Any = str) -> str:
    def fragments() -> Iterator[str]:
        for each in condition:
            if isinstance(each, Equal):
                is_test = each.right.op.builtin == "true"
                yield show(each.left) + ("" if is_test else f" = {show(each.right)}")
            elif isinstance(each, HasSort):
                yield f"{show(each.term)} : {each.sort}"
            elif isinstance(each, Match):
                yield f"{show(each.pattern)} := {show(each.subject)}"
            else:
                yield f"{show(each.subject)} => {show(each.pattern)}"

    return " /\\ ".join(fragments())


def print_statement(statement: Statement) -> str:
    if isinstance(statement, Membership):
        keyword, body = "mb", f"{statement.lhs} : {statement.sort}"
    elif isinstance(statement, Equation):
        keyword, body = "eq", f"{statement.lhs} = {statement.rhs}"
    else:
        keyword, body = "rl", f"{statement.lhs} => {statement.rhs}"
    if statement.condition:
        keyword, body = f"c{keyword}", f"{body} if {print_condition(statement.condition)}"
    flags = [
        name
        for name in ("owise", "nonexec", "variant", "narrowing")
        if getattr(statement, name, False)
    ]
    if statement.prints is not None:
        spelled = (
            literals.spelling("string", x) if isinstance(x, str) else x for x in statement.prints
        )
        flags += ["print", *map(str, spelled)]
    label = f" [{statement.label}] :" if statement.label else ""
    attributes = f" [{' '.join(flags)}]" if flags else ""
    return f"{keyword}{label} {body}{attributes} ."
