"""Tracks and warnings, from files to their datasets. The flows' own functions are called, with no server."""

import pandas as pd
import pytest

from esot import Settings
from esot.flows.backtest import backtest_flow, refit_flow
from esot.flows.ingest import ingest_flow
from esot.flows.job import Job, StudyRequest
from esot.flows.study import study_source
from esot.revisions.model import load_fit
from tests.support import products as made
from tests.support.products import CHARLESTON_COAST, CHARLESTON_HARBOUR, HOUR, STORM, issued_at

HURRICANE_WARNING = [("HWR", CHARLESTON_COAST)]


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "wsp").mkdir()
    return tmp_path / "wsp"


def stored(out):
    rows = pd.read_parquet(out / "warnings")
    return set(rows[["advisory", "county", "kind"]].itertuples(index=False, name=None))


@pytest.mark.parametrize("storm", [None, STORM, "quill"])
def test_packages_and_kml_are_ingested_without_probabilities(folder, out, storm):
    made.write_five_day(folder, 1, issued_at(1), HURRICANE_WARNING)
    made.write_surge(folder, 1, [CHARLESTON_HARBOUR])
    (done,) = ingest_flow.fn(Job(out=out, wsp=(folder,)), storm).storms
    assert (done.title, done.county_rows, done.track_rows, done.warning_rows) == ("Quill (AL302024)", 0, 5, 2)
    assert stored(out) == {("1", "Charleston", "hurricane_warning"), ("1", "Charleston", "surge_warning")}


def test_a_correction_can_lift_every_warning_and_an_older_version_changes_nothing(folder, out):
    def ingest(advisory, issued, lines, state="SC"):
        file = made.write_five_day(folder, advisory, issued, lines)
        ingest_flow.fn(Job(out=out, wsp=(file,), state=state))
        return stored(out)

    first = ingest(1, issued_at(1), [("HWA", CHARLESTON_COAST)])
    both = ingest(2, issued_at(2), HURRICANE_WARNING)
    assert both == {("1", "Charleston", "hurricane_watch"), ("2", "Charleston", "hurricane_warning")}
    assert ingest(2, issued_at(2) - HOUR, [("TWR", CHARLESTON_COAST)]) == both
    assert ingest(2, issued_at(2), HURRICANE_WARNING, state="TX") == both
    assert ingest(2, issued_at(2) + HOUR, []) == first
    assert pd.read_parquet(out / "tracks").groupby("advisory").size().to_dict() == {"1": 5, "2": 5}


def test_a_kml_that_nothing_dates_is_named(folder, out):
    made.write_surge(folder, 7, [CHARLESTON_HARBOUR])
    (bad,) = ingest_flow.fn(Job(out=out, wsp=(folder,))).unreadable
    assert "advisory 7 carries no time" in bad.message and not (out / "warnings").exists()


def test_a_new_advisory_reads_only_its_own_files(folder, out, monkeypatch):
    from esot.tasks import ingest

    def publish(number):
        made.write_five_day(folder, number, issued_at(number), HURRICANE_WARNING)
        made.write_surge(folder, number, [CHARLESTON_HARBOUR])
        ingest_flow.fn(Job(out=out, wsp=(folder,)))

    publish(1)
    read, real = [], ingest.read_group
    monkeypatch.setattr(ingest, "read_group", lambda group, *rest: read.append(group[0].name) or real(group, *rest))
    publish(2)
    assert set(read) == {made.five_day_name(2), made.surge_name(2)}


def test_a_past_storms_warnings_are_downloaded(nhc, out):
    nhc.archive(STORM, 1, made.approaching_storm()[1])
    nhc.release_package(STORM, 1, issued_at(1), HURRICANE_WARNING)
    ingest_flow.fn(Job(out=out, settings=Settings().updated(nhc.settings)), STORM)
    assert stored(out) == {("1", "Charleston", "hurricane_warning")}


def test_a_damaged_package_or_kml_is_named_and_stops_no_study(folder, out):
    made.write_storm(folder, 2)
    names = [made.surge_name(2), made.five_day_name(2)]
    for name in names:
        (folder / name).write_text("<html>Server error")
    source, notices = study_source(Job(out=out, wsp=(folder,)), StudyRequest())
    assert len(source.forecasts.load().forecasts) == 2
    assert all(name in " ".join(notices) for name in names)


@pytest.mark.slow
def test_a_damaged_package_stops_no_backtest_or_refit(folder, tmp_path, out):
    made.write_storm(folder)
    (folder / made.five_day_name(2)).write_text("<html>Server error")
    (tmp_path / "best.txt").write_text(made.landfall_track())
    job = Job(out=out, wsp=(folder,), settings=Settings().updated({"advice.paths": 200}))
    result = backtest_flow.fn(job, tmp_path / "best.txt")
    assert not result.summary["unscored"] and made.five_day_name(2) in " ".join(result.notices)
    made.write_seasons(folder)
    assert load_fit(refit_flow.fn(job)).without_season.keys() == {2022, 2023, 2024}
