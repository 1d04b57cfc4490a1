"""A region's intensity over a study's window."""

from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd

from esot import limits
from esot.arrays import Array
from esot.clock import HOUR, hours_between, to_utc, utc_text
from esot.errors import InputError
from esot.files.bundles import load_bundle, save_bundle
from esot.geography.counties import load_state
from esot.nhc.counties.interpolate import FAR_KM
from esot.nhc.forecasts import StormForecasts
from esot.plan.model import Region
from esot.process.intensity import fit_spread, normal_mean, two_point
from esot.process.intensity_file import read_intensity
from esot.settings import IntensitySettings

PERIOD = 12 * HOUR
_USUAL_PERIODS = 12
_PAPER_WINDOW = {"AL062018": (datetime(2018, 9, 8, tzinfo=UTC), datetime(2018, 9, 14, tzinfo=UTC))}


class TooFewCyclesError(InputError):
    """The forecasts do not span one period."""


@dataclass(frozen=True, eq=False)
class IntensitySeries:
    """``mean_kt`` and ``sd_kt`` are [period, county]; ``sources[period]`` says where each period came from."""

    start: datetime
    counties: tuple[str, ...]
    mean_kt: Array
    sd_kt: Array
    sources: tuple[str, ...]
    notices: tuple[str, ...] = ()

    @property
    def cycles(self) -> list[datetime]:
        return [self.start + period * PERIOD for period in range(len(self.mean_kt))]

    @classmethod
    def from_forecasts(
        cls,
        storm: StormForecasts,
        region: Region,
        settings: IntensitySettings | None = None,
        start: datetime | str | None = None,
        end: datetime | str | None = None,
    ) -> Self:
        """By default the window is the six days up to the region's peak; Florence's is the paper's."""
        settings = settings or IntensitySettings()
        if region.state != storm.state:
            raise InputError(f"The plan is for {region.state}, but the forecasts are for {storm.state}.")
        counties, by_cycle = load_state(region.state).positions(region.fips), storm.by_cycle()
        known = list(by_cycle)
        strength = np.array([forecast.strength[counties] for forecast in by_cycle.values()])
        cycles = _window(storm, known, strength, to_utc(start) if start else None, to_utc(end) if end else None)

        wanted_hours, known_hours = ([hours_between(known[0], cycle) for cycle in each] for each in (cycles, known))
        weights = np.array([np.interp(wanted_hours, known_hours, row) for row in np.eye(len(known))])
        probability = np.einsum("kp,kct->pct", weights, strength)
        mean_kt, sd_kt = _estimate(probability, settings)
        for period, county in np.argwhere(~np.isfinite(mean_kt)):
            where = f"{region.counties[county]} at {utc_text(cycles[period])}"
            raise InputError(f"The two-point estimator is infinite for {where}. Set intensity.estimator=normal.")

        notices = [
            f"No data for {utc_text(c)}: interpolated from the cycles around it." for c in cycles if c not in by_cycle
        ]
        nearest_km = np.max(
            [by_cycle[c].nearest_km[counties] for c in cycles if c in by_cycle] or [np.zeros(len(counties))], axis=0
        )
        if far := [county for county, km in zip(region.counties, nearest_km, strict=True) if km > FAR_KM]:
            notices.append(f"Over {FAR_KM:.0f} km from any place in the text product, so rough: {', '.join(far)}.")
        sources = tuple(by_cycle[cycle].source if cycle in by_cycle else "gap" for cycle in cycles)
        return cls(cycles[0], region.counties, mean_kt, sd_kt, sources, tuple(notices))

    @classmethod
    def from_file(
        cls,
        path: str | Path,
        region: Region,
        start: datetime | str | None = None,
        end: datetime | str | None = None,
        starts_at_zero: bool = False,
    ) -> Self:
        """From a table with a time column and a column per county, sampled every 12 hours.

        With ``starts_at_zero``, as under preset ``paper``, the first row's values are not used.
        """
        window = (to_utc(moment) if moment else None for moment in (start, end))
        first, mean_kt, sources, notices = read_intensity(Path(path), region, *window, starts_at_zero=starts_at_zero)
        return cls(first, region.counties, mean_kt, np.full_like(mean_kt, np.nan), sources, notices)

    def frame(self) -> pd.DataFrame:
        """The rows of the ``intensity`` dataset."""
        period, county = np.indices(self.mean_kt.shape).reshape(2, -1)
        return pd.DataFrame(
            {
                "period": period,
                "cycle": pd.DatetimeIndex(self.cycles)[period],
                "county": np.take(self.counties, county),
                "mean_kt": self.mean_kt.ravel(),
                "sd_kt": self.sd_kt.ravel(),
                "source": np.take(self.sources, period),
            }
        )

    def save(self, path: Path) -> None:
        description = [self.start, self.counties, self.sources, self.notices]
        save_bundle(path, "series", description, {"mean_kt": self.mean_kt, "sd_kt": self.sd_kt})

    @classmethod
    def load(cls, path: Path) -> Self:
        (start, counties, sources, notices), arrays = load_bundle(path, "series")
        return cls(to_utc(start), tuple(counties), arrays["mean_kt"], arrays["sd_kt"], tuple(sources), tuple(notices))


def _estimate(probability: Array, settings: IntensitySettings) -> tuple[Array, Array]:
    if settings.estimator == "two-point":
        return two_point(probability)
    spread_kt = settings.spread_kt or fit_spread(probability)
    return normal_mean(probability, spread_kt), np.full(probability.shape[:-1], spread_kt)


def _window(
    storm: StormForecasts, known: list[datetime], strength: Array, start: datetime | None, end: datetime | None
) -> list[datetime]:
    title, usual = storm.storm.title, _USUAL_PERIODS * PERIOD
    if not known:
        raise TooFewCyclesError(f"There are no forecasts of {title} in these files.")
    span = f"The forecasts of {title} run from {utc_text(known[0])} to {utc_text(known[-1])}"
    for flag, moment in (("--start", start), ("--end", end)):
        if moment and (moment.timestamp() % (6 * 3600) or not known[0] <= moment <= known[-1]):
            raise InputError(f"{flag} {utc_text(moment)} must be a cycle (00, 06, 12 or 18 UTC) in range. {span}.")
    paper = _PAPER_WINDOW.get(storm.storm.id)
    if not start and not end and paper and known[0] <= paper[0] and paper[1] <= known[-1]:
        start, end = paper
    if start and not end:
        end = start + min(usual, known[-1] - start) // PERIOD * PERIOD
    if not end:
        main = [at for at, cycle in enumerate(known) if cycle.hour % 12 == 0] or list(range(len(known)))
        intensity = normal_mean(strength[main], fit_spread(strength[main])).mean(axis=1)
        end = known[main[np.flatnonzero(intensity >= 0.9 * intensity.max())[-1]]]
        if end - known[0] < PERIOD and end + PERIOD <= known[-1]:  # it peaked at once
            end += PERIOD
    start = start or end - min(usual, end - known[0]) // PERIOD * PERIOD
    if end - start < PERIOD:
        raise TooFewCyclesError(f"A study needs a window of 12 hours or more. {span}.")
    if (end - start) % PERIOD or (end - start) // PERIOD > limits.PERIODS:
        raise InputError(
            f"--start and --end must be a whole number of 12-hour periods apart, at most {limits.PERIODS}."
        )
    return [start + period * PERIOD for period in range((end - start) // PERIOD + 1)]
