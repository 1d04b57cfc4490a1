"""The stages that fetch a live storm's water, against stand-ins for both services."""

import shutil
import socket
import threading
from datetime import UTC, datetime

import pandas as pd
import pytest

from esot import Settings
from esot.downloads.client import Bounds
from esot.errors import FetchError
from esot.flows.job import Job
from esot.flows.sources import Sources, publish_source
from esot.nhc.storms import Storm
from esot.nws import fetch
from esot.nws.store import ReplyStore
from tests.support import products
from tests.support import water as made
from tests.support.nhc_server import Reply
from tests.support.processes import ROOT
from tests.support.products import CHARLESTON_COAST, HOUR, NAME, STORM, issued_at
from tests.support.water import CHARLESTON, GREENVILLE, RICHLAND

NOW = issued_at(1)
WARNING = made.tropical_alert("Hurricane Warning", RICHLAND, NOW, rain="8-12 inches")
WATCH = made.flood_watch(GREENVILLE, NOW, NOW + 30 * HOUR)


@pytest.fixture
def job(nhc, nws, out):
    nhc.release(STORM, NAME, 1, NOW, products.approaching_storm(1)[1])
    nhc.release_public(STORM, 1, NOW)
    nws.issue(NOW, [WARNING, WATCH])
    return Job(out=out, settings=Settings().updated(nhc.settings | nws.settings))


def one_pass(job, now, is_nhc_down=False):
    sources = Sources(job)
    listed = () if is_nhc_down else sources.nhc.active_storms()
    (source,) = sources.live([Storm(STORM)], listed, now, is_nhc_down)
    return source


def stored(job):
    return ReplyStore(job.out / "raw", "SC").replies(NOW, NOW + 99 * HOUR)


def test_all_three_sources_reach_the_datasets(nhc, job):
    nhc.release_peak_surge(STORM, 1, NOW, [("4-7 ft", CHARLESTON_COAST)])
    source = one_pass(job, NOW)
    water = source.forecasts.load().water_at(NOW)
    assert water.are_alerts_known and "catastrophic" in water.advisory.flooding[0]
    publish_source(job, source)
    hazards = pd.read_parquet(job.out / "hazards")
    assert dict(zip(hazards["county_fips"], hazards["source"], strict=True)) == {
        CHARLESTON: "nhc",
        GREENVILLE: "nws",
        RICHLAND: "nws",
    }
    assert set(pd.read_parquet(job.out / "warnings")["kind"]) == {"hurricane_warning", "flood_watch"}


def test_alerts_join_the_warnings_that_a_released_esot_wrote(job):
    released = ROOT / "tests/released/format-2/out/warnings"
    shutil.copytree(released, job.out / "warnings")
    publish_source(job, one_pass(job, NOW))
    rows = pd.read_parquet(job.out / "warnings")
    assert rows["source"].value_counts().to_dict() == {"nhc": len(pd.read_parquet(released)), "nws": 2}


def test_an_unchanged_reply_is_not_stored_and_keeps_the_alerts_known(nws, job):
    first = one_pass(job, NOW)
    nws.issue(NOW + 1.5 * HOUR, [WATCH, WARNING])
    one_pass(job, NOW + 1.5 * HOUR)
    nws.renew(NOW + 3 * HOUR)
    idle = one_pass(job, NOW + 3 * HOUR)
    assert idle.with_alerts.is_cached and idle.from_nhc.is_cached and len(stored(job)) == 1
    assert idle.forecasts.load().water_at(NOW + 3 * HOUR) == first.forecasts.load().water_at(NOW)

    nws.issue(NOW + 4 * HOUR, [WATCH])
    one_pass(job, NOW + 4 * HOUR)
    offline = Sources(job.changed(offline=True)).named(STORM).forecasts.load()
    assert offline.alert_changes() == [NOW, NOW + 4 * HOUR] and offline.water_at(NOW + 3.5 * HOUR).are_alerts_known


@pytest.mark.parametrize(
    ("trouble", "cause"),
    [
        (Reply(status=503), "HTTP 503"),
        (Reply(status=404), "HTTP 404"),
        (Reply(status=429, headers={"Retry-After": 60}), "60 s of peace"),
        (Reply("{}", delay=0.5), "timed out"),
        (Reply("<html>Maintenance</html>"), "not whole JSON"),
        (Reply('{"title": "Unexpected Problem"}'), "Unexpected Problem"),
        (Reply('{"features": []}'), "'updated' time"),
        (Reply(" " * 2**20), "larger than the limit"),
        (Reply(made.alerts_reply(NOW.replace(year=2199))), "still to come"),
        (Reply(made.alerts_reply(NOW - HOUR)), "too long ago"),
    ],
)
def test_trouble_at_the_service_costs_only_itself(nws, job, monkeypatch, trouble, cause):
    monkeypatch.setattr(fetch, "_BOUNDS", Bounds(2**19, 2, 5))
    one_pass(job, NOW)
    nws.files[nws.path()] = [trouble]
    impatient = job.changed(settings=job.settings.updated({"nws.timeout_seconds": 0.1 if trouble.delay else 10}))
    storm = one_pass(impatient, NOW + 3 * HOUR).forecasts.load()
    water = storm.water_at(NOW + 3 * HOUR)
    assert not water.are_alerts_known and cause in water.notices[0]
    assert list(storm.warnings_at(NOW + 3 * HOUR).by_county) == [GREENVILLE, RICHLAND]
    assert storm.forecasts and water.advisory and len(stored(job)) == 1


def test_a_reply_that_trickles_is_given_up_on(tmp_path):
    def trickle():
        with listener.accept()[0] as connection, pytest.raises(OSError):
            connection.sendall(b"HTTP/1.1 200 OK\r\nContent-Length: 500\r\n\r\n")
            for _ in range(500):
                connection.sendall(b" ")
                threading.Event().wait(0.02)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        server = threading.Thread(target=trickle)
        server.start()
        address = f"http://127.0.0.1:{listener.getsockname()[1]}/"
        settings = Settings().updated({"nws.base_url": address, "nws.timeout_seconds": 0.2, "nws.attempts": 1})
        with pytest.raises(FetchError, match="timed out"):
            fetch.fetch_alerts(tmp_path, settings.nws, "SC", NOW)
        server.join()


def test_the_service_is_asked_while_nhc_is_down(nhc, nws, job):
    one_pass(job, NOW)
    nhc.is_down = True
    nws.issue(NOW + HOUR, [made.flash_flood(GREENVILLE, NOW, NOW + 3 * HOUR, "CATASTROPHIC")])
    storm = one_pass(job, NOW + HOUR, is_nhc_down=True).forecasts.load()
    assert storm.warnings_at(NOW + HOUR).by_county == {GREENVILLE: ("flash_flood_emergency",)}


def test_with_a_mirror_of_nhc_alone_the_service_is_not_asked(nhc, job):
    mirrored = job.changed(settings=Settings().updated(nhc.settings))
    water = one_pass(mirrored, NOW).forecasts.load().water_at(NOW)
    assert (water.are_alerts_known, water.notices) == (False, (fetch.NOT_ASKED,))
    assert fetch.is_asked(mirrored.settings.updated({"nws.base_url": "https://api.weather.gov"}))


def test_a_stored_reply_that_has_rotted_is_unknown_and_fetched_again(nws, job):
    fetch.fetch_alerts(job.out / "raw", job.settings.nws, "SC", NOW)
    with open(stored(job)[0].path, "a") as file:
        file.write("rot")
    nws.renew(NOW + HOUR)
    storm = one_pass(job, NOW + HOUR).forecasts.load()
    assert "checksum" in storm.water_at(NOW).notices[0] and storm.water_at(NOW + HOUR).are_alerts_known


@pytest.mark.parametrize(("second", "alerts"), [(made.alerts_reply(NOW, [WATCH]), 2), ([Reply(status=500)], 1)])
def test_pages_are_joined_and_asked_of_the_same_host(nws, job, second, alerts):
    nws.files[nws.path()] = made.alerts_reply(NOW, [WARNING], pagination={"next": "http://127.0.0.1:9/alerts?cursor=2"})
    nws.files["alerts/active?cursor=2"] = second
    fetch.fetch_alerts(job.out / "raw", job.settings.nws, "SC", NOW)
    reply = stored(job)[0].read("SC")
    assert (len(reply.alerts), bool(reply.problem)) == (alerts, alerts == 1)


def test_a_drill_refuses_a_stale_reply(nws, job):
    with pytest.raises(FetchError, match="stale"):
        fetch.try_alerts(job.settings.nws, "SC")
    nws.renew(datetime.now(UTC))
    assert "2 alerts" in fetch.try_alerts(job.settings.nws, "SC")
