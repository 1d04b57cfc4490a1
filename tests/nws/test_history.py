"""Whose an alert is, how long it holds, and that nothing later changes what was known."""

import random

import pytest

from esot import load_forecasts
from esot.nhc.counties.frames import merge_warnings, warnings_covered, warnings_frame
from esot.nhc.counties.water_frames import hazards_frame, merge_hazards
from esot.nhc.forecasts import StormForecasts
from tests.support import products
from tests.support import water as made
from tests.support.products import CHARLESTON_COAST, CHARLESTON_HARBOUR, HOUR, STORM, issued_at
from tests.support.water import CHARLESTON, GREENVILLE, RICHLAND

NOW = issued_at(1)
FAR_AT_SEA = (-65.0, 25.0)
WARNING = made.tropical_alert("Hurricane Warning", RICHLAND, NOW, rain="8-12 inches", rain_threat="major")
WATCH = made.flood_watch(GREENVILLE, NOW, NOW + 30 * HOUR)


def load(folder):
    return load_forecasts(STORM, folder)


def test_a_county_is_warned_if_either_source_says_so_and_takes_the_highest_figures(tmp_path):
    products.write_five_day(tmp_path, 1, NOW, [("HWR", CHARLESTON_COAST)])
    made.write_peak_surge(tmp_path, 1, NOW, [("3-5 ft", CHARLESTON_COAST), ("5-8 ft", CHARLESTON_HARBOUR)])
    zones = [
        made.tropical_alert("Storm Surge Warning", CHARLESTON, NOW, surge=each) for each in ("2-4 feet", "6-9 feet")
    ]
    made.write_alerts(tmp_path, NOW + HOUR, [WARNING, WATCH, *zones])
    load(tmp_path).save(tmp_path / "saved.npz")
    storm = StormForecasts.load(tmp_path / "saved.npz")

    assert storm.warnings_at(NOW + HOUR).by_county == {
        CHARLESTON: ("hurricane_warning", "surge_warning"),
        GREENVILLE: ("flood_watch",),
        RICHLAND: ("hurricane_warning",),
    }
    before, after = storm.water_at(NOW), storm.water_at(NOW + HOUR)
    assert (before.by_county[CHARLESTON].surge_high_ft, before.are_alerts_known) == (8, False)
    assert (after.by_county[CHARLESTON].surge_high_ft, after.are_alerts_known, after.alerts_at) == (9, True, NOW + HOUR)

    hazards = hazards_frame(storm)
    surge = hazards[hazards["county"] == "Charleston"].set_index("source")
    assert surge["surge_low_ft"].to_dict() == {"nhc": 5, "nws": 6} and surge["rain_high_in"].isna().all()
    assert merge_hazards(hazards, hazards).equals(hazards)
    rows = warnings_frame(storm)
    assert rows.groupby("source").size().to_dict() == {"nhc": 1, "nws": 3}
    assert len(merge_warnings(rows, rows, warnings_covered(storm))) == 4


def test_a_tropical_alert_goes_by_its_number_and_season(tmp_path):
    made.write_public(tmp_path, 1, NOW, FAR_AT_SEA)
    made.write_alerts(
        tmp_path, NOW, [WARNING, made.tropical_alert("Hurricane Watch", CHARLESTON, NOW, storm="AL312024")]
    )
    assert list(load(tmp_path).warnings_at(NOW).by_county) == [RICHLAND]
    assert load_forecasts("AL302023", tmp_path).warnings_at(NOW).by_county == {}


def test_a_flood_alert_is_the_storms_once_its_track_comes_within_500_km(tmp_path):
    # This position is 400 km from Charleston, and 700 km from Greenville.
    made.write_public(tmp_path, 1, NOW, (-76.5, 30.7))
    products.write_five_day(tmp_path, "1A", NOW + HOUR)
    made.write_alerts(tmp_path, NOW, [made.flood_watch([CHARLESTON, GREENVILLE], NOW, NOW + 30 * HOUR)])
    storm = load(tmp_path)
    assert list(storm.warnings_at(NOW).by_county) == [CHARLESTON]
    assert "Flood Watch for Greenville" in storm.water_at(NOW).notices[0]
    assert list(storm.warnings_at(NOW + HOUR).by_county) == [CHARLESTON, GREENVILLE]
    assert storm.alert_changes() == [NOW, NOW + HOUR]


@pytest.mark.parametrize(("days", "is_its_own"), [(3, True), (9, False)])
def test_floods_stay_the_storms_for_a_week_after_its_last_position(tmp_path, days, is_its_own):
    made.write_public(tmp_path, 30, NOW, (-83.0, 35.5), is_wpc=True, status="Post-Tropical Cyclone")
    later = NOW + 24 * days * HOUR
    made.write_alerts(tmp_path, later, [made.flash_flood(GREENVILLE, later, later + HOUR, "CATASTROPHIC")])
    assert bool(load(tmp_path).warnings_at(later).by_county) == is_its_own


def test_an_outage_makes_alerts_unknown_and_lifts_none_before_its_end(tmp_path):
    made.write_public(tmp_path, 1, NOW)
    made.write_alerts(tmp_path, NOW, [WARNING, WATCH])
    storm = load(tmp_path)
    assert storm.water_at(NOW + 2 * HOUR).are_alerts_known
    stale = storm.water_at(NOW + 3 * HOUR)
    assert not stale.are_alerts_known and "too long ago" in stale.notices[0]
    assert stale.by_county[RICHLAND].rain_threat == "major"
    in_force = [list(storm.warnings_at(NOW + hours * HOUR).by_county) for hours in (29, 30, 49)]
    assert in_force == [[GREENVILLE, RICHLAND], [RICHLAND], []]
    assert not storm.warnings_at(NOW + 49 * HOUR).is_wind_known


def test_only_a_whole_reply_lifts_an_alert_by_leaving_it_out(tmp_path):
    made.write_public(tmp_path, 1, NOW)
    made.write_alerts(tmp_path, NOW, [WARNING, WATCH])
    cancelled = made.flood_watch(GREENVILLE, NOW + HOUR, NOW + 30 * HOUR, action="CAN")
    made.write_alerts(tmp_path, NOW + HOUR, [cancelled, {"properties": None}])
    made.write_alerts(tmp_path, NOW + 2 * HOUR, [])
    storm = load(tmp_path)
    assert list(storm.warnings_at(NOW + HOUR).by_county) == [RICHLAND]
    assert not storm.water_at(NOW + HOUR).are_alerts_known
    assert storm.warnings_at(NOW + 2 * HOUR).by_county == {} and storm.water_at(NOW + 2 * HOUR).are_alerts_known


def test_an_alert_that_is_only_given_more_time_is_no_change(tmp_path):
    made.write_public(tmp_path, 1, NOW)
    for hour in range(3):
        made.write_alerts(tmp_path, NOW + hour * HOUR, [made.flood_watch(GREENVILLE, NOW, NOW + (9 + hour) * HOUR)])
    assert load(tmp_path).alert_changes() == [NOW]


@pytest.mark.parametrize("spoil", [lambda text: text[:300], lambda text: "", lambda text: "<html>Bad gateway</html>"])
def test_a_damaged_file_of_alerts_costs_only_itself(tmp_path, spoil):
    products.write_storm(tmp_path, 1)
    file = made.write_alerts(tmp_path, NOW, [WARNING])
    file.write_text(spoil(file.read_text()))
    storm = load(tmp_path)
    assert file.name in storm.remarks.not_used[0] and not storm.remarks.damaged_wind
    assert storm.forecasts and not storm.water_at(NOW).are_alerts_known


def write_something(rng, folder, number):
    at = NOW + 2 * number * HOUR
    counties = rng.sample([CHARLESTON, GREENVILLE, RICHLAND], 2)
    alerts = [
        made.tropical_alert(
            "Hurricane Warning", counties, at, rain=f"{number}-20 inches", action=rng.choice(["NEW", "CAN"])
        ),
        made.flood_watch(counties[0], at, at + rng.randint(1, 9) * HOUR),
        made.flash_flood(counties[1], at, at + 3 * HOUR, rng.choice([None, "CATASTROPHIC"])),
        made.evacuation(counties[0], at, at + 5 * HOUR),
        None,
    ]
    if rng.random() < 0.7:
        made.write_alerts(folder, at, rng.sample(alerts, rng.randint(0, 4)))
    if rng.random() < 0.4:
        made.write_public(folder, number + 1, at, (rng.uniform(-82, -72), 31.0))
    return at


@pytest.mark.parametrize("seed", range(4))
def test_nothing_later_changes_what_was_known_earlier(tmp_path, seed):
    def known(storm, at):
        return storm.water_at(at), storm.warnings_at(at), storm.course_at(at)

    rng = random.Random(seed)
    made.write_alerts(tmp_path, NOW - HOUR)
    made.write_public(tmp_path, 0, NOW - HOUR, (-76.5, 30.7))
    as_it_was = {}
    for number in range(12):
        at = write_something(rng, tmp_path, number)
        storm = load(tmp_path)
        as_it_was |= {time: known(storm, time) for time in (at, at + 1.9 * HOUR)}
    assert any(warnings.by_county for _, warnings, _ in as_it_was.values())
    for at, then in as_it_was.items():
        assert known(storm, at) == known(storm.known_at(at), at) == then
