"""Surge, rain and flooding in words. What no source gives is said to be unknown, and never to be absent."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from esot.advice.results import Briefing, RegionAdvice
from esot.english import capitalised, listed, sentences
from esot.nhc.warnings import FLOOD_KINDS, SURGE
from esot.reports.briefing.text.order_sentences import titles
from esot.reports.briefing.text.other_lands import is_only_abroad
from esot.reports.briefing.text.warning_sentences import hazard_of, warning_name
from esot.reports.briefing.urgency import is_near_the_storm
from esot.water.conditions import THREATS, CountyWater, PublicAdvisory

FLOODS_UNKNOWN = "the flood risk is not known"

_GRAVE_WORDS = ("catastrophic", "life-threatening")
_OF_FLOODING = r"(?:(?!surge|wind)[\w ,-]){0,60}?flood"  # and not of the surge or the wind in the same sentence
_SERIOUS_THREATS = THREATS[THREATS.index("moderate") :]


class Quotation(NamedTuple):
    heading: str
    paragraphs: tuple[str, ...]


def _amount(low: float | None, high: float | None) -> str:
    """Like '4 to 6', 'up to 2' or 'about 1'."""
    if high is None:
        return "" if low is None else f"at least {low:g}"
    if not low:
        return f"up to {high:g}"
    return f"about {high:g}" if low == high else f"{low:g} to {high:g}"


def surge_feet(water: CountyWater) -> str:
    """Like '4 to 6 ft'."""
    amount = _amount(water.surge_low_ft, water.surge_high_ft)
    return f"{amount} ft" if amount else ""


def rain_inches(water: CountyWater) -> str:
    """Like '8 to 12 in', or for rain on top of what has fallen, '8 to 12 in more'."""
    amount = _amount(water.rain_low_in, water.rain_high_in)
    return f"{amount} in{' more' if water.is_rain_additional else ''}" if amount else ""


def _rain(water: CountyWater) -> str:
    """Like '8 to 12 more inches of rain'."""
    amount = _amount(water.rain_low_in, water.rain_high_in)
    unit = "inch" if (water.rain_high_in or water.rain_low_in) == 1 else "inches"
    return f"{amount} {'more ' if water.is_rain_additional else ''}{unit} of rain" if amount else ""


def in_brief(region: RegionAdvice) -> str:
    """Like 'Surge 4 to 6 ft, rain 8 to 12 in'."""
    figures = {"surge": surge_feet(region.water), "rain": rain_inches(region.water)}
    return capitalised(", ".join(f"{name} {figure}" for name, figure in figures.items() if figure))


def lacks_surge(region: RegionAdvice, briefing: Briefing) -> bool:
    """Whether a surge may come, and no source gives its height. The Weather Service's alerts would tell of one."""
    if surge_feet(region.water) or region.water.surge_threat == "none":
        return False
    if any(hazard_of(kind) == SURGE for kind in region.warnings):
        return True
    is_exposed = region.is_coastal and region.is_threatened and not region.has_passed
    return is_exposed and not briefing.are_alerts_known


def lacks_rain(region: RegionAdvice) -> bool:
    return is_near_the_storm(region) and region.water.rain_threat != "none" and not rain_inches(region.water)


def in_full(region: RegionAdvice, briefing: Briefing) -> str:
    return sentences(_surge_in_full(region, briefing), _rain_in_full(region), _unread(region.water))


def _surge_in_full(region: RegionAdvice, briefing: Briefing) -> str:
    water = region.water
    if surge_feet(water):
        height = f"Storm surge of {surge_feet(water)} above ground is forecast."
    elif lacks_surge(region, briefing):
        height = "The height of the surge is not known."
    else:
        height = ""
    return sentences(height, _threat("surge", water.surge_threat))


def _rain_in_full(region: RegionAdvice) -> str:
    water = region.water
    if _rain(water):
        amount = f"The forecast is for {_rain(water)}."
    elif lacks_rain(region):
        amount = "The local rainfall is not known."
    else:
        amount = ""
    flash_flood = "A flash flood warning here expects considerable damage." if water.is_flash_flood_considerable else ""
    return sentences(amount, _threat("flooding rain", water.rain_threat), flash_flood)


def _threat(hazard: str, level: str | None) -> str:
    if level is None:
        return ""
    return f"The Weather Service rates the threat from {hazard} as {'little to none' if level == 'none' else level}."


def _unread(water: CountyWater) -> str:
    if not water.unread:
        return ""
    return f"This wording was not understood, so read it yourself: {' '.join(f'“{words}”' for words in water.unread)}"


def flood_outlook(regions: Sequence[RegionAdvice], briefing: Briefing) -> str:
    """What is forecast of flooding in these regions, or that it is not known, as part of a sentence.

    It is empty only where they are far from the storm, or no source that is at hand forecasts any.
    """
    threatened = [region for region in regions if region.has_flood_threat]
    if not threatened:
        return _storm_outlook(briefing) if any(map(is_near_the_storm, regions)) else ""
    if len(regions) > 1:
        return f"flooding threatens {titles(threatened)}"
    signs = _signs_of_flooding(threatened[0])
    return f"flooding threatens ({', '.join(signs)})" if signs else "flooding threatens"


def _signs_of_flooding(region: RegionAdvice) -> list[str]:
    kinds = [kind for kind in region.warnings if kind in FLOOD_KINDS or kind == "evacuation"]
    signs = [warning_name(kind) for kind in kinds[:1]]
    if not signs and region.water.rain_threat in _SERIOUS_THREATS:
        signs.append(f"{region.water.rain_threat} threat")
    return [*signs, _rain(region.water)] if _rain(region.water) else signs


def _storm_outlook(briefing: Briefing) -> str:
    return official_warning(briefing) or ("" if briefing.are_alerts_known else FLOODS_UNKNOWN)


def _gravest_flooding(advisory: PublicAdvisory | None) -> str:
    forecasts = advisory.flooding if advisory else ()
    return next((sentence for sentence in forecasts if not is_only_abroad(sentence)), "")


def official_warning(briefing: Briefing) -> str:
    """Like 'NHC warns of catastrophic flooding from this storm'. It speaks of the storm, and of no one county."""
    advisory = briefing.public_advisory
    sentence = _gravest_flooding(advisory).lower()
    if not (advisory and sentence):
        return ""
    grave_word = next((f"{word} " for word in _GRAVE_WORDS if re.search(word + _OF_FLOODING, sentence)), "")
    return f"{advisory.issuer} warns of {grave_word}flooding from this storm"


def flood_quote(briefing: Briefing) -> str:
    """The public advisory's gravest sentence on flooding, if the storm comes near the plan."""
    advisory = briefing.public_advisory
    sentence = _gravest_flooding(advisory)
    is_near = briefing.is_near_storm or any(map(is_near_the_storm, briefing.regions))
    return f"{advisory.issuer} says: “{sentence}”" if advisory and sentence and is_near else ""


def quotations(briefing: Briefing) -> list[Quotation]:
    """The public advisory's own words, as they stand."""
    advisory = briefing.public_advisory
    if advisory is None:
        return []
    by_subject = {"Headlines": advisory.headlines, "Rainfall": advisory.rainfall, "Storm surge": advisory.storm_surge}
    return [Quotation(subject, paragraphs) for subject, paragraphs in by_subject.items() if paragraphs]


def unread_wording(briefing: Briefing) -> str:
    """Points to the regions whose forecasts hold wording that was not understood."""
    names = [region.title for region in briefing.regions if region.water.unread]
    if not names:
        return ""
    return f"Some wording on surge or rain was not understood. The page quotes it, under {listed(names, 6)}."
