"""What the map and the timeline draw."""

import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from esot.advice.results import TrackPoint
from esot.clock import HOUR
from esot.geography.counties import STATES, load_state
from esot.reports.briefing.storm_map import storm_map
from esot.reports.drawing.map_frame import Frame
from esot.reports.replay.page import replay_page
from esot.reports.replay.table import replay_table
from esot.reports.replay.timeline import Step, timeline
from tests.reports.cases import ABOUT, NOW, briefing, region, short_replay, ten_regions


def drawn(figure, name):
    return ElementTree.fromstring(figure.svg).findall(f".//*[@class='{name}']")


def labels(figure):
    return [key.label for key in figure.legend]


def test_the_map_has_the_track_the_cone_the_warnings_and_each_region():
    figure = storm_map(ten_regions())
    for name in ("track", "cone", "hurricane_warning", "hurricane_watch", "tropical_storm_warning"):
        assert len(drawn(figure, name)) == 1
    fills = {area.find("title").text.partition(":")[0]: area.get("fill") for area in drawn(figure, "area")}
    assert len(fills) == 10
    assert fills["Lee"] == fills["Bay"]
    assert len({fills[name] for name in ("Manatee", "Lee", "Charlotte", "Polk", "Duval")}) == 5
    assert {"Open now", "Surge warning", "Cone", "Forecast track"} <= set(labels(figure))
    assert "Surge watch" not in labels(figure)


def test_a_warned_county_with_no_coast_is_marked():
    figure = storm_map(briefing(region("Glades", warnings=("tropical_storm_watch",))))
    assert [mark.tag for mark in drawn(figure, "tropical_storm_watch")] == ["path", "circle"]


def test_the_map_says_where_a_far_storm_is_and_when_the_track_is_unknown():
    # Ten degrees of latitude are 690 miles.
    longitude, latitude = load_state("SC").centres[load_state("SC").find("Beaufort")]
    south = briefing(state="SC", track=(TrackPoint(NOW, (longitude, latitude - 10), 90),))
    assert "off the map, 690 miles south of Beaufort" in storm_map(south).caption
    assert "track is unknown" in storm_map(briefing(region(), track=(), cone=())).caption


@pytest.mark.parametrize("code", STATES)
def test_every_state_fits_its_map(code):
    state = load_state(code)
    for storm in (None, (-40.0, 12.0), (-95.0, 45.0)):
        frame = Frame.around(state, storm)
        assert all(frame.holds(centre) for centre in state.centres)


def test_a_briefing_needs_no_matplotlib():
    code = "import sys, esot.cli.briefings, esot.reports.briefing; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_the_timeline_puts_counts_and_warnings_where_they_belong():
    steps = [
        Step(NOW, 0, (100, 400, 900), frozenset(), True, False),
        Step(
            NOW + 6 * HOUR, 1_000, (100, 500, 50_000), frozenset({"hurricane_watch", "hurricane_warning"}), True, False
        ),
    ]
    figure = timeline(steps, [(NOW, 0), (NOW + 6 * HOUR, 400), (NOW + 12 * HOUR, 800)], {}, "UTC")
    (x0, y0), (x1, y1), (x2, y2) = ((float(dot.get("cx")), float(dot.get("cy"))) for dot in drawn(figure, "count"))
    assert (x1, y1) == pytest.approx(((x0 + x2) / 2, (y0 + y2) / 2), abs=0.02)
    assert y2 < y0
    (warning,) = drawn(figure, "hurricane_warning")
    assert (float(warning.get("x")), float(warning.get("width"))) == pytest.approx((x1, x2 - x1), abs=0.02)
    assert labels(figure)[-3:] == ["People counted", "Hurricane warning", "Warnings unknown"]
    assert figure.caption == "The range runs off the top, to 50,000."


def test_a_replay_adds_up_its_regions_and_says_what_the_counts_cover():
    page = replay_page(ABOUT, short_replay(["Lee", "Bay"]), None, {"Lee": [(NOW + 20 * HOUR, 1_234)]})
    assert "2,400 places would have been opened in 2 regions, from Wed 25 Sep, 5:00\xa0PM\xa0EDT." in page
    assert "The counts cover only 1 of them." in page
    assert "The highest real count was 1,234 people." in page
    assert "<b>Open 400 places</b> on Wed 25 Sep, 4:00 PM CDT" in page
    assert "People counted" not in replay_page(ABOUT, short_replay(["Lee"]), None)


def test_a_replay_with_a_gap_or_one_advisory_is_still_drawn():
    first, second, third = short_replay(["Lee"])
    gap = replace(second, regions=(), status="no_advice")
    assert "no advice" in replay_page(ABOUT, [first, gap, third], None)
    assert "Nothing would have been opened" in replay_page(ABOUT, [first], None)


def test_the_replay_table_speaks_in_places():
    *_, last = replay_table(short_replay(["Lee"]))
    assert last[2:7] == ("Lee", "open 800 more places now", "Hurricane warning", "2,500 (500 to 13,000)", "1,200")
    many = replay_table(short_replay(["Lee", "Bay", "Polk", "Gulf", "Clay"]))
    assert len(many) == 1 + 2 * 5  # only the orders
