"""Five-day packages and surge KML, by county."""

from datetime import UTC, datetime
from functools import cache

import numpy as np
import pandas as pd
import pytest
import shapely

from esot import limits, load_forecasts
from esot.data_contracts.forecasts import TRACKS, WARNINGS
from esot.geography.counties import load_state
from esot.nhc.counties.coast import counties_along
from esot.nhc.counties.dating import issue_time
from esot.nhc.counties.frames import merge_tracks, merge_warnings, tracks_frame, warnings_frame
from esot.nhc.products import Products
from esot.nhc.scan import find_files, read_products
from esot.nhc.warnings import KINDS
from esot.sources.at_hand import storms_in
from tests.support import products as made
from tests.support.products import CHARLESTON_COAST, CHARLESTON_HARBOUR, HOUR, SC_COAST, STORM, issued_at

CHARLESTON = "45019"
NOW = issued_at(2)
HURRICANE_WARNING = [("HWR", CHARLESTON_COAST)]


def names(state, codes):
    counties = load_state(state)
    return {counties.names[at] for at in counties.positions(tuple(codes))}


def under(storm, kind, *moment):
    by_county = storm.warnings_at(datetime(*moment, tzinfo=UTC)).by_county
    return names(storm.state, [fips for fips, kinds in by_county.items() if kind in kinds])


def along(state, *lines):
    kinds = counties_along({"hurricane_warning": [shapely.LineString(line) for line in lines]}, load_state(state))
    return names(state, kinds.get("hurricane_warning", ()))


@pytest.fixture
def folder(tmp_path):
    return made.write_storm(tmp_path, 2)


@cache
def real(data, storm, state):
    folders = {"AL052019": ("dorian", "dorian-surge"), "AL102023": ("idalia",), "AL142018": ("forms",)}
    return load_forecasts(storm, [data / "nhc-tracks" / name for name in folders[storm]], state=state)


@pytest.mark.slow
# The counties below are those that lie between each warning's breakpoints.
def test_dorian_41_and_42_from_the_savannah_river_to_surf_city(data):
    dorian = real(data, "AL052019", "SC")
    # 41: a hurricane warning from Edisto Beach to the South Santee River, which is Georgetown's border.
    assert under(dorian, "hurricane_warning", 2019, 9, 3, 15) - {"Colleton"} == {"Charleston"}
    coast = {"Jasper", "Beaufort", "Colleton", "Charleston", "Georgetown", "Horry"}
    assert under(dorian, "hurricane_warning", 2019, 9, 3, 21) == coast
    assert under(dorian, "hurricane_warning", 2019, 9, 3, 14, 59) == set()
    north = real(data, "AL052019", "NC")
    assert under(north, "hurricane_warning", 2019, 9, 3, 21) == {"Brunswick", "New Hanover", "Pender"}


def test_dorians_surge_warning_from_lantana_to_the_volusia_line(data):
    dorian = real(data, "AL052019", "FL")
    warned = under(dorian, "surge_warning", 2019, 9, 1, 21)
    assert {"Palm Beach", "Martin", "St. Lucie", "Indian River", "Brevard"} <= warned
    assert not warned & {"Broward", "Flagler", "Orange", "Okeechobee"}
    assert under(dorian, "surge_warning", 2019, 9, 1, 20) == set()


def test_dorian_50a_replaces_charlestons_hurricane_warning_at_its_own_time(data):
    dorian = real(data, "AL052019", "SC")
    assert "Charleston" in under(dorian, "hurricane_warning", 2019, 9, 5, 23, 59)
    assert under(dorian, "hurricane_warning", 2019, 9, 6, 0) == {"Georgetown", "Horry"}
    assert "Charleston" in under(dorian, "tropical_storm_warning", 2019, 9, 6, 0)


@pytest.mark.parametrize(
    ("storm", "state", "ours", "theirs", "code", "kind"),
    [
        ("AL052019", "FL", "38", "038", "HU.W", "hurricane_warning"),
        ("AL052019", "GA", "42", "042", "SS.W", "surge_warning"),
        ("AL052019", "SC", "50A", "051", "HU.W", "hurricane_warning"),  # 51 repeats what 50A announced
        ("AL102023", "FL", "11", "011", "HU.W", "hurricane_warning"),
    ],
)
def test_counties_match_those_derived_from_the_advisorys_wording(data, storm, state, ours, theirs, code, kind):
    table = pd.read_parquet(data / "nhc-tracks/coastal_warnings_approximate.parquet")
    rows = table[(table["storm"] == storm) & (table["advisory"] == theirs) & (table["code"] == code)]
    expected = set(rows["county_fips"]) & set(load_state(state).fips)
    statements = [each for each in real(data, storm, state).warnings if each.advisory == ours]
    found = {fips for each in statements for fips in each.kinds.get(kind, ())}
    assert expected and found & set(table["county_fips"]) == expected


def test_idalia_11_from_longboat_key_to_indian_pass_with_tampa_bay(data):
    idalia = real(data, "AL102023", "FL")
    between = "Manatee Hillsborough Pinellas Pasco Hernando Citrus Levy Dixie Taylor Jefferson Wakulla Franklin"
    # Indian Pass is just inside Gulf County.
    assert under(idalia, "hurricane_warning", 2023, 8, 29, 9) - {"Gulf"} == set(between.split())
    assert not idalia.warnings_at(datetime(2023, 8, 29, 9, tzinfo=UTC)).is_surge_known


def test_a_real_line_of_one_point_on_the_mainland_warns_nobody(data):
    assert under(real(data, "AL102023", "GA"), "tropical_storm_warning", 2023, 8, 31, 3) == set()


def test_michaels_warning_from_the_alabama_border_leaves_alabama_out(data):
    assert under(real(data, "AL142018", "AL"), "hurricane_warning", 2018, 10, 9, 15) == set()
    assert {"Escambia", "Bay", "Dixie"} <= under(real(data, "AL142018", "FL"), "hurricane_warning", 2018, 10, 9, 15)


def test_packages_agree_with_the_table_of_forecast_advisories(data):
    table = load_forecasts("AL102023", data / "nhc-tracks/official_forecasts_2006_2023.parquet").tracks
    by_number = {track.advisory: track for track in table}
    for track in real(data, "AL102023", "FL").tracks:
        other = by_number[track.advisory]
        assert (track.published_at, track.times, track.peak_kt()) == (other.published_at, other.times, other.peak_kt())
        np.testing.assert_allclose(track.position, other.position, atol=0.051)


@pytest.mark.slow
def test_the_whole_real_folder_reads_and_makes_no_storm(data):
    products = read_products([data / "nhc-tracks"])
    assert not products.remarks.unreadable
    assert products.remarks.notices == ("Not wind-speed products, so not read: coastal_warnings_approximate.parquet.",)
    assert storms_in(products, "SC") == []


def test_a_county_touched_only_at_a_breakpoint_is_left_out():
    assert along("SC", SC_COAST[3:]) == {"Georgetown", "Horry"}
    assert along("NC", SC_COAST) == along("GA", SC_COAST) == set()


def test_a_joint_between_pieces_is_no_breakpoint():
    pieces = [SC_COAST[at : at + 2] for at in range(len(SC_COAST) - 1)]
    assert along("SC", *pieces) == along("SC", SC_COAST)
    assert "Colleton" in along("SC", *pieces)


def test_bays_lakes_and_islands():
    assert along("TX", [(-95.12, 29.08), (-94.39, 29.55)]) == {"Brazoria", "Galveston", "Chambers", "Harris"}
    okeechobee = [(-80.8, 27.2), (-80.62, 26.92), (-80.72, 26.7), (-81.12, 26.9), (-80.8, 27.2)]
    assert along("FL", okeechobee) == {"Okeechobee", "Martin", "Palm Beach", "Hendry", "Glades"}
    assert along("RI", [(-71.58, 41.17)] * 2) == {"Washington"}  # Block Island


def test_a_package_gives_its_track_cone_and_warnings(folder):
    made.write_five_day(folder, "1A", NOW - 3 * HOUR, [("HWA", CHARLESTON_COAST), ("TWR", [(-79.01, 33.56)])])
    made.write_five_day(folder, 2, NOW, winds=(90, 9999, 120, 100, 140))
    storm = load_forecasts(wsp=folder)
    assert not storm.warnings_at(NOW - 4 * HOUR).is_wind_known
    assert storm.warnings_at(NOW - 3 * HOUR).by_county == {CHARLESTON: ("hurricane_watch",)}
    lifted = storm.warnings_at(NOW)
    assert (lifted.by_county, lifted.is_wind_known, lifted.is_surge_known) == ({}, True, False)
    track = storm.tracks[-1]
    assert (track.times[:2], track.peak_kt()) == ((NOW, NOW + 21 * HOUR), 120)
    assert np.isnan(track.wind_kt[1])
    assert shapely.contains_xy(track.cone, *track.position.T).all()


def test_loose_layers_are_read_together_and_a_partial_set_leaves_warnings_unknown(tmp_path):
    for name, content in made.five_day_members(2, NOW, HURRICANE_WARNING).items():
        (tmp_path / name).write_bytes(content)
    points = tmp_path / "al302024-002_5day_pts.shp"
    assert len(find_files([tmp_path])) == 1
    assert read_products([points]).warnings[0].kinds == {"hurricane_warning": (CHARLESTON,)}
    for file in tmp_path.iterdir():
        if "5day_pts" not in file.name:
            file.unlink()
    alone = read_products([points])
    assert (len(alone.tracks), alone.warnings) == (1, ())


def without(members, ending):
    return {name: content for name, content in members.items() if not name.endswith(ending)}


def replaced(members, old, new):
    return {name: content.replace(old, new) for name, content in members.items()}


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda members: made.zipped(members)[:900], "not a whole zip"),
        (lambda members: made.zipped(without(members, "wwlin.shp")), "ww_wwlin cannot be used: its .shp file"),
        (lambda members: made.zipped(replaced(members, b"HWR", b"XYZ")), "'XYZ' is not one of"),
        (lambda members: made.zipped(replaced(members, b"EDT", b"XDT")), "ADVDATE"),
        (lambda members: made.zipped({"readme.txt": "nothing"}), "no layer of a five-day package"),
        (lambda members: made.zipped(made.five_day_members(2, NOW, storm="AL312024")), "layers are of AL312024"),
    ],
)
def test_a_damaged_package_is_named_and_costs_no_wind_forecast(folder, spoil, cause):
    (folder / made.five_day_name(2)).write_bytes(spoil(made.five_day_members(2, NOW, HURRICANE_WARNING)))
    storm = load_forecasts(wsp=folder)
    (bad,) = storm.remarks.unreadable
    assert (bad.product, bad.published_at) == ("track", NOW)
    assert made.five_day_name(2) in bad.message and cause in bad.message
    assert len(storm.forecasts) == 2 and not storm.warnings_at(NOW).is_wind_known


def test_a_surge_kml_takes_the_time_of_its_advisory(folder):
    made.write_surge(folder, 2, warnings=[CHARLESTON_HARBOUR])
    made.write_surge(folder, "2A", watches=[CHARLESTON_HARBOUR])
    made.write_surge(folder, 3)
    read_products([folder]).save(folder / "products.npz")
    assert len(Products.load(folder / "products.npz").surge) == 3
    storm = load_forecasts(wsp=folder)
    assert [(each.published_at, each.kinds) for each in storm.warnings] == [
        (NOW, {"surge_warning": (CHARLESTON,)}),
        (NOW + 3 * HOUR, {"surge_watch": (CHARLESTON,)}),
        (NOW + 6 * HOUR, {}),
    ]


def test_the_rhythm_never_dates_a_real_advisory_too_early(data):
    tracks = read_products([data / "nhc-tracks/official_forecasts_2006_2023.parquet"]).tracks
    for storm in ("AL092022", "AL092017", "AL062018"):  # Ian had special advisories, and Harvey a gap of days
        times = {track.advisory: track.published_at for track in tracks if track.storm == storm}
        for number, time in times.items():
            others = {other: each for other, each in times.items() if other != number}
            assert issue_time(number, others) >= time, (storm, number)


def test_a_surge_kml_that_nothing_dates_is_named_and_not_used(tmp_path):
    made.write_surge(tmp_path, 2, warnings=[CHARLESTON_HARBOUR])
    made.write_five_day(tmp_path, 9, issued_at(9))
    storm = load_forecasts(STORM, tmp_path)
    assert [each.hazard for each in storm.warnings] == ["wind"]
    assert [(bad.product, "advisory 2 carries no time" in bad.message) for bad in storm.remarks.unreadable] == [
        ("surge", True)
    ]


KML = made.surge_kml([CHARLESTON_HARBOUR])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (KML[:-30], "not whole XML"),
        ("<html><body>Not found</body></html>", "not a KML document"),
        (KML.replace("Storm Surge Warning", "Flood"), "'Flood' is neither"),
        (KML.replace("32.7", "north"), "polygons is damaged"),
        (KML.replace("?>", '?><!DOCTYPE kml [<!ENTITY a "Warning">]>').replace("Warning</", "&a;</"), "entities"),
    ],
)
def test_a_damaged_surge_kml_is_named_and_means_unknown(folder, text, cause):
    (folder / made.surge_name(2)).write_text(text)
    storm = load_forecasts(wsp=folder)
    (bad,) = storm.remarks.unreadable
    assert (bad.product, bad.published_at) == ("surge", NOW)
    assert made.surge_name(2) in bad.message and cause in bad.message
    assert not storm.warnings_at(NOW).is_surge_known


def test_a_surge_kml_fetches_nothing(folder, nhc):
    linked = KML.replace("<Document>", f"<Document><NetworkLink><Link><href>{nhc.url}a</href></Link></NetworkLink>")
    (folder / made.surge_name(1)).write_text(linked)
    (folder / made.surge_name(2)).write_text(KML.replace("?>", f'?><!DOCTYPE kml SYSTEM "{nhc.url}b">'))
    assert len(load_forecasts(wsp=folder).remarks.unreadable) == 2
    assert not nhc.requests


@pytest.mark.parametrize("name", [made.five_day_name(2), made.surge_name(2)])
def test_the_size_limit_covers_the_new_files(tmp_path, name):
    with (tmp_path / name).open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    assert "limit of 100 MB" in read_products([tmp_path]).remarks.unreadable[0].message


def test_rows_keep_their_contracts_and_merging_keeps_what_it_does_not_replace(folder):
    def rows(frame, contract, state="SC"):
        return contract.to_table(frame(load_forecasts(wsp=folder, state=state))).to_pandas()

    assert rows(warnings_frame, WARNINGS).empty and rows(tracks_frame, TRACKS).empty
    made.write_five_day(folder, 1, issued_at(1), [("HWA", CHARLESTON_COAST)])
    made.write_five_day(folder, 2, NOW, [("HWA", [*SC_COAST, (-78.0, 33.85)])], winds=(90, 9999, 80))
    made.write_surge(folder, 2, warnings=[CHARLESTON_HARBOUR])
    old = merge_warnings(rows(warnings_frame, WARNINGS), rows(warnings_frame, WARNINGS, "NC"))
    old_tracks = rows(tracks_frame, TRACKS)
    assert old_tracks["wind_kt"].isna().sum() == 1

    for name in (made.five_day_name(1), made.surge_name(2)):
        (folder / name).unlink()
    made.write_five_day(folder, 2, NOW + HOUR, HURRICANE_WARNING, winds=(95, 100))
    merged = merge_warnings(old, rows(warnings_frame, WARNINGS))
    assert set(merged[["advisory", "county", "kind"]].itertuples(index=False, name=None)) == {
        ("1", "Charleston", "hurricane_watch"),
        ("2", "Brunswick", "hurricane_watch"),
        ("2", "Charleston", "surge_warning"),
        ("2", "Charleston", "hurricane_warning"),
    }
    tracks = merge_tracks(old_tracks, rows(tracks_frame, TRACKS))
    assert tracks.groupby("advisory").size().to_dict() == {"1": 5, "2": 2}
    pd.testing.assert_frame_equal(merge_tracks(tracks, old_tracks), tracks)
    assert WARNINGS.columns[-2].values == KINDS


def test_bundled_dorian_has_its_warnings_and_florence_leaves_them_unknown():
    dorian = load_forecasts("dorian")
    assert dorian.warnings_at(datetime(2019, 9, 4, tzinfo=UTC)).by_county[CHARLESTON] == (
        "hurricane_warning",
        "surge_warning",
    )
    florence = load_forecasts("florence").known_at(datetime(2018, 9, 11, tzinfo=UTC))
    assert florence.tracks[-1].peak_kt() == 135
    assert not florence.warnings
