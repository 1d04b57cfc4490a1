"""How exposed a building is to surge, going by its zones."""

import re
from functools import cache

from esot.plan.model import Shelter

OUTSIDE_ANY_ZONE = 0
NOT_SAID = 1
_FIRST_ZONE = 10  # zone A or 1; each one further inland counts one less
_UNRANKED_ZONE = _FIRST_ZONE - 2  # such as "Yes": as zone C, the most exposed that may be opened under a warning
_FIRST_IN_ORDER = re.compile(r"([A-H1-8])(?![A-Za-z0-9])")


def exposure(shelter: Shelter) -> int:
    """A rank: the lower, the safer. The worse of its two zones counts."""
    zones = [zone for zone in (shelter.evacuation_zone, shelter.surge_zone) if zone is not None]
    return max(map(_of_zone, zones), default=NOT_SAID)


def is_first_to_flood(shelter: Shelter) -> bool:
    """Whether it is in evacuation zone A or B, or surge zone 1 or 2."""
    return exposure(shelter) >= _FIRST_ZONE - 1


@cache
def _of_zone(zone: str) -> int:
    if not zone:
        return OUTSIDE_ANY_ZONE
    first = _FIRST_IN_ORDER.match(zone)
    if not first:
        return _UNRANKED_ZONE
    zones_inland = "ABCDEFGH12345678".index(first[1]) % 8
    return _FIRST_ZONE - zones_inland
