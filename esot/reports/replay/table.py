"""A replay as rows of text."""

from collections.abc import Sequence

from esot.advice.changes import new_warnings
from esot.advice.results import Briefing, RegionAdvice
from esot.clock import short_local_text
from esot.english import chance, count
from esot.reports.briefing.order_times import zone_of
from esot.reports.briefing.region_lines import FEW_REGIONS, flagged_order, header
from esot.reports.briefing.text import warning_sentences
from esot.reports.briefing.text.people_sentences import BLANK, people_cell
from esot.reports.briefing.urgency import by_urgency
from esot.reports.tables import Table


def replay_table(briefings: Sequence[Briefing]) -> Table:
    """A row for each advisory and threatened region; with many regions, only for an order or a new warning."""
    people = header(region for briefing in briefings for region in briefing.regions).people
    rows: Table = [("Published", "Advisory", "Region", "Advice", "Warning", people, "Places", "34 / 50 / 64 kt")]
    zone = zone_of(max(briefings, key=lambda briefing: len(briefing.regions)))
    for briefing in briefings:
        if not briefing.regions:
            rows.append((short_local_text(briefing.at, zone), BLANK, BLANK, "no advice", *[BLANK] * 4))
        rows += [_replay_row(region, briefing) for region in _worth_a_row(briefing)]
    return rows


def _worth_a_row(briefing: Briefing) -> list[RegionAdvice]:
    regions = by_urgency(briefing.regions)
    if len(regions) <= FEW_REGIONS:
        return [region for region in regions if region.is_threatened or region.warning or region.has_flood_threat]
    return [region for region in regions if region.places_to_open or new_warnings(region)]


def _replay_row(region: RegionAdvice, briefing: Briefing) -> tuple[str, ...]:
    return (
        short_local_text(briefing.at, region.zone),
        briefing.advisory or "GIS",
        region.title,
        flagged_order(region, briefing),
        warning_sentences.in_brief(region, briefing),
        people_cell(region),
        count(region.advised_places),
        " / ".join(map(chance, region.chance)) if region.has_wind_forecast else "Unknown",
    )
