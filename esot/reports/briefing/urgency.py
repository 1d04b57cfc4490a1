"""Where each region stands, and which a manager should read first."""

from collections.abc import Iterable
from enum import IntEnum

from esot.advice.results import Briefing, RegionAdvice
from esot.english import rounded
from esot.nhc.warnings import KINDS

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
    if any(advice.action == "open" for advice in region.classes):
        return Stance.OPEN
    if region.has_passed:
        return Stance.PASSED
    # NHC's own watch or warning is a threat, however low the chance of wind.
    if not (region.is_threatened or region.warning or region.is_overfull):
        return Stance.NO_THREAT
    if all(advice.action == "already_open" for advice in region.classes):
        return Stance.ALL_OPEN
    return Stance.HOLD if region.open_places else Stance.WAIT


def is_in_places(region: RegionAdvice) -> bool:
    """``turnout`` advises places for a range of people; ``onset`` advises whole classes."""
    return region.demand_median is not None


def expects_people(region: RegionAdvice) -> bool:
    """The peak is remembered after the threat has ended, when it is no longer to be expected."""
    return stance(region) < Stance.PASSED


def people_expected(region: RegionAdvice) -> float:
    return region.expected_demand if region.demand_median is None else region.demand_median


def shortfall(region: RegionAdvice) -> int:
    """The people left without a place once the region's whole plan is open, by the figures that are shown."""
    expected = rounded(people_expected(region)) if expects_people(region) else 0
    present = (region.people_counted or 0) if region.is_overfull else 0
    return max(max(expected, present) - region.plan_places, 0)


def is_quiet(region: RegionAdvice) -> bool:
    """Whether there is nothing to do, to watch or to close."""
    if region.is_overfull or region.warning or region.open_places:
        return False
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
    """People already without a place, then orders; among those alike, grave warnings, shortfalls and size."""
    return (
        not region.is_overfull,
        stance(region) is not Stance.OPEN,
        not expects_people(region),
        not region.has_grave_warning,
        not shortfall(region),
        -region.places_to_open,
        KINDS.index(region.warning) if region.warning else len(KINDS),
        -people_expected(region),
    )
