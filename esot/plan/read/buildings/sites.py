"""Which buildings stand on one campus."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Sequence

from esot.plan.read.rows.counties import CountyRows
from esot.plan.read.rows.entry import Entry
from esot.plan.spelling import is_same_address, loose_key, street_key, street_number

_CAMPUS_DEGREES = 0.01  # about 1 km
MOST_COMPARED = 50  # namesakes that a row is compared with, which keeps time linear in a list with one name throughout
_PART = r"(?:bldg|building|wing|annex|gym|gymnasium|cafeteria|auditorium|classrooms?|media center)\b"
_NAMES_A_PART = re.compile(_PART)  # a quick test that most names fail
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
    numbers = [(entry.county, street_number(entry.given["address"])) for entry in entries]
    # An address needs a number, since one road may have several shelters. Most numbers are used only once.
    shared = {(county, number) for (county, number), uses in Counter(numbers).items() if number and uses > 1}
    for at, entry in enumerate(entries):
        campus = rows.public(entry.given["site"])
        address = _street_address(entry) if numbers[at] in shared else None
        place = (entry.county, campus.casefold()) if campus else address
        namesakes = by_name[entry.county, loose_key(campus_name(entry))] if entry.name and not campus else {}
        site = by_place.get(place, at)
        if site == at and namesakes:
            site = next((site for site, other in namesakes.items() if not is_elsewhere(entry, other)), at)
        if place:
            by_place[place] = site
        if len(namesakes) < MOST_COMPARED:
            namesakes.setdefault(site, entry)
        sites[site].append(at)
    return list(sites.values())


def campus_name(entry: Entry) -> str:
    return _PART_OF_CAMPUS.sub("", entry.name) if _NAMES_A_PART.search(entry.name.lower()) else entry.name


def _street_address(entry: Entry) -> object:
    return entry.county, entry.given["city"].casefold(), street_key(entry.given["address"])


def is_elsewhere(entry: Entry, other: Entry, degrees: float = _CAMPUS_DEGREES) -> bool:
    """Points decide where both rows have one, since one spot may have its address written in two ways."""
    if entry.point and other.point:
        return math.dist(entry.point, other.point) > degrees
    is_other_street = differs(entry, other, "address") and not is_same_address(
        entry.given["address"], other.given["address"]
    )
    return is_other_street or differs(entry, other, "city")


def differs(entry: Entry, other: Entry, role: str) -> bool:
    mine = entry.given[role]
    theirs = other.given[role]
    return bool(mine and theirs) and loose_key(mine) != loose_key(theirs)
