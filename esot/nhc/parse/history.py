"""The text product as one table, in the layout of rOpenSci's rrricanesdata."""

import io
from collections.abc import Collection

import numpy as np
import pandas as pd

from esot.arrays import Array
from esot.errors import InputError
from esot.nhc.parse.format import Format, Source
from esot.nhc.parse.tables import as_times, read_parquet, require_values, storm_and_advisory, with_columns
from esot.nhc.products import (
    LEAD_HOURS,
    TEXT_LAG,
    THRESHOLDS_KT,
    Advisory,
    Products,
    Remarks,
    Unreadable,
    cycle_at_or_before,
)

_VALUES = ["Wind12", *(f"Wind{hours}Cum" for hours in LEAD_HOURS[1:])]
_COLUMNS = ["Key", "Adv", "Date", "Location", "Wind", *_VALUES]


def _read(source: Source) -> Products | None:
    frame = read_parquet(source.content, _is_history) if source.is_parquet else _read_csv(source.text)
    return None if frame is None else _parse(frame, str(source.path))


def _is_history(columns: Collection[str]) -> bool:
    return len(set(_COLUMNS) & set(columns)) > len(_COLUMNS) // 2


def _read_csv(text: str) -> pd.DataFrame | None:
    header = text[:1000].partition("\n")[0].replace('"', "")
    if not _is_history(header.split(",")):
        return None
    try:
        return pd.read_csv(io.StringIO(text))
    except pd.errors.ParserError as error:
        raise InputError(str(error).strip()) from None


def _parse(frame: pd.DataFrame, origin: str) -> Products:
    frame = _typed(frame)
    numbers = frame[["Wind", *_VALUES]].apply(pd.to_numeric, errors="coerce").to_numpy(float)
    thresholds = numbers[:, 0]
    percent = numbers[:, 1:]
    places = frame["Location"].fillna("").to_numpy(object)
    is_repeated = frame.duplicated(["Key", "Adv", "Date", "Location", "Wind"]).to_numpy()
    is_sound = np.isin(thresholds, THRESHOLDS_KT) & (places != "") & _is_cumulative(percent) & ~is_repeated

    advisories = []
    unreadable = []
    for (key, stated, date), rows in frame.groupby(["Key", "Adv", "Date"]).indices.items():
        storm, number = storm_and_advisory(key, stated, row=frame.index[rows[0]] + 1)
        published_at = date.to_pydatetime()
        if not is_sound[rows].all():
            row = frame.index[rows[~is_sound[rows]][0]] + 1
            cause = "its values are missing, falling, outside 0-100 or at odds with another row"
            message = f"{origin}, row {row} (advisory {number} of {storm}): {cause}."
            unreadable.append(Unreadable(message, storm, None, published_at))
            continue
        names, position = np.unique(places[rows], return_inverse=True)
        table = np.full((len(names), 3, 7), -1, np.int8)
        table[position, np.searchsorted(THRESHOLDS_KT, thresholds[rows])] = percent[rows]
        cycle = cycle_at_or_before(published_at - TEXT_LAG)
        advisories.append(Advisory(storm, "", number, cycle, published_at, tuple(names), table))
    return Products(tuple(advisories), remarks=Remarks(tuple(unreadable)))


def _typed(frame: pd.DataFrame) -> pd.DataFrame:
    frame = with_columns(frame, _COLUMNS).drop_duplicates()
    frame["Date"] = as_times(frame["Date"])
    require_values(frame, ("Key", "Adv", "Date"))
    return frame


def _is_cumulative(percent: Array) -> Array:
    """[row]: whole numbers that rise from 0 to at most 100."""
    is_whole = percent.round() == percent
    steps = np.diff(percent.clip(-1, 101), prepend=0, append=100)
    return is_whole.all(axis=1) & (steps >= 0).all(axis=1)


FORMAT = Format(_read)
