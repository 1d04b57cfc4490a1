"""The briefing's page: a summary that fits one sheet, then the map, each region, and the method."""

from esot.advice.results import Briefing
from esot.reports import briefing_tables, details, tables, urgency, warning_marks, warning_words, wording
from esot.reports.briefing_charts import people_against_places, wind_arrival
from esot.reports.order_times import ready_at
from esot.reports.page import Provenance, render_report
from esot.reports.printing import print_size
from esot.reports.storm_map import storm_map
from esot.reports.svg import Figure

_MOST_NOTICES_IN_SUMMARY = 3


def briefing_page(about: Provenance, briefing: Briefing) -> str:
    regions = urgency.active_regions(briefing)
    return render_report(
        "briefing",
        about,
        briefing.at,
        wording.summary(briefing),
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
        details=details,
        rows=briefing_tables,
        urgency=urgency,
        warning_words=warning_words,
    )


def _arrival(briefing: Briefing) -> Figure | None:
    threatened = [region for region in briefing.regions if region.is_threatened]
    if not threatened or briefing.cycle is None:
        return None
    exposed = max(threatened, key=lambda region: sum(region.chance))
    return wind_arrival(exposed, briefing.cycle, ready_at(exposed, briefing))
