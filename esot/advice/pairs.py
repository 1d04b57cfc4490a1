"""Real revisions: the same probability in two advisories 12 hours apart."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from esot.advice.curves import at_hours, from_zero, hour_reaching
from esot.clock import HOUR
from esot.geography.places import Place
from esot.nhc.products import Advisory

_GAP_HOURS = 12
_TIMING_HOURS = np.array([24.0, 36.0, 48.0, 72.0])
_COLUMNS = ["storm", "cycle", "place", "kind", "threshold", "onset_hours", "before", "after_low", "after_high"]


def revision_pairs(advisories: Iterable[Advisory], places: Mapping[str, Place]) -> pd.DataFrame:
    """A row per revision of ``kind`` strength or timing, at the given places.

    NHC rounds to whole percent and leaves small values out, so the later value is known only to lie
    between ``after_low`` and ``after_high``. Rows are chosen by the earlier advisory, except that timing
    needs a threat in both.
    """
    latest = {(advisory.storm, advisory.cycle): advisory for advisory in advisories}
    rows = []
    for (storm, cycle), first in latest.items():
        if (second := latest.get((storm, cycle + _GAP_HOURS * HOUR))) is None:
            continue
        later = dict(zip(second.places, from_zero(second.probability), strict=True))
        for place, before in zip(first.places, from_zero(first.probability), strict=True):
            # Once winds may have begun, the next advisory no longer speaks of the same event.
            if place in places and before[0, -1] >= 0.05 and before[0, 1] <= 0.05 * before[0, -1]:
                onset = float(hour_reaching(before[0] / before[0, -1], 0.5))
                after = later.get(place, np.zeros_like(before))
                rows += [(storm, cycle, place, *r[:2], onset, *r[2:]) for r in _revisions(before, after)]
    frame = pd.DataFrame(rows, columns=_COLUMNS)
    return frame.assign(season=[int(storm[4:]) for storm in frame["storm"]])


def _revisions(before: np.ndarray, after: np.ndarray) -> Iterable[tuple[str, int, float, float, float]]:
    # The later advisory reaches 12 hours further; those hours are not part of the earlier event.
    chance_after = at_hours(after, 120.0 - _GAP_HOURS)
    for threshold, chance in enumerate(before[:, -1]):
        if 0.05 <= chance <= 0.95:
            value, is_listed = chance_after[threshold], after[threshold, -1] > 0
            high = value + 0.005 if is_listed else (0.025, 0.025, 0.005)[threshold]
            yield "strength", threshold, chance, max(value - 0.005, 0), 1.0 if value >= 0.99 else high
    if min(before[0, -1], chance_after[0]) >= 0.1:
        shares = at_hours(before[0], _TIMING_HOURS) / before[0, -1]
        nearest = np.abs(shares - 0.5).argmin()
        if 0.1 <= shares[nearest] <= 0.9:
            begun = at_hours(after[0], _TIMING_HOURS[nearest] - _GAP_HOURS)
            low, high = np.clip((begun + np.array([-0.005, 0.005])) / chance_after[0], 0, 1)
            yield "timing", 0, shares[nearest], low, high
