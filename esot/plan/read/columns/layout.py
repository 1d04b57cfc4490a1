"""Which column of a plan holds what."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from esot.errors import InputError
from esot.files.tables import Row, Table
from esot.plan.read.columns import headers
from esot.plan.read.columns.cell_kinds import SAMPLE_CELLS, is_figure, is_share
from esot.plan.read.flags import ROLES, column_flag, column_flags, column_named
from esot.plan.read.privacy import is_contact_column

_SHOWN_AS_TYPED = ("name", "region", "address", "site", "id", "updated")


@dataclass
class Layout:
    """Column positions by role, and ``classes[number]`` for a plan with a column per class.

    The name of a column in ``doubtful`` fits its role only loosely, so the rows have the last word.
    Where they go against it, the role is in ``set_aside``.
    """

    roles: dict[str, int] = field(default_factory=dict)
    classes: dict[int, int] = field(default_factory=dict)
    statuses: list[int] = field(default_factory=list)
    doubtful: set[str] = field(default_factory=set)
    set_aside: set[str] = field(default_factory=set)
    notes: list[str] = field(default_factory=list)

    def cell(self, row: Row, role: str) -> str:
        """Empty if no column has the role."""
        column = self.roles.get(role)
        return "" if column is None else row.cells[column]

    def has_figures(self, row: Row) -> bool:
        return any(is_figure(row.cells[at]) for at in self.figure_columns)

    @property
    def county_column(self) -> int:
        return self.roles.get("county", self.roles.get("fips", 0))

    @property
    def lists_buildings(self) -> bool:
        return "name" in self.roles or not {"county", "fips"} & self.roles.keys()

    @property
    def place_columns(self) -> list[int]:
        return [self.roles["capacity"]] if "capacity" in self.roles else list(self.classes.values())

    @property
    def figure_columns(self) -> list[int]:
        return self.place_columns + [self.roles[role] for role in ("demand", "occupancy") if role in self.roles]


class Claims:
    """A layout while it is found. ``named`` is as ``--column`` gives it. A role in ``settled`` is sought no more."""

    def __init__(self, table: Table, named: Mapping[str, str]) -> None:
        self.table = table
        self.layout = Layout()
        self.settled = set(named)
        # Columns that are spoken for, or that hold contacts, lose their names so that no pattern finds them.
        self.free = ["" if is_contact_column(cell) else cell for cell in table.header]
        for role, name in named.items():
            if name:
                self._take_named(role, name)

    def _take_named(self, role: str, name: str) -> None:
        flag = column_flag(role, name)
        at = column_named(self.table, name, flag)
        is_count = role in ("capacity", "demand", "occupancy") or role[-1].isdigit()
        if is_count and is_share(self.table, at):
            raise InputError(f"{self.table.source}: {flag} names a percentage, and a count is needed.")
        if role in _SHOWN_AS_TYPED and is_contact_column(self.table.header[at]):
            raise InputError(f"{self.table.source}: {flag} names a column of contacts, which esot never shows.")
        if role[-1].isdigit():
            self.layout.classes[int(role.removeprefix("class"))] = at
        else:
            self.layout.roles[role] = at
        # Each county may be a region of its own.
        if not (role == "region" and headers.fits(name, "county")):
            self.free[at] = ""

    def matches(self, role: str) -> list[int]:
        return headers.matches(self.free, role)

    def take(self, role: str, columns: Sequence[int]) -> None:
        """Give the role to the first of the columns, unless it has one."""
        if columns and role not in self.settled:
            self.layout.roles[role] = columns[0]
            self.settled.add(role)
            self.free[columns[0]] = ""

    def seek(self, *roles: str) -> None:
        """Give each role to the first column whose name fits it."""
        for role in roles:
            self.take(role, self.matches(role))

    def take_only(self, role: str, columns: Sequence[int]) -> None:
        """The same, where a wrong choice would change the plan."""
        if role not in self.settled and self._differ(columns):
            raise self.doubt(role, f"the {role}", columns)
        self.take(role, columns)

    def _differ(self, columns: Sequence[int]) -> bool:
        return len(columns) > 1 and any(len({row.cells[at] for at in columns}) > 1 for row in self.table.rows)

    def doubt(self, role: str, what: str, columns: Sequence[int]) -> InputError:
        names = [repr(self.table.header[at]) for at in columns]
        problem = f"columns {', '.join(names[:-1])} and {names[-1]} could {'all' if names[2:] else 'both'} be {what}"
        has_twins = len(set(names)) < len(names)
        remedy = "Rename one" if has_twins else f"Choose with {column_flags(role, self.table, columns)}"
        return InputError(f"{self.table.source}: {problem}. {remedy}.")


def roles_note(table: Table, layout: Layout) -> str:
    """Which column was taken for what."""
    used = {at: role for role, at in layout.roles.items() if role in ROLES and role not in layout.set_aside}
    used |= dict.fromkeys(layout.statuses, "status")
    used |= {at: f"class {number}" for number, at in layout.classes.items()}
    return ", ".join(f"{table.header[at]!r} is {role}" for at, role in sorted(used.items())) + "."


def spare_figure_columns(table: Table, layout: Layout) -> list[int]:
    """The unused columns that could be mistaken for a used one. A cell over no figures may be someone's name."""
    used = {*layout.roles.values(), *layout.classes.values()}
    step = math.ceil(len(table.rows) / SAMPLE_CELLS) or 1
    spare = []
    for at, name in enumerate(table.header):
        if name and at not in used and not is_contact_column(name) and not headers.fits(name, "no count"):
            cells = [row.cells[at] for row in table.rows[::step] if row.cells[at]]
            if cells and 2 * sum(map(is_figure, cells)) > len(cells):
                spare.append(at)
    return spare
