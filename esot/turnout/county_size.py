"""The size of county by which an estimate of demand is adjusted."""

import numpy as np

from esot.arrays import Array
from esot.geography.counties import load_state
from esot.plan.model import Region
from esot.turnout.probit import TYPICAL_RESIDENTS


def county_sizes(region: Region) -> Array:
    """[county]: the Census's residents where demand is estimated.

    A plan's own figure already knows its county, so that county counts as typical, and is not adjusted.
    """
    state = load_state(region.state)
    is_estimated = [county in region.estimated for county in region.counties]
    return np.where(is_estimated, state.residents[state.positions(region.fips)], TYPICAL_RESIDENTS)
