"""The combinations of settings in a sweep."""

from itertools import product
from math import prod

from esot import limits
from esot.errors import InputError
from esot.settings import STUDY_SECTIONS, Settings


def combinations(settings: Settings, vary: dict[str, list[str]]) -> list[tuple[dict[str, str], Settings]]:
    """Each combination of the values, with the settings that it gives."""
    if prod(map(len, vary.values())) > limits.SWEEP_RUNS:
        raise InputError(f"The sweep has more than the limit of {limits.SWEEP_RUNS:,} combinations.")
    changes = [dict(zip(vary, values, strict=True)) for values in product(*vary.values())]
    changed = [(each, settings.updated(each)) for each in changes]
    for key in vary:
        if key.split(".")[0] not in STUDY_SECTIONS:
            raise InputError(f"A study does not use {key}, so varying it would change nothing.")
    return changed
