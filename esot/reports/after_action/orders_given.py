"""Keeps what each briefing ordered, and reads it back once the storm is over."""

import pandas as pd

from esot.advice.results import Briefing
from esot.data_contracts.advice import ADVICE
from esot.data_contracts.recorded import ORDERS_GIVEN
from esot.files.datasets import Datasets
from esot.recorded.appending import append_rows

_PEAKS = ("demand_low", "demand_median", "demand_high")
_WHAT_WAS_SAID = ["run_id", "region", "published_at", "places_advised", "is_order"]


def keep_orders(datasets: Datasets, run_id: str, briefing: Briefing) -> None:
    """A region that is told the same again on one advisory gets no new row."""
    if briefing.storm is None or not briefing.regions:
        return
    kept = datasets.read(ORDERS_GIVEN, briefing.storm)
    said = set(kept[kept["advised_at"] <= briefing.at][_WHAT_WAS_SAID].itertuples(index=False, name=None))
    rows = []
    for region in briefing.regions:
        order = (run_id, region.region, briefing.inputs_at, region.advised_places, region.places_to_open > 0)
        if order not in said:
            rows.append(
                dict(zip(_WHAT_WAS_SAID, order, strict=True)) | {name: getattr(region, name) for name in _PEAKS}
            )
    append_rows(datasets, ORDERS_GIVEN, briefing.storm, rows, advised_at=briefing.at)


def orders_given(datasets: Datasets, storm: str, run_id: str) -> tuple[pd.DataFrame, list[str]]:
    """In order of time, and with notices. Where an advisory was advised on in several runs, ``run_id`` is preferred."""
    rows = datasets.read(ORDERS_GIVEN, storm)
    earlier, notices = _from_advice(datasets.read(ADVICE, storm))
    earlier = earlier[~earlier["published_at"].isin(rows["published_at"])]
    if not earlier.empty:
        rows = earlier if rows.empty else pd.concat([earlier, rows], ignore_index=True)
        notices.append(
            "For some advisories only the last advice was kept, so an order that was carried out may be missing."
        )

    advisories = rows.groupby("run_id")["published_at"].nunique()
    preferred = sorted(advisories.index, key=lambda run: (run != run_id, -advisories[run]))
    rank = rows["run_id"].map({run: at for at, run in enumerate(preferred)}).astype(int)
    rows = rows[rank == rank.groupby(rows["published_at"]).transform("min")]
    if set(rows["run_id"]) - {run_id}:
        notices.append("Some of the advice was given with another plan or other settings than those named below.")
    return rows.sort_values("advised_at", kind="stable"), notices


def _from_advice(rows: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """The same columns, for advice from a release that kept no orders. A replay is no advice that anyone was given."""
    rows = rows[rows["mode"] == "advise"]
    has_places = rows["places_advised"].notna()
    notices = [] if has_places.all() else ["Advice from the first release named no number of places, and is left out."]
    classes = rows.assign(is_order=rows["action"] == "open")[has_places]
    by_briefing = classes.groupby(["run_id", "region", "published_at"], as_index=False)
    briefings = by_briefing.agg({"places_advised": "sum", "is_order": "any", **dict.fromkeys(_PEAKS, "first")})
    return briefings.assign(advised_at=briefings["published_at"]), notices
