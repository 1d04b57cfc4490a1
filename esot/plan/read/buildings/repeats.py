"""Buildings that a list gives twice."""

from collections import defaultdict

from esot.plan.read.buildings.sites import MOST_COMPARED, differs, is_elsewhere
from esot.plan.read.rows.counties import CountyRows
from esot.plan.read.rows.entry import Entry
from esot.plan.spelling import loose_key, street_number

_SAME_SPOT_DEGREES = 0.002  # about 200 m


def drop_repeats(rows: CountyRows, entries: list[Entry]) -> None:
    earlier: dict[object, list[Entry]] = defaultdict(list)
    for entry in entries:
        if not entry.total:
            continue
        keys = _keys(rows, entry)
        others = [other for key in keys for other in earlier[key][-MOST_COMPARED:]]
        if not (others and _is_dropped(rows, entry, others)):
            for key in keys:
                earlier[key].append(entry)


def _keys(rows: CountyRows, entry: Entry) -> list[object]:
    """What a row shares with any that it may repeat."""
    keys: list[object] = []
    # Rows under one merged name are the parts of one site.
    if entry.name and (entry.row.number, rows.layout.roles["name"]) not in rows.table.continued:
        name = loose_key(entry.name)
        keys.append((entry.county, name))
        if entry.point:
            keys.append((entry.point, name.removesuffix("shelter")))
    if not entry.name and entry.point:
        keys.append(entry.point)
    if entry.given["id"]:
        keys.append((entry.county, "id", entry.given["id"]))
    return keys


def _is_dropped(rows: CountyRows, entry: Entry, others: list[Entry]) -> bool:
    """Leaves out a row that repeats one of the others, and lists one that may."""

    def as_in(other: Entry) -> str:
        return f"{entry.label}, as in row {other.row.number}"

    alike = [other for other in others if not _is_apart(entry, other)]
    if first := next((other for other in alike if _is_same_record(entry, other)), None):
        sizes = "" if first.total == entry.total else f", whose {first.total:,} places count, not {entry.total:,}"
        entry.places = {}
        rows.notices.pass_over(entry.row, "it repeats a shelter", as_in(first) + sizes)
    elif len(alike) == len(others):
        rows.notices.warn(entry.row, "it has an earlier row's name but other places, so both count", as_in(others[-1]))
    elif twin := next((other for other in others if _differs_only_in_street(entry, other)), None):
        doubt = "it has an earlier row's name, places and street number but another street, so both count"
        rows.notices.warn(entry.row, doubt, as_in(twin))
    return first is not None


def _is_apart(entry: Entry, other: Entry) -> bool:
    """Whether something shows two rows to be different buildings."""
    return differs(entry, other, "building") or is_elsewhere(entry, other, _SAME_SPOT_DEGREES)


def _is_same_record(entry: Entry, other: Entry) -> bool:
    is_same_id = entry.given["id"] and entry.given["id"] == other.given["id"]
    return entry.places == other.places or bool(is_same_id and loose_key(entry.name) == loose_key(other.name))


def _differs_only_in_street(entry: Entry, other: Entry) -> bool:
    """As 'MLK Blvd' does from 'Martin Luther King Blvd'."""
    if entry.places != other.places or (entry.point and other.point):
        return False
    is_told_apart = any(differs(entry, other, role) for role in ("building", "city"))
    number = street_number(entry.given["address"])
    return not is_told_apart and bool(number) and number == street_number(other.given["address"])
