"""Rows that are totals: by a label that leaves no doubt, or by a hint and a figure that is the sum of others."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import compress, takewhile

from esot.plan.read.columns import headers
from esot.plan.read.privacy import has_building_word
from esot.plan.read.rows import total_words
from esot.plan.read.rows.counties import CountyRows
from esot.plan.read.rows.entry import Entry

_NO_ADDRESS = re.compile(r"(?i)(various|multiple|several)( \w+)?|\d+ (shelters|sites)|\W*")
_LONGEST_RUN = 200


def mark_totals(rows: CountyRows) -> None:
    """Marks and lists the rows that have a county, and a label such as 'County total'."""
    row_counts = Counter(entry.county for entry in rows.entries)
    for entry in rows.entries:
        if not entry.is_total and _is_labelled(rows, entry, has_siblings=row_counts[entry.county] > 1):
            entry.is_total = True
            rows.notices.pass_over(entry.row, "it is a total")


def _is_labelled(rows: CountyRows, entry: Entry, has_siblings: bool) -> bool:
    given = entry.given
    county = entry.county_name
    return (
        given["class"].casefold() == "all"
        or total_words.is_name_of_total(given["name"], county)
        or any(total_words.says_total(given[role], county) for role in ("class", "region"))
        or (total_words.is_label(given["building"], county) and not total_words.has_number(given["building"]))
        or (has_siblings and any(_needs_no_sum(rows, entry, label) for label in _labels(rows, entry)))
    )


def _labels(rows: CountyRows, entry: Entry) -> list[str]:
    """The cells that may mark a row as a total. A note must say nothing else, and a named building has none."""
    if entry.given["name"] and _is_building(rows, entry):
        return []
    labels = [cell for cell in entry.row.cells if total_words.is_label(cell, entry.county_name)]
    return [each for each in labels if each != entry.given["notes"] or total_words.is_bare(each, entry.county_name)]


def _needs_no_sum(rows: CountyRows, entry: Entry, label: str) -> bool:
    name = entry.given["name"]
    is_bare = total_words.is_bare(label, entry.county_name)
    if _is_building(rows, entry):
        return is_bare
    if total_words.is_sure(label, entry.county_name):
        return is_bare or not has_building_word(name)
    return not name and ("name" in rows.layout.roles or (is_bare and label != entry.given["notes"]))


def _is_building(rows: CountyRows, entry: Entry) -> bool:
    """Whether a point, a building's number or an address shows that a row is one building."""
    if entry.point or (entry.given["building"].isdecimal() and headers.fits(rows.title("building"), "building number")):
        return True
    address = entry.given["address"]
    return not _NO_ADDRESS.fullmatch(address) and not total_words.is_name_of_total(address, entry.county_name)


def drop_subtotals(rows: CountyRows, entries: list[Entry]) -> None:
    by_county = defaultdict(list)
    for entry in entries:
        if entry.total:
            by_county[entry.county].append(entry)
    for group in by_county.values():
        _drop_in_county(rows, group)
        _query_ends(rows, [entry for entry in group if entry.total])


def _has_name_of_total(rows: CountyRows, entry: Entry) -> bool:
    is_like_total = total_words.may_be_total(entry.name) or rows.find(entry.name) == entry.county
    return "name" in rows.layout.roles and is_like_total


def _is_suspect(rows: CountyRows, entry: Entry) -> bool:
    if _is_building(rows, entry):
        return False
    return _has_name_of_total(rows, entry) or (not has_building_word(entry.name) and bool(_labels(rows, entry)))


def _drop_in_county(rows: CountyRows, group: list[Entry]) -> None:
    suspects = {at: entry for at, entry in enumerate(group) if _is_suspect(rows, entry)}
    if not suspects:
        return
    sizes = [0 if at in suspects else entry.total for at, entry in enumerate(group)]
    by_class: Counter[int] = Counter()
    for entry in compress(group, sizes):
        by_class.update(entry.places)
    has_one_building = len(group) - len(suspects) == 1

    for at, entry in suspects.items():
        says_total = any(total_words.is_bare(label, entry.county_name) for label in _labels(rows, entry))
        # 'All Saints Hall' may well be as large as the one other shelter in its county.
        if has_one_building and (has_building_word(entry.name) or not (says_total or _has_name_of_total(rows, entry))):
            continue
        above = _run_sum(reversed(sizes[max(at - _LONGEST_RUN, 0) : at]))
        below = _run_sum(sizes[at + 1 : at + _LONGEST_RUN])
        if entry.total in (above, below, by_class.total(), *(by_class[number] for number in entry.places)):
            entry.is_total = True
            entry.places = {}
            rows.notices.pass_over(entry.row, "it is a total", f"the sum of other rows of {entry.county_name}")
        elif len(group) > 1 and says_total:
            rows.query(entry, "it counts, though a cell says 'total', since its places are not the sum of other rows")


def _run_sum(sizes: Iterable[int]) -> int | None:
    """The places as far as the next suspect, if two buildings or more hold them."""
    run = list(takewhile(bool, sizes))
    return sum(run) if len(run) > 1 else None


def _query_ends(rows: CountyRows, group: list[Entry]) -> None:
    """Round figures add up by chance, so a row that is only in the place of a total still counts."""
    if len(group) < 3 or len({number for entry in group for number in entry.places}) > 1:
        return
    everything = sum(entry.total for entry in group)
    doubt = "it counts, though its places are the sum of its county's other rows. If it is a total, name it so"
    for entry in (group[0], group[-1]):
        if 2 * entry.total == everything and not (_is_building(rows, entry) or has_building_word(entry.name)):
            rows.query(entry, doubt)
