"""One reply of the Weather Service: its alerts, and the figures in their prose."""

import json
import re
from collections import Counter
from datetime import UTC, datetime, timedelta

import pytest

from esot import limits
from esot.errors import InputError
from esot.geography.counties import load_state
from esot.nws.replies import read_reply
from esot.nws.wording import flood_watch_water, tropical_water
from esot.water.conditions import NOTHING, CountyWater
from tests.support import water as made
from tests.support.products import HOUR
from tests.support.water import CHARLESTON, GREENVILLE, RICHLAND

NOW = datetime(2024, 9, 27, 12, tzinfo=UTC)
WARNING = made.tropical_alert("Hurricane Warning", RICHLAND, NOW)


def read(*alerts, **fields):
    return read_reply(made.alerts_reply(NOW, alerts, **fields), load_state("SC"))


def kinds(reply):
    return {(alert.kind, *alert.counties) for alert in reply.alerts}


def by_lines(zone):
    """A zone's figures, found without the reader: by its unwrapped lines, and plain splitting."""
    found = {}
    for section in zone.upper().split("\n* ")[1:]:
        hazard = {"STORM SURGE": "surge", "FLOODING RAIN": "rain"}.get(section.split("\n")[0].strip())
        for item in re.split(r"\n *- ", section) if hazard else ():
            label, _, value = " ".join(item.split()).partition(": ")
            numbers = [float(each) for each in re.findall(r"\d+", value)]
            if label.startswith("PEAK") and numbers:
                unit = "ft" if hazard == "surge" else "in"
                found[f"{hazard}_low_{unit}"] = None if "UP TO" in value else numbers[0]
                found[f"{hazard}_high_{unit}"] = numbers[-1]
                found["is_rain_additional"] = "ADDITIONAL" in value
            elif "THREAT TO LIFE" in label:
                words = {"NONE": 0, "LITTLE": 0, "ELEVATED": 1, "LOCALIZED": 1, "1": 1, "MODERATE": 2}
                (level,) = [
                    (words | {"HIGH": 3, "MAJOR": 3})[w] for w in value.split() if w in (*words, "HIGH", "MAJOR")
                ]
                found[f"{hazard}_threat"] = ("none", "localized", "moderate", "major")[level]
    return CountyWater(**found)


def test_every_real_zone_agrees_with_an_independent_reading(data):
    texts = [(data / "nws/text" / name).read_text() for name in ("TCVAKQ.txt", "TCVMLB.txt")]
    zones = [zone for text in texts for zone in text.split("$$") if "* FLOODING RAIN" in zone]
    hilo = json.loads((data / "nws/alerts/hurricane-hilo.json").read_text())["features"]
    zones.append(hilo[3]["properties"]["description"])
    read_here = [tropical_water(zone) for zone in zones]
    assert read_here == [by_lines(zone) for zone in zones]
    assert len(zones) == 49
    assert Counter(each.surge_high_ft for each in read_here) == {None: 24, 1: 17, 2: 7, 3: 1}
    assert Counter(each.rain_threat for each in read_here) == {"none": 6, "localized": 24, "moderate": 6, "major": 13}
    assert read_here[-1] == CountyWater(1, 3, 8, 12, True, "localized", "major")


def moved_to_richland(text):
    """A real reply with real times, and with every alert in one covered county."""
    text = re.sub(r"date:now ([-+]\d+) seconds", lambda at: (NOW + timedelta(seconds=int(at[1]))).isoformat(), text)
    entries = json.loads(text)["features"]
    for entry in entries:
        entry["properties"]["geocode"]["SAME"] = [f"0{RICHLAND}"]
    return entries


def test_every_real_flood_alert_is_read(data):
    entries = moved_to_richland((data / "nws/alerts/floods-times-templated.json").read_text())
    entries += moved_to_richland((data / "nws/alerts/hurricane-hilo.json").read_text())
    replies = [read(entry) for entry in entries]
    alerts = [alert for reply in replies for alert in reply.alerts]
    assert not any(reply.problem for reply in replies)
    # Counted from the files' own "event" and "flashFloodDamageThreat".
    assert Counter((alert.kind, alert.water.is_flash_flood_considerable) for alert in alerts) == {
        ("flash_flood_warning", False): 6,
        ("flash_flood_warning", True): 11,
        ("flash_flood_emergency", True): 2,
        ("flood_watch", False): 16,
        ("hurricane_warning", False): 1,
        ("other", False): 29,
    }
    watches = [alert.water for alert in alerts if alert.kind == "flood_watch"]
    inches = Counter((each.rain_low_in, each.rain_high_in) for each in watches if each.rain_high_in)
    assert inches == {(1, 3): 2, (2, 5): 2, (2, 6): 1, (10, 20): 1}
    assert {wording[:33] for each in watches for wording in each.unread} == {"Isolated rainfall totals of 1 to "}


@pytest.mark.parametrize(
    ("sentence", "inches"),
    [
        ("Between 6 and 9 inches of rain are expected.", (6, 9)),
        ("Totals of 4-\n8 inches, with locally up to 15 inches.", (4, 8)),
        ("Rates of 2 to 3 inches per hour, and totals of 5 to 7 inches.", (5, 7)),
        ("8 to 10 inches of rain have fallen, and another 1 to 2.5 inches is likely.", (1, 2.5)),
        ("Some areas have received 12 inches.", (None, None)),
        ("Up to 7 inches of rain is possible.", (None, 7)),
        ("Locally heavy rain will bring 6 to 8 inches.", (6, 8)),
    ],
)
def test_a_flood_watch_gives_what_is_still_to_fall_over_an_area(sentence, inches):
    water = flood_watch_water(sentence)
    assert (water.rain_low_in, water.rain_high_in, water.unread) == (*inches, ())


@pytest.mark.parametrize(
    "options",
    [{"rain": "Several inches"}, {"rain": "12-8 inches"}, {"surge": "well over 9 feet"}, {"rain_threat": "biblical"}],
)
def test_wording_that_is_not_understood_is_kept_and_not_guessed(options):
    (alert,) = read(made.tropical_alert("Hurricane Warning", RICHLAND, NOW, **options)).alerts
    (wording,) = alert.water.unread
    assert alert.kind == "hurricane_warning" and next(iter(options.values())) in wording
    assert alert.water == CountyWater(unread=(wording,))


@pytest.mark.parametrize("text", ["Expect 9 inches.", "* RAIN - Peak: 9 inches", "* FLOODING RAIN - Maybe 9 inches"])
def test_an_amount_in_an_unknown_layout_is_quoted(text):
    water = tropical_water(text)
    assert water.rain_high_in is None and "9 inches" in water.unread[0]


def test_a_threat_level_counts_when_other_text_runs_on():
    text = "* FLOODING RAIN\n- THREAT TO LIFE AND PROPERTY: Potential for major flooding rain\nThe threat has risen."
    assert tropical_water(text) == CountyWater(rain_threat="major")


def test_the_top_of_the_rain_scale_counts_and_is_quoted():
    (alert,) = read(made.tropical_alert("Hurricane Warning", RICHLAND, NOW, rain="More than two feet")).alerts
    assert alert.water.rain_high_in == 24 and "More than two feet" in alert.water.unread[0]


@pytest.mark.parametrize(
    "bad",
    [None, "text", {"properties": 3}, {"properties": {}}, made.flash_flood(GREENVILLE, NOW, NOW + HOUR, geocode=None)],
)
def test_one_bad_alert_hides_no_other_and_is_named(bad):
    reply = read(bad, WARNING)
    assert kinds(reply) == {("hurricane_warning", RICHLAND)} and "entry 1" in reply.problem


def test_an_alert_with_damaged_parts_still_warns():
    damaged = made.flash_flood(GREENVILLE, NOW, NOW + HOUR, "SEVERE", geocode={"UGC": ["SCC045"]}, description=None)
    damaged["properties"].update(ends="soon", sent=7, references="none")
    (alert,) = read(damaged).alerts
    assert (alert.kind, alert.counties, alert.ends_at) == ("flash_flood_warning", (GREENVILLE,), NOW + HOUR)
    assert alert.water.unread == ("Flash flood damage threat: SEVERE",)


def test_tests_cancellations_other_states_and_other_hazards_warn_nobody():
    reply = read(
        made.tropical_alert("Hurricane Warning", RICHLAND, NOW, status="Test"),
        made.tropical_alert("Hurricane Watch", RICHLAND, NOW, action="UPG"),
        made.flash_flood(RICHLAND, NOW, NOW + HOUR, action="CAN"),
        made.flood_watch("37021", NOW, NOW + HOUR),
        made.alert("Heat Advisory", RICHLAND, NOW, geocode=None),
    )
    assert (reply.alerts, reply.problem) == ((), "")


def test_an_update_outdates_the_message_that_is_still_listed_beside_it():
    first = made.flash_flood([RICHLAND, GREENVILLE], NOW - HOUR, NOW + HOUR, "CATASTROPHIC")
    cancelled = made.flash_flood(RICHLAND, NOW, NOW + HOUR, action="CAN")
    continued = made.flash_flood(GREENVILLE, NOW, NOW + HOUR, action="CON")
    order = made.evacuation(CHARLESTON, NOW - HOUR, NOW + HOUR)
    references = [{"identifier": order["properties"]["id"]}]
    withdrawn = made.evacuation(CHARLESTON, NOW, NOW + HOUR, action="CAN", references=references)
    assert kinds(read(first, order)) == {("flash_flood_emergency", GREENVILLE, RICHLAND), ("evacuation", CHARLESTON)}
    reply = read(first, cancelled, continued, order, withdrawn)
    assert kinds(reply) == {("flash_flood_warning", GREENVILLE)} and reply.alerts[0].water == NOTHING


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"area": "Florida"}, "it is for Florida"),
        ({"area": "34.0 N, 81.0 W"}, "not for all of South Carolina"),
        ({"pagination": {"next": "alerts?cursor=2"}}, "one page of several"),
    ],
)
def test_a_reply_for_less_than_the_state_says_so(fields, cause):
    assert cause in read(WARNING, **fields).problem
    assert not read(WARNING, area="Georgia and South Carolina").problem


def test_too_many_alerts_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "ALERTS", 1)
    with pytest.raises(InputError, match="limit of 1 alerts"):
        read(WARNING, WARNING)
