"""What a backfill finds to do. The flow's own function is called, with no server."""

import pytest

from esot import Settings
from esot.flows.backfill import backfill_flow
from esot.flows.job import Job
from tests.support import products as made


@pytest.mark.parametrize(("storms", "seasons"), [([], [2024]), (["AL092024"], []), (["michael-2018"], [])])
def test_an_archive_that_gives_nothing_is_a_failure(nhc, out, storms, seasons):
    outcomes = backfill_flow.fn(Job(out=out, settings=Settings().updated(nhc.settings)), storms, seasons)
    assert {outcome.status for outcome in outcomes} == {"failed"}
    assert all("archive gave nothing at all" in outcome.reason for outcome in outcomes)


def test_an_empty_store_offline_is_a_failure_that_names_the_flag(out):
    (outcome,) = backfill_flow.fn(Job(out=out, offline=True), [], [2024])
    assert outcome.status == "failed" and "--offline" in outcome.reason


def test_one_storm_with_nothing_is_only_a_gap(nhc, out):
    nhc.archive("AL012024", 1, made.approaching_storm(1, "AL012024", strength=0)[1])
    job = Job(out=out, settings=Settings().updated(nhc.settings))
    outcomes = backfill_flow.fn(job, ["AL012024", "AL022024"], [])
    assert [(outcome.status, outcome.reason.partition(":")[0]) for outcome in outcomes] == [
        ("skipped", "No threat"),
        ("skipped", "No data"),
    ]
