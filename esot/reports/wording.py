"""Advice in plain words, the same in the terminal, the briefing and a notification."""

from collections.abc import Sequence
from datetime import datetime

from esot.advice.results import Briefing, ClassAdvice, RegionAdvice
from esot.clock import hours_between, local_text, short_local_text
from esot.geography.counties import STATES

SCOPE = "This covers wind only, not storm surge or rain. It supports official decisions and does not replace them."
NO_ADVICE = "This is not advice to wait. Check hurricanes.gov and your local forecast office."


def count(value: float) -> str:
    return f"{value:,.0f}"


def chance(value: float) -> str:
    return "<1%" if value < 0.005 else ">99%" if value >= 0.995 else f"{value:.0%}"


def zone_of(briefing: Briefing) -> str:
    return STATES[briefing.state][1]


def classes(numbers: Sequence[int]) -> str:
    """Like 'class 2' or 'classes 1, 2 and 3'."""
    *first, last = map(str, numbers)
    return f"classes {', '.join(first)} and {last}" if first else f"class {last}"


def _with_action(region: RegionAdvice, action: str, field: str = "action") -> list[int]:
    return [advice.shelter_class for advice in region.classes if getattr(advice, field) == action]


def headline(region: RegionAdvice) -> str:
    opening, waiting = _with_action(region, "open"), _with_action(region, "wait")
    if opening:
        return f"open {classes(opening)} now"
    if not region.is_threatened:
        return "no threat"
    if not waiting:
        return "all classes are already open"
    return "open no more for now" if region.open_classes else "wait for the next advisory"


def summary(briefing: Briefing) -> str:
    if not briefing.regions:
        return "No advice" if briefing.status == "no_advice" else "No threat"
    return "; ".join(f"{region.title}: {headline(region)}" for region in briefing.regions)


def action(advice: ClassAdvice) -> str:
    return {"open": "Open now", "wait": "Wait", "already_open": "Already open"}[advice.action]


def issued(briefing: Briefing) -> str:
    assert briefing.published_at
    name = f"NHC advisory {briefing.advisory}" if briefing.advisory else "NHC's GIS forecast"
    age = hours_between(briefing.published_at, briefing.at)
    return f"{name}, published {local_text(briefing.published_at, zone_of(briefing))}; {age:.1f} hours old."


def likely_order(advice: ClassAdvice, briefing: Briefing) -> str:
    if advice.action != "wait":
        return "Now" if advice.action == "open" else "–"
    if advice.likely_order_at is None:
        return "Unlikely"
    return f"{short_local_text(advice.likely_order_at, zone_of(briefing))} ({chance(advice.probability_ordered)})"


def last_order(advice: ClassAdvice, briefing: Briefing) -> str:
    if advice.last_order_at is None:
        return "–"
    time = short_local_text(advice.last_order_at, zone_of(briefing))
    return f"Passed ({time})" if advice.last_order_at < briefing.at else time


def lateness(region: RegionAdvice, briefing: Briefing) -> str:
    """Empty unless winds are due before an order could take effect, and something is still closed."""
    if not region.is_late or not any(advice.action != "already_open" for advice in region.classes):
        return ""
    ready = short_local_text(region.ready_at, zone_of(briefing))
    text = (
        f"It is late. Places ordered now are ready {ready}, and there is a {chance(region.chance_before_ready[0])} "
        "chance that tropical-storm winds (34 kt) begin before then. Opening still "
    )
    after = [
        (kt, total - before)
        for kt, total, before in zip((34, 50, 64), region.chance, region.chance_before_ready, strict=True)
    ]
    if odds := ", ".join(f"{chance(left)} at {kt} kt" for kt, left in after if left >= 0.01):
        text += f"gets ahead of winds that begin later ({odds}), and "
    text += "shelters people during and after the storm."
    if region.advised_classes == region.open_classes:
        text += " At the costs set, that does not repay opening more for wind alone."
    return text


def sensitivity(region: RegionAdvice) -> str:
    advised = _with_action(region, "open")
    halved, doubled = (_with_action(region, "open", field) for field in ("action_if_halved", "action_if_doubled"))
    if halved == advised == doubled:
        return "Halving or doubling the penalties would not change the advice."

    def effect(other: list[int]) -> str:
        if other == advised:
            return "not change the advice"
        return f"change the advice to: {f'open {classes(other)}' if other else 'wait'}"

    return f"Halving the penalties would {effect(halved)}. Doubling them would {effect(doubled)}."


def demand(region: RegionAdvice) -> str:
    places = [count(region.places_up_to(last)) for last in (region.open_classes, region.advised_classes, 10**6)]
    return (
        f"Expected demand is {count(region.expected_demand)} people ({count(region.demand[-1])} in a hurricane). "
        f"Places: {places[0]} open, {places[1]} with this advice, {places[2]} in the plan."
    )


def changes(region: RegionAdvice) -> str:
    return (
        f"Since the last advisory: {' '.join(region.changes)}"
        if region.changes
        else "There is no earlier advisory to compare with."
    )


def far_counties(region: RegionAdvice) -> str:
    return f"Far from any of NHC's places, so rough: {', '.join(region.far_counties)}." if region.far_counties else ""


def notification(briefing: Briefing, is_latest: bool) -> tuple[str, str]:
    """A title and a body."""
    lines = [f"{briefing.reason} {NO_ADVICE}"] if briefing.status == "no_advice" else [issued(briefing)]
    lines += [] if is_latest else ["This change was found while catching up; a later advisory has since been issued."]
    for region in briefing.regions:
        lines += filter(None, (f"{region.title}: {headline(region)}.", lateness(region, briefing), sensitivity(region)))
    return f"{briefing.title}: {summary(briefing)}", "\n".join([*lines, SCOPE])


def opening_time(period: int, cycles: Sequence[datetime], zone: str) -> str:
    return "never" if period >= len(cycles) - 1 else local_text(cycles[period], zone)
