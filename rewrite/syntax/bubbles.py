"""Bubbles: runs of any tokens, which a user's grammar reads as lists of quoted identifiers."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rewrite.core.terms.operators import Operator
from rewrite.core.terms.signature import Signature
from rewrite.core.terms.term import Term
from rewrite.syntax.names import as_one_token

_PREFIX = "bubble."


class Bubble(NamedTuple):
    """What `special (id-hook Bubble ...)` says. It is stored in the name of a built-in."""

    shortest: int
    longest: int  # or -1
    brackets: tuple[str, ...]  # none, or two that must be balanced
    excluded: tuple[str, ...]  # words that end it, outside the brackets

    @property
    def builtin(self) -> str:
        parts = [f"{self.shortest} {self.longest}", " ".join(self.brackets), *self.excluded]
        return _PREFIX + "\n".join(parts)

    def ends(self, words: Sequence[str], start: int) -> Iterator[int]:
        depth, (opening, closing) = 0, self.brackets or ("", "")
        stop = None if self.longest < 0 else start + self.longest
        for end, word in enumerate(words[start:stop], start + 1):
            if not depth and (word in self.excluded or word == closing):
                return
            depth += (word == opening) - (word == closing)
            if not depth and end - start >= self.shortest:
                yield end


ANY_TOKENS = Bubble(1, -1, ("(", ")"), ())  # what `builtin "literal bubble"` takes


def has_bubbles(signature: Signature) -> bool:
    return "bubble" in signature.literals or any(bubbles_of(signature))


def bubbles_of(signature: Signature) -> Iterator[tuple[Operator, Bubble]]:
    names = {x for key, y in signature.builtin_names.items() if key.startswith(_PREFIX) for x in y}
    for op in signature.with_names(names):
        if op.builtin and op.builtin.startswith(_PREFIX):
            bounds, brackets, *excluded = op.builtin.removeprefix(_PREFIX).split("\n")
            shortest, longest = map(int, bounds.split())
            yield op, Bubble(shortest, longest, tuple(brackets.split()), tuple(excluded))


def bubble_term(op: Operator, words: Sequence[str]) -> Term | None:
    """The operator on the words, if the module has the list of identifiers that it takes."""
    qids = [op.signature.literal("qid", as_one_token(each), op.domain[0]) for each in words]
    if qids[0].sort.kind is not op.domain[0]:
        return None
    lists = (each for each in op.signature.named("__") if each.range is op.domain[0] and each.assoc)
    if len(qids) == 1:
        return op(qids[0])
    return next((op(each.make(qids)) for each in lists), None)
