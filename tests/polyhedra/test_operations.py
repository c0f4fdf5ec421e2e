"""Unions, rays and the index, held to Z3 and to trying every pair."""

from random import Random

import pytest
import z3

from rewrite.polyhedra import cones
from rewrite.polyhedra import constraint as constraints
from rewrite.polyhedra.constraint import Constraint
from rewrite.polyhedra.index import InclusionIndex
from rewrite.polyhedra.linear import Linear
from rewrite.polyhedra.operations import convex_union, with_ray, without
from rewrite.polyhedra.projection import projected
from rewrite.polyhedra.region import Region
from support.arithmetic import (
    INTEGERS,
    REALS,
    random_row,
    random_rows,
    z3_rows,
    z3_says,
    z3_unknown,
    z3_unquantified,
)

SLOTS = ["r:a", "r|1", "r|2"]


def random_constraint(random, unknowns, style, most=6):
    while not (found := Constraint.of(random_rows(random, unknowns, style, most))):
        pass
    return found


def closure(constraint):
    return Constraint.of([row._replace(strict=False) for row in constraint.rows])


def random_pair(random, unknowns, style):
    """Most are parts of one constraint, since few others have a convex union."""
    whole = random_constraint(random, unknowns, style, 4)
    seam = random_row(random, unknowns, style)
    other = random.choice([seam.negated(), seam.mirrored(), random_row(random, unknowns, style)])
    extra = random_rows(random, unknowns, style, 1) * (random.random() < 0.3)
    return whole.conjoin([seam]), whole.conjoin([other, *extra])


@pytest.mark.parametrize("most_generators", [300, 1])
@pytest.mark.parametrize(
    ("unknowns", "style"),
    [(REALS[:3], "differences"), (REALS[:3], "linear"), (INTEGERS, "differences")],
)
def test_a_convex_union_is_the_union(seed, effort, unknowns, style, most_generators, monkeypatch):
    monkeypatch.setattr(cones, "MAX_GENERATORS", most_generators)
    random, outcomes = Random(seed), set()
    for _ in range(40 * effort):
        first, second = random_pair(random, unknowns, style)
        if not (first and second):
            continue
        if random.random() < 0.5:
            first, second = closure(first), closure(second)
        union = convex_union(first, second)
        outcomes.add(union is None)
        if union:
            assert not z3_says(
                z3_rows(union.rows) != z3.Or(z3_rows(first.rows), z3_rows(second.rows))
            )
        elif first.is_linear_real and not any(row.strict for row in first.rows + second.rows):
            assert len(Region([first, second]).merged().pieces) == 2, (first, second)
    assert outcomes == {True, False}


@pytest.mark.parametrize("style", ["differences", "linear"])
def test_a_ray_adds_all_that_lies_along_it(seed, effort, style):
    random, distance = Random(seed), z3.Real("distance")
    for _ in range(25 * effort):
        before = random_constraint(random, SLOTS, style)
        direction = {
            x: random.choice([-1, 1, 2]) for x in random.sample(SLOTS, random.randint(1, 2))
        }
        back = [(z3_unknown(x), z3_unknown(x) - rate * distance) for x, rate in direction.items()]
        swept = z3.Exists(
            [distance], z3.And(distance >= 0, z3.substitute(z3_rows(before.rows), *back))
        )
        after = with_ray(before, direction)
        assert not z3_says(z3_rows(after.rows) != z3_unquantified(swept)), (before, direction)


def test_a_cube_keeps_its_vertices_until_they_are_too_many():
    cube, vertices = Constraint.of([]), []
    for number in range(10):
        x = Linear.of(f"r|{number}")
        cube = cube.conjoin([x.row(), (1 - x).row()])
        vertices.append(cube.polyhedron and len(cube.polyhedron.cone.generators))
    assert vertices == [2, 4, 8, 16, 32, 64, 128, 256, None, None]
    assert cube.entails((10 - Linear.sum(map(Linear.of, cube.unknowns))).row())


def test_a_ray_of_an_integer_takes_whole_steps():
    x = Linear.of("i|1")
    raised = with_ray(Constraint.of([(x - 3).row(), (3 - x).row()]), {"i|1": 1})
    assert raised == Constraint.of([(x - 3).row()])


@pytest.mark.parametrize("style", ["differences", "linear"])
def test_generators_that_are_carried_along_agree_with_the_simplex_method(
    seed, effort, style, monkeypatch
):
    random, unknowns = Random(seed), [*SLOTS, "r|3", "r|4"]
    for _ in range(50 * effort):
        carried, rows = Constraint.of([]), []
        for _ in range(8):
            added, gone = random_rows(random, unknowns, style, 3), random.sample(unknowns, 1)
            gone *= random.random() < 0.5
            narrower = carried.conjoin(added)
            questions = random_rows(random, unknowns, style) + [
                x._replace(strict=True) for x in rows
            ]
            with monkeypatch.context() as patch:
                patch.setattr(constraints, "MAX_DIMENSION", -1)
                plain = projected([*rows, *added], gone)
                answers = plain and list(map(plain.entails, questions))
            assert (plain is None) == (narrower is None)
            if narrower:
                carried, rows = without(narrower, gone), list(plain.rows)
                assert carried.polyhedron
                assert not plain.polyhedron
                assert list(map(carried.entails, questions)) == answers
                assert carried.includes(plain)
                assert plain.includes(carried)
                assert len(carried.rows) == len(plain.rows)


@pytest.mark.parametrize("style", ["differences", "linear"])
def test_the_index_finds_what_trying_all_does(seed, effort, style):
    random, index, stored = Random(seed), InclusionIndex(), {}
    for number in range(150 * effort):
        new = random_constraint(random, SLOTS, style)
        if number % 10 == 0:
            new = Constraint(new._equalities, list(new._bounds))  # one without generators
        newest_first = list(stored.items())[::-1]
        assert list(index.including(new)) == [n for n, x in newest_first if x.includes(new)]
        assert list(index.included_in(new)) == [n for n, x in newest_first if new.includes(x)]
        if number % 10 == 1:
            meeting = {n for n, x in newest_first if closure(x).conjoin(closure(new).rows)}
            assert meeting <= set(index.touching(new))
        index.add(new, number)
        stored[number] = new
        if random.random() < 0.3:
            index.remove(gone := random.choice(list(stored)))
            del stored[gone]
    assert list(index) == list(stored)


def test_the_index_tries_few_of_many_incomparable_constraints(monkeypatch):
    x, y, index, tried = Linear.of("r|1"), Linear.of("r|2"), InclusionIndex(), []
    includes = Constraint.includes
    monkeypatch.setattr(Constraint, "includes", lambda *pair: tried.append(1) or includes(*pair))
    for n in range(1000):
        new = Constraint.of([x.row(), (x - y - n).row(), (n + 500 + y - x).row()])
        assert not [*index.including(new), *index.included_in(new)]
        index.add(new, n)
    assert len(tried) < 1000


def test_rays_and_cuts_keep_the_generators_right(seed, effort):
    random = Random(seed)
    for _ in range(25 * effort):
        carried = random_constraint(random, SLOTS, "differences")
        for _ in range(5):
            carried = with_ray(carried, {random.choice(SLOTS): random.choice([-1, 1])})
            carried = carried.conjoin(random_rows(random, SLOTS, "differences", 2)) or carried
            plain = Constraint(carried._equalities, list(carried._bounds))
            questions = random_rows(random, SLOTS, "linear")
            assert list(map(carried.entails, questions)) == list(map(plain.entails, questions))
            assert len(plain.rows) == len(carried.rows)
