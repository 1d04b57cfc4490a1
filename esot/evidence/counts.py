"""Reads files of real head counts: a peak for each storm, or counts through time."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from esot.errors import InputError
from esot.evidence.cells import Cells
from esot.files.tables import Row
from esot.plan.model import region_name

_COLUMNS = {
    "people": ("people", "peak people", "head count", "peak"),
    "places": ("places", "open places"),
    "region": ("region",),
    "time": ("time", "counted at"),
}


@dataclass(frozen=True)
class Count:
    """People in a county, in a region of a plan, or with neither in the whole state. With no ``time``, the peak."""

    storm: str
    state: str
    county: str | None
    region: str | None
    time: datetime | None
    people: int
    places: int | None


@dataclass(frozen=True)
class Counts:
    rows: tuple[Count, ...] = ()
    notices: tuple[str, ...] = ()


def read_counts(paths: Sequence[Path], state: str) -> Counts:
    """``state`` is for rows that do not tell theirs. A count given twice must be the same both times."""
    rows: dict[tuple[object, ...], Count] = {}
    notices = []
    for path in paths:
        cells = Cells(path, _COLUMNS, required=("storm", "people"))
        uncovered = []
        for row in cells.table.rows:
            count = _count(cells, row, state)
            if count is None:
                uncovered.append(row)
                continue
            earlier = rows.setdefault((count.storm, count.state, count.county, count.region, count.time), count)
            if earlier.people != count.people:
                raise _conflict(cells, row, earlier)
        notices += [*cells.notices, *cells.left_out(uncovered, "whose state is not covered")]
    return Counts(tuple(rows.values()), tuple(notices))


def _count(cells: Cells, row: Row, default_state: str) -> Count | None:
    state = cells.state(row, default_state)
    if state is None:
        return None
    has_county = "county" in cells.columns
    has_region = "region" in cells.columns and not has_county
    if "time" in cells.columns and not cells.text(row, "time"):
        raise cells.error(row, "time", "the cell is empty. Peaks with no time go in a file of their own.")
    return Count(
        storm=cells.storm(row),
        state=state,
        county=cells.county(row, state) if has_county else None,
        region=cells.parsed(row, "region", region_name) if has_region else None,
        time=cells.time(row, "time"),
        people=cells.count(row, "people"),
        places=cells.count(row, "places") if cells.text(row, "places") else None,
    )


def _conflict(cells: Cells, row: Row, earlier: Count) -> InputError:
    return cells.error(row, "people", f"an earlier row gives {earlier.people:,} for the same storm, place and time.")
