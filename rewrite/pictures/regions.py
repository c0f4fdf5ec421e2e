"""Parameter regions: an interval diagram for one parameter, a shaded plane for two.

A region is a union of convex pieces. Whether a stretch of a piece's edge is drawn, and how, depends
on the whole union: a seam between two pieces is left out, and a border that is not part of the
region is dashed. All of this is decided exactly; only the drawing uses floats.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from rewrite.pictures.chart import Area, Axis, Chart, Dot, Label, Line, Paint, Place, Tick
from rewrite.pictures.polygons import (
    HalfPlane,
    Point,
    between,
    clipped,
    contains,
    landmarks,
    sides,
    stretches,
)

Pieces: TypeAlias = Sequence[Sequence[HalfPlane]]
Range: TypeAlias = tuple[Fraction, Fraction]

_LINE, _FILL, _GREY, _RED, _DARK = "#1f5fa8", "#9dc1ea", "#cfcfcf", "#f9d9c4", "#444444"
_TRUE, _FALSE = Paint(_FILL, _FILL), Paint(_RED, _RED)
_UNKNOWN = Paint(_GREY, hatched=True)  # so that unknown and false differ without colour too
_ZERO = Fraction(0)
_MAX_VALUES = 12  # more would cover each other


class Verdicts(NamedTuple):
    true: Pieces
    unknown: Pieces
    false: Pieces
    allowed: Pieces

    def landmarks(self) -> list[Point]:
        return [point for part in self for piece in part for point in landmarks(piece)]


def legend(verdicts: Verdicts, *, knows_allowed: bool) -> dict[str, Paint]:
    keys = {"true": Paint(_FILL, _LINE), "false": _FALSE, "unknown": _UNKNOWN}
    if not knows_allowed:
        del keys["false"]
    if all(verdicts.allowed):  # a piece without bounds is everything
        keys["not allowed" if knows_allowed else "false, or not allowed"] = Paint("white", _DARK)
    return keys


def line_chart(name: str, verdicts: Verdicts) -> Chart:
    ends = sorted({x for x, _ in verdicts.landmarks()})
    low, high = _window(ends)
    ticks = [Tick(float(end), str(end)) for end in ends] if 0 < len(ends) <= _MAX_VALUES else None
    chart = Chart((7, 1.1), Axis(float(low), float(high), name, ticks), Axis(-0.5, 0.5, ticks=[]))
    for start, finish in pairwise([low, *ends, high]):
        if paint := _paint_at(verdicts, ((start + finish) / 2, _ZERO)):
            left, right = float(start), float(finish)
            band = [(left, -0.2), (right, -0.2), (right, 0.2), (left, 0.2)]
            chart.marks.append(Area(band, paint))
            for end, arrow in {low: "<", high: ">"}.items():
                if end in (start, finish):
                    chart.marks.append(Dot((float(end), 0), Paint(paint.fill), 28, arrow))
    chart.marks += [_dot(verdicts, (end, _ZERO), 11) for end in ends]
    return chart


def _layers(verdicts: Verdicts) -> list[tuple[Pieces, Paint]]:
    return [(verdicts.false, _FALSE), (verdicts.unknown, _UNKNOWN), (verdicts.true, _TRUE)]


def _paint_at(verdicts: Verdicts, point: Point) -> Paint | None:
    return next((paint for part, paint in _layers(verdicts)[::-1] if contains(part, point)), None)


def _dot(verdicts: Verdicts, point: Point, size: float) -> Dot:
    """A dot whose colour tells the verdict at the point itself."""
    paint = _paint_at(verdicts, point)
    fill = _LINE if paint is _TRUE else paint.fill if paint else "white"
    return Dot(_place(point), Paint(fill, _DARK), size)


def plane_chart(names: Sequence[str], verdicts: Verdicts) -> Chart:
    chart, landmarks = Chart((6, 5), has_grid=True), verdicts.landmarks()
    across, up = _window([x for x, _ in landmarks]), _window([y for _, y in landmarks])
    # The frame lies just out of sight, so that its sides are not taken for borders.
    (left, right), (bottom, top) = _widened(across), _widened(up)
    frame = [(left, bottom), (right, bottom), (right, top), (left, top)]
    for part, paint in _layers(verdicts):
        for piece in part:
            corners = clipped(frame, piece)
            if len(places := list(map(_place, corners))) > 2:
                chart.marks.append(Area(places, paint))
            elif places and paint is not _TRUE:
                chart.marks.append(Line(places, paint.fill, 3))
                ends = [(x, y) for x, y in corners if left < x < right and bottom < y < top]
                chart.marks += [Dot(_place(end), paint) for end in ends]
    shown: dict[Point, None] = {}
    for part, color, width in ((verdicts.allowed, _DARK, 0.8), (verdicts.true, _LINE, 2)):
        lines = list(borders(part, frame))
        for start, end, is_closed in lines:
            chart.marks.append(Line([_place(start), _place(end)], color, width, not is_closed))
        shown |= dict.fromkeys(corners_of(lines))
    shown |= dict.fromkeys(corners_of(list(borders(verdicts.unknown, frame))))
    inside = [(x, y) for x, y in shown if left < x < right and bottom < y < top]
    chart.marks += [_dot(verdicts, corner, 7) for corner in inside]
    if len(inside) <= _MAX_VALUES:
        chart.marks += _corner_labels(inside, (right - left, top - bottom))
    drawn = [point for part in verdicts for piece in part for point in clipped(frame, piece)]
    across, up = _trimmed(across, [x for x, _ in drawn]), _trimmed(up, [y for _, y in drawn])
    chart.across, chart.up = Axis(*_place(across), names[0]), Axis(*_place(up), names[1])
    return chart


def _corner_labels(corners: list[Point], size: Point) -> Iterator[Label]:
    for x, y in corners:
        # A value goes below its corner if another corner is where it would stand.
        gaps = [((other[0] - x) / size[0], (other[1] - y) / size[1]) for other in corners]
        is_crowded = any(0 < across < 0.18 and 0 <= up < 0.07 for across, up in gaps)
        yield Label(_place((x, y)), f"({x}, {y})", (6, -14 if is_crowded else 6), 10)


def corners_of(lines: Sequence[tuple[Point, Point, bool]]) -> list[Point]:
    """Where a border turns, ends, or changes between open and closed."""
    meeting: dict[Point, list[tuple[Fraction | None, bool]]] = {}
    for start, end, is_closed in lines:
        slope = (end[1] - start[1]) / (end[0] - start[0]) if end[0] != start[0] else None
        for point in {start, end}:
            meeting.setdefault(point, []).append((slope, is_closed))
    return [point for point, arms in meeting.items() if len(arms) != 2 or arms[0] != arms[1]]


def borders(pieces: Pieces, frame: list[Point]) -> Iterator[tuple[Point, Point, bool]]:
    """The stretches of the union's border, each with whether it belongs to the union."""
    bounds = list({bound for piece in pieces for bound in piece})
    edges = {(min(s), max(s)) for piece in pieces for s in sides(clipped(frame, piece))}
    parts = {part for edge in edges for part in stretches(*edge, bounds)}
    for start, end in sorted(parts):
        middle = between(start, end)
        normal = (end[1] - start[1], start[0] - end[0]) if start != end else (Fraction(1), _ZERO)
        beside = [
            _reaches(pieces, middle, (sign * normal[0], sign * normal[1])) for sign in (1, -1)
        ]
        if not (inside := contains(pieces, middle)) and not any(beside):
            continue
        if not (inside and all(beside)):
            yield start, end, inside


def _reaches(pieces: Pieces, point: Point, direction: Point) -> bool:
    """Whether the union holds what lies next to the point in that direction."""

    def holds(bound: HalfPlane) -> bool:
        lean = bound.slack(point) or bound.x * direction[0] + bound.y * direction[1]
        return lean > 0 if lean else not bound.strict

    return any(all(map(holds, piece)) for piece in pieces)


def _window(values: Sequence[Fraction]) -> Range:
    low, high = min(values, default=_ZERO), max(values, default=_ZERO)
    margin = (high - low) / 4 or abs(high) / 2 or Fraction(5)
    return low - margin, high + margin


def _trimmed(window: Range, drawn: Sequence[Fraction]) -> Range:
    """The window, without most of a margin in which nothing is drawn."""
    low, high = window
    room = (high - low) / 12
    return max(low, min(drawn, default=low) - room), min(high, max(drawn, default=high) + room)


def _widened(window: Range) -> Range:
    low, high = window
    return 2 * low - high, 2 * high - low


def _place(point: Point) -> Place:
    return float(point[0]), float(point[1])
