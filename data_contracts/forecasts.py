"""Datasets of inputs: NHC's probabilities, tracks and warnings, and the shelter plan."""

from esot.data_contracts.columns import COUNTY, COUNTY_FIPS, CYCLE, PUBLISHED_AT, REGION, SHELTER_CLASS, STORM
from esot.data_contracts.contract import FLAG, INTEGER, NUMBER, TEXT, TIME, Column, Contract

_ADVISORY = Column("advisory", TEXT, "Advisory number, such as 12 or 1A")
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
    "NHC's coastal watches and warnings by county, as each advisory's five-day package and surge KML state them. "
    "An advisory has no rows where none was in force, and also where its file was not at hand.",
    partition=STORM,
    columns=(
        _ADVISORY,
        PUBLISHED_AT,
        COUNTY_FIPS,
        COUNTY,
        Column(
            "kind",
            TEXT,
            "A county may be under several",
            values=(
                "hurricane_warning",
                "surge_warning",
                "tropical_storm_warning",
                "hurricane_watch",
                "surge_watch",
                "tropical_storm_watch",
            ),
        ),
    ),
    key=("advisory", "county_fips", "kind"),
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
