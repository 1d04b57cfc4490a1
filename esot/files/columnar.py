"""Rows over Arrow columns. A column becomes Python values when first read, and most never are."""

from collections.abc import Iterator, Sequence
from typing import Any

import pyarrow as pa

from esot.files.text import decode


def rows_of(columns: Sequence[pa.Array], count: int) -> Iterator[Sequence[object]]:
    values = _Values(columns)
    return (_Row(values, at) for at in range(count))


class _Values(dict[int, list[object]]):
    """Each column's values, by its position."""

    def __init__(self, columns: Sequence[pa.Array]) -> None:
        self.columns = columns

    def __missing__(self, position: int) -> list[object]:
        self[position] = _as_list(self.columns[position])
        return self[position]


def _as_list(column: pa.Array) -> list[object]:
    # Python's dates end at the year 9999, and a file's need not.
    if pa.types.is_temporal(column.type):
        column = column.cast(pa.string())
    try:
        return column.to_pylist()
    except UnicodeDecodeError:  # a shapefile need not say what its encoding is
        return [cell and decode(cell) for cell in column.cast(pa.binary()).to_pylist()]


class _Row(Sequence[object]):
    __slots__ = ("_at", "_values")

    def __init__(self, values: _Values, at: int) -> None:
        self._values = values
        self._at = at

    def __len__(self) -> int:
        return len(self._values.columns)

    def __getitem__(self, position: Any) -> Any:
        if isinstance(position, slice):
            return [self[each] for each in range(len(self))[position]]
        return self._values[position][self._at]
