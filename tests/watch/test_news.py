"""Which changes of advice take an alert, and how each is worded against what the recipient was last told."""

from dataclasses import replace

import pytest

from esot.advice.changes import new_warnings, with_changes
from esot.advice.results import SetAside, ShelterOrder
from esot.clock import HOUR
from esot.watch.sending.length_limits import Limits, fitted
from esot.watch.sending.markup import TEXT
from esot.watch.standing import Footing
from esot.watch.text.age import as_sent
from esot.watch.text.alerts import ENDED, IS_BACK
from esot.watch.text.changes import CLOSES_NOTHING
from esot.watch.told import Told
from tests.reports.cases import NOW, briefing, region
from tests.support.alerts import Reader

HURRICANE, SURGE, TROPICAL_STORM = "hurricane_warning", "surge_warning", "tropical_storm_warning"
EMERGENCY, FLASH_FLOOD = "flash_flood_emergency", "flash_flood_warning"
SIZES = {"Pine": 1_500, "Oak": 1_600, "Elm": 400, "Ash": 500}
WAITING = {"footing": Footing.AWAITING_GIS, "gis_due_at": NOW + 0.75 * HOUR}
FLOOD = {"flood_cause": "a flash flood emergency in Lee", "is_due_to_flood": True, "warnings": (EMERGENCY,)}


@pytest.fixture
def read():
    return Reader()


def lee(order=0, **fields):
    return briefing(region(order=order, **fields))


def later(advice):
    return replace(advice, published_at=NOW + 6 * HOUR)


def buildings(*names, opened=(), **fields):
    shelters = tuple(
        ShelterOrder(name, "Lee", "12071", 1, SIZES[name], "already_open" if name in opened else "open")
        for name in (*opened, *names)
    )
    return lee(sum(map(SIZES.get, names)), opened=sum(map(SIZES.get, opened)), shelters=shelters, **fields)


def sms(message, now=NOW):
    sent = as_sent(message, now, is_delayed=False)
    return fitted(sent.title, sent.body, "https://example.org/" + "x" * 40, TEXT, Limits(title=0, body=160))[1]


@pytest.mark.parametrize(
    "course",
    [
        [(lee(), False), (lee(400), True), (lee(400), False), (lee(500), True), (lee(), True)],
        # A close call that tips down and up again.
        [(lee(500), True), (lee(400, places_if_doubled=500), False), (lee(500), False), (lee(300), True)],
        # The order is followed, and then exceeded. Places then close, and are wanted again.
        [(lee(400), True), (lee(opened=400), False), (lee(opened=900), False), (lee(opened=100), False)],
        [(lee(400), True), (lee(opened=400), False), (lee(300, opened=100), True)],
        # What was recorded by mistake hid an order.
        [(lee(opened=900), False), (lee(400), True)],
        [(lee(is_overfull=True), True), (lee(is_overfull=True), False), (lee(), False), (lee(is_overfull=True), True)],
        [(lee(warnings=("hurricane_watch", "flood_watch")), False), (lee(warnings=(TROPICAL_STORM,)), True)],
        [(lee(warnings=(HURRICANE,)), True), (lee(), False), (lee(warnings=(HURRICANE,)), False)],
        [
            (lee(warnings=(HURRICANE,)), True),
            (lee(warnings=(HURRICANE, SURGE)), True),
            (lee(warnings=(TROPICAL_STORM,)), False),
        ],
        # An emergency eases to a warning, and comes back.
        [(lee(warnings=(EMERGENCY,)), True), (lee(warnings=(FLASH_FLOOD,)), False), (lee(warnings=(EMERGENCY,)), True)],
        [(lee(warnings=(FLASH_FLOOD,)), True), (lee(), False), (lee(warnings=(FLASH_FLOOD,)), False)],
        # A flood floor is news even where enough is open.
        [(lee(opened=900), False), (lee(opened=900, flood_cause="a major threat of flooding rain in Lee"), True)],
        # The manager opens a building that was not named, beside the order or in place of it.
        [(buildings("Pine"), True), (buildings("Pine", opened=["Elm"]), False), (buildings(opened=["Oak"]), False)],
    ],
)
def test_a_course_of_advice(read, course):
    assert [read(advice) is not None for advice, _ in course] == [is_due for _, is_due in course]


def test_each_change_is_worded_against_the_last_alert_and_not_the_last_advisory(read):
    assert "This order is new." in read(lee(41_080)).body
    fall = read(later(lee(16_000, earlier_places=16_000, fall_reason="the forecast has eased")))
    assert fall.title.endswith("down from 41,080 places in all to 16,000, because the forecast has eased")
    assert CLOSES_NOTHING in fall.body and "Same" not in fall.body
    assert "now (up from 16,000)" in sms(read(lee(20_000, earlier_places=4_000)))


def test_a_rise_beside_open_places_gives_the_total(read):
    read(lee(500, opened=400))
    assert "open 800 more places now (1,200 in all, up from 900)" in sms(read(lee(800, opened=400)))


def test_a_fall_that_the_recipient_missed_keeps_its_reason(read):
    read(lee(900))
    message = read(later(lee()), fall_reasons={"lee": "the forecast has eased"})
    assert message.title.endswith("Lee: the order to open 900 places has ended, because the forecast has eased")


def test_a_fall_on_the_same_forecast_is_not_put_down_to_the_wind(read):
    read(lee(900, opened=100))
    message = read(lee(opened=100, people_counted=5, fall_reason="the chance of strong wind has fallen"))
    assert message.title.endswith("cut to the 100 that are open, because fewer people have come than were expected")


def test_a_fall_too_small_to_announce_is_not_shown_as_the_order(read):
    read(briefing(region("Lee", order=500), region("Bay")))
    message = read(briefing(region("Lee", order=400, places_if_doubled=500), region("Bay", order=100)))
    assert (
        "Open 600 places now (100 of them new): 500 in Lee and 100 in Bay" in message.title
        and "400" not in message.body
    )
    assert message.body.splitlines()[1] == "Orders since your last alert: new in Bay. The others are the same."
    assert read(briefing(region("Lee", order=500), region("Bay", order=100))) is None


def test_swapped_buildings_are_no_rise(read):
    read(buildings("Pine", "Elm"))
    swap = read(buildings("Oak", "Elm"), buildings=frozenset(SIZES) - {"Pine"})
    assert swap.title.endswith("Other buildings in Lee") and "Up from" not in swap.body
    assert "Do not use: Pine. Added: Oak. That makes 2,000 places in all, in place of 1,900." in swap.body
    assert "up from 2,000" in (rise := read(buildings("Oak", "Elm", "Ash"))).title and "Added: Ash." in rise.body


def test_a_building_stays_named_through_a_small_fall_unless_a_hazard_withdraws_it(read):
    read(buildings("Pine", "Elm"))
    assert read(buildings("Pine", places_if_doubled=2_000)) is None
    message = read(buildings("Pine", places_if_doubled=2_000, set_aside=(SetAside("Elm", "Lee", 400, "zone"),)))
    assert "because Elm cannot be used" in message.title and "Do not use: Elm." in message.body


def test_an_open_building_that_the_surge_may_reach_is_news_at_once_and_once(read):
    exposed = lee(opened=5_000, set_aside=(SetAside("Elm", "Lee", 400, "zone", evacuation_zone="A", is_open=True),))
    assert read(exposed, **WAITING).title.endswith("Move people inland from Elm, which may flood")
    assert read(exposed) is None


def test_a_warning_goes_at_once_and_its_order_waits_for_gis(read):
    read(lee(4_000))
    assert read(lee(41_080), **WAITING) is None
    warning = read(lee(41_080, warnings=(HURRICANE,)), **WAITING)
    assert warning.title.endswith("New hurricane warning: Lee") and "41,080" not in warning.body
    assert "the order for 4,000 places in all stands" in warning.body and "by Wed 11:45 AM EDT" in warning.body
    order = read(lee(16_000, warnings=(HURRICANE,)))
    assert "open 16,000 places now (up from 4,000)" in order.body and "New hurricane" not in order.body


@pytest.mark.parametrize("urgent", [FLOOD, {"is_due_to_count": True, "people_counted": 350, "opened": 400}])
def test_floods_and_full_shelters_do_not_wait_and_take_no_other_order_with_them(read, urgent):
    message = read(briefing(region("Lee", order=500, **urgent), region("Bay", order=7_000)), **WAITING)
    assert "Lee: open 500" in message.title and "Bay" not in message.body and "7,000" not in message.body


def test_a_silent_weather_service_is_no_all_clear(read):
    assert "Flash flood emergency in Lee. Lee: open 500 places now" in sms(read(lee(500, **FLOOD)))
    assert read(replace(lee(), are_alerts_known=False)) is None
    assert read(lee(500, **FLOOD)) is None
    assert read(lee()).title.endswith("has ended, because the flood threat has eased")


def test_a_lapse_withdraws_no_order_and_hides_no_flood(read):
    no_wind = {"status": "no_advice", "has_wind_forecast": False}
    read(briefing(region("Lee"), region("Bay", order=900)))
    lapse = read(briefing(**no_wind), Footing.LAPSED, lapse="It is stale.")
    assert lapse.title.endswith("No advice") and "still stand" in lapse.body and "It is stale." in lapse.body
    flood = read(briefing(region("Lee", order=500, **FLOOD), region("Bay"), **no_wind), Footing.LAPSED)
    assert "Lee: open 500" in flood.title and "Bay" not in flood.body
    back = read(briefing(region("Lee", order=500, **FLOOD), region("Bay", order=900)))
    assert IS_BACK in back.body and "No order has changed since your last alert." in back.body


def test_the_end_of_a_storm_is_told_only_to_those_with_an_order(read):
    ended = briefing(status="no_threat")
    assert Reader()(ended, Footing.ENDED) is None
    read(lee(900))
    message = read(ended, Footing.ENDED)
    assert message.title.endswith(ENDED) and "900 places in Lee" in message.body and "not an all-clear" in message.body
    assert read(ended, Footing.ENDED) is None


@pytest.mark.parametrize(("hours", "age"), [(-0.2, "0 min old."), (0.5, "30 min old."), (36, "36 hours old.")])
def test_the_age_comes_first_as_of_sending_even_in_an_sms(read, hours, age):
    message = read(lee(1_000))
    sent = as_sent(message, NOW + hours * HOUR, is_delayed=True)
    assert sms(message, NOW + hours * HOUR).startswith(f"{age} Quill (AL302024): Lee: open 1,000 places now; expect")
    assert sent.body.startswith(age) and sent.body.count(" old") == 1
    assert "Order now" in message.body and "Order now" not in sent.body


def test_what_the_first_format_knew_by_class_is_not_news_again(read):
    by_class = replace(lee(20_000), model="onset")
    read.box.told[by_class.storm] = Told(classes={"lee": 1})
    assert read(by_class) is None and read(replace(lee(), model="onset"))


@pytest.mark.parametrize(
    ("before", "now", "new"),
    [
        ((HURRICANE, SURGE), (TROPICAL_STORM, "surge_watch"), []),
        ((EMERGENCY,), (FLASH_FLOOD, "flood_watch"), []),
        ((TROPICAL_STORM,), (TROPICAL_STORM, "hurricane_watch"), ["hurricane_watch"]),
        (("hurricane_watch", SURGE), (TROPICAL_STORM,), [TROPICAL_STORM]),
    ],
)
def test_a_briefing_calls_no_downgrade_new(before, now, new):
    assert new_warnings(with_changes(lee(warnings=now), lee(warnings=before)).regions[0]) == new
