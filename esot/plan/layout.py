"""Which column of a plan holds what, from the flags, the header and the cells."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice

from esot import limits
from esot.errors import InputError
from esot.files.tables import Table
from esot.geography.counties import State
from esot.geography.states import state_code
from esot.plan import headers
from esot.plan.flags import column_flag, column_flags, column_named
from esot.plan.privacy import has_phone_or_email, is_contact_column

_SAMPLE_CELLS = 200
_FIGURE = re.compile(r"[-−+(]?\d[\d,.' ’]*\)?")
# Central, North, South and West, and tier or phase. Q1 is more likely a quarter.
_CLASS_LETTERS = set("cnswtp")
_SURE_ROLES = ("county", "fips", "region", "class")
_DETAIL_ROLES = (
    "building", "address", "city", "id", "notes", "is in use", "is out of use",
    "latitude", "longitude", "point", "geometry latitude", "geometry longitude",
)  # fmt: skip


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

    @property
    def lists_buildings(self) -> bool:
        return "name" in self.roles or not {"county", "fips"} & self.roles.keys()

    @property
    def place_columns(self) -> list[int]:
        return [self.roles["capacity"]] if "capacity" in self.roles else list(self.classes.values())

    @property
    def figure_columns(self) -> list[int]:
        demand = [self.roles["demand"]] if "demand" in self.roles else []
        return self.place_columns + demand


def is_figure(cell: str) -> bool:
    """Whether a cell is a number in any notation, and not a phone number."""
    if re.fullmatch(r"\d{1,9}(\.\d+)?", cell):
        return True
    return bool(_FIGURE.fullmatch(cell)) and not has_phone_or_email(cell)


def find_layout(table: Table, state: State, named: Mapping[str, str], needs_places: bool = True) -> Layout:
    """``named`` gives a column's name by role, as ``--column`` does."""
    finder = _Finder(table, named)
    for role in _SURE_ROLES:
        finder.take_only(role, finder.matches(role))
    finder.find_zone()
    finder.find_state()
    finder.find_name(state)
    finder.find_details()
    finder.find_demand()
    if needs_places:
        finder.find_places()
    return finder.layout


class _Finder:
    def __init__(self, table: Table, named: Mapping[str, str]) -> None:
        self.layout = Layout()
        self._table = table
        self._settled = set(named)
        # Columns that are spoken for, or that hold contacts, lose their names so that no pattern finds them.
        self._free = ["" if is_contact_column(cell) else cell for cell in table.header]
        for role, name in named.items():
            if name:
                self._take_named(role, name)

    def _take_named(self, role: str, name: str) -> None:
        flag = column_flag(role, name)
        at = column_named(self._table, name, flag)
        is_count = role in ("capacity", "demand") or role[-1].isdigit()
        if is_count and self._is_share(at):
            raise InputError(f"{self._table.source}: {flag} names a percentage, and a count is needed.")
        if role in ("name", "region") and is_contact_column(self._table.header[at]):
            raise InputError(f"{self._table.source}: {flag} names a column of contacts, which esot never shows.")
        if role[-1].isdigit():
            self.layout.classes[int(role.removeprefix("class"))] = at
        else:
            self.layout.roles[role] = at
        self._free[at] = ""

    def matches(self, role: str) -> list[int]:
        return headers.matches(self._free, role)

    def _take(self, role: str, columns: Sequence[int]) -> None:
        """Give the role to the first of the columns, unless it has one."""
        if columns and role not in self._settled:
            self.layout.roles[role] = columns[0]
            self._settled.add(role)
            self._free[columns[0]] = ""

    def take_only(self, role: str, columns: Sequence[int]) -> None:
        """The same, where a wrong choice would change the plan."""
        if role not in self._settled and self._differ(columns):
            raise self._doubt(role, f"the {role}", columns)
        self._take(role, columns)

    def _differ(self, columns: Sequence[int]) -> bool:
        return len(columns) > 1 and any(len({row.cells[at] for at in columns}) > 1 for row in self._table.rows)

    def _doubt(self, role: str, what: str, columns: Sequence[int]) -> InputError:
        names = [repr(self._table.header[at]) for at in columns]
        problem = f"columns {', '.join(names[:-1])} and {names[-1]} could {'all' if names[2:] else 'both'} be {what}"
        has_twins = len(set(names)) < len(names)
        remedy = "Rename one" if has_twins else f"Choose with {column_flags(role, self._table, columns)}"
        return InputError(f"{self._table.source}: {problem}. {remedy}.")

    def _sample(self, column: int) -> list[str]:
        return sample(self._table, column)

    def find_zone(self) -> None:
        zones = self.matches("zone")
        if "region" not in self._settled and zones:
            self.take_only("region", zones)
            self.layout.doubtful.add("region")

    def find_state(self) -> None:
        """A column named State may hold a condition, such as 'Active'."""
        columns = self.matches("state")
        self._take("state", [at for at in columns if any(c.isdigit() or state_code(c) for c in self._sample(at))])

    def find_name(self, state: State) -> None:
        plain = self.matches("name")
        # Beside a column 'Name', one called 'Shelter' or 'Facility' may hold only Yes and No, or a type.
        variety = len(set(self._sample(plain[0]))) if plain else 0
        short = [at for at in self.matches("short name") if self._holds_names(at, variety)]
        for columns in (self.matches("full name"), short, plain, self.matches("building"), self.matches("address")):
            self._take("name", [at for at in columns if self._holds_names(at, 0) and not self._is_county(at, state)])

    def _holds_names(self, column: int, variety: int) -> bool:
        cells = {cell.casefold() for cell in self._sample(column)}
        is_count = self._free[column].casefold().endswith("s") and all(map(is_figure, cells))
        return not is_count and not cells <= {"yes", "no", "y", "n"} and 2 * len(cells) > variety

    def _is_county(self, column: int, state: State) -> bool:
        """In a table from the Census, NAME is the county's."""
        if "county" in self.layout.roles:
            return False
        return all(state.find(cell) is not None and not cell.isdigit() for cell in self._sample(column))

    def find_details(self) -> None:
        if "status" not in self._settled:
            self.layout.statuses = self.matches("status")
        elif "status" in self.layout.roles:
            self.layout.statuses = [self.layout.roles.pop("status")]
        if "status" in self._settled:
            self._settled |= {"is in use", "is out of use", "notes"}
        if self._settled & {"latitude", "longitude"}:
            self._settled |= {"point", "geometry latitude", "geometry longitude"}
        for role in _DETAIL_ROLES:
            self._take(role, self.matches(role))

    def find_demand(self) -> None:
        if "demand" in self._settled:
            return
        shares = [at for at, cell in enumerate(self._free) if headers.mentions_people(cell) and self._is_share(at)]
        shares += [at for at in self.matches("vulnerable") if at not in shares and self._is_like_percentages(at)]
        for at in shares:
            self.layout.notes.append(f"{self._free[at]!r} is a percentage, so it is not the demand.")
            self._free[at] = ""
        for kind in ("demand", "sheltered", "vulnerable", "population"):
            columns = self.matches(kind)
            if len(columns) > 1:
                columns = [at for at in columns if holds_figures(self._table, at)]
            if columns and shares and kind == "population":
                remedy = column_flags("demand", self._table, columns)
                self.layout.notes.append(
                    f"the population that it is a share of is not the demand either; to use it, add {remedy}."
                )
            elif columns:
                self.take_only("demand", columns)
                if kind in ("sheltered", "population"):
                    self.layout.doubtful.add("demand")
                return

    def _is_like_percentages(self, column: int) -> bool:
        cells = self._sample(column)
        is_under_100 = all(re.fullmatch(r"\d\d?([.,]\d\d?\d?\d*)?", cell) for cell in cells)
        return is_under_100 and any(re.fullmatch(r"\d+[.,](?!\d{3}$)\d*[1-9]\d*", cell) for cell in cells)

    def _is_share(self, column: int) -> bool:
        """A workbook shows 12.5% and holds 0.125."""
        cells = self._sample(column)
        is_marked = bool(cells) and all(cell.endswith("%") for cell in cells)
        is_small = all(re.fullmatch(r"0([.,]\d+)?|1", cell) for cell in cells)
        has_fractions = any(len(cell) > 1 for cell in cells)
        return headers.is_percentage(self._table.header[column]) or is_marked or (is_small and has_fractions)

    def find_places(self) -> None:
        layout = self.layout
        if "capacity" in layout.roles and layout.classes:
            raise InputError("--column: name the capacity or the columns of the classes, but not both.")
        if "capacity" not in layout.roles:
            self._find_capacity_or_classes()
        if layout.classes:
            layout.roles.pop("class", None)
            if not 1 <= min(layout.classes) <= max(layout.classes) <= limits.CLASSES:
                limit = f"from 1 to the limit of {limits.CLASSES}"
                raise InputError(f"{self._table.source}: class columns must be numbered {limit}.")
        elif "capacity" not in layout.roles:
            raise self._no_places()

    def _find_capacity_or_classes(self) -> None:
        capacities = [] if "capacity" in self._settled else self._capacities()
        is_by_row = bool(capacities) and "class" in self.layout.roles
        if self.layout.classes or not is_by_row:
            by_number = self._class_columns()
            classes = {number: columns[0] for number, columns in by_number.items()}
            if self.layout.classes or not capacities or self._prefers_classes(classes, capacities):
                self._take_classes(by_number)
        if not self.layout.classes:
            self.take_only("capacity", capacities)

    def _capacities(self) -> list[int]:
        named = [at for at, cell in enumerate(self._free) if headers.may_be_capacity(cell) and not self._is_share(at)]
        columns = [at for at in named if holds_figures(self._table, at)]
        if any(headers.is_evacuation_capacity(self._free[at]) for at in columns):
            columns = [at for at in columns if not headers.is_furniture(self._free[at])]
        # With no figure in any, the first is read so that its cells are refused or listed.
        return columns or [at for at in named if self._free[at].casefold() != "evacuation"][:1]

    def _class_columns(self) -> dict[int, list[int]]:
        by_number: dict[int, list[int]] = {}
        for at, cell in enumerate(self._free):
            match = headers.class_column(cell)
            if match and f"class{int(match['number'])}" not in self._settled and not headers.is_percentage(cell):
                by_number.setdefault(int(match["number"]), []).append(at)
        return by_number

    def _take_classes(self, by_number: dict[int, list[int]]) -> None:
        for number, columns in by_number.items():
            if len(columns) > 1:
                raise self._doubt(f"class{number}", f"class {number}", columns)
            self.layout.classes[number] = columns[0]

    def _prefers_classes(self, classes: dict[int, int], capacities: list[int]) -> bool:
        """Whether columns such as C1 and C2 hold the places, in a table that has a capacity column too."""
        columns = [at for at in classes.values() if holds_figures(self._table, at)]
        if not columns:
            return False
        if any(self._adds_up(columns, total) for total in capacities):
            return True
        matches = [match for at in classes.values() if (match := headers.class_column(self._free[at]))]
        if len(matches) > 1 and all(match["word"] for match in matches):
            remedy = column_flags("capacity", self._table, capacities)
            self.layout.notes.append(f"the classes do not add up to the capacity. To read that instead, add {remedy}.")
            return True
        if not any(match["word"] or match["letter"] in _CLASS_LETTERS for match in matches):
            return False
        names = ", ".join(repr(self._table.header[at]) for at in (*capacities, *columns))
        by_class = " ".join(column_flag(f"class{number}", self._table.header[at]) for number, at in classes.items())
        remedy = f"Choose with {column_flags('capacity', self._table, capacities)}, or with {by_class}"
        raise InputError(f"{self._table.source}: columns {names} could each hold the places. {remedy}.")

    def _adds_up(self, parts: list[int], total: int) -> bool:
        def digits(cell: str) -> int:
            return int(re.sub(r"[.,]0{1,2}$|\D", "", cell)[:12] or 0)

        rows = [row.cells for row in self._table.rows if is_figure(row.cells[total])]
        return all(sum(digits(cells[at]) for at in parts) == digits(cells[total]) for cells in rows)

    def _no_places(self) -> InputError:
        problem = f"{self._table.source}: found neither a capacity column nor a column per class (C1 or 'Class 1')."
        for at, cell in enumerate(self._free):
            if headers.names_places(cell) and self._is_share(at):
                problem += f" {cell!r} is a percentage, which is never a count."
        columns = [at for at in spare_figure_columns(self._table, self.layout) if not self._is_share(at)]
        remedy = column_flags("capacity", self._table, columns[:8]) or "--column capacity=NAME"
        return InputError(f"{problem} Name the column of places with {remedy}.")


def sample(table: Table, column: int) -> list[str]:
    """The column's first cells that are not blank."""
    cells = (row.cells[column] for row in table.rows)
    return list(islice(filter(None, cells), _SAMPLE_CELLS))


def holds_figures(table: Table, column: int) -> bool:
    return any(map(is_figure, sample(table, column)))


def spare_figure_columns(table: Table, layout: Layout) -> list[int]:
    """The unused columns that could be mistaken for a used one. A cell over no figures may be someone's name."""
    used = {*layout.roles.values(), *layout.classes.values()}
    step = math.ceil(len(table.rows) / _SAMPLE_CELLS) or 1
    spare = []
    for at, name in enumerate(table.header):
        if name and at not in used and not is_contact_column(name):
            cells = [row.cells[at] for row in table.rows[::step] if row.cells[at]]
            if cells and 2 * sum(map(is_figure, cells)) > len(cells):
                spare.append(at)
    return spare
