"""CSV and xlsx files as rows of trimmed text, numbered as a person would count them."""

import csv
import io
import re
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from esot import limits
from esot.errors import InputError
from esot.files.archives import unzip
from esot.files.text import decode, read_bytes

_HEADER_SEARCH_ROWS = 50


@dataclass(frozen=True)
class Row:
    number: int
    cells: tuple[str, ...]
    saved_width: int = 0  # counting the empty cells at its end


@dataclass(frozen=True)
class Table:
    """``rows`` are those below the header that are not blank, each as wide as the header."""

    path: Path
    header: tuple[str, ...]
    rows: tuple[Row, ...]
    delimiter: str
    notices: tuple[str, ...] = ()

    def error(self, row: Row, column: int, cause: str) -> InputError:
        return InputError(f"{self.path}, row {row.number}, column {self.header[column]!r}: {cause}")


def words(text: str) -> str:
    """Lower-case words, for matching a header however it is punctuated."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text)
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


def read_table(path: Path, is_header: Callable[[Sequence[str]], bool], wanted: str) -> Table:
    """The table under the first row that ``is_header`` accepts; ``wanted`` describes such a row."""
    content = read_bytes(path, limits.TABLE_BYTES)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: an .xls or password-protected workbook. Save it as .xlsx or CSV.")
    if content.startswith(b"PK"):
        sheets = {name: rows for name, rows in _sheets(path, content).items() if rows}
        found = {name: t for name, rows in sheets.items() if (t := _table(path, rows, is_header, ""))}
        if len(found) > 1:
            raise InputError(f"{path}: sheets {', '.join(found)} each hold a table. Save one to its own file.")
        for name, table in found.items():
            notices = [f"{path.name}: sheet {other!r} was not read." for other in sheets if other != name]
            return Table(path, table.header, table.rows, "", (*table.notices, *notices))
    else:
        text = decode(content)
        if not text.strip():
            raise InputError(f"{path}: the file is empty.")
        if "\0" in text:
            raise InputError(f"{path}: not a CSV or xlsx file.")
        for delimiter in ",;\t|":
            head = _csv_rows(path, text, delimiter, is_trial=True)
            fits = any(sum(map(bool, row.cells)) > 1 and is_header(row.cells) for row in head)
            if fits and (whole := _table(path, _csv_rows(path, text, delimiter), is_header, delimiter)):
                return whole
    raise InputError(f"{path}: found no header row with {wanted}.")


def _clean(path: Path, rows: Iterable[Sequence[object]]) -> list[Row]:
    kept: list[Row] = []
    for number, values in enumerate(rows, start=1):
        if not any(value not in (None, "") for value in values):
            continue
        cells = [_cell_text(value) for value in values]
        while cells and not cells[-1]:
            cells.pop()
        if len(cells) > limits.TABLE_COLUMNS:
            raise InputError(f"{path}, row {number}: over the limit of {limits.TABLE_COLUMNS:,} columns.")
        if cells:
            kept.append(Row(number, tuple(cells), len(values)))
        if len(kept) > limits.TABLE_ROWS:
            raise InputError(f"{path}: more than the limit of {limits.TABLE_ROWS:,} rows.")
    return kept


def _cell_text(value: object) -> str:
    if isinstance(value, float):
        # Four decimals or more can never be taken for a group of thousands.
        return str(int(value)) if value.is_integer() else f"{value:.10f}"
    text = re.sub("[\u200b-\u200f\ufeff]", "", "" if value is None else str(value))
    return re.sub(r'^="(.*)"$', r"\1", " ".join(text.split()))


def _csv_rows(path: Path, text: str, delimiter: str, is_trial: bool = False) -> list[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = _clean(path, islice(reader, _HEADER_SEARCH_ROWS) if is_trial else reader)
    except csv.Error as error:
        if is_trial:
            return []
        raise InputError(f"{path}, line {reader.line_num}: {error}.") from None
    if not is_trial and text.count('"') % 2 and reader.line_num > rows[-1].number:
        raise InputError(f"{path}, row {rows[-1].number}: a quotation mark is never closed.")
    return rows


def _sheets(path: Path, content: bytes) -> dict[str, list[Row]]:
    import openpyxl

    try:
        unzip(content, limits.FILE_BYTES)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    try:
        with warnings.catch_warnings(action="ignore"):
            saved, typed = (
                openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=data_only)
                for data_only in (True, False)
            )
            sheets = {}
            for values, formulas in zip(saved.worksheets, typed.worksheets, strict=True):
                values.reset_dimensions()
                formulas.reset_dimensions()
                # A formula with no saved result shows as its text, so that it is refused, not taken for blank.
                rows = (
                    [formula if value is None else value for value, formula in zip(*pair, strict=True)]
                    for pair in zip(values.values, formulas.values, strict=True)
                )
                sheets[values.title] = _clean(path, rows)
            return sheets
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error class of its own for a damaged workbook
        raise InputError(f"{path}: not a readable xlsx workbook ({error}).") from None


def _table(path: Path, rows: list[Row], is_header: Callable[[Sequence[str]], bool], delimiter: str) -> Table | None:
    for at, header in enumerate(rows[:_HEADER_SEARCH_ROWS]):
        if sum(map(bool, header.cells)) < 2 or not is_header(header.cells):
            continue
        width, body = len(header.cells), []
        # A spreadsheet saves every row at one width, so cells past the header are then an unnamed
        # column. In a ragged file they come from a delimiter inside a value, which shifts the rest.
        is_ragged = any(row.saved_width != header.saved_width for row in rows[at:] if len(row.cells) > 1)
        notices = [f"{path.name}, row {row.number} left out: it is above the header." for row in rows[:at]]
        for row in rows[at + 1 :]:
            if row.cells == header.cells:
                notices.append(f"{path.name}, row {row.number} left out: it repeats the header.")
            elif len(row.cells) > width and delimiter and is_ragged:
                raise InputError(
                    f"{path}, row {row.number}: {len(row.cells)} cells under a header of {width}. "
                    f"A value with {delimiter!r} in it needs quotation marks."
                )
            else:
                body.append(Row(row.number, (row.cells + ("",) * width)[:width]))
        return Table(path, header.cells, tuple(body), delimiter, tuple(notices))
    return None
