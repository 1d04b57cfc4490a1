from dataclasses import replace

import numpy as np
import pytest

from esot import InputError, Settings, advise, load_forecasts, load_plan, replay
from esot.reports.briefing.text import advice_sentences, order_sentences
from tests.support import products as made
from tests.support.products import FIRST_CYCLE, HOUR, issued_at

PLAN = load_plan()
ONSET = Settings().updated({"advice.model": "onset"})
SEVENTH = "al302024.wndprb.007.txt"


def actions(briefing):
    return [advice.action for advice in briefing.regions[0].classes]


@pytest.fixture
def folder(tmp_path):
    return made.write_storm(tmp_path)


@pytest.fixture
def facing(tmp_path):
    def briefing(chances, onset_hours, open_classes=None, **changes):
        (tmp_path / "one.txt").write_text(made.text_product(made.threat(chances, onset_hours), issued_at(1)))
        settings = ONSET.updated({f"advice.{key}": value for key, value in changes.items()})
        return advise(load_forecasts(None, tmp_path), PLAN, issued_at(1), open_classes, settings)

    return briefing


@pytest.mark.parametrize("number", [3, 8])
def test_advice_is_the_same_whether_or_not_later_files_exist(tmp_path, number):
    early, whole = made.write_storm(tmp_path / "early", number), made.write_storm(tmp_path / "whole")
    at, cycle = issued_at(number) + HOUR / 4, issued_at(number) - 3 * HOUR
    # Its own cycle's GIS, a correction and a damaged file all come out after the time asked about.
    (whole / "wsp_latest.zip").write_bytes(made.zipped(made.gis_members(cycle)))
    (whole / "fix.txt").write_text(
        made.text_product({}, issued_at(number), number, suffix=" CORRECTED", sent=at + HOUR)
    )
    (whole / "al302024.wndprb.011.txt").write_text("damaged")
    without, with_later = (advise(load_forecasts("quill", each), PLAN, at) for each in (early, whole))
    assert without == with_later and without.status == "advice"


@pytest.mark.parametrize(("storm", "at"), [("florence", "2018-09-11T15:00Z"), ("dorian", "2019-09-03T04:00Z")])
def test_real_storms_do_not_look_ahead(storm, at):
    whole = load_forecasts(storm)
    early = tuple(forecast for forecast in whole.forecasts if f"{forecast.published_at:%FT%RZ}" <= at)
    assert 0 < len(early) < len(whole.forecasts)
    assert advise(whole, PLAN, at) == advise(replace(whole, forecasts=early), PLAN, at)


def test_a_cycle_is_unusable_until_it_was_published(folder):
    (folder / "wsp_latest.zip").write_bytes(made.zipped(made.gis_members(FIRST_CYCLE + 6 * HOUR)))
    storm = load_forecasts("quill", folder)
    assert advise(storm, PLAN, FIRST_CYCLE + 2.9 * HOUR).status == "no_advice"
    before, text, both = (advise(storm, PLAN, issued_at(2) + hours * HOUR) for hours in (-0.1, 0, 0.5))
    assert [each.advisory for each in (before, text, both)] == ["1", "2", "2"]
    assert text.regions[0].chance[0] < 0.25 and both.regions[0].chance[0] == pytest.approx(0.65)


def test_a_stale_forecast_gives_no_advice(folder):
    fresh, stale = (advise(load_forecasts("quill", folder), PLAN, issued_at(12) + h * HOUR) for h in (9, 9.1))
    assert (fresh.status, stale.status, stale.records()) == ("advice", "no_advice", [])
    assert "stale: 9.1 hours" in stale.reason


@pytest.mark.parametrize("kept", [0, 40, -30])
def test_an_unreadable_latest_forecast_gives_no_advice_until_the_next(folder, kept):
    (folder / SEVENTH).write_text((folder / SEVENTH).read_text()[:kept])
    before, during, after = (advise(load_forecasts("quill", folder), PLAN, issued_at(n)) for n in (6, 7, 8))
    assert [each.status for each in (before, during, after)] == ["advice", "no_advice", "advice"]
    assert SEVENTH in during.reason


def test_a_distant_threat_waits_and_says_when_to_order(facing):
    briefing = facing((0.9, 0.7, 0.5), 100)
    first = briefing.regions[0].classes[0]
    assert actions(briefing) == ["wait"] * 4 and first.cost_if_wait < first.cost_if_open
    assert briefing.at < first.likely_order_at < FIRST_CYCLE + (100 - 36) * HOUR
    assert briefing.at < first.last_order_at < FIRST_CYCLE + (100 - 36) * HOUR


def test_a_near_hurricane_opens_in_order_without_being_marked_open(facing):
    (region,) = facing((0.99, 0.95, 0.9), 46).regions
    assert (region.open_classes, region.advised_classes, region.is_late) == (0, 4, False)
    assert [advice.action for advice in region.classes] == ["open"] * 4
    # Classes 1 to 3 hold 23,190 places, and 24,226 people need one in a hurricane.
    assert [advice.needed_at_kt for advice in region.classes] == [34, 64, 64, 64]


def test_what_is_open_stays_open(facing):
    briefing = facing((0.05, 0, 0), 90, {"Central": 2})
    assert actions(briefing) == ["already_open"] * 2 + ["wait"] * 2
    with pytest.raises(InputError, match="classes 1 to 4"):
        facing((0.05, 0, 0), 90, {"central": 5})


def test_late_advice_says_so_and_what_opening_achieves(facing):
    briefing = facing((0.99, 0.95, 0.9), 12)
    assert actions(briefing)[0] == "open"
    assert order_sentences.lateness(briefing.regions[0], briefing).startswith("It is late")


def test_a_storm_far_away_is_no_threat(facing):
    briefing = facing((0, 0, 0), 50)
    assert (briefing.status, advice_sentences.summary(briefing)) == ("no_threat", "Central: no threat")


def test_sensitivity_is_the_advice_under_those_penalties(facing):
    threat = (0.5, 0.3, 0.12), 44
    classes = facing(*threat).regions[0].classes
    halved, doubled = (actions(facing(*threat, penalties=np.multiply([12, 40, 100], by).tolist())) for by in (0.5, 2))
    assert halved != doubled
    assert [(advice.action_if_halved, advice.action_if_doubled) for advice in classes] == list(
        zip(halved, doubled, strict=True)
    )


def test_the_cost_of_never_opening_worked_by_hand(facing):
    # With a prohibitive set-up cost nothing ever opens: each person whom 34 kt winds displace costs 12.
    briefing = facing((0.5, 0, 0), 90, setup_cost=1e6)
    (region,) = briefing.regions
    assert region.classes[0].cost_if_wait == pytest.approx(12 * region.expected_demand, rel=0.02)
    assert 0.1 * 31_462 * 0.3 < region.expected_demand < 0.1 * 31_462 * 0.5


@pytest.mark.slow
def test_a_replay_is_advice_that_was_followed(folder):
    storm = load_forecasts("quill", folder)
    briefings = list(replay(storm, PLAN, ONSET))
    opened = [briefing.regions[0].advised_classes for briefing in briefings]
    assert opened == sorted(opened) and opened[0] == 0 < opened[-1]
    for briefing, before in list(zip(briefings[1:], opened, strict=False))[-4:]:
        assert briefing.records() == advise(storm, PLAN, briefing.at, {"central": before}, ONSET).records()
    change = briefings[next(at for at, level in enumerate(opened) if level)].regions[0].changes[0]
    assert change == "Class 1 went from wait to open."


def test_a_plan_with_no_region_is_refused(folder):
    with pytest.raises(InputError, match="no region"):
        advise(load_forecasts("AL302024", folder), replace(PLAN, regions=()), issued_at(1))
