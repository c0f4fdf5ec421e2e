"""A run as a timeline: a row for each kind of event, and below them a curve for each quantity."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise

from attrs import field, frozen

from rewrite.errors import RewriteError
from rewrite.pictures.chart import GRID, Area, Axis, Chart, Dot, Label, Line, Paint, Place, Tick
from rewrite.pictures.plot import Plot

_MAX_NUMBERED = 40
_MAX_HEIGHT = 40  # inches
_BLUE, _GREEN, _RED = "#1f5fa8", "#2e7d4f", "#b3261e"
_GREY, _PALE_GREEN = "#b3b3b3", "#e0ece5"
_LANE = 1.4  # rows for each quantity


@frozen
class Timeline(Plot):
    events: Sequence[tuple[Fraction, str]]  # each with the time since the start
    title: str = ""
    # Each has a value at the start and one after each event, and stays so between them.
    quantities: Mapping[str, Sequence[Fraction | int]] = field(factory=dict)
    violation: Fraction | None = None  # a moment to mark
    violation_label: str = "violated"

    def __attrs_post_init__(self) -> None:
        for name, values in self.quantities.items():
            if len(values) != len(self.events) + 1:
                raise RewriteError(f"{name} needs a value at the start and one after each event")

    def _chart(self) -> Chart:
        names = dict.fromkeys(name for _, name in self.events)
        rows: dict[str, float] = {name: row for row, name in enumerate(names)}
        points = [(float(time), rows[name]) for time, name in self.events]
        marked = None if self.violation is None else float(self.violation)
        if is_untimed := bool(points) and not (marked or any(time for time, _ in points)):
            points = [(step, row) for step, (_, row) in enumerate(points, 1)]
            marked = None if marked is None else len(points)
        times = [x for x, _ in points]
        end = 1.06 * (max([*times, marked or 0]) or 1)
        lanes = {name: values for name, values in self.quantities.items() if any(values)}
        floors = {name: len(rows) - 0.5 + _LANE * number for number, name in enumerate(lanes, 1)}
        top, bottom = -0.9, max([0.5, len(rows) - 0.5, *[y + 0.15 for y in floors.values()]])
        ticks = [Tick(row, name[:60]) for name, row in rows.items()]
        ticks += [Tick(floor - 0.35, name[:60], _GREEN) for name, floor in floors.items()]
        label = "step (no time passes)" if is_untimed else "time"
        across = Axis(-0.02 * end, end, label, is_whole=is_untimed)
        chart = Chart(
            (8, min(_MAX_HEIGHT, 1.2 + 0.4 * bottom)), across, Axis(bottom, top, "", ticks)
        )
        chart.marks += [Line([(across.start, row), (end, row)], GRID, 0.8) for row in rows.values()]
        chart.marks += [Line(_stairs(points), _GREY)] if points else []
        chart.marks += [Dot(point, Paint(_BLUE), 6) for point in points]
        if len(points) <= _MAX_NUMBERED and not is_untimed:
            chart.marks += _numbers(points)
        for name, values in lanes.items():
            chart.marks += _lane([0, *times, end], values, floors[name])
        if marked is not None:
            text = self.violation_label + f" at {self.violation}" * (not is_untimed)
            chart.marks.append(Line([(marked, top), (marked, bottom)], _RED, 1.5))
            chart.marks.append(Label((marked, top), text, (4, -10), 12, _RED))
        return chart


def _stairs(points: Sequence[Place]) -> list[Place]:
    """A curve that keeps each height until the next point."""
    turns = [corner for (_, y), after in pairwise(points) for corner in ((after[0], y), after)]
    return [points[0], *turns]


def _lane(
    times: list[float], values: Sequence[Fraction | int], floor: float
) -> Iterator[Area | Line | Label]:
    """A step curve, with each value that differs from the one before."""
    low, high = min(0, *values), max(0, *values)
    levels = [floor - 0.75 * float((value - low) / (high - low)) for value in values]
    curve = _stairs(list(zip(times, [*levels, levels[-1]], strict=True)))
    yield Area([(times[0], floor), *curve, (times[-1], floor)], Paint(_PALE_GREEN))
    yield Line(curve, _GREEN, 1.3)
    changes = [i for i, value in enumerate(values) if not i or value != values[i - 1]]
    for index in changes if len(changes) <= _MAX_NUMBERED else ():
        if values[index]:
            yield Label((times[index], levels[index]), str(values[index]), (3, 4), color=_GREEN)


def _numbers(points: list[Place]) -> list[Label]:
    """Number the events, since their places do not order those of one instant."""
    numbers: dict[Place, list[str]] = {}
    for number, point in enumerate(points, 1):
        numbers.setdefault(point, []).append(str(number))
    return [Label(point, ",".join(here), (4, 4)) for point, here in numbers.items()]
