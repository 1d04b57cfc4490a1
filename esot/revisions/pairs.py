"""Real revisions: the same probability in two advisories 12 hours apart."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from esot.arrays import Array
from esot.clock import HOUR
from esot.geography.places import Place
from esot.nhc.products import Advisory
from esot.revisions.wind_outlook import at_hours, from_zero, hour_reaching

_GAP_HOURS = 12
_TIMING_HOURS = np.array([24.0, 36.0, 48.0, 72.0])
_ROUNDING = 0.005  # half of NHC's whole percent
_UNLISTED_BELOW = (0.025, 0.025, 0.005)  # by threshold


class _Revision(NamedTuple):
    kind: str
    threshold: int
    before: float
    after_low: float
    after_high: float


_COLUMNS = ["storm", "cycle", "place", "kind", "threshold", "onset_hours", "before", "after_low", "after_high"]


def revision_pairs(advisories: Iterable[Advisory], places: Mapping[str, Place]) -> pd.DataFrame:
    """A row per revision of ``kind`` strength or timing, at the given places.

    NHC rounds to whole percent and leaves small values out, so the later value is known only to lie
    between ``after_low`` and ``after_high``. Rows are chosen by the earlier advisory, except that timing
    needs a threat in both.
    """
    latest = {(advisory.storm, advisory.cycle): advisory for advisory in advisories}
    rows: list[tuple[object, ...]] = []
    for (storm, cycle), first in latest.items():
        second = latest.get((storm, cycle + _GAP_HOURS * HOUR))
        if second is not None:
            rows += _rows_between(first, second, places)
    frame = pd.DataFrame(rows, columns=_COLUMNS)
    seasons = [int(storm[4:]) for storm in frame["storm"]]
    return frame.assign(season=seasons)


def _rows_between(first: Advisory, second: Advisory, places: Mapping[str, Place]) -> Iterator[tuple[object, ...]]:
    earlier = zip(first.places, from_zero(first.probability), strict=True)
    later = dict(zip(second.places, from_zero(second.probability), strict=True))
    for place, before in earlier:
        if place not in places or not _is_still_to_come(before):
            continue
        after = later[place] if place in later else np.zeros_like(before)
        timing = before[0] / before[0, -1]
        onset_hours = float(hour_reaching(timing, 0.5))
        # The later advisory reaches 12 hours further; those hours are not part of the earlier event.
        chance_after = at_hours(after, 120.0 - _GAP_HOURS)
        revisions = [
            *_strength_revisions(before, after, chance_after),
            *_timing_revisions(before[0], after[0], chance_after[0]),
        ]
        for kind, threshold, *values in revisions:
            yield first.storm, first.cycle, place, kind, threshold, onset_hours, *values


def _is_still_to_come(before: Array) -> bool:
    """Once winds may have begun, the next advisory no longer speaks of the same event."""
    chance = before[0, -1]
    chance_in_12_hours = before[0, 1]
    return chance >= 0.05 and chance_in_12_hours <= 0.05 * chance


def _strength_revisions(before: Array, after: Array, chance_after: Array) -> Iterator[_Revision]:
    """From two advisories' curves [threshold, HOURS]: one for each threshold whose chance was in doubt."""
    for threshold, chance in enumerate(before[:, -1]):
        if not 0.05 <= chance <= 0.95:
            continue
        value = chance_after[threshold]
        is_listed = after[threshold, -1] > 0
        if value >= 0.99:  # NHC's values stop there
            high = 1.0
        elif is_listed:
            high = value + _ROUNDING
        else:
            high = _UNLISTED_BELOW[threshold]
        low = max(value - _ROUNDING, 0)
        yield _Revision("strength", threshold, chance, low, high)


def _timing_revisions(before: Array, after: Array, chance_after: float) -> Iterator[_Revision]:
    """From two advisories' 34 kt curves [HOURS]: one at most, at the hour nearest to the median onset."""
    chance_before = before[-1]
    if min(chance_before, chance_after) < 0.1:
        return
    shares = at_hours(before, _TIMING_HOURS) / chance_before
    nearest = np.abs(shares - 0.5).argmin()
    if not 0.1 <= shares[nearest] <= 0.9:
        return
    begun = at_hours(after, _TIMING_HOURS[nearest] - _GAP_HOURS)
    unrounded = begun + np.array([-_ROUNDING, _ROUNDING])
    low, high = np.clip(unrounded / chance_after, 0, 1)
    yield _Revision("timing", 0, shares[nearest], low, high)
