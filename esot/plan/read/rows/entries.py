"""Each row's places: their class, their region, and the building's name."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cache

from esot import limits
from esot.files.tables import Row, words
from esot.plan.model import UNNAMED_REGION, region_name
from esot.plan.read.buildings.traits import is_special_needs_alone
from esot.plan.read.columns import headers
from esot.plan.read.columns.cell_kinds import is_figure
from esot.plan.read.flags import column_flag
from esot.plan.read.privacy import has_building_word, quoted
from esot.plan.read.rows import total_words
from esot.plan.read.rows.counties import CountyRows, Line
from esot.plan.read.rows.figures import is_missing
from esot.plan.spreadsheet_text import from_text

_SC_REGIONS = {"c": "central", "n": "north", "s": "south", "w": "west"}
_CLASS_CELL = re.compile(
    r"(?:(?:class|priority|tier|phase|level|group) ?|(?P<letter>[a-z]) ?)?(?P<number>\d{1,6})(?: 0+| ?[a-z])?"
)
_NO_ADDRESS = re.compile(r"(?i)(various|multiple|several)( \w+)?|\d+ (shelters|sites)|\W*")
_BUILDING_NUMBER = re.compile(r"(building|bldg) (number|no|num|id)")
_MOST_ZONES = 100  # a greater number under 'Area' is a measurement


@dataclass(slots=True)
class Entry:
    """A row's places by class. ``places`` is empty for a row that gives none, whose demand still counts."""

    line: Line
    name: str
    region: str | None
    places: dict[int, int]
    is_special_needs: bool = False  # if so, its places are not general capacity

    @property
    def total(self) -> int:
        return sum(self.places.values())


def describe(rows: CountyRows, entry: Entry) -> str:
    """How a notice names a shelter."""
    county = rows.state.names[entry.line.county]
    return f"{entry.name}, {county}" if entry.name else county


def leave_out(rows: CountyRows, entry: Entry, kind: str, aside: str) -> None:
    """Takes a row's places, and lists it. Its demand still counts."""
    entry.places = {}
    rows.notices.leave_out(entry.line.row, kind, aside)


def pass_over(rows: CountyRows, entry: Entry, kind: str, aside: str) -> None:
    """The same for a row whose places other rows give."""
    entry.places = {}
    rows.notices.pass_over(entry.line.row, kind, aside)


def detail(rows: CountyRows, entry: Entry, role: str) -> str:
    """A building's address, city or the like; empty if it has none."""
    return rows.given(entry.line.row, role)


def read_entries(rows: CountyRows) -> list[Entry]:
    """One for each row of a county that is not labelled as a total."""
    mark_totals(rows)
    lines = [line for line in rows.lines if not line.is_total]
    reader = _EntryReader(rows, lines)
    entries = [reader.entry(line) for line in lines]
    _fill_regions(rows, entries)
    return entries


def mark_totals(rows: CountyRows) -> None:
    """Marks and lists the rows that have a county, and a label such as 'County total'."""
    row_counts = Counter(line.county for line in rows.lines)
    for line in rows.lines:
        if not line.is_total and _is_labelled_total(rows, line, has_siblings=row_counts[line.county] > 1):
            line.is_total = True
            rows.notices.pass_over(line.row, "it is a total")


def _is_labelled_total(rows: CountyRows, line: Line, has_siblings: bool) -> bool:
    row = line.row
    county = rows.state.names[line.county]
    if rows.cell(row, "class").casefold() == "all" or total_words.is_name_of_total(rows.cell(row, "name"), county):
        return True
    if any(total_words.says_total(rows.cell(row, role), county) for role in ("class", "region")):
        return True
    building = rows.cell(row, "building")
    if total_words.is_label(building, county) and not total_words.has_number(building):
        return True
    labels = total_labels(rows, line) if has_siblings else []
    return any(_settles_total(rows, line, label) for label in labels)


def total_labels(rows: CountyRows, line: Line) -> list[str]:
    """The cells that may mark a row as a total. A note must say nothing else, and a named building has none."""
    cells = line.row.cells
    if rows.given(line.row, "name") and is_building(rows, line):
        return []
    if not total_words.has_hint(" ".join(cells)):
        return []
    county = rows.state.names[line.county]
    note = rows.cell(line.row, "notes")
    labels = [cell for cell in cells if total_words.is_label(cell, county)]
    return [label for label in labels if label != note or total_words.is_bare_label(label, county)]


def _settles_total(rows: CountyRows, line: Line, label: str) -> bool:
    """Whether a label needs no support from the row's figure."""
    county = rows.state.names[line.county]
    name = rows.given(line.row, "name")
    is_bare = total_words.is_bare_label(label, county)
    if is_building(rows, line):
        return is_bare
    if total_words.is_sure_label(label, county):
        return is_bare or not has_building_word(name)
    lacks_its_name = "name" in rows.layout.roles and not name
    return lacks_its_name or (is_bare and not name and label != rows.cell(line.row, "notes"))


def is_building(rows: CountyRows, line: Line) -> bool:
    """Whether a point, an address or a building's number shows that a row is one building."""
    if line.point:
        return True
    number = rows.given(line.row, "building")
    if number.isdecimal() and _BUILDING_NUMBER.fullmatch(words(rows.table.header[rows.layout.roles["building"]])):
        return True
    address = rows.given(line.row, "address")
    if _NO_ADDRESS.fullmatch(address):
        return False
    return not total_words.is_name_of_total(address, rows.state.names[line.county])


class _EntryReader:
    def __init__(self, rows: CountyRows, lines: list[Line]) -> None:
        self._rows = rows
        self._class_match = cache(lambda text: _CLASS_CELL.fullmatch(words(text)))
        self._region_name = cache(lambda text: region_name(rows.contacts.cut_from(text)))
        self._letters = self._find_letters(lines)
        self._has_regions = "region" in rows.layout.roles and self._zones_are_regions(lines)
        self._counties_seen: set[tuple[str, int]] = set()

    def _find_letters(self, lines: list[Line]) -> set[str]:
        """The letters of classes such as C1, in the cells or in the header."""
        rows = self._rows
        matches = [self._class_match(text) for text in {rows.cell(line.row, "class") for line in lines}]
        in_cells = {match["letter"] for match in matches if match and match["letter"]}
        matches = [headers.class_column(rows.table.header[at]) for at in rows.layout.classes.values()]
        return in_cells or {match["letter"] or "" for match in matches if match}

    def _zones_are_regions(self, lines: list[Line]) -> bool:
        """A column such as Zone holds regions only if it sorts whole counties. Evacuation zones cut across them."""
        rows = self._rows
        if "region" not in rows.layout.doubtful:
            return True
        zones = {(line.county, self._region_name(rows.cell(line.row, "region"))) for line in lines}
        is_one_each = len(zones) == len({county for county, _ in zones})
        if is_one_each and all(zone and not _is_measurement(zone) for _, zone in zones):
            return True
        column = rows.table.header[rows.layout.roles["region"]]
        remedy = f"If it does name regions, add {column_flag('region', column)}"
        if rows.layout.lists_buildings:
            remedy += f", or if evacuation zones, {column_flag('evacuation_zone', column)}"
        rows.notices.note(f"{column!r} does not put each county in one group, so it is not the region. {remedy}.")
        rows.layout.set_aside.add("region")
        return False

    def entry(self, line: Line) -> Entry:
        rows = self._rows
        is_special = is_special_needs_alone(
            rows.cell(line.row, "special_needs"), rows.cell(line.row, "general_population")
        )
        entry = Entry(line, rows.public(line.row, "name"), None, {}, is_special and rows.layout.lists_buildings)
        letter: str | None
        if self._rows.layout.classes:
            letter = min(self._letters) if len(self._letters) == 1 else ""
            self._read_class_columns(entry)
        else:
            letter = self._read_capacity(entry)
        entry.region = self._region(line.row, letter)
        return entry

    def _read_class_columns(self, entry: Entry) -> None:
        rows = self._rows
        row = entry.line.row
        place = rows.cell(row, "region").casefold(), entry.line.county
        if "name" not in rows.layout.roles and place in self._counties_seen:
            county = rows.state.names[entry.line.county]
            raise rows.table.error(row, rows.layout.county_column, f"{county} already has a row.")
        self._counties_seen.add(place)
        for number, column in rows.layout.classes.items():
            places = self._places(row, column)
            if places is None and not entry.name:
                rows.notices.warn(row, f"column {rows.table.header[column]!r} is empty: read as no places")
            entry.places[number] = places or 0

    def _read_capacity(self, entry: Entry) -> str | None:
        """Gives the letter of the row's class, or None if it has no class."""
        rows = self._rows
        row = entry.line.row
        column = rows.layout.roles["capacity"]
        found = self._class(row)
        if found is None:
            places = f", {row.cells[column]} places" if quoted(row.cells[column]) != "the cell" else ""
            rows.notices.leave_out(row, "the shelter is unclassed", describe(rows, entry) + places)
            return None
        letter, number = found
        places_given = self._places(row, column)
        if places_given is not None:
            entry.places[number] = places_given
            if entry.name and not places_given:
                rows.notices.leave_out(row, "its capacity is 0", describe(rows, entry))
        elif (row.number, column) in rows.table.continued:
            rows.notices.pass_over(row, "its capacity is merged with the row above", describe(rows, entry))
        else:
            rows.notices.leave_out(row, "it has no capacity", describe(rows, entry))
        return letter

    def _places(self, row: Row, column: int) -> int | None:
        """A merged cell's places count once, in its first row."""
        if (row.number, column) in self._rows.table.continued:
            return None
        return self._rows.figures.places(row, column)

    def _class(self, row: Row) -> tuple[str, int] | None:
        """The region letter and class of a row, or None for a shelter in no class."""
        rows = self._rows
        if "class" not in rows.layout.roles:
            return "", 1
        text = rows.cell(row, "class")
        column = rows.layout.roles["class"]
        match = self._class_match(text)
        # Among codes such as C1, a bare number is a shelter's own serial number.
        is_serial = self._letters and match and text[0].isdigit()
        if is_missing(text) or is_serial:
            return None
        if not match or text.startswith("-"):
            remedy = f"Write 1, 'Class 1' or C1. If the column holds no classes, add {column_flag('class', '')}"
            raise rows.table.error(row, column, f"{quoted(text)} is not a class. {remedy}.")
        if not 1 <= int(match["number"]) <= limits.CLASSES:
            limit = f"classes count from 1 to the limit of {limits.CLASSES}"
            raise rows.table.error(row, column, f"{quoted(text)}: {limit}.")
        return match["letter"] or "", int(match["number"])

    def _region(self, row: Row, letter: str | None) -> str | None:
        if self._has_regions:
            return self._region_name(from_text(self._rows.cell(row, "region"))) or None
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
            by_county[entry.line.county].add(entry.region)
    for entry in entries:
        if entry.places and not entry.region:
            regions = by_county[entry.line.county]
            if len(regions) != 1:
                remedy = f"To make all counties one region, add {column_flag('region', '')}"
                raise rows.table.error(entry.line.row, rows.layout.roles["region"], f"the region is missing. {remedy}.")
            (entry.region,) = regions
            rows.notices.warn(entry.line.row, "its region is missing, so it takes its county's")
