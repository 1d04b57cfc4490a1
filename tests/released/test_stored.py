"""An output folder that the first release wrote, from made-up inputs, in today's hands."""

import json
import shutil
from importlib import import_module

import duckdb
import pandas as pd
import pytest

from esot import Settings, load_policy
from esot.advice.revision import load_fit
from esot.data_contracts import CONTRACTS
from esot.files.datasets import Datasets
from tests.released.interface import FEW
from tests.released.record import FOLDER, decisions
from tests.support import products as made

STORED = json.loads((FOLDER / "stored.json").read_text())
PLAN = ["--plan", FOLDER / "plan.csv"]
DATASETS = sorted(folder.name for folder in (FOLDER / "out").iterdir() if folder.name in CONTRACTS)


@pytest.fixture
def old(out):
    return shutil.copytree(FOLDER / "out", out)


def as_released(name):
    return pd.read_parquet(FOLDER / "out" / name)


@pytest.mark.parametrize("name", DATASETS)
def test_each_dataset_opens_whole(old, name):
    contract, before = CONTRACTS[name], as_released(name)
    Datasets(old).upgrade(contract)
    after = pd.read_parquet(old / name)
    assert list(after) == [column.name for column in (*contract.columns, contract.partition)]
    pd.testing.assert_frame_equal(after[list(before)], before)
    assert contract.to_table(after.head(1)).num_rows == 1


def test_policies_decide_as_they_did(old):
    assert {file.stem: decisions(load_policy(file)) for file in old.glob("policies/*/*")} == STORED["decisions"]


def test_the_revision_fit_opens_whole(old):
    saved = json.loads((old / "revisions.json").read_text())
    loaded = load_fit(old / "revisions.json").model_dump(mode="json")
    assert {key: loaded[key] for key in saved} == saved


@pytest.mark.parametrize("entrypoint", STORED["deployments"])
def test_a_deployments_parameters_keep_their_values(entrypoint):
    module, _, name = entrypoint.rpartition(".")
    parameters = STORED["deployments"][entrypoint]
    job = getattr(import_module(module), name).validate_parameters(parameters)["job"]
    assert job.settings.flat().items() >= (STORED["settings"] | {"advice.paths": 200}).items()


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
