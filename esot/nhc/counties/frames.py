"""Forecasts as the rows of their datasets."""

from collections.abc import Iterable, Sequence
from datetime import datetime

import numpy as np
import pandas as pd

from esot.data_contracts import Contract
from esot.data_contracts.forecasts import PLACE_PROBABILITIES, PROBABILITIES, TRACKS, WARNINGS
from esot.geography.counties import load_state
from esot.nhc.counties.interpolate import FAR_KM
from esot.nhc.forecasts import StormForecasts
from esot.nhc.products import LEAD_HOURS, THRESHOLDS_KT, Advisory
from esot.nhc.warnings import SURGE, WIND, CountyWarnings, kinds_by_county

# Of a statement on warnings: its advisory, its state's FIPS code and its hazard. Alerts have a time for an advisory.
Subject = tuple[str, str, str]
Covered = tuple[Subject, datetime]

NHC = "nhc"
NWS = "nws"

_SOURCE_RANK = {"text": 0, "gis_half_degree": 1, "gis": 2}


def probabilities_frame(storm: StormForecasts) -> pd.DataFrame:
    if not storm.forecasts:
        return _empty(PROBABILITIES)
    state = load_state(storm.state)
    values = np.array([forecast.probability for forecast in storm.forecasts])
    nearest_km = np.array([forecast.nearest_km for forecast in storm.forecasts])
    products = pd.DataFrame(
        [(forecast.cycle, forecast.published_at, forecast.source) for forecast in storm.forecasts],
        columns=["cycle", "published_at", "source"],
    )
    product, county, threshold, lead = np.nonzero(~np.isnan(values))
    frame = products.iloc[product].assign(
        county_fips=pd.array(state.fips).take(county),
        county=pd.array(state.names).take(county),
        threshold_kt=np.take(THRESHOLDS_KT, threshold),
        lead_hours=np.take(LEAD_HOURS, lead),
        probability=values[product, county, threshold, lead],
        is_far_from_places=nearest_km[product, county] > FAR_KM,
    )
    return merge_probabilities(frame)


def merge_probabilities(*frames: pd.DataFrame) -> pd.DataFrame:
    """One row per key: from the finest source, then the latest publication, then the last frame."""
    rows = joined(frames)
    key = list(PROBABILITIES.key)
    ranked = rows.assign(rank=rows["source"].map(_SOURCE_RANK)).sort_values([*key, "rank", "published_at"])
    return ranked.drop_duplicates(key, keep="last").drop(columns="rank").reset_index(drop=True)


def place_frame(advisories: Iterable[Advisory]) -> pd.DataFrame:
    """Rows for one storm's advisories, given in order of publication."""
    by_number = {advisory.number: advisory for advisory in advisories}
    latest = [advisory for advisory in by_number.values() if advisory.places]
    if not latest:
        return _empty(PLACE_PROBABILITIES)
    places = pd.DataFrame(
        [(each.number, each.cycle, each.published_at, place) for each in latest for place in each.places],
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
    kept = old[~old["advisory"].isin(newer)]
    added = new[new["advisory"].isin(newer)]
    return in_order(joined([kept, added]), PLACE_PROBABILITIES)


def warnings_frame(storm: StormForecasts) -> pd.DataFrame:
    """Rows for the latest version of each advisory's statement on each hazard, and for each change in the alerts."""
    state = load_state(storm.state)
    names = dict(zip(state.fips, state.names, strict=True))
    rows: list[tuple[object, ...]] = []
    for statement in _latest_statements(storm):
        for kind, counties in statement.kinds.items():
            rows += [(statement.advisory, statement.published_at, fips, names[fips], kind, NHC) for fips in counties]
    before: dict[str, tuple[str, ...]] = {}
    for time, alerts in storm.alerts.at_each_change():
        warned = kinds_by_county((fips, alert.kind) for alert in alerts for fips in alert.counties)
        if warned != before:
            rows += [(None, time, fips, names[fips], kind, NWS) for fips, kinds in warned.items() for kind in kinds]
        before = warned
    return in_order(frame_of(rows, WARNINGS), WARNINGS)


def warnings_covered(storm: StormForecasts) -> list[Covered]:
    """What the rows speak for. A statement that nothing is in force has no rows, but can replace some."""
    state_fips = load_state(storm.state).fips[0][:2]
    from_nhc = [((each.advisory, state_fips, each.hazard), each.published_at) for each in _latest_statements(storm)]
    return from_nhc + [((time.isoformat(), state_fips, NWS), time) for time in storm.alert_changes()]


def _latest_statements(storm: StormForecasts) -> Iterable[CountyWarnings]:
    return {(statement.advisory, statement.hazard): statement for statement in storm.warnings}.values()


def merge_warnings(old: pd.DataFrame, new: pd.DataFrame, covered: Iterable[Covered] = ()) -> pd.DataFrame:
    """A statement replaces the rows of its own advisory, state and hazard; an older version replaces nothing."""
    kept_since = dict(zip(_subjects(old), old["published_at"], strict=True))
    given_at = dict(zip(_subjects(new), new["published_at"], strict=True)) | dict(covered)
    # A surge KML's time is only inferred, so a later time does not make a later version.
    newer = {subject for subject, time in given_at.items() if SURGE in subject or time >= kept_since.get(subject, time)}
    kept = old.loc[[subject not in newer for subject in _subjects(old)]]
    added = new.loc[[subject in newer for subject in _subjects(new)]]
    return in_order(joined([kept, added]), WARNINGS)


def _subjects(rows: pd.DataFrame) -> list[Subject]:
    subjects = []
    for advisory, time, fips, kind, source in rows[WARNINGS.schema.names].drop(columns="county").to_numpy():
        if source == NWS:
            subjects.append((time.isoformat(), fips[:2], NWS))
        else:
            subjects.append((advisory, fips[:2], SURGE if kind.startswith(SURGE) else WIND))
    return subjects


def tracks_frame(storm: StormForecasts) -> pd.DataFrame:
    """Rows for the latest version of each advisory's track."""
    latest = {track.advisory: track for track in storm.tracks}
    rows = []
    for track in latest.values():
        for time, (longitude, latitude), wind_kt in zip(track.times, track.position, track.wind_kt, strict=True):
            rows.append((track.advisory, track.published_at, time, longitude, latitude, wind_kt))
    return in_order(frame_of(rows, TRACKS), TRACKS)


def merge_tracks(old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    """Each advisory's latest version. Within one version points add up, so a thinned track takes none away."""
    rows = joined([old, new])
    latest = rows.groupby("advisory")["published_at"].transform("max")
    rows = rows[rows["published_at"] == latest]
    return in_order(rows.drop_duplicates(list(TRACKS.key), keep="last"), TRACKS)


def frame_of(rows: Sequence[tuple[object, ...]], contract: Contract) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=contract.schema.names) if rows else _empty(contract)


def _empty(contract: Contract) -> pd.DataFrame:
    return contract.schema.empty_table().to_pandas()


def joined(frames: Sequence[pd.DataFrame]) -> pd.DataFrame:
    # An empty frame's columns could change the others' types.
    filled = [frame for frame in frames if len(frame)]
    return pd.concat(filled or frames[:1], ignore_index=True)


def in_order(rows: pd.DataFrame, contract: Contract) -> pd.DataFrame:
    return rows.sort_values(list(dict.fromkeys(["published_at", *contract.key])), ignore_index=True)
