"""What is forecast of water at one time. Whatever a source does not give is None, and never zero."""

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
