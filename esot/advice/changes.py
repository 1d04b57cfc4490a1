"""What has changed in a region since the advisory before."""

from dataclasses import replace

from esot.advice.results import Briefing, RegionAdvice
from esot.nhc.products import THRESHOLDS_KT

_NOTABLE_CHANGE = 0.03
# By kind, those from which it is a step down.
_GRAVER = {
    "tropical_storm_warning": {"hurricane_warning"},
    "hurricane_watch": {"hurricane_warning"},
    "tropical_storm_watch": {"hurricane_warning", "tropical_storm_warning", "hurricane_watch"},
    "surge_watch": {"surge_warning"},
    "flash_flood_warning": {"flash_flood_emergency"},
    "flood_watch": {"flash_flood_emergency", "flash_flood_warning"},
}


def with_changes(briefing: Briefing, previous: Briefing) -> Briefing:
    before = {region.region: region for region in previous.regions}
    regions = [
        _compared(region, before[region.region], briefing.model) if region.region in before else region
        for region in briefing.regions
    ]
    return replace(briefing, regions=tuple(regions))


def _compared(now: RegionAdvice, before: RegionAdvice, model: str) -> RegionAdvice:
    orders = _class_changes(now, before) if model == "onset" else _place_changes(now, before)
    changes = *(orders or ["The advice is unchanged."]), *_warning_changes(now, before), *_chance_changes(now, before)
    return replace(now, changes=changes, earlier_places=before.advised_places, earlier_warning=before.warning)


def _class_changes(now: RegionAdvice, before: RegionAdvice) -> list[str]:
    return [
        f"Class {new.shelter_class} went from {old.action} to {new.action}."
        for old, new in zip(before.classes, now.classes, strict=True)
        if {old.action, new.action} == {"open", "wait"}
    ]


def _place_changes(now: RegionAdvice, before: RegionAdvice) -> list[str]:
    earlier = max(before.advised_places, now.open_places)
    if now.advised_places == earlier:
        return []
    return [f"The places advised {_moved(earlier, now.advised_places)} from {earlier:,} to {now.advised_places:,}."]


def _warning_changes(now: RegionAdvice, before: RegionAdvice) -> list[str]:
    """A warning that is no longer listed may only have gone unread, so neither its end nor a downgrade is told."""
    return [_is_new(kind) for kind in now.warnings if {kind, *_GRAVER.get(kind, ())}.isdisjoint(before.warnings)]


def new_warnings(region: RegionAdvice) -> list[str]:
    """The kinds that the advisory before did not have, the gravest first."""
    return [kind for kind in region.warnings if _is_new(kind) in region.changes]


def _is_new(kind: str) -> str:
    return "An evacuation message is new." if kind == "evacuation" else f"A {kind.replace('_', ' ')} is new."


def _chance_changes(now: RegionAdvice, before: RegionAdvice) -> list[str]:
    if not (now.has_wind_forecast and before.has_wind_forecast):
        return []
    moves = [
        f"{threshold} kt {_moved(old, new)} from {old:.0%} to {new:.0%}"
        for threshold, old, new in zip(THRESHOLDS_KT, before.chance, now.chance, strict=True)
        if abs(new - old) >= _NOTABLE_CHANGE
    ]
    return [f"The chance of {'; '.join(moves)}." if moves else "Wind chances moved by under 3 points."]


def _moved(old: float, new: float) -> str:
    return "rose" if new > old else "fell"
