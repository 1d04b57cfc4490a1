"""Official forecasts of many storms as one table, with a row for each point of each track."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from esot.errors import InputError
from esot.nhc.numbers import serial_of
from esot.nhc.parse.format import Format, Source
from esot.nhc.parse.tables import as_times, read_parquet, require_values, storm_and_advisory, with_columns
from esot.nhc.products import Products, Remarks, Unreadable
from esot.nhc.tracks import STRONGEST_KT, OfficialTrack

_COLUMNS = ("storm", "advisory", "issue_time", "valid_time", "lat", "lon", "vmax_kt")


def _read(source: Source) -> Products | None:
    if not source.is_parquet:
        return None
    frame = read_parquet(source.content, _is_track_table)
    if frame is None:
        return None
    try:
        return _parse(frame, str(source.path))
    except InputError as error:
        return Products(remarks=Remarks((Unreadable(f"{source.path}: {error}", product="track"),)))


def _is_track_table(columns: Collection[str]) -> bool:
    return {"storm", "valid_time", "vmax_kt"} <= set(columns)


def _parse(frame: pd.DataFrame, origin: str) -> Products:
    """A track with an impossible point is reported, and does not stop the others."""
    frame = _typed(frame).drop_duplicates().sort_values("valid_time", kind="stable")
    times = np.array(frame["valid_time"].dt.to_pydatetime(), dtype=object)
    position = frame[["lon", "lat"]].to_numpy(float)
    wind_kt = frame["vmax_kt"].to_numpy(float, na_value=np.nan)

    is_on_earth = (np.abs(position) <= [180, 90]).all(axis=1)
    is_possible_wind = np.isnan(wind_kt) | ((wind_kt >= 0) & (wind_kt <= STRONGEST_KT))
    is_repeated = frame.duplicated(["storm", "advisory", "issue_time", "valid_time"]).to_numpy()
    is_sound = is_on_earth & is_possible_wind & ~is_repeated

    tracks = []
    unreadable = []
    for (key, number, issued), rows in frame.groupby(["storm", "advisory", "issue_time"]).indices.items():
        storm, advisory = storm_and_advisory(key, number, row=frame.index[rows[0]] + 1)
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
    frame = with_columns(frame, _COLUMNS)
    for column in ("issue_time", "valid_time"):
        frame[column] = as_times(frame[column])
    for column in ("lat", "lon", "vmax_kt"):
        frame[column] = pd.to_numeric(frame[column], errors="coerce").astype(float)
    require_values(frame, ("storm", "advisory", "issue_time", "valid_time"))
    return frame


FORMAT = Format(_read)
