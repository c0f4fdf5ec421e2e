"""The part of a signature that some text can use.

A module imports thousands of operators, and its statements mention few. An operator is usable if
the text has its words, and if each of its arguments has a kind in which there is a usable term.
A grammar of the usable operators gives the text the same readings, and is much cheaper to make.
"""

from collections.abc import Sequence

from rewrite.core.terms.operators import Operator
from rewrite.core.terms.sorts import Sort
from rewrite.syntax.names import HOLE, as_one_token, parts_of
from rewrite.syntax.vocabulary import Vocabulary


def usable_in(vocabulary: Vocabulary) -> tuple[list[Operator], list[Sort]]:
    """The operators and the kinds that a term made of the vocabulary's words can have."""
    signature, words = vocabulary.signature, vocabulary.words
    present = {*words, HOLE}
    named = signature.with_names(
        name
        for name in signature.declared
        if as_one_token(name) in present or present.issuperset(parts_of(name))
    )
    kinds = _kinds_of_leaves(vocabulary)
    if "::" in present:
        kinds.update(op.range for op in signature.builtin("true"))
    while found := {op.range for op in named if kinds.issuperset(_needed(op))} - kinds:
        kinds |= found
    operators = [op for op in named if kinds.issuperset(_needed(op))]
    return operators, [each for each in signature.kinds if each in kinds]


def _kinds_of_leaves(vocabulary: Vocabulary) -> set[Sort]:
    """The kinds of the variables and literals. One such as X:List{Nat} takes several words."""
    words = vocabulary.words
    starts = {word: at for at, word in enumerate(words)}
    longer = [at - 1 for at, word in enumerate(words) if word in "{[" and at]
    positions = [*starts.values(), *[at for at in longer if ":" in words[at]]]
    meanings = (each for at in positions for each in vocabulary.meanings(at))
    return {category for category, _, _ in meanings if isinstance(category, Sort)}


def _needed(op: Operator) -> Sequence[Sort]:
    """An object can be written without attributes."""
    return op.domain[:2] if op.name == "<_:_|_>" else op.domain
