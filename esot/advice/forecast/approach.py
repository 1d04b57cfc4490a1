"""How near the storm's centre comes to each county, and whether it has gone by."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Self

import numpy as np

from esot.arrays import Array
from esot.clock import HOUR, hours_between
from esot.geography.counties import distance_km
from esot.water.course import NEAR_KM, CoursePoint

_STEP_HOURS = 0.5
_REACH_KM = 1500  # with no forecast track, a centre this near may be near enough for its rain in two days
_WOBBLE_KM = 15  # positions are given to a tenth of a degree
_RETURN_KM = 25  # a forecast track that comes back by less is only bending


@dataclass(frozen=True, eq=False)
class Approach:
    """Each array is [county]. With no forecast track, the last known position stands for the present."""

    at: datetime
    has_direction: bool  # the centre is known at more than one position
    has_forecast: bool
    now_km: Array
    past_km: Array  # the least so far
    ahead_km: Array  # the least from now on
    moved_on_km: Array  # how far the centre now is from where it was nearest
    nearest_hour: Array  # from ``at``; NaN if the course ends while the centre is still coming nearer

    @classmethod
    def from_course(cls, course: Sequence[CoursePoint], at: datetime, centres: Array) -> Self:
        times, longitudes, latitudes = zip(*course, strict=True)
        known_hours = [hours_between(at, time) for time in times]
        # The steps count from the course and not from ``at``, so that a later look at one course sees the same.
        hours = np.union1d(np.arange(known_hours[0], known_hours[-1], _STEP_HOURS), [*known_hours, 0])
        path = np.column_stack([np.interp(hours, known_hours, degrees) for degrees in (longitudes, latitudes)])
        km = distance_km(centres, path)
        now = int(np.searchsorted(hours, 0))
        so_far_km = km[:, : now + 1]
        is_still_nearing = km[:, -1] <= km.min(axis=1)
        return cls(
            at,
            has_direction=bool(np.ptp(path, axis=0).any()),
            has_forecast=known_hours[-1] > 0,
            now_km=km[:, now],
            past_km=so_far_km.min(axis=1),
            ahead_km=km[:, now:].min(axis=1),
            moved_on_km=distance_km(path[so_far_km.argmin(axis=1)], path[[now]])[:, 0],
            nearest_hour=np.where(is_still_nearing, np.nan, hours[km.argmin(axis=1)]),
        )

    def of_counties(self, positions: list[int]) -> Self:
        arrays = {name: values[positions] for name, values in vars(self).items() if isinstance(values, np.ndarray)}
        return type(self)(self.at, self.has_direction, self.has_forecast, **arrays)

    @property
    def nearest_km(self) -> Array:
        return np.minimum(self.past_km, self.ahead_km)

    @property
    def is_leaving(self) -> Array:
        """[county]: the centre has been nearer, and is not forecast to come back."""
        comes_back = (self.ahead_km < self.past_km) | (self.ahead_km < self.now_km - _RETURN_KM)
        return (self.moved_on_km > _WOBBLE_KM) & ~comes_back

    @property
    def has_gone_by(self) -> Array:
        """[county]: it is leaving, and it came near."""
        return self.is_leaving & (self.past_km <= NEAR_KM)

    @property
    def may_come_near(self) -> bool:
        return bool(self.nearest_km.min() <= NEAR_KM or (not self.has_forecast and self.now_km.min() <= _REACH_KM))

    @property
    def nearest(self) -> tuple[datetime, float] | None:
        """When the centre is nearest to any of the counties' centres, and how many km away. None if not known."""
        county = self.nearest_km.argmin()
        hour = self.nearest_hour[county]
        if np.isnan(hour):
            return None
        nearest_at = (self.at + (hour + 0.25) * HOUR).replace(minute=0, second=0, microsecond=0)  # to the hour
        return nearest_at, float(self.nearest_km[county])
