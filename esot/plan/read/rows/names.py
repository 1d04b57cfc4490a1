"""A distinct name for each building of a list."""

from collections import Counter, defaultdict
from collections.abc import Collection

from esot.plan.model import Shelter, name_key
from esot.plan.read.rows.counties import CountyRows
from esot.plan.read.rows.entries import Entry, detail

_Part = tuple[Entry, int]  # a row, and one class in which it has places

# What tells namesakes apart, the best first.
_QUALIFIERS = ("county", "building", "city", "address", "class")


def named_shelters(rows: CountyRows, entries: list[Entry]) -> list[tuple[str, Shelter]]:
    """Each building with its region, under a name that no other has."""
    parts = [(entry, number) for entry in entries for number, places in entry.places.items() if places]
    names = _numbered(_qualified(rows, parts))
    shelters = []
    for name, (entry, number) in zip(names, parts, strict=True):
        at = entry.line.county
        point = entry.line.point or (None, None)
        shelter = Shelter(name, rows.state.fips[at], rows.state.names[at], number, entry.places[number], *point)
        shelters.append((str(entry.region), shelter))
    return shelters


def _qualified(rows: CountyRows, parts: list[_Part]) -> list[str]:
    names = [entry.name or f"Unnamed shelter in row {entry.line.row.number}" for entry, _ in parts]
    namesakes = _namesakes(names, range(len(names)))
    for qualifier in _QUALIFIERS:
        for group in namesakes:
            labels = [_label(rows, parts[at], qualifier) for at in group]
            if all(labels) and len(set(labels)) > 1:
                for at, label in zip(group, labels, strict=True):
                    names[at] += f" ({label})"
        namesakes = _namesakes(names, [at for group in namesakes for at in group])
    return names


def _label(rows: CountyRows, part: _Part, qualifier: str) -> str:
    entry, number = part
    if qualifier == "county":
        return rows.state.names[entry.line.county]
    if qualifier == "class":
        return f"class {number}"
    return rows.contacts.cut_from(detail(rows, entry, qualifier))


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
