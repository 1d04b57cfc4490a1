"""A sheet's cells as its file holds them, before any row is known to be the header."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import overload

from esot import limits
from esot.errors import InputError

# The columns that a GIS layer's geometry becomes.
POINT_COLUMNS = ("geometry longitude", "geometry latitude")
_NOT_TEXT = (dict, list, tuple, bytes)


class NoRecordsError(InputError):
    """A whole file that lists nothing, and so has not even a header."""


@dataclass(frozen=True)
class Merge:
    """A block of merged cells. Positions count from 0."""

    rows: range
    columns: range


@dataclass(frozen=True, eq=False)
class Grid:
    """A sheet, a GIS layer or a CSV file. ``delimiter`` is empty for any but the last.

    A layer's first row is its field names, which ``is_layer`` marks so that features count from 1.
    """

    name: str
    rows: Sequence[Sequence[object]]
    delimiter: str = ""
    merges: Sequence[Merge] = ()
    is_layer: bool = False
    is_partial: bool = False  # a server stopped before the last row
    is_hidden: bool = False


def cell_text(value: object) -> str:
    """A cell as one trimmed line."""
    if isinstance(value, str):
        return value if value.isalnum() or not value else _trimmed(value)
    if isinstance(value, float):
        return _float_text(value)
    if value is None or isinstance(value, _NOT_TEXT):
        return ""
    return str(value)


def _trimmed(text: str) -> str:
    text = " ".join(text.split())
    if not text.isprintable():
        text = "".join(filter(str.isprintable, text)).strip()
    is_text_formula = text.startswith('="') and text.endswith('"') and len(text) > 2
    return text[2:-1] if is_text_formula else text


def _float_text(value: float) -> str:
    if math.isnan(value):  # how GDAL gives a null number
        return ""
    if value.is_integer():
        return str(int(value))
    # Four decimals or more can never be taken for a group of thousands.
    return f"{value:.10f}"


class Cells(Sequence[str]):
    """A row's text, ``width`` cells wide. Each is made on request, since most of a national list is never read."""

    __slots__ = ("_values", "_width")

    def __init__(self, values: Sequence[object], width: int) -> None:
        self._values = values
        self._width = width

    def __len__(self) -> int:
        return self._width

    def __iter__(self) -> Iterator[str]:
        yield from map(cell_text, self._values[: self._width])
        yield from [""] * (self._width - len(self._values))

    @staticmethod
    def spellings(rows: Iterable["Cells"], column: int) -> set[str]:
        """A column's different cells. Each text is trimmed once, however many rows repeat it."""
        values = [row._values[column] if column < len(row._values) else "" for row in rows]
        return {cell_text(text) for text in {value if type(value) is str else cell_text(value) for value in values}}

    @overload
    def __getitem__(self, at: int) -> str: ...
    @overload
    def __getitem__(self, at: slice) -> tuple[str, ...]: ...
    def __getitem__(self, at: int | slice) -> str | tuple[str, ...]:
        if type(at) is not int or not 0 <= at < self._width:
            return tuple(self)[at]
        value = self._values[at] if at < len(self._values) else ""
        # Most cells are one plain word or nothing, and this is the reader's busiest line.
        return value if type(value) is str and (value.isalnum() or not value) else cell_text(value)


def check_size(path: Path, rows: int, columns: int = 1) -> None:
    """``rows`` counts the header."""
    if rows > limits.TABLE_ROWS:
        raise InputError(f"{path}: more than the limit of {limits.TABLE_ROWS:,} rows.")
    if columns > limits.TABLE_COLUMNS:
        raise InputError(f"{path}: more than the limit of {limits.TABLE_COLUMNS:,} columns.")
    if rows * columns > limits.TABLE_CELLS:
        raise InputError(f"{path}: more than the limit of {limits.TABLE_CELLS:,} cells.")
