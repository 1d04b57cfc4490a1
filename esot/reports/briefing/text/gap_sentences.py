"""What a plan lacks: enough places, some counties, and the rows that could not be used."""

from collections.abc import Sequence

from esot.advice.results import Briefing, OutsideCounty, RegionAdvice
from esot.english import about, listed
from esot.reports.briefing.text.order_sentences import places
from esot.reports.briefing.text.people_sentences import ALMOST_NOBODY
from esot.reports.briefing.text.warning_sentences import warning_name
from esot.reports.briefing.urgency import expects_people, is_almost_nobody, people_expected, shortfall

_MOST_NAMED = 3


def plan_shortfall(briefing: Briefing) -> str:
    """Empty unless some region has more people than its whole plan holds."""
    short = sorted(filter(shortfall, briefing.regions), key=shortfall, reverse=True)
    if not short:
        return ""
    if len(briefing.regions) == 1:
        whole = places(short[0].plan_places)
        gap = f"the whole plan has {whole}, about {about(shortfall(short[0]))} too few"
        return f"Shortfall: {gap}. Find places outside it."
    gaps = listed([f"{region.title} by {about(shortfall(region))}" for region in short], _MOST_NAMED)
    falls = "1 region falls" if len(short) == 1 else f"{len(short)} regions fall"
    return f"Shortfall: with every place open, {falls} short: {gaps}. {_room_elsewhere(briefing.regions)}"


def _room_elsewhere(regions: Sequence[RegionAdvice]) -> str:
    lacking = sum(map(shortfall, regions))
    spare = sum(_spare_places(region) for region in regions if not shortfall(region))
    if spare >= lacking:
        return "Other regions' plans have room."
    return f"The whole plan is about {about(lacking - spare)} short: find places outside it."


def _spare_places(region: RegionAdvice) -> float:
    expected = people_expected(region) if expects_people(region) else 0
    return max(region.plan_places - max(expected, region.people_counted or 0), 0)


def outside_counties(briefing: Briefing) -> str:
    """Like 'No shelter in the plan: Charlotte (hurricane warning; expect 2,100 people).' Every one is named."""
    counties = sorted(briefing.outside_counties, key=lambda county: (not county.warnings, -(county.people or 0)))
    return f"No shelter in the plan: {listed(list(map(_outside_county, counties)))}." if counties else ""


def _outside_county(county: OutsideCounty) -> str:
    if county.people is None:
        people = "people not estimated"
    elif is_almost_nobody(county.people):
        people = ALMOST_NOBODY
    else:
        people = f"expect {about(county.people)} people"
    warning = f"{warning_name(county.warnings[0])}; " if county.warnings else ""
    return f"{county.name} ({warning}{people})"


def plan_gaps(briefing: Briefing) -> str:
    return " ".join(briefing.plan_gaps)
