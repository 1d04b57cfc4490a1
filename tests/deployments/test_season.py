"""A season against a stand-in for NHC: a few passes through ``esot serve``, and all of Ian in this process."""

import re
import socket
from contextlib import contextmanager

import pandas as pd
import pytest
import requests
from requests.adapters import HTTPAdapter, Retry

from esot import Settings, advise, load_forecasts, load_plan
from esot.nhc.parse.text import parse_text
from esot.reports.briefing.text.advice_sentences import NO_ADVICE
from esot.reports.briefing.text.order_sentences import headline
from esot.watch.agenda import GIS_WAIT
from esot.watch.text.alerts import ENDED
from tests.support import products as made
from tests.support.nhc_server import Inbox, NhcServer
from tests.support.prefect_homes import as_a_release_left_it
from tests.support.processes import ESOT, start, wait_for, without_server
from tests.support.products import HOUR
from tests.support.watching import Watch, titles

pytestmark = pytest.mark.slow

IAN, QUILL = "AL092022", "AL302022"
MINUTE = HOUR / 60
FEW = {"advice.paths": 200}

# What happens at which of Ian's advisories.
MISSED = (*range(2, 12), *range(31, 36))  # no run at all, as when the machine is off
OUTAGE = (14, 15, 16)
CORRUPT = 25
EARLY = (1, 27)
QUILLS = {21: (0.2, 0, 0), 22: (0.9, 0.6, 0.4), 23: (1, 0.9, 0.8)}  # a second storm's chances
HANDOVER = 24  # of Quill, which stays listed
STORE_DOWN = (22, 23)
DEAD = range(22, 29)  # one recipient of two
WARNED_AFTER = 26  # by an intermediate advisory

http = requests.Session()  # the server answers 503 while its SQLite database is busy
http.mount(
    "http://", HTTPAdapter(max_retries=Retry(8, status_forcelist=[503], allowed_methods=None, backoff_factor=0.2))
)


@contextmanager
def serving(folder, flags, secret_url):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    api = f"http://127.0.0.1:{port}/api"
    environment = without_server(folder / "home") | {
        "ESOT_NOTIFY_URL": secret_url,
        "PREFECT_RUNNER_POLL_FREQUENCY": "1",
        "PREFECT_SERVER_SERVICES_SCHEDULER_ENABLED": "false",  # the test is the clock
    }
    with (folder / "serve.log").open("w") as log:
        process = start(*ESOT, "serve", "--port", port, *flags, cwd=folder, env=environment, stdout=log, stderr=log)
    try:
        wait_for(lambda: "Serving" in (folder / "serve.log").read_text() or process.poll() is not None)
        wait_for(lambda: http.post(f"{api}/deployments/count").json() == 3)
        yield api
    finally:
        process.terminate()
        process.wait(60)


def trigger(api, name, **parameters):
    deployment = http.get(f"{api}/deployments/name/{name}").json()["id"]
    created = http.post(f"{api}/deployments/{deployment}/create_flow_run", json={"parameters": parameters})
    assert created.ok, created.text
    run = created.json()["id"]

    def ended():
        state = http.get(f"{api}/flow_runs/{run}").json()["state_type"]
        return state in ("COMPLETED", "FAILED", "CRASHED", "CANCELLED") and state

    return wait_for(ended, pause=0.5)


@pytest.fixture
def monitor():
    with NhcServer() as server:
        server.files[Inbox.SECRET] = "OK"
        server.ping_url = server.url + Inbox.SECRET
        yield server


@pytest.fixture
def flaky():
    with Inbox() as server:
        yield server


def written(*paths):
    return b"".join(file.read_bytes() for file in paths if file.is_file())


def test_served_passes_alert_fail_and_keep_their_secrets(nhc, inbox, flaky, monitor, s3, used_home, tmp_path, out):
    as_a_release_left_it(used_home)
    nhc.release(made.STORM, "Quill", 11, made.issued_at(11), made.approaching_storm()[11])
    settings = FEW | {"notify.heartbeat_url": monitor.ping_url, "notify.link_url": "https://example.org/"}
    nhc.files[f"list?token={inbox.SECRET}"] = "name,capacity,occupancy\nOak High,100,5\n"
    settings["record.source"] = f"{nhc.url}list?token={inbox.SECRET}"
    flags = [*nhc.flags, *s3.flags, *(part for key, value in settings.items() for part in ("--set", f"{key}={value}"))]
    with serving(tmp_path, flags, f"{flaky.url} {inbox.url}") as api:

        def watch(now):
            return trigger(api, "esot-season-watch/season-watch", now=now.isoformat())

        flaky.is_down = True
        assert (watch(made.issued_at(11) + GIS_WAIT), len(inbox.titles), len(monitor.requests)) == ("FAILED", 1, 0)
        flaky.is_down = False
        assert (watch(made.issued_at(11) + HOUR), len(monitor.requests)) == ("COMPLETED", 1)
        kinds = "flows", "logs", "flow_runs", "task_runs", "deployments", "artifacts"
        recorded = "".join(http.post(f"{api}/{kind}/filter").text for kind in kinds)

    assert titles(flaky) == titles(inbox) and len(inbox.titles) == 1
    link = inbox.messages[0]["message"].splitlines()[-1]
    assert link.replace("https://example.org/", "reports/") in s3.names()
    assert "esot-of-last-season" in recorded
    assert "read-status-source" in recorded and s3.read("shelter_status").people.tolist() == [5]
    assert "Recipient 1 (JSON)" in recorded and inbox.SECRET not in recorded
    assert inbox.SECRET.encode() not in written(tmp_path / "serve.log", *out.rglob("*"))


class Season:
    """NHC's side of it. The same products go into ``folder``, for advice by hand."""

    def __init__(self, nhc, source, folder):
        self.nhc, self.folder = nhc, folder
        self.texts = {int(file.suffixes[-2][1:]): file.read_text() for file in sorted(source.iterdir())}
        self.times = {number: parse_text(text, "").advisories[0].published_at for number, text in self.texts.items()}
        self.warned_at = self.times[WARNED_AFTER] + 3 * HOUR
        folder.mkdir()

    def release(self, number, is_corrupt=False):
        text = self.texts[number]
        self._publish(IAN, "Ian", number, self.times[number], text[:3000] if is_corrupt else text)

    def release_quill(self, number):
        own = number - min(QUILLS) + 1
        text = made.text_product(made.threat(QUILLS[number], 30), self.times[number], own, QUILL, wind_kt=100)
        self._publish(QUILL, "Quill", own, self.times[number], text)

    def warn(self):
        advisory = f"{WARNED_AFTER}A"
        path = self.nhc.release_package(IAN, advisory, self.warned_at, [("HWR", made.SC_COAST)], name="Ian")
        (self.folder / made.five_day_name(advisory, IAN)).write_bytes(self.nhc.files[path])

    def _publish(self, storm, name, number, issued, text):
        self.nhc.release(storm, name, number, issued, text)
        (self.folder / f"{storm.lower()}.wndprb.{number:03d}.txt").write_text(text)

    def by_hand(self, storm, times):
        forecasts = load_forecasts(storm, self.folder)
        return [advise(forecasts, load_plan(), at, settings=Settings().updated(FEW)) for at in times]


def changes(briefings):
    """The advisory of each change of order, each recovery and the warning, and "No advice" at each loss of data."""
    told, has_lapsed = 0, False
    for briefing in briefings:
        if briefing.status == "no_advice":
            yield from [] if has_lapsed else ["No advice"]
            has_lapsed = True
            continue
        (region,) = briefing.regions
        has_changed = region.advised_places > told or max(region.advised_places, region.places_if_doubled) < told
        if has_changed or has_lapsed or briefing.advisory == f"{WARNED_AFTER}A":
            yield briefing.advisory
        told = region.advised_places if has_changed else told
        has_lapsed = False


def heard(inbox, storm):
    """The same, as a recipient's alerts have it, up to the storm's end."""
    alerts = [each["message"] for each in inbox.messages if storm in each["title"] and ENDED not in each["title"]]
    return ["No advice" if NO_ADVICE in alert else re.search(r"NHC advisory (\w+)", alert)[1] for alert in alerts]


def test_each_working_recipient_hears_each_change_once_and_nothing_else(
    data, nhc, inbox, flaky, monitor, s3, tmp_path, out
):
    season = Season(nhc, data / "nhc-text" / IAN.lower(), tmp_path / "by-hand")
    watch = Watch(out, nhc.settings | s3.settings | FEW | {"notify.heartbeat_url": monitor.ping_url})
    watch.notify(flaky.url, inbox.url)
    results, heard_by = {}, {}
    for number, at in season.times.items():
        nhc.is_down, flaky.is_down = number in OUTAGE, number in DEAD
        s3.intercept = lambda *_, number=number: "403 Forbidden" if number in STORE_DOWN else None
        season.release(number, is_corrupt=number == CORRUPT)
        if number in QUILLS:
            season.release_quill(number)
        if number == HANDOVER:
            nhc.hand_over(QUILL, at)
        if number in EARLY:
            assert [each.advisory for each in watch(at - 10 * MINUTE).briefings] == [str(number)]
        if number not in MISSED:
            results[number] = watch(at + GIS_WAIT)
        season.release(number)
        heard_by[number] = len(inbox.titles)

        if number == STORE_DOWN[-1]:
            s3.intercept = lambda *_: None
            assert s3.read("advice").published_at.max() == season.times[STORE_DOWN[0] - 1]
            assert watch(at + HOUR).briefings == []
            assert s3.read("advice").published_at.max() == at
        if number == WARNED_AFTER:
            season.warn()
            results[f"{number}A"] = watch(season.warned_at + 5 * MINUTE)
            assert len(inbox.titles) == heard_by[number] + 1
            assert "New hurricane warning" in inbox.messages[-1]["message"]
    nhc.retire(IAN)
    results["end"] = watch(season.times[35] + 12 * HOUR)

    def failed(cause=""):
        return {number for number, each in results.items() if any(cause in failure for failure in each.failures)}

    # A pass fails for its own faults alone: not for an early advisory, or a handover.
    assert failed("could not be had") == set(OUTAGE)
    assert failed("could not be read") == {CORRUPT}
    assert failed("were copied") == set(STORE_DOWN)
    assert {DEAD[0], DEAD[-1]} <= failed("Recipient 1") <= {*DEAD, f"{WARNED_AFTER}A"}
    assert failed() == {*OUTAGE, CORRUPT, *STORE_DOWN, *failed("Recipient 1")}
    assert len(monitor.requests) == len(results) - len(failed()) + len(set(EARLY) - set(DEAD))

    # Nothing is lost or fetched twice, and the advice is what a person would have got.
    made_at = {(each.storm, each.advisory): each.at for result in results.values() for each in result.briefings}
    ian, quill = (
        season.by_hand(storm, sorted(at for (its, advisory), at in made_at.items() if its == storm and advisory))
        for storm in (IAN, QUILL)
    )
    assert (len(ian), len(quill)) == (len(season.times) + 1, len(QUILLS))
    watched = pd.read_parquet(out / "advice")
    by_hand = pd.DataFrame(record for briefing in (*ian, *quill) for record in briefing.records())
    for column in ("storm", "advisory", "action", "places_advised"):
        assert watched[column].tolist() == by_hand[column].tolist()
    assert watched.cost_if_wait.tolist() == pytest.approx(by_hand.cost_if_wait.tolist(), nan_ok=True)
    assert set(pd.read_parquet(out / "place_probabilities").advisory) == set(map(str, season.texts))
    assert nhc.count(nhc.archive(IAN, 1, season.texts[1])) == 1
    pd.testing.assert_frame_equal(s3.read("advice"), watched)

    # Of a pass that catches up, only the last briefing on each storm can be news.
    present = [{each.storm: each for each in result.briefings} for result in list(results.values())[:-1]]
    for storm in (IAN, QUILL):
        briefings = [each[storm] for each in present if storm in each and each[storm].status != "no_threat"]
        assert heard(inbox, storm) == list(changes(briefings))
        assert any("places now" in each for each in inbox.titles if storm in each)

    # The other recipient comes back to how Ian stands. Of Quill, which has ended, it had no order.
    (returned_to,) = results[DEAD.stop].briefings
    before, (on_return, *after) = flaky.messages[: heard_by[DEAD.start - 1]], flaky.messages[heard_by[DEAD.start - 1] :]
    assert before == inbox.messages[: len(before)] and headline(returned_to.regions[0]) in on_return["message"]
    assert not any(QUILL in each["title"] for each in (on_return, *after))
    assert inbox.SECRET.encode() not in written(*out.rglob("*"))
