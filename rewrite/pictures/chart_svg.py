"""Writing a chart as SVG. It needs no library, so it also works in a web page."""

import math
from collections.abc import Iterable, Iterator, Sequence
from html import escape

from rewrite.pictures.chart import (
    FONT_SIZE,
    GRID,
    INK,
    Area,
    Axis,
    Chart,
    Dot,
    Label,
    Line,
    Paint,
    Place,
    Tick,
)
from rewrite.pictures.picture import printable

_POINTS_PER_INCH = 56  # of the space between the axes; the labels take the rest of the 72
_LETTER = 0.6 * FONT_SIZE  # the width of an average letter
_ROW = 1.5 * FONT_SIZE
_MARGIN = 14
_MOST_TICKS = 8


def svg_of(chart: Chart) -> str:
    return _Page(chart).text()


class _Page:
    """A chart on a page, whose origin is the top left corner of the space between the axes."""

    def __init__(self, chart: Chart) -> None:
        self._chart = chart
        self._width, self._height = (_POINTS_PER_INCH * each for each in chart.inches)
        self._across, self._up = _ticks(chart.across), _ticks(chart.up)
        self._left = _MARGIN + _widest(tick.text for tick in self._up)

    def text(self) -> str:
        chart, title = self._chart, self._chart.title.splitlines()
        overhang = (_widest(title) - self._width) / 2
        left = _MARGIN + max(self._left + _ROW * bool(chart.up.label), overhang)
        labels = [each for each in chart.marks if isinstance(each, Label)]
        right = _MARGIN + max(
            self._width
            + max(overhang, 3.5 * _MARGIN + _widest(chart.legend) if chart.legend else 0),
            *[self._at(x.place)[0] + x.offset[0] + _widest([x.text]) for x in labels],
            self._width + _MARGIN,
        )
        top = 2 * _MARGIN + _ROW * len(title)
        width, height = left + right, top + max(self._height + 3 * _ROW, _ROW * len(chart.legend))
        parts = [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}pt" height="{height:.0f}pt"'
            f' viewBox="0 0 {width:.0f} {height:.0f}" font-family="Helvetica, Arial, sans-serif">',
            '<rect width="100%" height="100%" fill="white"/>',
            f'<g transform="translate({left:.0f} {top:.0f})">',
            '<pattern id="stripes" width="6" height="6" patternUnits="userSpaceOnUse"'
            ' patternTransform="rotate(45)"><rect width="1.2" height="6" fill="white"/></pattern>',
            f'<clipPath id="frame"><rect width="{self._width}" height="{self._height}"/>',
            "</clipPath>",
            *self._grid(),
            *self._axes(),
            *map(self._mark, chart.layers()),
            *self._legend(),
            *[
                _text((self._width / 2, _ROW * row + _MARGIN + FONT_SIZE - top), line, "middle")
                for row, line in enumerate(title)
            ],
        ]
        return "\n".join([*parts, "</g></svg>\n"])

    def _at(self, place: Place) -> Place:
        across, up = _share(self._chart.across, place[0]), _share(self._chart.up, place[1])
        return self._width * across, self._height * (1 - up)

    def _tick_places(self) -> tuple[list[float], list[float]]:
        xs = [self._at((tick.value, 0))[0] for tick in self._across]
        return xs, [self._at((0, tick.value))[1] for tick in self._up]

    def _grid(self) -> Iterator[str]:
        if self._chart.has_grid:
            xs, ys = self._tick_places()
            yield from (_line([(x, 0), (x, self._height)], GRID) for x in xs)
            yield from (_line([(0, y), (self._width, y)], GRID) for y in ys)

    def _axes(self) -> Iterator[str]:
        (xs, ys), bottom = self._tick_places(), self._height
        yield _line([(0, 0)] * bool(ys) + [(0, bottom), (self._width, bottom)], INK)
        for x, tick in zip(xs, self._across, strict=True):
            yield _line([(x, bottom), (x, bottom + 4)], INK)
            yield _text((x, bottom + _ROW), tick.text, "middle", color=tick.color)
        for y, tick in zip(ys, self._up, strict=True):
            yield _line([(-4, y), (0, y)], INK)
            yield _text((-7, y + 4), tick.text, "end", color=tick.color)
        yield _text((self._width / 2, bottom + 2 * _ROW), self._chart.across.label, "middle")
        label = _text((-bottom / 2, -self._left), self._chart.up.label, "middle")
        yield f'<g transform="rotate(-90)">{label}</g>'

    def _mark(self, mark: Area | Line | Dot | Label) -> str:
        if isinstance(mark, Area | Line):
            points = list(map(self._at, mark[0]))
            shape = (
                _polygon(points, mark.paint) if isinstance(mark, Area) else _line(points, *mark[1:])
            )
            return f'<g clip-path="url(#frame)">{shape}</g>'
        x, y = self._at(mark.place)
        if isinstance(mark, Label):
            place = x + mark.offset[0], y - mark.offset[1]
            return _text(place, mark.text, "start", mark.size, mark.color)
        radius = mark.size / 2
        if mark.shape == "o":
            return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius}" {_painted(mark.paint, 1)}/>'
        tip = radius if mark.shape == ">" else -radius
        return _polygon([(x + tip, y), (x - tip, y - radius), (x - tip, y + radius)], mark.paint)

    def _legend(self) -> Iterator[str]:
        x, y = self._width + 1.5 * _MARGIN, (self._height - _ROW * len(self._chart.legend)) / 2
        for name, paint in self._chart.legend.items():
            yield _polygon([(x, y + 4), (x + 20, y + 4), (x + 20, y + 14), (x, y + 14)], paint)
            yield _text((x + 27, y + 13), name, "start")
            y += _ROW


def _share(axis: Axis, value: float) -> float:
    return (value - axis.start) / (axis.end - axis.start)


def _ticks(axis: Axis) -> Sequence[Tick]:
    """The axis's own ticks, or else the multiples of 1, 2 or 5 times a power of ten."""
    if axis.ticks is not None:
        return axis.ticks
    low, high = sorted((axis.start, axis.end))
    least = max((high - low) / _MOST_TICKS, axis.is_whole)
    power = 10.0 ** math.floor(math.log10(least))
    step = next(each * power for each in (1, 2, 5, 10) if each * power >= least)
    values = [n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1)]
    return [Tick(value, f"{value:.12g}") for value in values]


def _widest(texts: Iterable[str]) -> float:
    return _LETTER * max(map(len, texts), default=0)


def _points(points: Iterable[Place]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)


def _painted(paint: Paint, width: float) -> str:
    return f'fill="{paint.fill}" stroke="{paint.edge or "none"}" stroke-width="{width}"'


def _polygon(corners: Iterable[Place], paint: Paint) -> str:
    start = f'<polygon points="{_points(corners)}"'
    return f"{start} {_painted(paint, 0.6)}/>" + f'{start} fill="url(#stripes)"/>' * paint.hatched


def _line(points: Iterable[Place], color: str, width: float = 0.8, dashed: bool = False) -> str:
    style = f'fill="none" stroke="{color}" stroke-width="{width}"'
    style += f' stroke-dasharray="{3.7 * width:.1f} {1.6 * width:.1f}"' * dashed
    return f'<polyline points="{_points(points)}" {style}/>'


def _text(place: Place, text: str, anchor: str, size: float = FONT_SIZE, color: str = INK) -> str:
    """A pale outline keeps it legible on top of lines."""
    return (
        f'<text x="{place[0]:.1f}" y="{place[1]:.1f}" text-anchor="{anchor}" font-size="{size}"'
        f' fill="{color}" stroke="white" stroke-width="2" stroke-opacity="0.5"'
        f' paint-order="stroke">{escape(printable(text), quote=False)}</text>'
    )
