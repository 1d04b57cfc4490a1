"""A region's intensity over a study's window."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd

from esot.arrays import Array
from esot.clock import hours_between, to_utc, utc_text
from esot.errors import InputError
from esot.files.bundles import load_bundle, save_bundle
from esot.geography.counties import load_state
from esot.nhc.counties.interpolate import FAR_KM
from esot.nhc.forecasts import StormForecasts
from esot.plan.model import Region
from esot.process.intensity import fit_spread, normal_mean, two_point
from esot.process.intensity_file import read_intensity
from esot.process.window import TooFewCyclesError as TooFewCyclesError
from esot.process.window import cycles_from, study_window
from esot.settings import IntensitySettings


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
        return cycles_from(self.start, last_period=len(self.mean_kt) - 1)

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
        counties = load_state(region.state).positions(region.fips)
        by_cycle = storm.by_cycle()
        known = list(by_cycle)
        strength = np.array([forecast.strength[counties] for forecast in by_cycle.values()])
        cycles = study_window(storm.storm, known, strength, _utc_if_given(start), _utc_if_given(end))

        probability = _interpolated(strength, known, cycles)
        mean_kt, sd_kt = _estimate(probability, settings)
        _require_finite(mean_kt, region, cycles)

        gaps = [cycle for cycle in cycles if cycle not in by_cycle]
        nearest_km = [by_cycle[cycle].nearest_km[counties] for cycle in cycles if cycle in by_cycle]
        sources = tuple(by_cycle[cycle].source if cycle in by_cycle else "gap" for cycle in cycles)
        return cls(cycles[0], region.counties, mean_kt, sd_kt, sources, _notices(region, gaps, nearest_km))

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
        first, mean_kt, sources, notices = read_intensity(
            Path(path), region, _utc_if_given(start), _utc_if_given(end), starts_at_zero=starts_at_zero
        )
        unknown_sd_kt = np.full_like(mean_kt, np.nan)
        return cls(first, region.counties, mean_kt, unknown_sd_kt, sources, notices)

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
        description, arrays = load_bundle(path, "series")
        start, counties, sources, notices = description
        return cls(to_utc(start), tuple(counties), arrays["mean_kt"], arrays["sd_kt"], tuple(sources), tuple(notices))


def _utc_if_given(moment: datetime | str | None) -> datetime | None:
    return to_utc(moment) if moment else None


def _interpolated(strength: Array, known: list[datetime], cycles: list[datetime]) -> Array:
    """[period, county, threshold]: the strength at the ``known`` cycles, taken linearly to the window's."""
    known_hours = [hours_between(known[0], cycle) for cycle in known]
    wanted_hours = [hours_between(known[0], cycle) for cycle in cycles]
    weights = np.array([np.interp(wanted_hours, known_hours, one_hot) for one_hot in np.eye(len(known))])
    return np.einsum("kp,kct->pct", weights, strength)


def _estimate(probability: Array, settings: IntensitySettings) -> tuple[Array, Array]:
    if settings.estimator == "two-point":
        return two_point(probability)
    spread_kt = settings.spread_kt or fit_spread(probability)
    mean_kt = normal_mean(probability, spread_kt)
    return mean_kt, np.full(mean_kt.shape, spread_kt)


def _require_finite(mean_kt: Array, region: Region, cycles: list[datetime]) -> None:
    infinite = np.argwhere(~np.isfinite(mean_kt))
    if len(infinite):
        period, county = infinite[0]
        where = f"{region.counties[county]} at {utc_text(cycles[period])}"
        raise InputError(f"The two-point estimator is infinite for {where}. Set intensity.estimator=normal.")


def _notices(region: Region, gaps: list[datetime], nearest_km: list[Array]) -> tuple[str, ...]:
    """``nearest_km`` holds each county's distance from a listed place, for each cycle that has data."""
    notices = [f"No data for {utc_text(cycle)}: interpolated from the cycles around it." for cycle in gaps]
    if nearest_km:
        furthest_km = np.max(nearest_km, axis=0)
        far = [county for county, km in zip(region.counties, furthest_km, strict=True) if km > FAR_KM]
        if far:
            notices.append(f"Over {FAR_KM:.0f} km from any place in the text product, so rough: {', '.join(far)}.")
    return tuple(notices)
