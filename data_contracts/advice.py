"""Datasets of advice, of what was really opened, and of backtests."""

from esot.data_contracts.columns import CYCLE, PUBLISHED_AT, REGION, RUN_ID, SHELTER_CLASS, STORM
from esot.data_contracts.contract import FLAG, INTEGER, NUMBER, TEXT, TIME, Column, Contract

ADVICE = Contract(
    "advice",
    "Advice by forecast, region and class. “No advice” writes no rows. Costs are in places held for 12 hours.",
    partition=STORM,
    columns=(
        Column("run_id", TEXT, "Digest of the plan, the advice settings and the mode"),
        Column("mode", TEXT, "`replay` assumes that earlier advice was followed", values=("advise", "replay")),
        REGION,
        Column("advisory", TEXT, "Advisory number; null for GIS alone", is_nullable=True),
        CYCLE,
        PUBLISHED_AT,
        SHELTER_CLASS,
        Column("action", TEXT, "The advice", values=("open", "wait", "already_open")),
        Column("cost_if_open", NUMBER, "Expected cost if the class is ordered now", is_nullable=True),
        Column("cost_if_wait", NUMBER, "Expected cost if not; both are null once open", is_nullable=True),
        Column("probability_needed", NUMBER, "Chance that the classes before it fall short", low=0, high=1),
        Column("is_late", FLAG, "The winds that call for it are due inside the lead time"),
        Column("likely_order_at", TIME, "Median order time, if it is ordered at all", is_nullable=True),
        Column("last_order_at", TIME, "Last order time that is early enough 9 times in 10", is_nullable=True),
        Column("action_if_halved", TEXT, "The action with half the penalties"),
        Column("action_if_doubled", TEXT, "The action with twice the penalties"),
    ),
    key=("run_id", "region", "published_at", "shelter_class"),
)

OPENINGS = Contract(
    "openings",
    "What managers recorded as really open. The latest entry for a region holds.",
    partition=STORM,
    columns=(
        REGION,
        Column("open_classes", INTEGER, "Classes 1 to this are open; 0 means none", low=0),
        Column("opened_at", TIME, "Since when"),
        Column("recorded_at", TIME, "When the entry was made"),
    ),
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
