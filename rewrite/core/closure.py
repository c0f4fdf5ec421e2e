"""Reachability in a finite graph that is given by a function. search.py adds budgets and bounds."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

Node = TypeVar("Node")


def closure(starts: Iterable[Node], successors: Callable[[Node], Iterable[Node]]) -> Iterator[Node]:
    """The starts and all that they lead to: each node once, the nearest first."""
    return (node for node, _ in _breadth_first(starts, successors))


def shortest_path(
    starts: Iterable[Node],
    successors: Callable[[Node], Iterable[Node]],
    is_goal: Callable[[Node], object],
) -> list[Node] | None:
    """The nodes from a start to the nearest goal, both included, or None if there is no goal."""
    parents: dict[Node, Node | None] = {}
    for node, parent in _breadth_first(starts, successors):
        parents[node] = parent
        if is_goal(node):
            path = [node]
            while (parent := parents[path[-1]]) is not None:
                path.append(parent)
            return path[::-1]
    return None


def _breadth_first(
    starts: Iterable[Node], successors: Callable[[Node], Iterable[Node]]
) -> Iterator[tuple[Node, Node | None]]:
    """Each node as soon as it is found, with the node from which it was found."""
    queue = list(dict.fromkeys(starts))
    seen = set(queue)
    yield from [(start, None) for start in queue]
    for node in queue:  # the list grows while we walk it
        for successor in successors(node):
            if successor not in seen:
                seen.add(successor)
                queue.append(successor)
                yield successor, node
