"""Forecasts of surge and rain as the rows of the ``hazards`` dataset."""

from datetime import datetime

import pandas as pd

from esot.data_contracts.forecasts import HAZARDS
from esot.geography.counties import load_state
from esot.nhc.counties.frames import NHC, NWS, frame_of, in_order, joined
from esot.nhc.forecasts import StormForecasts
from esot.water.conditions import CountyWater, highest_by_county

_FIGURES = ("surge_low_ft", "surge_high_ft", "rain_low_in", "rain_high_in", "surge_threat", "rain_threat")


def hazards_frame(storm: StormForecasts) -> pd.DataFrame:
    """Rows for each of NHC's peak surge forecasts, and for each change in the figures of the Service's alerts."""
    statements = {(NHC, each.published_at): each.by_county for each in storm.peak_surge}
    statements |= {(NWS, time): figures for time, figures in _changes_in_alerts(storm).items()}
    state = load_state(storm.state)
    names = dict(zip(state.fips, state.names, strict=True))
    rows = []
    for (source, published_at), by_county in statements.items():
        for fips, water in by_county.items():
            figures = [getattr(water, name) for name in _FIGURES]
            if any(figure is not None for figure in figures):
                rows.append((published_at, fips, names[fips], source, *figures))
    return in_order(frame_of(rows, HAZARDS), HAZARDS)


def _changes_in_alerts(storm: StormForecasts) -> dict[datetime, dict[str, CountyWater]]:
    changes = {}
    before: dict[str, CountyWater] = {}
    for time, alerts in storm.alerts.at_each_change():
        figures = highest_by_county((fips, alert.water) for alert in alerts for fips in alert.counties)
        if figures != before:
            changes[time] = before = figures
    return changes


def merge_hazards(old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    return in_order(joined([old, new]).drop_duplicates(list(HAZARDS.key), keep="last"), HAZARDS)
