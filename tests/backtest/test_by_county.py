"""Each county scored as its own region, with and without its head counts."""

import pytest

from esot import Settings, advise, load_forecasts, load_plan
from esot.backtest.turnout.by_county import CountyCase, CountyPlaces, summarise_counties
from esot.backtest.turnout.follow import PastStorm, follow, follow_with_counts
from esot.backtest.turnout.scorer import Scorer
from esot.evidence.cases import Timeline, counted_cases
from esot.evidence.counts import Count, Counts
from tests.support import products as made
from tests.support.products import HOUR, issued_at

FEW = Settings().updated({"advice.paths": 200})
CHARLESTON, BERKELEY, DORCHESTER = "45019", "45015", "45035"


@pytest.fixture(scope="module")
def quill(tmp_path_factory):
    return load_forecasts("quill", made.write_storm(tmp_path_factory.mktemp("quill")))


def plan_of(tmp_path, *rows):
    (tmp_path / "plan.csv").write_text("\n".join(["county,demand,capacity", *rows]))
    return load_plan(tmp_path / "plan.csv")


def counts_of(*rows):
    return Counts(tuple(Count(made.STORM, "SC", county, None, at, people, None) for county, at, people in rows))


def test_a_county_with_no_row_had_nobody_and_a_states_own_counts_say_nothing_of_counties():
    (case,), _ = counted_cases(counts_of((CHARLESTON, issued_at(9), 40), (CHARLESTON, issued_at(8), 10)), None)
    assert case.by_county[CHARLESTON].counts == [(issued_at(8), 10), (issued_at(9), 40)]
    assert (len(case.by_county), case.by_county[BERKELEY]) == (46, Timeline())
    (case,), _ = counted_cases(counts_of((None, issued_at(9), 40)), None)
    assert case.by_county is None


def test_counts_are_told_only_from_their_time_and_bring_the_order_that_a_briefing_gives(quill, tmp_path):
    plan = plan_of(tmp_path, "Charleston,2000,90000")
    past = PastStorm(quill, FEW)
    untold = list(follow(past.orders(plan.region())))
    counted_at = issued_at(9) + 2 * HOUR
    told = follow_with_counts(past, untold, [(counted_at, 20_000)])

    assert told[:9] == untold[:9] and told[9].at == counted_at
    briefing = advise(
        quill, plan, counted_at, open_places={"all": told[8].places}, people={"all": 20_000}, settings=FEW
    )
    assert told[9].places == briefing.regions[0].advised_places > 20_000 > untold[-1].places


def test_a_county_cannot_use_its_neighbours_places(quill, tmp_path):
    plan = plan_of(tmp_path, "Charleston,9000,20000", "Berkeley,4000,100", "Dorchester,3000,0")
    start = issued_at(12) + 12 * HOUR
    cases, _ = counted_cases(counts_of((BERKELEY, start, 400), (BERKELEY, start + 10 * HOUR, 0)), plan)
    scores = Scorer(plan, cases, [], FEW).score(quill)

    by_county = {case.county_fips: case for case in scores.county_cases}
    assert scores.cases[0].share_placed == 1
    assert (by_county[BERKELEY].person_hours, by_county[BERKELEY].person_hours_placed) == (4000, 1000)
    assert by_county[CHARLESTON].people == 0 < by_county[CHARLESTON].places_advised
    assert DORCHESTER not in by_county


def test_the_summary_worked_by_hand():
    # People, expected, listed and person-hours; then places and hours placed, without counts and with them.
    rows = [(150, 350, 200, 1000, 300, 900, 300, 900), (950, 200, 900, 3000, 500, 1500, 2000, 2700)]
    rows += [(99, 0, 100, 500, 0, 0, 200, 100), (0, 30, 0, 0, 50, 0, 50, 0)]
    cases = [CountyCase("AL302024", "45019", "Charleston", "SC", *row) for row in rows]
    summary = summarise_counties(cases)
    assert (summary.counties, summary.large_counties, summary.places_listed) == (4, 2, 1200)
    assert summary.median_error == pytest.approx((2 * 4) ** 0.5)
    assert summary.without_counts == CountyPlaces(1, 0.6, places_advised=850, places_where_nobody_came=50)
    assert summary.with_counts == CountyPlaces(2, 0.9, places_advised=2550, places_where_nobody_came=50)
    assert summary.short == [cases[1]]
