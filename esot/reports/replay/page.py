"""The report of a replay: what was known, what was advised, and what came."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property

import numpy as np

from esot.advice.results import Briefing, RegionAdvice
from esot.clock import HOUR, short_local_text
from esot.english import count, counted
from esot.geography.counties import load_state
from esot.plan.model import region_name
from esot.reports.briefing.order_times import zone_of
from esot.reports.briefing.region_lines import FEW_REGIONS, header
from esot.reports.briefing.text import order_sentences, water_sentences
from esot.reports.briefing.text.people_sentences import BLANK, estimate, people_cell
from esot.reports.briefing.text.shelter_sentences import shelters_to_open
from esot.reports.briefing.text.source_sentences import SCOPE
from esot.reports.briefing.text.warning_sentences import FLOOD, unknown_hazards
from esot.reports.briefing.urgency import expects_people, is_for_wind, people_expected
from esot.reports.drawing import warning_marks
from esot.reports.drawing.svg import Figure
from esot.reports.page import Provenance, render_report
from esot.reports.replay.table import replay_table
from esot.reports.replay.timeline import Count, Step, timeline
from esot.reports.tables import Table
from esot.revisions.wind_outlook import hour_reaching

# When evacuation orders took effect, from the Hurricane Evacuation Order Database.
_EVACUATIONS = {
    ("SC", "AL142016"): datetime(2016, 10, 5, 19, tzinfo=UTC),
    ("SC", "AL112017"): datetime(2017, 9, 9, 14, tzinfo=UTC),
    ("SC", "AL062018"): datetime(2018, 9, 11, 16, tzinfo=UTC),
    ("SC", "AL052019"): datetime(2019, 9, 2, 16, tzinfo=UTC),
}
_COUNT_HOLDS = 24 * HOUR  # in a sum over regions, which do not count at the same moments

Onsets = Sequence[datetime | None]


def replay_page(
    about: Provenance,
    briefings: Sequence[Briefing],
    onsets: Onsets | None,
    counts: Mapping[str, Sequence[Count]] | None = None,
) -> str:
    """``onsets`` has the arrival of 34 kt winds in each county of the state, if a best track gives it.

    ``counts`` has the people who were really in shelters, by region.
    """
    courses = _courses(briefings, onsets, counts or {})
    advised = [briefing for briefing in briefings if briefing.regions]
    evacuation = _EVACUATIONS.get((briefings[0].state, briefings[0].storm or ""))
    zone = zone_of((advised or briefings)[0])
    summary = _summary(courses)
    return render_report(
        "replay",
        about,
        briefings[-1].at,
        summary,
        lead=summary,
        advisories=len(briefings),
        courses=courses,
        is_few=len(courses) <= FEW_REGIONS,
        whole=_timeline(courses, zone, evacuation) if courses else None,
        timelines={each.name: _timeline([each], each.zone, evacuation) for each in courses if each.is_eventful},
        overview=_overview(courses),
        table=replay_table(briefings),
        zone=zone,
        evacuation=evacuation,
        has_track=bool(onsets),
        estimate=estimate(advised[0]) if advised else "",
        bases=dict.fromkeys(briefing.basis for briefing in advised),
        model=briefings[0].model,
        order_sentences=order_sentences,
        scope=SCOPE,
        flooding=_first_word_of_flooding(briefings, zone),
        is_for_wind=is_for_wind,
        shelters_to_open=shelters_to_open,
        patterns=warning_marks.patterns(),
    )


@dataclass(frozen=True)
class Course:
    """One region through the storm."""

    history: list[tuple[Briefing, RegionAdvice]]
    counts: list[Count]
    onsets: Onsets | None

    @property
    def _first(self) -> RegionAdvice:
        return self.history[0][1]

    @property
    def name(self) -> str:
        return self._first.region

    @property
    def title(self) -> str:
        return self._first.title

    @property
    def zone(self) -> str:
        return self._first.zone

    @cached_property
    def orders(self) -> list[tuple[datetime, RegionAdvice]]:
        return [(briefing.at, region) for briefing, region in self.history if region.places_to_open]

    @property
    def places(self) -> int:
        return max(region.advised_places for _, region in self.history)

    @property
    def at_its_height(self) -> RegionAdvice:
        """The advice that expected the most people."""
        regions = (region for _, region in self.history)
        return max(regions, key=lambda region: people_expected(region) if expects_people(region) else -1)

    @property
    def warned_at(self) -> datetime | None:
        return next((briefing.at for briefing, region in self.history if region.has_grave_warning), None)

    @property
    def flood_threat_at(self) -> datetime | None:
        return next((briefing.at for briefing, region in self.history if region.has_flood_threat), None)

    @property
    def most_counted(self) -> int | None:
        return max((people for _, people in self.counts), default=None)

    @property
    def is_eventful(self) -> bool:
        return bool(
            self.orders or self.counts or self.flood_threat_at or any(region.warning for _, region in self.history)
        )

    @cached_property
    def arrival(self) -> datetime | None:
        """Of 34 kt winds: by the best track, or else by the first text advisory that makes them likely in 12 hours."""
        if self.onsets:
            counties = load_state(self.history[0][0].state).positions(self._first.fips)
            return min(filter(None, (self.onsets[county] for county in counties)), default=None)
        for briefing, region in self.history:
            if not (region.has_wind_forecast and briefing.advisory and briefing.has_text_timing):
                continue
            curve = np.array(region.arrival[0])
            if briefing.cycle and curve[1] >= 0.5:
                return briefing.cycle + round(float(hour_reaching(curve, 0.5))) * HOUR
        return None


def _courses(
    briefings: Sequence[Briefing], onsets: Onsets | None, counts: Mapping[str, Sequence[Count]]
) -> list[Course]:
    """Those that opened the most places come first."""
    histories: dict[str, list[tuple[Briefing, RegionAdvice]]] = {}
    for briefing in briefings:
        for region in briefing.regions:
            histories.setdefault(region.region, []).append((briefing, region))
    by_name = {region_name(name): sorted(each) for name, each in counts.items()}
    courses = [Course(history, by_name.get(region_name(name), []), onsets) for name, history in histories.items()]
    return sorted(courses, key=lambda course: (-course.places, not course.is_eventful))


def _summary(courses: Sequence[Course]) -> str:
    opening = [course for course in courses if course.orders]
    if not opening:
        return "Nothing would have been opened"
    first = min(opening, key=lambda course: course.orders[0][0])
    where = first.title if len(opening) == 1 else counted(len(opening), "region")
    total = order_sentences.places(sum(course.places for course in opening))
    return f"{total} would have been opened in {where}, from {short_local_text(first.orders[0][0], first.zone)}"


def _first_word_of_flooding(briefings: Sequence[Briefing], zone: str) -> list[str]:
    """When NHC first used each of its words for the flooding, which the places advised for wind do not show."""
    firsts: dict[str, Briefing] = {}
    for briefing in briefings:
        if water_sentences.flood_quote(briefing):
            firsts.setdefault(water_sentences.official_warning(briefing), briefing)
    return [f"{short_local_text(each.at, zone)}. {water_sentences.flood_quote(each)}" for each in firsts.values()]


def _overview(courses: Sequence[Course]) -> Table:
    """A row for each region where anything happened."""
    people = header(course.at_its_height for course in courses).people
    rows: Table = [("Region", "First order", "Hurricane or surge warning", "Places", f"{people}, highest", "Counted")]
    for course in courses:
        if course.is_eventful:
            first_order = short_local_text(course.orders[0][0], course.zone) if course.orders else BLANK
            most_counted = BLANK if course.most_counted is None else count(course.most_counted)
            figures = count(course.places), people_cell(course.at_its_height), most_counted
            rows.append((course.title, first_order, _first_warning(course), *figures))
    has_counts = any(course.counts for course in courses)
    return rows if has_counts else [row[:-1] for row in rows]


def _first_warning(course: Course) -> str:
    if course.warned_at:
        return short_local_text(course.warned_at, course.zone)
    unknown = {
        hazard
        for briefing, region in course.history
        if region.is_threatened
        for hazard in unknown_hazards(briefing, region.is_coastal)
    }
    return "None known" if unknown - {FLOOD} else "None"


def _timeline(courses: Sequence[Course], zone: str, evacuation: datetime | None) -> Figure:
    arrival = min(filter(None, (course.arrival for course in courses)), default=None)
    events = {"34 kt winds begin": arrival, "Real evacuation order": evacuation}
    known_events = {label: time for label, time in events.items() if time}
    return timeline(_while_it_mattered(_steps(courses)), summed_counts(courses), known_events, zone)


def _steps(courses: Sequence[Course]) -> list[Step]:
    steps = []
    for advice in zip(*(course.history for course in courses), strict=True):
        briefing = advice[0][0]
        regions = [region for _, region in advice]
        peaks = [_peak(region) for region in regions if expects_people(region)]
        low, middle, high = np.sum(peaks, axis=0).tolist() if peaks else (0, 0, 0)
        is_coastal = any(region.is_coastal for region in regions)
        step = Step(
            at=briefing.at,
            places=sum(region.advised_places for region in regions),
            people=(low, middle, high) if peaks else None,
            warnings=frozenset(kind for region in regions for kind in region.warnings),
            unknown_hazards=frozenset(unknown_hazards(briefing, is_coastal)),
        )
        steps.append(step)
    return steps


def _peak(region: RegionAdvice) -> tuple[float, float, float]:
    middle = people_expected(region)
    if region.demand_low is None or region.demand_high is None:
        return middle, middle, middle
    return region.demand_low, middle, region.demand_high


def _while_it_mattered(steps: list[Step]) -> list[Step]:
    """From the advisory before the first threat to the one after the last."""
    threats = [at for at, step in enumerate(steps) if step.people or step.warnings]
    return steps[max(threats[0] - 1, 0) : threats[-1] + 2] if threats else steps


def summed_counts(courses: Sequence[Course]) -> list[Count]:
    """At each time of a count, the sum of each region's latest."""

    def latest(course: Course, at: datetime) -> int:
        recent = [people for time, people in course.counts if at - _COUNT_HOLDS < time <= at]
        return recent[-1] if recent else 0

    times = sorted({time for course in courses for time, _ in course.counts})
    return [(at, sum(latest(course, at) for course in courses)) for at in times]
