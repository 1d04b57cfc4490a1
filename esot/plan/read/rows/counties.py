"""The rows of a plan or population file that are in the state, each with its county."""

import re
from collections import defaultdict
from dataclasses import replace
from functools import cache, cached_property
from itertools import compress

import numpy as np

from esot.english import listed
from esot.errors import InputError
from esot.files.grids import POINT_COLUMNS
from esot.files.tables import Row, Table
from esot.geography.counties import CLOSE_SPELLING, State
from esot.geography.locate import is_near_county_line
from esot.geography.states import state_code
from esot.plan.read.columns.cell_kinds import is_figure
from esot.plan.read.columns.layout import Layout
from esot.plan.read.notices import Notices
from esot.plan.read.privacy import Contacts, quoted
from esot.plan.read.rows import total_words
from esot.plan.read.rows.coordinates import Point, Spot, find_spots, has_coordinates
from esot.plan.read.rows.entry import Entry, Given
from esot.plan.read.rows.figures import Figures, is_missing
from esot.plan.read.rows.other_states import Outsiders, state_with
from esot.plan.spreadsheet_text import from_text

_AXES = ("longitude", "latitude")
_READ_AS_NUMBERS = (*_AXES, *POINT_COLUMNS, "point", "capacity", "demand", "occupancy")
_MOST_TRIED = 500  # rows whose counties are sought in the other states


class CountyRows:
    """A table with a county in each row. Whatever is passed over is explained in ``notices``."""

    def __init__(self, table: Table, layout: Layout, state: State) -> None:
        self.table = table
        self.layout = layout
        self.state = state
        self.cell = layout.cell
        self.notices = Notices(table)
        self.figures = Figures(table, layout, self.notices)
        self.find = cache(state.find)
        self._city_namesake = cache(state.city_namesake)
        self.outsiders = Outsiders(table, layout, state, self.notices)
        self._text_roles = [(role, at) for role, at in layout.roles.items() if role not in _READ_AS_NUMBERS]
        self._shown = {"": ""}
        self._has_coordinates = has_coordinates(layout)

    def title(self, role: str) -> str:
        """The name of the role's column."""
        return self.table.header[self.layout.roles[role]]

    def error(self, row: Row, role: str, cause: str) -> InputError:
        return self.table.error(row, self.layout.roles[role], cause)

    def query(self, entry: Entry, doubt: str) -> None:
        self.notices.warn(entry.row, doubt, entry.label)

    def given(self, row: Row) -> Given:
        cells = row.cells
        found = {role: cell for role, at in self._text_roles if not is_missing(cell := cells[at])}
        return defaultdict(str, found)

    def public(self, cell: str) -> str:
        """A cell as it may be shown, without any contact that was typed in it."""
        if cell not in self._shown:
            self._shown[cell] = self.contacts.cut_from(from_text(cell))
        return self._shown[cell]

    @cached_property
    def entries(self) -> list[Entry]:
        """The rows of the state's counties, with the totals of one county marked."""
        entries = [entry for row, spot in self.located if (entry := self._entry(row, spot))]
        self.outsiders.report(kept=len(entries))
        self._query_county_lines(entries)
        return entries

    def _query_county_lines(self, entries: list[Entry]) -> None:
        """Lists the rows whose county rests on a point that may be on the other side of the line."""
        unnamed = [each for each in entries if self.find(each.given["county"]) is None]
        by_point = [each for each in unnamed if each.point and self.find(each.given["fips"]) is None]
        is_near = is_near_county_line(self.state, np.reshape([each.point for each in by_point], (-1, 2)))
        for entry in compress(by_point, is_near):
            doubt = "its point is near a county line. If its county is wrong, add a county column"
            self.notices.warn(entry.row, doubt, f"read as {entry.county_name}")

    @cached_property
    def located(self) -> list[tuple[Row, Spot]]:
        """Each row that names no other state, and where its coordinates lie."""
        rows = [row for row in self.table.rows if not self.outsiders.takes_by_word(row)]
        return list(zip(rows, find_spots(rows, self.layout, self.state), strict=True))

    @cached_property
    def contacts(self) -> Contacts:
        return Contacts(replace(self.table, rows=tuple(entry.row for entry in self.entries)))

    def _entry(self, row: Row, spot: Spot) -> Entry | None:
        given = self.given(row)
        name = given["county"]
        if self.is_label_of_total(name):
            self.notices.pass_over(row, "it is a total")
            county = self.find(total_words.without_total(name))
            return None if county is None else Entry(row, given, county, self.state.names[county], is_total=True)
        if self.outsiders.takes_by_evidence(row, spot, self.find(name)):
            return None
        county = self.county(row, spot, given)
        if county is None:
            self._pass_over(row, spot, given)
            return None
        return Entry(row, given, county, self.state.names[county], self.point(row, spot, county))

    def is_label_of_total(self, name: str) -> bool:
        """Whether the cell for a county says something like 'Horry total' or the state's name."""
        if not name or self.find(name) is not None:
            return False
        if state_code(name) == self.state.code:
            return "name" not in self.layout.roles or not self._has_coordinates
        return total_words.mentions_total(name) or self.find(total_words.without_total(name)) is not None

    def county(self, row: Row, spot: Spot, given: Given) -> int | None:
        name = given["county"]
        code = given["fips"]
        named = self.find(name)
        coded = self.find(code)
        if named is None:
            return self._unnamed_county(row, spot, name, coded)
        city = self._city_namesake(name)
        if city is not None and coded in (None, named, city):
            return self._city_or_county(row, named, city, spot.county if coded is None else coded)
        if code and coded is None:
            self.notices.warn(row, "its FIPS code is no county's, so the county's name is used")
        if coded is None or coded == named:
            return named
        if spot.county in (named, coded):
            self.notices.warn(row, "its county and FIPS code differ, so its point decides")
            return spot.county
        conflict = f"this is the code of {self.state.names[coded]}, but the row names {self.state.names[named]}."
        raise self.error(row, "fips", conflict)

    def _unnamed_county(self, row: Row, spot: Spot, name: str, coded: int | None) -> int | None:
        by_point = spot.near if self.outsiders.is_said_to_be_ours(row) else spot.county
        county = by_point if coded is None else coded
        if name and county is not None:
            kind = f"its county is not one of {self.state.code}, so its {'point' if coded is None else 'code'} decides"
            self.notices.warn(row, kind, self.state.names[county])
        return county

    def _city_or_county(self, row: Row, county: int, city: int, evidence: int | None) -> int:
        if evidence in (county, city):
            return evidence
        name = self.state.names[county]
        if city in self._named_counties:
            self.notices.warn(row, f"{name} is read as the county, since other rows say '{name} city'")
            return county
        question = f"is {name} the city ({self.state.fips[city]}) or the county ({self.state.fips[county]})?"
        remedy = f"Write '{name} city' or '{name} County', or the code."
        raise self.error(row, "county", f"{question} {remedy}")

    @cached_property
    def _named_counties(self) -> set[int | None]:
        """Empty if any row adds 'County' to a name, for then a bare name may well be a city's."""
        names = {self.cell(row, "county") for row in self.table.rows}
        if any(re.search(r"(?i)\bco(unty)?\b", name) for name in names):
            return set()
        return set(map(self.find, names))

    def _pass_over(self, row: Row, spot: Spot, given: Given) -> None:
        """List a row that has no county, or refuse it if it may be a shelter that a slip would lose."""
        name = given["county"]
        is_misspelt = bool(name) and self.state.nearest_name(name, CLOSE_SPELLING) is not None
        if not name and any(map(total_words.mentions_total, row.cells)):
            self.notices.pass_over(row, "it is a total")
        elif not is_misspelt and not self.layout.has_figures(row):
            self.notices.pass_over(row, "it is a remark, with no county or figures")
        elif name or (given["fips"] and not self._has_coordinates):
            raise self._unknown_county(row, "county" if name else "fips")
        elif spot.point:
            self.notices.leave_out(row, f"it has no county, and its point is outside {self.state.code}")
        elif self._has_coordinates:
            remedy = "export the points in WGS 84, or add a county column" if spot.is_on_grid else ""
            self.notices.leave_out(row, f"it has no county, and {self._why_no_point(spot)}", remedy)
        elif self._is_sum_of_rows_above(row):
            self.notices.pass_over(row, "it is a total")
        else:
            raise self.table.error(row, self.layout.county_column, "the county is missing.")

    def _why_no_point(self, spot: Spot) -> str:
        if not spot.is_on_grid:
            return "its coordinates are missing"
        columns = [repr(self.title(role)) for role in _AXES if role in self.layout.roles]
        return f"its {listed(columns or ['coordinates'])} are not degrees of longitude and latitude"

    def _unknown_county(self, row: Row, role: str) -> InputError:
        problem = self.state.not_found(self.cell(row, role), quoted)
        names = {self.given(each)[role] for each in self.table.rows[:_MOST_TRIED]} - {""}
        return self.error(row, role, f"{problem} {state_with(names, self.state)}".strip())

    def _is_sum_of_rows_above(self, row: Row) -> bool:
        """Whether a row with only figures holds the sum of two or more rows straight above it."""
        columns = self.layout.figure_columns
        if any(cell and at not in columns for at, cell in enumerate(row.cells)):
            return False
        column = next(at for at in columns if is_figure(row.cells[at]))
        remaining = self.figures.read(row, column)
        above = [each for each in self.table.rows if each.number < row.number and is_figure(each.cells[column])]
        parts = [each for each in above if self.cell(each, "county") or self.cell(each, "fips")]
        for count, part in enumerate(reversed(parts), start=1):
            remaining -= self.figures.read(part, column)
            if remaining <= 0:
                return remaining == 0 and count > 1
        return False

    def point(self, row: Row, spot: Spot, county: int) -> Point | None:
        if spot.point is None:
            if self._has_coordinates and self.layout.has_figures(row):
                self.notices.warn(row, f"{self._why_no_point(spot)}, so it has a county and no point")
            return None
        if spot.near != county and not spot.is_near(self.state, county):
            self.notices.warn(row, "its point is far from its county, so only the county is used")
            return None
        if spot.mended:
            self.notices.warn(row, f"{spot.mended}, which is put right")
        return spot.point
