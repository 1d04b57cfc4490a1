"""The outlines of whole states, which a map draws as land around the counties that it shows."""

from functools import cache
from pathlib import Path

import shapely

from esot.arrays import Array

LAND = Path(__file__).parent / "data" / "land.wkb"


@cache
def state_outlines() -> Array:
    """[state]: every one that a map of a covered state can reach, covered or not."""
    return shapely.get_parts(shapely.from_wkb(LAND.read_bytes()))
