"""A replay's timeline: places advised, people expected, warnings and real counts, for one region or several."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby

from markupsafe import Markup

from esot.clock import HOUR
from esot.english import about
from esot.nhc.warnings import KINDS, SURGE, WIND
from esot.reports.briefing.text.warning_sentences import FLOOD, hazard_of, warning_name
from esot.reports.drawing.svg import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    PALE_BLUE,
    XY,
    Figure,
    Key,
    Plot,
    area_key,
    line,
    line_key,
    path_of,
    picture,
    tag,
    text,
)
from esot.reports.drawing.warning_marks import WIND_FILLS

Count = tuple[datetime, int]

_WIDTH = 410
_HEIGHT = 288
_ADVICE_HOLDS = 6 * HOUR
_HEADROOM = 1.6  # the range's top can be ten times the rest, which would flatten everything else
_RANGE = "#d5e8f5"
_UNKNOWN = "unknown"
_STRIP_FILLS = WIND_FILLS | {
    "surge_warning": "#6b2d84",
    "surge_watch": "url(#dots)",
    "flash_flood_emergency": INK,
    "flash_flood_warning": "#2f9e57",
    "flood_watch": "url(#grid)",
}
_STRIP_TOPS = {WIND: 204, SURGE: 220, FLOOD: 236}
_EVENT_DASHES = ("none", "6 3 1 3")


@dataclass(frozen=True)
class Step:
    """What one advisory said. ``people`` is the low, middle and high of the peak; None once none is expected."""

    at: datetime
    places: int
    people: tuple[float, float, float] | None
    warnings: frozenset[str]
    unknown_hazards: frozenset[str]

    def warning(self, hazard: str) -> str | None:
        """The gravest kind of a hazard; "unknown" if no file gave them."""
        kinds = (kind for kind in KINDS if kind in self.warnings and hazard_of(kind) == hazard)
        return next(kinds, _UNKNOWN if hazard in self.unknown_hazards else None)


def timeline(steps: Sequence[Step], counts: Sequence[Count], events: dict[str, datetime], zone: str) -> Figure:
    """``events`` are marked by upright lines, under their labels in the legend."""
    ends = [*(step.at for step in steps[1:]), steps[-1].at + _ADVICE_HOLDS]
    times = [steps[0].at, ends[-1], *(time for time, _ in counts), *events.values()]
    expected = [step.people for step in steps if step.people]
    highest = max((high for _, _, high in expected), default=0)
    values = [10, *(step.places for step in steps), *(mid for _, mid, _ in expected), *(n for _, n in counts)]
    most = min(max(highest, 1.1 * max(values)), _HEADROOM * max(values))
    plot = Plot(left=56, right=_WIDTH - 20, top=8, bottom=196, start=min(times), end=max(times), most=most)
    drawn = _Timeline(plot, list(zip(steps, ends, strict=True)))

    parts = [*drawn.ranges(), *plot.value_axis(), *drawn.people(), drawn.places()]
    for hazard, top in _STRIP_TOPS.items():
        parts += drawn.strip(hazard, top)
    parts += plot.day_axis(zone, 252)
    legend = [line_key("Places advised", ORANGE, 3)]
    if expected:
        legend.append(line_key("People expected at the peak", BLUE, 2, "5 3"))
    if any(low < high for low, _, high in expected):
        legend.append(area_key(_RANGE, "Their range, 8 times in 10", edge=PALE_BLUE))
    if counts:
        parts += [_count_mark(plot.x(time), plot.y(people)) for time, people in counts]
        legend.append(Key(_count_mark(12, 7), "People counted"))
    for (label, time), dashes in zip(events.items(), _EVENT_DASHES, strict=False):
        parts.append(line([(plot.x(time), plot.top), (plot.x(time), plot.bottom)], INK, 1, dashes))
        legend.append(Key(line([(12, 0), (12, 14)], INK, 1, dashes), label))
    legend += drawn.warning_keys()

    caption = f"The range runs off the top, to {about(highest)}." if highest > most else ""
    svg = picture("Places advised, people expected and warnings, by advisory", _WIDTH, _HEIGHT, parts)
    return Figure(svg, legend, caption)


def _count_mark(x: float, y: float) -> Markup:
    return tag("circle", cx=x, cy=y, r=3.2, fill=INK, stroke="#fff", stroke_width=0.8, class_="count")


@dataclass(frozen=True)
class _Timeline:
    """Each step holds until its end."""

    plot: Plot
    spans: list[tuple[Step, datetime]]

    def _stairs(self, spans: Sequence[tuple[Step, datetime]], values: Sequence[float]) -> list[XY]:
        points = []
        for value, run in groupby(zip(spans, values, strict=True), key=lambda each: each[1]):
            alike = [span for span, _ in run]
            points += [(self.plot.x(time), self.plot.y(value)) for time in (alike[0][0].at, alike[-1][1])]
        return points

    def _people_stairs(self) -> Iterator[list[list[XY]]]:
        """The low, middle and high lines, for each stretch in which people are expected."""
        for is_expected, run in groupby(self.spans, key=lambda span: span[0].people is not None):
            spans = list(run)
            people = [step.people for step, _ in spans if step.people]
            if is_expected:
                yield [self._stairs(spans, values) for values in zip(*people, strict=True)]

    def ranges(self) -> Iterator[Markup]:
        for low, _, high in self._people_stairs():
            yield tag("path", d=path_of([*low, *reversed(high)]) + "z", fill=_RANGE)

    def people(self) -> Iterator[Markup]:
        for _, middle, _ in self._people_stairs():
            yield line(middle, BLUE, 2, "5 3")

    def places(self) -> Markup:
        return line(self._stairs(self.spans, [step.places for step, _ in self.spans]), ORANGE, 3)

    def strip(self, hazard: str, y: float) -> Iterator[Markup]:
        yield text(hazard.capitalize(), self.plot.left - 4, y + 10, "end", fill=GREY)
        for kind, run in groupby(self.spans, key=lambda span: span[0].warning(hazard)):
            spans = list(run)
            left, right = self.plot.x(spans[0][0].at), self.plot.x(spans[-1][1])
            if kind == _UNKNOWN:
                yield line([(left, y + 6), (right, y + 6)], GREY, 1.5, "1.5 3")
            elif kind:
                yield tag("rect", x=left, y=y, width=right - left, height=12, fill=_STRIP_FILLS[kind], class_=kind)

    def warning_keys(self) -> list[Key]:
        shown = {step.warning(hazard) for step, _ in self.spans for hazard in _STRIP_TOPS}
        keys = [area_key(_STRIP_FILLS[kind], warning_name(kind).capitalize()) for kind in KINDS if kind in shown]
        if _UNKNOWN in shown:
            keys.append(line_key("Warnings unknown", GREY, 1.5, "1.5 3"))
        return keys
