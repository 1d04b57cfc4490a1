"""Watches and warnings in words. One that is not known is never said to be absent."""

from collections.abc import Sequence

from esot.advice.results import Briefing, RegionAdvice
from esot.clock import short_local_text
from esot.english import capitalised, listed, sentences
from esot.geography.counties import load_state
from esot.nhc.warnings import FLOOD_KINDS, KINDS, SURGE, WIND
from esot.reports.briefing.order_times import zone_of

FLOOD = "flood"
EVACUATION = "evacuation"

_MOST_COUNTIES = 12


def warning_name(kind: str) -> str:
    """Like 'tropical storm watch'."""
    return "evacuation message" if kind == EVACUATION else kind.replace("_", " ")


def hazard_of(kind: str) -> str:
    if kind in FLOOD_KINDS:
        return FLOOD
    if kind == EVACUATION:
        return EVACUATION
    return SURGE if kind.startswith(SURGE) else WIND


def gravest_of_each_hazard(kinds: Sequence[str]) -> list[str]:
    """From kinds with the gravest first: at most one for each hazard, in the same order."""
    by_hazard: dict[str, str] = {}
    for kind in kinds:
        by_hazard.setdefault(hazard_of(kind), kind)
    return list(by_hazard.values())


def gravest_of_wind_and_surge(kinds: Sequence[str]) -> str | None:
    return next((kind for kind in kinds if hazard_of(kind) in (WIND, SURGE)), None)


def unknown_hazards(briefing: Briefing, is_coastal: bool) -> list[str]:
    """The Weather Service's alerts hold every kind. NHC's files hold only wind and surge, and only at the coast."""
    if briefing.are_alerts_known:
        return []
    if not is_coastal:
        return [WIND, FLOOD]
    is_known = {WIND: briefing.are_wind_warnings_known, SURGE: briefing.are_surge_warnings_known, FLOOD: False}
    return [hazard for hazard in is_known if not is_known[hazard]]


def in_brief(region: RegionAdvice, briefing: Briefing) -> str:
    """For a column, like 'Hurricane and surge warnings', 'None' or 'Flood unknown'."""
    if region.warnings:
        return capitalised(_joined(gravest_of_each_hazard(region.warnings)))
    hazards = unknown_hazards(briefing, region.is_coastal)
    if not hazards:
        return "None"
    return "Unknown" if WIND in hazards else f"{capitalised(listed(hazards))} unknown"


def in_short(region: RegionAdvice, briefing: Briefing) -> str:
    """For a narrow column: the gravest, and how many other hazards are warned of, like 'Hurricane warning +2'."""
    gravest = gravest_of_each_hazard(region.warnings)
    if len(gravest) <= 1:
        return in_brief(region, briefing)
    return f"{capitalised(warning_name(gravest[0]))} +{len(gravest) - 1}"


def in_full(region: RegionAdvice, briefing: Briefing) -> str:
    """Empty where nothing is known to be in force and something is unknown, which ``unknown`` says."""
    if region.warnings:
        return f"In force: {listed([warning_name(kind) for kind in region.warnings])}."
    return "" if unknown_hazards(briefing, region.is_coastal) else "No watch or warning is in force here."


def unknown(briefing: Briefing) -> str:
    if briefing.are_alerts_known or not (briefing.regions or briefing.is_near_storm):
        return ""
    return sentences(_unknown_at_coast(briefing), _unknown_inland(briefing))


def _unknown_at_coast(briefing: Briefing) -> str:
    hazards = [hazard for hazard in unknown_hazards(briefing, is_coastal=True) if hazard != FLOOD]
    if not (hazards and any(region.is_coastal for region in briefing.regions)):
        return ""
    shown = {hazard_of(kind) for kinds in briefing.county_warnings.values() for kind in kinds}
    if shown.intersection(hazards):
        latest = f"The latest {listed(hazards)} warnings are unknown"
        return f"{latest}: those shown are from an earlier advisory. Check hurricanes.gov."
    return f"Coastal {listed(hazards)} warnings are unknown: no current file gives them. Check hurricanes.gov."


def _unknown_inland(briefing: Briefing) -> str:
    why = "the National Weather Service's alerts are not at hand"
    if briefing.alerts_at:
        last = short_local_text(briefing.alerts_at, zone_of(briefing))
        why = f"the National Weather Service's alerts of {last} are out of date"
    return f"Inland and flood warnings are unknown: {why}. Check weather.gov."


def despite_no_advice(briefing: Briefing) -> str:
    """The warnings that are known though the wind forecast is not, like 'Hurricane warning: Bay and Gulf.'"""
    if briefing.regions or not briefing.county_warnings:
        return ""
    state = load_state(briefing.state)
    found = []
    for kind in KINDS:
        counties = state.positions(tuple(fips for fips, kinds in briefing.county_warnings.items() if kind in kinds))
        if counties:
            names = listed([state.names[county] for county in counties], _MOST_COUNTIES)
            found.append(f"{capitalised(warning_name(kind))}: {names}.")
    return " ".join(found)


def _joined(kinds: Sequence[str]) -> str:
    """Like 'hurricane and surge warnings, flood watch'."""
    by_level: dict[str, list[str]] = {}
    for kind in kinds:
        hazard, _, level = warning_name(kind).rpartition(" ")
        by_level.setdefault(level, []).append(hazard)
    plurals = {"watch": "watches", "warning": "warnings"}
    return ", ".join(
        f"{listed(hazards)} {level if len(hazards) == 1 else plurals[level]}" for level, hazards in by_level.items()
    )
