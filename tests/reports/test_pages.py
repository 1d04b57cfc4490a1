"""Briefings and replays built from Python, opened in headless Chromium at phone width and printed."""

import io
import re
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from PIL import Image

from esot.advice.results import ShelterOrder
from esot.reports.briefing.page import briefing_page
from esot.reports.briefing.text.advice_sentences import summary
from esot.reports.briefing.text.source_sentences import SCOPE
from esot.reports.replay.page import replay_page
from tests.reports import cases
from tests.reports.cases import ABOUT, FLORIDA, NOW
from tests.reports.chromium import HOSTILE, PAPERS, PHONE, chromium, least_points

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def tab(tmp_path_factory):
    with chromium(tmp_path_factory.mktemp("pages")) as opened:
        yield opened


def squeezed(text):
    return re.sub(r"\s", "", text)


@pytest.mark.parametrize(
    ("at", "model"),
    [
        ("2019-09-05T04:00", "turnout"),
        ("2019-09-05T04:00", "onset"),
        ("2019-12-01", "turnout"),
    ],
)
def test_one_regions_whole_briefing_prints_on_two_pages_at_9_points(tab, at, model):
    assert SCOPE in tab.show(briefing_page(ABOUT, cases.bundled("dorian", at, model)))
    pages = tab.printed("A4")  # the narrower paper, on which pictures and their labels are smaller
    assert len(pages) <= 2
    assert least_points(pages) >= 9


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


@pytest.mark.parametrize("count", [16, 67])
def test_the_summary_prints_on_two_pages_at_9_points_when_every_county_has_an_order(tab, count):
    """The counts are the most whose lines are printed in full, and all of Florida."""
    advice = cases.all_of_florida()
    advice = replace(advice, regions=advice.regions[:count])
    html = briefing_page(ABOUT, advice)
    assert len(html) < 400_000
    tab.show(html)
    for paper in PAPERS:
        pages = tab.printed(paper, pages="1-2")
        text = squeezed("".join(page.extract_text() for page in pages)).partition("doesnotreplacethem")
        assert text[1]
        assert all(squeezed(f"{name} Open 12,345 more") in text[0] for name in FLORIDA.names[:count])
        assert text[0].count("10–15") == count
        assert least_points(pages) >= 9


def test_the_legends_work_without_colour(tab):
    advice = cases.ten_regions()
    more = {
        "12071": ("flash_flood_emergency", "hurricane_warning", "evacuation"),
        "12095": ("flash_flood_warning", "tropical_storm_watch", "surge_watch"),
        "12105": ("flood_watch",),
    }
    tab.show(briefing_page(ABOUT, replace(advice, county_warnings=advice.county_warnings | more)))
    legends = [grey_swatches(legend) for legend in tab.page.locator(".map .legend").all()]
    assert list(map(len, legends)) == [10, 10]
    for swatches in legends:
        for one, other in combinations(swatches, 2):
            # Pixels apart by a tenth of the way from black to white, over a good part of a small mark.
            assert np.mean(np.abs(one - other) > 25) > 0.1


def grey_swatches(legend):
    grey = np.array(Image.open(io.BytesIO(legend.screenshot())).convert("L"), dtype=float)
    corners = legend.evaluate(
        """legend => [...legend.querySelectorAll('svg')].map(svg => {
            const [own, all] = [svg.getBoundingClientRect(), legend.getBoundingClientRect()];
            return [Math.round(own.x - all.x), Math.round(own.y - all.y)];
        })"""
    )
    return [grey[y : y + 13, x : x + 23] for x, y in corners]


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
