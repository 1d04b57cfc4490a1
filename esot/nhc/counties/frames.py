"""Forecasts as the rows of their datasets."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from esot.data_contracts.forecasts import PLACE_PROBABILITIES, PROBABILITIES
from esot.geography.counties import load_state
from esot.nhc.counties.interpolate import FAR_KM
from esot.nhc.forecasts import StormForecasts
from esot.nhc.products import LEAD_HOURS, THRESHOLDS_KT, Advisory

_SOURCE_RANK = {"text": 0, "gis_half_degree": 1, "gis": 2}


def probabilities_frame(storm: StormForecasts) -> pd.DataFrame:
    if not storm.forecasts:
        return PROBABILITIES.schema.empty_table().to_pandas()
    state, values = load_state(storm.state), np.array([f.probability for f in storm.forecasts])
    product, county, threshold, lead = np.nonzero(~np.isnan(values))
    products = pd.DataFrame(
        [(f.cycle, f.published_at, f.source) for f in storm.forecasts], columns=["cycle", "published_at", "source"]
    )
    frame = products.iloc[product].assign(
        county_fips=pd.array(state.fips).take(county),
        county=pd.array(state.names).take(county),
        threshold_kt=np.take(THRESHOLDS_KT, threshold),
        lead_hours=np.take(LEAD_HOURS, lead),
        probability=values[product, county, threshold, lead],
        is_far_from_places=np.array([f.nearest_km for f in storm.forecasts])[product, county] > FAR_KM,
    )
    return merge_probabilities(frame)


def merge_probabilities(*frames: pd.DataFrame) -> pd.DataFrame:
    """One row per key: from the finest source, then the latest publication, then the last frame."""
    rows = pd.concat([frame for frame in frames if len(frame)] or frames[:1], ignore_index=True)
    key = list(PROBABILITIES.key)
    ranked = rows.assign(rank=rows["source"].map(_SOURCE_RANK)).sort_values([*key, "rank", "published_at"])
    return ranked.drop_duplicates(key, keep="last").drop(columns="rank").reset_index(drop=True)


def place_frame(advisories: Iterable[Advisory]) -> pd.DataFrame:
    """Rows for one storm's advisories, given in order of publication."""
    latest = [a for a in {advisory.number: advisory for advisory in advisories}.values() if a.places]
    if not latest:
        return PLACE_PROBABILITIES.schema.empty_table().to_pandas()
    places = pd.DataFrame(
        [(a.number, a.cycle, a.published_at, place) for a in latest for place in a.places],
        columns=["advisory", "cycle", "published_at", "place"],
    )
    percent = np.concatenate([advisory.percent for advisory in latest])
    place, threshold, lead = np.nonzero(percent >= 0)
    return (
        places.iloc[place]
        .reset_index(drop=True)
        .assign(
            threshold_kt=np.take(THRESHOLDS_KT, threshold),
            lead_hours=np.take(LEAD_HOURS, lead),
            probability=percent[place, threshold, lead] / 100,
        )
    )


def merge_place_rows(old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    """Whole advisories are replaced, because a correction may drop a row; an older version replaces nothing."""
    kept_since = old.groupby("advisory")["published_at"].max().to_dict()
    given_at = new.groupby("advisory")["published_at"].max().to_dict()
    newer = [number for number, time in given_at.items() if time >= kept_since.get(number, time)]
    parts = [old[~old["advisory"].isin(newer)], new[new["advisory"].isin(newer)]]
    rows = pd.concat([part for part in parts if len(part)] or [old])
    return rows.sort_values(["published_at", *PLACE_PROBABILITIES.key], ignore_index=True)
