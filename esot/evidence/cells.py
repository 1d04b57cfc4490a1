"""Reads the cells that files of counts and of orders share."""

from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from esot.clock import to_utc
from esot.errors import InputError
from esot.files.numbers import NumberReader
from esot.files.tables import Row, read_table, words
from esot.geography.counties import STATES, load_state
from esot.geography.states import state_code
from esot.recorded.facts import whole_count
from esot.sources.names import find_storm

T = TypeVar("T")
Spellings = Mapping[str, Sequence[str]]

_PLACE_COLUMNS: Spellings = {
    "storm": ("storm", "storm id", "storm name"),
    "state": ("state",),
    "county": ("county fips", "fips", "county"),
}
_STATE_BY_PREFIX = {about[0]: code for code, about in STATES.items()}


class Cells:
    """A table whose columns are found by role. A role's first spelling that the header has is the one used."""

    def __init__(self, path: Path, own_columns: Spellings, required: Sequence[str]) -> None:
        self._spellings = {**_PLACE_COLUMNS, **own_columns}
        wanted = "columns " + " and ".join(self._spellings[role][0].replace(" ", "_") for role in required)
        self.table = read_table(path, lambda header: set(required) <= self._find(header).keys(), wanted)
        self.columns = self._find(self.table.header)
        self._has_assumed_utc = False
        if not self.table.rows:
            raise InputError(f"{path}: there are no rows under its header.")

    def _find(self, header: Sequence[str]) -> dict[str, int]:
        names = [words(name) for name in header]
        found = {}
        for role, spellings in self._spellings.items():
            present = [names.index(spelling) for spelling in spellings if spelling in names]
            if present:
                found[role] = present[0]
        return found

    def text(self, row: Row, role: str) -> str:
        return row.cells[self.columns[role]] if role in self.columns else ""

    def error(self, row: Row, role: str, cause: str) -> InputError:
        return self.table.error(row, self.columns[role], cause)

    def parsed(self, row: Row, role: str, parse: Callable[[str], T]) -> T:
        """An error names the cell."""
        text = self.text(row, role)
        if not text:
            raise self.error(row, role, "the cell is empty.")
        try:
            return parse(text)
        except InputError as error:
            raise self.error(row, role, str(error)) from None

    def storm(self, row: Row) -> str:
        return self.parsed(row, "storm", lambda text: find_storm(text).id)

    def time(self, row: Row, role: str) -> datetime | None:
        return self.parsed(row, role, self._moment) if self.text(row, role) else None

    def _moment(self, text: str) -> datetime:
        """A workbook's date cell comes as ISO text, but whoever typed it was looking at a local clock."""
        if _is_iso_without_zone(text):
            if not self.table.delimiter and "T" not in text:
                raise InputError(
                    f"{text!r} is ambiguous: a date cell has no time zone. "
                    "Write it as text, like 2018-09-11T15:00Z or '2018-09-11 11am EDT'."
                )
            self._has_assumed_utc = True
        return to_utc(text)

    @property
    def notices(self) -> list[str]:
        """How the table was read, and the times that have been taken from it."""
        assumed = [f"{self.table.path.name}: times that name no time zone are read as UTC."]
        return [*self.table.notices, *(assumed if self._has_assumed_utc else ())]

    def count(self, row: Row, role: str) -> int:
        number = self._numbers.read(row, self.columns[role])
        return self.parsed(row, role, lambda _: whole_count(number, role))

    @cached_property
    def _numbers(self) -> NumberReader:
        counted = [self.columns[role] for role in ("people", "places") if role in self.columns]
        return NumberReader(self.table, counted, is_count=True)

    def state(self, row: Row, default: str) -> str | None:
        """None for a state that is not covered. With no state named, a county's FIPS code tells it."""
        if self.text(row, "state"):
            code = state_code(self.text(row, "state"))
            if code is None:
                raise self.error(row, "state", f"{self.text(row, 'state')!r} is not a state.")
            return code if code in STATES else None
        county = self.text(row, "county")
        if county.isdigit() and len(county) > 3:
            return _STATE_BY_PREFIX.get(county.zfill(5)[:2])
        return default

    def county(self, row: Row, state: str) -> str:
        """Its FIPS code."""
        counties = load_state(state)

        def fips(text: str) -> str:
            position = counties.find(text)
            if position is None:
                raise InputError(counties.not_found(text))
            return counties.fips[position]

        return self.parsed(row, "county", fips)

    def left_out(self, rows: Sequence[Row], why: str) -> list[str]:
        """A notice on those rows, if there are any."""
        if not rows:
            return []
        which = f"row {rows[0].number}" if len(rows) == 1 else f"{len(rows)} rows, from row {rows[0].number},"
        return [f"{self.table.path.name}: left out {which} {why}."]


def _is_iso_without_zone(text: str) -> bool:
    try:
        return "-" in text and datetime.fromisoformat(text).tzinfo is None
    except ValueError:
        return False
