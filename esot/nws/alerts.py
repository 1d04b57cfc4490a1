"""The Weather Service's alerts, once read."""

from dataclasses import dataclass
from datetime import datetime

from esot.water.conditions import NOTHING, CountyWater

OTHER = "other"  # the kind of an alert about flooding that is named to the reader, and has no other effect


@dataclass(frozen=True)
class Alert:
    """A watch, warning or message for some counties of one state, by their FIPS codes.

    ``kind`` is one of the kinds of warning, or ``OTHER``. ``event`` is the Service's own name for it, and ``series``
    is the same in all its updates. Only a tropical alert has a ``storm_number``: 1009 is the Atlantic's ninth storm.
    It has no ``ends_at``, since it holds until it is cancelled.
    """

    kind: str
    event: str
    series: str
    counties: tuple[str, ...]
    ends_at: datetime | None = None
    storm_number: int | None = None
    water: CountyWater = NOTHING

    def has_ended(self, moment: datetime) -> bool:
        return self.ends_at is not None and self.ends_at <= moment


@dataclass(frozen=True)
class Reply:
    """The alerts that were active in a state at one time.

    With a ``problem``, which is a sentence, it may lack some. ``ended`` are the series that it cancels.
    """

    updated_at: datetime
    alerts: tuple[Alert, ...] = ()
    ended: tuple[str, ...] = ()
    problem: str = ""
