"""The drill, against stand-ins for all that it tries."""

import json
from datetime import UTC, datetime

import pytest

from esot import Settings
from esot.downloads.client import Client
from esot.nhc.fetch import trial
from esot.nhc.fetch.download import active_storms, download_storm
from esot.nhc.storms import storm_by_id
from tests.support import products as made
from tests.support.nhc_server import Inbox, NhcServer, Reply
from tests.support.s3_server import KEYS

pytestmark = pytest.mark.slow
BEAT = "beat-token"
STATUS_LIST = "open.csv?token=list-token"
DORIAN_40 = made.text_product(
    made.threat((0.9, 0.5, 0.2), 48), datetime(2019, 9, 3, 9, tzinfo=UTC), 40, "AL052019", "DORIAN"
)
ADDRESSES = {
    "NHC's list of storms": trial.LIST,
    "NHC's feed": trial.FEED,
    "NHC's text archive": trial.TEXT,
    "NHC's GIS archive": trial.GIS,
    "NHC's five-day package": trial.PACKAGE,
    "NHC's surge KML": trial.SURGE,
    "NHC's public advisory": trial.PUBLIC,
    "NHC's peak surge KML": trial.PEAK_SURGE,
    "NHC's best tracks": "data/hurdat/hurdat2-1851-2024-040425.txt",
}


@pytest.fixture
def whole_nhc(nhc, data):
    nhc.archive("AL052019", 40, DORIAN_40)
    nhc.files[trial.FEED] = (data / "nhc-feeds" / "index-at_2022-09-29T09.xml").read_bytes()
    for path in (trial.GIS, trial.PACKAGE, trial.SURGE):
        nhc.files[path] = next(data.glob(f"nhc-*/dorian*/{path.rpartition('/')[2]}")).read_bytes()
    nhc.release_public("AL052019", 40, datetime(2019, 9, 3, 9, tzinfo=UTC))
    nhc.release_peak_surge("AL102023", 11, datetime(2023, 8, 29, 9, tzinfo=UTC), [("4-7 ft", made.SC_COAST)])
    nhc.files["data/hurdat/"] = '<a href="hurdat2-1851-2024-040425.txt">'
    nhc.files[ADDRESSES["NHC's best tracks"]] = made.landfall_track()
    return nhc


@pytest.fixture
def monitor():
    with NhcServer() as server:
        server.files[BEAT] = "OK"
        yield server


@pytest.fixture
def second_inbox():
    with Inbox() as server:
        yield server


@pytest.fixture
def flags(prefect_url, whole_nhc, nws, s3, monitor, inbox, second_inbox, monkeypatch):
    nws.issue(datetime.now(UTC), [], state="SC")
    monitor.files[STATUS_LIST] = "Shelter,County,Capacity,Occupancy\nOak School,Charleston,400,120\n"
    monkeypatch.setenv("ESOT_RECORD_SOURCE", monitor.url + STATUS_LIST)
    monkeypatch.setenv("ESOT_NOTIFY_URL", f"{inbox.url} {second_inbox.url}")
    monkeypatch.setenv("ESOT_HEARTBEAT_URL", monitor.url + BEAT)
    return [*whole_nhc.flags, *nws.flags, *s3.flags]


def named(result, status):
    return [check["name"] for check in result.json["checks"] if check["status"] == status]


def assert_no_secret(result):
    secrets = Inbox.SECRET, BEAT, "list-token", KEYS["AWS_SECRET_ACCESS_KEY"]
    assert not [each for each in secrets if each in result.out + result.err]


def test_a_sound_installation_passes_and_is_left_as_it_was(cli, flags, s3, monitor, inbox, second_inbox, out):
    result = cli("check", *flags)
    *lines, _, total = result.out.splitlines()
    assert all(line.startswith("ok ") for line in lines) and total == "21 passed, 0 failed, 0 skipped."
    assert [title[:4] for title in inbox.titles + second_inbox.titles] == ["TEST", "TEST"]
    assert monitor.count(BEAT) == 1
    assert "1 open shelter in SC" in result.out and "It carries head counts." in result.out
    assert s3.written and s3.names() == [] and list(out.iterdir()) == []
    assert_no_secret(result)


def test_each_failure_has_its_line_and_the_rest_is_still_tried(cli, flags, nws, s3, monitor, inbox, second_inbox):
    s3.intercept = lambda method, *_: method == "PUT" and "403 Forbidden"
    nws.is_down = monitor.is_down = inbox.is_down = True
    result = cli("check", *flags, "--json", code=1)
    failed = ["Weather Service alerts", "Status list", "Object store", "Heartbeat", "Recipient 1 (JSON)"]
    assert named(result, "failed") == failed
    assert len(second_inbox.titles) == 1 and not result.json["is_ok"]
    assert_no_secret(result)


@pytest.mark.parametrize("reply", [Reply(status=404), Reply("<html><body>Down for maintenance</body></html>")])
def test_each_of_nhcs_addresses_can_fail(cli, whole_nhc, reply):
    whole_nhc.files |= {path: [reply] for path in ADDRESSES.values()}
    result = cli("check", *whole_nhc.flags, "--json", code=1)
    assert named(result, "failed") == list(ADDRESSES)


def test_the_addresses_tried_are_those_that_downloads_use(whole_nhc, tmp_path):
    for number in range(1, 40):
        whole_nhc.archive("AL052019", number, DORIAN_40.replace("NUMBER  40", f"NUMBER {number:>3}"))
    client = Client(tmp_path, Settings().updated(whole_nhc.settings).nhc)
    active_storms(client)
    download_storm(client, storm_by_id("AL052019"))
    assert all(map(whole_nhc.count, (trial.LIST, trial.TEXT, trial.GIS, trial.PACKAGE, trial.SURGE)))


def test_offline_asks_nobody(cli, flags, whole_nhc, nws, s3, monitor, inbox):
    result = cli("check", *flags, "--offline", "--json")
    assert named(result, "ok") == ["Settings", "Plan", "Revision fit", "Turnout fit", "Output folder"]
    assert len(named(result, "skipped")) == 16
    assert whole_nhc.requests == nws.requests == s3.requests == monitor.requests == inbox.messages == []


def test_every_bad_input_is_named_at_once(cli, tmp_path):
    (tmp_path / "turnout.json").write_text(json.dumps({"probit": 1}))
    (tmp_path / "file").touch()
    settings = [
        "advice.revision_file=absent.json",
        "advice.turnout_file=turnout.json",
        f"notify.url=no://{Inbox.SECRET}",
    ]
    arguments = ["--plan", "absent.csv", "--out", "file/out", *(f"--set={each}" for each in settings)]
    result = cli("check", *arguments, "--offline", "--json", code=2)
    assert named(result, "failed") == ["Plan", "Revision fit", "Turnout fit", "Output folder", "Recipient 1"]
    assert_no_secret(result)


def test_unreadable_settings_are_not_replaced_by_the_defaults(cli, nhc):
    result = cli("check", *nhc.flags, "--set", "advice.lead_hour=3", code=2)
    assert "Did you mean 'advice.lead_hours'" in result.out and "NHC's" not in result.out


def test_a_damaged_watch_log_fails(cli, out):
    out.mkdir()
    (out / "watch.json").write_text("{")
    assert named(cli("check", "--offline", "--json", code=1), "failed") == ["Output folder"]


def test_the_watch_refuses_a_bad_turnout_file_before_any_storm(cli, nhc, tmp_path):
    (tmp_path / "turnout.json").write_text("{}")
    assert "not a fit" in cli("watch", *nhc.flags, "--set", "advice.turnout_file=turnout.json", code=2).err


def test_a_wrong_url_keeps_nobody_else_from_being_tried(cli, nhc, inbox, monkeypatch):
    monkeypatch.setenv("ESOT_NOTIFY_URL", f"jsno://127.0.0.1/x {inbox.url}")
    assert "number 1 is not a URL" in " ".join(cli("check", *nhc.flags, code=2).out.split())
    assert len(inbox.messages) == 1
