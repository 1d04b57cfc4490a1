"""Warnings whose shapes are damaged, come in another form, or end at an awkward place."""

import shutil
from datetime import UTC, datetime
from pathlib import Path

import pytest
import shapely

from esot import load_forecasts
from esot.geography.counties import load_state
from esot.nhc.counties.coast import counties_along
from esot.nhc.scan import read_products
from tests.support import products as made
from tests.support.products import CHARLESTON_COAST, CHARLESTON_HARBOUR, SC_COAST, issued_at

CASES = Path(__file__).parent / "cases"
ISSUED = datetime(2023, 8, 29, 9, tzinfo=UTC)
BIG_BEND = {"Pinellas", "Pasco", "Hernando", "Citrus", "Levy", "Dixie", "Taylor", "Jefferson"}


def warned(storm, at=ISSUED):
    state = load_state(storm.state)
    return {state.names[state.fips.index(fips)]: kinds for fips, kinds in storm.warnings_at(at).by_county.items()}


def test_a_watch_with_no_shape_costs_neither_the_track_nor_the_hurricane_warning():
    storm = load_forecasts("AL102023", CASES / "shapeless-watch", state="FL")
    assert set(warned(storm)) >= BIG_BEND and len(storm.tracks) == 1
    (bad,) = storm.remarks.unreadable
    assert "ww_wwlin.geojson" in bad.message and "tropical storm watch has no line" in bad.message
    assert not storm.warnings_at(ISSUED).is_wind_known


@pytest.mark.parametrize(("layer", "tracks"), [("5day_pts", 0), ("5day_pgn", 1)])
def test_a_damaged_layer_costs_only_itself(tmp_path, layer, tracks):
    folder = shutil.copytree(CASES / "vermilion", tmp_path / "package")
    (folder / f"al102023-011_{layer}.geojson").write_text("{")
    storm = load_forecasts("AL102023", folder, state="LA")
    assert warned(storm)["Iberia"] == ("hurricane_warning",) and len(storm.tracks) == tracks
    assert [f"{layer}.geojson" in bad.message for bad in storm.remarks.unreadable] == [True]


def test_a_warning_whose_own_line_is_lost_stands_from_the_advisory_before(tmp_path):
    made.write_five_day(tmp_path, 1, issued_at(1), [("HWR", CHARLESTON_COAST)])
    made.write_five_day(tmp_path, 2, issued_at(2), [("???", CHARLESTON_COAST), ("TWA", SC_COAST[4:])])
    made.write_five_day(tmp_path, 3, issued_at(3), [("TWA", SC_COAST[4:])])
    storm = load_forecasts(made.STORM, tmp_path)
    assert warned(storm, issued_at(2)) == {"Charleston": ("hurricane_warning",), "Horry": ("tropical_storm_watch",)}
    assert warned(storm, issued_at(3)) == {"Horry": ("tropical_storm_watch",)}


def test_a_damaged_surge_watch_hides_no_surge_warning(tmp_path):
    made.write_storm(tmp_path, 1)
    kml = made.surge_kml([CHARLESTON_HARBOUR], [shapely.box(-79.0, 33.5, -78.9, 33.6)])
    (tmp_path / made.surge_name(1)).write_text(kml.replace("33.5", "north"))
    storm = load_forecasts(wsp=tmp_path)
    assert warned(storm, issued_at(1)) == {"Charleston": ("surge_warning",)}
    assert "polygons is damaged" in storm.remarks.not_used[0]
    assert not storm.warnings_at(issued_at(1)).is_surge_known


def test_the_kmz_of_warnings_is_read():
    storm = load_forecasts("AL102023", CASES / "kmz-only", state="FL")
    assert set(warned(storm)) == set(warned(load_forecasts("AL102023", CASES / "shapeless-watch", state="FL")))
    assert storm.warnings_at(ISSUED).is_wind_known and not storm.remarks.unreadable


def test_any_other_kmz_is_named_with_what_to_give(tmp_path):
    (tmp_path / "AL102023_011adv_CONE.kmz").write_bytes(made.zipped({"doc.kml": "<kml/>"}))
    (notice,) = read_products([tmp_path]).remarks.notices
    assert "AL102023_011adv_CONE.kmz" in notice and "5day" in notice


def test_a_bay_where_two_lines_meet_gets_the_lesser():
    counties = warned(load_forecasts("AL102023", CASES / "bay-mouth", state="TX"))
    assert counties["Harris"] == ("tropical_storm_warning",)
    assert counties["Brazoria"] == ("hurricane_warning",)


def test_two_lines_that_end_together_warn_nobody_beyond():
    line = shapely.LineString(SC_COAST[3:])
    kinds = counties_along({"hurricane_watch": [line], "tropical_storm_warning": [line]}, load_state("SC"))
    assert set(kinds.values()) == {("45043", "45051")}  # Georgetown and Horry


def test_a_warning_that_begins_inside_a_parish_takes_it_in():
    assert set(warned(load_forecasts("AL102023", CASES / "vermilion", state="LA"))) == {
        "Vermilion",
        "Iberia",
        "St. Mary",
        "Terrebonne",
    }
