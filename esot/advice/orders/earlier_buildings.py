"""The buildings that earlier briefings named, which keep their turn in the next order."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime

import pandas as pd

from esot.advice.availability import has_ended, why_no_advice
from esot.advice.forecast.bulletin import latest_bulletin
from esot.data_contracts.advice import SHELTER_ORDERS
from esot.files.datasets import Datasets
from esot.nhc.forecasts import StormForecasts
from esot.recorded.facts import Recorded

_BRIEFING = ["region", "published_at"]


def latest_input_at(storm: StormForecasts, facts: Mapping[str, Recorded], at: datetime) -> datetime:
    """Briefings from before this time are earlier ones. One from then on had the same inputs, and is replaced."""
    bulletin = latest_bulletin(storm, at)
    if bulletin is None or has_ended(storm, at) or why_no_advice(storm.known_at(at), at):
        return at
    recorded_times = [time for each in facts.values() for time in (each.counted_at, each.listed_at)]
    return max(filter(None, [bulletin.published_at, storm.water_at(at).alerts_at, *recorded_times]))


def with_earlier_orders(
    facts: Mapping[str, Recorded], datasets: Datasets, storm: str, before: datetime, run_id: str
) -> dict[str, Recorded]:
    """The same, with the buildings that each region's briefings before that time named, the latest's first."""
    orders = datasets.read(SHELTER_ORDERS, storm)
    orders = orders[(orders["mode"] == "advise") & (orders["published_at"] < before)]
    orders = orders[~pd.MultiIndex.from_frame(orders[_BRIEFING]).isin(_what_ifs(orders, facts))]
    in_turn = orders.sort_values(["published_at", "rank"], ascending=[False, True])
    found = dict(facts)
    is_own = in_turn["run_id"] == run_id
    is_last = in_turn["published_at"] == in_turn["published_at"][is_own].max()
    in_turn = in_turn.assign(is_last_ordered=is_own & is_last & (in_turn["action"] == "open"))
    for region, rows in in_turn.groupby("region"):
        names = rows["shelter"]
        found[region] = replace(
            found.get(region, Recorded()),
            advised_shelters=tuple(names.unique()),
            last_ordered=tuple(names[rows["is_last_ordered"]]),
        )
    return found


def _what_ifs(orders: pd.DataFrame, facts: Mapping[str, Recorded]) -> list[tuple[str, datetime]]:
    """The briefings that supposed more open than is: a "what if", or one on an entry since corrected."""
    supposed = orders[orders["action"] != "open"].drop_duplicates([*_BRIEFING, "shelter"])
    places = supposed.groupby(_BRIEFING)["places"]
    all_but_largest = places.sum() - places.max()
    found = []
    for (region, published_at), least in all_but_largest.items():
        recorded = facts.get(region, Recorded())
        is_listed = recorded.shelters_open is not None  # a list's places fall as shelters fill or close
        if least >= recorded.open_places and not is_listed:
            found.append((region, published_at))
    return found
