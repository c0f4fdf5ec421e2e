"""Hints for the mistakes that newcomers make, mostly habits from other languages.

A repair replaces some tokens. It is only offered if the text can be read afterwards.
"""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from decimal import Decimal
from difflib import get_close_matches
from fractions import Fraction
from itertools import islice, product
from typing import NamedTuple

from rewrite.core.terms.sorts import Sort
from rewrite.errors import SortError, suggestion
from rewrite.syntax import literals
from rewrite.syntax.lexer import STRING, tokenize
from rewrite.syntax.tree import Token, Tokens
from rewrite.syntax.undeclared import ImportHint, Use

GLUED = "only blanks, brackets and commas separate tokens: write a + b, not a+b"
_MAX_TOKENS, _MAX_TRIES, _MAX_SHOWN = 300, 40, 400
_ALIKE = 0.6  # how close a name must be to a word, as `difflib` measures it
_SPELLINGS = {
    "->": ("=>", "="),
    "=": ("=>", "=="),
    "=>": ("=", ">="),
    **dict.fromkeys(["==", ":="], ("=",)),
    **dict.fromkeys(["!=", "/=", "<>", "=!=", "~=", "\u2260"], ("=/=",)),
    **dict.fromkeys(["&&", ",", "and"], ("and", "/\\")),
    **dict.fromkeys(["%", "mod"], ("rem",)),
    **dict.fromkeys(["/", "div"], ("quo",)),
    **dict.fromkeys(["where", "if", "st"], ("such that",)),
    **{"||": ("or",), "!": ("not", "~"), "**": ("^",), "=<": ("<=",), "endif": ("fi",)},
}
_IN_DECLARATIONS = {",": "", "=>": "->", "-->": "->", "<=": "<", "::": ":"}
# What an undeclared word needs, whether or not that is the only mistake.
_NUMBERS = "numbers need `protecting NAT .`"
_CURES = {
    **dict.fromkeys(["+", "*", "<", ">", "<=", ">=", "quo", "rem", "sd"], _NUMBERS),
    "-": "NAT has no subtraction: add `protecting INT .`, or write sd(a, b) for the distance",
    "/": "write `quo` for whole numbers, or add `protecting RAT .` for fractions",
    "when": "a condition follows `if`, in a statement that starts with ceq, crl or cmb",
    "where": "Maude has no `where`: a statement names a value with  ceq ... if X := ..., "
    "and a search takes `such that`",
}
_HOMES = {
    **dict.fromkeys(["Nat", "NzNat", "Zero"], "NAT"),
    **dict.fromkeys(["Int", "NzInt"], "INT"),
    **dict.fromkeys(["Rat", "NzRat", "PosRat"], "RAT"),
    **dict.fromkeys(["String", "Char"], "STRING"),
    **dict.fromkeys(["Configuration", "Object", "Oid", "Cid", "Msg", "Attribute"], "CONFIGURATION"),
    **dict.fromkeys(["BoolExpr", "IntExpr", "RExpr"], "SMT-EXPR"),
    **dict.fromkeys(["Prop", "Formula"], "MODEL-CHECKER"),
    **{
        "Bool": "BOOL",
        "Float": "FLOAT",
        "Qid": "QID",
        "NatList": "NAT-LIST",
        "QidList": "QID-LIST",
    },
}


class Edit(NamedTuple):
    """The new text for some positions, and why."""

    texts: dict[int, str]
    reason: str


class Repair(str):
    """A hint that shows some tokens as they should be. `changes` also fit a longer text."""

    reasons: str
    changes: dict[int, str]  # by offset

    @classmethod
    def of(
        cls, reasons: str, changes: dict[int, str], tokens: Tokens, form: str = "{}"
    ) -> "Repair":
        text = form.format(_spelled(tokens, changes))
        lines = [reasons, f"type: {text}" if len(text) <= _MAX_SHOWN else ""]
        repair = cls("\n  ".join(filter(None, lines)))
        repair.reasons, repair.changes = reasons, changes
        return repair

    @property
    def is_guess(self) -> bool:
        """Whether it puts another name, or quotes, where a word may only lack its declaration."""
        return self.reasons.startswith(("did you mean", "a string needs", "an identifier needs"))


def _respelt(positions: Iterable[int], old: str, new: str) -> Edit:
    return Edit(dict.fromkeys(positions, new), f"write `{new}` for `{old}`")


def cure(word: str) -> str | None:
    if word in _CURES or word not in _SPELLINGS:
        return _CURES.get(word)
    return _respelt((), word, _SPELLINGS[word][0]).reason


def alike(word: str, names: Collection[str]) -> str | None:
    """The hint for a mistyped name. `X` is not taken for `xor`."""
    return next((f"did you mean {each}?" for each in _close(word, names, _ALIKE)), None)


def _close(word: str, names: Collection[str], cutoff: float) -> list[str]:
    if word[1:] and word[0] in "~!-":  # a hint that drops a negation would change the question
        names = [name for name in names if name[0] == word[0]]
    by_case = {name.casefold(): name for name in sorted(names) if name != word}
    return [by_case[x] for x in get_close_matches(word[:200].casefold(), by_case, 4, cutoff)]


def glued_pieces(word: str) -> list[str]:
    """The tokens that other languages would see in the word."""
    return [each for each in re.split(r"([-+*/\\<>=;|:]+|~)", word) if each]


def other_numerals(word: str) -> list[str]:
    """The same number in other notations: as a fraction, and as a float if it is whole."""
    families = dict(literals.readings(word)) if len(word) < 40 else {}
    if "integer" in families:
        return [f"{word}/1", f"{word}.0"]
    if "float" not in families or not re.fullmatch(r"[-+.\d]+([eE][-+]?\d\d?)?", word):
        return []
    value = Fraction(Decimal(word))
    return list(dict.fromkeys([str(value), f"{value.numerator}/{value.denominator}"]))


class UndeclaredSort(SortError):
    name = ""  # empty if the hint is sure

    def look_elsewhere(self, import_hint: ImportHint) -> None:
        if self.name and (home := import_hint(Use(self.name, is_sort=True))):
            self.hint = f"declare it with `sort {self.name} .`, unless you mean this:\n  {home}"


def undeclared_sort(name: str, known: Collection[str], at: Token) -> UndeclaredSort:
    container = re.fullmatch(r"(?:Ne)?(List|Set|Map|Array)(\{.*)", name)
    home = container[1].upper() + container[2] if container else _HOMES.get(name)
    hint = f"add `protecting {home} .`" if home else suggestion(name, known)
    if name in ("*", "x", "\u00d7"):
        hint = "blanks alone part the sorts of the arguments"
    error = UndeclaredSort(f"the sort {name} is not declared", at.location, hint)
    error.name = "" if home else name
    return error


def subsort_hint(given: Sort, wanted: Sort) -> str | None:
    """The subsort that would make a term fit. There is none below the library's data."""
    low, high = (x.maximal[0] if x.is_kind else x for x in (given, wanted))
    if high.name in _HOMES and _HOMES[high.name] not in ("CONFIGURATION", "MODEL-CHECKER"):
        return None
    low = next(each for each in low.kind.maximal if low <= each)
    return f"if each term of sort {low} is also of sort {high}, add `subsort {low} < {high} .`"


def term_repair(
    tokens: Tokens,
    unknown: Sequence[int],
    stuck: int,
    names: Collection[str],
    can_read: Callable[[list[str]], bool],
) -> Repair | None:
    """All undeclared words are changed at once. If there is none, one near where it got stuck."""
    words = [each.text for each in tokens]
    choices = []
    for word in dict.fromkeys(words[each] for each in unknown):
        positions = [each for each in unknown if words[each] == word]
        choices.append(list(_for_unknown(positions, word, names)))
    nearest = sorted(range(len(words)), key=lambda each: abs(each - stuck))
    swaps = (
        [_respelt([at], words[at], new)] for at in nearest for new in _SPELLINGS.get(words[at], ())
    )
    combined = sorted(
        islice(product(*map(enumerate, choices)), 20 * _MAX_TRIES),
        key=lambda ranked: sum(rank for rank, _ in ranked),
    )
    tries = ([edit for _, edit in each] for each in combined) if unknown else swaps
    return _first_that_works(tokens, tries, can_read)


def _for_unknown(positions: list[int], word: str, names: Collection[str]) -> Iterator[Edit]:
    def edit(text: str, reason: str) -> Edit:
        return Edit(dict.fromkeys(positions, text), reason)

    for new in _SPELLINGS.get(word, ()):
        yield edit(new, _CURES[word]) if word == "/" else _respelt(positions, word, new)
    for new in other_numerals(word):
        yield _respelt(positions, word, new)
    if any(literals.readings(word)) and word[0] not in "'\"":
        return
    for new in _SPELLINGS["!"] if word[0] == "!" and word[1:2].isalpha() else ():
        yield edit(f"{new} {word[1:]}", f"write `{new}` for `!`")
    pieces = glued_pieces(word)
    if pieces[1:] and any(each[0].isalnum() for each in pieces):
        yield edit(f" {' '.join(pieces)} ", GLUED)
    if not re.search(r"[^\W\d]", word) or '"' in word:
        return
    close = _close(word, names, 0.5 if len(word) > 5 else _ALIKE)  # short words are all alike
    edits = [edit(each, f"did you mean {each}?") for each in close]
    # A word that is no variable, and only a little like a name, is more likely a string.
    likely = len(_close(word, names, _ALIKE if word[0].isupper() else 0.8))
    edits.insert(likely, edit(f'"{word}"', f'a string needs its quotes, as in "{word}"'))
    yield from edits
    yield edit(f"'{word}", f"an identifier needs its quote, as in '{word}")


def declaration_repair(tokens: Tokens, can_read: Callable[[list[str]], bool]) -> str | None:
    words = [each.text for each in tokens]
    signs = r"(<(?!=))" if words[0].startswith("sub") else r"(:|->|~>)"
    spaced = {at: re.sub(signs, r" \1 ", word).strip() for at, word in enumerate(words)}
    spaced = {at: text for at, text in spaced.items() if text != words[at] and words[at] != "id:"}
    edits = [Edit(spaced, "`:`, `->` and `<` need a blank on each side")] if spaced else []
    for old, new in _IN_DECLARATIONS.items():
        first = words.index(":") if old == "," and words[0] in ("op", "ops") and ":" in words else 0
        if found := [at for at in range(first, len(words)) if words[at] == old]:
            edits += [_respelt(found, old, new)]
            if not new:
                edits[-1] = edits[-1]._replace(reason="blanks part these, not commas")
    arrows = [at for at, word in enumerate(words) if word == "->"]
    if arrows[1:]:
        edits += [Edit(dict.fromkeys(arrows[:-1], ""), "only the result follows an arrow")]
    tries = [*([each] for each in edits), edits]
    if words[0] in ("op", "ops") and words[2:-1] == [":"]:
        tries += [[Edit({len(words) - 2: ": ->"}, "a constant has an arrow too")]]
    return _first_that_works(tokens, tries, can_read, "{} .")


def _first_that_works(
    tokens: Tokens,
    tries: Iterable[Sequence[Edit]],
    can_read: Callable[[list[str]], bool],
    form: str = "{}",
) -> Repair | None:
    for edits in islice(tries, _MAX_TRIES if len(tokens) <= _MAX_TOKENS else 0):
        changes = {tokens[at].offset: new for each in edits for at, new in each.texts.items()}
        if edits and can_read([each.text for each in tokenize(_spelled(tokens, changes))]):
            reasons = "; ".join(dict.fromkeys(each.reason for each in edits))
            return Repair.of(reasons, changes, tokens, form)
    return None


def _spelled(tokens: Tokens, changes: dict[int, str]) -> str:
    """The tokens on one line, touching where they did."""
    pieces, end = [], -1
    for token in tokens:
        text = changes.get(token.offset, token.text)
        is_apart = token.offset != end or (token.text == "," and text != ",")
        pieces.append(" " * (is_apart and bool(text)) + text)
        end = token.offset + len(token.text) if text == token.text or token.text != "," else -1
    return re.sub(rf"({STRING})| +", lambda x: x[1] or " ", "".join(pieces)).strip()
