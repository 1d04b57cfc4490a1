"""What a briefing says of the status list that its facts are from."""

from datetime import datetime, timedelta

from esot.english import counted, sentences
from esot.files.datasets import Datasets
from esot.recorded.status.history import ListHistory
from esot.recorded.status.reads import Read, last_believed, reads_until, what_stands, with_age

_OLD_AFTER = timedelta(hours=24)


def list_notices(datasets: Datasets, storm: str, at: datetime) -> tuple[str, ...]:
    reads = reads_until(datasets, storm, at)
    if not reads:
        return ()
    notices = _on_trouble(reads, at), _on_unplaced(reads), _on_unsized(ListHistory.load(datasets, storm, at))
    return tuple(filter(None, notices))


def _on_trouble(reads: list[Read], at: datetime) -> str:
    believed = last_believed(reads)
    if not reads[-1].is_good:
        return sentences(reads[-1].reason, what_stands(believed, at))
    if believed and at - believed.read_at > _OLD_AFTER:
        return f"The status list may be out of date: it last changed at {with_age(believed.read_at, at)}."
    return ""


def _on_unplaced(reads: list[Read]) -> str:
    read = next((read for read in reversed(reads) if read.is_good), None)
    if read is None or not read.unplaced_rows:
        return ""
    return f"{unplaced_sentence(read)} `esot record --from` with --dry-run lists them."


def unplaced_sentence(read: Read) -> str:
    people = f", with {counted(read.unplaced_people, 'person', 'people')}," if read.unplaced_people else ""
    return f"{counted(read.unplaced_rows, 'row')} of the status list{people} could not be placed."


def _on_unsized(lists: ListHistory) -> str:
    unsized = sum(shelter.region is not None and shelter.capacity is None for shelter in lists.latest)
    if not unsized:
        return ""
    shelters = counted(unsized, "open shelter")
    return f"No capacity is known for {shelters}. Their spare places are not counted, so regions may be less full."
