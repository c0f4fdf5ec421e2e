"""Maude's `special (id-hook ...)`, with which a file brings its own prelude, as built-ins.

A hook that has no built-in here is refused when its operator is reduced, not when it is declared:
a copied prelude has many that its user never needs.
"""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from rewrite.core.terms.declarations import Attributes, Declaration
from rewrite.core.terms.signature import Signature
from rewrite.core.terms.sorts import Sort
from rewrite.errors import Location, SortError, Unsupported
from rewrite.modules.content import Content, OperatorEntry, declarations_of, kind_of
from rewrite.syntax.bubbles import Bubble
from rewrite.syntax.names import operator_name
from rewrite.syntax.tree import Hook

# A shape has a letter for each argument and then one for the result. `.` is any kind.
_FAMILIES = {"n": "number", "s": "string", "f": "float", "q": "qid"}
_COMPARISONS = {"<": "less", "<=": "at-most", ">": "greater", ">=": "at-least"}
_FLOAT_FUNCTIONS = "abs floor ceiling sqrt exp log sin cos tan asin acos atan"

# By the class of the hook and its word: the built-in for each shape.
_BUILTINS: dict[tuple[str, str], dict[str, str]] = {
    ("SystemTrue", ""): {".": "true"},
    ("SystemFalse", ""): {".": "false"},
    ("BranchSymbol", ""): {"b...": "if"},
    ("EqualitySymbol", ""): {"..b": "equal"},
    ("SuccSymbol", ""): {"nn": "successor"},
    ("MinusSymbol", ""): {"nn": "negate"},
    ("DivisionSymbol", ""): {"nnn": "divide"},
    ("RandomOpSymbol", ""): {"nn": "random.nth"},
    ("CounterSymbol", ""): {"n": "random.counter"},
    ("ModelCheckerSymbol", ""): {"...": "ltl.model-check"},
    ("StringSymbol", ""): {".": "literal string"},
    ("FloatSymbol", ""): {".": "literal float"},
    ("QuotedIdentifierSymbol", ""): {".": "literal qid"},
    ("SMT_NumberSymbol", "integers"): {".": "literal integer"},
    ("SMT_NumberSymbol", "reals"): {".": "literal real"},
}


def _add(hook: str, shape: str, prefix: str, names: Mapping[str, str] | str) -> None:
    """Where only words are given, the built-ins have the same names."""
    for word, name in ({x: x for x in names.split()} if isinstance(names, str) else names).items():
        _BUILTINS.setdefault((hook, word), {})[shape] = prefix + name


_add("ACU_NumberOpSymbol", "nnn", "number.", "gcd lcm min max")
_add("ACU_NumberOpSymbol", "nnn", "number.", {"+": "add", "*": "multiply"})
_add("ACU_NumberOpSymbol", "nnn", "number.bit-", {"&": "and", "|": "or", "xor": "xor"})
_add("CUI_NumberOpSymbol", "nnn", "number.", {"sd": "distance"})
_add("NumberOpSymbol", "nnn", "number.", {"-": "subtract", "^": "power", "quo": "quo"})
_add("NumberOpSymbol", "nnn", "number.", {"<<": "shift-left", ">>": "shift-right", "rem": "rem"})
_add("NumberOpSymbol", "nn", "number.", {"abs": "abs", "~": "bit-not"})
_add("NumberOpSymbol", "nnb", "number.", _COMPARISONS | {"divides": "divides"})
_add("NumberOpSymbol", "nnnn", "number.", {"modExp": "modular-power"})
_add("FloatOpSymbol", "ff", "float.", _FLOAT_FUNCTIONS)
_add("FloatOpSymbol", "ff", "float.", {"-": "negate"})
_add("FloatOpSymbol", "fff", "float.", "rem min max")
_add("FloatOpSymbol", "fff", "float.", {"+": "add", "-": "subtract", "*": "multiply"})
_add("FloatOpSymbol", "fff", "float.", {"/": "divide", "^": "power", "atan": "atan2"})
_add("FloatOpSymbol", "ffb", "float.", _COMPARISONS)
_add("FloatOpSymbol", "nf", "conversion.", {"float": "rat-to-float"})
_add("FloatOpSymbol", "fn", "conversion.", {"rat": "float-to-rat"})
_add("StringOpSymbol", "sss", "string.", {"+": "concatenate"})
_add("StringOpSymbol", "sn", "string.", "length ascii")
_add("StringOpSymbol", "ns", "string.", "char")
_add("StringOpSymbol", "ss", "string.", {"upperCase": "upper-case", "lowerCase": "lower-case"})
_add("StringOpSymbol", "snns", "string.", {"substr": "substring"})
_add("StringOpSymbol", "ssnn", "string.", {"find": "find", "rfind": "find-backwards"})
_add("StringOpSymbol", "ssb", "string.", _COMPARISONS)
_add("StringOpSymbol", "nns", "conversion.", {"string": "rat-to-string"})
_add("StringOpSymbol", "snn", "conversion.", {"rat": "string-to-rat"})
_add("StringOpSymbol", "fs", "conversion.", {"string": "float-to-string"})
_add("StringOpSymbol", "sf", "conversion.", {"float": "string-to-float"})
_add("StringOpSymbol", "fn.", "conversion.", {"decFloat": "float-to-decimal"})
_add("QuotedIdentifierOpSymbol", "qs", "string.", {"string": "from-qid"})
_add("QuotedIdentifierOpSymbol", "sq", "string.", {"qid": "to-qid"})
_add("QuotedIdentifierSymbol", ".", "literal ", {"sortQid": "sort-qid", "kindQid": "kind-qid"})
_add("QuotedIdentifierSymbol", ".", "literal ", {"constantQid": "constant-qid"})
_add("QuotedIdentifierSymbol", ".", "literal ", {"variableQid": "variable-qid"})
_add("SMT_Symbol", ".", "smt.stock ", "true false")
_add("SMT_Symbol", "..", "smt.stock ", {"not": "not", "-": "negate", "toReal": "to-real"})
_add("SMT_Symbol", "..", "smt.stock ", {"toInteger": "floor", "isInteger": "is-integer"})
_add("SMT_Symbol", "...", "smt.stock ", "and or xor implies + - * / div mod divisible < <= > >=")
_add("SMT_Symbol", "...", "smt.stock ", {"===": "=", "=/==": "!="})
_add("SMT_Symbol", "....", "smt.stock ", {"ite": "?"})

# The operators that a built-in looks for, by the name of the hook that points to each.
_MARKS = {
    "ltl.model-check": {
        **{f"{x}Symbol": f"ltl.{x}" for x in ("true", "false", "not", "next", "and", "or")},
        **{f"{x}Symbol": f"ltl.{x}" for x in ("until", "release", "satisfies", "unlabeled")},
        **{f"{x}Symbol": f"ltl.{x}" for x in ("deadlock", "counterexample")},
        **{"transitionSymbol": "ltl.step", "transitionListSymbol": "ltl.steps"},
    },
    "string.find": {"notFoundTerm": "string.not-found"},
    "string.find-backwards": {"notFoundTerm": "string.not-found"},
    "conversion.float-to-decimal": {"decFloatSymbol": "conversion.decimal"},
}
_NARROWER = {"literal string": "literal char", "literal float": "literal finite-float"}


class Hooks:
    """The hooks of one module's declarations. They change its content."""

    def __init__(self, content: Content, owner: str, sorts: Mapping[str, Sort]) -> None:
        self._content, self._owner, self._sorts = content, owner, sorts
        self._imported = set(content)
        self._hooked: list[tuple[Declaration, dict[str, tuple[str, ...]], str]] = []

    def _having(self, *builtins: str) -> list[Declaration]:
        return [x for x in declarations_of(self._content) if x.attributes.builtin in builtins]

    def with_builtin(self, declaration: Declaration, hooks: Sequence[Hook]) -> Declaration:
        (kind, name, words), arity = hooks[0], len(declaration.domain)
        if kind != "id-hook":
            raise SortError("`special` starts with an id-hook", declaration.location)
        if name == "ObjectConstructorSymbol":  # the attribute `object` says the same
            return declaration
        details = {each.name: each.words for each in hooks}
        if name == "Bubble":
            return _with(declaration, builtin=_bubble(details, declaration).builtin)
        shapes = _BUILTINS.get((name, " ".join(words)), {})
        shape = next((each for each in shapes if len(each) == arity + 1), "")
        builtin = shapes.get(shape) or f"unsupported.{' '.join([name, *words])}"
        if builtin in ("equal", "if"):
            builtin = self._by_truth_values(builtin, details, declaration.location)
        declaration = _with(declaration, builtin=builtin)
        self._hooked.append((declaration, details, shape))
        return declaration

    def _by_truth_values(
        self, builtin: str, details: Mapping[str, tuple[str, ...]], location: Location | None
    ) -> str:
        truth = {x.name: x.attributes.builtin for x in self._having("true", "false")}
        names = ("1", "2") if builtin == "if" else ("equalTerm", "notEqualTerm")
        values = [truth.get(operator_name(details.get(each, ()))) for each in names]
        if values == ["true", "false"]:
            return builtin
        if values == ["false", "true"] and builtin == "equal":
            return "unequal"
        problem = "a hook to other truth values than SystemTrue and SystemFalse is not supported"
        raise Unsupported(problem, location)

    def complete(self) -> None:
        """Once all operators are declared: the literals, and the marks on what hooks point to."""
        for declaration, details, _ in self._hooked:
            builtin = str(declaration.attributes.builtin)
            for hook, mark in _MARKS.get(builtin, {}).items():
                self._declare(_with(self._pointed_to(hook, details, declaration), builtin=mark))
            if builtin == "successor":
                self._replace_zero(self._pointed_to("zeroTerm", details, declaration))
                self._add_literals("positive", declaration, "zero")
            elif builtin == "negate":
                self._add_literals("negative", declaration, "positive")
            elif builtin == "divide":
                self._add_literals("positive-fraction", declaration, "positive", "positive")
                self._add_literals("negative-fraction", declaration, "negative", "positive")
            elif builtin in _NARROWER:
                self._narrow(builtin)

    def _declare(self, declaration: Declaration) -> None:
        self._content.setdefault(OperatorEntry(declaration), self._owner)

    def _pointed_to(
        self, hook: str, details: Mapping[str, tuple[str, ...]], origin: Declaration
    ) -> Declaration:
        """The operator of `op-hook name (f : A ~> B)`, or the constant of `term-hook name (c)`."""
        words = details.get(hook, ())
        colon = len(words) - 1 - words[::-1].index(":") if ":" in words else len(words)
        name, profile = operator_name(words[:colon]), words[colon + 1 :]
        kinds = [kind_of(each, self._sorts) for each in profile if each != "~>"]
        kinds = kinds or [kind_of(origin.range, self._sorts)]
        for each in declarations_of(self._content):
            if each.name == name and self._kinds(each) == kinds:
                return each
        raise SortError(f"the hook {hook} must name a declared operator", origin.location)

    def _kinds(self, declaration: Declaration) -> list[Sort | None]:
        return [kind_of(each, self._sorts) for each in (*declaration.domain, declaration.range)]

    def _replace_zero(self, zero: Declaration) -> None:
        if zero.name != "0" or OperatorEntry(zero) in self._imported:
            problem = "a successor whose zero is not its own module's `0` is not supported"
            raise Unsupported(problem, zero.location)
        self._content.pop(OperatorEntry(zero), None)
        self._declare(_with(zero, builtin="literal zero")._replace(name="<zero>"))

    def _add_literals(self, of_class: str, constructor: Declaration, *arguments: str) -> None:
        """A class of numbers has the least sort that its constructor gives it."""
        declared = declarations_of(self._content)
        classes = {each.attributes.builtin: self._sorts.get(each.range) for each in declared}
        given = [classes.get(f"literal {each}") for each in arguments]
        results = [
            self._sorts[each.range]
            for each in declared
            if each.name == constructor.name
            and len(each.domain) == len(given)
            and all(x in self._sorts for x in (*each.domain, each.range))
            and all(x and x <= self._sorts[y] for x, y in zip(given, each.domain, strict=True))
        ]
        if not results:
            problem = f"{constructor.name} must give a sort to the {of_class} numbers"
            raise SortError(problem, constructor.location)
        attributes = Attributes(ctor=True, builtin=f"literal {of_class}")
        least = min(results, key=lambda sort: len(sort.below)).name
        self._declare(Declaration(f"<{of_class}>", (), least, attributes, constructor.location))

    def _narrow(self, builtin: str) -> None:
        """The lowest of the sorts of strings is that of characters, and likewise for floats."""
        declared = [each for each in self._having(builtin) if each.range in self._sorts]
        for lowest in sorted(declared, key=lambda each: len(self._sorts[each.range].below))[:1]:
            if len(declared) > 1:
                del self._content[OperatorEntry(lowest)]
            self._declare(_with(lowest, builtin=_NARROWER[builtin]))

    def check(self, signature: Signature) -> None:
        """A built-in counts on the kinds of its arguments and its result."""
        families = signature.literals.values()
        kinds = {
            x: [each.range for each in families if each.name == y] for x, y in _FAMILIES.items()
        }
        has_truth = signature.builtin("true") and signature.builtin("false")
        kinds["b"] = [signature.true.sort.kind] if has_truth else []
        for declaration, _, shape in self._hooked:
            for letter, sort in zip(shape, (*declaration.domain, declaration.range), strict=False):
                kind = kind_of(sort, signature.sorts_by_name)
                if letter != "." and kind not in kinds[letter]:
                    wanted = f"{_FAMILIES[letter]}s" if letter in _FAMILIES else "truth values"
                    problem = f"the hook of {declaration.name} needs the sorts of {wanted} here"
                    raise SortError(problem, declaration.location)


def _with(declaration: Declaration, **attributes: Any) -> Declaration:
    return declaration._replace(attributes=declaration.attributes._replace(**attributes))


def _bubble(details: Mapping[str, tuple[str, ...]], declaration: Declaration) -> Bubble:
    bounds, brackets = details["Bubble"][:2], details["Bubble"][2:]
    is_numeric = len(bounds) == 2 and all(re.fullmatch("-1|[0-9]{1,9}", each) for each in bounds)
    if not is_numeric or len(brackets) not in (0, 2) or len(declaration.domain) != 1:
        problem = "a Bubble has one argument, two bounds, and perhaps two brackets"
        raise SortError(problem, declaration.location)
    if int(bounds[0]) < 1:
        raise Unsupported("a Bubble that may be empty is not supported", declaration.location)
    return Bubble(int(bounds[0]), int(bounds[1]), brackets, details.get("Exclude", ()))
