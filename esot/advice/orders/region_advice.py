"""One region's order, spelt out class by class."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Literal

import numpy as np

from esot.advice.models.interface import Solution
from esot.advice.models.levels import level_covering
from esot.advice.orders.rule import Order
from esot.advice.results import Action, ClassAdvice, RegionAdvice, ShelterOrder
from esot.arrays import Array
from esot.clock import HOUR
from esot.geography.counties import load_state
from esot.nhc.counties.interpolate import FAR_KM
from esot.plan.choice import choose_shelters
from esot.plan.model import Region
from esot.recorded.facts import Recorded

_RARELY_ORDERED = 0.01


def advise_region(order: Order, recorded: Recorded) -> RegionAdvice:
    question = order.question
    region = question.region
    outlook = question.outlook
    solved = _Solved(order, order.decision.solve(order.open_level))
    advised = order.places(solved.level)
    low, median, high = order.demand.peak or (None, None, None)
    exposed = int(outlook.strength.sum(axis=1).argmax())
    arrival = outlook.strength[exposed, :, None] * outlook.timing[exposed]
    return RegionAdvice(
        region=region.name,
        title=region.title,
        fips=region.fips,
        classes=tuple(solved.class_advice(level) for level in range(1, len(question.class_ends))),
        open_classes=recorded.open_classes,
        advised_classes=max(recorded.open_classes, region.class_at(level_covering(question.class_ends, advised))),
        ready_at=question.bulletin.published_at + question.timetable.lead_hours * HOUR,
        is_threatened=question.is_threatened or advised > question.open_places,
        is_late=question.is_late,
        exposed_county=region.counties[exposed],
        chance=tuple(outlook.strength.max(axis=0).tolist()),
        chance_before_ready=tuple(question.inside_lead.max(axis=0).tolist()),
        arrival=tuple(map(tuple, arrival.tolist())),
        expected_demand=order.demand.mean,
        demand=order.demand.by_threshold,
        far_counties=_far_counties(order),
        open_places=question.open_places,
        advised_places=advised,
        places_if_halved=solved.places_if_halved,
        places_if_doubled=solved.places_if_doubled,
        shelters=_shelters(order, recorded, advised),
        demand_low=low,
        demand_median=median,
        demand_high=high,
        demand_note=region.demand_note,
        people_counted=recorded.people,
        counted_at=recorded.counted_at,
        is_overfull=order.people_now > question.open_places,
        warning=order.warnings[0] if order.warnings else None,
        warnings=order.warnings,
        is_due_to_warning=solved.is_due_to_warning,
        zone=zone_of(region),
        people_arrive_at=solved.time(order.demand.arrival_hour),
        last_order_at=solved.last_order_at,
        storm_gone_at=solved.time(question.gone_hour),
        has_passed=order.has_passed,
    )


def zone_of(region: Region) -> str:
    """Of a region in two time zones, the one with more residents."""
    state = load_state(region.state)
    residents: dict[str, float] = {}
    for county in state.positions(region.fips):
        zone = state.zones[county]
        residents[zone] = residents.get(zone, 0) + state.residents[county]
    return max(residents, key=residents.__getitem__)


@dataclass(frozen=True, eq=False)
class _Solved:
    order: Order
    solution: Solution

    @cached_property
    def level(self) -> int:
        return self.order.bounded(self.solution.level)

    @cached_property
    def places_if_halved(self) -> int:
        return self.order.places(min(self.order.level(0.5), self.level))

    @cached_property
    def places_if_doubled(self) -> int:
        return self.order.places(max(self.order.level(2.0), self.level))

    @property
    def is_due_to_warning(self) -> bool:
        order = self.order
        without_warning = max(self.solution.level, order.level_for_count)
        return not order.has_passed and order.level_for_warning > without_warning

    @cached_property
    def _later_places(self) -> Array:
        """[path, step]: the places open after each order from now on."""
        if self.order.has_passed:
            return np.full((1, 1), self.order.question.open_places)
        return self.order.decision.steps[self.solution.later_levels(self.level)]

    @property
    def last_order_at(self) -> datetime | None:
        demand = self.order.demand
        if demand.peak is None:
            return None
        return self.time(_whole_hour(self.order.question.last_order_hour(demand.by_county, threshold=0)))

    def time(self, hour: float | None) -> datetime | None:
        return None if hour is None else self.order.question.bulletin.cycle + round(hour * 60) * HOUR / 60

    def class_advice(self, class_level: int) -> ClassAdvice:
        """``class_level`` counts the classes that have places, from 1."""
        order = self.order
        question = order.question
        start, end = map(int, question.class_ends[class_level - 1 : class_level + 1])
        is_full = question.open_places >= end
        filled_to = min(max(start, question.open_places), end)

        def action(places: int) -> Action:
            if is_full:
                return "already_open"
            return "open" if places > filled_to else "wait"

        opens_more = order.decision.steps > filled_to
        need = order.decision.need(int(np.searchsorted(order.decision.steps, start, side="right")) - 1)
        advised = order.places(self.level)
        chance_ordered, likely_hour = self._likely_order(start if is_full else filled_to)
        last_hour = None if is_full else _whole_hour(need.last_order_hour)
        if order.demand.peak:
            likely_hour, last_hour = self._times_that_agree(action(advised), likely_hour, last_hour)
        return ClassAdvice(
            shelter_class=question.region.class_at(class_level),
            places=end - start,
            action=action(advised),
            cost_if_open=None if is_full else float(self.solution.cost[opens_more].min()),
            cost_if_wait=None if is_full else float(self.solution.cost[~opens_more].min()),
            probability_needed=need.chance,
            needed_at_kt=need.wind_kt,
            is_late=question.is_late and not is_full,
            probability_ordered=chance_ordered,
            likely_order_at=None if is_full else self.time(likely_hour),
            last_order_at=self.time(last_hour),
            action_if_halved=action(self.places_if_halved),
            action_if_doubled=action(self.places_if_doubled),
            places_open=filled_to - start,
            places_advised=min(max(advised, start), end) - start,
        )

    def _times_that_agree(
        self, action: Action, likely_hour: float | None, last_hour: float | None
    ) -> tuple[float | None, float | None]:
        """A late order still serves, so the costs can favour one. No deadline that it breaks stands beside it."""
        order_hours = self.order.question.timetable.order_hours
        first_chance = order_hours[0 if action == "open" else 1]
        if last_hour is None or last_hour < first_chance or self.order.has_passed:
            return likely_hour, None
        is_in_time = likely_hour is not None and likely_hour <= last_hour
        return likely_hour if is_in_time else None, last_hour

    def _likely_order(self, places: int) -> tuple[float, float | None]:
        """The chance that more than so many places are ever ordered, and the median hour if they are."""
        is_beyond = self._later_places > places
        is_ordered = is_beyond[:, -1]
        chance = float(is_ordered.mean())
        if chance < _RARELY_ORDERED:
            return chance, None
        steps_until = (~is_beyond[is_ordered]).sum(axis=1)
        return chance, float(self.order.question.timetable.order_hours[int(np.median(steps_until))])


def _whole_hour(hour: float | None) -> float | None:
    return None if hour is None else float(np.floor(hour))


def _far_counties(order: Order) -> tuple[str, ...]:
    region = order.question.region
    nearest_km = order.question.bulletin.latest.nearest_km[load_state(region.state).positions(region.fips)]
    return tuple(county for county, km in zip(region.counties, nearest_km, strict=True) if km > FAR_KM)


def _shelters(order: Order, recorded: Recorded, advised_places: int) -> tuple[ShelterOrder, ...]:
    """Places recorded with no names are taken to be the buildings that were advised, or would have been."""
    region = order.question.region
    if not region.shelters:
        return ()

    def chosen(places: int, first: tuple[str, ...]) -> tuple[str, ...]:
        preferred = _up_to(region, first, recorded.advised_shelters, places)
        return tuple(each.name for each in choose_shelters(region, places, order.demand.by_county, preferred))

    already_open = chosen(order.question.open_places, recorded.shelters)
    by_name = {shelter.name: shelter for shelter in region.shelters}
    orders = []
    for name in chosen(advised_places, already_open):
        shelter = by_name[name]
        action: Literal["open", "already_open"] = "already_open" if name in already_open else "open"
        orders.append(ShelterOrder(name, shelter.county, shelter.fips, shelter.shelter_class, shelter.places, action))
    return tuple(orders)


def _up_to(region: Region, kept: tuple[str, ...], earlier: tuple[str, ...], places: int) -> list[str]:
    """All the buildings ``kept``, and then as many of the ``earlier`` as it takes to reach the places."""
    sizes = {shelter.name: shelter.places for shelter in region.shelters}
    names = [name for name in kept if name in sizes]
    held = sum(sizes[name] for name in names)
    for name in earlier:
        if held < places and name in sizes and name not in names:
            names.append(name)
            held += sizes[name]
    return names
