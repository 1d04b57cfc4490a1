"""Until when a storm was known not to threaten a state. Whoever was in a shelter by then came for something else."""

from datetime import datetime, timedelta

from esot.data_contracts.forecasts import PLACE_PROBABILITIES, PROBABILITIES
from esot.files.datasets import Datasets
from esot.geography.counties import load_state

THREAT_CHANCE = 0.1  # of 34 kt winds within five days, in any county of the state
_FORECAST_HOLDS = timedelta(hours=12)
_NOBODY_COMES_WITHIN = timedelta(hours=1)  # of a storm's very first advisory


def calm_until(datasets: Datasets, storm: str, state: str, at: datetime) -> datetime | None:
    """By the stored forecasts that were published up to ``at``. None if they show no such time."""
    rows = datasets.read(PROBABILITIES, storm)
    rows = rows[(rows["published_at"] <= at) & rows["county_fips"].isin(load_state(state).fips)]
    highest = rows.groupby("published_at")["probability"].max()
    if highest.empty:
        return None

    threatening = highest.index[highest >= THREAT_CHANCE]
    if threatening.empty:
        return highest.index[-1].to_pydatetime() + _FORECAST_HOLDS
    first_threat = threatening[0].to_pydatetime()
    calm = highest.index[highest.index < first_threat]
    if not calm.empty:
        return min(first_threat, calm[-1].to_pydatetime() + _FORECAST_HOLDS)
    return _soon_after_forming(datasets, storm, at)


def _soon_after_forming(datasets: Datasets, storm: str, at: datetime) -> datetime | None:
    """For a storm that threatened from its first stored forecast, which need not be its first advisory."""
    rows = datasets.read(PLACE_PROBABILITIES, storm)
    first = rows[(rows["advisory"] == "1") & (rows["published_at"] <= at)]["published_at"]
    return None if first.empty else first.min().to_pydatetime() + _NOBODY_COMES_WITHIN
