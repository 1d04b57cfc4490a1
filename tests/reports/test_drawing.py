"""What the map and the timeline draw."""

import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely

from esot.advice.results import OutsideCounty, TrackPoint
from esot.clock import HOUR
from esot.geography.counties import STATES, load_state
from esot.geography.land import state_outlines
from esot.reports.briefing.maps import briefing_maps
from esot.reports.drawing.map_frame import Frame
from esot.reports.replay.page import replay_page
from esot.reports.replay.table import replay_table
from esot.reports.replay.timeline import Step, timeline
from tests.reports.cases import ABOUT, FLOODING, NOW, PUBLIC, briefing, region, short_replay, ten_regions, without_wind


def drawn(figure, name):
    return ElementTree.fromstring(figure.svg).findall(f".//*[@class='{name}']")


def labels(figure):
    return [key.label for key in figure.legend]


def fills(figure):
    return {area.find("title").text.partition(":")[0]: area.get("fill") for area in drawn(figure, "area")}


def test_the_map_of_orders_has_the_track_the_cone_and_each_region():
    figure = briefing_maps(ten_regions())["Orders"]
    assert [len(drawn(figure, name)) for name in ("track", "cone", "area")] == [1, 1, 10]
    by_name = fills(figure)
    assert by_name["Lee"] == by_name["Orange"]  # 4,000 and 7,000 places
    assert len({by_name[name] for name in ("Manatee", "Lee", "Charlotte", "Polk", "Duval")}) == 5
    assert {"Open 2,000 to 9,999", "Cone", "Forecast track"} <= set(labels(figure))
    assert "Open 10,000 or more" not in labels(figure)


def test_a_larger_order_is_darker():
    sizes = {"Bay": 499, "Lee": 500, "Polk": 2_000, "Gulf": 10_000}
    by_name = fills(briefing_maps(briefing(*(region(name, order=size) for name, size in sizes.items())))["Orders"])
    lightness = [sum(bytes.fromhex(by_name[name][1:])) for name in sizes]
    assert np.all(np.diff(lightness) < -100)


def test_a_county_with_no_shelter_is_on_the_map():
    lacking = OutsideCounty("Charlotte", "12015", ("hurricane_warning",), 2_100)
    figure = briefing_maps(briefing(region(), outside_counties=(lacking,)))["Orders"]
    assert list(fills(figure)) == ["Lee", "Charlotte"]
    assert "Threatened, and not in the plan" in labels(figure)


def test_warned_counties_are_drawn_inland_and_outside_the_plan():
    glades, hendry = "12043", "12051"
    warned = {glades: ("flash_flood_emergency", "tropical_storm_watch", "flood_watch"), hendry: ("evacuation",)}
    figure = briefing_maps(briefing(region(), county_warnings=warned))["Watches and warnings"]
    assert fills(figure)["Glades"] != fills(figure)["Hendry"] == fills(figure)["Lee"]
    assert [len(drawn(figure, kind)) for kind in ("flash_flood_emergency", "evacuation", "flood_watch")] == [1, 1, 0]
    assert labels(figure) == ["Flash flood emergency", "Evacuation message", "Tropical storm watch"]


def test_the_map_says_when_the_storm_is_off_it_and_when_the_track_is_unknown():
    far = briefing(state="SC", track=(TrackPoint(NOW, (-80, 22), 90),))
    assert "The storm is off the map" in briefing_maps(far)["The storm's track"].caption
    assert "track is unknown" in briefing_maps(briefing(region(), track=(), cone=()))["Orders"].caption


def test_states_that_are_not_covered_are_land():
    cities = {
        "Knoxville": (-83.9, 36.0), "Little Rock": (-92.3, 34.7), "Tulsa": (-96.0, 36.2), "Denver": (-105.0, 39.7),
        "Tucson": (-111.0, 32.2), "Columbus": (-83.0, 40.0), "Montpelier": (-72.6, 44.3), "Lansing": (-84.6, 42.7),
    }  # fmt: skip
    land = shapely.union_all(state_outlines())
    assert [name for name, position in cities.items() if not land.contains(shapely.Point(position))] == []
    assert not land.contains(shapely.Point(-88, 27))


@pytest.mark.parametrize("code", STATES)
def test_every_state_fits_its_map(code):
    state = load_state(code)
    for storm in (None, (-40.0, 12.0), (-95.0, 45.0)):
        frame = Frame.around(state.outlines, storm)
        assert all(frame.holds(centre) for centre in state.centres)


def test_a_briefing_needs_no_matplotlib():
    code = "import sys, esot.cli.show.briefings, esot.reports.briefing.page; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_the_timeline_puts_counts_and_warnings_where_they_belong():
    steps = [
        Step(NOW, 0, (100, 400, 900), frozenset(), frozenset({"surge"})),
        Step(
            NOW + 6 * HOUR, 1_000, (100, 500, 50_000), frozenset({"hurricane_watch", "hurricane_warning"}), frozenset()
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


def test_a_replay_tells_of_floods_and_of_advice_without_wind():
    first, second, _ = short_replay(["Lee"])
    flood = {"has_flood_threat": True, "is_due_to_flood": True, "flood_cause": "a flash flood emergency in Lee"}
    last = without_wind(region(order=500, warnings=("flash_flood_emergency",), **flood), at=NOW + 12 * HOUR)
    page = replay_page(ABOUT, [first, replace(second, public_advisory=PUBLIC), last], None)
    assert f"Wed 25 Sep, 5:00 PM EDT. NHC says: “{FLOODING}”" in page
    assert "<b>Open 500 places</b> on Wed 25 Sep, 11:00 PM EDT, because of a flash flood emergency in Lee" in page
    assert 'class="flash_flood_emergency"' in page


def test_the_replay_table_speaks_in_places():
    *_, last = replay_table(short_replay(["Lee"]))
    assert last[2:7] == ("Lee", "open 800 more places now", "Hurricane warning", "2,500 (500 to 13,000)", "1,200")
    many = replay_table(short_replay(["Lee", "Bay", "Polk", "Gulf", "Clay"]))
    assert len(many) == 1 + 2 * 5  # only the orders
