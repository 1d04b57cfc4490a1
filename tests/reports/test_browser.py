"""Every kind of report, opened in headless Chromium at phone width and printed."""

import io
import re
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from playwright.sync_api import sync_playwright
from pypdf import PdfReader

from esot.advice.results import ShelterOrder
from esot.flows.artifacts import markdown_text
from esot.reports.briefing import briefing_page
from esot.reports.replay import replay_page
from esot.reports.wording import SCOPE, summary
from tests.reports import cases
from tests.reports.cases import ABOUT, FLORIDA, NOW
from tests.support import products as made
from tests.support.processes import QUICK

pytestmark = pytest.mark.slow

FEW = ["--set", "advice.paths=200"]
QUIET = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"]
HOSTILE = "<script>alert(1)</script> $x_1$ [a](b) ../../up"
PHONE = {"width": 360, "height": 740}
PAPERS = ("Letter", "A4")


class Tab:
    """One tab for all pages. Opening a page fails on any fault that every report must be free of."""

    def __init__(self, page, folder):
        self.page = page
        self._folder = folder
        self._faults = []
        self._asked = []
        page.on("console", lambda message: self._faults.append(message.text))
        page.on("pageerror", lambda error: self._faults.append(error))
        page.on("request", lambda request: self._asked.append(request.url))

    def open(self, file):
        """The page's text."""
        self._faults.clear()
        self._asked.clear()
        self.page.goto(file.as_uri())
        assert (self._faults, self._asked) == ([], [file.as_uri()])
        assert self.page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"], file.name
        assert self.page.locator("script").count() == 0
        ids = self._all("[id]", "id")
        for target in self._all("a", "href"):
            assert target[1:] in ids if target.startswith("#") else (file.parent / target).exists()
        text = self.page.inner_text("body").replace("\xa0", " ")
        assert file.stem == "index" or ("Assumptions." in text and "Versions." in text)
        return text

    def _all(self, selector, attribute):
        return self.page.locator(selector).evaluate_all(f"all => all.map(each => each.getAttribute('{attribute}'))")

    def show(self, html):
        file = self._folder / "report.html"
        file.write_text(html, encoding="utf-8")
        return self.open(file)

    def printed(self, paper, pages=""):
        return PdfReader(io.BytesIO(self.page.pdf(format=paper, page_ranges=pages))).pages

    def reports(self, out):
        """The text of each report that commands have written, by kind."""
        return {file.stem.partition("-")[0]: self.open(file) for file in sorted(out.glob("reports/*.html"))}


@pytest.fixture(scope="module")
def tab(tmp_path_factory):
    chromium = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not chromium:
        pytest.skip("Chromium is not on PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        yield Tab(browser.new_page(viewport=PHONE), tmp_path_factory.mktemp("pages"))
        browser.close()


def squeezed(text):
    return re.sub(r"\s", "", text)


@pytest.mark.parametrize(
    ("at", "model"),
    [
        ("2019-09-01T16:00", "turnout"),
        ("2019-09-05T04:00", "turnout"),
        ("2019-09-05T04:00", "onset"),
        ("2019-12-01", "turnout"),
    ],
)
def test_one_regions_whole_briefing_prints_on_one_page(tab, at, model):
    assert SCOPE in tab.show(briefing_page(ABOUT, cases.bundled("dorian", at, model)))
    assert [len(tab.printed(paper)) for paper in PAPERS] == [1, 1]


def test_ten_regions_on_a_phone(tab):
    advice = cases.ten_regions()
    text = tab.show(briefing_page(ABOUT, advice))
    lines = {row.partition(":")[0].split()[0]: row for row in tab.page.locator(".lines tbody tr").all_inner_texts()}
    assert [name[:3] for name in lines] == ["Man", "Lee", "Col", "Ora", "Bay", "Cha", "Pol"]
    _, lee, _, _, bay, *_ = lines.values()
    assert "Wed 11 PM EDT" in lee
    assert "Wed 10 PM CDT" in bay

    first_line = tab.page.locator(".lines tbody tr").first.bounding_box()
    assert first_line["y"] + first_line["height"] < PHONE["height"]
    parts = [summary(advice), "Shortfall", "No threat: Alachua and Duval", "Cone", "Each region", "Costs and method"]
    assert sorted(parts, key=text.index) == parts


@pytest.mark.parametrize("count", [16, 40, 67])
def test_the_summary_fits_one_page_when_every_county_has_an_order(tab, count):
    """The counts are the most for each size of type."""
    advice = cases.all_of_florida()
    advice = replace(advice, regions=advice.regions[:count])
    html = briefing_page(ABOUT, advice)
    assert len(html) < 300_000
    tab.show(html)
    for paper in PAPERS:
        (first_page,) = tab.printed(paper, pages="1")
        text = squeezed(first_page.extract_text())
        assert all(squeezed(name) in text for name in FLORIDA.names[:count])
        assert text.count("Upfrom11,000,newwarning") == count
        assert "doesnotreplacethem" in text


def test_the_legend_works_without_colour(tab):
    advice = cases.ten_regions()
    more = {"12033": ("tropical_storm_watch", "surge_watch")}
    tab.show(briefing_page(ABOUT, replace(advice, county_warnings=advice.county_warnings | more)))
    legend = tab.page.locator(".map .legend")
    grey = np.array(Image.open(io.BytesIO(legend.screenshot())).convert("L"), dtype=float)
    corners = legend.evaluate(
        """legend => [...legend.querySelectorAll('svg')].map(svg => {
            const [own, all] = [svg.getBoundingClientRect(), legend.getBoundingClientRect()];
            return [Math.round(own.x - all.x), Math.round(own.y - all.y)];
        })"""
    )
    swatches = [grey[y : y + 13, x : x + 23] for x, y in corners]
    assert len(swatches) == 14
    for at, swatch in enumerate(swatches):
        for other in swatches[:at]:
            # Pixels apart by a tenth of the way from black to white, over a good part of the swatch.
            assert np.mean(np.abs(swatch - other) > 25) > 0.1


@pytest.mark.parametrize("counties", [["Lee"], FLORIDA.names], ids=["1", "67"])
def test_a_replay_has_one_timeline_in_view(tab, counties):
    text = tab.show(replay_page(ABOUT, cases.short_replay(counties), None, {"lee": [(NOW, 300)]}))
    assert tab.page.locator("figure:visible").count() == 1
    assert all(key in text for key in ("Places advised", "People expected", "People counted", "Hurricane warning"))
    assert all(county in text for county in counties)


@pytest.mark.parametrize("name", [HOSTILE, "**Coast** [b](c)", '"><b>&amp;', "W" * 120])
def test_names_stay_text_and_within_the_screen(tab, name):
    shelter = ShelterOrder(name, "Lee", "12071", 1, 400, "open")
    named = cases.region("Polk", order=400, title=name, shelters=(shelter,))
    for others in ((), cases.ten_regions().regions[:-1]):
        advice = cases.briefing(named, *others)
        assert name in tab.show(briefing_page(ABOUT, advice))
        assert name in tab.page.locator(".lines tbody th").all_inner_texts()
        assert name in tab.show(replay_page(ABOUT, [advice], None))


def test_every_kind_of_report_from_a_plan_with_markup(esot, tab, tmp_path, out):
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

    seen = tab.reports(out)
    assert seen.keys() == {"index", "study", "sweep", "briefing", "replay", "backtest"}
    assert all(HOSTILE in seen[kind] for kind in ("index", "study", "briefing", "replay"))
    assert set(pd.read_parquet(out / "advice").region) == {HOSTILE}
    assert {path.name for path in tmp_path.iterdir()} == {"<b>plan.csv", "wsp", "tracks.txt", out.name}
    assert markdown_text("<b>|[a](b)") == r"&lt;b&gt;\|\[a\](b)"


def test_the_papers_plan_and_tables(esot, tab, data, out):
    plan = "--plan", data / "paper" / "County_shelter.csv", "--population", data / "paper" / "vunlarable.csv"
    esot("advise", "dorian", "--at", "2019-09-03T16:00", *plan, *FEW)
    tab.open(next(out.glob("reports/briefing-*")))
    assert [len(tab.printed(paper)) for paper in PAPERS] == [1, 1]

    result = esot("reproduce", "--data", data / "paper", "--set", "simulation.paths=100", "--set", "dpa.steps=1")
    for shown in (result.out, tab.reports(out)["reproduction"]):
        assert all(text in shown for text in ("124,570", "197,184", "populations swapped", "saa_published"))
