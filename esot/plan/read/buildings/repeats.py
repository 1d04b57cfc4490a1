"""Buildings that a list gives twice."""

import math
from collections import defaultdict

from esot.plan.read.rows.counties import CountyRows
from esot.plan.read.rows.entries import Entry, describe, detail, pass_over
from esot.plan.spelling import is_same_address, loose_key, street_number

_SAME_SPOT_DEGREES = 0.002  # about 200 m
_MOST_COMPARED = 50  # namesakes that a row is compared with, which keeps time linear in a list with one name throughout


def drop_repeats(rows: CountyRows, entries: list[Entry]) -> None:
    earlier: dict[object, list[Entry]] = defaultdict(list)
    for entry in entries:
        if not entry.total:
            continue
        keys = _keys(rows, entry)
        others = [other for key in keys for other in earlier[key][-_MOST_COMPARED:]]
        first = next((other for other in others if _is_repeat(rows, entry, other)), None)
        if first:
            pass_over(rows, entry, "it repeats a shelter", _as_in(rows, entry, first) + _sizes(entry, first))
            continue
        if others and not any(_is_apart(rows, entry, other) for other in others):
            doubt = "it has an earlier row's name but other places, so both count"
            rows.notices.warn(entry.line.row, doubt, _as_in(rows, entry, others[-1]))
        elif twin := next((other for other in others if _may_be_repeat(rows, entry, other)), None):
            doubt = "it has an earlier row's name, places and street number but another street, so both count"
            rows.notices.warn(entry.line.row, doubt, _as_in(rows, entry, twin))
        for key in keys:
            earlier[key].append(entry)


def _keys(rows: CountyRows, entry: Entry) -> list[object]:
    """What a row shares with any that it may repeat."""
    line = entry.line
    keys: list[object] = []
    # Rows under one merged name are the parts of one site.
    if entry.name and (line.row.number, rows.layout.roles["name"]) not in rows.table.continued:
        name = loose_key(entry.name)
        keys.append((line.county, name))
        if line.point:
            keys.append((line.point, name.removesuffix("shelter")))
    if not entry.name and line.point:
        keys.append(line.point)
    if shelter_id := detail(rows, entry, "id"):
        keys.append((line.county, "id", shelter_id))
    return keys


def _as_in(rows: CountyRows, entry: Entry, other: Entry) -> str:
    return f"{describe(rows, entry)}, as in row {other.line.row.number}"


def _sizes(entry: Entry, first: Entry) -> str:
    return "" if first.total == entry.total else f", whose {first.total:,} places count, not {entry.total:,}"


def _is_apart(rows: CountyRows, entry: Entry, other: Entry) -> bool:
    """Whether something shows two rows to be different buildings."""
    here = entry.line.point
    there = other.line.point
    if here and there and math.dist(here, there) > _SAME_SPOT_DEGREES:
        return True
    if _differs(rows, entry, other, "building"):
        return True
    # One spot may have its address written in two ways.
    if here and there:
        return False
    mine = detail(rows, entry, "address")
    theirs = detail(rows, other, "address")
    is_elsewhere = _differs(rows, entry, other, "address") and not is_same_address(mine, theirs)
    return is_elsewhere or _differs(rows, entry, other, "city")


def _differs(rows: CountyRows, entry: Entry, other: Entry, role: str) -> bool:
    mine = detail(rows, entry, role)
    theirs = detail(rows, other, role)
    return bool(mine and theirs) and loose_key(mine) != loose_key(theirs)


def _may_be_repeat(rows: CountyRows, entry: Entry, other: Entry) -> bool:
    """Whether only the street's name tells two rows apart, as 'MLK Blvd' does from 'Martin Luther King Blvd'."""
    if entry.places != other.places or (entry.line.point and other.line.point):
        return False
    is_told_apart = any(_differs(rows, entry, other, role) for role in ("building", "city"))
    number = street_number(detail(rows, entry, "address"))
    return not is_told_apart and bool(number) and number == street_number(detail(rows, other, "address"))


def _is_repeat(rows: CountyRows, entry: Entry, other: Entry) -> bool:
    shelter_id = detail(rows, entry, "id")
    is_same_record = shelter_id == detail(rows, other, "id") and loose_key(entry.name) == loose_key(other.name)
    is_same_size = entry.places == other.places
    return (is_same_size or bool(shelter_id and is_same_record)) and not _is_apart(rows, entry, other)
