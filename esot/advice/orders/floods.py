"""The places that a flood threat calls for. No data can fit turnout to rain, so these are rules and not estimates."""

from collections.abc import Sequence
from dataclasses import dataclass

from esot.english import listed
from esot.nhc.warnings import FLOOD_KINDS
from esot.water.conditions import THREATS, CountyWater

FIRST_BUILDING = 1  # one place, since places are opened by whole buildings or steps
# Imelda's five worst-hit counties sheltered 0.15 to 0.37% of their residents.
_DISASTER_SHARE = 0.002
_MOST_FOR_A_DISASTER = 2_000
_HEAVY_RAIN_IN = 6
_MOST_NAMED = 3


@dataclass(frozen=True)
class Flood:
    """What one county needs. ``cause`` is like "a flash flood emergency"."""

    fips: str
    county: str
    places: float
    cause: str


def flood_in(fips: str, county: str, residents: float, kinds: Sequence[str], water: CountyWater) -> Flood | None:
    """From the gravest rule that the county's warnings and forecast meet."""
    disaster = max(min(_DISASTER_SHARE * residents, _MOST_FOR_A_DISASTER), FIRST_BUILDING)
    most_rain_in = max(water.rain_high_in or 0, water.rain_low_in or 0)
    rules = (
        ("flash_flood_emergency" in kinds, disaster, "a flash flood emergency"),
        (water.rain_threat == "extreme", disaster, "an extreme threat of flooding rain"),
        ("evacuation" in kinds, FIRST_BUILDING, "an evacuation message"),
        (water.is_flash_flood_considerable, FIRST_BUILDING, "a warning of considerable flash flooding"),
        (water.rain_threat == "major", FIRST_BUILDING, "a major threat of flooding rain"),
        (
            "flood_watch" in kinds and most_rain_in >= _HEAVY_RAIN_IN,
            FIRST_BUILDING,
            f"a flood watch with {_HEAVY_RAIN_IN} inches of rain or more",
        ),
    )
    return next((Flood(fips, county, places, cause) for is_met, places, cause in rules if is_met), None)


def flood_cause(floods: Sequence[Flood]) -> str:
    """Like "a flash flood emergency in Buncombe and Haywood": the cause that calls for most places."""
    if not floods:
        return ""
    cause = max(floods, key=lambda flood: flood.places).cause
    return f"{cause} in {listed([flood.county for flood in floods if flood.cause == cause], _MOST_NAMED)}"


def is_flood_threat(kinds: Sequence[str], water: CountyWater) -> bool:
    """Whether a manager should be told of water, even where no rule calls for places."""
    has_rain_threat = THREATS.index(water.rain_threat or "none") >= THREATS.index("moderate")
    return has_rain_threat or any(kind in (*FLOOD_KINDS, "evacuation") for kind in kinds)
