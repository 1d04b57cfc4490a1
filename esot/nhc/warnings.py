"""NHC's coastal watches and warnings, by county."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from esot.clock import HOUR
from esot.nhc.numbers import rank_of

# Gravest first.
KINDS = (
    "flash_flood_emergency",
    "hurricane_warning",
    "surge_warning",
    "evacuation",
    "tropical_storm_warning",
    "flash_flood_warning",
    "hurricane_watch",
    "surge_watch",
    "tropical_storm_watch",
    "flood_watch",
)
FLOOD_KINDS = ("flash_flood_emergency", "flash_flood_warning", "flood_watch")
WIND = "wind"
SURGE = "surge"

# Each product is renewed at least with every full advisory, which comes every six hours.
LAPSES_AFTER = 9 * HOUR


@dataclass(frozen=True)
class CountyWarnings:
    """One product's statement for one state. ``hazard`` is "wind" or "surge".

    ``kinds`` gives the FIPS codes of the counties under each kind. Empty means that none is in force.
    """

    advisory: str
    published_at: datetime
    hazard: str
    kinds: dict[str, tuple[str, ...]] = field(default_factory=dict)
    storm: str = ""


@dataclass(frozen=True)
class SurgeCounties:
    """A surge KML's counties, before the storm's other products give it a time."""

    storm: str
    advisory: str
    kinds: dict[str, tuple[str, ...]]


@dataclass(frozen=True)
class WarningsInForce:
    """``by_county`` gives each warned county's kinds, gravest first.

    Where a hazard is not known, its absence from ``by_county`` does not mean that there is no warning.
    ``published_at`` and ``advisory`` are those of the latest product used.
    """

    by_county: dict[str, tuple[str, ...]] = field(default_factory=dict)
    is_wind_known: bool = False
    is_surge_known: bool = False
    published_at: datetime | None = None
    advisory: str | None = None


def in_order(statements: Iterable[CountyWarnings]) -> tuple[CountyWarnings, ...]:
    """In order of publication, each once."""
    ranked = sorted(statements, key=lambda each: (each.published_at, rank_of(each.advisory)))
    return tuple({(each.storm, each.hazard, each.advisory, each.published_at): each for each in ranked}.values())


def in_force(
    statements: Sequence[CountyWarnings],
    moment: datetime,
    is_outdated: Callable[[CountyWarnings], bool] = lambda statement: False,
) -> WarningsInForce:
    """What held at a moment, from statements in order of publication.

    Each holds until the next of its hazard replaces it, or it lapses. One that is outdated still warns its
    counties, but no longer clears the others.
    """
    latest = {each.hazard: each for each in statements if each.published_at <= moment}
    current = [each for each in latest.values() if moment - each.published_at <= LAPSES_AFTER]
    if not current:
        return WarningsInForce()

    by_county: dict[str, tuple[str, ...]] = {}
    for kind in KINDS:
        for statement in current:
            for fips in statement.kinds.get(kind, ()):
                by_county[fips] = (*by_county.get(fips, ()), kind)
    hazards = {each.hazard for each in current if not is_outdated(each)}
    newest = max(current, key=lambda each: each.published_at)
    return WarningsInForce(
        dict(sorted(by_county.items())),
        is_wind_known=WIND in hazards,
        is_surge_known=SURGE in hazards,
        published_at=newest.published_at,
        advisory=newest.advisory,
    )
