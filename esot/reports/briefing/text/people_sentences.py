"""The people expected and counted, in words. No forecast under ten people is ever given as a figure."""

from collections.abc import Sequence

from esot.advice.results import Briefing, RegionAdvice
from esot.clock import short_local_text
from esot.english import about, counted
from esot.geography.counties import load_state
from esot.reports.briefing.text.order_sentences import places, titles
from esot.reports.briefing.urgency import (
    Stance,
    expects_people,
    is_almost_nobody,
    is_in_places,
    people_expected,
    stance,
)

ALMOST_NOBODY = "wind alone would bring almost nobody"
FLOODS_NOT_ESTIMATED = "people who flee floods are not estimated"
BLANK = "–"

_MOST_NAMED = 3
_MOST_OF_A_STATE = 0.9  # of its residents: a state's inventory may lack a few small counties


def _range(region: RegionAdvice) -> tuple[str, str]:
    """Its low and high ends. One is empty where there is none, or it is too small to give, or it adds nothing."""
    if region.demand_low is None or region.demand_high is None or is_almost_nobody(region.demand_high):
        return "", ""
    low, high = about(region.demand_low), about(region.demand_high)
    if low == high:
        return "", ""
    has_low_end = not is_almost_nobody(region.demand_low) and low != about(people_expected(region))
    return low if has_low_end else "", high


def _expect(may_flood: bool) -> str:
    return "from wind alone, expect" if may_flood else "expect"


def expectation(region: RegionAdvice, may_flood: bool = False) -> str:
    """Like 'expect 2,500 people, between 500 and 13,000'."""
    if region.is_due_to_flood and stance(region) is Stance.OPEN:
        return FLOODS_NOT_ESTIMATED
    if not (is_in_places(region) and expects_people(region)):
        return ""
    if is_almost_nobody(people_expected(region)):
        return ALMOST_NOBODY
    text = f"{_expect(may_flood or region.has_flood_threat)} {about(people_expected(region))} people"
    low, high = _range(region)
    if high:
        text += f", between {low} and {high}" if low else f", and perhaps {high}"
    return f"{text} (demand is an estimate)" if region.demand_note else text


def people_figure(region: RegionAdvice) -> str:
    """For a column, like '2,500'."""
    if not region.has_wind_forecast:
        return "Unknown"
    if not expects_people(region):
        return "Not estimated" if region.has_flood_threat else BLANK
    return "Few from wind" if is_almost_nobody(people_expected(region)) else about(people_expected(region))


def people_range(region: RegionAdvice) -> str:
    """Like '(500 to 13,000)' or '(up to 90)'."""
    low, high = _range(region) if expects_people(region) else ("", "")
    return f"({low or 'up'} to {high})" if high else ""


def people_cell(region: RegionAdvice) -> str:
    """Like '2,500 (500 to 13,000)'."""
    return f"{people_figure(region)} {people_range(region)}".rstrip()


def in_all(briefing: Briefing, may_flood: bool = False) -> str:
    """Like 'expect 45,000 people statewide', which adds up the regions and the counties that the plan lacks."""
    expecting = list(filter(expects_people, briefing.regions))
    if not expecting:
        return ""
    total = sum(map(people_expected, expecting))
    expect = _expect(may_flood or any(region.has_flood_threat for region in briefing.regions))
    if any(region.has_passed for region in briefing.regions):
        # Nobody is forecast any longer where it has passed, so a total would mislead.
        ahead = titles(expecting) if len(expecting) <= _MOST_NAMED else f"the {len(expecting)} regions ahead of it"
        return "" if is_almost_nobody(total) else f"{expect} {about(total)} people in {ahead}"
    is_statewide = _covers_its_state(briefing.regions, briefing.state)
    if is_statewide:
        total += sum(county.people or 0 for county in briefing.outside_counties)
    if is_almost_nobody(total):
        return ALMOST_NOBODY
    return f"{expect} {about(total)} people {'statewide' if is_statewide else 'in all'}"


def _covers_its_state(regions: Sequence[RegionAdvice], code: str) -> bool:
    state = load_state(code)
    counties = state.positions(tuple({fips for region in regions for fips in region.fips}))
    return bool(state.residents[counties].sum() >= _MOST_OF_A_STATE * state.residents.sum())


def head_count(region: RegionAdvice) -> str:
    if region.people_counted is None:
        return ""
    people = counted(region.people_counted, "person", "people")
    when = f" on {short_local_text(region.counted_at, region.zone)}" if region.counted_at else ""
    if region.is_overfull:
        return f"Urgent: {people} counted{when}, with {places(region.open_places)} open."
    return f"{people} counted{when}."


def estimate(briefing: Briefing) -> str:
    """Says for which regions demand is an estimate."""
    estimated = [region for region in briefing.regions if region.demand_note and region.has_wind_forecast]
    if len(estimated) <= 1:
        return estimated[0].demand_note if estimated else ""
    where = "every region" if len(estimated) == len(briefing.regions) else titles(estimated)
    return f"Demand is an estimate for {where}: the plan gives none, so it comes from the Census's residents."
