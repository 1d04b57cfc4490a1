"""What a briefing says of the storm, surge, rain and floods, and the comfort that it must never give."""

import re
from dataclasses import replace
from itertools import product

import pytest

from esot import advise, load_forecasts, load_plan
from esot.advice.results import OutsideCounty, TrackPoint
from esot.cli.show.briefings import show_briefing
from esot.cli.show.terminal import Terminal
from esot.clock import HOUR
from esot.geography.counties import load_state
from esot.reports.briefing.page import briefing_page
from esot.reports.briefing.region_lines import region_line
from esot.reports.briefing.text import region_sentences, storm_sentences, warning_sentences, water_sentences
from esot.reports.briefing.text.advice_sentences import NO_ADVICE, quiet_line, summary
from esot.reports.briefing.urgency import active_regions
from esot.water.conditions import CountyWater
from tests.reports.cases import ABOUT, FLOODING, NOW, PUBLIC, briefing, county_in_use, region, spared, without_wind

NOBODY = "wind alone would bring almost nobody"
FLOOD_WATCH = {"warnings": ("flood_watch",), "has_flood_threat": True, "water": CountyWater(None, None, 4, 5)}
EMERGENCY = {
    "order": 500,
    "warnings": ("flash_flood_emergency",),
    "has_flood_threat": True,
    "is_due_to_flood": True,
    "flood_cause": "a flash flood emergency in Polk",
}


def inland(county="Polk", **fields):
    """Near the storm, with next to nobody expected from its wind, and no later order in sight."""
    made = region(county, **{"people": (0, 0.3, 4), "is_coastal": False, "is_near_storm": True} | fields)
    return replace(made, classes=(replace(made.classes[0], probability_ordered=0.0),))


@pytest.mark.parametrize(
    ("made", "sources", "said"),
    [
        (inland(), {}, f"no order for wind; {NOBODY}"),
        (inland(), {"are_alerts_known": False}, f"no order for wind, but the flood risk is not known; {NOBODY}"),
        (
            inland(is_threatened=False),
            {"public_advisory": PUBLIC},
            f"no order for wind, but NHC warns of catastrophic flooding from this storm; {NOBODY}",
        ),
        (
            inland(is_threatened=False, **FLOOD_WATCH),
            {},
            f"no order yet, but flooding threatens (flood watch, 4 to 5 inches of rain); {NOBODY}",
        ),
        (
            inland(has_passed=True, nearest_at=NOW - HOUR, **FLOOD_WATCH),
            {},
            "the centre has passed; no order for wind, but flooding threatens (flood watch, 4 to 5 inches of rain)",
        ),
        (
            inland(**EMERGENCY),
            {},
            "open 500 places now, because of a flash flood emergency in Polk; people who flee floods are not estimated",
        ),
        (spared("Polk"), {"public_advisory": PUBLIC, "are_alerts_known": False}, "no threat"),
    ],
)
def test_the_lead_says_what_is_known_of_flooding(made, sources, said):
    assert summary(briefing(made, **sources)) == f"Polk: {said}"


@pytest.mark.parametrize(
    ("others", "said"),
    [
        ([inland(**FLOOD_WATCH)], "No order yet, but flooding threatens Polk"),
        ([inland(**FLOOD_WATCH), region(order=900)], "alone, expect 2,500 people in all; flooding threatens Polk"),
        ([inland(), region(order=900)], "alone, expect 2,500 people in all; the flood risk is not known"),
        ([inland(is_threatened=False)], "No order for wind, but the flood risk is not known"),
        ([inland(**EMERGENCY), inland("Lake", **EMERGENCY)], "Open 1,000 places now for flooding"),
        ([inland(**EMERGENCY), region(order=900)], "alone, expect 2,500 people in all; flooding threatens Polk"),
        ([inland(**EMERGENCY)], "flash flood emergency in Polk; people who flee floods are not estimated"),
    ],
)
def test_a_states_lead_says_it_too(others, said):
    assert said in summary(briefing(spared("Bay"), *others, are_alerts_known=False))


def test_nowhere_is_there_false_comfort(shown):
    comfort = re.compile(
        r"(?i)(expect|demand is) \d (people|person)|between \d and|\(\d to|order is unlikely|no threat"
    )
    sources = ({"are_alerts_known": False}, {"public_advisory": PUBLIC})
    peaks = ((0, 0, 0), (0.1, 2, 9), (1, 9.4, 80), (4, 30, 200))
    lacking = (OutsideCounty("Lake", "12069", (), 3),)
    for known, people, is_threatened, others in product(sources, peaks, (True, False), ((), (inland("Hardee"),))):
        made = inland(people=people, is_threatened=is_threatened)
        advice = briefing(made, *others, outside_counties=lacking, **known)
        assert "flood" in summary(advice)
        assert [comfort.search(text) for text in shown(advice)] == [None, None]


def test_a_later_order_is_called_unlikely_only_where_floods_are_ruled_out():
    advice = briefing(inland())
    assert region_sentences.next_order(advice.regions[0], advice) == "A later order is unlikely."


def test_a_region_under_a_flood_threat_is_never_folded_away():
    rated = inland(is_threatened=False, has_flood_threat=True, water=CountyWater(rain_threat="moderate"))
    advice = briefing(spared("Bay"), rated, inland("Lake", is_threatened=False), public_advisory=PUBLIC)
    assert [each.title for each in active_regions(advice)] == ["Polk"]
    assert quiet_line(advice) == (
        "No threat: Bay. No order for wind, but NHC warns of catastrophic flooding from this storm: Lake."
    )


def test_a_landlocked_county_hears_nothing_of_surge(shown):
    advice = briefing(inland(**FLOOD_WATCH), are_surge_warnings_known=False, are_alerts_known=False)
    (made,) = advice.regions
    said = [*region_line(made, advice), *region_sentences.facts(made, advice), warning_sentences.unknown(advice)]
    assert "surge" not in " ".join(said).lower()
    assert all("Inland and flood warnings are unknown" in text for text in shown(advice))


def test_a_threatened_coast_with_no_figures_has_them_unknown():
    surge, rain = "The height of the surge is not known.", "The local rainfall is not known."
    assert water_sentences.in_full(region(), briefing(are_alerts_known=False)) == f"{surge} {rain}"
    assert water_sentences.in_full(region(warnings=("surge_watch",)), briefing()) == f"{surge} {rain}"
    assert water_sentences.in_full(region(), briefing()) == rain  # the alerts tell of no surge


@pytest.mark.parametrize(
    ("water", "said"),
    [
        (CountyWater(4, 6, 8, 12), "Surge 4 to 6 ft, rain 8 to 12 in"),
        (CountyWater(0, 2), "Surge up to 2 ft"),
        (CountyWater(9, None), "Surge at least 9 ft"),
        (CountyWater(None, None, 1.5, 1.5, is_rain_additional=True), "Rain about 1.5 in more"),
        (CountyWater(), ""),
    ],
)
def test_surge_and_rain_in_brief(water, said):
    assert water_sentences.in_brief(region(water=water)) == said


def test_a_region_shows_its_water_and_nhcs_own_paragraphs(shown):
    expected = [
        "hurricane warning, surge warning and flood watch",
        "8 to 12 ft above ground",
        "6 to 10 inches of rain",
        "extreme",
        "moderate",
        "“Rain: heavy at times”",
        PUBLIC.rainfall[0],
        "Tampa Bay...3-5 ft",
        f"NHC says: “{FLOODING}”",
    ]
    for text in shown(county_in_use()):
        assert [words for words in expected if words not in text] == []


def test_a_flood_order_gives_its_cause_and_its_limits_and_is_never_late(shown):
    for text in shown(briefing(inland(is_late=True, **EMERGENCY))):
        assert "This order is because of a flash flood emergency in Polk" in text
        assert "a fixed rule that no data could test. People who flee floods are not estimated" in text
        assert "It is late" not in text


@pytest.mark.parametrize(
    ("sentence", "flooding"),
    [
        ("LIFE-THREATENING FLASH AND URBAN FLOODING LIKELY", "life-threatening flooding"),
        ("Expect a life-threatening storm surge and some flooding.", "flooding"),
        ("Catastrophic winds and life-threatening floods are coming.", "life-threatening flooding"),
    ],
)
def test_the_lead_takes_only_nhcs_word_for_the_flooding(sentence, flooding):
    advice = briefing(public_advisory=replace(PUBLIC, flooding=(sentence,)))
    assert water_sentences.official_warning(advice) == f"NHC warns of {flooding} from this storm"


@pytest.mark.parametrize(
    ("sentence", "is_quoted"),
    [
        ("Deadly floods are likely in western Cuba.", False),
        ("FLOODING CONTINUES IN PUERTO RICO AND THE U.S. VIRGIN ISLANDS", False),
        ("Floods are likely in Cuba and South Florida.", True),
        ("Floods are likely along the northern Gulf of Mexico.", True),
        ("These rains may cause floods.", True),
    ],
)
def test_floods_in_other_lands_do_not_lead(sentence, is_quoted):
    advice = briefing(inland(), public_advisory=replace(PUBLIC, flooding=(sentence, "Some streets may flood.")))
    assert (sentence in water_sentences.flood_quote(advice)) == is_quoted


def test_an_order_for_wind_does_not_hide_a_flood_emergency():
    advice = briefing(region(**EMERGENCY | {"is_due_to_flood": False}))
    assert summary(advice).endswith("; flooding threatens (flash flood emergency)")


def test_harveys_advisory_27_alone_warns_harris_county_of_flooding(data, tmp_path, shown):
    (tmp_path / "plan.csv").write_text("Shelter,County,Capacity\nNorth High School,Harris,2000\n")
    storm = load_forecasts("AL092017", [data / "nhc-advisories" / "harvey" / "al092017.public.027.txt"], state="TX")
    advice = advise(storm, load_plan(tmp_path / "plan.csv", state="TX"), "2017-08-27T03:30Z")
    assert "NHC warns of catastrophic flooding" in summary(advice)
    for text in shown(advice):
        assert "Tropical storm with 50 mph winds, about 40 mi NW of Victoria Texas" in text
        assert "15 to 25 inches over the middle and upper Texas coast" in text
        assert "Sargent to High Island including Galveston Bay...1 to 3 ft" in text
        assert NO_ADVICE in text
        assert "Inland and flood warnings are unknown" in text


def test_without_a_wind_forecast_wind_is_unknown_and_an_order_is_a_floor(shown):
    advice = without_wind(inland(**EMERGENCY), status="no_advice", reason="The forecast is stale.")
    assert summary(advice).startswith("Polk: open at least 500 places now, because of a flash flood emergency")
    assert summary(advice).endswith("no advice on wind")
    assert region_line(advice.regions[0], advice).people == "Unknown"
    for text in shown(advice):
        assert all(words in text for words in (NO_ADVICE, "The forecast is stale.", "chances of wind are unknown"))
        assert not any(words in text for words in ("<1%", NOBODY, "class 1"))


def test_with_no_advice_the_lead_still_warns_of_flooding_near_the_storm():
    advice = briefing(status="no_advice", public_advisory=PUBLIC, is_near_storm=True)
    assert summary(advice) == "No advice, but NHC warns of catastrophic flooding from this storm"
    assert summary(replace(advice, is_near_storm=False)) == "No advice"


def test_a_briefing_opens_with_the_storm():
    assert storm_sentences.opening(county_in_use()) == (
        "Category 3 hurricane with 120 mph winds, about 270 mi SW of Fort Myers Florida, moving NNE at 9 mph "
        "(Wed 11 AM EDT). The centre is forecast to come nearest to Lee about Thu 3 PM EDT, 62 miles away."
    )


def test_without_a_public_advisory_the_track_places_the_storm():
    # Ten degrees of latitude are 690 miles, and NHC gives 115 kt as 130 mph.
    longitude, latitude = load_state("SC").centres[load_state("SC").find("Beaufort")]
    south = briefing(state="SC", track=(TrackPoint(NOW, (longitude, latitude - 10), 115),))
    assert storm_sentences.opening(south).startswith(
        "Category 4 hurricane strength, with 130 mph winds, about 690 miles south of Beaufort"
    )


def test_categories_follow_the_saffir_simpson_scale():
    speeds = (70, 75, 95, 100, 110, 115, 125, 130, 155, 160)
    assert list(map(storm_sentences.category, speeds)) == [0, 1, 1, 2, 2, 3, 3, 4, 4, 5]


def test_text_from_outside_stays_text(capsys):
    markup = "<img src=x> [bold]a[/bold] {{ 7 * 7 }} \x1b[2J flooding"
    words = dict.fromkeys(("headlines", "rainfall", "storm_surge", "flooding"), (markup,))
    public = replace(PUBLIC, location=markup, movement=markup, advisory=markup, **words)
    advice = county_in_use(water=CountyWater(unread=(markup,)), is_due_to_flood=True, flood_cause=markup)
    advice = replace(advice, public_advisory=public, plan_gaps=(markup,))

    page = briefing_page(ABOUT, advice)
    assert "<img" not in page
    assert "&lt;img src=x&gt; [bold]a[/bold] {{ 7 * 7 }}" in page
    show_briefing(Terminal(), advice)
    terminal = capsys.readouterr().out
    assert "\x1b" not in terminal
    assert "> <img src=x> [bold]a[/bold] {{ 7 * 7 }} ?[2J flooding" in terminal
