"""Each row's places: their class, their region, and the building's name."""

import re
from collections import defaultdict
from functools import cache

from esot import limits
from esot.files.tables import words
from esot.plan.model import UNNAMED_REGION, region_name
from esot.plan.read.buildings.traits import is_special_needs_alone
from esot.plan.read.columns import headers
from esot.plan.read.columns.cell_kinds import is_figure
from esot.plan.read.flags import column_flag
from esot.plan.read.privacy import quoted
from esot.plan.read.rows.counties import CountyRows
from esot.plan.read.rows.entry import Entry
from esot.plan.read.rows.totals import mark_totals
from esot.plan.spreadsheet_text import from_text

_SC_REGIONS = {"c": "central", "n": "north", "s": "south", "w": "west"}
_CLASS_CELL = re.compile(
    r"(?:(?:class|priority|tier|phase|level|group) ?|(?P<letter>[a-z]) ?)?(?P<number>\d{1,6})(?: 0+| ?[a-z])?"
)
_MOST_ZONES = 100  # a greater number under 'Area' is a measurement


def read_entries(rows: CountyRows) -> list[Entry]:
    """The rows of a county that are not labelled as totals, each with its name, places and region."""
    mark_totals(rows)
    entries = [entry for entry in rows.entries if not entry.is_total]
    reader = _EntryReader(rows, entries)
    for entry in entries:
        reader.fill(entry)
    _fill_regions(rows, entries)
    return entries


class _EntryReader:
    def __init__(self, rows: CountyRows, entries: list[Entry]) -> None:
        self._rows = rows
        self._layout = rows.layout
        self._class_match = cache(lambda text: _CLASS_CELL.fullmatch(words(text)))
        self._region_name = cache(lambda text: region_name(rows.contacts.cut_from(text)))
        self._letters = self._find_letters(entries)
        self._has_regions = "region" in rows.layout.roles and self._zones_are_regions(entries)
        self._counties_seen: set[tuple[str, int]] = set()

    def _find_letters(self, entries: list[Entry]) -> set[str]:
        """The letters of classes such as C1, in the cells or in the header."""
        matches = map(self._class_match, {entry.given["class"] for entry in entries})
        in_cells = {match["letter"] for match in matches if match and match["letter"]}
        titles = [self._rows.table.header[at] for at in self._layout.classes.values()]
        return in_cells or {match["letter"] or "" for match in map(headers.class_column, titles) if match}

    def _zones_are_regions(self, entries: list[Entry]) -> bool:
        """A column such as Zone holds regions only if it sorts whole counties. Evacuation zones cut across them."""
        if "region" not in self._layout.doubtful:
            return True
        zones = {(entry.county, self._region_name(self._layout.cell(entry.row, "region"))) for entry in entries}
        is_one_each = len(zones) == len({county for county, _ in zones})
        if is_one_each and all(zone and not _is_measurement(zone) for _, zone in zones):
            return True
        column = self._rows.title("region")
        remedy = f"If it does name regions, add {column_flag('region', column)}"
        if self._layout.lists_buildings:
            remedy += f", or if evacuation zones, {column_flag('evacuation_zone', column)}"
        self._rows.notices.note(f"{column!r} does not put each county in one group, so it is not the region. {remedy}.")
        self._layout.set_aside.add("region")
        return False

    def fill(self, entry: Entry) -> None:
        given = entry.given
        entry.name = self._rows.public(given["name"])
        if given["special_needs"] and self._layout.lists_buildings:
            entry.is_special_needs = is_special_needs_alone(given["special_needs"], given["general_population"])
        letter = self._read_class_columns(entry) if self._layout.classes else self._read_capacity(entry)
        entry.region = self._region(entry, letter)

    def _read_class_columns(self, entry: Entry) -> str:
        """Gives the letter that the columns share."""
        rows = self._rows
        place = rows.cell(entry.row, "region").casefold(), entry.county
        if "name" not in self._layout.roles and place in self._counties_seen:
            raise rows.table.error(entry.row, self._layout.county_column, f"{entry.county_name} already has a row.")
        self._counties_seen.add(place)
        for number, column in self._layout.classes.items():
            places = rows.figures.places(entry.row, column)
            if places is None and not entry.name:
                rows.notices.warn(entry.row, f"column {rows.table.header[column]!r} is empty: read as no places")
            entry.places[number] = places or 0
        return min(self._letters) if len(self._letters) == 1 else ""

    def _read_capacity(self, entry: Entry) -> str | None:
        """Gives the letter of the row's class, or None if it has no class."""
        notices = self._rows.notices
        row = entry.row
        column = self._layout.roles["capacity"]
        found = self._class(entry) if "class" in self._layout.roles else ("", 1)
        if found is None:
            size = f", {row.cells[column]} places" if quoted(row.cells[column]) != "the cell" else ""
            notices.leave_out(row, "the shelter is unclassed", entry.label + size)
            return None
        letter, number = found
        places = self._rows.figures.places(row, column)
        if places is not None:
            entry.places[number] = places
            if entry.name and not places:
                notices.leave_out(row, "its capacity is 0", entry.label)
        elif (row.number, column) in self._rows.table.continued:
            notices.pass_over(row, "its capacity is merged with the row above", entry.label)
        else:
            notices.leave_out(row, "it has no capacity", entry.label)
        return letter

    def _class(self, entry: Entry) -> tuple[str, int] | None:
        """The region letter and class of a row, or None for a shelter in no class."""
        text = entry.given["class"]
        match = self._class_match(text)
        # Among codes such as C1, a bare number is a shelter's own serial number.
        if not text or (self._letters and match and text[0].isdigit()):
            return None
        if not match or text.startswith("-"):
            remedy = f"Write 1, 'Class 1' or C1. If the column holds no classes, add {column_flag('class', '')}"
            raise self._rows.error(entry.row, "class", f"{quoted(text)} is not a class. {remedy}.")
        if not 1 <= int(match["number"]) <= limits.CLASSES:
            limit = f"classes count from 1 to the limit of {limits.CLASSES}"
            raise self._rows.error(entry.row, "class", f"{quoted(text)}: {limit}.")
        return match["letter"] or "", int(match["number"])

    def _region(self, entry: Entry, letter: str | None) -> str | None:
        if self._has_regions:
            return self._region_name(from_text(self._layout.cell(entry.row, "region"))) or None
        if letter is None:
            return None if any(self._letters) else UNNAMED_REGION
        if self._rows.state.code == "SC" and letter in _SC_REGIONS:
            return _SC_REGIONS[letter]
        return letter if letter and len(self._letters) > 1 else UNNAMED_REGION


def _is_measurement(zone: str) -> bool:
    return is_figure(zone) and not (zone.isdecimal() and int(zone) <= _MOST_ZONES)


def _fill_regions(rows: CountyRows, entries: list[Entry]) -> None:
    """A row with places and no region takes that of its county's other rows, if they agree."""
    by_county: dict[int, set[str]] = defaultdict(set)
    for entry in entries:
        if entry.region:
            by_county[entry.county].add(entry.region)
    for entry in entries:
        if entry.places and not entry.region:
            if len(by_county[entry.county]) != 1:
                remedy = f"To make all counties one region, add {column_flag('region', '')}"
                raise rows.error(entry.row, "region", f"the region is missing. {remedy}.")
            (entry.region,) = by_county[entry.county]
            rows.notices.warn(entry.row, "its region is missing, so it takes its county's")
