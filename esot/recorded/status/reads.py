"""What became of each read of a status list."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, Literal

from esot.clock import hours_between, utc_text
from esot.data_contracts.recorded import STATUS_LISTS
from esot.english import counted
from esot.files.datasets import Datasets
from esot.recorded.appending import append_rows

Verdict = Literal["believed", "unchanged", "doubted", "empty", "stale", "unreadable"]


@dataclass(frozen=True)
class Read:
    """A row of the dataset ``status_lists``, which says what each field means."""

    read_at: datetime
    verdict: Verdict
    reason: str = ""
    digest: str = ""
    unplaced_rows: int = 0
    unplaced_people: int = 0
    shelter_keys: tuple[str, ...] = ()

    @property
    def is_good(self) -> bool:
        return self.verdict in ("believed", "unchanged")


def reads_until(datasets: Datasets, storm: str, until: datetime) -> list[Read]:
    """In order of time."""
    rows = datasets.read(STATUS_LISTS, storm)
    rows = rows[rows["read_at"] <= until].sort_values(["read_at", "recorded_at"])
    return [_read(row) for row in rows.itertuples()]


def _read(row: Any) -> Read:
    unplaced = row.unplaced_rows, row.unplaced_people
    return Read(row.read_at.to_pydatetime(), row.verdict, row.reason, row.digest, *unplaced, tuple(row.shelter_keys))


def keep_read(datasets: Datasets, storm: str, read: Read) -> None:
    """Unless it ends as the one before did: the watch reads the list over a hundred times a day."""
    earlier = reads_until(datasets, storm, read.read_at)
    if not (earlier and _is_repeat(read, earlier[-1])):
        append_rows(datasets, STATUS_LISTS, storm, [vars(read) | {"shelter_keys": list(read.shelter_keys)}])


def _is_repeat(read: Read, last: Read) -> bool:
    if read.verdict == "unchanged":
        return last.is_good and (read.unplaced_rows, read.unplaced_people) == (last.unplaced_rows, last.unplaced_people)
    return replace(read, read_at=last.read_at) == last


def last_believed(reads: Sequence[Read]) -> Read | None:
    return next((read for read in reversed(reads) if read.verdict == "believed"), None)


def what_stands(believed: Read | None, at: datetime) -> str:
    if believed is None:
        return "No list has been recorded for this storm."
    return f"Advice goes on from the last good list, of {with_age(believed.read_at, at)}."


def with_age(time: datetime, at: datetime) -> str:
    hours = hours_between(time, at)
    age = counted(round(hours * 60), "minute") if hours < 2 else counted(round(hours), "hour")
    return f"{utc_text(time)} ({age} old)"
