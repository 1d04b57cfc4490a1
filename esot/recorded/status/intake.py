"""Takes a status list in for a storm: places it, judges it, and keeps it if it is believed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from filelock import FileLock

from esot.data_contracts.recorded import HEAD_COUNTS, OPENINGS, SHELTER_STATUS, STATUS_LISTS
from esot.english import sentences
from esot.files.datasets import Datasets
from esot.plan.model import ShelterPlan
from esot.recorded.appending import append_rows
from esot.recorded.facts import classes_filled
from esot.recorded.status.history import ListedRegion, ListHistory, by_region
from esot.recorded.status.placing import Placed, place
from esot.recorded.status.reading import Reading
from esot.recorded.status.reads import Read, keep_read, last_believed, reads_until, what_stands
from esot.recorded.status.shelters import Listed, list_digest
from esot.recorded.status.trust import Hearing


@dataclass(frozen=True)
class Intake:
    """What a list says, and what became of it. ``closed`` are the shelters that it closes, if it is believed.

    ``totals`` are by region. ``trouble`` says why it was not believed, and what stands instead.
    """

    placed: Placed
    read: Read
    closed: list[Listed]
    totals: dict[str, ListedRegion]
    trouble: str


def consider_list(
    out: Path, storm: str, plan: ShelterPlan, reading: Reading, at: datetime, is_watched: bool = False
) -> Intake:
    """Nothing is written."""
    datasets = Datasets(out)
    before = ListHistory.load(datasets, storm, at).latest
    reads = reads_until(datasets, storm, at)
    placed = place(reading, plan, before, at)
    unchanged_since = _unchanged_since(datasets, storm, reading, placed, at) if is_watched else None
    read = Hearing(placed, before, reads, at, is_watched, unchanged_since).outcome()

    open_keys = {shelter.shelter_key for shelter in placed.shelters}
    closed = [shelter for shelter in before if shelter.shelter_key not in open_keys]
    open_now = by_region(placed.shelters)
    spoken_of = open_now.keys() | by_region(closed).keys()
    totals = {each.name: ListedRegion.of(open_now[each.name], at) for each in plan.regions if each.name in spoken_of}
    trouble = "" if read.is_good else sentences(read.reason, what_stands(last_believed(reads), at))
    return Intake(placed, read, closed, totals, trouble)


def _unchanged_since(datasets: Datasets, storm: str, reading: Reading, placed: Placed, at: datetime) -> datetime | None:
    """A list that was left as it stood after the last storm must not open its shelters for this one."""
    own_digest = list_digest(placed.shelters)
    times = [reading.saved_at] if reading.saved_at else []
    for other in datasets.partitions(STATUS_LISTS):
        believed = last_believed(reads_until(datasets, other, at)) if other != storm else None
        if believed and believed.digest == own_digest:
            times.append(believed.read_at)
    return min(times, default=None)


def record_list(
    out: Path, storm: str, plan: ShelterPlan, reading: Reading, at: datetime, is_watched: bool = False
) -> Intake:
    """Of a list that is not believed, the watch keeps the reason for briefings. A person is told it at once."""
    datasets = Datasets(out)
    with FileLock(out / ".esot" / "locks" / f"status-list-{storm}"):
        intake = consider_list(out, storm, plan, reading, at, is_watched)
        if intake.read.verdict == "believed":
            _keep_totals(datasets, storm, plan, intake)
            _keep_shelters(datasets, storm, intake.placed.shelters, intake.closed, at)
        # Last, so that a list whose recording was cut short is not taken for unchanged.
        if is_watched or intake.read.verdict not in ("empty", "stale"):
            keep_read(datasets, storm, intake.read)
    return intake


def record_failure(out: Path, storm: str, reason: str, at: datetime) -> str:
    """Keep why the watch could not read the list. Returns that, with what stands instead."""
    datasets = Datasets(out)
    keep_read(datasets, storm, Read(at, "unreadable", reason))
    return sentences(reason, what_stands(last_believed(reads_until(datasets, storm, at)), at))


def _keep_totals(datasets: Datasets, storm: str, plan: ShelterPlan, intake: Intake) -> None:
    at = intake.read.read_at
    recounted = {shelter.region for shelter in intake.placed.shelters if shelter.counted_at == at}
    openings = []
    counts = []
    for name, total in intake.totals.items():
        open_classes = classes_filled(plan.region(name), total.places)
        row = {"region": name, "open_classes": open_classes, "open_places": total.places}
        openings.append(row | {"shelters": list(total.buildings)})
        if name in recounted or not total.shelters:
            counts.append({"region": name, "people": total.people})
    append_rows(datasets, OPENINGS, storm, openings, opened_at=at, source="list")
    append_rows(datasets, HEAD_COUNTS, storm, counts, counted_at=at, source="list")


def _keep_shelters(
    datasets: Datasets, storm: str, shelters: Sequence[Listed], closed: Sequence[Listed], at: datetime
) -> None:
    emptied = [replace(shelter, status="closed", places=0, people=None, counted_at=None) for shelter in closed]
    rows = [vars(shelter) | {"buildings": list(shelter.buildings)} for shelter in (*shelters, *emptied)]
    append_rows(datasets, SHELTER_STATUS, storm, rows, listed_at=at)
