"""What any release stored opens whole today."""

import json
from importlib import import_module

import pandas as pd
import pytest

from esot import load_policy
from esot.data_contracts import CONTRACTS
from esot.files.datasets import Datasets
from esot.revisions.model import load_fit
from tests.released.folders import RELEASES
from tests.released.record import decisions

each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)


@pytest.mark.parametrize(
    ("release", "name"),
    [pytest.param(each, name, id=f"{each.name}-{name}") for each in RELEASES for name in each.datasets],
)
def test_each_dataset_opens_whole(release, name, out):
    contract, before = CONTRACTS[name], release.dataset(name)
    Datasets(release.copy_to(out)).upgrade(contract)
    after = pd.read_parquet(out / name)
    assert list(after) == [column.name for column in (*contract.columns, contract.partition)]
    pd.testing.assert_frame_equal(after[list(before)], before)
    assert contract.to_table(after.head(1)).num_rows == 1


@each_release
def test_policies_decide_as_they_did(release):
    files = release.folder.glob("out/policies/*/*")
    assert {file.stem: decisions(load_policy(file)) for file in files} == release.stored["decisions"]


@each_release
def test_the_revision_fit_opens_whole(release):
    file = release.folder / "out" / "revisions.json"
    saved = json.loads(file.read_text())
    loaded = load_fit(file).model_dump(mode="json")
    assert {key: loaded[key] for key in saved} == saved


@each_release
def test_each_deployment_finds_its_flow_and_keeps_its_values(release):
    assert len(release.stored["deployments"]) == 3
    for entrypoint, parameters in release.stored["deployments"].items():
        module, _, name = entrypoint.rpartition(".")
        job = getattr(import_module(module), name).validate_parameters(parameters)["job"]
        assert job.settings.flat().items() >= (release.stored["settings"] | {"advice.paths": 200}).items()
