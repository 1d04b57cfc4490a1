"""Advice on a storm at one time, or at every advisory."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import UTC, datetime

from esot.advice.bulletin import Bulletin, bulletins, latest_bulletin
from esot.advice.region import advise_region
from esot.advice.results import Briefing, RegionAdvice
from esot.advice.revision import load_fit
from esot.clock import HOUR, hours_between, to_utc, utc_text
from esot.errors import InputError
from esot.nhc.forecasts import StormForecasts
from esot.nhc.products import CYCLE, GIS_LAG, STALE_AFTER, THRESHOLDS_KT, Unreadable
from esot.plan.model import Region, ShelterPlan
from esot.settings import Settings

_NOTABLE_CHANGE = 0.03


def advise(
    storm: StormForecasts,
    plan: ShelterPlan,
    at: datetime | str | None = None,
    open_classes: Mapping[str, int] | None = None,
    settings: Settings | None = None,
) -> Briefing:
    """Open or wait for each region and class, from what NHC had published by ``at`` (default: now).

    ``open_classes`` gives, by region, the last class that is really open. A missing, stale or unreadable
    forecast gives status ``no_advice`` and the reason.
    """
    at, settings = to_utc(at) if at else datetime.now(UTC), settings or Settings()
    known, opened = storm.known_at(at), checked_openings(plan, open_classes)
    briefing = _briefing(known, plan, at, opened, settings)
    earlier = [
        b.published_at for b in bulletins(known) if briefing.published_at and b.published_at < briefing.published_at
    ]
    if not earlier:
        return briefing
    return _with_changes(briefing, _briefing(known.known_at(earlier[-1]), plan, earlier[-1], opened, settings))


def replay(storm: StormForecasts, plan: ShelterPlan, settings: Settings | None = None) -> Iterator[Briefing]:
    """The advice at every advisory of a past storm, assuming that it was followed."""
    opened: dict[str, int] = {}
    previous = None
    for bulletin in bulletins(storm):
        at = bulletin.published_at
        briefing = _briefing(storm.known_at(at), plan, at, opened, settings or Settings())
        yield _with_changes(briefing, previous) if previous else briefing
        opened |= {region.region: region.advised_classes for region in briefing.regions}
        previous = briefing


def checked_openings(plan: ShelterPlan, open_classes: Mapping[str, int] | None) -> dict[str, int]:
    """The same, under the plan's own region names, once each region and class is known to exist."""
    for name, last_class in (open_classes or {}).items():
        plan.region(name).level_of(last_class)
    return {plan.region(name).name: last_class for name, last_class in (open_classes or {}).items()}


def advisable_regions(plan: ShelterPlan) -> list[Region]:
    """The regions whose populations are known; an error if there is none."""
    if not (regions := [region for region in plan.regions if not region.lacks_population]):
        plan.regions[0].require_people()
    return regions


def _briefing(
    known: StormForecasts, plan: ShelterPlan, at: datetime, opened: Mapping[str, int], settings: Settings
) -> Briefing:
    if plan.state != known.state:
        raise InputError(f"The plan is for {plan.state}, but the forecasts are for {known.state}.")
    regions, bulletin = advisable_regions(plan), latest_bulletin(known, at)
    nothing = Briefing(known.storm.id, known.storm.title, plan.state, at, "no_advice")
    if refusal := why_no_advice(known, at):
        return replace(nothing, reason=refusal[0], is_bad_input=refusal[1])

    assert bulletin
    model = load_fit(settings.advice.revision_file).model
    advice = tuple(advise_region(bulletin, r, opened.get(r.name, 0), model, settings) for r in regions)
    recent = [bad for bad in known.remarks.unreadable if (bad.published_at or at) >= bulletin.cycle]
    return replace(
        nothing,
        status="advice" if any(region.is_threatened for region in advice) else "no_threat",
        advisory=bulletin.advisory,
        cycle=bulletin.cycle,
        published_at=bulletin.published_at,
        basis=_basis(bulletin),
        regions=advice,
        model="onset",
        county_chance=tuple(bulletin.latest.strength[:, 0].tolist()),
        notices=(
            *(f"No advice for {r.title}: the plan lacks its populations." for r in plan.regions if r not in regions),
            *(f"Not used: {bad.message}" for bad in recent),
        ),
    )


def why_no_advice(known: StormForecasts, at: datetime) -> tuple[str, bool] | None:
    """The reason, and whether a file of the user's is at fault; None if there is a forecast to go by."""
    bulletin = latest_bulletin(known, at)
    for bad in reversed(known.remarks.unreadable):
        if _may_be_newer(bad, bulletin, at):
            return f"The latest forecast could not be read. {bad.message}", not bad.is_download
    if bulletin is None:
        return f"No forecast of this storm published by {utc_text(at)} is at hand.", False
    if at - bulletin.published_at > STALE_AFTER:
        age, latest = hours_between(bulletin.published_at, at), utc_text(bulletin.published_at)
        limit = STALE_AFTER // HOUR
        return f"The latest forecast, from {latest}, is stale: {age:.1f} hours old, over the limit of {limit}.", False
    return None


def _may_be_newer(bad: Unreadable, bulletin: Bulletin | None, at: datetime) -> bool:
    if bulletin is None:
        return True
    if bad.published_at is None:
        return at - bulletin.published_at >= CYCLE
    # GIS adds detail to its cycle's text, which can stand without it.
    return bad.published_at > (bulletin.cycle + GIS_LAG if bad.is_gis else bulletin.published_at)


def _basis(bulletin: Bulletin) -> str:
    if bulletin.latest.is_text:
        return "County values are interpolated between the places in NHC's text product."
    if bulletin.text:
        return "County chances are from NHC's GIS product, and timing from its text product."
    return "GIS alone carries no timing, so arrival times are those of past storms and may be far off for this one."


def _with_changes(briefing: Briefing, previous: Briefing) -> Briefing:
    before = {region.region: region for region in previous.regions}
    regions = (replace(r, changes=_changes(r, before[r.region])) if r.region in before else r for r in briefing.regions)
    return replace(briefing, regions=tuple(regions))


def _changes(now: RegionAdvice, before: RegionAdvice) -> tuple[str, ...]:
    changes = [
        f"Class {new.shelter_class} went from {old.action} to {new.action}."
        for old, new in zip(before.classes, now.classes, strict=True)
        if {old.action, new.action} == {"open", "wait"}
    ] or ["The advice is unchanged."]
    moves = [
        f"{threshold} kt {'rose' if new > old else 'fell'} from {old:.0%} to {new:.0%}"
        for threshold, old, new in zip(THRESHOLDS_KT, before.chance, now.chance, strict=True)
        if abs(new - old) >= _NOTABLE_CHANGE
    ]
    return (*changes, f"The chance of {'; '.join(moves)}." if moves else "Wind chances moved by under 3 points.")
