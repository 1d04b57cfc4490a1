"""Every kind of report that the commands write, opened in headless Chromium."""

import pandas as pd
import pytest

from esot.flows.after_action import write_after_action_reports
from esot.flows.engine.artifacts import markdown_text
from esot.flows.job import Job
from tests.released.interface import assert_released_keys
from tests.reports.chromium import HOSTILE, PAPERS, chromium
from tests.support import products as made
from tests.support.processes import QUICK

pytestmark = pytest.mark.slow

FEW = ["--set", "advice.paths=200"]


def test_every_kind_of_report_from_a_plan_with_markup(esot, tmp_path, out):
    (tmp_path / "<b>plan.csv").write_text(f"Region,County,Demand,Capacity\n{HOSTILE},Charleston,900,500\n")
    plan = "--plan", "<b>plan.csv"
    for storm in ("AL302024", "AL312024"):
        made.write_storm(tmp_path / "wsp", storm=storm)
    (tmp_path / "tracks.txt").write_text(made.landfall_track() + made.landfall_track("AL312024", north=20))
    files = "--wsp", "wsp", "--best-track", "tracks.txt"
    esot("sweep", *plan, *QUICK, "--vary", "costs.penalty_rate=1/30,1/60")
    esot("advise", "dorian", "--at", "2019-09-03T16:00", *plan, *FEW)
    esot("replay", "AL302024", *files, *plan, *FEW)
    esot("backtest", *files, *plan, *FEW)
    esot("record", "dorian", "--people", 30, "--at", "2019-09-04T16:00", *plan)
    assert not write_after_action_reports(Job(out=out, plan=tmp_path / "<b>plan.csv"), 2019, HOSTILE)

    with chromium(tmp_path) as tab:
        seen = tab.reports(out)
    assert seen.keys() == {"index", "study", "sweep", "briefing", "replay", "backtest", "after"}
    assert all(HOSTILE in seen[kind] for kind in ("index", "study", "briefing", "replay", "after"))
    assert set(pd.read_parquet(out / "advice").region) == {HOSTILE}
    assert {path.name for path in tmp_path.iterdir()} == {"<b>plan.csv", "wsp", "tracks.txt", out.name}
    assert markdown_text("<b>|[a](b)") == r"&lt;b&gt;\|\[a\](b)"


def test_the_papers_plan_and_tables(esot, data, tmp_path, out):
    plan = "--plan", data / "paper" / "County_shelter.csv", "--population", data / "paper" / "vunlarable.csv"
    esot("advise", "dorian", "--at", "2019-09-03T16:00", *plan, *FEW)
    reproduce = "reproduce", "--data", data / "paper", "--set", "simulation.paths=100", "--set", "dpa.steps=1"
    result = esot(*reproduce)
    assert_released_keys("reproduce", esot(*reproduce, "--json").json)
    with chromium(tmp_path) as tab:
        tab.open(next(out.glob("reports/briefing-*")))
        assert all("Covered: wind" in tab.printed(paper)[0].extract_text() for paper in PAPERS)  # the summary's end
        reproduction = tab.reports(out)["reproduction"]
    for shown in (result.out, reproduction):
        assert all(text in shown for text in ("124,570", "197,184", "populations swapped", "saa_published"))
