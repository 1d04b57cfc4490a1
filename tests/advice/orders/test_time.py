"""Lateness marks an order and does not shrink it. Once the centre has passed, wind orders nothing."""

import numpy as np
import pytest

from esot import advise, load_forecasts
from esot.advice.forecast.approach import Approach
from esot.water.course import CoursePoint
from tests.support import products as made
from tests.support.products import HOUR, issued_at

NOW = issued_at(1)
COUNTY = np.array([[-80.0, 30.0]])


@pytest.fixture
def advice_at(tmp_path, plan_of):
    plan = plan_of("County,Capacity,Demand", "Charleston,200000,30000")

    def advice(*forecasts):
        """After advisories of (chances, hours to the onset)."""
        for number, (chances, hours) in enumerate(forecasts, start=1):
            text = made.text_product(made.threat(chances, hours), issued_at(number), number, wind_kt=120)
            (tmp_path / f"{number}.txt").write_text(text)
        return advise(load_forecasts(None, tmp_path), plan, issued_at(len(forecasts))).regions[0]

    return advice


@pytest.mark.parametrize("chances", [(0.99, 0.9, 0.7), (0.9, 0.5, 0.2), (0.7, 0.2, 0.05)])
def test_an_order_that_is_not_carried_out_does_not_shrink_as_the_storm_nears(advice_at, chances):
    forecasts = [(chances, hours) for hours in range(48, -6, -6)]
    advice = [advice_at(*forecasts[:count]) for count in (1, 3, 5, 7, 9)]
    orders = [region.advised_places for region in advice]
    assert orders[0] > 0 and orders == sorted(orders)
    assert advice[-1].is_late and not advice[0].is_late


def test_an_order_that_falls_with_the_forecast_says_so(advice_at):
    region = advice_at(((0.99, 0.9, 0.7), 48), ((0.02, 0, 0), 90))
    assert region.advised_places < region.earlier_places and region.fall_reason


def approach(*latitudes_by_hour, longitude=-80.0):
    course = [CoursePoint(NOW + hour * HOUR, longitude, latitude) for hour, latitude in latitudes_by_hour]
    return Approach.from_course(course, NOW, COUNTY)


@pytest.mark.parametrize(
    ("course", "has_gone_by"),
    [
        ([(-12, 28), (0, 29.5), (12, 32)], False),
        ([(-12, 28), (0, 30.5), (12, 32)], True),
        ([(-12, 28), (0, 30.5)], True),
        ([(-12, 28), (-6, 29), (0, 28.9)], False),  # stalled
        ([(-24, 30), (0, 27), (48, 29.5)], False),  # forecast to turn back
        ([(-12, 20), (0, 18)], False),  # it never came near
    ],
)
def test_the_centre_has_gone_by_once_it_has_come_near_and_moves_away_for_good(course, has_gone_by):
    assert approach(*course).has_gone_by.tolist() == [has_gone_by]


def test_a_later_look_at_the_same_course_sees_the_same():
    course = [CoursePoint(NOW - 6 * HOUR, -80.3, 29.0), CoursePoint(NOW, -80.3, 30.15)]
    looks = [Approach.from_course(course, NOW + minutes * HOUR / 60, COUNTY) for minutes in range(0, 180, 13)]
    assert len({(look.has_gone_by.item(), look.nearest[0]) for look in looks}) == 1


def test_the_nearest_approach_is_given_only_where_the_course_shows_it():
    time, km = approach((0, 28), (12, 32), longitude=-79.0).nearest
    assert (time, round(km)) == (NOW + 6 * HOUR, 96)
    assert approach((-12, 26), (0, 28)).nearest is None
