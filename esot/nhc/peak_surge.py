"""NHC's forecast of peak storm surge, by county."""

from dataclasses import dataclass
from datetime import datetime

from esot.water.conditions import CountyWater


@dataclass(frozen=True)
class PeakSurge:
    """One version of one advisory's forecast for one state. ``by_county`` is by FIPS code, and holds surge alone."""

    storm: str
    advisory: str
    published_at: datetime
    by_county: dict[str, CountyWater]
