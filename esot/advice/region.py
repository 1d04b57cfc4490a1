"""One region's advice from one bulletin."""

from datetime import datetime

import numpy as np
from scipy.special import ndtri

from esot.advice.bulletin import Bulletin
from esot.advice.curves import hour_reaching
from esot.advice.results import Action, ClassAdvice, RegionAdvice
from esot.advice.revision import RevisionModel
from esot.advice.solve import THREAT_FLOOR, AdviceProblem
from esot.advice.stakes import Stakes
from esot.arrays import Array
from esot.clock import HOUR
from esot.geography.counties import load_state
from esot.nhc.counties.interpolate import FAR_KM
from esot.nhc.products import THRESHOLDS_KT
from esot.plan.model import Region
from esot.settings import Settings

_TOO_LATE_SHARE = 0.1
_RARELY_ORDERED = 0.01
_CHANCE_SAMPLES = 20_000


def advise_region(
    bulletin: Bulletin, region: Region, open_classes: int, model: RevisionModel, settings: Settings
) -> RegionAdvice:
    outlook, stakes = bulletin.outlook(region, model), Stakes.from_region(region, settings.advice)
    timetable = bulletin.timetable(settings.advice)
    problem = AdviceProblem(model, outlook, stakes, timetable, settings.simulation.seed)
    open_level = region.level_of(open_classes)
    solution = problem.solve(open_level)
    halved, doubled = (problem.best_level(open_level, scale) for scale in (0.5, 2.0))
    later, anywhere = solution.later_levels(), _chance_anywhere(problem)

    def action(level: int, chosen: int) -> Action:
        return "already_open" if level <= open_level else "open" if level <= chosen else "wait"

    def time(hour: float) -> datetime:
        return bulletin.cycle + float(hour) * HOUR

    classes = []
    for level, shelter_class in enumerate(region.classes, start=1):
        is_closed = level > open_level
        threshold = next((at for at, share in enumerate(stakes.unplaced_share[:, level - 1]) if share > 0), None)
        order_steps = (later < level).sum(axis=1)[later[:, -1] >= level]
        is_ordered = is_closed and len(order_steps) >= _RARELY_ORDERED * len(later)
        last_hour = _last_order_hour(problem, threshold) if is_closed else None
        classes.append(
            ClassAdvice(
                shelter_class=shelter_class,
                places=int(stakes.places[level] - stakes.places[level - 1]),
                action=action(level, solution.level),
                cost_if_open=float(solution.cost[level:].min()) if is_closed else None,
                cost_if_wait=float(solution.cost[:level].min()) if is_closed else None,
                probability_needed=0.0 if threshold is None else float(anywhere[threshold]),
                needed_at_kt=None if threshold is None else THRESHOLDS_KT[threshold],
                is_late=is_closed and problem.is_late,
                probability_ordered=len(order_steps) / len(later),
                likely_order_at=time(timetable.order_hours[int(np.median(order_steps))]) if is_ordered else None,
                last_order_at=None if last_hour is None else time(np.floor(last_hour)),
                action_if_halved=action(level, halved),
                action_if_doubled=action(level, doubled),
                places_open=int(stakes.places[level] - stakes.places[level - 1]) * (not is_closed),
                places_advised=int(stakes.places[level] - stakes.places[level - 1]) * (level <= solution.level),
            )
        )

    exposed = int(outlook.strength.sum(axis=1).argmax())
    shares = np.array(settings.advice.demand_shares)
    nearest_km = bulletin.latest.nearest_km[load_state(region.state).positions(region.fips)]
    return RegionAdvice(
        region=region.name,
        title=region.title,
        fips=region.fips,
        classes=tuple(classes),
        open_classes=open_classes,
        advised_classes=max(open_classes, region.class_at(solution.level)),
        ready_at=time(timetable.ready_hour),
        is_threatened=bool(outlook.strength.max() >= THREAT_FLOOR or solution.level > open_level),
        is_late=problem.is_late,
        exposed_county=region.counties[exposed],
        chance=tuple(outlook.strength.max(axis=0).tolist()),
        chance_before_ready=tuple(problem.inside_lead.max(axis=0).tolist()),
        arrival=tuple(map(tuple, (outlook.strength[exposed, :, None] * outlook.timing[exposed]).tolist())),
        expected_demand=float(stakes.people @ outlook.strength @ np.diff(shares, prepend=0)),
        demand=tuple((shares * stakes.people.sum()).tolist()),
        open_places=int(stakes.places[open_level]),
        advised_places=int(stakes.places[solution.level]),
        far_counties=tuple(county for county, km in zip(region.counties, nearest_km, strict=True) if km > FAR_KM),
    )


def _chance_anywhere(problem: AdviceProblem) -> Array:
    """[threshold]: the chance of such wind in at least one county where people would need a place."""
    strength = problem.outlook.strength * (problem.stakes.people > 0)[:, None]
    normals = np.random.default_rng(problem.seed).standard_normal((len(strength), _CHANCE_SAMPLES))
    draws = problem.model.site_factor(problem.stakes.distance_km) @ normals
    sampled = (draws[:, None] < ndtri(strength)[..., None]).any(axis=0).mean(axis=1)
    return np.maximum(sampled, strength.max(axis=0))


def _last_order_hour(problem: AdviceProblem, threshold: int | None) -> float | None:
    """The last order that is ready before such wind begins, nine times in ten that it comes at all."""
    if threshold is None:
        return None
    at_risk = problem.stakes.people * problem.outlook.strength[:, threshold]
    if not at_risk.any() or problem.outlook.strength[:, threshold].max() < _RARELY_ORDERED:
        return None
    timing = at_risk @ problem.outlook.timing[:, threshold] / at_risk.sum()
    return float(hour_reaching(timing, _TOO_LATE_SHARE)) - problem.timetable.lead_hours
