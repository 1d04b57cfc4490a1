"""Datasets of the turnout backtest."""

from esot.data_contracts.columns import COUNTY, COUNTY_FIPS, RUN_ID, STORM
from esot.data_contracts.contract import FLAG, INTEGER, NUMBER, TEXT, TIME, Column, Contract

_REGION = Column("region", TEXT, "A region of the plan; with no plan, a state's code")

TURNOUT_CASES = Contract(
    "turnout_cases",
    "The advice beside each real head count. The last four columns are null without counts through time.",
    partition=RUN_ID,
    columns=(
        STORM,
        _REGION,
        Column("people", INTEGER, "The peak that was counted", low=0),
        Column("expected_low", NUMBER, "The last briefing's peak of people, at 10%", low=0),
        Column("expected_median", NUMBER, "The same at 50%", low=0),
        Column("expected_high", NUMBER, "The same at 90%", low=0),
        Column("places_advised", INTEGER, "Open after the last order", low=0),
        Column("most_at_once", INTEGER, "The highest total of people at one time", low=0, is_nullable=True),
        Column("places_listed", INTEGER, "The most that were really listed open", low=0, is_nullable=True),
        Column("person_hours", NUMBER, "Spent in shelters", low=0, is_nullable=True),
        Column("person_hours_placed", NUMBER, "Those that the advice had a place for", low=0, is_nullable=True),
    ),
    key=("storm", "region"),
)

TURNOUT_COUNTIES = Contract(
    "turnout_counties",
    "The advice for each county as its own region, beside its real head counts through time.",
    partition=RUN_ID,
    columns=(
        STORM,
        COUNTY_FIPS,
        COUNTY,
        Column("state", TEXT, "Its two-letter code"),
        Column("people", INTEGER, "The peak that was counted; 0 for a county with no count", low=0),
        Column("expected_median", NUMBER, "The last briefing's peak of people, on forecasts alone", low=0),
        Column("places_listed", INTEGER, "The most that were really listed open", low=0, is_nullable=True),
        Column("person_hours", NUMBER, "Spent in shelters", low=0),
        Column("places_advised", INTEGER, "Open after the last order, on forecasts alone", low=0),
        Column("person_hours_placed", NUMBER, "Those that this advice had a place for", low=0),
        Column("places_advised_with_counts", INTEGER, "Open after the last order, if told each head count", low=0),
        Column("person_hours_placed_with_counts", NUMBER, "Those that this advice had a place for", low=0),
    ),
    key=("storm", "county_fips"),
)

TURNOUT_EVACUATIONS = Contract(
    "turnout_evacuations",
    "When places were first advised for a county, beside its first mandatory evacuation order.",
    partition=RUN_ID,
    columns=(
        STORM,
        COUNTY_FIPS,
        Column("is_ordered", FLAG, "The county had a mandatory order"),
        Column("ordered_at", TIME, "When it took effect; null if it cannot be scored", is_nullable=True),
        Column("any_places_at", TIME, "When any places were first advised", is_nullable=True),
        Column("first_class_at", TIME, "When the whole first class was", is_nullable=True),
    ),
    key=("storm", "county_fips"),
)

TURNOUT_COSTS = Contract(
    "turnout_costs",
    "Each rule's expected cost along a storm's real advisories, with turnout as modelled.",
    partition=RUN_ID,
    columns=(
        STORM,
        _REGION,
        Column(
            "rule",
            TEXT,
            "The opening rule",
            values=("esot", "tuned_cover", "tuned_cuts", "tuned_mean_cuts", "hindsight"),
        ),
        Column("unsheltered_cost", NUMBER, "For a person without a place for 12 hours", low=0),
        Column("cost", NUMBER, "Set-up, holding and people without a place, in places held for 12 hours"),
    ),
    key=("storm", "region", "rule", "unsheltered_cost"),
)
