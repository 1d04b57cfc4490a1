"""NHC's public advisories and peak surge forecasts, and the counties that surge can reach."""

import html
import re
from datetime import UTC, datetime

import pandas as pd
import pytest

from esot import load_forecasts
from esot.geography.counties import load_state
from esot.nhc.fetch.download import download_storm
from esot.nhc.scan import read_products
from esot.nhc.storms import Storm
from esot.water.coastal import coastal_counties, is_coastal
from tests.support import products
from tests.support import water as made
from tests.support.nhc_server import Reply
from tests.support.products import CHARLESTON_COAST, CHARLESTON_HARBOUR, HOUR, STORM, issued_at
from tests.support.water import CHARLESTON

NOW = issued_at(1)
TEXT = made.public_advisory(1, NOW, surge="Water could reach 4 to 7 ft & more.")


def squeezed(text):
    return "".join(text.split())


@pytest.mark.slow
def test_every_real_advisory_is_read_and_its_paragraphs_agree_with_an_independent_count(data):
    file = data / "nhc-advisories/public_advisories_2006_2023.parquet"
    table = pd.read_parquet(file).set_index(["storm", "advisory"])
    found = read_products([file])
    assert len(found.public) == len(table) == 2483 and not found.remarks.unreadable
    for advisory in found.public:
        row = table.loc[advisory.storm, advisory.advisory]
        assert advisory.name == row["name"] and advisory.position and advisory.wind_mph and advisory.headlines
        assert advisory.published_at == row["issued"] or row["corrected"] or "Retransmitted" in row["text"]
        # Each hazard's text, by cutting at the next label.
        hazards = row["text"].partition("HAZARDS AFFECTING LAND")[2].partition("NEXT ADVISORY\n")[0]
        labels = "RAINFALL|Rainfall|RAIN|STORM SURGE|WINDS?|SURF|TORNADOES|TORNADO|THE EYE"
        pieces = re.split(rf"\n *({labels})(?::|\.\.\.)", hazards)
        stated = list(zip(pieces[1::2], pieces[2::2], strict=True))
        for label, paragraphs in (("RAIN", advisory.rainfall), ("STORM", advisory.storm_surge)):
            expected = "".join(text for name, text in stated if name.upper().startswith(label))
            assert squeezed("".join(paragraphs)) == squeezed(expected), (advisory.storm, advisory.advisory)
    assert sum(bool(each.rainfall) for each in found.public) == 1447
    assert sum(bool(each.storm_surge) for each in found.public) == 856


def test_harvey_27_alone_is_a_storm_that_warns_of_flooding(data):
    harvey = load_forecasts(wsp=data / "nhc-advisories/harvey/al092017.public.027.txt", state="TX")
    at = datetime(2017, 8, 27, 3, tzinfo=UTC)
    advisory = harvey.water_at(at).advisory
    assert (harvey.storm.title, advisory.status, advisory.wind_mph) == ("Harvey (AL092017)", "Tropical Storm", 50)
    assert (advisory.location, advisory.movement) == ("about 40 mi NW of Victoria Texas", "ENE at 1 mph")
    assert len(advisory.flooding) == 1 and "catastrophic" in advisory.flooding[0]
    assert len(advisory.storm_surge[1].splitlines()) == 3
    assert harvey.course_at(at) == ((at, -97.3, 29.3),)
    assert harvey.water_at(at - HOUR).advisory is None and harvey.water_at(at + 10 * HOUR).advisory is None


def test_the_real_feed_gives_tables_and_public_advisories_but_no_forecast_advisory(data):
    feed = read_products([data / "nhc-feeds/index-at_2022-09-29T09.xml"])
    assert [(each.name, each.advisory) for each in feed.public] == [("Eleven", "4"), ("Ian", "27")]
    assert {each.position for each in feed.advisories} == {each.position for each in feed.public}
    assert not feed.remarks.unreadable


@pytest.mark.parametrize(
    "saved",
    [
        products.archive_page(html.escape(TEXT).replace("landslides", '<a href="x">landslides</a>')),
        products.rss_feed(TEXT),
        TEXT.replace("\n", " \r\n"),
        TEXT.replace("RAINFALL", "\x1b[32mRAINFALL\x00"),
        TEXT + products.approaching_storm(1)[1],
    ],
)
def test_an_advisory_reads_the_same_in_each_form(tmp_path, saved):
    (tmp_path / "a.txt").write_text(saved)
    (advisory,) = read_products([tmp_path]).public
    assert advisory.rainfall == (made.FLOODING_RAIN,)
    assert advisory.storm_surge == ("Water could reach 4 to 7 ft & more.",)
    assert (advisory.published_at, advisory.headlines) == (NOW, ("QUILL BRINGS HEAVY RAIN",))


def test_only_forecasts_of_flooding_from_rain_count_and_the_gravest_leads(tmp_path):
    rainfall = (
        "Some flash flooding is possible in St. Lucie County. Catastrophic flooding is likely inland. "
        "River flooding is not expected. Coastal flooding may go on. For flooding risks, please see the graphic."
    )
    (advisory,) = read_products([made.write_public(tmp_path, 1, NOW, rainfall=rainfall, is_wpc=True)]).public
    assert advisory.issuer == "WPC"
    assert [each[:12] for each in advisory.flooding] == ["Catastrophic", "Some flash f"]
    assert advisory.flooding[1].endswith("County.")


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.txt", TEXT[:600], "cut off"),
        ("a.txt", TEXT.replace("EDT", "XDT"), "XDT"),
        ("a.txt", TEXT.replace(STORM, ""), "no whole header"),
        ("al302024.public.001.txt", "Not found", "holds none"),
        ("al302024.public.001.txt", TEXT.replace(STORM, "AL312024"), "headed AL312024"),
        (made.peak_surge_name(1), made.peak_surge_kml(1, NOW, [])[:-9], "not whole XML"),
        ("a.kml", made.peak_surge_kml(1, NOW, []).replace("adv:", ""), "does not give its storm"),
    ],
)
def test_a_damaged_file_is_named_and_costs_no_wind_forecast(tmp_path, name, text, cause):
    (products.write_storm(tmp_path, 1) / name).write_text(text)
    storm = load_forecasts(STORM, tmp_path)
    (notice,) = storm.remarks.not_used
    assert name in notice and cause in notice and not storm.remarks.damaged_wind


def test_the_course_is_the_past_positions_and_then_the_forecast(tmp_path):
    made.write_public(tmp_path, 1, NOW, (-70.0, 25.0))
    products.write_five_day(tmp_path, 2, issued_at(2))
    made.write_public(tmp_path, 6, issued_at(6), (-75.0, 28.0))
    course = load_forecasts(wsp=tmp_path).course_at(issued_at(6))
    assert [point.longitude for point in course] == [-70, -72, -75, -76.5, -78.75, -81]


def test_miltons_peak_surge_by_county(data):
    milton = load_forecasts("AL142024", data / "nhc-peak-surge", state="FL")
    state = load_state("FL")
    at = datetime(2024, 10, 7, 9, tzinfo=UTC)
    feet = {state.names[state.fips.index(fips)]: each for fips, each in milton.water_at(at).by_county.items()}
    # From the names of the stretches and bays, such as "Anclote River to Englewood...8-12 ft".
    expected = {"Hillsborough": 12, "Sarasota": 12, "Citrus": 10, "Lee": 10, "Collier": 7, "Levy": 5, "Taylor": 3}
    assert {name: feet[name].surge_high_ft for name in expected} == expected
    assert feet["Pinellas"].surge_low_ft == 8 and not {"Polk", "Broward"} & set(feet)
    assert set(milton.water_at(at).by_county) <= coastal_counties("FL")
    assert not milton.water_at(at - HOUR).by_county


def test_a_range_that_is_not_understood_is_shown_and_a_special_advisory_keeps_its_time(tmp_path):
    made.write_peak_surge(tmp_path, 1, NOW, [("1-2 m", CHARLESTON_HARBOUR), ("2-4 ft", CHARLESTON_COAST)])
    made.write_public(tmp_path, 1, NOW + 2 * HOUR)
    storm = load_forecasts(wsp=tmp_path)
    water = storm.water_at(NOW + 2 * HOUR).by_county[CHARLESTON]
    assert water.surge_high_ft == 4 and "1-2 m" in water.unread[0]
    assert not storm.water_at(NOW + HOUR).by_county


def test_surge_reaches_coasts_and_tidal_rivers_and_no_border_or_lake(data):
    table = pd.read_parquet(data / "nhc-tracks/coastal_warnings_approximate.parquet")
    assert all(map(is_coastal, set(table["county_fips"])))
    harris, philadelphia, berkeley = "48201", "42101", "45015"
    assert all(map(is_coastal, (harris, philadelphia, berkeley)))
    buncombe, madison, webb, erie, aroostook, caddo = "37021", "37115", "48479", "36029", "23003", "22017"
    orlando, tallahassee = "12095", "12073"
    assert not any(map(is_coastal, (orlando, tallahassee, buncombe, madison, webb, erie, aroostook, caddo)))


@pytest.mark.parametrize("broken", [None, "public", "peak_surge"])
def test_a_backfill_takes_both_past_the_handover_and_one_costs_not_the_other(nhc, connect, broken):
    nhc.archive(STORM, 1, products.approaching_storm(1)[1])
    paths = {
        "public": nhc.release_public(STORM, "1A", NOW + 3 * HOUR),
        "peak_surge": nhc.release_peak_surge(STORM, 1, NOW, [("4-7 ft", CHARLESTON_COAST)]),
    }
    for number in (1, 2, 3):
        nhc.release_public(STORM, number, issued_at(number))
    if broken:
        nhc.files[paths[broken]] = [Reply(status=503)]
    download = download_storm(connect(), Storm(STORM))
    storm = load_forecasts(wsp=download.files)
    assert [bad.product for bad in download.failures] == ([broken] if broken else [])
    assert [each.advisory for each in storm.public] == ([] if broken == "public" else ["1", "1A", "2", "3"])
    assert bool(storm.peak_surge) == (broken != "peak_surge") and storm.forecasts
