"""From the phrases of a chart to their values.

The grammar knows kinds, not sorts, so some of its ambiguities are not real: the readings are equal
modulo axioms, or only one has sorts that fit. Hence each reading has a cost, the number of its
subterms that have no sort, and only the cheapest count.
"""

from collections.abc import Callable, Iterable
from itertools import product
from operator import itemgetter
from typing import Any, TypeAlias

from rewrite.core.terms.operators import Operator
from rewrite.limits import checkpoint
from rewrite.syntax.chart import Item, Phrase, Production

Reading: TypeAlias = tuple[int, Any]  # a cost and a value; for an item, its values as a linked list
Builder: TypeAlias = Callable[[Production, list[Any], Phrase], Reading]

_MAX_KEPT = 8
_NOTHING_YET: list[Reading] = [(0, None)]


def cheapest(phrases: Iterable[Phrase], build: Builder) -> list[Any]:
    """The distinct values of least cost."""
    known: dict[Item | Phrase | None, list[Reading]] = {None: _NOTHING_YET}
    everything = _best([each for phrase in phrases for each in _readings(phrase, build, known)])
    return [value for cost, value in everything if cost == everything[0][0]]


def term_reading(production: Production, values: list[Any], phrase: Phrase | None) -> Reading:
    """The usual builder, whose values are terms and what is made of terms."""
    if not isinstance(op := production.build, Operator):
        return 0, op(*values)
    cost = 0
    while len(values) > op.arity and not op.assoc:  # a chain, which nests to the right
        values[-2:] = [op.make(values[-2:])]
        cost += values[-1].sort.is_kind
    term = op.make(values)
    return cost + term.sort.is_kind, term


def _readings(
    top: Phrase, build: Builder, known: dict[Item | Phrase | None, list[Reading]]
) -> list[Reading]:
    pending: list[Item | Phrase] = [top]
    while pending:
        node = pending[-1]
        parts = node.ways if isinstance(node, Phrase) else [x for way in node.ways for x in way]
        if node in known:
            pending.pop()
        elif unknown := [part for part in parts if part and part not in known]:
            pending += unknown
        elif isinstance(node, Item):
            known[node] = _of_item(node, known)
        else:
            checkpoint()
            found = [] if node.ways else [(0, node.value)]
            for item in node.ways:
                for cost, linked in known[item]:
                    own_cost, value = build(item.production, _unlinked(linked), node)
                    found.append((cost + own_cost, value))
            known[node] = _best(found)
    return known[top]


def _of_item(item: Item, known: dict[Item | Phrase | None, list[Reading]]) -> list[Reading]:
    found: list[Reading] = []
    for before, phrase in item.ways:
        if phrase is None:
            return _NOTHING_YET
        for (first, linked), (second, value) in product(known[before], known[phrase]):
            found.append((first + second, (linked, value)))
    return sorted(found, key=itemgetter(0))[: 2 * _MAX_KEPT]


def _best(readings: list[Reading]) -> list[Reading]:
    if len(readings) == 1:
        return readings
    return sorted(dict.fromkeys(readings), key=itemgetter(0))[:_MAX_KEPT]


def _unlinked(linked: Any) -> list[Any]:
    values = []
    while linked:
        linked, value = linked
        values.append(value)
    return values[::-1]
