"""Reads a file of mandatory evacuation orders."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from esot.evidence.cells import Cells
from esot.nhc.storms import storm_by_id

_COLUMNS = {"effective": ("effective at", "effective"), "announced": ("announced at", "announced")}


@dataclass(frozen=True)
class Evacuation:
    """A county's first order in a storm. ``at`` is None where the file gives no time within the storm's life."""

    storm: str
    state: str
    county: str
    at: datetime | None


@dataclass(frozen=True)
class Evacuations:
    rows: tuple[Evacuation, ...] = ()
    notices: tuple[str, ...] = ()


def read_evacuations(path: Path, state: str) -> Evacuations:
    """An order with no time of effect counts from its announcement, which is the harder test."""
    cells = Cells(path, _COLUMNS, required=("storm", "county", "effective"))
    times: dict[tuple[str, str, str], list[datetime]] = {}
    uncovered = []
    untimed = []
    for row in cells.table.rows:
        own_state = cells.state(row, state)
        if own_state is None:
            uncovered.append(row)
            continue
        storm = cells.storm(row)
        own_times = times.setdefault((storm, own_state, cells.county(row, own_state)), [])
        at = cells.time(row, "effective") or cells.time(row, "announced")
        if at and _is_during(storm, at):
            own_times.append(at)
        else:
            untimed.append(row)

    rows = tuple(Evacuation(*key, at=min(own_times, default=None)) for key, own_times in times.items())
    notices = [
        *cells.notices,
        *cells.left_out(uncovered, "whose state is not covered"),
        *cells.left_out(untimed, "with no time within the storm's life"),
    ]
    return Evacuations(rows, tuple(notices))


def _is_during(storm_id: str, at: datetime) -> bool:
    storm = storm_by_id(storm_id)
    return storm.lasted_through(at) if storm.first_day else at.year == storm.year
