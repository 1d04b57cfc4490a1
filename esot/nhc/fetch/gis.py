"""Fetches the GIS cycles of a storm's lifetime."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path

from esot.clock import HOUR, utc_text
from esot.downloads.client import InvalidDownloadError
from esot.errors import FetchError
from esot.files.archives import unzip
from esot.nhc.fetch.found import Download
from esot.nhc.fetch.request import StormRequest
from esot.nhc.fetch.versions import Versions
from esot.nhc.parse.gis import read_layers
from esot.nhc.products import CYCLE, GIS_LAG, Advisory
from esot.nhc.scan import unreadable

# Finest first, each with the day from which the archive has it.
_FORMS = (("5km", datetime(2017, 4, 19, tzinfo=UTC)), ("halfDeg", datetime(2009, 5, 28, tzinfo=UTC)))
_PATIENCE = 6 * HOUR
_WORTH_CATCHING_UP = timedelta(days=2)  # for an active storm; each file is about 1 MB
_MOST_NAMED = 5


def add_gis(request: StormRequest, download: Download) -> None:
    gaps = []
    for cycle in _cycles(request, download.advisories):
        forms = [form for form, since in _FORMS if cycle >= since]
        paths = [f"gis/forecast/archive/{cycle:%Y%m%d%H}_wsp_120hr{form}.zip" for form in forms]
        try:
            file = _listed(request, paths, download) or _finest(request, cycle, paths)
        except InvalidDownloadError as error:
            download.failures.append(unreadable(paths[0], str(error)))
            continue
        if file:
            download.files.append(file)
        elif paths and request.is_due(cycle + GIS_LAG):
            gaps.append(utc_text(cycle))
    if gaps:
        shown = ", ".join(gaps) if len(gaps) <= _MOST_NAMED else f"{len(gaps)} cycles from {gaps[0]} to {gaps[-1]}"
        download.gaps.append(f"{request.storm.title}: no GIS data (a gap, not zero wind) for {shown}.")


def _listed(request: StormRequest, paths: list[str], download: Download) -> Path | None:
    """The cycle's file, if it is the one in NHC's list, which shows when it is rewritten."""
    listed = request.active.gis if request.active else None
    if listed is None or listed.path is None or listed.path not in paths:
        return None
    check = partial(_check, listed.path)
    first = request.client.stored(listed.path)
    if first is None:
        return Versions(request).fetch_first(listed.path, check, listed)
    try:
        Versions(request).refresh(first, listed.path, check, listed)
    except FetchError as error:
        download.gaps.append(f"The first version of a rewritten GIS file is used. {error}")
    return first


def _finest(request: StormRequest, cycle: datetime, paths: list[str]) -> Path | None:
    for path in paths:
        file = request.client.stored(path)
        if file:
            return file
    if request.active and request.until and request.until - cycle > _WORTH_CATCHING_UP:
        return None
    for path in paths:
        file = request.fetch(path, partial(_check, path), overdue_at=cycle + GIS_LAG + _PATIENCE)
        if file:
            return file
    return None


def _check(name: str, content: bytes) -> None:
    read_layers(unzip(content), name)


def _cycles(request: StormRequest, advisories: list[Advisory]) -> Iterator[datetime]:
    storm = request.storm
    if advisories:
        cycle = min(advisory.cycle for advisory in advisories)
        last = max(advisory.cycle for advisory in advisories)
    elif storm.first_day and storm.last_day:
        cycle = storm.first_day
        last = storm.last_day + 3 * CYCLE
    else:
        return
    while cycle <= last and request.may_be_out(cycle + GIS_LAG):
        yield cycle
        cycle += CYCLE
