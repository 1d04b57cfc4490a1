"""Numbers as people type them. Where two readings are possible, neither is guessed."""

import math
import re
from collections.abc import Iterable

from esot.files.tables import Row, Table

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_COMMA_GROUPS = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_DOT_GROUPS = re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?")
_ONE_GROUP = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_SPACED_GROUPS = re.compile(r"[+-]?[1-9]\d{0,2}([ '’]\d{3})+([.,]\d*)?")


class NumberReader:
    """Reads the figures of some columns, whose cells together show which mark is the decimal one."""

    def __init__(self, table: Table, columns: Iterable[int], is_count: bool) -> None:
        self._table, self._is_count = table, is_count
        cells = [row.cells[column] for column in columns for row in table.rows]
        self._marks = {mark for cell in cells if (mark := _decimal_mark(cell))}
        self._has_ungrouped = any(re.fullmatch(r"\d{4,}", cell) for cell in cells)

    def read(self, row: Row, column: int) -> float:
        cell = row.cells[column]
        text = cell.replace("−", "-")
        if _SPACED_GROUPS.fullmatch(text):
            text = re.sub("[ '’]", "", text)
        mark = _decimal_mark(text) or (self._settle(row, column) if _ONE_GROUP.fullmatch(text) else ".")
        groups = _COMMA_GROUPS if mark == "." else _DOT_GROUPS
        if groups.fullmatch(text):
            text = text.replace("," if mark == "." else ".", "")
        text = text.replace(mark, ".")
        if not cell:
            raise self._table.error(row, column, "the cell is empty.")
        if not _PLAIN.fullmatch(text) or not math.isfinite(float(text)):
            raise self._table.error(row, column, f"{cell!r} is not a finite number.")
        return float(text)

    def _settle(self, row: Row, column: int) -> str:
        """The decimal mark, for a cell such as 1,792 or 1.792."""
        cell, delimiter = row.cells[column], self._table.delimiter
        if len(self._marks) == 1:
            return next(iter(self._marks))
        if not self._is_count:
            return "," if "," in cell else "."
        if "," in cell:
            return "."
        if delimiter == ";" and not self._has_ungrouped and not self._marks:
            return ","
        raise self._table.error(
            row,
            column,
            f"{cell!r} could be {cell.replace('.', '')} or about {float(cell):.0f}. Write it without the dot.",
        )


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
