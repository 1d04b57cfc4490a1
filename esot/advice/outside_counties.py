"""Counties that the storm threatens and the plan lacks. Their people will come to their neighbours' shelters."""

from functools import lru_cache

import numpy as np
import shapely

from esot.advice.models.interface import Demand
from esot.advice.moment import Fits, Moment
from esot.advice.results import OutsideCounty
from esot.geography.counties import load_state
from esot.plan.model import DIRECT_HIT_SHARE, Region, ShelterPlan
from esot.recorded.facts import Recorded
from esot.settings import Settings

_BESIDE_DEGREES = 0.03  # outlines are simplified, and a river may lie between two neighbours
_FEWEST_PEOPLE = 10


def outside_counties(
    moment: Moment, plan: ShelterPlan, fits: Fits | None, settings: Settings
) -> tuple[OutsideCounty, ...]:
    """The most people first. With no ``fits`` there is no forecast of wind, and people are not estimated."""
    state = load_state(plan.state)
    planned = tuple(sorted({fips for region in plan.regions for fips in region.fips}))
    found = []
    for at in _among_or_beside(plan.state, planned):
        warnings = moment.in_force.by_county.get(state.fips[at], ())
        order = fits and moment.order(_region_of(plan.state, at), Recorded(), fits, settings)
        is_threatened = bool(order and order.question.is_threatened and not order.has_passed)
        people = _people(order.demand) if order and (warnings or is_threatened) else None
        if warnings or (people or 0) >= _FEWEST_PEOPLE:
            found.append(OutsideCounty(state.names[at], state.fips[at], warnings, people))
    return tuple(sorted(found, key=lambda county: -(county.people or 0)))


@lru_cache(maxsize=8)
def _among_or_beside(state_code: str, planned: tuple[str, ...]) -> list[int]:
    """Positions in the state."""
    state = load_state(state_code)
    inside = state.positions(planned)
    _, beside = shapely.STRtree(state.outlines).query(state.outlines[inside], "dwithin", _BESIDE_DEGREES)
    extent = shapely.convex_hull(shapely.multipoints(state.centres[inside]))
    among = np.flatnonzero(shapely.contains_xy(extent, state.centres))
    return np.setdiff1d(np.union1d(beside, among), inside).tolist()


def _people(demand: Demand) -> float:
    return demand.peak[1] if demand.peak else demand.mean


def _region_of(state_code: str, at: int) -> Region:
    state = load_state(state_code)
    name = state.names[at]
    people = float(state.residents[at]) * DIRECT_HIT_SHARE
    return Region(name, state_code, (name,), (state.fips[at],), (people,), capacity=((0,),), estimated=(name,))
