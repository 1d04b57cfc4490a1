"""Florence and Dorian for South Carolina, as our ingest computed them from NHC's products."""

import json
from datetime import datetime
from pathlib import Path

from esot.clock import to_utc
from esot.nhc.storms import Storm, storm_by_id

FOLDER = Path(__file__).parent / "data"
STATE = "SC"
STORM_IDS = ("AL062018", "AL052019")


def bundled_storms() -> list[Storm]:
    return [storm_by_id(storm) for storm in STORM_IDS]


def bundled_file(storm: Storm, state: str, zonal: str) -> Path | None:
    is_bundled = storm.id in STORM_IDS and state == STATE and zonal == "area"
    return FOLDER / f"{storm.id}.npz" if is_bundled else None


def bundled_onsets(storm: str, state: str) -> list[datetime | None] | None:
    """When 34 kt winds reached each county, as modelled from the best track of a bundled storm."""
    if state != STATE:
        return None
    times = json.loads((FOLDER / "onsets.json").read_bytes()).get(storm)
    if times is None:
        return None
    return [to_utc(time) if time else None for time in times]
