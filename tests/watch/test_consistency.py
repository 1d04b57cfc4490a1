"""Over any run of advisories, late files and outages, a recipient's alerts agree with each other and with the advice.

The recipient here knows only the words that reach it. The orders are drawn at random, in place of a model's.
"""

import re
from dataclasses import dataclass, field, replace

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from esot.advice.forecast.bulletin import latest_bulletin
from esot.nhc.forecasts import CountyForecast, StormForecasts
from esot.nhc.products import CYCLE, GIS_LAG, TEXT_LAG
from esot.nhc.storms import storm_by_id
from esot.watch.agenda import Agenda
from esot.watch.log import StormLog, WatchLog
from esot.watch.posting import post_standing
from esot.watch.standing import Footing, Standing
from tests.reports.cases import briefing, region
from tests.support.products import FIRST_CYCLE, HOUR, STORM

MINUTE = HOUR / 60
COUNTIES = "Lee", "Bay"
PASSES = -10, 5, 25, 45, 185  # minutes after each advisory
SMALL_FALL = 100

orders = st.tuples(*[st.sampled_from([500, 400, 0, 1_000])] * len(COUNTIES))
outages = st.sampled_from([set(), set(), set(), set(PASSES), {45}, {-10, 5, 25}, {25, 45, 185}])


@dataclass
class Advisory:
    by_text: tuple
    by_gis: tuple
    gis_after: int  # minutes
    warned: str | None
    nhc_down: set
    recipient_down: set
    watch_down: set


advisories = st.builds(
    Advisory, orders, orders, st.sampled_from([20, 40, 120, 9_999]), st.sampled_from([None, *COUNTIES]), *[outages] * 3
)


@dataclass
class Manager:
    """``given`` has, by advisory and county, each different order that came."""

    believes: dict = field(default_factory=lambda: dict.fromkeys(COUNTIES, 0))
    given: dict = field(default_factory=dict)

    def read(self, body):
        lead, *lines = body.replace(",", "").splitlines()
        before = dict(self.believes)
        for county in COUNTIES:
            line = next((line for line in lines if line.startswith(f"{county}: ")), None)
            if line:
                self._read_line(county, line)
            if line and self.believes[county] != before[county]:
                self.given.setdefault((re.search(r"advisory (\d+)", body)[1], county), []).append(self.believes[county])
        if total := re.search(r"[Oo]pen (\d+) places now", lead):
            assert int(total[1]) == sum(self.believes.values())

    def _read_line(self, county, line):
        told = self.believes[county]
        if stands := re.search(r"order for (\d+) places in all stands", line):
            assert int(stands[1]) == told
            return
        order = re.search(r"open (\d+) places now", line)
        order = self.believes[county] = int(order[1]) if order else 0
        if order > told:
            assert (f"Up from {told} places in all to {order}." if told else "This order is new.") in line
        elif order < told:
            fall = f"down from {told} places in all to {order}" if order else f"to open {told} places has ended"
            assert f"{fall} because" in line
        else:
            assert ("Same order" in line) == bool(told) and not re.search("Up from|down from|has ended", line)


def forecast(source, number, places):
    cycle = FIRST_CYCLE + number * CYCLE
    published_at = cycle + (TEXT_LAG if source == "text" else GIS_LAG)
    return CountyForecast(source, str(number), "Quill", cycle, published_at, np.array(places), np.zeros(1))


def advice(agenda, warned):
    if agenda.footing is Footing.LAPSED or not agenda.known.forecasts:
        return briefing(status="no_advice", at=agenda.present)
    latest = latest_bulletin(agenda.known, agenda.present).latest
    regions = [
        region(
            county,
            int(places),
            places_if_doubled=places + SMALL_FALL,
            warnings=("hurricane_warning",) * (county in warned),
        )
        for county, places in zip(COUNTIES, latest.probability, strict=True)
    ]
    return briefing(*regions, at=agenda.present, published_at=latest.published_at, advisory=latest.advisory)


class Watch:
    def __init__(self):
        self.log = WatchLog(storms={STORM: StormLog(first_listed=FIRST_CYCLE)})
        self.log.mail.enrol(["manager"])
        self.manager = Manager()

    def __call__(self, now, at_hand, warned, is_recipient_down=False):
        in_order = tuple(sorted(at_hand, key=lambda each: each.published_at))
        present = max([now, *(each.published_at for each in in_order)])
        agenda = Agenda(self.log.storms[STORM], StormForecasts(storm_by_id(STORM), "FL", in_order), present, "", {})
        if agenda.has_changed:
            post_standing(self.log.mail, Standing(advice(agenda, warned), agenda.footing, gis_due_at=agenda.gis_due_at))
        agenda.note_done()
        self.log = WatchLog.model_validate_json(self.log.model_dump_json())

        box = self.log.mail.boxes["manager"]
        while box.outbox and not is_recipient_down:
            self.manager.read(box.outbox[0].body)
            box.note_attempt(has_arrived=True)


@given(st.lists(advisories, min_size=3, max_size=5))
def test_what_a_recipient_is_told_is_consistent_and_ends_at_the_latest_order(course):
    watch, online, at_hand, warned = Watch(), [], [], set()
    ran_at = {}  # by advisory, the minutes of its passes
    course[-1] = replace(course[-1], nhc_down=course[-1].nhc_down - {185}, watch_down=course[-1].watch_down - {185})
    for number, each in enumerate(course):
        text, gis = forecast("text", number, each.by_text), forecast("5km", number, each.by_gis)
        online += [(text.published_at - 15 * MINUTE, text), (text.published_at + each.gis_after * MINUTE, gis)]
        warned.add(each.warned)
        for minutes in PASSES:
            now = text.published_at + minutes * MINUTE
            if minutes not in each.nhc_down:
                at_hand = [product for since, product in online if since <= now]
            if minutes not in each.watch_down:
                watch(now, at_hand, warned, minutes in each.recipient_down)
                ran_at.setdefault(number, []).append(minutes)
    watch(now + MINUTE, at_hand, warned)

    last = course[-1]
    for county, places in zip(COUNTIES, last.by_gis if last.gis_after < 185 else last.by_text, strict=True):
        assert places <= watch.manager.believes[county] <= places + SMALL_FALL
    for (number, _), different_orders in watch.manager.given.items():
        each = course[int(number)]
        is_gis_in_time = each.gis_after <= 45 and 45 not in each.nhc_down
        earlier = [minutes[-1] for before, minutes in ran_at.items() if before < int(number)]
        was_wait_left_open = bool(earlier) and earlier[-1] < 45
        assert len(different_orders) == 1 or not is_gis_in_time or was_wait_left_open


def test_a_watch_that_runs_only_just_after_each_advisory_still_sends_orders():
    watch, at_hand, believed = Watch(), [], []
    for number, places in enumerate([400, 500, 1_000]):
        at_hand.append(forecast("text", number, (places, 0)))
        watch(at_hand[-1].published_at + 5 * MINUTE, at_hand, set())
        believed.append(watch.manager.believes["Lee"])
    assert believed == [0, 500, 1_000]
