"""Which column of a plan holds what."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from esot.errors import InputError
from esot.files.tables import Table, words

_CLASS_WORD = r"(?:shelter )?(?:priority class|class|priority|tier|phase|level|group)"
_PLACES_WORD = r"(?:capacity|capacities|cap|places|spaces|beds|cots)"
_UNIT = r"(?: (?:\d+ ?sq ?ft|people|persons))?"

# Within a role, an earlier pattern wins. A plan that gives both a shelter requirement and the
# larger population it was derived from means the requirement.
_ROLES = {
    "county": (r"(county|parish|counties)( ?name)?", r"county (or )?(parish|city)|jurisdiction|locality"),
    "fips": (r"(county ?)?(fips|geoid)( ?code)?|county code|countyfp",),
    "region": (r"((hurricane|shelter|planning) )?(region|conglomerate)( name)?", r"zone|district|area"),
    "state": (r"state( code)?",),
    "shelter_class": (rf"{_CLASS_WORD}( number| no)?",),
    "capacity": (
        rf"(shelter )?{_PLACES_WORD}{_UNIT}",
        rf"(total|evacuation|evac|max|maximum|planned|available|number of) (shelter )?{_PLACES_WORD}{_UNIT}",
    ),
    "population": (
        r"(shelter(ing)? )?(demand|requirements?|need)( \d.*| people| persons)?|shelter(ing)? population|evacuees",
        r"(total|expected|estimated|planned) (county )?(shelter )?(demand|requirement|need)",
        r"(total )?(vulnerable|at risk) (population|pop|people|persons)|population at risk|vulnerable",
        r"(total |county )?(population|pop)|people",
    ),
}
_CLASS_COLUMN = re.compile(
    rf"(?:{_PLACES_WORD} )?(?:{_CLASS_WORD}|(?P<letter>[a-z]))? ?(?P<number>\d{{1,3}})(?: {_PLACES_WORD})?{_UNIT}"
)


@dataclass(frozen=True)
class Layout:
    """Column positions by role, and ``classes[number]`` for a plan with a column per class."""

    roles: dict[str, int]
    classes: dict[int, int]
    class_letters: frozenset[str]


def names_counties(header: Sequence[str]) -> bool:
    return bool(_matches(header, "county") or _matches(header, "fips"))


def _matches(header: Sequence[str], role: str) -> list[int]:
    for pattern in _ROLES[role]:
        if found := [at for at, cell in enumerate(header) if re.fullmatch(pattern, words(cell))]:
            return found
    return []


def find_layout(table: Table) -> Layout:
    def refuse_twins(first: int, second: int, what: str) -> InputError:
        names = f"{table.header[first]!r} and {table.header[second]!r}"
        return InputError(f"{table.path}: columns {names} could both be {what}. Rename or remove one.")

    roles = {}
    for role in _ROLES:
        found = _matches(table.header, role)
        if len(found) > 1:
            raise refuse_twins(found[0], found[1], f"the {role.replace('_', ' ')}")
        if found:
            roles[role] = found[0]
    classes: dict[int, int] = {}
    letters = set()
    if not {"shelter_class", "capacity"} <= roles.keys():
        for at, cell in enumerate(table.header):
            if match := _CLASS_COLUMN.fullmatch(words(cell)):
                number = int(match["number"])
                if classes.setdefault(number, at) != at:
                    raise refuse_twins(classes[number], at, f"class {number}")
                letters.add(match["letter"] or "")
    if classes:
        roles.pop("capacity", None)
        roles.pop("shelter_class", None)
    return Layout(roles, classes, frozenset(letters))
