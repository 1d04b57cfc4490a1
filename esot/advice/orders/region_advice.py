"""One region's advice, in the records that a briefing holds."""

from dataclasses import replace
from typing import Literal

from esot.advice.models.interface import THREAT_FLOOR
from esot.advice.models.levels import level_covering
from esot.advice.orders.by_class import Solved, spans
from esot.advice.orders.floods import flood_cause
from esot.advice.orders.offer import Offer, Opening, offer_of
from esot.advice.orders.rule import Order
from esot.advice.orders.situation import Ordered, Situation
from esot.advice.results import RegionAdvice, ShelterOrder
from esot.clock import HOUR
from esot.geography.counties import load_state
from esot.nhc.counties.interpolate import FAR_KM
from esot.plan.model import Region, Shelter
from esot.water.conditions import highest


def advise_region(order: Order) -> RegionAdvice:
    question = order.question
    outlook = question.outlook
    solved = Solved(order)
    low, median, high = order.demand.peak or (None, None, None)
    exposed = int(outlook.strength.sum(axis=1).argmax())
    arrival = outlook.strength[exposed, :, None] * outlook.timing[exposed]
    return replace(
        _with_chances(order, solved.ordered),
        classes=tuple(map(solved.class_advice, spans(order.situation.stock))),
        is_late=question.is_late,
        exposed_county=question.region.counties[exposed],
        chance_before_ready=tuple(question.inside_lead.max(axis=0).tolist()),
        arrival=tuple(map(tuple, arrival.tolist())),
        expected_demand=order.demand.mean,
        demand=order.demand.by_threshold,
        far_counties=_far_counties(order),
        places_if_halved=solved.places_if_halved,
        places_if_doubled=solved.places_if_doubled,
        shelters=_shelters(order.offer, solved.ordered.opening),
        demand_low=low,
        demand_median=median,
        demand_high=high,
        people_arrive_at=question.time_at(order.demand.arrival_hour),
        last_order_at=solved.last_order_at,
    )


def outline_region(order: Order) -> RegionAdvice:
    """The order, the warnings and the chances: all that a later briefing is compared with, for far less work."""
    return _with_chances(order, order.ordered(order.level()))


def advise_without_wind(situation: Situation, is_handed_over: bool) -> RegionAdvice:
    """From head counts, warnings and floods alone."""
    stock = situation.stock
    offer = offer_of(stock, stock.region.people, situation.settings)
    approach = situation.approach
    has_passed = bool(approach and approach.has_gone_by.any() and approach.is_leaving.all())
    ordered = situation.with_floors(offer, Opening(stock.open_places), has_passed or is_handed_over)
    advice = _bare(situation, ordered, has_passed)
    return replace(
        advice,
        has_wind_forecast=False,
        is_near_storm=approach is None or advice.is_near_storm,
        is_threatened=advice.is_threatened or (situation.has_grave_warning and not has_passed),
        shelters=_shelters(offer, ordered.opening),
    )


def _with_chances(order: Order, ordered: Ordered) -> RegionAdvice:
    question = order.question
    advice = _bare(order.situation, ordered, order.has_passed)
    return replace(
        advice,
        ready_at=question.bulletin.published_at + question.timetable.lead_hours * HOUR,
        is_threatened=advice.is_threatened or question.is_threatened,
        is_near_storm=advice.is_near_storm or bool(question.history.strength.max() >= THREAT_FLOOR),
        chance=tuple(question.outlook.strength.max(axis=0).tolist()),
        storm_gone_at=question.time_at(question.gone_hour),
    )


def _bare(situation: Situation, ordered: Ordered, has_passed: bool) -> RegionAdvice:
    """All that is known with no forecast of wind."""
    stock = situation.stock
    region = stock.planned
    recorded = stock.recorded
    advised = ordered.opening.places
    approach = situation.approach
    nearest_at, nearest_km = (approach and approach.nearest) or (None, None)
    return RegionAdvice(
        region=region.name,
        title=region.title,
        fips=region.fips,
        counties=region.counties,
        zone=zone_of(region),
        classes=tuple(span.unpriced(advised) for span in spans(stock)),
        open_classes=recorded.open_classes,
        advised_classes=max(recorded.open_classes, region.class_at(level_covering(stock.class_ends, advised))),
        ready_at=situation.at + situation.settings.lead_hours * HOUR,
        is_threatened=situation.has_flood_threat or advised > stock.open_places,
        is_late=False,
        exposed_county="",
        chance=(),
        chance_before_ready=(),
        arrival=(),
        expected_demand=None,
        demand=(),
        far_counties=(),
        demand_note=region.demand_note,
        open_places=stock.open_places,
        advised_places=advised,
        places_if_halved=advised,
        places_if_doubled=advised,
        set_aside=stock.set_aside,
        shelters_open=recorded.shelters_open,
        listed_at=recorded.listed_at,
        people_counted=recorded.people,
        counted_at=recorded.counted_at,
        is_overfull=situation.people_now > stock.open_places,
        is_due_to_count=ordered.is_due_to_count,
        warning=situation.warnings[0] if situation.warnings else None,
        warnings=situation.warnings,
        is_due_to_warning=ordered.is_due_to_warning,
        has_passed=has_passed,
        is_near_storm=bool(approach and approach.may_come_near),
        nearest_at=nearest_at,
        nearest_km=nearest_km,
        water=highest([situation.water_in(fips) for fips in region.fips]),
        is_coastal=situation.is_coastal,
        has_flood_threat=situation.has_flood_threat,
        flood_cause=flood_cause(situation.floods),
        is_due_to_flood=ordered.is_due_to_flood,
    )


def zone_of(region: Region) -> str:
    """Of a region in two time zones, the one with more residents."""
    state = load_state(region.state)
    residents: dict[str, float] = {}
    for county in state.positions(region.fips):
        zone = state.zones[county]
        residents[zone] = residents.get(zone, 0) + state.residents[county]
    return max(residents, key=residents.__getitem__)


def _far_counties(order: Order) -> tuple[str, ...]:
    region = order.question.region
    nearest_km = order.question.bulletin.latest.nearest_km[load_state(region.state).positions(region.fips)]
    return tuple(county for county, km in zip(region.counties, nearest_km, strict=True) if km > FAR_KM)


def _shelters(offer: Offer, opening: Opening) -> tuple[ShelterOrder, ...]:
    full = set(offer.stock.recorded.full_shelters)

    def order(shelter: Shelter, action: Literal["open", "already_open", "assumed_open"]) -> ShelterOrder:
        return ShelterOrder(
            shelter.name,
            shelter.county,
            shelter.fips,
            shelter.shelter_class,
            shelter.places,
            action,
            shelter.address,
            shelter.evacuation_zone,
            shelter.surge_zone,
            shelter.takes_pets,
            shelter.longitude,
            shelter.latitude,
            is_full=shelter.name in full,
        )

    return (
        *(order(shelter, "already_open") for shelter in offer.recorded_open),
        *(order(shelter, "assumed_open") for shelter in offer.assumed_open),
        *(order(shelter, "open") for shelter in opening.buildings),
    )
