"""The text product as one table, in the layout of rOpenSci's rrricanesdata."""

import io
import re
from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd

from esot.errors import InputError
from esot.nhc.parse.parquet import read_parquet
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


def is_history(columns: Collection[str]) -> bool:
    return len(set(_COLUMNS) & set(columns)) > len(_COLUMNS) // 2


def parse_history_parquet(content: bytes, origin: str) -> Products | None:
    """None for a Parquet file of some other kind."""
    frame = read_parquet(content, is_history)
    return None if frame is None else _parse(frame, origin)


def parse_history_csv(text: str, origin: str) -> Products:
    try:
        frame = pd.read_csv(io.StringIO(text))
    except pd.errors.ParserError as error:
        raise InputError(str(error).strip()) from None
    return _parse(frame, origin)


def _parse(frame: pd.DataFrame, origin: str) -> Products:
    if missing := [column for column in _COLUMNS if column not in frame]:
        raise InputError(f"the table lacks the columns {', '.join(missing)}.")
    frame = frame[_COLUMNS].reset_index(drop=True).drop_duplicates()
    frame["Date"] = pd.to_datetime(frame["Date"], utc=True, errors="coerce", format="ISO8601")
    for column in ("Key", "Adv", "Date"):
        if frame[column].isna().any():
            raise InputError(f"row {frame[column].isna().idxmax() + 1} has no valid {column}.")
    numbers = frame[["Wind", *_VALUES]].apply(pd.to_numeric, errors="coerce").to_numpy(float)
    thresholds, percent, places = numbers[:, 0], numbers[:, 1:], frame["Location"].fillna("").to_numpy(object)
    is_sound = np.isin(thresholds, THRESHOLDS_KT) & (places != "") & (percent.round() == percent).all(axis=1)
    is_sound &= (np.diff(percent.clip(-1, 101), prepend=0, append=100) >= 0).all(axis=1)
    is_sound &= ~frame.duplicated(_COLUMNS[:5]).to_numpy()

    advisories, unreadable = [], []
    for (key, number, date), rows in frame.groupby(["Key", "Adv", "Date"]).indices.items():
        storm, published_at, number = str(key).upper(), date.to_pydatetime(), _number(number)
        if not (re.fullmatch(r"[A-Z]{2}\d{6}", storm) and re.fullmatch(r"\d+[A-Z]?", number)):
            raise InputError(f"row {frame.index[rows[0]] + 1}: {key!r}, {number!r} is not a storm and advisory.")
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


def _number(value: Any) -> str:
    return str(value).upper().removesuffix(".0").lstrip("0") or "0"
