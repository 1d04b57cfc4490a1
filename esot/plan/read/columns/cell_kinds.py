"""What a column's first cells show of its kind."""

import re
from itertools import islice

from esot.files.tables import Table
from esot.plan.read.columns import headers
from esot.plan.read.privacy import has_phone_or_email

SAMPLE_CELLS = 200

_PLAIN_FIGURE = re.compile(r"\d{1,9}(\.\d+)?")
_FIGURE = re.compile(r"[-−+(]?\d[\d,.' ’]*\)?")
_UP_TO_ONE = re.compile(r"0([.,]\d+)?|1")
_UNDER_100 = re.compile(r"\d\d?([.,]\d+)?")
_FRACTION = re.compile(r"\d+[.,](?!\d{3}$)\d*[1-9]\d*")  # 12.500 may be thousands


def is_figure(cell: str) -> bool:
    """Whether a cell is a number in any notation, and not a phone number."""
    if _PLAIN_FIGURE.fullmatch(cell):
        return True
    return bool(_FIGURE.fullmatch(cell)) and not has_phone_or_email(cell)


def sample(table: Table, column: int) -> list[str]:
    """The column's first cells that are not blank."""
    cells = (row.cells[column] for row in table.rows)
    return list(islice(filter(None, cells), SAMPLE_CELLS))


def holds_figures(table: Table, column: int) -> bool:
    return any(map(is_figure, sample(table, column)))


def holds_counts(table: Table, column: int) -> bool:
    """Whether it has a figure other than the 0 and 1 that may mean no and yes."""
    return any(is_figure(cell) and cell not in ("0", "1") for cell in sample(table, column))


def is_share(table: Table, column: int) -> bool:
    """By its name or its cells. A workbook shows 12.5% and holds 0.125."""
    cells = sample(table, column)
    is_marked = bool(cells) and all(map(headers.has_percent_mark, cells))
    is_small = all(map(_UP_TO_ONE.fullmatch, cells))
    has_fractions = any(len(cell) > 1 for cell in cells)
    return headers.is_percentage(table.header[column]) or is_marked or (is_small and has_fractions)


def is_like_percentages(table: Table, column: int) -> bool:
    """True of figures such as 12.5 and 8, with nothing to mark them."""
    cells = sample(table, column)
    return all(map(_UNDER_100.fullmatch, cells)) and any(map(_FRACTION.fullmatch, cells))
