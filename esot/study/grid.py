"""The combinations of settings in a sweep."""

from itertools import product
from math import prod

from esot import limits
from esot.errors import InputError
from esot.settings import STUDY_SECTIONS, Settings


def combinations(settings: Settings, vary: dict[str, list[str]]) -> list[tuple[dict[str, str], Settings]]:
    """Each combination of the values, with the settings that it gives."""
    run_count = prod(len(values) for values in vary.values())
    if run_count > limits.SWEEP_RUNS:
        raise InputError(f"The sweep has more than the limit of {limits.SWEEP_RUNS:,} combinations.")

    runs = []
    for values in product(*vary.values()):
        changes = dict(zip(vary, values, strict=True))
        runs.append((changes, settings.updated(changes)))

    # Checked last, so that a misspelt key gets the settings' own message.
    for key in vary:
        section = key.split(".")[0]
        if section not in STUDY_SECTIONS:
            raise InputError(f"A study does not use {key}, so varying it would change nothing.")
    return runs
