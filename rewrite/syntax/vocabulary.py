"""The phrases that no production lists: literals, variables and the names of sorts."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from rewrite.core.terms.operators import Operator
from rewrite.core.terms.signature import Signature, first_sort_name
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Variable
from rewrite.syntax import literals
from rewrite.syntax.bubbles import ANY_TOKENS, Bubble, bubble_term, bubbles_of
from rewrite.syntax.chart import Category, Phrase, Prospects, Waiting
from rewrite.syntax.names import operator_name
from rewrite.syntax.productions import Leaf

_MAX_SORT_TOKENS = 200


class Vocabulary:
    """What starts at each position of some words."""

    def __init__(
        self, signature: Signature, variables: Mapping[str, Variable], words: Sequence[str]
    ) -> None:
        self.signature, self.variables, self.words = signature, variables, words
        self._sorts = signature.sorts_by_name

    @cached_property
    def _bubbles(self) -> list[tuple[Operator, Bubble]]:
        return list(bubbles_of(self.signature))

    def leaves(self, start: int, prospects: Prospects, waiting: Waiting) -> Iterator[Phrase]:
        words = self.words
        for category, value, end in self.meanings(start):
            if category in prospects.limits:
                yield Phrase(category, start, end, value)
        for op, shape in self._bubbles:
            for end in shape.ends(words, start) if op.range in prospects.limits else ():
                if term := bubble_term(op, words[start:end]):
                    yield Phrase(op.range, start, end, term)
        if (family := self.signature.literals.get("bubble")) and family.range in waiting:
            for end in ANY_TOKENS.ends(words, start):
                yield Phrase(family.range, start, end, family.literal(tuple(words[start:end])))

    def meanings(self, start: int) -> Iterator[tuple[Category, object, int]]:
        """The category, the value and the end of each leaf that starts here, bubbles aside."""
        signature, word = self.signature, self.words[start]
        if variable := self.variables.get(word):
            yield variable.sort.kind, variable, start + 1
        for literal in literals.of_signature(word, signature):
            yield literal.sort.kind, literal, start + 1
        for sort, end in self._sort_at(start, word):
            yield Leaf("sort", sort.kind), sort, end
        name, _, suffix = word.rpartition(":")
        is_qid = word[0] == "'" and "qid" in signature.literals  # as 'N:Nat is
        for sort, end in self._sort_at(start, suffix) if name and not is_qid else ():
            yield sort.kind, signature.variable(name, sort), end
        for sort, end in self._sort_at(start, word[1:]) if word[0] == "." else ():
            yield Leaf("qualifier", sort.kind), sort, end
        name, _, times = word.rpartition("^")
        if name and times.isascii() and times.isdecimal() and times[0] != "0" and len(times) < 100:
            for op in signature.named(operator_name([name])):
                if op.attributes.iter:
                    yield Leaf("power", op.range), (op, int(times)), start + 1

    def _sort_at(self, start: int, name: str) -> Iterator[tuple[Sort, int]]:
        """The sorts and kinds whose names begin so, and go on in the words after `start`."""
        words, end, name = self.words, start + 1, name.replace("`", "")
        if not name and end < len(words) and (words[end] == "[" or words[start] == "."):
            name, end = words[end], end + 1
        while end < start + _MAX_SORT_TOKENS:
            is_kind = name.startswith("[")
            if name in self._sorts:
                yield self._sorts[name], end
            elif is_kind and name.endswith("]"):
                if member := self._sorts.get(first_sort_name(name[1:-1])):
                    yield member.kind, end
                return
            is_open = is_kind or name.count("{") > name.count("}")
            if end == len(words) or not (is_open or words[end] == "{"):
                return
            name, end = name + words[end], end + 1
