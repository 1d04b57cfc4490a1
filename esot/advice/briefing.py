"""Advice on a storm at one time, or at every advisory."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime

from esot.advice.availability import ended_storm, has_ended, present_time, why_no_advice
from esot.advice.changes import with_changes
from esot.advice.forecast.bulletin import bulletins
from esot.advice.forecast.official_track import official_forecast
from esot.advice.moment import Fits, Moment
from esot.advice.notices import basis, notices
from esot.advice.orders.region_advice import advise_region
from esot.advice.results import Briefing, RegionAdvice
from esot.clock import to_utc
from esot.errors import InputError
from esot.nhc.forecasts import StormForecasts
from esot.plan.model import Region, ShelterPlan
from esot.recorded.facts import Entry, Recorded
from esot.settings import Settings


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
    if has_ended(storm, at):
        return ended_storm(storm, at)
    moment = Moment(storm, at)
    briefing = _briefing(moment, plan, facts, settings)
    if briefing.published_at is None:
        return briefing
    earlier = [each.published_at for each in bulletins(moment.known) if each.published_at < briefing.published_at]
    if not earlier:
        return briefing
    facts_then = {name: each.with_counts(each.counts, until=earlier[-1]) for name, each in facts.items()}
    return with_changes(briefing, _briefing(Moment(storm, earlier[-1]), plan, facts_then, settings))


def replay(storm: StormForecasts, plan: ShelterPlan, settings: Settings | None = None) -> Iterator[Briefing]:
    """The advice at every advisory of a past storm, assuming that it was followed."""
    facts: dict[str, Recorded] = {}
    previous = None
    for bulletin in bulletins(storm):
        briefing = _briefing(Moment(storm, bulletin.published_at), plan, facts, settings or Settings())
        yield with_changes(briefing, previous) if previous else briefing
        facts |= {advice.region: _once_followed(plan.region(advice.region), advice) for advice in briefing.regions}
        previous = briefing


def _once_followed(region: Region, advice: RegionAdvice) -> Recorded:
    opened = Recorded().with_places(region, advice.advised_places)
    return opened.with_shelters(region, [shelter.name for shelter in advice.shelters])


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
    storm = moment.known
    if plan.state != storm.state:
        raise InputError(f"The plan is for {plan.state}, but the forecasts are for {storm.state}.")
    regions = advisable_regions(plan)
    track, cone = official_forecast(storm, moment.at)
    without_advice = Briefing(
        storm.storm.id,
        storm.storm.title,
        plan.state,
        moment.at,
        "no_advice",
        model=settings.advice.model,
        lead_hours=settings.advice.lead_hours,
        county_warnings=moment.in_force.by_county,
        are_wind_warnings_known=moment.in_force.is_wind_known,
        are_surge_warnings_known=moment.in_force.is_surge_known,
        track=track,
        cone=cone,
    )
    refusal = why_no_advice(storm, moment.at)
    if refusal:
        reason, is_bad_input = refusal
        return replace(without_advice, reason=reason, is_bad_input=is_bad_input)

    fits = Fits.from_settings(settings)
    advice = []
    for region in regions:
        recorded = facts.get(region.name, Recorded())
        advice.append(advise_region(moment.order(region, recorded, fits, settings), recorded))
    bulletin = moment.bulletin
    return replace(
        without_advice,
        status="advice" if any(region.is_threatened for region in advice) else "no_threat",
        advisory=bulletin.advisory,
        cycle=bulletin.cycle,
        published_at=bulletin.published_at,
        basis=basis(moment, settings),
        has_text_timing=bulletin.text is not None,
        regions=tuple(advice),
        county_chance=tuple(bulletin.latest.strength[:, 0].tolist()),
        notices=notices(moment, plan, settings),
        peak_wind_kt=float(moment.history.wind_kt[-1]) if settings.advice.model == "turnout" else None,
    )
