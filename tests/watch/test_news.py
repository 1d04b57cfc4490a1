"""Which changes of advice take an alert."""

from dataclasses import replace

import pytest

from esot import Settings, advise, load_forecasts, load_plan
from esot.reports.briefing.text.advice_sentences import summary
from esot.watch.alert_text import alert
from esot.watch.log import StormLog
from esot.watch.news import hear
from esot.watch.sending.length_limits import Limits, fitted
from esot.watch.sending.markup import TEXT
from tests.support import products as made

HURRICANE, SURGE, TROPICAL_STORM = "hurricane_warning", "surge_warning", "tropical_storm_warning"


@pytest.fixture(scope="module")
def storm(tmp_path_factory):
    return load_forecasts(made.STORM, made.write_storm(tmp_path_factory.mktemp("wsp")))


@pytest.fixture(scope="module")
def briefing(storm):
    return advise(storm, load_plan(), made.issued_at(12))


def changed(briefing, *regions):
    """With a region for each dictionary of fields, named A, B and so on."""
    nothing = replace(briefing.regions[0], advised_places=0, places_if_doubled=0)
    named = [replace(nothing, region=name, title=name, **fields) for name, fields in zip("AB", regions, strict=False)]
    return replace(briefing, regions=tuple(named))


def places(advised, if_doubled=None, **fields):
    return {"advised_places": advised, "places_if_doubled": if_doubled or advised, **fields}


def alerts(briefings):
    log = StormLog()
    return [log.note(briefing)[0] for briefing in briefings]


@pytest.mark.parametrize(
    "course",
    [
        [(places(0), False), (places(400), True), (places(400), False), (places(500), True), (places(0), True)],
        # A close call that tips down and up again.
        [(places(500), True), (places(400, 500), False), (places(500), False), (places(300, 400), True)],
        # The order is followed, and then exceeded.
        [(places(400), True), (places(400, open_places=400), False), (places(900, open_places=900), False)],
        # What was recorded by mistake hid an order.
        [(places(900, open_places=900), False), (places(400), True)],
        [({"is_overfull": True}, True), ({"is_overfull": True}, False), ({}, False), ({"is_overfull": True}, True)],
        [({"warnings": ("hurricane_watch",)}, False), ({"warnings": (TROPICAL_STORM,)}, True)],
        [({"warnings": (HURRICANE,)}, True), ({}, False), ({"warnings": (HURRICANE,)}, False)],
        [
            ({"warnings": (HURRICANE,)}, True),
            ({"warnings": (HURRICANE, SURGE)}, True),
            ({"warnings": (TROPICAL_STORM,)}, False),
        ],
    ],
)
def test_a_course_of_advice(briefing, course):
    assert alerts(changed(briefing, fields) for fields, _ in course) == [is_due for _, is_due in course]


def test_an_alert_on_one_region_tells_of_the_others_too(briefing):
    course = [(places(0), places(500)), (places(100), places(400, 500)), (places(100), places(500))]
    assert alerts(changed(briefing, *regions) for regions in course) == [True, True, True]


def test_the_reason_follows_the_words_of_the_page(briefing):
    before, _ = hear({}, changed(briefing, places(400), places(500)))
    now = changed(briefing, places(400, warnings=(SURGE,), warning=SURGE), places(900))
    message = alert(now, "page.html", hear(before, now)[1])
    assert message.title.endswith(summary(now))
    assert message.body.splitlines()[:2] == [
        f"{summary(now)}. New surge warning: A.",
        "Changed since the last alert: B.",
    ]
    link = "https://example.org/" + "x" * 40
    sms = fitted(message.title, message.body, link, TEXT, Limits(title=0, body=160))[1]
    assert sms.startswith(f"{message.title}. New surge warning: A.")


def test_what_the_first_format_knew_by_class_is_not_news_again(storm):
    by_class = advise(storm, load_plan(), made.issued_at(12), settings=Settings().updated({"advice.model": "onset"}))
    (region,) = by_class.regions
    assert StormLog(advised_classes={region.region: region.advised_classes}).note(by_class) == (False, [])
    assert StormLog(advised_classes={region.region: region.advised_classes - 1}).note(by_class)[0]


def test_a_change_found_late_says_so_next_and_gives_no_deadline(briefing):
    assert "Order now" in alert(briefing, "page.html").body.splitlines()[1]
    late = alert(briefing, "page.html", is_latest=False).body
    assert "catching up" in late.splitlines()[1] and "Order now" not in late
