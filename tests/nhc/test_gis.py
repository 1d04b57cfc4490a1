from datetime import UTC, datetime

import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from esot import limits
from esot.geography.counties import load_state
from esot.nhc.scan import read_products
from esot.process.intensity import two_point
from tests.support.products import WHOLE_STATE, geojson, gis_members, layer_files, zipped

SC = load_state("SC")
CYCLE = datetime(2024, 9, 27, 12, tzinfo=UTC)
STEM = "2024092712_wsp34knt120hr_5km"
RICHLAND = SC.find("Richland")


def read(tmp_path, content, name="2024092712_wsp_120hr5km.zip", zonal="area"):
    (tmp_path / name).write_bytes(content if isinstance(content, bytes) else zipped(content))
    return read_products([tmp_path / name], zonal=zonal)


def refusal(products):
    assert not products.gis
    return products.remarks.unreadable[0].message


def test_zipped_loose_and_latest_forms_agree(tmp_path):
    members = gis_members(CYCLE)
    (loose := tmp_path / "loose").mkdir()
    for name, content in members.items():
        (loose / name).write_bytes(content)
    for products in (
        read(tmp_path, members, "wsp_120hr5km_latest.zip"),
        read(tmp_path, {f"folder/{name}": content for name, content in members.items()}),
        read_products([loose]),
        read_products([loose / f"{STEM}.shp"]),
    ):
        (cycle,) = products.gis
        assert cycle.cycle == CYCLE
        np.testing.assert_allclose(cycle.probability, np.tile([0.65, 0.35, 0.075], (46, 1)))


@given(st.floats(-81.3, -80.65))
def test_bands_are_weighted_by_area(tmp_path, edge):
    west, east = shapely.box(-260, 20, edge, 40), shapely.box(edge, 20, -60, 40)
    share = SC.outlines[RICHLAND].intersection(west).area / SC.outlines[RICHLAND].area
    content = geojson([("<5%", west), (">90%", east)]).encode()
    by_area, by_max = (read(tmp_path, content, f"{STEM}.geojson", zonal).gis[0] for zonal in ("area", "max"))
    assert by_area.probability[RICHLAND, 0] == pytest.approx(0.025 * share + 0.95 * (1 - share))
    assert by_max.probability[RICHLAND, 0] == 0.95


def test_null_bands_and_absent_layers_are_zero(tmp_path):
    products = read(tmp_path, layer_files(STEM, [("10-20%", WHOLE_STATE), (">90%", None)]))
    np.testing.assert_allclose(products.gis[0].probability[RICHLAND], [0.15, 0, 0])
    assert "no 50 or 64 kt layer" in products.remarks.notices[0]


def test_a_ring_that_crosses_itself_is_mended(tmp_path):
    bow = shapely.Polygon([(-84, 31), (-79.5, 35.5), (-79, 32), (-84, 36)])
    values = read(tmp_path, geojson([("40-50%", bow)]).encode(), f"{STEM}.geojson").gis[0].probability[:, 0]
    expected = (
        0.45 * shapely.area(shapely.intersection(shapely.make_valid(bow), SC.outlines)) / shapely.area(SC.outlines)
    )
    np.testing.assert_allclose(values, expected, atol=1e-6)


def test_half_degree_points_on_a_slope_give_the_value_at_the_centroid(tmp_path):
    grid = [(x, y) for x in np.arange(-84, -77.9, 0.5) for y in np.arange(31, 36.1, 0.5)]
    points = [(f"{10 * (x + 85):.1f}", shapely.Point(x, y)) for x, y in grid]
    (cycle,) = read(tmp_path, layer_files("2024092712_wsp34knt120hr_halfDeg", points, "PWIND120")).gis
    assert cycle.source == "gis_half_degree"
    np.testing.assert_allclose(cycle.probability[:, 0], (SC.centres[:, 0] + 85) / 10, atol=0.002)


@given(st.sampled_from(["shp", "shx", "dbf"]), st.floats(0, 0.95))
def test_a_cut_off_member_is_never_no_wind(tmp_path, ending, kept):
    members = layer_files(STEM, [("10-20%", WHOLE_STATE)])
    whole = members[f"{STEM}.{ending}"]
    members[f"{STEM}.{ending}"] = whole[: int(kept * len(whole))]
    assert "34 kt layer" in refusal(read(tmp_path, members))


@given(st.floats(0, 0.99))
def test_a_cut_off_archive_is_refused(tmp_path, kept):
    whole = zipped({f"{STEM}.geojson": geojson([("10-20%", WHOLE_STATE)])})
    assert "zip" in refusal(read(tmp_path, whole[: int(kept * len(whole))]))


@pytest.mark.parametrize(
    ("members", "cause"),
    [
        ({f"{STEM}.geojson": geojson([("lots", WHOLE_STATE)])}, "'lots'"),
        ({f"{STEM}.geojson": geojson([("<5%", shapely.box(0, 0, 5e5, 5e5))])}, "longitudes"),
        ({STEM.replace("34", "64") + ".geojson": geojson([])}, "34 kt layer is missing"),
        ({"notes.txt": "nothing"}, "no wind-probability layer"),
        ({f"../{STEM}.geojson": geojson([])}, "outside its folder"),
        ({f"/{STEM}.geojson": geojson([])}, "outside its folder"),
        ({str(n): "" for n in range(limits.ARCHIVE_MEMBERS + 1)}, "limit of 1,000 members"),
    ],
)
def test_a_wrong_archive_is_refused_by_cause(tmp_path, members, cause):
    assert cause in refusal(read(tmp_path, members))


@pytest.mark.slow
def test_an_archive_that_expands_too_far_is_refused(tmp_path):
    assert "expands beyond" in refusal(read(tmp_path, {f"{STEM}.shp": bytes(limits.EXPANDED_BYTES + 1)}))


def test_a_file_over_the_size_limit_is_refused(tmp_path):
    with (tmp_path / "wsp_big.zip").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    assert "limit of 100 MB" in refusal(read_products([tmp_path]))


def test_every_real_form(data):
    products = read_products([data / "nhc-gis" / "forms"])
    assert not products.remarks.unreadable
    assert {"2017082400", "2018100912", "2023092212"} < {f"{each.cycle:%Y%m%d%H}" for each in products.gis}
    bands, points = (
        read_products([data / "nhc-gis" / "forms" / f"2018100912_wsp_120hr{form}.zip"]).gis[0].probability
        for form in ("5km", "halfDeg")
    )
    assert bands.max() > 0.5 and np.abs(bands - points).max() < 0.07


def test_max_and_two_point_give_the_papers_intensities(data):
    (cycle,) = read_products([data / "nhc-gis" / "florence"], zonal="max").gis
    paper = pd.read_csv(data / "paper" / "dummy_wind_Florence.csv")
    printed = paper[paper.astype(str).apply(lambda row: row.str.contains("2018-09-10 00|2018091000").any(), axis=1)]
    columns = sorted((SC.find(name), name) for name in paper if SC.find(name) is not None)
    expected = printed[[name for _, name in columns]].to_numpy()[0]
    np.testing.assert_allclose(two_point(cycle.probability)[0], np.maximum(expected, 0), atol=0.01)
