"""Datasets of advice and of backtests."""

from dataclasses import replace

from esot.data_contracts.columns import COUNTY, COUNTY_FIPS, CYCLE, PUBLISHED_AT, REGION, RUN_ID, SHELTER_CLASS, STORM
from esot.data_contracts.contract import FLAG, INTEGER, NUMBER, TEXT, TIME, Column, Contract

_RUN_ID = Column("run_id", TEXT, "Digest of the plan, the advice settings and the mode")
_MODE = Column("mode", TEXT, "`replay` assumes that earlier advice was followed", values=("advise", "replay"))
_ADVISORY = Column("advisory", TEXT, "Advisory number; null for GIS alone", is_nullable=True)
_INPUTS_AT = replace(
    PUBLISHED_AT,
    meaning="When the forecast, or a later change in the alerts, could first be used; with no wind forecast, "
    "the briefing's time",
)


def _of_building(name: str, meaning: str) -> Column:
    return Column(name, TEXT, f"{meaning}; null where the plan does not say", is_nullable=True, since=3)


def _peak(name: str, share: int) -> Column:
    meaning = f"The region's peak of people, at {share}%; null under `onset`"
    return Column(name, NUMBER, meaning, low=0, is_nullable=True, since=2)


ADVICE = Contract(
    "advice",
    "Advice by forecast, region and class. Costs are in places held for 12 hours. With no wind forecast, rows are "
    "written only if a region has a flood threat, a hurricane or surge warning, or people in its shelters.",
    partition=STORM,
    columns=(
        _RUN_ID,
        _MODE,
        REGION,
        _ADVISORY,
        replace(CYCLE, meaning=f"{CYCLE.meaning}; null with no wind forecast", is_nullable=True),
        _INPUTS_AT,
        SHELTER_CLASS,
        Column(
            "action",
            TEXT,
            "`open` when more of the class is advised than is recorded open; `already_open` when all of it is",
            values=("open", "wait", "already_open"),
        ),
        Column("cost_if_open", NUMBER, "Expected cost if the class is ordered now", is_nullable=True),
        Column(
            "cost_if_wait",
            NUMBER,
            "Expected cost if not; both are null once open, or with no wind forecast",
            is_nullable=True,
        ),
        Column(
            "probability_needed",
            NUMBER,
            "Chance that the classes before it fall short; null with no wind forecast",
            low=0,
            high=1,
            is_nullable=True,
        ),
        Column("is_late", FLAG, "The winds that call for it are due inside the lead time"),
        Column("likely_order_at", TIME, "Median order time, if it is ordered at all", is_nullable=True),
        Column("last_order_at", TIME, "Last order time that is early enough 9 times in 10", is_nullable=True),
        Column("action_if_halved", TEXT, "The action with half the penalties"),
        Column("action_if_doubled", TEXT, "The action with twice the penalties"),
        Column("model", TEXT, "The advice model", values=("turnout", "onset"), since=2, earlier_value="onset"),
        Column(
            "places_advised",
            INTEGER,
            "Places of this class that are open after this order; null in rows from version 1",
            low=0,
            is_nullable=True,
            since=2,
        ),
        _peak("demand_low", 10),
        _peak("demand_median", 50),
        _peak("demand_high", 90),
        Column(
            "warning", TEXT, "The region's gravest watch or warning; null if none is known", is_nullable=True, since=2
        ),
        Column("is_due_to_warning", FLAG, "The costs alone would open less", since=2, earlier_value=False),
        Column(
            "has_passed",
            FLAG,
            "The storm has passed, or will have before an order is ready, so wind orders nothing; null in version 1",
            is_nullable=True,
            since=2,
        ),
        Column("is_due_to_flood", FLAG, "A flood threat raises the order", since=3, earlier_value=False),
        Column(
            "is_due_to_count", FLAG, "A head count raises the order; null before version 3", is_nullable=True, since=3
        ),
    ),
    key=("run_id", "region", "published_at", "shelter_class"),
)

SHELTER_ORDERS = Contract(
    "shelter_orders",
    "The buildings that are open after each order, where the plan lists buildings. It joins `advice`.",
    partition=STORM,
    columns=(
        _RUN_ID,
        _MODE,
        REGION,
        _ADVISORY,
        _INPUTS_AT,
        Column("shelter", TEXT, "Its name in the plan"),
        Column("rank", INTEGER, "Its turn in the region's order, from 1", low=1),
        COUNTY_FIPS,
        COUNTY,
        SHELTER_CLASS,
        Column("places", INTEGER, "Its capacity", low=0),
        Column(
            "action",
            TEXT,
            "`assumed_open` stands for places that were recorded with no names",
            values=("open", "already_open", "assumed_open"),
        ),
        _of_building("address", "Its street address"),
        _of_building("evacuation_zone", "Like `C`; empty outside any zone"),
        _of_building("surge_zone", "Like `3` or `4-5`; empty outside any zone"),
        replace(_of_building("takes_pets", "Whether it takes pets"), type=FLAG),
    ),
    key=("run_id", "region", "published_at", "shelter"),
)


BACKTESTS = Contract(
    "backtests",
    "Each rule's result for each storm and site.",
    partition=RUN_ID,
    columns=(
        STORM,
        Column("site", TEXT, "A region of the plan, or one of NHC's places"),
        Column("rule", TEXT, "The opening rule"),
        Column("cost", NUMBER, "Set-up, holding and penalties, in places held for 12 hours", low=0),
        Column("lead_hours", NUMBER, "From the first order to the first 34 kt wind", is_nullable=True),
        Column(
            "outcome",
            TEXT,
            "`quiet`: no wind and no order. `unforeseeable`: wind came within the lead of the first forecast",
            values=("in_time", "late", "missed", "false_alarm", "quiet", "unforeseeable"),
        ),
    ),
    key=("storm", "site", "rule"),
)
