"""No two statements of a briefing conflict. The times are read back from the words, as a manager would read them."""

import re
from collections import Counter
from dataclasses import replace
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from esot import advise, load_forecasts, load_plan, replay
from esot.clock import HOUR
from esot.reports.briefing import region_lines, tables
from esot.reports.briefing.text import advice_sentences, order_sentences, region_sentences
from tests.reports.cases import quick

TIME = r"(\w{3}) (?:\d+ \w{3}, )?(\d+)(?::(\d\d))? ([AP])M EDT"
AGES = (0, 2.5, 8.5)  # hours: a forecast is used until it is nine hours old


def time_after(words, text, now):
    """The time that follows the words, on the weekday of that name from two days ago on."""
    found = re.search(words + TIME, text)
    if not found:
        return None
    weekday, hour, minute, half = found.groups()
    today = now.astimezone(ZoneInfo("America/New_York"))
    day = next(day for day in (today + timedelta(days=n) for n in range(-2, 5)) if f"{day:%a}" == weekday)
    return datetime(
        day.year, day.month, day.day, int(hour) % 12 + 12 * (half == "P"), int(minute or 0), 0, 0, day.tzinfo
    )


def check(briefing, seen):
    (region,) = briefing.regions
    now = briefing.at.replace(second=0, microsecond=0)
    order = order_sentences.headline(region)
    paragraphs = [
        advice_sentences.by_when(briefing),
        *region_sentences.alarms(region, briefing),
        *region_sentences.facts(region, briefing),
    ]
    text = " ".join(paragraphs)
    line = region_lines.region_line(region, briefing)

    ready = {time_after(words, text, now) for words in ("to be ready by ", "are ready ", r"makes it [\d,]+ by ")}
    ready = (ready | {time_after("", line.ready_by, now)}) - {None}
    assert len(ready) <= 1
    assert all(time >= now + briefing.lead_hours * HOUR for time in ready)
    assert ("Order now" in text) == (region.places_to_open > 0) == bool(re.fullmatch(r"open [\dc].* now", order))

    look_again = time_after("next advisory, by ", text, now)
    assert look_again is None or look_again > now
    rows = tables.class_rows(region, briefing)[1:]
    pairs = [(time_after("", row[4], now), time_after("", row[5], now)) for row in rows]
    pairs.append((time_after("most likely on ", text, now), time_after("must come by ", text, now)))
    for likely, last in pairs:
        assert likely is None or likely >= now
        assert last is None or last >= (look_again or now)
        assert likely is None or last is None or likely <= last
        seen["both times"] += bool(likely and last)

    for row, advice in zip(rows, region.classes, strict=True):
        if advice.action == "wait" and advice.last_order_at and advice.last_order_at < briefing.at:
            seen["passed"] += 1
            assert row[2] != "Wait"
    if region.has_passed:
        seen["gone"] += 1
        assert not ready
        assert "It is late" not in text
        assert "later order" not in text
        assert "so wind brings no more orders" in text
    if order == "no threat":
        assert not region.warning
        assert line.people == tables.BLANK
    if "It is late" in text and briefing.model == "turnout":
        seen["late"] += 1
        assert "wait" not in order
        assert "must come by" not in text


@pytest.mark.slow
@pytest.mark.parametrize("model", ["turnout", "onset"])
def test_real_storms_followed_or_not(model):
    seen = Counter()
    plan = load_plan()
    for name in ("florence", "dorian"):
        storm = load_forecasts(name)
        followed = [briefing for briefing in replay(storm, plan, quick(model)) if briefing.regions]
        ignored = [advise(storm, plan, briefing.at, settings=quick(model)) for briefing in followed[::5]]
        for briefing in (*followed, *ignored):
            for age in AGES:
                check(replace(briefing, at=briefing.at + age * HOUR), seen)
    assert all(seen[case] for case in ("both times", "passed", "gone"))
    assert seen["late"] or model == "onset"
