"""A briefing's small charts: people against places, and when the winds begin."""

from datetime import datetime

from markupsafe import Markup

from esot.advice.results import RegionAdvice
from esot.clock import HOUR
from esot.english import count
from esot.reports.briefing.text.people_sentences import people_cell
from esot.reports.briefing.urgency import expects_people, is_almost_nobody, people_expected
from esot.reports.drawing.svg import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    RULE,
    Figure,
    Plot,
    area_key,
    line,
    line_key,
    picture,
    tag,
    text,
)
from esot.revisions.wind_outlook import HOURS

_WIDTH = 400
_BAR_LEFT = 48
_WINDS = (
    ("Tropical storm, 34 kt (39 mph)", BLUE, "none"),
    ("50 kt (58 mph)", GREY, "7 3"),
    ("Hurricane, 64 kt (74 mph)", ORANGE, "2 3"),
)


def people_against_places(region: RegionAdvice) -> Markup:
    """Two rows on one scale: the people with their range, and the places open, ordered and left in the plan."""
    if not expects_people(region) or is_almost_nobody(people_expected(region)):
        return Markup()
    expected = people_expected(region)
    most = max(region.plan_places, region.demand_high or expected, 1)

    def x(value: float) -> float:
        return _BAR_LEFT + (_WIDTH - _BAR_LEFT - 6) * value / most

    def bar(end: float, fill: str) -> Markup:
        return tag("rect", x=_BAR_LEFT, y=27, width=x(end) - _BAR_LEFT, height=11, fill=fill, stroke=GREY)

    people = people_cell(region)
    places = f"{count(region.advised_places)} with this advice, of {count(region.plan_places)}"
    parts = [
        text("People", 0, 22),
        text(people, _BAR_LEFT, 10, fill=GREY),
        line([(x(region.demand_low or expected), 18), (x(region.demand_high or expected), 18)], INK, 2),
        tag("circle", cx=x(expected), cy=18, r=4.5, fill=INK),
        text("Places", 0, 37),
        bar(region.plan_places, "#fff"),
        bar(region.advised_places, "#d9660f"),
        bar(region.open_places, "#a9d1ec"),
        text(places, _BAR_LEFT, 51, fill=GREY),
    ]
    return picture(f"People expected: {people}. Places: {places}.", _WIDTH, 55, parts)


def wind_arrival(region: RegionAdvice, cycle: datetime, ready_at: datetime) -> Figure:
    times = [cycle + float(hour) * HOUR for hour in HOURS]
    plot = Plot(left=40, right=_WIDTH - 20, top=8, bottom=108, start=times[0], end=times[-1], most=100)
    too_soon = tag("rect", x=plot.left, y=plot.top, width=plot.x(ready_at) - plot.left, height=100, fill=RULE)
    parts = [too_soon, *plot.value_axis("%"), *plot.day_axis(region.zone, plot.bottom)]
    legend = []
    for chances, (label, colour, dashes) in zip(region.arrival, _WINDS, strict=True):
        points = [(plot.x(time), plot.y(100 * chance)) for time, chance in zip(times, chances, strict=True)]
        parts.append(line(points, colour, 2.2, dashes))
        legend.append(line_key(label, colour, 2.2, dashes))
    legend.append(area_key(RULE, "Before an order takes effect", edge="none"))
    svg = picture("The chance that winds have begun, by time", _WIDTH, 142, parts)
    return Figure(svg, legend, f"The chance that winds have begun in {region.exposed_county}, the most exposed county.")
