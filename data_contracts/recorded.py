"""Datasets of what was really advised and opened, and who really came."""

import pyarrow as pa

from esot.data_contracts.columns import REGION, STORM
from esot.data_contracts.contract import FLAG, INTEGER, NUMBER, TEXT, TIME, Column, Contract

_RECORDED_AT = Column("recorded_at", TIME, "When the entry was made")


def _source(since: int) -> Column:
    meaning = "A manager's own entry, or a region's total in a status list"
    return Column("source", TEXT, meaning, values=("manager", "list"), since=since, earlier_value="manager")


OPENINGS = Contract(
    "openings",
    "What was really open. The latest row for a region holds, but a manager's wins over a list's for six hours.",
    partition=STORM,
    columns=(
        REGION,
        Column("open_classes", INTEGER, "Classes 1 to this are wholly open; 0 means none", low=0),
        Column("opened_at", TIME, "Since when"),
        _RECORDED_AT,
        Column("open_places", INTEGER, "Places open in all; null for an entry by class", 0, is_nullable=True, since=2),
        Column("shelters", pa.list_(TEXT), "The open buildings that are known by name", is_nullable=True, since=2),
        _source(since=3),
    ),
)

HEAD_COUNTS = Contract(
    "head_counts",
    "People counted in shelters. A region's latest count holds, but a manager's wins over a list's for six hours.",
    partition=STORM,
    columns=(
        REGION,
        Column("people", INTEGER, "In all of the region's shelters", low=0),
        Column("counted_at", TIME, "When"),
        _RECORDED_AT,
        _source(since=2),
    ),
)

SHELTER_STATUS = Contract(
    "shelter_status",
    "Each status list that was believed: its open shelters in the state, and those that have just closed. "
    "Where two lists have one `listed_at`, the one with the later `recorded_at` holds.",
    partition=STORM,
    columns=(
        Column("listed_at", TIME, "The time of the list"),
        Column("shelter", TEXT, "Its name in the list"),
        Column("shelter_id", TEXT, "Its id in the list", is_nullable=True),
        Column("shelter_key", TEXT, "What it is known by from one list to the next"),
        Column("county_fips", TEXT, "Five-digit FIPS code", is_nullable=True),
        Column("region", TEXT, "Region of the plan; null for a county that the plan lacks", is_nullable=True),
        Column("buildings", pa.list_(TEXT), "The plan's buildings that it was matched to"),
        Column("status", TEXT, "A shelter that has left the list is closed", values=("open", "full", "closed")),
        Column("capacity", INTEGER, "The list's, or else the plan's", low=0, is_nullable=True),
        Column("places", INTEGER, "Counted as open: its capacity, or its people if it can take no more", low=0),
        Column("people", INTEGER, "The latest count of people inside", low=0, is_nullable=True),
        Column("counted_at", TIME, "The time of the list that gave that count", is_nullable=True),
        Column("updated_at", TIME, "When the list says that the row was last changed", is_nullable=True),
        Column("longitude", NUMBER, "Degrees east", low=-180, high=180, is_nullable=True),
        Column("latitude", NUMBER, "Degrees north", low=-90, high=90, is_nullable=True),
        _RECORDED_AT,
    ),
)

STATUS_LISTS = Contract(
    "status_lists",
    "What became of the reads of a status list. A read that ends as the one before it did adds no row.",
    partition=STORM,
    columns=(
        Column("read_at", TIME, "When"),
        Column(
            "verdict",
            TEXT,
            "Only a `believed` list changes what is recorded",
            values=("believed", "unchanged", "doubted", "empty", "stale", "unreadable"),
        ),
        Column("reason", TEXT, "Why it was not believed; empty if it was"),
        Column("digest", TEXT, "Of its rows; empty if it could not be read"),
        Column("unplaced_rows", INTEGER, "Rows that count for no county", low=0),
        Column("unplaced_people", INTEGER, "The people whom those rows are known to hold", low=0),
        Column("shelter_keys", pa.list_(TEXT), "The open shelters of a `doubted` list, for the next read to confirm"),
        _RECORDED_AT,
    ),
)


def _peak(name: str, share: int) -> Column:
    return Column(name, NUMBER, f"The peak of people expected, at {share}%", low=0, is_nullable=True)


ORDERS_GIVEN = Contract(
    "orders_given",
    "What each briefing told each region, for the after-action report. `advice` keeps only the last advice on an "
    "advisory, which no longer shows an order once it has been carried out.",
    partition=STORM,
    columns=(
        Column("run_id", TEXT, "As in `advice`"),
        REGION,
        Column("published_at", TIME, "As in `advice`"),
        Column("advised_at", TIME, "The time of the first briefing that said this"),
        Column("places_advised", INTEGER, "Places open after the order", low=0),
        Column("is_order", FLAG, "That is more than was recorded as open"),
        _peak("demand_low", 10),
        _peak("demand_median", 50),
        _peak("demand_high", 90),
        _RECORDED_AT,
    ),
)
