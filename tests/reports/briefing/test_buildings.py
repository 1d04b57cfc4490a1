"""What a briefing says of buildings, of who is in them, and of what its plan lacks."""

from dataclasses import replace

import pytest

from esot.advice.changes import with_changes
from esot.advice.results import OutsideCounty, ShelterOrder
from esot.clock import HOUR
from esot.reports.briefing import tables
from esot.reports.briefing.region_lines import flags, region_table
from esot.reports.briefing.text import order_sentences, shelter_sentences
from esot.reports.briefing.text.advice_sentences import cautions, summary
from tests.reports.cases import FLORIDA, NOW, briefing, county_in_use, region, spared, ten_regions

(LEE,) = county_in_use().regions


def test_each_building_has_its_address_zone_and_pets_and_only_a_recorded_one_is_open():
    assert tables.shelter_rows(LEE) == [
        ("Shelter", "Action", "Address", "Zone", "Pets", "Places"),
        ("Hill School", "Open now", "1 Hill St, Lehigh Acres", "None", "Yes", "2,000"),
        ("Creek Hall", "Open now", "9 Creek Ln", "Evacuation zone D and surge zone 4", "–", "600"),
        ("Pine School", "Open and full", "4 Pine Rd", "None", "–", "700"),
        ("Oak Gym", "Assumed open", "–", "None", "No", "500"),
    ]


def test_buildings_set_aside_are_listed_apart():
    assert [row[:2] for row in tables.set_aside_rows(LEE)[1:]] == [
        ("Beach School", "Set aside, though open: its zone may flood"),
        ("Mill School", "Set aside: it closed in this storm"),
        ("Care Center", "Set aside: for special needs only"),
    ]


def test_the_page_and_the_terminal_show_them(shown):
    for text in shown(county_in_use()):
        assert all(words in text for words in ("9 Creek Ln", "Care Center", "assumes that they are in Oak Gym"))


def test_a_plan_that_gives_no_zones_is_not_taken_for_safe():
    unzoned = region(order=400, shelters=(ShelterOrder("Hall", "Lee", "12071", 1, 400, "open"),))
    assert "does not say which of these buildings are in an evacuation zone" in shelter_sentences.unknown_zones(unzoned)
    assert shelter_sentences.unknown_zones(LEE) == ""


def test_a_zone_with_no_name():
    building = ShelterOrder("Hall", "Lee", "12071", 1, 400, "open", surge_zone="Yes")
    assert shelter_sentences.zones(building) == "a surge zone"


@pytest.mark.parametrize("others", [(), ten_regions().regions[:6]], ids=["alone", "among"])
def test_an_unsafe_building_a_county_with_no_shelter_and_the_plans_gaps_stand_under_the_lead(shown, others):
    advice = replace(county_in_use(), regions=(LEE, *others))
    unsafe, lacking, gaps = cautions(advice)
    assert unsafe.startswith("Open in a zone that may flood: Beach School (Lee, evacuation zone A).")
    assert lacking == "No shelter in the plan: Charlotte (hurricane warning; expect 2,100 people)."
    assert gaps.endswith("3 rows had no capacity.")
    assert all(caution in text for caution in (unsafe, lacking, gaps) for text in shown(advice))


def test_the_lead_gives_the_people_statewide_with_those_of_counties_that_the_plan_lacks():
    regions = [region(county, order=100, people=(10, 100, 900)) for county in FLORIDA.names if county != "Charlotte"]
    advice = briefing(*regions, outside_counties=(OutsideCounty("Charlotte", "12015", (), 2_000),))
    assert summary(advice).endswith("; expect 8,600 people statewide")


def test_once_it_has_passed_some_regions_the_rest_are_not_called_the_state():
    passed = [region(county, has_passed=True, nearest_at=NOW - HOUR) for county in FLORIDA.names[5:]]
    advice = briefing(*map(region, FLORIDA.names[:5]), *passed)
    assert summary(advice).endswith(
        "the centre has passed 62 regions; expect 12,000 people in the 5 regions ahead of it"
    )


def test_an_order_for_people_present_says_so_and_is_never_late(shown):
    present = {"people_counted": 1_200, "is_overfull": True, "is_due_to_count": True}
    advice = briefing(region(order=2_000, opened=400, has_passed=True, is_late=True, nearest_at=NOW - HOUR, **present))
    assert summary(advice) == (
        "Lee: more people than places; open 2,000 more places now, for the 1,200 people already in shelters; "
        "the centre has passed"
    )
    assert flags(advice.regions[0], advice) == ["over capacity", "centre passed"]
    assert not any("too late" in text.lower() or "is late" in text for text in shown(advice))


@pytest.mark.parametrize("others", [(), (spared("Bay"),), ten_regions().regions[:6] + ten_regions().regions[7:]])
@pytest.mark.parametrize("fallen", [region(order=400), spared("Lee")], ids=["halved", "withdrawn"])
def test_any_fall_gives_its_reason(shown, fallen, others):
    fallen = replace(fallen, earlier_places=800, fall_reason="the forecast has eased")
    assert all("because the forecast has eased." in text for text in shown(briefing(fallen, *others)))


def test_a_downgrade_is_not_a_new_warning():
    before, now = (briefing(region(warnings=(kind,))) for kind in ("hurricane_warning", "tropical_storm_warning"))
    assert "new" not in order_sentences.change(with_changes(now, before).regions[0]).lower()


@pytest.mark.parametrize(
    ("made", "said"),
    [
        (
            LEE,
            "2 shelters open, with 1,200 places. 900 people inside on Wed 25 Sep, 10:00 AM EDT: 75% full. "
            "Full: Pine School. The status list is 3 hours old.",
        ),
        (region(shelters_open=1, people_counted=40), "1 shelter open (places not known). 40 people inside."),
        (region(opened=400), "The people inside have not been counted."),
        (region(), ""),
    ],
)
def test_what_is_open_and_how_full(made, said):
    assert shelter_sentences.occupancy(made, briefing(made)) == said


def test_a_state_sees_each_regions_shelters_and_the_age_of_the_list():
    bay = region("Bay", opened=300, shelters_open=1, listed_at=LEE.listed_at)
    advice = briefing(LEE, bay)
    header, *rows = region_table(advice.regions, advice)
    cells = [(row[header.index("Places open")], row[header.index("Inside")]) for row in rows]
    assert cells == [("1,200 in 2 shelters", "900 (75% full)"), ("300 in 1 shelter", "–")]
    assert shelter_sentences.recorded_in_all(advice) == (
        "Recorded so far: 1,500 places open in 3 shelters and 900 people counted inside. "
        "The status list is 3 hours old."
    )
