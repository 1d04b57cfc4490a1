"""What is forecast of water at one time. Whatever a source does not give is None, and never zero."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime

THREATS = ("none", "localized", "moderate", "major", "extreme")  # the least first


@dataclass(frozen=True)
class CountyWater:
    """The highest figures that any source gives for any part of a county. The threats are of ``THREATS``.

    ``unread`` holds wording about surge or rain that was not understood, as it stands.
    """

    surge_low_ft: float | None = None
    surge_high_ft: float | None = None
    rain_low_in: float | None = None
    rain_high_in: float | None = None
    is_rain_additional: bool = False  # on top of what has fallen
    surge_threat: str | None = None
    rain_threat: str | None = None
    is_flash_flood_considerable: bool = False
    unread: tuple[str, ...] = ()


NOTHING = CountyWater()


@dataclass(frozen=True)
class PublicAdvisory:
    """NHC's public advisory, or after a handover WPC's. Its sentences and paragraphs are as they stand.

    ``status`` is like "Hurricane" or "Post-Tropical Cyclone", and ``position`` is longitude and latitude.
    ``location`` is like "about 70 mi E of San Antonio Texas", and ``movement`` like "NNW at 2 mph".
    ``flooding`` holds its headlines and sentences that forecast flooding from rain, the gravest first.
    """

    storm: str
    advisory: str
    published_at: datetime
    status: str = ""
    name: str = ""
    issuer: str = "NHC"
    wind_mph: float | None = None
    position: tuple[float, float] | None = None
    location: str = ""
    movement: str = ""
    headlines: tuple[str, ...] = ()
    rainfall: tuple[str, ...] = ()
    storm_surge: tuple[str, ...] = ()
    flooding: tuple[str, ...] = ()


@dataclass(frozen=True)
class Water:
    """For one storm and state. ``by_county`` is by FIPS code.

    Unless ``are_alerts_known``, the Weather Service's reply is missing or stale, and a county's absence says nothing.
    ``alerts_at`` is the time of its latest reply that changed anything for this storm, even if that is now stale.
    """

    by_county: dict[str, CountyWater] = field(default_factory=dict)
    advisory: PublicAdvisory | None = None
    are_alerts_known: bool = False
    alerts_at: datetime | None = None
    notices: tuple[str, ...] = ()


def highest(parts: Iterable[CountyWater]) -> CountyWater:
    """One county's figures from those of its zones and sources. A range is kept whole, as one of them gave it."""
    parts = list(parts)
    if len(parts) == 1:
        return parts[0]
    surge = max(parts, key=lambda each: _height(each.surge_low_ft, each.surge_high_ft))
    rain = max(parts, key=lambda each: (_height(each.rain_low_in, each.rain_high_in), each.is_rain_additional))
    return CountyWater(
        surge.surge_low_ft,
        surge.surge_high_ft,
        rain.rain_low_in,
        rain.rain_high_in,
        rain.is_rain_additional,
        surge_threat=_gravest(each.surge_threat for each in parts),
        rain_threat=_gravest(each.rain_threat for each in parts),
        is_flash_flood_considerable=any(each.is_flash_flood_considerable for each in parts),
        unread=tuple(sorted({wording for each in parts for wording in each.unread})),
    )


def highest_by_county(parts: Iterable[tuple[str, CountyWater]]) -> dict[str, CountyWater]:
    """From pairs of a FIPS code and some figures. A county with no figure at all is left out."""
    grouped = defaultdict(set)
    for fips, water in parts:
        if water != NOTHING:
            grouped[fips].add(water)
    return {fips: highest(grouped[fips]) for fips in sorted(grouped)}


def _height(low: float | None, high: float | None) -> tuple[float, float]:
    return -1 if high is None else high, -1 if low is None else low


def _gravest(threats: Iterable[str | None]) -> str | None:
    return max(filter(None, threats), key=THREATS.index, default=None)
