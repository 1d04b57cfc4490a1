"""The rows of a plan or population file that are in the state, each with its county."""

import re
from collections import Counter
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cache, cached_property

from esot.errors import InputError
from esot.files.tables import Row, Table
from esot.geography.counties import CLOSE_SPELLING, STATES, State
from esot.geography.states import CODE_BY_FIPS, state_code, state_name
from esot.plan import totals
from esot.plan.coordinates import Point, Site, find_sites, has_coordinates
from esot.plan.figures import Figures, is_missing
from esot.plan.layout import Layout, is_figure
from esot.plan.notices import Notices
from esot.plan.privacy import Contacts, quoted

_OUTSIDE = "by their points"
_UNKNOWN_STATE = "?"


@dataclass(slots=True)
class Line:
    """A row with its county's position in the state."""

    row: Row
    county: int
    point: Point | None = None
    is_total: bool = False


class CountyRows:
    """A table with a county in each row. Whatever is passed over is explained in ``notices``."""

    def __init__(self, table: Table, layout: Layout, state: State) -> None:
        self.table = table
        self.layout = layout
        self.state = state
        self.notices = Notices(table)
        self.figures = Figures(table, layout, self.notices)
        self._elsewhere: Counter[str] = Counter()
        self._find = cache(state.find)
        self._city_namesake = cache(state.city_namesake)
        self._state_of = cache(self._read_state)
        self._has_coordinates = has_coordinates(layout)

    def cell(self, row: Row, role: str) -> str:
        column = self.layout.roles.get(role)
        return "" if column is None else row.cells[column]

    def _given(self, row: Row, role: str) -> str:
        """The cell, unless it only says that there is nothing to give."""
        cell = self.cell(row, role)
        return "" if is_missing(cell) else cell

    @cached_property
    def lines(self) -> list[Line]:
        """The rows of the state's counties, with the totals of one county marked."""
        rows = [row for row in self.table.rows if not self._is_said_to_be_elsewhere(row)]
        lines = []
        for row, site in zip(rows, find_sites(rows, self.layout, self.state), strict=True):
            if line := self._line(row, site):
                lines.append(line)
        if self._elsewhere:
            self._report_elsewhere(has_others=bool(lines))
        return lines

    @cached_property
    def contacts(self) -> Contacts:
        return Contacts(self.table.header, (line.row for line in self.lines))

    def _read_state(self, cell: str) -> str | None:
        """A postal code, ``_UNKNOWN_STATE``, or None for a blank."""
        if is_missing(cell):
            return None
        return state_code(cell) or CODE_BY_FIPS.get(cell.zfill(2), _UNKNOWN_STATE)

    def _is_said_to_be_elsewhere(self, row: Row) -> bool:
        code = self._state_of(self.cell(row, "state"))
        if code is None or code in (self.state.code, _UNKNOWN_STATE):
            return False
        self._elsewhere[code] += 1
        return True

    def _report_elsewhere(self, has_others: bool) -> None:
        counts = self._elsewhere.most_common()
        listed = ", ".join(f"{count:,} {'' if code == _OUTSIDE else 'in '}{code}" for code, count in counts[:5])
        more = f", and others in {len(counts) - 5} more" if len(counts) > 5 else ""
        if has_others:
            total = self._elsewhere.total()
            self.notices.note(f"{total:,} row(s) left out, as outside {self.state.code}: {listed}{more}.")
            return
        code = next((code for code, _ in counts if code in STATES), "CODE")
        problem = f"no row is in {self.state.code}. Outside it: {listed}{more}"
        raise InputError(f"{self.table.source}: {problem}. Choose the state with --state {code}.")

    def _line(self, row: Row, site: Site) -> Line | None:
        name = self._given(row, "county")
        if name and self._find(name) is None and totals.mentions_total(name):
            self.notices.leave_out(row, "it is a total")
            county = self._find(totals.without_total(name))
            return None if county is None else Line(row, county, is_total=True)
        if self._is_shown_to_be_elsewhere(row, site, name):
            return None
        county = self._county(row, site, name)
        if county is None:
            self._pass_over(row, site, name)
            return None
        return Line(row, county, self._point(row, site, county))

    def _is_shown_to_be_elsewhere(self, row: Row, site: Site, name: str) -> bool:
        """Whether a row that does not give our state has another's FIPS code, or a point outside ours."""
        stated = self._state_of(self.cell(row, "state"))
        if stated == self.state.code:
            return False
        coded = self._state_in_fips(row)
        if coded not in (None, self.state.code) and site.county is None:
            self._elsewhere[str(coded)] += 1
            return True
        if coded == self.state.code:
            return False
        # The outlines are coarse, so just over the border a county's name outweighs the point.
        is_at_border = site.near is not None and site.near == self._find(name)
        if site.point and site.county is None and not is_at_border:
            if self._find(name) is None:
                self._elsewhere[_OUTSIDE] += 1
            else:
                self.notices.leave_out(row, f"its point is outside {self.state.code}", "if that is wrong, clear it")
            return True
        if stated == _UNKNOWN_STATE and site.county is None and self._has_figures(row):
            self._refuse_misspelt_state(row)
            self.notices.leave_out(row, "its state is not known")
            return True
        return False

    def _state_in_fips(self, row: Row) -> str | None:
        text = self.cell(row, "fips") or self.cell(row, "county")
        code = self.state.full_fips(text) if text[:1].isdigit() else None
        return CODE_BY_FIPS.get(code[:2]) if code else None

    def _refuse_misspelt_state(self, row: Row) -> None:
        ours = state_name(self.state.code)
        if SequenceMatcher(None, self.cell(row, "state").casefold(), ours.casefold()).ratio() >= CLOSE_SPELLING:
            raise self.table.error(row, self.layout.roles["state"], f"this is no state. Did you mean {ours!r}?")

    def _county(self, row: Row, site: Site, name: str) -> int | None:
        code = self._given(row, "fips")
        named = self._find(name) if name else None
        coded = self._find(code) if code else None
        if named is None:
            return self._unnamed_county(row, site, name, coded)
        city = self._city_namesake(name)
        if city is not None and coded in (None, named, city):
            return self._city_or_county(row, named, city, site.county if coded is None else coded)
        if code and coded is None:
            self.notices.warn(row, "its FIPS code is no county's, so the county's name is used")
        if coded is None or coded == named:
            return named
        if site.county in (named, coded):
            self.notices.warn(row, "its county and FIPS code differ, so its point decides")
            return site.county
        conflict = f"this is the code of {self.state.names[coded]}, but the row names {self.state.names[named]}."
        raise self.table.error(row, self.layout.roles["fips"], conflict)

    def _unnamed_county(self, row: Row, site: Site, name: str, coded: int | None) -> int | None:
        is_ours = self._state_of(self.cell(row, "state")) == self.state.code
        by_point = site.near if is_ours else site.county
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
        raise self.table.error(row, self.layout.roles["county"], f"{question} {remedy}")

    @cached_property
    def _named_counties(self) -> set[int | None]:
        """Empty if any row adds 'County' to a name, for then a bare name may well be a city's."""
        names = {self.cell(row, "county") for row in self.table.rows}
        if any(re.search(r"(?i)\bco(unty)?\b", name) for name in names):
            return set()
        return set(map(self._find, names))

    def _pass_over(self, row: Row, site: Site, name: str) -> None:
        """List a row that has no county, or refuse it if it may be a shelter that a slip would lose."""
        code = self._given(row, "fips")
        is_misspelt = bool(name) and self.state.nearest_name(name, CLOSE_SPELLING) is not None
        if not name and any(map(totals.mentions_total, row.cells)):
            self.notices.leave_out(row, "it is a total")
        elif not is_misspelt and not self._has_figures(row):
            self.notices.leave_out(row, "it is a remark, with no county or figures")
        elif name or (code and not self._has_coordinates):
            role = "county" if name else "fips"
            raise self.table.error(row, self.layout.roles[role], self.state.not_found(name or code, quoted))
        elif site.point:
            self.notices.leave_out(row, f"it has no county, and its point is outside {self.state.code}")
        elif self._has_coordinates:
            self.notices.leave_out(row, "it has no county, and its coordinates are missing")
        elif self._is_sum_of_rows_above(row):
            self.notices.leave_out(row, "it is a total")
        else:
            column = self.layout.roles.get("county", self.layout.roles.get("fips", 0))
            raise self.table.error(row, column, "the county is missing.")

    def _has_figures(self, row: Row) -> bool:
        return any(is_figure(row.cells[at]) for at in self.layout.figure_columns)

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

    def _point(self, row: Row, site: Site, county: int) -> Point | None:
        if site.point is None:
            if self._has_coordinates and self._has_figures(row):
                self.notices.warn(row, "its coordinates are missing, so it has a county and no point")
            return None
        if site.near != county and not site.is_near(self.state, county):
            self.notices.warn(row, "its point is far from its county, so only the county is used")
            return None
        if site.mended:
            self.notices.warn(row, f"{site.mended}, which is put right")
        return site.point
