"""Which rows of a list are buildings to count, and a distinct name for each."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection
from functools import cache

from esot.files.tables import words
from esot.plan import totals
from esot.plan.entries import Entry, describe
from esot.plan.figures import is_missing
from esot.plan.model import Shelter, name_key
from esot.plan.rows import CountyRows

_GONE = (
    r"de[ -]?comm?(iss?ion(ed)?)?|demolished|condemned|destroyed|retired|permanently closed|closed permanently"
    r"|do not use|no longer (a shelter|used|in use|available|exists)|out of service"
)
# 'Closed' alone is how FEMA says that nobody is inside today.
_OUT_OF_USE = re.compile(
    rf"\b({_GONE}|in ?active|deactivated|removed|deleted|archived|withdrawn|discontinued|abandoned|sold|unusable"
    r"|unavailable|unsuitable|not (active|usable|in service|a shelter)|proposed|under construction|duplicate)\b"
)
_NOTE_OF_END = re.compile(rf"(?i)\W*({_GONE})\b")
_NAME_OF_END = re.compile(rf"(?i)(?:[(\[*]|\s[-–—])\s*({_GONE}|inactive|duplicate)\W*$|\b(do not use|decommissioned)\b")
_SHORT_FORMS = {
    "saint": "st", "hs": "high", "ms": "middle", "es": "elementary", "elem": "elementary", "ctr": "center",
    "centre": "center", "school": "", "sch": "", "the": "", "and": "", "street": "st", "road": "rd", "avenue": "ave",
    "drive": "dr", "highway": "hwy", "boulevard": "blvd",
}  # fmt: skip
_WORD = re.compile(r"[^\W_]+")
_YES = ("yes", "y", "true", "1", "x")
_NO = ("no", "n", "false", "0")
_SAME_SPOT_DEGREES = 0.002  # about 200 m
_MOST_COMPARED = 50  # namesakes that a row is compared with, which keeps time linear in a list with one name throughout


def drop_uncounted(rows: CountyRows, entries: list[Entry], chosen_columns: Collection[int]) -> None:
    """Takes the places from subtotals, and from shelters that are out of use or repeated.

    A status in one of ``chosen_columns`` was asked for with ``--where``, and is not judged again.
    """
    if "name" in rows.layout.roles:
        _drop_subtotals(rows, entries)
    _drop_out_of_use(rows, entries, chosen_columns)
    if rows.layout.lists_buildings:
        _drop_repeats(rows, entries)


def _drop(rows: CountyRows, entry: Entry, kind: str, detail: str) -> None:
    entry.places = {}
    rows.notices.leave_out(entry.line.row, kind, detail)


def _drop_subtotals(rows: CountyRows, entries: list[Entry]) -> None:
    """A row with no building's name, whose places are the sum of its county's or of its class there."""
    find = cache(rows.state.find)
    sums: Counter[tuple[int, int | None]] = Counter()
    suspects = []
    for entry in entries:
        county = entry.line.county
        is_named_as_county = entry.name[:3].casefold() == rows.state.names[county][:3].casefold()
        is_suspect = totals.may_be_total(entry.name) or (is_named_as_county and find(entry.name) == county)
        if is_suspect and not entry.line.point and not rows.cell(entry.line.row, "address"):
            suspects.append(entry)
            continue
        for number, places in entry.places.items():
            sums[county, number] += places
            sums[county, None] += places
    named_counts = Counter(entry.line.county for entry in entries) - Counter(entry.line.county for entry in suspects)
    for entry in suspects:
        county = entry.line.county
        is_sum = entry.total in [sums[county, number] for number in (None, *entry.places)]
        # 'All Saints Hall' may well be as large as the one other shelter in its county.
        is_telling = not entry.name or named_counts[county] > 1
        if entry.total and is_sum and is_telling:
            entry.line.is_total = True
            _drop(rows, entry, "it is a total", f"the sum of the other rows of {rows.state.names[county]}")


def _drop_out_of_use(rows: CountyRows, entries: list[Entry], chosen_columns: Collection[int]) -> None:
    tests: dict[int, Callable[[str], str]] = dict.fromkeys(rows.layout.statuses, cache(_status_word))
    by_role = {"is in use": _if_no, "is out of use": _if_yes, "notes": _noted_word}
    tests |= {rows.layout.roles[role]: test for role, test in by_role.items() if role in rows.layout.roles}
    tests = {column: test for column, test in tests.items() if column not in chosen_columns}
    for entry in entries:
        reasons = [test(entry.line.row.cells[column]) for column, test in tests.items()]
        if _NAME_OF_END.search(entry.name):
            reasons.append("marked in its name")
        if entry.places and any(reasons):
            _drop(rows, entry, "the shelter is out of use", f"{describe(rows, entry)}: {max(reasons)}")


def _status_word(cell: str) -> str:
    found = _OUT_OF_USE.search(words(cell))
    return found[0] if found else ""


def _noted_word(cell: str) -> str:
    found = _NOTE_OF_END.match(cell)
    return found[1].casefold() if found else ""


def _if_no(cell: str) -> str:
    return "not active" if cell.casefold() in _NO else ""


def _if_yes(cell: str) -> str:
    return "decommissioned" if cell.casefold() in _YES else ""


def _drop_repeats(rows: CountyRows, entries: list[Entry]) -> None:
    earlier: dict[object, list[Entry]] = defaultdict(list)
    for entry in entries:
        if not entry.total:
            continue
        row = entry.line.row
        keys: list[object] = []
        # Rows under one merged name are the parts of one site.
        if entry.name and (row.number, rows.layout.roles["name"]) not in rows.table.continued:
            keys.append((entry.line.county, _short_key(entry.name)))
        if not entry.name and entry.line.point:
            keys.append(entry.line.point)
        if shelter_id := _detail(rows, entry, "id"):
            keys.append((entry.line.county, "id", shelter_id))
        others = [other for key in keys for other in earlier[key][-_MOST_COMPARED:]]
        first = next((other for other in others if _is_repeat(rows, entry, other)), None)
        if first:
            sizes = "" if first.total == entry.total else f", whose {first.total:,} places count, not {entry.total:,}"
            _drop(
                rows,
                entry,
                "it repeats a shelter",
                f"{describe(rows, entry)}, as in row {first.line.row.number}{sizes}",
            )
            continue
        if others and not any(_is_apart(rows, entry, other) for other in others):
            detail = f"{describe(rows, entry)}, as in row {others[-1].line.row.number}"
            rows.notices.warn(row, "it has an earlier row's name but other places, so both count", detail)
        for key in keys:
            earlier[key].append(entry)


def _short_key(text: str) -> str:
    """The same for 'Pine High School' and 'PINE H.S.', or for 'Main Street' and 'Main St'."""
    parts = _WORD.findall(text.casefold().replace(".", ""))
    return "".join([_SHORT_FORMS.get(part, part) for part in parts]) or text


def _detail(rows: CountyRows, entry: Entry, role: str) -> str:
    cell = rows.cell(entry.line.row, role)
    return "" if is_missing(cell) else cell


def _is_apart(rows: CountyRows, entry: Entry, other: Entry) -> bool:
    """Whether something shows two rows to be different buildings."""
    here = entry.line.point
    there = other.line.point
    if here and there and math.dist(here, there) > _SAME_SPOT_DEGREES:
        return True
    # One spot may have its address written in two ways.
    for role in ("building",) if here and there else ("building", "address", "city"):
        mine = _detail(rows, entry, role)
        theirs = _detail(rows, other, role)
        if mine and theirs and _short_key(mine) != _short_key(theirs):
            return True
    return False


def _is_repeat(rows: CountyRows, entry: Entry, other: Entry) -> bool:
    shelter_id = _detail(rows, entry, "id")
    is_same_record = shelter_id == _detail(rows, other, "id") and _short_key(entry.name) == _short_key(other.name)
    is_same_size = entry.places == other.places
    return (is_same_size or bool(shelter_id and is_same_record)) and not _is_apart(rows, entry, other)


def named_shelters(rows: CountyRows, entries: list[Entry]) -> list[tuple[str, Shelter]]:
    """Each building with its region, under a name that no other has."""
    parts = [(entry, number) for entry in entries for number, places in entry.places.items() if places]
    names = [entry.name or f"Unnamed shelter in row {entry.line.row.number}" for entry, _ in parts]

    def county(entry: Entry, _: int) -> str:
        return rows.state.names[entry.line.county]

    def detail(role: str) -> Callable[[Entry, int], str]:
        return lambda entry, _: rows.contacts.cut_from(_detail(rows, entry, role))

    def shelter_class(_: Entry, number: int) -> str:
        return f"class {number}"

    namesakes = _namesakes(names, range(len(names)))
    for qualifier in (county, detail("building"), detail("city"), detail("address"), shelter_class):
        for group in namesakes:
            labels = [qualifier(*parts[at]) for at in group]
            if all(labels) and len(set(labels)) > 1:
                for at, label in zip(group, labels, strict=True):
                    names[at] += f" ({label})"
        namesakes = _namesakes(names, [at for group in namesakes for at in group])

    shelters = []
    for name, (entry, number) in zip(_numbered(names), parts, strict=True):
        at = entry.line.county
        point = entry.line.point or (None, None)
        shelter = Shelter(name, rows.state.fips[at], rows.state.names[at], number, entry.places[number], *point)
        shelters.append((str(entry.region), shelter))
    return shelters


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
