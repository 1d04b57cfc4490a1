"""Reads a status list: an agency's table of which shelters are open, and how many people are inside."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Literal

from esot.errors import InputError
from esot.files.grids import NoRecordsError
from esot.files.memory import collector_paused
from esot.files.tables import Row, Table, words
from esot.geography.counties import State, load_state
from esot.plan.read.buildings.shelters import public_address, public_id
from esot.plan.read.buildings.traits import yes_or_no
from esot.plan.read.columns import headers
from esot.plan.read.columns.cell_kinds import is_figure, sample
from esot.plan.read.columns.layout import Layout, roles_note
from esot.plan.read.columns.roles import find_status_layout
from esot.plan.read.flags import Flags
from esot.plan.read.privacy import Contacts, is_contact_column
from esot.plan.read.rows import status_words, total_words
from esot.plan.read.rows.coordinates import Spot
from esot.plan.read.rows.counties import CountyRows
from esot.plan.read.rows.where import chosen_rows
from esot.plan.read.sheets import status_table

Status = Literal["open", "full", "closed", "unknown"]

# The first that fits a cell wins: 'Open, full' is full, and 'Opens at noon' is not open yet.
_STATUSES: dict[Status, re.Pattern[str]] = {
    "closed": re.compile(
        r"^(closed?|shut|not (yet )?(open|activ\w+)|(on )?(stand ?by|alert)|planned|pending|demob\w*|opens|will open)\b"
    ),
    "full": re.compile(r"(?<!not )(?<!nearly )(?<!almost )\b(full|(at|over) cap(acity)?|no (space|room|vacancy))\b"),
    "open": re.compile(
        r"\b((re)?open(ed)?|active|activated|operating|operational|occupied|accepting|in use|closing)\b"
    ),
}
_SOUGHT = (
    "full name", "short name", "name", "building", "id", "address", "city", "county", "fips", "state",
    "latitude", "longitude", "point", "occupancy", "status", "is open", "updated",
)  # fmt: skip
_LEAST_CAPACITY = 2  # agencies type 0 or 1 where they do not know


@dataclass(frozen=True)
class StatusRow:
    """One row, with None for whatever it does not say. ``updated`` is its time, as typed."""

    number: int
    name: str
    id: str | None = None
    fips: str | None = None
    longitude: float | None = None
    latitude: float | None = None
    address: str | None = None
    capacity: int | None = None
    occupancy: int | None = None
    status: Status = "unknown"
    updated: str = ""


@dataclass(frozen=True)
class Unplaced:
    """A row that does not say which shelter or county it is of."""

    number: int
    name: str
    reason: str


@dataclass(frozen=True)
class StatusList:
    """``outside`` counts the rows of other states. A list ``is_partial`` if its end is missing.

    It ``has_counts`` if any row of any state gives the people inside, and ``has_statuses`` if a column gives those.
    """

    rows: tuple[StatusRow, ...] = ()
    unplaced: tuple[Unplaced, ...] = ()
    outside: int = 0
    has_counts: bool = False
    has_statuses: bool = False
    is_partial: bool = False
    notices: tuple[str, ...] = ()


@collector_paused()
def read_status_list(
    source: str | Path | bytes,
    state: str,
    *,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    where: Mapping[str, str] | None = None,
    label: str = "status list",
) -> StatusList:
    """Read a file, or a download that messages call ``label``. The formats and flags are those of ``load_plan``.

    A fault in one row costs only its cell, since a shelter that fell off the list would seem to have closed.
    """
    counties = load_state(state)
    flags = Flags.checked(columns, sheet, where)
    path, content = (Path(label), source) if isinstance(source, bytes) else (Path(source), None)
    try:
        table = status_table(path, flags, content)
    except NoRecordsError:
        return StatusList()
    if not table.rows:
        return StatusList(notices=table.notices)
    table = chosen_rows(table, flags.where, counties)
    return _ListedRows(table, find_status_layout(table, counties, flags.columns), counties).read()


def may_be_read(header: str) -> bool:
    """Whether a column of this name could have a role, so that a server need be asked for no others."""
    has_role = headers.counts_evacuees(header) or headers.fits(header, *_SOUGHT)
    return has_role and not is_contact_column(header)


class _ListedRows(CountyRows):
    """Unlike a plan's, these rows need no county: a name can be sought in the plan."""

    def __init__(self, table: Table, layout: Layout, state: State) -> None:
        super().__init__(table, layout, state)
        # Of columns such as 'Status' and 'Availability', the one that says most often whether a shelter is open.
        columns = [*layout.statuses, *([layout.roles["is open"]] if "is open" in layout.roles else [])]
        known = {at: sum(_status(cell) != "unknown" for cell in sample(table, at)) for at in columns}
        best = max(known, key=known.__getitem__, default=None)
        layout.statuses = [] if best is None else [best]
        self._faults: list[InputError] = []

    @cached_property
    def contacts(self) -> Contacts:
        return Contacts(self.table)

    def read(self) -> StatusList:
        self.notices.note(roles_note(self.table, self.layout))
        found = [self._read_row(row, spot) for row, spot in self.located]
        rows = tuple(each for each in found if isinstance(each, StatusRow))
        if len(self._faults) > sum(each.occupancy is not None for each in rows):
            raise InputError(f"{self._faults[0]} Most of its counts cannot be read.")
        return StatusList(
            rows,
            unplaced=tuple(each for each in found if isinstance(each, Unplaced)),
            outside=self.outsiders.total,
            has_counts=any(is_figure(self.cell(row, "occupancy")) for row in self.table.rows),
            has_statuses=bool(self.layout.statuses),
            is_partial=self.table.is_partial or _ends_mid_row(self.table),
            notices=tuple(self.notices.lines()),
        )

    def _read_row(self, row: Row, spot: Spot) -> StatusRow | Unplaced | None:
        given = self.given(row)
        name = self.public(given["name"])
        if self.is_label_of_total(given["county"]) or _is_total(row, name, given["county"]):
            self.notices.pass_over(row, "it is a total")
            return None
        try:
            if self.outsiders.takes_by_evidence(row, spot, self.find(given["county"])):
                return None
            county = self.county(row, spot, given)
        except InputError:
            county = None
        if county is None and given["county"]:
            self.notices.warn(row, "its county is not understood", name)
        elif county is None and spot.point:
            self.notices.warn(row, f"its point is outside {self.state.code}, so it gives no county", name)

        shelter_id = public_id(given)
        # Among named shelters, a county's row with no name and no point is most likely its total.
        is_of_a_county = county is not None and ("name" not in self.layout.roles or spot.point)
        if not (name or shelter_id or is_of_a_county):
            return Unplaced(row.number, name, "it names no shelter") if self.layout.has_figures(row) else None

        point = self.point(row, spot, county) if county is not None and spot.point else None
        longitude, latitude = point or (None, None)
        capacity = self._count(row, "capacity")
        return StatusRow(
            row.number,
            name,
            shelter_id,
            None if county is None else self.state.fips[county],
            longitude,
            latitude,
            address=public_address(self, given),
            capacity=capacity if capacity and capacity >= _LEAST_CAPACITY else None,
            occupancy=self._count(row, "occupancy"),
            status=self._status(row, name),
            updated=given["updated"] if _is_like_a_time(given["updated"]) else "",
        )

    def _count(self, row: Row, role: str) -> int | None:
        if role not in self.layout.roles:
            return None
        column = self.layout.roles[role]
        # A dash is more likely 'no report' than nobody.
        if not any(map(str.isalnum, row.cells[column])):
            return None
        try:
            return self.figures.places(row, column)
        except InputError as fault:
            if role == "occupancy":
                self._faults.append(fault)
            self.notices.warn(row, f"its {self.table.header[column]!r} is not a count, so it is taken as not known")
            return None

    def _status(self, row: Row, name: str) -> Status:
        cell = "".join(row.cells[at] for at in self.layout.statuses)
        status = _status(cell)
        if status == "unknown" and cell:
            self.notices.warn(row, "its status is not open, full or closed", name)
        return status


def _is_total(row: Row, name: str, county: str) -> bool:
    return total_words.is_name_of_total(name, county) if name else any(map(total_words.mentions_total, row.cells))


def _status(cell: str) -> Status:
    if status_words.status_of_end(cell):
        return "closed"
    for status, pattern in _STATUSES.items():
        if pattern.search(words(cell)):
            return status
    is_open = None if is_figure(cell) else yes_or_no(cell)
    return "unknown" if is_open is None else "open" if is_open else "closed"


def _is_like_a_time(cell: str) -> bool:
    """Keeps out a contact's name or number, which a slipped row may put in any column."""
    return bool(re.search(r"\d:\d\d|\d[-/.]\d\d?[-/.]\d|^\d{13}$|(?i:\d ?[ap]m\b)|\b20\d\d\b", cell))


def _ends_mid_row(table: Table) -> bool:
    """Whether a CSV file's last row is shorter than all the others, which a program saves at one width."""
    *earlier, last = table.rows
    is_even = all(row.saved_width == table.saved_width for row in earlier)
    return bool(table.delimiter) and is_even and last.saved_width < table.saved_width
