"""The columns that hold a plan's places: one of capacities, or one for each class."""

import re

from esot import limits
from esot.errors import InputError
from esot.plan import headers
from esot.plan.claims import Claims
from esot.plan.flags import column_flag, column_flags
from esot.plan.layout import spare_figure_columns
from esot.plan.samples import holds_figures, is_figure, is_share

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
    capacities = [] if "capacity" in claims.settled else _capacities(claims)
    is_by_row = bool(capacities) and "class" in claims.layout.roles
    if claims.layout.classes or not is_by_row:
        by_number = _class_columns(claims)
        classes = {number: columns[0] for number, columns in by_number.items()}
        if claims.layout.classes or not capacities or _prefers_classes(claims, classes, capacities):
            _take_classes(claims, by_number)
    if not claims.layout.classes:
        claims.take_only("capacity", capacities)


def _capacities(claims: Claims) -> list[int]:
    by_name = [at for at, cell in enumerate(claims.free) if headers.may_be_capacity(cell)]
    named = [at for at in by_name if not is_share(claims.table, at)]
    columns = [at for at in named if holds_figures(claims.table, at)]
    if any(headers.is_evacuation_capacity(claims.free[at]) for at in columns):
        columns = [at for at in columns if not headers.is_furniture(claims.free[at])]
    # With no figure in any, the first is read so that its cells are refused or listed.
    return columns or [at for at in named if claims.free[at].casefold() != "evacuation"][:1]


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
    def digits(cell: str) -> int:
        return int(re.sub(r"[.,]0{1,2}$|\D", "", cell)[:12] or 0)

    rows = [row.cells for row in claims.table.rows if is_figure(row.cells[total])]
    return all(sum(digits(cells[at]) for at in parts) == digits(cells[total]) for cells in rows)


def _no_places(claims: Claims) -> InputError:
    problem = f"{claims.table.source}: found neither a capacity column nor a column per class (C1 or 'Class 1')."
    for at, cell in enumerate(claims.free):
        if headers.names_places(cell) and is_share(claims.table, at):
            problem += f" {cell!r} is a percentage, which is never a count."
    columns = [at for at in spare_figure_columns(claims.table, claims.layout) if not is_share(claims.table, at)]
    remedy = column_flags("capacity", claims.table, columns[:8]) or "--column capacity=NAME"
    return InputError(f"{problem} Name the column of places with {remedy}.")
