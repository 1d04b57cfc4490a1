"""Datasets that a study writes."""

import pyarrow as pa

from esot.data_contracts.columns import COUNTY, CYCLE, REGION, RUN_ID, SHELTER_CLASS, STORM
from esot.data_contracts.contract import FLAG, INTEGER, NUMBER, SINGLE, TEXT, TIME, Column, Contract

_PERIOD = Column("period", INTEGER, "12-hour period, from 0", low=0)
_PATH = Column("path", INTEGER, "Simulated path, from 0 in each split", low=0)
_POLICY = Column("policy", TEXT, "Name of the policy")
_CELL = (Column("split", TEXT, "What the path is for", values=("train", "test")), _PATH, _PERIOD, COUNTY)

INTENSITY = Contract(
    "intensity",
    "The storm's intensity in each county and period.",
    partition=RUN_ID,
    columns=(
        _PERIOD,
        CYCLE,
        COUNTY,
        Column("mean_kt", NUMBER, "Mean of the fitted wind distribution", low=0),
        Column("sd_kt", NUMBER, "Its standard deviation, where known", low=0, is_nullable=True),
        Column("source", TEXT, "A `probabilities` source, `file`, or `gap` for an interpolated cycle"),
    ),
    key=("period", "county"),
)

PROCESS_PARAMETERS = Contract(
    "process_parameters",
    "The parameters of the storm process.",
    partition=RUN_ID,
    columns=(
        Column("parameter", TEXT, "Its name", values=("alpha", "sigma", "correlation")),
        Column("value", NUMBER, "Its value; sigma is in knots per period"),
        Column("is_fitted", FLAG, "Estimated from the series, as opposed to set"),
    ),
    key=("parameter",),
)

TRAJECTORIES = Contract(
    "trajectories",
    "Simulated intensities.",
    partition=RUN_ID,
    columns=(*_CELL, Column("intensity_kt", SINGLE, "Intensity", low=0, high=100)),
)

DEMANDS = Contract(
    "demands",
    "Shelter demand along each trajectory.",
    partition=RUN_ID,
    columns=(*_CELL, Column("demand", SINGLE, "People who need a place", low=0)),
)

DECISIONS = Contract(
    "decisions",
    "When each policy orders each class open on each test path.",
    partition=RUN_ID,
    columns=(
        _POLICY,
        _PATH,
        SHELTER_CLASS,
        Column("opening_period", INTEGER, "Period of the order; the last period, N, means never", low=0),
    ),
)

EVALUATIONS = Contract(
    "evaluations",
    "Each policy's scores on the test paths. Intervals are 95%.",
    partition=RUN_ID,
    columns=(
        STORM,
        REGION,
        _POLICY,
        Column("mean_cost", NUMBER, "Mean total cost", low=0),
        Column("ci_low", NUMBER, "Lower end of its interval"),
        Column("ci_high", NUMBER, "Upper end of its interval"),
        Column("lower_bound", NUMBER, "`mean_cost` less `gap`: no policy costs less"),
        Column("gap", NUMBER, "Mean excess over the bound, measured path by path", low=0),
        Column("gap_se", NUMBER, "Standard error of `gap`", low=0),
        Column("extra_cost", NUMBER, "Mean excess over the cheapest policy on the same paths", low=0),
        Column("extra_ci_low", NUMBER, "Lower end of its paired interval"),
        Column("extra_ci_high", NUMBER, "Upper end of its paired interval"),
        Column("tail_cost", NUMBER, "Mean cost of the dearest 5% of paths", low=0),
        Column("unsheltered_person_periods", NUMBER, "Demand that closed places could have met", low=0),
        Column("idle_place_periods", NUMBER, "Open places that nobody used", low=0),
        Column("shortfall_person_periods", NUMBER, "Demand beyond all places, whatever the policy", low=0),
        Column(
            "opening_periods",
            pa.list_(INTEGER),
            "By class, the first period at which over half of the paths have ordered it; N means never",
        ),
        Column("train_seconds", NUMBER, "Time to train", low=0),
        Column("first_cycle", TIME, "Time of period 0"),
        Column("last_period", INTEGER, "N", low=1),
        Column("plan_id", TEXT, "The plan in `shelter_plan`"),
        Column("settings", TEXT, "The study's settings, as JSON"),
    ),
    key=("policy",),
)
