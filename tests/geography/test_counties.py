import hashlib
import json

import numpy as np
import pyarrow.parquet as pq
import pytest
import shapely

from esot.errors import InputError
from esot.geography.counties import OUTLINES, STATES, load_state
from esot.geography.outlines import rebuild_outlines

FALLS_CHURCH = "51610"


@pytest.mark.parametrize("code", STATES)
def test_every_county_has_an_outline_a_centre_and_residents(code):
    state = load_state(code)
    assert (shapely.area(state.outlines) > 0).all()
    assert shapely.contains_xy(shapely.convex_hull(state.outlines), state.centres).all()
    assert len(state.residents) == len(state.zones) == len(state.fips)
    assert state.residents.min() > 0


def test_falls_church_lies_between_arlington_and_fairfax():
    virginia = load_state("VA")
    assert virginia.centres[virginia.find(FALLS_CHURCH)] == pytest.approx([-77.175, 38.885], abs=0.02)


def test_the_other_outlines_are_those_released():
    rows = pq.read_table(OUTLINES).to_pylist()
    others = b"".join(row["wkb"] for row in rows if row["fips"] != FALLS_CHURCH)
    assert hashlib.sha256(others).hexdigest()[:16] == "b0b75d32d341b7e3"


def test_residents_add_up_to_the_census_estimate_for_the_state():
    assert load_state("SC").residents.sum() == 5_218_040


@pytest.mark.parametrize(
    ("code", "county", "zone"),
    [
        ("FL", "Escambia", "America/Chicago"),
        ("FL", "Bay", "America/Chicago"),
        ("FL", "Gulf", "America/New_York"),
        ("FL", "Leon", "America/New_York"),
        ("TX", "El Paso", "America/Denver"),
        ("TX", "Hudspeth", "America/Denver"),
        ("TX", "Harris", "America/Chicago"),
        ("GA", "Walton", "America/New_York"),
    ],
)
def test_a_county_keeps_its_own_time(code, county, zone):
    state = load_state(code)
    assert state.zones[state.find(county)] == zone


def test_nine_florida_counties_keep_central_time():
    assert load_state("FL").zones.count("America/Chicago") == 9


@pytest.mark.parametrize("text", ["nc", " NC ", "N.C.", "north carolina", "NORTH  CAROLINA", "North-Carolina"])
def test_a_state_is_taken_by_code_or_name(text):
    assert load_state(text) is load_state("NC")


def test_a_misspelt_state_gets_a_suggestion_and_an_uncovered_one_does_not():
    with pytest.raises(InputError, match="Did you mean 'Louisiana'"):
        load_state("Lousiana")
    with pytest.raises(InputError, match="not covered. Choose one of AL"):
        load_state("West Virginia")


def write_atlas(path, city_arcs):
    """Arlington as a square, and Falls Church from ``city_arcs``: arc 1 is a line."""
    counties = [
        {"type": "Polygon", "arcs": [[0]], "id": "51013", "properties": {"name": "Arlington"}},
        {"type": "Polygon", "arcs": city_arcs, "id": FALLS_CHURCH, "properties": {"name": "Falls Church"}},
    ]
    topology = {
        "type": "Topology",
        "transform": {"scale": [0.01, 0.01], "translate": [-78, 38]},
        "objects": {"counties": {"type": "GeometryCollection", "geometries": counties}},
        "arcs": [[[85, 83], [10, 0], [0, 10], [-10, 0], [0, -10]], [[80, 88], [4, 0]]],
    }
    path.write_text(json.dumps(topology))
    return path


def test_a_collapsed_county_becomes_a_disc_and_keeps_its_residents(tmp_path):
    rebuild_outlines(write_atlas(tmp_path / "atlas.json", [[1, -2]]), tmp_path / "counties.parquet")
    city = pq.read_table(tmp_path / "counties.parquet").to_pylist()[1]
    centre = shapely.get_coordinates(shapely.from_wkb(city["wkb"]).centroid)
    assert centre == pytest.approx(np.array([[-77.18, 38.88]]))
    assert city["residents"] == 14_631


@pytest.mark.parametrize(
    ("arcs", "residents", "problem"),
    [([[]], "51013,9\n51610,8", "no outline .* Falls Church"), ([[1, -2]], "51013,9", "no residents for Falls Church")],
)
def test_nothing_is_built_while_a_county_lacks_data(tmp_path, arcs, residents, problem):
    (tmp_path / "residents.csv").write_text(f"fips,pop\n{residents}\n")
    target = tmp_path / "counties.parquet"
    with pytest.raises(InputError, match=problem):
        rebuild_outlines(write_atlas(tmp_path / "atlas.json", arcs), target, tmp_path / "residents.csv")
    assert not target.exists()
