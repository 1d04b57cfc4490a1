"""Advice on a storm at one time, or at every advisory."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime

from esot.advice.availability import HANDED_OVER, has_ended, present_time, why_no_advice
from esot.advice.changes import with_changes
from esot.advice.forecast.bulletin import bulletins
from esot.advice.forecast.official_track import official_forecast
from esot.advice.moment import Fits, Moment
from esot.advice.notices import basis, notices, notices_without_wind, zone_notices
from esot.advice.orders.falls import with_fall_reasons
from esot.advice.orders.region_advice import advise_region, advise_without_wind, outline_region
from esot.advice.orders.rule import Order
from esot.advice.orders.situation import Situation
from esot.advice.outside_counties import outside_counties
from esot.advice.results import Briefing, RegionAdvice, Status
from esot.clock import to_utc
from esot.errors import InputError
from esot.nhc.forecasts import StormForecasts
from esot.plan.model import Region, ShelterPlan
from esot.recorded.facts import Entry, Recorded
from esot.settings import Settings
from esot.workers import in_forks


def advise(
    storm: StormForecasts,
    plan: ShelterPlan,
    at: datetime | str | None = None,
    open_classes: Mapping[str, int] | None = None,
    settings: Settings | None = None,
    *,
    open_places: Mapping[str, int] | None = None,
    people: Mapping[str, int] | None = None,
    open_shelters: Sequence[str] = (),
) -> Briefing:
    """The places to open in each region, from what NHC had published by ``at`` (default: now).

    What is really open is given by region, as the last class in ``open_classes`` or as ``open_places``, or by
    building in ``open_shelters``. ``people`` gives, by region, a head count at that time.
    A missing, stale or unreadable forecast gives status ``no_advice`` and the reason.
    """
    at = to_utc(at) if at else present_time(datetime.now(UTC), storm.published_times())
    entry = Entry(open_classes or {}, open_places or {}, people or {}, open_shelters)
    return advise_on_facts(storm, plan, at, entry.applied(plan, {}, at), settings or Settings())


def advise_on_facts(
    storm: StormForecasts, plan: ShelterPlan, at: datetime, facts: Mapping[str, Recorded], settings: Settings
) -> Briefing:
    moment = Moment(storm, at)
    briefing = _briefing(moment, plan, facts, settings)
    earlier_at = _time_before(moment, briefing)
    if earlier_at is None:
        return briefing
    facts_then = {name: each.with_counts(each.counts, until=earlier_at) for name, each in facts.items()}
    return _compared(briefing, _outline(Moment(storm, earlier_at), plan, facts_then, settings))


def replay(storm: StormForecasts, plan: ShelterPlan, settings: Settings | None = None) -> Iterator[Briefing]:
    """The advice at every advisory of a past storm, and at every change of its alerts, as if it were followed."""
    facts: dict[str, Recorded] = {}
    previous = None
    for at in _change_times(storm):
        briefing = _briefing(Moment(storm, at), plan, facts, settings or Settings())
        yield _compared(briefing, previous) if previous else briefing
        for advice in briefing.regions:
            facts[advice.region] = _once_followed(plan.region(advice.region), advice, facts.get(advice.region))
        previous = briefing


def _change_times(storm: StormForecasts) -> list[datetime]:
    return sorted({*(bulletin.published_at for bulletin in bulletins(storm)), *storm.alert_changes()})


def _time_before(moment: Moment, briefing: Briefing) -> datetime | None:
    """The time of the advice that a briefing is compared with. One that lacks its forecast is compared with none."""
    if briefing.status == "no_advice" or not briefing.regions:
        return None
    if briefing.has_wind_forecast:
        times = [each.published_at for each in bulletins(moment.known)]
        earlier = [time for time in times if time < moment.bulletin.published_at]
    else:
        earlier = _change_times(moment.known)[:-1]
    return max(earlier, default=None)


def _compared(briefing: Briefing, previous: Briefing) -> Briefing:
    return with_fall_reasons(with_changes(briefing, previous), previous)


def _once_followed(region: Region, advice: RegionAdvice, before: Recorded | None) -> Recorded:
    opened = (before or Recorded()).with_shelters(region, [shelter.name for shelter in advice.shelters])
    return opened.with_places(region, max(opened.open_places, advice.advised_places))


def checked_openings(plan: ShelterPlan, open_classes: Mapping[str, int] | None) -> dict[str, int]:
    """The same, under the plan's own region names, once each region and class is known to exist."""
    checked = {}
    for name, last_class in (open_classes or {}).items():
        region = plan.region(name)
        region.level_of(last_class)
        checked[region.name] = last_class
    return checked


def advisable_regions(plan: ShelterPlan) -> list[Region]:
    """The regions whose populations are known; an error if there is none."""
    if not plan.regions:
        raise InputError("The plan has no region.")
    regions = [region for region in plan.regions if not region.lacks_population]
    if not regions:
        plan.regions[0].require_people()
    return regions


def _briefing(moment: Moment, plan: ShelterPlan, facts: Mapping[str, Recorded], settings: Settings) -> Briefing:
    briefing = _outline(moment, plan, facts, settings, advise_region)
    fits = Fits.from_settings(settings) if briefing.has_wind_forecast else None
    source_notices = notices(moment, plan, settings) if briefing.has_wind_forecast else notices_without_wind(moment)
    track, cone = official_forecast(moment.known, moment.at)
    return replace(
        briefing,
        track=track,
        cone=cone,
        outside_counties=outside_counties(moment, plan, fits, settings),
        notices=(*source_notices, *moment.water.notices, *zone_notices(moment, plan, briefing.regions)),
    )


def _outline(
    moment: Moment,
    plan: ShelterPlan,
    facts: Mapping[str, Recorded],
    settings: Settings,
    advise_on: Callable[[Order], RegionAdvice] = outline_region,
) -> Briefing:
    storm = moment.known
    if plan.state != storm.state:
        raise InputError(f"The plan is for {plan.state}, but the forecasts are for {storm.state}.")
    regions = [(region, facts.get(region.name, Recorded())) for region in advisable_regions(plan)]
    heading = _heading(moment, plan, settings)
    is_handed_over = has_ended(storm, moment.at)
    refusal = (HANDED_OVER, False) if is_handed_over else why_no_advice(storm, moment.at)
    if refusal:
        situations = [moment.situation(region, recorded, settings) for region, recorded in regions]
        reason, is_bad_input = refusal
        return _without_wind(replace(heading, reason=reason, is_bad_input=is_bad_input), situations, is_handed_over)

    fits = Fits.from_settings(settings)
    orders = [moment.order(region, recorded, fits, settings) for region, recorded in regions]
    # Each is advised on a copy, whose simulation is then dropped, so that the next one reuses its memory.
    advice = tuple(in_forks(lambda order: advise_on(replace(order)), orders))
    bulletin = moment.bulletin
    return replace(
        heading,
        status=_status(advice),
        advisory=bulletin.advisory,
        cycle=bulletin.cycle,
        published_at=bulletin.published_at,
        basis=basis(moment, settings),
        has_text_timing=bulletin.text is not None,
        regions=advice,
        is_near_storm=any(region.is_near_storm for region in advice),
        county_chance=tuple(bulletin.latest.strength[:, 0].tolist()),
        peak_wind_kt=float(moment.history.wind_kt[-1]) if settings.advice.model == "turnout" else None,
    )


def _heading(moment: Moment, plan: ShelterPlan, settings: Settings) -> Briefing:
    """What a briefing says of the storm, with or without a forecast of wind."""
    return Briefing(
        moment.known.storm.id,
        moment.known.storm.title,
        plan.state,
        moment.at,
        "no_advice",
        model=settings.advice.model,
        lead_hours=settings.advice.lead_hours,
        county_warnings=moment.in_force.by_county,
        are_wind_warnings_known=moment.in_force.is_wind_known,
        are_surge_warnings_known=moment.in_force.is_surge_known,
        public_advisory=moment.water.advisory,
        are_alerts_known=moment.water.are_alerts_known,
        alerts_at=moment.water.alerts_at,
        plan_gaps=plan.gaps,
    )


def _without_wind(heading: Briefing, situations: Sequence[Situation], is_handed_over: bool) -> Briefing:
    """Floods and people still get places. Unless the storm is handed over, the forecast is still said to be lacking."""
    advice = tuple(advise_without_wind(situation, is_handed_over) for situation in situations)
    has_news = any(region.is_threatened for region in advice) or any(each.people_now for each in situations)
    briefing = replace(
        heading,
        has_wind_forecast=False,
        regions=advice if has_news else (),
        is_near_storm=any(region.is_near_storm for region in advice),
    )
    if not is_handed_over:
        return briefing
    advisory = heading.public_advisory
    times = [heading.alerts_at, advisory.published_at if advisory else None]
    published_at = max(filter(None, times), default=None) if has_news else None
    return replace(briefing, status=_status(advice), published_at=published_at)


def _status(advice: Sequence[RegionAdvice]) -> Status:
    return "advice" if any(region.is_threatened for region in advice) else "no_threat"
