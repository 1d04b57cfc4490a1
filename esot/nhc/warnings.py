"""Watches and warnings by county: NHC's on the coast, and the Weather Service's everywhere."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime

from esot.clock import HOUR
from esot.nhc.numbers import rank_of
from esot.nws.history import AlertHistory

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
    One that ``is_partial`` has lost a shape, so it adds to the statement before it, and lifts nothing.
    """

    advisory: str
    published_at: datetime
    hazard: str
    kinds: dict[str, tuple[str, ...]] = field(default_factory=dict)
    storm: str = ""
    is_partial: bool = False


@dataclass(frozen=True)
class SurgeCounties:
    """A surge KML's counties, before the storm's other products give it a time."""

    storm: str
    advisory: str
    kinds: dict[str, tuple[str, ...]]
    rewritten_at: datetime | None = None
    is_partial: bool = False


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
    published = [each for each in statements if each.published_at <= moment]
    standing: dict[str, list[CountyWarnings]] = {}
    # A late rewrite of one advisory's file does not outdate the next advisory's.
    for each in sorted(published, key=lambda each: rank_of(each.advisory)):
        before = standing.get(each.hazard, []) if each.is_partial else []
        standing[each.hazard] = [*before, each]
    current = [each for group in standing.values() for each in group if moment - each.published_at <= LAPSES_AFTER]
    if not current:
        return WarningsInForce()

    warned = [(fips, kind) for each in current for kind, counties in each.kinds.items() for fips in counties]
    latest = {each.hazard: each for each in current}
    hazards = {hazard for hazard, each in latest.items() if not (each.is_partial or is_outdated(each))}
    newest = max(current, key=lambda each: each.published_at)
    return WarningsInForce(
        kinds_by_county(warned),
        is_wind_known=WIND in hazards,
        is_surge_known=SURGE in hazards,
        published_at=newest.published_at,
        advisory=newest.advisory,
    )


def with_alerts(coastal: WarningsInForce, history: AlertHistory, moment: datetime) -> WarningsInForce:
    """A county is under a warning if either source says so. The Service's alerts tell of wind and surge alike."""
    alerts = history.in_force(moment)
    warned = [(fips, kind) for fips, kinds in coastal.by_county.items() for kind in kinds]
    warned += [(fips, alert.kind) for alert in alerts for fips in alert.counties]
    are_alerts_known = history.is_known(moment)
    times = (coastal.published_at, history.changed_at(moment))
    return replace(
        coastal,
        by_county=kinds_by_county(warned),
        is_wind_known=coastal.is_wind_known or are_alerts_known,
        is_surge_known=coastal.is_surge_known or are_alerts_known,
        published_at=max(filter(None, times), default=None),
    )


def kinds_by_county(warned: Iterable[tuple[str, str]]) -> dict[str, tuple[str, ...]]:
    """From pairs of a FIPS code and a kind: each county's kinds, gravest first."""
    by_county: dict[str, tuple[str, ...]] = {}
    for fips, kind in sorted(set(warned), key=lambda pair: (pair[0], KINDS.index(pair[1]))):
        by_county[fips] = (*by_county.get(fips, ()), kind)
    return by_county
