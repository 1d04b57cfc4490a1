"""Where each region stands, and which a manager should read first."""

from collections.abc import Iterable
from enum import IntEnum

from esot.advice.results import Briefing, RegionAdvice
from esot.english import rounded
from esot.nhc.warnings import KINDS

_ALMOST_NOBODY = 10
_FEW_PEOPLE = 50  # even the top of such a range fits one small building


class Stance(IntEnum):
    """The most urgent first."""

    OPEN = 1
    ALL_OPEN = 2
    HOLD = 3  # some places are open, and no more are advised yet
    WAIT = 4
    PASSED = 5
    NO_THREAT = 6


def stance(region: RegionAdvice) -> Stance:
    if region.places_to_open > 0:
        return Stance.OPEN
    if region.has_passed and not region.is_overfull:
        return Stance.PASSED
    if not _may_be_threatened(region):
        return Stance.NO_THREAT
    if all(advice.action == "already_open" for advice in region.classes):
        return Stance.ALL_OPEN
    return Stance.HOLD if region.open_places else Stance.WAIT


def _may_be_threatened(region: RegionAdvice) -> bool:
    """An official watch or warning is a threat, however low the chance of wind."""
    has_other_threat = region.warning or region.has_flood_threat or region.is_overfull
    return bool(region.is_threatened or has_other_threat or not region.has_wind_forecast)


def is_in_places(region: RegionAdvice) -> bool:
    """``turnout`` advises places for a range of people; ``onset`` advises whole classes."""
    return region.demand_median is not None or not region.has_wind_forecast


def is_for_wind(region: RegionAdvice) -> bool:
    """Whether it has an order that answers to the coming winds, and so can be in time or late."""
    has_other_cause = region.is_due_to_count or region.is_overfull or region.is_due_to_flood or region.has_passed
    return stance(region) is Stance.OPEN and region.has_wind_forecast and not has_other_cause


def expects_people(region: RegionAdvice) -> bool:
    """The peak is remembered after the threat has ended, when it is no longer to be expected."""
    return region.has_wind_forecast and not region.has_passed and stance(region) is not Stance.NO_THREAT


def is_almost_nobody(people: float) -> bool:
    """So small a figure would be false comfort, since it counts nobody who flees a flood."""
    return rounded(people) < _ALMOST_NOBODY


def people_expected(region: RegionAdvice) -> float:
    """Only of a region that ``has_wind_forecast``. No figure may stand in for one that is unknown."""
    people = region.expected_demand if region.demand_median is None else region.demand_median
    assert people is not None
    return people


def shortfall(region: RegionAdvice) -> int:
    """The people left without a place once the region's whole plan is open, by the figures that are shown."""
    expected = rounded(people_expected(region)) if expects_people(region) else 0
    present = (region.people_counted or 0) if region.is_overfull else 0
    return max(max(expected, present) - region.plan_places, 0)


def is_near_the_storm(region: RegionAdvice) -> bool:
    """Its winds and its warnings can reach further than the distance that counts as near its track."""
    return bool(region.is_near_storm or region.is_threatened or region.warning or region.has_flood_threat)


def has_water(region: RegionAdvice) -> bool:
    """Whether any flooding, surge or rain is forecast in it."""
    water = region.water
    figures = water.surge_low_ft, water.surge_high_ft, water.rain_low_in, water.rain_high_in
    return region.has_flood_threat or any(figures) or bool(water.unread)


def is_quiet(region: RegionAdvice) -> bool:
    """Whether there is nothing to do, to watch or to close."""
    if region.is_overfull or region.warning or region.open_places or has_water(region):
        return False
    if region.shelters_open or region.people_counted or any(building.is_open for building in region.set_aside):
        return False
    if not region.has_wind_forecast:
        return stance(region) is not Stance.OPEN
    if stance(region) is Stance.WAIT:
        return region.demand_high is not None and region.demand_high < _FEW_PEOPLE and not shortfall(region)
    return not (stance(region) is Stance.OPEN or region.is_threatened)


def by_urgency(regions: Iterable[RegionAdvice]) -> list[RegionAdvice]:
    return sorted(regions, key=_rank)


def active_regions(briefing: Briefing) -> list[RegionAdvice]:
    """Those that get a line of their own, the most urgent first. A plan's only region always does."""
    if len(briefing.regions) == 1:
        return list(briefing.regions)
    return by_urgency(region for region in briefing.regions if not is_quiet(region))


def quiet_regions(briefing: Briefing) -> list[RegionAdvice]:
    if len(briefing.regions) == 1:
        return []
    return [region for region in briefing.regions if is_quiet(region)]


def _rank(region: RegionAdvice) -> tuple[float, ...]:
    """People already without a place, then orders; among those alike, the gravest warnings, shortfalls and size."""
    return (
        not region.is_overfull,
        stance(region) is not Stance.OPEN,
        region.warning != "flash_flood_emergency",
        not (expects_people(region) or region.has_flood_threat),
        not region.has_grave_warning,
        not shortfall(region),
        -region.places_to_open,
        KINDS.index(region.warning) if region.warning else len(KINDS),
        not region.has_flood_threat,
        -people_expected(region) if region.has_wind_forecast else 0,
    )
