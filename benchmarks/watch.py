"""A pass of the watch that finds nothing new, late in Dorian, with flood alerts, recipients and an object store."""

import multiprocessing
import os
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from datetime import UTC, datetime
from pathlib import Path
from unittest.mock import patch

from benchmarks.measure import DATA, Figure, timed, workspace
from esot import Settings
from esot.advice.forecast.bulletin import bulletins
from esot.clock import HOUR
from esot.flows.job import Job
from esot.flows.sources import Sources
from esot.geography.counties import load_state
from esot.geography.places import load_places
from esot.nhc.products import CYCLE
from esot.nhc.storms import storm_by_id
from esot.watch.log import WATCH_FILE, StormLog, WatchLog
from tests.support import products as made
from tests.support import water
from tests.support.nhc_server import Inbox, NhcServer, NwsServer
from tests.support.s3_server import KEYS, S3Server

_DORIAN = "AL052019"
_FIRST_ADVISORY = datetime(2019, 8, 24, 15, tzinfo=UTC)
_ADVISORIES = 50
_NOW = _FIRST_ADVISORY + (_ADVISORIES - 1) * CYCLE + HOUR
_BETWEEN_PASSES = HOUR / 6
_PLACES_IN_A_TABLE = 60
_SERVED_FROM = {
    "nhc-gis/dorian": "gis/forecast/archive",
    "nhc-tracks/dorian": "gis/forecast/archive",
    "nhc-tracks/dorian-surge": "storm_graphics/api",
}


def figures() -> Iterator[Figure]:
    with workspace() as space, NhcServer() as nhc, NwsServer() as nws, Inbox() as inbox, S3Server() as store:
        _serve_dorian(nhc)
        _serve_alerts(nws)
        nhc.files["ping"] = "OK"
        notify = {"notify.url": f"{inbox.url}/1 {inbox.url}/2", "notify.heartbeat_url": f"{nhc.url}ping"}
        settings = Settings().updated(nhc.settings | nws.settings | store.settings | notify)
        job = Job(out=space.folder / "out", settings=settings)
        files = _catch_up(job)
        with patch.dict(os.environ, KEYS | _quiet_prefect(space.folder)):
            from esot.flows.engine.runtime import prefect_api

            with prefect_api() as api_url, patch.dict(os.environ, PREFECT_API_URL=api_url):
                passes = [_in_new_process(job, nws, _NOW + number * _BETWEEN_PASSES) for number in range(4)]

    briefings = [count for count, *_ in passes]
    if briefings != [1, 0, 0, 0] or nhc.count("ping") != len(passes) or len(nws.requests) < len(passes):
        raise RuntimeError(f"The passes made {briefings} briefings, and {nhc.count('ping')} were good.")
    _, seconds, cpu_seconds = sorted(passes[1:])[1]
    yield Figure(f"A pass with nothing new, over {files} of NHC's files: median of 3", seconds, "{:.2f} s", 2)
    yield Figure("Its processor time", cpu_seconds, "{:.2f} s")
    yield Figure("A pass with one new advisory, and the first copy to the store", passes[0][1], "{:.1f} s")


def _serve_dorian(nhc: NhcServer) -> None:
    """Its GIS, packages and KML are real. Its text products are not at hand, so these are made up, at full size."""
    for folder, path in _SERVED_FROM.items():
        nhc.files |= {f"{path}/{file.name}": file.read_bytes() for file in (DATA / folder).iterdir()}
    places = sorted(load_places(None).values(), key=lambda place: abs(place.latitude - 33) + abs(place.longitude + 80))
    chances = [1, 10, 40, 70, 80, 85, 85]
    rows = {(place.name, kt): chances for place in places[:_PLACES_IN_A_TABLE] for kt in (34, 50, 64)}
    for number in range(1, _ADVISORIES + 1):
        issued = _FIRST_ADVISORY + (number - 1) * CYCLE
        nhc.release(_DORIAN, "Dorian", number, issued, made.text_product(rows, issued, number, _DORIAN, "DORIAN"))
        if number > 1:
            nhc.release_public(_DORIAN, f"{number - 1}A", issued - CYCLE / 2, name="DORIAN")
        nhc.release_public(_DORIAN, number, issued, name="DORIAN")


def _serve_alerts(nws: NwsServer) -> None:
    """Made up: a warning and a flood watch for each county."""
    counties = load_state("SC").fips
    warnings = [
        water.tropical_alert("Hurricane Warning", fips, _NOW, storm=_DORIAN, rain="6-10 inches") for fips in counties
    ]
    nws.issue(_NOW, warnings + [water.flood_watch(fips, _NOW, _NOW + 24 * HOUR) for fips in counties])


def _catch_up(job: Job) -> int:
    """Leave the folder as if the watch had followed all but the last bulletin. Returns the files downloaded."""
    sources = Sources(job)
    storm = storm_by_id(_DORIAN)
    files, _ = sources.nhc.download_storm(storm, _NOW)
    (source,) = sources.live([storm], sources.nhc.active_storms(), _NOW)
    times = [bulletin.published_at for bulletin in bulletins(source.forecasts.load().known_at(_NOW))]
    WatchLog(storms={_DORIAN: StormLog(advised=times[:-1])}).save(job.out / WATCH_FILE)
    return len(files)


def _quiet_prefect(folder: Path) -> dict[str, str]:
    return {"PREFECT_HOME": str(folder / "prefect"), "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL"}


def _in_new_process(job: Job, nws: NwsServer, now: datetime) -> tuple[int, float, float]:
    """As a scheduled run is, so that nothing is remembered. The Weather Service gives its alerts a new time."""
    nws.renew(now)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_one_pass, job, now).result()


def _one_pass(job: Job, now: datetime) -> tuple[int, float, float]:
    """The briefings that it made, its seconds, and its processor's.

    Start-up is the imports, with those that Prefect leaves until its first flow, which here does nothing.
    """
    from prefect import flow

    from esot.flows.watch import watch_flow

    flow(name="start-up")(lambda job: None)(job)
    cpu_started = time.process_time()
    result, seconds = timed(watch_flow, job, None, now)
    return len(result.briefings), seconds, time.process_time() - cpu_started
