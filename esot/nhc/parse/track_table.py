"""Official forecasts of many storms as one table, with a row for each point of each track."""

import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from esot.errors import InputError
from esot.nhc.numbers import advisory_number, serial_of
from esot.nhc.products import Products, Remarks, Unreadable
from esot.nhc.tracks import OfficialTrack

_COLUMNS = ("storm", "advisory", "issue_time", "valid_time", "lat", "lon", "vmax_kt")
_STRONGEST_KT = 250


def is_track_table(columns: Collection[str]) -> bool:
    return {"storm", "valid_time", "vmax_kt"} <= set(columns)


def parse_track_table(frame: pd.DataFrame, origin: str) -> Products:
    """A track with an impossible point is reported, and does not stop the others."""
    frame = _typed(frame).drop_duplicates().sort_values("valid_time", kind="stable")
    times = np.array(frame["valid_time"].dt.to_pydatetime(), dtype=object)
    position = frame[["lon", "lat"]].to_numpy(float)
    wind_kt = frame["vmax_kt"].to_numpy(float, na_value=np.nan)

    is_on_earth = (np.abs(position) <= [180, 90]).all(axis=1)
    is_possible_wind = np.isnan(wind_kt) | ((wind_kt >= 0) & (wind_kt <= _STRONGEST_KT))
    is_repeated = frame.duplicated(["storm", "advisory", "issue_time", "valid_time"]).to_numpy()
    is_sound = is_on_earth & is_possible_wind & ~is_repeated

    tracks = []
    unreadable = []
    for (key, number, issued), rows in frame.groupby(["storm", "advisory", "issue_time"]).indices.items():
        storm = str(key).upper()
        advisory = advisory_number(number)
        if advisory is None or not re.fullmatch(r"[A-Z]{2}\d{6}", storm):
            raise InputError(f"row {frame.index[rows[0]] + 1}: {key!r}, {number!r} is not a storm and advisory.")
        published_at = issued.to_pydatetime()
        if is_sound[rows].all():
            track = OfficialTrack(storm, advisory, published_at, tuple(times[rows]), position[rows], wind_kt[rows])
            tracks.append(track)
        else:
            row = frame.index[rows[~is_sound[rows]][0]] + 1
            cause = "its position or wind is impossible, or at odds with another row"
            message = f"{origin}, row {row} (advisory {advisory} of {storm}): {cause}."
            unreadable.append(Unreadable(message, storm, serial_of(advisory), published_at, product="track"))
    return Products(tracks=tuple(tracks), remarks=Remarks(tuple(unreadable)))


def _typed(frame: pd.DataFrame) -> pd.DataFrame:
    missing = [column for column in _COLUMNS if column not in frame]
    if missing:
        raise InputError(f"the table of official forecasts lacks the columns {', '.join(missing)}.")
    frame = frame[list(_COLUMNS)].reset_index(drop=True)
    for column in ("issue_time", "valid_time"):
        frame[column] = pd.to_datetime(frame[column], utc=True, errors="coerce", format="ISO8601")
    for column in ("lat", "lon", "vmax_kt"):
        frame[column] = pd.to_numeric(frame[column], errors="coerce").astype(float)
    for column in ("storm", "advisory", "issue_time", "valid_time"):
        is_missing = frame[column].isna()
        if is_missing.any():
            raise InputError(f"row {is_missing.idxmax() + 1} has no valid {column}.")
    return frame
