"""The briefing's page: a summary that fits one sheet, then the map, each region, and the method."""

from esot.advice.results import Briefing
from esot.reports.briefing import tables, urgency
from esot.reports.briefing.charts import people_against_places, wind_arrival
from esot.reports.briefing.order_times import ready_at
from esot.reports.briefing.print_size import print_size
from esot.reports.briefing.storm_map import storm_map
from esot.reports.briefing.text import advice_sentences, region_sentences, warning_sentences
from esot.reports.drawing import warning_marks
from esot.reports.drawing.svg import Figure
from esot.reports.page import Provenance, render_report

_MOST_NOTICES_IN_SUMMARY = 3


def briefing_page(about: Provenance, briefing: Briefing) -> str:
    regions = urgency.active_regions(briefing)
    return render_report(
        "briefing",
        about,
        briefing.at,
        advice_sentences.summary(briefing),
        briefing=briefing,
        regions=regions,
        is_urgent=briefing.status == "no_advice" or any(each.places_to_open or each.is_overfull for each in regions),
        is_few=len(regions) <= tables.FEW_REGIONS,
        size=print_size(regions, briefing),
        header=tables.region_table(regions, briefing)[0],
        first_notices=briefing.notices[:_MOST_NOTICES_IN_SUMMARY],
        later_notices=briefing.notices[_MOST_NOTICES_IN_SUMMARY:],
        map=storm_map(briefing) if briefing.regions or briefing.track else None,
        arrival=_arrival(briefing),
        patterns=warning_marks.patterns(),
        people_against_places=people_against_places,
        region_sentences=region_sentences,
        rows=tables,
        urgency=urgency,
        warning_sentences=warning_sentences,
    )


def _arrival(briefing: Briefing) -> Figure | None:
    threatened = [region for region in briefing.regions if region.is_threatened]
    if not threatened or briefing.cycle is None:
        return None
    exposed = max(threatened, key=lambda region: sum(region.chance))
    return wind_arrival(exposed, briefing.cycle, ready_at(exposed, briefing))
