"""What advice says. These records are what ``--json`` prints and what a briefing shows."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

from pydantic import TypeAdapter

Action = Literal["open", "wait", "already_open"]
Status = Literal["advice", "no_threat", "no_advice"]
ByThreshold = tuple[float, ...]  # at 34, 50 and 64 kt


@dataclass(frozen=True)
class ClassAdvice:
    """Costs are for the whole region from now on, in places held for 12 hours; None once the class is open.

    ``needed_at_kt`` is the weakest wind in which the classes before this one fall short.
    """

    shelter_class: int
    places: int
    action: Action
    cost_if_open: float | None
    cost_if_wait: float | None
    probability_needed: float
    needed_at_kt: int | None
    is_late: bool
    probability_ordered: float
    likely_order_at: datetime | None
    last_order_at: datetime | None
    action_if_halved: Action
    action_if_doubled: Action


@dataclass(frozen=True)
class RegionAdvice:
    """``open_classes`` is fact and ``advised_classes`` is advice: each means classes 1 to that number.

    ``chance`` and ``chance_before_ready`` are for the most exposed county, which is also the one whose
    ``arrival[threshold][hour]`` (cumulative, at 0 h and NHC's lead hours) is given.
    """

    region: str
    title: str
    fips: tuple[str, ...]
    classes: tuple[ClassAdvice, ...]
    open_classes: int
    advised_classes: int
    ready_at: datetime
    is_threatened: bool
    is_late: bool
    exposed_county: str
    chance: ByThreshold
    chance_before_ready: ByThreshold
    arrival: tuple[tuple[float, ...], ...]
    expected_demand: float
    demand: ByThreshold
    far_counties: tuple[str, ...]
    changes: tuple[str, ...] = ()

    def places_up_to(self, last_class: int) -> int:
        return sum(advice.places for advice in self.classes if advice.shelter_class <= last_class)


@dataclass(frozen=True)
class Briefing:
    """Advice on one storm at time ``at``. With status ``no_advice`` there is only a ``reason``.

    ``county_chance`` holds the 120-hour chance of 34 kt for every county of the state, in FIPS order.
    """

    storm: str | None
    title: str
    state: str
    at: datetime
    status: Status
    reason: str = ""
    is_bad_input: bool = False
    advisory: str | None = None
    cycle: datetime | None = None
    published_at: datetime | None = None
    basis: str = ""
    regions: tuple[RegionAdvice, ...] = ()
    county_chance: tuple[float, ...] = ()
    notices: tuple[str, ...] = ()

    def records(self) -> list[dict[str, Any]]:
        """One record for each region and class, as in the ``advice`` dataset."""
        shared = {key: getattr(self, key) for key in ("storm", "advisory", "cycle", "published_at")}
        return [shared | {"region": r.region} | vars(advice) for r in self.regions for advice in r.classes]


BRIEFINGS_JSON = TypeAdapter(list[Briefing])
