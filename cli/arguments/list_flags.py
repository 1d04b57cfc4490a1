"""``esot record --from`` reads two tables. This gives each ``--column``, ``--sheet`` and ``--where`` to its own."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from esot.cli.arguments.given_settings import given_settings
from esot.cli.arguments.options import PlanOptions, PlanReading, SettingOptions
from esot.errors import InputError
from esot.files.tables import read_book, words
from esot.plan.read.flags import columns_named
from esot.settings import RecordSettings

_LIST_ROLES = ("occupancy", "people", "updated")


@dataclass(frozen=True)
class _File:
    """A file that cannot be read has nothing. Its own reader then says why."""

    path: Path
    content: bytes | None = None

    def has_column(self, name: str) -> bool:
        try:
            return bool(read_book(self.path, lambda header: bool(columns_named(header, name)), self.content).tables)
        except InputError:
            return False

    def has_sheet(self, name: str) -> bool:
        try:
            return bool(columns_named(read_book(self.path, lambda _: False, self.content).others, name))
        except InputError:
            return False


def with_flags(settings: RecordSettings, flags: PlanReading) -> RecordSettings:
    typed = given_settings(SettingOptions(), flags).plan_file
    changes = {"columns": settings.columns | typed.columns, "where": settings.where | typed.where}
    return settings.model_copy(update=changes | {"sheet": typed.sheet or settings.sheet})


def shared_out(plan: PlanOptions, status_list: bytes) -> tuple[PlanOptions, PlanReading]:
    """The plan's options, and the list's flags. A flag is for the file that has what it names.

    A column or a sheet that both have is meant for both. Rows are then chosen in the plan alone, since a
    plan's 'Status=Active' would leave out all of a list's open shelters.
    """
    typed = plan.reading
    plan_files = [_File(path) for path in (plan.plan, typed.population) if path]
    if not plan_files:
        return replace(plan, reading=replace(typed, column=None, sheet=None, where=None)), typed
    listing = _File(Path("status list"), status_list)

    def owners(has: Callable[[_File, str], bool], name: str) -> tuple[bool, bool]:
        """Whether it is the plan's, and whether the list's. The plan's reader refuses a name that neither has."""
        is_in_list = bool(name) and has(listing, name)
        return not is_in_list or any(has(file, name) for file in plan_files), is_in_list

    columns = {}
    for text in typed.column or ():
        role, _, name = text.partition("=")
        columns[text] = (False, True) if words(role) in _LIST_ROLES else owners(_File.has_column, name)
    is_plans_choice = {text: owners(_File.has_column, text.partition("=")[0])[0] for text in typed.where or ()}
    is_plans_sheet, is_lists_sheet = owners(_File.has_sheet, typed.sheet or "")

    for_plan = replace(
        typed,
        column=[text for text, (is_plans, _) in columns.items() if is_plans],
        sheet=typed.sheet if is_plans_sheet else None,
        where=[text for text, is_plans in is_plans_choice.items() if is_plans],
    )
    for_list = PlanReading(
        column=[text for text, (_, is_lists) in columns.items() if is_lists],
        sheet=typed.sheet if is_lists_sheet else None,
        where=[text for text, is_plans in is_plans_choice.items() if not is_plans],
    )
    return replace(plan, reading=for_plan), for_list
