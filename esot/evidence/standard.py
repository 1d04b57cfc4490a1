"""The plans that stand in where none is given: classes that double, as shares of the Census's residents."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from esot.geography.counties import load_state
from esot.plan.model import DIRECT_HIT_SHARE, Region, region_name

STATE_SHARES = tuple(0.0001 * 2**doubling for doubling in range(9))  # 0.01% to 2.56%
COUNTY_SHARES = tuple(0.001 * 2**doubling for doubling in range(6))  # 0.1% to 3.2%


@cache
def state_region(state: str) -> Region:
    every_county = range(len(load_state(state).fips))
    return _region(state, state, every_county, STATE_SHARES)


def county_region(state: str, fips: str) -> Region:
    counties = load_state(state)
    (position,) = counties.positions((fips,))
    return _region(f"{counties.names[position]}, {state}", state, [position], COUNTY_SHARES)


def county_alone(region: Region, fips: str) -> Region:
    """One county of a plan's region, with the demand, places and buildings that the plan gives it."""
    at = region.fips.index(fips)
    county = region.counties[at]
    return replace(
        region,
        name=region_name(county),
        counties=(county,),
        fips=(fips,),
        population=(region.population[at],),
        capacity=(region.capacity[at],),
        estimated=(county,) if county in region.estimated else (),
        shelters=tuple(shelter for shelter in region.shelters if shelter.fips == fips),
    )


def _region(name: str, state: str, positions: Sequence[int], shares: Sequence[float]) -> Region:
    counties = load_state(state)
    residents = counties.residents[list(positions)]
    class_ends = np.round(np.outer(residents, [0, *shares])).astype(int)
    names = tuple(counties.names[position] for position in positions)
    return Region(
        name=name,
        state=state,
        counties=names,
        fips=tuple(counties.fips[position] for position in positions),
        population=tuple((residents * DIRECT_HIT_SHARE).tolist()),
        capacity=tuple(map(tuple, np.diff(class_ends).tolist())),
        estimated=names,
    )
