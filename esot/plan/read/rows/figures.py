"""A plan's counts of places and people."""

import math
import re
from itertools import takewhile

from esot import limits
from esot.files.numbers import NumberReader
from esot.files.tables import Row, Table
from esot.plan.read.columns.cell_kinds import SAMPLE_CELLS, is_figure, sample
from esot.plan.read.columns.layout import Layout
from esot.plan.read.notices import Notices
from esot.plan.read.privacy import quoted

# HIFLD writes -999 and NOT AVAILABLE, and ArcGIS <Null>.
_MISSING = frozenset(
    ("", "?", "n/a", "n.a.", "na", "none", "null", "<null>", "unknown", "unk", "tbd", "not available", "-999", "-9999")
)
_DASHES = ("-", "–", "—")  # how a spreadsheet's accounting format shows zero
_LEAST_COMPUTED = 10  # below this, a fraction is more likely thousands with a dot than a floor area divided up
_SPLIT_FIGURE = re.compile(r"[1-9]\d{0,2},\d{3}")


def is_missing(cell: str) -> bool:
    return cell.casefold() in _MISSING


class Figures:
    def __init__(self, table: Table, layout: Layout, notices: Notices) -> None:
        self._table = table
        self._layout = layout
        self._notices = notices
        self._numbers = NumberReader(table, layout.figure_columns, is_count=True, quote=quoted)
        # Not a cached method: its reference cycle would leave the whole table for the collector to walk.
        self._text_columns: dict[int, bool] = {}

    def read(self, row: Row, column: int) -> float:
        value = self._numbers.read(row, column)
        if value < 0:
            raise self._table.error(row, column, f"{quoted(row.cells[column])} is negative.")
        if value > limits.PEOPLE:
            raise self._table.error(row, column, f"the figure is over the limit of {limits.PEOPLE:,}.")
        return value

    def people(self, row: Row, column: int) -> float | None:
        if is_missing(row.cells[column]):
            return None
        self._check_not_split(row, column)
        return self.read(row, column)

    def places(self, row: Row, column: int) -> int | None:
        """A merged cell's places count once, in its first row."""
        cell = row.cells[column]
        if is_missing(cell) or (row.number, column) in self._table.continued:
            return None
        if cell in _DASHES:
            return 0
        self._check_not_split(row, column)
        value = self.read(row, column)
        if value.is_integer():
            return int(value)
        may_be_computed = not self._table.delimiter or "name" in self._layout.roles
        # In a building's row, 1,79 is more likely a slip than a fraction.
        if not may_be_computed or value < _LEAST_COMPUTED:
            raise self._table.error(row, column, f"{quoted(f'{value:g}')} is not a whole number of places.")
        self._notices.warn(row, "part of a place is rounded down", f"{value:g} is read as {math.floor(value)}")
        return math.floor(value)

    def _check_not_split(self, row: Row, column: int) -> None:
        """Without quotation marks, 1,500 is two cells, and the row's last figure slips into the next column."""
        if self._table.delimiter != "," or column + 1 >= len(row.cells):
            return
        second = row.cells[column + 1]
        if len(second) != 3 or not _SPLIT_FIGURE.fullmatch(f"{row.cells[column]},{second}"):
            return
        first = row.cells[column]
        is_too_wide = row.saved_width > self._table.saved_width
        if not (is_too_wide or second.startswith("0") or self._has_slipped(row, column + 1)):
            return
        doubt = f"{first} and the {second} after it may be {first},{second}"
        if len(first) == 1:
            raise self._table.error(row, column, f"{doubt}. Write {first}{second}, or {first}.0 if they are not.")
        self._notices.warn(row, "a figure may be split at its comma", f"{doubt}; it is read as {first}")

    def _has_slipped(self, row: Row, start: int) -> bool:
        """Whether the figures from a column onward run into a column of text."""
        for column in takewhile(lambda at: is_figure(row.cells[at]), range(start, len(row.cells))):
            if column not in self._text_columns:
                self._text_columns[column] = self._holds_text(column)
            if self._text_columns[column]:
                return True
        return False

    def _holds_text(self, column: int) -> bool:
        roles = {role for role, at in self._layout.roles.items() if at == column}
        if roles & {"notes", "address", "city", "county", "name"} or column in self._layout.statuses:
            return True
        if column in self._layout.figure_columns:
            return False
        cells = [cell for cell in sample(self._table, column) if not is_missing(cell)]
        is_sparse = 2 * len(cells) <= min(len(self._table.rows), SAMPLE_CELLS)
        return is_sparse or 2 * sum(map(is_figure, cells)) <= len(cells)
