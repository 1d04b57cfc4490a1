"""Ian, played through ``esot serve``: its own Prefect server, a served deployment and a stand-in for NHC."""

import socket
from contextlib import contextmanager
from itertools import groupby

import pandas as pd
import requests
from requests.adapters import HTTPAdapter, Retry

from esot import advise, load_forecasts, load_plan
from esot.nhc.parse.text import parse_text
from esot.reports.wording import summary
from tests.support.processes import ESOT, start, wait_for, without_server
from tests.support.products import HOUR

IAN = "AL092022"
OUTAGE, CORRUPT = (14, 15, 16), 25
MISSED = (*range(2, 12), *range(31, 36))  # no run at all, as when the machine is off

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


def test_a_season_with_an_outage_and_a_corrupt_file(esot, data, nhc, inbox, tmp_path, out):
    folder = data / "nhc-text" / IAN.lower()
    texts = {int(file.suffixes[-2][1:]): file.read_text() for file in sorted(folder.iterdir())}
    times = {number: parse_text(text, "").advisories[0].published_at for number, text in texts.items()}
    states = {}
    with serving(tmp_path, nhc.flags, inbox.url) as api:

        def watch(now):
            return trigger(api, "esot-season-watch/season-watch", now=now.isoformat())

        for number, text in texts.items():
            nhc.is_down = number in OUTAGE
            nhc.release(IAN, "Ian", number, times[number], text[:3000] if number == CORRUPT else text)
            if number not in MISSED:
                states[number] = watch(times[number] + HOUR / 12)
            nhc.release(IAN, "Ian", number, times[number], text)
        nhc.retire(IAN)
        assert watch(times[35] + 12 * HOUR) == "COMPLETED"
        recorded = http.post(f"{api}/logs/filter").text + http.post(f"{api}/flow_runs/filter").text
    assert {n: state for n, state in states.items() if state != "COMPLETED"} == dict.fromkeys(
        (*OUTAGE, CORRUPT), "FAILED"
    )

    # Nothing is lost or fetched twice, and the advice is what a person would have got.
    watched = pd.read_parquet(out / "advice")
    assert watched.advisory.unique().tolist() == list(map(str, texts))
    assert set(pd.read_parquet(out / "place_probabilities").advisory) == set(watched.advisory)
    assert nhc.count(nhc.archive(IAN, 1, texts[1])) == 1
    for at in times.values():
        esot("advise", IAN, "--wsp", folder, "--at", at, "--out", "by-hand")
    pd.testing.assert_frame_equal(watched, pd.read_parquet(tmp_path / "by-hand" / "advice"))

    # One notification for each change of advice, each loss of data, and each recovery.
    storm, plan = load_forecasts(IAN, folder), load_plan()
    course = []
    for number, at in times.items():
        briefing = advise(storm, plan, at)
        course += [(None, "No advice")] * (number in (OUTAGE[0], CORRUPT))
        course.append((briefing.regions[0].advised_classes, summary(briefing)))
    expected = [next(run)[1] for _, run in groupby(course, key=lambda step: step[0])][1:]
    assert [title.partition(": ")[2] for title in inbox.titles] == expected
    assert any("open class" in title for title in expected)

    written = b"".join(file.read_bytes() for file in (tmp_path / "serve.log", *out.rglob("*")) if file.is_file())
    assert inbox.SECRET not in recorded and inbox.SECRET.encode() not in written
