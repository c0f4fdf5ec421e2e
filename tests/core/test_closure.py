from itertools import islice

from rewrite.core.closure import closure, shortest_path

GRAPH = {0: [1, 2], 1: [3], 2: [3, 0], 3: [4], 4: [], 5: [0]}


def test_each_node_comes_once_and_the_nearest_first():
    assert list(closure([0, 0], GRAPH.get)) == [0, 1, 2, 3, 4]
    assert list(closure([3, 1], GRAPH.get)) == [3, 1, 4]
    assert list(closure([], GRAPH.get)) == []


def test_a_closure_is_lazy():
    assert list(islice(closure([1], lambda n: [2 * n, 2 * n + 1]), 5)) == [1, 2, 3, 4, 5]


def test_a_shortest_path_has_both_ends():
    assert shortest_path([5], GRAPH.get, lambda n: n == 4) == [5, 0, 1, 3, 4]
    assert shortest_path([5, 2], GRAPH.get, lambda n: n == 4) == [2, 3, 4]
    assert shortest_path([0], GRAPH.get, lambda n: n == 0) == [0]
    assert shortest_path([0], GRAPH.get, lambda n: n == 5) is None
