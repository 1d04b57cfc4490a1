"""The KML of peak storm surge: a range of feet for each stretch of open coast, bay, river and key."""

import json
import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from xml.etree.ElementTree import Element

import shapely

from esot.clock import HOUR, iso_to_utc
from esot.errors import InputError
from esot.geography.counties import State
from esot.nhc.counties.coast import counties_beside, counties_under
from esot.nhc.numbers import advisory_number, is_intermediate, serial_of
from esot.nhc.parse.format import Format, Source
from esot.nhc.parse.kml import lines_in, name_of, polygons_in, read_document
from esot.nhc.peak_surge import PeakSurge
from esot.nhc.products import TEXT_LAG, Products, Remarks, Unreadable
from esot.water.amounts import FEET, range_of, range_pattern
from esot.water.conditions import CountyWater, highest, highest_by_county

_FILE_NAME = re.compile(r"(?P<storm>[a-z]{2}\d{6})_PeakStormSurge_(?P<number>\d{3}[a-z]?)adv", re.I | re.ASCII)
_TITLE = re.compile(r"(?P<storm>[a-z]{2}\d{6}), adv: (?P<number>\d{1,3}[a-z]?)\b.*?(?P<cycle>20\d{8})", re.I | re.ASCII)
_RANGE = range_pattern(FEET)
_INTERMEDIATE_LAG = 6 * HOUR  # from the cycle


@dataclass(frozen=True, eq=False)
class SurgeMap:
    """The shapes by what is forecast for them. ``damaged`` names the placemarks whose shapes could not be read."""

    storm: str
    advisory: str
    due_at: datetime
    lines: dict[CountyWater, list[shapely.Geometry]]
    areas: dict[CountyWater, list[shapely.Geometry]]
    damaged: list[str]


def _read(source: Source) -> Products | None:
    named = _FILE_NAME.match(source.path.name)
    if not named and not ("<kml" in source.text[:1000] and "Peak Storm Surge" in source.text[:2000]):
        return None
    try:
        drawn = read_surge_map(source.content)
        if named and named["storm"].upper() != drawn.storm:
            raise InputError(f"it is named for {named['storm'].upper()}, but is of {drawn.storm}.")
    except InputError as error:
        message = f"{source.path}: {error}"
        failure = _unreadable(source.path.name, message) or Unreadable(message, product="peak_surge")
        return Products(remarks=Remarks((failure,)))
    forecast = PeakSurge(drawn.storm, drawn.advisory, drawn.due_at, _by_county(drawn, source.state))
    messages = [f"{source.path}: the shape of {name[:80]!r} is damaged. The rest is used." for name in drawn.damaged]
    lost = [Unreadable(each, drawn.storm, product="peak_surge", advisory=drawn.advisory) for each in messages]
    return Products(peak_surge=(forecast,), remarks=Remarks(tuple(lost)))


def read_surge_map(content: bytes) -> SurgeMap:
    root = read_document(content)
    storm, advisory, due_at = _identity(root)
    drawn = SurgeMap(storm, advisory, due_at, defaultdict(list), defaultdict(list), [])
    for placemark in root.iterfind(".//{*}Placemark"):
        if placemark.find(".//{*}Point") is not None:  # a label or a breakpoint
            continue
        lines = polygons = None
        with suppress(InputError):
            lines, polygons = lines_in(placemark), polygons_in(placemark)
        if lines:
            drawn.lines[_forecast(placemark)] += lines
        if polygons:
            drawn.areas[_forecast(placemark)] += polygons
        if not (lines or polygons):
            drawn.damaged.append(name_of(placemark))
    return drawn


def _identity(root: Element) -> tuple[str, str, datetime]:
    """The storm, the advisory, and when that was due."""
    name = name_of(root[0])
    title = _TITLE.search(name)
    if not title:
        raise InputError(f"its title, {name[:80]!r}, does not give its storm, advisory and cycle.")
    advisory = str(advisory_number(title["number"]))
    lag = _INTERMEDIATE_LAG if is_intermediate(advisory) else TEXT_LAG
    return title["storm"].upper(), advisory, iso_to_utc(title["cycle"]) + lag


def _forecast(placemark: Element) -> CountyWater:
    """From its description, which is JSON; or else from its name, which is like "Tampa Bay...8-12 ft"."""
    name = name_of(placemark)
    place, _, stated = name.rpartition("...")
    with suppress(ValueError, LookupError, TypeError, RecursionError):
        stated = str(json.loads(placemark.findtext("{*}description", ""))["peak_surge_range"])
    feet = range_of(_RANGE.fullmatch(stated.strip()))
    return CountyWater(*feet) if feet else CountyWater(unread=(f"Peak surge, {place[:80]}: {stated[:80]!a}",))


def _by_county(drawn: SurgeMap, state: State) -> dict[str, CountyWater]:
    """A county takes the highest range that touches it."""
    reached = [*counties_beside(drawn.lines, state, highest).items(), *counties_under(drawn.areas, state).items()]
    return highest_by_county((fips, forecast) for forecast, counties in reached for fips in counties)


def _unreadable(name: str, message: str) -> Unreadable | None:
    named = _FILE_NAME.match(name)
    if not named:
        return None
    number = str(advisory_number(named["number"]))
    return Unreadable(message, named["storm"].upper(), serial_of(number), product="peak_surge", advisory=number)


FORMAT = Format(_read, _unreadable)
