"""CSV files, whatever their delimiter."""

import csv
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from esot.errors import InputError
from esot.files.grids import Grid, check_size
from esot.files.text import decode, decode_start

DELIMITERS = ",;\t|"
_BLANK_BYTES = DELIMITERS.encode() + b' "\r\n\0'
_HEAD_BYTES = 2**20
_LINE = re.compile(r"[^\n]*\n|[^\n]+")


def csv_heads(content: bytes, rows: int) -> Iterator[Grid]:
    """The first rows, as each delimiter would split them."""
    text = decode_start(content, _HEAD_BYTES)
    for delimiter in DELIMITERS:
        reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True)
        try:
            head = list(islice(reader, rows))
        except csv.Error:
            continue
        yield Grid("", head, delimiter)


def csv_grid(path: Path, content: bytes, delimiter: str, columns: int) -> Grid:
    """``columns`` is the width of the header, so that a file past the limits is refused before it is parsed."""
    # A spreadsheet may save a million empty rows below its last.
    filled = content.rstrip(_BLANK_BYTES)
    line_ends = filled.count(b"\n") or filled.count(b"\r")
    check_size(path, line_ends + 1, columns)
    del filled

    text = decode(content)
    if "\0" in text:
        raise InputError(f"{path}: the file is damaged: it holds bytes that are not text.")
    reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [row if any(row) else () for row in reader]
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: {error}.") from None
    if reader.line_num > len(rows) and text.count('"') % 2:
        raise InputError(f"{path}, row {_last_with_line_break(rows)}: a quotation mark is never closed.")
    return Grid("", rows, delimiter)


def _lines(text: str) -> Iterator[str]:
    """One at a time, since a StringIO would take four bytes for each character."""
    return (line[0] for line in _LINE.finditer(text))


def _last_with_line_break(rows: list) -> int:
    numbers = [number for number, row in enumerate(rows, start=1) if any("\n" in cell for cell in row)]
    return max(numbers, default=len(rows))
