"""Reachability in a finite graph that is given by a function. search.py adds budgets and bounds."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

Node = TypeVar("Node")


def closure(starts: Iterable[Node], successors: Callable[[Node], Iterable[Node]]) -> Iterator[Node]:
    """The starts and all that they lead to: each node once, the nearest first."""
    queue = list(dict.fromkeys(starts))
    seen = set(queue)
    yield from queue
    for node in queue:  # the list grows while we walk it
        for successor in successors(node):
            if successor not in seen:
                seen.add(successor)
                queue.append(successor)
                yield successor


def shortest_path(
    starts: Iterable[Node],
    successors: Callable[[Node], Iterable[Node]],
    is_goal: Callable[[Node], object],
) -> list[Node] | None:
    """The nodes from a start to the nearest goal, both included, or None if there is no goal."""
    parents: dict[Node, Node | None] = dict.fromkeys(starts)

    def children(parent: Node) -> Iterator[Node]:
        for child in successors(parent):
            parents.setdefault(child, parent)
            yield child

    for node in filter(is_goal, closure(parents, children)):
        path = [node]
        while (parent := parents[path[-1]]) is not None:
            path.append(parent)
        return path[::-1]
    return None
