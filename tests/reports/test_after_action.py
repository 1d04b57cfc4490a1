"""The after-action report: what was advised, what was opened and who came."""

import re
import shutil
from types import SimpleNamespace

import pytest

from esot import InputError
from esot.flows import after_action
from esot.flows.job import Job
from tests.support.processes import ROOT

AT = "2018-09-12T16:00Z"


def words_of(report):
    return " ".join(re.sub(r"(?s)<(style|svg).*?</\1>|<[^>]*>", " ", report.read_text()).split())


@pytest.mark.slow
def test_an_order_that_was_carried_out_stands_beside_what_opened_and_who_came(cli, out, monkeypatch):
    def advise(at, *flags):
        return cli("advise", "florence", "--at", at, "--json", *flags).json["briefings"][0]["regions"][0]

    ordered = advise(AT)["advised_places"]
    cli("record", "florence", "central", "--open-places", 99_000, "--at", "2018-09-12T16:10Z")  # a slip
    cli("record", "florence", "central", "--open-places", ordered, "--at", "2018-09-12T16:10Z")
    assert advise("2018-09-12T16:20Z")["advised_places"] == ordered > 0
    cli("record", "florence", "central", "--people", ordered + 70, "--at", "2018-09-14T12:00Z")

    refit = SimpleNamespace(verdict="The new fit scores worse.", unfitted={}, file=out / "turnout-f1.json")
    monkeypatch.setattr(after_action, "refit_from_records_flow", lambda _: refit)
    assert not after_action.review_season(Job(out=out), 2018)
    text = words_of(out / "reports/after-action-AL062018.html")
    row = rf"Central 12 Sep, 12:00 PM 12 Sep, 12:10 PM {ordered:,} {ordered:,} [\d,]+ \(.*?\) {ordered + 70:,} 70 "
    assert re.search(row, text)
    assert "More people were counted than places were recorded open in Central." in text
    assert "The new fit scores worse. The new fit is turnout-f1.json" in text
    assert "after-action-AL062018.html" in (out / "reports/index.html").read_text()


def test_a_released_folder_is_reported_on_even_if_the_refit_fails(out, monkeypatch):
    def refuse(_):
        raise InputError("no forecast was found.")

    released = ROOT / "tests/released/format-2"
    shutil.copytree(released / "out", out)
    monkeypatch.setattr(after_action, "refit_from_records_flow", refuse)
    failures = after_action.review_season(Job(out=out, plan=released / "plan.csv"), 2024)
    assert failures == ["Turnout was not refitted: no forecast was found."]
    text = words_of(out / "reports/after-action-AL302024.html")
    assert failures[0] in text and "only the last advice was kept" in text and "People inside at one time" in text

    after_action.review_season(Job(out=out), 2024)
    assert "regions that this plan lacks are left out" in words_of(out / "reports/after-action-AL302024.html")
