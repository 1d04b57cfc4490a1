"""The buildings that earlier briefings named, which the next order adds to."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime

import pandas as pd

from esot.data_contracts.advice import SHELTER_ORDERS
from esot.files.datasets import Datasets
from esot.recorded.facts import Recorded


def with_earlier_orders(
    facts: Mapping[str, Recorded], datasets: Datasets, storm: str, before: datetime
) -> dict[str, Recorded]:
    """The same, with the buildings that each region's last briefing before that time named."""
    orders = datasets.read(SHELTER_ORDERS, storm)
    orders = orders[(orders["mode"] == "advise") & (orders["published_at"] < before)]
    found = dict(facts)
    for region, rows in orders.groupby("region"):
        recorded = found.get(region, Recorded())
        briefings = [each for _, each in rows.groupby("published_at") if _fits(each, recorded.open_places)]
        if briefings:
            names = tuple(dict.fromkeys(briefings[-1].sort_values("rank")["shelter"]))
            found[region] = replace(recorded, advised_shelters=names)
    return found


def _fits(orders: pd.DataFrame, open_places: int) -> bool:
    """False of a briefing that supposed more open than is: a "what if", or one on an entry since corrected."""
    supposed = orders[orders["action"] == "already_open"].drop_duplicates("shelter")["places"]
    return supposed.empty or supposed.sum() - supposed.max() < open_places
