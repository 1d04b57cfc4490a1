"""Lists from stand-ins for FEMA and other ArcGIS services, whose addresses and contacts stay secret."""

import json
import logging
import traceback

import pandas as pd
import pytest

from esot import Settings, limits
from esot.cli.arguments.jobs import make_job
from esot.cli.arguments.options import JobOptions, SettingOptions
from esot.errors import EsotError
from esot.recorded.status import fetch
from esot.recorded.status.reading import read_source
from esot.recorded.status.trial import try_source
from esot.tasks.status_list import record_status_list
from tests.recorded.status.conftest import STORM, hour
from tests.support.arcgis_server import ArcgisServer
from tests.support.nhc_server import Reply
from tests.support.shelter_lists import CONTACT, PHONE

TOKEN = ArcgisServer.TOKEN


def fema_row(number, people=10, places=100):
    """With the fields of FEMA's service, which often leaves the latitude null, and a contact."""
    return {
        "objectid": 900 + number, "shelter_id": 500 + number, "shelter_name": f"SCHOOL {number}", "state": "SC",
        "address": f"{number} Main St", "city": "Conway", "shelter_status": "OPEN", "evacuation_capacity": places,
        "post_impact_capacity": 7, "total_population": people, "latitude": None, "longitude": None,
        "org_poc_name": CONTACT, "org_poc_phone": PHONE, "point": (-79.0 + number / 100, 33.9),
    }  # fmt: skip


@pytest.fixture
def layer():
    with ArcgisServer(map(fema_row, range(5))) as server:
        yield server


def settings(source=None):
    return Settings().updated({"record.source": source, "record.pause_seconds": 0, "record.timeout_seconds": 2})


def read(source):
    return read_source(source, "SC", settings().record)


def refusal(source):
    """The error's message, once it is known that no traceback would show the address."""
    with pytest.raises(EsotError) as raised:
        read(source)
    shown = "".join(traceback.format_exception(raised.value))
    assert TOKEN not in shown and "127.0.0.1" not in shown
    return str(raised.value)


@pytest.mark.parametrize("ending", ["", "/query?where=1%3D1&outFields=*&f=pgeojson&resultRecordCount=1"])
@pytest.mark.parametrize("is_described", [True, False])
def test_every_page_is_read_and_no_contact_is_asked_for(layer, ending, is_described):
    layer.is_described = is_described
    rows = read(f"{layer.layer}{ending}{'&' if ending else '?'}token={TOKEN}").rows.values()
    assert [(row.id, row.fips, row.capacity, row.occupancy) for row in rows] == [
        (str(500 + number), "45051", 100, 10) for number in range(5)
    ]
    pages = [query for query in layer.queries if query["where"] != "1=0"]
    assert [query["resultOffset"] for query in pages] == ["0", "2", "4"]
    for query in pages:
        assert (query["token"], query["orderByFields"], query["f"]) == (TOKEN, "objectid", "json")
        assert "total_population" in query["outFields"] and not {"*", "org_poc_name"} & {*query["outFields"].split(",")}


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (json.dumps({"error": {"code": 498, "message": f"Invalid token {TOKEN}"}}), "error 498, which means"),
        (json.dumps({"error": TOKEN}), "answered with an error"),
        ('{"features": [{"attributes": {"shel', "not whole JSON"),
        ("{}", "not a list of features"),
        ('{"features": 3}', "garbled"),
    ],
)
def test_a_fault_in_a_later_page_fails_the_whole_list(layer, body, cause):
    layer.broken[2] = body
    assert cause in refusal(layer.url)


def test_a_service_that_cannot_page_or_is_too_large_or_down_is_refused(layer, monkeypatch):
    layer.can_page = False
    assert "same page again" in refusal(layer.url)
    layer.can_page = True
    monkeypatch.setattr(limits, "TABLE_ROWS", 3)
    assert "over the limit" in refusal(layer.url)
    monkeypatch.setattr(limits, "FILE_BYTES", 10)
    assert "larger than the limit" in refusal(layer.url)
    layer.is_down = True
    assert "HTTP 503" in refusal(layer.url)
    monkeypatch.setattr(fetch, "_TIMEOUTS_PER_LIST", 0)
    assert "take too long" in refusal(layer.url)


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (Reply(status=404), "HTTP 404"),
        (Reply(status=403), "HTTP 403"),
        (Reply(json.dumps({"error": {"code": 500, "details": [TOKEN]}})), "error 500"),
        (Reply("name,occupancy\nOak High,1\n", headers={"Content-Length": 900}), "was cut"),
        (Reply(status=302, headers={"Location": f"/list?key={TOKEN}"}), "the request failed"),
        (Reply(f"name,occupancy\nOak High,{TOKEN}\n"), "counts cannot be read"),
    ],
)
def test_a_plain_address_fails_by_its_cause(nhc, reply, cause):
    nhc.files[f"list?key={TOKEN}"] = [reply]
    assert cause in refusal(f"{nhc.url}list?key={TOKEN}")


def test_other_schemes_and_offline_ask_nothing(layer, plan):
    assert "should start with http" in refusal(layer.url.replace("http", "ftp"))
    with pytest.raises(EsotError, match="--offline"):
        try_source(settings(layer.url), plan, is_offline=True)
    assert not layer.queries


def test_a_job_names_its_file_so_that_a_worker_elsewhere_finds_it(tmp_path, monkeypatch):
    def source(typed):
        options = JobOptions(settings=SettingOptions(overrides=[f"record.source={typed}"]))
        return make_job(options).settings.record.source.get_secret_value()

    monkeypatch.chdir(tmp_path)
    assert (source("open.csv"), source("fema")) == (str(tmp_path / "open.csv"), "fema")


def test_the_trial_says_whether_femas_service_carries_head_counts(layer, plan, monkeypatch):
    monkeypatch.setattr(fetch, "FEMA_LAYER", layer.layer)
    found = try_source(settings("FEMA"), plan)
    assert found == "It lists 5 open shelters in SC, 0 matched to the plan's buildings. It carries head counts."
    assert "*" not in layer.queries[0]["outFields"]
    layer.rows = [fema_row(1, people=None, places=None)]
    assert "no head counts" in try_source(settings("fema"), plan)


def test_a_real_reply_of_todays_service_has_no_counts_and_zeroes_none(data, layer, desk, monkeypatch):
    monkeypatch.setattr(fetch, "FEMA_LAYER", layer.layer)
    reply = json.loads((data / "shelter-status/2026/openshelters-live-2026-06-16.json").read_text())
    layer.broken[0] = json.dumps(reply)
    assert "0 open shelters in SC. It carries no head counts" in try_source(settings("fema"), desk.plan)

    reply["features"][0]["attributes"]["state"] = "SC"
    reply["features"][0]["geometry"] = {"x": -79.0, "y": 33.9}
    layer.broken[0] = json.dumps(reply)
    desk.enter(-8, places={"north": 300}, people={"north": 40})
    assert not record_status_list(desk.folder / "out", settings("fema").record, desk.plan, [STORM], hour(0)).problems
    assert (desk.facts(0).shelters_open, desk.facts(0).open_places, desk.facts(0).people) == (1, 300, 40)


def test_neither_the_address_nor_a_contact_is_logged_said_or_stored(nhc, desk, caplog):
    caplog.set_level(logging.DEBUG)
    path = f"list.csv?key={TOKEN}"
    good = f"name,county,occupancy,manager,phone\nLions Club ({CONTACT} {PHONE}),Horry,5,{CONTACT},{PHONE}\n"
    nhc.files[path] = [Reply(good), Reply(status=401)]
    record = settings(nhc.url + path).record
    news = [record_status_list(desk.folder / "out", record, desk.plan, [STORM], hour(at)) for at in (0, 1)]
    assert desk.facts(1).people == 5 and "HTTP 401" in news[1].problems[0]

    stored = [pd.read_parquet(file).to_csv() for file in desk.stored()]
    everything = " ".join([caplog.text, repr(news), repr(record), desk.notices(1), *stored])
    assert not [secret for secret in (TOKEN, nhc.url, CONTACT, PHONE) if secret in everything]
