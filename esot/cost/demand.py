"""How many people need a place at an intensity."""

from collections.abc import Callable

import numpy as np
from scipy.special import ndtr

from esot.arrays import Array
from esot.errors import InputError
from esot.geography.counties import load_state
from esot.plan.model import Region
from esot.settings import DemandSettings


def _probit(intensity_kt: Array, region: Region, settings: DemandSettings) -> Array:
    state = load_state(region.state)
    constant = np.full(len(region.fips), settings.intercept)
    for name, effect in settings.county_effects.items():
        county = state.find(name)
        if county is None:
            raise InputError(f"Setting demand.county_effects: {state.not_found(name)}")
        is_that_county = np.array(region.fips) == state.fips[county]
        constant[is_that_county] += effect
    return ndtr(settings.slope * intensity_kt + constant)


def _ramp(intensity_kt: Array, region: Region, settings: DemandSettings) -> Array:
    return intensity_kt / 64


# Each model gives the share of a county's population, [..., county].
MODELS: dict[str, Callable[[Array, Region, DemandSettings], Array]] = {"probit": _probit, "ramp": _ramp}


def check_model(name: str) -> None:
    if name not in MODELS:
        raise InputError(f"Setting demand.model = {name!r}: choose {' or '.join(MODELS)}.")


def demand(intensity_kt: Array, region: Region, settings: DemandSettings) -> Array:
    """People who need a place, [..., county]."""
    check_model(settings.model)
    share = MODELS[settings.model](intensity_kt, region, settings)
    return region.people * share
