"""The flags that settle a doubt about a plan's file: how they are read, and how a message spells them."""

import re
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from esot.errors import InputError, suggestion
from esot.files.tables import Table, words
from esot.plan.read.privacy import has_phone_or_email, is_contact_column

ROLES = (
    "name", "county", "fips", "state", "region", "class", "capacity", "demand", "status", "latitude", "longitude",
    "address", "evacuation_zone", "surge_zone", "special_needs", "general_population", "pets", "site", "id",
    "occupancy", "updated",
)  # fmt: skip
_OTHER_NAMES = {
    "shelter": "name",
    "shelter name": "name",
    "shelter class": "class",
    "places": "capacity",
    "population": "demand",
    "people": "occupancy",
    "campus": "site",
    "lat": "latitude",
    "lon": "longitude",
}


@dataclass(frozen=True)
class Flags:
    """``columns`` names a column by role, such as 'capacity' or 'class2'. An empty name means that there is none."""

    columns: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    where: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def checked(cls, columns: Mapping[str, str] | None, sheet: str | None, where: Mapping[str, str] | None) -> "Flags":
        by_role = {_role(role): str(name).strip() for role, name in (columns or {}).items()}
        return cls(by_role, sheet or None, {column: str(value) for column, value in (where or {}).items()})


def _role(text: str) -> str:
    role = _OTHER_NAMES.get(words(text), words(text).replace(" ", "_"))
    if numbered := re.fullmatch(r"class_?(\d+)", role):
        return f"class{int(numbered[1])}"
    if role not in ROLES:
        choices = f"Choose from {', '.join(ROLES)}, or class1, class2 and so on."
        raise InputError(f"--column: {text!r} is not a role.{suggestion(text, ROLES)} {choices}")
    return role


def columns_named(header: Sequence[str], name: str) -> list[int]:
    """The columns of that name: exactly, or else in any case, or else however it is punctuated."""
    for spelling in (str, str.casefold, words):
        found = [at for at, cell in enumerate(header) if cell and spelling(cell) == spelling(name.strip())]
        if found:
            return found
    return []


def column_named(table: Table, name: str, flag: str) -> int:
    found = columns_named(table.header, name)
    if len(found) > 1:
        raise InputError(f"{table.source}: {len(found)} columns are named {name!r}, so {flag} cannot tell. Rename one.")
    if not found:
        known = [cell for cell in table.header if cell and not is_contact_column(cell)]
        raise InputError(f"{table.source}: there is no column {name!r}, which {flag} names.{suggestion(name, known)}")
    if has_phone_or_email(table.header[found[0]]):
        raise InputError(f"{table.source}: {flag} names a cell that is a contact's, and no column's name.")
    return found[0]


def column_flag(role: str, name: str) -> str:
    return f"--column {shlex.quote(f'{role}={name}')}"


def column_flags(role: str, table: Table, columns: Sequence[int]) -> str:
    return " or ".join(column_flag(role, table.header[at]) for at in columns)


def where_flag(column: str, value: str) -> str:
    return f"--where {shlex.quote(f'{column}={value}')}"


def sheet_flag(name: str) -> str:
    return f"--sheet {shlex.quote(name)}"
