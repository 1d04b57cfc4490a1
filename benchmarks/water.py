"""Reading the Weather Service's alerts and NHC's peak surge, and keeping up with days of changing alerts."""

import json
from collections.abc import Iterator
from datetime import datetime
from itertools import cycle, islice
from typing import Any

from benchmarks.measure import DATA, Figure, timed, workspace
from esot import Settings
from esot.clock import HOUR
from esot.flows.job import Job
from esot.flows.sources import Sources, publish_source
from esot.geography.counties import load_state
from esot.nhc.scan import read_products
from esot.nhc.storms import Storm
from esot.nws.store import ReplyStore
from tests.support import products as made
from tests.support import water
from tests.support.nhc_server import NhcServer, NwsServer

_START = made.issued_at(1)
_ALERTS = 500
_REPLIES = 432  # one at each pass for three days
_BETWEEN_PASSES = HOUR / 6


def figures() -> Iterator[Figure]:
    with workspace() as space:
        file = water.write_alerts(space.folder, _START, _tropical_warnings(), area="Florida")
        products, seconds = timed(read_products, [file], "FL")
    yield Figure(f"Reading a reply of {len(products.replies[0].alerts)} tropical warnings", seconds, "{:.2f} s", 1)

    kml = DATA / "nhc-peak-surge" / "AL142024_PeakStormSurge_008adv.kml"
    _, seconds = timed(read_products, [kml], "FL")
    yield Figure("Reading Milton's peak surge KML, for Florida", seconds, "{:.2f} s", 1)

    products, seconds = timed(read_products, [DATA / "nhc-advisories" / "public_advisories_2006_2023.parquet"])
    yield Figure(f"Reading a table of {len(products.public):,} public advisories", seconds, "{:.1f} s")
    yield from _long_storm()


def _tropical_warnings() -> list[dict[str, Any]]:
    """Each has the whole text of a real one, which is the longest kind of alert."""
    real = json.loads((DATA / "nws" / "alerts" / "hurricane-hilo.json").read_text())["features"]
    (text,) = (each["properties"]["description"] for each in real if each["properties"]["event"] == "Hurricane Warning")
    counties = islice(cycle(load_state("FL").fips), _ALERTS)
    return [
        water.alert("Hurricane Warning", fips, _START, None, text, number=1001 + zone)
        for zone, fips in enumerate(counties)
    ]


def _long_storm() -> Iterator[Figure]:
    """The stages that fetch and tabulate, with no advice."""
    with workspace() as space, NhcServer() as nhc, NwsServer() as nws:
        job = Job(out=space.folder / "out", state="FL", settings=Settings().updated(nhc.settings | nws.settings))
        nhc.announce(made.STORM, made.NAME, _START)
        nhc.release_public(made.STORM, 1, _START, (-82.0, 28.0))
        store = ReplyStore(job.out / "raw", "FL")
        times = [_START + turn * _BETWEEN_PASSES for turn in range(_REPLIES + 2)]
        *past, last, idle = times
        for turn, time in enumerate(past):
            store.add(water.alerts_reply(time, _alerts_at(turn, time)).encode(), time)

        def one_pass(now: datetime) -> None:
            sources = Sources(job)
            (source,) = sources.live([Storm(made.STORM)], sources.nhc.active_storms(), now)
            publish_source(job, source)

        one_pass(past[-1])
        nws.issue(last, _alerts_at(_REPLIES, last), "FL")
        _, seconds = timed(one_pass, last)
        yield Figure(f"Taking in a changed reply, after {_REPLIES:,} others", seconds, "{:.1f} s")
        nws.renew(idle, "FL")
        _, seconds = timed(one_pass, idle)
        yield Figure("Taking in an unchanged one", seconds, "{:.2f} s")


def _alerts_at(turn: int, time: datetime) -> list[dict[str, Any]]:
    """Every county has a warning whose rain is revised each six hours, and one has a new flash flood."""
    counties = load_state("FL").fips
    rain = f"{2 + turn // 36 % 10}-15 inches"
    warnings = [water.tropical_alert("Hurricane Warning", fips, _START, rain=rain) for fips in counties]
    return [*warnings, water.flash_flood(counties[turn % len(counties)], time, time + HOUR, number=turn)]
