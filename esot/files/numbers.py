"""Numbers as people type them. Where two readings are possible, neither is guessed."""

import math
import re
from collections.abc import Callable, Iterable
from functools import cached_property

from esot.files.tables import Row, Table

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_COMMA_GROUPS = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_DOT_GROUPS = re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?")
_ONE_GROUP = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_SPACED_GROUPS = re.compile(r"[+-]?[1-9]\d{0,2}([ '’]\d{3})+([.,]\d*)?")
_MOST_DIGITS = 300  # of a finite float


class NumberReader:
    """Reads the figures of some columns, whose cells together show which mark is the decimal one.

    ``quote`` gives a cell as an error may show it.
    """

    def __init__(
        self, table: Table, columns: Iterable[int], is_count: bool, quote: Callable[[str], str] = repr
    ) -> None:
        self._table = table
        self._columns = list(columns)
        self._is_count = is_count
        self._quote = quote

    @cached_property
    def _cells(self) -> set[str]:
        return {cell for column in self._columns for cell in self._table.spellings(column)}

    @cached_property
    def _marks(self) -> set[str]:
        return set(filter(None, map(_decimal_mark, self._cells)))

    @cached_property
    def _has_ungrouped(self) -> bool:
        return any(re.fullmatch(r"\d{4,}", cell) for cell in self._cells)

    def read(self, row: Row, column: int) -> float:
        cell = row.cells[column]
        if not cell:
            raise self._table.error(row, column, "the cell is empty.")
        if cell.isascii() and cell.isdigit() and len(cell) < _MOST_DIGITS:
            return float(cell)
        text = self._plain(row, column)
        if not _PLAIN.fullmatch(text) or not math.isfinite(float(text)):
            raise self._table.error(row, column, f"{self._quote(cell)} is not a finite number.")
        return float(text)

    def _plain(self, row: Row, column: int) -> str:
        """The cell with no separator of thousands, and with a dot for its decimal mark."""
        text = row.cells[column].replace("−", "-")
        if _SPACED_GROUPS.fullmatch(text):
            text = re.sub("[ '’]", "", text)
        is_doubtful = _ONE_GROUP.fullmatch(text)
        mark = self._settle(row, column) if is_doubtful else _decimal_mark(text)
        if mark == ",":
            ungrouped = text.replace(".", "") if _DOT_GROUPS.fullmatch(text) else text
            return ungrouped.replace(",", ".")
        return text.replace(",", "") if _COMMA_GROUPS.fullmatch(text) else text

    def _settle(self, row: Row, column: int) -> str:
        """The decimal mark, for a cell such as 1,792 or 1.792."""
        cell = row.cells[column]
        if len(self._marks) == 1:
            return next(iter(self._marks))
        if not self._is_count:
            return "," if "," in cell else "."
        if "," in cell:
            return "."
        if self._table.delimiter == ";" and not self._has_ungrouped and not self._marks:
            return ","
        readings = f"{cell.replace('.', '')} or about {float(cell.replace('−', '-')):.0f}"
        raise self._table.error(row, column, f"{cell!r} could be {readings}. Write it without the dot.")


def _decimal_mark(cell: str) -> str | None:
    """The decimal mark that a cell proves, if it proves one."""
    if _ONE_GROUP.fullmatch(cell):
        return None
    if re.fullmatch(r"[+-]?\d*\.\d+", cell) or _COMMA_GROUPS.fullmatch(cell):
        return "."
    # 1,79 is more likely a slip than a fraction, but it is no whole number, so counts still refuse it.
    if re.fullmatch(r"[+-]?\d+,\d+([eE][+-]?\d+)?", cell) or _DOT_GROUPS.fullmatch(cell):
        return ","
    return None
