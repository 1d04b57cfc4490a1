"""``esot run``, ``sweep`` and ``ingest``, as a user sees them."""

import shutil

import duckdb
import pandas as pd
import pyarrow.parquet as pq
import pytest

from esot import Settings, load_forecasts, load_plan, load_policy, run_study
from esot.data_contracts import CONTRACTS
from esot.plan.read.reader import BUNDLED_PLAN
from tests.support import products as made
from tests.support.processes import QUICK

SOLVING = ["train regression", "train saa", "compute the lower bound", "evaluate on held-out paths"]
STUDY_DATASETS = [
    *("probabilities", "shelter_plan", "intensity", "process_parameters"),
    *("trajectories", "demands", "decisions", "evaluations"),
]
REPORT = ["write the study report"]


def test_the_default_run(esot, out):
    from prefect.artifacts import Artifact

    result = esot("run")
    assert all(f"\n {policy} " in result.out for policy in ("dpa", "saa", "regression", "static"))
    assert "Class 1: " in result.out and "EDT (2018-09-" in result.out and "95% interval" in result.out
    (report,) = (out / "reports").glob("study-AL062018-*.html")
    assert str(report) in result.out and report.name in (out / "reports" / "index.html").read_text()
    assert "Period 4: NHC&#39;s GIS bands" in report.read_text() and "interpolated from NHC" in report.read_text()
    assert "Charleston needs 18,173 places and has 2,678" in report.read_text()

    for name in STUDY_DATASETS:
        frame, contract = pd.read_parquet(out / name), CONTRACTS[name]
        assert list(frame) == [column.name for column in (*contract.columns, contract.partition)]
        assert duckdb.sql(f"select count(*) from '{out / name}/*/*.parquet'").fetchall() == [(len(frame),)] != [(0,)]
        version = pq.read_schema(next((out / name).glob("*/*"))).metadata[b"esot.contract_version"]
        assert version == (b"2" if name == "shelter_plan" else b"1")
    assert pq.read_metadata(next((out / "trajectories").glob("*/*"))).num_rows == 10_000 * 13 * 7

    rows = pd.read_parquet(out / "evaluations")
    in_memory = run_study(load_forecasts("florence"), load_plan().region(), Settings()).evaluations
    assert rows.mean_cost.tolist() == pytest.approx(in_memory.mean_cost.tolist(), rel=1e-6)
    assert load_policy(out / "policies" / rows.run_id[0] / "dpa.npz").decide([90] * 7, 6) > 0
    assert "| regression |" in Artifact.get(f"study-{rows.run_id[0]}").data


def test_the_papers_first_row(esot, lean, data):
    flags = "--preset", "paper", "--set", "costs.penalty_rate=0.0333333", "--json"
    dpa = esot("run", "--intensity", data / "paper" / "dummy_wind_Florence.csv", *flags).json["evaluations"][0]
    assert (dpa["mean_cost"], dpa["opening_periods"]) == (pytest.approx(124_570, rel=0.005), [1, 7, 7, 12])


@pytest.mark.parametrize(("region", "county"), [("north", "Horry"), ("south", "Beaufort")])
def test_the_papers_other_regions(esot, lean, data, out, region, county):
    plan = "--plan", data / "paper" / "County_shelter.csv", "--population", data / "paper" / "vunlarable.csv"
    esot("run", "--region", region, *plan, *QUICK)
    assert county in set(pd.read_parquet(out / "demands").county)
    assert "Demand is an estimate" in esot("run", "--region", "west", *plan, *QUICK).err
    assert sum("Demand is an estimate" in page.read_text() for page in out.glob("reports/study-*")) == 1


def test_dorian_from_its_archives_equals_the_bundled_dorian(esot, lean, data):
    fresh, bundled = (
        esot("run", "dorian-2019", *wsp, *QUICK, "--json") for wsp in (["--wsp", data / "nhc-gis" / "dorian"], [])
    )
    assert fresh.json["run_id"] == bundled.json["run_id"]


def test_ingest_gives_the_known_county_values(esot, lean, data, out):
    esot("ingest", "--wsp", data / "nhc-gis" / "florence")
    esot("ingest", "--wsp", data / "nhc-gis" / "dorian")
    rows = pd.read_parquet(out / "probabilities").query("county in ('Charleston', 'Horry', 'Richland')")
    for cycle, known in {
        "2018-09-10": [0.502, 0.227, 0.120, 0.798, 0.499, 0.322, 0.516, 0.203, 0.091],
        "2019-09-04": [0.930, 0.632, 0.351, 0.840, 0.506, 0.216, 0.338, 0.056, 0.004],
    }.items():
        assert rows[rows.cycle == pd.Timestamp(cycle, tz="UTC")].probability.tolist() == pytest.approx(known, abs=0.005)
    assert set(rows.storm) == {"unassigned"}


def test_ingest_keeps_the_latest_version_and_names_a_damaged_file(esot, tmp_path, out):
    folder, issued = made.write_storm(tmp_path / "wsp", 2), made.issued_at(2)
    fix = made.text_product({("AUGUSTA GA", 34): [5] * 7}, issued, 2, suffix=" CORRECTED", sent=issued + made.HOUR)
    (tmp_path / "fix.txt").write_text(fix)
    esot("ingest", "--wsp", "fix.txt")
    (folder / "al302024.wndprb.003.txt").write_text("<html>Not found</html>")
    assert "al302024.wndprb.003.txt: it is named like an NHC product" in esot("ingest", "--wsp", folder, code=2).err
    places = pd.read_parquet(out / "place_probabilities").groupby("advisory").place.agg(set)
    assert "CHARLESTON SC" in places["1"] and places["2"] == {"AUGUSTA GA"}


def test_the_cache_recomputes_just_what_changed(esot, lean, tmp_path, out):
    folder, plan = made.write_storm(tmp_path / "wsp"), shutil.copy(BUNDLED_PLAN, tmp_path)

    def computed(*flags):
        return esot("run", "--wsp", folder, "--plan", plan, *QUICK, *flags).computed

    everything, before = computed(), pd.read_parquet(out / "evaluations")
    assert computed() == []
    assert computed("--set", "advice.lead_hours=12", "--set", "nhc.attempts=1") == []
    pd.testing.assert_frame_equal(pd.read_parquet(out / "evaluations"), before)
    assert computed("--set", "costs.penalty_rate=0.03") == SOLVING + REPORT
    assert len(list((out / "trajectories").iterdir())) == 2

    shutil.rmtree(out / "demands"), shutil.rmtree(out / "reports")
    assert computed() == [] and len(pd.read_parquet(out / "demands")) and (out / "reports" / "index.html").exists()
    next((out / "demands").glob("*/*")).write_bytes(b"overwritten in place")
    assert computed() == ["simulate demands"] and len(pd.read_parquet(out / "demands"))
    shutil.rmtree(out / ".esot" / "stages" / "simulate_trajectories")
    assert computed() == ["simulate trajectories"]

    (tmp_path / "central.csv").write_text(BUNDLED_PLAN.read_text().replace("1976", "2976"))
    assert computed() == ["read the shelter plan", *SOLVING, *REPORT]
    (folder / "al302024.wndprb.005.txt").write_text(made.approaching_storm(strength=0.9)[5])
    assert computed() == everything[1:]


def test_a_sweep_shares_stages_with_runs(esot, lean, out):
    alone = esot("run", *QUICK, "--set", "costs.penalty_rate=1/30", "--json").json
    runs = esot(
        "sweep", *QUICK, "--vary", "costs.penalty_rate=1/60,1/30", "--vary", "costs.lead_periods=1,2", "--json"
    ).json["runs"]
    assert (runs[2]["run_id"], runs[2]["evaluations"]) == (alone["run_id"], alone["evaluations"])
    assert runs[0]["evaluations"][0]["mean_cost"] < runs[2]["evaluations"][0]["mean_cost"]
    assert len({file.stat().st_ino for file in (out / "trajectories").glob("*/*")}) == 1
    assert pd.read_parquet(out / "evaluations").run_id.nunique() == 4


def test_a_storm_is_downloaded_once_and_then_works_offline(esot, lean, nhc):
    for number, text in made.approaching_storm().items():
        nhc.archive(made.STORM, number, text)
    online = esot("run", made.STORM, *nhc.flags, *QUICK, "--json")
    assert "a gap, not zero wind" in online.err
    nhc.requests.clear()
    assert esot("run", made.STORM, *nhc.flags, *QUICK, "--json", "--offline").json["run_id"] == online.json["run_id"]
    assert not nhc.requests


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("run --plan nowhere.csv", "nowhere.csv: cannot be read"),
        ("run --wsp nowhere", "nowhere: no such file"),
        ("run --wsp junk.txt", "junk.txt: not an NHC"),
        ("run --wsp junk.zip", "junk.zip: not a whole zip"),
        ("run --intensity junk.txt", "junk.txt: found no header"),
        ("run --config junk.txt", "junk.txt"),
        ("run --out junk.txt", "a file is in the way"),
        ("run --set cost.penalty_rate=1", "Did you mean 'costs.penalty_rate'"),
        ("run --set policies.names=magic", "Unknown policy"),
        ("run --region centrl", "Did you mean 'central'"),
        ("run --state CA", "not covered"),
        ("run --start 2018-09-10T01:00", "must be a cycle"),
        ("run florance", "Did you mean 'florence'"),
        ("run ian-2022 --offline", "--offline"),
        ("sweep --vary advice.paths=300,400", "would change nothing"),
        ("advise florence --at noon", "not a time"),
        ("advise florence --open central=9", "classes 1 to 4"),
        ("reproduce --data .", "County_shelter.csv"),
        ("backfill", "Name storms"),
    ],
)
def test_bad_input_ends_in_one_message(esot, tmp_path, out, arguments, message):
    for name in ("junk.txt", "junk.zip"):
        (tmp_path / name).write_text("nothing of use")
    result = esot(*arguments.split(), code=2)
    assert message in result.err.splitlines()[-1] and result.err.count("Error") == 1
    assert not result.out and not (out / "evaluations").exists()
