"""A made-up storm that floods an inland county after landfall, through the watch and stand-ins for both services."""

import pytest

from esot.watch.log import WATCH_FILE, WatchLog
from tests.support import products as made
from tests.support import water
from tests.support.products import HOUR, STORM, issued_at
from tests.support.watching import Watch, titles
from tests.support.water import GREENVILLE

pytestmark = pytest.mark.slow

MINUTE = HOUR / 60
ASHORE = (-81.0, 33.5)
ORDER = "Greenville: open 1,200 places now"


@pytest.fixture
def watch(nhc, nws, inbox, out, tmp_path):
    """It begins with the storm ashore, and with no wind to come in Greenville."""
    plan = tmp_path / "plan.csv"
    plan.write_text("Shelter,County,Capacity\nHill School,Greenville,1200\nRidge Gym,Greenville,1200\n")
    rows = {("CHARLESTON SC", 34): [5] * 7}
    nhc.release(STORM, "Quill", 1, issued_at(1), made.text_product(rows, issued_at(1), wind_kt=40))
    nhc.release_public(STORM, 1, issued_at(1), ASHORE, status="Tropical Storm", wind_mph=45)
    return Watch(out, nhc.settings | nws.settings | {"notify.url": inbox.url, "advice.paths": 200}, {"plan": plan})


def greenville(result):
    (region,) = result.briefings[-1].regions
    return region


def test_a_watch_an_order_and_an_alert_which_outlast_the_handover_and_both_services(watch, nhc, nws, inbox, out):
    start = issued_at(1) + HOUR
    flood_watch = water.flood_watch(GREENVILLE, start, start + 40 * HOUR, rain="3 to 5")
    nws.issue(start, [flood_watch])
    region = greenville(watch(start))
    assert (region.warnings, region.advised_places, inbox.titles) == (("flood_watch",), 0, [])

    # Between advisories.
    flooding = start + 2 * HOUR
    nws.issue(flooding, [flood_watch, water.flash_flood(GREENVILLE, flooding, start + 30 * HOUR, "CATASTROPHIC")])
    assert greenville(watch(flooding + 5 * MINUTE)).is_due_to_flood
    (title,) = inbox.titles
    assert title.startswith(f"5 min old. Quill (AL302024): Flash flood emergency in Greenville. {ORDER}")

    nhc.release_public(STORM, 2, issued_at(2), ASHORE, is_wpc=True, status="Remnants Of", wind_mph=25)
    nws.renew(issued_at(2))
    result = watch(issued_at(2))
    assert not result.briefings[-1].has_wind_forecast and greenville(result).advised_places == 1_200

    # NHC's outage, and then its list without the storm.
    nhc.is_down = True
    nws.renew(issued_at(3))
    assert [failure[:10] for failure in watch(issued_at(3)).failures] == ["NHC's list"]
    nhc.is_down = False
    nhc.retire(STORM)
    nws.renew(issued_at(4))
    assert watch(issued_at(4)).failures == [] and len(inbox.titles) == 1
    assert "open at least 1,200 places now" in (out / "reports" / "latest.html").read_text().replace("\xa0", " ")

    # The Weather Service's outage outlasts its alerts. A brief one is no news, and a long one is no all-clear.
    nws.is_down = True
    assert watch(issued_at(4) + 10 * MINUTE).failures == [] and len(inbox.titles) == 1
    assert "not known whether the flooding goes on" in watch(start + 41 * HOUR).failures[0]
    assert titles(inbox)[1:] == ["Quill (AL302024): No advice"] and "still stand" in inbox.messages[1]["message"]

    nws.is_down = False
    nws.issue(start + 42 * HOUR)
    assert watch(start + 42 * HOUR).failures == []
    assert "1,200 places" in inbox.messages[2]["message"] and "Keep open any shelter" in inbox.messages[2]["message"]
    assert WatchLog.load(out / WATCH_FILE).active == {}


def test_an_inland_warning_is_alerted_at_once_even_while_nhc_is_down(watch, nhc, nws, inbox):
    start = issued_at(1) + HOUR
    nws.is_down = True
    result = watch(start)
    assert result.failures == [] and result.briefings[-1].has_wind_forecast
    assert not result.briefings[-1].are_alerts_known and any("Weather Service" in each for each in result.notices)

    nhc.is_down, nws.is_down = True, False
    nws.issue(start + HOUR, [water.tropical_alert("Hurricane Warning", GREENVILLE, start + HOUR)])
    watch(start + HOUR)
    (message,) = inbox.messages
    assert ORDER in message["title"] and "New hurricane warning: Greenville." in message["message"]
