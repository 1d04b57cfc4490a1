"""The sheets of xlsx, xls and ods workbooks."""

import io
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any
from zipfile import ZipFile

import xlrd
from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from esot.errors import InputError
from esot.files.grids import Grid, Merge, check_size
from esot.files.sheet_xml import ERROR_TEXT, BrokenCells, survey_ods, survey_xlsx


def xlsx_grids(path: Path, content: bytes, archive: ZipFile) -> list[Grid]:
    with _reading(path):
        broken = survey_xlsx(path, archive)
        return [_with_broken_cells(grid, broken[grid.name]) for grid in _sheets(path, content)]


def ods_grids(path: Path, content: bytes, archive: ZipFile) -> list[Grid]:
    with _reading(path):
        merges, broken = survey_ods(path, archive)
        grids = [replace(grid, merges=merges.get(grid.name, ())) for grid in _sheets(path, content)]
        return [_with_broken_cells(grid, broken.get(grid.name, {})) for grid in grids]


def xls_grids(path: Path, content: bytes) -> list[Grid]:
    """The format itself ends at 65,536 rows, so its size needs no survey."""
    with _reading(path):
        grids = _sheets(path, content)
        broken = _xls_errors(content)
        return [_with_broken_cells(grid, broken[grid.name]) for grid in grids]


def _xls_errors(content: bytes) -> dict[str, BrokenCells]:
    """By sheet. xlrd tells an error from a blank, but it refuses some odd files that calamine reads."""
    broken: dict[str, BrokenCells] = defaultdict(dict)
    with suppress(Exception):
        for sheet in xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), ragged_rows=True):
            for row in range(sheet.nrows):
                columns = [at for at, kind in enumerate(sheet.row_types(row)) if kind == xlrd.XL_CELL_ERROR]
                broken[sheet.name] |= {(row, column): ERROR_TEXT for column in columns}
    return broken


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except PasswordError:
        raise InputError(f"{path}: the workbook has a password. Save a copy without one.") from None
    except BaseException:  # a panic in the reader is no Exception, and its message could quote a cell
        raise InputError(f"{path}: not a readable workbook; it may be cut off or damaged.") from None


def _sheets(path: Path, content: bytes) -> list[Grid]:
    grids = []
    with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
        for about in book.sheets_metadata:
            if about.typ != SheetTypeEnum.WorkSheet:
                continue
            sheet = book.get_sheet_by_name(about.name)
            last_row, last_column = sheet.end or (0, 0)
            check_size(path, last_row + 1, last_column + 1)
            merges = [
                Merge(range(top, bottom + 1), range(left, right + 1))
                for (top, left), (bottom, right) in sheet.merged_cell_ranges or ()
            ]
            is_hidden = about.visible != SheetVisibleEnum.Visible
            grids.append(Grid(about.name, sheet.to_python(skip_empty_area=False), merges=merges, is_hidden=is_hidden))
    return grids


def _with_broken_cells(grid: Grid, broken: BrokenCells) -> Grid:
    """A formula with no result shows as its text, so that it is refused and not taken for blank."""
    rows: list[Any] = list(grid.rows)
    for (row, column), text in broken.items():
        rows.extend([] for _ in range(len(rows), row + 1))
        rows[row].extend("" for _ in range(len(rows[row]), column + 1))
        rows[row][column] = text
    return replace(grid, rows=rows)
