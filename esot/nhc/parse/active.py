"""CurrentStorms.json, NHC's list of active storms."""

import json
import re
from dataclasses import replace
from datetime import datetime
from typing import Any
from urllib.parse import urlsplit

from esot.clock import to_utc
from esot.errors import InputError
from esot.nhc.numbers import advisory_number, serial_of
from esot.nhc.parse.format import Format, Source
from esot.nhc.products import ActiveStorm, ListedFile, Products, Remarks, Unreadable

WPC_ADDRESS = "MIAWPC"  # in the address of an advisory of the Weather Prediction Center

_STORM_ID = re.compile(r"[A-Z]{2}\d{6}", re.ASCII)
_OTHER_BASINS = ("EP", "CP")


def _read(source: Source) -> Products | None:
    if '"activeStorms"' not in source.text[:1000]:
        return None
    storms = parse_active_storms(source.text)
    notices = dict.fromkeys(notice for storm in storms for notice in storm.notices)
    return Products(remarks=Remarks(notices=tuple(notices), active=storms))


def parse_active_storms(text: str) -> tuple[ActiveStorm, ...]:
    """The Atlantic storms. A list that cannot be understood is an error, never a quiet basin.

    A field that cannot be read is left out. An entry that cannot be told from any storm is reported in the
    others' ``notices``, or as an error where there are no others.
    """
    storms = []
    problems = []
    for position, entry in enumerate(_entries(text), start=1):
        if entry is None or _is_of_another_basin(entry):
            continue
        storm_id = _text(entry, "id").upper()
        if _STORM_ID.fullmatch(storm_id):
            storms.append(_storm(storm_id, entry))
        else:
            problems.append(f"entry {position} has no storm id")
    if problems and not storms:
        raise InputError(f"not a list of active storms ({', '.join(problems)}).")
    notices = tuple(f"A storm may be missing from NHC's list: its {problem}." for problem in problems)
    return tuple(replace(storm, notices=notices) for storm in storms)


def _entries(text: str) -> list[Any]:
    try:
        entries = json.loads(text)["activeStorms"]
        if not isinstance(entries, list):
            raise TypeError("activeStorms is not a list")
    except (ValueError, LookupError, TypeError, RecursionError) as error:
        raise InputError(f"not a list of active storms ({type(error).__name__}: {error}).") from None
    return entries


def _is_of_another_basin(entry: object) -> bool:
    storm_id = _text(entry, "id").upper()
    if _STORM_ID.fullmatch(storm_id):
        return not storm_id.startswith("AL")
    return storm_id.startswith(_OTHER_BASINS) or _text(entry, "binNumber").upper().startswith(_OTHER_BASINS)


def _storm(storm_id: str, entry: dict[str, Any]) -> ActiveStorm:
    table = _listed(entry.get("windSpeedProbabilities"), "url")
    packages = [_listed(entry.get(key), "zipFile") for key in ("windWatchesWarnings", "forecastTrack", "trackCone")]
    return ActiveStorm(
        storm_id,
        _text(entry, "name").title(),
        updated_at=_time(entry, "lastUpdate"),
        serial=serial_of(table.advisory) if table else None,
        published_at=table.published_at if table else None,
        path=table.path if table else None,
        is_handed_over=WPC_ADDRESS in _text(entry.get("publicAdvisory"), "url").upper(),
        package=max(filter(None, packages), key=lambda each: (serial_of(each.advisory), each.advisory), default=None),
        surge=_listed(entry.get("stormSurgeWatchWarningGIS"), "kmlFile"),
        public=_listed(entry.get("publicAdvisory"), "url"),
        peak_surge=_listed(entry.get("peakSurgeKML"), "peakSurgeKMLFile"),
        gis=_described(entry.get("windSpeedProbabilitiesGIS"), "zipFile5km"),
        table_updated_at=table.updated_at if table else None,
    )


def _listed(product: object, address_key: str) -> ListedFile | None:
    stated = re.match(r"\d{1,3}[A-Za-z]?", _text(product, "advNum"), re.ASCII)
    if not stated:
        return None
    return _described(product, address_key, str(advisory_number(stated[0])))


def _described(product: object, address_key: str, number: str = "") -> ListedFile:
    path = _path(_text(product, address_key))
    return ListedFile(number, _time(product, "issuance"), path, _time(product, "fileUpdateTime"))


def _text(entry: object, key: str) -> str:
    value = entry.get(key) if isinstance(entry, dict) else None
    return str(value).strip() if isinstance(value, str | int) else ""


def _time(entry: object, key: str) -> datetime | None:
    try:
        return to_utc(_text(entry, key))
    except (InputError, OverflowError):
        return None


def _path(address: str) -> str | None:
    """Only the path is used, under ``nhc.base_url``, so that the list cannot send us to another host."""
    try:
        return urlsplit(address).path.lstrip("/") or None
    except ValueError:
        return None


def _unreadable(name: str, message: str) -> Unreadable | None:
    return Unreadable(message) if "currentstorms" in name.lower() else None


FORMAT = Format(_read, _unreadable)
