"""NHC's files for Google Earth. Those of wind watches and warnings are read, and the others are named."""

import re
from contextlib import suppress
from xml.etree.ElementTree import Element

import shapely

from esot.errors import InputError
from esot.nhc.counties.coast import counties_along
from esot.nhc.numbers import advisory_number, serial_of
from esot.nhc.parse.format import Format, Source
from esot.nhc.parse.issue_times import from_local_time
from esot.nhc.parse.kml import lines_in, name_of, read_document
from esot.nhc.parse.warning_lines import CODES, sound_lines
from esot.nhc.products import Products, Remarks, Unreadable
from esot.nhc.warnings import WIND, CountyWarnings

_NAME = re.compile(r"(?P<storm>[a-z]{2}\d{6})_(?P<number>\d{3}[a-z]?)adv_WW\b", re.IGNORECASE | re.ASCII)
_CODE_BY_NAME = {kind.replace("_", " "): code for code, kind in CODES.items()}
_INSTEAD = "Give the zipped shapefiles instead, such as al102023_5day_011.zip or 2023082906_wsp_120hr5km.zip."


def _read(source: Source) -> Products | None:
    named = _NAME.match(source.path.name)
    if named:
        return _warnings(source, named["storm"].upper(), str(advisory_number(named["number"])))
    if source.path.suffix.lower() != ".kmz":
        return None
    notice = f"Of KMZ files, only those named like AL102023_011adv_WW.kmz are read: not {source.path.name}. {_INSTEAD}"
    return Products(remarks=Remarks(notices=(notice,)))


def _warnings(source: Source, storm: str, number: str) -> Products:
    documents = [content for name, content in source.members.items() if name.lower().endswith(".kml")]
    root = read_document(documents[0] if documents else source.content)
    published_at = from_local_time(root.findtext(".//{*}Data[@name='advisoryDate']/{*}value"))
    if published_at is None:
        raise InputError(f"it has no advisoryDate like '800 PM EDT Tue Sep 03 2019'. {_INSTEAD}")
    drawn = sound_lines(map(_coded_line, root.iterfind(".//{*}Placemark")))
    kinds = counties_along(drawn.shapes, source.state)
    statement = CountyWarnings(number, published_at, WIND, kinds, storm, is_partial=bool(drawn.faults))
    messages = [f"{source.path}: {fault}. The rest is used." for fault in drawn.faults]
    lost = [Unreadable(each, storm, serial_of(number), published_at, product="track") for each in messages]
    return Products(warnings=(statement,), remarks=Remarks(tuple(lost)))


def _coded_line(placemark: Element) -> tuple[str, shapely.Geometry | None]:
    name = name_of(placemark)
    code = _CODE_BY_NAME.get(name.lower(), name)
    with suppress(InputError):
        return code, shapely.MultiLineString(lines_in(placemark))
    return code, None


def _unreadable(name: str, message: str) -> Unreadable | None:
    named = _NAME.match(name)
    if not named:
        return None
    number = str(advisory_number(named["number"]))
    return Unreadable(message, named["storm"].upper(), serial_of(number), product="track", advisory=number)


FORMAT = Format(_read, _unreadable)
