"""An output folder that the second release wrote, from made-up inputs, in today's hands."""

import json

import duckdb
import pandas as pd
import pytest
from pydantic import SecretStr

from esot.data_contracts import CONTRACTS
from esot.turnout.probit import load_turnout_fit
from esot.watch.sending.recipients import Recipient
from tests.released.folders import SECOND
from tests.released.interface import FEW
from tests.released.record import people_expected, release_warned_advisory
from tests.support import products as made
from tests.support.watching import Watch

PLAN = ["--plan", SECOND.plan]


@pytest.fixture
def old(out):
    return SECOND.copy_to(out)


def holds(loaded, saved):
    """Whether every saved value is there, whatever has been added beside it."""
    if isinstance(saved, dict):
        return all(key in loaded and holds(loaded[key], value) for key, value in saved.items())
    return loaded == saved


def test_the_turnout_fit_opens_whole_and_expects_the_same_people(old, tmp_path):
    file = old / "turnout.json"
    assert holds(load_turnout_fit(file).model_dump(mode="json"), json.loads(file.read_text()))
    assert people_expected(file, tmp_path) == pytest.approx(SECOND.stored["people_expected"], rel=1e-6)


def test_advice_heeds_the_recorded_shelters_classes_and_head_count(cli, old, tmp_path):
    wsp = made.write_storm(tmp_path / "wsp", 11)
    (briefing,) = cli("advise", "--wsp", wsp, "--at", made.issued_at(11), *PLAN, *FEW, "--json").json["briefings"]
    coast, inland = briefing["regions"]
    assert (coast["open_places"], coast["people_counted"], inland["open_places"]) == (400, 120, 400)
    shelters = [*coast["shelters"], *inland["shelters"]]
    assert [each["name"] for each in shelters if each["action"] == "already_open"] == ["Oak School", "Pine School"]


def test_it_can_be_added_to_and_reads_as_one_table(cli, old, tmp_path):
    storm = "AL322024"
    wsp = made.write_storm(tmp_path / "wsp", storm=storm)
    made.write_five_day(wsp, "11", made.issued_at(11), [("HWR", made.CHARLESTON_COAST)], storm)
    cli("record", storm, "--shelter", "Oak School", "--people", 50, "--at", made.issued_at(10), *PLAN)
    cli("advise", "--wsp", wsp, "--at", made.issued_at(11), *PLAN, *FEW)
    for name in ("advice", "shelter_orders", "openings", "head_counts", "warnings", "tracks"):
        columns = {column.name for column in CONTRACTS[name].columns} | {"storm"}
        for frame in (pd.read_parquet(old / name), duckdb.sql(f"select * from '{old / name}/*/*.parquet'").df()):
            assert set(frame) == columns
            assert (frame.storm != storm).sum() == len(SECOND.dataset(name)) < len(frame)


def test_the_watch_sends_the_alert_that_it_owed_once(old, nhc, inbox):
    log = old / "watch.json"
    ((key, box),) = json.loads(log.read_text())["mail"]["boxes"].items()
    assert Recipient(1, SecretStr(SECOND.stored["recipient"])).key == key
    log.write_text(log.read_text().replace(key, Recipient(1, SecretStr(inbox.url)).key))  # its port has changed

    release_warned_advisory(nhc)
    watch = Watch(old, nhc.settings | {"advice.paths": 200, "notify.url": inbox.url}, {"plan": SECOND.plan})
    for _ in range(2):
        assert watch(made.issued_at(11)).failures == []
    (owed,) = box["outbox"]
    (title,) = inbox.titles
    assert owed["title"].partition(": ")[2] in title
