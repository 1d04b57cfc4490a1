"""A layout while it is found: the columns that have a role, and those that are still free."""

from collections.abc import Mapping, Sequence

from esot.errors import InputError
from esot.files.tables import Table
from esot.plan.read.columns import headers
from esot.plan.read.columns.cell_kinds import is_share
from esot.plan.read.columns.layout import Layout
from esot.plan.read.flags import column_flag, column_flags, column_named
from esot.plan.read.privacy import is_contact_column

_SHOWN_AS_TYPED = ("name", "region", "address", "site", "id", "updated")


class Claims:
    """``named`` gives a column's name by role, as ``--column`` does. A role in ``settled`` is sought no more."""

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
        self.free[at] = ""

    def matches(self, role: str) -> list[int]:
        return headers.matches(self.free, role)

    def take(self, role: str, columns: Sequence[int]) -> None:
        """Give the role to the first of the columns, unless it has one."""
        if columns and role not in self.settled:
            self.layout.roles[role] = columns[0]
            self.settled.add(role)
            self.free[columns[0]] = ""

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
