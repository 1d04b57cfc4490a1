"""Under a hurricane or surge warning, a region with nothing open is never told to wait."""

import pytest

from esot import Settings, ShelterPlan, advise, load_forecasts, load_plan, replay
from esot.evidence.standard import county_region
from tests.support import products as made
from tests.support.products import HOUR, issued_at

PLAN = load_plan()
NEVER_WORTH_IT = {"advice.setup_cost": 1e6}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "one.txt").write_text(made.text_product(made.threat((0.8, 0.4, 0.2), 45), issued_at(1)))
    return tmp_path


def advice(folder, changes=NEVER_WORTH_IT, at=None):
    briefing = advise(load_forecasts(None, folder), PLAN, at or issued_at(1), settings=Settings().updated(changes))
    return briefing.regions[0]


@pytest.mark.parametrize(("code", "is_grave"), [("HWR", True), ("HWA", False), ("TWR", False)])
@pytest.mark.parametrize("model", ["turnout", "onset"])
def test_only_a_grave_warning_overrules_the_costs(folder, code, is_grave, model):
    made.write_five_day(folder, 1, issued_at(1), [(code, made.CHARLESTON_COAST)])
    region = advice(folder, NEVER_WORTH_IT | {"advice.model": model})
    assert (region.advised_places > 0, region.is_due_to_warning) == (is_grave, is_grave)


def test_a_surge_warning_opens_room_for_the_median_peak_unless_turned_off(folder):
    made.write_surge(folder, 1, [made.CHARLESTON_HARBOUR])
    region = advice(folder)
    assert (
        region.warning == "surge_warning" and region.demand_median <= region.advised_places < 3 * region.demand_median
    )
    assert advice(folder, NEVER_WORTH_IT | {"advice.heed_warnings": False}).advised_places == 0


def test_a_warning_is_not_the_reason_when_the_costs_agree(folder):
    made.write_five_day(folder, 1, issued_at(1), [("HWR", made.CHARLESTON_COAST)])
    region = advice(folder, {"advice.unsheltered_cost": 100})
    assert region.advised_places > region.demand_median and not region.is_due_to_warning


def test_an_intermediate_warning_counts_from_when_it_was_published(folder):
    made.write_five_day(folder, 1, issued_at(1))
    made.write_five_day(folder, "1A", issued_at(1) + 3 * HOUR, [("HWR", made.CHARLESTON_COAST)])
    before, after = (advice(folder, at=issued_at(1) + hours * HOUR) for hours in (2.9, 3))
    assert before.advised_places == 0 < after.advised_places


@pytest.mark.slow
@pytest.mark.parametrize("state", ["FL", "GA", "SC", "NC"])
def test_in_dorian_no_warned_county_waits_with_nothing_open(data, state):
    files = [data / "nhc-gis/dorian", data / "nhc-tracks/dorian", data / "nhc-tracks/dorian-surge"]
    dorian = load_forecasts("dorian-2019", files, state=state)
    grave = {"hurricane_warning", "surge_warning"}
    warned = sorted({fips for each in dorian.warnings for kind in grave for fips in each.kinds.get(kind, ())})
    plan = ShelterPlan(state, tuple(county_region(state, fips) for fips in warned))
    # With no cost to going unsheltered, nothing but the warning can open a place.
    settings = Settings().updated({"advice.unsheltered_cost": 0, "advice.paths": 200})
    regions = [region for briefing in replay(dorian, plan, settings) for region in briefing.regions]
    under_warning = [region for region in regions if region.has_grave_warning]
    assert len({region.region for region in under_warning}) == len(warned) >= 5
    assert all(region.advised_places > 0 for region in under_warning)


@pytest.mark.slow
def test_a_landfall_between_the_tables_places_is_told(data):
    idalia = load_forecasts("AL102023", [data / "nhc-text/al102023", data / "nhc-tracks/idalia"], state="FL")
    taylor, glades = "12123", "12043"
    plan = ShelterPlan("FL", (county_region("FL", taylor), county_region("FL", glades)))
    notices = advise(idalia, plan, "2023-08-30T10:00Z").notices
    assert any("a hurricane over or beside Taylor within a day" in notice for notice in notices)
