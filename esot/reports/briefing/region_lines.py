"""The summary's table, with one line for each region, for the page, the terminal and Prefect's artifacts."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from esot.advice.results import Briefing, RegionAdvice
from esot.english import capitalised, count, counted, day_and_hour
from esot.reports.briefing.order_times import ready_at
from esot.reports.briefing.text import (
    order_sentences,
    people_sentences,
    shelter_sentences,
    warning_sentences,
    water_sentences,
)
from esot.reports.briefing.text.people_sentences import BLANK
from esot.reports.briefing.urgency import Stance, is_for_wind, shortfall, stance
from esot.reports.tables import Table

FEW_REGIONS = 4  # up to so many, there is room to say everything of each


class RegionLine(NamedTuple):
    region: str
    order: str
    ready_by: str
    people: str
    places_open: str
    inside: str
    warning: str
    surge: str
    rain: str
    change: str


_HEADER = RegionLine(
    "Region",
    "Order",
    "Ready by",
    "People expected",
    "Places open",
    "Inside",
    "Warnings",
    "Surge",
    "Rain",
    "What changed",
)
_MOST_COLUMNS = 8
_UNKNOWN = "Unknown"
_NEEDLESS_WORDS = re.compile(r" (places now|for now|for the next advisory)$|(?<=more) for wind$")
_RANGE_OF_FIGURES = re.compile(r"(?<=\d) to (?=\d)")


def region_table(regions: Sequence[RegionAdvice], briefing: Briefing) -> Table:
    lines = [region_line(each, briefing)._replace(order=capitalised(flagged_order(each, briefing))) for each in regions]
    columns = columns_to_show(lines)
    return [tuple(getattr(line, column) for column in columns) for line in (header(regions), *lines)]


def header(regions: Iterable[RegionAdvice]) -> RegionLine:
    is_estimate = any(region.demand_note and region.has_wind_forecast for region in regions)
    return _HEADER._replace(people=f"{_HEADER.people} (estimate)") if is_estimate else _HEADER


def columns_to_show(lines: Sequence[RegionLine]) -> list[str]:
    """Those with something to say. That no source gives any surge or rain is said below the table."""
    nothing = {"surge": {BLANK, _UNKNOWN}, "rain": {BLANK, _UNKNOWN}}
    cells = {column: {getattr(line, column) for line in lines} for column in RegionLine._fields}
    columns = [column for column in cells if cells[column] - nothing.get(column, {BLANK})]
    if len(columns) > _MOST_COLUMNS and "ready_by" in columns:
        columns.remove("ready_by")  # the lead gives it too
    return columns


def region_line(region: RegionAdvice, briefing: Briefing) -> RegionLine:
    is_ordering = stance(region) is Stance.OPEN
    return RegionLine(
        region=region.title,
        order=capitalised(order_sentences.headline(region)),
        ready_by=day_and_hour(ready_at(region, briefing), region.zone) if is_ordering else BLANK,
        people=people_sentences.people_cell(region),
        places_open=_open_cell(region),
        inside=_inside_cell(region),
        warning=warning_sentences.in_brief(region, briefing),
        surge=_water_cell(water_sentences.surge_feet(region.water), water_sentences.lacks_surge(region, briefing)),
        rain=_water_cell(water_sentences.rain_inches(region.water), water_sentences.lacks_rain(region)),
        change=order_sentences.change(region) or BLANK,
    )


def shortened(line: RegionLine, region: RegionAdvice, briefing: Briefing) -> RegionLine:
    """For a printed page of many regions, where a line that wrapped would take the room of two."""
    return line._replace(
        order=_NEEDLESS_WORDS.sub("", line.order),
        people=people_sentences.people_figure(region),
        places_open=count(region.open_places),
        inside=BLANK if region.people_counted is None else count(region.people_counted),
        warning=warning_sentences.in_short(region, briefing),
        surge=line.surge.removesuffix(" ft"),
        rain=line.rain.replace(" in", ""),
    )


def shortened_header(line: RegionLine) -> RegionLine:
    return line._replace(people="Expected", places_open="Open", surge="Surge, ft", rain="Rain, in")


def _open_cell(region: RegionAdvice) -> str:
    if not region.shelters_open:
        return count(region.open_places)
    size = count(region.open_places) if region.open_places else _UNKNOWN
    return f"{size} in {counted(region.shelters_open, 'shelter')}"


def _inside_cell(region: RegionAdvice) -> str:
    if region.people_counted is None:
        return BLANK
    share = shelter_sentences.share_full(region)
    return f"{count(region.people_counted)} ({share})" if share else count(region.people_counted)


def _water_cell(figure: str, is_lacking: bool) -> str:
    return _RANGE_OF_FIGURES.sub("–", figure) or (_UNKNOWN if is_lacking else BLANK)


def flags(region: RegionAdvice, briefing: Briefing) -> list[str]:
    """The few words that set a region's line apart, the gravest first."""
    has_centre_passed = order_sentences.passage(region, briefing) == order_sentences.CENTRE_PASSED
    found = [
        "over capacity" if region.is_overfull else "",
        "short" if shortfall(region) else "",
        _cause(region),
        "flood threat" if region.has_flood_threat and not region.is_due_to_flood else "",
        "late" if region.is_late and is_for_wind(region) else "",
        "centre passed" if has_centre_passed else "",
    ]
    return list(filter(None, found))


def _cause(region: RegionAdvice) -> str:
    if not order_sentences.because(region):
        return ""
    if region.is_due_to_count:
        return "" if region.is_overfull else "filling up"
    return "for flood" if region.is_due_to_flood else "for warning"


def flagged_order(region: RegionAdvice, briefing: Briefing) -> str:
    """Like 'open 400 places now (for warning, late)'."""
    order = order_sentences.headline(region)
    marks = ", ".join(flags(region, briefing))
    return f"{order} ({marks})" if marks else order
