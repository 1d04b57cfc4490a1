"""Tables as rows of trimmed text, numbered as a person would count them."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, pairwise
from pathlib import Path
from typing import NamedTuple

from esot import limits
from esot.errors import InputError
from esot.files.delimited import csv_grid, csv_heads
from esot.files.formats import read_grids
from esot.files.grids import Cells, Grid, Merge, cell_text
from esot.files.text import check_bytes, read_bytes

_HEADER_SEARCH_ROWS = 50
_PARTIAL = "the server stopped at its transfer limit, so rows were left out. Export the whole layer."

HeaderTest = Callable[[Sequence[str]], int]


class Row(NamedTuple):
    number: int
    cells: Cells
    saved_width: int = 0  # counting the empty cells at its end


@dataclass(frozen=True)
class Table:
    """``rows`` are those below the header that are not blank, each as wide as the header.

    A merged cell's text is in each of its rows. ``continued`` holds the (row number, column) of all but the first.
    ``sheet`` is empty where the file has only one.
    """

    path: Path
    header: tuple[str, ...]
    rows: tuple[Row, ...]
    delimiter: str
    notices: tuple[str, ...] = ()
    sheet: str = ""
    saved_width: int = 0
    continued: frozenset[tuple[int, int]] = frozenset()
    is_partial: bool = False  # a server stopped before the last row

    @property
    def label(self) -> str:
        """How a notice names the table."""
        return self.path.name + self._sheet_suffix

    @property
    def source(self) -> str:
        """How an error names the table."""
        return f"{self.path}{self._sheet_suffix}"

    @property
    def _sheet_suffix(self) -> str:
        return f", sheet {self.sheet!r}" if self.sheet else ""

    def spellings(self, column: int) -> set[str]:
        return Cells.spellings((row.cells for row in self.rows), column)

    def error(self, row: Row, column: int, cause: str) -> InputError:
        return InputError(f"{self.source}, row {row.number}, column {self.header[column]!r}: {cause}")


@dataclass(frozen=True)
class Book:
    """The tables of a file, and the names of its other sheets that are not empty.

    A table on a ``hidden`` sheet is most likely a leftover that the file's owner does not know of.
    """

    tables: dict[str, Table]
    others: tuple[str, ...] = ()
    hidden: dict[str, Table] = field(default_factory=dict)


def words(text: str) -> str:
    """Lower-case words, for matching a header however it is punctuated."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text)
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


def read_table(path: Path, is_header: HeaderTest, wanted: str) -> Table:
    """The file's one table, under the first row that ``is_header`` accepts; ``wanted`` describes such a row."""
    book = read_book(path, is_header)
    if not book.tables:
        raise InputError(f"{path}: found no header row with {wanted}.")
    if len(book.tables) > 1:
        raise InputError(f"{path}: sheets {', '.join(book.tables)} each hold a table. Save one to its own file.")
    (table,) = book.tables.values()
    unread = [f"{path.name}: sheet {other!r} was not read." for other in (*book.others, *book.hidden)]
    return replace(table, notices=(*table.notices, *unread))


def read_book(path: Path, is_header: HeaderTest, content: bytes | None = None) -> Book:
    """The table of each sheet or layer. Its header is the first row with the highest score above 0.

    Given the ``content``, ``path`` only names it in messages.
    """
    if content is None:
        content = read_bytes(path, limits.TABLE_BYTES)
    check_bytes(path, len(content), limits.TABLE_BYTES)
    grids = read_grids(path, content)
    if grids is None:
        grids = _delimited(path, content, is_header)
    grids = [grid for grid in grids if any(_filled_rows(grid))]
    tables: dict[str, Table] = {}
    hidden: dict[str, Table] = {}
    for grid in grids:
        header = _find_header(grid, is_header)
        if header:
            found = hidden if grid.is_hidden else tables
            found[grid.name] = _table(path, grid, header, sheet=grid.name if len(grids) > 1 else "")
    return Book(tables, tuple(grid.name for grid in grids if grid.name not in tables | hidden), hidden)


@dataclass(frozen=True)
class _Header:
    score: int
    rows: range
    cells: tuple[str, ...]


def _delimited(path: Path, content: bytes, is_header: HeaderTest) -> list[Grid]:
    found = {}
    for head in csv_heads(content, _HEADER_SEARCH_ROWS):
        if header := _find_header(head, is_header):
            found[head.delimiter] = header
    if not found and path.suffix.lower() in (".json", ".geojson", ".kml"):
        raise InputError(f"{path}: it does not begin as a {path.suffix} file does. Remove any text before the data.")
    if not found:
        return []
    delimiter = max(found, key=lambda each: found[each].score)
    return [csv_grid(path, content, delimiter, columns=len(found[delimiter].cells))]


def _filled_rows(grid: Grid) -> Iterator[tuple[int, Sequence[object]]]:
    for at, values in enumerate(grid.rows):
        if any(map(cell_text, values)):
            yield at, values


def _trimmed(values: Sequence[object]) -> tuple[str, ...]:
    cells = list(map(cell_text, values))
    while cells and not cells[-1]:
        cells.pop()
    return tuple(cells)


def _find_header(grid: Grid, is_header: HeaderTest) -> _Header | None:
    searched = 1 if grid.is_layer else _HEADER_SEARCH_ROWS
    best = None
    for at, _ in islice(_filled_rows(grid), searched):
        for rows, cells in _headers_from(grid, at):
            score = is_header(cells) if sum(map(bool, cells)) > 1 else 0
            if score > (best.score if best else 0):
                best = _Header(score, rows, cells)
    return best


def _headers_from(grid: Grid, at: int) -> Iterator[tuple[range, tuple[str, ...]]]:
    """The ways to read a header that starts in a row, the likeliest first. It may take the next row too."""
    top = _trimmed(grid.rows[at])
    has_next_row = at + 1 < len(grid.rows) and not grid.is_layer
    lower = _trimmed(grid.rows[at + 1]) if has_next_row else ()
    width = max(len(top), len(lower))
    merges = [merge for merge in grid.merges if merge.rows.start == at]
    upper = _spread_over_merges(Cells(top, width), merges)
    below = Cells(lower, width)
    if has_next_row and any(len(merge.rows) == 2 for merge in merges):
        yield range(at, at + 2), _joined(upper, below)
        return
    groups = _spread_over_labels(upper, below)
    if _are_subheadings(groups, below, may_be_numbers=any(len(merge.columns) > 1 for merge in merges)):
        yield range(at, at + 2), _joined(groups, below)
    yield range(at, at + 1), top


def _spread_over_merges(top: Sequence[str], merges: Sequence[Merge]) -> list[str]:
    upper = list(top)
    for merge in merges:
        for column in merge.columns[1 : max(len(upper) - merge.columns.start, 0)]:
            upper[column] = upper[merge.columns.start]
    return upper


def _spread_over_labels(upper: Sequence[str], below: Sequence[str]) -> list[str]:
    """Saved as CSV, a merged heading is only over the first of its columns."""
    groups = list(upper)
    for column in range(1, len(groups)):
        if not groups[column] and below[column] and below[column - 1]:
            groups[column] = groups[column - 1]
    return groups


def _are_subheadings(groups: Sequence[str], below: Sequence[str], may_be_numbers: bool) -> bool:
    """Whether a row only divides a heading, as 'Evacuation' and 'Post-impact' do 'Capacity'."""
    headed = [(group, label) for group, label in zip(groups, below, strict=True) if group]
    if not headed or headed[0][1]:
        return False
    labelled = [group for group, label in headed if label]
    divides_one = any(left == right for left, right in pairwise(labelled))
    are_words = all(any(map(str.isalpha, label)) for label in below if label)
    are_all_in_one = len(set(labelled)) == 1
    return divides_one and (are_words or (may_be_numbers and are_all_in_one))


def _joined(upper: Sequence[str], below: Sequence[str]) -> tuple[str, ...]:
    return _trimmed([f"{group} {name}" for group, name in zip(upper, below, strict=True)])


def _table(path: Path, grid: Grid, header: _Header, sheet: str) -> Table:
    width = len(header.cells)
    table = Table(path, header.cells, (), grid.delimiter, sheet=sheet, saved_width=len(grid.rows[header.rows.start]))
    grid, continued = _unmerged(grid, header.rows.stop, width)
    first_number = 0 if grid.is_layer else 1

    notices = [f"{path.name}: {_PARTIAL}"] if grid.is_partial else []
    rows = []
    for at, values in _filled_rows(grid):
        row = Row(at + first_number, Cells(values, width), len(values))
        if at < header.rows.start:
            notices.append(f"{table.label}, row {row.number} left out: it is above the header.")
        elif at in header.rows:
            continue
        elif row.cells[0] == header.cells[0] and _trimmed(values) == header.cells:
            notices.append(f"{table.label}, row {row.number} left out: it repeats the header.")
        else:
            rows.append(row)
    if grid.delimiter:
        _check_widths(table, grid, rows)
    return replace(table, rows=tuple(rows), notices=tuple(notices), continued=continued, is_partial=grid.is_partial)


def _unmerged(grid: Grid, first_row: int, width: int) -> tuple[Grid, frozenset[tuple[int, int]]]:
    """Each merged cell's value in every row that it spans and that holds something else."""
    rows = list(grid.rows)
    continued = set()
    for merge in grid.merges:
        top = merge.rows.start
        column = merge.columns.start
        if not (first_row <= top < len(rows) and column < width):
            continue
        for at in range(top + 1, min(merge.rows.stop, len(rows))):
            if any(map(cell_text, grid.rows[at])):
                cells = list(Cells(rows[at], width))
                cells[column] = Cells(rows[top], width)[column]
                rows[at] = cells
                continued.add((at + 1, column))
    return replace(grid, rows=rows), frozenset(continued)


def _check_widths(table: Table, grid: Grid, rows: Sequence[Row]) -> None:
    """A spreadsheet saves every row at one width, so cells past the header are then an unnamed column.

    In a ragged file they come from a delimiter inside a value, which shifts the rest.
    """
    width = len(table.header)
    other_widths = (grid.rows[row.number - 1] for row in rows if row.saved_width != table.saved_width)
    is_ragged = any(len(_trimmed(values)) > 1 for values in other_widths)
    if not is_ragged:
        return
    for row in rows:
        beyond = _trimmed(grid.rows[row.number - 1][width:])
        if beyond:
            raise InputError(
                f"{table.source}, row {row.number}: {width + len(beyond)} cells under a header of {width}. "
                f"A value with {table.delimiter!r} in it needs quotation marks."
            )
