"""The task that reads the agency's status list at each pass of the watch."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from esot.english import counted, listed
from esot.errors import EsotError
from esot.plan.model import ShelterPlan
from esot.recorded.status.intake import Intake, record_failure, record_list
from esot.recorded.status.reading import Reading, read_source
from esot.settings import RecordSettings
from esot.tasks.retry import retriable


@dataclass(frozen=True)
class ListNews:
    """``problems`` say why a list was not believed, and how old the last good one is."""

    notices: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


def record_status_list(
    out: Path,
    settings: RecordSettings,
    plan: ShelterPlan,
    storms: Sequence[str],
    now: datetime,
    is_offline: bool = False,
) -> ListNews:
    """One read serves every storm, since a list names none. Trouble with the list costs no advice."""
    if settings.source is None or not storms:
        return ListNews()
    reading = read_status_source(settings.source.get_secret_value(), plan.state, settings, is_offline)
    notices = []
    problems = []
    for storm in storms:
        try:
            if isinstance(reading, str):
                problems.append(record_failure(out, storm, reading, now))
                continue
            intake = keep_status_list(out, storm, plan, reading, now)
        except EsotError as error:  # a damaged dataset of one storm must not silence another
            problems.append(f"The status list was not recorded for {storm}: {error}")
            continue
        if intake.trouble:
            problems.append(intake.trouble)
        elif intake.read.verdict == "believed":
            notices += _on_recorded(intake)
    return ListNews(list(dict.fromkeys(notices)), list(dict.fromkeys(problems)))


@retriable
def read_status_source(source: str, state: str, settings: RecordSettings, is_offline: bool) -> Reading | str:
    """The list, or why it could not be read."""
    try:
        return read_source(source, state, settings, is_offline)
    except EsotError as error:
        return str(error)


@retriable
def keep_status_list(out: Path, storm: str, plan: ShelterPlan, reading: Reading, now: datetime) -> Intake:
    return record_list(out, storm, plan, reading, now, is_watched=True)


def _on_recorded(intake: Intake) -> list[str]:
    shelters = sum(total.shelters for total in intake.totals.values())
    notices = [f"The status list was recorded: {counted(shelters, 'shelter')} open in the plan's regions."]
    if unplaced := [f"row {row.number} ({row.name})" for row in intake.placed.unplaced]:
        notices.append(f"In the status list, these could not be placed: {listed(unplaced, most=10)}.")
    return notices
