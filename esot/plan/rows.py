"""The rows of a plan or population file: their counties and their figures."""

import re
from collections.abc import Iterator
from pathlib import Path

from esot import limits
from esot.errors import InputError
from esot.files.numbers import NumberReader
from esot.files.tables import Row, read_table, words
from esot.geography.counties import STATES, State
from esot.plan.headers import find_layout, names_counties

_TOTAL = re.compile(r"(.* )?(sub ?)?totals?( .*)?|sum|all( counties)?|statewide")


class CountyRows:
    """A table with a county in each row. Whatever is passed over is explained in ``notices``."""

    def __init__(self, path: Path, state: State) -> None:
        self.table = read_table(path, names_counties, "a county or FIPS column")
        self.layout = find_layout(self.table)
        self.state = state
        self.notices = list(self.table.notices)
        roles = self.layout.roles
        self._figures = [*self.layout.classes.values(), *(roles[r] for r in ("capacity", "population") if r in roles)]
        self._numbers = NumberReader(self.table, self._figures, is_count=True)

    def cell(self, row: Row, role: str) -> str:
        return row.cells[self.layout.roles[role]] if role in self.layout.roles else ""

    def note(self, text: str) -> None:
        self.notices.append(f"{self.table.path.name}: {text}")

    def leave_out(self, row: Row, reason: str) -> None:
        self.notices.append(f"{self.table.path.name}, row {row.number} left out: {reason}.")

    def __iter__(self) -> Iterator[tuple[Row, int]]:
        """Each row that holds data, with its county's position in the state."""
        for row in self.table.rows:
            name, code, state = (self.cell(row, role) for role in ("county", "fips", "state"))
            labels = [name] if name else row.cells
            is_known = self.state.find(name or code) is not None
            if not is_known and any(_TOTAL.fullmatch(words(label)) for label in labels):
                self.leave_out(row, "it is a total")
            elif not is_known and self._is_remark(row):
                self.leave_out(row, f"{next(filter(None, row.cells))!r} is a remark, with no county or figures")
            elif state.upper() in STATES and state.upper() != self.state.code:
                self.leave_out(row, f"it is in {state.upper()}, and --state is {self.state.code}")
            else:
                yield row, self._county(row)

    def _is_remark(self, row: Row) -> bool:
        return not any(re.match(r"[-+(]?\d", row.cells[at]) for at in self._figures if at > 0)

    def _county(self, row: Row) -> int:
        roles, found = self.layout.roles, {}
        for role in ("county", "fips"):
            if text := self.cell(row, role):
                if (position := self.state.find(text)) is None:
                    raise self.table.error(row, roles[role], self.state.not_found(text))
                found[role] = position
        if not found:
            raise self.table.error(row, roles.get("county", roles.get("fips", 0)), "the county is missing.")
        if len(set(found.values())) > 1:
            coded, named = self.state.names[found["fips"]], self.state.names[found["county"]]
            raise self.table.error(row, roles["fips"], f"this is the code of {coded}, but the row names {named}.")
        return next(iter(found.values()))

    def count(self, row: Row, column: int, is_whole: bool = True) -> float:
        """A number of people or places."""
        cell = row.cells[column]
        if is_whole and cell in ("-", "–", "—"):  # how a spreadsheet's accounting format shows zero
            return 0
        value = self._numbers.read(row, column)
        if value < 0:
            raise self.table.error(row, column, f"{cell!r} is negative.")
        if value > limits.PEOPLE:
            raise self.table.error(row, column, f"{cell!r} is over the limit of {limits.PEOPLE:,}.")
        if is_whole and value % 1:
            raise self.table.error(row, column, f"{cell!r} is not a whole number of places.")
        return value

    def add_population(self, row: Row, county: int, populations: dict[int, float]) -> None:
        """A county's population may be repeated on its rows, but not changed."""
        if self.cell(row, "population"):
            column = self.layout.roles["population"]
            people = self.count(row, column, is_whole=False)
            if populations.setdefault(county, people) != people:
                earlier = f"{self.state.names[county]} has {populations[county]:,.0f} in an earlier row."
                raise self.table.error(row, column, earlier)

    def populations(self) -> dict[int, float]:
        """The whole table as a population file."""
        if "population" not in self.layout.roles:
            raise InputError(
                f"{self.table.path}: no column is named population, demand or requirement. "
                f"Its columns: {', '.join(self.table.header)}."
            )
        self.note(f"populations are from column {self.table.header[self.layout.roles['population']]!r}.")
        populations: dict[int, float] = {}
        for row, county in self:
            self.add_population(row, county, populations)
        if not populations:
            raise InputError(f"{self.table.path}: there are no populations under the header.")
        return populations
