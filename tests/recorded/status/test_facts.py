"""What lists and managers' entries together say of a region, at any time."""

import pandas as pd

from esot.data_contracts.forecasts import PROBABILITIES
from esot.data_contracts.recorded import HEAD_COUNTS, OPENINGS, SHELTER_STATUS
from esot.recorded.facts import Recorded
from esot.recorded.ledger import recorded_places, recorded_storms, turnout_counts
from tests.recorded.status.conftest import STORM, hour

OAK = "Oak High School"
FIR = "Fir Elementary School"
ELM = "Elm Recreation Center"


def listing(**people):
    names = {"oak": OAK, "fir": FIR, "elm": ELM}
    return "name,occupancy\n" + "".join(f"{names[name]},{count}\n" for name, count in people.items())


def forecast(desk, chances):
    """By hour, the chance of 34 kt in Horry."""
    same = {"county_fips": "45051", "county": "Horry", "threshold_kt": 34, "lead_hours": 120, "source": "gis"}
    rows = [{"cycle": hour(at), "published_at": hour(at), "probability": chance} for at, chance in chances.items()]
    desk.datasets.update(PROBABILITIES, STORM, lambda _: pd.DataFrame(rows).assign(is_far_from_places=False, **same))


def test_shelters_open_fill_and_close_and_no_time_sees_a_later_list(desk):
    desk.record(listing(oak=10, fir=200, elm=5))
    desk.record(listing(oak=30, elm=5), 2)
    desk.record(listing(oak=40, fir=7), 4)

    assert desk.facts(-1) == Recorded()
    assert desk.facts(1) == Recorded(
        0, 600, (FIR, OAK), 210, hour(0), listed_at=hour(0), shelters_open=2, full_shelters=(FIR,)
    )
    assert (desk.facts(3).shelters, desk.facts(3).closed_shelters, desk.facts(3).open_places) == ((OAK,), (FIR,), 400)
    assert desk.facts(4).closed_shelters == ()
    assert desk.facts(4).counts == [(hour(0), 210), (hour(2), 30), (hour(4), 47)]
    south = desk.facts(4, "south")
    assert (south.shelters_open, south.open_places, south.people, south.closed_shelters) == (0, 0, 0, (ELM,))

    read = desk.datasets.read
    assert read(OPENINGS, STORM).query("region == 'south'").open_places.tolist() == [500, 500, 0]
    assert read(HEAD_COUNTS, STORM).query("region == 'north'").people.tolist() == [210, 30, 47]
    assert read(SHELTER_STATUS, STORM).query("status == 'closed'").shelter.tolist() == [FIR, ELM]
    assert recorded_storms(desk.datasets) == [STORM]


def test_a_blank_count_is_unknown_and_the_last_one_stands(desk):
    desk.record(listing(oak=10, fir="", elm=""))
    assert (desk.facts(0).people, desk.facts(0, "south").people) == (10, None)
    desk.record(listing(oak="", fir="", elm=3), 1)
    assert desk.facts(1).counts == [(hour(0), 10)]
    desk.record(listing(oak="", fir=4, elm=3), 2)
    assert desk.facts(2).counts == [(hour(0), 10), (hour(2), 14)]


def test_a_managers_entry_wins_for_six_hours(desk):
    desk.record(listing(oak=10))
    desk.enter(1, places={"north": 900}, people={"north": 80})
    desk.record(listing(oak=20), 2)
    desk.record(listing(oak=400), 3)

    during = desk.facts(6.9)
    assert (during.open_places, during.shelters_open, during.full_shelters) == (900, None, (OAK,))
    assert during.counts == [(hour(0), 10), (hour(1), 80)]
    after = desk.facts(7)
    assert (after.open_places, after.counts[1:]) == (400, [(hour(1), 80), (hour(3), 400)])
    assert [places for _, places in recorded_places(desk.datasets, STORM, desk.plan)["north"]] == [400, 900, 400]


def test_an_entry_outlasts_a_list_that_is_older_and_a_building_adds_to_it(desk):
    desk.record("name,county,capacity,occupancy\nLions Club,Horry,250,10\n")
    desk.enter(1, shelters=[FIR])
    assert (desk.facts(20).open_places, desk.facts(20).shelters) == (450, (FIR,))


def test_a_list_with_no_capacities_takes_no_recorded_places_away(desk):
    desk.enter(0, places={"north": 700})
    desk.record("name,county,occupancy\nLions Club,Horry,10\n", 8)
    assert (desk.facts(8).open_places, desk.facts(8).shelters_open, desk.facts(8).people) == (700, 1, 10)
    assert "No capacity is known for 1 open shelter" in desk.notices(8)


def test_a_list_for_the_same_time_corrects_and_an_earlier_one_fits_in(desk):
    desk.record(listing(oak=900, fir=1), 5)
    desk.record(listing(oak=95), 5)
    assert (desk.facts(5).counts, desk.facts(5).closed_shelters) == ([(hour(5), 95)], ())
    desk.record(listing(oak=9, elm=4), 0)
    assert (desk.facts(1, "south").open_places, desk.facts(5, "south").open_places) == (500, 0)
    assert desk.facts(5).counts == [(hour(0), 9), (hour(5), 95)]


def test_people_inside_before_the_threat_take_up_places_but_are_not_turnout(desk):
    forecast(desk, {-2: 0.02, 4: 0.3})
    desk.record(listing(oak=60))
    desk.record(listing(oak=100, fir=25), 10)
    desk.record(listing(oak=45, fir=30), 20)

    assert [(desk.facts(at).people, desk.facts(at).people_before) for at in (1, 10, 20)] == [
        (60, 60),
        (125, 60),
        (75, 45),
    ]
    assert [people - 45 for _, people in desk.facts(20).counts] == [0, 65, 30]
    assert [people for _, people in turnout_counts(desk.datasets, STORM, desk.plan)["north"]] == [0, 65, 30]


def test_they_are_turnout_unless_a_forecast_shows_that_there_was_no_threat(desk):
    desk.record(listing(oak=60))
    assert desk.facts(9).people_before == 0
    forecast(desk, {4: 0.3})
    assert desk.facts(9).people_before == 0
    forecast(desk, {-40: 0.0, 4: 0.3})
    assert desk.facts(9).people_before == 0
