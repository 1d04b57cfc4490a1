"""The unknown factor between the people that the probit projects and those who really come."""

from bisect import bisect_left
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import ndtr

from esot.arrays import Array
from esot.turnout.probit import FEW_PEOPLE

_TINY = 1e-9
_QUANTILE_POINTS = 400
_MOST_OVERESTIMATE = 4  # times: the most that a low count can show, of which half is believed, in logs


@dataclass(frozen=True)
class TurnoutFactor:
    """Lognormal, and the same for a whole storm and region."""

    sigma: float
    median: float = 1.0

    @property
    def mean(self) -> float:
        return self.median * float(np.exp(self.sigma**2 / 2))

    def chance_over(self, projected: Array, places: Array | float) -> Array:
        """The chance that more people come than there are places. The arguments broadcast."""
        return ndtr(self._standardised(projected, places))

    def unsheltered(self, projected: Array, places: Array) -> Array:
        """The mean number of people beyond the places, in closed form. The arguments broadcast."""
        standardised = self._standardised(projected, places)
        return projected * self.mean * ndtr(standardised + self.sigma) - places * ndtr(standardised)

    def quantiles(self, projected: Array, shares: tuple[float, ...]) -> list[float]:
        """Of the people who come, when each of ``projected[path]`` is as likely."""
        highest = projected.max() * self.median
        if highest <= 0:
            return [0.0] * len(shares)
        people = np.geomspace(min(0.5, highest / 100), highest * np.exp(3 * self.sigma), _QUANTILE_POINTS)

        def at_most(point: int) -> float:
            return 1 - float(self.chance_over(projected, people[point]).mean())

        # Only the two points around each share are needed, and bisection finds them.
        above = np.array([bisect_left(range(len(people)), share, key=at_most) for share in shares])
        around = np.union1d(above - 1, above).clip(0, len(people) - 1)
        return np.interp(shares, [at_most(point) for point in around], people[around], left=0).tolist()

    def after_count(self, people: int, least: float, most: float, reach: float, is_capped: bool) -> Self:
        """What a head count leaves of the uncertainty.

        Counts lag by up to a day, so one between the ``least`` and the ``most`` projected in that day is no
        surprise. ``reach`` is the share of the peak that should be present by now: an early count says little.
        A count that ``is_capped`` by the places open can only show that more are coming.
        Many shelters report late or never, so a count of nobody says nothing, and a low one says only so much.
        """
        expected = float(np.clip(people, least, most))
        surprise = np.log((people + FEW_PEOPLE) / (expected + FEW_PEOPLE))
        surprise = max(surprise, -np.log(_MOST_OVERESTIMATE))
        if not people or (is_capped and surprise <= 0):
            return self
        # At best a count is trusted as much as the probit. A high one is trusted that much whenever it comes.
        weight = 0.5 if surprise > 0 else 0.5 * reach
        sigma = self.sigma if is_capped else self.sigma * np.sqrt(1 - 0.5 * reach)
        return type(self)(float(sigma), self.median * float(np.exp(weight * surprise)))

    def _standardised(self, projected: Array, places: Array | float) -> Array:
        # Each log is taken before broadcasting, which is most of the saving over the log of their ratio.
        log_people = np.log(np.maximum(projected * self.median, _TINY**2))
        return (log_people - np.log(np.maximum(places, _TINY))) / self.sigma
