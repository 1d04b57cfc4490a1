"""Briefings to look at: real ones from the bundled storms, and statewide ones made from a real region's advice."""

from dataclasses import replace
from datetime import UTC, datetime
from functools import cache

from esot import Settings, advise, load_forecasts, load_plan
from esot.advice.results import Briefing, ClassAdvice, OutsideCounty, RegionAdvice, SetAside, ShelterOrder, TrackPoint
from esot.clock import HOUR
from esot.geography.counties import load_state
from esot.reports.page import Provenance
from esot.water.conditions import CountyWater, PublicAdvisory

ABOUT = Provenance("Quill (AL302024)", {"Plan": "plan.csv"}, {"advice.model": "turnout"})
NOW = datetime(2024, 9, 25, 15, tzinfo=UTC)  # a Wednesday, 11 AM in Miami and 10 AM in Pensacola
FLORIDA = load_state("FL")
FLOODING = "Quill will cause catastrophic flash flooding and landslides in the hills."
PUBLIC = PublicAdvisory(
    "AL302024",
    "12",
    NOW,
    status="Hurricane",
    wind_mph=120,
    position=(-85.0, 24.0),
    location="about 270 mi SW of Fort Myers Florida",
    movement="NNE at 9 mph",
    headlines=("QUILL STRENGTHENS",),
    rainfall=(f"Quill may bring 6 to 12 inches of rain. {FLOODING}",),
    storm_surge=("The water could reach these heights...", "Englewood to Bonita Beach...8-12 ft\nTampa Bay...3-5 ft"),
    flooding=(FLOODING,),
)


def quick(model="turnout"):
    return Settings(advice={"model": model, "paths": 200})


@cache
def bundled(storm, at, model="turnout"):
    return advise(load_forecasts(storm), load_plan(), at, settings=quick(model))


def region(county="Lee", order=0, opened=0, plan=20_000, people=(500, 2_500, 13_000), state=FLORIDA, **fields):
    """One county with one class of ``plan`` places, of which ``opened`` are open and ``order`` more are advised."""
    at = state.find(county)
    action = "open" if order else "already_open" if opened == plan else "wait"
    only_class = ClassAdvice(
        1, plan, action, 900.0, 1000.0, 0.9, None, False, 0.4, NOW + 12 * HOUR, NOW + 18 * HOUR, action, action,
        places_open=opened, places_advised=opened + order,
    )  # fmt: skip
    made = RegionAdvice(
        region=county.lower(),
        title=county,
        fips=(state.fips[at],),
        classes=(only_class,),
        open_classes=0,
        advised_classes=int(order > 0),
        ready_at=NOW + 12 * HOUR,
        is_threatened=True,
        is_late=False,
        exposed_county=county,
        chance=(0.8, 0.5, 0.2),
        chance_before_ready=(0.0, 0.0, 0.0),
        arrival=tuple(tuple(chance * step / 7 for step in range(8)) for chance in (0.8, 0.5, 0.2)),
        expected_demand=people[1],
        demand=people,
        far_counties=(),
        open_places=opened,
        advised_places=opened + order,
        places_if_halved=opened + order,
        places_if_doubled=opened + order,
        demand_low=people[0],
        demand_median=people[1],
        demand_high=people[2],
        warning=next(iter(fields.get("warnings", ())), None),
        zone=state.zones[at],
    )
    return replace(made, **fields)


def spared(county):
    return region(county, people=(0, 0, 0), is_threatened=False)


def briefing(*regions, **fields):
    made = Briefing(
        "AL302024",
        ABOUT.subject,
        "FL",
        NOW,
        "advice",
        advisory="12",
        cycle=NOW - 3 * HOUR,
        published_at=NOW,
        regions=regions,
        lead_hours=12,
        county_warnings={each.fips[0]: each.warnings for each in regions if each.warnings},
        are_wind_warnings_known=True,
        are_surge_warnings_known=True,
        are_alerts_known=True,
        track=tuple(TrackPoint(NOW + day * 24 * HOUR, (-85.0 + day, 24.0 + 2 * day), 100) for day in range(4)),
        cone=(((-85.0, 23.8), (-84.5, 31.0), (-80.0, 30.0), (-85.0, 23.8)),),
    )
    return replace(made, **fields)


def without_wind(*regions, **fields):
    """A briefing on floods, warnings and head counts alone."""
    unknown = dict.fromkeys(("demand_low", "demand_median", "demand_high")) | {
        "chance": (),
        "arrival": (),
        "demand": (),
    }
    regions = [replace(each, has_wind_forecast=False, **unknown) for each in regions]
    return briefing(*regions, has_wind_forecast=False, advisory=None, cycle=None, **fields)


def ten_regions():
    """In the plan's order, which is not that of urgency."""
    return briefing(
        spared("Alachua"),
        region("Bay", order=400),
        region("Charlotte", opened=2_000, warnings=("tropical_storm_warning",)),
        region("Collier", order=900, warnings=("surge_warning", "hurricane_watch"), is_due_to_warning=True),
        spared("Duval"),
        region("Hardee", people=(1, 5, 30)),
        region("Lee", order=4_000, plan=4_000, people=(900, 6_000, 30_000), warnings=("hurricane_warning",)),
        region("Manatee", order=300, opened=800, people_counted=950, counted_at=NOW - HOUR, is_overfull=True),
        region("Orange", order=7_000),
        region("Polk"),
    )


def county_in_use(**fields):
    """One county with every kind of building, a status list, water, and a neighbour that the plan lacks."""

    def building(name, places, action, **fields):
        return ShelterOrder(name, "Lee", "12071", 1, places, action, **fields)

    outside = {"evacuation_zone": "", "surge_zone": ""}
    lee = region(
        order=2_600,
        opened=1_200,
        shelters=(
            building("Pine School", 700, "already_open", address="4 Pine Rd", is_full=True, **outside),
            building("Oak Gym", 500, "assumed_open", takes_pets=False, **outside),
            building("Hill School", 2_000, "open", address="1 Hill St, Lehigh Acres", takes_pets=True, **outside),
            building("Creek Hall", 600, "open", address="9 Creek Ln", evacuation_zone="D", surge_zone="4"),
        ),
        set_aside=(
            SetAside("Care Center", "Lee", 300, "special_needs", **outside),
            SetAside("Mill School", "Lee", 450, "closed"),
            SetAside("Beach School", "Lee", 3_000, "zone", "2 Shore Dr", evacuation_zone="A", is_open=True),
        ),
        shelters_open=2,
        people_counted=900,
        counted_at=NOW - HOUR,
        listed_at=NOW - 3 * HOUR,
        warnings=("hurricane_warning", "surge_warning", "flood_watch"),
        water=CountyWater(
            8, 12, 6, 10, surge_threat="extreme", rain_threat="moderate", unread=("Rain: heavy at times",)
        ),
        has_flood_threat=True,
        is_near_storm=True,
        nearest_at=NOW + 28 * HOUR,
        nearest_km=100,
    )
    return briefing(
        replace(lee, **fields),
        public_advisory=PUBLIC,
        is_near_storm=True,
        outside_counties=(OutsideCounty("Charlotte", "12015", ("hurricane_warning",), 2_140),),
        plan_gaps=("3 rows had no capacity.",),
    )


def all_of_florida():
    """The most that a summary can have to say: every county ordering, with large figures, flags and changes."""
    regions = [
        region(
            county,
            order=12_345,
            opened=11_000,
            plan=23_345,
            people=(4_400, 28_000, 140_000),
            warnings=("surge_warning", "tropical_storm_warning", "flood_watch"),
            changes=("A surge warning is new.",),
            earlier_places=11_000,
            is_late=True,
            is_due_to_warning=True,
            water=CountyWater(10, 15, 12, 18),
            shelters_open=12,
            is_overfull=at < 5,
            people_counted=12_000,
            far_counties=(county,),
            demand_note="Demand is an estimate.",
        )
        for at, county in enumerate(FLORIDA.names)
    ]
    notices = tuple(f"Not used: al302024.wndprb.{number:03d}.txt ends before its table does." for number in range(9))
    return briefing(*regions, notices=notices, public_advisory=PUBLIC, are_alerts_known=False)


def short_replay(counties):
    """Three advisories, at which each county waits, opens 400 places, and opens 800 more under a warning."""
    course = [{}, {"order": 400}, {"opened": 400, "order": 800, "warnings": ("hurricane_warning",)}]
    return [
        briefing(*(region(county, **advice) for county in counties), at=NOW + 6 * number * HOUR)
        for number, advice in enumerate(course)
    ]
