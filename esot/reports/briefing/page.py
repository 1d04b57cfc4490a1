"""The briefing's page: a summary, then the maps, NHC's own words, each region, and the method."""

from dataclasses import dataclass

from esot.advice.results import GRAVE_WARNINGS, Briefing, RegionAdvice
from esot.reports.briefing import region_lines, tables, urgency
from esot.reports.briefing.charts import people_against_places, wind_arrival
from esot.reports.briefing.maps import briefing_maps
from esot.reports.briefing.order_times import ready_at, zone_of
from esot.reports.briefing.region_lines import FEW_REGIONS, RegionLine
from esot.reports.briefing.text import (
    advice_sentences,
    order_sentences,
    people_sentences,
    region_sentences,
    shelter_sentences,
    source_sentences,
    storm_sentences,
    warning_sentences,
    water_sentences,
)
from esot.reports.drawing import warning_marks
from esot.reports.drawing.svg import Figure
from esot.reports.page import Provenance, render_report

_GRAVE_KINDS = (*GRAVE_WARNINGS, "flash_flood_emergency")
_MOST_NOTICES_IN_SUMMARY = 5
_MOST_FULL_LINES = (
    16  # with more regions, the printed summary would not fit two pages unless their lines were shortened
)


@dataclass(frozen=True)
class _Row:
    """A region's line of the summary. ``printed`` is the same line as it is printed. Both are by column."""

    region: RegionAdvice
    line: dict[str, str]
    printed: dict[str, str]
    flags: list[str]


def briefing_page(about: Provenance, briefing: Briefing) -> str:
    regions = urgency.active_regions(briefing)
    is_dense = len(regions) > _MOST_FULL_LINES
    lines = [region_lines.region_line(region, briefing) for region in regions]
    lead = advice_sentences.summary(briefing)
    header = region_lines.header(regions)
    return render_report(
        "briefing",
        about,
        briefing.at,
        lead,
        lead=lead,
        briefing=briefing,
        zone=zone_of(briefing),
        regions=regions,
        is_urgent=_is_urgent(briefing),
        is_few=len(regions) <= FEW_REGIONS,
        is_dense=is_dense,
        header=header._asdict(),
        printed_header=(region_lines.shortened_header(header) if is_dense else header)._asdict(),
        columns=region_lines.columns_to_show(lines),
        rows=[_row(region, line, briefing, is_dense) for region, line in zip(regions, lines, strict=True)],
        first_notices=briefing.notices[:_MOST_NOTICES_IN_SUMMARY],
        later_notices=briefing.notices[_MOST_NOTICES_IN_SUMMARY:],
        maps=briefing_maps(briefing),
        arrival=_arrival(briefing),
        patterns=warning_marks.patterns(),
        people_against_places=people_against_places,
        grave_kinds=_GRAVE_KINDS,
        blank=people_sentences.BLANK,
        tables=tables,
        advice_sentences=advice_sentences,
        order_sentences=order_sentences,
        people_sentences=people_sentences,
        region_sentences=region_sentences,
        shelter_sentences=shelter_sentences,
        source_sentences=source_sentences,
        storm_sentences=storm_sentences,
        warning_sentences=warning_sentences,
        water_sentences=water_sentences,
    )


def _row(region: RegionAdvice, line: RegionLine, briefing: Briefing, is_dense: bool) -> _Row:
    printed = region_lines.shortened(line, region, briefing) if is_dense else line
    return _Row(region, line._asdict(), printed._asdict(), region_lines.flags(region, briefing))


def _is_urgent(briefing: Briefing) -> bool:
    needs_action = any(each.places_to_open or each.is_overfull or each.has_flood_threat for each in briefing.regions)
    return needs_action or briefing.status == "no_advice" or bool(water_sentences.flood_quote(briefing))


def _arrival(briefing: Briefing) -> Figure | None:
    threatened = [region for region in briefing.regions if region.is_threatened and urgency.expects_people(region)]
    if not threatened or briefing.cycle is None:
        return None
    exposed = max(threatened, key=lambda region: sum(region.chance))
    return wind_arrival(exposed, briefing.cycle, ready_at(exposed, briefing))
