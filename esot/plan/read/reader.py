"""Reads a shelter plan, from a table of counties or a list of buildings."""

from collections.abc import Mapping
from pathlib import Path

from esot.errors import InputError
from esot.files.memory import collector_paused
from esot.files.tables import Table, words
from esot.geography.counties import State, load_state
from esot.plan.model import ShelterPlan, region_name
from esot.plan.read.buildings.repeats import drop_repeats
from esot.plan.read.buildings.shelters import read_shelters
from esot.plan.read.columns import headers
from esot.plan.read.columns.layout import roles_note, spare_figure_columns
from esot.plan.read.columns.roles import find_layout
from esot.plan.read.demand import read_demand
from esot.plan.read.flags import Flags, column_flag, column_flags, columns_named
from esot.plan.read.regions import Draft
from esot.plan.read.rows.counties import CountyRows
from esot.plan.read.rows.entry import Entry
from esot.plan.read.rows.out_of_use import drop_out_of_use
from esot.plan.read.rows.places import read_entries
from esot.plan.read.rows.totals import drop_subtotals, mark_totals
from esot.plan.read.rows.where import chosen_rows
from esot.plan.read.sheets import demand_table, plan_tables

BUNDLED_PLAN = Path(__file__).parents[1] / "data" / "central.csv"

_AREA_ROLES = ("county", "fips", "region")
_CUT_SHORT = "The plan's file was cut short by the server that it came from, so shelters are missing."


@collector_paused()
def load_plan(
    path: str | Path | None = None,
    population: str | Path | None = None,
    state: str = "SC",
    *,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    where: Mapping[str, str] | None = None,
) -> ShelterPlan:
    """Read a plan from a table, workbook or GIS file. With no path: South Carolina's Central region (Table 1).

    ``population`` is a second file whose figures replace any in the plan. Demand that neither gives is estimated.
    ``columns`` names a column by its role, ``sheet`` a sheet or layer, and ``where`` the value that a row must
    have in a column, with '|' between alternatives.
    """
    counties = load_state(state)
    if path is None and counties.code != "SC":
        raise InputError(f"The bundled plan is for SC. Give a plan for {counties.code} with --plan.")
    flags = Flags.checked(columns, sheet, where)
    tables = plan_tables(Path(path or BUNDLED_PLAN), flags, wants_demand=population is None)
    second = tables.demand if population is None else demand_table(Path(population), flags)

    rows = _plan_rows(tables.shelters, counties, flags, second)
    chosen_columns = {at for name in flags.where for at in columns_named(rows.table.header, name)}
    draft = _draft(rows, chosen_columns, names_status="status" in flags.columns)
    notices = [*_column_notes(rows), *rows.notices.lines()] if path else []

    if second is not None and (population or flags.columns.get("demand") != ""):
        named = {role: name for role, name in flags.columns.items() if columns_named(second.header, name)}
        people = CountyRows(second, find_layout(second, counties, named, needs_places=False), counties)
        is_part = any(rows.layout.roles.get(role) in chosen_columns for role in _AREA_ROLES)
        notices += _add_people(draft, people, is_own_file=population is not None, takes_new_counties=not is_part)

    regions = draft.regions(rows.table.source)
    rows.notices.count_lost(len(tables.shelters.rows) - len(rows.table.rows), "--where does not choose it")
    cut_short = [_CUT_SHORT] if rows.table.is_partial else []
    gaps = (*cut_short, *rows.notices.gaps(), *draft.gaps(regions))
    return ShelterPlan(counties.code, regions, (*notices, *draft.notices), gaps)


def _plan_rows(table: Table, state: State, flags: Flags, second: Table | None) -> CountyRows:
    """A flag for a column that only the table of people has is meant for that table."""
    named = {}
    for role, name in flags.columns.items():
        is_elsewhere = second and columns_named(second.header, name) and not columns_named(table.header, name)
        if not (is_elsewhere and role in ("demand", *_AREA_ROLES)):
            named[role] = name
    chosen = chosen_rows(table, flags.where, state)
    return CountyRows(chosen, find_layout(chosen, state, named), state)


def _draft(rows: CountyRows, chosen_columns: set[int], names_status: bool) -> Draft:
    entries = read_entries(rows)
    places = {entry.row.number: entry.total for entry in entries}
    drop_subtotals(rows, entries)
    drop_out_of_use(rows, entries, chosen_columns, names_status)
    if rows.layout.lists_buildings:
        drop_repeats(rows, entries)
    draft = Draft(rows.state, read_demand(rows, places))
    for entry in entries:
        draft.add(entry)
    _note_special_needs(rows, entries)
    if not draft.has_places:
        reasons = [line for line in rows.notices.lines() if "left out" in line]
        raise InputError(" ".join([f"{rows.table.source}: there are no places under the header.", *reasons[:3]]))
    if rows.layout.lists_buildings:
        for entry, shelter in read_shelters(rows, entries):
            by_region = draft.special_needs if entry.is_special_needs else draft.shelters
            by_region[str(entry.region)].append(shelter)
    return draft


def _note_special_needs(rows: CountyRows, entries: list[Entry]) -> None:
    if apart := sum(entry.is_special_needs and entry.total > 0 for entry in entries):
        column = rows.title("special_needs")
        is_sure = "general_population" in rows.layout.roles or "only" in words(column).split()
        remedy = "" if is_sure else f" If they take everyone, add {column_flag('special_needs', '')}."
        rows.notices.note(f"{apart:,} building(s) left out of the capacity, as {column!r} says special needs.{remedy}")


def _column_notes(rows: CountyRows) -> list[str]:
    header = rows.table.header
    layout = rows.layout
    notes = [roles_note(rows.table, layout)]
    if spare := spare_figure_columns(rows.table, layout):
        notes.append(f"columns of figures not used: {', '.join(repr(header[at]) for at in spare)}.")
    if not {"county", "fips"} & layout.roles.keys():
        notes.append("there is no county column, so each county is that of the row's point.")
    if not layout.classes and "class" not in layout.roles:
        notes.append("there are no classes, so all places make class 1.")
    for number in range(1, max(layout.classes, default=0)):
        if number not in layout.classes:
            notes.append(f"there is no column for class {number}, so it has no places.")
    return [f"{rows.table.label}: {note}" for note in (*notes, *layout.notes)]


def _add_people(draft: Draft, rows: CountyRows, is_own_file: bool, takes_new_counties: bool) -> list[str]:
    """From a population file, whose figures replace the plan's, or from another sheet. Gives its notices."""
    label = rows.table.label
    mark_totals(rows)
    demand = read_demand(rows, places={entry.row.number: draft.listed_places[entry.county] for entry in rows.entries})
    notices = [*(f"{label}: {note}" for note in rows.layout.notes), *rows.notices.lines()]
    if not demand and is_own_file:
        raise InputError(" ".join([_why_no_people(rows), *notices[:3]]))
    if not demand:
        return notices
    draft.demand = draft.demand | demand if is_own_file else demand | draft.demand
    regions = {each.county: region_name(rows.contacts.cut_from(rows.cell(each.row, "region"))) for each in rows.entries}
    draft.place_by_second_file(regions, takes_new_counties)
    return [f"{label}: populations are from column {rows.title('demand')!r}.", *notices]


def _why_no_people(rows: CountyRows) -> str:
    table = rows.table
    if "demand" in rows.layout.roles:
        return f"{table.source}: there are no populations under the header."
    counts = [at for at in spare_figure_columns(table, rows.layout) if not headers.is_percentage(table.header[at])]
    remedy = column_flags("demand", table, counts[:8]) or "--column demand=NAME"
    return f"{table.source}: no column is named population, demand or requirement. Name it with {remedy}."
