"""The rows that ``--where`` chooses."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from itertools import filterfalse

from esot.errors import InputError, suggestion
from esot.files.tables import Table
from esot.geography.counties import State
from esot.geography.states import state_code
from esot.plan.read.columns import headers
from esot.plan.read.flags import column_named, where_flag
from esot.plan.read.privacy import has_phone_or_email, is_contact_column


def chosen_rows(table: Table, where: Mapping[str, str], state: State) -> Table:
    """The table with only the rows that meet every condition. A value may list alternatives, separated by '|'."""
    for name, value in where.items():
        column = column_named(table, name, "--where")
        is_private = is_contact_column(table.header[column]) or has_phone_or_email(value)
        flag = where_flag(name, "VALUE" if is_private else value)
        spelling = cache(_spelling_in(table.header[column], state))
        wanted = {spelling(part) for part in value.split("|")}
        rows = tuple(row for row in table.rows if spelling(row.cells[column]) in wanted)
        if not rows:
            raise InputError(f"{table.source}: no row meets {flag}.{_hint(table, column, value, state)}")

        notices = list(table.notices)
        if len(rows) < len(table.rows):
            notices.append(f"{table.label}: {len(table.rows) - len(rows):,} row(s) left out by {flag}.")
        met = {spelling(row.cells[column]) for row in rows}
        for part in value.split("|"):
            if spelling(part) not in met and not is_private:
                notices.append(f"{table.label}: no row has {part!r} of {flag}.{_hint(table, column, part, state)}")
        table = replace(table, rows=rows, notices=tuple(notices))
    return table


def _spelling_in(name: str, state: State) -> Callable[[str], object]:
    """What stays the same of a column's value, however it is typed."""

    def plain(text: str) -> object:
        folded = " ".join(text.casefold().split())
        return folded.removesuffix(".0").lstrip("0") or folded[:1]

    def county(text: str) -> object:
        position = state.find(text)
        return plain(text) if position is None else position

    def postal(text: str) -> object:
        return state_code(text) or plain(text)

    if headers.fits(name, "county", "fips"):
        return county
    return postal if headers.fits(name, "state") else plain


def _hint(table: Table, column: int, value: str, state: State) -> str:
    name = table.header[column]
    if headers.fits(name, "county"):
        return suggestion(value, state.names) if state.find(value) is None else ""
    if headers.fits(name, "region", "zone", "status", "class"):
        return suggestion(value, filterfalse(has_phone_or_email, table.spellings(column)))
    return ""
