"""Datasets of what was really opened, and who really came."""

import pyarrow as pa

from esot.data_contracts.columns import REGION, STORM
from esot.data_contracts.contract import INTEGER, TEXT, TIME, Column, Contract

_RECORDED_AT = Column("recorded_at", TIME, "When the entry was made")

OPENINGS = Contract(
    "openings",
    "What managers recorded as really open. The latest entry for a region holds.",
    partition=STORM,
    columns=(
        REGION,
        Column("open_classes", INTEGER, "Classes 1 to this are wholly open; 0 means none", low=0),
        Column("opened_at", TIME, "Since when"),
        _RECORDED_AT,
        Column("open_places", INTEGER, "Places open in all; null for an entry by class", 0, is_nullable=True, since=2),
        Column("shelters", pa.list_(TEXT), "The open buildings that are known by name", is_nullable=True, since=2),
    ),
)

HEAD_COUNTS = Contract(
    "head_counts",
    "People whom managers counted in their shelters. Advice uses a region's latest count.",
    partition=STORM,
    columns=(
        REGION,
        Column("people", INTEGER, "In all of the region's shelters", low=0),
        Column("counted_at", TIME, "When"),
        _RECORDED_AT,
    ),
)
