"""Every kind of report, opened in headless Chromium."""

import io
import shutil

import pandas as pd
import pytest
from playwright.sync_api import sync_playwright
from pypdf import PdfReader

from esot.flows.artifacts import markdown_text
from esot.reports.wording import SCOPE
from tests.support import products as made
from tests.support.processes import QUICK

FEW = ["--set", "advice.paths=200"]
QUIET = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"]
HOSTILE = "<script>alert(1)</script> $x_1$ [a](b) ../../up"


@pytest.fixture
def inspect(out):
    """Opens each report at phone width, fails on any fault, and gives its text and its printed pages by kind."""
    chromium = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not chromium:
        pytest.skip("Chromium is not on PATH")

    def reports():
        seen = {}
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
            for file in sorted(out.glob("reports/*.html")):
                page, faults, asked = browser.new_page(viewport={"width": 360, "height": 740}), [], []
                page.on("console", lambda message, faults=faults: faults.append(message.text))
                page.on("pageerror", lambda error, faults=faults: faults.append(error))
                page.on("request", lambda request, asked=asked: asked.append(request.url))
                page.goto(file.as_uri())
                assert (faults, asked) == ([], [file.as_uri()])
                assert page.evaluate("document.documentElement.scrollWidth") <= 360, file.name
                assert page.locator("script").count() == 0
                for link in page.locator("a").all():
                    assert (file.parent / link.get_attribute("href")).exists()
                text = page.inner_text("body")
                assert file.stem == "index" or ("Assumptions." in text and "Versions." in text)
                pages = max(len(PdfReader(io.BytesIO(page.pdf(format=paper))).pages) for paper in ("Letter", "A4"))
                seen.setdefault(file.stem.partition("-")[0], []).append((text, pages))
                page.close()
        return seen

    return reports


def test_every_kind_of_report(esot, inspect, tmp_path):
    esot("sweep", *QUICK, "--vary", "costs.penalty_rate=1/30,1/60")
    for at, code in (("2019-09-01T16:00", 0), ("2019-09-03T16:00", 0), ("2019-09-05T04:00", 0), ("2019-12-01", 1)):
        esot("advise", "dorian", "--at", at, *FEW, code=code)
    for storm in ("AL302024", "AL312024"):
        made.write_storm(tmp_path / "wsp", storm=storm)
    (tmp_path / "tracks.txt").write_text(made.landfall_track() + made.landfall_track("AL312024", north=20))
    esot("replay", "AL302024", "--wsp", "wsp", "--best-track", "tracks.txt", *FEW)
    esot("backtest", "--wsp", "wsp", "--best-track", "tracks.txt", *FEW)
    seen = inspect()
    assert seen.keys() == {"index", "study", "sweep", "briefing", "replay", "backtest"}
    assert [(SCOPE in text, pages) for text, pages in seen["briefing"]] == [(True, 1)] * 4


def test_the_papers_plan_and_tables(esot, inspect, data):
    plan = "--plan", data / "paper" / "County_shelter.csv", "--population", data / "paper" / "vunlarable.csv"
    esot("advise", "dorian", "--at", "2019-09-03T16:00", *plan, *FEW)
    result = esot("reproduce", "--data", data / "paper", "--set", "simulation.paths=100", "--set", "dpa.steps=1")
    seen = inspect()
    assert seen["briefing"][0][1] == 1
    for shown in (result.out, seen["reproduction"][0][0]):
        assert all(text in shown for text in ("124,570", "197,184", "populations swapped", "saa_published"))


def test_names_from_a_plan_stay_text(esot, inspect, tmp_path, out):
    (tmp_path / "<b>plan.csv").write_text(f"Region,County,Demand,Capacity\n{HOSTILE},Charleston,900,500\n")
    esot("run", "--plan", "<b>plan.csv", *QUICK)
    esot("advise", "dorian", "--at", "2019-09-03T16:00", "--plan", "<b>plan.csv", *FEW)
    for ((text, _),) in inspect().values():
        assert HOSTILE in text
    assert set(pd.read_parquet(out / "advice").region) == {HOSTILE}
    assert {path.name for path in tmp_path.iterdir()} == {"<b>plan.csv", out.name}
    assert markdown_text("<b>|[a](b)") == r"&lt;b&gt;\|\[a\](b)"
