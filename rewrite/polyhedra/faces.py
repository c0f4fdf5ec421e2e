"""The fewest rows that describe a polyhedron or its image, found from their faces.

The face of a row is the set of the generators at which it is tight. A row is redundant if its face
lies in that of another. A strict row takes its face away, so only a strict one can stand in for it.
A sum of two rows is tight where both are. So Fourier-Motzkin elimination knows the face of each sum
beforehand, and forms only those that are needed.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from rewrite.polyhedra.cones import Cone, transposed
from rewrite.polyhedra.equalities import NO_EQUALITIES, Equalities, solved
from rewrite.polyhedra.rows import Row, cancelled
from rewrite.polyhedra.unknowns import Unknown

Faces: TypeAlias = list[tuple[Row, int]]  # each row with its face
# A face, whether its row is strict, and the row or else the two that it would be the sum of.
_Candidate: TypeAlias = tuple[int, bool, Row, Row | None]


class LinearMap(NamedTuple):
    """A change of unknowns, both as it acts on points and as it acts on rows."""

    values: Mapping[Unknown, Row]  # `scale` times each new unknown that is not the old one
    scale: int
    translate: Callable[[Row], Row]  # to the new unknowns and the hidden ones
    equalities: Sequence[Row]  # on those
    hidden: Collection[Unknown]


class Outline(NamedTuple):
    """The fewest rows that describe a polyhedron, with what it takes to find its generators."""

    rows: tuple[Row, ...]  # all of them, sorted
    equalities: Equalities
    faces: Faces
    vertices: int
    source: Cone
    change: LinearMap | None
    is_flattened: bool  # by a projection, so that some generators may no longer be extreme


def outline(cone: Cone, known: Equalities, change: LinearMap | None = None) -> Outline | None:
    """The outline of a cone with the `known` equalities, or of its image. None if it is empty."""
    if not cone.generators:
        return None
    for value in change.values.values() if change else ():
        for unknown, _ in value.terms:
            if unknown not in cone.columns:
                cone.add_column(unknown)
    rays, *sets = transposed(cone.tight, len(cone.rows) + 1)
    everything = (1 << len(cone.generators)) - 1
    vertices, equalities, faces = everything ^ rays, list(known.pivots.values()), []
    for row, face in zip(cone.rows, sets, strict=False):
        if face != everything:
            faces.append((row, face))
        elif row.strict:
            return None
        else:
            equalities.append(row)
    if not vertices:
        return None
    if not change:
        return _finished(equalities, _needed(faces, vertices), vertices, cone, None, False)
    translate, hidden = change.translate, change.hidden
    equalities = [*map(translate, equalities), *change.equalities]
    faces = [(translate(row), face) for row, face in faces if face & vertices]
    kept = []
    equalities.sort(key=lambda row: -len(row.terms))  # the shortest is put into the others
    while equalities:
        equality = equalities.pop()
        for unknown, _ in reversed(equality.terms):  # as a rule, no other row has the last one
            if unknown in hidden:
                equalities = [
                    cancelled(row, equality, unknown) if row.coefficient(unknown) else row
                    for row in equalities
                ]
                faces = [
                    (cancelled(row, equality, unknown) if row.coefficient(unknown) else row, face)
                    for row, face in faces
                ]
                break
        else:
            kept.append(equality)
    kept.sort()  # so that a system which has been solved before is recognised
    left = sorted({unknown for row, _ in faces for unknown, _ in row.terms if unknown in hidden})
    for unknown in left:
        faces = _eliminated(faces, unknown, vertices)
    faces = faces if left else _needed(faces, vertices)
    return _finished(kept, faces, vertices, cone, change, bool(left))


def outline_with_ray(cone: Cone, known: Equalities, unknown: Unknown, sign: int) -> Outline:
    """The outline of a minimal cone in which one unknown may also grow (sign 1) or shrink (-1)."""
    rays, *sets = transposed(cone.tight, len(cone.rows) + 1)
    ray = 1 << len(cone.generators)
    vertices, faces = (ray - 1) ^ rays, list(zip(cone.rows, sets, strict=False))
    equalities = list(known.pivots.values())
    if pivot := next((row for row in equalities if row.coefficient(unknown)), None):
        equalities = [cancelled(row, pivot, unknown) for row in equalities if row is not pivot]
        faces = [(cancelled(row, pivot, unknown), face | ray) for row, face in faces]
        faces.append(
            (pivot if pivot.coefficient(unknown) * sign > 0 else pivot.mirrored(), ray - 1)
        )
    else:
        faces = _eliminated(faces, unknown, vertices, sign, ray)
    wider = cone.copy()
    direction = [0] * (len(cone.columns) + 1)
    direction[cone.columns[unknown]] = sign
    wider.generators = [*cone.generators, tuple(direction)]
    return _finished(equalities, faces, vertices, wider, None, not pivot)


def _finished(
    equalities: list[Row],
    faces: Faces,
    vertices: int,
    source: Cone,
    change: LinearMap | None,
    is_flattened: bool,
) -> Outline:
    system = solved(tuple(equalities)) if equalities else NO_EQUALITIES
    assert system
    if equalities:
        faces = [(system.reduced(row), face) for row, face in faces]
    faces.sort()
    rows = [row for row, _ in faces]
    whole = tuple(sorted([*rows, *system.rows]) if equalities else rows)
    return Outline(whole, system, faces, vertices, source, change, is_flattened)


def _needed(faces: Faces, vertices: int) -> Faces:
    kept = _largest([(face, row.strict, row, None) for row, face in faces], vertices)
    return [(row, face) for face, _, row, _ in kept]


def _eliminated(
    faces: Faces, unknown: Unknown, vertices: int, sign: int = 0, ray: int = 0
) -> Faces:
    """One step of Fourier-Motzkin elimination.

    With a sign, the unknown stays, and only the rows that stop it from moving that way go.
    """
    lower: Faces = []
    upper: Faces = []
    candidates: list[_Candidate] = []
    for row, face in faces:
        weight = row.coefficient(unknown)
        if not weight:
            candidates.append((face | ray, row.strict, row, None))
            continue
        (lower if weight > 0 else upper).append((row, face))
        if weight * sign > 0:
            candidates.append((face, row.strict, row, None))
    candidates += [
        (face & other | ray, low.strict or high.strict, low, high)
        for low, face in lower
        for high, other in upper
    ]
    return [
        (cancelled(row, other, unknown) if other else row, face)
        for face, _, row, other in _largest(candidates, vertices)
    ]


def _largest(candidates: list[_Candidate], vertices: int) -> list[_Candidate]:
    """The candidates that are not redundant. A face without a vertex lies at infinity."""
    candidates = [each for each in candidates if each[0] & vertices]
    candidates.sort(key=lambda each: 2 * each[0].bit_count() + each[1], reverse=True)
    kept = []
    all_faces: list[int] = []
    strict_faces: list[int] = []
    for candidate in candidates:
        face, is_strict, _, _ = candidate
        for other in strict_faces if is_strict else all_faces:
            if face & other == face:
                break
        else:
            kept.append(candidate)
            all_faces.append(face)
            if is_strict:
                strict_faces.append(face)
    return kept
