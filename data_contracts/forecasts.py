"""Datasets of inputs: wind probabilities, tracks, warnings, surge and rain, and the shelter plan."""

from dataclasses import replace

from esot.data_contracts.columns import COUNTY, COUNTY_FIPS, CYCLE, PUBLISHED_AT, REGION, SHELTER_CLASS, STORM
from esot.data_contracts.contract import FLAG, INTEGER, NUMBER, TEXT, TIME, Column, Contract

_ADVISORY = Column("advisory", TEXT, "Advisory number, such as 12 or 1A")
_SOURCE = Column(
    "source", TEXT, "The National Hurricane Center, or the National Weather Service", values=("nhc", "nws")
)
_THREATS = ("none", "localized", "moderate", "major", "extreme")
_WIND = (
    Column("threshold_kt", INTEGER, "Sustained wind speed", values=(34, 50, 64)),
    Column("lead_hours", INTEGER, "Hours from the cycle", values=(12, 24, 36, 48, 72, 96, 120)),
    Column("probability", NUMBER, "Chance that such wind has begun by then", low=0, high=1),
)

PROBABILITIES = Contract(
    "probabilities",
    "Wind probabilities by county. A cycle holds its latest forecast. GIS has 120 h values only and "
    "replaces the text product's there, so shorter leads of that cycle can exceed them.",
    partition=STORM,
    columns=(
        CYCLE,
        PUBLISHED_AT,
        COUNTY_FIPS,
        COUNTY,
        *_WIND,
        Column(
            "source",
            TEXT,
            "5 km bands, half-degree points, or interpolation between named places",
            values=("gis", "gis_half_degree", "text"),
        ),
        Column(
            "is_far_from_places",
            FLAG,
            "Interpolated, with no named place within 50 km. Rows written by version 0.1.0 used 100 km",
        ),
    ),
    key=("cycle", "county_fips", "threshold_kt", "lead_hours"),
)

PLACE_PROBABILITIES = Contract(
    "place_probabilities",
    "The rows of NHC's text product, in each advisory's latest version. `X` is stored as 0. "
    "A row that NHC left out is under 3% (1% at 64 kt) and is absent here too.",
    partition=STORM,
    columns=(
        _ADVISORY,
        CYCLE,
        PUBLISHED_AT,
        Column("place", TEXT, "As NHC prints it"),
        *_WIND,
    ),
    key=("advisory", "place", "threshold_kt", "lead_hours"),
)

WARNINGS = Contract(
    "warnings",
    "Watches and warnings by county. NHC's are coastal, as each advisory's five-day package and surge KML state them. "
    "The Weather Service's cover every county, and all those in force are listed again at each change. "
    "There are no rows where none was in force, and also where the source was not at hand.",
    partition=STORM,
    columns=(
        Column("advisory", TEXT, "Advisory number, such as 12 or 1A; null for `nws`", is_nullable=True),
        PUBLISHED_AT,
        COUNTY_FIPS,
        COUNTY,
        Column(
            "kind",
            TEXT,
            "A county may be under several",
            values=(
                "flash_flood_emergency",
                "hurricane_warning",
                "surge_warning",
                "evacuation",
                "tropical_storm_warning",
                "flash_flood_warning",
                "hurricane_watch",
                "surge_watch",
                "tropical_storm_watch",
                "flood_watch",
            ),
        ),
        replace(_SOURCE, since=2, earlier_value="nhc"),
    ),
    key=("source", "published_at", "advisory", "county_fips", "kind"),
)

HAZARDS = Contract(
    "hazards",
    "Forecasts of storm surge and rain: the highest that a source gives for any part of a county. NHC's rows come from "
    "each peak surge KML. The Weather Service's come from its alerts, and are all listed again at each change. "
    "What a source does not give is null.",
    partition=STORM,
    columns=(
        PUBLISHED_AT,
        COUNTY_FIPS,
        COUNTY,
        _SOURCE,
        Column("surge_low_ft", NUMBER, "Peak surge above ground; null for “up to”", low=0, is_nullable=True),
        Column("surge_high_ft", NUMBER, "The top of that range", low=0, is_nullable=True),
        Column("rain_low_in", NUMBER, "Rain forecast, which may be on top of what has fallen", low=0, is_nullable=True),
        Column("rain_high_in", NUMBER, "The top of that range. Spots may get more", low=0, is_nullable=True),
        Column("surge_threat", TEXT, "The Service's level of threat", values=_THREATS, is_nullable=True),
        Column("rain_threat", TEXT, "The same, for flooding rain", values=_THREATS, is_nullable=True),
    ),
    key=("source", "published_at", "county_fips"),
)

TRACKS = Contract(
    "tracks",
    "NHC's official forecast of the storm's centre and strength. An advisory's first row is the present position. "
    "The bundled storms have only some of each advisory's points.",
    partition=STORM,
    columns=(
        _ADVISORY,
        PUBLISHED_AT,
        Column("valid_at", TIME, "The time that the point is forecast for"),
        Column("longitude", NUMBER, "Degrees east", low=-360, high=360),
        Column("latitude", NUMBER, "Degrees north", low=-90, high=90),
        Column("wind_kt", NUMBER, "Highest sustained wind", low=0, is_nullable=True),
    ),
    key=("advisory", "valid_at"),
)

SHELTER_PLAN = Contract(
    "shelter_plan",
    "Each plan as it was read.",
    partition=Column("plan_id", TEXT, "Digest of the plan's contents"),
    columns=(
        REGION,
        COUNTY_FIPS,
        COUNTY,
        SHELTER_CLASS,
        Column("capacity", INTEGER, "Places", low=0),
        Column("population", NUMBER, "The county's people who may need a place", low=0, is_nullable=True),
        Column(
            "is_population_estimated",
            FLAG,
            "The plan gave none, so it is 1.8% of the county's residents",
            since=2,
            earlier_value=False,
        ),
    ),
    key=("region", "county_fips", "shelter_class"),
)
