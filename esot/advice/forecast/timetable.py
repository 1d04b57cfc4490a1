"""When orders can be given."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from esot.arrays import Array
from esot.revisions.wind_outlook import HOURS


@dataclass(frozen=True)
class Timetable:
    """Hours from today's cycle: when this advisory came out, and the rhythm of those to come."""

    published_hour: float
    lead_hours: float
    step_hours: float = 6.0
    usual_lag_hours: float = 3.0

    @cached_property
    def order_hours(self) -> Array:
        """[step]"""
        usual_hours = np.arange(0, HOURS[-1], self.step_hours) + self.usual_lag_hours
        later_hours = np.maximum(usual_hours[1:], self.published_hour)
        return np.concatenate([[self.published_hour], later_hours])

    @property
    def ready_hour(self) -> float:
        return self.published_hour + self.lead_hours

    def hour_of(self, step: int) -> float:
        """As ``order_hours``, and on at the same rhythm past their end."""
        return max(step * self.step_hours + self.usual_lag_hours, self.published_hour) if step else self.published_hour
