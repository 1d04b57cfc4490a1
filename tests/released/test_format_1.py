"""An output folder that the first release wrote, from made-up inputs, in today's hands."""

import json

import duckdb
import pandas as pd
import pytest

from esot import Settings
from esot.data_contracts import CONTRACTS
from tests.released.folders import FIRST
from tests.released.interface import FEW
from tests.support import products as made

STORED = FIRST.stored
PLAN = ["--plan", FIRST.plan]
as_released = FIRST.dataset


@pytest.fixture
def old(out):
    return FIRST.copy_to(out)


def test_stored_settings_give_the_same_advice_and_heed_the_recorded_opening(cli, old, tmp_path):
    advice = {key: value for key, value in STORED["settings"].items() if key.startswith("advice.") and value}
    assert Settings().updated(advice).flat().items() >= advice.items()
    flags = [part for key, value in advice.items() for part in ("--set", f"{key}={value}")]
    wsp = made.write_storm(tmp_path / "wsp", 11)
    briefing = cli("advise", "--wsp", wsp, "--at", made.issued_at(11), *PLAN, *flags, *FEW, "--json").json["briefings"][
        0
    ]

    classes = [each for region in briefing["regions"] for each in region["classes"]]
    then = as_released("advice").query("storm == @made.STORM")
    assert [each["action"] for each in classes] == then.action.tolist()
    assert then.action.iloc[0] == "already_open"
    assert [each["cost_if_wait"] for each in classes[1:]] == pytest.approx(then.cost_if_wait.tolist()[1:])


def test_it_can_be_added_to_and_reads_as_one_table(cli, old, tmp_path):
    wsp = made.write_storm(tmp_path / "wsp", storm="AL322024")
    cli("record", "AL322024", "inland=1", "--at", made.issued_at(8), *PLAN)
    cli("advise", "--wsp", wsp, "--at", made.issued_at(9), *PLAN, *FEW)
    for name, added in (("advice", 4), ("openings", 1)):
        columns = {column.name for column in CONTRACTS[name].columns} | {"storm"}
        for frame in (pd.read_parquet(old / name), duckdb.sql(f"select * from '{old / name}/*/*.parquet'").df()):
            assert set(frame) == columns
            assert len(frame) == len(as_released(name)) + added


def test_the_watch_goes_on_and_sends_its_outbox(esot, old, nhc, inbox):
    (waiting,) = json.loads((old / "watch.json").read_text())["outbox"]
    nhc.release(made.STORM, "Quill", 11, made.issued_at(11), made.approaching_storm()[11])
    flags = [*nhc.flags, *PLAN, *FEW, "--set", f"notify.url={inbox.url}", "--json"]
    assert esot("watch", "--at", made.issued_at(11), *flags).json["briefings"] == []
    assert inbox.titles == [waiting["title"]]
