"""The buildings of a list, each under a name that no other has."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Sequence
from typing import TypeVar

from esot.plan.model import Shelter, name_key
from esot.plan.read.buildings import traits
from esot.plan.read.buildings.sites import campus_name, group_by_site
from esot.plan.read.privacy import is_identifier
from esot.plan.read.rows.counties import CountyRows
from esot.plan.read.rows.entry import Entry, Given
from esot.plan.spelling import names_a_road
from esot.plan.spreadsheet_text import from_text

T = TypeVar("T")
_Part = tuple[Entry, int]  # a row, and one class in which it has places

# What tells namesakes apart, the best first.
_OF_BUILDINGS = ("county", "building", "city", "address", "class")
_OF_SITES = ("county", "city", "address")


def read_shelters(rows: CountyRows, entries: list[Entry]) -> list[tuple[Entry, Shelter]]:
    """Each building with its row."""
    parts = [(entry, number) for entry in entries for number, places in entry.places.items() if places]
    given = [entry.name or f"Unnamed shelter in row {entry.row.number}" for entry, _ in parts]
    names = _told_apart(rows, parts, given, _OF_BUILDINGS)
    sites = _site_names(rows, parts, names)
    return [(part[0], _shelter(rows, part, name, site)) for part, name, site in zip(parts, names, sites, strict=True)]


def _shelter(rows: CountyRows, part: _Part, name: str, site: str) -> Shelter:
    entry, number = part
    longitude, latitude = entry.point or (None, None)
    return Shelter(
        name,
        rows.state.fips[entry.county],
        entry.county_name,
        number,
        entry.places[number],
        longitude,
        latitude,
        address=public_address(rows, entry.given),
        evacuation_zone=_trait(rows, entry, "evacuation_zone", traits.zone),
        surge_zone=_trait(rows, entry, "surge_zone", traits.zone),
        takes_pets=_trait(rows, entry, "pets", traits.takes_pets),
        site=site,
        id=public_id(entry.given),
    )


def public_address(rows: CountyRows, given: Given) -> str | None:
    """The street and the town. A cell with no number and no road may be someone's name."""
    street = rows.public(given["address"])
    if not (any(map(str.isdigit, street)) or names_a_road(street)):
        return None
    town = rows.public(given["city"])
    has_town = street.casefold().endswith(town.casefold()) or f", {town}".casefold() in street.casefold()
    return street if has_town else f"{street}, {town}"


def public_id(given: Given) -> str | None:
    cell = from_text(given["id"]).removesuffix(".0")
    return cell if is_identifier(cell) else None


def _trait(rows: CountyRows, entry: Entry, role: str, read: Callable[[str], T | None]) -> T | None:
    if role not in rows.layout.roles:
        return None
    # Elsewhere 'None' means that nothing is given, but here it is an answer.
    value = read(entry.given[role] or rows.cell(entry.row, role))
    if value is None and entry.given[role]:
        rows.query(entry, f"its {rows.title(role)!r} is not understood, so it is taken as not known")
    return value


def _site_names(rows: CountyRows, parts: list[_Part], names: list[str]) -> list[str]:
    """[part]. A building that stands alone is its own site."""
    groups = group_by_site(rows, [entry for entry, _ in parts])
    given = []
    for first, *others in groups:
        entry, _ = parts[first]
        given.append(rows.public(entry.given["site"]) or (campus_name(entry) if others else "") or names[first])
    if given == names:
        return names
    distinct = _told_apart(rows, [parts[group[0]] for group in groups], given, _OF_SITES)
    by_part = {at: name for group, name in zip(groups, distinct, strict=True) for at in group}
    return [by_part[at] for at in range(len(parts))]


def _told_apart(rows: CountyRows, parts: list[_Part], given: Sequence[str], qualifiers: Sequence[str]) -> list[str]:
    names = list(given)
    namesakes = _namesakes(names, range(len(names)))
    if not namesakes:
        return names
    for qualifier in qualifiers:
        for group in namesakes:
            labels = [_label(rows, parts[at], qualifier) for at in group]
            if all(labels) and len(set(labels)) > 1:
                for at, label in zip(group, labels, strict=True):
                    names[at] += f" ({label})"
        namesakes = _namesakes(names, [at for group in namesakes for at in group])
    return _numbered(names)


def _label(rows: CountyRows, part: _Part, qualifier: str) -> str:
    entry, number = part
    if qualifier == "county":
        return entry.county_name
    if qualifier == "class":
        return f"class {number}"
    return rows.public(entry.given[qualifier])


def _namesakes(names: list[str], among: Collection[int]) -> list[list[int]]:
    groups = defaultdict(list)
    for at in among:
        groups[name_key(names[at])].append(at)
    return [group for group in groups.values() if len(group) > 1]


def _numbered(names: list[str]) -> list[str]:
    """Numbers the names that are still alike, in the order of the file."""
    keys = list(map(name_key, names))
    uses = Counter(keys)
    last_number: Counter[str] = Counter()
    distinct = []
    for name, key in zip(names, keys, strict=True):
        numbered = name
        while uses[key] > 1 and name_key(numbered) in uses:
            last_number[key] += 1
            numbered = f"{name} ({last_number[key]})"
        uses.setdefault(name_key(numbered) if numbered != name else key, 1)
        distinct.append(numbered)
    return distinct
