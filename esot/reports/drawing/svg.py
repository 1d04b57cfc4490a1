"""Drawing as SVG text. Briefings draw this way because importing matplotlib takes longer than the advice does."""

import html
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from functools import cache
from math import ceil, floor, log10
from zoneinfo import ZoneInfo

from markupsafe import Markup

from esot.english import count

XY = tuple[float, float]

INK = "#1a1a1a"
GREY = "#666"
RULE = "#ddd"
BLUE = "#0072b2"
PALE_BLUE = "#a9d1ec"
ORANGE = "#b84a00"
PALE_ORANGE = "#f8dcc4"

_MOST_DAYS_NAMED = 6


def tag(name: str, *content: str, **attributes: str | float) -> Markup:
    """Content that is not already markup is escaped. ``stroke_width`` is written stroke-width, ``class_`` class."""
    written = "".join([f' {_attribute_name(key)}="{_attribute_value(value)}"' for key, value in attributes.items()])
    if not content:
        return Markup(f"<{name}{written}/>")
    inside = "".join([part if isinstance(part, Markup) else html.escape(part) for part in content])
    return Markup(f"<{name}{written}>{inside}</{name}>")


@cache
def _attribute_name(key: str) -> str:
    return key.rstrip("_").replace("_", "-")


def _attribute_value(value: str | float) -> str:
    return html.escape(value) if isinstance(value, str) else f"{round(value, 2):g}"


def picture(description: str, width: float, height: float, parts: Iterable[Markup]) -> Markup:
    """``description`` is what a screen reader says."""
    box = f"0 0 {width:g} {height:g}"
    return tag("svg", Markup(), *parts, role="img", aria_label=description, viewBox=box, font_size=12)


def path_of(points: Iterable[XY]) -> str:
    return "M" + " ".join(f"{round(x, 1):g} {round(y, 1):g}" for x, y in points)


def line(points: Iterable[XY], colour: str = INK, width: float = 1, dashes: str = "none") -> Markup:
    return tag("path", d=path_of(points), fill="none", stroke=colour, stroke_width=width, stroke_dasharray=dashes)


def text(words: str, x: float, y: float, anchor: str = "start", **attributes: str | float) -> Markup:
    return tag("text", words, x=x, y=y, text_anchor=anchor, **attributes)


@dataclass(frozen=True)
class Key:
    """One entry of a legend. Its ``mark`` is drawn in a box of 24 by 14."""

    mark: Markup
    label: str

    @property
    def swatch(self) -> Markup:
        return tag("svg", self.mark, viewBox="0 0 24 14", aria_hidden="true")


def area_key(fill: str, label: str, edge: str = GREY) -> Key:
    return Key(tag("rect", x=0.5, y=0.5, width=23, height=13, fill=fill, stroke=edge), label)


def line_key(label: str, colour: str = INK, width: float = 2, dashes: str = "none") -> Key:
    return Key(line([(0, 7), (24, 7)], colour, width, dashes), label)


@dataclass(frozen=True)
class Figure:
    """The legend is set as text beside the picture, so that it wraps on a phone."""

    svg: Markup
    legend: list[Key]
    caption: str = ""


@dataclass(frozen=True)
class Plot:
    """A rectangle of a picture, with time from left to right and values from 0 at the bottom."""

    left: float
    right: float
    top: float
    bottom: float
    start: datetime
    end: datetime
    most: float

    def x(self, moment: datetime) -> float:
        share = (moment - self.start) / (self.end - self.start)
        return self.left + (self.right - self.left) * min(max(share, 0), 1)

    def y(self, value: float) -> float:
        return self.bottom - (self.bottom - self.top) * min(value / self.most, 1)

    def value_axis(self, unit: str = "") -> Iterator[Markup]:
        step = round_step(self.most)
        for number in range(floor(self.most / step) + 1):
            y = self.y(number * step)
            yield line([(self.left, y), (self.right, y)], RULE if number else GREY)
            yield text(count(number * step) + unit, self.left - 4, y + 4, "end", fill=GREY)

    def day_axis(self, zone: str, y: float) -> Iterator[Markup]:
        """A tick at each local midnight, and some of them named."""
        local = ZoneInfo(zone)
        first = self.start.astimezone(local).date()
        days = (self.end.astimezone(local).date() - first).days
        every = max(ceil(days / _MOST_DAYS_NAMED), 1)
        for number in range(days):
            day = first + timedelta(days=number + 1)
            x = self.x(datetime.combine(day, time(), local))
            yield line([(x, y), (x, y + 4)], GREY)
            if number % every == 0:
                yield text(f"{day:%a}", x, y + 16, "middle", fill=GREY)
                yield text(f"{day.day} {day:%b}", x, y + 29, "middle", fill=GREY)


def round_step(most: float) -> float:
    """The least whole 1, 2 or 5 times a power of ten that reaches ``most`` in five steps."""
    power = 10 ** max(floor(log10(most / 5)), 0)
    return next(size * power for size in (1, 2, 5, 10) if 5 * size * power >= most)
