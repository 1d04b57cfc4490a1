"""Which sheet of a file holds the shelters, and which the demand."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from esot.errors import InputError, suggestion
from esot.files.tables import Book, HeaderTest, Table, read_book
from esot.plan.read.columns import headers
from esot.plan.read.flags import Flags, columns_named, sheet_flag
from esot.plan.read.privacy import is_contact_column

_PLACE_ROLES = ("county", "fips", "latitude", "longitude")
_NO_HEADER = (
    "found no header row with a county, a FIPS code or coordinates. "
    "Name the column with --column county=NAME, or --column latitude=NAME --column longitude=NAME."
)
_NAME_ROLES = ("full name", "short name", "name", "building", "id")
_LIVE_ROLES = ("occupancy", "status", "is open")
_NO_STATUS_HEADER = "found no header row with shelters' names or counties. Name the column with --column name=NAME."


@dataclass(frozen=True)
class PlanTables:
    shelters: Table
    demand: Table | None = None


def plan_tables(path: Path, flags: Flags, wants_demand: bool) -> PlanTables:
    """The table of places and, if ``wants_demand``, the one other sheet that gives people and no places."""

    def score(header: Sequence[str]) -> int:
        if not _has_place(header, flags):
            return 0
        return 3 if _has_places(header, flags) else 1 + _has_people(header, flags)

    book = read_book(path, score)
    shelters = _chosen_sheet(path, book, flags, lambda header: _has_places(header, flags), _NO_HEADER)
    others = [table for table in book.tables.values() if table is not shelters]
    people = [table for table in others if _has_people(table.header, flags) and not _has_places(table.header, flags)]
    people = [table for table in people if not headers.fits(table.sheet, "about tonight")] or people
    demand = people[0] if wants_demand and len(people) == 1 else None

    notices = _unread(path, book, used=[shelters, demand])
    if wants_demand and len(people) > 1:
        notices.append(f"{path.name}: {len(people)} sheets give people. Save one to its own file, for --population.")
    return PlanTables(replace(shelters, notices=(*shelters.notices, *notices)), demand)


def status_table(path: Path, flags: Flags, content: bytes | None) -> Table:
    """The table of a list of what is open."""

    def score(header: Sequence[str]) -> int:
        says_which = _has_place(header, flags) or _has_any(header, flags, _NAME_ROLES)
        return says_which * (1 + _has_any(header, flags, _LIVE_ROLES))

    book = read_book(path, score, content)
    table = _chosen_sheet(path, book, flags, lambda header: score(header) > 1, _NO_STATUS_HEADER)
    return replace(table, notices=(*table.notices, *_unread(path, book, used=[table])))


def demand_table(path: Path, flags: Flags) -> Table:
    """The table of a population file."""
    book = read_book(path, lambda header: 1 + _has_people(header, flags) if _has_place(header, flags) else 0)
    tables = list(book.tables.values())
    if not tables:
        hint = " Hidden sheets are not read." if book.hidden else ""
        raise InputError(f"{path}: found no header row with a county or FIPS column.{hint}")
    with_people = [table for table in tables if _has_people(table.header, flags)]
    without_places = [table for table in with_people if not _has_places(table.header, flags)]
    candidates = without_places or with_people or tables[:1]
    if len(candidates) > 1:
        names = ", ".join(table.sheet for table in candidates)
        raise InputError(f"{path}: sheets {names} each hold a table of people. Save one to its own file.")
    return candidates[0]


def _unread(path: Path, book: Book, used: Sequence[Table | None]) -> list[str]:
    unused = [table for table in book.tables.values() if not any(table is each for each in used)]
    notices = [f"{path.name}: sheet {table.sheet!r} was not read." for table in unused]
    unseen = [table.sheet for table in book.hidden.values() if not any(table is each for each in used)]
    notices += [f"{path.name}: sheet {name!r} is hidden, so it was not read." for name in unseen]
    if book.others:
        notices.append(f"{path.name}: {len(book.others)} sheet(s) with no counties or points were not read.")
    return notices


def _chosen_sheet(path: Path, book: Book, flags: Flags, is_likely: HeaderTest, no_header: str) -> Table:
    if flags.sheet:
        return _named_sheet(path, book, flags.sheet, no_header)
    if book.hidden and not book.tables:
        remedy = " or ".join(map(sheet_flag, book.hidden))
        raise InputError(f"{path}: its only tables are on hidden sheets. To read one, add {remedy}.")
    if not book.tables:
        raise InputError(f"{path}: {no_header}")
    names = [name for name, table in book.tables.items() if is_likely(table.header)] or list(book.tables)
    if len(names) > 1:
        remedy = " or ".join(map(sheet_flag, names))
        raise InputError(f"{path}: sheets {', '.join(names)} each hold a table. Choose with {remedy}.")
    return book.tables[names[0]]


def _named_sheet(path: Path, book: Book, name: str, no_header: str) -> Table:
    tables = book.tables | book.hidden
    names = list(tables)
    if found := columns_named(names, name):
        return tables[names[found[0]]]
    if not names or columns_named(book.others, name):
        raise InputError(f"{path}, sheet {name!r}: {no_header}")
    if names == [""]:
        raise InputError(f"{path}: this kind of file has no sheets, so leave out {sheet_flag(name)}.")
    remedy = " or ".join(map(sheet_flag, names))
    raise InputError(f"{path}: there is no sheet {name!r}.{suggestion(name, names)} Choose with {remedy}.")


def _has_named(header: Sequence[str], flags: Flags, roles: Sequence[str]) -> bool:
    return any(columns_named(header, flags.columns[role]) for role in roles if flags.columns.get(role))


def _has_any(header: Sequence[str], flags: Flags, roles: Sequence[str]) -> bool:
    return any(headers.matches(header, role) for role in roles) or _has_named(header, flags, roles)


def _has_place(header: Sequence[str], flags: Flags) -> bool:
    return headers.names_a_place(header) or _has_named(header, flags, _PLACE_ROLES)


def _has_places(header: Sequence[str], flags: Flags) -> bool:
    roles = [role for role in flags.columns if flags.columns[role] and (role == "capacity" or role[-1].isdigit())]
    if roles:
        return _has_named(header, flags, roles)
    return any(headers.names_places(cell) and not is_contact_column(cell) for cell in header)


def _has_people(header: Sequence[str], flags: Flags) -> bool:
    if flags.columns.get("demand"):
        return _has_named(header, flags, ["demand"])
    return _has_any(header, flags, headers.PEOPLE_ROLES)
