"""NHC's watches and warnings in words. One that is not known is never said to be absent."""

from collections.abc import Sequence

from esot.advice.results import Briefing, RegionAdvice
from esot.english import capitalised, listed
from esot.geography.counties import load_state
from esot.nhc.warnings import KINDS

_MOST_COUNTIES = 12


def warning_name(kind: str) -> str:
    """Like 'tropical storm watch'."""
    return kind.replace("_", " ")


def is_surge(kind: str) -> bool:
    return kind.startswith("surge")


def gravest_of_each_hazard(kinds: Sequence[str]) -> list[str]:
    """From kinds with the gravest first: at most one for wind and one for surge, in the same order."""
    by_hazard: dict[bool, str] = {}
    for kind in kinds:
        by_hazard.setdefault(is_surge(kind), kind)
    return list(by_hazard.values())


def in_brief(region: RegionAdvice, briefing: Briefing) -> str:
    """For a column, like 'Hurricane and surge warnings', 'None' or 'Surge unknown'."""
    if region.warnings:
        return capitalised(_joined(gravest_of_each_hazard(region.warnings)))
    unknown = _unknown_hazards(briefing)
    if len(unknown) == 1:
        return f"{unknown[0].capitalize()} unknown"
    return "Unknown" if unknown else "None"


def in_full(region: RegionAdvice, briefing: Briefing) -> str:
    """Empty where nothing is known to be in force and something is unknown, which ``unknown`` says."""
    if region.warnings:
        return f"In force: {listed([warning_name(kind) for kind in region.warnings])}."
    return "" if _unknown_hazards(briefing) else "NHC has no coastal watch or warning here."


def unknown(briefing: Briefing) -> str:
    hazards = _unknown_hazards(briefing)
    if not hazards or not briefing.regions:
        return ""
    shown = {"surge" if is_surge(kind) else "wind" for kinds in briefing.county_warnings.values() for kind in kinds}
    if shown.intersection(hazards):
        latest = f"The latest {listed(hazards)} warnings are unknown"
        return f"{latest}: those shown are from an earlier advisory. Check hurricanes.gov."
    return f"{capitalised(listed(hazards))} warnings are unknown: no current file gives them. Check hurricanes.gov."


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


def _unknown_hazards(briefing: Briefing) -> list[str]:
    is_known = {"wind": briefing.are_wind_warnings_known, "surge": briefing.are_surge_warnings_known}
    return [hazard for hazard in is_known if not is_known[hazard]]


def _joined(kinds: Sequence[str]) -> str:
    names = [warning_name(kind).rpartition(" ") for kind in kinds]
    levels = {level for _, _, level in names}
    if len(kinds) == 1 or len(levels) > 1:
        return ", ".join(map(warning_name, kinds))
    plural = "watches" if "watch" in levels else "warnings"
    return f"{listed([hazard for hazard, _, _ in names])} {plural}"
