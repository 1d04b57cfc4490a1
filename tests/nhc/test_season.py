"""What a real season brings: other storms, new places, odd lists, handovers and early advisories."""

import json

import pytest

import esot
from esot import load_forecasts
from esot.errors import FetchError
from esot.geography.counties import load_state
from esot.geography.places import load_places, unlocated
from esot.nhc.counties.frames import probabilities_frame
from esot.nhc.fetch.download import active_storms, download_storm, stored_storm, storm_named
from esot.nhc.parse.active import parse_active_storms
from esot.nhc.scan import read_products
from esot.nhc.storms import Storm
from esot.sources.at_hand import storms_at
from tests.support import products as made
from tests.support.nhc_server import Reply
from tests.support.products import CHARLESTON_COAST, CHARLESTON_HARBOUR, FIRST_CYCLE, HOUR, STORM, issued_at

OTHER = "AL312024"
TEXTS = made.approaching_storm(9)
WARNING = [("HWR", CHARLESTON_COAST)]
GIS_TIME = FIRST_CYCLE + 3.4 * HOUR


def write_table(folder, chance, storm=STORM, name=made.NAME, number=1):
    text = made.text_product(made.threat((chance, 0, 0), 60), issued_at(number), number, storm, name)
    (folder / f"{storm}-{number}.txt").write_text(text)


def write_gis(folder, label, cycle=FIRST_CYCLE):
    (folder / f"{cycle:%Y%m%d%H}_wsp_120hr5km.zip").write_bytes(made.zipped(made.gis_members(cycle, [label])))


def gis_of(storm):
    return [forecast for forecast in storm.forecasts if not forecast.is_text]


def test_a_far_storm_does_not_take_anothers_chances(cases):
    storm = load_forecasts(STORM, cases / "far-storm-takes-gis")
    (published_at,) = storm.other_threats
    assert not gis_of(storm) and f"{published_at:%d %H:%M}" == "10 03:24"
    assert esot.advise(storm, esot.load_plan(), "2024-09-10T04:00Z").status == "no_threat"


@pytest.mark.parametrize(
    ("chance", "label", "is_own", "has_notice"),
    [
        (0, "<5%", True, False),
        (0.03, "10-20%", True, False),
        (0.03, ">90%", False, False),
        (0.15, ">90%", True, True),
        (0.6, ">90%", True, False),
    ],
)
def test_gis_is_held_against_the_storms_own_table(tmp_path, chance, label, is_own, has_notice):
    write_table(tmp_path, chance)
    write_gis(tmp_path, label)
    storm = load_forecasts(STORM, tmp_path)
    assert [bool(forecast.notices) for forecast in gis_of(storm)] == ([has_notice] if is_own else [])
    assert storm.other_threats == (() if is_own else (GIS_TIME,))


def test_two_storms_that_threaten_at_once_are_told_that_the_chances_are_combined(tmp_path):
    write_table(tmp_path, 0.6)
    write_table(tmp_path, 0.4, OTHER, "REED")
    write_table(tmp_path, 0, "AL322024", "SEDGE")
    write_gis(tmp_path, "70-80%")
    for storm, other in ((STORM, "Reed (AL312024)"), (OTHER, "Quill (AL302024)")):
        (gis,) = gis_of(load_forecasts(storm, tmp_path))
        assert f"combined with those of {other}:" in gis.notices[0]
    assert load_forecasts("sedge", tmp_path).other_threats == (GIS_TIME,)


def test_later_advisories_do_not_change_whose_a_cycle_was(tmp_path):
    write_table(tmp_path, 0.03)
    write_gis(tmp_path, ">90%")
    write_table(tmp_path, 0.9, number=2)
    write_gis(tmp_path, ">90%", FIRST_CYCLE + 6 * HOUR)
    write_table(tmp_path, 0.9, OTHER, "REED", number=3)
    storm = load_forecasts(STORM, tmp_path)
    assert storm.other_threats == (GIS_TIME,)
    assert [(gis.cycle, gis.notices) for gis in gis_of(storm)] == [(FIRST_CYCLE + 6 * HOUR, ())]


@pytest.mark.slow
def test_real_cycles_stay_with_the_storm_that_threatens(data):
    paths = [data / "nhc-history", data / "nhc-gis/forms"]
    for name, state in (("michael-2018", "FL"), ("michael-2018", "SC"), ("harvey-2017", "TX")):
        storm = load_forecasts(name, paths, state=state)
        assert ([gis.notices for gis in gis_of(storm)], storm.other_threats) == ([()], ())


def test_macon_counts_and_counties_over_50_km_from_a_place_are_flagged(cases):
    storm = load_forecasts(STORM, cases / "new-places", state="GA")
    (forecast,) = storm.forecasts
    assert forecast.strength[load_state("GA").find("Bibb")] == pytest.approx([0.99, 0.85, 0.5], abs=0.02)
    assert not forecast.notices
    is_far = probabilities_frame(storm).groupby("county")["is_far_from_places"].all()
    assert is_far["Laurens"] and not is_far["Bibb"]  # Laurens is about 75 km from Macon


def test_a_place_that_cannot_be_located_is_named_until_it_is_given(tmp_path):
    listed = ("VALDOSTA GA", "MOODY AFB", "HAVANA", "GFMX 260N 900W", "CANCUN MX", "CHARLESTON SC")
    (tmp_path / "a.txt").write_text(made.text_product({(place, 34): [50] * 7 for place in listed}, issued_at(1)))
    (notice,) = load_forecasts(wsp=tmp_path / "a.txt").forecasts[0].notices
    assert ": VALDOSTA GA, MOODY AFB." in notice
    (tmp_path / "places.csv").write_text("place,lat,lon\nValdosta GA,30.8,-83.3\nMoody AFB,31,-83.2\n")
    assert not load_forecasts(wsp=tmp_path / "a.txt", places=tmp_path / "places.csv").forecasts[0].notices


def test_in_18_real_seasons_only_places_in_the_states_are_named(data):
    advisories = read_products([data / "nhc-history", data / "nhc-text"]).advisories
    listed = {place for advisory in advisories for place in advisory.places}
    assert set(unlocated(listed, load_places())) == {"HARTFORD CO", "KEESLER AB", "PENSACOLA NAS", "STENNIS SC"}


def test_an_advisory_headed_with_the_wrong_id_withholds_advice(cases):
    storm = load_forecasts(wsp=cases / "wrong-id")
    briefing = esot.advise(storm, esot.load_plan(), "2024-09-10T10:00Z")
    assert briefing.status == "no_advice"
    assert "al302024.wndprb.002.txt" in briefing.reason and "AL902024" in briefing.reason
    assert not storm.known_at(storm.forecasts[0].published_at).remarks.unreadable


def test_a_feed_saved_under_one_storms_name_may_hold_others(tmp_path):
    other = made.text_product({}, issued_at(1), 1, OTHER)
    (tmp_path / "al302024.001.index-at.xml").write_text(made.rss_feed(TEXTS[1], other))
    products = read_products([tmp_path])
    assert len(products.advisories) == 2 and not products.remarks.unreadable


def test_a_storm_in_the_feed_with_no_table_is_listed(cases, nhc, connect):
    feed = cases / "feed-storm-without-table/index-at.xml"
    del nhc.files["CurrentStorms.json"]
    nhc.files["index-at.xml"] = feed.read_bytes()
    zed, yan = active_storms(connect())
    assert (zed.serial, yan.storm, yan.name, yan.serial, yan.is_handed_over) == (5, OTHER, "Yan", None, False)
    assert not download_storm(connect(), Storm(OTHER), zed.published_at, yan).failures
    assert [storm.id for storm in storms_at(read_products([feed]), "SC", zed.published_at)] == [STORM, OTHER]


def test_a_bad_pacific_entry_is_ignored(cases):
    (storm,) = parse_active_storms((cases / "pacific-bad-time/CurrentStorms.json").read_text())
    assert (storm.storm, storm.notices) == (STORM, ())


def test_a_bad_atlantic_entry_hides_nothing_and_is_no_quiet_basin(nhc, connect):
    def listed(*entries):
        nhc.files["CurrentStorms.json"] = json.dumps({"activeStorms": entries})
        return active_storms(connect())

    odd = {"id": "al302024", "lastUpdate": "500 PM EDT", "windSpeedProbabilities": {"advNum": "007", "issuance": 3}}
    assert [(storm.storm, storm.serial) for storm in listed(odd, {"id": OTHER})] == [(STORM, 7), (OTHER, None)]
    with pytest.raises(FetchError, match="entry 1 has no storm id"):
        listed({"name": "Reed"})
    (alone,) = listed({"id": STORM}, {"name": "Reed"})
    assert "may be missing" in download_storm(connect(), Storm(STORM), issued_at(1), alone).remarks.notices[0]
    nhc.files["index-at.xml"] = made.rss_feed(summaries=[made.feed_summary(OTHER, "REED")])
    assert [(each.storm, each.notices) for each in listed({"id": STORM}, {"name": "Reed"})] == [
        (STORM, ()),
        (OTHER, ()),
    ]


def test_the_real_lists(data):
    harold, franklin = parse_active_storms((data / "nhc-lists/al092023-008.CurrentStorms.json").read_text())
    assert (harold.is_handed_over, harold.serial, franklin.is_handed_over) == (True, None, False)
    in_files = read_products([data / "nhc-lists/al092023-008.CurrentStorms.json"])
    assert [storm.name for storm in storms_at(in_files, "TX", harold.updated_at)] == ["Franklin", "Harold"]
    storms = parse_active_storms((data / "nhc-lists/al102023-012.CurrentStorms.json").read_text())
    (idalia,) = (storm for storm in storms if storm.name == "Idalia")
    assert (idalia.serial, idalia.package.path) == (12, "gis/forecast/archive/al102023_5day_011A.zip")
    assert idalia.surge.path == "storm_graphics/api/AL102023_WatchWarningSS_011adv.kml"


def release(nhc, last):
    for number in range(1, last + 1):
        nhc.release(STORM, made.NAME, number, issued_at(number), TEXTS[number])


def one_pass(connect, now):
    (entry,) = active_storms(connect())
    return download_storm(connect(), Storm(STORM), now, entry)


def test_a_handed_over_storm_is_no_failure(nhc, connect):
    release(nhc, 2)
    nhc.hand_over(STORM, issued_at(3))
    nhc.archive(STORM, 3, "This system is now with the Weather Prediction Center.")
    download = one_pass(connect, issued_at(6))
    assert len(download.advisories) == 2 and not download.failures
    nhc.files["CurrentStorms.json"] = "<html>Error</html>"
    nhc.files["index-at.xml"] = made.rss_feed(summaries=[made.feed_summary(is_handed_over=True)])
    assert active_storms(connect())[0].is_handed_over


def test_products_posted_before_their_time_are_kept(nhc, connect):
    release(nhc, 1)
    nhc.release_package(STORM, 1, issued_at(1), WARNING)
    nhc.files["gis/forecast/archive/2024092700_wsp_120hr5km.zip"] = made.zipped(made.gis_members(FIRST_CYCLE))
    now = issued_at(1) - HOUR / 4
    download = one_pass(connect, now)
    storm = load_forecasts(wsp=download.files)
    assert (download.failures, download.gaps) == ([], [])
    assert (storm.forecasts[0].published_at, storm.warnings[0].published_at) == (issued_at(1), issued_at(1))
    assert storm.latest_published_at() == GIS_TIME
    assert stored_storm(connect(), Storm(STORM), now).files == download.files


def test_a_past_storms_packages_and_kml_come_from_the_archive_up_to_the_time_asked(nhc, connect):
    for number in (1, 2, 3):
        nhc.archive(STORM, number, TEXTS[number])
    nhc.release_package(STORM, 1, issued_at(1))
    for advisory, hours in (("1A", 3), (2, 6), ("2A", 9), (3, 12)):
        nhc.release_package(STORM, advisory, issued_at(1) + hours * HOUR, WARNING)
        nhc.release_surge(STORM, advisory, issued_at(1) + hours * HOUR, [CHARLESTON_HARBOUR])
    download = download_storm(connect(), Storm(STORM), issued_at(2) + 4 * HOUR)
    storm = load_forecasts(wsp=download.files)
    assert not download.failures
    assert [track.advisory for track in storm.tracks] == ["1", "1A", "2", "2A"]
    assert [each.advisory for each in storm.warnings if each.hazard == "surge"] == ["1A", "2", "2A"]


def test_the_list_announces_an_intermediate_advisory_wherever_it_is_kept(nhc, connect):
    release(nhc, 1)
    nhc.release_package(STORM, 1, issued_at(1))
    now = issued_at(1) + 3 * HOUR
    usual = nhc.release_package(STORM, "1A", now, WARNING)
    nhc.files["moved.zip"] = nhc.files.pop(usual)
    nhc.files["CurrentStorms.json"] = nhc.files["CurrentStorms.json"].replace(usual, "moved.zip")
    storm = load_forecasts(wsp=one_pass(connect, now).files)
    assert storm.warnings_at(now).by_county == {"45019": ("hurricane_warning",)}


def test_a_pass_with_nothing_new_asks_only_for_what_may_still_come(nhc, connect):
    release(nhc, 9)
    del nhc.files[nhc.archive(STORM, 2, "")]
    nhc.release_package(STORM, 9, issued_at(9), WARNING)
    nhc.release_public(STORM, 9, issued_at(9))
    one_pass(connect, issued_at(9) + HOUR)
    nhc.requests.clear()
    one_pass(connect, issued_at(9) + 1.25 * HOUR)
    assert [path.rpartition("/")[2] for path, *_ in nhc.requests] == [
        "CurrentStorms.json",
        "AL302024.shtml",
        "2024092900_wsp_120hr5km.zip",
        "2024092900_wsp_120hrhalfDeg.zip",
        "AL302024_WatchWarningSS_009adv.kml",
        "AL302024_PeakStormSurge_009adv.kml",
    ]


@pytest.mark.parametrize("trouble", [Reply(status=503), Reply(status=403), Reply(status=404), Reply("<html>Oops")])
def test_trouble_with_a_package_costs_no_wind_product_and_is_tried_again(nhc, connect, trouble):
    release(nhc, 2)
    path = nhc.release_package(STORM, 2, issued_at(2), WARNING)
    whole = nhc.files[path]
    nhc.files[path] = [trouble]
    download = one_pass(connect, issued_at(2))
    assert len(download.advisories) == 2
    assert [(bad.product, bad.published_at) for bad in download.failures] == [("track", issued_at(2))]
    nhc.files[path] = whole
    assert load_forecasts(wsp=one_pass(connect, issued_at(2)).files).warnings_at(issued_at(2)).is_wind_known


@pytest.fixture
def season(nhc):
    """The third storm is never named, and Ernesto is named before Debby, which formed first."""
    names = {
        1: ["ONE", "ALBERTO"],
        2: ["BERYL"] * 3,
        3: ["THREE"] * 3,
        4: ["CHRIS"],
        5: ["FIVE"] * 6 + ["ERNESTO"],
        6: ["SIX", "DEBBY", "DEBBY"],
        7: ["FRANCINE"],
    }
    for number, by_advisory in names.items():
        storm = f"AL{number:02d}2024"
        for serial, name in enumerate(by_advisory, start=1):
            nhc.archive(storm, serial, made.text_product({}, issued_at(serial), serial, storm, name))


@pytest.mark.parametrize(
    ("name", "title"),
    [("alberto", "Alberto (AL012024)"), ("Chris", "Chris (AL042024)"), ("ERNESTO", "Ernesto (AL052024)")],
)
def test_a_name_is_found_in_few_requests_and_then_offline(nhc, connect, season, name, title):
    assert storm_named(connect().offline(), name, 2024) is None
    assert storm_named(connect(), name, 2024).title == title
    assert len(nhc.requests) <= 20
    assert storm_named(connect().offline(), name, 2024).title == title


@pytest.mark.parametrize("name", ["Bertha", "Milton", "Five", "Zed", ""])
def test_a_name_that_the_season_lacks(nhc, connect, season, name):
    assert storm_named(connect(), name, 2024) is None
    assert len(nhc.requests) <= 40
