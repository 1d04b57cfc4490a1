"""One storm's real peak beside its forecasts, and how far a probit is from it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from esot.arrays import Array
from esot.turnout.probit import FEW_PEOPLE, TYPICAL_RESIDENTS, Probit

# The fit adds more to both sides than the score does. A count of a few dozen then pulls less on the counts of
# thousands, where running low does harm.
FIT_PEOPLE = 2 * FEW_PEOPLE
# One storm's counties err together, and most have nobody. So twenty of them weigh as much as one total.
_PART_WEIGHT = 1 / 20


@dataclass(frozen=True, eq=False)
class Parts:
    """Where a case's people were: ``people[part]``, in counties or regions. ``of_county`` is each county's part."""

    people: Array
    of_county: Array


@dataclass(frozen=True, eq=False)
class Case:
    """One storm's peak in some counties, with ``strength[advisory, county, threshold]`` and ``wind_kt[advisory]``.

    ``soon`` is the share of each chance that falls within three days, and ``sizes`` are from ``county_sizes``.
    """

    storm: str
    people: int
    residents: Array
    strength: Array
    wind_kt: Array
    soon: Array | float = 1.0
    sizes: Array | float = TYPICAL_RESIDENTS
    parts: Parts | None = None

    def projected(self, probit: Probit) -> float:
        return float(self._by_county(probit).sum())

    def projected_parts(self, probit: Probit) -> Array:
        """[part]"""
        assert self.parts
        return np.bincount(self.parts.of_county, self._by_county(probit))

    def _by_county(self, probit: Probit) -> Array:
        heeded = probit.heeded(self.strength, self.soon)
        lift = probit.lift(heeded[..., 1], heeded[..., 2], self.wind_kt[:, None])
        return self.residents * probit.size_factor(self.sizes) * probit.share(lift.max(axis=0))

    def misfits(self, probit: Probit) -> Array:
        """The error in the total, and then those in how it is shared among the parts."""
        if self.parts is None:
            return log_errors([self], probit, FIT_PEOPLE)
        projected = self.projected_parts(probit)
        in_total = _log_ratio(projected.sum(), self.people, FIT_PEOPLE)
        # Scaled to the parts' own total, so that the error in the total is not counted again in each of them.
        scaled = projected / np.exp(_log_ratio(projected.sum(), self.parts.people.sum(), FIT_PEOPLE))
        in_parts = _log_ratio(scaled, self.parts.people, FIT_PEOPLE)
        return np.append(in_total, np.sqrt(_PART_WEIGHT) * in_parts)


def misfits(cases: Sequence[Case], probit: Probit) -> Array:
    """What a fit makes small, by least squares."""
    return np.concatenate([case.misfits(probit) for case in cases])


def log_errors(cases: Sequence[Case], probit: Probit, few: float = FEW_PEOPLE) -> Array:
    """[case]: the log of projected over counted."""
    projected = np.array([case.projected(probit) for case in cases])
    return _log_ratio(projected, np.array([case.people for case in cases]), few)


def _log_ratio(projected: Array, counted: Array | float, few: float) -> Array:
    return np.log((projected + few) / (counted + few))
