"""The columns that hold a plan's places: one of capacities, or one for each class."""

import re

from esot import limits
from esot.errors import InputError
from esot.files.tables import Table
from esot.plan.read.columns import headers
from esot.plan.read.columns.cell_kinds import holds_figures, is_figure, is_share
from esot.plan.read.columns.layout import Claims, spare_figure_columns
from esot.plan.read.flags import column_flag, column_flags
from esot.plan.read.privacy import has_phone_or_email, is_contact_column

# Central, North, South and West, and tier or phase. Q1 is more likely a quarter.
_CLASS_LETTERS = set("cnswtp")


def find_places(claims: Claims) -> None:
    layout = claims.layout
    if "capacity" in layout.roles and layout.classes:
        raise InputError("--column: name the capacity or the columns of the classes, but not both.")
    if "capacity" not in layout.roles:
        _find_capacity_or_classes(claims)
    if layout.classes:
        layout.roles.pop("class", None)
        if not 1 <= min(layout.classes) <= max(layout.classes) <= limits.CLASSES:
            limit = f"from 1 to the limit of {limits.CLASSES}"
            raise InputError(f"{claims.table.source}: class columns must be numbered {limit}.")
    elif "capacity" not in layout.roles:
        raise _no_places(claims)


def _find_capacity_or_classes(claims: Claims) -> None:
    capacities = capacity_columns(claims)
    is_by_row = bool(capacities) and "class" in claims.layout.roles
    if claims.layout.classes or not is_by_row:
        by_number = _class_columns(claims)
        classes = {number: columns[0] for number, columns in by_number.items()}
        if claims.layout.classes or not capacities or _prefers_classes(claims, classes, capacities):
            _take_classes(claims, by_number)
    if not claims.layout.classes:
        claims.take_only("capacity", sorted([*capacities, *_rivals(claims, capacities)]))


def capacity_columns(claims: Claims) -> list[int]:
    if "capacity" in claims.settled:
        return []
    by_name = [at for at, cell in enumerate(claims.free) if headers.counts_evacuees(cell)]
    named = [at for at in by_name if not is_share(claims.table, at)]
    columns = [at for at in named if holds_figures(claims.table, at)]
    if any(headers.fits(claims.free[at], "evacuation places") for at in columns):
        columns = [at for at in columns if headers.fits(claims.free[at], "plain places")]
    # With no figure in any, the first is read so that its cells are refused or listed.
    return columns or [at for at in named if claims.free[at].casefold() != "evacuation"][:1]


def _rivals(claims: Claims, capacities: list[int]) -> list[int]:
    """Columns such as 'Max occupancy', which may be the capacity unless another plainly is."""
    header = claims.table.header
    if not capacities or any(headers.fits(header[at], "plain places") for at in capacities):
        return []
    taken = {*capacities, *claims.layout.roles.values()}
    unused = [at for at, cell in enumerate(header) if at not in taken and not has_phone_or_email(cell)]
    return [at for at in unused if _is_rival(claims.table, at, capacities[0])]


def _is_rival(table: Table, column: int, capacity: int) -> bool:
    name = table.header[column]
    is_limit = headers.counts_evacuees(name) or headers.counts_evacuees(name, "limit")
    is_head_count = headers.counts_evacuees(name, "head count") and not is_contact_column(name)
    if not (is_limit or is_head_count) or not holds_figures(table, column) or is_share(table, column):
        return False
    # A count that never passes the capacity may well be of the people now inside.
    rows = (row.cells for row in table.rows if is_figure(row.cells[column]))
    return is_limit or any(_digits(cells[column]) > _digits(cells[capacity]) for cells in rows)


def _digits(cell: str) -> int:
    return int(re.sub(r"[.,]0{1,2}$|\D", "", cell)[:12] or 0)


def _class_columns(claims: Claims) -> dict[int, list[int]]:
    by_number: dict[int, list[int]] = {}
    for at, cell in enumerate(claims.free):
        match = headers.class_column(cell)
        if match and f"class{int(match['number'])}" not in claims.settled and not headers.is_percentage(cell):
            by_number.setdefault(int(match["number"]), []).append(at)
    return by_number


def _take_classes(claims: Claims, by_number: dict[int, list[int]]) -> None:
    for number, columns in by_number.items():
        if len(columns) > 1:
            raise claims.doubt(f"class{number}", f"class {number}", columns)
        claims.layout.classes[number] = columns[0]


def _prefers_classes(claims: Claims, classes: dict[int, int], capacities: list[int]) -> bool:
    """Whether columns such as C1 and C2 hold the places, in a table that has a capacity column too."""
    columns = [at for at in classes.values() if holds_figures(claims.table, at)]
    if not columns:
        return False
    if any(_adds_up(claims, columns, total) for total in capacities):
        return True
    matches = [match for at in classes.values() if (match := headers.class_column(claims.free[at]))]
    if len(matches) > 1 and all(match["word"] for match in matches):
        remedy = column_flags("capacity", claims.table, capacities)
        claims.layout.notes.append(f"the classes do not add up to the capacity. To read that instead, add {remedy}.")
        return True
    if not any(match["word"] or match["letter"] in _CLASS_LETTERS for match in matches):
        return False
    names = ", ".join(repr(claims.table.header[at]) for at in (*capacities, *columns))
    by_class = " ".join(column_flag(f"class{number}", claims.table.header[at]) for number, at in classes.items())
    remedy = f"Choose with {column_flags('capacity', claims.table, capacities)}, or with {by_class}"
    raise InputError(f"{claims.table.source}: columns {names} could each hold the places. {remedy}.")


def _adds_up(claims: Claims, parts: list[int], total: int) -> bool:
    rows = [row.cells for row in claims.table.rows if is_figure(row.cells[total])]
    return all(sum(_digits(cells[at]) for at in parts) == _digits(cells[total]) for cells in rows)


def _no_places(claims: Claims) -> InputError:
    problem = f"{claims.table.source}: found neither a capacity column nor a column per class (C1 or 'Class 1')."
    for at, cell in enumerate(claims.free):
        if headers.names_places(cell) and is_share(claims.table, at):
            problem += f" {cell!r} is a percentage, which is never a count."
    columns = [at for at in spare_figure_columns(claims.table, claims.layout) if not is_share(claims.table, at)]
    if not columns:
        remedy = "Add one for the people that each shelter holds, or name it with --column capacity=NAME"
        return InputError(f"{problem} {remedy}.")
    return InputError(
        f"{problem} Name the column of places with {column_flags('capacity', claims.table, columns[:8])}."
    )
