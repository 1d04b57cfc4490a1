import numpy as np
import pandas as pd
import pytest
import shapely

import esot
from esot.nhc.forecasts import StormForecasts
from esot.nhc.products import Products
from esot.nhc.scan import read_products
from esot.nhc.storms import Storm
from esot.nhc.tracks import OfficialTrack
from esot.nhc.warnings import CountyWarnings, WarningsInForce
from esot.sources.at_hand import storms_in
from tests.support.products import HOUR, STORM, issued_at, write_storm

NOW = issued_at(1)


def track(winds, hours, cone=None, at=NOW):
    position = np.column_stack([np.linspace(-70, -80, len(hours)), np.linspace(25, 32, len(hours))])
    return OfficialTrack(STORM, "1", at, tuple(at + h * HOUR for h in hours), position, np.array(winds, float), cone)


def table(**changes):
    rows = {
        "storm": STORM,
        "advisory": [1, 1, 2, 2],
        "issue_time": [NOW, NOW, issued_at(2), issued_at(2)],
        "valid_time": [NOW + 9 * HOUR, NOW, issued_at(2), issued_at(2) + 9 * HOUR],
        "lat": [26.0, 25.0, 25.5, 26.5],
        "lon": -70.0,
        "vmax_kt": [90, 80, 85, None],
    }
    return pd.DataFrame(rows | changes)


def test_the_peak_counts_the_present_and_skips_what_is_missing():
    forecast = track([100, np.nan, 90, 130], [0, 9, 69, 93])
    assert (forecast.peak_kt(), forecast.peak_kt(96), forecast.peak_kt(0)) == (100, 130, 100)
    assert track([np.nan, 90], [0, 93]).peak_kt() is None


def test_a_warning_holds_until_it_is_replaced_or_lapses():
    statements = (
        CountyWarnings("1", NOW, "wind", {"hurricane_watch": ("45019",), "tropical_storm_warning": ("45019",)}),
        CountyWarnings("1", NOW, "surge", {"surge_warning": ("45013", "45019")}),
        CountyWarnings("1A", NOW + 3 * HOUR, "wind", {}),
    )
    storm = StormForecasts(Storm(STORM), "SC", (), warnings=statements)
    both = {"45013": ("surge_warning",), "45019": ("surge_warning", "tropical_storm_warning", "hurricane_watch")}
    surge = dict.fromkeys(both, ("surge_warning",))
    assert storm.warnings_at(NOW - HOUR) == WarningsInForce()
    assert storm.warnings_at(NOW) == WarningsInForce(both, True, True, NOW, "1")
    assert storm.warnings_at(NOW + 9 * HOUR) == WarningsInForce(surge, True, True, NOW + 3 * HOUR, "1A")
    assert storm.warnings_at(NOW + 10 * HOUR) == WarningsInForce({}, True, False, NOW + 3 * HOUR, "1A")
    assert storm.warnings_at(NOW + 13 * HOUR) == WarningsInForce()


def test_tracks_and_warnings_are_saved_and_cut_by_time(tmp_path):
    later = NOW + 6 * HOUR
    tracks = (track([80, np.nan], [0, 9], shapely.box(-80, 25, -70, 32.25)), track([85], [0], at=later))
    statements = (CountyWarnings("2", later, "wind", {"hurricane_watch": ("45019",)}, STORM),)
    storm = StormForecasts(Storm(STORM), "SC", (), tracks=tracks, warnings=statements, other_threats=(later,))
    storm.save(tmp_path / "storm.npz")
    Products(tracks=tracks, warnings=statements).save(tmp_path / "products.npz")

    loaded = StormForecasts.load(tmp_path / "storm.npz")
    for copy in (loaded, Products.load(tmp_path / "products.npz")):
        assert copy.warnings == statements
        assert [(each.times, each.cone) for each in copy.tracks] == [(each.times, each.cone) for each in tracks]
        np.testing.assert_array_equal(copy.tracks[0].wind_kt, [80, np.nan])
        np.testing.assert_array_equal(copy.tracks[1].position, tracks[1].position)
    assert (loaded.other_threats, loaded.latest_published_at()) == ((later,), later)
    early = loaded.known_at(NOW)
    assert (len(early.tracks), early.warnings, early.other_threats, early.latest_published_at()) == (1, (), (), NOW)


def test_a_table_gives_tracks_but_makes_no_storm(tmp_path):
    table().to_parquet(tmp_path / "official.parquet")
    assert storms_in(read_products([tmp_path]), "SC") == []
    first, second = esot.load_forecasts(wsp=write_storm(tmp_path, 2)).tracks
    assert (first.advisory, first.times[0], first.position[0].tolist(), first.peak_kt()) == ("1", NOW, [-70, 25], 90)
    assert second.peak_kt() == 85


@pytest.mark.parametrize("change", [{"lat": [26, 25, 25, 95]}, {"vmax_kt": [90, 80, 85, 9000]}])
def test_an_impossible_point_loses_its_own_track_only(tmp_path, change):
    table(**change).to_parquet(tmp_path / "official.parquet")
    products = read_products([tmp_path])
    (bad,) = products.remarks.unreadable
    assert [each.advisory for each in products.tracks] == ["1"]
    assert (bad.product, bad.published_at, "official.parquet, row 4" in bad.message) == ("track", issued_at(2), True)
    assert storms_in(products, "SC") == []


def test_the_real_table_and_a_real_header(data):
    products = read_products([data / "nhc-tracks/official_forecasts_2006_2023.parquet"])
    assert len({each.storm for each in products.tracks}) == 269
    assert not products.remarks.unreadable
    ian = [each for each in read_products([data / "nhc-feeds"]).advisories if each.storm == "AL092022"][-1]
    (official,) = [each for each in products.tracks if (each.storm, each.advisory) == (ian.storm, ian.number)]
    assert ian.wind_kt == official.wind_kt[0] == 55
