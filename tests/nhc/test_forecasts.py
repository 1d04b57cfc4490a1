import numpy as np
import pytest

from esot import InputError, load_forecasts, load_plan
from esot.bundled.rebuild import rebuild_storms
from esot.geography.counties import load_state
from esot.geography.places import read_places
from esot.nhc.forecasts import StormForecasts
from tests.support.products import FIRST_CYCLE, HOUR, gis_members, text_product, write_storm, zipped

SC = load_state("SC")


def test_gis_wins_over_text_in_its_own_cycle(tmp_path):
    write_storm(tmp_path, 3)
    (tmp_path / "wsp_latest.zip").write_bytes(zipped(gis_members(FIRST_CYCLE + 6 * HOUR)))
    assert [f.source for f in load_forecasts("quill", tmp_path).by_cycle().values()] == ["text", "gis", "text"]


def test_gis_belongs_to_the_storm_that_threatens_the_state(tmp_path):
    write_storm(tmp_path, 3)
    write_storm(tmp_path, 3, "AL312024", name="REED", strength=0)
    (tmp_path / "wsp_latest.zip").write_bytes(zipped(gis_members(FIRST_CYCLE + 6 * HOUR)))
    assert {forecast.source for forecast in load_forecasts("reed", tmp_path).forecasts} == {"text"}
    with pytest.raises(InputError, match="2 storms"):
        load_forecasts(None, tmp_path)


def test_a_place_not_yet_listed_is_unknown_and_not_zero(tmp_path):
    def georgetown(year):
        rows = {(place, 34): [80] * 7 for place in ("CHARLESTON SC", "MYRTLE BEACH")}
        (tmp_path / "product.txt").write_text(text_product(rows, FIRST_CYCLE.replace(year=year, hour=3)))
        return load_forecasts(None, tmp_path).forecasts[0].strength[SC.find("Georgetown"), 0]

    assert georgetown(2012) > 0.7
    assert georgetown(2020) < 0.1


def test_a_missing_advisory_is_reported(tmp_path):
    (write_storm(tmp_path, 4) / "al302024.wndprb.003.txt").unlink()
    assert "no data for advisory 3" in load_forecasts("quill", tmp_path).remarks.notices[0]


@pytest.mark.parametrize(
    ("text", "cause"), [("A,95,-80", "row 2, column 'lat'"), ("A,33,west", "'west'"), ("", "no places")]
)
def test_a_wrong_places_file(tmp_path, text, cause):
    (tmp_path / "places.csv").write_text(f"place,lat,lon\n{text}\n")
    with pytest.raises(InputError, match=cause):
        read_places(tmp_path / "places.csv")


def test_text_interpolation_is_close_to_gis_in_central():
    florence, counties = load_forecasts("florence"), SC.positions(load_plan().region().fips)
    (gis,) = (forecast for forecast in florence.forecasts if not forecast.is_text)
    (text,) = (forecast for forecast in florence.forecasts if forecast.is_text and forecast.cycle == gis.cycle)
    assert np.abs(gis.strength - text.strength)[counties].max() < 0.05


@pytest.mark.slow
def test_the_bundled_storms_are_what_ingest_computes(data, tmp_path):
    rebuild_storms([data / "nhc-history", data / "nhc-gis", data / "nhc-tracks"], tmp_path)
    for storm in ("AL062018", "AL052019"):
        fresh, shipped = StormForecasts.load(tmp_path / f"{storm}.npz"), load_forecasts(storm)
        np.testing.assert_allclose(*([f.probability for f in each.forecasts] for each in (fresh, shipped)), atol=2e-4)
        assert fresh.warnings == shipped.warnings
        assert [track.times for track in fresh.tracks] == [track.times for track in shipped.tracks]


def test_thinning_keeps_each_peak_wind(data):
    full = load_forecasts("florence-2018", data / "nhc-tracks/official_forecasts_2006_2023.parquet").tracks
    thinned = load_forecasts("florence").tracks
    assert [track.peak_kt() for track in thinned] == [track.peak_kt() for track in full]
    assert sum(len(track.times) for track in thinned) < 0.75 * sum(len(track.times) for track in full)
