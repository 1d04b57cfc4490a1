"""Which column of a plan holds what."""

import math
from dataclasses import dataclass, field

from esot.files.tables import Row, Table
from esot.plan.read.columns import headers
from esot.plan.read.columns.cell_kinds import SAMPLE_CELLS, is_figure
from esot.plan.read.flags import ROLES
from esot.plan.read.privacy import is_contact_column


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
        if name and at not in used and not is_contact_column(name) and not headers.is_label(name):
            cells = [row.cells[at] for row in table.rows[::step] if row.cells[at]]
            if cells and 2 * sum(map(is_figure, cells)) > len(cells):
                spare.append(at)
    return spare
