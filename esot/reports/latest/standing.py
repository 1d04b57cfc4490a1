"""How each region stands when all the active storms are taken together."""

from dataclasses import dataclass

from esot.advice.results import Briefing, RegionAdvice, ShelterOrder
from esot.nhc.warnings import KINDS
from esot.reports.briefing.urgency import Stance, is_quiet, stance
from esot.reports.latest.board import Area, Board

_ACTIONS = {
    Stance.OPEN: "open",
    Stance.ALL_OPEN: "all_open",
    Stance.HOLD: "hold",
    Stance.WAIT: "wait",
    Stance.PASSED: "passed",
    Stance.NO_THREAT: "no_threat",
}
_SUREST_FIRST = ("already_open", "open", "assumed_open")


@dataclass(frozen=True)
class Outlook:
    """What one storm's briefing says of a region. ``advice`` is None where it has none."""

    briefing: Briefing
    advice: RegionAdvice | None

    @property
    def action(self) -> str:
        if self.advice:
            return _ACTIONS[stance(self.advice)]
        is_harmless = self.briefing.status == "no_threat" and not self.briefing.regions
        return "no_threat" if is_harmless else "no_advice"

    @property
    def rank(self) -> tuple[int, ...]:
        """The most urgent first. A storm with no advice outranks a harmless one, which must not hide it."""
        advice = self.advice
        if advice is None:
            return (1,) if self.action == "no_advice" else (3,)
        if is_quiet(advice):
            return 2, stance(advice)
        return 0, not advice.is_overfull, -advice.places_to_open, stance(advice)


@dataclass(frozen=True)
class Standing:
    """``outlooks`` has one for each storm, the most urgent first."""

    area: Area
    outlooks: list[Outlook]

    @property
    def warnings(self) -> list[str]:
        """Of any storm, the gravest first. A briefing with no advice may still know some."""
        kinds = {
            kind
            for outlook in self.outlooks
            for fips in self.area.fips
            for kind in outlook.briefing.county_warnings.get(fips, ())
        }
        return [kind for kind in KINDS if kind in kinds]

    @property
    def are_warnings_known(self) -> bool:
        briefings = [outlook.briefing for outlook in self.outlooks]
        return bool(briefings) and all(
            each.are_wind_warnings_known and each.are_surge_warnings_known and each.are_alerts_known
            for each in briefings
        )

    @property
    def shelters(self) -> list[tuple[ShelterOrder, Briefing]]:
        """Each building that any storm's briefing names, once."""
        named = [(order, each.briefing) for each in self.outlooks if each.advice for order in each.advice.shelters]
        by_name: dict[str, tuple[ShelterOrder, Briefing]] = {}
        for order, briefing in sorted(named, key=lambda pair: _SUREST_FIRST.index(pair[0].action)):
            by_name.setdefault(order.name, (order, briefing))
        return list(by_name.values())


def standings(board: Board) -> list[Standing]:
    briefings = [shown.briefing for shown in board.current]
    by_region = [{advice.region: advice for advice in briefing.regions} for briefing in briefings]
    found = []
    for area in board.areas:
        outlooks = [Outlook(each, regions.get(area.region)) for each, regions in zip(briefings, by_region, strict=True)]
        found.append(Standing(area, sorted(outlooks, key=lambda outlook: outlook.rank)))
    return found
