"""What advice says. These records are what ``--json`` prints and what a briefing shows."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal

from esot.water.conditions import CountyWater, PublicAdvisory

Action = Literal["open", "wait", "already_open"]
Status = Literal["advice", "no_threat", "no_advice"]
ByThreshold = tuple[float, ...]  # at 34, 50 and 64 kt
Point = tuple[float, float]  # longitude, latitude

GRAVE_WARNINGS = ("hurricane_warning", "surge_warning")


@dataclass(frozen=True)
class ClassAdvice:
    """Costs are for the whole region from now on, in places held for 12 hours; None once the class is open.

    ``needed_at_kt`` is the weakest wind in which the classes before this one fall short, under ``onset``.
    ``places_open`` are recorded, and ``places_advised`` are open after this order.
    """

    shelter_class: int
    places: int
    action: Action
    cost_if_open: float | None
    cost_if_wait: float | None
    probability_needed: float | None  # None with no forecast of wind, as the costs then are
    needed_at_kt: int | None
    is_late: bool
    probability_ordered: float
    likely_order_at: datetime | None
    last_order_at: datetime | None
    action_if_halved: Action
    action_if_doubled: Action
    places_open: int = 0
    places_advised: int = 0


@dataclass(frozen=True)
class ShelterOrder:
    """A building. It is ``already_open`` only if it was recorded by name or class.

    It is ``assumed_open`` if it stands for places that were recorded with no names. The zones are as in a plan.
    """

    name: str
    county: str
    county_fips: str
    shelter_class: int
    places: int
    action: Literal["open", "already_open", "assumed_open"]
    address: str | None = None
    evacuation_zone: str | None = None
    surge_zone: str | None = None
    takes_pets: bool | None = None
    longitude: float | None = None
    latitude: float | None = None
    is_full: bool = False


@dataclass(frozen=True)
class SetAside:
    """A building of the plan that is neither offered nor counted. One that ``is_open`` has been recorded as open."""

    name: str
    county: str
    places: int
    reason: Literal["zone", "closed", "special_needs"]
    address: str | None = None
    evacuation_zone: str | None = None
    surge_zone: str | None = None
    takes_pets: bool | None = None
    is_open: bool = False


@dataclass(frozen=True)
class OutsideCounty:
    """A warned or threatened county among or beside the plan's, which the plan lacks. ``people`` is an estimate."""

    name: str
    fips: str
    warnings: tuple[str, ...]
    people: float | None


@dataclass(frozen=True)
class RegionAdvice:
    """``open_places`` is fact and ``advised_places`` is advice: the places open after this order.

    ``open_classes`` is the last class that is wholly open, and ``advised_classes`` the last that this order reaches.
    ``chance`` and ``chance_before_ready`` are for the most exposed county, which is also the one whose
    ``arrival[threshold][hour]`` (cumulative, at 0 h and NHC's lead hours) is given. Unless it ``has_wind_forecast``,
    these are empty, and the order is only the least that head counts, warnings and floods call for.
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
    expected_demand: float | None
    demand: ByThreshold
    far_counties: tuple[str, ...]
    changes: tuple[str, ...] = ()

    open_places: int = 0
    advised_places: int = 0
    places_if_halved: int = 0  # advised with half the cost of being without a place
    places_if_doubled: int = 0
    earlier_places: int | None = None  # advised at the advisory before, if there was one
    shelters: tuple[ShelterOrder, ...] = ()  # where the plan lists buildings

    # The peak of people, at 10%, 50% and 90%. None under ``onset``.
    demand_low: float | None = None
    demand_median: float | None = None
    demand_high: float | None = None
    demand_note: str = ""  # says so if the plan's demand is an estimate
    people_counted: int | None = None  # the latest head count
    counted_at: datetime | None = None
    is_overfull: bool = False  # a count of the last day is over the places open, which is urgent

    warning: str | None = None  # the gravest watch or warning in any of its counties
    warnings: tuple[str, ...] = ()  # all of them, the gravest first
    earlier_warning: str | None = None
    is_due_to_warning: bool = False  # the costs alone would open less

    zone: str = "UTC"
    people_arrive_at: datetime | None = None  # when a tenth of the peak is present; None under ``onset``
    last_order_at: datetime | None = None  # the last that is ready before the winds, even if past; as above
    storm_gone_at: datetime | None = None  # a day after the last winds begin
    has_passed: bool = False  # the centre has passed, so wind orders nothing; floods and head counts still do

    counties: tuple[str, ...] = ()
    set_aside: tuple[SetAside, ...] = ()
    is_due_to_count: bool = False  # the order is for people who are already there
    fall_reason: str = ""  # why fewer places are advised than before, like "the forecast has eased"
    shelters_open: int | None = None  # as recorded, where their number is known
    listed_at: datetime | None = None  # the time of the status list that the facts are from

    water: CountyWater = CountyWater()  # the highest figures in any of its counties
    is_coastal: bool = True
    is_near_storm: bool = False  # its past or forecast track comes close enough to bring flooding rain
    nearest_at: datetime | None = None  # when the centre comes nearest, or came
    nearest_km: float | None = None
    has_flood_threat: bool = False  # a flood alert, an evacuation, or a rain threat of moderate or more
    flood_cause: str = ""  # what sets a floor, like "a flash flood emergency in Buncombe"
    is_due_to_flood: bool = False  # that floor raises the order, and its people are not estimated
    has_wind_forecast: bool = True  # without one, no figure of wind or people means anything

    def places_up_to(self, last_class: int) -> int:
        return sum(advice.places for advice in self.classes if advice.shelter_class <= last_class)

    @property
    def plan_places(self) -> int:
        return sum(advice.places for advice in self.classes)

    @property
    def places_to_open(self) -> int:
        return self.advised_places - self.open_places

    @property
    def has_grave_warning(self) -> bool:
        return self.warning in GRAVE_WARNINGS


@dataclass(frozen=True)
class TrackPoint:
    time: datetime
    position: Point
    wind_kt: float | None


@dataclass(frozen=True)
class Briefing:
    """Advice on one storm at time ``at``. With status ``no_advice`` there is no forecast of wind, and a ``reason``.

    It then has ``regions`` only if floods, warnings or head counts give something to say of one.

    ``county_chance`` holds the 120-hour chance of 34 kt for every county of the state, in FIPS order.
    ``county_warnings`` holds kinds by FIPS, the gravest first. Where wind or surge warnings are not known,
    their absence from it says nothing. ``cone`` is the rings of NHC's cone.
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

    model: str = "turnout"
    lead_hours: float = 0
    peak_wind_kt: float | None = None  # the storm's strength, as the turnout model took it
    county_warnings: dict[str, tuple[str, ...]] = field(default_factory=dict, hash=False)
    are_wind_warnings_known: bool = False
    are_surge_warnings_known: bool = False
    track: tuple[TrackPoint, ...] = ()
    cone: tuple[tuple[Point, ...], ...] = ()
    has_text_timing: bool = False  # GIS alone does not say when winds begin

    # False where regions are advised on floods, warnings and head counts alone. ``reason`` then says why.
    has_wind_forecast: bool = True
    public_advisory: PublicAdvisory | None = None
    is_near_storm: bool = False  # as for a region, of any in the plan
    are_alerts_known: bool = False  # the Weather Service's, which hold the inland and flood warnings
    alerts_at: datetime | None = None
    outside_counties: tuple[OutsideCounty, ...] = ()
    plan_gaps: tuple[str, ...] = ()

    @property
    def inputs_at(self) -> datetime:
        """The time under which its records are kept, so that a later alert does not replace earlier advice."""
        if self.published_at is None or not self.has_wind_forecast:
            return self.at
        return max(self.published_at, self.alerts_at or self.published_at)

    def records(self) -> list[dict[str, Any]]:
        """One record for each region and class, as in the ``advice`` dataset."""
        return [
            self._about(region) | _fields(region, _REGION_COLUMNS) | vars(advice)
            for region in self.regions
            for advice in region.classes
        ]

    def shelter_records(self) -> list[dict[str, Any]]:
        """One record for each building that is open or is to be opened, as in the ``shelter_orders`` dataset."""
        return [
            self._about(region) | {"shelter": order.name, "rank": rank} | _fields(order, _SHELTER_COLUMNS)
            for region in self.regions
            for rank, order in enumerate(region.shelters, start=1)
        ]

    def _about(self, region: RegionAdvice) -> dict[str, Any]:
        return _fields(self, _BRIEFING_COLUMNS) | {"published_at": self.inputs_at, "region": region.region}


_BRIEFING_COLUMNS = ("storm", "advisory", "cycle", "model")
_REGION_COLUMNS = (
    *("demand_low", "demand_median", "demand_high", "warning", "has_passed"),
    *("is_due_to_warning", "is_due_to_flood", "is_due_to_count"),
)
_SHELTER_COLUMNS = (
    *("county", "county_fips", "shelter_class", "places", "action"),
    *("address", "evacuation_zone", "surge_zone", "takes_pets"),
)


def _fields(record: object, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: getattr(record, name) for name in names}
