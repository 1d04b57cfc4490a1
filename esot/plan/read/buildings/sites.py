"""Which buildings stand on one campus."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence

from esot.plan.read.rows.counties import CountyRows
from esot.plan.read.rows.entries import Entry
from esot.plan.spelling import is_same_address, loose_key, street_key, street_number

_CAMPUS_DEGREES = 0.01  # about 1 km
_MOST_COMPARED = 50  # namesakes that a row is compared with, which keeps time linear
_PART = r"(?:bldg|building|wing|annex|gym|gymnasium|cafeteria|auditorium|classrooms?|media center)\b"
# The end of 'Pine High, Bldg 3', 'Pine High (main gym)' or 'Pine High School Cafeteria', but not of 'Elm Gym'.
_PART_OF_CAMPUS = re.compile(
    rf"(?i)(?:(?: ?[(,:/]| [-–—]) ?(?:\w+ )?{_PART}| (?:bldg|building)\W+(?:\d+|[a-z])\b"
    rf"|(?:(?<=school)|(?<=high)|(?<=middle)|(?<=elementary)|(?<= [hme]s)) {_PART}).*"
)


def group_by_site(rows: CountyRows, entries: Sequence[Entry]) -> list[list[int]]:
    """Positions in ``entries``. A column of campuses decides, or else one address, or one name in one place."""
    sites: dict[int, list[int]] = defaultdict(list)
    by_place: dict[object, int] = {}
    by_name: dict[object, dict[int, Entry]] = defaultdict(dict)
    for at, entry in enumerate(entries):
        place = _place(rows, entry)
        name = _campus_name(entry)
        namesakes = by_name[entry.line.county, loose_key(name)] if name and not _campus(rows, entry) else {}
        site = by_place.get(place)
        if site is None:
            site = next((site for site, other in namesakes.items() if not _is_elsewhere(rows, entry, other)), at)
        if place:
            by_place[place] = site
        if len(namesakes) < _MOST_COMPARED:
            namesakes.setdefault(site, entry)
        sites[site].append(at)
    return list(sites.values())


def site_name(rows: CountyRows, first: Entry, is_campus: bool) -> str:
    """From a site's first building; empty if the site has no name but the building's."""
    return _campus(rows, first) or (_campus_name(first) if is_campus else "")


def _campus(rows: CountyRows, entry: Entry) -> str:
    return rows.public(entry.line.row, "site")


def _campus_name(entry: Entry) -> str:
    return _PART_OF_CAMPUS.sub("", entry.name)


def _place(rows: CountyRows, entry: Entry) -> object:
    """What the buildings of one campus or one street address share; None if the row gives neither."""
    line = entry.line
    if campus := _campus(rows, entry):
        return line.county, campus.casefold()
    address = rows.given(line.row, "address")
    if not street_number(address):
        return None
    return line.county, rows.given(line.row, "city").casefold(), street_key(address)


def _is_elsewhere(rows: CountyRows, entry: Entry, other: Entry) -> bool:
    if entry.line.point and other.line.point:
        return math.dist(entry.line.point, other.line.point) > _CAMPUS_DEGREES
    mine, theirs = ([rows.given(each.line.row, role) for role in ("address", "city")] for each in (entry, other))
    return any(here and there and not is_same_address(here, there) for here, there in zip(mine, theirs, strict=True))
