"""The history table, best tracks, the list of active storms and storm names."""

import json
from datetime import UTC, datetime

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from esot import InputError
from esot.nhc.counties.onset import onset_hours
from esot.nhc.parse.active import parse_active_storms
from esot.nhc.parse.hurdat import parse_hurdat, read_hurdat
from esot.nhc.scan import read_products
from esot.nhc.storms import parse_seasons
from esot.sources.names import find_storm
from tests.support.products import FIRST_CYCLE, HOUR, best_track, landfall_track

VALUES = ["Wind12", *(f"Wind{hours}Cum" for hours in (24, 36, 48, 72, 96, 120))]


def history(*rows):
    return pd.DataFrame(
        [("AL302024", adv, FIRST_CYCLE + (6 * adv - 3) * HOUR, "CHARLESTON SC", 34, *values) for adv, values in rows],
        columns=["Key", "Adv", "Date", "Location", "Wind", *VALUES],
    )


@given(st.lists(st.integers(0, 99), min_size=7, max_size=7).map(sorted), st.sampled_from(["csv", "parquet"]))
def test_a_history_table_reads_back_despite_duplicate_rows(tmp_path, values, form):
    file = tmp_path / f"history.{form}"
    getattr(history((2, values), (2, values)), f"to_{form}")(file)
    (advisory,) = read_products([file]).advisories
    assert (advisory.number, advisory.cycle) == ("2", FIRST_CYCLE + 6 * HOUR)
    assert advisory.percent[0, 0].tolist() == values


@pytest.mark.parametrize("bad", [np.nan, -1, 500, np.inf])
def test_a_bad_history_row_spoils_only_its_advisory(tmp_path, bad):
    history((1, [1] * 6 + [bad]), (2, [1] * 7)).to_parquet(tmp_path / "history.parquet")
    products = read_products([tmp_path])
    assert [advisory.number for advisory in products.advisories] == ["2"]
    assert "row 1 (advisory 1 of AL302024)" in products.remarks.unreadable[0].message


def test_the_real_history_table(data):
    products = read_products([data / "nhc-history"])
    assert not products.remarks.unreadable
    assert len({advisory.storm for advisory in products.advisories}) >= 173
    florence = {a.number: a.cycle for a in products.advisories if a.storm == "AL062018"}
    assert (florence["35"], florence["59"]) == (datetime(2018, 9, 8, tzinfo=UTC), datetime(2018, 9, 14, tzinfo=UTC))


fixes = st.lists(
    st.tuples(st.integers(50, 600), st.integers(100, 990), st.lists(st.integers(0, 500), min_size=12, max_size=12)),
    min_size=1,
    max_size=5,
)


@given(fixes, st.sampled_from(["\n", ",\n", "\n\n"]), st.booleans())
def test_a_best_track_reads_back(fixes, line_end, is_run_together):
    text = best_track([(FIRST_CYCLE + 6 * n * HOUR, y / 10, x / 10, r) for n, (y, x, r) in enumerate(fixes)])
    text = text.replace(", -999", "-999" if is_run_together else ", -999").replace("\n", line_end)
    track = parse_hurdat(text, "file").tracks["AL302024"]
    assert track.position.tolist() == [[-x / 10, y / 10] for y, x, _ in fixes]
    assert track.radii_nm.reshape(-1, 12).tolist() == [radii for *_, radii in fixes]


@given(st.integers(45, 400), st.text("0123456789,-.NWx \n", max_size=5))
def test_damage_to_one_storm_never_stops_the_next(at, noise):
    first = landfall_track()
    best = parse_hurdat(first[:at] + noise + first[at + 3 :] + landfall_track("AL312024"), "file")
    assert "AL312024" in best.tracks
    assert ("AL302024" in best.tracks) != ("AL302024" in best.malformed)


def test_a_malformed_storm_is_reported_by_line():
    best = parse_hurdat(landfall_track().replace("32.9N", "north", 1), "file")
    assert "line 2" in best.malformed["AL302024"]


def test_real_best_tracks_carry_their_advisories_ids(data):
    best = read_hurdat(data / "nhc-history" / "hurdat2_2006_2023.txt")
    assert not best.malformed
    assert [best.tracks[storm].name for storm in ("AL012006", "AL052006", "AL062018")] == [
        "Alberto",
        "Ernesto",
        "Florence",
    ]


def test_wind_begins_within_the_radius_of_the_right_quadrant():
    # Northward at 6 nm an hour. 0.85 of the 100 nm north-east radius is 85 nm, and the site starts 180 nm away.
    radii = [100, 0, 0, 0] + [0] * 8
    text = best_track([(FIRST_CYCLE, 30, 80, radii), (FIRST_CYCLE + 20 * HOUR, 32, 80, radii)])
    sites = np.array([[-79.99, 33], [-80.01, 33]])
    onsets = onset_hours(parse_hurdat(text, "file").tracks["AL302024"], sites, FIRST_CYCLE)
    assert onsets.tolist() == [[16, np.inf, np.inf], [np.inf] * 3]


def test_null_entries_and_pacific_storms_in_the_active_list():
    entries = [None, {"id": "ep012024"}, {"id": "al302024", "name": "QUILL", "windSpeedProbabilities": None}]
    (storm,) = parse_active_storms(json.dumps({"activeStorms": entries}))
    assert (storm.storm, storm.name, storm.serial) == ("AL302024", "Quill", None)


keys = st.sampled_from(["id", "name", "lastUpdate", "windSpeedProbabilities", "advNum", "url", "issuance"])
anything = st.recursive(
    st.none() | st.integers() | st.text(max_size=4) | st.just("al012024"),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(keys, inner, max_size=4),
)


@pytest.mark.slow
@given(anything)
def test_a_strange_active_list_is_an_error_and_never_a_quiet_basin(value):
    try:
        storms = parse_active_storms(json.dumps({"activeStorms": value}))
    except InputError:
        return
    reported = storms[0].notices if storms else ()
    assert len(storms) + len(reported) == len([entry for entry in value if entry is not None])


@pytest.mark.parametrize("text", ["AL052019", "al052019", "dorian-2019", "Dorian 2019"])
def test_a_storm_by_id_or_by_name_and_year(text):
    assert find_storm(text).title == "Dorian (AL052019)"


@pytest.mark.parametrize(
    ("text", "hint"), [("florence", "florence-2006 or"), ("mathew", "'matthew'"), ("ian-2019", "ian-2022")]
)
def test_an_unclear_name_gets_a_hint(text, hint):
    with pytest.raises(InputError, match=hint):
        find_storm(text)


def test_seasons():
    assert parse_seasons("2016-2018,2022") == [2016, 2017, 2018, 2022]
    with pytest.raises(InputError):
        parse_seasons("2018-2016")
