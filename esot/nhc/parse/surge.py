"""The KML of storm-surge watches and warnings. Its storm and advisory are in its name alone, and it has no time."""

import re
from collections import defaultdict
from xml.etree.ElementTree import Element

import shapely

from esot.errors import InputError
from esot.nhc.counties.coast import counties_touching
from esot.nhc.numbers import advisory_number, serial_of
from esot.nhc.parse.format import Format, Source
from esot.nhc.parse.kml import name_of, polygons_in, read_document
from esot.nhc.parse.warning_lines import Drawn
from esot.nhc.products import Products, Remarks, Unreadable
from esot.nhc.warnings import SurgeCounties

_NAME = re.compile(r"(?P<storm>[a-z]{2}\d{6})_WatchWarningSS_(?P<number>\d{3}[a-z]?)adv", re.IGNORECASE | re.ASCII)
_KINDS = {"storm surge warning": "surge_warning", "storm surge watch": "surge_watch"}


def _read(source: Source) -> Products | None:
    if not _is_surge_kml(source):
        return None
    named = _NAME.match(source.path.name)
    if not named:
        cause = "only its name can tell its storm. Name it like AL052019_WatchWarningSS_042adv.kml."
        return Products(remarks=Remarks((Unreadable(f"{source.path}: {cause}", product="surge"),)))
    drawn = read_areas(source.content)
    storm = named["storm"].upper()
    number = str(advisory_number(named["number"]))
    surge = SurgeCounties(storm, number, counties_touching(drawn.shapes, source.state), is_partial=bool(drawn.faults))
    messages = [f"{source.path}: {fault} The rest is used." for fault in drawn.faults]
    lost = [Unreadable(each, storm, serial_of(number), product="surge", advisory=number) for each in messages]
    return Products(surge=(surge,), remarks=Remarks(tuple(lost)))


def _is_surge_kml(source: Source) -> bool:
    if _NAME.match(source.path.name):
        return True
    return "<kml" in source.text[:1000] and "<name>Storm Surge Wa" in source.text


def read_areas(content: bytes) -> Drawn:
    """The polygons by kind. A placemark that cannot be used is named, since it may hide a warning."""
    areas: dict[str, list[shapely.Geometry]] = defaultdict(list)
    faults = []
    for placemark in read_document(content).iterfind(".//{*}Placemark"):
        try:
            kind, polygons = _area(placemark)
            areas[kind] += polygons
        except InputError as error:
            faults.append(str(error))
    if faults and not areas:
        raise InputError(faults[0])
    return Drawn(dict(areas), tuple(dict.fromkeys(faults)))


def _area(placemark: Element) -> tuple[str, list[shapely.Geometry]]:
    name = name_of(placemark)
    if name.lower() not in _KINDS:
        raise InputError(f"the placemark {name[:60]!r} is neither a Storm Surge Watch nor a Storm Surge Warning.")
    polygons = polygons_in(placemark)
    if not polygons:
        raise InputError(f"a placemark {name!r} has no polygon.")
    return _KINDS[name.lower()], polygons


def _unreadable(name: str, message: str) -> Unreadable | None:
    named = _NAME.match(name)
    if not named:
        return None
    number = str(advisory_number(named["number"]))
    return Unreadable(message, named["storm"].upper(), serial_of(number), product="surge", advisory=number)


FORMAT = Format(_read, _unreadable)
